"""The plot and the facts of a record just as it was read, before any rule is applied to it."""

import numpy as np

from hydrofreq.core.durations import duration_name
from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, TimeSeries
from hydrofreq.report.figures.axes import Array, linear_axis, year_axis
from hydrofreq.report.figures.canvas import BLUE, HALF_WIDTH, Canvas, Pen
from hydrofreq.report.figures.on_page import Plot, on_page
from hydrofreq.report.figures.series import STEM, USED
from hydrofreq.report.language import Language
from hydrofreq.report.views.table import Fact

_VARIABLES = {
    "flow": msg("Flow"),
    "rainfall": msg("Rainfall"),
    "level": msg("Level"),
    "other": msg("Value"),
}
_OUTLINE = Pen("solid", BLUE, 1.2)
_HEIGHT, _STROKES = 40.0, 600


def record_facts(record: Record, language: Language) -> list[Fact]:
    count = int(np.isfinite(record.values).sum())
    years = [year for year in record.years if year is not None]
    facts = [
        (msg("Station"), record.station.id),
        (msg("Values"), language.number(count)),
        (msg("Years"), f"{min(years)}–{max(years)}" if years else language.say(msg("none"))),
        (msg("Unit"), _unit(record, language)),
    ]
    if record.duration_minutes is not None:
        facts.append((msg("Duration"), language.say(duration_name(record.duration_minutes))))
    return [Fact(language.say(label), text) for label, text in facts]


def record_plot(record: Record, language: Language) -> Plot | None:
    values = record.values
    if not np.isfinite(values).any():
        return None
    title = msg("Year")
    if record.series is not None:
        times = _decimal_years(record.series)
    elif None in record.years:
        times = np.arange(1.0, len(values) + 1)
        title = msg("Order in the file")
    else:
        times = np.array(record.years, dtype=float)
    known = np.isfinite(values)
    times, values = times[known], values[known]
    x = year_axis(language.say(title), int(times.min()), int(np.ceil(times.max())))
    heading = f"{language.say(_VARIABLES[record.variable])} ({_unit(record, language)})"
    low = float(values.min() if record.variable == "level" else min(values.min(), 0))
    y = linear_axis(heading, low, float(values.max()), language)
    canvas = Canvas(x, y, language, HALF_WIDTH, _HEIGHT)
    if len(values) > _STROKES:
        _draw_extremes(canvas, times, values)
    else:
        canvas.segments(STEM, (times, times), (np.full(len(times), low), values))
        canvas.draw(USED, times, values)
    return on_page(canvas.finish(msg("The values as they were read.")))


def _unit(record: Record, language: Language) -> str:
    return language.unit(record.unit) if record.unit else language.say(msg("unit unknown"))


def _decimal_years(series: TimeSeries) -> Array:
    seconds = series.time.astype("M8[s]").astype(np.float64)
    return 1970 + seconds / (365.2425 * 86_400)


def _draw_extremes(canvas: Canvas, times: Array, values: Array) -> None:
    """A stroke from the least to the greatest value of each short period, so no peak is lost."""
    edges = np.linspace(times.min(), times.max(), _STROKES)
    period = np.searchsorted(edges, times)
    least, greatest = np.full(_STROKES, np.nan), np.full(_STROKES, np.nan)
    np.fmin.at(least, period, values)
    np.fmax.at(greatest, period, values)
    visible = np.maximum(greatest, least + (canvas.y.high - canvas.y.low) / 200)
    canvas.segments(_OUTLINE, (edges, edges), (least, visible))
