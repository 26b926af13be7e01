"""Words that could change the values, and rows that could be of several records."""

import pytest

from tests.readers.helpers import A, B, lines, told


def codes(record):
    return [notice.code for notice in record.notices]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("year,rain (resolution 0.1 mm)", "mm"),
        ("year,rain (nearest 0.1 mm)", "mm"),
        ("year,rain (to 0.1 mm)", "mm"),
        ("year,rain (± 0.1 mm)", "mm"),
        ("year,rain (threshold 0.1 mm)", "mm"),
        ("year,rain (mm) resolution (0.1 mm)", "mm"),
        ("year,level (precision 0.01 m)", "m"),
        ("year,level in cm (precision 0.01 m)", "cm"),
        ("year,flow (accuracy 0.1 m3/s)", "m3/s"),
        ("RR = rainfall total (0.1 mm resolution), in mm\nyear,RR", "mm"),
        ("Rainfall to the nearest 0.1 mm\nyear,rain", "mm"),
    ],
)
def test_a_precision_is_not_a_scale(files, header, unit):
    record = files.one(lines("{y},{b}", header))
    assert (record.unit, list(record.values), codes(record)) == (unit, B, [])
    assert list(files.one(lines("{y},{a}", header)).values) == A


@pytest.mark.parametrize(
    "header",
    [
        "year,rain (0.1 mm)",
        "year,rain in 0.1 mm",
        "year,rain (in 0.1 mm)",
        "year,rain (unit: 0.1 mm)",
        "year,precip_tenths_mm",
        "RR = rainfall (0.1 mm)\nyear,RR",
        "RR = rainfall in 0.1 mm since 9 am\nyear,RR",
    ],
)
def test_tenths_are_whole_numbers(files, header):
    record = files.one(lines("{y},{a}", header))
    assert (record.unit, list(record.values), codes(record)) == ("mm", [a / 10 for a in A], [])
    assert "set unit to mm" in files.refusal(lines("{y},{b}", header))
    assert list(files.one(lines("{y},{b}", header), unit="mm").values) == B


@pytest.mark.parametrize("header", ["rain 0.1 mm", "rain_0.1mm", "rain (to 0.1 mm)"])
def test_whole_numbers_under_a_precision_may_be_tenths(files, header):
    assert codes(files.one(lines("{y},{a}", f"year,{header}"))) == ["possible-tenths"]


def test_the_words_that_make_minima_are_quoted(files):
    record = files.one(lines("{y},{a}", "Annual minimum flows\nyear,flow"))
    assert "because of “Annual minimum flows”" in told(record)


@pytest.mark.parametrize(("text", "doubted"), [("Ouse", True), ("Historical floods", False)])
def test_a_subheading_between_rows_is_quoted(files, text, doubted):
    record = files.one(lines("{y},{a}", "year,flow").replace("2008,", f"{text}\n2008,"))
    assert codes(record) == ["subheadings-joined"] * doubted
    assert not doubted or text in told(record)


def test_the_column_that_divides_the_rows_is_named(files):
    pattern = "A,{y},max,{a}\nA,{y},min,{b}"
    record = files.one(lines(pattern, "station,year,statistic,value"))
    assert "“statistic” divides the rows into max" in told(record)
    text = lines("{y}-03-{d},1,{b}\n{y}-04-{d},24,{a}", "date,duration (h),rain (mm)")
    assert "wind may divide the rows" in files.refusal(text.replace("duration (h)", "wind"))
    assert "“duration (h)” divides" in told(files.one(text, columns={"value": "rain (mm)"}))


@pytest.mark.parametrize(
    ("header", "row", "total"),
    [
        ("STATION,DATE,PRCP,PRCP_ATTRIBUTES", "USC00011084,2001-01-{d},{a},", "Total,,4842,"),
        (None, "USC00011084,200101{d},PRCP,{a},,,7,", "Total,,,4842,,,,"),
        (None, "USC00011084,200101{d},PRCP,{a},,,7,", "Total,15,,4842,,,,"),
    ],
)
def test_a_total_in_a_ghcn_file_is_no_station(files, header, row, total):
    record = files.one(f"{lines(row, header)}{total}\n")
    assert (record.station.id, list(record.values)) == ("USC00011084", [a / 10 for a in A])
