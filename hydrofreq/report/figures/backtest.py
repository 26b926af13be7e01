"""A backtest's figures: a line for each method, beside the mark that it should reach."""

from collections.abc import Sequence

from hydrofreq.analysis.backtest.tally import Row
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Axis, linear_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, Canvas
from hydrofreq.report.language import Language

_LINE_HEIGHT = 5


def losses(rows: Sequence[Row], language: Language) -> Canvas:
    lower, upper = [r.loss_ratio_lower for r in rows], [r.loss_ratio_upper for r in rows]
    canvas = _by_method(
        rows, msg("Loss, as a ratio to the default’s"), [*lower, *upper], 1, language
    )
    canvas.segments(pens.ADOPTED, (lower, upper), (_places(rows), _places(rows)))
    canvas.draw(pens.OBSERVED, [row.loss_ratio for row in rows], _places(rows))
    caption = msg("The loss of each method, with its 90% limits. Lower is better.")
    return canvas.finish(caption, caption)


def exceedances(rows: Sequence[Row], language: Language) -> Canvas:
    estimates = [row.exceeded_percent for row in rows]
    predictive = [row.predictive_exceeded_percent for row in rows]
    title, meant = msg("Test years past it (%)"), 100 / rows[0].return_period
    canvas = _by_method(rows, title, [0, *estimates, *predictive], meant, language)
    canvas.draw(pens.HISTORIC, predictive, _places(rows), msg("Predictive level"))
    canvas.draw(pens.OBSERVED, estimates, _places(rows), msg("Estimate"))
    caption = msg("How often the levels were passed. The dotted line is what they promise.")
    return canvas.finish(caption, caption)


def _places(rows: Sequence[Row]) -> list[float]:
    return [float(-place) for place in range(len(rows))]


def _by_method(
    rows: Sequence[Row],
    title: Message,
    figures: Sequence[float | None],
    aim: float,
    language: Language,
) -> Canvas:
    known = [aim, *(figure for figure in figures if figure is not None)]
    x = linear_axis(language.say(title), min(known), max(known), language)
    y = Axis(
        "", 0.4 - len(rows), 0.6, dict(zip(_places(rows), (r.method for r in rows), strict=True))
    )
    canvas = Canvas(x, y, language, FULL_WIDTH, _LINE_HEIGHT * len(rows))
    canvas.draw(pens.REFERENCE, [aim, aim], [y.low, y.high])
    return canvas
