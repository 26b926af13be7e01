"""A figure: matplotlib draws its lines and marks as SVG, and the page sets its words around them.

Words kept out of the SVG are typeset, searched and escaped like the rest of the report, and keep
their size on a phone. Marks are short strokes with round or square ends, one path for each kind,
so they keep their shape when the frame is stretched and cost WeasyPrint little.
"""

import io
import re
import threading
from dataclasses import dataclass
from typing import Literal

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from hydrofreq.core.messages import Message
from hydrofreq.report.assets import data_url
from hydrofreq.report.figures.axes import Array, Axis, Values
from hydrofreq.report.language import Language

FULL_WIDTH = 174.0
HALF_WIDTH = 83.0
PIXELS_PER_MM = 96 / 25.4

# Blue and vermilion stay apart for every kind of colour blindness. No meaning rests on colour
# alone: each pen also differs in dash, shape or weight.
INK, BLUE, VERMILION, GREY = "#1c2530", "#0b62a4", "#c8500a", "#78828c"


@dataclass(frozen=True)
class Pen:
    """Widths are in CSS pixels."""

    shape: Literal["solid", "dashed", "dotted", "dot", "square", "area"]
    colour: str
    width: float = 1
    hollow: bool = False

    @property
    def swatch(self) -> str:
        """The CSS that imitates this pen in a legend."""
        if self.shape == "area":
            return f"width:18px;height:9px;background:{self.colour}"
        if self.shape not in ("dot", "square"):
            return f"width:20px;border-top:{max(self.width, 1.3)}px {self.shape} {self.colour}"
        size = self.width + 1
        return (
            f"width:{size}px;height:{size}px;border:1.2px solid {self.colour};"
            f"background:{'#fff' if self.hollow else self.colour};"
            f"border-radius:{'50%' if self.shape == 'dot' else 0}"
        )


GRID = Pen("solid", "#d2d9e0", 0.45)
FRAME = Pen("solid", GREY, 0.8)
GUIDE = Pen("solid", "#a9b2bb", 0.8)
BAND = Pen("area", "#dfebf6")
ADOPTED = Pen("solid", BLUE, 2)
RIVAL = Pen("dashed", VERMILION, 1.4)
REFERENCE = Pen("dotted", INK, 1.3)
OBSERVED = Pen("dot", INK, 4.6)
SET_ASIDE = Pen("dot", INK, 5.4, hollow=True)
HISTORIC = Pen("square", VERMILION, 5.4)
BOUND = Pen("square", INK, 5.4, hollow=True)
RANGE = Pen("solid", VERMILION, 2.4)
THRESHOLD = Pen("dashed", GREY, 0.9)

# Matplotlib's settings belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()
_DASHES = {"dashed": (0, (4, 2.2)), "dotted": (0, (1, 1.8))}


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


class Canvas:
    """Collects marks in the units of its two axes. Areas lie under the grid, the rest above."""

    def __init__(self, x: Axis, y: Axis, language: Language, width: float, height: float) -> None:
        self.x, self.y, self.language, self.height = x, y, language, height
        self.gutter = round(2.5 + 1.45 * max(map(len, y.ticks.values()), default=0), 1)
        self.width = width - self.gutter
        self.labels: list[Label] = []
        self._keys: dict[str, Pen] = {}
        self._paths: list[tuple[Pen, Array, Array]] = []
        columns, rows = x.place(list(x.ticks)), y.place(list(y.ticks))
        self._paths += [
            (GRID, _strokes(columns, columns), _strokes(0 * columns, 0 * columns + 1)),
            (GRID, _strokes(0 * rows, 0 * rows + 1), _strokes(rows, rows)),
            (FRAME, np.array([0.0, 1.0]), y.place([0, 0]) if 0 in y.ticks else np.full(2, 0.003)),
        ]
        shown = -1.0
        for at, text in zip(columns, x.ticks.values(), strict=True):
            # A phone has room for about 45 characters, and hides the labels marked minor.
            minor = at - shown < (len(text) + 0.3) / 45
            shown = shown if minor else at
            self.labels.append(Label(text, round(100 * at, 2), 100, "x minor" if minor else "x"))
        for at, text in zip(rows, y.ticks.values(), strict=True):
            self.labels.append(Label(text, 0, round(100 - 100 * at, 2), "y"))

    def draw(self, pen: Pen, x: Values, y: Values, key: Message | None = None) -> None:
        """A line through the points, a mark at each, or the area within them, as the pen has it."""
        across, up = self.x.place(x), self.y.place(y)
        if pen.shape in ("dot", "square"):
            across, up = _strokes(across - 5e-5, across + 5e-5), _strokes(up, up)
        self._add(pen, across, up, key)

    def segments(
        self,
        pen: Pen,
        x: tuple[Values, Values],
        y: tuple[Values, Values],
        key: Message | None = None,
    ) -> None:
        """Separate strokes, from the first coordinates to the second, where both are known."""
        ends = np.array([*map(self.x.place, x), *map(self.y.place, y)])
        ends = ends[:, np.isfinite(ends).all(axis=0)]
        self._add(pen, _strokes(*ends[:2]), _strokes(*ends[2:]), key)

    def _add(self, pen: Pen, across: Array, up: Array, key: Message | None) -> None:
        if np.isfinite(across + up).any():
            self._paths.append((pen, across, up))
            if key is not None:
                self._keys[self.language.say(key)] = pen

    def finish(self, alt: Message, *caption: Message) -> Plot:
        svg, keys = self._svg(), self._keys if len(self._keys) > 1 else {}
        return Plot(
            svg=Markup(svg),
            url=data_url("image/svg+xml", svg.encode()),
            alt=self.language.say(alt),
            caption=" ".join(map(self.language.say, caption)),
            height=self.height,
            gutter=self.gutter,
            x_title=self.x.title,
            y_title=self.y.title,
            labels=tuple(self.labels),
            legend=tuple(Key(pen.swatch, text) for text, pen in reversed(keys.items())),
        )

    def _svg(self) -> str:
        width, height = round(self.width * PIXELS_PER_MM), round(self.height * PIXELS_PER_MM)
        text = io.StringIO()
        with _ONE_AT_A_TIME, matplotlib.rc_context():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update({"path.simplify": False, "path.snap": False})
            # One point of the drawing stands for one CSS pixel.
            figure = Figure(figsize=(width / 72, height / 72), frameon=False)
            for pen, across, up in self._paths:
                for artist in _artists(pen, across, up):
                    figure.add_artist(artist)
            FigureCanvasSVG(figure).print_svg(text, metadata={"Date": None})  # type: ignore[no-untyped-call]
        # Only the paths are kept: ids and style sheets would clash between the figures of a page.
        paths = "".join(re.findall(r"<path [^>]*/>", text.getvalue()))
        paths = re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", paths))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
            f'preserveAspectRatio="none" stroke-linejoin="round">{paths}</svg>'
        )


def _strokes(start: Array, end: Array) -> Array:
    return np.column_stack([start, end, np.full(len(start), np.nan)]).ravel()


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
            linestyle=_DASHES.get(pen.shape, "solid"),
            solid_capstyle=(
                "round" if pen.shape == "dot" else "projecting" if pen.shape == "square" else "butt"
            ),
        )
        for colour, width in layers
    ]
