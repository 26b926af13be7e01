"""Made-up files on which an agency's own program or documents decide what is right.

"EMAFIT" figures are from that routine of PeakFQ 7.5.1, given the intervals that PeakFQ's rules make
of the files. They are in ft3/s, with 90% limits.
"""

import json

import pytest

from hydrofreq.readers import companions, read
from hydrofreq.report.changes import Change, Changes, StationChanges
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.audit import audit
from hydrofreq.report.views.changes import changes_view
from tests.analysis.running import analyse, candidate, row, severities
from tests.readers import samples
from tests.readers.helpers import roles
from tests.report.stations import presented
from tests.series.made_up import build, notices, table, used

_FLOWS = [
    919, 866, 1058, 1193, 1734, 1428, 1004, 775, 967, 2337, 836, 1425, 1563, 592, 1290,
    2440, 454, 1070, 1193, 832, 1620, 1220, 599, 1915, 1767, 2033, 2612, 1512, 1337, 652,
]  # fmt: skip
_SHORT = [
    923, 1014, 610, 1292, 516, 512, 1368, 1052, 615, 431, 905, 1034, 1000, 930, 2731,
    746, 717, 1920, 2842, 491, 2014, 508, 542, 523, 1115,
]  # fmt: skip
FLOWS = dict(enumerate(_FLOWS, 1980))
EARLY = {year: 3000 + 100 * (year % 7) for year in range(1950, 1980)}
WITH_HISTORY = {1913: "14000\t7", **dict(enumerate(_SHORT, 1985))}
GAUGED = "PCPT_Thresh 1980 2009 0 1E+20\n"
WEIGHTED = """PCPT_Thresh 1880 2009 0 1E+20
PCPT_Thresh 1880 1984 12000 1E+20
SkewOpt Weighted
GenSkew -0.3
SkewSE 0.35
"""
EMA = {
    "interval": "asymptotic",
    "candidates": ["lp3/ema"],
    "adopt": "lp3/ema",
    "return_periods": [2, 100, 500],
}


def rdb(flows):
    """A flow may be followed by a tab and its codes."""
    cells = {year: f"{flow}" + "\t" * ("\t" not in f"{flow}") for year, flow in flows.items()}
    rows = (f"USGS\t09999001\t{year}-04-15\t{text}\t3.1\n" for year, text in cells.items())
    return "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\n" + "".join(rows)


@pytest.fixture
def specified(files):
    def sample(flows, lines, inputs="I RDB peaks.txt", **rules):
        files.write(rdb(flows), "peaks.txt")
        path = files.write(f"{inputs}\nStation 09999001\nSkewOpt Station\n{lines}", "spec.psf")
        return build(*(r for file in (path, *companions(path)) for r in read(file)), **rules)

    return sample


def design(result, period):
    found = row(result, period)
    return found.value, found.lower, found.upper


def test_version_8_analyses_the_years_of_its_thresholds(specified):
    sample = specified(EARLY | FLOWS, GAUGED + "BegYear 1960")
    assert used(sample) == FLOWS
    assert "1949-50 to 1978-79" in notices(sample)["outside-thresholds"]
    assert "“BegYear 1960” is not honoured" in notices(sample)["specification-ignored"]
    assert design(analyse(sample, **EMA), 100) == pytest.approx((3133.5, 2499, 4832), rel=3e-4)


@pytest.mark.parametrize(
    ("flows", "lines", "years", "difference"),
    [
        (EARLY | FLOWS, GAUGED, 60, "1949-50 to 1978-79 are used, as in PeakFQ 7"),
        (FLOWS, GAUGED + "BegYear 1990", 20, "1979-80 to 1988-89 lie outside BegYear"),
        (FLOWS, GAUGED + "PCPT_Thresh 1995 1996 500 1E+20", 30, "1995-96 do not fit"),
        (FLOWS | {1990: "300\t4"}, GAUGED, 30, "1989-90 do not fit"),
        (FLOWS, GAUGED + "SkewOpt Regional\nGenSkew 0\nSkewSE 0.5", 30, "narrower limits"),
    ],
)
def test_a_difference_from_some_version_is_a_caution(specified, flows, lines, years, difference):
    sample = specified(flows, lines, inputs="I ASCI peaks.txt")
    assert len(sample.gauged) == years
    assert difference in notices(sample)["differs-from-peakfq"]


def test_a_specification_weights_by_hwn_unless_told_otherwise(specified):
    def floods(lines="", **ema):
        result = analyse(specified(WITH_HISTORY, WEIGHTED + lines), **EMA, ema=ema)
        return [row(result, period).value for period in (100, 500)]

    assert floods() == pytest.approx([5486.8, 8070.0], abs=0.1)  # EMAFIT
    assert floods("WeightOpt INV") == pytest.approx([5122.8, 7188.1], abs=0.1)
    assert floods(weighting="inv") == floods("WeightOpt INV")
    assert floods("WeightOpt INV", weighting="erl") == floods("WeightOpt ERL") != floods()


def test_a_config_alone_weights_as_the_bulletin_does(files):
    history = {"thresholds": [{"first_year": 1880, "last_year": 1984, "above": 12000}]}
    sample = build(files.one(rdb(WITH_HISTORY)), station={"historical": history})
    region = {"regional_skew": -0.3, "regional_skew_mse": 0.35**2}
    assert row(analyse(sample, **EMA, ema=region), 100).value == pytest.approx(5122.8, abs=0.1)
    result = analyse(sample, **EMA, ema=region | {"weighting": "hwn"})
    assert row(result, 100).value == pytest.approx(5486.8, abs=0.1)
    assert "HWN" in str(candidate(result, "lp3/ema").notes[-1])


STAGE_ONLY = {year: flow if flow >= 900 else "" for year, flow in FLOWS.items()}
CREST_GAUGE = "PCPT_Thresh 1980 2009 900 1E+20\n"


def quiet_years(sample):
    covered = {y for t in sample.thresholds for y in range(t.first_year, t.last_year + 1)}
    return covered - set(used(sample))


def test_rows_without_a_flow_lie_below_the_threshold(specified):
    sample = specified(STAGE_ONLY, CREST_GAUGE)
    assert (len(sample.gauged), len(quiet_years(sample))) == (22, 8)
    result = analyse(sample, **EMA)
    assert row(result, 2).value == pytest.approx(1209.2, abs=0.1)  # EMAFIT
    assert design(result, 100) == pytest.approx((3110.9, 2522, 4807), rel=1e-3)
    assert severities(result)["no-flow-below-threshold"] == "caution"


def test_a_year_that_is_left_out_on_purpose_is_not_below_the_threshold(specified, files):
    lines = CREST_GAUGE + "Interval 1981 0 1E+20\nPeak 1987 -8888"
    sample = specified(STAGE_ONLY, lines, station={"exclude": {"1990": "Silted"}})
    assert quiet_years(sample) == {1993, 1996, 1999, 2002, 2009}
    assert "“Peak 1987 -8888”" in notices(sample)["specification-ignored"]
    history = {"thresholds": [{"first_year": 1980, "last_year": 2009, "above": 900}]}
    assert not build(files.one(rdb(STAGE_ONLY)), station={"historical": history}).thresholds


def test_the_site_information_is_not_the_data(specified, files):
    files.write("agency_cd\tsite_no\tdec_lat_va\nUSGS\t09999001\t44.5\n", "site.txt")
    assert used(specified(FLOWS, GAUGED, inputs="I RDB peaks.txt\nI INFO site.txt")) == FLOWS


@pytest.mark.parametrize(
    ("flow", "lines", "historic"),
    [
        ("1620\t8", "PCPT_Thresh 2000 2000 23.5 1620\nInterval 2000 1620 1E+20", False),
        ("", "PCPT_Thresh 2000 2000 23.5 1620\nInterval 2000 1620 1E+20", False),
        ("1620", "PCPT_Thresh 2000 2000 500 1E+20\nInterval 2000 1500 1800", False),
        ("", "PCPT_Thresh 2000 2000 500 1E+20\nInterval 2000 1500 1800", True),
        ("1620\t7", "Interval 2000 1500 1800", True),
        ("1620\t7", "Peak 2000 1700", True),
    ],
)
def test_the_file_says_whether_an_interval_was_gauged(specified, flow, lines, historic):
    sample = specified(FLOWS | {2000: flow}, GAUGED + lines)
    (year,) = (o for o in sample.observations if o.year == 2000 and o.used)
    assert (year.historic, "7" in year.flags) == (historic, historic)
    assert len(sample.gauged) == 30 - historic
    assert "differs-from-peakfq" not in notices(sample)


@pytest.mark.parametrize("head", ["", f"{'Z09999001.00':31}USGS\nN09999001.00    Made-up Creek\n"])
def test_watstore_ids_may_have_a_suffix(files, head):
    cards = (f"309999001.00    {year}0415{flow:7}{3.5:20}\n" for year, flow in FLOWS.items())
    record = files.one(head + "".join(cards))
    assert (record.format, record.station.id) == ("usgs_watstore", "09999001.00")
    assert list(record.values) == _FLOWS


def page(rows, *links):
    features = [
        {"properties": {"monitoring_location_id": "USGS-09999001", **properties}}
        for properties in rows
    ]
    return json.dumps({"features": features, "links": [{"rel": rel} for rel in links]})


def peak(year, value, *qualifiers, parameter="00060", **more):
    when = {"time": f"{year}-04-15", "water_year": year}
    return {"parameter_code": parameter, "value": value, "qualifier": qualifiers} | when | more


def test_stage_qualifiers_mean_what_the_codes_of_the_rdb_file_mean(files):
    words = "NOTMAXGH BLWMIN DIFFDATUM DATUMCHANGE ESTIMATED BACKWATER REGULATED GREATERTHAN"
    rows = [peak(2001 + i, 5, word, parameter="00065") for i, word in enumerate(words.split())]
    record = files.one(page([*rows, peak(2001, 900, "ESTIMATED")]), variable="level")
    expected = "above below doubtful doubtful estimated information regulated above"
    assert list(roles(record).values()) == [{role} for role in expected.split()]
    assert not any("not known" in str(flag.meaning) for flag in record.flags)


def test_the_years_highest_stage_replaces_the_one_at_the_peak_flow(files):
    def sample(highest):
        rows = [(7.25, "NOTMAXGH"), (highest, "GHNOTASSCPKQ")]
        return build(files.one(page([peak(2010, *cells, parameter="00065") for cells in rows])))

    assert (used(sample(9.5)), sample(9.5).failure) == ({2010: 9.5}, None)
    assert len(sample(9.5).observations) == 2
    assert "two different values" in str(sample(6.0).failure)


def test_a_secondary_peak_gives_way(files):
    rows = [peak(2005, 2033), peak(2005, 77, time="2005-08-02")]
    assert used(build(files.one(page(rows)))) == {2005: 2033}


@pytest.mark.parametrize("count", [9, 10, 11])
def test_a_csv_of_exactly_a_page_may_be_cut_off(files, count):
    rows = (f"USGS-09999001,00060,{FLOWS[y]},{y}-04-15,{y}\n" for y in list(FLOWS)[:count])
    text = "monitoring_location_id,parameter_code,value,time,water_year\n" + "".join(rows)
    assert ("partial-download" in notices(build(files.one(text)))) == (count == 10)


def test_pages_are_asked_for_only_while_some_are_absent(files):
    rows = [peak(year, flow) for year, flow in FLOWS.items()]
    first = files.one(page(rows[:12], "next"), "1.json")
    middle = files.one(page(rows[12:24], "prev", "next"), "2.json")
    last = files.one(page(rows[24:], "prev"), "3.json")

    def warnings(*pages):
        return {notice.code: notice.severity for notice in build(*pages).notices}

    assert used(build(first, middle, last)) == FLOWS
    assert warnings(first, middle, last) == {"pages-joined": "note"}
    assert warnings(first, last) == {"pages-joined": "caution"}
    assert warnings(first, middle) == {"partial-download": "caution"}
    assert warnings(middle, last) == {"later-page": "caution"}


def test_two_sensors_are_not_mixed(files):
    def text(second_starts):
        return page(
            {"parameter_code": "00065", "time": f"2001-01-0{day}", "value": value}
            | {"time_series_id": sensor}
            for sensor, value, first in (("aa11", 10, 1), ("bb22", 20, second_starts))
            for day in (first, first + 1)
        )

    assert "time_series_id aa11, bb22. Set columns.value" in files.refusal(text(2))
    assert list(files.one(text(2), columns={"value": "bb22"}).values) == [20, 20]
    assert "one of: aa11, bb22" in files.refusal(text(2), columns={"value": "cc33"})
    assert "aa11, bb22" in notices(build(files.one(text(3))))["several-sensors"]


def hubeau(quantity, header="", cells=""):
    rows = (f"Z999001001;1990-{m:02}-01;{1000 + m};{quantity}{cells}\n" for m in range(1, 13))
    columns = "code_station;date_obs_elab;resultat_obs_elab;grandeur_hydro_elab"
    return f"{columns}{header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("quantity", "extreme", "opposite"),
    [("QIXM", "maximum", "minimum"), ("QINM", "minimum", "maximum")],
)
def test_hubeau_monthly_extremes_serve_their_own_side_only(files, quantity, extreme, opposite):
    record = files.one(hubeau(quantity))
    sample = build(record, extreme=extreme)
    assert (len(sample.gauged), set(notices(sample))) == (1, {"codes-absent"})
    assert "do not give the opposite extreme" in str(build(record, extreme=opposite).failure)
    assert "monthly-values" in notices(build(files.one(hubeau("QmM")), extreme=extreme))


def test_hubeau_labels_stand_for_their_codes(files):
    header = ";libelle_statut;libelle_methode;libelle_qualification"
    record = files.one(hubeau("QIXM", header, ";Donnée brute;Reconstituée;Douteuse"))
    assert set(notices(build(record))) == {"provisional", "estimated", "doubtful"}


def test_the_nrfa_csv_of_maxima(files):
    head = "station,id,99001\ndataType,id,amax-flow\ndataType,units,m3/s\n"
    record = files.one(head + "".join(f"{year}-01-15,{flow}\n" for year, flow in FLOWS.items()))
    assert ".AM file" in notices(build(record))["rejections-unmarked"]
    assert "give no minima" in str(build(record, extreme="minimum").failure)
    assert files.one(samples.NRFA_DAILY).notices == ()


def test_records_know_which_extremes_they_hold(files):
    assert files.one(samples.HYDAT_PEAKS).kind == "maxima"
    assert files.one(samples.HYDAT_PEAKS, columns={"value": "MIN"}).kind == "minima"
    assert files.one(rdb(FLOWS)).kind == files.one(samples.USGS_API_PEAKS).kind == "maxima"
    assert files.one(samples.USGS_API_DAILY).kind == "series"
    assert files.one(samples.USGS_API_DAILY.replace("00003", "00006")).kind == "maxima"
    daily = "site_no\tdatetime\t1_00060_00002\t1_00060_00002_cd\n09999001\t2001-01-01\t5\tA\n"
    assert files.one(daily).kind == "minima"
    assert files.one(samples.HYDROPORTAIL, "Z999001001_QIXnJ(n=1).csv").kind == "maxima"


@pytest.mark.parametrize(
    ("values", "rule", "method"),
    [
        (_FLOWS, "mgbt", "Multiple Grubbs-Beck test"),
        (_FLOWS, 600, "a fixed threshold, without a test"),
        (_FLOWS, "none", "No test for low outliers"),
        ([0] * 10 + _FLOWS[:10], "mgbt", "Single Grubbs-Beck test"),
    ],
)
def test_the_audit_trail_says_how_low_outliers_were_found(values, rule, method):
    result = analyse(build(table(values)), **EMA, ema={"low_outliers": rule})
    screening = audit(Presenter(result, LANGUAGES["en"]), presented()).methods[0].text
    assert method in screening
    assert ("Multiple" in screening) == ("Multiple" in method)


def test_a_french_comparison_has_french_units():
    station = StationChanges("1", "", "changed", findings=(Change("unit", "m3/s", "ML/day"),))
    (view,) = changes_view(Changes(None, None, (), (), (station,), 0), LANGUAGES["fr"]).stations
    assert view.gist == f"m³/s → ML/{LANGUAGES['fr'].day}"
