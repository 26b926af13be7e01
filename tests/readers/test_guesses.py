"""Columns and sheets are stations only if nothing speaks against it."""

from datetime import date, timedelta
from string import ascii_lowercase

import numpy as np
import pytest

from hydrofreq.readers import read
from hydrofreq.readers.durations import duration_columns, parse_duration
from tests.command import hydrofreq as command
from tests.readers.helpers import YEARS, A, B, lines, pairs, told

C = [
    96.1,
    88.4,
    140.2,
    75.3,
    181.0,
    102.7,
    93.5,
    160.8,
    71.2,
    119.9,
    84.6,
    133.3,
    99.0,
    150.4,
    90.1,
]
INDEX = [-0.6, 2.0, 0.9, 1.0, -2.4, 0.3, -1.1, 0.1, 1.4, -0.2, -0.9, 0.6, -1.7, 0.4, 1.2]
CODES = [1] * 5 + [2] * 5 + [3] * 5
DAYS = [date(2001, 1, 1) + timedelta(i) for i in range(730)]
RNG = np.random.default_rng(7)
FLOW = RNG.lognormal(2, 0.8, 730).round(2).tolist()
RAIN = (RNG.exponential(6, 730) * (RNG.random(730) < 0.4)).round(1).tolist()
WARMTH = (12 + 8 * np.sin(np.arange(730) / 58) + RNG.normal(0, 1, 730)).round(1).tolist()
HUMIDITY = RNG.uniform(40, 99, 730).round().tolist()
GUESSED = "taken-for-stations"


def rows(columns, times=YEARS):
    header = ["year" if times is YEARS else "date", *columns]
    return [header, *map(list, zip(times, *columns.values(), strict=True))]


def table(columns, times=YEARS):
    return "".join(",".join(map(str, row)) + "\n" for row in rows(columns, times))


def codes(record):
    return [notice.code for notice in record.notices]


def values(records):
    return {name: record.values.tolist() for name, record in records.items()}


def rounded(numbers, decimals=1):
    return np.round(numbers, decimals).tolist()


def test_names_alone_bring_a_caution_that_wide_silences(files):
    text = table({"Alder": A, "Birch": B})
    guessed, stated = files.all(text), files.all(text, layout="wide")
    assert values(guessed) == values(stated) == {"Alder": A, "Birch": B}
    assert [codes(record) for record in guessed.values()] == [[GUESSED], [GUESSED]]
    assert all(word in told(guessed["Alder"]) for word in ("columns.value", "layout: wide"))
    assert [codes(record) for record in stated.values()] == [[], []]


@pytest.mark.parametrize(
    "header",
    [
        "year,27001,27002",
        "year,Station 1,Station 2",
        "year,Upper Brook,River Nidd",
        "year,Alder (m3/s),Birch (m3/s)",
        ",Alder,Birch\nyear,flow,flow",
        ",Flow,\nyear,Alder,Birch",
    ],
)
def test_no_caution_where_the_file_speaks_for_stations(files, header):
    records = files.all(lines("{y},{a},{b}", header)).values()
    assert [(r.values.tolist(), codes(r)) for r in records] == [(A, []), (B, [])]


@pytest.mark.parametrize(("corner", "expected"), [("station", []), ("", [GUESSED])])
def test_rows_under_years_are_stations_if_their_header_says_so(files, corner, expected):
    across = [[corner, *YEARS], ["Alder", *A], ["Birch", *B]]
    records = files.all("".join(",".join(map(str, row)) + "\n" for row in across))
    assert (values(records), codes(records["Birch"])) == ({"Alder": A, "Birch": B}, expected)


AGAINST = {
    "an index": (INDEX, "around zero"),
    "codes": (CODES, "a few codes"),
    "a constant": ([484.3] * 15, "a few codes"),
    "a copy": (A, "computed from Alder"),
    "another unit": (rounded(np.multiply(A, 35.3147), 0), "computed from Alder"),
    "a logarithm": (rounded(np.log(A), 3), "computed from Alder"),
    "a rating": (rounded(0.3 * np.power(A, 0.4), 3), "computed from Alder"),
    "sorted": (sorted(A), "computed from Alder"),
    "a sum": (rounded(np.add(A, B)), "computed from Alder, Birch"),
    "a mean": (rounded(np.add(A, B) / 2), "computed from Alder, Birch"),
    "a difference": (rounded(np.subtract(A, B)), "computed from"),
    "a running total": (np.cumsum(A).tolist(), "computed from Alder"),
    "a running mean": (["", "", *rounded(np.convolve(A, [1 / 3] * 3, "valid"))], "from Alder"),
}


@pytest.mark.parametrize("sign", AGAINST)
def test_a_column_that_speaks_against_stations_stops_the_source(files, sign):
    column, reason = AGAINST[sign]
    text = table({"Alder": A, "Birch": B, "Zeta": column})
    assert reason in files.refusal(text)
    assert list(files.all(text, layout="wide")) == ["Alder", "Birch", "Zeta"]


@pytest.mark.parametrize("column", [INDEX, CODES])
def test_beside_stated_stations_it_is_set_aside_with_a_caution(files, column):
    records = files.all(table({"Upper Brook": A, "Zeta": column, "Lower Brook": B}))
    assert values(records) == {"Upper Brook": A, "Lower Brook": B}
    assert codes(records["Upper Brook"]) == ["not-taken-for-station"]
    assert "“Zeta”" in told(records["Upper Brook"])


STILL_STATIONS = {
    "rivers in order of size": {"Alder": B, "Birch": rounded(np.add(C, 30)), "Cedar": A},
    "numbered by size": {"1": rounded(np.divide(B, 10)), "2": C, "3": rounded(np.multiply(A, 9))},
    "ids in order of size": {"101": B, "120": rounded(np.add(C, 30)), "135": A},
    "levels on two datums": {"Alder": INDEX, "Birch": rounded(np.divide(A, 100), 2)},
    "levels in metres": {"Alder (m)": rounded(np.divide(INDEX, 9), 2), "Birch (m)": B},
    "a dry river": {"Alder": A, "Birch": [0] * 15},
    "a mark of gaps": {"Alder": A, "Birch": [-9] * 5 + B[5:]},
}


@pytest.mark.parametrize("case", STILL_STATIONS)
def test_stations_that_resemble_a_sign_are_read(files, case):
    columns = STILL_STATIONS[case]
    assert list(files.all(table(columns))) == [name.removesuffix(" (m)") for name in columns]


def durations(files, content):
    """The durations that a file of one gauge's rain is read as."""
    records = read(files.write(content))
    assert {record.station.id for record in records} == {"gauge"}
    return [record.duration_minutes for record in records]


DEPTHS = [rounded(np.multiply(B, factor) + np.divide(C, 50)) for factor in (0.3, 0.5, 0.65)]


@pytest.mark.parametrize(
    "names",
    [("10", "30", "1440"), ("1", "2", "3"), ("P10", "P30", "P60"), ("d1", "d3", "d5")],
)
@pytest.mark.parametrize("hours", [(1, 1, 1), (1, 2, 3)], ids=["depths", "intensities"])
def test_durations_are_one_gauge_s(files, names, hours):
    columns = {n: rounded(np.divide(d, h)) for n, d, h in zip(names, DEPTHS, hours, strict=True)}
    if names[0] in ("10", "P10"):
        assert durations(files, table(columns)) == [int(name.lstrip("P")) for name in names]
    else:
        assert "durations" in files.refusal(table(columns))
    record = files.one(table(columns), columns={"value": names[2]})
    assert (record.station.id, record.values.tolist()) == ("gauge", columns[names[2]])


def test_duration_headers():
    minutes = {"5 min": 5, "24 h": 1440, "1d": 1440, "1-day": 1440, "0.5h": 30, "15": 15, "60": 60}
    assert {header: parse_duration(header) for header in minutes} == minutes
    assert {parse_duration(header) for header in ("27001", "2001", "0060", "5 km", "h")} == {None}
    columns = [np.array(column) for column in (A, *DEPTHS)]
    assert duration_columns(["area", "1 h", "2 h", "6 h"], columns) == {1: 60, 2: 120, 3: 360}
    assert duration_columns(["1 h", "2 h"], [np.array(A), np.array(A[::-1])]) == {}


@pytest.mark.parametrize(
    "others",
    [
        {"precipitation": RAIN, "humidity": HUMIDITY, "radiation": WARMTH},
        *({f"Tw {unit}": WARMTH} for unit in ("(Â°C)", "[?C]", "(\ufffdC)", "øC", "(C)")),
        {"Feuchte (%)": HUMIDITY},
        {"Temperatura wody": WARMTH},
    ],
)
def test_other_variables_beside_a_flow_are_no_stations(files, others):
    record = files.one(table({"Przepływ (m3/s)": FLOW} | others, DAYS))
    assert (record.station.id, record.values.tolist()) == ("gauge", FLOW)
    assert all(name in told(record) for name in others)


def test_degrees_beside_a_column_without_a_unit_stop_the_source(files):
    assert "Przepływ, Tw" in files.refusal(table({"Przepływ": FLOW, "Tw (Â°C)": WARMTH}, DAYS))


def test_a_status_is_no_station(files):
    text = table({"Predicted (m)": B, "Preliminary (m)": ["-"] * 15, "Verified (m)": C})
    assert "“Preliminary” is a status" in files.refusal(text)


def test_the_only_rainfall_is_read_unless_another_column_could_be_a_flow(files):
    record = files.one(table({"TX": WARMTH, "PRCP": RAIN, "UU": HUMIDITY}, DAYS))
    assert (record.variable, record.values.tolist()) == ("rainfall", RAIN)
    refusal = files.refusal(table({"TX": WARMTH, "PRCP": RAIN, "Afvoer": FLOW}, DAYS))
    assert "Afvoer" in refusal
    assert "wide" not in refusal


def test_a_duration_in_minutes_is_not_the_minimum(files):
    text = lines("{y},60,{b}\n{y},120,{a}", "year,duration_min,depth_mm")
    assert durations(files, text) == [60, 120]


def sheet(header, column):
    return [["Fecha", header, "Bandera"], *([d, x, " "] for d, x in zip(DAYS, column, strict=True))]


@pytest.mark.parametrize("headers", [("Tair (°C)", "Viento (km/h)"), ("Tair", "Viento medio")])
def test_a_sheet_for_each_variable_is_one_gauge(files, headers):
    book = {
        "Aire": sheet(headers[0], WARMTH),
        "Limnigrafo": sheet("Caudal (m3/s)", FLOW),
        "Anemometro": sheet(headers[1], HUMIDITY),
    }
    record = files.one(book)
    assert (record.station.id, record.unit, record.values.tolist()) == ("gauge", "m3/s", FLOW)
    assert "Sheets that were not used: Aire, Anemometro" in told(record)


def test_sheets_of_different_things_without_a_flow_stop_the_source(files):
    book = {"Aire": sheet("Valor (°C)", WARMTH), "Pluvio": sheet("Valor (mm)", RAIN)}
    assert "do not measure the same thing" in files.refusal(book)


def test_sheets_are_judged_as_columns_are(files):
    def book(header="Value", **columns):
        return {name: rows({header: column}) for name, column in columns.items()}

    unstated = book(Alder=A, Birch=B)
    assert [codes(record) for record in files.all(unstated).values()] == [[GUESSED]] * 2
    for records in (files.all(unstated, layout="wide"), files.all(book("Flow", Alder=A, Birch=B))):
        assert (values(records), codes(records["Alder"])) == ({"Alder": A, "Birch": B}, [])
    assert "around zero" in files.refusal(book(Alder=A, Nino=INDEX))
    assert "computed from" in files.refusal(book(Alder=A, Scaled=rounded(np.multiply(A, 1.2))))
    assert durations(files, book(**{"10mn": DEPTHS[0], "30mn": DEPTHS[1]})) == [10, 30]


def test_gauge_numbers_under_an_unknown_header_are_not_joined(files):
    text = table({"indroea": [9991] * 7 + [9992] * 8, "flow": B[:7] + A[7:]})
    assert "columns.station to “indroea”" in files.refusal(text)
    apart = files.all(text, columns={"station": "indroea"})
    assert values(apart) == {"9991": B[:7], "9992": A[7:]}
    assert "columns.station" in files.refusal(text, station="9991")
    assert files.one(text, station="Nidd").values.tolist() == B[:7] + A[7:]


def test_labels_of_periods_leave_one_record(files):
    text = table({"flow": A, "origin": ["yearbook"] * 7 + ["logger"] * 8})
    record = files.one(text)
    assert (pairs(record), codes(record)) == (list(zip(YEARS, A, strict=True)), [])


@pytest.mark.parametrize(
    ("language", "words"), [("en", "were taken for stations"), ("fr", "prises pour des stations")]
)
def test_a_run_repeats_the_caution_once_and_puts_it_in_each_report(tmp_path, language, words):
    (tmp_path / "two.csv").write_text(table({"Alder": A, "Birch": B}))
    settings = ("report.formats=[html]", f"report.language={language}", "analysis.draws=500")
    printed = command(tmp_path, "run", "two.csv", *(f"--set={setting}" for setting in settings))
    assert printed.count("layout: wide") == 1
    reports = list(tmp_path.glob("results/stations/*/report.html"))
    assert [words in path.read_text() for path in reports] == [True, True]


def test_real_tables_of_one_gauge(agency_data):
    (rain,) = read(agency_data / "more_tables/sitter_meteo.csv")
    assert (rain.variable, rain.values[:2].tolist()) == ("rainfall", [8.24, 4.02])


SMALL = [2, 3, 3, 1, 2, 4, 2, 3, 2, 2, 6, 3, 2, 3, 2]
WHOLE = [1, 2, 1, 1, 2, 1, 1, 0, 1, 1, 2, 1, 1, 2, 1]


@pytest.mark.parametrize(
    "columns",
    [
        {"Alder": B, "Birch": SMALL},
        {"Alder": A, "Birch": WHOLE},
        {"Alder": B, "Birch": [0, 0, 2, 0, 0, 0, 5, 0, 0, 0, 2, 0, 0, 0, 0]},
        {"10": B, "20": rounded(np.multiply(C, 3)), "30": rounded(np.multiply(A, 9))},
        {"Alder": rounded(np.divide(INDEX, 9), 2), "Birch": rounded(np.divide(A, 100), 2)},
        {"Weir (A)": A, "Weir (B)": B, "Weir (C)": C},
    ],
    ids=["small", "rounded", "mostly dry", "numbered by size", "levels", "lettered"],
)
def test_rivers_that_resemble_codes_durations_or_an_index_are_read(files, columns):
    assert values(files.all(table(columns))) == columns


@pytest.mark.parametrize("column", [CODES, [1, 3, 2] * 5, [0, 1, 1, 0, 0] * 3])
def test_codes_are_known_among_whole_numbers_too(files, column):
    assert "a few codes" in files.refusal(table({"Alder": A, "Zeta": column}))


def test_real_rivers_in_whole_numbers_are_no_codes(files, agency_data):
    records = read(agency_data / "network_us_hcdn/peaks.csv")
    smallest = sorted(records, key=lambda record: np.median(record.values))[:25]
    years = list(range(1950, 2030))
    columns = {}
    for letter, record in zip(ascii_lowercase, smallest, strict=False):
        peaks = dict(zip(record.years, record.values.round(), strict=True))
        columns[f"Riv{letter}"] = [peaks.get(year, "") for year in years]
    assert list(files.all(table(columns, years))) == list(columns)


@pytest.mark.parametrize(
    ("name", "column"),
    [("Both", AGAINST["a sum"][0]), ("Nidd River 3", AGAINST["a running mean"][0])],
)
def test_working_beside_gauges_stops_the_source(files, name, column):
    assert "computed from" in files.refusal(table({"27001": A, "27002": B, name: column}))


def test_a_gauge_may_be_the_sum_of_its_branches(files):
    columns = {"27001": A, "27002": B, "27003": AGAINST["a sum"][0]}
    assert values(files.all(table(columns))) == columns


def long_table(header, first, second):
    return lines(f"{{y}},{first},{{a}}\n{{y}},{second},{{b}}", f"year,{header},value")


def test_labels_under_an_unknown_header_are_stations_with_a_caution(files):
    text = long_table("rivier", "Maas", "Rijn")
    guessed, stated = files.all(text), files.all(text, columns={"station": "rivier"})
    assert values(guessed) == values(stated) == {"Maas": A, "Rijn": B}
    assert (codes(guessed["Maas"]), codes(stated["Maas"])) == ([GUESSED], [])
    assert codes(files.all(long_table("kod", "27001", "27002"))["27001"]) == []


@pytest.mark.parametrize("labels", [("name", "flow", "temperature"), ("grootheid", "Q", "T")])
def test_labels_that_are_variables_are_no_stations(files, labels):
    record = files.one(long_table(*labels))
    assert (record.station.id, record.variable, record.values.tolist()) == ("gauge", "flow", A)


@pytest.mark.parametrize("labels", [("dur", "24h", "1h"), ("stat", "max", "min")])
def test_labels_that_are_durations_or_statistics_are_no_stations(files, labels):
    record = files.one(long_table(*labels), variable="flow")
    assert (record.station.id, codes(record)) == ("gauge", ["rows-of-several-kinds"])


def test_rivers_that_are_left_out_as_other_variables_bring_a_caution(files):
    text = table({"Alder (m3/s)": A, "Birch": B, "Rain (mm)": C})
    record = files.one(text)
    assert (record.station.id, codes(record)) == ("Alder", ["not-taken-for-station"])
    assert values(files.all(text, layout="wide")) == {"Alder": A, "Birch": B}


def test_a_sheet_without_a_unit_is_kept_beside_one_with_the_same_header(files):
    headers = {"Alder": ("Peak (m3/s)", A), "Birch": ("Peak", B), "Cedar": ("Level (m)", C)}
    book = {name: rows({header: column}) for name, (header, column) in headers.items()}
    assert values(files.all(book)) == {"Alder": A, "Birch": B, "Cedar": C}


def test_a_short_record_beside_its_remarks_is_no_calculation(files):
    observers = [""] * 10 + ["Ann", "Bob", "Cy", "Di", "Ed"]
    text = table({"Alder": A, "observer": observers, "Birch": [""] * 10 + B[10:]})
    assert values(files.all(text)) == {"Alder": A, "Birch": B[10:]}


def test_an_empty_column_with_a_unit_is_a_station(files):
    text = table({"Alder (m3/s)": A, "Birch (m3/s)": [""] * 15})
    assert list(files.all(text)) == ["Alder", "Birch"]


def test_decades_are_no_gauges(files):
    text = "decade,year,flow\n" + "".join(
        f"{y // 10}0,{y},{a}\n" for y, a in zip(YEARS, A, strict=True)
    )
    record = files.one(text)
    assert (record.values.tolist(), codes(record)) == (A, [])


def test_stations_numbered_with_a_point_are_no_row_of_values(files):
    assert values(files.all(lines("{y},{a},{b}", "År,12.11,2.11"))) == {"12.11": A, "2.11": B}
    text = lines("{y},{a},{b}", "År,312.11,62.11")
    assert "holds values" in files.refusal(text)
    assert list(files.all(text, layout="wide")) == ["312.11", "62.11"]
