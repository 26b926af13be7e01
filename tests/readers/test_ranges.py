"""Tables among other things: the readings that are refused, and `range`, which settles them."""

import re
from calendar import monthrange
from datetime import date

import pytest

from hydrofreq.readers import ReadError, read
from hydrofreq.readers.cell_range import CellRange, column_letters, parse_range
from tests.command import hydrofreq as command
from tests.readers import samples
from tests.readers.helpers import YEARS, A, B, lines, pairs, told
from tests.readers.series_files import codes, found, sample

SERIES_A, SERIES_B = list(zip(YEARS, A, strict=True)), list(zip(YEARS, B, strict=True))
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
PLAIN = lines("{y},{a}", "year,flow")


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("A5:C60", CellRange(5, 60, 1, 3)),
        ("$b$5:$aa$60", CellRange(5, 60, 2, 27)),
        ("5:60", CellRange(5, 60, 1, None)),
        ("5:", CellRange(5, None, 1, None)),
        ("B:D", CellRange(1, None, 2, 4)),
        ("B5:C", CellRange(5, None, 2, 3)),
    ],
)
def test_spellings_of_a_range(text, cells):
    assert parse_range(text) == cells


def test_column_letters():
    assert [column_letters(n) for n in (1, 26, 27, 703)] == ["A", "Z", "AA", "AAA"]


@pytest.mark.parametrize("cells", ["", "A5", "0:5", "60:5", "C1:A9", "Data!A1:B5", "5-60", 330])
def test_a_bad_range_is_refused(files, cells):
    with pytest.raises(ReadError, match=r"range: .*(not a range of cells|ends before it starts)"):
        read(files.write(PLAIN), range=cells)


@pytest.mark.parametrize("cells", ["40:50", "D1:F9"])
def test_an_empty_range_is_refused(files, cells):
    for content in (PLAIN, {"Data": [("year", "flow"), *SERIES_A]}):
        assert f"the range {cells} holds no cells" in files.refusal(content, range=cells)


def test_range_does_not_apply_to_an_agency_s_format(files):
    text = samples.USGS_PEAKS
    assert "range does not apply to the format usgs_peak_rdb" in files.refusal(text, range="1:9")


def test_a_range_of_a_workbook(files):
    rows = [("Notes", 1, 2), (), (7, "Year", "Flow", "Year", "Flow")]
    rows += [(7, y, a, y, b) for y, a, b in zip(YEARS, A, B, strict=True)] + [(7, 2050, 1)]
    book = {"Data": rows, "Short": [("x",)]}
    record = files.one(book, range="B3:C18")
    assert (pairs(record), record.peaks[0].line) == (SERIES_A, 4)
    assert "Only the range B3:C18 is read" in told(record)
    assert pairs(files.one(book, sheet="Data", range="d3:e")) == SERIES_B


def test_lines_of_a_text_have_their_own_separator_and_keep_their_numbers(files):
    text = "1;2;3\n" * 40 + PLAIN + "4;5;6\n" * 40
    assert pairs(files.one(text, range="41:56")) == SERIES_A
    assert "line 48: “6l0”" in files.refusal(text.replace("610", "6l0"), range="41:56")


def test_a_range_never_cuts_a_number_in_two(files):
    assert "line 5" in files.refusal(PLAIN.replace("455", "1,455"), range="A:B")


def test_two_ranges_of_one_file_are_two_stations(tmp_path):
    (tmp_path / "two.csv").write_text(PLAIN + lines("{y},{b}", "year,flow"))
    sources = '  - {path: two.csv, range: "1:16"}\n  - {path: two.csv, range: 17:32}\n'
    (tmp_path / "config.yaml").write_text(f"sources:\n{sources}")
    stations = re.findall(
        r"^Station (.*)", command(tmp_path, "inspect", "config.yaml"), re.MULTILINE
    )
    assert stations == ["two (17:32)", "two (1:16)"]


def advised_range(refusal):
    return re.findall(r'range.*?"([\w:]+)"', refusal)[0]


def test_stacked_tables_are_refused_with_the_range_of_the_first(files):
    text = PLAIN + lines("{y},{b}", "year,flow")
    assert pairs(files.one(text, range=advised_range(files.refusal(text)))) == SERIES_A


def test_a_reading_that_leaves_most_numbers_unread_is_refused(files):
    others = "".join(f"{i}.5,{i + 3}.25,{2 * i}.75\n" for i in range(40))
    text = f"{others}\n{PLAIN}"
    assert "holds 30 numbers, but 120 others" in files.refusal(text)
    assert pairs(files.one(text, range="42:57")) == SERIES_A


def test_a_long_table_of_results_is_no_reason_to_refuse(files):
    results = "".join(f"{t},{300 + t}.5,{250 + t}.5,{350 + t}.5\n" for t in range(2, 40))
    assert pairs(files.one(f"{PLAIN}\nReturn period,Flow,Lower,Upper\n{results}")) == SERIES_A


def rain_page(corner, separator=","):
    def cell(day, month):
        return f"{(day * month) % 17}.6" if (day + 2 * month + day * month) % 5 < 2 else "-"

    days = [[day, *(cell(day, month) for month in range(1, 13))] for day in range(1, 29)]
    days += [[day, *"-" * 12] for day in (29, 30, 31)]
    days[-1][1] = "0.6"
    totals = [[name, *(f"{k + m}.2" for m in range(12))] for k, name in enumerate(("Total", "Max"))]
    counts = [["Wet", *range(3, 15)]]
    rows = [["Daily rainfall 1998"], *corner, *days, *totals, *counts]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("corner", ["Day", "Date", "", "Dag"])
def test_a_page_of_days_with_dashes_and_totals_is_read(files, corner, separator):
    record = files.one(rain_page([[corner, *MONTHS]], separator))
    rain = found(record)
    assert (rain[date(1998, 1, 2)], rain[date(1998, 1, 31)], len(record.values)) == (2.6, 0.6, 365)


def test_a_cell_of_data_is_never_a_header(files):
    assert "its rows are months or days" in files.refusal(rain_page([]))
    text = "30,-,2.5,-\n31,0.6,-,-\nTotal,41.2,3.5,17.0\nHighest,9.1,2.2,7.4\nWet,12,3,5\n"
    assert "line 1: the row that would be the header holds values" in files.refusal(text)
    headed = files.all("Site,Alder,Birch,Cedar\n" + text, range="B1:D3")
    assert list(headed) == ["Alder", "Birch", "Cedar"]


R_TABLES = {
    "years": lines('"{y}"\t{a}\t{b}', '"Alder"\t"Birch"'),
    "unquoted": lines("{y}\t{a}\t{b}", "Alder\tBirch"),
    "dates": lines('"{y}-03-{d}" {a} {b}', '"Alder" "Birch"'),
    "commas": lines("{y},{a},{b}", "Alder,Birch"),
    "a subset of rows": lines("{r}\t{y}\t{a}\t{b}", "year\tAlder\tBirch"),
    "years across": "".join(
        "\t".join(map(str, row)) + "\n" for row in (YEARS, ["Alder", *A], ["Birch", *B])
    ),
}


@pytest.mark.parametrize("layout", R_TABLES)
def test_row_names_without_a_header(files, layout):
    series = {name: pairs(record) for name, record in files.all(R_TABLES[layout]).items()}
    assert series == {"Alder": SERIES_A, "Birch": SERIES_B}


@pytest.mark.parametrize(
    "text",
    [
        lines("{y}\t{a}\t{b}", "year\tflow"),
        lines("{y},{a},{b}", "year,flow"),
        lines("{y};{a};{b};{p}", "year;flow"),
        lines("{y};{a};{b}", "Rok;Alder;"),
    ],
)
def test_a_header_that_is_short_at_an_unknown_place_is_refused(files, text):
    refusal = files.refusal(text)
    assert "line 1: the header has 2 names" in refusal
    assert pairs(files.one(text, range=advised_range(refusal))) == SERIES_A


def test_row_names_beside_a_last_column_that_is_empty(files):
    records = files.all(lines('"{y}"\t{a}\t{b}\t', '"Alder"\t"Birch"\t"Cedar"'))
    assert (pairs(records["Alder"]), pairs(records["Birch"])) == (SERIES_A, SERIES_B)
    unquoted = lines("{y}\t{a}\t{b}\t", "Rok\tAlder\tBirch")
    assert (
        pairs(files.all(unquoted, range=advised_range(files.refusal(unquoted)))["Alder"])
        == SERIES_A
    )


def test_a_decimal_comma_is_not_taken_for_a_column_of_row_names(files):
    assert "line 2" in files.refusal(lines("{y},{c}", "Jaar,Afvoer"))


@pytest.mark.parametrize("gap", [",", ""])
@pytest.mark.parametrize("header", ["Parameter,Value,Unit", "n =,15,", ",,"])
def test_a_calculation_beside_the_peaks(files, gap, header):
    beside = [header, "T =,100,years", "Mean =,322.8,m3/s", "K =,3.137,-", "Q =,702,m3/s"]
    beside += [",,"] * 11
    peaks = lines("{y},{a}", "Year,Peak (m3/s)").splitlines()
    text = "".join(f"{left},{gap}{right}\n" for left, right in zip(peaks, beside, strict=True))
    record = files.one(text)
    assert (record.station.id, record.unit, pairs(record)) == ("gauge", "m3/s", SERIES_A)


def yearbook_page(year, dry="-", absent=""):
    """Rain falls on 14 March, and on each 20th."""

    def cell(month, day):
        if day > monthrange(year, month)[1]:
            return absent
        return "41.5" if (month, day) == (3, 14) else "2.5" if day == 20 else dry

    days = [[day, *(cell(month, day) for month in range(1, 13))] for day in range(1, 32)]
    rows = [[f"Daily rainfall (mm) {year}"], ["Day", *MONTHS], *days]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_dashes_that_may_be_dry_days_bring_a_caution_whose_advice_works(files):
    page = yearbook_page(1998, absent="-")
    assert codes(files.one(page)) == {"dry-or-missing"}
    assert codes(files.one(page, missing=["-"])) == set()
    zeros = files.one(page.replace("-", "0"))
    assert (codes(zeros), len(zeros.values)) == (set(), 365)
    assert [o.value for o in sample(zeros).gauged] == [41.5]
    assert codes(files.one(yearbook_page(1998, dry="0", absent="-"))) == set()


def test_a_value_on_a_day_that_does_not_exist_is_refused(files):
    assert "1998-2-29" in files.refusal(yearbook_page(1998, dry="0", absent="1.5"))


def test_a_page_that_opens_with_dry_days_is_not_taken_for_titles(files):
    wet = yearbook_page(1999, dry="0.1")
    assert len(files.one(yearbook_page(1998) + wet).values) == 730


@pytest.mark.parametrize(
    "months", ["I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII", "J,F,M,A,M,J,J,A,S,O,N,D"]
)
def test_a_page_of_dashes_under_other_months(files, months):
    page = yearbook_page(1998).replace(",".join(["Day", *MONTHS]), f"Dzień,{months}")
    assert found(files.one(page))[date(1998, 3, 14)] == 41.5


def test_a_page_whose_months_are_not_known_is_no_table_of_stations(files):
    unknown = ",".join(f"{letter}zz" for letter in "XABCDEFGHIJKL")
    page = yearbook_page(1998, dry="0").replace(",".join(["Day", *MONTHS]), unknown)
    assert "its rows are months or days" in files.refusal(page)


@pytest.mark.parametrize(
    ("cells", "expected"), [("1:16", set()), ("1:17", {"cut-short"}), ("1:", {"cut-short"})]
)
def test_a_cut_last_line_matters_only_within_the_range(files, cells, expected):
    assert codes(files.one(lines("{y},{a}", "year,flow") + "2016,2", range=cells)) == expected
