"""The station report, as HTML and PDF from one template."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import nmsg
from hydrofreq.report import assets, templating, wording
from hydrofreq.report.comparison import render_changes
from hydrofreq.report.documents import render_report
from hydrofreq.report.figures.diagnostics import quantile_plot, shape_plot, station_ratios
from hydrofreq.report.figures.frequency import candidates_plot, frequency_plot
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.figures.series import series_plot, trend_plot
from hydrofreq.report.figures.threshold import threshold_plots
from hydrofreq.report.network import entry, render_analyses, render_index
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views import distributions, first_page, observations, others, record, summary
from hydrofreq.report.views.audit import audit
from hydrofreq.report.views.finding import finding
from hydrofreq.report.views.notices import NoticeText, remarks, without_design_values
from hydrofreq.report.views.review import review_remarks
from hydrofreq.report.views.trends import trend_view

PAGE = "station.html"
# Of the plots after page one, in millimetres. Letter paper is 18 mm shorter than A4.
PLOT_HEIGHTS = {"A4": 48.0, "Letter": 38.0}
EVENTS = {"full": 8, "sheet": 5}
# On page two of a sheet. Beyond that room, the series plot shrinks.
ROOM_FOR_NOTICES, SHORTEST_SERIES_PLOT = 25.0, 20.0
ROOM_FOR_ADVICE = 35.0


def render_station(result: StationResult, presentation: Presentation) -> dict[str, bytes]:
    """The station's reports and figures in each language, as far as the settings ask for them."""
    return render_report(PAGE, presentation, partial(station_view, result))


def print_html(result: StationResult, presentation: Presentation) -> str:
    """The HTML from which `pdf.print_pdf` makes the PDF."""
    return templating.render(PAGE, presentation, station_view(result, presentation), printed=True)


def check_templates(presentation: Presentation) -> None:
    """Raise `HydrofreqError` now if the project's logo or templates would break a report."""
    if presentation.logo:
        assets.logo_url(presentation.logo)
    if presentation.templates:
        from hydrofreq.report.specimen import CHANGES, specimens  # Loads all the statistics.

        results = specimens()
        for result in results:
            view = station_view(result, presentation)
            for printed in (False, True):
                templating.render(PAGE, presentation, view, printed=printed)
        entries = [entry(result, "stations/specimen", presentation) for result in results]
        render_index(entries, presentation, changes=CHANGES)
        render_analyses({"specimen": [entry.line for entry in entries]}, presentation)
        render_changes({"": CHANGES}, presentation)


def station_view(result: StationResult, presentation: Presentation) -> dict[str, object]:
    """Everything that the template prints, as text and plain data."""
    language = presentation.language
    presenter = Presenter(result, language)
    station, terms = result.sample.station, wording.terms(result.sample)
    title, height = station.name or station.id, PLOT_HEIGHTS[presentation.settings.paper]
    identity, facts = summary.identity(presenter), summary.record_facts(presenter)
    said, sheet = remarks(presenter), presentation.settings.detail == "sheet"
    note = presentation.note_text
    view: dict[str, object] = {
        "station": station,
        "status": result.status,
        "title": title,
        "title_size": first_page.title_size(title),
        "running_title": title if len(title) <= 64 else title[:63].rstrip() + "…",
        "kind": language.say(terms.title),
        "identity": identity,
        "facts": facts,
        "note": note,
        "sheet": sheet,
        "remarks": said,
        "reason": language.say(result.reason) if result.reason else None,
        "statistics": record.statistics(presenter),
        "listing": None if sheet else observations.listing(_of_years(presenter)),
        "thresholds": None if sheet else observations.thresholds_table(presenter),
        "audit": audit(presenter, presentation),
        "advice": (),
        "analysis": None,
    }
    series_height = 0.85 * height
    if result.status == "not_fitted":
        view |= without_design_values(presenter.result.reason, said, presenter.language)
    if result.status == "ok":
        lead, design = finding(presenter), summary.design_table(presenter)
        said = (*review_remarks(presentation), *summary.design_chain(presenter), *said)
        page = first_page.arrange(presentation, title, identity, facts, lead, design, said)
        view["remarks"] = page.remarks
        long_note = note if page.note != note else None
        further = (NoticeText("note", "", text) for text in summary.advice_on_summary(presenter))
        page = replace(page, advice=(*page.advice, *further))
        if sheet:
            page = _within_page_two(page, long_note)
            taken = _overleaf_height((*page.overleaf, *page.advice), long_note)
            excess = max(taken - ROOM_FOR_NOTICES, 0)
            series_height = max(series_height - excess, SHORTEST_SERIES_PLOT)
        view["advice"] = page.advice
        view["analysis"] = {
            "finding": lead,
            "design": design,
            "note_on_page_one": page.note,
            "note_overleaf": long_note,
            "events": record.events_table(presenter, EVENTS[presentation.settings.detail], sheet),
            **_on_a_sheet(presenter, page),
            **({} if sheet else _in_full(presenter, height)),
        }
    view["series_plot"] = on_page(series_plot(presenter, round(series_height, 2)))
    return view


def _within_page_two(page: first_page.FirstPage, long_note: str | None) -> first_page.FirstPage:
    """On a crowded sheet the advice and the notes give way. stations.csv has every warning."""
    if _overleaf_height((*page.overleaf, *page.advice), long_note) > ROOM_FOR_ADVICE:
        page = replace(page, advice=tuple(r for r in page.advice if r.severity == "critical"))
    kept = list(page.overleaf)
    while (
        kept
        and kept[-1].severity == "note"
        and _overleaf_height(kept, long_note) > ROOM_FOR_NOTICES
    ):
        kept.pop()
    return replace(page, overleaf=tuple(kept))


def _overleaf_height(overleaf: Sequence[NoticeText], long_note: str | None) -> float:
    note = first_page.note_height(long_note) if long_note else 0
    return first_page.notices_height(overleaf) + note


def _of_years(presenter: Presenter) -> Presenter:
    """Events are listed in events.csv. The report lists the annual values behind them."""
    result = presenter.result
    if result.sample.yearly is result.sample:
        return presenter
    years = replace(result, sample=result.sample.yearly, fits=replace(result.fits, positions=()))
    return Presenter(years, presenter.language)


def _on_a_sheet(presenter: Presenter, page: first_page.FirstPage) -> dict[str, object]:
    result, language = presenter.result, presenter.language
    terms = wording.terms(result.sample)
    cautions = sum(remark.severity != "note" for remark in page.overleaf)
    more = nmsg(
        "{count} more caution follows this summary.",
        "{count} more cautions follow this summary.",
        cautions,
    )
    return {
        "design_title": language.say(terms.table),
        "frequency_plot": on_page(frequency_plot(presenter, page.plot_height)),
        "more_cautions": language.say(more) if cautions else None,
        "remarks": page.overleaf,
        "events_title": language.say(terms.events),
        "verdicts": distributions.verdicts(presenter),
        "sign_of_k": distributions.reading_of_k(presenter),
        "adoption": language.say(result.adoption.reason) if result.adoption.reason else None,
    }


def _in_full(presenter: Presenter, height: float) -> dict[str, object]:
    return {
        "parameters": distributions.parameters_table(presenter),
        "screening": record.screening(presenter),
        "candidates": distributions.candidates_table(presenter),
        "candidates_plot": on_page(candidates_plot(presenter, 1.15 * height)),
        "ratio_diagram": on_page(station_ratios(presenter, height)),
        "quantile_plot": on_page(quantile_plot(presenter, height)),
        "threshold_plots": [on_page(plot) for plot in threshold_plots(presenter, 0.75 * height)],
        "trend": trend_view(presenter),
        "trend_plot": on_page(trend_plot(presenter, height)),
        "prior": others.prior_in_words(presenter),
        "shape_plot": on_page(shape_plot(presenter, 0.8 * height)),
        "others": others.others_table(presenter),
        "methods": distributions.methods_table(presenter),
        "risk": distributions.risk_table(presenter),
        "assessments": record.assessments_table(presenter),
    }
