"""Marks must stand where their labels say."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.report.figures import canvas
from hydrofreq.report.figures.axes import return_period_axis, value_axis, year_axis
from hydrofreq.report.figures.frequency import frequency_plot
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.presenter import Presenter
from tests.report.stations import station

EN = LANGUAGES["en"]


def read_off(plot, pen, scale=lambda value: value):
    """The points of a pen as a reader would find them: from the drawing and the axis labels."""
    width, height = map(float, re.search(r'viewBox="0 0 (\d+) (\d+)"', plot.svg).groups())
    style = re.escape(f"stroke: {pen.colour}; stroke-width: {pen.width:g}")
    path = re.search(rf'd="([^"]*)"[^>]*{style}', plot.svg)[1]
    x, y = np.array(re.findall(r"[ML] (\S+) (\S+)", path), dtype=float).T

    def along(axis, place, transform):
        labels = [label for label in plot.labels if label.style.startswith(axis)]
        figures = [transform(float(label.text.replace(",", ""))) for label in labels]
        return np.poly1d(np.polyfit([getattr(label, place) for label in labels], figures, 1))

    variate = along("x", "left", lambda period: -math.log(-math.log(1 - 1 / period)))(
        100 * x / width
    )
    return 1 / (1 - np.exp(-np.exp(-variate))), along("y", "top", scale)(100 * y / height)


@pytest.mark.parametrize(("name", "scale"), [("nidd", float), ("low", float), ("hunter", math.log)])
def test_observations_stand_at_their_value_and_return_period(name, scale):
    result = station(name)
    plot = on_page(frequency_plot(Presenter(result, EN), 80))
    periods, values = read_off(plot, canvas.OBSERVED, scale)
    positions = result.fits.positions
    expected = [scale(result.sample.observations[p.observation].value) for p in positions]
    assert periods[::2] == pytest.approx([1 / p.aep for p in positions], rel=0.005)
    assert values[::2] == pytest.approx(expected, abs=0.002 * np.ptp(expected))


def test_the_adopted_curve_passes_through_the_design_value():
    result = station("nidd")
    plot = on_page(frequency_plot(Presenter(result, EN), 80))
    periods, values = read_off(plot, canvas.ADOPTED)
    assert np.interp(math.log(100), np.log(periods), values) == pytest.approx(330.70, abs=0.5)


def test_a_huge_band_does_not_flatten_the_observations():
    axis = value_axis("", [100, 150, 200, 300], EN, also=[450], if_room=[1e9])
    assert not axis.logarithmic
    assert np.ptp(axis.place([100, 300])) > 0.3


def test_one_flood_that_dwarfs_the_rest_turns_the_scale_logarithmic():
    axis = value_axis("", [0, 100, 150, 200, 250, 300, 34000], EN)
    assert axis.logarithmic
    assert np.ptp(axis.place([100, 300])) > 0.15


def test_levels_are_not_drawn_from_zero():
    axis = value_axis("", [311.2, 311.5, 312.41], EN)
    assert axis.low > 311
    assert "312.0" in axis.ticks.values()


@given(st.lists(st.floats(-1e9, 1e9).map(lambda value: round(value, 6)), min_size=1, max_size=8))
def test_a_value_axis_holds_its_values_and_labels_them_distinctly(values):
    axis = value_axis("", values, EN)
    places = axis.place([value for value in values if value or not axis.logarithmic])
    assert np.all((places >= 0) & (places <= 1))
    assert len(set(axis.ticks.values())) == len(axis.ticks) >= 2


@pytest.mark.parametrize("longest", [10, 1000, 2000, 10_000, 1e6, 1e9])
def test_return_period_labels_leave_each_other_room(longest):
    axis = return_period_axis(1.005, longest, EN)
    lengths = np.array([len(label) for label in axis.ticks.values()])
    # The frame is about 120 digits wide.
    assert np.all(120 * np.diff(axis.place(list(axis.ticks))) > (lengths[1:] + lengths[:-1]) / 2)


def test_ancient_floods_leave_most_of_the_width_to_the_gauged_years():
    axis = year_axis("", 600, 2000, gauged_from=1950)
    first, gauged, last = axis.place([600, 1950, 2000])
    assert 0 < first < gauged < 0.35
    assert 0.95 < last < 1
