"""All that a rain gauge's report prints, as text and plain data."""

from hydrofreq.core.messages import Notice, msg, nmsg
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views import first_page as layout
from hydrofreq.report.views.review import review_remarks
from hydrofreq.report.views.summary import place_in_words
from hydrofreq.series.sample import Sample
from hydrofreq.studies.entries import notice_texts
from hydrofreq.studies.idf.notice_codes import CODES
from hydrofreq.studies.idf.pages import curves, figures, first_page, record
from hydrofreq.studies.idf.pages.audit import rain_audit
from hydrofreq.studies.idf.pages.presenter import RainPresenter
from hydrofreq.studies.idf.result import IdfResult

# The warnings that tell the reader about the rain. The others, which tell the analyst about files
# and settings, come after page one unless they are critical.
_FOR_THE_READER = {entry.code for entry in CODES} - {"not-for-rainfall"} | {
    *("short-record", "unit-slip", "trend", "shift", "seasonal", "partial-year-kept"),
    *("notable-year-left-out", "estimated", "doubtful", "provisional", "censored"),
}
# Millimetres: the second row of the table's head, and the height of a storm's plot.
_GROUP_ROW, _STORM_HEIGHT = 4.0, 36.0
_MOST_STORM_PLOTS = 6
# Page two of a sheet has room for this many durations, and these millimetres of warnings.
_ROWS_ON_A_SHEET, _ROOM_FOR_WARNINGS = 9, 30.0


def report_view(result: IdfResult, sample: Sample, presentation: Presentation) -> dict[str, object]:
    station, language = result.subject, presentation.language
    title, identity = station.name or station.id, place_in_words(station, language, result.unit)
    if station.name:
        identity = (language.say(msg("Station {id}", id=station.id)), *identity)
    sheet = presentation.settings.detail == "sheet"
    listing = msg("Annual maximum depths")
    view: dict[str, object] = {
        "station": station,
        "status": result.status,
        "title": title,
        "title_size": layout.title_size(title),
        "kind": language.say(msg("Design rainfall (IDF curves)")),
        "identity": identity,
        "note": presentation.note_text,
        "reason": language.say(result.reason) if result.reason else None,
        "remarks": notice_texts(result, language),
        "sheet": sheet,
        "maxima_title": language.say(listing) + (f" ({result.unit})" if result.unit else ""),
        "maxima": [] if sheet else record.maxima_tables(result, sample, language),
        "audit": rain_audit(result, sample, presentation),
        "analysis": None,
    }
    if result.fitted is None:
        return view

    presenter = RainPresenter(result, sample, language)
    said = list(zip(result.gravest_first, notice_texts(result, language), strict=True))
    remarks = (
        *review_remarks(presentation),
        *first_page.design_chain(presenter),
        *(t for n, t in said if _is_for_reader(n)),
    )
    strip, lead = first_page.record_facts(presenter), first_page.finding(presenter)
    depths = first_page.depth_table(presenter)
    page = layout.arrange(presentation, title, identity, strip, lead, depths, remarks)
    overleaf = [text for _, text in said if text.on_page_one not in page.remarks]
    if sheet and layout.notices_height(overleaf) > _ROOM_FOR_WARNINGS:
        overleaf = [text for text in overleaf if text.severity != "note"]
    cautions = sum(text.severity != "note" for text in overleaf)
    more = nmsg(
        "{count} more caution follows this summary.",
        "{count} more cautions follow this summary.",
        cautions,
    )
    height = page.plot_height - _GROUP_ROW
    if cautions and all(text.severity == "note" for text in page.overleaf):
        height -= layout.note_height(language.say(more))
    view["remarks"] = page.remarks
    view["analysis"] = {
        "facts": strip,
        "finding": lead,
        "note": page.note,
        "more_cautions": language.say(more) if cautions else None,
        "depth_title": first_page.depth_title(presenter),
        "depths": depths,
        "intensity_plot": on_page(figures.intensity_plot(presenter, round(height, 1))),
        "remarks": overleaf,
        "advice": page.advice,
        "why_methods_differ": curves.why_methods_differ(presenter),
        "methods": curves.methods_table(presenter, _ROWS_ON_A_SHEET if sheet else None),
        "formulas_intro": curves.formulas_intro(presenter),
        "formulas": curves.formulas_table(presenter),
        **({} if sheet else _in_full(presenter)),
    }
    return view


def _is_for_reader(notice: Notice) -> bool:
    return notice.severity == "critical" or notice.code in _FOR_THE_READER


def _in_full(presenter: RainPresenter) -> dict[str, object]:
    rates = msg("Design intensity") if presenter.has_allowances else msg("Intensity")
    limits = msg("{confidence} interval of each depth", confidence=presenter.confidence)
    return {
        "intensity_title": presenter.of_intensity(rates),
        "intensities": curves.intensity_table(presenter),
        "estimate_title": presenter.of_depth(msg("Estimates, without any allowance")),
        "estimates": curves.estimate_table(presenter),
        "limits_title": presenter.of_depth(limits),
        "limits": curves.limits_table(presenter),
        "largest_storms": record.storms_table(presenter),
        "storm_plots": [
            on_page(figures.storm_plot(presenter, storm, _STORM_HEIGHT))
            for storm in presenter.fitted.storms[:_MOST_STORM_PLOTS]
        ],
    }
