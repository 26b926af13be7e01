"""Work that one stage or candidate saves another must change no figure."""

from dataclasses import replace

import numpy as np
import pytest

from hydrofreq.analysis import fitter as fitter_module
from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.results import Fits
from hydrofreq.analysis.settings import CANDIDATES, IntervalSettings
from hydrofreq.core.record import Threshold
from hydrofreq.core.storage import decode, encode
from hydrofreq.series.sample import Exceedances, Observation
from hydrofreq.stats.intervals.limits import Request
from tests.series.made_up import build, table

FLOODS = np.random.default_rng(3).gumbel(300, 80, 30).round(1).tolist()
GAUGED = build(table(FLOODS, first=1981))
WITH_ZEROS = build(table([0.0, 0.0, *FLOODS], first=1981))
WITH_HISTORY = replace(
    GAUGED,
    observations=(Observation(1900, 950.0, True, historic=True), *GAUGED.observations),
    thresholds=(Threshold(1880, 1980, 800.0),),
)
OVER_THRESHOLD = replace(GAUGED, over_threshold=Exceedances(min(FLOODS) - 5, 15.0))
CASES = {
    "gauged": (GAUGED, {"candidates": (*CANDIDATES, "kappa/lmoments", "lp3/ema"), "trend": {}}),
    "zeros": (WITH_ZEROS, {"adopt": "aic"}),
    "history": (WITH_HISTORY, {}),
    "history and a prior": (WITH_HISTORY, {"adopt": "gev/bayes"}),
    "minima": (build(table(FLOODS, first=1981), extreme="minimum"), {"extreme": "minimum"}),
    "threshold": (OVER_THRESHOLD, {"over_threshold": {"events_per_year": 2}}),
}


def later_stages(sample, fits, settings):
    adoption = adopt(sample, fits, settings)
    return adoption, station_intervals(sample, fits, adoption, settings)


def stored_fits(sample, settings, tables_only):
    return decode(Fits, encode(fit_station(sample, settings, None, tables_only)), "fit.json")


@pytest.mark.parametrize("case", CASES)
def test_stored_solutions_give_what_fitting_again_gives(case):
    sample, options = CASES[case]
    settings = IntervalSettings(draws=200, **options)
    fits = stored_fits(sample, settings, tables_only=False)
    assert fits.candidates[0].solution
    as_released = replace(fits, candidates=tuple(replace(c, solution={}) for c in fits.candidates))
    assert later_stages(sample, fits, settings) == later_stages(sample, as_released, settings)


@pytest.mark.parametrize("rule", ["gumbel-test", "aic", "gev/bayes"])
def test_the_later_stages_fit_no_candidate_again(rule, monkeypatch):
    settings = IntervalSettings(draws=200, adopt=rule)
    fits = stored_fits(GAUGED, settings, tables_only=True)
    monkeypatch.setattr(fitter_module, "fit", lambda *_, **__: pytest.fail("fitted again"))
    _, intervals = later_stages(GAUGED, fits, settings)
    assert [levels.candidate for levels in intervals.candidates] == list(CANDIDATES)


@pytest.mark.parametrize("case", ["gauged", "zeros", "threshold"])
def test_estimators_that_share_a_simulation_get_their_own_limits(case):
    sample, options = CASES[case]
    settings = IntervalSettings(**options)
    fitter = Fitter(sample, settings)
    # So narrow an interval misses some estimates, and is widened for each in its own way.
    periods, request = (2.0, 100.0), Request("calibrated", 0.05, 200, 0)
    for name in settings.candidates[:5]:
        shared = fitter.limits(name, periods, request)
        alone = fitter.fit(name).limits(periods, *request)
        np.testing.assert_equal(vars(shared), vars(alone))
