"""Whether an answer that arrived without a fault is whole, and may become the snapshot."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.downloads.answer import Answer
from hydrofreq.downloads.errors import DownloadError
from hydrofreq.readers import ReadError, ReadOptions, Record, read_file
from hydrofreq.readers.errors import excerpt

_FEWEST_VALUES = 3
_END = 4000
_NEWLINES = (b"\n", b"\r")
# What a script or a database prints when it fails after its first rows have gone out.
_ERROR = re.compile(
    rb"(?im)^[\s{\"]*(?:<[^>\n]*>\s*)*(?:(?:fatal |internal server )?error(?:</b>|\")?\s*:|"
    rb"internal server error|traceback \(most|[\w.]*exception:|<!doctype html|<html).*"
)


def check_file(answer: Answer, before: bytes | None) -> None:
    """Raise if a file is one part of a longer one. `before` is the file in the last snapshot."""
    if answer.is_a_part:
        raise DownloadError(
            msg("the answer is one page of a longer one. Ask for all its rows at once.")
        )
    start, end = answer.content[:_END], answer.content[-_END:]
    if b"\0" in start or start.lstrip().startswith((b"<", b"{", b"[")):
        return  # A workbook, an archive, XML or JSON cannot be read without its end.
    for error in _ERROR.findall(end):
        if error not in (before or b""):
            text = excerpt(error.decode("utf-8", "replace").strip())
            raise DownloadError(msg("the answer breaks off with an error: “{text}”.", text=text))
    if before and _stops_early(answer, before):
        raise DownloadError(
            msg(
                "the answer stops where the last one went on, as if it were cut. If it is whole, "
                "delete its snapshot and fetch again."
            )
        )


def _stops_early(answer: Answer, before: bytes) -> bool:
    """It ends inside an earlier line of the last file.

    With no sign of its length, it is enough that it ends after one, or lacks the final newline.
    """
    ends_its_line = answer.content.endswith(_NEWLINES)
    if not answer.has_known_end and before.endswith(_NEWLINES) and not ends_its_line:
        return True
    end = b"".join(answer.content[-_END:].splitlines(keepends=True)[-2:])
    _, found, rest = before.rpartition(end) if end.strip() else (b"", b"", b"")
    if not found or not rest.strip():
        return False
    if not answer.has_known_end:
        return True
    rest_of_line, *later_lines = rest.rstrip().splitlines()
    return not ends_its_line and bool(rest_of_line.strip() and later_lines)


def check_readable(
    candidate: Path, readers: Sequence[ReadOptions], last: Answer, before: bytes | None
) -> None:
    """Raise unless some source can read a new snapshot, and finds no sign that it is a part.

    `last` is its last answer, and `before` the file that it would replace, if it is a file.
    """
    signs = set()
    if not last.has_known_end or (before and before.endswith(_NEWLINES)):
        signs.add("cut-short")
    if last.content.lstrip().startswith(b"{"):  # In a CSV, the reader can only guess at pages.
        signs |= {"partial-download", "later-page"}
    # A line or two of an error message can be read as data, but have nothing of the last file.
    is_unlike = before is not None and last.content[:_END].split()[:1] != before[:_END].split()[:1]
    faults = []
    for options in readers:
        try:
            records = read_file(candidate, options)
        except ReadError as error:
            faults.append(error.message)
            continue
        if notices := [n for record in records for n in record.notices if n.code in signs]:
            raise DownloadError(msg("the answer is not whole. {cause}", cause=notices[0].message))
        if _hold_data(records, _FEWEST_VALUES if is_unlike else 1):
            return
        faults += [record.failure for record in records if record.failure]
    if not faults:
        raise DownloadError(msg("the answer has hardly a value, and may be an error message."))
    raise DownloadError(msg("the answer cannot be read. {cause}", cause=faults[0]))


def _hold_data(records: list[Record], fewest: int) -> bool:
    readable = [record for record in records if record.failure is None]
    if any(record.specification is not None for record in readable):
        return True
    return sum(map(_values, readable)) >= fewest


def _values(record: Record) -> int:
    """`Error` above `503` can be read too, as a list of one flood without a date. That is none."""
    if record.series is not None:
        return int(np.isfinite(record.series.value).sum())
    peaks = [peak for peak in record.peaks if (peak.value, peak.upper) != (None, None)]
    is_dated = any(peak.year is not None or peak.date for peak in peaks)
    return len(peaks) if is_dated or len(peaks) >= _FEWEST_VALUES else 0
