"""A web service's answer comes in pages, and a file may hold only one of them."""

from collections.abc import Sequence
from typing import Any

from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.record import Record
from hydrofreq.readers.agency import with_notice

_MORE_AFTER, _MORE_BEFORE = "partial-download", "later-page"
# The limits that are commonly asked of the USGS service, from its default to its largest.
_USUAL_SIZES = (10, 100, 1000, 10_000, 50_000)


def linked(records: list[Record], *, before: bool, after: bool) -> list[Record]:
    """The records of a page that says whether others come before and after it."""
    if after:
        message = msg("The file is one page of a longer answer: give the other pages as well.")
        records = [with_notice(record, _MORE_AFTER, message) for record in records]
    if before:
        message = msg("The file is not the first page of its answer: give the earlier pages too.")
        records = [with_notice(record, _MORE_BEFORE, message) for record in records]
    return records


def of_features(records: list[Record], document: Any) -> list[Record]:
    """The records of a page of GeoJSON, whose links say whether there are others."""
    links = {link.get("rel") for link in document.get("links") or ()}
    return linked(records, before=bool(links & {"prev", "previous"}), after="next" in links)


def unlinked(records: list[Record], rows: int) -> list[Record]:
    """The records of a CSV, which ends at the service's limit without a sign."""
    if rows not in _USUAL_SIZES:
        return records
    message = msg(
        "The file has exactly {count} rows, the size of a page of this service, so it may be cut "
        "off. Download it with a higher limit, or as JSON, which says whether there is more.",
        count=rows,
    )
    return [with_notice(record, _MORE_AFTER, message) for record in records]


def joined_notices(records: Sequence[Record]) -> list[Notice]:
    """The notices of one station's records, less those about pages that another record answers."""
    pairs = [(record, notice) for record in records for notice in record.notices]
    kept = [notice for record, notice in pairs if not _answered(notice, record, records)]
    if len(kept) < len(pairs) and not any(n.code in (_MORE_AFTER, _MORE_BEFORE) for n in kept):
        kept.append(_joined(records))
    return [notice for i, notice in enumerate(kept) if notice not in kept[:i]]


def _answered(notice: Notice, record: Record, records: Sequence[Record]) -> bool:
    return notice.code in (_MORE_AFTER, _MORE_BEFORE) and any(
        other.format == record.format and all(n.code != notice.code for n in other.notices)
        for other in records
    )


def _joined(records: Sequence[Record]) -> Notice:
    """Pages are not numbered, so only the years can show that one between them is absent."""
    years = {year for record in records for year in record.years if year is not None}
    first, last = min(years, default=0), max(years, default=0)
    if len(years) > last - first:
        message = msg(
            "Pages of a download were joined. They run from {first} to {last}.",
            first=first,
            last=last,
        )
        return Notice("pages-joined", "note", message)
    message = msg(
        "Pages of a download were joined, and some years from {first} to {last} are in none of "
        "them. Check that no page is missing.",
        first=first,
        last=last,
    )
    return Notice("pages-joined", "caution", message)
