"""Every pair of features runs through to an HTML report, or is refused for a stated reason."""

import random
import re
from itertools import combinations, product
from string import ascii_lowercase

import numpy as np
import pandas as pd
import pytest
import yaml

import hydrofreq
from hydrofreq.core.errors import UsageError
from hydrofreq.project.loading import load_project
from tests.command import in_process
from tests.report.pages import html_text

BY_MLE = ["gev/mle", "gumbel/mle"]
HISTORY = {
    "thresholds": [{"first_year": 1930, "last_year": 1989, "above": 900}],
    "floods": [{"year": 1950, "value": 1000}, {"year": 1970, "lower": 920, "upper": 990}],
}
# Each feature has one of several settings: keys of `analysis`, of `report` or of the station.
FEATURES = {
    "data": {name: {} for name in ("flow", "dry river", "rain", "level")},
    "sample": {
        "maxima": {},
        "minima": {"analysis": {"extreme": "minimum"}},
        "threshold": {"analysis": {"over_threshold": {"events_per_year": 2}}},
    },
    "duration": {"a day": {}, "a week": {"analysis": {"duration_days": 7}}},
    "year": {
        "calendar": {},
        "water year": {"analysis": {"year": {"start_month": 10}}},
        "season": {"analysis": {"season": {"first_month": 5, "last_month": 9}}},
    },
    "method": {
        "default": {},
        "aic": {"analysis": {"adopt": "aic"}},
        "likelihood": {"analysis": {"candidates": BY_MLE, "adopt": "gumbel/mle"}},
        "network": {"analysis": {"preset": "network", "candidates": ["gev/lmoments"]}},
        "index flood": {
            "analysis": {"candidates": ["gev/index-flood"], "adopt": "gev/index-flood"}
        },
        "bulletin": {"analysis": {"preset": "bulletin17c"}},
        "trend": {"analysis": {"adopt": "trend"}},
    },
    "trend": {
        "none": {},
        "time": {"analysis": {"trend": {"distribution": "gumbel"}}},
        "covariate": {"analysis": {"trend": {"distribution": "gumbel", "location": ["index"]}}},
    },
    "history": {"none": {}, "floods": {"station": {"historical": HISTORY}}},
    "rulings": {"none": {}, "excluded": {"station": {"exclude": {2000: "rating doubtful"}}}},
    "interval": {"default": {}, "simulated": {"analysis": {"interval": "monte-carlo"}}},
    "assess": {"none": {}, "a value": {"analysis": {"assess": [60]}}},
    "unit": {"the file's": {}, "converted": {}},
    "language": {"en": {}, "fr": {"report": {"language": "fr"}}},
    "detail": {"full": {}, "sheet": {"report": {"detail": "sheet"}}},
    "note": {"none": {}, "long": {"station": {"note": "The rating was <b>revised</b>. " * 30}}},
    "analyses": {"one": {}, "several": {}},
}
# The config is refused.
REFUSED = [
    *({"sample": "threshold", "method": m} for m in ("likelihood", "network", "index flood")),
    *({"sample": "threshold", "method": m} for m in ("bulletin", "trend")),
    *({"sample": "threshold", "trend": trend} for trend in ("time", "covariate")),
    {"sample": "threshold", "duration": "a week"},
    {"sample": "minima", "method": "bulletin"},
    {"method": "trend", "trend": "none"},
]
# The data give no such analysis: most minima are 0, and a level has no true zero.
UNSUITED = [
    {"sample": "minima", "data": "rain"},
    {"data": "level", "method": "index flood"},
    {"data": "level", "method": "bulletin"},
]
UNITS = {
    "flow": ("flow (m3/s)", "cfs"),
    "dry river": ("flow (m3/s)", "L/s"),
    "rain": ("rainfall (mm)", "in"),
    "level": ("level (cm)", "m"),
}


def pairs_of(case):
    return set(combinations(case.items(), 2))


def is_possible(case):
    return not any(pair.items() <= case.items() for pair in REFUSED + UNSUITED)


def cases_that_hold_every_pair():
    """Greedily: of many random cases, the one that adds most pairs."""
    chance, cases = random.Random(0), []
    missing = {
        ((one, a), (other, b))
        for one, other in combinations(FEATURES, 2)
        for a, b in product(FEATURES[one], FEATURES[other])
        if is_possible({one: a, other: b})
    }
    while missing:
        wanted = dict(min(missing))
        trials = (
            {name: chance.choice(list(own)) for name, own in FEATURES.items()} | wanted
            for _ in range(150)
        )
        cases.append(max(filter(is_possible, trials), key=lambda c: len(pairs_of(c) & missing)))
        missing -= pairs_of(cases[-1])
    return cases


def daily_values(kind, seed):
    days = pd.date_range("1990-01-01", "2014-12-31", name="date")
    chance = np.random.default_rng(seed)
    values = chance.lognormal(3, 0.7, len(days)) * (1 + np.arange(len(days)) / 40_000)
    values[days == "2000-06-15"] = 600
    if kind == "rain":
        values = (values * (chance.random(len(days)) < 0.4)).round()
    if kind == "dry river":
        values[np.isin(days.year, (1995, 1996, 2007))] = 0
    return pd.Series(values - 130 * (kind == "level"), days, name=UNITS[kind][0]).round(2)


def write_project(folder, case):
    """The station `a`, and for a pool some more."""
    sections = {"analysis": {"draws": 200, "comparison_draws": 100}, "station": {}, "report": {}}
    for feature, setting in case.items():
        for section, keys in FEATURES[feature][setting].items():
            sections[section] = sections[section] | keys
    kind, analysis = case.get("data", "flow"), sections["analysis"]
    if case.get("year") == "season" and case.get("method") == "bulletin":
        analysis["year"] = {"start_month": 5}
    if case.get("unit") == "converted":
        sections["report"]["unit"] = UNITS[kind][1]
    stations = ["a", "b"] if case.get("method") in ("network", "index flood") else ["a"]
    if case.get("method") == "network" and (kind == "level" or case.get("sample") == "minima"):
        stations = list(ascii_lowercase[:20])  # So many are needed where no general prior applies.
    for seed, station in enumerate(stations):
        daily_values(kind, seed).to_csv(folder / f"{station}.csv")
    index = pd.Series(np.random.default_rng(9).normal(size=90), range(1929, 2019), name="index")
    index.rename_axis("year").round(2).to_csv(folder / "index.csv")
    config = {
        "sources": [f"{station}.csv" for station in stations],
        "covariates": "index.csv",
        "analysis": analysis,
        "analyses": {"only": {}} if case.get("analyses") == "several" else {},
        "report": sections["report"] | {"formats": ["html"]},
        "stations": {"a": sections["station"]},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config))


def named(case):
    return ", ".join(
        s for name, s in case.items() if len(case) == 2 or s != next(iter(FEATURES[name]))
    )


@pytest.mark.parametrize("case", cases_that_hold_every_pair(), ids=named)
def test_each_pair_gives_a_design_table_and_a_report(case, tmp_path):
    write_project(tmp_path, case)
    in_process(tmp_path, "run")
    edition = hydrofreq.load(tmp_path / "results")
    assert set(edition.stations.status) == {"ok"}
    table = edition.quantiles.query("station == 'a'")
    rising = table.estimate if case["sample"] != "minima" else -table.estimate
    assert rising.notna().all() and rising.is_monotonic_increasing
    assert not (table.lower > table.upper).any()
    (report,) = (tmp_path / "results").glob("**/stations/a/report.html")
    assert re.findall(r"\b(?:None|nan|inf(?![.]))\b|[{}]", html_text(report.read_bytes())) == []


@pytest.mark.parametrize("case", REFUSED, ids=named)
def test_a_pair_that_makes_no_sense_is_refused_in_the_config(case, tmp_path):
    write_project(tmp_path, case)
    with pytest.raises(UsageError, match=r"threshold|maxima only|trend"):
        load_project([tmp_path / "config.yaml"])


@pytest.mark.parametrize("case", UNSUITED, ids=named)
def test_a_pair_that_the_data_do_not_suit_says_why(case, tmp_path):
    write_project(tmp_path, case)
    in_process(tmp_path, "run", status=3)
    reasons = hydrofreq.load(tmp_path / "results").stations.reason
    assert reasons.str.contains("zero|negative").all()
