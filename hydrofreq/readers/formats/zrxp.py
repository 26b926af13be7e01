"""ZRXP, the exchange format of WISKI: blocks of `#KEYvalue|*|` lines, each above its rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic, Variable
from hydrofreq.readers import channels, sampling
from hydrofreq.readers.assemble import glossary
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.rows import Rows
from hydrofreq.readers.sheet import Column, clean
from hydrofreq.readers.source import Source

# A value follows its key with nothing between them, so only known keys can be found.
_FIELD = re.compile(
    r"(?:^#|[|;]\*[|;]) ?"
    r"(SANR|SNAME|SWATER|CNAME|CNR|CMW|CUNIT|RINVAL|REXCHANGE|RTYPE|TSPATH|LAYOUT)"
    r"(.*?)(?=[|;]\*[|;]|$)"
)
_SYMBOLS: dict[str, Variable] = {"Q": "flow", "W": "level", "H": "level", "N": "rainfall"}
_TYPES: dict[str, Statistic] = {"instantaneous values": "instant", "amounts": "total"}
# WISKI's interpolation types of aggregates. x03 holds until the next time, and x04 since the last.
_AGGREGATES: dict[str, Statistic] = {"4": "minimum", "5": "maximum", "6": "mean", "7": "total"}
# Each agency numbers its own statuses.
_STATUSES = glossary({})


@dataclass
class _Block:
    keys: dict[str, str] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @property
    def layout(self) -> list[str]:
        return re.findall(r"\w+", self.keys.get("LAYOUT", "timestamp,value,status").lower())

    def cells(self, name: str) -> list[str]:
        """One column of the rows; blank if the layout has none of that name."""
        if name not in self.layout:
            return [""] * len(self.rows)
        place = self.layout.index(name)
        return ["".join(row.split()[place : place + 1]) for row in self.rows]


def recognise(source: Source) -> bool:
    return bool(re.search(r"^#(?:ZRXP|[A-Z]{2}).*[|;]\*[|;]", source.head[:4000], re.MULTILINE))


def read(source: Source) -> list[Record]:
    blocks = [block for block in _blocks(source) if block.rows]
    found = (_channel(source, block, alone=len(blocks) == 1) for block in blocks)
    return channels.records(source, "zrxp", msg("A ZRXP time series."), found, None)


def _blocks(source: Source) -> Iterator[_Block]:
    block = _Block()
    for number, line in enumerate(map(clean, source.lines()), 1):
        if line.startswith("#") and (fields := _FIELD.findall(line)):
            if block.rows:
                yield block
                block = _Block()
            block.keys |= {key: text.strip() for key, text in fields if text.strip("*- ")}
        elif line and not line.startswith(("#", "`")):
            block.rows.append(line)
            block.lines.append(number)
    yield block


def _channel(source: Source, block: _Block, *, alone: bool) -> Channel:
    keys = block.keys
    path = keys.get("TSPATH") or keys.get("REXCHANGE")
    number = keys.get("SANR") or (None if alone else path or keys.get("SNAME")) or source.stem
    parameter, unit = keys.get("CNAME", ""), keys.get("CUNIT")
    name = path or " ".join(keys[key] for key in ("CNAME", "CNR", "CMW", "RTYPE") if key in keys)
    return Channel(
        Station(number, keys.get("SNAME"), keys.get("SWATER")),
        name,
        _SYMBOLS.get(parameter) or channels.measured(parameter, unit),
        unit,
        partial(_rows, source, block),
        _STATUSES,
        sampling=_sampling(block),
    )


def _sampling(block: _Block) -> Sampling:
    """The statistic, from the rows' interpolation type, the series' names and RTYPE, in that order.

    An extreme in any of them goes before a mean in another.
    """
    accounts = [
        Sampling(_AGGREGATES[code[0]], f"interpolation_type {code}", timed_at_end=code[2] == "4")
        for code in sorted(set(block.cells("interpolation_type")))
        if re.fullmatch("[4-7]0[34]", code)
    ]
    timed_at_end = any(account.timed_at_end for account in accounts)
    # A path ends in the step and the statistic, as in `/1/77/Q/Day.Min`.
    name = block.keys.get("TSPATH", "").rpartition("/")[2]
    accounts.append(replace(sampling.named(name.partition(".")[2] or name), stated_as=name))
    # An exchange number may hold a place's name, so only its last word counts.
    exchange = block.keys.get("REXCHANGE", "")
    ending = re.search(r"(?:\d+[\W_]?)?[^\W\d_]+$", exchange)
    accounts.append(replace(sampling.named(ending[0] if ending else ""), stated_as=exchange))
    accounts.append(sampling.named(block.keys.get("CNAME", "")))
    kind = block.keys.get("RTYPE", "").lower()
    accounts.append(Sampling(_TYPES[kind], kind) if kind in _TYPES else sampling.named(kind))
    known = [account for account in accounts if account.statistic != "unknown"]
    extremes = [account for account in known if account.statistic in ("maximum", "minimum")]
    return replace((extremes or known or [Sampling()])[0], timed_at_end=timed_at_end)


def _rows(source: Source, block: _Block) -> Rows:
    layout = block.layout
    if not {"timestamp", "value"} <= set(layout) or "member" in layout or "forecast" in layout:
        cause = msg("this is a forecast or has no values. Export the observed series.")
        raise source.error(cause, block.lines[0])
    codes = Column.of(block.cells("primary_status" if "primary_status" in layout else "status"))
    invalid = block.keys.get("RINVAL", "-777")
    times, values = Column.of(block.cells("timestamp")), Column.of(block.cells("value"))
    return channels.rows_of(source, times, values, codes, block.lines, [invalid])
