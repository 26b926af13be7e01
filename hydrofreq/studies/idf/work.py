"""The study's work for one gauge: from its records to its result, rows, files and pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hydrofreq.analysis.allowances import allowance_notices
from hydrofreq.analysis.fitting import data_notices
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.durations import duration_key, duration_name
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.report.language import Language
from hydrofreq.report.settings import Presentation
from hydrofreq.series.notices import sample_notices
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.series.rules import Historical
from hydrofreq.series.sample import Sample
from hydrofreq.studies.idf import checks
from hydrofreq.studies.idf.curves import CurveFitter, recipe_for
from hydrofreq.studies.idf.record import gauge_maxima, nearest_to_an_hour
from hydrofreq.studies.idf.result import DesignStorm, Fitted, IdfResult
from hydrofreq.studies.idf.rows import result_rows
from hydrofreq.studies.idf.settings import idf_settings
from hydrofreq.studies.idf.storm_files import storm_csv, swmm_series
from hydrofreq.studies.work import Gauge, Headline, Rows, StationWork

# Of the checks that a river's record gets, those that apply to rain.
_RECORD_CHECKS = ("short-record", "too-many-years", "unit-slip", "trend", "shift")


class IdfWork(StationWork[IdfResult]):
    result_type = IdfResult

    def analyse(self, gauge: Gauge) -> tuple[Sample, IdfResult]:
        sample, maxima = gauge_maxima(gauge)
        needed = gauge.settings.min_years
        usable = [own for own in maxima if len(own.depths) >= needed and len(set(own.depths)) > 1]
        if maxima:
            sample = _with_years(sample, maxima, usable or maxima)
        result = IdfResult(
            sample.station, "ok", notices=sample.notices, unit=sample.unit, maxima=tuple(maxima)
        )
        if sample.failure:
            return sample, replace(result, status="failed", reason=sample.failure)
        if not usable:
            reason = sample.unsuited or msg(
                "No duration has the {needed} years of different depths that are needed: the most "
                "that can be used is {count}.",
                needed=needed,
                count=max((len(own.depths) for own in maxima), default=0),
            )
            return sample, replace(result, status="not_fitted", reason=reason)
        try:
            return sample, _with_curves(result, usable, sample, gauge)
        except HydrofreqError as error:
            return sample, replace(result, status="not_fitted", reason=error.message)

    def rows(self, result: IdfResult, language: Language) -> Rows:
        return result_rows(result, language)

    def file_names(self, settings: IntervalSettings) -> list[str]:
        return [name for storm in idf_settings(settings).storms for name in storm.files]

    def files(self, result: IdfResult) -> dict[str, bytes]:
        files = {}
        for storm in result.fitted.storms if result.fitted else ():
            table, series = storm.asked.files
            files[table] = storm_csv(result, storm)
            files[series] = swmm_series(result, storm)
        return files

    def view(
        self, result: IdfResult, sample: Sample, presentation: Presentation
    ) -> dict[str, object]:
        from hydrofreq.studies.idf.pages.view import report_view  # Tables alone need no figures.

        return report_view(result, sample, presentation)


WORK = IdfWork()


def _with_years(sample: Sample, maxima: Sequence[Maxima], among: Sequence[Maxima]) -> Sample:
    """The sample with the years of the duration nearest an hour, and the warnings of the data."""
    listed = among[nearest_to_an_hour([own.minutes for own in among])]
    line = msg(
        "The station’s years and observations are those of {duration}.",
        duration=duration_name(listed.minutes),
    )
    sample = replace(sample, observations=listed.observations, reading=(*sample.reading, line))
    notices = (*sample.notices, *sample_notices(sample), *checks.maxima_notices(maxima, sample))
    used = {duration_key(own.minutes): own.years for own in maxima}
    return replace(sample, notices=notices, years_by_duration=used)


def _with_curves(
    result: IdfResult, usable: Sequence[Maxima], sample: Sample, gauge: Gauge
) -> IdfResult:
    settings, own = gauge.settings, idf_settings(gauge.settings)
    fitter = CurveFitter(usable, recipe_for(settings, sample.station.region))
    wanted = own.minutes or fitter.durations
    missing = [length for length in wanted if not fitter.holds(length)]
    notices = list(checks.duration_notices(result.maxima, usable, missing, settings.min_years))
    if missing == wanted:
        raise HydrofreqError(
            next(n.message for n in notices if n.code == "duration-outside-record")
        )
    fitted = fitter.fitted([length for length in wanted if length not in missing], settings)

    storms: list[DesignStorm] = []
    for asked in own.storms:
        try:
            storms.append(fitter.storm(asked))
        except HydrofreqError as error:
            notices.append(Notice("no-storm", "caution", error.message))
    notices += checks.outlier_notices(usable, fitter.shared, sample)
    notices += checks.curve_notices(fitted)
    notices += allowance_notices(fitted.rows[0].design)
    notices += _record_notices(sample, usable, settings)
    notices += _unused_settings(gauge)
    return replace(
        result,
        notices=(*result.notices, *notices),
        headline=_headline(fitted, result.unit),
        fitted=replace(fitted, storms=tuple(storms)),
    )


def _record_notices(
    sample: Sample, usable: Sequence[Maxima], settings: IntervalSettings
) -> Iterator[Notice]:
    """The usual checks of a record, on the duration whose years the sample has."""
    duration = duration_name(usable[nearest_to_an_hour([own.minutes for own in usable])].minutes)
    for notice in data_notices(sample, settings):
        if notice.code in _RECORD_CHECKS:
            message = msg(
                "Maxima of {duration}: {message}", duration=duration, message=notice.message
            )
            yield notice if notice.code == "short-record" else replace(notice, message=message)


def _unused_settings(gauge: Gauge) -> Iterator[Notice]:
    settings = gauge.settings
    given = {
        "trend": settings.trend is not None,
        "historical": gauge.rules.historical != Historical(),
        "assess": bool(settings.assess),
        "shape_prior: network": settings.shape_prior == "network",
    }
    if keys := tuple(key for key, is_set in given.items() if is_set):
        message = msg("The curves of design rainfall do not use {keys}.", keys=keys)
        yield Notice("not-for-rainfall", "caution", message)


def _headline(fitted: Fitted, unit: str | None) -> Headline:
    row, column = fitted.rows[fitted.headline[0]], fitted.headline[1]
    method = msg(
        "Rain in {duration}: {method}",
        duration=duration_name(row.minutes),
        method="Gumbel" if fitted.recipe.method == "gumbel" else "GEV",
    )
    return Headline(
        quantity=msg("Design rainfall (IDF curves)"),
        method=method,
        return_period=fitted.return_periods[column],
        level=row.levels[column],
        confidence=fitted.recipe.confidence,
        unit=unit,
        design_values=None if row.design.are_the_estimates else row.design.row(column),
    )
