"""The pages on a rain gauge's record: its largest storms, and every annual maximum."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.durations import DAY, duration_name
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.language import NO_BREAK, NO_VALUE, Language
from hydrofreq.report.views.table import Column, Footnotes, Table, table
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.studies.idf.curves import CurveFitter
from hydrofreq.studies.idf.pages.presenter import RainPresenter
from hydrofreq.studies.idf.result import IdfResult

_STORMS, _MOST_DURATIONS = 5, 14
# Minutes. Maxima that lie further apart than this belong to different storms.
_DRY_SPELL = 360


@dataclass(frozen=True)
class _Peak:
    """An annual maximum with its return period. `start` is in minutes, where it is known."""

    minutes: float
    seen: Observation
    return_period: float
    start: int | None


def storms_table(presenter: RainPresenter) -> Table | None:
    """The storms that reach the longest return periods, each with its depth at every duration."""
    storms = sorted(_storms(presenter), key=lambda own: -max(p.return_period for p in own))[
        :_STORMS
    ]
    if not storms:
        return None
    language, maxima = presenter.language, presenter.result.fitted_maxima
    columns = [Column(msg("Duration"), "text")]
    for storm in storms:
        seen = max(storm, key=lambda peak: peak.return_period).seen
        is_dated = storm[0].start is not None
        name = (seen.date or "")[:10] if is_dated else presenter.sample.year_label(seen.year or 0)
        columns += [
            Column(presenter.of_depth(msg("Depth")), "", name),
            Column(msg("T (years)"), "", name),
        ]
    rows = []
    for own in maxima:
        row = [presenter.duration(own.minutes)]
        for storm in storms:
            peak = next((peak for peak in storm if peak.minutes == own.minutes), None)
            row.append(presenter.value(peak.seen.face_value if peak else None))
            row.append(_years(peak.return_period, language) if peak else NO_VALUE)
        rows.append(row)
    sentences = [msg("T is the return period of the depth, by these curves.")]
    if storms[0][0].start is None:
        sentences.append(
            msg("The record gives no dates, so a year’s maxima may be of several storms.")
        )
    else:
        sentences.append(msg("A storm has a depth only where it was the greatest of its year."))
    if any(factor != 1 for own in maxima for factor in own.factors):
        sentences.append(msg("The depths are as measured, and T allows for the time step."))
    return table(language, columns, rows, notes=[" ".join(map(language.say, sentences))])


def _years(period: float, language: Language) -> str:
    return "> " + language.number(1000.0) if period > 1000 else precision.years(period, language)


def _storms(presenter: RainPresenter) -> list[list[_Peak]]:
    """The maxima of each year, split into storms where their dates show that they are apart."""
    maxima = presenter.result.fitted_maxima
    model = CurveFitter(maxima, presenter.fitted.recipe).model
    by_year = defaultdict(list)
    for row, own in enumerate(maxima):
        for seen, depth in own.corrected:
            if seen.year is not None:
                period = model.return_period(row, depth)
                by_year[seen.year].append(_Peak(own.minutes, seen, period, _start(seen)))
    storms: list[list[_Peak]] = []
    for peaks in by_year.values():
        if any(peak.start is None for peak in peaks):
            storms.append([_Peak(p.minutes, p.seen, p.return_period, None) for p in peaks])
            continue
        end = -math.inf
        for peak in sorted(peaks, key=lambda peak: peak.start or 0):
            if (peak.start or 0) > end + _DRY_SPELL:
                storms.append([])
            storms[-1].append(peak)
            # A date without a time may mean any hour of that day.
            slack = 0 if "T" in (peak.seen.date or "") else DAY
            end = max(end, (peak.start or 0) + max(peak.minutes, slack))
    return storms


def _start(seen: Observation) -> int | None:
    if len(seen.date or "") < len("2001-01-01"):
        return None
    return int(np.datetime64(seen.date, "m").astype(np.int64))


def maxima_tables(result: IdfResult, sample: Sample, language: Language) -> list[Table]:
    """Every year's depths, in as few tables as the page's width allows."""
    count = math.ceil(len(result.maxima) / _MOST_DURATIONS)
    size = math.ceil(len(result.maxima) / max(count, 1))
    parts = (result.maxima[i * size : (i + 1) * size] for i in range(count))
    return [_maxima_table(part, sample, language) for part in parts]


def _maxima_table(maxima: tuple[Maxima, ...], sample: Sample, language: Language) -> Table:
    """A depth that is left out has an asterisk, and a footnote says why."""
    years: dict[tuple[int, int | None], dict[float, Observation]] = defaultdict(dict)
    for own in maxima:
        # Of several values for one year, the one that is used is shown.
        for place, seen in sorted(enumerate(own.observations), key=lambda pair: pair[1].used):
            key = (0, seen.year) if seen.year is not None else (place + 1, None)
            years[key][own.minutes] = seen
    largest = max(seen.face_value or 0 for own in maxima for seen in own.observations)
    spec = ".2f" if sample.unit in ("in", "cm") or largest < 25 else ".1f"
    footnotes = Footnotes()
    rows: list[list[str]] = []
    styles = {}
    for place, year in sorted(years, key=lambda key: (key[0], key[1] or 0)):
        own_year = years[place, year]
        reasons = _reasons(list(own_year.values()))
        marks = "".join(footnotes.mark(language.say(reason)) for reason in reasons)
        if not any(seen.used for seen in own_year.values()):
            styles[len(rows)] = "left-out"
        label = str(place) if year is None else sample.year_label(year)
        cells = (_depth(own_year.get(own.minutes), spec, language) for own in maxima)
        rows.append([f"{label}{NO_BREAK}{marks}".rstrip(NO_BREAK), *cells])
    columns = [Column(msg("Year"), "text"), *(Column(duration_name(own.minutes)) for own in maxima)]
    return table(language, columns, rows, styles=styles, notes=[footnotes.text])


def _reasons(year: list[Observation]) -> list[Message]:
    """Why a year's depths are left out, or kept against the rule. A mere blank needs no reason."""
    telling = [seen.reason for seen in year if seen.reason and seen.face_value is not None]
    return list({str(reason): reason for reason in telling}.values())


def _depth(seen: Observation | None, spec: str, language: Language) -> str:
    if seen is None or seen.face_value is None:
        return NO_VALUE
    text = language.number(seen.face_value, spec)
    return text if seen.used else f"*{text}"
