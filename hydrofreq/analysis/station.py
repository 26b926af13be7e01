"""A whole analysis in one call. The pipeline runs the same three stages as tasks."""

from dataclasses import replace

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.results import StationResult
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.series.sample import Sample


def analyse_sample(sample: Sample, settings: IntervalSettings) -> StationResult:
    """Run the fit, gumbel_test and intervals stages on one sample, in this process."""
    fits = fit_station(sample, settings)
    adoption = adopt(sample, fits, settings)
    intervals = station_intervals(sample, fits, adoption, settings)
    return StationResult(sample, fits, adoption, intervals)


def for_a_report(result: StationResult, settings: IntervalSettings) -> StationResult:
    """Complete a result that was computed for tables only, so that a report can be made of it."""
    if not result.fits.tables_only or result.status != "ok":
        return result
    sample, adoption = result.sample, result.adoption
    fits = fit_station(sample, settings, result.fits.pooled)
    intervals = station_intervals(sample, fits, adoption, settings)
    # The stored notices include those that compare the station's analyses with each other.
    intervals = replace(intervals, notices=result.intervals.notices)
    return StationResult(sample, fits, adoption, intervals)
