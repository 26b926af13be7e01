"""ZRXP, the exchange format of WISKI: blocks of `#KEYvalue|*|` lines, each above its rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station, Variable
from hydrofreq.readers import channels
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
# Each agency numbers its own statuses.
_STATUSES = glossary({})


@dataclass
class _Block:
    keys: dict[str, str] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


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
    )


def _rows(source: Source, block: _Block) -> Rows:
    layout = re.findall(r"\w+", block.keys.get("LAYOUT", "timestamp,value,status").lower())
    if not {"timestamp", "value"} <= set(layout) or "member" in layout or "forecast" in layout:
        cause = msg("this is a forecast or has no values. Export the observed series.")
        raise source.error(cause, block.lines[0])

    def column(name: str) -> Column:
        place = layout.index(name) if name in layout else len(block.rows[0])
        return Column.of(["".join(row.split()[place : place + 1]) for row in block.rows])

    codes = column("primary_status" if "primary_status" in layout else "status")
    invalid = block.keys.get("RINVAL", "-777")
    times, values = column("timestamp"), column("value")
    return channels.rows_of(source, times, values, codes, block.lines, [invalid])
