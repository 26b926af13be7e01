"""People's own tables: each layout is read right, or refused with the setting that decides."""

import pytest

from tests.readers.helpers import YEARS, A, B, lines, pairs, roles, told

SERIES_A, SERIES_B = list(zip(YEARS, A, strict=True)), list(zip(YEARS, B, strict=True))
PLAIN = lines("{y},{a}", "year,flow")
WIDE = lines("{y},{a},{b}")


def join(*parts):
    return ",".join(map(str, parts)) + "\n"


ONE_STATION = {
    "plain": PLAIN,
    "no header": lines("{y},{a}"),
    "no header, value first": lines("{a},{y}"),
    "no header, tabs": lines("{y}\t{a}"),
    "no header, spaces": lines("  {y}   {a}"),
    "no header, rank": lines("{r},{y},{a}"),
    "no header, title": "Annual maxima of the Nidd\n" + lines("{y},{a}"),
    "no header, title and spaces": "Annual maxima of the Nidd\n" + lines("{y} {a}"),
    "no header, dates": lines("{y}-{m:02}-{d},{a}"),
    "no header, year month day": lines("{y} {m} {d} {a}"),
    "commented header": lines("{y},{a}", "# year,flow"),
    "commented header, spaces": lines("{y} {a}", "# year flow"),
    "header with spaces": lines("{y} {a}", "Year Peak flow"),
    "aligned": lines("{y}    {b:8.2f}   {a:9}", "Year    Level (m)  Peak flow"),
    "aligned, with rule": lines("{y}  {a}", "Year  Flow\n----  ----"),
    "markdown": lines("| {y} | {a} |", "| Year | Flow |\n|---|---|"),
    "code fence": f"```csv\n{PLAIN}```\n",
    "sep line": "sep=;\n" + lines("{y};{a}", "year;flow"),
    "all quoted": lines('"{y}","{a}"', '"year","flow"'),
    "spaces after commas": lines("{y}, {a}", "year, flow"),
    "trailing separator": lines("{y},{a},", "year,flow"),
    "pandas index": lines("{i},{y}.0,{a}", ",year,flow"),
    "pandas index named": lines("{i},{y},{a}", "Unnamed: 0,year,Nidd"),
    "years as the index": lines("{y},{a}", ",flow"),
    "R row names": lines('"{i}" {y} {a}', '"year" "flow"'),
    "unknown language": lines("{y};{a}", "Год;Расход"),
    "column B, row 11": ",,\n" * 10 + lines(",{y},{a}", ",Year,Flow"),
    "metadata above": "Exported,2024-01-31\nYear,2020\nArea,120\nRows,15\n\n" + PLAIN,
    "metadata with a date key": "Date,2024-01-31\nAuthor,JM\n" + PLAIN,
    "title with commas": "Floods, by year, 2001 to 2015\n\n" + PLAIN,
    "title with a time word": "Annual maxima by year\n" + PLAIN,
    "units row": lines("{y},{b},{a}", "Year,Stage,Discharge\n,m,m3/s"),
    "wrapped header": lines(
        "{y},{b},{a},{r}", "Water,Gage,Peak,\nYear,Height,Flow,Rank\n,(ft),(cfs),"
    ),
    "groups above": lines("{y},{b},{a}", ",Level,Flow\nYear,Max,Max"),
    "empty rows": PLAIN.replace("2003", "\n,\n  \n2003").replace("flow\n", "flow\n\n"),
    "a note between rows": PLAIN.replace("2007", "Gauge moved upstream\n2007"),
    "header on each page": PLAIN.replace("2007", "\nyear,flow\n2007"),
    "totals": PLAIN + "\nMean,322.8\nStd. dev.,121\nSkewness,1.2\nQ100,838\n",
    "statistics with a heading": PLAIN + "\nFit\nLocation,260\nScale,80\n",
    "footnote": PLAIN + "Source: the agency, 2016\n",
    "return periods below": PLAIN + "\nReturn period,Flow\n2,290\n100,838\n1000,1380\n",
    "sorted copy below": PLAIN + "\nRank,Year,Flow\n1,2007,610\n2,2013,520\n3,2004,455\n",
    "rank first": lines("{r},{y},{b},{a}", "Rank,Year,Level,Flow"),
    "flow first": lines("{a},{b},{r},{y}", "Flow,Level,Rank,Year"),
    "serial number": lines("{i},{y},{a}", "No.,Year,Nidd"),
    "id counts rows": lines("{i},{y},{a}", "ID,Year,Flow"),
    "working columns": lines("{y},{a},{r},{p},{b},{b}", "Year,Q,m,F,T,log Q"),
    "working beside a name": lines("{y},{a},{r},{p},{b}", "Year,Nidd,Rank,P,Tr"),
    "formula headers": lines("{y},{a},{p},{b}", "Year,Q,m/(n+1),(Q-Qm)^2"),
    "sorted column": lines("{y},{a},{b}", "Year,Flow,Flow sorted"),
    "statistics beside": PLAIN.replace("212", "212,,Mean,322.8").replace("340", "340,,SD,121"),
    "headed statistics beside": lines("{y},{a},,,", "Year,Max,,Statistic,Value")
    .replace("212,,,", "212,,Mean,322.8")
    .replace("340,,,", "340,,SD,121"),
    "quantiles beside": lines("{y},{a},,,", "Year,Q,,T,Q(T)")
    .replace("212,,,", "212,,10,480")
    .replace("340,,,", "340,,100,838"),
    "sorted copy beside": "Year,Q,,Rank,Year,Q\n"
    + "".join(
        join(y, a, "", i + 1, YEARS[A.index(s)], s)
        for i, ((y, a), s) in enumerate(zip(SERIES_A, sorted(A, reverse=True), strict=True))
    ),
    "folded in three": "Year,Flow,Year,Flow,Year,Flow\n"
    + "".join(join(*SERIES_A[i], *SERIES_A[i + 5], *SERIES_A[i + 10]) for i in range(5)),
    "remarks with commas": lines('{y},{a},"ok, checked"', "year,flow,remark"),
    "ditto marks": lines('{y},{a},"', "year,flow,observer"),
    "area column": lines("{y},{a},120.5,48.1", "year,value,area_km2,lat"),
    "unknown extra column": lines("{y},{a},{b}", "year,value,extra"),
    "years across": join("Year", *YEARS) + join("Flow", *A),
    "years across, two variables": join("Year", *YEARS) + join("Level", *B) + join("Flow", *A),
    "French": lines("{y};{c};{a}", "Année;Hauteur (m);Débit de pointe (m³/s)"),
    "French rank": lines("{r};{y};{a};{c}", "N° d'ordre;Années;QIX;Fréquence"),
    "Spanish": lines("{y};{d}/{m}/{y};{a};{c}", "Año;Fecha;Caudal máximo;Nivel"),
    "Portuguese": lines("{y};{d}/{m}/{y};{c};{a}", "Ano;Data;Cota (cm);Vazão máxima"),
    "German": lines("{y};{d}.{m}.{y};{c};{a}", "Abflussjahr;Datum;W [cm];HQ [m³/s]"),
    "German level as Pegel": lines("{y};{c};{a}", "Jahr;Pegel;Abfluss"),
    "camel case": lines("{y},{b},{a}", "WaterYear,GageHeight,PeakFlow"),
    "data as the value": lines("{y},{a}", "Year,Data"),
    "time as the year": lines("{y},{a}", "time,value"),
    "date without its year": lines("{y},{d} March,{a}", "Year,Date,Flow"),
    "date with a short month": lines("{y},{d}-Mar,{a}", "Year,Date,Flow"),
    "day and month only": lines("{y},{d}/{m},{a}", "Year,Date,Flow"),
    "month beside the year": lines("{y},Mar,{a}", "Year,Month,Flow"),
    "year month day": lines("{d},{m},{y},{a}", "Jour,Mois,Année,Débit"),
    "date of the peak": lines("{a},{d}/{m}/{y}", "Peak flow,Date of peak flow"),
    "water year of each": lines("WY{y},{a}", "WY,Flow"),
    "days observed": lines("{y},365,{a}", "Year,Days,Max"),
    "daily in the name": lines("{y},{a}", "Year,Max 1-day flow"),
}


@pytest.mark.parametrize("layout", ONE_STATION)
def test_one_station(files, layout):
    record = files.one(ONE_STATION[layout])
    assert sorted(pairs(record)) == SERIES_A
    assert record.station.id == "gauge"


NO_YEARS = {
    "bare": lines("{a}"),
    "headed": lines("{a}", "Flow (m3/s)"),
    "title with a comma": lines("{a}", "River Nidd at Hunsingore, England\n\nflow"),
    "unit below": lines("{a}", "flow\nm3/s"),
    "ranked": lines("{i},{a}", "rank,flow"),
    "numbered, no header": lines("{i},{a}"),
    "numbered with spaces": lines("{i} {a}"),
    "one row": join(*A),
    "labelled total": lines(",{a}", ",flow") + "Total,4842\n",
    "unlabelled sum": lines("{a}", "flow") + "\n4842\n",
    "mean below": lines("{a}", "flow") + "Mean\n322.8\n",
    "footnote": lines("{a}", "flow") + "\nFrom the yearbook\n",
    "metadata above": "Area,120\nAltitude,35\n\n" + lines("{i},{a}", "No,flow"),
}


@pytest.mark.parametrize("layout", NO_YEARS)
def test_values_without_years(files, layout):
    assert pairs(files.one(NO_YEARS[layout])) == [(None, a) for a in A]


def test_a_bare_column_near_2000_is_not_years(files):
    values = [1950, 2010, 1875, 2090, 1990, 1903]
    assert pairs(files.one("\n".join(map(str, values)))) == [(None, v) for v in values]


@pytest.mark.parametrize(
    "text", [lines("{c}"), lines("{c}", "Débit"), lines("{c}", "Crues, Loire")]
)
def test_a_bare_column_with_decimal_commas(files, text):
    assert list(files.one(text).values) == B


@pytest.mark.parametrize("pattern", ["{y} {c}", "{y}\t{c}", '{y},"{c}"', "{y};{c}", "{y}|{c}"])
def test_decimal_commas_without_a_header(files, pattern):
    assert pairs(files.one(lines(pattern))) == SERIES_B


LONG = lines("Nidd,{y},{a}") + lines("Ouse,{y},{b}")
TWO_STATIONS = {
    "long": "station,year,flow\n" + LONG,
    "long, no header": LONG,
    "long, unknown header": "basin,year,flow\n" + LONG,
    "long, by river": "Rivière,Année,Débit\n" + LONG,
    "long, interleaved": lines("{y},Nidd,{a}\n{y},Ouse,{b}", "year,site,value"),
    "long, merged cells": "station,year,flow\nNidd"
    + lines(",{y},{a}")
    + "Ouse"
    + lines(",{y},{b}"),
    "long, with totals": "station,year,flow\n" + LONG + "Total,,5716\nMax,2007,610\n",
    "long, subtotals": "station,year,flow\n" + LONG.replace("Ouse", "Nidd,Mean,322\nOuse", 1),
    "long, by parameter": "site,parameter,year,value\n"
    + lines("Nidd,Flow,{y},{a}\nNidd,Level,{y},{p}\nOuse,Flow,{y},{b}"),
    "wide": "year,Nidd,Ouse\n" + WIDE,
    "wide, units": "year,Nidd (m3/s),Ouse (m3/s)\n" + WIDE,
    "wide, one unit": "year,Nidd (m3/s),Ouse\n" + WIDE,
    "wide, units row": "year,Nidd,Ouse\n,m3/s,l/s\n" + WIDE,
    "wide, group above": ",Flow (m3/s),\nyear,Nidd,Ouse\n" + WIDE,
    "wide, names above": ",Nidd,Ouse\nyear,flow,flow\n" + WIDE,
    "wide, no corner": ",Nidd,Ouse\n" + WIDE,
    "wide, area row": "year,Nidd,Ouse\nArea,484,3315\n" + WIDE,
    "wide, with a mean": lines("{y},{a},{b},{p}", "year,Nidd,Ouse,Mean"),
    "wide, flow and level": lines(
        "{y},{p},{a},{p},{b}", "Year,Nidd,,Ouse,\n,Level,Flow,Level,Flow"
    ),
    "wide, with flags": lines("{y},{a},E,{b},", "year,Nidd,flag,Ouse,flag"),
    "side by side": lines("{y},{a},,{y},{b}", "Nidd,,,Ouse,\nYear,Flow,,Year,Flow"),
    "side by side, named values": lines("{y},{a},{y},{b}", "Year,Nidd,Year,Ouse"),
    "side by side, dates": lines("{y}-03-{d},{a},{y}-04-{d},{b}", "Date,Nidd,Date,Ouse"),
    "side by side, values first": lines("{a},{y},{b},{y}", "Nidd,Year,Ouse,Year"),
    "side by side, long": lines("Nidd,{y},{a},Ouse,{y},{b}", "Site,Year,Q,Site,Year,Q"),
    "stacked": "Nidd\n" + PLAIN + "\nOuse\n" + lines("{y},{b}", "year,flow"),
    "stacked, with keys": f"Station: Nidd\n{PLAIN}Mean,322\n\nStation: Ouse\n"
    + lines("{y},{b}", "year,flow"),
    "years across": join("Station", *YEARS) + join("Nidd", *A) + join("Ouse", *B),
}


@pytest.mark.parametrize("layout", TWO_STATIONS)
def test_two_stations(files, layout):
    found = {name: pairs(record) for name, record in files.all(TWO_STATIONS[layout]).items()}
    assert found == {"Nidd": SERIES_A, "Ouse": SERIES_B}


@pytest.mark.parametrize(
    "ids",
    [
        ("01013500", "01014000"),
        ("2044", "2135"),
        ("A", "B"),
        ("A", "Q"),
        ("A1", "a1"),
        ("NO", "a/b"),
        ("..", "Río 1"),
        ("Station 1", "Station 2"),
        ("Station A", "Station B"),
        ("Q Loire", "Q Seine"),
        ("Flow Creek", "Ouse"),
        ("High Level", "Peace River"),
        ("Rain am Lech", "Passau"),
        ("Long Creek", "Day River"),
        ("Mayo", "Marne"),
        ("Moy", "Log Creek"),
        ("#1", "#2"),
        ("=1+1", "{{ 7*7 }}"),
        ("$x^2$", "<script>alert(1)</script>"),
    ],
)
@pytest.mark.parametrize("wide", [True, False])
def test_station_ids_stay_as_written(files, ids, wide):
    text = LONG.replace("Nidd", ids[0]).replace("Ouse", ids[1])
    records = files.all(join("year", *ids) + WIDE if wide else "station,year,flow\n" + text)
    assert {name: pairs(r) for name, r in records.items()} == {ids[0]: SERIES_A, ids[1]: SERIES_B}


@pytest.mark.parametrize(
    "text",
    [
        lines("Nidd,{a}", "station,value") + lines("Ouse,{b}"),
        lines("Nidd,{a}") + lines("Ouse,{b}"),
        lines("{a},{b}", "Nidd,Ouse"),
    ],
)
def test_two_stations_without_years(files, text):
    assert {name: list(r.values) for name, r in files.all(text).items()} == {"Nidd": A, "Ouse": B}


@pytest.mark.parametrize(
    "names",
    [
        ("Flow", "Discharge"),
        ("Peak flow", "Daily flow"),
        ("Qmax", "Qmin"),
        ("Q1", "Q2"),
        ("flow_a", "flow_b"),
        ("Flow (cfs)", "Flow (m3/s)"),
        ("obs", "sim"),
        ("1-day", "3-day"),
        ("max", "min"),
        ("Level", "Rain"),
        ("Level", "Peak"),
        ("Débit", "Débit corrigé"),
    ],
)
def test_two_columns_that_could_be_it_are_both_named(files, names):
    text = join("year", *names) + WIDE
    refusal = files.refusal(text)
    assert all(word in refusal for word in (*names, "columns.value"))
    record = files.one(text, columns={"value": names[1]})
    assert (record.station.id, pairs(record)) == ("gauge", SERIES_B)
    assert f"“{names[1]}”" in told(record)


def test_two_flows_beside_a_level_are_one_station_s(files):
    text = lines("{r},{y},{p},{a},{b}", "Rank,Year,Level,Flow upstream,Flow at weir")
    assert "Flow upstream, Flow at weir" in files.refusal(text)


def test_layout_decides_between_stations_and_rival_columns(files):
    assert list(files.all("year,Q1,Q2\n" + WIDE, layout="wide")) == ["Q1", "Q2"]
    assert "columns.value" in files.refusal("year,Nidd,Ouse\n" + WIDE, layout="long")


def test_columns_without_headers_are_chosen_by_position(files):
    assert "2, 3" in files.refusal(WIDE)
    assert pairs(files.one(WIDE, columns={"value": "3"})) == SERIES_B


def test_side_by_side_tables_without_names_are_not_pooled(files):
    text = lines("{y},{a},,{y},{b}", "Year,Flow,,Year,Flow")
    assert "columns 2, 5" in files.refusal(text)
    assert pairs(files.one(text, columns={"value": "5"})) == SERIES_B


def test_stacked_tables_without_names_are_not_pooled(files):
    assert "line 18" in files.refusal(PLAIN + lines("{y},{b}", "year,flow"))


def test_columns_can_all_be_named(files):
    text = "c1,c2,c3,c4\n" + lines("7,{y},{a},{b}") + lines("8,{y},{b},{a}")
    records = files.all(text, columns={"station": "c1", "time": "C2", "value": "c4"})
    assert {name: pairs(r) for name, r in records.items()} == {"7": SERIES_B, "8": SERIES_A}
    assert "c1, c3, c4" in files.refusal(text, columns={"value": "c5"})


def test_one_station_can_be_taken_from_a_wide_table(files):
    assert files.one("year,Nidd,Ouse\n" + WIDE, columns={"value": "Ouse"}).station.id == "Ouse"


def test_variable_chooses_the_level(files):
    record = files.one("year,flow,level (m)\n" + WIDE, variable="level")
    assert (record.variable, record.unit, pairs(record)) == ("level", "m", SERIES_B)


@pytest.mark.parametrize(
    ("header", "variable", "unit"),
    [
        ("year,flow", "flow", None),
        ("year,value", "other", None),
        ("year,Q [m³/s]", "flow", "m3/s"),
        ("year,flow_m3s", "flow", "m3/s"),
        ("year,flow_m3_s", "flow", "m3/s"),
        ("year,peak_cfs", "flow", "ft3/s"),
        ("year,Débit en l/s", "flow", "L/s"),
        ("year,Q m3 s-1", "flow", "m3/s"),
        ("year,Flow (1000 cfs)", "flow", "1000 ft3/s"),
        ("year,Flow x1000 (cfs)", "flow", "1000 ft3/s"),
        ("year,Flow (thousands of cfs)", "flow", "1000 ft3/s"),
        ("year,Flow in 1000 cfs", "flow", "1000 ft3/s"),
        ("year,Flow (10³ m³/s)", "flow", "1000 m3/s"),
        ("year,Flow (x100 cfs)", "flow", "x100 cfs"),
        ("year,Flow (100 cfs)", "flow", "100 cfs"),
        ("year,q (l/s/km²)", "flow", "L/s/km2"),
        ("year,Flow (Ml/d)", "flow", "ML/day"),
        ("year,runoff_mm_day", "flow", "mm/day"),
        ("year,Pluie (mm)", "rainfall", "mm"),
        ("year,Hauteur de pluie (mm)", "rainfall", "mm"),
        ("year,Max daily rainfall (in)", "rainfall", "in"),
        ("year,P (mm)", "rainfall", "mm"),
        ("year,Hauteur (mm)", "level", "mm"),
        ("year,Cote (m NGF)", "level", "m"),
        ("year,sea_level_m", "level", "m"),
        ("year,Wind speed (km/h)", "other", "km/h"),
        ("year,Temperature (°C)", "other", "°C"),
        ("year,Snow depth (cm)", "other", "cm"),
        ("year,Flow (Nidd)", "flow", None),
        ("year,flow\n,(m3/s)", "flow", "m3/s"),
        ("Annual peak flows in cfs\nyear,max", "flow", "ft3/s"),
        ("Unit: l/s\nyear,value", "flow", "L/s"),
        ("Altitude (m): 35\nyear,value", "other", None),
        ("Peak flows (m3/s) and levels\nyear,level", "level", None),
    ],
)
def test_variable_and_unit(files, header, variable, unit):
    record = files.one(lines("{y},{a}", header))
    assert (record.variable, record.unit, pairs(record)) == (variable, unit, SERIES_A)


def test_units_and_names_in_columns_belong_to_each_station(files):
    text = "id,name,river,year,value,unit\n" + lines("7,Hunsingore,Nidd,{y},{a},cumecs")
    records = files.all(
        text + lines("8,Skelton,Ouse,{y},{b},cfs") + "9,,,2001,1,cfs\n9,,,2002,1,l/s"
    )
    assert [(r.station.name, r.station.river, r.unit) for r in records.values()][:2] == [
        ("Hunsingore", "Nidd", "m3/s"),
        ("Skelton", "Ouse", "ft3/s"),
    ]
    assert "L/s, ft3/s" in str(records["9"].failure)


def test_titles_describe_the_station(files):
    titles = "Station:,27001\nName:,Hunsingore\nRiver:,Nidd\nCatchment area (km²):,484.3\n\n"
    station = files.one(titles + PLAIN).station
    assert (station.id, station.name, station.river) == ("27001", "Hunsingore", "Nidd")
    assert station.area_km2 == 484.3
    assert files.one("# Nidd at Hunsingore (27001)\n" + PLAIN).station.id == "27001"
    assert files.one("# Nidd at Hunsingore (2016)\n" + PLAIN).station.id == "gauge"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "\nHistorical floods\n1850,1500\n1890,1300\n",
        PLAIN + "\nCrues historiques\nyear,flow\n1850,1500\n1890,1300\n",
        "Historical floods\nyear,flow\n1850,1500\n1890,1300\n\nGauged\n" + PLAIN,
        PLAIN.replace("2001", "Historical floods\n1850,1500\n1890,1300\nGauged\n2001"),
    ],
)
def test_floods_under_a_historical_heading_are_flagged(files, text):
    record = files.one(text)
    assert sorted(pairs(record)) == [(1850, 1500), (1890, 1300), *SERIES_A]
    assert roles(record) == {1850: {"historic"}, 1890: {"historic"}}


def test_a_whole_record_titled_historical_is_gauged(files):
    assert roles(files.one("Historical peak flows\n" + PLAIN)) == {}


def test_remarks_have_a_role_only_when_they_say_nothing_else(files):
    text = (
        "year,flow,remark\n1890,1500,Crue historique\n2001,212,not historic\n2002,340,E\n2003,9,\n"
    )
    assert roles(files.one(text)) == {
        1890: {"historic"},
        2001: {"information"},
        2002: {"estimated"},
    }


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (lines("{y},{c}", "year,flow"), 2),
        (PLAIN.replace("455", "1,455"), 5),
        (lines("{y},{a},ok", "year,flow,note").replace("455", "1,455"), 5),
        (lines("{y} {a}", "year flow").replace("455", "1 455"), 5),
        (lines("{y} {b} {a}", "year flow level").replace("58.1 ", ""), 5),
    ],
)
def test_a_number_split_in_two_is_refused(files, text, line):
    assert f"line {line}: this line does not have" in files.refusal(text)


def test_an_empty_cell_in_aligned_text_keeps_its_column(files):
    text = lines("{y}  {a:6}  {b:6}", "year    flow   level").replace("455", "   ")
    assert pairs(files.one(text))[3] == (2004, None)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("2001", "2O01", 2),
        ("2007", "207", 8),
        ("2007", "20007", 8),
        ("2015", "201S", 16),
        ("2015", "ca. 1850", 16),
        ("610", "6l0", 8),
        ("610", "about 610", 8),
        ("610", "inf", 8),
        ("248", "24.8.1", 16),
    ],
)
@pytest.mark.parametrize("header", ["year,flow", ""])
def test_a_slip_is_refused_with_its_line(files, old, new, line, header):
    refusal = files.refusal(lines("{y},{a}", header).replace(old, new))
    assert f"line {line - (not header)}: “{new}”" in refusal


@pytest.mark.parametrize(("old", "line"), [("340", 2), ("610", 7), ("248", 15)])
def test_a_slip_in_a_bare_column_is_refused(files, old, line):
    assert f"line {line}: “{old}x1”" in files.refusal(lines("{a}").replace(old, old + "x1"))


def test_a_fault_stays_with_its_station(files):
    for text in (TWO_STATIONS["long"], TWO_STATIONS["wide"]):
        records = files.all(text.replace("610", "6l0"))
        assert "gauge.csv, line 8: “6l0” is not a number" in str(records["Nidd"].failure)
        assert (records["Ouse"].failure, pairs(records["Ouse"])) == (None, SERIES_B)


def test_a_row_without_its_station_is_refused(files):
    assert "line 4" in files.refusal(TWO_STATIONS["long"].replace("Nidd,2003", ",2003"))


def test_a_value_without_its_year_is_kept_as_such(files):
    assert pairs(files.one(PLAIN.replace("2004", "")))[3] == (None, 455)
