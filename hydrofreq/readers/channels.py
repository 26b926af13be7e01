"""Files that hold several series for a station: one is read, and the others are named."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import UNSTATED, Record, Sampling, Station, Variable
from hydrofreq.core.units import as_rate, implied_variable, normalise_unit
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import agency
from hydrofreq.readers.assemble import Glossary, Kind, assemble
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.rows import Rows
from hydrofreq.readers.sheet import Column, Sheet, fold
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.headings import variable_of

_PREFERENCE: tuple[Variable, ...] = ("flow", "level", "rainfall", "other")
# Short names of precipitation, which count only with a unit of depth: `P` may be a pressure.
_RAIN_SYMBOLS = frozenset({"p", "pr", "tp", "pcp", "prec", "ns"})


@dataclass(frozen=True, eq=False)
class Channel:
    """One series, or one stretch of it. `name` is what `columns.value` calls it.

    Among those of one variable, a series that is `usual` is read without being asked for.
    """

    station: Station
    name: str
    variable: Variable
    unit: str | None
    rows: Callable[[], Rows]
    explain: Glossary
    usual: bool = False
    convention: YearConvention | None = None
    sampling: Sampling = UNSTATED


def measured(name: str, unit: str | None) -> Variable:
    """The variable that a series' name or unit shows. A length alone may be snow or a datum."""
    implied = implied_variable(unit and normalise_unit(unit))
    words = v.words(name)
    if implied == "flow":
        return "flow"
    if set(words) & v.OTHER_QUANTITY:
        return "other"
    is_depth = implied != "other" or as_rate(unit)
    if is_depth and _RAIN_SYMBOLS & set(words[:1]) and variable_of(name) == "other":
        return "rainfall"
    return variable_of(name)


def rows_of(
    source: Source,
    times: Column,
    values: Column,
    codes: Column | None,
    lines: Sequence[int] | np.typing.NDArray[np.int64],
    missing: Iterable[str] = (),
) -> Rows:
    """Rows from cells that a program wrote. `missing` are the marks that the file declares."""
    marks = (*source.options.missing, *missing)
    source = source.with_options(missing=marks)
    body = Sheet(
        source.place, (times, values), np.asarray(lines, np.int64), np.full(len(times), 2, np.int32)
    )
    table = agency.Table(source, [], body)
    return table.rows(values, table.dates(times), codes=codes)


def records(
    source: Source,
    name: str,
    description: Message,
    channels: Iterable[Channel],
    kind: Kind | None = "series",
) -> list[Record]:
    by_station: dict[str, list[Channel]] = {}
    for channel in channels:
        by_station.setdefault(channel.station.id, []).append(channel)
    found = []
    for own in by_station.values():
        try:
            chosen = _choose(source, own)
            others = list(dict.fromkeys(c.name for c in own if c.name != chosen[0].name))
            for c in chosen:
                record = agency.template(
                    source, name, description, c.variable, c.unit, c.convention
                )
                notes = [msg("Values are from the series “{name}”.", name=c.name)] * bool(c.name)
                record = agency.noted(
                    record, *notes, *[agency.not_used_note(others)] * bool(others)
                )
                record = replace(record, station=c.station, sampling=c.sampling)
                found.append(assemble(record, c.rows(), c.explain, kind))
        except ReadError as error:
            found.append(Record(own[0].station, source.name, name, failure=error.message))
    return found


def _choose(source: Source, channels: list[Channel]) -> list[Channel]:
    """The stretches of the series that is named; else of the flow, the level or the rainfall."""
    options = source.options
    if (wanted := options.columns.value) is not None:
        named = [c for c in channels if fold(c.name) == fold(wanted)]
        if not named:
            names = list(dict.fromkeys(c.name for c in channels))
            raise source.error(agency.no_such_column("columns.value", wanted, names))
        return named
    order = (options.variable, "other") if options.variable else _PREFERENCE
    alike = next(filter(None, ([c for c in channels if c.variable == x] for x in order)), None)
    if alike is None:
        raise source.error(
            msg("it holds no flows, levels or rainfall of the kind that was asked for.")
        )
    chosen = [c for c in alike if c.usual] or alike
    if len(names := list(dict.fromkeys(c.name for c in chosen))) > 1:
        raise source.error(agency.which_column(names))
    return chosen
