import pytest
from pydantic import ValidationError

from hydrofreq.analysis.settings import PRESETS, IntervalSettings
from hydrofreq.series.rules import SampleRules


class Analysis(SampleRules, IntervalSettings):
    pass


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"candidates": ["gumble/lmoments"]}, "did you mean 'gumbel'"),
        ({"candidates": ["gev/lmoment"]}, "did you mean 'lmoments'"),
        ({"candidates": ["gev"]}, "gev/lmoments"),
        ({"candidates": ["gev/kimball"]}, "not defined for gev"),
        ({"candidates": ["lp3/ema"], "extreme": "minimum"}, "maxima only"),
        ({"candidates": []}, "at least 1"),
        ({"adopt": "gpa/lmoments"}, "not among the candidates"),
        ({"adopt": "gumbel_test"}, "did you mean 'gumbel-test'"),
        ({"interval": "montecarlo"}, "did you mean 'monte-carlo'"),
        ({"plotting_position": "hazan"}, "did you mean 'hazen'"),
        ({"return_periods": [1, 10]}, "greater than 1"),
        ({"ema": {"regional_skew": 0.1}}, "regional_skew_mse"),
    ],
)
def test_wrong_settings_are_refused_with_advice(given, complaint):
    with pytest.raises(ValidationError, match=complaint) as caught:
        Analysis(**given)
    assert caught.value.error_count() == 1


def test_minima_have_their_own_defaults():
    low = Analysis(extreme="minimum")
    assert (low.candidates[0], low.adopt) == ("weibull/lmoments", "first")
    assert Analysis(extreme="minimum", adopt="aic").adopt == "aic"


def test_only_the_test_adds_its_distributions_to_the_candidates():
    given = {"candidates": ["pe3/lmoments"]}
    assert Analysis(**given).candidates == ("pe3/lmoments", "gev/lmoments", "gumbel/lmoments")
    assert Analysis(**given, adopt="aic").candidates == ("pe3/lmoments",)


@pytest.mark.parametrize(
    "given",
    [
        {},
        PRESETS["bulletin17c"],
        {"extreme": "minimum", "season": "gauged"},
        {"ema": {"low_outliers": "782"}, "season": {"first_month": "3", "last_month": "10"}},
    ],
)
def test_settings_survive_being_stored(given):
    settings = Analysis(**given)
    assert Analysis(**settings.model_dump(mode="json")) == settings


def test_every_option_is_described():
    assert [name for name, field in Analysis.model_fields.items() if not field.description] == []
