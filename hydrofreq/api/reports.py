"""Write one report from Python, as a single file in one format and language."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hydrofreq.api.keywords import validated
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.storage import write_whole
from hydrofreq.report.settings import Presentation, ReportSettings


def write_report(
    path: str | os.PathLike[str],
    given: Mapping[str, Any],
    shown: Presentation,
    render: Callable[[Presentation], dict[str, bytes]],
) -> Path:
    """Write what `render` gives. Those of `given` that are keys of `report` override `shown`."""
    target = Path(path).expanduser()
    if (kind := target.suffix.lower()[1:]) not in ("html", "pdf", "docx"):
        raise HydrofreqError(msg("{name} must end in .pdf, .html or .docx.", name=target.name))
    keys = {key: given[key] for key in ReportSettings.model_fields.keys() & given.keys()}
    files: dict[str, Any] = {
        key: Path(keys.pop(key)) for key in ("logo", "templates") if key in keys
    }
    settings = validated(
        ReportSettings,
        shown.settings.model_dump()
        | {"language": shown.language.code}
        | keys
        | {"formats": [kind], "figures": []},
    )
    if len(settings.suffixes) > 1:
        raise HydrofreqError(msg("A file holds one language: write one report for each."))
    (page,) = render(replace(shown, settings=settings, **files)).values()
    write_whole(target, page, target.parent)
    return target
