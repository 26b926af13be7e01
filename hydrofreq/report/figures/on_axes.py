"""A figure on matplotlib Axes, in the data's own units, so that the caller can add to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from hydrofreq.report.figures.axes import Array, Axis
from hydrofreq.report.figures.canvas import GRID, Canvas, Mark


def on_axes(canvas: Canvas, ax: Axes | None = None) -> Axes:
    """Draw a figure with its legend. Without `ax`, on a new pyplot figure."""
    ax = ax or new_axes()
    set_axes(ax, canvas.x, canvas.y)
    artists = draw_marks(ax, canvas.marks)
    for key in canvas.legend:
        artists[key].set_label(key)
    if canvas.legend:
        ax.legend([artists[key] for key in canvas.legend], list(canvas.legend), fontsize="small")
    return ax


def new_axes() -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def set_axes(ax: Axes, x: Axis, y: Axis) -> None:
    """Set the scales, limits, ticks, titles and grid."""
    for axis, name, own in ((x, "x", ax.xaxis), (y, "y", ax.yaxis)):
        _set_scale(axis, getattr(ax, f"set_{name}scale"))
        own.set_ticks(list(axis.ticks), list(axis.ticks.values()))
        own.set_minor_locator(NullLocator())
        own.set_label_text(axis.title, parse_math=False)
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high), axisbelow="line")
    ax.grid(color=GRID.colour, linewidth=GRID.width)


def draw_marks(ax: Axes, marks: Sequence[Mark], scale: float = 1) -> dict[str | None, Artist]:
    """Draw the marks with their pens' widths times `scale`, and return an artist for each key."""
    return {mark.key: _draw(ax, mark, scale) for mark in marks}


def _set_scale(axis: Axis, set_scale: Callable[..., None]) -> None:
    if axis.logarithmic:
        set_scale("log")
    elif axis.transform is not np.positive:
        set_scale("function", functions=(_quiet(axis.transform), _quiet(axis.inverse)))


def _quiet(function: Callable[[Array], Array]) -> Callable[[Any], Array]:
    """Matplotlib also tries values that the scale does not have, such as a return period of 0."""
    return np.errstate(all="ignore")(lambda values: function(np.asarray(values, dtype=float)))


def _draw(ax: Axes, mark: Mark, scale: float) -> Artist:
    pen = replace(mark.pen, width=scale * mark.pen.width)
    if pen.shape == "area":
        return ax.fill(mark.x, mark.y, facecolor=pen.colour, linewidth=0)[0]
    style: dict[str, Any] = {"linestyle": pen.dashes, "linewidth": pen.width}
    if pen.is_point:
        style = {
            "linestyle": "none",
            "marker": "o" if pen.shape == "dot" else "s",
            "markersize": pen.width,
            "markerfacecolor": "white" if pen.hollow else pen.colour,
        }
    return ax.plot(mark.x, mark.y, color=pen.colour, **style)[0]
