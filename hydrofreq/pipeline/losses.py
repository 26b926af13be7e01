"""Stations and years that an earlier edition had, and that are gone with no change of config."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from hydrofreq.audit.edition import table_rows
from hydrofreq.audit.manifest import Manifest, within
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.record import Station
from hydrofreq.pipeline.folder import ResultsFolder
from hydrofreq.pipeline.sources import Network, samples_of
from hydrofreq.project.config import Config
from hydrofreq.report.changes import Loss
from hydrofreq.series.journal import name_years
from hydrofreq.series.sample import Sample


@dataclass(frozen=True)
class Dropped:
    """The input files of an earlier edition whose source the config has changed or removed."""

    paths: tuple[str, ...]


def dropped_inputs(earlier: Manifest, config: Config) -> Dropped:
    sources = Config.model_validate(earlier.config).sources
    gone = {place for place, source in enumerate(sources) if source not in config.sources}
    return Dropped(tuple(item.path for item in earlier.inputs if item.source in gone))


def find_losses(
    earlier: Manifest,
    tables: Mapping[str, bytes],
    dropped: Dropped,
    network: Network,
    folder: ResultsFolder,
    sheet: Mapping[str, Station],
) -> Iterator[Loss]:
    """Today's data are read under the earlier settings, so that only the data can differ.

    `tables` has the earlier observations.csv of each analysis, by its path.
    """
    unchanged, by_config = {item.sha256 for item in network.inputs}, set(dropped.paths)
    data = [item for item in earlier.inputs if item.source is not None and item.sha256]
    changed = [i for i in data if i.sha256 not in unchanged and i.path not in by_config]
    if not changed:
        return
    config, years = Config.model_validate(earlier.config), _used_years(earlier.analyses, tables)
    # The first releases did not list the stations of an input.
    suspects = (
        {s for item in changed for s in item.stations}
        if any(i.stations for i in data)
        else {*years}
    )
    suspects -= {station for item in data if item.path in by_config for station in item.stations}
    for station in sorted(suspects & years.keys()):
        if station not in network.records:
            yield from (
                Loss(name, station, msg("No source holds it any more.")) for name in years[station]
            )
            continue
        for name, sample, _ in samples_of(station, network, folder, config, sheet.get(station)):
            if what := _lost(years[station].get(name, []), sample):
                yield Loss(name, station, what)


def _used_years(
    analyses: Collection[str], tables: Mapping[str, bytes]
) -> dict[str, dict[str, list[int | None]]]:
    years: dict[str, dict[str, list[int | None]]] = defaultdict(lambda: defaultdict(list))
    for name in analyses:
        for row in table_rows(tables.get(within(name, "observations.csv"), b"")):
            if row["used"] == "true":
                years[row["station"]][name].append(int(row["year"]) if row["year"] else None)
    return years


def _lost(before: list[int | None], sample: Sample) -> Message | None:
    now = [o.year for o in sample.yearly.observations if o.used]
    if gone := set(before) - set(now) - {None}:
        return nmsg(
            "{count} of its {total} years is gone ({years}).",
            "{count} of its {total} years are gone ({years}).",
            len(gone),
            total=len(before),
            years=name_years(gone, sample.convention),
        )
    if None in before and len(now) < len(before):
        return msg("It had {before} values, and now has {now}.", before=len(before), now=len(now))
    return None
