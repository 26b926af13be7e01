"""Run every stage as the pipeline does, through the stored form of its results."""

import json
import math
from pathlib import Path

from pydantic import TypeAdapter

from hydrofreq.analysis.results import StationResult
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.analysis.station import analyse_sample
from tests.series.made_up import build, table

SERIES = json.loads((Path(__file__).parents[1] / "reference" / "series.json").read_text("utf-8"))
_STORED = TypeAdapter(StationResult)


def published(name, **fields):
    series = SERIES["series"][name]
    return table(series["values"], first=series["years"] and series["years"][0], **fields)


def analyse(sample, **options):
    settings = IntervalSettings(extreme=sample.extreme, **options)
    result = analyse_sample(sample, settings)
    _assert_plain(_STORED.dump_python(result))
    assert _STORED.validate_json(_STORED.dump_json(result, by_alias=True)) == result
    return result


def _assert_plain(item):
    if isinstance(item, dict | tuple):
        for part in item.values() if isinstance(item, dict) else item:
            _assert_plain(part)
    else:
        assert item is None or type(item) in (str, int, bool, float), repr(item)
        assert type(item) is not float or math.isfinite(item)


def run(values, *, extreme="maximum", variable="flow", first=2001, **options):
    sample = build(table(values, first=first, variable=variable), extreme=extreme)
    return analyse(sample, **options)


def row(result, period, candidate=None):
    """A row of the design table, or of one candidate's."""
    intervals = result.intervals
    tables = {levels.candidate: levels for levels in intervals.candidates}
    levels = tables[candidate] if candidate else intervals.design
    return levels.levels[intervals.return_periods.index(period)]


def candidate(result, name):
    (found,) = (c for c in result.fits.candidates if c.name == name)
    return found


def severities(result):
    return {notice.code: notice.severity for notice in result.notices}
