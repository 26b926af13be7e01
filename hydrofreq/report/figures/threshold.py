"""Peaks over a threshold: the series with its events, and the checks on the threshold."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hydrofreq.analysis.results import Estimate
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Axis, linear_axis, value_axis, year_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, HALF_WIDTH, Canvas, Pen
from hydrofreq.report.presenter import Presenter
from hydrofreq.series.sample import Observation

OUTLINE = Pen("solid", "#9dbfdc", 0.6)
EVENT = Pen("dot", pens.BLUE, 3.4)
LEFT_OUT = Pen("dot", pens.VERMILION, 4.6, hollow=True)
CHOSEN = Pen("dashed", pens.VERMILION, 1)
BAR = Pen("solid", pens.BLUE, 2)


def _decimal_year(event: Observation) -> float | None:
    if event.date is None:
        return event.year
    return 1970 + float(np.datetime64(event.date, "D").astype(int)) / 365.25


def events_plot(presenter: Presenter, height: float) -> Canvas | None:
    sample, language = presenter.sample, presenter.language
    events = [o for o in sample.observations if o.face_value is not None]
    if sample.over_threshold is None or not events:
        return None
    outline, threshold = sample.over_threshold.outline, sample.over_threshold.threshold
    times, title = [_decimal_year(event) for event in events], msg("Year")
    if None in times:
        times, title = list(range(1, len(events) + 1)), msg("Order in the file")
    span = [time or 0 for time in (*times, *(year for year, _ in outline))]
    x = year_axis(language.say(title), int(min(span)), int(max(span)) + 1)
    shown = [threshold, *(top for _, top in outline)]
    y = value_axis(presenter.axis_title, [o.face_value or 0 for o in events], language, shown)
    canvas = Canvas(x, y, language, FULL_WIDTH, height)
    if outline:
        canvas.draw(
            OUTLINE, [year for year, _ in outline], [top for _, top in outline], msg("The series")
        )
    canvas.draw(CHOSEN, [x.low, x.high], [threshold] * 2, msg("Threshold"))
    for pen, used, key in ((LEFT_OUT, False, msg("Not used")), (EVENT, True, msg("Event"))):
        own = [
            (time, o.face_value) for time, o in zip(times, events, strict=True) if o.used == used
        ]
        canvas.draw(pen, [time for time, _ in own], [value for _, value in own], key)
    return canvas.finish(msg("The series, its threshold and its events."))


def threshold_plots(presenter: Presenter, height: float) -> list[Canvas]:
    """Every one of `DIAGNOSTICS` that the station has."""
    if presenter.result.intervals.over_threshold is None:
        return []
    return [canvas for draw in DIAGNOSTICS.values() if (canvas := draw(presenter, height))]


def _mean_excess(presenter: Presenter, height: float) -> Canvas | None:
    findings = presenter.result.intervals.over_threshold
    if findings is None or len(findings.sweep) < 2:
        return None
    rows = [row.mean_excess for row in findings.sweep]
    caption = msg("Above a sound threshold, the mean excess follows a straight line.")
    return _against_threshold(presenter, msg("Mean excess"), rows, height).finish(caption, caption)


def _stability(presenter: Presenter, height: float) -> Canvas | None:
    findings = presenter.result.intervals.over_threshold
    if findings is None or len(findings.sweep) < 2:
        return None
    title = msg("{period}-year estimate", period=presenter.period(presenter.headline))
    rows = [row.level for row in findings.sweep]
    caption = msg("Above a sound threshold, the generalized Pareto estimate stays level.")
    return _against_threshold(presenter, title, rows, height).finish(caption, caption)


def _against_threshold(
    presenter: Presenter, title: Message, rows: Sequence[Estimate], height: float
) -> Canvas:
    findings, over = presenter.result.intervals.over_threshold, presenter.sample.over_threshold
    assert findings and over
    across, language = [row.threshold for row in findings.sweep], presenter.language
    x = linear_axis(presenter.heading(msg("Threshold")), min(across), max(across), language, 4)
    values, lower, upper = zip(*((row.value, row.lower, row.upper) for row in rows), strict=True)
    known = [value for value in values if value is not None] or [0.0]
    top = min(
        max(filter(None, upper), default=0), max(known) + 1.5 * abs(max(known) - over.threshold)
    )
    bottom = min(filter(None, (*lower, *known)), default=0)
    canvas = Canvas(
        x,
        linear_axis(presenter.heading(title), bottom, max(top, *known), language, 4),
        language,
        HALF_WIDTH,
        height,
    )
    key = msg("{confidence} interval", confidence=presenter.confidence)
    canvas.draw(pens.BAND, across + across[::-1], lower + upper[::-1], key)
    canvas.draw(CHOSEN, [over.threshold] * 2, [canvas.y.low, canvas.y.high], msg("Threshold"))
    canvas.draw(pens.ADOPTED, across, values)
    return canvas


def _bars(presenter: Presenter, x: Axis, counts: dict[int, int], pen: Pen, height: float) -> Canvas:
    language = presenter.language
    y = linear_axis(language.say(msg("Events")), 0, max(4, *counts.values()), language, 4)
    canvas = Canvas(x, y, language, HALF_WIDTH, height)
    canvas.segments(pen, ([*counts], [*counts]), ([0] * len(counts), [*counts.values()]))
    return canvas


def _counts(presenter: Presenter, height: float) -> Canvas | None:
    findings, over = presenter.result.intervals.over_threshold, presenter.sample.over_threshold
    if not (over and findings and findings.dispersion is not None):
        return None
    counts, language = dict(over.counts), presenter.language
    x = year_axis(language.say(msg("Year")), min(counts), max(counts))
    x = Axis(x.title, x.low, x.high, dict(list(x.ticks.items())[::2]))
    caption = msg(
        "Events in each well-observed year. Their variance is {ratio} times their mean (p: {p}); "
        "independent events give about 1.",
        ratio=language.number(findings.dispersion, ".2f"),
        p=precision.p_value(findings.dispersion_p, language),
    )
    return _bars(presenter, x, counts, BAR, height).finish(caption, caption)


def _seasons(presenter: Presenter, height: float) -> Canvas | None:
    months = Counter(int(o.date[5:7]) for o in presenter.sample.gauged if o.date and o.date[5:])
    if not months:
        return None
    x = Axis(presenter.language.say(msg("Month")), 0.4, 12.6, {m: str(m) for m in range(1, 13)})
    caption = msg("Events by month. Two seasons may mean two kinds of flood.")
    return _bars(presenter, x, months, Pen("solid", pens.BLUE, 9), height).finish(caption, caption)


DIAGNOSTICS = {
    "mean-excess": _mean_excess,
    "stability": _stability,
    "counts": _counts,
    "seasons": _seasons,
}
"""The checks on a threshold and its events. Each gives None where it has nothing to draw."""
