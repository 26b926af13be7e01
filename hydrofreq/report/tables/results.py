"""One station's rows in each of the result tables."""

import io
from collections.abc import Iterable, Iterator
from typing import get_args

from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.pools import LeftOut
from hydrofreq.analysis.regions import RegionSummary
from hydrofreq.analysis.results import Estimate, Levels, StationResult
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.tables import TABLES, Table
from hydrofreq.report.language import Language
from hydrofreq.report.tables.cells import Block, Value, WrittenRows, write_rows
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of, estimator_of
from hydrofreq.stats.risk import recurrence_interval


def station_rows(result: StationResult, language: Language) -> dict[str, WrittenRows]:
    """The station's rows in the tables that have several for each station."""
    blocks = {
        "quantiles": _quantiles(result, language),
        "candidates": _candidates(result, language),
        "observations": [_observations(result.sample.yearly, language)],
        "events": [_observations(result.sample, language)] * bool(result.sample.over_threshold),
        "trends": _trends(result, language),
    }
    return {name: write_rows([*TABLES[name].columns], rows) for name, rows in blocks.items()}


def region_row(region: RegionSummary, adopted: str) -> Block:
    distribution = next(
        iter(
            sorted(
                region.priors,
                key=lambda distribution: (distribution != adopted, distribution != "gev"),
            )
        ),
        "",
    )
    return {
        "region": region.name,
        "stations": region.contributing,
        "station_years": region.station_years,
        **dict(zip(("h1", "h2", "h3"), region.h, strict=False)),
        **{f"z_{name}": z for name, z in region.z.items()},
        **dict(zip(("prior_mean", "prior_sd"), region.priors.get(distribution, ()), strict=False)),
        "prior_distribution": distribution,
        "variable": region.pool.variable,
        "extreme": region.pool.extreme,
        "duration_days": region.pool.duration_days,
        "discordant": len(region.discordant) if any(region.discordancy.values()) else None,
        **{f"left_out_{why}": region.left_out.get(why, 0) for why in get_args(LeftOut)},
    }


def csv_table(table: Table, parts: Iterable[WrittenRows]) -> bytes:
    """The table's file: its header, and then these rows."""
    content = io.BytesIO()
    content.write(",".join(table.columns).encode() + b"\n")
    content.writelines(rows.csv.encode() for rows in parts)
    return content.getvalue()


def _said(message: Message | None, language: Language) -> str | None:
    return language.say(message) if message else None


def station_row(
    result: StationResult, report: str, language: Language, note: str | None = None
) -> dict[str, Value]:
    """The row of stations.csv, less what depends on the other stations."""
    sample, adoption, summary = result.sample, result.adoption, result.fits.summary
    station, gauged = sample.station, sample.gauged
    years = [o.year for o in gauged if o.year is not None]
    test, historical = adoption.test, adoption.historical_test
    deciding, over = historical or test, sample.over_threshold
    trend = next((s for s in result.fits.screening if s.name == "mann-kendall"), None)
    adopted = (adoption.candidate or "") * (result.status == "ok")
    prior = next((c.prior for c in result.fits.candidates if c.name == adopted), None)
    return {
        "station": station.id,
        "name": station.name,
        "status": result.status,
        "reason": None if result.status == "ok" else _said(result.reason, language),
        "n": None if sample.failure else len(gauged),
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
        "unit": sample.unit,
        "k": test.k if test else None,
        "z": test.z if test else None,
        "p_value": test.p_value if test else None,
        "distribution": distribution_of(adopted),
        "estimator": estimator_of(adopted),
        "warnings": " | ".join(language.say(notice.message) for notice in result.notices),
        "report": report,
        "exact_p_value": test.exact_p_value if test else None,
        "likelihood_ratio_p_value": historical.p_value if historical else None,
        "gumbel_rejected": deciding.rejected if deciding else None,
        "k_sign": language.say(msg("Hosking: k < 0 is a heavy tail")) if test else None,
        "l_skewness": summary.l_skewness if summary else None,
        "l_kurtosis": summary.l_kurtosis if summary else None,
        "variable": sample.variable,
        "extreme": sample.extreme,
        "river": station.river,
        "latitude": station.latitude,
        "longitude": station.longitude,
        "area_km2": station.area_km2,
        "severity": result.severity,
        "region": station.region,
        "prior_mean": prior.mean if prior else None,
        "prior_sd": prior.sd if prior else None,
        "threshold": over.threshold if over else None,
        "years_observed": over.years if over else None,
        "trend_slope": trend.statistics.get("slope") if trend else None,
        "trend_p_value": trend.p_value if trend else None,
        "note": note,
    }


def _design_rows(result: StationResult, candidate: str) -> Block:
    periods = result.intervals.return_periods
    return {
        "station": result.sample.station.id,
        "return_period": [int(period) if period == int(period) else period for period in periods],
        "aep": [1 / period for period in periods],
        "unit": result.sample.unit,
        "distribution": distribution_of(candidate),
        "estimator": estimator_of(candidate),
    }


def _levels(result: StationResult, candidate: str, levels: Levels, language: Language) -> Block:
    return {
        **_design_rows(result, candidate),
        "estimate": [level.value for level in levels.levels],
        "lower": [level.lower for level in levels.levels],
        "upper": [level.upper for level in levels.levels],
        "confidence": result.intervals.confidence,
        "interval": levels.method,
        "note": _said(levels.note, language),
    }


def _quantiles(result: StationResult, language: Language) -> Iterator[Block]:
    design, adoption = result.intervals.design, result.adoption
    if design and adoption.candidate:
        distribution = distribution_of(adoption.interval_from or adoption.candidate)
        final = result.intervals.design_values
        yield {
            **_levels(result, adoption.candidate, design, language),
            "interval_distribution": distribution,
            "recurrence_interval": [recurrence_interval(t) for t in result.intervals.return_periods]
            if result.sample.over_threshold
            else None,
            "predictive_level": list(result.intervals.predictive) or None,
            "severity": result.severity,
            "design_value": list(final.values) if final else [e.value for e in design.levels],
        }


def _candidates(result: StationResult, language: Language) -> Iterator[Block]:
    fitted = {levels.candidate: levels for levels in result.intervals.candidates}
    for fit in result.fits.candidates if fitted else ():
        if fit.name in fitted:
            yield _levels(result, fit.name, fitted[fit.name], language)
        else:
            yield {**_design_rows(result, fit.name), "note": _said(fit.failure, language)}


def _trends(result: StationResult, language: Language) -> Iterator[Block]:
    """The parameters of each model, and the levels of the one that the config names."""
    if (trend := result.intervals.trend) is None:
        return
    terms = [
        f"{part}({' + '.join(names)})"
        for part, names in (("location", trend.location), ("scale", trend.scale))
        if names
    ]
    for model in trend.models:
        figures, note = dict(model.parameters), _said(model.failure, language)
        is_named = not model.stationary and model.distribution == distribution_of(trend.candidate)
        for levels in (
            c for c in result.intervals.candidates if is_named and c.candidate == trend.candidate
        ):
            labels = (f"level_{period:g}" for period in result.intervals.return_periods)
            figures |= dict(zip(labels, levels.levels, strict=True))
            note = language.say(msg("The levels are those for {at}.", at=stated(trend.at)))
        if model.stationary and model.distribution == distribution_of(trend.candidate) and figures:
            periods = result.intervals.return_periods
            headline = periods[headline_row(periods, result.sample.extreme)]
            figures[f"stationary_level_{headline:g}"] = Estimate(trend.stationary)
        yield {
            "station": result.sample.station.id,
            "model": " ".join(
                [model.distribution, *(["stationary"] if model.stationary else terms)]
            ),
            "parameter": list(figures) or None,
            "estimate": [figure.value for figure in figures.values()] or None,
            "lower": [figure.lower for figure in figures.values()] or None,
            "upper": [figure.upper for figure in figures.values()] or None,
            "log_likelihood": model.log_likelihood,
            "p_value": model.p_value,
            "aic": model.aic,
            "note": note,
        }


def _observations(sample: Sample, language: Language) -> Block:
    observations = sample.observations
    return {
        "station": sample.station.id,
        "year": [o.year for o in observations],
        "date": [o.date for o in observations],
        "value": [o.value for o in observations],
        "used": [o.used for o in observations],
        "reason": [_said(o.reason, language) for o in observations],
        "flags": [";".join(o.flags) for o in observations],
        "lower": [o.lower for o in observations],
        "upper": [o.upper for o in observations],
        "historic": [o.historic for o in observations],
        "coverage": [o.coverage for o in observations],
    }
