"""Allowances turn a figure of the design table into a design value, and alter nothing else."""

import pytest

import hydrofreq
from tests.command import CONFIG, FLOODS, in_process, make_project
from tests.report.pages import html_text

CLIMATE = {"name": "Climate 2080", "factor": 1.2, "source": "table 3"}
PEAK = {"name": "Peak over daily mean", "factor": 1.5, "source": "section 4"}


def analyse(values=FLOODS, **keywords):
    keywords = {"unit": "m3/s", "draws": 200, "return_periods": [10, 100]} | keywords
    return hydrofreq.analyse(values, candidates=["gev/lmoments"], adopt="first", **keywords)


def codes(result):
    return {notice.code for notice in result.warnings}


def test_by_default_the_design_value_is_the_estimate():
    table = analyse().quantiles
    assert table.design_value.equals(table.estimate)


@pytest.mark.parametrize(
    ("basis", "column"),
    [(None, "estimate"), ("predictive", "predictive_level"), ("upper", "upper")],
)
def test_the_design_value_is_the_basis_times_the_factors(basis, column):
    table = analyse(allowances=[CLIMATE, PEAK], design_basis=basis).quantiles
    assert list(table.design_value) == pytest.approx(1.8 * table[column])
    assert table.drop(columns="design_value").equals(
        analyse().quantiles.drop(columns="design_value")
    )


def test_page_one_shows_the_chain(tmp_path):
    page = analyse(allowances=[CLIMATE, PEAK]).write_report(tmp_path / "report.html").read_text()
    text = html_text(page).replace("\xa0", " ")
    assert (
        "The 100-year estimate, 838 m³/s, × 1.2 (Climate 2080; table 3) "
        "× 1.5 (Peak over daily mean; section 4) gives 1,510 m³/s."
    ) in text[: text.index("Frequency plot")]


def test_a_basis_that_the_method_lacks_gives_no_design_value():
    result = analyse(design_basis="predictive", interval="monte-carlo")
    assert result.quantiles.design_value.isna().all()
    assert "no-design-value" in codes(result)


def test_doubtful_allowances_are_cautioned():
    assert "unusual-allowance" in codes(analyse(allowances=[CLIMATE | {"factor": 20}]))
    assert "allowance-on-levels" in codes(analyse(unit="m", allowances=[CLIMATE]))
    assert "less-severe-basis" in codes(analyse(extreme="minimum", design_basis="upper"))
    assert not codes(analyse(allowances=[CLIMATE], design_basis="upper")) - codes(analyse())


@pytest.mark.parametrize(
    "allowances",
    [
        [CLIMATE | {"factor": 0}],
        [CLIMATE | {"factor": "20%"}],
        [CLIMATE | {"source": " "}],
        [{"name": "Climate", "factor": 1.2}],
        [CLIMATE, CLIMATE],
    ],
)
def test_wrong_allowances_are_refused(allowances):
    with pytest.raises(hydrofreq.HydrofreqError, match="allowances"):
        analyse(allowances=allowances)


def test_a_station_has_its_own_and_diff_shows_the_move(tmp_path):
    make_project(tmp_path)
    in_process(tmp_path, "run", "--out", "old")
    own = "stations:\n  b: {allowances: [{name: Climate, factor: 1.2, source: table 3}]}\n"
    (tmp_path / "config.yaml").write_text(CONFIG + own)
    in_process(tmp_path, "run")
    table = hydrofreq.load(tmp_path / "results").quantiles
    ratios = (table.design_value / table.estimate).groupby(table.station).mean()
    assert ratios.to_dict() == pytest.approx({"01013500": 1, "b": 1.2})
    changes = in_process(tmp_path, "diff", "--all", "old", "results")
    assert "100-year design value" in changes
    assert "100-year estimate:" not in changes
    assert "The design value alone moved at 1 station." in changes
