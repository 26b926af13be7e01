"""A whole analysis in one call. The pipeline runs the same three stages as tasks."""

from dataclasses import replace

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.results import StationResult
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.series.sample import Sample


def analyse_sample(sample: Sample, settings: IntervalSettings) -> StationResult:
    fits = fit_station(sample, settings)
    adoption = adopt(sample, fits, settings)
    return StationResult(
        sample, fits, adoption, station_intervals(sample, fits, adoption, settings)
    )


def for_a_report(result: StationResult, settings: IntervalSettings) -> StationResult:
    """The same result, with what a run for tables only left out."""
    if not result.fits.tables_only or result.status != "ok":
        return result
    sample, adoption = result.sample, result.adoption
    fits = fit_station(sample, settings, result.fits.pooled)
    intervals = station_intervals(sample, fits, adoption, settings)
    # The stored warnings include those that only the station's other analyses show.
    return StationResult(
        sample, fits, adoption, replace(intervals, notices=result.intervals.notices)
    )
