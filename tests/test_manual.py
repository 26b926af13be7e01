"""The manual is true: its commands and code run as written, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import hydrofreq
from scripts import api_page, tutorial
from tests.command import in_process

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    return folder, *tutorial.follow(folder, in_process)


def test_the_tutorials_commands_print_what_it_shows(followed):
    _, printed, _ = followed
    shown = "".join(text for _, text in tutorial.blocks(tutorial.PAGE, "text")).splitlines()
    assert [line for line in shown if line not in printed.splitlines()] == []


def test_the_files_that_the_tutorial_opens_exist(followed):
    folder, _, _ = followed
    named = re.findall(r"`((?:rivers|lakes)/[^`]+)`", tutorial.PAGE.read_text("utf-8"))
    assert named
    assert [name for name in named if not (folder / name).exists()] == []


def test_the_tutorials_figures_are_those_of_its_results(followed):
    _, _, session = followed
    moose, alone, pooled = (
        session[name].quantiles.set_index("return_period").loc[100]
        for name in ("moose", "alone", "pooled")
    )
    assert moose.distribution == "gumbel"
    assert (moose.estimate, moose.lower, moose.upper) == pytest.approx((4700, 4200, 7100), rel=0.03)
    assert (alone.upper, pooled.upper) == pytest.approx((13_000, 3600), rel=0.1)
    prior = session["lakes"].stations.loc[0, ["prior_mean", "prior_sd"]]
    assert list(prior) == pytest.approx([-0.1, 0.2], abs=0.03)
    scores = session["scores"].set_index("method")
    rows = re.findall(
        r"^\| `(.+)` \| (.+) \| (.+) \| (.+)% \|$", tutorial.PAGE.read_text("utf-8"), re.M
    )
    assert len(rows) == 2
    for method, *figures in rows:
        found = scores.loc[method, ["loss_ratio", "width_ratio", "predictive_exceeded_percent"]]
        assert list(found) == pytest.approx(list(map(float, figures)), rel=0.06)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(
            f"docs/{name}.md"
            for name in ("library", "methods", "networks", "historical", "rainfall")
        ),
    ],
)
def test_the_python_examples_run(page, tmp_path):
    assert "hydrofreq" in tutorial.run_python(ROOT / page, tmp_path)


def test_the_api_reference_is_current():
    assert api_page.PAGE.read_text("utf-8") == api_page.page(), "run scripts/api_page.py"


def test_the_api_reference_has_every_public_name():
    listed = {name for names in api_page.SECTIONS.values() for name in names}
    assert listed - api_page.RETURNED.keys() == set(hydrofreq.__all__)


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for link in re.findall(r'(?:\]\(|src=")([^\s:)"]+)[)"]', prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / (path or page.name)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = prose(ROOT / "README.md")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []
