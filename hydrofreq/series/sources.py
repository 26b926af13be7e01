"""Choose among a station's records, and bring those chosen to one unit and one set of flags."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import astuple, fields, replace

import numpy as np

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Flag, Record, Station, Variable
from hydrofreq.core.units import conversion_factor, convert
from hydrofreq.series.journal import Journal
from hydrofreq.series.rules import SampleRules
from hydrofreq.series.steps import observed_days, time_step
from hydrofreq.series.suitability import is_opposite

Scale = Callable[[float | None], float | None]

_VARIABLES: tuple[Variable, ...] = ("flow", "rainfall", "level")


def describe_station(own: Station, records: Sequence[Record], sheet: Station | None) -> Station:
    """Each detail from the first that states it: the config, the station sheet, the files."""
    accounts = [own, *filter(None, [sheet]), *(r.station for r in records)]
    details = {
        detail.name: value
        for account in reversed(accounts)
        for detail in fields(Station)
        if (value := getattr(account, detail.name)) is not None
    }
    return Station(**details)


def digest(records: Sequence[Record]) -> str:
    """SHA-256 of the station's rows. Where in which file they lie plays no part."""
    total = hashlib.sha256()
    for record in records:
        peaks = [(p.year, p.either or p.date, p.value, p.upper, p.flags) for p in record.peaks]
        total.update(repr((record.unit, peaks)).encode())
        if record.kind == "by_duration":
            total.update(repr((record.duration_minutes, record.sampling.statistic)).encode())
        if (series := record.series) is not None:
            value = np.where(np.isnan(series.value), np.nan, series.value)
            total.update(series.time.astype("M8[s]").astype("<i8").tobytes())
            total.update(value.astype("<f8").tobytes())
            for codes in sorted(set(series.flag_sets) - {()}):
                marked = np.array([s == codes for s in series.flag_sets])[series.flag]
                if marked.any():
                    total.update(repr(codes).encode() + np.packbits(marked).tobytes())
        if (specification := record.specification) is not None:
            unplaced = tuple(replace(peak, line=0) for peak in specification.peaks)
            total.update(repr(astuple(replace(specification, peaks=unplaced))).encode())
    return total.hexdigest()


def choose(records: Sequence[Record], rules: SampleRules, journal: Journal) -> list[Record]:
    """The records of one variable and one time step. To pool others would mix populations."""
    holding = [r for r in records if r.peaks or (r.series is not None and r.series.time.size)]
    variable = next((v for v in _VARIABLES if any(r.variable == v for r in holding)), "other")
    alike = [r for r in holding if r.variable in (variable, "other")]
    if others := _sources_beside(holding, alike):
        journal.warn(
            "other-variable",
            "note",
            msg("Not used, as it holds another variable: {sources}.", sources=others),
        )
    tables = [r for r in alike if r.peaks]
    series = _without_opposite([r for r in alike if not r.peaks], rules, journal)
    series = _of_longest_step(series, journal)
    if not (tables and series):
        return tables or series
    needs_series = rules.extreme == "minimum" or rules.season or rules.duration_days
    if needs_series or rules.prefer == "series":
        message = msg(
            "The time series is analysed, and the annual table is not used: {sources}.",
            sources=_sources_beside(tables, series),
        )
        journal.warn("table-unused", "note", message)
        return series
    message = msg(
        "The annual table is analysed. The time series is not used, not even to fill gaps: "
        "{sources}. Set prefer: series to analyse it instead.",
        sources=_sources_beside(series, tables),
    )
    journal.warn("series-unused", "note", message)
    return tables


def _sources_beside(records: Sequence[Record], kept: Sequence[Record]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(r.source for r in records if not any(r is k for k in kept)))


def _without_opposite(series: list[Record], rules: SampleRules, journal: Journal) -> list[Record]:
    """Leave out daily minima for floods, or maxima for low flows, if another series remains."""
    kept = [record for record in series if not is_opposite(record, rules)]
    if len(kept) in (0, len(series)):
        return series
    message = msg(
        "Not used, as it holds the opposite extreme: {sources}.",
        sources=_sources_beside(series, kept),
    )
    journal.warn("opposite-unused", "note", message)
    return kept


def _of_longest_step(records: list[Record], journal: Journal) -> list[Record]:
    if len(records) < 2:
        return records
    by_step: dict[str, list[Record]] = {}
    days: dict[str, int] = {}
    for record in records:
        assert record.series is not None
        step = time_step(record.series.time)
        by_step.setdefault(step, []).append(record)
        days[step] = days.get(step, 0) + observed_days(record.series)
    kept = by_step[max(sorted(days), key=days.__getitem__)]
    if others := _sources_beside(records, kept):
        message = msg(
            "Not used, as its time step differs from that of the longer record: {sources}.",
            sources=others,
        )
        journal.warn("mixed-steps", "caution", message)
    return kept


def harmonise(
    records: Sequence[Record], area_km2: float | None
) -> tuple[list[Record], dict[str, Flag]]:
    """The records in the unit of the first, and their flags by a code that is unique to each."""
    flags: dict[str, Flag] = {}
    harmonised = []
    for record in records:
        clashing = {
            flag.code: f"{flag.code} ({record.format})"
            for flag in record.flags
            if flags.get(flag.code, flag).role != flag.role
        }
        for flag in record.flags:
            code = clashing.get(flag.code, flag.code)
            flags.setdefault(code, replace(flag, code=code))
        harmonised.append(_recoded(_in_unit(record, records[0], area_km2), clashing))
    return harmonised, flags


def _in_unit(record: Record, first: Record, area_km2: float | None) -> Record:
    if record.unit == first.unit:
        return record
    if record.unit is None or first.unit is None:
        unknown, known = (record, first) if record.unit is None else (first, record)
        raise HydrofreqError(
            msg(
                "{unknown} states no unit, so it cannot be merged with {known}, which is in "
                "{unit}. Set unit for that source.",
                unknown=unknown.source,
                known=known.source,
                unit=known.unit or "",
            )
        )
    scale = converter(record.unit, first.unit, area_km2)
    peaks = tuple(replace(p, value=scale(p.value), upper=scale(p.upper)) for p in record.peaks)
    series = record.series
    if series is not None:
        series = replace(series, value=convert(series.value, record.unit, first.unit, area_km2))
    return replace(record, unit=first.unit, peaks=peaks, series=series)


def _recoded(record: Record, codes: dict[str, str]) -> Record:
    if not codes:
        return record

    def recode(flags: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(codes.get(code, code) for code in flags)

    series = record.series
    if series is not None:
        series = replace(series, flag_sets=tuple(map(recode, series.flag_sets)))
    peaks = tuple(replace(peak, flags=recode(peak.flags)) for peak in record.peaks)
    return replace(record, peaks=peaks, series=series)


def converter(source: str | None, target: str | None, area_km2: float | None) -> Scale:
    """Converts a figure that may be missing. Raises at once if the two units do not convert."""
    if source is None or target is None or source == target:
        return lambda value: value
    factor = float(conversion_factor(source, target, area_km2))
    # Fifteen digits are all that a product of two doubles holds: 700 L/s is 0.7 m3/s exactly.
    return lambda value: None if value is None else float(f"{value * factor:.15g}")
