"""Which columns of a table hold the values: one, or one for each station."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.readers.agency import listed, which_column
from hydrofreq.readers.errors import ReadError, excerpt
from hydrofreq.readers.numbers import read_numbers
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.table import evidence
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.evidence import Candidate, measure, names_a_gauge
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.times import Times

# Enough rows to judge a column by.
_SAMPLE = 10_000
_SHORTEST_SERIES = 60


@dataclass(frozen=True)
class Choice:
    """The columns to read, and what their records are told of the choice."""

    columns: list[Heading]
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Context:
    """A table with its times and its column of stations. `variable` is that of its titles."""

    block: Block
    options: ReadOptions
    times: Times
    stations: Heading | None
    variable: str

    def candidates(self, columns: list[Heading]) -> list[Candidate]:
        """The columns with their values, in the rows that are observations."""
        body, time = self.block.body, self.times.dates or self.times.labels
        rows = np.arange(len(body)) if time is None else np.flatnonzero(time.known)
        if len(rows) > 2 * _SAMPLE:
            rows = np.r_[rows[:_SAMPLE], rows[_SAMPLE :: len(rows) // _SAMPLE]]
        # A number such as 1,234 is settled, or refused, only once its column has been chosen.
        decimal = self.options.decimal or ("," if body.separator == ";" else ".")
        options = self.options.model_copy(update={"decimal": decimal})
        candidates = []
        for name, h in zip(station_ids(columns) or [h.bare for h in columns], columns, strict=True):
            cells = self.block.cells(h).take(rows)
            values = read_numbers(cells, body, options, point_is_usual=True).value
            variable = evidence.stated_variable(h, self.variable, options)
            candidates.append(Candidate(name, h, values, variable))
        return candidates

    def repeats_times(self) -> bool:
        """Whether a station has several rows for a time, as with a row for each duration."""
        time = self.times.repeating()
        if time is None:
            return False
        keys = time.distinct()[1].astype(np.int64)
        if self.stations is not None:
            names, numbers = self.block.cells(self.stations).distinct()
            keys = keys * len(names) + numbers
        return len(np.unique(keys)) < 0.8 * len(keys)


def value_columns(context: Context) -> Choice:
    """One column, or one for each station. Two that could be the same station's are refused."""
    block, options = context.block, context.options
    columns = block.having("value") or [h for h in block.having("working") if _is_only_sorted(h)]
    columns = [h for h in columns if h.text] or columns
    filled = [h for h in columns if not block.cells(h).blank.all()]
    if not filled:
        return Choice([])
    notices: tuple[Notice, ...] = ()
    if len(columns) > 1:
        every, columns = columns, _of_one_variable(columns, options)
        notices = _possible_stations_left_out(context, every, columns)
    if set(filled).isdisjoint(columns):
        cause = msg(
            "the column “{name}” is empty. To read another, set columns.value to one of: {names}.",
            name=excerpt(columns[0].label),
            names=listed([h.label for h in filled]),
        )
        raise block.body.place.error(cause)
    choice = _among(context, columns, set(filled))
    return replace(choice, notices=(*notices, *choice.notices))


def _among(context: Context, columns: list[Heading], filled: set[Heading]) -> Choice:
    """The choice among columns that may all hold the same variable."""
    block, options = context.block, context.options
    if len(columns) == 1 or (options.layout == "wide" and context.stations is None):
        return Choice(columns)
    columns = _likeliest(_without_empty_flags(columns, filled))
    if len(columns) == 1:
        return Choice(columns)
    if context.stations is None and options.layout is None and are_named(columns, block):
        return _as_stations(context, columns)
    return Choice([_one_of(context, columns, filled)])


def _as_stations(context: Context, columns: list[Heading]) -> Choice:
    """Columns with names are stations, unless their values speak against it."""
    block = context.block
    if block.lists_stations:
        return Choice(columns)
    candidates = context.candidates(columns)
    misfits = evidence.misfit_reasons(candidates)
    kept = [candidate for candidate in candidates if candidate not in misfits]
    is_stated = evidence.speaks_for_stations(kept) if kept[1:] else kept[0].variable != "other"
    reason = evidence.objection(kept) if kept[1:] else None
    if misfits and not is_stated:
        reason = next(iter(misfits.values()))
    if reason is not None:
        raise _ambiguous(block, columns, could_be_wide=True, reason=reason)
    notices = [_not_taken(block, tuple(misfits.values()))] if misfits else []
    if not is_stated:
        notices.append(evidence.taken_for_stations(block.body.place.file))
    return Choice([candidate.heading for candidate in kept], tuple(notices))


def _possible_stations_left_out(
    context: Context, every: list[Heading], chosen: list[Heading]
) -> tuple[Notice, ...]:
    """In an annual table, names without a unit are more often rivers than a gauge's weather."""
    time = context.times.labels or context.times.dates
    is_annual = time is not None and 2 * len(np.unique(time.year)) > len(time.year)
    if not is_annual or context.stations is not None or context.options.layout is not None:
        return ()
    if_wide = _of_one_variable(every, context.options.model_copy(update={"layout": "wide"}))
    reasons = tuple(
        msg("“{name}” may be another variable", name=excerpt(heading.bare))
        for heading in sorted(set(if_wide) - set(chosen), key=lambda h: h.index)
        if not evidence.is_other_quantity(heading)
    )
    return (_not_taken(context.block, reasons),) if reasons else ()


def _not_taken(block: Block, reasons: tuple[Message, ...]) -> Notice:
    message = msg(
        "Not every column of {file} was taken for a station: {reasons}. To read them all as "
        "stations, set layout: wide.",
        file=block.body.place.file,
        reasons=reasons[:6],
    )
    return Notice("not-taken-for-station", "caution", message)


def _one_of(context: Context, columns: list[Heading], filled: set[Heading]) -> Heading:
    """The values among columns that are one station's, if only one of them can be."""
    block = context.block
    columns = [h for h in columns if h in filled] or columns[:1]
    columns = [h for h in columns if not _is_constant(block, h)] or columns
    if len(columns) == 1:
        return columns[0]
    candidates = context.candidates(columns)
    misfits = evidence.misfit_reasons(candidates)
    kept = [candidate for candidate in candidates if candidate not in misfits]
    only = kept[0] if len(kept) == 1 and kept[0].heading.variable != "other" else None
    only = only or _rain_among_weather(context, kept)
    if only is not None and not context.repeats_times():
        return only.heading
    # A plain `Rain` is no station, whatever stands beside it.
    plain = {h.variable for h in columns if not is_name(h.bare)} - {"other"}
    are_mixed = bool(plain) and any(h.variable not in plain for h in columns)
    could_be_wide = not (context.stations or are_mixed or evidence.are_durations(candidates))
    known = [replace(h, text=h.bare) for h in columns]
    raise _ambiguous(block, columns, could_be_wide=could_be_wide and evidence.are_alike(known))


def _rain_among_weather(context: Context, candidates: list[Candidate]) -> Candidate | None:
    """The only column of rainfall, where none of the others could be a flow or a level."""
    rain = [
        c for c in candidates if c.heading.variable == "rainfall" and c.heading.words & v.RAINFALL
    ]
    if len(rain) != 1 or context.options.variable not in (None, "rainfall"):
        return None
    is_series = context.times.dates is not None and len(rain[0].values) >= _SHORTEST_SERIES
    for other in (c for c in candidates if c is not rain[0]):
        heading = other.heading
        if evidence.is_other_quantity(heading):
            continue
        if heading.words & (v.FLOW | v.LEVEL | v.RAINFALL) or measure(heading) in ("flow", "level"):
            return None
        if not is_series or heading.words <= v.KNOWN or evidence.could_be_daily_flow(other.values):
            return None
    return rain[0]


def _without_empty_flags(columns: list[Heading], filled: set[Heading]) -> list[Heading]:
    """An empty column is a station among stations; beside one column, or beside each, its flags."""
    empty = [h for h in columns if h not in filled and not (h.unit or names_a_gauge(h.bare))]
    are_repeated = (
        len(empty) > 1 and len({h.text for h in empty}) == 1 and not is_name(empty[0].group)
    )
    if len(columns) - len(empty) == 1 or are_repeated:
        dropped = set(empty)
        return [h for h in columns if h not in dropped]
    return columns


def _is_constant(block: Block, heading: Heading) -> bool:
    """A status or a setting. Under a header such as `Flow`, it may be a river that is dry."""
    if len(block.body) < 10 or heading.words & (v.QUANTITY | v.VALUE) or heading.unit:
        return False
    cells = block.cells(heading)
    return len(set(cells.view(slice(50)).tolist())) == 1 and len(cells.distinct()[0]) == 1


def _is_only_sorted(heading: Heading) -> bool:
    """`Ranked flow` is the flow, in a table that has no other."""
    return bool(heading.words & (v.QUANTITY | v.VALUE)) and heading.words <= v.KNOWN | v.SORTED


def _of_one_variable(columns: list[Heading], options: ReadOptions) -> list[Heading]:
    """Flows, unless the config asks otherwise. `Nidd (m3/s)` does not rule out a plain `Ouse`."""
    variable = options.variable or "flow"
    wanted = [h for h in columns if h.variable == variable]
    wanted = wanted or [h for h in columns if h.unit and measure(h) == variable]
    if not wanted or not all(is_name(h.bare) for h in wanted):
        return wanted or columns
    units, chosen = {h.unit for h in wanted}, set(wanted)
    others = [h for h in columns if h not in chosen]
    unknown = [
        h
        for h in others
        if h.variable == "other"
        and is_name(h.bare)
        and (not h.unit or h.unit in units or measure(h) == variable)
    ]
    if options.layout != "wide":
        # Beside rainfall or temperature, a column that states nothing is one more variable.
        has_variables = any(_is_another_variable(h, variable, units) for h in others)
        unknown = [h for h in unknown if not has_variables or h.unit or names_a_gauge(h.bare)]
    worded = any(h.words & (v.QUANTITY | v.VALUE) for h in wanted)
    return sorted(wanted + unknown, key=lambda h: h.index) if len(unknown) > worded else wanted


def _is_another_variable(heading: Heading, variable: str, units: set[str | None]) -> bool:
    if heading.unit is not None and heading.unit in units:
        return heading.variable not in ("other", variable)
    # Where the flows have a unit, a few letters in brackets are one too, though it is not known.
    has_unit = units != {None} and re.search(r"[(\[][^\d()\[\]]{1,4}[)\]]$", heading.bare)
    is_other = measure(heading) not in (None, variable) or evidence.is_other_quantity(heading)
    return is_other or bool(has_unit)


def _likeliest(columns: list[Heading]) -> list[Heading]:
    """A plain `Peak` or `Value` beats one unknown header; stations' names beat a `Mean`."""
    names = [h for h in columns if is_name(h.bare)]
    plain = [h for h in columns if not is_name(h.bare)]
    averages = all(h.words & v.AVERAGE and h.words <= v.AVERAGE | v.QUALIFIER for h in plain)
    if len(names) > 1 and averages:
        return names
    if len(names) == len(plain) == 1 and not names[0].unit:
        # The `min` of `duration_min` is no minimum.
        is_value = plain[0].words & v.VALUE and not plain[0].words & v.OTHER_QUANTITY
        if is_value and names[0].variable == plain[0].variable == "other":
            return plain
    return columns


def is_name(text: str) -> bool:
    """`Nidd`, `A1` and `Flow at station 2` are names; `Peak flow`, `Q2` and `Raw` are not."""
    found = set(v.words(text))
    if found & (v.QUANTITY | v.VALUE | v.AVERAGE | v.TIME):
        numbered = found & v.STATION and any(len(word) < 3 for word in found - v.QUANTITY - {"at"})
        return v.names_something(text) or bool(numbered)
    return bool(text) and not (found and found <= v.QUALIFIER and len(text) > 2)


def station_ids(columns: list[Heading]) -> list[str] | None:
    """The ids above the columns, else their own headers, else the headers above, if distinct."""
    for names in ([h.site for h in columns], [h.bare for h in columns], [h.group for h in columns]):
        lettered = {"A", "B"} & set(names)
        if len(set(names)) == len(names) and all(
            is_name(n) or (lettered and len(n) == 1) for n in names
        ):
            return names
    return None


def are_named(columns: list[Heading], block: Block) -> bool:
    """Whether the headers could be those of stations: distinct names, of one kind of value."""
    ids = station_ids(columns)
    if ids is None or not evidence.are_alike(columns):
        return False
    # Beside one level or a rank, `Flow upstream` and `Flow at weir` are accounts of one station.
    own = {h.index for h in columns}
    beside = [h for h in block.headings if h.index not in own]
    levels = sum(h.variable == "level" for h in beside)
    one_station = 0 < levels < len(columns) or any(h.words & {"rank", "rang"} for h in beside)
    return not (
        one_station and ids[0] == columns[0].bare and all(h.words & v.QUANTITY for h in columns)
    )


def _ambiguous(
    block: Block, columns: list[Heading], *, could_be_wide: bool, reason: Message | None = None
) -> ReadError:
    others = [h.label for h in columns if h.words & v.OTHER_QUANTITY]
    # Flows, levels and rainfall first, and no wind or temperature beside them.
    if reason is None and any(h.variable != "other" for h in columns):
        columns = [h for h in columns if not h.words & v.OTHER_QUANTITY] or columns
        columns.sort(key=lambda h: h.variable == "other")
    labels = [h.label for h in columns]
    if len(set(labels)) < len(labels):
        labels = [f"{h.index + 1} ({h.text})" for h in columns]
    cause = which_column(labels)
    if len(labels) == 1:
        cause = msg(
            "the values seem to be in “{name}”, but {others} may divide the rows into several "
            "kinds. Keep one kind in the file, and set columns.value to “{name}”.",
            name=excerpt(labels[0]),
            others=listed(others),
        )
    elif could_be_wide:
        cause = msg(
            "the values could be in any of the columns {names}. Set columns.value to one of them, "
            "or layout to wide if each is a station.",
            names=listed(labels, 30),
        )
    if reason is not None:
        cause = evidence.not_stations(cause, reason)
    place = block.body.place
    return place.error(place.showing(cause, *block.body.lines[:2]))
