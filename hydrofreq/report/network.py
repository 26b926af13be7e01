"""The network's tables and front page, joined from entries that are made station by station."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from hydrofreq.analysis.pools import Member
from hydrofreq.analysis.regions import Priors, RegionSummary, summarise
from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.changes import Changes, Loss
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import Block, Value, WrittenRows, write_rows
from hydrofreq.report.tables.results import (
    COLUMNS,
    OPTIONAL,
    csv_table,
    region_row,
    station_row,
    station_rows,
)
from hydrofreq.report.tables.workbook import Sheet, write_workbook
from hydrofreq.report.views.overview import Line, line, overview
from hydrofreq.report.views.regions import frozen_priors, region_view, suggestion
from hydrofreq.report.views.trends import network_trends, q_values
from hydrofreq.report.vocabulary import SIGN_OF_K
from hydrofreq.stats.catalogue import distribution_of


@dataclass(frozen=True)
class NetworkEntry:
    """One station's line on the front page, with its `translations` by language, its `row` of
    stations.csv, its finished `rows` in the
    longer tables, and its place in its pool with the `priors` that it was lent."""

    line: Line
    row: dict[str, Value]
    rows: dict[str, WrittenRows]
    member: Member | None
    priors: Priors
    translations: dict[str, Line]

    def line_in(self, language: Language) -> Line:
        return self.translations.get(language.code, self.line)


def entry(
    result: StationResult, folder: str, presentation: Presentation, member: Member | None = None
) -> NetworkEntry:
    """`folder` holds the station's reports, and is relative to the analysis's own."""
    formats, language, lines = presentation.settings.formats, presentation.language, {}
    for shown in presentation.in_each_language():
        html, pdf = (
            f"{folder}/report{shown.suffix}.{kind}" * (kind in formats) for kind in ("html", "pdf")
        )
        lines[shown.language.code] = line(Presenter(result, shown.language), html or pdf, pdf)
    first = lines.pop(language.code)
    return NetworkEntry(
        first,
        station_row(result, first.report, language),
        station_rows(result, language),
        member,
        result.fits.pooled.priors if result.fits.pooled else {},
        lines,
    )


def regions_of(entries: Sequence[NetworkEntry], seed: int) -> list[RegionSummary]:
    return summarise({e.line.station: (e.member, e.priors) for e in entries if e.member}, seed)


def _trend_tests(entries: Sequence[NetworkEntry]) -> dict[str, tuple[float, float]]:
    pairs = (
        (e.line.station, e.row.get("trend_slope"), e.row.get("trend_p_value")) for e in entries
    )
    return {
        s: (slope, p) for s, slope, p in pairs if isinstance(slope, float) and isinstance(p, float)
    }


def _filled(entries: Sequence[NetworkEntry], regions: Sequence[RegionSummary]) -> list[str]:
    """The tables worth showing."""
    used = {name for entry in entries for name, rows in entry.rows.items() if rows.count}
    used |= {"regions"} if regions else set()
    return [name for name in COLUMNS if name in used or name not in OPTIONAL]


def _table_files(names: Iterable[str]) -> list[str]:
    return [*(f"{name}.csv" for name in names), "results.xlsx"]


def render_tables(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    regions: Sequence[RegionSummary] = (),
) -> dict[str, bytes]:
    """The CSV tables and results.xlsx, by file name."""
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
    parts = {
        name: [write_rows(columns, whole[name])]
        if name in whole
        else [e.rows[name] for e in entries]
        for name, columns in COLUMNS.items()
    }
    files = {f"{name}.csv": csv_table(name, parts[name]) for name in COLUMNS}
    sheets = (Sheet(name, COLUMNS[name], parts[name]) for name in _filled(entries, regions))
    return files | {"results.xlsx": write_workbook(sheets)}


def render_index(
    entries: Sequence[NetworkEntry],
    presentation: Presentation,
    failed_sources: Sequence[tuple[str, Message]] = (),
    changes: Changes | None = None,
    regions: Sequence[RegionSummary] = (),
    losses: Sequence[Loss] = (),
) -> bytes:
    """index.html."""
    # Imported here so that a worker that only makes entries never loads matplotlib or Jinja.
    from hydrofreq.report import templating
    from hydrofreq.report.figures.diagnostics import ratio_diagram
    from hydrofreq.report.figures.on_page import on_page
    from hydrofreq.report.figures.places import station_map
    from hydrofreq.report.figures.regions import region_figures
    from hydrofreq.report.views.changes import changes_view

    language = presentation.language
    lines = [entry.line_in(language) for entry in entries]
    diagram = None
    drawn = sum(len(region.ratios) for region in regions) if len(regions) == 1 else 0
    if (ratios := [line.ratios for line in lines if line.ratios]) and not drawn:
        minima = all(line.minima for line in lines if line.ratios)
        diagram = ratio_diagram(
            ratios, msg("Stations"), language, "minimum" if minima else "maximum", 72
        )
    view = overview(_source_lines(failed_sources, language), lines, language, losses) | {
        "files": _table_files(_filled(entries, regions)),
        "trends": network_trends(_trend_tests(entries), language),
        "map": station_map(lines, language),
        "ratio_diagram": on_page(diagram),
        "regions": [
            (region_view(region, lines, language), *map(on_page, region_figures(region, language)))
            for region in regions
            if len(region.stations) > 1
        ],
        "suggestion": suggestion(regions, presentation.analysis, language),
        "frozen_priors": frozen_priors(regions),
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
    view = {"analyses": listed, "files": _table_files(_filled((), ()))}
    return templating.render("analyses.html", presentation, view).encode()


def _source_lines(failed_sources: Sequence[tuple[str, Message]], language: Language) -> list[Line]:
    return [Line(label, "", "failed", "failed", language.say(why)) for label, why in failed_sources]
