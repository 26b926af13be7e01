"""Titles, labels and sheet names say whether a table's series holds maxima or minima."""

import pytest

from tests.readers.helpers import YEARS, B, lines, told
from tests.readers.series_files import daily, sample

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
GRID = f"Year,{MONTHS}\n" + "".join(
    f"{year},{','.join(map(str, (B + B)[i : i + 12]))}\n" for i, year in enumerate(YEARS)
)
SERIES = daily("{d},{x}", "date,flow")


@pytest.mark.parametrize("table", [GRID, SERIES], ids=["grid", "series"])
@pytest.mark.parametrize(
    "title",
    [
        "Monthly minima",
        "Débits minimaux mensuels (m3/s)",
        "Lowest flow of each month",
        "Station 12: daily minima 2001-2015",
        "Daily minimum flow at station 27001",
        "Tagesminima des Abflusses",
    ],
)
def test_minima_by_their_title_give_no_floods(files, title, table):
    record = files.one(f"{title}\n{table}")
    assert record.kind == "minima"
    assert "lowest values" in str(sample(record).failure)
    assert sample(record, extreme="minimum").gauged


@pytest.mark.parametrize(
    "title",
    [
        "Daily mean flows for annual maximum analysis",
        "Daily flows for low flow study",
        "Daily flow; minimum 330 days",
        "Minimum: 0.3",
        "Maximum daily flow 345 on 3 May",
        "Daily flow and maximum temperature",
        "Min River daily flows",
        "Daily discharge at Peak Forest",
        "Daily maximum and minimum are in bold",
        "15 min flow",
    ],
)
def test_other_mentions_of_an_extreme_decide_nothing(files, title):
    assert files.one(f"{title}\n{SERIES}").kind == "series"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (daily("{d},Daily minimum flow,{x}", "date,parameter,value"), "minima"),
        (daily("{d},max,{x}", "date,statistic,flow"), "maxima"),
        (daily("{d},{x}", "date,NQ"), "minima"),
        (daily("{d},{x}", "Daily minima\ndate,Qmax"), "maxima"),
        (daily("{d},{x}", "Daily minima\ndate,mean flow"), "series"),
        (lines("{y},Annual minimum flow,{b}", "year,parameter,value"), "minima"),
        (lines("{y},low,{b}", "year,confidence,flow"), "unknown"),
    ],
    ids=["parameter", "label", "symbol", "header first", "mean", "annual", "weak label"],
)
def test_headers_go_before_labels_and_titles(files, text, kind):
    assert files.one(text).kind == kind


def test_a_header_above_the_stations_holds_for_each(files):
    records = files.all(daily("{d},{x},{n}", ",Minimum flow,\ndate,27001,27002"))
    assert [record.kind for record in records.values()] == ["minima", "minima"]


def test_the_first_sheet_s_title_holds_for_the_next_year(files):
    header, *rows = (line.split(",") for line in SERIES.splitlines())
    book = {"2003": [["Daily minima"], header, *rows[:365]], "2004": [header, *rows[365:]]}
    record = files.one(book)
    assert (record.kind, len(record.values)) == ("minima", 731)
    assert "Taken as minima, because of “Daily minima”" in told(record)
