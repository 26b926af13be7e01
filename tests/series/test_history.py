import pytest

from hydrofreq.core.record import Peak, Specification, Threshold
from tests.series.made_up import A, build, notices, record, table, used, year

GREAT_FLOOD = Peak(1500.0, 1890, flags=("7",))


def history(*floods, first=1870, last=1929, above=600, **more):
    period = {"first_year": first, "last_year": last, "above": above}
    return {"historical": {"floods": floods, "thresholds": [period], **more}}


def periods(sample):
    return [(t.first_year, t.last_year, t.lower) for t in sample.thresholds]


def test_a_historic_peak_without_a_period_is_listed_with_what_to_supply():
    sample = build(table(A, GREAT_FLOOD))
    assert tuple(used(sample).values()) == A
    assert (year(sample, 1890).historic, year(sample, 1890).used) == (True, False)
    assert "historical.thresholds" in notices(sample)["historic-unused"]


def test_a_threshold_brings_it_into_use_but_never_into_the_gauged_sample():
    sample = build(table(A, GREAT_FLOOD), station=history())
    assert year(sample, 1890).used
    assert tuple(used(sample).values()) == A
    assert (periods(sample), sample.notices) == ([(1870, 1929, 600)], ())


def test_floods_from_the_config_are_values_ranges_or_bounds():
    floods = (
        {"year": 1875, "value": 900},
        {"year": 1880, "lower": 700, "upper": 1100},
        {"year": 1885, "lower": 800},
        {"year": 1700, "value": 2000},
    )
    sample = build(table(), station=history(*floods))
    assert [(o.year, o.value, o.lower, o.upper, o.used) for o in sample.observations[:4]] == [
        (1700, 2000, None, None, False),
        (1875, 900, None, None, True),
        (1880, None, 700, 1100, True),
        (1885, 800, 800, None, True),
    ]


def test_a_threshold_yields_to_the_gauge_and_covers_its_gaps():
    sample = build(table(A, Peak(300.0, 2020)), station=history(first=1990, last=2022))
    assert periods(sample) == [(1990, 2000, 600), (2016, 2019, 600), (2021, 2022, 600)]


def test_an_unknown_year_never_counts_as_below_the_threshold():
    rows = Peak(None, 1880, flags=("7",)), Peak(5000.0, 1900, flags=("7", "3"))
    sample = build(table(A, *rows), station=history() | {"exclude": {"1914..1918": "war"}})
    assert [p[:2] for p in periods(sample)] == [
        (1870, 1879),
        (1881, 1899),
        (1901, 1913),
        (1919, 1929),
    ]


def test_the_config_gives_a_size_to_a_flood_that_the_file_only_dates():
    stage_only = Peak(None, 1880, "1880-07", ("7",))
    sample = build(table(A, stage_only), station=history({"year": 1880, "lower": 700}))
    assert (year(sample, 1880).date, year(sample, 1880).used) == ("1880-07", True)
    assert periods(sample) == [(1870, 1929, 600)]


def test_a_historic_peak_below_its_threshold_is_a_year_without_a_flood():
    sample = build(table(A, GREAT_FLOOD), station=history(above=2000))
    assert (year(sample, 1890).used, periods(sample)) == (False, [(1870, 1929, 2000)])


def test_a_historical_flood_may_not_contradict_a_gauged_year():
    given = history({"year": 2007, "lower": 700}, first=2007, last=2007)
    assert "2007" in str(build(table(), station=given).failure)
    sample = build(table(), station=given | {"exclude": {"2007": "gauge drowned"}})
    assert [(o.value, o.used) for o in sample.observations if o.year == 2007] == [
        (610, False),
        (700, True),
    ]


def test_the_report_unit_does_not_change_what_the_config_means():
    sample = build(table(), station=history({"year": 1890, "value": 1500}), unit="L/s")
    assert (year(sample, 1890).value, periods(sample)) == (1.5e6, [(1870, 1929, 6e5)])
    assert periods(build(table(), station=history(above=6e5, unit="L/s"))) == [(1870, 1929, 600)]
    assert "cannot be converted" in str(build(table(), station=history(unit="mm")).failure)


def test_only_its_own_year_forces_a_historic_peak_into_the_sample():
    peaks = table(A, GREAT_FLOOD)
    assert 1890 not in used(build(peaks, station={"include": {"..2010": "all good"}}))
    assert 1890 in used(build(peaks, station={"include": {"1890": "was gauged"}}))


def test_thresholds_say_nothing_of_minima():
    sample = build(table(), station=history(), extreme="minimum")
    assert (sample.thresholds, "history-ignored" in notices(sample)) == ((), True)


def test_a_specification_is_honoured():
    specification = Specification(
        thresholds=(
            Threshold(1990, 2015, 0.0),
            Threshold(1980, 1998, 700.0),
            Threshold(2005, 2005, None),
        ),
        peaks=(Peak(900.0, 1995, flags=("7",)), Peak(400.0, 2002)),
        first_year=1990,
        last_year=2014,
        include_regulated=False,
    )
    sample = build(table(flagged={2010: ("6",)}), record(specification=specification))
    assert periods(sample) == [(1980, 1998, 700)]
    assert [o.year for o in sample.observations if not o.used] == [2002, 2005, 2010, 2015]
    assert (used(sample)[2002], year(sample, 1995).used) == (400, True)
    assert "1980 to 1989" in notices(sample)["threshold-outside-analysis"]


def test_a_specification_without_its_data_fails_clearly():
    assert "add its data file" in str(build(record(specification=Specification())).failure)


@pytest.mark.parametrize("years", ["1890", "1880..1899"])
def test_an_exclusion_reaches_the_floods_of_the_config(years):
    given = history({"year": 1890, "value": 1500}) | {"exclude": {years: "doubtful"}}
    sample = build(table(), station=given)
    assert (year(sample, 1890).used, str(year(sample, 1890).reason)) == (
        False,
        "Excluded: doubtful",
    )
    assert not any(first <= 1890 <= last for first, last, _ in periods(sample))
    assert "year-not-in-record" not in notices(sample)


@pytest.mark.parametrize(
    ("last", "severity"), [(2016, None), (2030, "caution"), (2985, "critical")]
)
def test_a_period_that_outlasts_the_record_is_doubted(last, severity):
    sample = build(table(), station=history(last=last))
    assert {n.code: n.severity for n in sample.notices}.get("late-period") == severity
