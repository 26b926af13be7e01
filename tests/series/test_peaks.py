import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.core.record import Peak
from hydrofreq.core.years import YearConvention
from tests.series.made_up import UK, US, A, build, notices, record, table, used, year

BY_YEAR = dict(enumerate(A, start=2001))


def dated(*rows, **fields):
    return record(peaks=tuple(Peak(value, date=date) for date, value in rows), **fields)


@pytest.mark.parametrize(
    ("date", "convention", "label", "printed"),
    [
        ("2018-10-15", US, 2019, "2018-19"),
        ("2018-10-15", UK, 2018, "2018-19"),
        ("2018-10-01T08:00", UK, 2017, "2017-18"),
        ("2018-10-01T09:00", UK, 2018, "2018-19"),
        ("2018-10-01", UK, 2018, "2018-19"),
        ("2018-09-30", US, 2018, "2017-18"),
        ("2018-10-15", None, 2018, "2018"),
        ("1890-00-00", US, 1890, "1889-90"),
        ("1927-06", US, 1927, "1926-27"),
        ("1927-11", US, 1928, "1927-28"),
        ("1939", US, 1939, "1938-39"),
    ],
)
def test_the_year_of_a_date(date, convention, label, printed):
    sample = build(dated((date, 5.0), convention=convention))
    assert used(sample) == {label: 5}
    assert sample.year_label(label) == printed


def test_one_dated_peak_a_year_is_an_annual_series():
    sample = build(dated(*((f"{y}-03-15", v) for y, v in BY_YEAR.items())))
    assert used(sample) == BY_YEAR
    assert sample.notices == ()


def test_of_two_events_in_a_year_the_larger_is_used_and_the_other_listed():
    sample = build(dated(("2001-03-01", 1.0), ("2001-11-05", 2.0), ("2003-02-01", 3.0)))
    assert (used(sample), len(sample.observations)) == ({2001: 2, 2003: 3}, 3)
    assert "(2001)" in notices(sample)["several-in-a-year"]


def test_the_config_may_state_the_month_that_labels_leave_open():
    spans = table(convention=YearConvention(10, month_known=False))
    assert "does not state" in str(build(spans).reading[-1])
    sample = build(spans, year={"start_month": 6})
    assert (used(sample), sample.notices) == (BY_YEAR, ())
    assert "1 June" in str(sample.reading[-1])


def test_another_label_renumbers_a_table():
    assert min(used(build(table(convention=US), year={"label": "start"}))) == 2000


def test_a_table_without_dates_cannot_be_regrouped():
    sample = build(table(convention=US), year={"start_month": 1})
    assert (sample.convention, used(sample)) == (US, BY_YEAR)
    assert "year-kept" in notices(sample)


def test_regrouping_an_agency_table_is_done_with_a_warning():
    peaks = Peak(3.0, 2001, "2001-03-01"), Peak(4.0, 2002, "2001-11-05")
    sample = build(record(peaks=peaks, convention=US), year={"start_month": 1})
    assert [(o.year, o.used) for o in sample.observations] == [(2001, False), (2001, True)]
    assert {"regrouped", "several-in-a-year"} <= set(notices(sample))


def test_values_without_years_keep_their_order_and_their_repeats():
    sample = build(table((5, 3, 3, 9), first=None))
    assert [(o.year, o.value) for o in sample.gauged] == [(None, v) for v in (5, 3, 3, 9)]


def test_a_value_without_a_year_among_dated_ones_is_listed_only():
    sample = build(table(A, Peak(4842.0)))
    assert used(sample) == BY_YEAR
    assert "no year" in str(year(sample, None).reason)


@given(st.permutations(table().peaks))
def test_row_order_changes_no_observation(peaks):
    assert build(record(peaks=tuple(peaks))).observations == build(table()).observations


def test_equal_duplicates_merge_with_their_flags():
    sample = build(table(A, Peak(340.0, 2002, "2002-05-06", ("2",)), Peak(None, 2003)))
    assert len(sample.observations) == 15
    assert (year(sample, 2002).date, year(sample, 2002).flags) == ("2002-05-06", ("2",))
    assert "2 repeated rows" in " ".join(map(str, sample.reading))


def test_conflicting_values_fail_the_station_naming_both_lines():
    sample = build(table(A, Peak(999.0, 2002, line=40)))
    assert "340 (a.csv, line 3) and 999 (a.csv, line 40)" in str(sample.failure)
    assert (len(sample.observations), len(sample.gauged)) == (16, 14)


@pytest.mark.parametrize(
    ("rule", "kept"), [("first", 340), ("last", 500), ("highest", 999), ("lowest", 100)]
)
def test_a_rule_settles_a_conflict_without_averaging(rule, kept):
    rivals = (Peak(value, 2002) for value in (999.0, 100.0, 500.0))
    sample = build(table(A, *rivals), conflicts=rule)
    assert (sample.failure, used(sample)[2002], len(sample.observations)) == (None, kept, 18)


def test_two_files_that_disagree_on_a_year_conflict_whatever_their_dates():
    sample = build(dated(("2001-03-01", 5.0)), dated(("2001-06-01", 7.0), source="b.csv"))
    assert "b.csv" in str(sample.failure)


def test_excluding_the_year_ends_its_conflict():
    assert build(table(A, Peak(9.0, 2002)), station={"exclude": {"2002": "?"}}).failure is None


@pytest.mark.parametrize(
    ("code", "why"), [("X", "Rejected"), ("3", "dam failure"), ("O", "by chance")]
)
def test_some_flags_keep_a_peak_out(code, why):
    sample = build(table(flagged={2007: (code,)}))
    assert 2007 not in used(sample)
    assert why in str(year(sample, 2007).reason)
    assert "2007" in notices(sample)["notable-year-left-out"]


@pytest.mark.parametrize(
    ("code", "kind"),
    [("6", "regulated"), ("2", "estimated"), ("D", "doubtful"), ("P", "provisional")],
)
def test_other_flags_keep_it_in_with_a_warning(code, kind):
    sample = build(table(flagged={2003: (code,)}))
    assert used(sample) == BY_YEAR
    assert "(2003)" in notices(sample)[kind]
    assert [flag.code for flag in sample.flags] == [code]


def test_a_flag_on_the_largest_flood_weighs_more():
    severity = [build(table(flagged={y: ("2",)})).notices[0].severity for y in (2003, 2007)]
    assert severity == ["note", "caution"]


def test_bounds_and_ranges_are_kept_and_flagged():
    sample = build(table(A, Peak(400.0, 2016, upper=500.0), flagged={2003: ("<",), 2007: (">",)}))
    found = [(o.value, o.lower, o.upper) for o in sample.gauged if o.censored]
    assert found == [(187, None, 187), (610, 610, None), (None, 400, 500)]
    assert year(sample, 2016).face_value == 450
    assert "2003, 2007, 2016" in notices(sample)["censored"]


@pytest.mark.parametrize("key", ["6", "regulated"])
def test_a_flag_is_excluded_by_code_or_kind(key):
    sample = build(table(flagged={2003: ("2", "6")}), exclude_flags={key: "dam built"})
    assert "dam built" in str(year(sample, 2003).reason)
    assert len(sample.gauged) == 14


def test_the_narrower_of_exclusion_and_inclusion_wins():
    rules = {"exclude": {"2003..2006": "works", "2011": "ice"}}
    sample = build(table(), station=rules | {"include": {"2004": "checked", "2010..": "fine"}})
    assert sorted(BY_YEAR.keys() - used(sample).keys()) == [2003, 2005, 2006, 2011]
    assert "checked" in str(year(sample, 2004).reason)


def test_a_rejected_year_can_be_forced_in():
    sample = build(table(flagged={2007: ("X",)}), station={"include": {"2007": "new rating"}})
    assert used(sample) == BY_YEAR
    assert "2007" in notices(sample)["forced-in"]


def test_a_mistyped_year_is_pointed_out():
    assert (
        "1207" in notices(build(table(), station={"exclude": {"1207": "?"}}))["year-not-in-record"]
    )


def test_an_agency_table_of_peaks_gives_no_minima():
    assert "no minima" in str(build(table(kind="maxima"), extreme="minimum").failure)
    assert build(table(), extreme="minimum").failure is None


def test_a_season_is_not_applied_to_a_table_unannounced():
    sample = build(table(), season={"first_month": 5, "last_month": 9}, duration_days=7)
    assert (sample.season, sample.duration_days) == ((), None)
    assert "annual-already" in notices(sample)


def test_a_date_that_reads_two_ways_matters_only_if_it_changes_the_year():
    peak = Peak(5.0, None, "2001", line=4, either=("2001-03-11", "2001-11-03"))
    assert used(build(record(peaks=(peak,)), year={"start_month": 12})) == {2000: 5}
    failure = build(record(peaks=(peak,)), year={"start_month": 10}).failure
    assert "line 4" in str(failure)
    assert "date_format" in str(failure)
