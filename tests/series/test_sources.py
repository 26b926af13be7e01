from dataclasses import replace

import pytest

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Flag, Peak, Station
from tests.series.made_up import A, build, daily_a, notices, record, steady, table, used

PEAKS = [value + 50 for value in A]


def test_units_convert_exactly():
    sample = build(table((1000, 700), unit="ft3/s"), unit="m³/s")
    assert list(used(sample).values()) == [28.316846592, 19.8217926144]
    assert (sample.unit, sample.file_unit) == ("m3/s", "ft3/s")
    assert used(build(table((700,), unit="L/s"), unit="m3/s")) == {2001: 0.7}


def test_runoff_converts_through_the_area_of_the_station_sheet():
    runoff = table((8.64,), unit="mm/day")
    assert "catchment area" in notices(build(runoff, unit="m3/s"))["not-converted"]
    assert used(build(runoff, unit="m3/s", sheet=Station("s", area_km2=100))) == {2001: 10}


@pytest.mark.parametrize("own", [None, "mm"])
def test_what_cannot_be_converted_keeps_its_values_and_says_so(own):
    sample = build(table(unit=own), unit="m3/s")
    assert (sample.unit, used(sample)[2001]) == (own, 212)
    assert "not-converted" in notices(sample)


def test_files_in_different_units_merge():
    litres = table((248_000, 300_000), first=2015, unit="L/s", source="b.csv")
    sample = build(table(), litres)
    assert (sample.failure, len(sample.gauged), used(sample)[2016]) == (None, 16, 300)


def test_a_file_without_a_unit_is_not_merged_on_a_guess():
    sample = build(table(), table((5,), first=2016, unit=None, source="b.csv"))
    assert "b.csv states no unit" in str(sample.failure)


def test_peaks_and_daily_means_are_never_mixed():
    both = table(PEAKS[:12]), daily_a(source="daily.txt")
    assert list(used(build(*both)).values()) == PEAKS[:12]
    assert "daily.txt" in notices(build(*both))["series-unused"]
    assert tuple(used(build(*both, prefer="series")).values()) == A
    assert set(used(build(*both, extreme="minimum")).values()) == {10}


def test_levels_are_not_pooled_with_flows():
    sample = build(table((1, 2), first=1990, variable="level", unit="m", source="h.csv"), table())
    assert (sample.variable, tuple(used(sample).values())) == ("flow", A)
    assert "h.csv" in notices(sample)["other-variable"]


def test_hourly_values_are_not_pooled_with_daily_means():
    hourly = steady("2015-01-01", "2016-01-01", step="h", base=999.0, source="h.csv")
    sample = build(hourly, daily_a())
    assert tuple(used(sample).values()) == A
    assert "h.csv" in notices(sample)["mixed-steps"]


def test_a_code_keeps_the_meaning_that_its_own_file_gives_it():
    harmless = (Flag("X", msg("made up")),)
    other = table((9,), first=2016, flagged={2016: ("X",)}, flags=harmless, format="other")
    years = used(build(table(flagged={2001: ("X",)}), other))
    assert (2001 in years, 2016 in years) == (False, True)


def test_details_come_from_the_config_then_the_sheet_then_the_file():
    filed = replace(table(), station=Station("s", "file", "Nidd", latitude=1.0))
    sheet = Station("s", "sheet", latitude=54.0)
    assert build(filed, sheet=sheet).station == Station("s", "sheet", "Nidd", 54.0)
    assert build(filed, sheet=sheet, station={"name": "config"}).station.name == "config"


def test_where_the_rows_lie_in_a_file_leaves_no_trace():
    moved = record(peaks=tuple(replace(peak, line=peak.line + 500) for peak in table().peaks))
    assert build(moved) == build(table())


def test_the_digest_sees_a_value_a_flag_and_a_row():
    variants = (
        table(),
        table((213, *A[1:])),
        table(flagged={2001: ("2",)}),
        table(A, Peak(None, 2016)),
        daily_a(),
        daily_a(events={"2005-08-01": 11}),
        daily_a(flagged={"P": ("2015-12-31", "2016")}),
    )
    assert len({build(variant).digest for variant in variants}) == len(variants)


def test_a_station_without_rows_is_empty_but_sound():
    sample = build(record())
    assert (sample.observations, sample.failure) == ((), None)


def test_one_unreadable_record_fails_the_station_but_the_rest_is_listed():
    sample = build(table(), record(failure=msg("made up"), source="b.csv"))
    assert (str(sample.failure), len(sample.observations)) == ("made up", 15)
