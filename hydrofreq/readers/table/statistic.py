"""Which statistic a name states, and whether a table's series holds maxima or minima."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Statistic
from hydrofreq.readers.agency import noted
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.unit_text import split_unit

# Each pattern is for a whole word. German joins its words, as in `Tagesminimum`.
_EXTREMES: dict[Statistic, str] = {
    "maximum": r"[qhwp]?max|maxi|\w*maxim(?:um|a|as|o|os|al|ale|ales|aux)|highest|peaks?|pointe",
    "minimum": r"[qhwp]?min|mini|\w*minim(?:um|a|as|o|os|al|ale|ales|aux)|lowest|low flows?|nq",
}
_OTHERS: dict[Statistic, str] = {
    "mean": r"means?|average|avg|\w*mittel(?:werte?)?",
    "total": r"sums?|totals?|\w*summen?",
}
# These may be part of a place's name, or say what a study is about.
_WEAK = frozenset({"peak", "peaks", "pointe", "low"})
_MINUTES = re.compile(r"(?:\d|\bper|\bmm|\bl) min\b")
# `Discharge at Peak Forest` and `Min River` name places.
_PLACE = re.compile(r"\bat [A-Z]\w* [A-Z]\w*|\bMin River\b")
_DAY_OR_MONTH = re.compile(r"daily|journali|diari|tages|taglich|month|mens|monat")
_BETWEEN_PHRASES = re.compile(r"[,;:()\[\]]| [-–—] | (?:at|for|pour|para|für) ")


def statistic_in(text: str) -> Statistic:
    """The statistic that a name or description states, such as `Day.Min`.

    An extreme goes before a mean, since `minimum 7-day mean` is a minimum.
    """
    words = _MINUTES.sub("", " ".join(v.words(_PLACE.sub("", text))))
    for patterns in (_EXTREMES, _OTHERS):
        found = [name for name, word in patterns.items() if re.search(rf"\b(?:{word})\b", words)]
        if found:
            return found[0] if len(found) == 1 else "unknown"
    return "unknown"


def with_stated_extreme(record: Record, column: Heading, labels: Sequence[str]) -> Record:
    """Set a series' statistic if its headers, or else its labels, call it maxima or minima.

    `labels` are the lines of the titles and any other texts that describe all its rows.
    """
    headers = [text for text in (column.bare, column.group) if _of_header(text) != "unknown"]
    stated = [(_of_header(text), text) for text in headers[:1]]
    stated = stated or [(found, text) for text in labels for found in _of_label(text)]
    if len({statistic for statistic, _ in stated}) != 1 or stated[0][0] not in _EXTREMES:
        return record
    return _stating(record, *stated[0])


def shared_among_pages(records: list[Record]) -> list[Record]:
    """Let the title of one page hold for the station's pages that have none."""
    stated = defaultdict(list)
    for record in records:
        if record.sampling.statistic != "unknown":
            stated[record.station.id].append(record)
    shared = []
    for record in records:
        others = [
            other.sampling
            for other in stated[record.station.id]
            if len({other.variable, record.variable} - {"other"}) < 2
        ]
        is_silent = record.series is not None and record.sampling.statistic == "unknown"
        if is_silent and len({other.statistic for other in others}) == 1:
            shared.append(_stating(record, others[0].statistic, others[0].stated_as))
        else:
            shared.append(record)
    return shared


def _stating(record: Record, statistic: Statistic, text: str) -> Record:
    note = msg("Taken as maxima, because of “{text}”.", text=excerpt(text, 80))
    if statistic == "minimum":
        note = msg("Taken as minima, because of “{text}”.", text=excerpt(text, 80))
    sampling = replace(record.sampling, statistic=statistic, stated_as=text)
    return noted(replace(record, sampling=sampling), note)


def _of_header(text: str) -> Statistic:
    """`Qmin`, `NQ` and `Highest level` head extremes, but `Peak Forest` is a place."""
    words = set(v.words(text))
    if words & v.MINIMA - {"min"} and not words & v.MAXIMA and words <= v.KNOWN | v.MINIMA:
        return "minimum"
    if v.names_something(text) and (words & _WEAK - {"low"} or not words & v.QUANTITY):
        return "unknown"
    return statistic_in(text)


@lru_cache(maxsize=1024)
def _of_label(text: str) -> tuple[Statistic, ...]:
    """The statistics in those phrases of a title that say what each row is."""
    bare, _ = split_unit(text)
    if _gives_a_figure(bare):
        return ()
    phrases = filter(_describes_rows, _BETWEEN_PHRASES.split(bare))
    return tuple(found for found in map(statistic_in, phrases) if found != "unknown")


def _gives_a_figure(text: str) -> bool:
    """`Minimum: 0.3` and `Maximum daily flow 345 on 3 May` give one figure, and describe no
    rows."""
    extreme = re.search(r"(?i)m[aá]x|m[ií]n|highest|lowest|peak", text)
    if extreme is None:
        return False
    words = v.words(re.split(r"[,;(]", text[extreme.start() :])[0])
    return any(
        word.isdigit()
        and not re.fullmatch(r"(?:1[89]|20)\d\d", word)
        and before not in v.STATION | v.IDENTIFIER
        for before, word in pairwise(words)
    )


def _describes_rows(phrase: str) -> bool:
    """`Monthly minima of the Nidd` does; `Annual maximum study` and `Low Moor` do not."""
    words = v.words(phrase)
    if set(words) & (v.OTHER_QUANTITY | v.ANNUAL):
        return False
    steps = [i for i, word in enumerate(words) if _DAY_OR_MONTH.match(word)]
    rest = [w for i, w in enumerate(words) if i not in steps and statistic_in(w) == "unknown"]
    is_plain = not v.names_something(" ".join(rest))
    if set(words) & _WEAK:
        return is_plain and bool(steps)
    places = [i for i, word in enumerate(words) if statistic_in(word) != "unknown"]
    return is_plain or any(abs(place - step) <= 4 for place in places for step in steps)
