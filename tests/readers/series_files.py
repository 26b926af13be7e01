"""A made-up daily series, and what is read back from a file that holds it."""

from datetime import date, timedelta

import numpy as np

from hydrofreq.series.build import build_sample
from hydrofreq.series.rules import SampleRules, StationRules

DAYS = [date(2003, 1, 1) + timedelta(i) for i in range(731)]
# It rises and falls as a river does, and no two days of a month are alike.
FLOW = {day: round(40 + 30 * np.sin(i / 9).item() + i % 31 / 10, 1) for i, day in enumerate(DAYS)}


def daily(pattern, header="", flows=FLOW):
    """A line for each day: `d` is the date, `x` the flow, `c` the same with a decimal comma."""
    rows = (
        pattern.format(d=d, x=x, c=str(x).replace(".", ","), n=round(10 * x), i=i)
        for i, (d, x) in enumerate(flows.items())
    )
    return "\n".join([*filter(None, [header]), *rows, ""])


def found(record):
    days = record.series.time.astype("datetime64[D]").tolist()
    assert len(set(days)) == len(days)
    return {day: x for day, x in zip(days, record.values.tolist(), strict=True) if not np.isnan(x)}


def flagged(record, role):
    """The days that have a flag of this role."""
    codes = {flag.code for flag in record.flags if flag.role == role}
    series = record.series
    rows = zip(series.time.astype("datetime64[D]").tolist(), series.flag, strict=True)
    return [day for day, flag in rows if codes & set(series.flag_sets[flag])]


def sample(record, **rules):
    return build_sample(record.station.id, [record], SampleRules(**rules), StationRules())


def codes(holder):
    return {notice.code for notice in holder.notices}
