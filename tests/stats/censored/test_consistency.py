import pytest
from scipy import stats

from hydrofreq.stats.censored.ema import fit_ema
from hydrofreq.stats.censored.likelihood import fit_censored
from hydrofreq.stats.censored.sample import Flood, Period, censored_sample
from hydrofreq.stats.significance.history import Comparison, comparisons, conflict
from tests.stats.censored.examples import EXAMPLES, sample

GAUGED = [Flood(100 + 10 * i, 100 + 10 * i, 2000 + i) for i in range(20)]


@pytest.mark.parametrize("counts", [(1, 200, 5, 20), (9, 30, 1, 50), (2, 100, 1, 50), (0, 9, 0, 5)])
def test_the_p_value_is_fishers(counts):
    a, h, b, n = counts
    tails = (stats.fisher_exact([[a, h - a], [b, n - b]], side)[1] for side in ("less", "greater"))
    assert Comparison(1, *counts).p_value == pytest.approx(min(1, 2 * min(tails)))


def test_each_threshold_counts_the_years_that_could_have_shown_it():
    floods = [*GAUGED, Flood(900, 900, 1850, True), Flood(300, 600, 1950, True)]
    record = censored_sample(floods, [Period(1801, 1900, 500), Period(1941, 1960, 275)])
    assert comparisons(record) == [Comparison(275, 1, 20, 2, 20), Comparison(500, 1, 119, 0, 20)]


def test_a_threshold_that_is_too_low_is_pointed_out():
    record = censored_sample([*GAUGED, Flood(900, 900, 1850, True)], [Period(1800, 1999, 245)])
    assert "5 of 20 gauged years but in 1 of 200 historical" in str(conflict(record))
    assert fit_ema(record).notes[-1] == fit_censored(record, "gumbel").notes[-1] == conflict(record)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_published_examples_raise_no_doubt(name):
    assert conflict(sample(name)) is None
