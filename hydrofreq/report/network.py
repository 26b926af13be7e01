"""The network's tables and front page, joined from entries that are made station by station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.changes import Changes
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import WrittenRows
from hydrofreq.report.tables.results import COLUMNS, csv_table, failed_source_row, station_rows
from hydrofreq.report.tables.workbook import Sheet, write_workbook
from hydrofreq.report.views.overview import Line, line, overview
from hydrofreq.report.vocabulary import SIGN_OF_K

_TABLE_FILES = (*(f"{name}.csv" for name in COLUMNS), "results.xlsx")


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
    files = {f"{name}.csv": csv_table(name, parts[name]) for name in COLUMNS}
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
    from hydrofreq.report.figures.on_page import on_page
    from hydrofreq.report.figures.places import station_map
    from hydrofreq.report.views.changes import changes_view

    language = LANGUAGES[presentation.settings.language]
    lines = [entry.line for entry in entries]
    diagram = None
    if ratios := [line.ratios for line in lines if line.ratios]:
        minima = all(line.minima for line in lines if line.ratios)
        diagram = ratio_diagram(
            ratios, msg("Stations"), language, "minimum" if minima else "maximum", 72
        )
    view = overview(_source_lines(failed_sources, language), lines, language) | {
        "files": _TABLE_FILES,
        "map": station_map(lines, language),
        "ratio_diagram": on_page(diagram),
        "sign_of_k": language.say(SIGN_OF_K),
        "changes": changes and changes_view(changes, language),
    }
    return templating.render("network.html", presentation, view).encode()


def render_analyses(
    analyses: Mapping[str, Sequence[Line]],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
) -> bytes:
    """The front page of an edition of several analyses."""
    from hydrofreq.report import templating

    language = LANGUAGES[presentation.settings.language]
    sources = _source_lines(failed_sources, language)
    listed = [
        {
            "name": name,
            "quantities": sorted({line.quantity for line in lines} - {""}),
            "counts": overview(sources, lines, language)["counts"],
        }
        for name, lines in analyses.items()
    ]
    view = {"analyses": listed, "files": _TABLE_FILES}
    return templating.render("analyses.html", presentation, view).encode()


def _source_lines(failed_sources: Sequence[tuple[str, Message]], language: Language) -> list[Line]:
    return [Line(label, "", "failed", "failed", language.say(why)) for label, why in failed_sources]
