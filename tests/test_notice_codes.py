"""The table of warning codes agrees with the source, and the manual's page with the table."""

import re
from collections import Counter
from pathlib import Path

import pytest

from hydrofreq import studies
from hydrofreq.core.messages import msg
from hydrofreq.core.notice_codes import TOPICS, NoticeCode
from hydrofreq.core.options import Options
from hydrofreq.studies import STUDIES, every_notice_code
from hydrofreq.studies.declaration import Study
from scripts import warnings_page
from tests.emitted_codes import in_package, in_source


@pytest.fixture(scope="module")
def emissions():
    return in_package()


@pytest.fixture(scope="module")
def emitted(emissions):
    """Each code that the source gives, with the calls that give it."""
    found = {}
    for emission in emissions:
        for code in emission.codes or ():
            found.setdefault(code, []).append(emission)
    return found


@pytest.mark.parametrize(
    ("source", "codes", "severities"),
    [
        ('Notice("a", "note", text)', {"a"}, {"note"}),
        ('Notice(message=text, severity="note", code="a")', {"a"}, {"note"}),
        ('journal.warn("a" if x else "b", "note", text)', {"a", "b"}, {"note"}),
        ('agency.with_notice(record, "a", text)', {"a"}, {"caution"}),
        ('Notice(MIXED_UNITS, "note", text)', {"mixed-units"}, {"note"}),
        (
            'def f():\n s: Severity = "note"\n if x: s = "caution"\n Notice("a", s, text)',
            {"a"},
            {"note", "caution"},
        ),
        ('def f(code):\n Notice(code, "note", text)', None, {"note"}),
        ('Notice(f"{x}-gap", grade(x), text)', None, None),
    ],
)
def test_the_scan_reads_each_way_to_give_a_warning(source, codes, severities):
    (found,) = in_source(source, "hydrofreq.series.sample")
    assert (found.codes, found.severities) == (codes, severities)


def test_the_scan_can_read_every_code(emissions):
    unread = [emission.place for emission in emissions if emission.codes is None]
    assert unread == [], "write the code as a literal, or list it in emitted_codes.COMPUTED"


def test_every_code_that_is_given_is_listed(emitted):
    listed = every_notice_code()
    assert {code: calls[0].place for code, calls in emitted.items() if code not in listed} == {}


def test_every_code_that_is_listed_is_given(emitted):
    assert every_notice_code().keys() - emitted.keys() == set()


def test_every_severity_that_is_given_is_listed(emitted):
    unlisted = [
        (code, severity, emission.place)
        for code, entry in every_notice_code().items()
        for emission in emitted.get(code, ())
        for severity in emission.severities or ()
        if severity not in entry.severities
    ]
    assert unlisted == []


def test_every_severity_that_is_listed_is_given(emitted):
    never_given = []
    for code, entry in every_notice_code().items():
        given = [emission.severities for emission in emitted.get(code, ())]
        if None not in given:
            never_given += [(code, own) for own in set(entry.severities).difference(*given)]
    assert never_given == []


def test_no_code_is_declared_twice():
    groups = [*TOPICS.values(), *(study.notice_codes for study in STUDIES)]
    counts = Counter(entry.code for group in groups for entry in group)
    assert [code for code, count in counts.items() if count > 1] == []


def test_every_code_has_a_cause_and_something_to_do():
    sentence = re.compile(r"\S.*\.")
    incomplete = [
        code
        for code, entry in every_notice_code().items()
        if not (sentence.fullmatch(entry.cause) and sentence.fullmatch(entry.what_to_do))
    ]
    assert incomplete == []


def test_the_warnings_page_is_current():
    assert warnings_page.PAGE.read_text("utf-8") == warnings_page.page(), "run make docs"


def test_a_studys_codes_join_the_table_and_the_page(monkeypatch):
    entry = NoticeCode("thin-ice", ("note", "critical"), "The ice is thin.", "Keep off it.")
    study = Study(
        "ice", msg("River ice"), "station", Options, (), Path(), "", "", notice_codes=(entry,)
    )
    for module in (studies, warnings_page):
        monkeypatch.setattr(module, "STUDIES", [study])
    assert every_notice_code()["thin-ice"] is entry
    row = "| `thin-ice` | critical, note | The ice is thin. | Keep off it. |\n"
    assert f"## River ice\n\n{warnings_page.HEADER}{row}" in warnings_page.page()
