"""A project's logo, colour and templates."""

import re
from pathlib import Path

import pytest

from hydrofreq.core.messages import HydrofreqError
from hydrofreq.report.station import check_templates
from hydrofreq.report.templating import PAGES, blocks, legible
from tests.report.pages import html_text
from tests.report.stations import HOSTILE, presented, renamed, station
from tests.report.test_station import html


def folder(tmp_path, **files):
    for name, content in files.items():
        (tmp_path / name.replace("_", ".")).write_text(content, encoding="utf-8")
    return tmp_path


def test_one_block_is_overridden_and_the_rest_stays(tmp_path):
    templates = folder(
        tmp_path,
        station_html="{% block finding %}{{ super() }}<p>Signed for {{ title }}</p>{% endblock %}"
        "{% block screening %}{% endblock %}",
        style_css="h1 { color: teal }",
    )
    check_templates(presented(templates=templates))
    made = html(renamed(station("nidd"), "1", HOSTILE), templates=templates)
    assert f"higher. Signed for {HOSTILE}" in html_text(made)
    assert "Mann-Kendall" not in made
    assert "Design floods" in made
    assert "h1 { color: teal }" in made
    assert "<script" not in made


def test_an_edited_template_is_seen_by_the_same_process(tmp_path):
    for word in ("First", "Second"):
        folder(tmp_path, station_html=f"{{% block footer %}}{word} wording{{% endblock %}}")
        assert f"{word} wording" in html(station("failed"), templates=tmp_path)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"station_html": "\n{% block finding %}{% if %}"}, "station.html, line 2"),
        ({"station_html": "{% block findings %}{% endblock %}"}, "no block findings.*finding,"),
        ({"station_html": "<p>Hello</p>"}, "outside a block"),
        ({"station_html": "{% block risk %}{% endblock %}{{ 1 }}"}, "station.html, line 1"),
        ({"station_html": "{% block design %}\n{{ nme }}{% endblock %}"}, "line 2.*'nme'"),
        ({"station_html": "{% block note %}{{ analysis.finding }}{% endblock %}"}, "finding"),
        ({"network_html": "{% block counts %}{{ 1 / 0 }}{% endblock %}"}, "network.html.*Zero"),
        ({"changes_html": "{% block changes %}{{ x }}{% endblock %}"}, "changes.html"),
        ({"style_css": "{{ x }}"}, "style.css"),
        ({"staton_html": ""}, "holds none of station.html"),
    ],
)
def test_a_broken_template_is_refused_before_the_run(tmp_path, files, message):
    with pytest.raises(HydrofreqError, match=message):
        check_templates(presented(templates=folder(tmp_path, **files)))


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("{{ title.__class__.__name__ }}", "SecurityError"),
        ("{{ _('{x.template}', x=1) }}", "not a plain placeholder"),
        ("{{ _('{x:{x.template}}', x=1) }}", "not a plain placeholder"),
        ("{% include '../private.txt' %}", "TemplateNotFound"),
    ],
)
def test_templates_run_in_the_sandbox(tmp_path, expression, message):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "templates").mkdir()
    block = f"{{% block note %}}{expression}{{% endblock %}}"
    with pytest.raises(HydrofreqError, match=message):
        html(station("failed"), templates=folder(tmp_path / "templates", station_html=block))


def test_a_link_out_of_the_templates_folder_is_refused(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "style.css").symlink_to(tmp_path / "private.txt")
    with pytest.raises(HydrofreqError, match="leaves its folder"):
        check_templates(presented(templates=tmp_path / "templates"))


def test_an_svg_logo_is_embedded_as_an_image(tmp_path):
    logo = tmp_path / "logo.svg"
    logo.write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 3 1"/>')
    assert '<img src="data:image/svg+xml;base64,' in html(station("failed"), logo=logo)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot be read"),
        (b"<html></html>", "not a sound"),
        (b"\x89PNG\r\n\x1a\n cut short", "not a sound"),
        (b" " * 2_000_001, "larger than 2 MB"),
    ],
    ids=["absent", "html", "truncated", "huge"],
)
def test_an_unusable_logo_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(HydrofreqError, match=f"logo.png.*{message}"):
        check_templates(presented(logo=tmp_path / "logo.png"))


def test_a_pale_house_colour_is_darkened_for_text_only():
    # #767676 is the lightest grey that WCAG 2 accepts for text on white.
    assert legible("#767676") == "#767676"
    assert legible("#777777") < "#767676"
    made = html(station("failed"), colour="#ffdd00")
    assert "solid #ffdd00" in made
    assert f"color: {legible('#ffdd00')}" in made


@pytest.mark.parametrize("page", PAGES)
def test_the_manual_lists_every_block(page):
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    rows = re.findall(rf"^\| (?:every page|`{page}`) \|(.*)", manual, re.M)
    assert set(re.findall(r"`(\w+)`", "".join(rows))) == set(blocks(page))
