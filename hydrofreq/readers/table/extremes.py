"""Which extremes an annual table says that it holds."""

import re
from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Kind, Record
from hydrofreq.readers.agency import noted
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.headings import Heading

_OVER_THRESHOLD = re.compile(
    r"\bover (?:a |the )?threshold|partial duration|\bsup seuil|^pot\b|"
    r"\bpeaks? above(?!.* (?:is|are|was|were) )|"
    r"\bpot (?:series|data|peaks?|flows?|events?)|superieure?s? (?:a un|au) seuil|"
    r"duracion parcial|duracao parcial|partielle serie"
)
# Minutes (`60 min`), and a limit on the record (`minimum 330 days`, `max 10 missing`).
_NO_EXTREME = re.compile(
    r"\d mins?\b|\b(?:min|max)\w* (?:of |de )?\d+ "
    r"(?:days|months|years|values|jours|mois|ans|dias|meses|anos|tagen?|jahren?|missing|of)\b"
)
_EXTREMES = v.MAXIMA | v.MINIMA
# In a title these may be part of a place's name: they can oppose, but not decide.
_WEAK = {"low", "peak", "flood"}


def with_stated_kind(record: Record, column: Heading, labels: list[str], titles: str) -> Record:
    """Set an annual table's kind. `labels` are cells that all its rows share, as a parameter is.

    Minima and events give no annual floods, so the words that decide those are quoted.
    """
    kind, text = _stated_kind(column, labels, titles.splitlines())
    record = replace(record, kind=kind)
    if kind == "minima":
        return noted(record, msg("Taken as minima, because of “{text}”.", text=excerpt(text, 80)))
    if kind == "events":
        return noted(record, msg("Taken as events, because of “{text}”.", text=excerpt(text, 80)))
    return record


def _stated_kind(column: Heading, labels: list[str], titles: list[str]) -> tuple[Kind, str]:
    """By the column's header, the one above it, the labels or the titles; unknown if in doubt."""
    plain = {text: " ".join(v.words(text)) for text in (column.bare, *titles)}
    if events := [text for text in plain if _OVER_THRESHOLD.search(plain[text])]:
        rest = (_words(_OVER_THRESHOLD.sub("", text)) for text in plain.values())
        opposed = any(words & v.ANNUAL and words & _EXTREMES for words in rest)
        return "unknown" if opposed else "events", events[0]
    # `Low Moor` and `Peak Forest` are places, so a header counts only if it names nothing.
    headers = [text for text in (column.bare, column.group) if not v.names_something(text)]
    annual = [line for line in titles if _words(line) & v.ANNUAL]
    plain_labels = [text for text in labels if not v.names_something(text)]
    by_header = (([header], set[str]()) for header in headers)
    for texts, weak in (*by_header, (plain_labels, _WEAK), (annual, _WEAK)):
        words = {word for text in texts for word in _words(text)}
        if words & v.MAXIMA and words & v.MINIMA:
            break
        if deciding := [text for text in texts if _words(text) & _EXTREMES - weak]:
            return "maxima" if words & v.MAXIMA else "minima", deciding[0]
    return "unknown", ""


def _words(text: str) -> set[str]:
    return set(_NO_EXTREME.sub(" ", " ".join(v.words(text))).split())
