"""What each stage of a station depends on: its settings, its software and its data."""

from collections.abc import Mapping
from dataclasses import asdict
from pkgutil import resolve_name
from typing import Any

from hydrofreq.audit.diff import flattened
from hydrofreq.core.storage import digest
from hydrofreq.pipeline.planning.software import Software
from hydrofreq.pipeline.planning.specs import Spec, StationSpec
from hydrofreq.pipeline.planning.stamps import EARLIER, Fingerprint
from hydrofreq.pipeline.stages import STAGES, STATION_STAGES
from hydrofreq.report.settings import Presentation
from hydrofreq.series.rules import StationRules

ByStage = dict[str, Fingerprint]


def shared_fingerprints(
    presentation: Presentation, assets: Mapping[str, str | None], software: Software
) -> ByStage:
    """The part of each stage's fingerprint that stations with the same settings share.

    A key of `analysis` belongs to the first stage that uses it, and the report prints them all.
    `assets` has the checksums of the logo and the project's templates.
    """
    unclaimed: dict[str, Any] = dict(presentation.analysis)
    fingerprints = {}
    for stage in STATION_STAGES:
        model = STAGES[stage].settings
        keys = resolve_name(model).model_fields if model else list(unclaimed)
        settings = {key: unclaimed.pop(key) for key in keys if key in unclaimed}
        fingerprints[stage] = flattened({"analysis": settings}) | software.used_by(stage)
    report = presentation.settings.model_dump(mode="json", exclude={"logo", "templates", "tiles"})
    fingerprints["ingest"]["report.unit"] = report.pop("unit")
    fingerprints["fit"]["report.formats is empty"] = presentation.settings.tables_only
    fingerprints["report"] |= flattened({"report": report}) | dict(assets)
    return fingerprints


def station_fingerprints(shared: ByStage, spec: StationSpec) -> ByStage:
    """The whole fingerprint of each of a station's stages. Each covers those before it."""
    own: ByStage = {
        "ingest": {
            "data": [record.folders + record.content for record in spec.stored],
            "station sheet": spec.sheet and asdict(spec.sheet),
            "covariates": digest(spec.covariates) if spec.covariates else None,
            "similar ids": [str(notice.message) for notice in spec.notices],
            "use of annual tables": not spec.needs_series,
            **spec.own.model_dump(mode="json", include=set(StationRules.model_fields)),
        },
        "report": {
            **spec.own.model_dump(mode="json", include={"note", "reason"}),
            **approval_fingerprint(spec),
            "analyses": list(spec.presentation.links),
            "other durations": list(spec.other_durations),
        },
    }
    fingerprints: ByStage = {}
    earlier = ""
    for stage in STATION_STAGES:
        fingerprints[stage] = shared[stage] | own.get(stage, {}) | {EARLIER: earlier}
        earlier = digest(fingerprints[stage])
    return fingerprints


def approval_fingerprint(spec: Spec) -> Fingerprint:
    return {"approval": digest(spec.approval.model_dump(mode="json")) if spec.approval else None}


def study_fingerprint(
    usual: ByStage, study: str, presentation: Presentation, software: Software
) -> Fingerprint:
    """A study may use any setting of its analysis, and any of the code before the report."""
    return {
        **usual["ingest"],
        **flattened({"analysis": presentation.analysis}),
        **software.used_by("fit"),
        **software.used_by(study),
    }
