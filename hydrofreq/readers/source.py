"""A file being read: its size limit, its encoding, and its content as lines or as sheets."""

import codecs
import contextlib
import copy
import io
import re
import stat
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers.delimited import read_delimited
from hydrofreq.readers.errors import Place, ReadError, Text, excerpt
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.parquet import read_parquet
from hydrofreq.readers.sheet import Sheet, clean
from hydrofreq.readers.workbook import read_workbook

_HEAD_BYTES = 65_536
_LONGEST_LINE = 500_000
ZIP, GZIP, _PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"PAR1"
_WORKBOOKS = (*ZIP, b"\xd0\xcf\x11\xe0", _PARQUET)
_JSON = re.compile(rb'\s*(?:\{\s*"|\[\s*[{\["])')
_XML = re.compile(rb"\s*<(?:\?xml|!--|!doctype|[\w:.-]+\s[^<>]*xmlns)", re.I)
_WEB_PAGE = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(?:!doctype html|html|head|body|table|meta|h1)\b", re.I
)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_DATA = (
    (rb"%PDF-", msg("this is a PDF document, not a table. Export its data as CSV or xlsx.")),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar",
        msg("this is a compressed archive. Unpack it and give the data file inside."),
    ),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", msg("this is an image, not a table.")),
    *(
        (pattern, msg("this is a {kind} file. Export its data as CSV or xlsx.", kind=kind))
        for pattern, kind in (
            (rb"GRIB[\0-\x1f]", "GRIB"),
            (rb"ZDSS", "HEC-DSS"),
            (rb"\0\x01\0\0Standard (?:Jet|ACE)", "Microsoft Access"),
            (rb"SQLite format 3\0", "SQLite"),
            (rb"RD[AX]\d\n|X\n\0\0\0", "R"),
            (rb"MATLAB \d\.\d MAT", "MATLAB"),
            (rb"ARROW1", "Feather"),
            (rb"\x89HDF|CDF[\x01\x02\x05]", "NetCDF"),
        )
    ),
)


class Stem(str):
    """A file's name as a station id. An id that a format finds anywhere else is a plain `str`."""


class Source:
    """What a format's `recognise` and `read` receive. The file is only ever opened to be read."""

    def __init__(self, path: Path, options: ReadOptions, name: str = "", stem: str = "") -> None:
        """A file out of an archive has a `name` and `stem` other than its path's."""
        self.path = path
        self.options = options
        name = name or path.name
        self.name = clean(name.encode("utf-8", "surrogateescape").decode("utf-8", "replace"))
        self.stem: str = Stem(stem or Path(self.name).stem)
        self.place = Place(self.name)
        self.encoding_was_guessed = False

    def error(self, cause: Message, line: int | None = None) -> ReadError:
        """`raise source.error(msg("the cause. What to do."), line)`."""
        return self.place.error(cause, line)

    def with_options(self, **changes: object) -> "Source":
        """The same file, read no second time, under other options."""
        other = copy.copy(self)
        other.options = self.options.model_copy(update=changes)
        return other

    @cached_property
    def signature(self) -> bytes:
        """The first bytes, as they are on disk."""
        if not stat.S_ISREG(self.path.stat().st_mode):
            raise self.error(msg("this is not a file."))
        with self.path.open("rb") as file:
            return file.read(1024)

    @property
    def is_workbook(self) -> bool:
        """Whether it has typed cells and no text, as a Parquet file has too."""
        return self.signature.startswith(_WORKBOOKS)

    @property
    def is_xml(self) -> bool:
        return bool(_XML.match(self.utf8))

    @property
    def is_text(self) -> bool:
        """Whether it has been read, and proved to be lines of text."""
        return self.place.text is not None

    def check_size(self, size: int, *, so_far: bool = False) -> None:
        limit = float(self.options.max_megabytes)
        if size <= limit * 1e6:
            return
        cause = msg(
            "its content is {size:.3g} MB, above the limit of {limit} MB. "
            "Split the file, or raise max_megabytes.",
            size=size / 1e6,
            limit=limit,
        )
        if so_far:
            cause = msg(
                "unpacked, it is above the limit of {limit} MB. Split the file, or raise "
                "max_megabytes.",
                limit=limit,
            )
        raise self.error(cause)

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8 without byte-order marks; empty for a workbook."""
        if self.is_workbook:
            return b""
        for pattern, cause in _NOT_DATA:
            if re.match(pattern, self.signature):
                raise self.error(cause)
        self.check_size(self.path.stat().st_size)
        data = self.path.read_bytes()
        start = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
        has_lines = not (_JSON.match(start) or _XML.match(start))
        if has_lines:
            self._check_lines(data)
        data = self._transcode(data).replace(codecs.BOM_UTF8, b"")
        start = data[:4096].rstrip(b"\0")
        if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) // 20:
            raise self.error(
                msg("this is neither text nor a workbook. If it is text, set encoding.")
            )
        if re.match(_WEB_PAGE, start):
            raise self.error(
                msg(
                    "this is a web page, not a table; a download may have failed. "
                    "Download it again, or save its table as CSV or xlsx."
                )
            )
        if not re.search(rb"[^\s\0\x1a]", data):
            raise self.error(msg("the file is empty."))
        if has_lines:
            self.place = Place(self.name, text=Text(data))
        return data

    def _check_lines(self, data: bytes) -> None:
        start = 0
        while (stop := start + _LONGEST_LINE + 1) <= len(data):
            end = max(data.rfind(b"\n", start, stop), data.rfind(b"\r", start, stop))
            if end < 0:
                cause = msg(
                    "this line is longer than the limit of {limit} bytes. Save the table with "
                    "one row on each line.",
                    limit=_LONGEST_LINE,
                )
                ends = data.count(b"\n", 0, start) or data.count(b"\r", 0, start)
                raise self.error(cause, ends + 1)
            start = end + 1

    def unknown_document(self) -> ReadError:
        """The refusal of JSON or XML that no format recognises."""
        root = re.search(r"<(?:[\w.-]+:)?([\w.-]+)", self.head) if self.is_xml else None
        cause = msg(
            "this {kind} is in no format that can be read, and starts with “{start}”. If a "
            "download failed, repeat it; else save the data as CSV.",
            kind="XML" if self.is_xml else "JSON",
            start=excerpt(self.head[root.start() if root else 0 :][:400], 80),
        )
        return self.error(cause)

    @cached_property
    def head(self) -> str:
        """The start of the text, with `\\n` line ends, by which formats are recognised."""
        text = re.sub("\r\n?", "\n", self.utf8[:_HEAD_BYTES].decode("utf-8", "ignore"))
        # A pattern that skips space from the start of each line would crawl through empty ones.
        return re.sub(r"\n\s*\n", "\n\n", text)

    def lines(self) -> Iterator[str]:
        """Each line in turn, without its line end."""
        for line in io.TextIOWrapper(io.BytesIO(self.utf8), "utf-8"):
            yield line.removesuffix("\n")

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The content as grids: the sheets of a workbook, or a text's one table; none for JSON."""
        if self.signature.startswith(_PARQUET):
            return [read_parquet(self.path, self.place, self.options, self.check_size)]
        if self.is_workbook:
            return read_workbook(self.path, self.place, self.options, self.check_size)
        utf8 = self.utf8
        return [read_delimited(utf8, self.place, self.options)] if self.is_text else []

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
