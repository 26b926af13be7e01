"""Made-up records, and shorthand for building samples from them."""

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Flag, Peak, Record, Station, TimeSeries
from hydrofreq.core.years import YearConvention
from hydrofreq.series.build import build_sample
from hydrofreq.series.rules import SampleRules, StationRules

A = (212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248)
US = YearConvention(10, "end")
UK = YearConvention(10, "start", 9)
FLAGS = tuple(
    Flag(code, msg("made up"), role)
    for code, role in {
        "7": "historic",
        "O": "opportunistic",
        "3": "dam_failure",
        "X": "rejected",
        "6": "regulated",
        "2": "estimated",
        "D": "doubtful",
        "P": "provisional",
        "<": "below",
        ">": "above",
        "acc": "accumulated",
    }.items()
)


def record(**fields):
    usual = {"source": "a.csv", "format": "table", "variable": "flow", "unit": "m3/s"}
    return Record(Station("s"), **{**usual, "flags": FLAGS, **fields})


def table(values=A, *extra, first=2001, flagged=None, **fields):
    """An annual table from `first` on (no years if None), followed by the `extra` peaks."""
    years = [first and first + index for index in range(len(values))]
    peaks = [
        Peak(float(value), year, flags=(flagged or {}).get(year, ()), line=line)
        for line, (year, value) in enumerate(zip(years, values, strict=True), start=2)
    ]
    return record(peaks=(*peaks, *extra), **fields)


def timed(time, value, flag=None, flag_sets=((),), **fields):
    time = np.asarray(time, dtype="M8[s]")
    flag = np.zeros(time.size) if flag is None else flag
    series = TimeSeries(
        time, np.asarray(value, float), np.arange(time.size) + 2, np.int32(flag), flag_sets
    )
    return record(series=series, **fields)


def steady(start, stop, events=None, *, step="D", base=10.0, gaps=(), flagged=None, **fields):
    """`base` at every step from `start` up to `stop`, but for `events` and absent `gaps`.

    `flagged` maps a code to the start and stop of the rows that carry it.
    """
    time = np.arange(start, stop, dtype=f"M8[{step}]")
    value, flag = np.full(time.size, base), np.zeros(time.size)
    for moment, size in (events or {}).items():
        value[time == np.datetime64(moment)] = size

    def between(first, last):
        return (time >= np.datetime64(first)) & (time < np.datetime64(last))

    for index, span in enumerate((flagged or {}).values(), start=1):
        flag[between(*span)] = index
    present = np.ones(time.size, bool)
    for span in gaps:
        present &= ~between(*span)
    flag_sets = ((), *((code,) for code in flagged or {}))
    return timed(time[present], value[present], flag[present], flag_sets, **fields)


def daily_a(stop="2016-01-01", events=None, **options):
    """Series A as the floods of each 15 March in a daily record."""
    floods = {f"{year}-03-15": value for year, value in enumerate(A, start=2001)}
    return steady("2001-01-01", stop, floods | (events or {}), **options)


def build(*records, station=None, unit=None, sheet=None, **rules):
    station = StationRules(**(station or {}))
    return build_sample("s", records, SampleRules(**rules), station, unit=unit, sheet=sheet)


def used(sample):
    return {o.year: o.value for o in sample.gauged}


def year(sample, label):
    (observation,) = (o for o in sample.observations if o.year == label)
    return observation


def notices(result):
    return {notice.code: str(notice.message) for notice in result.notices}
