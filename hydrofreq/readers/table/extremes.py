"""Which extremes an annual table says that it holds."""

import re

from hydrofreq.core.record import Kind
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.headings import Heading

_OVER_THRESHOLD = re.compile(
    r"\bover (?:a |the )?threshold|\bpeaks? above|partial duration|\bsup seuil|^pot\b|"
    r"\bpot (?:series|data|peaks?|flows?|events?)|superieure?s? (?:a un|au) seuil|"
    r"duracion parcial|duracao parcial|partielle serie"
)


def stated_kind(column: Heading, titles: str) -> Kind:
    """By the column's own header, else the one above it, else the titles; unknown if in doubt."""
    # `Low Moor` and `Peak Forest` are places, so a header counts only if it names nothing.
    headers = [v.words(text) for text in (column.bare, column.group) if not v.names_something(text)]
    lines = [v.words(line) for line in titles.splitlines()]
    if any(_OVER_THRESHOLD.search(" ".join(words)) for words in (v.words(column.bare), *lines)):
        return "events"
    titled = {word for words in lines if set(words) & v.ANNUAL for word in words}
    for words in (*map(set, headers), titled - {"low", "peak", "flood"}):
        if words & v.MAXIMA and words & v.MINIMA:
            return "unknown"
        if words & (v.MAXIMA | v.MINIMA):
            return "maxima" if words & v.MAXIMA else "minima"
    return "unknown"
