"""The warning codes: the one list of their severities, their causes and what to do about them.

Reports take their advice from it, and docs/warnings.md is written from it. A study declares its
own codes in the same way.
"""

from hydrofreq.core.notice_codes import (
    catchments,
    design,
    files,
    fit,
    history,
    record,
    sample,
    sources,
    threshold,
)
from hydrofreq.core.notice_codes.declaration import NoticeCode

__all__ = ["NOTICE_CODES", "TOPICS", "NoticeCode"]

TOPICS = {
    "Reading a file": files.CODES,
    "Several sources for one station": sources.CODES,
    "Forming the annual sample": sample.CODES,
    "The record": record.CODES,
    "Historical floods and Bulletin 17C": history.CODES,
    "Peaks over a threshold": threshold.CODES,
    "The adopted fit": fit.CODES,
    "Borrowing from like catchments": catchments.CODES,
    "The design table": design.CODES,
}
"""The codes under the headings that the manual gives them."""
NOTICE_CODES = {entry.code: entry for entries in TOPICS.values() for entry in entries}
"""The codes of the usual stages, by name."""
