"""The names of the methods and which go together. Imports nothing heavy."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeVar, cast

from hydrofreq.core.messages import Message, msg

Name = TypeVar("Name")
Extreme = Literal["maximum", "minimum"]
EXTREMES = ("maximum", "minimum")

PARAMETERS = {
    "gev": ("location", "scale", "k"),
    "gumbel": ("location", "scale"),
    "frechet": ("ln_location", "ln_scale"),
    "weibull": ("location", "scale", "shape"),
    "glo": ("location", "scale", "k"),
    "gno": ("location", "scale", "k"),
    "pe3": ("mean", "standard_deviation", "skewness"),
    "lp3": ("log10_mean", "log10_standard_deviation", "log10_skewness"),
    "gpa": ("location", "scale", "k"),
    "gamma": ("shape", "scale"),
    "lognormal": ("ln_mean", "ln_standard_deviation"),
    "normal": ("mean", "standard_deviation"),
    "exponential": ("location", "scale"),
}
DISTRIBUTIONS = tuple(PARAMETERS)

INTERVALS = ("calibrated", "asymptotic", "monte-carlo", "profile", "order-statistics")
_WITHOUT_PROFILE = tuple(name for name in INTERVALS if name != "profile")


@dataclass(frozen=True)
class Estimator:
    """What an estimator supports. `solver` names its `Solver` within `stats.estimators`.

    The first of `intervals` is its default, and so is the first of `censored_intervals` where it
    fits one of `censored_laws` to ranges and perception thresholds.
    """

    solver: str
    laws: tuple[str, ...] = DISTRIBUTIONS
    intervals: tuple[str, ...] = _WITHOUT_PROFILE
    censored_laws: tuple[str, ...] = ()
    censored_intervals: tuple[str, ...] = ()
    always_censors: bool = False
    """It censors low floods itself, so even a complete record is fitted as ranges."""
    for_minima: bool = True
    optimises: bool = False
    """Each fit is a search, so that refitting simulated samples is dear."""
    depends_on_origin: bool = False


ESTIMATORS = {
    "lmoments": Estimator("matching.LMOMENTS"),
    "pwm-hosking": Estimator("matching.PWM_HOSKING", depends_on_origin=True),
    "pwm-sinclair": Estimator("matching.PWM_SINCLAIR"),
    "projection": Estimator(
        "matching.PROJECTION", tuple(law for law, names in PARAMETERS.items() if len(names) == 3)
    ),
    "kimball": Estimator("matching.KIMBALL", ("gumbel", "frechet")),
    "moments": Estimator(
        "matching.MOMENTS", intervals=("calibrated", "monte-carlo", "order-statistics")
    ),
    "mle": Estimator(
        "maximum_likelihood.MLE",
        intervals=INTERVALS,
        censored_laws=("gev", "gumbel"),
        censored_intervals=("profile", "asymptotic"),
        optimises=True,
    ),
    "gmle": Estimator(
        "maximum_likelihood.GMLE", ("gev",), INTERVALS, for_minima=False, optimises=True
    ),
    "ema": Estimator(
        "ema.EMA",
        ("lp3",),
        ("asymptotic", "calibrated", "order-statistics"),
        censored_laws=("lp3",),
        censored_intervals=("asymptotic",),
        always_censors=True,
        for_minima=False,
    ),
}

PLOTTING_POSITIONS = (
    "median",
    "benard",
    "beard",
    "hazen",
    "weibull",
    "blom",
    "gringorten",
    "cunnane",
    "california",
    "hosking",
    "in-na-nguyen",
    "nguyen",
    "exponential",
    "mean",
    "mode",
)


def law_of(candidate: str) -> str:
    """A candidate is named `distribution/estimator`."""
    return candidate.partition("/")[0]


def estimator_of(candidate: str) -> str:
    return candidate.partition("/")[2]


def in_lower_case(name: Name) -> Name:
    """Names are accepted in any case. What is not text is left for `why_unknown` to refuse."""
    return cast(Name, name.strip().lower()) if isinstance(name, str) else name


def why_unknown(name: object, known: Collection[str]) -> Message | None:
    """Say that `name` is none of the `known` names, or return None if it is one."""
    if isinstance(name, str) and name in known:
        return None
    return msg('"{name}" is not one of: {known}.', name=str(name), known=tuple(known))


def why_not_candidate(
    distribution: str, estimator: str, extreme: str = "maximum"
) -> Message | None:
    """Say why this law cannot be fitted by this estimator, or return None if it can."""
    unknown = (
        why_unknown(distribution, DISTRIBUTIONS)
        or why_unknown(estimator, ESTIMATORS)
        or why_unknown(extreme, EXTREMES)
    )
    if unknown:
        return unknown
    if distribution not in ESTIMATORS[estimator].laws:
        return msg(
            "The estimator {estimator} is not defined for {distribution}, only for: {laws}.",
            estimator=estimator,
            distribution=distribution,
            laws=ESTIMATORS[estimator].laws,
        )
    if extreme == "minimum" and not ESTIMATORS[estimator].for_minima:
        return msg("The estimator {estimator} is made for maxima only.", estimator=estimator)
    return None


def estimators_for(distribution: str, extreme: str = "maximum") -> tuple[str, ...]:
    """The estimators that can fit this law."""
    return tuple(e for e in ESTIMATORS if not why_not_candidate(distribution, e, extreme))
