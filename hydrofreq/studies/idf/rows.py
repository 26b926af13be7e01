"""One gauge's rows in the tables of design rainfall."""

from collections.abc import Iterator
from itertools import accumulate

from hydrofreq.core.durations import HOUR
from hydrofreq.report.language import Language
from hydrofreq.report.tables.cells import Block
from hydrofreq.studies.idf import tables
from hydrofreq.studies.idf.result import DesignStorm, Fitted, IdfResult
from hydrofreq.studies.work import Rows

_EQUATIONS = {
    "sherman": "i = a / (d + b)^c, d in minutes",
    "montana": "i = a / d^b, d in minutes",
}


def result_rows(result: IdfResult, language: Language) -> Rows:
    rows: Rows = {tables.MAXIMA.name: list(_maxima(result, language))}
    if fitted := result.fitted:
        rows[tables.DEPTHS.name] = list(_depths(result, fitted))
        rows[tables.FORMULAS.name] = list(_formulas(result, fitted))
        rows[tables.FITS.name] = list(_fits(result, fitted))
        rows[tables.STORMS.name] = [storm_rows(result, storm) for storm in fitted.storms]
    return rows


def intensity(depth: float | None, minutes: float) -> float | None:
    """A depth over a duration, as a depth an hour."""
    return None if depth is None else depth * HOUR / minutes


def storm_rows(result: IdfResult, storm: DesignStorm) -> Block:
    places = range(len(storm.depths))
    return {
        "station": result.subject.id,
        "storm": storm.asked.name,
        "start_minutes": [_whole(place * storm.step) for place in places],
        "end_minutes": [_whole((place + 1) * storm.step) for place in places],
        "depth": list(storm.depths),
        "intensity": [intensity(depth, storm.step) for depth in storm.depths],
        "cumulative_depth": list(accumulate(storm.depths)),
        "unit": result.unit,
    }


def _whole(number: float) -> float:
    """So that 60.0 is written 60."""
    return int(number) if number == int(number) else number


def _depths(result: IdfResult, fitted: Fitted) -> Iterator[Block]:
    for row in fitted.rows:
        yield {
            "station": result.subject.id,
            "duration_minutes": _whole(row.minutes),
            "return_period": [_whole(period) for period in fitted.return_periods],
            "estimate": [level.value for level in row.levels],
            "lower": [level.lower for level in row.levels],
            "upper": [level.upper for level in row.levels],
            "unit": result.unit,
            "intensity": [intensity(level.value, row.minutes) for level in row.levels],
            "design_value": list(row.design.values),
            "design_intensity": [intensity(value, row.minutes) for value in row.design.values],
            "severity": result.severity,
            "method": fitted.recipe.method,
            "confidence": fitted.recipe.confidence,
            "other_method_estimate": list(row.other),
            "interpolated": row.interpolated,
        }


def _formulas(result: IdfResult, fitted: Fitted) -> Iterator[Block]:
    for period, formulas in zip(fitted.return_periods, fitted.formulas, strict=True):
        for formula in formulas:
            yield {
                "station": result.subject.id,
                "formula": formula.name,
                "return_period": _whole(period),
                "from_minutes": _whole(formula.shortest),
                "to_minutes": _whole(formula.longest),
                "a": formula.a,
                "b": formula.b,
                "c": formula.c,
                "largest_error": formula.largest_error,
                "unit": result.unit and f"{result.unit}/h",
                "equation": _EQUATIONS[formula.name],
            }


def _fits(result: IdfResult, fitted: Fitted) -> Iterator[Block]:
    for fit in fitted.fits:
        yield {
            **vars(fit),
            "station": result.subject.id,
            "duration_minutes": _whole(fit.minutes),
            "method": fitted.recipe.method,
            "unit": result.unit,
        }


def _maxima(result: IdfResult, language: Language) -> Iterator[Block]:
    for own in result.maxima:
        years = own.observations
        yield {
            "station": result.subject.id,
            "duration_minutes": _whole(own.minutes),
            "year": [seen.year for seen in years],
            "date": [seen.date for seen in years],
            "depth": [seen.face_value for seen in years],
            "step_factor": list(own.factors),
            "unit": result.unit,
            "used": [seen.used for seen in years],
            "reason": [language.say(seen.reason) if seen.reason else None for seen in years],
            "flags": [";".join(seen.flags) for seen in years],
            "coverage": [seen.coverage for seen in years],
        }
