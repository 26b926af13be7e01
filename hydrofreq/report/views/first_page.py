"""Share out page one, so that the warnings, the design table and the plot are all on it.

Lengths are in millimetres and follow report.css. Lines are counted from the fonts' own widths,
since asking WeasyPrint would lay out every report twice.
"""

import math
import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydrofreq.core.messages import msg
from hydrofreq.report.assets import text_width
from hydrofreq.report.figures.canvas import FULL_WIDTH
from hydrofreq.report.language import Language
from hydrofreq.report.markdown import is_closed
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.notices import NoticeText
from hydrofreq.report.views.table import Fact, Table

REM = 25.4 / 7.2
PAGE_HEIGHTS = {"A4": 265.0, "Letter": 247.4}
TITLE_SIZES = {"large": 2.2, "medium": 1.65, "small": 1.25}
# The masthead, margins, headings, table head, axis titles, two lines of legend and a caption.
FURNITURE = 88.5
TALLEST_PLOT, SHORTEST_PLOT = 104.0, 34.0
LEAVES_FOR_THE_PLOT = {"critical": -math.inf, "caution": 42.0, "note": 58.0}
# Where the plot must go to page two, the text may take the place of its heading and legend.
WITHOUT_THE_PLOT = {"critical": -math.inf, "caution": -20.0, "note": -20.0}
MOST_NOTICES = 3


@dataclass(frozen=True)
class FirstPage:
    """`overleaf` holds the remarks that do not fit, or that come after the third. `note` is as
    much of the analyst's note as fits. `advice` has the whole text of each remark that page one
    prints only in part."""

    plot_height: float
    remarks: tuple[NoticeText, ...]
    overleaf: tuple[NoticeText, ...]
    note: str | None
    advice: tuple[NoticeText, ...] = ()


def _width(text: str, size: float, face: str = "sans") -> float:
    return size * REM * text_width(text, face)


def _lines(text: str, size: float, face: str = "sans", width: float = FULL_WIDTH) -> int:
    count = 0
    for paragraph in text.splitlines():
        count, used = count + 1, 0.0
        for word in paragraph.split(" "):
            length = _width(word, size, face)
            if used and used + length > width:
                count, used = count + 1, 0.0
            count += int(length // width)
            used += length % width + _width(" ", size, face)
    return count


def title_size(title: str) -> str:
    for name, most_lines in (("large", 1), ("medium", 2)):
        if _lines(title, TITLE_SIZES[name], "serif") <= most_lines:
            return name
    return "small"


def _heading_height(title: str, identity: Sequence[str], facts: Sequence[Fact]) -> float:
    size = TITLE_SIZES[title_size(title)]
    strip = sum(
        max(_width(f.text, 0.92, "sans-semibold"), _width(f.label, 0.76)) + REM for f in facts
    )
    return REM * (
        1.16 * size * _lines(title, size, "serif")
        + 1.4 * _lines(" · ".join(identity), 0.92)
        + 1.25 * (strip > FULL_WIDTH)
    )


def _masthead_height(presentation: Presentation) -> float:
    """What the logo, or a long name beside the report's own title, adds to a single line."""
    settings = presentation.settings
    room = FULL_WIDTH - 65 - 52 * bool(presentation.logo)
    name = f"Analysis: {presentation.analysis_name} ·" if presentation.analysis_name else ""
    words = f"{settings.organisation or ''} {name} {settings.edition or ''}"
    return REM * max(1.4 * bool(presentation.logo), 1.2 * (_lines(words, 0.9, width=room) - 1))


def _notice_height(text: str) -> float:
    return REM * (0.3 + 1.135 * _lines(text, 0.86, width=FULL_WIDTH - 7))


def arrange(
    presentation: Presentation,
    title: str,
    identity: Sequence[str],
    facts: Sequence[Fact],
    finding: str,
    design: Table,
    remarks: Sequence[NoticeText],
) -> FirstPage:
    """Room goes to the pinned remarks, the warnings and cautions, the analyst's note, and then the
    other notes. The plot takes what is left."""
    given, remarks = remarks, [remark.on_page_one for remark in remarks]
    whole_note = presentation.note_text
    room = PAGE_HEIGHTS[presentation.settings.paper] - FURNITURE
    room -= _masthead_height(presentation) + _heading_height(title, identity, facts)
    room -= REM * 1.54 * _lines(finding, 1.08, "serif")
    room -= REM * (1.35 * len(design.rows) + sum(0.3 + _lines(note, 0.76) for note in design.notes))
    pinned = [remark for remark in remarks if remark.pinned]
    shown = set(pinned)
    room -= notices_height(pinned)
    # However long the analyst's note is, it gets one line that says where to find it.
    least_note = note_height("…") if whole_note else 0
    room -= least_note
    others = [remark for remark in remarks if remark.text and not remark.pinned][:MOST_NOTICES]
    cautions = [remark for remark in others if remark.severity != "note"]
    more_cautions = _notice_height("…") if cautions else 0
    critical = [remark for remark in cautions if remark.severity == "critical"]
    plot_fits = room - notices_height(critical) - more_cautions >= SHORTEST_PLOT
    floors = LEAVES_FOR_THE_PLOT if plot_fits else WITHOUT_THE_PLOT

    fitting = _as_many_as_fit(cautions, room, floors)
    shown.update(fitting)
    room -= notices_height(fitting)
    if any(remark.severity != "note" and remark not in shown for remark in remarks):
        room -= more_cautions

    note = None
    if whole_note:
        room += least_note
        note = _note_within(whole_note, room - floors["caution"], presentation.language)
        room -= note_height(note)

    if len(fitting) == len(cautions) and note == (whole_note or None):
        notes = _as_many_as_fit(others[len(cautions) :], room, floors)
        shown.update(notes)
        room -= notices_height(notes)

    # With no room at all the plot goes to page two, where it need not be squeezed.
    height = min(room, TALLEST_PLOT) if room >= SHORTEST_PLOT else TALLEST_PLOT
    return FirstPage(
        round(height, 1),
        tuple(remark for remark in remarks if remark in shown),
        tuple(remark for remark in given if remark.on_page_one not in shown),
        note,
        tuple(remark for remark in given if remark.for_reader and remark.on_page_one in shown),
    )


def _as_many_as_fit(
    remarks: Sequence[NoticeText], room: float, floors: Mapping[str, float]
) -> list[NoticeText]:
    """The first remarks, as long as each leaves the room that its severity must."""
    fitting = []
    for remark in remarks:
        room -= notices_height([remark])
        if room < floors[remark.severity]:
            break
        fitting.append(remark)
    return fitting


def _note_within(note: str, room: float, language: Language) -> str:
    """The analyst's note if it fits or takes one line; else its opening, and where to read on."""
    if note_height(note) <= max(room, note_height("…")):
        return note
    see = language.say(msg("The whole note follows this summary."))
    # Each end of a word is a place to cut.
    cuts = [word.end() for word in re.finditer(r"\S+", note) if is_closed(note[: word.end()])]
    count = bisect_right(cuts, room, key=lambda cut: note_height(f"{note[:cut]} […] {see}"))
    return f"{note[: cuts[count - 1]]} […] {see}" if count else see


def note_height(note: str) -> float:
    """With room for its label."""
    return 1 + _notice_height(f"{16 * 'n'} {note}")


def notices_height(remarks: Sequence[NoticeText]) -> float:
    """A critical remark has a padded box."""
    padding = 2 * sum(remark.severity == "critical" for remark in remarks)
    return padding + sum(_notice_height(f"{remark.label} {remark.text}") for remark in remarks)
