"""Each service's answers, from the request to the record."""

import json
import re
import zipfile
from dataclasses import replace

import pytest

from hydrofreq.downloads.services import SERVICES, hubeau
from hydrofreq.readers import ReadError, read
from tests.command import FLOODS
from tests.downloads.helpers import fetch, only_record, snapshots
from tests.downloads.servers import STATIONS, Reply

DATA = {"usgs": "peaks/", "canada": "annual-peaks", "hubeau": "obs_elab", "nrfa": "time-series"}
SECOND_PAGE = {"usgs": "cursor=", "canada": "offset=", "hubeau": "cursor="}


def edited(change):
    """A fault that changes the right answer's JSON in place."""

    def fault(reply):
        change(reply.body)
        return reply

    return fault


@pytest.mark.parametrize(
    ("service", "unit", "about", "flagged"),
    [
        # A square mile is 2.589988110336 km2 (NIST SP 811, appendix B).
        ("usgs", "ft3/s", ("MADE-UP RIVER AT VICTORY, VT", 44.5, -71.75, 194.767), {2001: "2 6"}),
        ("canada", "m3/s", ("MADE-UP RIVER AT BANFF", 44.5, -71.75, 2209.6), {2001: "E"}),
        (
            "nrfa",
            "m3/s",
            ("Made-up at Kingston", 51.415, -0.308, 9948),
            {2002: "rejected", 2015: "E"},
        ),
    ],
)
def test_peaks_come_with_their_flags_and_their_station(
    server, tmp_path, service, unit, about, flagged
):
    server.largest_page = 4
    fetch(tmp_path, server.source(service))
    record = only_record(tmp_path)
    station = record.station
    assert (station.id, record.unit, record.kind) == (STATIONS[service], unit, "maxima")
    found = (station.name, station.latitude, station.longitude, station.area_km2)
    assert found == pytest.approx(about, abs=1e-3)
    assert list(zip(record.years, record.values, strict=True)) == list(enumerate(FLOODS, 2001))
    assert {peak.year: " ".join(peak.flags) for peak in record.peaks if peak.flags} == flagged
    assert record.notices == ()


@pytest.mark.parametrize(
    ("service", "first", "last_flag"),
    [
        ("usgs", 10.125, "P"),
        ("canada", 10.225, "B"),
        ("hubeau", 10_125, "qualification=12"),
        ("nrfa", 10.125, "E"),
    ],
)
def test_daily_means_are_joined_from_their_pages(server, tmp_path, service, first, last_flag):
    server.largest_page = 300
    fetch(tmp_path, server.source(service, series="daily"))
    record = only_record(tmp_path)
    series = record.series
    assert (len(series.value), series.value[0], record.sampling.statistic) == (800, first, "mean")
    assert str(series.time[-1]).startswith("2015-12-31")
    assert last_flag in series.flag_sets[series.flag[-1]]
    assert record.notices == ()


def test_hubeaus_peaks_are_each_days_highest_flow(server, tmp_path):
    fetch(tmp_path, server.source("hubeau"))
    record = only_record(tmp_path)
    station = record.station
    assert (record.sampling.statistic, record.unit) == ("maximum", "L/s")
    assert (station.name, station.river) == ("La Têt à Nulle-Part", "La Têt")
    assert (station.latitude, station.longitude, station.area_km2) == (42.5, 2.5, 974)


def test_a_hubeau_site_gives_its_own_series_and_not_its_stations(server, tmp_path):
    fetch(tmp_path, server.source("hubeau", ["Y0464030"]))
    record = only_record(tmp_path)
    assert (record.station.id, record.station.name) == ("Y0464030", "La Têt en amont")
    assert record.series.value.tolist() == [5.0] * 800


def test_a_record_beyond_hubeaus_depth_is_asked_for_in_parts(server, tmp_path, monkeypatch):
    server.depth = 500
    monkeypatch.setattr(hubeau, "DEEPEST_ROW", 500)
    fetch(tmp_path, server.source("hubeau"))
    times = only_record(tmp_path).series.time
    assert len(times) == len(set(times)) == 800


def test_a_snapshot_holds_the_answers_as_they_came_with_address_and_time(server, tmp_path):
    sent = []
    server.fail(lambda reply: sent.append(reply.content) or reply)
    server.largest_page = 10
    fetch(tmp_path, server.source("usgs"))
    with zipfile.ZipFile(*snapshots(tmp_path)) as archive:
        contents = json.loads(archive.read("hydrofreq-snapshot.json"))
        assert [archive.read(f"answers/{a['name']}") for a in contents["answers"]] == sent
    assert (contents["format_version"], contents["fetched"]) == (1, "2030-01-01T00:00:00Z")
    assert contents["answers"][2]["address"].startswith(f"{server.address}/usgs/collections/peaks")


@pytest.mark.parametrize("service", STATIONS)
def test_new_time_stamps_and_other_pages_leave_the_snapshot_alone(server, tmp_path, service, time):
    server.days = 20
    fetch(tmp_path, server.source(service))
    before = snapshots(tmp_path)
    server.largest_page = 7
    time.go_on(days=1)
    assert "0 new, 1 unchanged" in fetch(tmp_path)
    assert snapshots(tmp_path) == before


@pytest.mark.parametrize("service", STATIONS)
def test_an_unknown_station_fails_alone(server, tmp_path, service):
    other = STATIONS[service][:-1] + "9"
    server.unknown = {other}
    said = fetch(tmp_path, server.source(service, [STATIONS[service], other]), status=3)
    assert f"{service}:{other} could not be fetched" in said and "no such" in said
    assert len(snapshots(tmp_path)) == 1


@pytest.mark.parametrize("service", STATIONS)
def test_what_is_not_a_whole_answer_replaces_nothing(server, tmp_path, service):
    server.days = 20
    fetch(tmp_path, server.source(service))
    before = snapshots(tmp_path)
    empty = {"features": [], "numberReturned": 0, "numberMatched": 0, "count": 0, "data": []}
    other = STATIONS[service][:-2]
    faults = [
        (Reply("<html><h1>Maintenance</h1></html>"), "error page"),
        (Reply({"error": {"code": "OVER_RATE_LIMIT"}}), "error page"),
        (Reply({"features": [1], "count": None, "data": [1], "data-stream": [1]}), "error page"),
        (lambda reply: Reply(reply.content[:-30], length=False), "cut short"),
        (edited(lambda body: body.update(empty, **{"data-stream": []})), "has no flows"),
        (lambda r: Reply(r.content.replace(other.encode(), b"7" * len(other))), "another station"),
    ]
    for fault, why in faults:
        server.mend()
        server.fail(fault, DATA[service])
        assert why in fetch(tmp_path, status=3)
        assert snapshots(tmp_path) == before


@pytest.mark.parametrize("service", SECOND_PAGE)
def test_a_missing_or_repeated_page_replaces_nothing(server, tmp_path, service):
    server.days, server.largest_page = 20, 8
    fetch(tmp_path, server.source(service))
    before, first = snapshots(tmp_path), []
    server.floods[0], server.days = 999, 21
    server.fail(Reply("", 404), SECOND_PAGE[service])
    assert "status 404" in fetch(tmp_path, status=3)

    def first_rows_again(reply):
        key = "data" if service == "hubeau" else "features"
        first.append(reply.body[key])
        if len(first) == 2:
            reply.body[key] = first[0]
        return reply

    server.mend()
    server.fail(first_rows_again, DATA[service])
    assert "missing or repeated" in fetch(tmp_path, status=3)
    assert snapshots(tmp_path) == before


@pytest.mark.parametrize("service", ["canada", "hubeau"])
def test_a_page_without_its_link_is_found_by_the_count(server, tmp_path, service):
    server.largest_page = 8
    server.fail(edited(lambda body: body.update(links=[], next=None)))
    assert "8 different rows came, of" in fetch(tmp_path, server.source(service), status=3)


def test_an_empty_page_between_two_others_is_a_missing_one(server, tmp_path):
    server.largest_page = 5
    server.fail(edited(lambda body: body.update(features=[], numberReturned=0)), "cursor=5")
    assert "a page is missing" in fetch(tmp_path, server.source("usgs"), status=3)


def test_a_repeated_page_is_found_although_its_rows_have_new_ids(server, tmp_path):
    server.largest_page, pages = 5, []

    def first_rows_again(body):
        pages.append(body["features"])
        for feature, first in zip(body["features"], pages[0], strict=True):
            feature["properties"] = first["properties"]

    server.fail(edited(first_rows_again), "peaks/")
    assert "5 different rows came, of 15" in fetch(tmp_path, server.source("usgs"), status=3)


def test_links_beyond_the_last_row_end_at_the_empty_pages(server, tmp_path):
    def onwards(body):
        href = f"{body['links'][0]['href']}&cursor={100 + len(server.requests)}"
        body["links"].append({"rel": "next", "href": href})

    server.fail(edited(onwards), "peaks/")
    fetch(tmp_path, server.source("usgs"))
    assert list(only_record(tmp_path).values) == FLOODS


@pytest.mark.parametrize(
    ("service", "description"),
    [
        ("usgs", "monitoring-locations"),
        ("canada", "hydrometric-stations"),
        ("hubeau", "referentiel/stations"),
        ("nrfa", "station-info"),
    ],
)
def test_another_stations_description_will_not_do(server, tmp_path, service, description):
    own = STATIONS[service].encode()
    server.fail(lambda reply: Reply(reply.content.replace(own, b"7" * len(own))), description)
    assert "no such station" in fetch(tmp_path, server.source(service), status=3)


def test_hubeaus_name_and_area_are_not_those_of_the_first_entry(server, tmp_path):
    other = {"code_site": "A0000001", "code_station": "A000000101", "surface_bv": 12}
    other["libelle_station"] = "Ailleurs"
    server.fail(edited(lambda body: body["data"].insert(0, other)), "referentiel")
    fetch(tmp_path, server.source("hubeau"))
    station = only_record(tmp_path).station
    assert (station.name, station.area_km2) == ("La Têt à Nulle-Part", 974)


@pytest.mark.parametrize("other", [b'"QmnJ"', b'"HIXnJ"'])
def test_means_or_levels_never_stand_in_for_hubeaus_peaks(server, tmp_path, other):
    server.fail(lambda reply: Reply(reply.content.replace(b'"QIXnJ"', other)))
    assert "another series" in fetch(tmp_path, server.source("hubeau"), status=3)


def test_canadas_list_of_stations_gives_what_its_rows_lack(server, tmp_path):
    def nameless(body):
        for feature in body["features"]:
            feature["properties"]["STATION_NAME"] = feature["geometry"] = None

    server.fail(edited(nameless), "annual-peaks")
    fetch(tmp_path, server.source("canada"))
    station = only_record(tmp_path).station
    assert (station.name, station.latitude) == ("MADE-UP RIVER AT BANFF", 44.5)


def test_a_usgs_peak_keeps_the_year_since_which_it_is_the_highest(server, tmp_path):
    def since(body):
        for row in (feature["properties"] for feature in body["features"]):
            row["peak_since"] = 1850 if row["water_year"] == 2004 else None

    server.fail(edited(since), "peaks/")
    note = "The USGS gives the peak of 2004 as the highest since 1850."
    assert note in map(str, read(saved_answer(server, tmp_path, "usgs"))[0].reading)
    assert note in map(str, only_record(tmp_path).reading)


@pytest.mark.parametrize("path", ["", "/", "/usgs", "/usgs/"])
def test_a_mirror_is_found_with_or_without_the_services_path(
    server, elsewhere, tmp_path, monkeypatch, path
):
    own = replace(SERVICES["usgs"], address=f"{elsewhere.address}/usgs")
    monkeypatch.setitem(SERVICES, "usgs", own)
    fetch(tmp_path, server.source("usgs", base_url=server.address + path))
    assert list(only_record(tmp_path).values) == FLOODS
    fetch(tmp_path, server.source("usgs", base_url=f"{server.address}/other"), status=3)
    assert server.requests[-1].path == "/other/collections/monitoring-locations/items"
    assert elsewhere.requests == []


def test_pages_without_an_end_are_given_up(server, tmp_path, monkeypatch):
    monkeypatch.setattr("hydrofreq.downloads.http.MOST_PAGES", 5)
    server.largest_page = 1
    assert "more than 5" in fetch(tmp_path, server.source("usgs"), status=3)
    assert len(server.requests) == 5
    server.fail(edited(lambda body: body["links"][0].update(rel="next")))
    assert "in a circle" in fetch(tmp_path, status=3)
    assert len(server.requests) == 6


def test_the_size_limit_is_for_all_the_pages_together(server, tmp_path):
    server.largest_page = 100
    source = server.source("usgs", series="daily", max_megabytes=0.1)
    assert "above the limit of 0.1 MB" in fetch(tmp_path, source, status=3)


def saved_answer(server, tmp_path, service, **keys):
    """A service's last answer, as a file that somebody downloaded by hand."""
    fetch(tmp_path, server.source(service, **keys))
    with zipfile.ZipFile(*snapshots(tmp_path)) as archive:
        (tmp_path / "answer.json").write_bytes(archive.read(archive.namelist()[-1]))
    return tmp_path / "answer.json"


def test_canadas_answer_is_read_as_a_file_too(server, tmp_path):
    path = saved_answer(server, tmp_path, "canada")
    (flows,), (levels,) = read(path), read(path, variable="level")
    assert (flows.format, list(flows.values), flows.dates[0]) == ("hydat_api", FLOODS, "2001")
    assert (levels.unit, levels.values[0]) == ("m", 4.24)


def test_levels_never_stand_in_for_a_services_flows(server, tmp_path):
    server.fail(lambda reply: Reply(reply.content.replace(b'"Discharge"', b'"Water Level"')))
    assert "holds no flows" in fetch(tmp_path, server.source("canada"), status=3)


def test_the_nrfas_answer_alone_does_not_show_the_rejected_years(server, tmp_path):
    path = saved_answer(server, tmp_path, "nrfa")
    (record,) = read(path)
    assert (record.format, list(record.values)) == ("nrfa_api", FLOODS)
    assert [notice.code for notice in record.notices] == ["rejections-unmarked"]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"data-stream": FLOODS[:14]}))
    with pytest.raises(ReadError, match="dates=true"):
        read(path)


@pytest.mark.parametrize("service", ["usgs", "canada", "nrfa"])
def test_names_are_cleaned_and_a_position_must_be_finite(server, tmp_path, service):
    def spoilt(reply):
        content = reply.content.replace(b"-71.75", b"Infinity").replace(b"-0.308", b"Infinity")
        return Reply(re.sub(rb"(?i)(made-up) ", rb"\1\\u0000\\u00a0", content))

    server.fail(spoilt)
    fetch(tmp_path, server.source(service))
    station = only_record(tmp_path).station
    assert station.name.lower().startswith("made-up ") and station.longitude is None
