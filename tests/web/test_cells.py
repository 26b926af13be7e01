"""The cells that are marked are those that were read, and the form corrects the reading."""

import pytest

from hydrofreq.readers import ReadOptions
from hydrofreq.web.sheets import grid_of, read_data_file
from tests import rain
from tests.command import FLOODS
from tests.web.serving import PEAKS, among_other_things, daily, workbook

YEARS = [str(year) for year in range(2001, 2016)]
VALUES = [str(flood) for flood in FLOODS]
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def marked(tmp_path, content, first=1, **options):
    path = tmp_path / "file"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    found = {}
    for row in grid_of(read_data_file(path, ReadOptions(**options)), None, first).rows:
        for text, use in row.cells:
            found.setdefault(use, []).append(text)
    return found


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (workbook(), {}),
        (workbook(), {"range": "B4:C19"}),
        (f"# A comment\n\n{PEAKS}Mean,322\n", {}),
        (among_other_things(), {"range": "42:57", "columns": {"value": "3"}}),
        ("1;2;3\n" * 40 + PEAKS, {"range": "41:56"}),
        (f"Year,{','.join(YEARS)}\nFlow (m3/s),{','.join(VALUES)}\n", {}),
    ],
    ids=["workbook", "its range", "totals", "column", "other separator", "transposed"],
)
def test_just_the_years_and_values_are_marked(tmp_path, content, options):
    found = marked(tmp_path, content, **options)
    assert (found["time"], found["value"]) == (YEARS, VALUES)


def test_a_refused_file_is_shown_with_nothing_marked(tmp_path):
    found = marked(tmp_path, among_other_things())
    assert list(found) == [""]
    assert "610" in found[""]


def test_every_duration_of_rain_is_marked(tmp_path):
    depths = rain.maxima(12)
    assert list(map(float, marked(tmp_path, rain.table_text(depths))["value"])) == list(
        depths.to_numpy().ravel()
    )


def test_a_grid_is_marked_without_the_totals_beside_it(tmp_path):
    rows = {year: [str(10 + (int(year) * m) % 37) for m in range(1, 13)] for year in YEARS}
    lines = "".join(f"{y},{','.join(row)},{sum(map(int, row))}\n" for y, row in rows.items())
    found = marked(tmp_path, f"Rainfall (mm)\nYear,{MONTHS},Total\n{lines}")
    assert found["value"] == [cell for row in rows.values() for cell in row]


def test_a_long_file_is_shown_in_parts_and_with_its_end(tmp_path):
    days = marked(tmp_path, daily(), first=367)["time"]
    assert (days[0], days[-1]) == ("2001-10-01", "2014-09-30")
    assert len(days) < 200


def test_an_agencys_file_has_its_lines_marked(tmp_path):
    head = "# USGS\nagency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    rows = "".join(
        f"USGS\t01013500\t{y}-05-01\t{v}\t\n" for y, v in zip(YEARS, VALUES, strict=True)
    )
    found = marked(tmp_path, head + rows)
    assert found["row"][3::4] == VALUES
    assert "peak_va" in found[""]


def test_a_column_is_not_mistaken_for_one_whose_header_is_its_number(empty):
    rows = "".join(f"{y},{v},{int(v) + 1000}\n" for y, v in zip(YEARS, VALUES, strict=True))
    empty.upload("a.csv", f"year,flow,2\n{rows}")
    empty.post("files/reading", source="0", file="data/a.csv", value="2")
    page = empty.get().text
    assert 'class="value"><mark>610<' in page
    assert "<mark>1610<" not in page


def test_settings_that_the_form_does_not_change_stay_as_written(gauge):
    written = "sources:\n  - {path: peaks.csv, columns: {value: flow}, encoding: utf-8}\n"
    (gauge.folder / "config.yaml").write_text(written)
    gauge.post("files/reading", source="0", file="peaks.csv", value="keep", unit="m3/s")
    assert gauge.config == written.replace("utf-8}", "utf-8, unit: m3/s}")


def test_a_file_is_replaced_or_removed_and_never_lost(gauge):
    new = {"files": ("x.csv", PEAKS.replace("610", "620"))}
    gauge.post("files/replace", files=new, source="0", file="peaks.csv")
    assert "620" in gauge.text()
    assert (gauge.folder / "replaced/peaks.csv").read_text() == PEAKS
    gauge.post("files/remove", source="0")
    assert "in the folder already: peaks.csv" in gauge.text()
    gauge.post("files/use", file="peaks.csv")
    assert "620" in gauge.text()
