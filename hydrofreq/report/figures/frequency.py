"""Figures on Gumbel paper: the frequency plot, and the candidates against the beta bands."""

from collections.abc import Iterator

import numpy as np

from hydrofreq.analysis.results import Curves, Position
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Values, return_period_axis, value_axis
from hydrofreq.report.figures.canvas import FULL_WIDTH, Canvas, Pen
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views import left_out
from hydrofreq.report.views.notices import TESTS_DISAGREE
from hydrofreq.report.vocabulary import candidate_name, distribution_name
from hydrofreq.stats.catalogue import distribution_of, entry_of, estimator_of

# One pen to a distribution, as far as they last: more lines than these cannot be told apart in
# greyscale.
DISTRIBUTION_PENS = (
    pens.RIVAL,
    Pen("solid", pens.INK, 0.7),
    pens.REFERENCE,
    Pen("dashed", pens.INK, 0.7),
    Pen("solid", pens.GREY, 1.5),
    Pen("dotted", pens.VERMILION, 2.2),
)
OTHER_CANDIDATE = Pen("solid", "#b9c1c9", 0.7)
BETA_BAND = Pen("solid", "#e2a377", 1.4)
LEFT_OUT = Pen("dotted", pens.VERMILION, 1.8)
# In ranges of the gauged values. A left-out value further off is probably a slip of the pen.
_REACH = 10


def _period(aep: float | None) -> float | None:
    """Some plotting positions reach 0 or 1, which lie at infinity on this paper."""
    return 1 / aep if aep and aep < 1 else None


def _placed(presenter: Presenter) -> list[Position]:
    return [p for p in presenter.result.fits.positions if _period(p.aep)]


def _paper(presenter: Presenter, if_room: Values, height: float, also: Values = ()) -> Canvas:
    observations = [presenter.sample.observations[p.observation] for p in _placed(presenter)]
    periods = [*(1 / p.aep for p in _placed(presenter)), *presenter.result.intervals.return_periods]
    x = return_period_axis(min(periods), max(periods), presenter.language)
    design = [level.value for level in presenter.design.levels]
    y = value_axis(
        presenter.axis_title,
        [o.face_value for o in observations if o.face_value is not None],
        presenter.language,
        also=[*also, *design, *(end for o in observations for end in (o.lower, o.upper))],
        if_room=if_room,
        floods=not presenter.minima,
    )
    return Canvas(x, y, presenter.language, FULL_WIDTH, height)


def _draw_observations(canvas: Canvas, presenter: Presenter) -> None:
    groups: dict[Pen, list[tuple[float, float | None]]] = {}
    ranges = []
    for position in _placed(presenter):
        observation = presenter.sample.observations[position.observation]
        if position.low_outlier:
            pen = pens.SET_ASIDE
        elif observation.historic:
            pen = pens.HISTORIC
        else:
            pen = pens.BOUND if observation.censored else pens.OBSERVED
        groups.setdefault(pen, []).append((1 / position.aep, observation.face_value))
        ranges.append((1 / position.aep, observation.lower, observation.upper))
    periods, lowers, uppers = zip(*ranges, strict=True)
    canvas.segments(pens.RANGE, (periods, periods), (lowers, uppers), msg("Known only as a range"))
    keys = {
        pens.SET_ASIDE: msg("Low outlier"),
        pens.BOUND: msg("Bound, not an exact value"),
        pens.HISTORIC: msg("Historical"),
        pens.OBSERVED: msg("Observed"),
    }
    for pen, key in keys.items():
        if pen in groups:
            across, up = zip(*groups[pen], strict=True)
            canvas.draw(pen, across, up, key)


def _left_out_within_reach(presenter: Presenter) -> list[float]:
    """The named left-out values for which the axis can make room, and still show the rest."""
    low, high = min(presenter.gauged_values), max(presenter.gauged_values)
    reach = _REACH * (high - low)
    values = (o.face_value or 0.0 for o in left_out.named(presenter.sample))
    return [value for value in values if low - reach <= value <= high + reach]


def _draw_left_out(canvas: Canvas, presenter: Presenter) -> None:
    """A value outside the sample has no rank, and so no return period: it is a level line."""
    named = left_out.named(presenter.sample)
    inside = [o for o in named if canvas.y.low <= (o.face_value or 0) <= canvas.y.high]
    values = [o.face_value for o in inside]
    ends = ([canvas.x.low] * len(values), [canvas.x.high] * len(values))
    years = tuple(presenter.year(o) for o in inside if o.year is not None)
    key = msg("Left out: {years}", years=years) if years else msg("Left out")
    canvas.segments(LEFT_OUT, ends, (values, values), key)


def _rival(presenter: Presenter, curves: Curves) -> str | None:
    """The other side of the k = 0 test; the GEV, if neither side was adopted.

    The side with k = 0 is drawn only where another test would have adopted it.
    """
    free, fixed = ("gpa", "exponential") if presenter.sample.over_threshold else ("gev", "gumbel")
    wanted = fixed if distribution_of(presenter.adopted) == free else free
    if presenter.borrows_interval:
        return presenter.interval_from
    notices = presenter.result.notices
    is_close = any(n.code == TESTS_DISAGREE and n.severity != "note" for n in notices)
    if wanted == fixed and not (is_close or presenter.condition):
        return None
    estimator = estimator_of(presenter.adopted)
    stationary = (name for name in curves.candidates if not entry_of(name).conditional)
    rivals = [name for name in stationary if distribution_of(name) == wanted]
    return min(rivals, key=lambda name: estimator_of(name) != estimator, default=None)


def frequency_plot(presenter: Presenter, height: float) -> Canvas:
    curves = presenter.curves
    limits = [end for level in presenter.design.levels for end in (level.lower, level.upper)]
    canvas = _paper(presenter, limits, height, _left_out_within_reach(presenter))
    periods = curves.return_periods
    band = [row for row in zip(periods, curves.lower, curves.upper, strict=True) if None not in row]
    if band:
        across, lower, upper = zip(*band, strict=True)
        key = msg(
            "{confidence} interval ({distribution})",
            confidence=presenter.confidence,
            distribution=distribution_name(presenter.interval_from),
        )
        canvas.draw(pens.BAND, across + across[::-1], lower + upper[::-1], key)
    thresholds = sorted({t.lower for t in presenter.sample.thresholds if t.lower})
    ends = ([canvas.x.low] * len(thresholds), [canvas.x.high] * len(thresholds))
    canvas.segments(pens.THRESHOLD, ends, (thresholds, thresholds), msg("Perception threshold"))
    if curves.gauged_only:
        canvas.draw(pens.REFERENCE, periods, curves.gauged_only, msg("Gauged record alone"))
    if rival := _rival(presenter, curves):
        name = distribution_name(rival)
        if presenter.condition:
            name = msg("{distribution}, {estimator}", distribution=name, estimator=msg("no trend"))
        canvas.draw(pens.RIVAL, periods, curves.candidates[rival], name)
    adopted = msg("{distribution} (adopted)", distribution=presenter.adopted_distribution)
    canvas.draw(pens.ADOPTED, periods, curves.candidates[presenter.adopted], adopted)
    _draw_left_out(canvas, presenter)
    _draw_observations(canvas, presenter)
    alt = msg(
        "Frequency plot: the observations and the fitted distribution against the return period. "
        "The design table gives its figures."
    )
    return canvas.finish(alt, *_beyond_the_frame(canvas, presenter, limits))


def _beyond_the_frame(canvas: Canvas, presenter: Presenter, limits: Values) -> Iterator[Message]:
    if np.any(np.abs(canvas.y.place(limits) - 0.5) > 0.5):
        yield msg("The interval runs beyond the frame.")
    for observation in left_out.named(presenter.sample):
        if not canvas.y.low <= (observation.face_value or 0) <= canvas.y.high:
            value = presenter.with_year(observation)
            yield msg("{value} is left out, and lies beyond the frame.", value=value)
    if low := sum(0 < value < canvas.y.low for value in presenter.gauged_values):
        yield nmsg(
            "{count} small value lies below the frame.",
            "{count} small values lie below the frame.",
            low,
        )
    if canvas.y.logarithmic and (zeros := presenter.gauged_values.count(0)):
        yield nmsg(
            "{count} year at zero cannot be drawn on this scale.",
            "{count} years at zero cannot be drawn on this scale.",
            zeros,
        )
    if unplaced := len(presenter.result.fits.positions) - len(_placed(presenter)):
        yield nmsg(
            "{count} observation has no finite position on this paper.",
            "{count} observations have no finite position on this paper.",
            unplaced,
        )


def candidates_plot(presenter: Presenter, height: float) -> Canvas:
    curves, result = presenter.curves, presenter.result
    periods = curves.return_periods
    estimates = [e.value for levels in result.intervals.candidates for e in levels.levels]
    canvas = _paper(presenter, estimates, height)
    ranks = list(zip(result.fits.positions, result.intervals.ranks, strict=False))
    values = [presenter.sample.observations[p.observation].face_value for p, _ in ranks]
    bands = ([_period(r.aep_upper) for _, r in ranks], [_period(r.aep_lower) for _, r in ranks])
    key = msg("{confidence} beta band of each rank", confidence=presenter.confidence)
    canvas.segments(BETA_BAND, bands, (values, values), key)
    others = [name for name in curves.candidates if name != presenter.adopted]
    distribution_pens = dict(
        zip(dict.fromkeys(map(distribution_of, others)), DISTRIBUTION_PENS, strict=False)
    )
    for name in reversed(others):
        pen = distribution_pens.get(distribution_of(name))
        key = distribution_name(name) if pen else msg("Other candidates")
        if pen and distribution_of(name) == distribution_of(presenter.adopted):
            key = msg("{distribution}, other estimators", distribution=key)
        canvas.draw(pen or OTHER_CANDIDATE, periods, curves.candidates[name], key)
    adopted = curves.candidates[presenter.adopted]
    canvas.draw(pens.ADOPTED, periods, adopted, candidate_name(presenter.adopted))
    _draw_observations(canvas, presenter)
    alt = msg("Every candidate distribution and the observations against the return period.")
    caption = msg(
        "A bar spans the return periods that an observation of that rank may truly have, "
        "whatever the distribution. A distribution that fits passes through most bars."
    )
    if presenter.condition:
        caption = msg(
            "A bar spans the return periods that an observation of that rank may truly have if "
            "nothing changes. The adopted curve is that for {at}, and need not pass through them.",
            at=presenter.condition,
        )
    return canvas.finish(alt, caption) if any(bands[0]) else canvas.finish(alt)
