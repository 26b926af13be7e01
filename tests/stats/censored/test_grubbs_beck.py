import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.stats.errors import SampleError
from hydrofreq.stats.significance.low_outliers import LowOutliers, multiple_grubbs_beck
from tests.stats.censored.examples import reference

SERIES = reference("series.json")["series"]
PEAKFQ = reference("mgbt.json")["series"]
A = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]


@pytest.mark.parametrize("name", PEAKFQ)
def test_counts_and_p_values_are_those_of_peakfq(name):
    found, expected = multiple_grubbs_beck(SERIES[name]["values"]), PEAKFQ[name]
    assert (found.count, found.threshold) == (expected["count"], expected["threshold"])
    assert found.p_values == pytest.approx(expected["p_values"], abs=1e-4)


@given(st.integers(0, 1000), st.integers(10, 150), st.integers(0, 4), st.floats(-6, 6))
def test_the_unit_and_the_order_do_not_matter(seed, n, zeros, decades):
    values = np.r_[np.random.default_rng(seed).gamma(0.7, size=n), np.zeros(zeros)]
    one, other = multiple_grubbs_beck(values), multiple_grubbs_beck(values[::-1] * 10**decades)
    assert zeros <= one.count == other.count <= len(values) // 2
    assert one.p_values == pytest.approx(other.p_values, abs=1e-9)


def test_p_values_are_about_uniform_in_lognormal_samples():
    samples = np.random.default_rng(3).lognormal(size=(400, 60))
    p_values = np.array([multiple_grubbs_beck(sample).p_values for sample in samples])
    assert np.mean(p_values[:, [0, 9, 29]] < 0.10, axis=0) == pytest.approx(0.10, abs=0.04)


def test_a_short_record_loses_only_its_zeros():
    assert multiple_grubbs_beck([0.001, *A[:8]]) == LowOutliers()
    assert multiple_grubbs_beck([0, 0.001, *A[:7]]) == LowOutliers(1, 0.001)


def test_with_half_zeros_the_single_test_applies_to_the_rest():
    # Bulletin 17B's 10% critical value for 16 values is 2.279; 112 lies 2.25 deviations below
    # the mean logarithm, and 105 lies 2.33.
    deviations = [(z := np.log([low, *A])).mean() - z[0] for low in (112, 105)]
    spreads = [np.log([low, *A]).std(ddof=1) for low in (112, 105)]
    assert deviations[0] / spreads[0] < 2.279 < deviations[1] / spreads[1]
    assert multiple_grubbs_beck([0] * 20 + [112, *A]) == LowOutliers(20, 112, rule="single")
    assert multiple_grubbs_beck([0] * 20 + [105, *A]) == LowOutliers(21, 187, rule="single")


def test_equal_values_are_no_outliers():
    assert multiple_grubbs_beck([5.0] * 12).count == 0


@pytest.mark.parametrize("values", [[*A, -1], [*A, np.nan], [0] * 12, []])
def test_values_without_a_logarithm_are_refused(values):
    with pytest.raises(SampleError, match="low-outlier test needs"):
        multiple_grubbs_beck(values)
