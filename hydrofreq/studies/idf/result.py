"""What is found for one rain gauge, as its stage file holds it."""

from dataclasses import dataclass

from hydrofreq.analysis.results import DesignValues, Estimate
from hydrofreq.analysis.settings import Allowance, DesignBasis
from hydrofreq.core.messages import Message, msg
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.stats.rainfall.formulas import Formula
from hydrofreq.studies.idf.settings import Method, Storm
from hydrofreq.studies.work import StudyResult

METHOD_NAMES: dict[Method, Message] = {
    "shared-shape": msg("GEV, shared shape"),
    "gumbel": msg("Gumbel by moments"),
}


@dataclass(frozen=True)
class Recipe:
    """The settings by which the maxima give depths, for any duration and return period."""

    method: Method
    prior: tuple[float, float]
    """The mean and standard deviation of the prior on k."""
    confidence: float
    draws: int
    seed: int
    basis: DesignBasis
    allowances: tuple[Allowance, ...]


@dataclass(frozen=True)
class DurationRow:
    """The depths of one duration, for each return period. `other` are the other method's."""

    minutes: float
    levels: tuple[Estimate, ...]
    design: DesignValues
    other: tuple[float, ...]
    interpolated: bool


@dataclass(frozen=True)
class DurationFit:
    """The distribution of one duration. `own_k`, `z` and `p_value` are its test of k = 0."""

    minutes: float
    n: int
    location: float
    scale: float
    k: float
    own_k: float | None = None
    z: float | None = None
    p_value: float | None = None
    gumbel_rejected: bool | None = None


@dataclass(frozen=True)
class Shape:
    """The shared k with its uncertainty, what the record alone gives, and the weight of that."""

    k: float
    sd: float
    record_k: float
    weight: float


@dataclass(frozen=True)
class DesignStorm:
    """A storm's depth in each of its steps, which last `step` minutes."""

    asked: Storm
    step: float
    depths: tuple[float, ...]


@dataclass(frozen=True)
class Fitted:
    """The curves of a gauge. `headline` has the row and the column of the figure that stands for
    it, and `formulas` has those of each return period."""

    recipe: Recipe
    return_periods: tuple[float, ...]
    rows: tuple[DurationRow, ...]
    headline: tuple[int, int]
    fits: tuple[DurationFit, ...]
    shape: Shape
    formulas: tuple[tuple[Formula, ...], ...]
    storms: tuple[DesignStorm, ...] = ()


@dataclass(frozen=True)
class IdfResult(StudyResult):
    """`maxima` has every duration of the record, in `unit`. `fitted` is set if the status is ok."""

    unit: str | None = None
    maxima: tuple[Maxima, ...] = ()
    fitted: Fitted | None = None

    @property
    def fitted_maxima(self) -> list[Maxima]:
        """Those of the durations that have years enough for a distribution."""
        durations = {fit.minutes for fit in self.fitted.fits} if self.fitted else set()
        return [own for own in self.maxima if own.minutes in durations]
