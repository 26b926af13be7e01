"""Stations and years that an earlier edition had, and that are gone with no change of config."""

import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePath

from hydrofreq.audit.manifest import Input, Manifest
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Station
from hydrofreq.pipeline.planning.observed import ByStation, Observed, what_is_lost
from hydrofreq.pipeline.planning.sources import Network, samples_of
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.project.config import Analysis, Config, Source, StationConfig
from hydrofreq.project.loading import Project
from hydrofreq.report.changes import Loss
from hydrofreq.series.sample import Sample
from hydrofreq.series.selection import selection_for

NOT_COMPARED = msg(
    "The last edition's files were edited or deleted, so it cannot be told whether data are gone."
)


@dataclass(frozen=True)
class Dropped:
    """An earlier edition's input files: `paths` that no source of the config reaches any more, and
    those that are `reread` under another source than before."""

    paths: tuple[str, ...]
    reread: tuple[str, ...] = ()


def dropped_inputs(earlier: Manifest, project: Project) -> Dropped:
    config = Config.model_validate(earlier.config)
    before, now = config.file_sources, project.config.file_sources
    if before == now:
        return Dropped(())
    patterns = {source.path: _parts(project, source.path) for source in (*before, *now)}
    dropped, reread = [], []
    for item in earlier.inputs:
        if item.source is None or item.source >= len(config.sources):
            continue
        file = _parts(project, item.path)
        own = patterns.get(config.sources[item.source].path, file)
        # A file that a specification names goes with that specification.
        file = file if _reaches(own, file) else own
        if not (readers := _readers(file, now, patterns)):
            dropped.append(item.path)
        elif readers != _readers(file, before, patterns):
            reread.append(item.path)
    return Dropped(tuple(dropped), tuple(reread))


def _parts(project: Project, path: str) -> tuple[str, ...]:
    return PurePath(os.path.normpath(project.locate(path).absolute())).parts


def _readers(
    file: tuple[str, ...], sources: Sequence[Source], patterns: Mapping[str, tuple[str, ...]]
) -> list[Source]:
    """The sources that would read a file, whether or not it is still there."""
    named = [source for source in sources if patterns[source.path] == file]
    return named or [source for source in sources if _reaches(patterns[source.path], file)][:1]


def _reaches(pattern: tuple[str, ...], file: tuple[str, ...]) -> bool:
    return file[: len(pattern)] == pattern or _matches(pattern, file)


def _matches(pattern: tuple[str, ...], file: tuple[str, ...]) -> bool:
    if not pattern or not file:
        return pattern == file
    if pattern[0] == "**":
        return len(pattern) == 1 or any(_matches(pattern[1:], file[i:]) for i in range(len(file)))
    is_alike = file[0] == pattern[0] or fnmatchcase(file[0], pattern[0])
    return is_alike and _matches(pattern[1:], file[1:])


def find_losses(
    earlier: Manifest,
    read_observed: Callable[[], ByStation],
    dropped: Dropped,
    network: Network,
    folder: ResultsFolder,
    sheet: Mapping[str, Station],
    project: Project | None = None,
) -> Iterator[Loss]:
    """Today's data are read under the earlier settings, so that only the data can differ.

    `project` is given where the earlier inputs' paths start from its folder, as today's do.
    """
    data = [item for item in earlier.inputs if item.source is not None and item.sha256]
    held = _stations_by_content(network.inputs)
    gone, reread = set(dropped.paths), set(dropped.reread)
    excused = {station for item in data if item.path in gone for station in item.stations}
    files = defaultdict(list)
    for item in data:
        if item.path not in gone and not (item.path in reread and item.sha256 in held):
            for station in set(item.stations) - held.get(item.sha256, set()) - excused:
                files[station].append(item)
    # The first releases did not list the stations of an input.
    unlisted = not any(item.stations for item in data) and (
        not (gone or reread) or any(i.sha256 not in held and i.path not in gone for i in data)
    )
    if not (files or unlisted):
        return
    config, observed = Config.model_validate(earlier.config), read_observed()
    others = _other_files(data, network, project) if project else {}
    for station in sorted(observed.keys() if unlisted else files.keys() & observed.keys()):
        if station not in network.records:
            ids = {s for item in files[station] for s in held.get(item.sha256, ())}
            yield from (Loss(name, station, _absent(ids)) for name in observed[station])
        elif station in others:
            yield from (Loss(name, station, others[station]) for name in observed[station])
        elif files[station] or any(item.sha256 not in held for item in data):
            for name, sample, _ in samples_of(station, network, folder, config, sheet.get(station)):
                before = observed[station].get(name, Observed())
                if what := _lost(before, sample, *config.station(station, name)):
                    yield Loss(name, station, what)


def _stations_by_content(inputs: Sequence[Input]) -> dict[str | None, set[str]]:
    stations: dict[str | None, set[str]] = defaultdict(set)
    for item in inputs:
        stations[item.sha256].update(item.stations)
    return dict(stations)


def _absent(ids: Collection[str]) -> Message:
    if not ids:
        return msg("No source holds it any more.")
    return msg(
        "No source holds it any more: the same data now have the id {ids}, as files were renamed, "
        "added or removed. Set station on the source to keep an id.",
        ids=tuple(sorted(ids)[:5]),
    )


def _other_files(
    earlier: Sequence[Input], network: Network, project: Project
) -> dict[str, Message]:
    """The ids that are only a file's name, and that have passed to a file in another folder."""
    before, now = (
        {station: item.path for item in inputs for station in item.stations}
        for inputs in (earlier, network.inputs)
    )
    return {
        station: msg(
            "Its id came from {old}, and now names another file, {new}, which may be another "
            "river's. Set station on each source to keep an id.",
            old=before[station],
            new=now[station],
        )
        for station in before.keys() & now.keys()
        if _parts(project, before[station])[:-1] != _parts(project, now[station])[:-1]
        and all(record.named_by_file for record in network.records[station])
    }


def _lost(
    before: Observed | None, sample: Sample, own: StationConfig, analysis: Analysis
) -> Message | None:
    if before is None:
        return NOT_COMPARED

    def is_excluded(year: int) -> bool:
        return selection_for(analysis, own, sample.convention, {}).exclusion(year) is not None

    return what_is_lost(before, sample, is_excluded)
