"""The whole config, composed from the options that each package declares."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, field_validator, model_validator

from hydrofreq.analysis.settings import PRESETS, IntervalSettings
from hydrofreq.core.options import Options
from hydrofreq.core.storage import FORMAT_VERSION
from hydrofreq.readers.options import ReadOptions
from hydrofreq.report.settings import ReportSettings
from hydrofreq.series.rules import SampleRules, StationRules, known_name


class Source(ReadOptions):
    path: str = Field(min_length=1)
    """A file, a folder or a glob, relative to the config file."""

    @model_validator(mode="before")
    @classmethod
    def _a_bare_path_is_a_source(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str) else given


class Analysis(IntervalSettings, SampleRules):
    preset: Annotated[str, AfterValidator(lambda n: known_name(n, PRESETS, "preset"))] | None = None
    """`bulletin17c` sets the keys of US federal practice. Keys written beside it still win."""


class StationConfig(StationRules):
    note: str | None = None
    """The analyst's note, printed in the report."""
    analysis: Analysis | None = None
    """Keys of `analysis` that differ at this station."""


class Config(Options):
    format_version: int = FORMAT_VERSION
    """Version of the config format."""
    sources: tuple[Source, ...] = Field(min_length=1)
    """The data files."""
    station_sheet: str | None = None
    """A table of station names, rivers, coordinates and areas."""
    previous: str | None = None
    """Results folder or archive of the previous edition. The network page shows what changed."""
    analysis: Analysis = Analysis()
    report: ReportSettings = ReportSettings()
    stations: dict[str, StationConfig] = {}
    """Settings of single stations, by id."""

    def station(self, station_id: str) -> tuple[StationConfig, Analysis]:
        """A station's own section, and the analysis that applies to it."""
        own = self.stations.get(station_id, _NO_SETTINGS)
        return own, own.analysis or self.analysis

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
        """Weakest first: the preset, `analysis`, a station's preset, a station's `analysis`."""
        if not isinstance(given, dict):
            return given
        # A section whose keys are all commented out reads as null.
        layered = {key: value for key, value in given.items() if value is not None}
        shared = layered["analysis"] = _with_preset(layered.get("analysis", {}))
        if isinstance(layered.get("stations"), dict):
            sections = layered["stations"].items()
            layered["stations"] = {name: _inheriting(own or {}, shared) for name, own in sections}
        return layered


_NO_SETTINGS = StationConfig()


def _inheriting(section: Any, shared: Any) -> Any:
    if not isinstance(section, dict) or section.get("analysis") is None:
        return section
    own = _with_preset(section["analysis"])
    return {**section, "analysis": _merged(shared, own)}


def _with_preset(analysis: Any) -> Any:
    if not isinstance(analysis, dict):
        return analysis
    return _merged(PRESETS.get(str(analysis.get("preset")), {}), analysis)


def _merged(beneath: Any, above: Any) -> Any:
    if not (isinstance(beneath, dict) and isinstance(above, dict)):
        return above
    return beneath | {key: _merged(beneath.get(key), value) for key, value in above.items()}
