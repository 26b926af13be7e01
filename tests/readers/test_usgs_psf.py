import json

import pytest

from hydrofreq.core.record import Threshold
from hydrofreq.readers import usgs_psf
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source import Source

HEAD = "I ASCI C:\\My Peaks\\PK01.TXT\nO File PK01.PRT\nStation 00000001\nSkewOpt Station\n"


@pytest.fixture
def read(tmp_path):
    def records(lines, head=HEAD):
        path = tmp_path / "pk01.psf"
        path.write_bytes((head + lines).replace("\n", "\r\n").encode())
        source = Source(path, ReadOptions())
        assert usgs_psf.recognise(source)
        return usgs_psf.read(source)

    return records


def test_later_thresholds_override_earlier_ones(read):
    (record,) = read(
        """PCPT_Thresh 1950 2000 0 1E+20 Default
        pcpt_thresh 1940 1954 8260 1.0E20   High-water marks, by the mill
        PCPT_Thresh\t1981 1981 1E+20 1E+20
        PCPT_Thresh 1995 2000 40 900 Crest gauge
        """
    )
    assert record.specification.thresholds == (
        Threshold(1940, 1954, 8260, None, "High-water marks, by the mill"),
        Threshold(1955, 1980, 0, None, "Default"),
        Threshold(1981, 1981, None),
        Threshold(1982, 1994, 0, None, "Default"),
        Threshold(1995, 2000, 40, 900, "Crest gauge"),
    )
    assert (record.station.id, record.unit, record.notices) == ("00000001", "ft3/s", ())


def test_peaks_and_intervals(read):
    (record,) = read(
        """PCPT_Thresh 1900 1949 5000 1E+20
        Interval 1910 6000 9000 From a photograph
        Peak 1910 7000
        Interval 1920 5500 1E+20
        Peak 1930 8260 H 'Newspaper report
        Interval 1960 0 120
        Interval 1961 300 400
        Peak 1962 450 X
        Peak 1963 -8888
        """
    )
    assert [(p.year, p.value, p.upper, p.flags) for p in record.specification.peaks] == [
        (1910, 6000, 9000, ("7",)),
        (1920, 5500, None, ("7", "8")),
        (1930, 8260, None, ("7",)),
        (1960, 120, None, ("4",)),
        (1961, 300, 400, ()),
        (1962, 450, None, ("3", "8")),
        (1963, None, None, ()),
    ]
    assert [flag.role for flag in record.flags] == ["dam_failure", "below", "historic", "above"]


def test_each_station_has_its_own_settings(read):
    first, second = read(
        """'A comment
        Station 00000002
        BegYear 1950
        EndYear 2013
        SkewOpt Weighted
        GenSkew -0.117
        SkewSE 0.5
        LOType FIXED
        LoThresh 120.5
        Urb/Reg Yes
        """
    )
    usual, stated = first.specification, second.specification
    assert (usual.skew, usual.low_outliers, usual.include_regulated) == ("station", "mgbt", False)
    assert (stated.skew, stated.low_outliers, stated.include_regulated) == ("weighted", 120.5, True)
    assert (stated.regional_skew, stated.regional_skew_mse) == (-0.117, 0.25)
    assert (stated.first_year, stated.last_year, second.notices) == (1950, 2013, ())


def test_the_data_file_is_named_without_its_folder(read, tmp_path):
    (record,) = read("")
    assert usgs_psf.data_file(tmp_path / "pk01.psf") == "PK01.TXT"
    assert "PK01.TXT" in str(record.reading[-1])


@pytest.mark.parametrize(
    "lines",
    [
        "Analyze B17B",
        "O EMA NO",
        "LOType GBT",
        "LoThresh 50",
        "HistPeriod 80",
        "HiThresh 9000",
        "GageBase 35",
        "'No Historic",
        "PCPT_Thresh 1950 2000 40 1E+20\nPeak 1963 -8888",
        "SkewOpt Weighted\nUseSkewMap Yes",
        "O ConfInterval 0.95",
        "O Plot Position 0.4",
        "RegionalMean 3.2",
    ],
)
def test_what_is_not_honoured_is_reported(read, lines):
    (notice,) = read(lines)[0].notices
    assert f"“{lines.splitlines()[-1]}” is not honoured" in str(notice.message)


def test_lines_without_effect_are_not_reported(read):
    lines = "Verbose\nO Plot Style None\nLoThresh 0\nWeightOpt HWN\nLatitude 41.9\nHistPeriod 64\n"
    assert read(lines + "PCPT_Thresh 1950 2013 0 1E+20")[0].notices == ()


def test_a_missing_skew_option_is_reported(read):
    (notice,) = read("Station 1", head="I ASCI a.txt\n")[0].notices
    assert "no SkewOpt" in str(notice.message)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("PCPT_Thresh 1950 2000 8,260 1E+20", "a number as its item 3"),
        ("PCPT_Thresh 1950 2000 0", "a number as its item 4"),
        ("PCPT_Thresh 1950 2000 nan 1E+20", "a number as its item 3"),
        ("PCPT_Thresh 2000 1950 0 1E+20", "first year before its last"),
        ("Interval 1950 900 300", "in that order"),
        ("Peak 19.5 300", "a year as its item 1"),
        ("Peak 1950 300 high water", "apostrophe"),
        ("Peak 1950 1E+20", "a finite flow"),
        ("SkewOpt Map", "one of: station"),
        ("WeightOpt B17", "one of: inv, hwn, erl"),
        ("LOType FIXED", "a LoThresh line"),
        ("Station 00000001", "not used above"),
        ("EndYear 1900\nBegYear 1950", "not before BegYear"),
    ],
)
def test_a_faulty_line_is_named(read, line, cause):
    with pytest.raises(ReadError, match=f"pk01.psf, line 5: .*{cause}"):
        read(line)


def test_settings_need_a_station(read):
    with pytest.raises(ReadError, match="no Station line"):
        read("", head="I ASCI a.txt\n")
    with pytest.raises(ReadError, match="a Station line above it"):
        read("SkewOpt Station\nStation 1", head="I ASCI a.txt\n")


def test_the_agency_files(agency_data):
    expected = json.loads((agency_data / "expected.json").read_text("utf-8"))
    files = {path: entry for path, entry in expected.items() if entry["format"] == "usgs_psf"}
    assert len(files) == 4
    for path, entry in files.items():
        (station,) = entry["stations"]
        (record,) = usgs_psf.read(Source(agency_data / path, ReadOptions()))
        found = record.specification
        assert {
            y: t.lower for t in found.thresholds for y in range(t.first_year, t.last_year + 1)
        } == {
            year: lower if lower < 1e20 else None
            for first, last, lower, _ in station["thresholds"]
            for year in range(first, last + 1)
        }
        assert (record.station.id, record.notices) == (station["id"], ())
        assert str(found.first_year) == station["options"]["BegYear"]
        assert usgs_psf.data_file(agency_data / path) == station["input"]


@pytest.mark.parametrize(
    "line",
    [
        "PCPT_Thresh 1918 1949 8 260 1E+20 Marks",
        "PCPT_Thresh 1918 1949 0 12\u00a0500",
        "Interval 1930 9 500 12 000",
        "Peak 1950 8 261",
        "LoThresh 1 200\nLOType FIXED",
    ],
)
def test_a_flow_grouped_by_spaces_is_refused(read, line):
    with pytest.raises(ReadError, match=r"line 5: .* without spaces"):
        read(line)


def test_a_comment_may_start_with_a_year(read):
    (record,) = read("PCPT_Thresh 1995 2000 40 900 1995 crest gauge\nPeak 1996 800 2")
    assert record.specification.thresholds == (Threshold(1995, 2000, 40, 900, "1995 crest gauge"),)
