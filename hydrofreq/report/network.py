"""The network's tables and front page, joined from entries that are made station by station."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.changes import Changes
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import WrittenRows
from hydrofreq.report.tables.results import COLUMNS, failed_source_row, station_rows
from hydrofreq.report.tables.workbook import Sheet, write_workbook
from hydrofreq.report.views.overview import Line, line, overview
from hydrofreq.report.vocabulary import SIGN_OF_K


@dataclass(frozen=True)
class NetworkEntry:
    """One station's line on the front page and its finished rows in each table."""

    line: Line
    rows: dict[str, WrittenRows]


def entry(result: StationResult, folder: str, presentation: Presentation) -> NetworkEntry:
    """`folder` holds the station's reports, and is relative to the results folder."""
    settings = presentation.settings
    language = LANGUAGES[settings.language]
    html, pdf = (f"{folder}/report.{kind}" * (kind in settings.formats) for kind in ("html", "pdf"))
    report = html or pdf
    return NetworkEntry(
        line(Presenter(result, language), report, pdf), station_rows(result, report, language)
    )


def render_tables(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
) -> dict[str, bytes]:
    """The four CSV tables and results.xlsx, by file name."""
    say = LANGUAGES[presentation.settings.language].say
    parts = {name: [entry.rows[name] for entry in entries] for name in COLUMNS}
    parts["stations"] += [failed_source_row(label, say(why)) for label, why in failed_sources]
    files = {}
    for name, columns in COLUMNS.items():
        content = io.BytesIO()
        content.write(",".join(columns).encode() + b"\n")
        content.writelines(rows.csv.encode() for rows in parts[name])
        files[f"{name}.csv"] = content.getvalue()
    sheets = (Sheet(name, columns, parts[name]) for name, columns in COLUMNS.items())
    return files | {"results.xlsx": write_workbook(sheets)}


def render_index(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    changes: Changes | None = None,
) -> bytes:
    """index.html."""
    # Imported here so that a worker that only makes entries never loads matplotlib or Jinja.
    from hydrofreq.report import templating
    from hydrofreq.report.figures.diagnostics import ratio_diagram
    from hydrofreq.report.figures.places import station_map
    from hydrofreq.report.views.changes import changes_view

    language = LANGUAGES[presentation.settings.language]
    sources = [
        Line(label, "", "failed", "failed", language.say(why)) for label, why in failed_sources
    ]
    lines = [entry.line for entry in entries]
    diagram = None
    if ratios := [line.ratios for line in lines if line.ratios]:
        minima = all(line.minima for line in lines if line.ratios)
        diagram = ratio_diagram(
            ratios, msg("Stations"), language, "minimum" if minima else "maximum", 72
        )
    view = overview(sources, lines, language) | {
        "files": [*(f"{name}.csv" for name in COLUMNS), "results.xlsx"],
        "map": station_map(lines, language),
        "ratio_diagram": diagram,
        "sign_of_k": language.say(SIGN_OF_K),
        "changes": changes and changes_view(changes, language),
    }
    return templating.render("network.html", presentation, view).encode()
