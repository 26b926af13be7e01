"""The whole config, composed from the options that each package declares."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, ValidationError, create_model, field_validator, model_validator

from hydrofreq.analysis.settings import (
    PRESETS,
    AnalysisSettings,
    with_short_keys_moved,
)
from hydrofreq.audit.manifest import RESULT_NAMES
from hydrofreq.core.options import Options
from hydrofreq.core.storage import FORMAT_VERSION
from hydrofreq.downloads.download import Download, downloads_of
from hydrofreq.downloads.settings import SourceOptions
from hydrofreq.project.document import overlaid
from hydrofreq.readers.options import ReadOptions
from hydrofreq.report.settings import NoteSetting, ReportSettings
from hydrofreq.series.rules import Historical, Reason, StationRules, known_name
from hydrofreq.studies import STUDIES
from hydrofreq.studies.declaration import Study

_FOLDER_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,47}")


def _keys_of_studies(scope: str) -> type[Options]:
    """A model with the key of each study of this scope."""
    bases = tuple(study.options for study in STUDIES if study.scope == scope)
    return create_model(f"{scope.title()}StudyKeys", __base__=bases or Options)


if TYPE_CHECKING:

    class _StationStudyKeys(Options): ...

    class _NetworkStudyKeys(Options): ...

else:
    _StationStudyKeys = _keys_of_studies("station")
    _NetworkStudyKeys = _keys_of_studies("network")


class Source(SourceOptions):
    """An entry of `sources`: where its data are, and how to read them."""


class Analysis(_StationStudyKeys, AnalysisSettings):
    """The keys under `analysis:`, of all the stages together."""


class StationAnalysis(Analysis):
    """One of `analyses` at one station: its keys, and the station's own where they differ."""

    exclude: dict[str, Reason] = {}
    include: dict[str, Reason] = {}
    historical: Historical | None = None
    reason: Reason | None = None
    note: NoteSetting | None = None


class StationConfig(StationRules):
    note: NoteSetting | None = None
    """The analyst's note for the report, in simple Markdown; or one for each language."""
    analysis: Analysis | None = None
    """Keys of `analysis` that differ at this station."""
    reason: Reason | None = None
    """Why they differ. Page one prints it."""
    analyses: dict[str, StationAnalysis] = {}
    """The same within one of `analyses`; also `exclude`, `include`, `historical`, `reason` and
    `note`."""


class Config(_NetworkStudyKeys):
    format_version: int = FORMAT_VERSION
    """Version of the config format."""
    sources: tuple[Source, ...] = Field(min_length=1)
    """The data: files, or what to [download](downloads.md)."""
    downloads: str = Field(default="downloads", min_length=1)
    """The folder for the snapshots of what is downloaded."""
    station_sheet: str | None = None
    """A table of station names, rivers, coordinates and areas."""
    covariates: str | None = None
    """A table for `trend`: `year`, perhaps `station`, and a column for each covariate."""
    previous: str | None = None
    """Results folder or archive of the previous edition. The network page shows what changed."""
    approvals: str | None = None
    """The file that `hydrofreq approve` writes. By default approvals.yaml, if it exists."""
    on_loss: Literal["warn", "stop"] = "warn"
    """When stations or years have vanished from the data: say so, or keep the last edition."""
    analysis: Analysis = Analysis()
    analyses: dict[str, Analysis] = {}
    """Several analyses by name. Each inherits `analysis`, and writes a folder of that name."""
    report: ReportSettings = ReportSettings()
    stations: dict[str, StationConfig] = {}
    """Settings of single stations, by id."""

    @property
    def by_name(self) -> dict[str, Analysis]:
        """Every analysis. Without `analyses` there is one, whose name is empty."""
        return self.analyses or {"": self.analysis}

    @property
    def to_fetch(self) -> list[Download]:
        """The downloads of every remote source."""
        return [download for source in self.sources for download in downloads_of(source)]

    @property
    def file_sources(self) -> list[Source]:
        """The sources, with one for each snapshot in the place of a remote one."""
        files = []
        for source in self.sources:
            reading = {key: getattr(source, key) for key in ReadOptions.model_fields}
            paths = [self.snapshot_path(download) for download in downloads_of(source)]
            files += [Source.model_construct(path=path, **reading) for path in paths] or [source]
        return files

    def snapshot_path(self, download: Download) -> str:
        """The path of a download's snapshot, from the config's folder."""
        return PurePosixPath(self.downloads, download.path).as_posix()

    @property
    def covariates_needed(self) -> list[str]:
        special = (
            a for own in self.stations.values() for a in (own.analysis, *own.analyses.values())
        )
        analyses = filter(None, (*self.by_name.values(), *special))
        return sorted({name for analysis in analyses for name in analysis.covariates_needed})

    def needs_series(self, station_id: str, name: str) -> bool:
        """A station's annual tables and historical floods are of the quantity that `analysis`
        describes there, so an analysis of another cannot use them."""
        own = self.stations.get(station_id, _NO_SETTINGS)
        usual = own.analysis or self.analysis
        return (own.analyses.get(name) or self.analyses.get(name, usual)).quantity != usual.quantity

    def study_of(self, station_id: str, name: str, record_kinds: Collection[str]) -> Study | None:
        """The study that takes this station in this analysis, in place of the usual stages.

        That is the one whose key is set. If no analysis sets a study's key, the study still takes
        a station whose records only it can use.
        """
        settings = {other: self.station(station_id, other)[1] for other in self.by_name}
        for study in (study for study in STUDIES if study.scope == "station"):
            asking = [key for key, own in settings.items() if getattr(own, study.name) is not None]
            if name in asking or (not asking and study.record_kind in record_kinds):
                return study
        return None

    def other_durations(self, station_id: str, name: str) -> tuple[str, ...]:
        """The analyses that seek the same extreme at this station over another duration."""
        if not name:
            return ()
        own = self.station(station_id, name)[1]
        others = ((other, self.station(station_id, other)[1]) for other in self.analyses)
        return tuple(
            other
            for other, settings in others
            if settings.extreme == own.extreme and settings.duration_days != own.duration_days
        )

    def station(self, station_id: str, name: str = "") -> tuple[StationConfig, Analysis]:
        """A station's own section, and the analysis that applies to it under this name."""
        own = self.stations.get(station_id, _NO_SETTINGS)
        if not name:
            return own, own.analysis or self.analysis
        if self.needs_series(station_id, name):
            own = own.model_copy(update={"historical": Historical()})
        if (special := own.analyses.get(name)) is None:
            return own.model_copy(update={"analyses": {}}), self.analyses[name]
        keys = {key: getattr(special, key) for key in Analysis.model_fields}
        return StationConfig(
            name=own.name,
            region=own.region,
            exclude_from_pool=own.exclude_from_pool,
            exclude=_without(own.exclude, special.include) | special.exclude,
            include=_without(own.include, special.exclude) | special.include,
            historical=special.historical or own.historical,
            reason=special.reason or own.reason,
            note=special.note or own.note,
        ), Analysis.model_construct(**keys)

    @field_validator("sources")
    @classmethod
    def _addresses_can_be_told_apart(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        asked: dict[str, object] = {}
        for download in (download for source in sources for download in downloads_of(source)):
            request = (download.source.url, download.source.headers)
            if download.source.url and asked.setdefault(download.path, request) != request:
                raise ValueError(
                    f"two sources ask for {download.label} with other keys or headers, and would "
                    "share one snapshot. Make their addresses differ in another part"
                )
        return sources

    @field_validator("analyses")
    @classmethod
    def _names_suit_folders(cls, analyses: dict[str, Analysis]) -> dict[str, Analysis]:
        folded = [name.lower() for name in analyses]
        for name, lower in zip(analyses, folded, strict=True):
            if (
                not _FOLDER_NAME.fullmatch(lower)
                or lower in RESULT_NAMES
                or folded.count(lower) > 1
            ):
                raise ValueError(
                    f"{name!r} cannot name a folder of the results: use letters, digits, - and _, "
                    "and a name that no other analysis or result has"
                )
        return analyses

    @model_validator(mode="after")
    def _stations_fit_the_analyses(self) -> Self:
        for station, own in self.stations.items():
            if own.analyses and not self.analyses:
                raise ValueError(f"stations.{station}.analyses needs `analyses` at the top")
            for name in own.analyses:
                known_name(name, self.analyses, f"analysis under stations.{station}.analyses,")
                self.station(station, name)
        return self

    @field_validator("format_version")
    @classmethod
    def _is_not_newer(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(
                f"version {version} is newer than this release reads ({FORMAT_VERSION}): "
                "upgrade hydrofreq"
            )
        return version

    @model_validator(mode="before")
    @classmethod
    def _layer_the_analysis(cls, given: Any) -> Any:
        """Weakest first: `analysis`, one of `analyses`, then a station's own two in that order.
        Each layer's preset lies just beneath its keys."""
        if not isinstance(given, dict):
            return given
        # A section whose keys are all commented out reads as null.
        layered = {key: value for key, value in given.items() if value is not None}
        shared = layered["analysis"] = _with_preset(layered.get("analysis", {}))
        named = {}
        if isinstance(layered.get("analyses"), dict):
            sections = layered["analyses"].items()
            named = layered["analyses"] = {name: _over(shared, own) for name, own in sections}
        if isinstance(layered.get("stations"), dict):
            layered["stations"] = {
                station: _inheriting(own or {}, shared, named)
                for station, own in layered["stations"].items()
            }
        return layered


_NO_SETTINGS = StationConfig()


def _without(rulings: dict[str, str], overruled: dict[str, str]) -> dict[str, str]:
    return {years: reason for years, reason in rulings.items() if years not in overruled}


def _inheriting(section: Any, shared: Any, named: dict[str, Any]) -> Any:
    if not isinstance(section, dict):
        return section
    section = with_short_keys_moved(section)
    own, special = section.get("analysis"), section.get("analyses") or {}
    if isinstance(special, dict):
        special = {
            name: _over(_over(named.get(name, shared), own), special.get(name))
            for name in (*(named if own is not None else ()), *special)
        }
    return {**section, "analysis": own if own is None else _over(shared, own), "analyses": special}


def _over(beneath: Any, section: Any) -> Any:
    if section is None:
        return beneath
    return overlaid(_inheritable(beneath, section), _with_preset(section))


def _inheritable(beneath: Any, section: Any) -> Any:
    """A prior of the user's is for the distribution and the quantity beside which it is written."""
    if not (isinstance(beneath, dict) and isinstance(section, dict)):
        return beneath
    if not isinstance(beneath.get("shape_prior"), dict | list):
        return beneath
    try:
        written = Analysis.model_validate(beneath)
        extreme = section.get("extreme", written.extreme)
        priors = [prior.model_dump() for prior in written.own_priors]
    except ValidationError:  # It is reported where it is written.
        return beneath
    replaced = "shape_prior" in _with_preset(section) or extreme != written.extreme
    return beneath | {"shape_prior": "general" if replaced else priors}


def _with_preset(analysis: Any) -> Any:
    if not isinstance(analysis, dict):
        return analysis
    return overlaid(PRESETS.get(str(analysis.get("preset")), {}), analysis)
