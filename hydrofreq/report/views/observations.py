"""For the auditor: every observation, used or not and why, with its flags in words."""

import math
from dataclasses import dataclass, replace

from hydrofreq.core.messages import msg
from hydrofreq.report.language import NO_VALUE
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.table import Column, Fact, Footnotes, Table, facts, table
from hydrofreq.series.sample import Observation

# Panels stand side by side in bands that are never split, so a band must be short.
FEWEST_PANEL_ROWS, PANEL_ROWS = 5, 21
# Characters that fit across the page, and those lost to each cell's padding and each gutter.
LINE_LENGTH, CELL_PADDING, GUTTER = 137, 1.4, 4


@dataclass(frozen=True)
class Listing:
    """`bands` of `across` panels each, read down and then across; `key` explains their marks."""

    introduction: str
    across: int
    bands: tuple[tuple[Table, ...], ...]
    key: tuple[Fact, ...]
    flags: tuple[Fact, ...]


def _explanation(presenter: Presenter, observation: Observation, low_outlier: bool) -> str:
    reason = presenter.language.say(observation.reason) if observation.reason else ""
    if not observation.used:
        lead = msg("Left out.")
    elif observation.historic:
        lead = msg("Used as historical information.")
    elif low_outlier:
        lead = msg("Used; a low outlier.")
    elif reason:
        lead = msg("Used.")
    else:
        return ""
    return f"{presenter.language.say(lead)} {reason}".strip()


def listing(presenter: Presenter) -> Listing | None:
    observations, language = presenter.sample.observations, presenter.language
    if not observations:
        return None
    positions = {position.observation: position for position in presenter.result.fits.positions}
    explanations = [
        _explanation(presenter, o, i in positions and positions[i].low_outlier)
        for i, o in enumerate(observations)
    ]
    footnotes = Footnotes()
    ranks = [str(positions[i].rank) if i in positions else "" for i in range(len(observations))]
    notes = [
        " ".join(filter(None, (",".join(o.flags), text and footnotes.mark(text))))
        for o, text in zip(observations, explanations, strict=True)
    ]
    columns = [
        (Column(language.say(heading), style), cells)
        for heading, style, cells in (
            (msg("Year"), "text", [presenter.year(o) for o in observations]),
            (msg("Date"), "text", [(o.date or "")[:10] for o in observations]),
            (msg("Value"), "", [presenter.observed(o) for o in observations]),
            (msg("Rank"), "", ranks),
            (msg("Notes"), "text", notes),
        )
        if not set(cells) <= {"", NO_VALUE}
    ]
    if all(o.year is None for o in observations):
        numbers = [str(i + 1) for i in range(len(observations))]
        columns.insert(0, (Column(language.say(msg("No.")), "text"), numbers))
    rows = zip(*(cells for _, cells in columns), strict=True)
    styles = {i: "left-out" for i, o in enumerate(observations) if not o.used}
    width = sum(CELL_PADDING + max(map(len, [str(c.heading), *cells])) for c, cells in columns)
    across = max(1, min(4, int(LINE_LENGTH / (width + GUTTER))))
    whole = table(language, [c for c, _ in columns], rows, styles=styles, share=1 / across)
    present = {code for o in observations for code in o.flags}
    introduction = msg(
        "{quantity}. Used: {used}. Left out, and shaded: {left_out}. Rank 1 is the most extreme.",
        quantity=presenter.axis_title,
        used=len(observations) - len(styles),
        left_out=len(styles),
    )
    return Listing(
        language.say(introduction),
        across,
        _bands(whole, across),
        tuple(Fact(mark, text) for text, mark in footnotes.marks.items()),
        facts(language, ((f.code, f.meaning) for f in presenter.sample.flags if f.code in present)),
    )


def _bands(whole: Table, across: int) -> tuple[tuple[Table, ...], ...]:
    count = len(whole.rows)
    depth = math.ceil(count / (across * math.ceil(count / (across * PANEL_ROWS))))
    depth = max(depth, FEWEST_PANEL_ROWS)
    panels = [replace(whole, rows=whole.rows[i : i + depth]) for i in range(0, count, depth)]
    return tuple(tuple(panels[i : i + across]) for i in range(0, len(panels), across))


def thresholds_table(presenter: Presenter) -> Table | None:
    thresholds = presenter.sample.thresholds
    if not thresholds:
        return None
    recorded = presenter.heading(msg("Any flood on record"))
    columns = [
        Column(msg("Years"), "text"),
        Column(msg("from"), group=recorded),
        Column(msg("up to"), group=recorded),
        *[Column(msg("Source"), "text")] * any(threshold.note for threshold in thresholds),
    ]
    rows = (
        [
            presenter.years(t.first_year, t.last_year),
            NO_VALUE if t.lower is None else presenter.language.number(float(t.lower), ".6g"),
            msg("no limit")
            if t.upper is None
            else presenter.language.number(float(t.upper), ".6g"),
            t.note,
        ][: len(columns)]
        for t in thresholds
    )
    note = msg(
        "A year in these periods that has no observation is taken to have stayed below the "
        "threshold."
    )
    return table(presenter.language, columns, rows, notes=[note])
