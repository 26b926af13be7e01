"""Figures that would look right and be wrong, were nothing done or said."""

import numpy as np
import pytest

from tests.analysis.running import analyse, published, row, run, severities
from tests.analysis.test_history import EMA
from tests.series.made_up import A, build, notices, table
from tests.series.test_history import history

QUICK = {"candidates": ["gev/lmoments"], "draws": 500}


@pytest.mark.parametrize("datum", [6.0, 7.5, 20.0])
def test_levels_with_history_do_not_depend_on_the_datum(datum):
    """The threshold is 6 m, so these datums bring it to zero and below."""

    def fitted(zero):
        given = history({"year": 1890, "value": 9 - zero}, above=6 - zero)
        levels = table(np.array(A) / 100 - zero, variable="level", unit="m")
        level = row(analyse(build(levels, station=given), **QUICK), 100)
        return np.array([level.value, level.lower, level.upper]) + zero

    assert fitted(datum) == pytest.approx(fitted(0.0), rel=1e-4)


def test_aic_ranks_the_fits_with_history_as_their_likelihood_ratio_does():
    """One more parameter is worth it from a deviance of 2."""
    mild = build(table(), station=history({"year": 1890, "value": 700}))
    great = build(table(), station=history({"year": 1890, "value": 2500}))
    for sample, distribution in ((mild, "gumbel/mle"), (great, "gev/mle")):
        adoption = analyse(sample, adopt="aic", draws=500).adoption
        assert adoption.candidate == distribution
        assert (adoption.historical_test.deviance > 2) == (distribution == "gev/mle")
        assert "with historical information" in str(adoption.reason)


@pytest.mark.parametrize(
    ("size", "severity"), [(1500, None), (7000, "caution"), (31800, "critical")]
)
def test_a_historical_flood_in_another_unit_is_suspected(size, severity):
    result = analyse(build(table(), station=history({"year": 1890, "value": size})), **QUICK)
    assert severities(result).get("historical-slip") == severity


@pytest.mark.parametrize(
    ("extreme", "flag", "years", "severity"),
    [
        ("minimum", "<", [2003], "caution"),
        ("minimum", "<", [2003, 2012], "critical"),
        ("maximum", ">", [2007], "caution"),
        ("maximum", "<", [2003], None),
    ],
)
def test_a_bound_taken_at_face_value_on_the_unsafe_side(extreme, flag, years, severity):
    sample = build(table(flagged=dict.fromkeys(years, (flag,))), extreme=extreme)
    assert severities(analyse(sample, **QUICK)).get("bounds-in-tail") == severity


def test_rows_below_the_low_outlier_threshold_are_named():
    sample = build(published("orestimba_creek"))
    result = analyse(sample, **EMA | {"return_periods": [1.25, 2, 100]})
    assert "for 1.25 years lie below" in notices(result)["below-low-outliers"]
    assert "for 1.25 years" in str(result.intervals.design.note)
    assert "below-low-outliers" not in severities(analyse(sample, **EMA))


def test_a_log_distribution_of_levels_depends_on_the_datum():
    options = {"candidates": ["lp3/lmoments"], "adopt": "lp3/lmoments", "draws": 500}
    assert "depends-on-datum" in severities(run(A, variable="level", **options))
    assert "depends-on-datum" not in severities(run(A, **options))


def test_figures_of_the_config_are_doubted_where_the_files_differ_in_unit():
    sample = build(table([9000, 12000], first=1990, unit="ft3/s", source="0.csv"), table())
    assert "ft3/s" in notices(analyse(sample, assess=[600], **QUICK))["unit-of-settings"]
    assert "unit-of-settings" not in severities(analyse(sample, **QUICK))
