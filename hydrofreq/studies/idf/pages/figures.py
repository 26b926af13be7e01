"""The figures of design rainfall: the curves of intensity, and the blocks of a storm."""

import math
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.durations import DAY, HOUR
from hydrofreq.core.messages import msg
from hydrofreq.report.figures.axes import Axis, linear_axis, log_axis
from hydrofreq.report.figures.canvas import (
    ADOPTED,
    BAND,
    BLUE,
    FULL_WIDTH,
    HALF_WIDTH,
    INK,
    VERMILION,
    Canvas,
    Pen,
)
from hydrofreq.studies.idf.pages.presenter import RainPresenter
from hydrofreq.studies.idf.result import DesignStorm

_YEARS = Pen("dot", "#56616c", 3.2)
# The curves beside the headline's, from the lowest up, and the return periods preferred for them.
_PENS = (
    Pen("solid", INK, 1),
    Pen("dotted", VERMILION, 1.5),
    Pen("dashed", INK, 1.1),
    Pen("solid", VERMILION, 1.1),
    Pen("dashed", BLUE, 1.2),
)
_USUAL_PERIODS = (2, 5, 10, 25, 50)
_TICKS = (1, 2, 5, 10, 15, 30, HOUR, 120, 180, 360, 720, DAY, *(n * DAY for n in (2, 3, 5, 10, 30)))
_ENOUGH_TICKS = 6
# The least share of the axis between two labels, and the half-width of a lone duration's strokes.
_LABEL_GAP, _LONE_WIDTH = 0.058, 1.25


def intensity_plot(presenter: RainPresenter, height: float) -> Canvas:
    """The estimates against duration, with every annual maximum and the headline's interval."""
    rows, language = presenter.fitted.rows, presenter.language
    minutes = np.array([row.minutes for row in rows])
    across = minutes if len(rows) > 1 else minutes * np.array([1 / _LONE_WIDTH, _LONE_WIDTH])

    def rates(depths: Sequence[float | None]) -> np.typing.NDArray[np.float64]:
        return np.resize(np.array(depths, dtype=float) * HOUR / minutes, len(across))

    columns = _drawn_columns(presenter)
    curves = {i: rates([row.levels[i].value for row in rows]) for i in columns}
    upper = rates([row.levels[presenter.column].upper for row in rows])
    lower = rates([row.levels[presenter.column].lower for row in rows])
    observed = np.array(
        [
            (own.minutes, depth * HOUR / own.minutes)
            for own in presenter.result.fitted_maxima
            if minutes[0] <= own.minutes <= minutes[-1]
            for depth in own.depths
        ]
    ).reshape(-1, 2)
    shown = np.concatenate([observed[:, 1], upper, *curves.values()])
    title = presenter.of_intensity(msg("Intensity"))
    y = log_axis(title, shown.min(), shown.max(), language, 8)
    canvas = Canvas(_duration_axis(presenter, across), y, language, FULL_WIDTH, height)

    band = msg(
        "{confidence} interval at {period} years",
        confidence=presenter.confidence,
        period=presenter.period(presenter.column),
    )
    canvas.draw(
        BAND, np.r_[across, across[::-1]], np.r_[upper, np.maximum(lower, y.low)[::-1]], band
    )
    canvas.draw(_YEARS, observed[:, 0], observed[:, 1], msg("Annual maxima"))
    pens = iter(_PENS)
    for column in columns:
        pen = ADOPTED if column == presenter.column else next(pens)
        canvas.draw(
            pen, across, curves[column], msg("{period} years", period=presenter.period(column))
        )
    caption = [msg("Both scales are logarithmic.")]
    if presenter.has_allowances:
        caption.append(msg("The curves are the estimates, without any allowance."))
    if any(factor != 1 for own in presenter.result.maxima for factor in own.factors):
        caption.append(msg("The maxima are corrected for the time step."))
    return canvas.finish(
        msg("The intensity of rain against its duration, by return period."), *caption
    )


def _drawn_columns(presenter: RainPresenter) -> list[int]:
    """All the return periods if there are pens enough, else those nearest the usual ones."""
    logs = np.log(presenter.fitted.return_periods)
    if len(logs) <= len(_PENS) + 1:
        return list(range(len(logs)))
    nearest = (int(np.abs(logs - math.log(period)).argmin()) for period in _USUAL_PERIODS)
    return sorted({*nearest, presenter.column})


def _duration_axis(presenter: RainPresenter, across: np.typing.NDArray[np.float64]) -> Axis:
    """It is labelled at its ends, and at the usual durations as far as there is room."""
    title = presenter.language.say(msg("Duration"))
    axis = log_axis(title, across[0], across[-1], presenter.language, 8)
    own = [row.minutes for row in presenter.fitted.rows]
    usual = [float(tick) for tick in _TICKS if own[0] < tick < own[-1]]
    if len(own) >= _ENOUGH_TICKS:
        usual = [tick for tick in usual if tick in own]
    ticks: list[float] = []
    for tick in (own[0], own[-1], *(t for t in usual if t in own), *own, *usual):
        if (np.abs(axis.place(ticks) - axis.place([tick])) >= _LABEL_GAP).all():
            ticks.append(tick)
    labels = {tick: presenter.duration(tick) for tick in sorted(ticks)}
    return Axis(title, axis.low, axis.high, labels, axis.transform, axis.inverse)


def storm_plot(presenter: RainPresenter, storm: DesignStorm, height: float) -> Canvas:
    """The intensity of each block against time."""
    language, length = presenter.language, storm.step * len(storm.depths)
    in_hours = length > 3 * HOUR
    edges = np.linspace(0, length / HOUR if in_hours else length, len(storm.depths) + 1)
    rates = np.array(storm.depths) * HOUR / storm.step
    time = language.say(msg("Hours from the start") if in_hours else msg("Minutes from the start"))
    x = linear_axis(time, 0, edges[-1], language)
    y = linear_axis(presenter.of_intensity(msg("Intensity")), 0, rates.max(), language, 5)
    canvas = Canvas(x, y, language, HALF_WIDTH, height)
    outline = np.repeat(edges, 2), np.r_[0, np.repeat(rates, 2), 0]
    canvas.draw(BAND, *outline)
    canvas.draw(Pen("solid", BLUE, 1.1), *outline)
    return canvas.finish(
        msg("The intensity in each step of a design storm."),
        msg(
            "{period} years, {length} in steps of {step}: {depth} in all, and {peak} at the peak.",
            period=language.number(float(storm.asked.return_period), ".6g"),
            length=presenter.duration(length),
            step=presenter.duration(storm.step),
            depth=presenter.with_unit(sum(storm.depths)),
            peak=presenter.with_rate(float(rates.max())),
        ),
    )
