"""A figure on matplotlib Axes, in the data's own units, so that the caller can add to it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from hydrofreq.report.figures.axes import Array, Axis
from hydrofreq.report.figures.canvas import GRID, Canvas, Mark


def on_axes(canvas: Canvas, ax: Axes | None = None) -> Axes:
    """Without `ax`, on a new pyplot figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    for axis, name, own in ((canvas.x, "x", ax.xaxis), (canvas.y, "y", ax.yaxis)):
        _set_scale(axis, getattr(ax, f"set_{name}scale"))
        own.set_ticks(list(axis.ticks), list(axis.ticks.values()))
        own.set_minor_locator(NullLocator())
        own.set_label_text(axis.title, parse_math=False)
    ax.set(xlim=(canvas.x.low, canvas.x.high), ylim=(canvas.y.low, canvas.y.high), axisbelow="line")
    ax.grid(color=GRID.colour, linewidth=GRID.width)
    artists = {mark.key: _draw(ax, mark) for mark in canvas.marks}
    for key in canvas.legend:
        artists[key].set_label(key)
    if canvas.legend:
        ax.legend([artists[key] for key in canvas.legend], list(canvas.legend), fontsize="small")
    return ax


def _set_scale(axis: Axis, set_scale: Callable[..., None]) -> None:
    if axis.logarithmic:
        set_scale("log")
    elif axis.transform is not np.positive:
        set_scale("function", functions=(_quiet(axis.transform), _quiet(axis.inverse)))


def _quiet(function: Callable[[Array], Array]) -> Callable[[Any], Array]:
    """Matplotlib also tries values that the scale does not have, such as a return period of 0."""
    return np.errstate(all="ignore")(lambda values: function(np.asarray(values, dtype=float)))


def _draw(ax: Axes, mark: Mark) -> Artist:
    pen = mark.pen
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
