"""A figure as pens and the marks that they make, before it is set on a page or on some Axes."""

from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np

from hydrofreq.core.messages import Message
from hydrofreq.report.figures.axes import Array, Axis, Values
from hydrofreq.report.language import Language

FULL_WIDTH = 174.0
HALF_WIDTH = 83.0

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
    def is_point(self) -> bool:
        return self.shape in ("dot", "square")

    @property
    def dashes(self) -> Literal["solid"] | tuple[float, tuple[float, float]]:
        """As matplotlib takes them."""
        return {"dashed": (0, (4, 2.2)), "dotted": (0, (1, 1.8))}.get(self.shape, "solid")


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


@dataclass(frozen=True)
class Mark:
    """In the units of the axes. NaN breaks a line."""

    pen: Pen
    x: Array
    y: Array
    key: str | None


@dataclass
class Canvas:
    """Collects marks, the first lowest. `width` and `height` are for a page, in millimetres."""

    x: Axis
    y: Axis
    language: Language
    width: float
    height: float
    marks: list[Mark] = field(default_factory=list)
    alt: str = ""
    caption: str = ""

    def draw(self, pen: Pen, x: Values, y: Values, key: Message | None = None) -> None:
        """A line through the points, a mark at each, or the area within them, as the pen has it."""
        if np.isfinite(self.x.place(x) + self.y.place(y)).any():
            across, up = np.array(x, dtype=float), np.array(y, dtype=float)
            self.marks.append(Mark(pen, across, up, self.language.say(key) if key else None))

    def segments(
        self,
        pen: Pen,
        x: tuple[Values, Values],
        y: tuple[Values, Values],
        key: Message | None = None,
    ) -> None:
        """Separate strokes, from the first coordinates to the second, where both are known."""
        ends = np.array([*x, *y], dtype=float)
        ends = ends[:, np.isfinite(ends).all(axis=0)]
        self.draw(pen, strokes(*ends[:2]), strokes(*ends[2:]), key)

    def finish(self, alt: Message, *caption: Message) -> Self:
        self.alt, self.caption = self.language.say(alt), " ".join(map(self.language.say, caption))
        return self

    @property
    def legend(self) -> dict[str, Pen]:
        """The topmost first. One kind of mark needs none."""
        keys = {mark.key: mark.pen for mark in self.marks if mark.key}
        return dict(reversed(keys.items())) if len(keys) > 1 else {}


def strokes(start: Array, end: Array) -> Array:
    return np.column_stack([start, end, np.full(len(start), np.nan)]).ravel()
