"""A file being read: its size limit, its encoding, and its content as lines or as sheets."""

import codecs
import contextlib
import io
import re
import stat
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers.delimited import read_delimited
from hydrofreq.readers.errors import Place, ReadError
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Sheet, clean
from hydrofreq.readers.workbook import read_workbook

_HEAD_BYTES = 65_536
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_DATA = (
    (rb"%PDF-", msg("this is a PDF document, not a table. Export its data as CSV or xlsx.")),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!",
        msg("this is a compressed archive. Unpack it and give the data file inside."),
    ),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", msg("this is an image, not a table.")),
)


class Source:
    """What a format's `recognise` and `read` receive. The file is only ever opened to be read."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.name = clean(path.name.encode("utf-8", "surrogateescape").decode("utf-8", "replace"))
        self.stem = Path(self.name).stem
        self.place = Place(self.name)
        self.encoding_was_guessed = False

    def error(self, cause: Message, line: int | None = None) -> ReadError:
        """`raise source.error(msg("the cause. What to do."), line)`."""
        return self.place.error(cause, line)

    @cached_property
    def signature(self) -> bytes:
        """The first bytes, as they are on disk."""
        if not stat.S_ISREG(self.path.stat().st_mode):
            raise self.error(msg("this is not a file."))
        with self.path.open("rb") as file:
            return file.read(1024)

    @property
    def is_workbook(self) -> bool:
        return self.signature.startswith(_WORKBOOKS)

    def check_size(self, size: int) -> None:
        if size > self.options.max_megabytes * 1e6:
            raise self.error(
                msg(
                    "its content is {size:.3g} MB, above the limit of {limit} MB. "
                    "Split the file, or raise max_megabytes.",
                    size=size / 1e6,
                    limit=float(self.options.max_megabytes),
                )
            )

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8 without byte-order marks; empty for a workbook."""
        if self.is_workbook:
            return b""
        for pattern, cause in _NOT_DATA:
            if re.match(pattern, self.signature):
                raise self.error(cause)
        self.check_size(self.path.stat().st_size)
        data = self._transcode(self.path.read_bytes()).replace(codecs.BOM_UTF8, b"")
        start = data[:4096].rstrip(b"\0")
        if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) // 20:
            raise self.error(
                msg("this is neither text nor a workbook. If it is text, set encoding.")
            )
        if re.match(rb"\s*<(?:!doctype|html|head|body|table|meta|\?xml|!--|h1)", start, re.I):
            raise self.error(
                msg(
                    "this is a web page or XML, not a table; a download may have failed. "
                    "Download it again, or save its table as CSV or xlsx."
                )
            )
        if not re.search(rb"[^\s\0\x1a]", data):
            raise self.error(msg("the file is empty."))
        return data

    @cached_property
    def head(self) -> str:
        """The start of the text, with `\\n` line ends, by which formats are recognised."""
        return re.sub("\r\n?", "\n", self.utf8[:_HEAD_BYTES].decode("utf-8", "ignore"))

    def lines(self) -> Iterator[str]:
        """Each line in turn, without its line end."""
        for line in io.TextIOWrapper(io.BytesIO(self.utf8), "utf-8"):
            yield line.removesuffix("\n")

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The content as grids: the sheets of a workbook, or the one table of a text file."""
        if self.is_workbook:
            return read_workbook(self.path, self.place, self.options, self.check_size)
        return [read_delimited(self.utf8, self.place, self.options)]

    def _transcode(self, data: bytes) -> bytes:
        encoding = self.options.encoding or _wide_encoding(data)
        if encoding is None:
            return data if data.isascii() else self._utf8_or_cp1252(data)
        try:
            return data.decode(encoding).encode("utf-8")
        except UnicodeError as error:
            cause = msg("the text is not valid {encoding}. Set encoding.", encoding=encoding)
            raise self.error(cause, data.count(b"\n", 0, getattr(error, "start", 0)) + 1) from None

    def _utf8_or_cp1252(self, data: bytes) -> bytes:
        """Bytes that are not UTF-8 are cp1252, even in a file that was edited in both."""
        with contextlib.suppress(UnicodeDecodeError):
            data.decode("utf-8")
            return data
        self.encoding_was_guessed = True
        text = data.decode("utf-8", "surrogateescape")
        while stray := re.search("[\udc80-\udcff]", text):
            text = text.replace(
                stray[0], bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")
            )
        return text.encode("utf-8")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None
