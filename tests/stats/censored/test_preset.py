"""The examples as a user states them, a table and a config, through every stage."""

import numpy as np
import pytest

from hydrofreq.analysis.settings import PRESETS
from hydrofreq.core.record import Peak
from tests.analysis.running import analyse
from tests.series.made_up import build, record
from tests.stats.censored.examples import EXAMPLES, RETURN_PERIODS, RUNS, skew_options

PRESET = {key: value for key, value in PRESETS["bulletin17c"].items() if key != "year"}


def peak(year, flow):
    if not isinstance(flow, list):
        return Peak(flow, year)
    return Peak(flow[0], year, upper=flow[1]) if flow[0] else Peak(flow[1], year, flags=("<",))


def flood(year, flow):
    size = {"lower": flow[0], "upper": flow[1]} if isinstance(flow, list) else {"value": flow}
    return {"year": year, **size}


@pytest.mark.parametrize(("name", "skew"), RUNS)
def test_the_design_table_is_that_of_peakfq(name, skew):
    example, peakfq = EXAMPLES[name], EXAMPLES[name]["runs"][skew]
    peaks = tuple(peak(int(year), flow) for year, flow in example["gauged"].items())
    historical = {
        "floods": [flood(int(year), flow) for year, flow in example["historic"].items()],
        "thresholds": [
            {"first_year": first, "last_year": last, "above": above}
            for first, last, above in example["periods"]
        ],
    }
    sample = build(record(peaks=peaks), station={"historical": historical})
    intervals = analyse(sample, **PRESET, ema=skew_options(name, skew), draws=100).intervals
    rows = [np.argmin(np.abs(RETURN_PERIODS - period)) for period in intervals.return_periods]
    value, lower, upper = np.array([(x.value, x.lower, x.upper) for x in intervals.design.levels]).T
    assert value == pytest.approx(np.take(peakfq["flow"], rows), rel=5e-5)
    assert lower == pytest.approx(np.take(peakfq["lower"], rows), rel=0.005)
    assert upper == pytest.approx(np.take(peakfq["upper"], rows), rel=0.005)
