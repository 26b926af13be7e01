"""Every sentence of the whole package has a translation that can stand in for it."""

import string
from collections import defaultdict

import pytest

from hydrofreq.report import vocabulary
from hydrofreq.report.assets import COMMON_CHARACTERS
from hydrofreq.report.language import CATALOGUES, LANGUAGES, catalogue, read_catalogue
from hydrofreq.report.views import audit
from hydrofreq.stats import catalogue as methods
from tests.report.sentences import every_sentence, in_python, in_template

translated = pytest.mark.parametrize("code", [code for code in LANGUAGES if code != "en"])


@pytest.fixture(scope="module")
def sentences():
    return every_sentence()


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name}


def test_the_search_finds_sentences_and_sees_through_those_that_are_not_literals():
    python = 'msg("a" " b"); nmsg("one", "many", n); msg(f"{x}")'
    assert [s.forms for s in in_python(python, "x")] == [("a b",), ("one", "many"), (None,)]
    template = '{{ _("a") }}{% if x %}{{ f(_(x)) }}{% endif %}'
    assert [s.forms for s in in_template(template, "x")] == [("a",), (None,)]


def test_every_sentence_is_a_literal(sentences):
    assert [s.place for s in sentences if None in s.forms] == []


@translated
def test_no_translation_is_missing(sentences, code):
    known = catalogue(code)
    missing = [s for s in sentences if len(known.get(s.forms[0], ())) != len(s.forms)]
    assert missing == []


@translated
def test_no_translation_is_unused(sentences, code):
    assert catalogue(code).keys() - {s.forms[0] for s in sentences} == set()


@translated
def test_translations_keep_the_placeholders_and_their_formats(sentences, code):
    known = catalogue(code)
    # A singular may spell out its count where the other language's does not.
    unequal = [
        (s.place, other)
        for s in sentences
        for i, (english, other) in enumerate(zip(s.forms, known.get(s.forms[0], ()), strict=False))
        if (placeholders(english) ^ placeholders(other))
        - ({("count", "")} if i == 0 and len(s.forms) == 2 else set())
    ]
    assert unequal == []


@translated
def test_catalogues_do_not_contradict_each_other(code):
    versions = defaultdict(set)
    for path in (CATALOGUES / code).glob("*.po"):
        for english, forms in read_catalogue(path).items():
            versions[english].add(forms)
    assert {english: forms for english, forms in versions.items() if len(forms) > 1} == {}


@translated
def test_the_small_fonts_cover_every_sentence(code):
    text = "".join(english + "".join(forms) for english, forms in catalogue(code).items())
    assert set(text) - COMMON_CHARACTERS == set()


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (vocabulary.DISTRIBUTIONS, methods.DISTRIBUTIONS),
        (vocabulary.ESTIMATORS, methods.ESTIMATORS),
        (vocabulary.INTERVALS, methods.INTERVALS),
        (vocabulary.PARAMETERS, sum(methods.PARAMETERS.values(), ())),
        (audit.ESTIMATORS, methods.ESTIMATORS),
        (audit.INTERVALS, methods.INTERVALS),
    ],
)
def test_every_method_has_a_label(labels, names):
    assert set(labels) == set(names)
