"""The kappa and Wakeby laws by L-moments."""

from dataclasses import replace
from typing import Any

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators import Laws, Solver
from hydrofreq.stats.lmoments import five_lmoments
from hydrofreq.stats.model import Fit


def no_match(distribution: str) -> Message:
    return msg(
        "No {distribution} distribution has these L-moment ratios. Use a distribution of fewer "
        "parameters.",
        distribution=distribution,
    )


class ByLMoments(Solver):
    def fit(self, draft: Fit, **options: Any) -> Fit:
        law, theta = draft.law.matching(five_lmoments(draft.sample))
        if not theta.is_valid():
            raise FitError(no_match(draft.distribution))
        return replace(draft, law=law, theta=theta)

    def simulate(self, fit: Fit, method: str, draws: Draws) -> Laws:
        moments = draws.in_parts(lambda part: five_lmoments(fit.simulate(part)))
        return Laws(*fit.law.matching(moments))


LMOMENTS = ByLMoments()
