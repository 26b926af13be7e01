"""What each stage of a station depends on, and in words how that has changed."""

import json
from collections.abc import Mapping
from typing import Any

from hydrofreq.analysis.settings import AdoptionSettings, FitSettings, IntervalSettings
from hydrofreq.audit.diff import flattened
from hydrofreq.core.options import Options
from hydrofreq.core.storage import digest
from hydrofreq.pipeline.folder import STAGES
from hydrofreq.pipeline.orders import Basis
from hydrofreq.pipeline.software import Software
from hydrofreq.project.config import StationConfig
from hydrofreq.report.settings import Presentation
from hydrofreq.series.rules import SampleRules, StationRules

_EARLIER = "earlier stages"
_SETTINGS: dict[str, type[Options]] = {
    "ingest": SampleRules,
    "fit": FitSettings,
    "gumbel_test": AdoptionSettings,
    "intervals": IntervalSettings,
}
_SHOWN_LENGTH = 24


def shared_bases(
    presentation: Presentation, assets: Mapping[str, str | None], software: Software
) -> dict[str, Basis]:
    """The part of each basis that stations with the same settings share.

    A key of `analysis` belongs to the first stage that uses it; the report prints them all.
    """
    left: dict[str, Any] = dict(presentation.analysis)
    bases = {}
    for stage in STAGES:
        keys = _SETTINGS[stage].model_fields if stage in _SETTINGS else list(left)
        settings = {key: left.pop(key) for key in keys if key in left}
        bases[stage] = flattened({"analysis": settings}) | software.used_by(stage)
    report = presentation.settings.model_dump(mode="json", exclude={"logo", "templates"})
    bases["ingest"]["report.unit"] = report.pop("unit")
    bases["report"] |= flattened({"report": report}) | dict(assets)
    return bases


def station_bases(shared: dict[str, Basis], data: Basis, own: StationConfig) -> dict[str, Basis]:
    rules = own.model_dump(mode="json", include=set(StationRules.model_fields))
    extra = {"ingest": data | rules, "report": {"note": own.note}}
    bases: dict[str, Basis] = {}
    earlier = ""
    for stage in STAGES:
        bases[stage] = shared[stage] | extra.get(stage, {}) | {_EARLIER: earlier}
        earlier = digest(bases[stage])
    return bases


def what_changed(old: Basis, new: Basis) -> str:
    """`data changed`, or `analysis.confidence changed from 0.9 to 0.95`."""
    keys = [key for key in old | new if json.dumps(old.get(key)) != json.dumps(new.get(key))]
    named = [_change(key, old.get(key), new.get(key)) for key in keys if key != _EARLIER]
    return ", ".join(named) or "an earlier stage changed"


def _change(key: str, old: object, new: object) -> str:
    values = [value if isinstance(value, str) else json.dumps(value) for value in (old, new)]
    is_setting = key.startswith(("analysis.", "report.", "version of "))
    if is_setting and max(map(len, values)) <= _SHOWN_LENGTH:
        return f"{key} changed from {values[0]} to {values[1]}"
    return f"{key} changed"
