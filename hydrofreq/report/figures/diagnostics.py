"""Figures that judge a distribution: the L-moment ratio diagram and the quantile plot."""

from collections.abc import Sequence
from typing import Literal

from hydrofreq.core.messages import Message, msg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import linear_axis, value_axis
from hydrofreq.report.figures.canvas import HALF_WIDTH, Canvas, Pen
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.vocabulary import PARAMETERS, distribution_name
from hydrofreq.stats.catalogue import SHAPES, distribution_of
from hydrofreq.stats.distributions.diagram import ratio_curve

_POINT, _USUAL = Pen("square", pens.BLUE, 6, hollow=True), Pen("solid", pens.BLUE, 1.8)
_OTHERS = {
    "glo": Pen("dashed", pens.VERMILION, 1.3),
    "gno": Pen("solid", pens.GREY, 0.9),
    "pe3": Pen("dotted", pens.INK, 1.3),
}
DISTRIBUTION_PENS = {
    "maximum": {"gumbel": _POINT, "gev": _USUAL, **_OTHERS, "gpa": Pen("dashed", pens.GREY, 0.9)},
    "minimum": {"normal": _POINT, "weibull": _USUAL, **_OTHERS},
}
STATION = Pen("dot", pens.INK, 8)
CROWD = Pen("dot", "#59636e", 3)


def ratio_diagram(
    ratios: Sequence[tuple[float, float]],
    key: Message,
    language: Language,
    extreme: Literal["maximum", "minimum"],
    height: float,
) -> Canvas:
    """`ratios` are the L-skewness and L-kurtosis of one station, or of a network."""
    skewness, kurtosis = zip(*ratios, strict=True)
    x = linear_axis(
        language.say(msg("L-skewness")),
        min(0, min(skewness) - 0.05),
        max(0.5, max(skewness) + 0.05),
        language,
    )
    y = linear_axis(
        language.say(msg("L-kurtosis")),
        min(0, min(kurtosis) - 0.03),
        max(0.35, max(kurtosis) + 0.03),
        language,
        bins=5,
    )
    canvas = Canvas(x, y, language, HALF_WIDTH, height)
    crowded = len(ratios) > 30
    if crowded:
        canvas.draw(CROWD, skewness, kurtosis, key)
    for distribution, pen in reversed(DISTRIBUTION_PENS[extreme].items()):
        canvas.draw(pen, *ratio_curve(distribution, extreme), distribution_name(distribution))
    if not crowded:
        canvas.draw(STATION if len(ratios) == 1 else pens.OBSERVED, skewness, kurtosis, key)
    return canvas.finish(
        msg(
            "L-moment ratio diagram: L-kurtosis against L-skewness, for the data and for each "
            "distribution."
        ),
        msg("L-moment ratios. A distribution suits the data whose point lies near its curve."),
    )


def station_ratios(presenter: Presenter, height: float) -> Canvas | None:
    if (summary := presenter.result.fits.summary) is None:
        return None
    ratios, extreme = [(summary.l_skewness, summary.l_kurtosis)], presenter.sample.extreme
    return ratio_diagram(ratios, msg("This station"), presenter.language, extreme, height)


def quantile_plot(presenter: Presenter, height: float) -> Canvas | None:
    result, language = presenter.result, presenter.language
    pairs = [
        (rank.fitted, value)
        for position, rank in zip(result.fits.positions, result.intervals.ranks, strict=False)
        if (value := presenter.sample.observations[position.observation].face_value) is not None
        and rank.fitted is not None
    ]
    if not pairs:
        return None
    fitted, observed = zip(*pairs, strict=True)
    x, y = (
        value_axis(presenter.heading(title), observed, language, also=fitted, bins=4)
        for title in (msg("Adopted distribution"), msg("Observed"))
    )
    canvas = Canvas(x, y, language, HALF_WIDTH, height)
    canvas.draw(pens.GUIDE, [x.low, x.high], [y.low, y.high], msg("Perfect agreement"))
    canvas.draw(pens.OBSERVED, fitted, observed, msg("Observed"))
    caption = msg(
        "Quantile plot. A point above the line exceeds the distribution’s value for its rank."
    )
    if presenter.condition:
        caption = msg(
            "Quantile plot of all years against the distribution for {at}. The trend itself moves "
            "the points off the line.",
            at=presenter.condition,
        )
    return canvas.finish(
        msg(
            "Quantile plot: each observation against the adopted distribution’s value for its rank."
        ),
        caption,
    )


def shape_plot(presenter: Presenter, height: float) -> Canvas | None:
    if (curves := presenter.result.intervals.shape) is None:
        return None
    language, shapes = presenter.language, curves.shapes
    name = language.say(PARAMETERS[SHAPES[distribution_of(presenter.adopted)]])
    x = linear_axis(name[0].upper() + name[1:], min(shapes), max(shapes), language)
    highest = max(*curves.prior, *curves.record, *curves.posterior)
    y = linear_axis(language.say(msg("Density")), 0, highest, language, bins=4)
    canvas = Canvas(x, y, language, HALF_WIDTH, height)
    canvas.draw(pens.REFERENCE, shapes, curves.prior, msg("Prior"))
    canvas.draw(pens.RIVAL, shapes, curves.record, msg("This record alone"))
    canvas.draw(pens.ADOPTED, shapes, curves.posterior, msg("Both together (adopted)"))
    return canvas.finish(msg("The shape: its prior, what the record says of it, and the result."))
