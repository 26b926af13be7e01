"""The map's outlines and settings, and the page of diagnostics."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from pydantic import ValidationError

from hydrofreq.report.maps.outlines import GRID, outlines
from hydrofreq.report.maps.projection import project, side_by_side, square_around
from hydrofreq.report.network import entry, render_pages
from hydrofreq.report.settings import TileSettings
from tests.report.networks import scattered
from tests.report.pages import html_text
from tests.report.stations import presented, renamed, station


def is_land(path, point):
    """By the even-odd rule, as the page fills it."""
    rings = (np.array(re.findall(r"-?\d+", ring), float) for ring in path.split("M")[1:])
    return sum(Path(r.reshape(-1, 2).cumsum(axis=0)).contains_point(point) for r in rings) % 2 == 1


@pytest.mark.parametrize(
    ("land", "water"),
    [
        pytest.param([(44.76, -85.0), (43.07, -89.9)], [(43.5, -87.0)], id="Lake Michigan"),
        pytest.param([(-17.8, 178.0), (-13.6, -172.45)], [(-19, 179.9)], id="Fiji and Samoa"),
        pytest.param([(48, 2), (-25, 134), (39, -98)], [(30, -40), (42, 51)], id="the world"),
    ],
)
def test_land_and_water_lie_where_an_atlas_has_them_in_a_small_page(land, water):
    points = side_by_side([*land, *water])
    square = square_around(points)
    paths = outlines(square)
    on_grid = (points - (square.left, square.top)) * GRID / square.side
    assert [is_land(paths["land"], point) for point in on_grid] == [
        place in land for place in (*land, *water)
    ]
    assert sum(map(len, paths.values())) < 150_000


def test_the_border_of_canada_follows_the_49th_parallel():
    square = square_around(side_by_side([(48.5, -110), (49.5, -108)]))
    parallel = (project([49], [-109])[0, 1] - square.top) * GRID / square.side
    lines = (
        np.array(re.findall(r"-?\d+", line), float).reshape(-1, 2).cumsum(axis=0)
        for line in outlines(square)["countries"].split("M")[1:]
    )
    middle = [y for line in lines for x, y in line if abs(x - GRID / 2) < GRID / 4]
    assert len(middle) > 1
    assert middle == pytest.approx([parallel] * len(middle), abs=20)


def test_a_network_across_the_date_line_stays_in_one_piece():
    west, east = side_by_side([(0, 179), (0, -179)])
    assert east[0] - west[0] == pytest.approx(2 / 360)


@pytest.mark.parametrize(
    "url",
    [
        "https://tiles.example.org/tile.png",
        "https://{s}.example.org/{z}/{x}/{y}.png",
        "https://example.org/{z}/{x}/{y}{r}.png",
        "https://user:secret@example.org/{z}/{x}/{y}.png",
        "https://example.org; script-src */{z}/{x}/{y}.png",
        "tiles/{z}/{x}/{y}.png",
    ],
)
def test_a_tile_address_names_one_host_and_one_tile(url):
    with pytest.raises(ValidationError, match="give one host"):
        TileSettings(url=url, attribution="Map Office")


def test_the_map_gives_no_figure_that_is_in_doubt():
    shown = presented()
    doubtful = entry(renamed(station("bounded"), "b", latitude=1.0, longitude=1.0), "b", shown)
    places = re.search(r"data-places='(.*?)'", render_pages([doubtful], shown)["index"].decode())[1]
    assert "Figures in doubt" in places
    assert f'"{doubtful.line.estimate.text}"' not in places


def test_diagnostics_have_their_own_page_and_take_a_projects_blocks(tmp_path):
    (tmp_path / "network.html").write_text("{% block regions %}Ours{{ super() }}{% endblock %}")
    shown = replace(presented(), templates=tmp_path)
    pages = render_pages(scattered(3, shown), shown)
    assert pages == render_pages(scattered(3, shown), shown)
    front, diagnostics = html_text(pages["index"]), html_text(pages["diagnostics"])
    for part in ("L-moment diagram", "Test of k = 0"):
        assert part in diagnostics and part not in front
    assert "Ours" in front and "Ours" in diagnostics
