"""The one error of reading, and the place in a file that it points to."""

import re
from array import array
from dataclasses import dataclass, field
from itertools import islice

from hydrofreq.core.messages import HydrofreqError, Message, msg

NO_ROWS = msg("there are no data rows below the header.")


class ReadError(HydrofreqError):
    """A file cannot be read. The message names the file, the line, the cause and the remedy."""


class Text:
    """The lines of a file by their numbers, looked for only when a message quotes one."""

    def __init__(self, utf8: bytes) -> None:
        self._utf8 = utf8
        self._ends = (end.end() for end in re.finditer(rb"\r\n?|\n|\Z", utf8))
        self._starts = array("q", [0])

    def line(self, number: int) -> str:
        self._starts.extend(islice(self._ends, max(0, number + 1 - len(self._starts))))
        if not 0 < number < len(self._starts):
            return ""
        start, end = self._starts[number - 1 : number + 1]
        return self._utf8[start : min(end, start + 1000)].decode("utf-8", "ignore")


@dataclass(frozen=True)
class Place:
    """A file's name, without its folder, and the sheet if it is a workbook."""

    file: str
    sheet: str | None = None
    text: Text | None = field(default=None, compare=False)

    def showing(self, cause: Message, *lines: int) -> Message:
        """The cause, followed by these lines of a text file."""
        texts = [self.text.line(int(line)) for line in lines] if self.text else []
        shown = tuple(quoted(text, 80) for text in texts if text.strip())
        return msg("{cause} The file has: {lines}.", cause=cause, lines=shown) if shown else cause

    def error(self, cause: Message, line: int | None = None) -> ReadError:
        where: Message | str = self.file
        if self.sheet is not None:
            where = msg("{file}, sheet “{sheet}”", file=self.file, sheet=self.sheet)
        if line is None:
            return ReadError(msg("{file}: {cause}", file=where, cause=cause))
        cause = self.showing(cause, line)
        return ReadError(
            msg("{file}, line {line}: {cause}", file=where, line=int(line), cause=cause)
        )


def excerpt(text: str, length: int = 60) -> str:
    """A cell as a message quotes it: on one line, and cut short."""
    text = "".join(filter(str.isprintable, " ".join(text.split())[: 2 * length]))
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(text: str, length: int = 60) -> Message:
    return msg("“{text}”", text=excerpt(text, length))


def needs_extra(kind: str, extra: str) -> Message:
    return msg(
        "this is a {kind} file, and the library that reads it is not installed. Install it with: "
        "pip install 'hydrofreq[{extra}]'",
        kind=kind,
        extra=extra,
    )
