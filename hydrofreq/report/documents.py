"""One view as the files of a report: each format and each figure, in each language."""

from collections.abc import Callable, Mapping

from hydrofreq.report import templating
from hydrofreq.report.figures.as_files import figure_file, plots_in
from hydrofreq.report.settings import Presentation

View = Mapping[str, object]
_PAGES_OF_A_SHEET = 2


def render_report(
    page: str, presentation: Presentation, view_of: Callable[[Presentation], View]
) -> dict[str, bytes]:
    """`report.html`, `figures/frequency.png` and the like, as far as the settings ask for them.

    `page` names the template, and `view_of` gives what it prints in one language.
    """
    settings, files = presentation.settings, {}
    if settings.tables_only:
        return {}
    for shown in presentation.in_each_language():
        view = view_of(shown)
        for kind in settings.formats:
            files[f"report{shown.suffix}.{kind}"] = _document(kind, page, shown, view)
        for name, plot in plots_in(view):
            for image in settings.figures:
                files[f"figures/{name}{shown.suffix}.{image}"] = figure_file(plot, image)
    return files


def _document(kind: str, page: str, shown: Presentation, view: View) -> bytes:
    html = templating.render(page, shown, view, printed=kind != "html")
    if kind == "pdf":
        from hydrofreq.report.pdf import print_pdf  # Needs Pango, and is slow to import.

        most_pages = _PAGES_OF_A_SHEET if shown.settings.detail == "sheet" else None
        return print_pdf(html, pdfa=shown.settings.pdfa, most_pages=most_pages)
    if kind == "docx":
        from hydrofreq.report.word.document import word_document  # Slow to import.

        return word_document(html, (plot for _, plot in plots_in(view)), shown)
    return html.encode()
