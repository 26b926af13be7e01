"""An approval stands while a subject's data and design values do, and no longer."""

import shutil

import pytest
import yaml

import hydrofreq
from tests.command import (
    CONFIG,
    FLOODS,
    ROWS,
    contents,
    in_process,
    make_project,
    rewritten,
    rows_of,
    stamps,
    write_network,
)
from tests.report.pages import html_text

SITE = (
    "sites:\n  bridge: {from_station: b, area_km2: 110, exponent: 0.8}\nstation_sheet: sheet.csv\n"
)
BY = ("--by", "Réviseur: 1", "--date", "2026-03-01")
A = "01013500"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("approved"), config=CONFIG + SITE)
    (folder / "sheet.csv").write_text("station,area_km2\nb,100\n")
    in_process(folder, "run")
    assert "3 approvals" in in_process(folder, "approve", *BY, "--all", "--comment", "Seen <b>")
    in_process(folder, "run")
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")


def reviews(folder, *settings, status=0):
    """Run again, and give the state of each station and site."""
    in_process(folder, "run", *(f"--set={key}" for key in settings), status=status)
    edition = hydrofreq.load(folder / "results")
    states = zip(edition.stations.station, edition.stations.review.fillna(""), strict=True)
    return dict(states) | {"bridge": edition.site_summary.review[0]}


def lapsed(folder, *settings):
    return {name for name, state in reviews(folder, *settings).items() if state == "lapsed"}


def test_the_tables_say_who_approved(project):
    assert reviews(project) == {A: "approved", "b": "approved", "short": "", "bridge": "approved"}
    row = hydrofreq.load(project / "results").stations.iloc[0]
    assert (row.reviewed_by, row.reviewed_on) == ("Réviseur: 1", "2026-03-01")


def test_looks_rounding_and_the_order_of_rows_change_nothing(project):
    noisy = rows_of(A, [value * (1 + 1e-12) for value in FLOODS])
    write_network(project, [*ROWS[len(noisy) :], *reversed(noisy)])
    settings = ("report.organisation=Agency", "report.language=fr", "stations.b.note=Rebuilt")
    assert lapsed(project, *settings) == set()


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("analysis.confidence=0.95", {A, "b", "bridge"}),
        (
            "analysis.return_periods=[2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000]",
            {A, "b", "bridge"},
        ),
        ("report.unit=cfs", {A, "b", "bridge"}),
        ("stations.b.allowances=[{name: Climate, factor: 1.01, source: table}]", {"b", "bridge"}),
        ("stations.b.exclude={2003: doubtful}", {"b", "bridge"}),
        (f"stations.{A}.analysis.min_years=50", {A}),
        ("sites.bridge.area_km2=111", {"bridge"}),
    ],
)
def test_other_design_values_make_it_lapse(project, setting, expected):
    assert lapsed(project, setting) == expected


def test_other_data_make_it_lapse_although_no_figure_moves(project):
    swapped = rows_of(A, [FLOODS[1], FLOODS[0], *FLOODS[2:]])
    write_network(project, [*swapped, *ROWS[len(swapped) :]])
    assert lapsed(project) == {A}
    write_network(project)
    assert lapsed(project) == set()


def test_a_new_approval_redoes_one_report_and_keeps_the_others(project):
    write_network(project, [*ROWS, f"{A},2016,700", "b,2016,800"])
    assert lapsed(project) == {A, "b", "bridge"}
    before = stamps(project / "results")
    in_process(project, "approve", "config.yaml", "--by", "Another", "--station", A, "bridge")
    assert lapsed(project) == {"b"}
    assert rewritten(project / "results", before) == {f"{A}/review.json"}


def test_withdrawing_every_approval_gives_the_edition_without_any(project):
    (project / "approvals.yaml").unlink()
    in_process(project, "run")
    in_process(project, "run", "--out", "fresh")
    assert contents(project / "results") == contents(project / "fresh")


def page_one(folder, station):
    path = hydrofreq.load(folder / "results")[station].write_report(folder / "report.html")
    return html_text(path.read_text("utf-8")).partition("Frequency plot")[0].replace("\xa0", " ")


def test_page_one_has_the_approval_or_its_lapse_and_the_reason(project):
    own = "stations.b={analysis: {adopt: gev/lmoments}, reason: Its tail is <i>heavy}"
    assert lapsed(project, own) == {"b", "bridge"}
    assert "By Réviseur: 1, on 2026-03-01: “Seen <b>”" in page_one(project, A)
    overridden = page_one(project, "b")
    assert "These figures are not approved" in overridden
    assert "The 100-year design value has moved by +15." in overridden
    assert "Its tail is <i>heavy" in overridden
    assert "Seen <b>" not in overridden


def test_the_front_page_and_the_run_list_what_has_lapsed(project):
    write_network(project, [*ROWS, "b,2016,800"])
    assert "2 approvals lapsed, and 1 still stand" in in_process(project, "run")
    page = html_text((project / "results/index.html").read_text("utf-8"))
    listed = page.partition("Approvals that have lapsed, and need a new look (2)")[2]
    assert "The data have changed. The 100-year design value has moved by +1" in listed
    assert "bridge" in listed[:40]


def test_the_archive_holds_the_approvals_and_recomputes(project, tmp_path):
    in_process(project, "archive", "results", tmp_path / "edition.zip")
    shutil.rmtree(project)
    in_process(tmp_path, "verify", "edition.zip", "--recompute")
    assert list(hydrofreq.load(tmp_path / "edition.zip").stations.review[:2]) == ["approved"] * 2


def test_each_analysis_is_approved_apart(tmp_path):
    make_project(tmp_path, config=CONFIG + "analyses: {one: {}, two: {adopt: gev/lmoments}}\n")
    in_process(tmp_path, "run")
    in_process(tmp_path, "approve", *BY, "--station", "b", "--analysis", "two")
    in_process(tmp_path, "run")
    stations = hydrofreq.load(tmp_path / "results").stations.dropna(subset="review")
    assert list(zip(stations.analysis, stations.station, strict=True)) == [("two", "b")]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--station", "1013500"), "Did you mean '01013500'?"),
        (("--station", "b", "short"), "short has no design values"),
        (("--station", "b", "--all"), "either --station"),
        ((), "either --station"),
        (("--all", "--analysis", "floods"), "no analysis 'floods'"),
        (("--all", "--out", "elsewhere"), "holds no results"),
    ],
)
def test_a_wrong_command_approves_nothing(project, arguments, words):
    before = (project / "approvals.yaml").read_bytes()
    assert words in in_process(project, "approve", "--by", "Another", *arguments, status=2)
    assert (project / "approvals.yaml").read_bytes() == before


def test_altered_results_cannot_be_approved(project):
    path = project / "results/quantiles.csv"
    path.write_text(path.read_text().replace("715.", "615."))
    assert "was altered" in in_process(project, "approve", *BY, "--all", status=1)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[: len(text) // 2], "approvals.yaml is damaged"),
        (lambda text: text.replace("format_version: 1", "format_version: 9"), "newer format"),
        (lambda text: text + text[text.rindex("- id:") :], "has two entries"),
    ],
)
def test_a_damaged_file_stops_the_run(project, damage, words):
    path = project / "approvals.yaml"
    path.write_text(damage(path.read_text("utf-8")), "utf-8")
    assert words in in_process(project, "run", status=2)


def test_the_file_is_plain_and_says_what_it_is(finished):
    text = (finished / "approvals.yaml").read_text("utf-8")
    assert "no cryptographic signature" in text
    entry = next(own for own in yaml.safe_load(text)["approvals"] if own["id"] == A)
    estimate = hydrofreq.load(finished / "results").quantiles.query("return_period == 100").estimate
    assert entry["design_values"]["100"][0] == pytest.approx(estimate.iloc[0])
