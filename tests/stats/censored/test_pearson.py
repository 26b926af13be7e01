import numpy as np
import pytest
from scipy import integrate, stats

from hydrofreq.stats.estimators.ema.partial_moments import conditional_moments, partial_moments


@pytest.mark.parametrize("skew", [-1.41, -0.05, 0.0, 0.002, 0.6, 1.9])
@pytest.mark.parametrize(("lower", "upper"), [(-np.inf, -0.5), (-0.3, 1.1), (1.2, np.inf)])
def test_partial_moments_match_numerical_integration(skew, lower, upper):
    distribution = stats.pearson3(skew)
    ends = np.clip([lower, upper], *distribution.ppf([1e-15, 1 - 1e-15]))
    expected = integrate.quad_vec(
        lambda z: z ** np.arange(7) * distribution.pdf(z), *ends, epsrel=1e-7
    )[0]
    found = partial_moments(np.array([lower]), np.array([upper]), skew, 6)[:, 0]
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("skew", [-2e-5, -5e-6, 5e-6, 2e-5])
def test_moments_are_continuous_through_zero_skew(skew):
    ends = np.array([-np.inf, 0.4]), np.array([1.5, 3.0])
    expected = conditional_moments(*ends, 0.0)
    assert conditional_moments(*ends, skew) == pytest.approx(expected, abs=5e-5)


def test_a_range_beyond_the_bound_counts_as_its_nearer_end():
    below = conditional_moments(np.array([-np.inf]), np.array([-3.0]), 1.0)
    above = conditional_moments(np.array([2.5]), np.array([4.0]), -1.0)
    assert below.ravel().tolist() == [-3, 9, -27]
    assert above.ravel().tolist() == [2.5, 2.5**2, 2.5**3]
