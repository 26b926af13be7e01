"""All that a site's report prints, as text and plain data."""

from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.notes import note_in
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views import first_page as layout
from hydrofreq.report.views.audit import settings_and_versions
from hydrofreq.report.views.review import review_remarks
from hydrofreq.report.views.summary import place_in_words
from hydrofreq.report.views.table import facts
from hydrofreq.studies.entries import notice_texts
from hydrofreq.studies.sites import explanation, figures, first_page
from hydrofreq.studies.sites.presenter import SitePresenter
from hydrofreq.studies.sites.results import Derivation, Regression, Regressions, SiteResult

# Of the keys under `analysis`, those on which an estimate from the network depends directly.
_SETTINGS = ("seed", "min_years", "year", "season", "duration_days")


def site_view(
    result: SiteResult, regressions: Regressions, presentation: Presentation
) -> dict[str, object]:
    site, language = result.subject, presentation.language
    title = site.name or site.id
    unit = result.tables[0].unit if result.tables else presentation.settings.unit
    identity = place_in_words(site, language, unit)
    note = note_in(result.note, language.code)
    if site.name:
        identity = (language.say(msg("Site {id}", id=site.id)), *identity)
    settings = {key: value for key, value in presentation.analysis.items() if key in _SETTINGS}
    if result.derivation is None:  # The station's own report gives its settings.
        settings = {}
    view: dict[str, object] = {
        "site": site,
        "title": title,
        "title_size": layout.title_size(title),
        "kind": language.say(msg("Design flows at a site")),
        "identity": identity,
        "note": note,
        "reason": language.say(result.reason) if result.reason else None,
        "sheet": presentation.settings.detail == "sheet",
        "trail": facts(language, settings_and_versions(settings, presentation.versions)),
        "analysis": None,
    }
    if result.status != "ok":
        return view
    presenter = SitePresenter(result, language)
    derivation, transfer = result.derivation, result.transfer
    regression = regressions.fitted[derivation.regression] if derivation else None
    strip = first_page.site_facts(presenter, regression)
    lead, design = first_page.finding(presenter, regression), first_page.design_table(presenter)
    remarks = (
        *review_remarks(presentation),
        *first_page.design_chain(presenter),
        *notice_texts(result, language),
    )
    shown = replace(presentation, note=note)
    page = layout.arrange(shown, title, identity, strip, lead, design, remarks)
    plot = figures.frequency_plot(
        result.tables, presenter.heading(msg("Flow")), language, page.plot_height
    )
    view["analysis"] = {
        "facts": strip,
        "finding": lead,
        "remarks": page.remarks,
        "note": page.note,
        "design": design,
        "frequency_plot": on_page(plot),
        "further_remarks": page.overleaf,
        "advice": page.advice,
        "more_cautions": any(remark.severity != "note" for remark in page.overleaf),
        "transfer": explanation.transfer_facts(presenter, transfer) if transfer else None,
        "methods": explanation.methods_table(presenter, regression),
        "network": _network(presenter, derivation, regression)
        if derivation and regression
        else None,
    }
    return view


def _network(
    presenter: SitePresenter, derivation: Derivation, regression: Regression
) -> dict[str, object]:
    """The sections on the estimate from the network."""
    site, language = presenter.result.subject, presenter.language
    return {
        "steps": explanation.steps_table(presenter, derivation),
        "map": on_page(figures.gauge_map(site, derivation, regression, language)),
        "area_plot": on_page(figures.area_plot(presenter, derivation, regression)),
        "weights": explanation.weights_table(presenter, derivation, regression),
        "traits": explanation.traits_table(derivation, language, presenter.table.unit),
        "checks": explanation.checks_table(regression, language),
        "check_plots": [
            on_page(
                figures.check_plot(
                    presenter, regression, check, explanation.LEFT_OUT[check.left_out]
                )
            )
            for check in regression.checks
        ],
        "method": explanation.method_facts(regression, language),
    }
