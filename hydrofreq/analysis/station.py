"""A whole analysis in one call. The pipeline runs the same three stages as tasks."""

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
