"""Rain by duration: people's tables, Environment Canada's files and NOAA Atlas 14's."""

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.readers import ReadError
from hydrofreq.series.rainfall.tables import as_depths
from tests.rain import HEADERS, MINUTES, maxima

DEPTHS = maxima(12)
HOURS = np.array(MINUTES) / 60
LONG = DEPTHS.set_axis(MINUTES, axis=1).melt(ignore_index=False).reset_index()


def wide(headers=HEADERS, values=DEPTHS, corner="year", **options):
    return values.set_axis(list(headers), axis=1).rename_axis(corner).to_csv(**options)


def long(header, durations=LONG.variable, values=LONG.value):
    rows = zip(LONG.year, durations, values, strict=True)
    return "\n".join([header, *(f"{year},{length},{value}" for year, length, value in rows), ""])


def read(files, content, name="gauge.csv", **options):
    return hydrofreq.read(files.write(content, name), **options)


SHORT = ["5min", "10min", "15min", "30min", "1h", "2h", "6h", "12h", "1d"]
LAYOUTS = {
    "plain": (wide(), None),
    "intensities": (wide(values=DEPTHS / HOURS), None),
    "bare minutes": (wide(MINUTES), None),
    "minutes then hours": (wide([5, 10, 15, 30, 1, 2, 6, 12, 24]), None),
    "longest first": (wide(HEADERS[::-1], DEPTHS.iloc[:, ::-1]), None),
    "units in headers": (wide(f"{h} (mm)" for h in HEADERS), "mm"),
    "rates in headers": (wide((f"I {h} (in/hr)" for h in HEADERS), DEPTHS / HOURS), "in"),
    "clock times": (wide(f"{m // 60:02d}:{m % 60:02d}" for m in MINUTES), None),
    "prefixes": (wide(f"max_{h}_mm" for h in SHORT), "mm"),
    "French": (
        f"Pluies maximales en mm\n{wide(SHORT, corner='Année', sep=';', decimal=',')}",
        "mm",
    ),
    "German": (
        "Regenspende in l/(s·ha)\n"
        + wide([f"{m} Min." for m in MINUTES], DEPTHS / HOURS / 0.36, "Jahr", sep=";"),
        "mm",
    ),
    "Spanish": (f"Intensidad (mm/h)\n{wide(MINUTES, DEPTHS / HOURS, 'Año')}", "mm"),
    "aligned": (DEPTHS.reset_index().to_string(index=False), None),
    "footer": (wide() + "Mean," + ",".join(map(str, DEPTHS.mean().round(1))) + "\n", None),
    "transposed": (DEPTHS.T.rename_axis("Duration").to_csv(), None),
    "transposed, bare": (
        DEPTHS.set_axis(MINUTES, axis=1).T.rename_axis("Duration (min)").to_csv(),
        None,
    ),
    "long": (long("year,duration_min,depth_mm"), "mm"),
    "long, in hours": (long("année,durée (h),hauteur de pluie (mm)", LONG.variable / 60), "mm"),
    "long, in rounded hours": (
        long("year,duration (h),rain (mm)", (LONG.variable / 60).round(2)),
        "mm",
    ),
    "thousands": (long("year,duration_min,DEPTH_MM").replace(",1440,", ',"1,440",'), "mm"),
    "a row of units": (
        wide(h.split()[0] for h in HEADERS).replace("\n", "\n,min,min,min,min,h,h,h,h,h\n", 1),
        None,
    ),
    "long, with units": (long("year,D,rain (mm)", LONG.variable.astype(str) + " min"), "mm"),
    "long intensities": (
        long("year,duration,intensity_mm_h", values=LONG.value * 60 / LONG.variable),
        "mm",
    ),
    "long, in seconds": (long("year,duration (s),rain (mm)", LONG.variable * 60), "mm"),
    "long, as pandas writes": (
        long("year,duration,rain (mm)", pd.to_timedelta(LONG.variable.astype(int), "min")),
        "mm",
    ),
    "parts of hours": (
        wide(["5′", "10′", "¼ h", "1/2 h", "1h00", "2 h 00 min", *HEADERS[6:]]),
        None,
    ),
    "depths written as rates": (wide(f"{h} (mm/{h})" for h in HEADERS), "mm"),
    "unit in a footnote": (wide(values=DEPTHS / HOURS / 60) + "\nValues in mm/min\n", "mm"),
    **{
        unit: (f"Rainfall ({unit})\n{wide(values=DEPTHS / HOURS / in_mm_an_hour)}", "mm")
        for in_mm_an_hour, units in {
            60: ("mm/minuto", "mm·min⁻¹", "mm pro Minute"),
            6: ("mm/10min",),
            3.6: ("µm/s",),
            1: ("mm/Std", "l/m²/h"),
            0.36: ("L/ha/s", "l s-1 ha-1", "dm3/(s·ha)", "l/sek/ha", "l/s per ha"),
        }.items()
        for unit in units
    },
    "sheets": (
        {h: [["Year", "Rain (mm)"], *map(list, DEPTHS[h].items())] for h in HEADERS},
        "mm",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_depths(files, layout):
    content, unit = LAYOUTS[layout]
    records = sorted(map(as_depths, read(files, content)), key=lambda r: r.duration_minutes)
    assert [r.duration_minutes for r in records] == pytest.approx(MINUTES, abs=1e-4)
    assert {(r.station.id, r.kind, r.unit) for r in records} == {("gauge", "by_duration", unit)}
    assert pytest.approx(DEPTHS.to_numpy()) == np.array([r.values for r in records]).T
    assert all(r.years == list(DEPTHS.index) and not r.notices for r in records)


def test_bare_hours_are_plain_from_their_list_or_stated(files):
    def minutes(text):
        return [record.duration_minutes for record in read(files, text)]

    assert minutes(wide([1, 2, 6, 12, 24], DEPTHS.iloc[:, 4:])) == [60, 120, 360, 720, 1440]
    three = wide([1, 2, 3], DEPTHS.iloc[:, 4:7])
    assert minutes(f"Rain (mm) by duration in days\n{three}") == [1440, 2880, 4320]
    assert "whether in minutes, hours or days" in files.refusal(three)


def test_stations_and_gaps_are_kept_apart(files):
    first = DEPTHS.assign(station="007")
    second = (2 * DEPTHS).assign(station="008")
    second.iloc[3, 0] = np.nan
    records = read(files, first.to_csv() + second.to_csv(header=False))
    found = {(r.station.id, r.duration_minutes): r.values for r in records}
    assert len(found) == 18
    assert np.isnan(found["008", 5][3]) and found["008", 10][3] == 2 * DEPTHS.iloc[3, 1]


@pytest.mark.parametrize(
    "text",
    [
        wide(["1-day", "3-day", "7-day"], (DEPTHS / HOURS).iloc[:, :3]),
        "Flow (m3/s)\n" + wide(["1 h", "6 h", "24 h"], (DEPTHS / HOURS).iloc[:, :3]),
        wide(["Station 10", "Station 30", "Station 60"], DEPTHS.iloc[:, :3]),
        wide(
            values=DEPTHS.set_axis([2, 5, 10, 20, 25, 30, 50, 75, 100, 200, 500, 1000]),
            corner="Return period",
        ),
    ],
    ids=["mean flows", "flows", "stations", "results"],
)
def test_other_tables_are_not_taken_for_rain(files, text):
    try:
        kinds = {record.kind for record in read(files, text)}
    except ReadError:
        kinds = set()
    assert "by_duration" not in kinds


def test_one_column_can_still_be_read_alone_and_the_whole_is_no_annual_series(files):
    record = files.one(wide(), columns={"value": "1 h"})
    assert (record.kind, record.values.tolist()) == ("unknown", DEPTHS["1 h"].tolist())
    with pytest.raises(hydrofreq.HydrofreqError, match="Rain by duration"):
        hydrofreq.analyse(files.write(wide()))


def test_faults_name_their_cause(files):
    assert "rise with duration" in files.refusal(wide(), unit="mm/h")
    odd = long("year,duration_min,depth_mm").replace("1993,60,", "1993,an hour,")
    assert "“an hour” is not a duration" in files.refusal(odd)


def test_hours_with_minutes_are_read(files):
    records = read(files, wide(["1h", "1h30", "2 h 15 min", "2½ h"], DEPTHS.iloc[:, 4:8]))
    assert [record.duration_minutes for record in records] == [60, 90, 135, 150]


@pytest.mark.parametrize("unit", ["мм/мин", "m3/s/km2"])
def test_intensities_in_an_unknown_unit_are_not_taken_for_an_hours(files, unit):
    assert "not known" in files.refusal(f"Rainfall ({unit})\n{wide(values=DEPTHS / HOURS / 60)}")


PERIODS = [1, 2, 3, 5, 10, 20, 25, 30, 50, 100, 200, 500]
DESIGN = DEPTHS.apply(np.sort).set_axis(PERIODS)


@pytest.mark.parametrize(
    "text",
    [
        *(wide(values=DESIGN, corner=corner) for corner in ("Years", "Wiederkehrzeit", "T", "")),
        wide(values=DESIGN.rename("{}-year".format), corner="Event"),
        DESIGN.rename_axis("years").melt(None, None, "duration", ignore_index=False).to_csv(),
    ],
    ids=["years", "German", "T", "no header", "words", "long"],
)
def test_design_values_are_not_taken_for_annual_maxima(files, text):
    assert "its rows are return periods" in files.refusal(text)


def test_an_index_of_return_periods_needs_no_name_to_be_refused():
    with pytest.raises(hydrofreq.HydrofreqError, match="its rows are return periods"):
        hydrofreq.idf(DESIGN)


def test_ranked_maxima_are_read_and_so_are_maxima_beside_their_design_values(files):
    assert len(read(files, wide(values=DESIGN.set_axis(range(1, 13)), corner="Rank"))) == 9
    sheets = {
        name: [[corner, *HEADERS], *map(list, table.itertuples())]
        for name, corner, table in (("Data", "Year", DEPTHS), ("Results", "Years", DESIGN))
    }
    assert [record.years for record in read(files, sheets)] == [list(DEPTHS.index)] * 9


ECCC = """\
           Short Duration Rainfall Intensity-Duration-Frequency Data
 LAC IMAGINAIRE A                                       QC        70X0001
 Latitude:  45 30'N    Longitude: 73 6'W    Elevation/Altitude: 32         m
Table 1 : Annual Maximum (mm)/Maximum annuel (mm)
          Year  5 min    1 h   24 h
         Année
          1990    7.5   20.1  -99.9
          1992  -99.0   31.0   64.2
        ---------------------------
        # Yrs.      1      2      1
"""


def test_an_eccc_file_gives_its_gauge_and_its_first_table(files):
    records = read(files, ECCC.encode("latin-1"))
    station = records[0].station
    assert (station.id, station.name) == ("70X0001", "LAC IMAGINAIRE A")
    assert (station.latitude, station.longitude) == (45.5, -73.1)
    assert {r.duration_minutes: [p.value for p in r.peaks] for r in records} == {
        5: [7.5, None],
        60: [20.1, 31.0],
        1440: [None, 64.2],
    }
    assert "cut short" in files.refusal(ECCC[: ECCC.index("        ---")])
    assert "line 7" in files.refusal(ECCC.replace("   20.1", ""))


NOAA = """\
2-d, Annual Maximum, WaterYear=10 (October - September), Units in Inches
00-0001, NOWHERE, NORTH FORK      , TX,  29.5000,  -95.2500, 2
11/28/1987    1.74
09/03/1989    -9.00

00-0002, ELSEWHERE                , TX,  30.0000,  -95.0000, 28
05/03/1990    1.96
"""


def test_a_noaa_file_gives_each_gauge_with_its_water_years(files):
    first, second = read(files, NOAA)
    assert (first.station.name, first.unit, first.duration_minutes) == (
        "NOWHERE, NORTH FORK",
        "in",
        2880,
    )
    assert [(p.date, p.value) for p in first.peaks] == [("1987-11-28", 1.74), ("1989-09-03", None)]
    assert (first.convention.start_month, second.station.latitude) == (10, 30)
    assert "line 7" in files.refusal(NOAA.replace("05/03/1990", "May 1990"))


def test_torontos_intensities_are_the_depths_of_its_agency_file(agency_data):
    (path,) = (agency_data / "rain_eccc").glob("*6158731*")
    theirs = {(r.duration_minutes, p.year): p.value for r in hydrofreq.read(path) for p in r.peaks}
    records = map(as_depths, hydrofreq.read(agency_data / "rain_tables/6158731.csv"))
    ours = {(r.duration_minutes, p.year): p.value for r in records for p in r.peaks}
    assert len(ours) == 576
    assert ours == pytest.approx({key: theirs[key] for key in ours})
