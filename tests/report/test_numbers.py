import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report import precision
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.settings import ReportSettings
from hydrofreq.stats import fit

EN, FR = LANGUAGES["en"], LANGUAGES["fr"]


@pytest.mark.parametrize(
    ("value", "english", "french"),
    [
        (370.07, "370", "370"),
        (5.0, "5.00", "5,00"),
        (99.96, "100", "100"),
        (999.6, "1,000", "1\u202f000"),
        (190_400.0, "190,000", "190\u202f000"),
        (0.012345, "0.0123", "0,0123"),
        (0.00001234, "0.0000123", "0,0000123"),
        (-1.5, "−1.50", "−1,50"),
        (2.5e13, "2.50e+13", "2,50e+13"),
        (0.0, "0", "0"),
        (None, "–", "–"),
    ],
)
def test_three_significant_figures(value, english, french):
    assert (precision.significant(value, EN), precision.significant(value, FR)) == (english, french)


@given(st.floats(1e-9, 1e15), st.sampled_from([1, -1]), st.integers(3, 8))
def test_a_printed_figure_reads_back_as_the_rounded_value(size, sign, digits):
    text = precision.significant(sign * size, FR, digits)
    plain = text.replace("\u202f", "").replace(",", ".").replace("−", "-")
    assert float(plain) == float(f"{sign * size:.{digits}g}")


def test_water_levels_get_the_figures_that_tell_them_apart():
    levels = [311.02, 311.48, 311.9, 312.41, 313.3]
    assert precision.significant(312.412, EN, precision.digits_needed(levels)) == "312.41"
    assert precision.digits_needed([65.08, 120.0, 305.75]) == 3


def test_design_values_that_would_print_alike_get_one_more_figure():
    assert precision.digits_needed([20.0, 130.0], [113.8, 114.1]) == 4
    assert precision.digits_needed([0.0, 2.0], [0.7, 0.0, 0.0]) == 3


def test_observations_keep_their_decimals_unless_they_were_computed():
    assert precision.observation_format([305.75, 65.1], 3) == ".2f"
    assert precision.observation_format([190_000.0, 13_100.0], 3) == ".0f"
    assert precision.observation_format([22 / 7], 3) == "#.5g"


def test_rounding_never_makes_a_certainty_or_a_negative_zero():
    assert precision.chance(0.99997, EN) == "> 99%"
    assert precision.p_value(1e-9, FR) == "< 0,001"
    assert precision.p_value(0.0497, EN) == "0.0497"
    assert precision.years(3e7, EN) == "> 100,000"
    assert EN.number(-0.0002, ".2f") == "0.00"


def test_a_message_localises_its_figures_but_not_years_nor_the_users_text():
    message = msg(
        "{year} {value:.3g} {share:.0%} {unit} {name}",
        year=1913,
        value=34000.0,
        share=0.9,
        unit="m3/s",
        name="l'Aa : 1.5 {x}",
    )
    assert FR.say(message) == "1913 34\u202f000 90\u00a0% m³/s l'Aa : 1.5 {x}"


@pytest.mark.parametrize(
    ("count", "english", "french"),
    [(0, "0 years", "0 an"), (1, "1 year", "1 an"), (2, "2 years", "2 ans")],
)
def test_plurals_follow_the_language(count, english, french):
    message = nmsg("{count} year", "{count} years", count)
    assert (EN.say(message), FR.say(message)) == (english, french)


def test_a_unit_gets_its_exponent_in_a_nested_message_too():
    assert EN.say(msg("below {x}", x=msg("5 {unit}", unit="ft3/s"))) == "below 5 ft³/s"


def test_an_unknown_language_is_refused_with_the_choices():
    with pytest.raises(ValidationError, match="en, fr"):
        ReportSettings(language="de")


def test_methods_are_named_in_words_and_other_text_is_left_alone():
    refusal = fit(range(1, 9), "gev", "lmoments").why_not_interval("profile")
    assert "L-moments, only for: maximum likelihood, " in LANGUAGES["en"].say(refusal)
    assert "lmoments" not in LANGUAGES["fr"].say(refusal)
    assert (
        LANGUAGES["en"].say(
            Message("{name} {distribution}", {"name": "gev", "distribution": "gev"})
        )
        == "gev GEV"
    )


def test_french_units_and_lists_of_decimals():
    french = LANGUAGES["fr"]
    assert (french.unit("ML/day"), french.unit("acre-ft/day")) == ("ML/j", "acre-ft/day")
    assert french.say(Message("{x}", {"x": (1.25, 2.0)})) == "1,25; 2"
