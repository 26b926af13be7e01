"""Numbers and dates in their many spellings, and those that must be asked about."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq.core.years import YearConvention
from hydrofreq.readers.calendar_text import DAY, parse_day
from hydrofreq.readers.numbers import _CELL, EXACT, _parse_numbers, parse_number
from hydrofreq.readers.sheet import Column
from tests.readers.helpers import YEARS, A, lines, pairs, roles, told


def column(*cells, header="year\tflow", separator="\t"):
    return header + "".join(f"\n{2001 + i}{separator}{cell}" for i, cell in enumerate(cells))


def dated(*dates):
    return "date;flow" + "".join(f"\n{day};{A[i]}" for i, day in enumerate(dates))


def test_a_french_table_with_a_title_and_a_mean(files):
    text = (
        "Crues de la rivière\n\nAnnée;Débit (m³/s)\n1975/76;1 212,5\n1976/77;340\nMoyenne;776,25\n"
    )
    record = files.one(text.encode("cp1252"))
    assert (pairs(record), record.unit) == ([(1975, 1212.5), (1976, 340)], "m3/s")
    assert record.convention == YearConvention(10, "start", month_known=False)
    assert "Moyenne" in told(record)


@pytest.mark.parametrize(
    "text",
    [
        *("1212.5", "1212,5", "1,212.5", "1.212,5", "1 212,5", "1\u00a0212,5", "1\u202f212.5"),
        *("1'212.5", "1’212.5", "+1212.50", "1.2125e3", "1,2125E+03", "１２１２．５", "'1212.5"),
    ],
)
def test_spellings_of_a_number(files, text):
    assert files.one(column(text, 340)).values[0] == 1212.5


@given(st.integers(1, 10**9), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_numbers(whole, cents, marks):
    text = f"{whole:,}.{cents:02}".translate(str.maketrans(",.", marks))
    assert parse_number(text)[:2] == (float(f"{whole}.{cents:02}"), EXACT)


@settings(max_examples=200)
@given(st.lists(st.text("0012359.,-e ２", max_size=8), max_size=6))
def test_reading_in_bulk_agrees_with_reading_one_by_one(texts):
    cells = Column.of(texts)
    bulk, single = cells.map_in_bulk(_parse_numbers), cells.map(parse_number, _CELL)
    for field in _CELL.names:
        np.testing.assert_array_equal(bulk[field], single[field])


def test_indian_grouping(files):
    assert list(files.one(column("1,21,250", "98,500")).values) == [121250, 98500]


@pytest.mark.parametrize(
    "text",
    [
        column("1,234", 987),
        column("1,234", "2,560", separator=";", header="Année;Débit"),
        column('"1,234"', 987, separator=",", header="year,flow"),
        column("1.234", 987),
        column("1.234", "2.560", separator=";", header="Jahr;Abfluss"),
        column("1,234", "12.5", "13,5"),
        "flow\n1,234\n987\n2,560\n",
    ],
)
def test_a_factor_of_1000_is_never_guessed(files, text):
    refusal = files.refusal(text)
    assert "line 2" in refusal
    assert "may be 1.234 or 1234" in refusal
    assert "Set decimal" in refusal
    found = {files.one(text, decimal=mark).values[0] for mark in ".,"}
    assert found == {1.234, 1234}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (column("1,234", "12,5"), 1.234),
        (column("1,234", "0,987"), 1.234),
        (column("1,234", "987.5"), 1234),
        (column("1,234", "1,234,567"), 1234),
        (column("1.234", "987,5"), 1234),
        (column("1.234", "2.560"), 1.234),
        (column("1,234\t2,5", "987\t3,5", header="year\tflow\tlevel"), 1.234),
    ],
)
def test_the_rest_of_the_file_shows_the_decimal_mark(files, text, value):
    assert files.one(text).values[0] == value


def test_one_stray_comma_does_not_turn_levels_into_thousands(files):
    assert "Set decimal" in files.refusal(column("562.657", "561.042", "564,1", "556.682"))


@pytest.mark.parametrize(
    "mark",
    [
        "-999",
        "-9999",
        "-999999",
        "-999.000",
        "-999,0",
        "-99",
        "Ice",
        "NA",
        "n/a",
        "-",
        "",
        "#N/A",
        "#DIV/0!",
        "s/d",
    ],
)
def test_missing_values_are_kept_and_counted(files, mark):
    record = files.one(column(212.5, mark, 187))
    assert pairs(record) == [(2001, 212.5), (2002, None), (2003, 187)]
    assert f"1 row has no value ({mark or 'empty'})" in told(record)


def test_other_negative_values_can_be_real(files):
    record = files.one(column(-0.42, "−1.5", -12, header="year\tlevel"))
    assert (list(record.values), record.notices) == ([-0.42, -1.5, -12], ())


@pytest.mark.parametrize("mark", ["9999", "-1"])
def test_an_unlisted_mark_is_pointed_out_and_can_be_listed(files, mark):
    text = column(212, mark, 187)
    assert "list it under missing" in told(files.one(text))
    assert pairs(files.one(text, missing=[mark]))[1] == (2002, None)


def test_a_word_can_be_listed_as_missing(files):
    assert pairs(files.one(column(212, "washed out", 187), missing=["Washed out"]))[1][1] is None


def test_bounds_and_annotations_become_flags(files):
    record = files.one(column(">450", "< 5", "~300", "212 e", "340?", "187*", "(455)", "dry"))
    assert list(record.values) == [450, 5, 300, 212, 340, 187, 455, 0]
    assert [role for (role,) in roles(record).values()][:5] == [
        *("above", "below", "estimated", "estimated", "doubtful"),
    ]


def test_a_footnote_digit_is_not_part_of_the_number(files):
    assert files.one(column("212²", 340)).values[0] == 212


def test_a_unit_in_every_cell(files):
    record = files.one(column("212 m3/s", "340m3/s", "187 m3/s"))
    assert (record.unit, list(record.values)) == ("m3/s", [212, 340, 187])
    assert "“340 cfs”" in files.refusal(column("212 m3/s", "340 cfs"))
    assert "“212 cfs”" in files.refusal(column("212 cfs", 340, header="year\tflow (m3/s)"))


def test_a_range(files):
    peak = files.one(column("400-500", 340, 212)).peaks[0]
    assert (peak.value, peak.upper) == (400, 500)


@given(
    st.dates(date(1700, 1, 1), date(2100, 1, 1)),
    st.sampled_from(
        ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%d%b%Y", "%Y-%b-%d"]
    ),
)
def test_unambiguous_dates(day, pattern):
    assert parse_day(day.strftime(pattern))[:4] == (DAY, day.year, day.month, day.day)


@pytest.mark.parametrize(
    "text",
    [
        "14 août 2001",
        "14 de agosto de 2001",
        "14. August 2001",
        "14/ago/2001",
        "Aug 14th, 2001",
        "14.8.2001",
    ],
)
def test_dates_in_five_languages(files, text):
    assert files.one(dated(text)).dates == ["2001-08-14"]


def test_an_order_that_changes_nothing_is_not_asked_for(files):
    text = dated("03/04/2001", "11/02/2002", "05/05/2003")
    record = files.one(text)
    assert record.dates == ["2001", "2002", "2003-05-05"]
    assert record.peaks[0].either == ("2001-04-03", "2001-03-04")
    assert files.one(text, date_format="%m/%d/%Y").dates[0] == "2001-03-04"


@pytest.mark.parametrize(
    "text",
    [
        dated(*(f"{day:02}/04/2001" for day in range(3, 12))),
        dated(*(f"01/{month:02}/2001" for month in range(2, 12))),
        "site_no,peak_dt,peak_va\n7,11/02/2001,212\n7,03/04/2003,340\n",
    ],
)
def test_an_order_that_changes_the_result_is_asked_for(files, text):
    assert "line 2" in files.refusal(text)
    assert "Set date_format" in files.refusal(text)
    first, second = (files.one(text, date_format=p).dates[0] for p in ("%d/%m/%Y", "%m/%d/%Y"))
    assert first == f"2001-{second[8:]}-{second[5:7]}"


def test_mixed_orders_are_refused(files):
    assert "different orders" in files.refusal(dated("13/04/2001", "04/13/2002", "14/04/2003"))


def test_dates_half_converted_by_a_spreadsheet_are_refused(files):
    swapped = [f"2001-{day:02}-04" for day in range(7, 13)]
    text = dated(*swapped, *(f"{day}/04/2001" for day in range(13, 20)))
    assert "swapped" in files.refusal(text)


def test_a_pattern_reads_what_nothing_else_can(files):
    text = dated("2001y3m14d", "2002y4m2d")
    assert "date_format" in files.refusal(text)
    assert files.one(text, date_format="%Yy%mm%dd").dates == ["2001-03-14", "2002-04-02"]


def test_dates_that_cannot_be_read_do_not_pass_for_no_dates(files):
    assert "columns.time" in files.refusal("日付,流量\n2001y3m14d,212\n2001y3m15d,340\n")
    days = "".join(f"{i + 1},{A[i % 15]}\n" for i in range(730))
    assert "seems to hold times" in files.refusal("day,flow\n" + days)
    assert files.one("n,flow\n" + days).notices[0].severity == "critical"


@pytest.mark.parametrize(
    ("labels", "years"),
    [
        (["1975/76", "1976/77"], [1975, 1976]),
        (["1999-2000", "2000-2001"], [1999, 2000]),
        (["2001-02", "2002-03"], [2001, 2002]),
        (["1999–00", "2000–01"], [1999, 2000]),
        (["98/99", "99/00", "00/01"], [1998, 1999, 2000]),
        (["98", "99", "00"], [1998, 1999, 2000]),
        (["1", "2", "3"], [1, 2, 3]),
        (["2001.0", "2002*"], [2001, 2002]),
    ],
)
def test_year_labels(files, labels, years):
    assert files.one(dated(*labels).replace("date", "year")).years == years


def test_partial_dates_keep_their_year(files):
    record = files.one(dated("1890-00-00", "1927-06", "1939", "2001-02", "2003-03-14"))
    assert record.dates == ["1890", "1927-06", "1939", "2001-02", "2003-03-14"]
    assert record.years == [1890, 1927, 1939, 2001, 2003]


def test_one_dated_peak_a_year_is_an_annual_table(files):
    record = files.one(lines("{y}-{m:02}-{d},{a}", "date,flow"))
    assert (record.series, record.convention, record.years) == (None, None, YEARS)


def test_two_peaks_in_a_calendar_year_show_a_water_year(files):
    record = files.one(dated("2001-03-14", "2001-12-20", "2003-01-05", "2003-11-02"))
    assert (record.convention.start_month, record.years) == (10, [2001, 2002, 2003, 2004])


def test_dates_beside_the_years_show_how_they_are_labelled(files):
    text = "year,date,flow\n2001,2000-10-14,212\n2002,2002-09-20,340\n2003,2003-01-05,187\n"
    record = files.one(text)
    assert (record.convention, record.years) == (YearConvention(10, "end"), [2001, 2002, 2003])


def test_a_date_outside_its_year_is_pointed_out(files):
    record = files.one(lines("{y},{y}-03-{d},{a}", "year,date,flow").replace(",2004-", ",2014-"))
    assert record.years == YEARS
    assert "outside the year written beside it (2004)" in told(record)
