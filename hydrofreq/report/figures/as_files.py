"""A figure as a file of its own, PNG or SVG, with its titles, tick labels and legend."""

import io
import math
import warnings
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from hydrofreq.core.bundle import bundled
from hydrofreq.report.assets import FACES, text_width
from hydrofreq.report.figures.canvas import FULL_WIDTH, GREY, INK, Canvas
from hydrofreq.report.figures.on_axes import draw_marks, set_axes
from hydrofreq.report.figures.on_page import ONE_AT_A_TIME, Plot

_MM_PER_INCH, _MM_PER_POINT, _POINTS_PER_PIXEL = 25.4, 25.4 / 72, 0.75
_DOTS_PER_INCH, _TYPE_SIZE = 220, 8
# Millimetres around the frame, and of each row of the legend and each sample in it.
_ABOVE, _BELOW, _RIGHT, _LEGEND_ROW, _LEGEND_SAMPLE = 6.0, 10.5, 4.0, 4.2, 13.0
# A page may squeeze a wide figure, but a file need not.
_LEAST_HEIGHT = 60.0
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
}


def plots_in(view: object, name: str = "") -> Iterator[tuple[str, Plot]]:
    """Each plot of a view, named after its key: `frequency_plot` is `frequency`, and those listed
    under `check_plots` are `check-1` and so on."""
    if isinstance(view, Plot):
        yield name, view
    elif isinstance(view, Mapping):
        for key, part in view.items():
            own = str(key).removesuffix("_plots").removesuffix("_plot").replace("_", "-")
            yield from plots_in(part, own)
    elif isinstance(view, list | tuple):
        for number, part in enumerate(view, 1):
            yield from plots_in(part, f"{name}-{number}")


def figure_file(plot: Plot, kind: str, height: float | None = None) -> bytes:
    """The file's content. `height` is that of the frame in millimetres. An SVG's words are text."""
    canvas = plot._canvas
    if height is None:
        height = max(canvas.height, _LEAST_HEIGHT) if canvas.width == FULL_WIDTH else canvas.height
    content = io.BytesIO()
    with ONE_AT_A_TIME, matplotlib.rc_context(), warnings.catch_warnings():
        # A unit may be written in a script that no bundled font has.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_style())
        figure = _figure(canvas, plot.gutter + 1, height)
        figure.savefig(content, format=kind, dpi=_DOTS_PER_INCH, metadata=_METADATA[kind])
    return content.getvalue()


@cache
def _style() -> dict[Any, Any]:
    fontManager.addfont(bundled("templates") / "fonts" / "sans.ttf")
    return {
        # An SVG's viewer, which lacks the bundled font, goes down these lists.
        "font.family": [FACES["sans"][0], "sans-serif"],
        "font.sans-serif": ["DejaVu Sans"],
        "font.size": _TYPE_SIZE,
        "text.parse_math": False,
        "text.color": INK,
        "axes.edgecolor": GREY,
        "axes.linewidth": 0.6,
        "svg.fonttype": "none",
        "svg.hashsalt": "hydrofreq",
    }


def _figure(canvas: Canvas, left: float, frame_height: float) -> Figure:
    keys = list(canvas.legend)
    columns = _legend_columns(keys, canvas.width - left)
    below = _BELOW + _LEGEND_ROW * math.ceil(len(keys) / columns)
    width, height = canvas.width, _ABOVE + frame_height + below
    figure = Figure(figsize=(width / _MM_PER_INCH, height / _MM_PER_INCH))
    frame = (left / width, below / height, 1 - (left + _RIGHT) / width, frame_height / height)
    ax = figure.add_axes(frame)
    set_axes(ax, canvas.x, canvas.y)
    ax.set_ylabel("")
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.tick_params(length=0)
    figure.text(0.5 / width, 1 - 1 / height, canvas.y.title, verticalalignment="top")
    artists = draw_marks(ax, canvas.marks, _POINTS_PER_PIXEL)
    if keys:
        handles = [artists[key] for key in keys]
        figure.legend(handles, keys, loc="lower center", ncols=columns, frameon=False, borderpad=0)
    return figure


def _legend_columns(keys: list[str], room: float) -> int:
    """The most columns that fit in `room`, if each is as wide as one of the longest keys."""
    widths = sorted(_TYPE_SIZE * _MM_PER_POINT * text_width(key) + _LEGEND_SAMPLE for key in keys)
    return max((n for n in range(1, len(keys) + 1) if sum(widths[-n:]) <= room), default=1)
