from math import inf

import numpy as np
import pytest

from hydrofreq.stats.censored.sample import CensoredSample, Flood, Period, censored_sample
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.historical_positions import historical_positions
from tests.stats.censored.examples import EXAMPLES, sample

TWENTY_YEARS = [Flood(100 - i, 100 - i, 1951 + i) for i in range(20)]


def with_history(sizes, years, threshold=150):
    floods = [Flood(x, x, 1950 - i, True) for i, x in enumerate(sizes)]
    return censored_sample([*floods, *TWENTY_YEARS], [Period(1951 - years, 1950, threshold)])


def test_hirsch_stedinger_without_history_is_the_usual_formula():
    record = CensoredSample.of([5, 9, 7, 7])
    assert historical_positions(record) == pytest.approx([0.8, 0.2, 0.4, 0.6])
    assert historical_positions(record, a=0.5) == pytest.approx([0.875, 0.125, 0.375, 0.625])


def test_hirsch_stedinger_with_one_threshold():
    # Big Sandy: 3 floods reached 18,000 in 84 years, and the 44 gauged years all stayed below.
    expected = np.r_[np.arange(1, 4) / 4 * 3 / 84, 3 / 84 + 81 / 84 * np.arange(1, 45) / 45]
    assert np.sort(historical_positions(sample("big_sandy_river"))) == pytest.approx(expected)


def test_hirsch_stedinger_with_two_thresholds_and_bounds():
    floods = [
        Flood(900, 1100, 1810, True),
        Flood(600, inf, 1910, True),
        Flood(700, 700, 1950),
        Flood(200, 200, 1951),
        Flood(-inf, 50, 1952),
    ]
    record = censored_sample(floods, [Period(1803, 1899, 800), Period(1900, 1949, 500)])
    above_800 = 1 / 150
    from_500 = (1 - above_800) * 2 / 53
    above_500 = above_800 + from_500
    from_50 = (1 - above_500) * 1 / 2
    expected = [above_800 / 2, above_800 + from_500 * 2 / 3, above_800 + from_500 / 3]
    expected += [above_500 + from_50 / 2, np.nan]
    assert historical_positions(record) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("name", EXAMPLES)
def test_larger_floods_are_rarer(name):
    record = sample(name)
    exact = record.exact[: record.floods]
    aep, values = historical_positions(record)[exact], record.lower[record.exact]
    assert np.all(np.diff(values[np.argsort(aep)]) <= 0)
    assert np.all((aep > 0) & (aep < 1))


def test_brunet_morets_own_example():
    # Section 2.3: n = 20 gauged years, and l = 2 exceptional floods in the m = 50 before.
    expected = np.r_[1.7 / 70.4, 0.7 / 70.4, (np.arange(20) + 0.5) / 20]
    assert historical_positions(with_history([200, 300], 50), "brunet-moret") == pytest.approx(
        expected
    )


def test_brunet_moret_with_a_history_shorter_than_the_gauge():
    assert historical_positions(with_history([200], 10), "brunet-moret")[0] == 1 / 60


@pytest.mark.parametrize(
    ("record", "cause"),
    [(with_history([200, 300], 30), "too short"), (with_history([95], 80, 90), "exceed all other")],
)
def test_brunet_moret_is_refused_outside_its_conditions(record, cause):
    with pytest.raises(NotApplicableError, match=cause):
        historical_positions(record, "brunet-moret")


def test_an_unknown_formula_is_refused():
    with pytest.raises(ArgumentError, match="hirsch-stedinger, brunet-moret"):
        historical_positions(CensoredSample.of([1, 2]), "hazen")
