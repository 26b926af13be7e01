"""The page that compares two editions, or two analyses."""

from hydrofreq.report import templating
from hydrofreq.report.changes import Changes
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.changes import changes_view


def render_changes(changes: dict[str, Changes], presentation: Presentation) -> bytes:
    """`changes` are by analysis."""
    language = presentation.language
    views = {name: changes_view(found, language) for name, found in changes.items()}
    view = {
        "changes": next(iter(views.values())),
        "changes_by_analysis": views,
        "of_analyses": any(found.analyses and all(found.analyses) for found in changes.values()),
    }
    return templating.render("changes.html", presentation, view).encode()
