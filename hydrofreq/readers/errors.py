"""The one error of reading, and the place in a file that it points to."""

from dataclasses import dataclass

from hydrofreq.core.messages import HydrofreqError, Message, msg

NO_ROWS = msg("there are no data rows below the header.")


class ReadError(HydrofreqError):
    """A file cannot be read. The message names the file, the line, the cause and the remedy."""


@dataclass(frozen=True)
class Place:
    """A file's name, without its folder, and the sheet if it is a workbook."""

    file: str
    sheet: str | None = None

    def error(self, cause: Message, line: int | None = None) -> ReadError:
        where: Message | str = self.file
        if self.sheet is not None:
            where = msg("{file}, sheet “{sheet}”", file=self.file, sheet=self.sheet)
        if line is None:
            return ReadError(msg("{file}: {cause}", file=where, cause=cause))
        return ReadError(
            msg("{file}, line {line}: {cause}", file=where, line=int(line), cause=cause)
        )


def excerpt(text: str, length: int = 60) -> str:
    """A cell as a message quotes it: on one line, and cut short."""
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"
