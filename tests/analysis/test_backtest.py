"""Scores on made-up rivers, whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from hydrofreq.analysis.backtest.design import make_design
from hydrofreq.analysis.backtest.scoring import scores, summary_of
from hydrofreq.analysis.results import PooledPriors
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import Message
from hydrofreq.stats import fit
from tests.command import contents, hydrofreq, make_project, rows_of, table
from tests.series.made_up import build
from tests.series.made_up import table as peaks

FLOODS = stats.genextreme.rvs(-0.1, 300, 80, (30, 50), random_state=5).round(1)
POOLED = ("gev/bayes", "glo/bayes", "weibull/bayes", "gev/index-flood", "weibull/index-flood")
REFUSED = dict.fromkeys(POOLED, Message("no pool"))


@pytest.mark.parametrize("extreme", ["maximum", "minimum"])
def test_a_score_is_that_of_a_fit_to_the_other_years(extreme):
    settings = IntervalSettings(extreme=extreme, candidates=["glo/lmoments"])
    sample = build(peaks(FLOODS[0], first=1950), extreme=extreme)
    design = make_design([sample], settings, "random")
    held = np.isin(np.arange(1950, 2000), list(design.splits[0]))
    fitted, sign = fit(FLOODS[0][~held], "glo", extreme=extreme), sample.sign
    score = scores(sample, settings, PooledPriors(refusals=REFUSED), design, 0)["glo/lmoments"]

    excess = sign * (FLOODS[0][held] - fitted.return_level(10))
    pinball = np.where(excess > 0, 0.9 * excess, -0.1 * excess)
    assert score.loss[:, 0] == pytest.approx(pinball / FLOODS[0].mean())
    assert score.width[0] == pytest.approx(
        np.ptp(fitted.interval(10, draws=1000)) / FLOODS[0].mean()
    )
    beyond = sign * (FLOODS[0][held] - fitted.predictive_level(10, draws=1000)) > 0
    assert (score.exceeded[0], score.band.beyond[0]) == ((excess > 0).sum(), beyond.sum())


def test_no_test_year_reaches_the_prior():
    settings, sample = IntervalSettings(), build(peaks(FLOODS[0], first=1950))
    design = make_design([sample], settings, "last")
    late = np.arange(1950, 2000) >= min(design.splits[0])
    altered = build(peaks(np.where(late, 3 * FLOODS[0], FLOODS[0]), first=1950))
    assert late.sum() == 25
    assert summary_of(altered, settings, design, 0) == summary_of(sample, settings, design, 0)


def test_the_command_is_seeded_and_finds_that_like_rivers_gain_by_pooling(tmp_path):
    rows = [row for i, own in enumerate(FLOODS) for row in rows_of(i, own, 1950)]
    make_project(tmp_path, rows)
    arguments = ["backtest", "--split=last", "--set=analysis.return_periods=[2,20]"]
    said = hydrofreq(tmp_path, *arguments)
    assert "Scoring" in said
    assert "has the lowest loss" in said
    found = {row["method"]: row for row in table(tmp_path / "backtest", "backtest.csv")}
    assert (found["default"]["loss_ratio"], found["default"]["years"]) == ("1.0", "750")
    pooled = found["gev/bayes (network)"]
    assert float(pooled["width_ratio"]) < 0.9
    assert float(pooled["predictive_exceeded_percent"]) == pytest.approx(5, abs=2)
    assert float(found["gev/index-flood"]["loss_ratio"]) < 1
    hydrofreq(tmp_path, *arguments, "--cores=1", "--out=again")
    assert contents(tmp_path / "again") == contents(tmp_path / "backtest")


def test_too_few_data_are_said_to_be_so_and_no_file_of_the_user_is_replaced(tmp_path):
    assert "too few data to tell" in hydrofreq(make_project(tmp_path), "backtest")
    assert "too few data to tell" in (tmp_path / "backtest/backtest.html").read_text()
    (tmp_path / "backtest/backtest.csv").write_text("mine")
    assert "did not make" in hydrofreq(tmp_path, "backtest", status=2)
