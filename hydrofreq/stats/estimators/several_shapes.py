"""The kappa and Wakeby distributions by L-moments."""

from dataclasses import replace
from typing import Any

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.limits import DrawnDistributions
from hydrofreq.stats.lmoments import five_lmoments


def no_match(distribution: str) -> Message:
    return msg(
        "No {distribution} distribution has these L-moment ratios. Use a distribution of fewer "
        "parameters.",
        distribution=distribution,
    )


class ByLMoments(Solver):
    def fit(self, draft: Draft, **options: Any) -> Draft:
        distribution, theta = draft.dist.matching(five_lmoments(draft.sample))
        if not theta.is_valid():
            raise FitError(no_match(draft.distribution))
        return replace(draft, dist=distribution, theta=theta)

    def save(self, fit: Fitted) -> Solution:
        """Nothing: `Theta` does not hold the further shapes."""
        return {}

    def simulate(self, fit: Fitted, method: str, draws: Draws) -> DrawnDistributions:
        moments = draws.in_parts(lambda part: five_lmoments(fit.simulate(part)))
        return DrawnDistributions(*fit.dist.matching(moments))


LMOMENTS = ByLMoments()
