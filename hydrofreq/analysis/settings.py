"""The keys under `analysis:`, grouped by the first stage that uses them.

A stage receives its own group and those of the stages before it, so a changed key redoes that
stage and the ones after.
"""

from math import expm1
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    StringConstraints,
    ValidationInfo,
    field_validator,
    model_validator,
)

from hydrofreq.core.amounts import Amount, number_and_unit, read_amount
from hydrofreq.core.limits import MOST_RETURN_PERIODS
from hydrofreq.core.options import Options
from hydrofreq.series.rules import ExtremeOption, SampleRules, known_name
from hydrofreq.stats import catalogue
from hydrofreq.stats.catalogue import distribution_of, estimator_of

Name = Annotated[str, BeforeValidator(catalogue.in_lower_case)]

ADOPTION_RULES = ("gumbel-test", "aic", "first")
# The pairs between which a test of k = 0 chooses: first with a free shape, then with k = 0.
BY_LMOMENTS = ("gev/lmoments", "gumbel/lmoments")
BY_LIKELIHOOD = ("gev/mle", "gumbel/mle")
OF_EXCESSES = ("gpa/lmoments", "exponential/lmoments")
GENERAL_BAYES = "gev/bayes"
"""The one default candidate that needs a prior. The presets that borrow adopt it."""
_LOW_OUTLIER_RULES = ("mgbt", "none")
CANDIDATES = (
    "gev/lmoments",
    "gumbel/lmoments",
    "gev/mle",
    "gev/projection",
    "gumbel/kimball",
    "glo/lmoments",
    "gno/lmoments",
    "pe3/lmoments",
    "lp3/lmoments",
    GENERAL_BAYES,
)
LOW_FLOW_CANDIDATES = (
    "weibull/lmoments",
    "lognormal/lmoments",
    "lp3/lmoments",
    "gamma/lmoments",
    "pe3/lmoments",
)

PRESETS: dict[str, dict[str, Any]] = {
    "bulletin17c": {
        "year": {"start_month": 10, "label": "end"},
        "candidates": ["lp3/ema", "lp3/moments", "gev/lmoments", "gumbel/lmoments"],
        "adopt": "lp3/ema",
        "interval": "asymptotic",
        "plotting_position": "weibull",
        "return_periods": [2, 5, 10, 25, 50, 100, 200, 500],
    },
    "network": {"adopt": GENERAL_BAYES, "shape_prior": "network"},
    "catchment": {"adopt": GENERAL_BAYES, "shape_prior": "network", "size_prior": "catchment"},
}


class EmaOptions(Options):
    """The options of Bulletin 17C. A key left out comes from the PeakFQ specification, if any."""

    skew: Literal["station", "regional", "weighted"] | None = None
    """Skew to use. By default `weighted` where a regional skew is given, else `station`."""
    regional_skew: float | None = Field(default=None, ge=-3, le=3)
    """Regional skew of the base-10 logarithms."""
    regional_skew_mse: float | None = Field(default=None, gt=0)
    """Mean square error of the regional skew: the square of its standard error."""
    weighting: Literal["inv", "hwn", "erl"] | None = None
    """How the two skews are weighted: Bulletin 17C's `inv` (the default), or as in PeakFQ."""
    low_outliers: Literal["mgbt", "none"] | Amount | None = None
    """`mgbt` (multiple Grubbs-Beck, the default), `none`, or a threshold: in the file's unit, or
    with its own, as in `780 cfs`."""

    @property
    def low_outlier_threshold(self) -> Amount | None:
        """The low-outlier threshold, if the config gives one in place of a rule."""
        return None if self.low_outliers in _LOW_OUTLIER_RULES else self.low_outliers

    @field_validator("low_outliers", mode="before")
    @classmethod
    def _is_a_rule_or_a_threshold(cls, given: Any) -> Any:
        if given in _LOW_OUTLIER_RULES:
            return given
        if isinstance(given, str) and not any(map(str.isdigit, given)):
            raise ValueError(f"should be 'mgbt', 'none' or a threshold, not {given!r}")
        threshold = read_amount(given)
        if isinstance(threshold, int | float | str) and number_and_unit(threshold)[0] <= 0:
            raise ValueError("should be greater than 0")
        return threshold

    @model_validator(mode="after")
    def _regional_skew_has_its_error(self) -> Self:
        if self.regional_skew is not None and self.regional_skew_mse is None:
            raise ValueError("regional_skew needs regional_skew_mse, its mean square error")
        return self


class ShapePrior(Options):
    """A normal prior on the shape, given in the config."""

    mean: float
    """Mean of the shape: k, or the skewness for `pe3` and `lp3`."""
    sd: float = Field(ge=0.01, le=100)
    """Its standard deviation."""
    distribution: Name | None = None
    """The distribution whose shape this is. By default the one that `bayes` fits, or adopts."""
    region: str | None = None
    """The pool that it is for, in a list of several priors. By default all."""

    @field_validator("distribution")
    @classmethod
    def _has_a_shape(cls, name: str | None) -> str | None:
        return name and known_name(name, catalogue.SHAPES, "distribution with a shape")


class Trend(Options):
    """A model in which the location, the scale or both change with covariates."""

    distribution: Literal["gev", "gumbel"] = "gev"
    """The distribution whose levels are given. Both are fitted and tested."""
    location: tuple[str, ...] = ("year",)
    """The covariates in which the location is linear: `year`, or columns of `covariates`."""
    scale: tuple[str, ...] = ()
    """The covariates in which the logarithm of the scale is linear."""
    at: dict[str, float] = {}
    """The value of each covariate for which levels are given. By default the last year's."""

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all its covariates, each once."""
        return tuple(dict.fromkeys((*self.location, *self.scale)))

    @property
    def candidate(self) -> str:
        """The name of the candidate that fits this trend, such as `gev/trend`."""
        return f"{self.distribution}/trend"

    @model_validator(mode="after")
    def _is_about_its_covariates(self) -> Self:
        """Check that there is a covariate, and that `at` names no other."""
        if not self.names:
            raise ValueError("name a covariate under location or scale")
        for name in self.at:
            known_name(name, self.names, "covariate under `at`,")
        return self


DesignBasis = Literal["estimate", "predictive", "upper", "lower"]
_Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]


class Allowance(Options):
    """A factor that a guideline adds to a figure, such as one for climate change."""

    name: _Text
    """What it allows for."""
    factor: float = Field(gt=0, le=1000)
    """What the figure is multiplied by: 1.2 adds 20%."""
    source: _Text
    """Where the factor comes from, for whoever checks the report."""


def _each_allowance_once(allowances: tuple[Allowance, ...]) -> tuple[Allowance, ...]:
    names = [allowance.name.casefold() for allowance in allowances]
    if len(set(names)) < len(names):
        raise ValueError("two allowances have the same name: give each once")
    return allowances


Allowances = Annotated[
    tuple[Allowance, ...], Field(max_length=8), AfterValidator(_each_allowance_once)
]


def with_short_keys_moved(section: dict[str, Any]) -> dict[str, Any]:
    """A station's or a site's section, with `allowances` and `design_basis` under its `analysis`.

    These two may be written directly under the station or the site, for short.
    """
    short = {key: section[key] for key in ("allowances", "design_basis") if key in section}
    analysis = section.get("analysis") or {}
    if not short or not isinstance(analysis, dict):
        return section
    if twice := short.keys() & analysis.keys():
        raise ValueError(f"{min(twice)} is given twice, under `analysis` and beside it: keep one")
    rest = {key: value for key, value in section.items() if key not in short}
    return rest | {"analysis": analysis | short}


class FitSettings(ExtremeOption):
    """The settings that the fit stage uses."""

    min_years: int = Field(default=10, ge=4)
    """Shorter records are listed but not fitted."""
    candidates: tuple[Name, ...] = Field(
        default=CANDIDATES,
        min_length=1,
    )
    """Distributions to fit, as `distribution/estimator`. For minima: Weibull, lognormal, LP3,
    gamma, PE3."""
    zeros: Literal["mass", "values"] | None = None
    """Zeros as a probability mass or as plain values. By default a mass, except among levels."""
    ema: EmaOptions = EmaOptions()
    """Skew and low outliers for `lp3/ema`."""
    shape_prior: Literal["general", "network"] | ShapePrior | tuple[ShapePrior, ...] = "general"
    """The prior of `bayes`: `general`, `network` to learn it from each pool, or your own."""
    size_prior: Literal["catchment"] | None = None
    """With `catchment`, `gev/bayes` also borrows the size of the floods from like catchments."""
    descriptors: tuple[str, ...] | None = None
    """The station sheet's columns by which `size_prior` finds catchments alike. By default all
    that hold numbers."""
    trend: Trend | None = None
    """Also fit a distribution that changes with time or covariates. `adopt: trend` adopts it."""
    plotting_position: Name = "median"
    """Formula that places the observations on the frequency plot."""
    historical_positions: Literal["hirsch-stedinger", "brunet-moret"] = "hirsch-stedinger"
    """How observations are placed where there are perception thresholds."""
    seed: int = Field(default=0, ge=0)
    """Seed of every simulation."""

    @property
    def covariates_needed(self) -> tuple[str, ...]:
        """The trend's covariates that must be read from a file: all but `year`."""
        if self.trend is None:
            return ()
        return tuple(name for name in self.trend.names if name != "year")

    def distributions_fitted_by(self, estimator: str) -> tuple[str, ...]:
        """The distributions of the candidates that use this estimator."""
        return tuple(
            distribution_of(name) for name in self.candidates if estimator_of(name) == estimator
        )

    @property
    def priors_to_learn(self) -> tuple[str, ...]:
        """The distributions whose shape prior is to be estimated from the station's pool."""
        return self.distributions_fitted_by("bayes") if self.shape_prior == "network" else ()

    @property
    def borrows(self) -> bool:
        """Whether any candidate needs the other stations of its pool."""
        return bool(self.priors_to_learn or self.distributions_fitted_by("index-flood"))

    @property
    def own_priors(self) -> tuple[ShapePrior, ...]:
        """The priors that the config gives as numbers, whether it gives none, one or a list."""
        if isinstance(self.shape_prior, str):
            return ()
        if isinstance(self.shape_prior, tuple):
            return self.shape_prior
        return (self.shape_prior,)

    @model_validator(mode="before")
    @classmethod
    def _defaults_that_follow_other_keys(cls, given: Any) -> Any:
        """Fill in the candidates and rule that minima, a threshold or the network preset imply."""
        if not isinstance(given, dict):
            return given
        if given.get("extreme") == "minimum":
            defaults = {"candidates": LOW_FLOW_CANDIDATES, "adopt": "first"}
            given = {key: defaults[key] for key in defaults if key in cls.model_fields} | given
        preset = PRESETS.get(str(given.get("preset")), {})
        if given.get("over_threshold") is not None:
            annual_keys = preset.keys() & {"adopt", "candidates"}
            if any(given.get(key) == preset[key] for key in annual_keys):
                raise ValueError(
                    f"the preset {given['preset']} is for annual maxima and cannot go with "
                    "over_threshold: leave out one, or give each its own entry under `analyses`"
                )
            given = {"candidates": (*OF_EXCESSES, "gpa/mle")} | given
        listed = given.get("candidates")
        preset_adopts_bayes = preset.get("adopt") == given.get("adopt") == GENERAL_BAYES
        if preset_adopts_bayes and isinstance(listed, list | tuple):
            given = given | {"candidates": (*listed, GENERAL_BAYES)}
        return given

    @field_validator("shape_prior", mode="before")
    @classmethod
    def _a_pair_is_a_prior(cls, given: Any) -> Any:
        """Accept `[mean, sd]` as a short form of a prior."""
        is_pair = isinstance(given, list | tuple) and len(given) == 2
        if is_pair and all(isinstance(item, str | float | int) for item in given):
            return dict(zip(("mean", "sd"), given, strict=True))
        return catalogue.in_lower_case(given)

    @model_validator(mode="after")
    def _a_trend_is_a_candidate(self) -> Self:
        """Check that a trend suits the other keys, and add its candidate."""
        if self.trend and self.over_threshold:
            raise ValueError("trend is for annual extremes: it cannot go with over_threshold")
        if self.distributions_fitted_by("trend") and not self.trend:
            raise ValueError("a candidate by trend needs the key trend, which gives its covariates")
        if self.trend and self.trend.candidate not in self.candidates:
            object.__setattr__(self, "candidates", (*self.candidates, self.trend.candidate))
        return self

    @model_validator(mode="after")
    def _size_goes_with_a_learnt_shape(self) -> Self:
        if self.size_prior and self.shape_prior != "network":
            raise ValueError(
                "size_prior, which the preset catchment sets, needs shape_prior: network. For "
                "another shape_prior, write size_prior: null"
            )
        return self

    @model_validator(mode="after")
    def _priors_do_not_compete(self) -> Self:
        """Refuse two priors for the same distribution and region."""
        keys = [(p.distribution, (p.region or "").casefold()) for p in self.own_priors]
        if len(set(keys)) < len(keys):
            raise ValueError("shape_prior has two entries for one distribution and region")
        return self

    @field_validator("candidates")
    @classmethod
    def _candidates_exist(cls, names: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        """Check that each candidate can be fitted to this kind of sample, and drop repeats."""
        for name in names:
            distribution, estimator = distribution_of(name), estimator_of(name)
            known_name(distribution, catalogue.DISTRIBUTIONS, "distribution")
            if "/" not in name:
                raise ValueError(f"{name!r} needs an estimator, as in {name}/lmoments")
            known_name(estimator, catalogue.ESTIMATORS, "estimator")
            extreme = info.data.get("extreme", "maximum")
            over = info.data.get("over_threshold") is not None
            why_not = catalogue.why_not_over_threshold if over else catalogue.why_not_candidate
            if why := why_not(distribution, estimator, extreme):
                raise ValueError(str(why).removesuffix("."))
        return tuple(dict.fromkeys(names))

    @field_validator("plotting_position")
    @classmethod
    def _position_exists(cls, name: str) -> str:
        return known_name(name, catalogue.PLOTTING_POSITIONS, "plotting position")


class AdoptionSettings(FitSettings):
    """The settings that the gumbel_test stage uses, with those of the fit stage."""

    adopt: Name = "gumbel-test"
    """`gumbel-test`, `aic`, a candidate, or `first` that fits (the default for minima)."""
    test_level: float = Field(default=0.05, gt=0, lt=1)
    """Level of the k = 0 test."""
    preset: Annotated[str, AfterValidator(lambda n: known_name(n, PRESETS, "preset"))] | None = None
    """`bulletin17c` for US federal practice, `network` to borrow the shape from other stations, or
    `catchment` to borrow the size too. Other keys win."""

    @property
    def adopting_preset(self) -> str | None:
        """The preset, if the candidate to adopt is the one that it names."""
        if self.preset and PRESETS[self.preset]["adopt"] == self.adopt:
            return self.preset
        return None

    @field_validator("adopt")
    @classmethod
    def _adopted_is_a_candidate(cls, name: str, info: ValidationInfo) -> str:
        """Check that `adopt` is a rule or a listed candidate. `trend` becomes the trend's."""
        if "candidates" not in info.data:
            return name
        listed = info.data["candidates"]
        if trend := info.data.get("trend"):
            listed = (*listed, trend.candidate)
            if name == "trend":
                name = trend.candidate
        exists = not catalogue.why_not_candidate(distribution_of(name), estimator_of(name))
        if exists and name not in listed:
            raise ValueError(f"{name} is not among the candidates: add it to them")
        return known_name(name, (*ADOPTION_RULES, *listed), "rule or candidate")

    @model_validator(mode="after")
    def _the_test_has_its_distributions(self) -> Self:
        """Add the two candidates between which the test of k = 0 chooses."""
        if self.adopt == "gumbel-test":
            # Done here, so that the fit stage sees the two distributions among its own settings.
            tested = OF_EXCESSES if self.over_threshold else BY_LMOMENTS
            completed = tuple(dict.fromkeys((*self.candidates, *tested)))
            object.__setattr__(self, "candidates", completed)
        return self

    @model_validator(mode="after")
    def _each_prior_has_its_distribution(self) -> Self:
        """Name the distribution of each prior that leaves it out, or refuse if it is unclear.

        A prior on k must never be read as one on a skewness.
        """
        distributions = self.distributions_fitted_by("bayes")
        if estimator_of(self.adopt) == "bayes":
            distributions = (distribution_of(self.adopt),)
        if all(prior.distribution for prior in self.own_priors) or not distributions:
            return self
        if len(distributions) > 1:
            raise ValueError(f"shape_prior needs `distribution`: one of {', '.join(distributions)}")
        named = tuple(
            prior.model_copy(update={"distribution": prior.distribution or distributions[0]})
            for prior in self.own_priors
        )
        is_list = isinstance(self.shape_prior, tuple)
        object.__setattr__(self, "shape_prior", named if is_list else named[0])
        return self


class IntervalSettings(AdoptionSettings):
    """The settings that the intervals stage uses, with those of the stages before it."""

    confidence: float = Field(default=0.90, gt=0, lt=1)
    """Confidence of every interval."""
    interval: Name = "calibrated"
    """`calibrated`, `asymptotic`, `monte-carlo`, `profile` or `order-statistics`."""
    draws: int = Field(default=10_000, ge=100, le=1_000_000)
    """Number of simulated samples behind an interval."""
    comparison_draws: int = Field(default=2000, ge=100, le=1_000_000)
    """At most this many for the intervals of distributions that are only compared with the
    adopted one."""
    return_periods: tuple[Annotated[float, Field(gt=1, le=1e9)], ...] = Field(
        default=(2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0), min_length=1
    )
    """Return periods of the design table, in years."""
    design_lives: tuple[Annotated[int, Field(ge=1, le=10_000)], ...] = (10, 25, 50, 100)
    """Design lives of the risk table, in years."""
    accepted_risk: float = Field(default=0.1, ge=1e-4, le=0.99)
    """Chance of being exceeded within a design life for which the risk table gives the level."""
    assess: tuple[Annotated[Amount, BeforeValidator(read_amount)], ...] = ()
    """Values whose return period is wanted: a bridge's capacity, a crest. Each is in the file's
    unit, or carries its own, as in `40000 cfs`."""
    allowances: Allowances = ()
    """Factors that turn the `design_basis` into the design value. A station's or a site's own
    list replaces this one."""
    design_basis: DesignBasis | None = None
    """The figure that the allowances multiply: `estimate`, `predictive`, `upper` or `lower`. By
    default the estimate, but the predictive level for a site estimated from the network."""

    @model_validator(mode="after")
    def _recurrence_intervals_are_rows(self) -> Self:
        """Add a return period to the design table for each recurrence interval asked for."""
        if self.over_threshold and self.over_threshold.recurrence_intervals:
            intervals = self.over_threshold.recurrence_intervals
            periods = {*self.return_periods, *(-1 / expm1(-1 / years) for years in intervals)}
            object.__setattr__(self, "return_periods", tuple(sorted(periods)))
        return self

    @field_validator("interval")
    @classmethod
    def _interval_exists(cls, name: str) -> str:
        return known_name(name, catalogue.INTERVALS, "interval method")

    @field_validator("return_periods", "design_lives", "assess")
    @classmethod
    def _each_once(cls, values: tuple[Amount, ...]) -> tuple[Amount, ...]:
        """Limit the length of a list, and drop its repeats."""
        if len(values) > MOST_RETURN_PERIODS:
            raise ValueError(
                f"{len(values)} values are more than the limit of {MOST_RETURN_PERIODS}"
            )
        return tuple(dict.fromkeys(values))


class AnalysisSettings(IntervalSettings, SampleRules):
    """The keys of all the usual stages together."""
