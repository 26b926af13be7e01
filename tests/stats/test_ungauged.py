"""The regression for sites, against R's nlme, metafor and gstat, and on simulated networks."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import hydrofreq
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged import covariance, regression
from hydrofreq.stats.ungauged.catchments import Scaling
from hydrofreq.stats.ungauged.check import cross_check
from hydrofreq.stats.ungauged.covariance import Covariance, Observed, Pairs, fit_covariance, solve
from hydrofreq.stats.ungauged.floods import FloodDraws
from hydrofreq.stats.ungauged.model import NetworkModel
from hydrofreq.stats.ungauged.moments import GaugeMoments
from hydrofreq.stats.ungauged.positions import points_of
from hydrofreq.stats.ungauged.prior import CatchmentPrior
from hydrofreq.stats.ungauged.regression import Regression
from tests.catchments import SHAPE, made_up_network

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/sites.json").read_text())
GAUGES = {name: np.array(column) for name, column in REFERENCE["inputs"].items()}
COUNT = len(GAUGES["station"])
# R's models have a constant nugget, and no term in the difference of size.
AS_IN_R = {"own_decay": 0, "size_range": math.inf}


def observed(*, descriptors=(), with_sampling=True):
    """Without descriptors in the covariance, the mean is linear in area and rain."""
    columns = np.exp([GAUGES[name] for name in descriptors]).reshape(-1, COUNT).T
    areas = np.exp(GAUGES["log_area"])
    points = points_of(GAUGES["latitude"], GAUGES["longitude"])
    design = [np.ones(COUNT), GAUGES["log_area"], *([] if descriptors else [GAUGES["log_rain"]])]
    return Observed(
        Scaling.of(areas, columns).catchments(points, areas, columns),
        GAUGES["log_mean"],
        GAUGES["sampling_variance"] * with_sampling,
        np.transpose(design),
    )


def assert_coefficients(found, data, expected):
    solved = solve(found, data, found.terms(Pairs.of(data.catchments, data.catchments)))
    errors = np.sqrt(solved.coefficient_covariance.diagonal())
    assert solved.coefficients == pytest.approx(expected["coefficients"], rel=2e-3)
    assert errors == pytest.approx(expected["standard_errors"], rel=5e-3)
    return solved


@pytest.mark.parametrize(
    ("expected", "with_sampling"),
    [(REFERENCE["nlme"], False), (REFERENCE["metafor"]["kriging_reml"], True)],
    ids=["nlme", "metafor"],
)
def test_kriging_by_restricted_likelihood(expected, with_sampling):
    data = observed(with_sampling=with_sampling)
    found = fit_covariance(data, AS_IN_R)
    assert (found.own, found.neighbours, found.range_km) == pytest.approx(
        (expected["nugget"], expected["sill"], expected["range_km"]), rel=5e-3
    )
    solved = assert_coefficients(found, data, expected)
    if "log_likelihood" in expected:
        constant = (COUNT - 3) * math.log(2 * math.pi)
        assert -(solved.deviance + constant) / 2 == pytest.approx(
            expected["log_likelihood"], abs=1e-4
        )


def test_weighted_least_squares_as_metafor():
    data, expected = observed(), REFERENCE["metafor"]["wls_reml"]
    found = fit_covariance(data, AS_IN_R | {"neighbours": 0, "range_km": 1})
    assert found.own == pytest.approx(expected["model_error_variance"], rel=1e-3)
    assert_coefficients(found, data, expected)


def test_the_model_with_descriptors_as_metafor():
    data = observed(descriptors=("log_rain", "log_aridity", "log_slope", "log_clay"))
    found, expected = fit_covariance(data, AS_IN_R), REFERENCE["metafor"]["full_reml"]
    names = ("nugget", "sill", "range_km", "ridge", "likeness", "length")
    own = (found.own, found.neighbours, found.range_km, *found[5:])
    assert own == pytest.approx([expected[name] for name in names], rel=0.02)
    assert_coefficients(found, data, expected)


FIXED = Covariance(0.05, 0, 0.5, 300, math.inf)


def test_each_gauge_left_out_as_gstat():
    found = Regression(observed(with_sampling=False), FIXED).leave_out()
    assert found.mean == pytest.approx(REFERENCE["gstat"]["leave_one_out"]["mean"], abs=1e-5)
    assert found.variance == pytest.approx(
        REFERENCE["gstat"]["leave_one_out"]["variance"], abs=1e-5
    )


def test_sites_as_gstat():
    data, expected = observed(), REFERENCE["gstat"]["held_out"]
    held = np.isin(GAUGES["station"], expected["stations"])
    model = Regression(data.take(np.flatnonzero(~held)), FIXED)
    found = [model.predict(data.catchments.take([i]), data.design[i]) for i in np.flatnonzero(held)]
    assert [own.mean for own in found] == pytest.approx(expected["mean"], abs=1e-5)
    assert [own.variance for own in found] == pytest.approx(expected["variance"], abs=1e-5)
    for own in found:
        assert own.weights.sum() == pytest.approx(1)
        assert own.weights @ model.observed.response == pytest.approx(own.mean)


def test_leaving_out_neighbours_is_predicting_without_them():
    data = observed(descriptors=("log_rain", "log_slope"))
    own = Covariance(0.05, 0.3, 0.5, 300, 4, 0.1, 0.1, 0.8)
    found = Regression(data, own).leave_out(np.full(COUNT, 150.0))
    for gauge in (0, 40, 84):
        site = data.catchments.take([gauge])
        others = np.flatnonzero(data.catchments.distances_to(site)[:, 0] > 150)
        expected = Regression(data.take(others), own).predict(site, data.design[gauge])
        assert (found.mean[gauge], found.variance[gauge]) == pytest.approx(expected[:2])


def test_the_jackknife_is_that_of_leaving_out_each_year():
    floods = stats.genextreme(-0.1, 100, 30).rvs(12, random_state=1)
    each = [GaugeMoments.of(np.delete(floods, year)).values for year in range(12)]
    expected = 12 * 11 * np.cov(np.transpose(each), ddof=0)
    assert np.array(GaugeMoments.of(floods).jackknife) == pytest.approx(expected)


def test_draws_have_their_lmoments_and_the_predictive_level_its_chance():
    floods = stats.genextreme(-0.1, 100, 30).rvs(40, random_state=2)
    known = FloodDraws.of(np.array([[GaugeMoments.of(floods).values]]))
    assert known.levels(100) == pytest.approx(hydrofreq.fit(floods).return_level(100), rel=1e-5)
    draws = FloodDraws.around(np.array([[4, -1.3, -0.1]]), np.diag([0.2, 0.04, 0.03])[None], 512, 0)
    level = draws.predictive_levels(100)[0]
    chances = stats.genextreme.sf(level, draws.shape, draws.location, draws.scale)
    assert chances.mean() == pytest.approx(0.01)


def model_of(network, rows):
    gauges = [GaugeMoments.of(network.records[row]) for row in rows]
    descriptors = network.rain[rows, None]
    return NetworkModel.fit(gauges, network.points[rows], network.area[rows], descriptors, SHAPE)


def test_the_interval_covers_the_true_flood_of_simulated_sites():
    """The 100-year floods of 600 sites in 12 networks, each with 40 gauges."""
    covered, chances = [], []
    for seed in range(12):
        network = made_up_network(90, seed)
        model = model_of(network, np.arange(40))
        for row in range(40, 90):
            site = network.points[[row]], network.area[row], network.rain[[row]]
            draws = FloodDraws.around(*model.at_site(*site)[0], 256, 0)
            lower, _, upper = draws.limits(100, 0.9)[:, 0]
            covered.append(lower <= network.true_level(row, 100) <= upper)
            chances.append(network.true_chance(row, draws.predictive_levels(100)[0]))
    assert 0.85 <= np.mean(covered) <= 0.95
    assert 0.007 <= np.mean(chances) <= 0.014


def test_a_large_network_in_blocks_gives_nearly_the_same(monkeypatch):
    network = made_up_network(160, 3)
    rows = np.arange(160)
    whole = cross_check(model_of(network, rows), network.records, 100, 0.9, 0)
    for module, name, value in [
        (covariance, "MOST_AT_ONCE", 100),
        (covariance, "_BLOCK", 80),
        (covariance, "_SLOW_FROM", 100),
        (regression, "MOST_AT_ONCE", 100),
        (regression, "_NEAREST", 60),
        (regression, "_GROUP", 20),
    ]:
        monkeypatch.setattr(module, name, value)
    in_blocks = cross_check(model_of(network, rows), network.records, 100, 0.9, 0)
    assert in_blocks.factorial_error != whole.factorial_error
    assert in_blocks.factorial_error == pytest.approx(whole.factorial_error, abs=0.02)


def test_too_few_gauges_or_one_area_are_refused():
    network = made_up_network(12, 0)
    with pytest.raises(FitError, match="At least 10 gauges"):
        model_of(network, np.arange(9))
    network.area[:] = 100
    with pytest.raises(FitError, match="the same area"):
        model_of(network, np.arange(12))


def test_the_catchment_prior_is_a_normal_density_over_the_mean():
    means, matrix = [4, -1.3, -0.1], [[0.16, -0.04, 0.02], [-0.04, 0.04, 0], [0.02, 0, 0.04]]
    prior = CatchmentPrior.rounded(np.array(means), np.array(matrix))
    responses = np.array([[4.1, -1.2, 0.05], [3.5, -1.5, -0.3], [4.6, -1.0, -0.1]])
    draws = FloodDraws.of(responses)
    found = prior.log_density(Theta(draws.location, draws.scale, draws.shape), 0)
    expected = stats.multivariate_normal(means, matrix).logpdf(responses) - responses[:, 0]
    assert np.diff(found) == pytest.approx(np.diff(expected))
    assert prior.shape == Prior(-0.1, 0.2)
    negative_mean = Theta(np.array([-50.0]), np.array([5.0]), np.array([0.1]))
    assert prior.log_density(negative_mean, 0) == -np.inf


@pytest.mark.parametrize(("years", "most_error"), [(10, 0.8), (30, 1)])
def test_the_catchment_prior_lowers_the_error_and_its_interval_covers(years, most_error):
    """200 gauges of small networks, whose correlations and variances are hard to estimate."""
    errors, covered = {"shape": [], "catchment": []}, []
    for seed in range(10):
        network = made_up_network(20, seed)
        model = model_of(network, np.arange(20))
        for row, responses in enumerate(zip(*model.left_out(), strict=True)):
            truth, floods = network.true_level(row, 100), network.records[row][:years]
            for name, prior in (
                ("shape", SHAPE),
                ("catchment", CatchmentPrior.rounded(*responses)),
            ):
                fit = hydrofreq.fit(floods, "gev/bayes", prior=prior, draws=1000)
                errors[name].append(math.log(fit.return_level(100) / truth))
            lower, upper = fit.interval(100, draws=1000)
            covered.append(lower <= truth <= upper)
    assert np.std(errors["catchment"]) < most_error * np.std(errors["shape"])
    assert 0.85 <= np.mean(covered) <= 0.96
