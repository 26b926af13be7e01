"""One site's result, with the way its figures are printed."""

from dataclasses import dataclass

from hydrofreq.analysis.notices.design import UNBOUNDED
from hydrofreq.analysis.results import Estimate
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.units import UnitError, convert
from hydrofreq.report import precision
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.studies.sites.results import Regression, SiteLevels, SiteResult


@dataclass(frozen=True)
class SitePresenter:
    """For a site that has design values."""

    result: SiteResult
    language: Language

    @property
    def table(self) -> SiteLevels:
        """The adopted one."""
        return self.result.tables[0]

    @property
    def row(self) -> int:
        """The row that the finding quotes."""
        return self.result.headline_row

    @property
    def is_in_doubt(self) -> bool:
        return self.result.severity == "critical"

    @property
    def confidence(self) -> str:
        return self.language.percent(self.table.confidence, 6)

    def period(self, row: int) -> str:
        period = self.table.return_periods[row]
        return self.language.number(period, ".6g" if period == round(period, 3) else ".3g")

    def unit_name(self, unit: str | None) -> str:
        return self.language.unit(unit) if unit else self.language.say(msg("unit unknown"))

    def for_gauges(self, regression: Regression) -> tuple[float, str]:
        """The factor by which the gauges' floods are printed, and the name of their unit then.

        That is the site's, unless it is a runoff, which stands for another flow at each gauge.
        """
        try:
            factor = convert(1.0, regression.unit or "", self.table.unit or "")
        except UnitError:
            return 1.0, self.unit_name(regression.unit)
        return factor, self.unit_name(self.table.unit)

    def heading(self, name: Message) -> str:
        """`Estimate (m³/s)`."""
        return f"{self.language.say(name)} ({self.unit_name(self.table.unit)})"

    def value(self, value: float | None) -> str:
        return precision.significant(value, self.language)

    def with_unit(self, value: float | None) -> str:
        unit = self.table.unit
        return f"{self.value(value)}{NO_BREAK}{self.unit_name(unit)}" if unit else self.value(value)

    def is_unbounded(self, level: Estimate) -> bool:
        """Whether the upper limit is so far out that printing it would lend it a meaning."""
        return not self.result.of_minima and 0 < UNBOUNDED * (level.value or 0) < (level.upper or 0)

    def upper(self, level: Estimate) -> str:
        if self.is_unbounded(level):
            return self.language.say(msg("not bounded"))
        return self.value(level.upper)

    def lacks_design_value(self, row: int) -> bool:
        return self.table.design.basis == "upper" and self.is_unbounded(self.table.levels[row])
