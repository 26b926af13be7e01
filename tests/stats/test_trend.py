"""Fits with covariates, against the R packages extRemes and evd."""

import numpy as np
import pytest
from scipy import optimize, stats

from hydrofreq import HydrofreqError, fit
from hydrofreq.core.record import Threshold
from hydrofreq.stats.data import Flood, censored_sample
from tests.stats.published import reference

REFERENCE = reference("trends")
CASES, ROUGE = REFERENCE["cases"], REFERENCE["cases"]["river_rouge"]
YEARS = {"year": ROUGE["year"]}


def fitted(case, model):
    covariates = {"t": np.array(case["year"]) - case["t0"], **case.get("covariates", {})}
    keys = {"covariates": covariates, "location": model["location"], "scale": model["log_scale"]}
    return fit(case["value"], model["law"], "mle", **keys)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_parameters_likelihoods_levels_tests_and_profile_limits(case):
    for name, model in case["models"].items():
        ours = fitted(case, model)
        errors = np.subtract([*ours.parameters.values()], [*model["parameters"].values()])
        assert np.abs(errors / [*model["se"].values()]).max() < 1e-4, name
        assert (-ours.log_likelihood, ours.aic) == pytest.approx((model["nll"], model["aic"]))
        if name in case["tests"]:
            assert ours.p_value == pytest.approx(case["tests"][name], rel=1e-4)
        for row in model["levels"]:
            levels = ours.at(**row["at"]).return_level(REFERENCE["return_periods"])
            assert levels == pytest.approx(row["levels"], rel=1e-5), name
    row = case["profile"]
    limits = fitted(case, case["models"][row["model"]]).at(**row["at"]).interval(100, "profile")
    assert limits == pytest.approx((row["lower"], row["upper"]), rel=1e-5)


def test_no_unit_datum_calendar_or_mirror_matters():
    usual = fit(ROUGE["value"], covariates=YEARS, location=["year"], scale=["year"])
    days = {"day": 365.0 * np.array(ROUGE["year"]) + 1e6}
    keys = {"covariates": days, "location": ["day"], "scale": ["day"], "nonnegative": False}
    moved = fit(5e4 - 1e-3 * np.array(ROUGE["value"]), extreme="minimum", **keys)
    lower, upper = (5e4 - np.array(moved.at(day=365 * 2000 + 1e6).interval(50))) * 1e3
    assert (upper, lower) == pytest.approx(usual.at(year=2000).interval(50), rel=1e-4)
    assert moved.parameters["location_day"] * -365e3 == pytest.approx(
        usual.parameters["location_year"], rel=1e-4
    )


def test_historical_years_count_each_at_its_own_date():
    floods = [Flood(x, x, year) for year, x in zip(ROUGE["year"], ROUGE["value"], strict=True)]
    floods.append(Flood(1500, 1500, 1920, historic=True))
    data = censored_sample(floods, [Threshold(1900, 1950, 1000)], each_year=True)
    ours, t = fit(data, covariates={"year": data.row_years}), np.array(data.row_years) - 1950

    def deviance(p):
        distribution = stats.genextreme(p[3], 100 * p[0] + p[1] * t, 100 * p[2])
        return -np.where(
            data.exact, distribution.logpdf(data.upper), distribution.logcdf(data.upper)
        ).sum()

    best = optimize.minimize(deviance, [3, 2, 2, -0.1], method="Nelder-Mead", tol=1e-8)
    assert ours.log_likelihood == pytest.approx(-best.fun, abs=1e-5)
    assert ours.parameters["location_year"] == pytest.approx(best.x[1], rel=1e-3)


def test_the_risk_follows_the_years_and_extrapolation_is_said():
    rising = fit(ROUGE["value"], covariates=YEARS)
    chances = [rising.at(year=year).aep(1400) for year in range(2020, 2030)]
    assert rising.risk(1400, year=range(2020, 2030)) == pytest.approx(
        1 - np.prod(1 - np.array(chances))
    )
    assert not rising.at(year=2013).notes
    assert "extrapolated to year = 2014" in str(rising.at(year=2014).notes[0])


@pytest.mark.parametrize(
    ("covariates", "words"),
    [
        (YEARS | {"soi": [np.nan, *np.sin(ROUGE["year"][1:])]}, "soi is missing for: 1951"),
        (YEARS | {"again": ROUGE["year"]}, "repeat"),
        ({"soi": [1, 2]}, "one number for each"),
        ({"soi": np.ones(63)}, "never changes"),
    ],
)
def test_unusable_covariates_are_named(covariates, words):
    with pytest.raises(HydrofreqError, match=words):
        fit(ROUGE["value"], covariates=covariates)
