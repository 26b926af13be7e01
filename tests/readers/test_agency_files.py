"""Every real agency file against the figures of its expected.json."""

import json
from collections import Counter

import numpy as np
import pytest

from hydrofreq.core.units import parse_unit
from hydrofreq.readers import read

FORMATS = {
    "handkept": "table",
    "network_usgs_midwest": "usgs_peak_rdb",
    "network_usgs_michigan_watstore": "usgs_watstore",
}
FOLDERS = [
    *("usgs_peak_rdb", "usgs_dv_rdb", "usgs_watstore", "hydat_daily", "hydat_sqlite", "cehq_daily"),
    *("hubeau_obs_elab", "hydroportail", "bom_hrs", "bom_rain_daily", "camels_us", "own_tables"),
    *("network_usgs_midwest", "network_usgs_michigan_watstore"),
]
CONVENTIONS = {"oct": (10, "end"), "cal": (1, "start")}
QUALIFICATIONS = {"Bonne": 20, "Non qualifiée": 16, "Douteuse": 12}


@pytest.fixture(scope="module")
def expected(agency_data):
    return json.loads((agency_data / "expected.json").read_text(encoding="utf-8"))


def test_no_folder_is_forgotten(expected):
    assert {name.split("/")[0] for name in expected} == {*FOLDERS, "usgs_psf"}


@pytest.mark.parametrize("folder", FOLDERS)
def test_files_give_what_is_expected(agency_data, expected, folder):
    for name, entry in expected.items():
        if not name.startswith(f"{folder}/"):
            continue
        records = read(agency_data / name)
        stem = (agency_data / name).stem
        by_id = {record.station.id: record for record in records}
        assert len(by_id) == len(records)
        assert set(by_id) == {station["id"] or stem for station in entry["stations"]}, name
        for station in entry["stations"]:
            record = by_id[station["id"] or stem]
            assert record.failure is None
            assert record.format == FORMATS.get(entry["format"], entry["format"])
            check_description(record, station)
            (check_peaks if station["kind"] == "annual" else check_series)(record, station)


def check_description(record, station):
    if "file name" not in (station["name"] or ""):
        assert record.station.name == station["name"]
    unit, _, unstated = station["unit"].partition(" (")
    assert record.unit == (None if unstated and record.format == "table" else parse_unit(unit))
    if record.unit is not None:
        assert record.variable == station.get("variable", "flow")


def check_peaks(record, station):
    roles = {flag.code: flag.role for flag in record.flags}
    found = {"systematic": set(), "historic": set(), "opportunistic": set(), "no_discharge": set()}
    for peak, year in zip(record.peaks, record.years, strict=True):
        kinds = {roles[code] for code in peak.flags} & set(found) or {"systematic"}
        if peak.value is None:
            found["no_discharge"].add(year)
        else:
            found[min(kinds)].add((year, peak.value))
    for kind, rows in found.items():
        wanted = [tuple(row) if isinstance(row, list) else row for row in station.get(kind, [])]
        assert sorted(rows) == sorted(wanted), (record, kind)
    repeats = len(record.peaks) - len({(p.year, p.date, p.value) for p in record.peaks})
    assert repeats == station.get("exact_duplicate_rows_dropped", 0)
    codes = {str(peak.year): ",".join(peak.flags) for peak in record.peaks if peak.flags}
    assert codes == station.get("codes", {})
    partial = sorted(peak.year for peak in record.peaks if peak.date and len(peak.date) < 10)
    assert partial == station.get("partial_date_years", [])
    if record.convention is not None and station["year_convention"][:3] in CONVENTIONS:
        convention = (record.convention.start_month, record.convention.label)
        assert convention == CONVENTIONS[station["year_convention"][:3]]


def check_series(record, station):
    time, value = record.series.time, record.series.value
    valued = ~np.isnan(value)
    moments = {
        "first_date": time.min(),
        "last_date": time.max(),
        "first_value_date": time[valued].min(),
        "last_value_date": time[valued].max(),
        "max_date": time[value == np.nanmax(value)].min(),
    }
    for key, moment in moments.items():
        assert moment == np.datetime64(station[key].rstrip("Z")), key
    assert len(value) == station["n_rows"]
    assert valued.sum() == station["n_values"]
    assert (value == 0).sum() == station["n_zero"]
    assert np.nanmax(value) == station["max"]
    if "n_dates_absent" in station:
        days = np.ptp(time) // np.timedelta64(1, "D") + 1
        assert days - len(np.unique(time)) == station["n_dates_absent"]
    counts = Counter(code for i in record.series.flag for code in record.series.flag_sets[i])
    for code, count in expected_codes(station["flags"]).items():
        assert counts[code] == count, code
    assert counts["accumulated"] == station.get("multi_day_totals", 0)
    assert not any("not known" in str(flag.meaning) for flag in record.flags)


def expected_codes(flags):
    counts = Counter()
    for text, count in flags.items():
        if text in QUALIFICATIONS:
            text = f"qualif={QUALIFICATIONS[text]}"
        for code in text.replace("qualif=", "qualification=").replace(":", " ").split():
            if not code.startswith("cont="):
                counts[code] += count
    return counts
