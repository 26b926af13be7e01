"""The frequency plots of several results on one Axes, each in its own colour, dash and marker."""

from dataclasses import dataclass, replace
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.report.figures import canvas as pens
from hydrofreq.report.figures.axes import Axis, linear_axis, log_axis, return_period_axis
from hydrofreq.report.figures.canvas import Canvas, Mark, Pen
from hydrofreq.report.figures.on_axes import new_axes, on_axes

# Okabe and Ito's colours, or near them. Seven of them and three dashes make 21 pairs.
_COLOURS = (pens.BLUE, pens.VERMILION, "#009e73", "#cc79a7", pens.INK, "#e69f00", "#56b4e9")
_LINES = (pens.ADOPTED, replace(pens.ADOPTED, shape="dashed"), Pen("dotted", pens.BLUE, 2))
_POINTS = (Pen("dot", pens.INK, 4), Pen("square", pens.INK, 3.6))
_FAINT = "22"
"""The opacity of an interval, as the last two digits of its colour."""
_REMEMBERED = "_hydrofreq_curves"


@dataclass(frozen=True)
class Curve:
    """One result's frequency plot. `label` names it in the legend, and `unit` is its values'."""

    canvas: Canvas
    label: str
    unit: str | None


def add_curve(curve: Curve, ax: Axes | None, *, is_labelled: bool) -> Axes:
    """Draw a frequency plot. Where the Axes hold others already, all are drawn again to differ.

    A single plot looks as it does in the report, unless the caller has given it a label.
    """
    ax = ax or new_axes()
    earlier: list[Curve]
    artists: list[Artist]
    earlier, artists = getattr(ax, _REMEMBERED, ([], []))
    artists = [artist for artist in artists if artist in ax.get_children()]
    curves = [*earlier, curve] if artists else [curve]
    if len(units := {own.unit for own in curves if own.unit}) > 1:
        raise HydrofreqError(
            msg(
                "Curves in different units cannot share an axis ({units}). Convert one with "
                "to_unit.",
                units=tuple(sorted(units)),
            )
        )
    for artist in artists:
        artist.remove()
    before = set(ax.get_children())
    on_axes(_joined(curves) if is_labelled or len(curves) > 1 else curve.canvas, ax)
    if is_labelled and len(curves) == 1:
        ax.lines[-1].set_label(curve.label)
        ax.legend(fontsize="small")
    added = [own for own in (*ax.lines, *ax.patches) if own not in before]
    setattr(ax, _REMEMBERED, (curves, added))
    return ax


def _joined(curves: list[Curve]) -> Canvas:
    """Each result's interval, observations and adopted curve, on axes that hold them all."""
    canvases = [curve.canvas for curve in curves]
    first = canvases[0]
    low, high = min(own.x.low for own in canvases), max(own.x.high for own in canvases)
    x = replace(return_period_axis(low, high, first.language), low=low, high=high)
    bands, points, lines = [], [], []
    styles = zip(cycle(_COLOURS), cycle(_LINES), cycle(_POINTS))
    for canvas, label, (colour, line, point) in zip(
        canvases, _labels(curves), styles, strict=False
    ):
        for mark in canvas.marks:
            if mark.pen == pens.BAND:
                bands.append(Mark(Pen("area", colour + _FAINT), mark.x, mark.y, None))
            elif mark.pen.is_point:
                pen = replace(point, colour=colour, hollow=mark.pen != pens.OBSERVED)
                points.append(Mark(pen, mark.x, mark.y, None))
            elif mark.pen == pens.ADOPTED:
                lines.append(Mark(replace(line, colour=colour), mark.x, mark.y, label))
    return replace(first, x=x, y=_common_axis(canvases), marks=[*bands, *points, *lines[::-1]])


def _labels(curves: list[Curve]) -> list[str]:
    """The labels, with a number after any that an earlier curve has."""
    given = [curve.label for curve in curves]
    repeats = (given[:place].count(label) for place, label in enumerate(given))
    return [f"{own} ({n + 1})" if n else own for own, n in zip(given, repeats, strict=True)]


def _common_axis(canvases: list[Canvas]) -> Axis:
    """A value axis that spans them all. It is logarithmic if any is."""
    axes, language = [canvas.y for canvas in canvases], canvases[0].language
    high = max(axis.high for axis in axes)
    logarithmic = [axis for axis in axes if axis.logarithmic]
    if not logarithmic:
        return linear_axis(axes[0].title, min(axis.low for axis in axes), high, language)
    plain = (canvas for canvas in canvases if not canvas.y.logarithmic)
    observed = (y for own in plain for m in own.marks if m.pen.is_point for y in m.y if y > 0)
    low = min([*(axis.low for axis in logarithmic), *observed])
    return log_axis(logarithmic[0].title, low, high, language, 6)
