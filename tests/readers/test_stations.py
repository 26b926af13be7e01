"""The station sheet."""

import pytest

from hydrofreq.core.record import Station
from hydrofreq.readers import ReadError, read_station_sheet

NIDD = Station("027001", "Hunsingore", "Nidd", 53.5, -1.25, 484.3)


@pytest.mark.parametrize(
    "content",
    [
        "station,name,river,latitude,longitude,area_km2\n027001,Hunsingore,Nidd,53.5,-1.25,484.3",
        "Réseau\n\nCode station;Nom;Cours d'eau;Lat;Lon;Superficie (km²)\n"
        "027001;Hunsingore;Nidd;53,5;-1,25;484,3",
        ""
        ""
        ""
        ""
        ""
        "No.;Estación;Código;Río;Latitud;Longitud;Área\n1;Hunsingore;027001;Nidd;53°30'N;1°15'0\"W;484,3",
        "gauge_id,gauge_name,river,gauge_lat,gauge_lon,area\n"
        "027001,Hunsingore,Nidd,53.5N,1.25 W,484.3",
        {
            "Notes": [["Gauges"]],
            "List": [("ID", "Name", "River", "Lat", "Long", "Area"), tuple(vars(NIDD).values())],
        },
    ],
)
def test_station_sheets(files, content):
    assert read_station_sheet(files.write(content)) == {"027001": NIDD}


def test_details_are_optional_and_areas_convert(files):
    stations = read_station_sheet(files.write("station,area (sq mi)\nNO,100\nNA,\n"))
    assert stations["NO"].area_km2 == pytest.approx(258.9988110336)
    assert stations["NA"] == Station("NA")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,river\nHunsingore,Nidd", "needs a column station"),
        ("station,lat\n1,53.5\n2,452100", "line 3: “452100” is not a coordinate"),
        ("station,area\n1,large", "line 2: “large” is not a catchment area"),
        ("station,name\n1,Hunsingore\n1,Skelton", "line 3: station 1 is listed twice"),
    ],
)
def test_faults(files, content, cause):
    with pytest.raises(ReadError, match=cause):
        read_station_sheet(files.write(content))


def test_further_numeric_columns_are_descriptors(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text(
        "station,lake_area_pct,stream_length_km,urban_area_km2,area_km2,stream,huc2,owner,rain\n"
        "a,3,20,1.5,100,0.7,01,county,-9999\n"
        "b,,30,2.5,200,0.9,12,state,800\n"
    )
    sheet = read_station_sheet(path)
    assert (sheet["a"].area_km2, sheet["a"].river) == (100, None)
    assert dict(sheet["a"].descriptors) == {
        "lake_area_pct": 3,
        "stream_length_km": 20,
        "urban_area_km2": 1.5,
        "stream": 0.7,
        "rain": -9999,
    }
    assert "lake_area_pct" not in dict(sheet["b"].descriptors)


@pytest.mark.parametrize(
    ("header", "area"),
    [
        ("Area upstream (km2),km", 80),
        ("contrib_drain_area_va,drain_area_va", 207.2),
        ("effective_area_km2,gross_area_km2", 80),
        ("km,Area (hectares)", 1),
        ("river_km,DA_sqmi", 259),
        ("Area (1000 km2),slope", 80_000),
    ],
)
def test_the_first_area_of_a_catchment_is_taken(tmp_path, header, area):
    path = tmp_path / "stations.csv"
    path.write_text(f"station,{header}\na,80,100\n")
    assert read_station_sheet(path)["a"].area_km2 == pytest.approx(area, rel=1e-3)
