"""Write one station's rows of a result table, as CSV and as worksheet XML in a single pass.

Rows are written column by column, and a value common to a column once, because a national network
has millions of cells.
"""

import base64
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat
from xml.sax.saxutils import escape

Value = str | bool | int | float | None
Block = Mapping[str, Value | list[Value]]
"""Some rows, by column: a list has one value for each row, anything else is common to all."""

MAX_CELL_LENGTH = 32_767
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
# A separator counts as a start too: spreadsheets in many countries split lines at `;` or a tab.
_START, _FORMULA = r"(^|[;\t\r\n])", r"(?= *'*[=+\-@])"
_FORMULA_START, _GUARD = re.compile(_START + _FORMULA), re.compile(f"{_START}'{_FORMULA}")
_SIGNED_DIGITS = re.compile(r"[+-][0-9]+")
# What XML cannot hold, and text that looks like the escape for it (ECMA-376 part 1, ST_Xstring).
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class WrittenRows:
    """`packed_xml` is compressed, since the network step holds every station's at once."""

    count: int
    csv: str
    packed_xml: str

    def xml(self) -> bytes:
        return zlib.decompress(base64.b64decode(self.packed_xml))


def write_rows(columns: Sequence[str], blocks: Iterable[Block]) -> WrittenRows:
    """A column that a block does not name is empty."""
    lines: list[str] = []
    rows: list[str] = []
    for block in blocks:
        count = next((len(v) for v in block.values() if isinstance(v, list)), 1)
        cells = [_column(block.get(name), count) for name in columns]
        lines += map(",".join, zip(*(csv for csv, _ in cells), strict=True))
        rows += map("".join, zip(*(xml for _, xml in cells), strict=True))
    xml = f"<row>{'</row><row>'.join(rows)}</row>" if rows else ""
    packed = base64.b64encode(zlib.compress(xml.encode(), 1)).decode()
    return WrittenRows(len(lines), "\n".join([*lines, ""]), packed)


def _column(values: Value | list[Value], count: int) -> tuple[Iterable[str], Iterable[str]]:
    if not isinstance(values, list):
        csv, xml = _cell(values)
        return repeat(csv, count), repeat(xml, count)
    cells = list(map(_cell, values))
    return [csv for csv, _ in cells], [xml for _, xml in cells]


@lru_cache(maxsize=4096, typed=True)
def _cell(value: Value) -> tuple[str, str]:
    if value is None or value == "":
        return "", "<c/>"
    if isinstance(value, bool):
        return str(value).lower(), f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, str):
        return _quoted(_guarded(value)), text_cell(value)
    # Adding zero turns -0.0 into 0.0, which the cache takes for the same key.
    number = str(value) if isinstance(value, int) else repr(float(value) + 0.0)
    return number, f"<c><v>{number}</v></c>"


def _guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from evaluating the text. An id like `-12` needs none."""
    return text if _SIGNED_DIGITS.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)


def unguarded(cell: str) -> str:
    """The text that a CSV cell stands for."""
    return _GUARD.sub(r"\1", cell)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def text_cell(text: str, style: int = 0) -> str:
    """A cell typed as text, which no spreadsheet evaluates or turns into a number."""
    safe = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text[:MAX_CELL_LENGTH]))
    styled = f' s="{style}"' if style else ""
    space = ' xml:space="preserve"' if safe != safe.strip() else ""
    return f'<c t="inlineStr"{styled}><is><t{space}>{safe}</t></is></c>'
