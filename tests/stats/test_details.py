"""What an estimator finds besides the parameters, and the imports that let it have a type."""

import ast
import pickle
from pathlib import Path

import pytest

import hydrofreq.stats
from hydrofreq.stats import fit
from hydrofreq.stats.details import BayesDetails, EmaDetails
from hydrofreq.stats.model import Fit

FLOODS = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]


def test_details_are_read_through_the_fit():
    bayes = fit(FLOODS, "gev/bayes", prior=(-0.1, 0.2), draws=500)
    assert isinstance(bayes, Fit)
    assert bayes.prior == bayes.details_as(BayesDetails).prior == (-0.1, 0.2)
    assert pickle.loads(pickle.dumps(bayes)).prior_tail == bayes.prior_tail
    ema = fit(FLOODS, "lp3/ema")
    assert ema.station_skew == pytest.approx(ema.parameters["log10_skewness"])
    trend = fit(FLOODS, "gumbel", covariates={"year": range(2001, 2016)})
    assert trend.at(year=2015).trend is trend


def test_the_details_of_another_estimator_are_refused():
    gev = fit(FLOODS, "gev")
    assert not hasattr(gev, "station_skew")
    with pytest.raises(TypeError, match="lmoments has no EmaDetails"):
        gev.details_as(EmaDetails)


def test_no_import_hides_from_the_layers_behind_type_checking():
    """import-linter is set to skip such imports, for the sake of the lazy package roots."""
    root = Path(hydrofreq.stats.__file__)
    hiding = {
        path
        for path in root.parent.rglob("*.py")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
    }
    assert hiding == {root}
