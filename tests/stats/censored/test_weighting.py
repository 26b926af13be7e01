"""PeakFQ's skew weightings, against the figures of the USGS package peakfq 8.1.0."""

from math import inf

import numpy as np
import pytest

from hydrofreq.stats.censored.ema import fit_ema
from hydrofreq.stats.censored.sample import CensoredSample, Flood, censored_sample
from hydrofreq.stats.errors import ArgumentError
from hydrofreq.stats.estimators.ema.cohn import Perception
from hydrofreq.stats.estimators.ema.weighting import factor
from tests.stats.censored.examples import sample, skew_options

# USGS 06327450, Cains Coulee at Glendive, Montana, 1991 to 2022.
CAINS_COULEE = [
    1770, 157, 473, 840, 206, 332, 630, 177, 904, 788, 1140, 80, 189, 1080, 1050, 353,
    537, 158, 504, 1310, 1230, 609, 489, 623, 593, 210, 177, 433, 1330, 36.6, 20.2, 209,
]  # fmt: skip
REGION = {"skew": "weighted", "regional_skew": -0.387, "regional_skew_mse": 0.41}


@pytest.mark.parametrize(
    ("threshold", "skew", "expected"),
    [
        (0.835433233, -1.35, 0.256992184),
        (1.437275587, -1.35, 0.145961343),
        (1.20834622, -0.55, 0.247343803),
        (2.215532818, -0.15, 0.198034944),
        (2.857429488, 0.75, 0.21354615),
        (5.025396461, 1.35, 0.214978182),
    ],
)
def test_the_factor_is_schwarzs(threshold, skew, expected):
    # His own SAS results, in peakfq's results_WHIST.csv: nine years in ten are under a threshold.
    lower = np.array([2 + 0.5 * threshold, -inf])
    perception = Perception(lower, np.array([inf, inf]), np.array([90.0, 10.0]))
    assert factor("hwn", perception, np.array([2, 0.5, skew])) == pytest.approx(expected, abs=1e-5)


def test_low_outliers_with_hwn():
    # The routine emafitpr, as run by flowfreq (golden/cains_coulee_06327450.json).
    found = fit_ema(CensoredSample.of(CAINS_COULEE), **REGION, weighting="hwn")
    mean, deviation, skew = found.parameters.values()
    assert [mean, deviation**2, skew] == pytest.approx([2.642297, 0.145071, -0.604173], abs=2e-5)
    limits = found.limits([10, 100, 500])
    assert np.log10(limits.estimate) == pytest.approx([3.099203, 3.357283, 3.466572], abs=1e-5)
    assert np.log10(limits.lower) == pytest.approx([2.989842, 3.198924, 3.269771], abs=1e-3)
    assert np.log10(limits.upper) == pytest.approx([3.271443, 3.772147, 4.033822], abs=1e-3)
    assert "HWN, which gives the regional skew 0.184 times" in str(found.notes[-1])


def test_the_default_is_the_bulletins_weighting():
    # PeakFQ 7.4, in peakfq's wymt_ffa_2022A_EXPinfo_7_4.csv.
    found = fit_ema(CensoredSample.of(CAINS_COULEE), **REGION)
    assert list(found.parameters.values()) == pytest.approx([2.649, 0.369, -0.480], abs=6e-4)


@pytest.mark.parametrize(("weighting", "expected"), [("hwn", 0.962), ("erl", 1.056)])
def test_the_factors_of_a_record_with_three_bounds(weighting, expected):
    # The record and both factors are from peakfq's test-fortran.R.
    exact = [
        68, 20, 345, 139, 680, 970, 355, 76, 110, 12, 117, 102, 74, 82, 221, 84,
        55, 117, 225, 94, 320, 41, 27, 205, 174, 100, 108, 387, 29, 111, 178,
    ]  # fmt: skip
    record = censored_sample([*(Flood(x, x) for x in exact), *[Flood(-inf, 40)] * 3])
    found = fit_ema(record, **REGION, weighting=weighting)
    assert found.notes[-1].values["factor"] == pytest.approx(expected, abs=2e-3)


def test_hwn_is_the_bulletins_weighting_with_nothing_censored_or_a_skew_near_zero():
    for name in ("moose_river", "big_sandy_river"):
        options = skew_options(name, "weighted")
        found, plain = (fit_ema(sample(name), **options, weighting=w) for w in ("hwn", "inv"))
        assert found.parameters == pytest.approx(plain.parameters, rel=1e-9)
    assert "within 0.04 of zero" in str(found.notes[-1])


def test_an_unknown_weighting_is_refused():
    with pytest.raises(ArgumentError, match="is not one of"):
        fit_ema(CensoredSample.of(CAINS_COULEE), **REGION, weighting="halloween")
