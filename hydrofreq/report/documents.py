"""One view as the files of a report: each format, in each language."""

from collections.abc import Callable, Mapping

from hydrofreq.report import templating
from hydrofreq.report.settings import Presentation

View = Mapping[str, object]


def render_report(
    page: str, presentation: Presentation, view_of: Callable[[Presentation], View]
) -> dict[str, bytes]:
    """`report.html` and the like, by name, as far as `report.formats` asks for them.

    `page` names the template, and `view_of` gives what it prints in one language.
    """
    settings, files = presentation.settings, {}
    if not settings.formats:
        return {}
    for shown in presentation.in_each_language():
        view, name = view_of(shown), f"report{shown.suffix}"
        if "html" in settings.formats:
            files[f"{name}.html"] = templating.render(page, shown, view).encode()
        if "pdf" in settings.formats:
            from hydrofreq.report.pdf import print_pdf  # Needs Pango, and is slow to import.

            html = templating.render(page, shown, view, printed=True)
            files[f"{name}.pdf"] = print_pdf(html, pdfa=settings.pdfa)
    return files
