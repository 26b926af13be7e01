"""One station, from data in any form to its design values."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from numpy.typing import ArrayLike

from hydrofreq.analysis.station import analyse_sample
from hydrofreq.api.keywords import validated
from hydrofreq.api.result import Result
from hydrofreq.core.messages import HydrofreqError, msg, nmsg
from hydrofreq.core.record import Record
from hydrofreq.pipeline.planning.software import versions
from hydrofreq.project.config import Analysis, Config, StationConfig
from hydrofreq.readers import ReadOptions, companions, read_covariates, read_file
from hydrofreq.readers.covariates import Covariates, for_station
from hydrofreq.readers.finish import with_options
from hydrofreq.readers.frame import (
    as_keyword,
    frame_covariates,
    read_stream,
    read_values,
    refuse_options,
)
from hydrofreq.report.settings import Presentation
from hydrofreq.series.build import build_sample

_LISTED = 20
_OF_RECORDS = {"station", "unit", "variable"}
# The keywords that map years or codes to reasons.
_BY_LABEL = {"exclude", "include", "exclude_flags"}


def analyse(
    data: Any,
    *,
    station: str | None = None,
    # How to read the data
    unit: str | None = None,
    variable: Literal["flow", "rainfall", "level", "other"] | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: Sequence[str | float] | None = None,
    not_missing: Sequence[float] | None = None,
    member: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    date_format: str | None = None,
    layout: Literal["long", "wide", "grid"] | None = None,
    max_megabytes: float | None = None,
    # The station
    name: str | None = None,
    note: str | Mapping[str, str] | None = None,
    reason: str | None = None,
    region: str | None = None,
    exclude: Mapping[Any, str] | None = None,
    include: Mapping[Any, str] | None = None,
    historical: Mapping[str, Any] | None = None,
    # The annual sample
    extreme: Literal["maximum", "minimum"] | None = None,
    duration_days: int | None = None,
    over_threshold: Mapping[str, Any] | None = None,
    year: Mapping[str, Any] | None = None,
    season: Mapping[str, int] | Literal["gauged"] | None = None,
    min_coverage: float | None = None,
    conflicts: Literal["fail", "first", "last", "highest", "lowest"] | None = None,
    prefer: Literal["peaks", "series"] | None = None,
    exclude_flags: Mapping[str, str] | None = None,
    to_unit: str | None = None,
    # Fitting and adoption
    preset: str | None = None,
    min_years: int | None = None,
    candidates: Sequence[str] | None = None,
    adopt: str | None = None,
    test_level: float | None = None,
    zeros: Literal["mass", "values"] | None = None,
    ema: Mapping[str, Any] | None = None,
    shape_prior: Literal["general"] | tuple[float, float] | Mapping[str, Any] | None = None,
    size_prior: Literal["catchment"] | None = None,
    descriptors: Sequence[str] | None = None,
    trend: Mapping[str, Any] | None = None,
    covariates: Any = None,
    plotting_position: str | None = None,
    historical_positions: Literal["hirsch-stedinger", "brunet-moret"] | None = None,
    seed: int | None = None,
    # The design table
    return_periods: ArrayLike | None = None,
    confidence: float | None = None,
    interval: str | None = None,
    draws: int | None = None,
    comparison_draws: int | None = None,
    design_lives: ArrayLike | None = None,
    accepted_risk: float | None = None,
    assess: ArrayLike | None = None,
    allowances: Sequence[Mapping[str, Any]] | None = None,
    design_basis: Literal["estimate", "predictive", "upper", "lower"] | None = None,
) -> Result:
    """Analyse one station as `hydrofreq run` would, with the same rules, numbers and warnings.

    Every other keyword is the config key of that name, under a source, a station or `analysis`.
    One that is left out takes the config's default.

    Args:
        data: A path, an open file, a Series with dates or years as its index, a DataFrame, an
            xarray DataArray or Dataset, one or more `Record`, or plain annual values.
        station: The id of the station to analyse, where the data hold several.
        unit: The unit of the values, where the data do not state it.
        covariates: For `trend`: a path, a DataFrame or Dataset with years as its index or in a
            column `year`, or for each name a Series, DataArray or dict by year.
        to_unit: Convert the results to this unit, as `report.unit` does.

    Raises:
        HydrofreqError: The data cannot be read, or give no design values. The message says why.

    >>> floods = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]
    >>> result = analyse(floods, unit="m3/s", return_periods=[10, 100])
    >>> result.quantiles.estimate.round().tolist()
    [486.0, 715.0]
    """
    given = {key: value for key, value in locals().items() if value is not None}
    records, rules, config = one_station(data, given)
    own_id, names = records[0].station.id, config.analysis.covariates_needed
    by_year = for_station(_covariates(covariates, names), own_id, names)
    sample = build_sample(own_id, records, config.analysis, rules, unit=to_unit, covariates=by_year)
    stages = analyse_sample(sample, config.analysis)
    if stages.reason:
        raise HydrofreqError(stages.reason)
    settings = config.analysis.model_dump(mode="json")
    shown = Presentation(
        config.report, versions=versions(), analysis=settings, note=rules.note, reason=rules.reason
    )
    return Result(stages, config.analysis, shown)


analyze = analyse


def one_station(data: Any, given: Mapping[str, Any]) -> tuple[list[Record], StationConfig, Config]:
    """The records of one station in `data`, and the settings among a call's keywords."""
    source, own, analysis = (
        {
            key: as_keyword(given[key], by_label=key in _BY_LABEL)
            for key in model.model_fields
            if key in given
        }
        for model in (ReadOptions, StationConfig, Analysis)
    )
    options = validated(ReadOptions, source)
    report = {"unit": given.get("to_unit")}
    config = validated(Config, {"sources": ["data"], "analysis": analysis, "report": report})
    rules = validated(StationConfig, own)
    records = _records(data, options.model_copy(update={"station": None}))
    return _of_one_station(records, given.get("station")), rules, config


def _records(data: Any, options: ReadOptions) -> list[Record]:
    if isinstance(data, str | os.PathLike):
        path = Path(data).expanduser()
        return [record for file in (path, *companions(path)) for record in read_file(file, options)]
    if hasattr(data, "readline"):
        return read_stream(data, options)
    records = [data] if isinstance(data, Record) else data
    if (
        isinstance(records, list | tuple)
        and records
        and all(isinstance(r, Record) for r in records)
    ):
        refuse_options(options, sorted(ReadOptions.model_fields.keys() - _OF_RECORDS))
        return [with_options(record, options) for record in records]
    return read_values(data, options)


def _covariates(given: Any, names: Sequence[str]) -> dict[str, Covariates]:
    if given is None or not names:
        return {}
    if isinstance(given, str | os.PathLike):
        return read_covariates(Path(given).expanduser(), names)
    return frame_covariates(given, names)


def _of_one_station(records: list[Record], station: str | None) -> list[Record]:
    """`station` picks one of several, or names the only one if the data do not."""
    ids = list(dict.fromkeys(record.station.id for record in records))
    unnamed = [(r.variable, r.duration_minutes) for r in records if r.named_by_file]
    if station is None and len(set(unnamed)) < len(unnamed) and len(ids) == 1:
        raise HydrofreqError(
            msg("These records share only a file name. If they are one river, set station.")
        )
    if len(ids) == 1 and (station is None or any(r.named_by_file for r in records)):
        return [replace(r, station=replace(r.station, id=station or ids[0])) for r in records]
    if station not in ids:
        raise HydrofreqError(
            nmsg(
                "The data hold {count} station, and it is another: {ids}.",
                "The data hold {count} stations. Set station to one of them: {ids}.",
                len(ids),
                ids=(*ids[:_LISTED], *["…"] * (len(ids) > _LISTED)),
            )
        )
    return [record for record in records if record.station.id == station]
