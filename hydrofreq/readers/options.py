"""What the config may say about reading a source."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, field_validator

from hydrofreq.core.options import Options
from hydrofreq.readers.cell_range import HOW_TO_WRITE, parse_range

UNIX_TIME = "%s"


class Columns(Options):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    station: str | None = None
    """Header of the column that holds station ids, or its position from 1."""
    time: str | Annotated[tuple[str, ...], Field(min_length=1, max_length=5)] | None = None
    """Header or position of the years or dates; or a list: year, month, day, hour, minute."""
    value: str | None = None
    """Header of the column to analyse, or its position from 1."""

    @property
    def times(self) -> tuple[str, ...]:
        return (self.time,) if isinstance(self.time, str) else self.time or ()


class ReadOptions(Options):
    format: str | None = None
    """The file's format. By default it is recognised by content."""
    unit: str | None = None
    """Unit of the values, where the file does not state it."""
    variable: Literal["flow", "rainfall", "level", "other"] | None = None
    """What was measured. It also chooses between flows and levels in a file that has both."""
    encoding: str | None = None
    """Text encoding. By default: the byte-order mark, then UTF-8, then cp1252."""
    separator: Literal[",", ";", "|", "tab", "space", "none"] | None = None
    """What separates columns. By default, the one under which dates and numbers can be read."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where numbers such as `1,234` leave it open."""
    missing: tuple[str | float, ...] = ()
    """Further marks of a missing value, such as `9999`."""
    not_missing: tuple[float, ...] = ()
    """Numbers that are true values although they look like marks of a gap, such as `-1`."""
    member: str | None = None
    """The files to read in a zip archive: a name, or a pattern such as `*.csv`."""
    sheet: str | None = None
    """The workbook sheet to read."""
    range: str | None = None
    """The cells of a table that lies among other things: `"A5:C60"`, or `"5:60"` for rows."""
    date_format: str | None = None
    """A strptime pattern such as `%d/%m/%Y`, or `%s` for Unix times."""
    station: str | None = None
    """Id for a one-station file. By default the file's own, else the file's stem."""
    columns: Columns = Columns()
    layout: Literal["long", "wide", "grid"] | None = None
    """`wide`: each column or sheet is a station. `long`: only one may be. `grid`: the months."""
    max_megabytes: float = Field(default=500, gt=0)
    """Larger files are refused. A workbook or archive counts at its unpacked size."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, UnicodeError):
            raise ValueError("not a text encoding; try utf-8, cp1252 or utf-16") from None
        return encoding

    @field_validator("range", mode="before")
    @classmethod
    def _usable_range(cls, cells: object) -> str | None:
        if cells is None:
            return None
        # Some YAML readers take an unquoted 5:30 for a number.
        if not isinstance(cells, str):
            raise ValueError(f"not a range of cells; {HOW_TO_WRITE}")
        parse_range(cells)
        return cells.replace("$", "").replace(" ", "").upper()

    @field_validator("date_format")
    @classmethod
    def _usable_pattern(cls, pattern: str | None) -> str | None:
        if pattern is None or pattern == UNIX_TIME:
            return pattern
        try:
            year = datetime.strptime(datetime(2001, 2, 3).strftime(pattern), pattern).year
        except Exception:  # strptime raises re.error for a repeated directive
            year = None
        if year != 2001:
            raise ValueError("not a date pattern with a year; write it like %d/%m/%Y")
        return pattern
