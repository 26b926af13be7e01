"""A study's subject as the network's tables and front page take it."""

from dataclasses import replace
from typing import Any

from hydrofreq.analysis.results import Adoption, Fits, Intervals, StationResult
from hydrofreq.core.messages import msg
from hydrofreq.report import precision
from hydrofreq.report.areas import with_areas_for
from hydrofreq.report.language import NO_VALUE, Language
from hydrofreq.report.network import NetworkEntry, report_links
from hydrofreq.report.presenter import year_span
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import WrittenRows, write_rows
from hydrofreq.report.tables.results import station_row, station_rows
from hydrofreq.report.views.notices import NoticeText, remark_of
from hydrofreq.report.views.overview import Figure, Line, figure
from hydrofreq.series.sample import Sample
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.work import Headline, Rows, StudyResult


def notice_texts(result: StudyResult, language: Language) -> tuple[NoticeText, ...]:
    """The result's notices as a page prints them, the gravest first."""
    unit = result.headline.unit if result.headline else None
    return tuple(
        remark_of([replace(notice, message=with_areas_for(notice.message, unit))], None, language)
        for notice in result.gravest_first
    )


def written(study: Study, rows: Rows) -> dict[str, WrittenRows]:
    """Rows of the study's tables, made ready for the CSV files and the workbook."""
    return {t.name: write_rows([*t.columns], rows.get(t.name, [])) for t in study.tables}


def study_entry(
    study: Study, result: StudyResult, sample: Sample | None, folder: str, shown: Presentation
) -> NetworkEntry:
    """The entry of one subject, whose reports are in `folder`. Only a station has a `sample`."""
    lines = {
        own.language.code: _line(result, sample, own.language, *report_links(folder, own)).reviewed(
            own.review, own.language
        )
        for own in shown.in_each_language()
    }
    first = lines.pop(shown.language.code)
    review = shown.review.columns if shown.review else {}
    blocks = study.work.rows(result, shown.language).items()
    rows = written(study, {name: [{**block, **review} for block in own] for name, own in blocks})
    row: dict[str, Any] = {}
    if sample is not None:
        as_station = StationResult(
            replace(sample, notices=()),
            Fits(result.status, result.reason),
            Adoption(result.status, result.reason),
            Intervals(result.status, result.reason, notices=result.notices),
        )
        row = station_row(as_station, first.report, shown.language, shown.note_text) | review
        rows = station_rows(as_station, shown.language) | rows
    return NetworkEntry(first, row, rows, None, {}, lines)


def _line(
    result: StudyResult, sample: Sample | None, language: Language, report: str, pdf: str
) -> Line:
    subject = result.subject
    grave = tuple(text for text in notice_texts(result, language) if text.severity != "note")
    standing: str = result.status
    if result.status == "ok":
        standing = grave[0].severity if grave else "clear"
    line = Line(
        station=subject.id,
        name=subject.name or "",
        status=result.status,
        standing=standing,
        reason=language.say(result.reason) if result.reason and result.status != "ok" else "",
        report=report,
        pdf=pdf,
        remarks=grave,
        years=figure(str(len(sample.gauged)), len(sample.gauged)) if sample else Figure(),
        span=(year_span(sample.gauged, sample.convention, language) or "") if sample else "",
    )
    if subject.latitude is not None and subject.longitude is not None:
        line = replace(line, place=(subject.latitude, subject.longitude))
    return _with_headline(line, result.headline, language) if result.headline else line


def _with_headline(line: Line, headline: Headline, language: Language) -> Line:
    level = headline.level
    final = headline.design_values
    value, lower, upper, design_value = (
        precision.significant(x, language, precision.USUAL_DIGITS)
        for x in (level.value, level.lower, level.upper, final.values[0] if final else None)
    )
    interval = language.say(msg("{lower} to {upper}", lower=lower, upper=upper))
    return replace(
        line,
        law=language.say(headline.method),
        unit=language.unit(headline.unit) if headline.unit else "",
        quantity=language.say(headline.quantity),
        period=language.number(float(headline.return_period), ".6g"),
        return_period=float(headline.return_period),
        confidence=language.percent(headline.confidence, 6),
        interval=NO_VALUE if level.lower is None and level.upper is None else interval,
        estimate=figure(value, level.value),
        design_value=design_value if final else "",
    )
