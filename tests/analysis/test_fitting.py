import numpy as np
import pytest

from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.record import Peak
from hydrofreq.stats.catalogue import DISTRIBUTIONS, PLOTTING_POSITIONS, estimators_for
from tests.analysis.running import analyse, candidate, published, row, run, severities
from tests.series.made_up import A, build, daily_a, notices, steady, table

QUICK = {"candidates": ["gev/lmoments"], "adopt": "gev/lmoments", "draws": 200}


def test_series_a():
    result = run(A)
    assert [c.name for c in result.fits.candidates] == list(IntervalSettings().candidates)
    assert candidate(result, "gev/lmoments").parameters["k"] == pytest.approx(-0.18675, abs=1e-5)
    assert row(result, 100, "gev/lmoments").value == pytest.approx(838.26, abs=0.01)
    assert row(result, 100, "gumbel/lmoments").value == pytest.approx(715.2, abs=0.05)
    assert row(result, 100, "gev/mle").value == pytest.approx(917.6, abs=0.05)
    assert result.adoption.test.z == pytest.approx(-0.9637, abs=1e-4)


@pytest.mark.parametrize(("factor", "shift"), [(1000, 0), (1e-6, 0), (1, 10_000)])
def test_unit_and_origin_change_nothing(factor, shift):
    plain, moved = run(A), run([value * factor + shift for value in A])
    assert moved.adoption.candidate == plain.adoption.candidate
    for name in IntervalSettings().candidates:
        if not (shift and name.startswith("lp3")):
            one, other = row(plain, 100, name), row(moved, 100, name)
            back = (np.array([other.value, other.lower, other.upper]) - shift) / factor
            assert back == pytest.approx([one.value, one.lower, one.upper], rel=1e-5), name


@pytest.mark.parametrize(
    ("values", "why"),
    [([5] * 10, "all equal"), ([0] * 9 + [40], "9 of the 10"), (A[:9], "9 usable years")],
)
def test_a_degenerate_or_short_record_gives_a_reason_and_no_numbers(values, why):
    result = run(values)
    assert (result.status, why in str(result.reason)) == ("not_fitted", True)
    assert (result.fits.candidates, result.adoption.test, result.intervals.design) == (
        (),
        None,
        None,
    )


def test_730_daily_rows_are_two_years():
    result = analyse(build(steady("2001-01-01", "2003-01-01")))
    assert (result.status, "2 usable years" in str(result.reason)) == ("not_fitted", True)


def test_a_failed_sample_fails_every_stage():
    result = analyse(build(table(A, Peak(1.0, 2001))))
    assert (result.status, result.reason) == ("failed", result.sample.failure)


@pytest.mark.parametrize(
    "record",
    [
        daily_a("2016-02-10", {"2016-01-20": 12}),
        table(A, Peak(1500.0, 1890, flags=("7",))),
        table(A, Peak(None, 2016)),
    ],
)
def test_what_is_left_out_does_not_move_the_estimate(record):
    assert row(analyse(build(record), **QUICK), 100).value == pytest.approx(838.26, abs=0.01)


def test_zeros_are_a_mass_and_the_raw_likelihood_has_no_maximum():
    sample = build(published("orestimba_creek"))
    result = analyse(sample, **QUICK)
    assert (result.fits.summary.zeros, "12 years of 82" in notices(result)["zeros"]) == (12, True)
    flowing = run([o.value for o in sample.gauged if o.value], **QUICK, return_periods=[7000 / 82])
    assert row(result, 100).value == pytest.approx(flowing.intervals.design.levels[0].value)
    raw = analyse(sample, zeros="values", candidates=["gev/mle"], draws=200)
    assert (raw.status, "no maximum" in str(candidate(raw, "gev/mle").failure)) == ("ok", True)


def test_zero_is_an_ordinary_water_level():
    assert run([0, *A], variable="level", **QUICK).fits.summary.zeros == 0


def test_minima_with_zeros():
    flowing = [0.4, 0.6, 0.7, 0.9, 1.1, 1.4, 2]
    result = run([0, 0, 0, *flowing], extreme="minimum")
    assert (result.adoption.candidate, row(result, 5).value) == ("weibull/lmoments", 0)
    conditional = run(flowing, extreme="minimum", min_years=7, return_periods=[3.5])
    assert row(result, 2).value == pytest.approx(row(conditional, 3.5).value)
    assert min(e.lower for table in result.intervals.candidates for e in table.levels) == 0
    assert [result.sample.observations[p.observation].value for p in result.fits.positions] == [
        0,
        0,
        0,
        *flowing,
    ]


def test_levels_rise_under_a_negative_skew():
    result = run([700 - value for value in A], candidates=["pe3/moments"], adopt="pe3/moments")
    assert candidate(result, "pe3/moments").parameters["skewness"] < -1
    assert np.all(np.diff([level.value for level in result.intervals.design.levels]) > 0)


def test_a_candidate_that_cannot_be_fitted_stops_no_other():
    result = run([value - 300 for value in A], variable="level")
    assert [c.name for c in result.fits.candidates if c.failure] == ["lp3/lmoments"]
    assert (result.status, len(result.intervals.candidates)) == ("ok", 8)


@pytest.mark.parametrize("extreme", ["maximum", "minimum"])
def test_every_distribution_and_estimator_runs_from_the_settings(extreme):
    names = [
        f"{distribution}/{e}"
        for distribution in DISTRIBUTIONS
        for e in estimators_for(distribution, extreme)
    ]
    result = analyse(
        build(published("nidd"), extreme=extreme), candidates=names, adopt="aic", draws=100
    )
    fitted = [c.name for c in result.fits.candidates if c.failure is None]
    assert len(fitted) > 0.9 * len(names)
    assert [levels.candidate for levels in result.intervals.candidates] == fitted
    for levels in result.intervals.candidates:
        assert all(e.lower <= e.value <= e.upper for e in levels.levels), levels.candidate


def test_the_default_position_is_the_exact_median():
    first = run(A, **QUICK).fits.positions[0]
    assert (first.observation, first.rank) == (A.index(610), 1)
    assert first.aep == pytest.approx(1 - 0.5 ** (1 / 15))


@pytest.mark.parametrize("name", PLOTTING_POSITIONS)
def test_every_plotting_position_runs_from_the_settings(name):
    result = run(A, plotting_position=name, **QUICK)
    assert result.fits.plotting_position == name
    assert [A[p.observation] for p in result.fits.positions] == sorted(A, reverse=True)
    assert len(result.intervals.ranks) == 15


def test_a_position_that_does_not_exist_is_replaced_aloud():
    result = run([*A, *A, *A, 34000], plotting_position="in-na-nguyen", **QUICK)
    assert (result.fits.plotting_position, severities(result)["plotting-position"]) == (
        "median",
        "note",
    )
