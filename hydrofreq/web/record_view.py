"""A station's years as the page shows them: the plot to click on, and those left out."""

from dataclasses import dataclass

from hydrofreq.analysis.results import Adoption, Fits, Intervals, StationResult
from hydrofreq.core.years import parse_period
from hydrofreq.report.figures.on_page import Plot, on_page
from hydrofreq.report.figures.series import series_plot
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.series.rules import StationRules
from hydrofreq.series.sample import Observation, Sample

_PLOT_HEIGHT = 44.0


@dataclass(frozen=True)
class Year:
    """`label` is how `exclude` names it. `left` and `width` are in percent of the plot.

    `ruling` is the key of `exclude` or `include` that covers it, if any does.
    """

    label: str
    value: str
    used: bool
    reason: str
    has_value: bool
    ruling: str | None
    left: float
    width: float


@dataclass(frozen=True)
class RecordView:
    """`events` is the plot of the peaks over a threshold, where there is one."""

    plot: Plot | None
    events: Plot | None
    years: list[Year]


def record_view(sample: Sample, rules: StationRules, language: Language) -> RecordView:
    presenter = _presenter(sample.yearly, language)
    canvas = series_plot(presenter, _PLOT_HEIGHT) if sample.observations else None
    if canvas is None:
        return RecordView(None, None, [])
    periods = {
        text: parse_period(text, sample.convention) for text in (*rules.exclude, *rules.include)
    }
    years = []
    for number, seen in _largest_by_year(sample.yearly).items():
        # A list of events is drawn by date, and the other plots by the year's label.
        start = number - 0.5
        if sample.yearly.over_threshold:
            start = number - sample.convention.offset + (sample.convention.start_month - 1) / 12
        left, right = 100 * canvas.x.place([start, start + 1]).clip(0, 1)
        year = Year(
            label=sample.year_label(number),
            value=presenter.with_unit(presenter.observed(seen)),
            used=seen.used,
            reason=language.say(seen.reason) if seen.reason else "",
            has_value=seen.face_value is not None,
            ruling=next((text for text, span in periods.items() if number in span), None),
            left=round(left, 3),
            width=round(right - left, 3),
        )
        years.append(year)
    events = None
    if sample.yearly is not sample:
        events = on_page(series_plot(_presenter(sample, language), _PLOT_HEIGHT))
    return RecordView(on_page(canvas), events, years)


def _presenter(sample: Sample, language: Language) -> Presenter:
    """The plot of the record needs no fit."""
    stages = Fits("not_fitted"), Adoption("not_fitted"), Intervals("not_fitted")
    return Presenter(StationResult(sample, *stages), language)


def _largest_by_year(sample: Sample) -> dict[int, Observation]:
    """Each gauged year's observation. Of several events, the largest that is used."""
    ranked = sorted(sample.observations, key=lambda seen: (seen.used, seen.face_value or 0))
    found = {seen.year: seen for seen in ranked if seen.year is not None and not seen.historic}
    return dict(sorted(found.items()))
