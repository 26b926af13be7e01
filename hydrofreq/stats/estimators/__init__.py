"""The estimators. Each is a `Solver` in a module here, and an entry of `catalogue.ESTIMATORS`."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import ESTIMATORS, Estimator
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.calibrated import calibrated_distributions
from hydrofreq.stats.intervals.limits import DrawnDistributions

Solution = dict[str, float]
"""An estimator's result as plain numbers, which can be stored and turned back into the fit."""


class Solver(ABC):
    """How an estimator works. It is only asked for what its entry in the catalogue offers."""

    options: tuple[str, ...] = ()
    """The keywords that `fit` takes."""

    @abstractmethod
    def fit(self, draft: Draft, **options: Any) -> Draft:
        """Return the draft with its parameters estimated, or raise `FitError`.

        The draft holds the distribution and the values, which have been checked already.
        """

    def save(self, fit: Fitted) -> Solution:
        """The numbers from which `restore` rebuilds this fit. Empty if it has to fit again."""
        return {name: float(value) for name, value in fit.theta._asdict().items()}

    def restore(self, draft: Draft, solution: Solution, **options: Any) -> Draft:
        """Rebuild what `fit` returned for this draft and these options, from what `save` kept."""
        theta = Theta(*(np.asarray(solution[name]) for name in Theta._fields))
        return replace(draft, theta=theta)

    def refit(self, distribution: Distribution, ordered: Array) -> Theta:
        """Fit ordered samples on the working scale, (..., n). NaN marks a fit that fails."""
        raise NotImplementedError

    def simulate(self, fit: Fitted, method: str, draws: Draws) -> DrawnDistributions:
        """Draw the distributions over which a simulated interval takes its percentiles."""
        if method == "calibrated":
            return DrawnDistributions(
                fit.dist, calibrated_distributions(fit.dist, fit.sample, draws).theta
            )

        def refitted(part: Draws) -> Array:
            return np.array(np.broadcast_arrays(*self.refit(fit.dist, fit.simulate(part))))

        return DrawnDistributions(fit.dist, Theta(*draws.in_parts(refitted)))

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        """The `asymptotic` or `profile` limits of `fit.targets`: a lower row and an upper row."""
        raise NotImplementedError

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        """The notes that the table of candidates shows for this fit."""
        return ()

    def why_not_interval(self, fit: Fitted, method: str) -> Message | None:
        """Say why this interval method does not apply to this fit, or return None if it does."""
        entry = fit.entry
        if fit.events and method not in entry.intervals:
            return msg(
                "The {method} interval is not defined for peaks over a threshold by {estimator}.",
                method=method,
                estimator=fit.estimator,
            )
        if method not in entry.intervals and method in ESTIMATORS[fit.estimator].intervals:
            return msg(
                "The {method} interval is not defined for {distribution}, which has several "
                "shapes.",
                method=method,
                distribution=fit.distribution,
            )
        if method not in entry.intervals:
            return msg(
                "The {method} interval is not defined for the estimator {estimator}, only for: "
                "{others}.",
                method=method,
                estimator=fit.estimator,
                others=tuple(name for name, e in ESTIMATORS.items() if method in e.intervals),
            )
        if method in entry.censored_intervals or fit.record.is_complete:
            return None
        return msg(
            "The {method} interval cannot allow for historical floods or censored years. "
            "Use profile.",
            method=method,
        )


@cache
def solver(entry: Estimator) -> Solver:
    """The `Solver` that an entry of the catalogue names. Its module is imported on first use."""
    module, _, name = entry.solver.rpartition(".")
    found: Solver = getattr(import_module(f"{__name__}.{module}"), name)
    return found


def estimate(distribution: Distribution, estimator: str, ordered: Array) -> Theta:
    """Fit every sample of a batch. `Theta.is_valid` says which fits exist."""
    return solver(ESTIMATORS[estimator]).refit(distribution, ordered)
