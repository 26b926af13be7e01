"""A region's figures: its stations in the L-moment diagram, and its growth curves."""

from dataclasses import replace

from hydrofreq.analysis.regions import GROWTH_PERIODS, RegionSummary
from hydrofreq.core.messages import msg
from hydrofreq.report.figures.axes import linear_axis, return_period_axis
from hydrofreq.report.figures.canvas import HALF_WIDTH, Canvas
from hydrofreq.report.figures.diagnostics import DISTRIBUTION_PENS, ratio_diagram
from hydrofreq.report.language import Language
from hydrofreq.report.vocabulary import distribution_name

_HEIGHT = 60


def region_figures(region: RegionSummary, language: Language) -> tuple[Canvas | None, ...]:
    if not region.growth:
        return None, None
    diagram = ratio_diagram(region.ratios, msg("Stations"), language, region.pool.extreme, _HEIGHT)
    x = return_period_axis(GROWTH_PERIODS[0], GROWTH_PERIODS[-1], language)
    x = replace(x, ticks={t: label for t, label in x.ticks.items() if t in (2, 10, 100, 1000)})
    highest = max(max(curve) for curve in region.growth.values())
    y = linear_axis(
        language.say(msg("Multiple of the station’s mean")), 0, highest, language, bins=5
    )
    curves = Canvas(x, y, language, HALF_WIDTH, _HEIGHT)
    for distribution, curve in reversed(region.growth.items()):
        curves.draw(
            DISTRIBUTION_PENS["maximum"][distribution],
            GROWTH_PERIODS,
            curve,
            distribution_name(distribution),
        )
    return diagram, curves.finish(
        msg("Growth curves: the regional quantile over the mean, against the return period."),
        msg("Growth curves, fitted to the region’s mean L-moment ratios."),
    )
