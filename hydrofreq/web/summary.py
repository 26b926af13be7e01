"""Parts of a report, rendered by the report's own template for showing within the page."""

from dataclasses import dataclass, replace

from jinja2 import Environment
from markupsafe import Markup

from hydrofreq.report.documents import render_report
from hydrofreq.report.language import Language
from hydrofreq.report.settings import Presentation
from hydrofreq.report.templating import BUNDLED
from hydrofreq.web.preview import Report


@dataclass(frozen=True)
class Summary:
    """`page_one` has the finding, the warnings, the design table and the plot. `details` has what
    helps to choose a method."""

    page_one: Markup
    advice: Markup
    details: Markup


def in_language(presentation: Presentation, language: Language) -> Presentation:
    """The presentation of a whole report in the page's language, which may not be the project's."""
    changes = {"language": language.code, "detail": "full"}
    settings = presentation.settings.model_copy(update=changes)
    return replace(presentation, settings=settings).in_each_language()[0]


def summary(report: Report, environment: Environment, language: Language) -> Summary:
    view = report.view(in_language(report.presentation, language))
    template = environment.get_template(BUNDLED + report.template)
    parts = environment.get_template(BUNDLED + "parts.html").module
    blank = dict.fromkeys(("organisation", "edition", "analysis_name"))
    context = template.new_context({**blank, **view, "parts": parts, "printed": False})

    def blocks(*names: str) -> Markup:
        present = (template.blocks[name] for name in names if name in template.blocks)
        return Markup("".join(text for block in present for text in block(context)))

    opening = blocks("heading", "finding", "warnings", "note")
    if not view["analysis"]:
        return Summary(opening, Markup(), Markup())
    return Summary(
        opening + blocks("design", "frequency_plot", "intensity_plot", "remarks", "whole_note"),
        blocks("advice"),
        blocks("threshold", "candidates", "methods", "transfer"),
    )


def document(report: Report, kind: str) -> bytes:
    """The whole report as a file: `html`, `pdf` or `docx`, in the project's first language."""
    shown = report.presentation
    changes = {"formats": (kind,), "figures": (), "language": shown.language.code}
    shown = replace(shown, settings=shown.settings.model_copy(update=changes))
    return render_report(report.template, shown, report.view)[f"report.{kind}"]
