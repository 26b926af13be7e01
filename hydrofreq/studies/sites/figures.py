"""The figures of a site's report."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Station
from hydrofreq.report.areas import area_factor, area_heading
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Array, Axis, linear_axis, log_axis, return_period_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, HALF_WIDTH, Canvas, Pen
from hydrofreq.report.language import Language
from hydrofreq.report.views.summary import latitude, longitude
from hydrofreq.studies.sites.presenter import SitePresenter
from hydrofreq.studies.sites.results import (
    METHOD_NAMES,
    Check,
    Derivation,
    Regression,
    SiteLevels,
)

_GAUGE = Pen("dot", "#9aa4ae", 3.6)
_WEIGHTY = Pen("dot", pens.BLUE, 6.5)
_SITE = Pen("square", pens.VERMILION, 8)
_PREDICTIVE = Pen("dashed", pens.VERMILION, 2)
_OTHER_METHOD = Pen("dotted", pens.INK, 1.5)
_HEIGHT = 56.0
# The width of a half-page frame, less its labels, over its height.
_MAP_ASPECT = 71 / _HEIGHT
_SMALLEST_MAP_DEGREES = 0.3


def frequency_plot(
    tables: Sequence[SiteLevels], title: str, language: Language, height: float
) -> Canvas | None:
    """The adopted table's levels against the return period, and any other method's estimates."""
    table, *others = tables
    order = np.argsort(table.return_periods)
    if len(order) < 2:
        return None

    def in_order(values: Sequence[float | None]) -> Array:
        return np.array(values, dtype=float)[order]

    periods, estimates = in_order(table.return_periods), in_order([e.value for e in table.levels])
    lower, upper = (in_order([getattr(e, end) for e in table.levels]) for end in ("lower", "upper"))
    predictive = in_order(table.predictive) if table.predictive else estimates * np.nan
    compared = [in_order([level.value for level in other.levels]) for other in others]
    lines = np.nan_to_num([estimates, predictive, *compared]).max()
    top = max(lines, min(np.nan_to_num(upper).max(), 2 * lines))
    x = return_period_axis(periods[0], periods[-1], language)
    canvas = Canvas(x, linear_axis(title, 0, top, language), language, FULL_WIDTH, height)
    known = np.isfinite(lower + upper)
    canvas.draw(
        pens.BAND,
        np.r_[periods[known], periods[known][::-1]],
        np.r_[lower[known], upper[known][::-1]],
        msg("{confidence} interval", confidence=language.percent(table.confidence, 6)),
    )
    for other, values in zip(others, compared, strict=True):
        canvas.draw(_OTHER_METHOD, periods, values, METHOD_NAMES[other.method])
    canvas.draw(pens.ADOPTED, periods, estimates, msg("Estimate"))
    canvas.draw(_PREDICTIVE, periods, predictive, msg("Predictive level"))
    return canvas.finish(msg("The site’s flows against the return period."))


def gauge_map(
    site: Station, derivation: Derivation, regression: Regression, language: Language
) -> Canvas:
    """The site and the gauges that weigh most, with the others that lie around them."""
    assert site.latitude is not None and site.longitude is not None
    north = np.array([gauge.latitude for gauge in regression.gauges], dtype=float)
    east = np.array([gauge.longitude for gauge in regression.gauges], dtype=float)
    east = site.longitude + (east - site.longitude + 180) % 360 - 180
    weighty = [weight.row for weight in derivation.weights]
    x, y = _map_axes(
        np.r_[east[weighty], site.longitude], np.r_[north[weighty], site.latitude], language
    )
    canvas = Canvas(x, y, language, HALF_WIDTH, _HEIGHT)
    inside = (x.low < east) & (east < x.high) & (y.low < north) & (north < y.high)
    canvas.draw(_GAUGE, east[inside], north[inside], msg("Other gauges"))
    canvas.draw(_WEIGHTY, east[weighty], north[weighty], msg("Weigh most"))
    canvas.draw(_SITE, [site.longitude], [site.latitude], msg("Site"))
    caption = msg("Map of the site and the gauges around it.")
    return canvas.finish(caption, caption)


def _map_axes(east: Array, north: Array, language: Language) -> tuple[Axis, Axis]:
    """Axes that hold these places, true to scale at their middle latitude."""
    middle_east, middle_north = ((a.min() + a.max()) / 2 for a in (east, north))
    aspect = _MAP_ASPECT / max(math.cos(math.radians(middle_north)), 0.1)
    half = 0.6 * max(np.ptp(north), np.ptp(east) / aspect, _SMALLEST_MAP_DEGREES)
    x = linear_axis("", middle_east - half * aspect, middle_east + half * aspect, language, 4)
    y = linear_axis("", middle_north - half, middle_north + half, language, 4)
    meridians = {t: longitude(round((t + 180) % 360 - 180, 6), language, ".6g") for t in x.ticks}
    parallels = {t: latitude(round(t, 6), language, ".6g") for t in y.ticks if abs(t) <= 90}
    title = language.say(msg("Map"))
    return replace(x, ticks=meridians), replace(y, title=title, ticks=parallels)


def area_plot(presenter: SitePresenter, derivation: Derivation, regression: Regression) -> Canvas:
    """Each gauge's mean flood against its area, with the site's and the area law."""
    site, language = presenter.result.subject, presenter.language
    factor, unit = presenter.for_gauges(regression)
    areas = np.array([*(gauge.area_km2 for gauge in regression.gauges), site.area_km2], dtype=float)
    floods = factor * np.array(
        [*regression.mean_floods, derivation.mean_flood / derivation.to_unit]
    )
    areas *= area_factor(presenter.table.unit)
    x = _log_axis(language.say(area_heading(presenter.table.unit)), areas, language)
    y = _log_axis(f"{language.say(msg('Mean flood'))} ({unit})", floods, language)
    canvas = Canvas(x, y, language, HALF_WIDTH, _HEIGHT)
    weighty = [weight.row for weight in derivation.weights]
    ends = np.array([areas.min(), areas.max()])
    by_area = factor * derivation.by_area / derivation.to_unit
    law = by_area * (ends / areas[-1]) ** derivation.exponent
    canvas.draw(_GAUGE, areas[:-1], floods[:-1])
    canvas.draw(pens.REFERENCE, ends, law, msg("Area law"))
    canvas.draw(_WEIGHTY, areas[weighty], floods[weighty], msg("Weigh most"))
    canvas.draw(_SITE, areas[-1:], floods[-1:], msg("Site"))
    caption = msg("The site among the gauges, by area and mean flood.")
    return canvas.finish(caption, caption)


def check_plot(
    presenter: SitePresenter, regression: Regression, check: Check, caption: Message
) -> Canvas:
    """Each gauge's median flood against the one predicted without it."""
    language = presenter.language
    factor, unit = presenter.for_gauges(regression)
    observed = factor * np.array(check.by_gauge["observed_median"], dtype=float)
    predicted = factor * np.array(check.by_gauge["predicted_median"], dtype=float)
    both = np.r_[observed, predicted]
    x = _log_axis(f"{language.say(msg('Predicted median flood'))} ({unit})", both, language)
    y = replace(x, title=f"{language.say(msg('Observed median flood'))} ({unit})")
    canvas = Canvas(x, y, language, HALF_WIDTH, _HEIGHT)
    is_crowded = len(observed) > 100
    canvas.draw(Pen("dot", pens.BLUE, 2.6 if is_crowded else 4.6), predicted, observed)
    canvas.draw(pens.REFERENCE, [x.low, x.high], [x.low, x.high])
    return canvas.finish(caption, caption)


def _log_axis(title: str, values: Array, language: Language) -> Axis:
    positive = values[values > 0]
    return log_axis(title, positive.min() / 1.2, positive.max() * 1.2, language, bins=5)
