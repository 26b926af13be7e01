"""A station's records to its annual sample."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.amounts import number_and_unit
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.core.record import Flag, Record, Specification, Station
from hydrofreq.core.units import as_rate, normalise_unit
from hydrofreq.core.years import YearSpan
from hydrofreq.readers.pages import joined_notices
from hydrofreq.series.blocks import PARTIAL
from hydrofreq.series.convention import convention_for, describe_years
from hydrofreq.series.conversion import in_unit
from hydrofreq.series.events import is_list, listed_events, series_events
from hydrofreq.series.fill import refuse_fill_values
from hydrofreq.series.history import with_history
from hydrofreq.series.journal import Journal
from hydrofreq.series.notices import sample_notices
from hydrofreq.series.peaks import peak_observations
from hydrofreq.series.rules import Historical, SampleRules, Season, StationRules
from hydrofreq.series.sample import MIXED_UNITS, Sample
from hydrofreq.series.selection import force_in, selection_for, warn_of_idle_rulings
from hydrofreq.series.sources import Scale, choose, converter, describe_station, digest, harmonise
from hydrofreq.series.specification import as_specified, scaled
from hydrofreq.series.suitability import check_suitable, holds_extremes
from hydrofreq.series.timeline import joined
from hydrofreq.series.timeseries import season_for, series_observations

_PARTIAL_FLAG = Flag(PARTIAL, msg("the year is incomplete"))
# What is said of the annual maxima and does not hold for the events of the same series.
_OF_ANNUAL_ONLY = (
    "flagged-extreme",
    "forced-in",
    "many-undated-values",
    "partial-year-kept",
    "seasonal-gauge",
    "wet-days-only",
)


def build_sample(
    station_id: str,
    records: Sequence[Record],
    rules: SampleRules,
    station: StationRules,
    *,
    unit: str | None = None,
    sheet: Station | None = None,
    needs_series: bool = False,
    notices: Sequence[Notice] = (),
    covariates: dict[str, dict[int, float]] | None = None,
) -> Sample:
    """The annual extremes of one station, converted to `unit` where that is possible.

    `sheet` is the station sheet's row. A fault in the data is `Sample.failure`, not an exception.
    With `needs_series`, an annual table is used only if it says that it holds these very extremes.
    `notices` are what only the whole network shows.
    """
    journal = Journal()
    journal.notices += notices
    sample = Sample(
        describe_station(Station(station_id, station.name, region=station.region), records, sheet),
        excluded_from_pool=station.exclude_from_pool,
        extreme=rules.extreme,
        sources=tuple(dict.fromkeys(record.source for record in records)),
        digest=digest(records),
        covariates=covariates or {},
    )
    by_duration = [record.source for record in records if record.kind == "by_duration"]
    if by_duration:
        reason = msg(
            "Rain by duration gives no single annual series ({sources}). Its curves come from an "
            "analysis that sets idf, or from hydrofreq.idf.",
            sources=tuple(dict.fromkeys(by_duration)),
        )
        if not (records := [record for record in records if record.kind != "by_duration"]):
            return replace(sample, variable="rainfall", unsuited=reason)
        journal.reading.append(reason)
    if needs_series and not (records := [r for r in records if _serves(r, rules)]):
        reason = msg(
            "This analysis needs a daily or finer series, and the station has only annual values."
        )
        return replace(sample, unsuited=reason)
    try:
        build = _events_in_file_unit if rules.over_threshold else _in_file_unit
        sample = build(sample, records, rules, station, journal)
    except HydrofreqError as error:
        journal.fail(error.message)
    sample = in_unit(sample, unit and normalise_unit(unit), journal)
    return replace(
        sample,
        reading=tuple(journal.reading),
        notices=(*journal.notices, *sample_notices(sample)),
        failure=journal.failure,
    )


def _serves(record: Record, rules: SampleRules) -> bool:
    if (
        record.series is not None
        or record.failure
        or (rules.over_threshold and is_list(record, rules.over_threshold))
    ):
        return True
    wanted = "maxima" if rules.extreme == "maximum" else "minima"
    return record.kind == wanted and not (rules.season or rules.duration_days)


def _events_in_file_unit(
    sample: Sample,
    records: Sequence[Record],
    rules: SampleRules,
    station: StationRules,
    journal: Journal,
) -> Sample:
    """The annual maxima are formed too, for comparison, from the records that give any."""
    assert rules.over_threshold
    lists = [record for record in records if is_list(record, rules.over_threshold)]
    others = [record for record in records if not any(record is own for own in lists)]
    series = [record for record in others if record.series is not None]
    listed = bool(lists) and not (series and rules.prefer == "series")
    if not (lists or series or any(record.failure for record in records)):
        reason = msg(
            "Peaks over a threshold need a daily or finer series, or a list of peaks with "
            "over_threshold.years. The station has only annual values."
        )
        return replace(sample, unsuited=reason)
    if station.historical != Historical():
        message = msg("Historical floods are not used with peaks over a threshold.")
        journal.warn("history-ignored", "caution", message)
    aside, area = Journal(), sample.station.area_km2
    gauged = station.model_copy(update={"historical": Historical()})
    failed = [record for record in others if record.failure]
    annual = _in_file_unit(sample, others if listed else series + failed, rules, gauged, aside)
    if aside.failure:
        raise HydrofreqError(aside.failure)
    chosen, flags = harmonise(lists if listed else choose(series, rules, journal), area)
    rules = _with_threshold_in(chosen[0].unit, rules, area)
    for record in chosen:
        refuse_fill_values(record)
        journal.reading += record.reading
    journal.notices += [n for n in joined_notices(chosen) if n.code != "many-undated-values"]
    if listed:
        if rules.season == "gauged":
            message = msg("A list of peaks does not show a gauged season. Give the months instead.")
            journal.warn("season-unused", "caution", message)
        season = rules.season.months if isinstance(rules.season, Season) else ()
        convention = convention_for([replace(chosen[0], peaks=())], rules.year, season, journal)
        selection = selection_for(rules, station, convention, flags)
        events, found = listed_events(chosen, season, area, selection, journal)
        same = (annual.variable, annual.unit) == (chosen[0].variable, chosen[0].unit)
        annual = replace(
            sample,
            observations=annual.observations if same else (),
            variable=chosen[0].variable,
            unit=chosen[0].unit,
            file_unit=chosen[0].unit,
            convention=convention,
            season=season,
        )
    else:
        journal.notices += [
            n for n in aside.notices if n.code not in _OF_ANNUAL_ONLY and n not in journal.notices
        ]
        selection = selection_for(rules, station, annual.convention, flags)
        arguments = (annual.season, annual.variable, area, selection, journal)
        events, found = series_events(joined(chosen), chosen, *arguments)
    seen = {code for o in (*events, *annual.observations) for code in o.flags}
    return replace(
        annual,
        observations=tuple(events),
        over_threshold=replace(found, annual=annual.observations),
        flags=tuple(flag for flag in (*flags.values(), _PARTIAL_FLAG) if flag.code in seen),
    )


def _with_threshold_in(unit: str | None, rules: SampleRules, area_km2: float | None) -> SampleRules:
    """The rules, with a threshold that carries a unit converted to the file's."""
    over = rules.over_threshold
    if over is None or not isinstance(over.threshold, str):
        return rules
    number, own_unit = number_and_unit(over.threshold)
    if unit is None:
        raise HydrofreqError(
            msg("The data state no unit to which {unit} could be converted.", unit=own_unit or "")
        )
    converted = over.model_copy(update={"threshold": converter(own_unit, unit, area_km2)(number)})
    return rules.model_copy(update={"over_threshold": converted})


def _in_file_unit(
    sample: Sample,
    records: Sequence[Record],
    rules: SampleRules,
    station: StationRules,
    journal: Journal,
) -> Sample:
    area = sample.station.area_km2
    for failure in filter(None, (record.failure for record in records)):
        journal.fail(failure)
    # A list of events beside other records of the station is for another analysis.
    chosen = choose([r for r in records if r.kind != "events"] or records, rules, journal)
    specifying = [record for record in records if record.specification][-1:]
    for record in (*chosen, *specifying) or records:
        journal.reading += [line for line in record.reading if line not in journal.reading]
    journal.notices += joined_notices((*chosen, *specifying) or records)
    if not chosen:
        if specifying:
            journal.fail(
                msg("There is a specification but no peaks: add its data file to sources.")
            )
        return sample

    for record in chosen:
        refuse_fill_values(record)
    unit = chosen[0].unit
    given = station.historical
    if any(r.unit != unit for r in chosen):
        _note_mixed_units(unit, given, journal)
    check_suitable(chosen, rules, journal)
    chosen, flags = harmonise(chosen, area)
    flags = {flag.code: flag for record in specifying for flag in record.flags} | flags
    variable = next((r.variable for r in chosen if r.variable != "other"), chosen[0].variable)
    rows = None if chosen[0].peaks else joined(chosen)
    season = season_for(rows, rules) if rows else ()
    convention = convention_for(chosen, rules.year, season, journal)
    selection = selection_for(rules, station, convention, flags)
    if rows:
        observations = series_observations(rows, chosen, season, variable, selection, journal)
    else:
        _check_table(chosen, rules, journal)
        observations = peak_observations(chosen, selection, journal)
    rate = as_rate(unit) if rows and variable == "rainfall" and rules.duration_days else None
    if rate and (unit, rules.duration_days) != ("mm/day", 1):
        unit = rate[0]  # A total is a depth, and no longer a rate.
    if any(o.year is not None for o in observations):
        journal.reading.append(describe_years(convention))

    specification = _specification(specifying, unit, area)
    if specification:
        observations = as_specified(observations, specification, selection)
    observations = force_in(observations, selection, journal)
    told = [
        *(t.period for t in given.thresholds),
        *(YearSpan(f.year, f.year) for f in given.floods),
    ]
    warn_of_idle_rulings(observations, selection, journal, told)
    scale = _from_config(station.historical.unit, unit, area, journal)
    observations, thresholds = with_history(
        observations, station.historical, scale, specification, selection, journal
    )
    seen = {code for o in observations for code in o.flags}
    return replace(
        sample,
        observations=tuple(observations),
        variable=variable,
        unit=unit,
        file_unit=unit,
        convention=convention,
        season=season,
        step=rows.step if rows else "peaks",
        duration_days=rules.duration_days if rows else None,
        of_extremes=rows is not None and holds_extremes(chosen),
        thresholds=thresholds,
        specification=specification,
        flags=tuple(flag for flag in (*flags.values(), _PARTIAL_FLAG) if flag.code in seen),
    )


def _note_mixed_units(unit: str | None, given: Historical, journal: Journal) -> None:
    if (given.floods or given.thresholds) and not given.unit:
        journal.fail(
            msg("The files differ in unit, so the historical floods need historical.unit.")
        )
    if unit:
        message = msg("The files differ in unit, and are merged in {unit}.", unit=unit)
        journal.warn(MIXED_UNITS, "note", message)


def _check_table(records: Sequence[Record], rules: SampleRules, journal: Journal) -> None:
    """An annual table is what it is: no setting turns it into other extremes."""
    if events := [record.source for record in records if record.kind == "events"]:
        journal.fail(
            msg(
                "{source} lists events over a threshold, so its quiet years are missing and it "
                "gives no annual extremes. Set over_threshold for this station.",
                source=events[0],
            )
        )
    if rules.season or rules.duration_days:
        message = msg("The values are annual already: season and duration_days are not applied.")
        journal.warn("annual-already", "caution", message)


def _specification(
    records: Sequence[Record], unit: str | None, area_km2: float | None
) -> Specification | None:
    for record in records:
        assert record.specification is not None
        return scaled(record.specification, converter(record.unit, unit, area_km2))
    return None


def _from_config(
    stated: str | None, unit: str | None, area_km2: float | None, journal: Journal
) -> Scale:
    """Brings the config's historical figures to the file's unit. A fault fails the station."""
    if stated and unit is None:
        journal.fail(msg("historical.unit is set, but the data state no unit. Set the source's."))
    try:
        return converter(stated, unit, area_km2)
    except HydrofreqError as error:
        journal.fail(error.message)
        return lambda value: value
