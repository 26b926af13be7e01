"""The annual series, with the years left out, historical floods and perception thresholds."""

from collections.abc import Callable, Sequence

from hydrofreq.core.messages import Message, msg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Axis, value_axis, year_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, Canvas, Pen
from hydrofreq.report.figures.threshold import events_plot
from hydrofreq.report.presenter import Presenter
from hydrofreq.series.sample import Observation

STEM = Pen("solid", "#9dbfdc", 1.5)
LINK = Pen("solid", "#9dbfdc", 0.9)
USED = Pen("dot", pens.BLUE, 4.2)
LEFT_OUT = Pen("dot", pens.VERMILION, 6, hollow=True)
NO_VALUE = Pen("dotted", pens.VERMILION, 0.9)
UNPERCEIVED = Pen("area", "#ececea")

_MARKS: Sequence[tuple[Pen, Message, Callable[[Observation], bool]]] = (
    (LEFT_OUT, msg("Left out"), lambda o: not o.used),
    (pens.HISTORIC, msg("Historical"), lambda o: o.used and o.historic),
    (
        pens.BOUND,
        msg("Bound, not an exact value"),
        lambda o: o.used and not o.historic and o.censored,
    ),
    (USED, msg("Used"), lambda o: o.used and not o.historic and not o.censored),
)


def _time_axis(presenter: Presenter, years: Sequence[int]) -> tuple[Axis, Message | None]:
    sample, say = presenter.sample, presenter.language.say
    if sample.convention.start_month == 1:
        title = say(msg("Year"))
    elif sample.convention.label == "end":
        title = say(msg("Water year, named by its end"))
    else:
        title = say(msg("Water year, named by its start"))
    ends = [year for t in sample.thresholds for year in (t.first_year, t.last_year)]
    first, last = min([*years, *ends]), max([*years, *ends])
    gauged = min((o.year for o in sample.gauged if o.year is not None), default=first)
    if gauged - first <= max(2 * (last - gauged), 100):
        return year_axis(title, first, last), None
    note = msg("The years before {year} are compressed.", year=gauged)
    return year_axis(title, first, last, gauged), note


def series_plot(presenter: Presenter, height: float) -> Canvas | None:
    sample, language = presenter.sample, presenter.language
    if sample.over_threshold:
        return events_plot(presenter, height)
    points = [(o.year, o) for o in sample.observations if o.year is not None]
    note: Message | None
    if points:
        x, note = _time_axis(presenter, [year for year, _ in points])
    else:
        points = list(enumerate(sample.observations, 1))
        x = year_axis(language.say(msg("Order in the file")), 1, max(len(points), 1))
        note = msg("The file gives no years, so this is not a time series.")
    values = [o.face_value for _, o in points if o.face_value is not None]
    if not values:
        return None
    ends = [end for _, o in points for end in (o.lower, o.upper)]
    ends += [0.0] * (sample.variable in ("flow", "rainfall"))
    y = value_axis(
        presenter.axis_title,
        values,
        language,
        [*ends, *(t.lower or None for t in sample.thresholds)],
    )
    canvas = Canvas(x, y, language, FULL_WIDTH, height)
    for threshold in sample.thresholds:
        if threshold.lower:
            start, end = threshold.first_year - 0.5, threshold.last_year + 0.5
            up = [y.low, threshold.lower, threshold.lower, y.low]
            canvas.draw(
                UNPERCEIVED, [start, start, end, end], up, msg("Below the perception threshold")
            )
    _draw_trend(canvas, presenter)
    _draw_points(canvas, points)
    captions = [note] if note else []
    if y.logarithmic and 0 in values:
        captions.append(msg("Years at zero are drawn on the lower edge."))
    return canvas.finish(msg("The annual values, one mark for each year."), *captions)


def trend_plot(presenter: Presenter, height: float) -> Canvas | None:
    if (trend := presenter.result.intervals.trend) is None:
        return None
    language, years, period = presenter.language, trend.years, presenter.period(presenter.headline)
    x = year_axis(language.say(msg("Year")), years[0], years[-1])
    also = [*trend.levels, trend.stationary]
    y = value_axis(presenter.axis_title, presenter.gauged_values, language, also)
    canvas = Canvas(x, y, language, FULL_WIDTH, height)
    key = msg("{period} years, no trend", period=period)
    canvas.draw(pens.RIVAL, [x.low, x.high], [trend.stationary] * 2, key)
    canvas.draw(pens.REFERENCE, years, trend.medians, msg("Median, with the trend"))
    canvas.draw(
        pens.ADOPTED, years, trend.levels, msg("{period} years, with the trend", period=period)
    )
    canvas.draw(pens.OBSERVED, years, presenter.gauged_values, msg("Observed"))
    return canvas.finish(
        msg("The annual values, and each year’s levels with and without the trend.")
    )


def _draw_trend(canvas: Canvas, presenter: Presenter) -> None:
    years = [o.year for o in presenter.sample.gauged if o.year is not None]
    for test in presenter.result.fits.screening:
        figures = test.statistics
        if test.significant and years and {"slope", "intercept"} <= figures.keys():
            line = [figures["intercept"] + figures["slope"] * year for year in years]
            canvas.draw(pens.REFERENCE, years, line, msg("Trend (Sen’s slope)"))


def _draw_points(canvas: Canvas, points: Sequence[tuple[int, Observation]]) -> None:
    y = canvas.y
    empty = [year for year, o in points if o.face_value is None]
    full_height = ([y.low] * len(empty), [y.high] * len(empty))
    canvas.segments(NO_VALUE, (empty, empty), full_height, msg("No value"))
    gauged = {year: o.face_value for year, o in points if o.used and not o.historic}
    years, values = list(gauged), list(gauged.values())
    if y.low <= 0 <= y.high:
        canvas.segments(STEM, (years, years), ([0] * len(years), values))
    else:  # A stem would have no foot. A line joins successive years instead.
        following = [year + 1 for year in years]
        canvas.segments(LINK, (years, following), (values, [gauged.get(n) for n in following]))
    years = [year for year, _ in points]
    ranges = ([o.lower for _, o in points], [o.upper for _, o in points])
    canvas.segments(pens.RANGE, (years, years), ranges, msg("Known only as a range"))
    for pen, key, belongs in _MARKS:
        chosen = [(year, o.face_value) for year, o in points if belongs(o)]
        heights = [None if value is None else max(value, y.low) for _, value in chosen]
        canvas.draw(pen, [year for year, _ in chosen], heights, key)
