"""The network's tables and front page, joined from entries that are made station by station."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from hydrofreq.analysis.pools import Member
from hydrofreq.analysis.regions import Priors, RegionSummary, summarise
from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import Message
from hydrofreq.core.tables import COMPARISON, GEOJSON, QUANTILES, STATIONS, TABLES, WORKBOOK, Table
from hydrofreq.report.changes import Changes, Loss
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.subjects import Subject, curves_in
from hydrofreq.report.tables.cells import Block, Value, WrittenRows, write_rows
from hydrofreq.report.tables.geojson import render_geojson
from hydrofreq.report.tables.results import (
    csv_table,
    region_row,
    station_row,
    station_rows,
)
from hydrofreq.report.tables.workbook import Sheet, write_workbook
from hydrofreq.report.views.overview import Line, concerns, line, overview
from hydrofreq.report.views.trends import network_trends, q_values
from hydrofreq.stats.catalogue import distribution_of


@dataclass(frozen=True)
class NetworkEntry:
    """What one station adds to the network's tables and front page.

    That is its `line` on the page, with `translations` by language; its `row` of stations.csv; its
    finished `rows` in the longer tables; and its place in its pool, with the `priors` that it took.
    """

    line: Line
    row: dict[str, Value]
    rows: dict[str, WrittenRows]
    member: Member | None
    priors: Priors
    translations: dict[str, Line]

    def line_in(self, language: Language) -> Line:
        return self.translations.get(language.code, self.line)


@dataclass(frozen=True)
class StudyPart:
    """What one study adds to an analysis: its tables, the rows that belong to no station, and the
    entries of any subjects of its own, which the front page lists under `title`."""

    title: Message
    tables: tuple[Table, ...]
    rows: dict[str, WrittenRows]
    entries: Sequence[NetworkEntry] = ()


def report_links(folder: str, shown: Presentation) -> tuple[str, str]:
    """The path of the report to link to, and that of its PDF. Each is empty if there is none."""
    paths = {kind: f"{folder}/report{shown.suffix}.{kind}" for kind in shown.settings.formats}
    return paths.get("html") or next(iter(paths.values()), ""), paths.get("pdf", "")


def entry(
    result: StationResult, folder: str, presentation: Presentation, member: Member | None = None
) -> NetworkEntry:
    """A station's entry. `folder` holds its reports, and is relative to the analysis's own."""
    language = presentation.language
    lines = {
        shown.language.code: line(
            Presenter(result, shown.language), *report_links(folder, shown)
        ).reviewed(shown.review, shown.language)
        for shown in presentation.in_each_language()
    }
    first = lines.pop(language.code)
    review = presentation.review.columns if presentation.review else {}
    return NetworkEntry(
        first,
        {**station_row(result, first.report, language, presentation.note_text), **review},
        station_rows(result, language),
        member,
        result.fits.pooled.priors if result.fits.pooled else {},
        lines,
    )


def regions_of(entries: Sequence[NetworkEntry], seed: int) -> list[RegionSummary]:
    return summarise({e.line.station: (e.member, e.priors) for e in entries if e.member}, seed)


def subjects_of(
    entries: Sequence[NetworkEntry], studies: Sequence[StudyPart], shown: Presentation
) -> list[Subject]:
    """One analysis's stations, and then the subjects of its studies."""
    language = shown.language
    tables = [QUANTILES, *(table for study in studies for table in study.tables)]
    groups = [(STATIONS.keys[0], "", entries)]
    groups += [(own.tables[0].keys[0], language.say(own.title), own.entries) for own in studies]
    # A study does not say what it measures, so that is taken from the analysis.
    measured = [shown.analysis.get(key) for key in ("extreme", "duration_days", "season")]
    subjects = []
    for kind, title, listed in groups:
        for own in listed:
            line = own.line_in(language)
            if not line.measure:
                line = replace(line, measure=f"{line.quantity} {measured}")
            subjects.append(Subject(kind, title, line, own.row, curves_in(own.rows, tables)))
    return subjects


def _trend_tests(entries: Sequence[NetworkEntry]) -> dict[str, tuple[float, float]]:
    pairs = (
        (e.line.station, e.row.get("trend_slope"), e.row.get("trend_p_value")) for e in entries
    )
    return {
        s: (slope, p) for s, slope, p in pairs if isinstance(slope, float) and isinstance(p, float)
    }


def _tables(studies: Sequence[StudyPart]) -> list[Table]:
    return [*TABLES.values(), *(table for study in studies for table in study.tables)]


def _rows_of(
    table: Table, entries: Sequence[NetworkEntry], studies: Sequence[StudyPart]
) -> list[WrittenRows]:
    """The rows that the stations and the studies have written for a table."""
    written = [own.rows for own in entries]
    for study in studies:
        written += [study.rows, *(own.rows for own in study.entries)]
    return [rows[table.name] for rows in written if table.name in rows]


def _worth_showing(
    entries: Sequence[NetworkEntry], regions: Sequence[RegionSummary], studies: Sequence[StudyPart]
) -> list[Table]:
    """The tables, less the optional ones that are empty."""

    def has_rows(table: Table) -> bool:
        if table.name == "regions":
            return bool(regions)
        return any(rows.count for rows in _rows_of(table, entries, studies))

    return [table for table in _tables(studies) if not table.optional or has_rows(table)]


def _table_files(tables: Iterable[Table]) -> list[str]:
    return [*(table.file for table in tables), WORKBOOK]


def render_tables(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    regions: Sequence[RegionSummary] = (),
    studies: Sequence[StudyPart] = (),
) -> dict[str, bytes]:
    """The CSV tables, results.xlsx and stations.geojson, by file name."""
    say = presentation.language.say
    pooled = {
        station: {"region": region.name, "discordancy": region.discordancy.get(station)}
        for region in regions
        for station in region.stations
    }
    q = q_values({station: p for station, (_, p) in _trend_tests(entries).items()})
    adopted = distribution_of(str(presentation.analysis.get("adopt")))
    whole: dict[str, list[Block]] = {
        "stations": [
            *(
                entry.row
                | pooled.get(entry.line.station, {})
                | {"trend_q_value": q.get(entry.line.station)}
                for entry in entries
            ),
            *({"station": s, "status": "failed", "reason": say(why)} for s, why in failed_sources),
        ],
        "regions": [region_row(region, adopted) for region in regions],
    }
    parts = {table: _rows_of(table, entries, studies) for table in _tables(studies)}
    for name, blocks in whole.items():
        parts[TABLES[name]] = [write_rows([*TABLES[name].columns], blocks)]
    files = {table.file: csv_table(table, rows) for table, rows in parts.items()}
    shown = _worth_showing(entries, regions, studies)
    workbook = write_workbook(Sheet(table.name, [*table.columns], parts[table]) for table in shown)
    geojson = render_geojson(subjects_of(entries, studies, presentation))
    return files | {WORKBOOK: workbook, GEOJSON: geojson}


def render_pages(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    changes: Changes | None = None,
    regions: Sequence[RegionSummary] = (),
    losses: Sequence[Loss] = (),
    studies: Sequence[StudyPart] = (),
    stale: Sequence[tuple[str, Message]] = (),
) -> dict[str, bytes]:
    """The front page, `index`, and the page of regions and `diagnostics`, in one language.

    Both come from one template and one view, so a project's blocks serve on either. `stale` has the
    downloads that failed, for which old snapshots stand in.
    """
    # Imported here so that a worker that only makes entries never loads matplotlib or Jinja.
    from hydrofreq.report import templating
    from hydrofreq.report.figures.places import station_map
    from hydrofreq.report.maps.view import allow_tiles, map_view
    from hydrofreq.report.views.changes import changes_view
    from hydrofreq.report.views.diagnostics import diagnostics_view

    language, tiles = presentation.language, presentation.settings.tiles
    lines = [entry.line_in(language) for entry in entries]
    of_studies = [
        (language.say(study.title), [own.line_in(language) for own in study.entries])
        for study in studies
        if study.entries
    ]
    sources = _source_lines(failed_sources, language)
    subjects = [line for _, own in of_studies for line in own]
    finder = map_view([*of_studies, ("", lines)], language, tiles)
    files = _table_files(_worth_showing(entries, regions, studies))
    view = {
        **overview(sources, lines, language, losses, _source_lines(stale, language), subjects),
        **diagnostics_view(lines, regions, presentation),
        "files": [*files, GEOJSON] if finder["located"] else files,
        "studies": of_studies,
        "trends": network_trends(_trend_tests(entries), language),
        "finder": finder,
        "map": station_map(lines, language),
        "changes": changes and changes_view(changes, language),
    }
    front, diagnostics = (
        templating.render("network.html", presentation, view | {"front": is_front})
        for is_front in (True, False)
    )
    return {"index": allow_tiles(front, tiles).encode(), "diagnostics": diagnostics.encode()}


def render_index(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    changes: Changes | None = None,
    regions: Sequence[RegionSummary] = (),
    losses: Sequence[Loss] = (),
    studies: Sequence[StudyPart] = (),
    stale: Sequence[tuple[str, Message]] = (),
) -> bytes:
    """The front page alone."""
    pages = render_pages(
        entries, presentation, failed_sources, changes, regions, losses, studies, stale
    )
    return pages["index"]


def render_analyses(
    analyses: Mapping[str, Sequence[Line]],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    stale: Sequence[tuple[str, Message]] = (),
    subjects: Mapping[str, Sequence[Subject]] | None = None,
) -> bytes:
    """The front page of an edition of several analyses, which compares their `subjects`."""
    from hydrofreq.report import templating
    from hydrofreq.report.views.analyses import side_by_side

    language = presentation.language
    sources = _source_lines(failed_sources, language)
    listed = [
        {
            "name": name,
            "quantities": sorted({line.quantity for line in lines} - {""}),
            "counts": overview(sources, lines, language)["counts"],
        }
        for name, lines in analyses.items()
    ]
    lapsed = [
        replace(own.line, station=f"{own.line.station} ({name})")
        for name, of_analysis in (subjects or {}).items()
        for own in of_analysis
        if own.line.lapse
    ]
    view = {
        "analyses": listed,
        "files": _table_files(_worth_showing((), (), ())),
        "comparison": side_by_side(subjects or {}, language),
        "comparison_file": COMPARISON.file,
        "concerns": concerns((), (), language, (), _source_lines(stale, language), lapsed),
    }
    return templating.render("analyses.html", presentation, view).encode()


def _source_lines(failed_sources: Sequence[tuple[str, Message]], language: Language) -> list[Line]:
    return [Line(label, "", "failed", "failed", language.say(why)) for label, why in failed_sources]
