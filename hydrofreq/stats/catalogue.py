"""The names of the distributions, estimators and interval methods, and which go together.

This module imports neither NumPy nor SciPy, so that a config can be checked quickly.
"""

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
    "kappa": ("location", "scale", "k", "h"),
    "wakeby": ("location", "alpha", "beta", "gamma", "delta"),
}
"""The names of each distribution's parameters, as they are reported."""
DISTRIBUTIONS = tuple(PARAMETERS)
SIMPLE = tuple(dist for dist, names in PARAMETERS.items() if len(names) <= 3)
"""The distributions of at most one shape. The others are fitted by L-moments alone."""
SHAPES = {
    dist: name
    for dist in SIMPLE
    for name in PARAMETERS[dist]
    if name in ("k", "shape") or name.endswith("skewness")
}
"""The name of the shape parameter, for the simple distributions that have one."""

_OF_ONE_RECORD = ("calibrated", "asymptotic", "monte-carlo", "profile", "order-statistics")
_WITHOUT_PROFILE = tuple(name for name in _OF_ONE_RECORD if name != "profile")
INTERVALS = (*_OF_ONE_RECORD, "credible", "regional")


@dataclass(frozen=True)
class Estimator:
    """An estimator's entry in the catalogue: what it can fit, and which intervals it has."""

    solver: str
    """Where its `Solver` is, as `module.NAME` within `stats.estimators`."""
    distributions: tuple[str, ...] = SIMPLE
    intervals: tuple[str, ...] = _WITHOUT_PROFILE
    """Its interval methods. The first is the default."""
    censored_distributions: tuple[str, ...] = ()
    """The distributions that it can fit to ranges and perception thresholds."""
    censored_intervals: tuple[str, ...] = ()
    """Its interval methods for such a fit. The first is the default."""
    always_censors: bool = False
    """It censors low floods itself, so even a complete record is fitted as ranges."""
    for_minima: bool = True
    optimises: bool = False
    """Each fit is a numerical search, so refitting simulated samples is slow."""
    depends_on_origin: bool = False
    """Adding a constant to the values changes more than the location of the fit."""
    borrows: bool = False
    """It draws on other rivers, and takes the gauged years' ranges at face value."""
    conditional: bool = False
    """Its fit is that of one year, or of stated covariates, and not of the whole record."""


ESTIMATORS = {
    "lmoments": Estimator("matching.LMOMENTS", DISTRIBUTIONS),
    "pwm-hosking": Estimator("matching.PWM_HOSKING", depends_on_origin=True),
    "pwm-sinclair": Estimator("matching.PWM_SINCLAIR"),
    "projection": Estimator(
        "matching.PROJECTION", tuple(dist for dist, names in PARAMETERS.items() if len(names) == 3)
    ),
    "kimball": Estimator("matching.KIMBALL", ("gumbel", "frechet")),
    "moments": Estimator(
        "matching.MOMENTS", intervals=("calibrated", "monte-carlo", "order-statistics")
    ),
    "mle": Estimator(
        "maximum_likelihood.MLE",
        intervals=_OF_ONE_RECORD,
        censored_distributions=("gev", "gumbel"),
        censored_intervals=("profile", "asymptotic"),
        optimises=True,
    ),
    "gmle": Estimator(
        "maximum_likelihood.GMLE", ("gev",), _OF_ONE_RECORD, for_minima=False, optimises=True
    ),
    "ema": Estimator(
        "ema.EMA",
        ("lp3",),
        ("asymptotic", "calibrated", "order-statistics"),
        censored_distributions=("lp3",),
        censored_intervals=("asymptotic",),
        always_censors=True,
        for_minima=False,
    ),
    "bayes": Estimator(
        "bayes.BAYES",
        tuple(SHAPES),
        ("credible",),
        censored_distributions=tuple(SHAPES),
        censored_intervals=("credible",),
        borrows=True,
    ),
    "index-flood": Estimator(
        "index_flood.INDEX_FLOOD",
        ("gev", "gumbel", "glo", "gno", "pe3", "gpa", "weibull", "kappa", "wakeby"),
        ("regional",),
        borrows=True,
    ),
    "trend": Estimator(
        "conditional.TREND",
        ("gev", "gumbel"),
        ("profile", "asymptotic"),
        censored_distributions=("gev", "gumbel"),
        censored_intervals=("profile", "asymptotic"),
        conditional=True,
    ),
}
"""The estimators for annual maxima and minima, by name."""
_OF_EXCESSES = ("gpa", "exponential")
OVER_THRESHOLD = {
    "lmoments": Estimator("excesses.LMOMENTS", _OF_EXCESSES, ("calibrated", "monte-carlo")),
    "mle": Estimator(
        "excesses.MLE",
        _OF_EXCESSES,
        ("calibrated", "asymptotic", "monte-carlo", "profile"),
        optimises=True,
    ),
}
"""The estimators for peaks over a threshold, by name."""
_OF_SEVERAL_SHAPES = Estimator(
    "several_shapes.LMOMENTS", intervals=("monte-carlo", "order-statistics")
)

GENERAL_PRIORS = {"gev": (-0.15, 0.25), "glo": (-0.25, 0.16)}
"""The mean and standard deviation of k among floods of temperate rivers, on the cautious side."""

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


def distribution_of(candidate: str) -> str:
    """The distribution in a candidate's name: `gev` for `gev/lmoments`."""
    return candidate.partition("/")[0]


def estimator_of(candidate: str) -> str:
    """The estimator in a candidate's name: `lmoments` for `gev/lmoments`."""
    return candidate.partition("/")[2]


def entry_of(candidate: str) -> Estimator:
    """The catalogue's entry for the estimator of a candidate that is fitted to annual values."""
    estimator = estimator_of(candidate)
    if estimator == "lmoments" and distribution_of(candidate) not in SIMPLE:
        return _OF_SEVERAL_SHAPES
    return ESTIMATORS[estimator]


def in_lower_case(name: Name) -> Name:
    """Strip a name and put it in lower case. Anything but text is left for `why_unknown`."""
    return cast(Name, name.strip().lower()) if isinstance(name, str) else name


def why_unknown(name: object, known: Collection[str]) -> Message | None:
    """Say that `name` is none of the `known` names, or return None if it is one."""
    if isinstance(name, str) and name in known:
        return None
    return msg('"{name}" is not one of: {known}.', name=str(name), known=tuple(known))


def why_not_candidate(
    distribution: str, estimator: str, extreme: str = "maximum"
) -> Message | None:
    """Say why this distribution cannot be fitted by this estimator, or return None if it can."""
    unknown = (
        why_unknown(distribution, DISTRIBUTIONS)
        or why_unknown(estimator, ESTIMATORS)
        or why_unknown(extreme, EXTREMES)
    )
    if unknown:
        return unknown
    if distribution not in ESTIMATORS[estimator].distributions:
        return msg(
            "The estimator {estimator} is not defined for {distribution}, only for: {laws}.",
            estimator=estimator,
            distribution=distribution,
            laws=ESTIMATORS[estimator].distributions,
        )
    if extreme == "minimum" and not ESTIMATORS[estimator].for_minima:
        return msg("The estimator {estimator} is made for maxima only.", estimator=estimator)
    return None


def why_not_over_threshold(distribution: str, estimator: str, extreme: str) -> Message | None:
    """Say why this candidate cannot fit peaks over a threshold, or return None if it can."""
    if distribution in _OF_EXCESSES and estimator in OVER_THRESHOLD and extreme == "maximum":
        return None
    return msg(
        "Peaks over a threshold are maxima, fitted by gpa or exponential with lmoments or mle."
    )


def estimators_for(distribution: str, extreme: str = "maximum") -> tuple[str, ...]:
    """The estimators that can fit this distribution from one record, with no trend or prior."""
    alone = (name for name, entry in ESTIMATORS.items() if not (entry.borrows or entry.conditional))
    return tuple(name for name in alone if not why_not_candidate(distribution, name, extreme))
