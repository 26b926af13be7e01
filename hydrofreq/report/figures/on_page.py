"""A figure on a page: matplotlib draws its marks as SVG, and the page sets its words around them.

Words kept out of the SVG are typeset, searched and escaped like the rest of the report, and keep
their size on a phone. Marks are short strokes with round or square ends, one path for each kind,
so they keep their shape when the frame is stretched and cost WeasyPrint little.
"""

import io
import re
import threading
from dataclasses import dataclass, field

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from hydrofreq.report.assets import data_url
from hydrofreq.report.figures.axes import Array
from hydrofreq.report.figures.canvas import FRAME, GRID, Canvas, Pen, strokes

_PIXELS_PER_MM = 96 / 25.4
# Matplotlib's settings belong to the whole process.
ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Label:
    """Words at `left` and `top`, in percent of the frame. `style` is a CSS class."""

    text: str
    left: float
    top: float
    style: str


@dataclass(frozen=True)
class Key:
    swatch: str
    text: str


@dataclass(frozen=True)
class Plot:
    """A finished figure. `height` and `gutter`, the room for the y labels, are in millimetres."""

    svg: Markup
    url: str
    alt: str
    caption: str
    height: float
    gutter: float
    x_title: str
    y_title: str
    labels: tuple[Label, ...]
    legend: tuple[Key, ...]
    _canvas: Canvas = field(repr=False, compare=False)
    """What it was drawn from, for the files of `as_files`. The underscore hides it from
    templates."""


def on_page(canvas: Canvas | None) -> Plot | None:
    """Areas lie under the grid, the rest above."""
    if canvas is None:
        return None
    x, y = canvas.x, canvas.y
    columns, rows = x.place(list(x.ticks)), y.place(list(y.ticks))
    paths = [
        (GRID, strokes(columns, columns), strokes(0 * columns, 0 * columns + 1)),
        (GRID, strokes(0 * rows, 0 * rows + 1), strokes(rows, rows)),
        (FRAME, np.array([0.0, 1.0]), y.place([0, 0]) if 0 in y.ticks else np.full(2, 0.003)),
    ]
    for mark in canvas.marks:
        across, up = x.place(mark.x), y.place(mark.y)
        if mark.pen.is_point:
            across, up = strokes(across - 5e-5, across + 5e-5), strokes(up, up)
        paths.append((mark.pen, across, up))
    labels, shown = [], -1.0
    for at, text in zip(columns, x.ticks.values(), strict=True):
        # A phone has room for about 45 characters, and hides the labels marked minor.
        minor = at - shown < (len(text) + 0.3) / 45
        shown = shown if minor else at
        labels.append(Label(text, round(100 * at, 2), 100, "x minor" if minor else "x"))
    for at, text in zip(rows, y.ticks.values(), strict=True):
        labels.append(Label(text, 0, round(100 - 100 * at, 2), "y"))
    gutter = round(2.5 + 1.45 * max(map(len, y.ticks.values()), default=0), 1)
    svg = _svg(paths, canvas.width - gutter, canvas.height)
    return Plot(
        svg=Markup(svg),
        url=data_url("image/svg+xml", svg.encode()),
        alt=canvas.alt,
        caption=canvas.caption,
        height=canvas.height,
        gutter=gutter,
        x_title=x.title,
        y_title=y.title,
        labels=tuple(labels),
        legend=tuple(Key(_swatch(pen), text) for text, pen in canvas.legend.items()),
        _canvas=canvas,
    )


def _swatch(pen: Pen) -> str:
    """The CSS that imitates this pen in a legend."""
    if pen.shape == "area":
        return f"width:18px;height:9px;background:{pen.colour}"
    if not pen.is_point:
        return f"width:20px;border-top:{max(pen.width, 1.3)}px {pen.shape} {pen.colour}"
    size = pen.width + 1
    return (
        f"width:{size}px;height:{size}px;border:1.2px solid {pen.colour};"
        f"background:{'#fff' if pen.hollow else pen.colour};"
        f"border-radius:{'50%' if pen.shape == 'dot' else 0}"
    )


def _svg(paths: list[tuple[Pen, Array, Array]], *size: float) -> str:
    width, height = (round(millimetres * _PIXELS_PER_MM) for millimetres in size)
    text = io.StringIO()
    with ONE_AT_A_TIME, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"path.simplify": False, "path.snap": False})
        # One point of the drawing stands for one CSS pixel.
        figure = Figure(figsize=(width / 72, height / 72), frameon=False)
        for pen, across, up in paths:
            for artist in _artists(pen, across, up):
                figure.add_artist(artist)
        FigureCanvasSVG(figure).print_svg(text, metadata={"Date": None})  # type: ignore[no-untyped-call]
    # Only the paths are kept: ids and style sheets would clash between the figures of a page.
    drawn = "".join(re.findall(r"<path [^>]*/>", text.getvalue()))
    drawn = re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", drawn))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'preserveAspectRatio="none" stroke-linejoin="round">{drawn}</svg>'
    )


def _artists(pen: Pen, across: Array, up: Array) -> list[Line2D | Polygon]:
    if pen.shape == "area":
        return [Polygon(np.column_stack([across, up]), facecolor=pen.colour, linewidth=0)]
    layers = [(pen.colour, pen.width), *[("#ffffff", pen.width - 2.2)] * pen.hollow]
    return [
        Line2D(
            across,
            up,
            color=colour,
            linewidth=width,
            linestyle=pen.dashes,
            solid_capstyle=(
                "round" if pen.shape == "dot" else "projecting" if pen.shape == "square" else "butt"
            ),
        )
        for colour, width in layers
    ]
