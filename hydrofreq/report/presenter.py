"""One station's results, with the way its figures are printed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.notices.design import UNBOUNDED
from hydrofreq.analysis.results import (
    BorrowedSize,
    CandidateFit,
    Curves,
    Estimate,
    Levels,
    StationResult,
)
from hydrofreq.analysis.settings import GENERAL_BAYES
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.years import YearConvention
from hydrofreq.report import precision, wording
from hydrofreq.report.language import NO_BREAK, NO_VALUE, Language
from hydrofreq.report.vocabulary import distribution_name
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.stats.catalogue import distribution_of, entry_of


@dataclass(frozen=True)
class Presenter:
    result: StationResult
    language: Language

    @property
    def sample(self) -> Sample:
        return self.result.sample

    @property
    def minima(self) -> bool:
        return self.sample.extreme == "minimum"

    @property
    def adopted(self) -> str:
        assert self.result.adoption.candidate, "only a fitted station has an adopted distribution"
        return self.result.adoption.candidate

    @property
    def design(self) -> Levels:
        assert self.result.intervals.design, "only a fitted station has a design table"
        return self.result.intervals.design

    @property
    def curves(self) -> Curves:
        assert self.result.intervals.curves, "only a fitted station has curves"
        return self.result.intervals.curves

    @property
    def interval_from(self) -> str:
        return self.result.adoption.interval_from or self.adopted

    @property
    def borrows_interval(self) -> bool:
        """Whether Gumbel was kept by the test, so that the headline interval is the GEV's."""
        return distribution_of(self.interval_from) != distribution_of(self.adopted)

    @property
    def trend_is_configured(self) -> bool:
        """Whether the config asks for a trend, even one that could not be fitted."""
        return any(entry_of(fit.name).conditional for fit in self.result.fits.candidates)

    @property
    def condition(self) -> str | None:
        """Where a trend is adopted, the year or covariates for which the design values hold."""
        trend = self.result.intervals.trend
        return stated(trend.at) if trend and entry_of(self.adopted).conditional else None

    @property
    def adopted_distribution(self) -> Message:
        """The short name of the adopted distribution, with its condition if it has one."""
        distribution = distribution_name(self.adopted)
        return (
            msg("{distribution} for {at}", distribution=distribution, at=self.condition)
            if self.condition
            else distribution
        )

    @property
    def borrowed_size(self) -> BorrowedSize | None:
        """What the adopted fit takes from like catchments, if it takes its size from them."""
        size = self.result.fits.pooled.size if self.result.fits.pooled else None
        return size if size and size.prior and self.adopted == GENERAL_BAYES else None

    def fit(self, candidate: str) -> CandidateFit:
        return next(fit for fit in self.result.fits.candidates if fit.name == candidate)

    def levels(self, candidate: str) -> Levels | None:
        return next((c for c in self.result.intervals.candidates if c.candidate == candidate), None)

    def nearest_period(self, wanted: float) -> int:
        """The index of the return period in the design table that is closest to `wanted`."""
        periods = self.result.intervals.return_periods
        return min(range(len(periods)), key=lambda i: abs(math.log(periods[i] / wanted)))

    @property
    def headline(self) -> int:
        """The row of the design table that the finding quotes."""
        return headline_row(self.result.intervals.return_periods, self.sample.extreme)

    def key_periods(self) -> list[int]:
        """Up to three rows of the design table, on which alternatives are compared."""
        rows = {self.nearest_period(t) for t in ((2, 10, 50) if self.minima else (10, 100, 1000))}
        return sorted(rows, key=self.result.intervals.return_periods.__getitem__)

    def period(self, row: int) -> str:
        period = float(self.result.intervals.return_periods[row])
        return self.language.number(period, ".6g" if period == round(period, 3) else ".3g")

    def in_years(self, row: int) -> str:
        years = self.language.say(msg("{period} years", period=self.period(row)))
        return years.replace(" ", NO_BREAK)

    @property
    def confidence(self) -> str:
        return self.language.percent(self.result.intervals.confidence or 0, 6)

    @cached_property
    def gauged_values(self) -> list[float]:
        return [value for o in self.sample.gauged if (value := o.face_value) is not None]

    @cached_property
    def digits(self) -> int:
        design = self.result.intervals.design
        estimates = [e.value for e in design.levels if e.value is not None] if design else []
        return precision.digits_needed(self.gauged_values, estimates)

    def value(self, value: float | None) -> str:
        """An estimate or a limit, in the sample's unit."""
        return precision.significant(value, self.language, self.digits)

    @cached_property
    def doubts(self) -> list[str]:
        """The codes of the critical warnings."""
        return [notice.code for notice in self.result.notices if notice.severity == "critical"]

    @cached_property
    def has_ratios(self) -> bool:
        """Whether "ten times" means anything: for maxima of a variable with a true zero."""
        return not self.minima and self.sample.variable != "level" and min(self.gauged_values) >= 0

    def unbounded(self, estimate: Estimate) -> bool:
        """Whether the upper limit is so far out that printing it would lend it a meaning."""
        value, upper = estimate.value or 0, estimate.upper or 0
        return self.has_ratios and 0 < UNBOUNDED * value < upper

    def limits(self, estimate: Estimate) -> list[str]:
        if self.unbounded(estimate):
            return [self.value(estimate.lower), self.language.say(msg("not bounded"))]
        return [self.value(estimate.lower), self.value(estimate.upper)]

    def design_value(self, row: int) -> str:
        """Empty where the design values are simply the estimates."""
        final = self.result.intervals.design_values
        if final is None:
            return ""
        if final.basis == "upper" and self.unbounded(self.design.levels[row]):
            return self.language.say(msg("not bounded"))
        return self.value(final.values[row])

    def interval(self, estimate: Estimate) -> str:
        if estimate.lower is None and estimate.upper is None:
            return NO_VALUE
        lower, upper = self.limits(estimate)
        if self.unbounded(estimate):
            return self.language.say(msg("from {lower}, not bounded", lower=lower))
        return self.language.say(msg("{lower} to {upper}", lower=lower, upper=upper))

    @cached_property
    def _observation_format(self) -> str:
        given = (v for o in self.sample.observations for v in (o.value, o.lower, o.upper))
        return precision.observation_format([v for v in given if v is not None], self.digits)

    def given(self, value: float) -> str:
        """A value that was read, not estimated."""
        return self.language.number(value, self._observation_format) if value else "0"

    def observed(self, observation: Observation) -> str:
        lower, upper = observation.lower, observation.upper
        if lower is not None and upper is not None:
            return f"{self.given(lower)}–{self.given(upper)}"
        if lower is not None:
            return f">{NO_BREAK}{self.given(lower)}"
        if upper is not None:
            return f"<{NO_BREAK}{self.given(upper)}"
        return NO_VALUE if observation.value is None else self.given(observation.value)

    def year(self, observation: Observation) -> str:
        return NO_VALUE if observation.year is None else self.sample.year_label(observation.year)

    def with_year(self, observation: Observation) -> str:
        """`610 m³/s (2007)`."""
        value = self.with_unit(self.observed(observation))
        if observation.year is None:
            return value
        year = self.year(observation)
        if observation.historic:
            year = self.language.say(msg("{year}, historical", year=year))
        return f"{value} ({year})"

    @property
    def span(self) -> str | None:
        """The first and last year of the gauged sample."""
        return year_span(self.sample.gauged, self.sample.convention, self.language)

    def years(self, first: int, last: int) -> str:
        return _period(first, last, self.sample.convention, self.language)

    @property
    def unit(self) -> str:
        unit = self.sample.unit
        return self.language.unit(unit) if unit else self.language.say(msg("unit unknown"))

    def with_unit(self, figure: str) -> str:
        return f"{figure}{NO_BREAK}{self.unit}" if self.sample.unit else figure

    def heading(self, name: Message) -> str:
        """`Estimate (m³/s)`."""
        return f"{self.language.say(name)} ({self.unit})"

    @property
    def axis_title(self) -> str:
        return self.heading(wording.quantity(self.sample))


def year_span(
    observations: Iterable[Observation], convention: YearConvention, language: Language
) -> str | None:
    """The first and last year of these observations; None if they have no years."""
    years = [o.year for o in observations if o.year is not None]
    return _period(min(years), max(years), convention, language) if years else None


def _period(first: int, last: int, convention: YearConvention, language: Language) -> str:
    start, end = convention.name(first), convention.name(last)
    if first == last:
        return start
    if convention.start_month == 1:
        return f"{start}–{end}"
    return language.say(msg("{start} to {end}", start=start, end=end))
