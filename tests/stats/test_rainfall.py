"""The curves, formulas and storms of design rainfall."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import genextreme

from hydrofreq.series.rainfall.maxima import step_factor
from hydrofreq.stats.rainfall.curves import between_durations, fit_gumbel, fit_shared_shape
from hydrofreq.stats.rainfall.formulas import fit_formulas
from hydrofreq.stats.rainfall.storm import alternating_blocks
from tests.rain import MINUTES, maxima

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/idf.json").read_text())
DEPTHS = maxima().to_numpy().T
PERIODS = [1.5, 10, 100, 1000]


def test_depths_are_the_quantiles_that_scipy_gives_for_the_parameters():
    model = fit_shared_shape(MINUTES, DEPTHS)
    chances = 1 - 1 / np.array(PERIODS)
    expected = genextreme.ppf(chances, model.k, model.location[:, None], model.scale[:, None])
    assert model.depths(PERIODS) == pytest.approx(expected)
    assert genextreme.mean(model.k, model.location, model.scale) == pytest.approx(DEPTHS.mean(1))


def test_the_prior_and_the_record_share_the_shape():
    vague, sure = (fit_shared_shape(MINUTES, DEPTHS, (-0.3, sd)) for sd in (100, 0.001))
    assert vague.k == pytest.approx(vague.record_k, abs=1e-5)
    assert sure.k == pytest.approx(-0.3, abs=1e-3)
    usual = fit_shared_shape(MINUTES, DEPTHS)
    assert usual.weight == pytest.approx(0.045**2 / (0.045**2 + 0.30 / 30))


def test_shared_depths_and_limits_never_fall_where_gumbels_do():
    crossing = [DEPTHS[4] * np.r_[4, np.ones(29)], DEPTHS[4][1:] * 1.02]
    assert (np.diff(fit_gumbel(crossing).depths(PERIODS), axis=0) < 0).any()
    model = fit_shared_shape([60, 120], crossing)
    depths, (lower, upper) = model.depths(PERIODS), model.limits(PERIODS, 0.9, 500, 0)
    assert (np.diff([lower, depths, upper], axis=1) >= 0).all()
    assert (lower <= depths).all() and (depths <= upper).all()
    assert model.return_period(1, depths[1, 2]) == pytest.approx(100)


def test_the_interval_holds_the_true_depth_nine_times_in_ten():
    generator, held = np.random.default_rng(0), []
    for seed in range(400):
        k = generator.normal(-0.114, 0.045)
        sample = genextreme.rvs(k, 20, 6, (2, 30), random_state=generator)
        lower, upper = fit_shared_shape([60, 120], sample * [[1], [2]]).limits(
            [100], 0.9, 400, seed
        )
        held.append(lower[0, 0] <= genextreme.ppf(0.99, k, 20, 6) <= upper[0, 0])
    assert np.mean(held) == pytest.approx(0.9, abs=0.04)


def test_depths_are_interpolated_on_logarithms_and_never_extended():
    found = between_durations([10, 40], np.array([[4.0], [16.0]]), [5, 10, 20, 40, 41])
    assert found.ravel() == pytest.approx([np.nan, 4, 8, 16, np.nan], nan_ok=True)


def test_shermans_coefficients_are_recovered_and_montanas_error_is_true():
    minutes = np.array([1, *MINUTES, 4320.0])
    intensity = 1500 / (minutes + 8) ** 0.8
    sherman, *montana = fit_formulas(minutes, intensity)
    assert (sherman.a, sherman.b, sherman.c) == (1500, 8, 0.8)
    assert [(f.shortest, f.longest) for f in montana] == [(5, 1440), (5, 120), (120, 1440)]
    errors = montana[0].a / minutes ** montana[0].b / intensity - 1
    assert montana[0].largest_error == pytest.approx(np.abs(errors[1:-1]).max())
    assert fit_formulas(minutes[:2], intensity[:2]) == []


def test_alternating_blocks_give_the_reference_storm():
    minutes = np.arange(10, 121, 10)
    blocks = alternating_blocks(96.6 / (minutes**0.97 + 13.90) * minutes / 60)
    expected = REFERENCE["alternating_block"]["hyetograph_from_formula_in"]
    assert blocks == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("peak", "expected"), [(0, [4, 3, 2, 1]), (0.5, [2, 4, 3, 1]), (1, [1, 2, 3, 4])]
)
def test_the_peak_lies_where_it_is_asked_to(peak, expected):
    assert alternating_blocks(np.array([4.0, 7, 9, 10]), peak).tolist() == expected


def test_the_step_factor_is_weisss():
    for steps, factor in REFERENCE["weiss_1964"].items():
        assert step_factor(int(steps)) == pytest.approx(factor, abs=5e-5)
