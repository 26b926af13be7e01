"""Made-up stations on which a project's templates are tried before a run."""

from dataclasses import replace

from hydrofreq.analysis.results import StationResult
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.analysis.station import analyse_sample
from hydrofreq.core.messages import msg
from hydrofreq.core.record import Station
from hydrofreq.report.changes import Changes, StationChanges
from hydrofreq.series.sample import Observation, Sample

CHANGES = Changes(None, None, (), (), (StationChanges("specimen", "", "added"),), 0)


def specimens() -> list[StationResult]:
    """A fitted station, one that is too short to fit, and one that failed."""
    values = (212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198)
    years = tuple(Observation(year, float(value), True) for year, value in enumerate(values, 2001))
    full = Sample(Station("specimen", "Specimen", "River", 45.0, 5.0, 100.0), years, "flow", "m3/s")
    short = replace(full, observations=years[:3])
    failed = Sample(Station("specimen"), failure=msg("Failed"))
    settings = IntervalSettings(candidates=("gev/lmoments", "gumbel/lmoments"), draws=200)
    return [analyse_sample(sample, settings) for sample in (full, short, failed)]
