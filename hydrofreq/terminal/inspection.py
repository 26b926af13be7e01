"""How files are understood, from their format to the annual sample."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from hydrofreq.analysis.fitting import data_notices
from hydrofreq.core import errors
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.core.record import Record
from hydrofreq.project.inputs import find_inputs
from hydrofreq.project.loading import Project
from hydrofreq.readers import read_file
from hydrofreq.series.build import build_sample
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.terminal.text import counted, figure, say


def inspect_project(project: Project, *, values: bool) -> int:
    """Print every source and station, and return the exit status."""
    records: dict[str, list[Record]] = defaultdict(list)
    status = errors.DONE
    for item in find_inputs(project):
        if item.source is None:
            continue
        try:
            if item.fault:
                raise HydrofreqError(item.fault)
            found = read_file(project.locate(item.path), project.config.sources[item.source])
        except HydrofreqError as error:
            say(f"{item.path} cannot be read: {error}", err=True)
            status = errors.FINISHED_WITH_FAILURES
            continue
        formats = ", ".join(sorted({record.format for record in found}))
        stations = counted(len({record.station.id for record in found}), "station")
        say(f"{item.path}: format {formats}, {stations}")
        for record in found:
            records[record.station.id].append(record)
    config = project.config
    for (station, own_records), name in product(sorted(records.items()), config.by_name):
        own, analysis = config.station(station, name)
        unit, needs_series = config.report.unit, config.needs_series(station, name)
        sample = build_sample(
            station, own_records, analysis, own, unit=unit, needs_series=needs_series
        )
        heading = f"\nStation {station}" + f", analysis {name}" * bool(name)
        notices = (*sample.notices, *data_notices(sample, analysis))
        warnings = (f"Warning: {notice.message}" for notice in notices)
        say("\n  ".join([heading, *_describe(sample, values), *warnings]))
        if sample.failure:
            status = errors.FINISHED_WITH_FAILURES
    return status


def _describe(sample: Sample, values: bool) -> Iterator[str]:
    if sample.station.name:
        yield f"Name: {sample.station.name}"
    yield f"Variable: {sample.variable}; unit: {sample.unit or 'unknown'}"
    yield from (str(note) for note in sample.reading)
    if sample.failure:
        yield f"Failed: {sample.failure}"
    yield f"Sample: {sample.unsuited or _span(sample, sample.gauged)}"
    yield from (f"Flag {flag.code}: {flag.meaning}" for flag in sample.flags)
    for observation in sample.observations:
        if values or observation.reason or observation.historic:
            yield _observation(sample, observation)


def _span(sample: Sample, used: Sequence[Observation]) -> str:
    years = [observation.year for observation in used if observation.year is not None]
    values = [observation.value for observation in used if observation.value is not None]
    text = counted(len(used), "year")
    if years:
        text += f", {sample.year_label(min(years))} to {sample.year_label(max(years))}"
    return text + (f"; values {figure(min(values))} to {figure(max(values))}" if values else "")


def _observation(sample: Sample, seen: Observation) -> str:
    state = "Left out" if not seen.used else "Historic" if seen.historic else "Used"
    year = "" if seen.year is None else f" {sample.year_label(seen.year)}"
    is_range = seen.value is None and (seen.lower, seen.upper) != (None, None)
    value = f"{figure(seen.lower)} to {figure(seen.upper)}" if is_range else figure(seen.value)
    details = [f"on {seen.date}"] * bool(seen.date) + [f"[{','.join(seen.flags)}]"] * bool(
        seen.flags
    )
    return " ".join([f"{state}{year}: {value}", *details]) + (
        f". {seen.reason}" if seen.reason else ""
    )
