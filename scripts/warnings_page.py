"""Rewrite the tables of codes in docs/warnings.md from the table of warning codes."""

from collections.abc import Sequence
from pathlib import Path

from hydrofreq.core.messages import GRAVEST_FIRST
from hydrofreq.core.notice_codes import TOPICS, NoticeCode
from hydrofreq.studies import STUDIES

PAGE = Path(__file__).resolve().parents[1] / "docs/warnings.md"
START = "<!-- scripts/warnings_page.py writes from here. -->\n"
END = "<!-- It writes up to here. -->\n"
HEADER = "| Code | Severity | Cause | What to do |\n|---|---|---|---|\n"


def row(entry: NoticeCode) -> str:
    severities = ", ".join(sorted(entry.severities, key=GRAVEST_FIRST.index))
    cells = (f"`{entry.code}`", severities, entry.cause, entry.what_to_do)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def section(title: str, entries: Sequence[NoticeCode]) -> str:
    return f"\n## {title}\n\n{HEADER}{''.join(map(row, entries))}"


def page() -> str:
    """The page with a table for each topic and each study, and the text around them as it is."""
    topics = [*TOPICS.items(), *((str(study.title), study.notice_codes) for study in STUDIES)]
    tables = "".join(section(title, entries) for title, entries in topics if entries)
    before, rest = PAGE.read_text("utf-8").split(START)
    _, after = rest.split(END)
    return f"{before}{START}{tables}\n{END}{after}"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
