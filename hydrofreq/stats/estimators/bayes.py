"""A prior on the shape: the draws of the calibrated interval, weighted into a posterior.

Draw b has the weight prior(shape) / |d ratio / d shape|. That is the exact posterior given the
sample's first three L-moments, under the invariant prior for location and scale. A
`CatchmentPrior` takes the place of both priors.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array, Mask, frozen, quiet
from hydrofreq.stats.catalogue import GENERAL_PRIORS
from hydrofreq.stats.details import BayesDetails, Posterior
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import ArgumentError, FitError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.calibrated import calibrated_distributions
from hydrofreq.stats.intervals.limits import DrawnDistributions
from hydrofreq.stats.likelihood import Likelihood, Ranges
from hydrofreq.stats.percentiles import weighted_median
from hydrofreq.stats.priors import Evidence, Prior
from hydrofreq.stats.ungauged.prior import CatchmentPrior

DRAWS = 10_000
# More are drawn, up to so many times as many, until this share of those asked for is effective.
_ENOUGH, _MOST_BATCHES, _MOST_VALUES = 0.1, 20, 200_000_000
_FEWEST_EFFECTIVE, _FEW_EFFECTIVE = 10, 100
_NEGLIGIBLE = 1e-9


class Bayes(Solver):
    options = ("prior", "draws", "seed")

    def fit(self, draft: Draft, **options: Any) -> Draft:
        prior, catchment = _priors(draft, options.get("prior"))
        draft = _at_face_value(draft)
        count, seed = options.get("draws", DRAWS), options.get("seed", 0)
        draws = inputs.simulation(draft.n - draft.zeros, count, seed)
        found = _posterior(draft, prior, catchment, draws)
        medians = [weighted_median(part, found.weights) for part in found.theta]
        details = BayesDetails(
            prior, found.effective / found.drawn, found.prior_tail, {draws: found}, catchment
        )
        return replace(draft, theta=Theta(*map(np.asarray, medians)), details=details)

    def save(self, fit: Fitted) -> Solution:
        details = fit.details_as(BayesDetails)
        agreement = {"effective_draws": details.effective_draws, "prior_tail": details.prior_tail}
        return super().save(fit) | agreement

    def restore(self, draft: Draft, solution: Solution, **options: Any) -> Draft:
        """Rebuild the fit without its posterior, which `simulate` draws if limits are asked for."""
        prior, catchment = _priors(draft, options.get("prior"))
        details = BayesDetails(
            prior, solution["effective_draws"], solution["prior_tail"], {}, catchment
        )
        return replace(super().restore(_at_face_value(draft), solution), details=details)

    def simulate(self, fit: Fitted, method: str, draws: Draws) -> DrawnDistributions:
        posterior = posterior_of(fit, draws)
        drawn = DrawnDistributions(fit.dist, posterior.theta, posterior.weights)
        if posterior.effective >= min(_FEW_EFFECTIVE, _ENOUGH * draws.count):
            return drawn
        note = msg(
            "The limits are rough: only {count} of the draws agree with both the prior and the "
            "record.",
            count=round(posterior.effective),
        )
        return drawn._replace(notes=(note,))

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        mean, sd = fit.details_as(BayesDetails).prior
        return (msg("Prior on the shape: mean {mean}, s.d. {sd}.", mean=mean, sd=sd),)


BAYES = Bayes()


def posterior_of(fit: Fitted, draws: Draws) -> Posterior:
    """A `bayes` fit's posterior from these draws. The fit keeps its first and its latest."""
    details = fit.details_as(BayesDetails)
    if draws not in details.posteriors:
        for stale in list(details.posteriors)[1:]:
            del details.posteriors[stale]
        details.posteriors[draws] = _posterior(fit, details.prior, details.catchment, draws)
    return details.posteriors[draws]


def _at_face_value(draft: Draft) -> Draft:
    """The draft with each gauged range or bound taken as one exact value."""
    if not draft.censored:
        return draft
    gauged = draft.record.face_values[~draft.record.historic]
    values, zeros = inputs.annual_sample(gauged, draft.floor == 0 or draft.zeros > 0)
    return replace(draft, values=frozen(values), zeros=zeros)


def _priors(draft: Fitted, given: Any) -> tuple[Prior, CatchmentPrior | None]:
    if isinstance(given, CatchmentPrior):
        return given.shape, given
    return _shape_prior(draft, given), None


def _shape_prior(draft: Fitted, given: Any) -> Prior:
    if given is None and draft.extreme == "maximum" and draft.distribution in GENERAL_PRIORS:
        return Prior(*GENERAL_PRIORS[draft.distribution])
    if given is None:
        raise ArgumentError(
            msg("The general prior is for maxima by gev or glo. Give one: prior=(mean, sd).")
        )
    pair = inputs.numbers(given, "prior")
    if pair.shape != (2,) or pair[1] <= 0:
        raise ArgumentError(msg("The prior is a mean and a positive standard deviation."))
    return Prior(*pair.tolist())


def evidence(fit: Fitted, draws: int = DRAWS, seed: int = 0) -> Evidence:
    """The likelihood of the distribution's shape given the fit's record, before any prior."""
    theta, log_weights = _weighed(fit, inputs.simulation(fit.n - fit.zeros, draws, seed))
    if not np.isfinite(log_weights).any():
        raise FitError(_NO_DISTRIBUTION)
    return Evidence.of(fit.dist, theta.shape, np.exp(log_weights - log_weights.max()))


_NO_DISTRIBUTION = msg(
    "Hardly any distribution agrees with both the prior and the record. Check the record, or give "
    "another prior."
)


@quiet
def _posterior(
    fit: Fitted, prior: Prior, catchment: CatchmentPrior | None, draws: Draws
) -> Posterior:
    """Draw the posterior, adding batches of draws until enough of them carry weight."""
    kept = np.empty((4, 0))
    for batch in range(
        np.clip(_MOST_VALUES // (max(draws.n, 100) * draws.count), 1, _MOST_BATCHES)
    ):
        theta, log_weights = _weighed(fit, replace(draws, batch=batch))
        if not batch:
            # Each draw's sample ratio passes the observed one just where its shape passes this.
            tail = float(prior.below(fit.dist, theta.shape).mean())
        if catchment:
            log_weights += catchment.log_density(theta, fit.zeros / fit.n)
        else:
            log_weights += prior.log_density(fit.dist, theta.shape)
        kept = np.hstack([kept, [*theta, log_weights]])
        kept = kept[:, kept[3] > kept[3].max(initial=-np.inf) + np.log(_NEGLIGIBLE)]
        weights = np.exp(kept[3] - kept[3].max(initial=-np.inf))
        effective = weights.sum() ** 2 / (weights @ weights)
        if effective >= max(_ENOUGH * draws.count, _FEWEST_EFFECTIVE):
            break
    if not effective >= _FEWEST_EFFECTIVE:
        raise FitError(_NO_DISTRIBUTION)
    drawn = (batch + 1) * draws.count
    return Posterior(Theta(*kept[:3]), weights / weights.sum(), drawn, min(tail, 1 - tail))


@quiet
def _weighed(fit: Fitted, draws: Draws) -> tuple[Theta, Array]:
    """The calibrated distributions, and the log of each one's weight under a flat prior."""
    theta, weights = calibrated_distributions(fit.dist, fit.exact_sample, draws)
    log_weights = np.log(weights * _holds_the_extreme(fit, theta))
    if fit.data and fit.data.historic.any():
        log_weights += _of_history(fit, theta)
    return theta, np.where(theta.is_valid(), np.fmax(log_weights, -np.inf), -np.inf)


def _holds_the_extreme(fit: Fitted, theta: Theta) -> Mask:
    """Which of the distributions allow the most extreme value of the record."""
    if not fit.dist.family.has_location:
        return np.ones(len(theta.shape), dtype=bool)
    side = fit.dist.sign * (1 if fit.extreme == "maximum" else -1)
    z = (fit.exact_sample[-1 if side > 0 else 0] - theta.location) / theta.scale
    curvature = fit.dist.family.curvature(theta.shape)
    return np.asarray((side * curvature <= 0) | (curvature * z < 1))


def _of_history(fit: Fitted, theta: Theta) -> Array:
    """The log-likelihood of the historical floods and quiet years under each distribution."""
    history = fit.record.only(fit.record.historic)
    floods = fit.dist.to_working(history.lower[history.exact & (history.lower > fit.floor)])
    ranges, span = Ranges.of(fit.dist, history, fit.zero_mass), fit.exact_sample[[0, -1]]
    return Likelihood(fit.dist, floods[None], ranges, span=(span[0], span[1])).at(theta)
