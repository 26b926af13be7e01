"""How files are understood, from their format to the annual sample."""

from collections.abc import Iterator, Sequence

from hydrofreq.analysis.fitting import data_notices
from hydrofreq.core import errors
from hydrofreq.pipeline.planning.sources import Network, read_aside, samples_of, station_sheet
from hydrofreq.project.loading import Project
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.terminal.downloads import warn_of_stale_snapshots
from hydrofreq.terminal.text import counted, figure, say


def inspect_project(project: Project, *, values: bool) -> int:
    """Print every source and station, and return the exit status."""
    sheet, failed = station_sheet(project), False
    with read_aside(project) as (network, folder):
        for line in _sources(network):
            say(line)
        failed |= bool(warn_of_stale_snapshots(project))
        for label, why in network.failed_sources:
            say(f"{label} cannot be read: {why}", err=True)
        for station in network.records:
            samples = samples_of(station, network, folder, project.config, sheet.get(station))
            for name, sample, analysis in samples:
                heading = f"\nStation {station}" + f", analysis {name}" * bool(name)
                notices = (*sample.notices, *data_notices(sample, analysis))
                warnings = (f"Warning: {notice.message}" for notice in notices)
                say("\n  ".join([heading, *_describe(sample, values), *warnings]))
                failed |= bool(sample.failure)
    return errors.FINISHED_WITH_FAILURES if failed or network.failed_sources else errors.DONE


def _sources(network: Network) -> Iterator[str]:
    for item in network.inputs:
        if item.stations:
            formats = ", ".join(network.formats[item.path])
            yield f"{item.path}: format {formats}, {counted(len(item.stations), 'station')}"
        if item.origin:
            yield f"  Fetched from {item.origin.address} at {item.origin.fetched}"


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
