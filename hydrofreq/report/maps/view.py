"""What the map and the list beside it are told: the places, their values, and the background."""

from collections.abc import Sequence
from dataclasses import asdict

from hydrofreq.core.messages import msg
from hydrofreq.report.language import Language
from hydrofreq.report.maps.outlines import GRID, outlines
from hydrofreq.report.maps.projection import side_by_side, square_around
from hydrofreq.report.script_data import Shared, script_data
from hydrofreq.report.settings import TileSettings
from hydrofreq.report.views.overview import Line
from hydrofreq.report.vocabulary import STATUSES

Group = tuple[str, Sequence[Line]]
"""Some lines under their title, which is empty for the stations."""


def map_view(
    groups: Sequence[Group], language: Language, tiles: TileSettings | None = None
) -> dict[str, object]:
    """The argument of the macros in map.html. `background` is None if no line has a position."""
    located = [line.place for _, lines in groups for line in lines if line.place]
    positions, background = {}, None
    if located:
        points = side_by_side(located)
        positions = dict(zip(located, points.round(7).tolist(), strict=True))
        square = square_around(points)
        paths = outlines(square, detailed=len(positions) > 1)
        server = tiles and {"url": tiles.url, "maxZoom": tiles.max_zoom}
        background = script_data({**asdict(square), "grid": GRID, "paths": paths, "tiles": server})
    quantities = {line.quantity for _, lines in groups for line in lines} - {""}
    captions = Shared()
    rows = [
        [
            captions.index(_captions(title, line, language, is_mixed=len(quantities) > 1)),
            line.station,
            line.name,
            line.report,
            positions[line.place] if line.place else None,
            *_figures(line),
        ]
        for title, lines in groups
        for line in lines
    ]
    return {
        "places": script_data({"captions": captions.values, "rows": rows}),
        "background": background,
        "located": len(located),
        "unlocated": len(rows) - len(located),
        "titles": [title for title, lines in groups if title and any(own.place for own in lines)],
        "standings": {line.standing for _, lines in groups for line in lines if line.place},
        "attribution": tiles.attribution if tiles else None,
    }


def allow_tiles(page: str, tiles: TileSettings | None) -> str:
    """Let the page's content policy load images from the tile server, and from no other host."""
    return page.replace("img-src data:", f"img-src data: {tiles.origin}", 1) if tiles else page


def _figures(line: Line) -> tuple[str, ...]:
    """The estimate, its interval and any design value. Figures in doubt are left to the report."""
    if line.status != "ok" or line.standing == "critical":
        return ()
    return line.estimate.text, line.interval, line.design_value


def _captions(title: str, line: Line, language: Language, *, is_mixed: bool) -> dict[str, str]:
    """The words around a place's figures, which most places share.

    The list's `hint` says what a value is of, where that is not the same for all. A study's subject
    has no `measure`, and its method may be needed too, as it names a rain gauge's duration.
    """
    hints = (line.quantity if is_mixed else "", "" if line.measure else line.law)
    warnings = {
        "failed": STATUSES["failed"],
        "not_fitted": STATUSES["not_fitted"],
        "critical": msg("Figures in doubt"),
        "caution": msg("Read the report’s cautions before using these figures."),
    }
    warning = warnings.get(line.standing)
    return {
        "group": title,
        "standing": line.standing,
        "status": line.status,
        "warning": language.say(warning) if warning else "",
        "quantity": " · ".join(filter(None, (line.quantity, line.law))),
        "hint": " · ".join(filter(None, hints)),
        "unit": line.unit,
        "estimate": language.say(msg("{period}-year estimate", period=line.period)),
        "interval": language.say(msg("{confidence} interval", confidence=line.confidence)),
        "design": language.say(msg("{period}-year design value", period=line.period)),
    }
