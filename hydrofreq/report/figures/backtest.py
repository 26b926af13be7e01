"""A backtest's figures: a line for each method, beside the mark that it should reach."""

from collections.abc import Sequence
from statistics import median_low

from hydrofreq.analysis.backtest.tally import Row
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Axis, linear_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, Canvas
from hydrofreq.report.language import Language

_LINE_HEIGHT = 5
# In median distances of the methods from their aim.
_MOST_MEDIANS = 6


def losses(rows: Sequence[Row], language: Language) -> Canvas:
    ratios = [row.loss_ratio for row in rows]
    lower, upper = [r.loss_ratio_lower for r in rows], [r.loss_ratio_upper for r in rows]
    reach = _reach(ratios, 1)
    title = msg("Loss, as a ratio to the default’s")
    canvas = _by_method(rows, title, [*ratios, *lower, *upper], 1, reach, language)
    canvas.segments(pens.ADOPTED, (lower, upper), (_places(rows), _places(rows)))
    canvas.draw(pens.OBSERVED, ratios, _places(rows))
    caption = msg("The loss of each method, with its 90% limits. Lower is better.")
    return canvas.finish(caption, caption, *_mark_beyond(canvas, rows, ratios))


def exceedances(rows: Sequence[Row], language: Language) -> Canvas:
    estimates = [row.exceeded_percent for row in rows]
    predictive = [row.predictive_exceeded_percent for row in rows]
    title, meant = msg("Test years past it (%)"), 100 / rows[0].return_period
    reach = _reach(estimates, meant)
    canvas = _by_method(rows, title, [0, *estimates, *predictive], meant, reach, language)
    canvas.draw(pens.HISTORIC, predictive, _places(rows), msg("Predictive level"))
    canvas.draw(pens.OBSERVED, estimates, _places(rows), msg("Estimate"))
    caption = msg("How often the levels were passed. The dotted line is what they promise.")
    beyond = _mark_beyond(canvas, [*rows, *rows], [*estimates, *predictive])
    return canvas.finish(caption, caption, *beyond)


def _places(rows: Sequence[Row]) -> list[float]:
    return [float(-place) for place in range(len(rows))]


def _reach(figures: Sequence[float | None], aim: float) -> float:
    """The highest figure for which the axis makes room, so that a wild one flattens no others."""
    distances = [abs(figure - aim) for figure in figures if figure is not None]
    return aim + max(aim, _MOST_MEDIANS * median_low(distances or [0.0]))


def _mark_beyond(
    canvas: Canvas, rows: Sequence[Row], figures: Sequence[float | None]
) -> list[Message]:
    """Mark at the edge the figures that lie beyond it, and return the sentence that gives them."""
    places = {method: place for place, method in canvas.y.ticks.items()}
    beyond = [
        (row.method, figure)
        for row, figure in zip(rows, figures, strict=True)
        if figure is not None and figure > canvas.x.high
    ]
    if not beyond:
        return []
    edge = canvas.x.high - 0.01 * (canvas.x.high - canvas.x.low)
    canvas.draw(pens.BOUND, [edge] * len(beyond), [places[method] for method, _ in beyond])
    named = tuple(f"{method} ({canvas.language.number(x, '.3g')})" for method, x in beyond)
    return [msg("Beyond the frame, and marked at its edge: {named}.", named=named)]


def _by_method(
    rows: Sequence[Row],
    title: Message,
    figures: Sequence[float | None],
    aim: float,
    reach: float,
    language: Language,
) -> Canvas:
    known = [aim, *(figure for figure in figures if figure is not None and figure <= reach)]
    x = linear_axis(language.say(title), min(known), max(known), language)
    y = Axis(
        "", 0.4 - len(rows), 0.6, dict(zip(_places(rows), (r.method for r in rows), strict=True))
    )
    canvas = Canvas(x, y, language, FULL_WIDTH, _LINE_HEIGHT * len(rows))
    canvas.draw(pens.REFERENCE, [aim, aim], [y.low, y.high])
    return canvas
