"""Three files through all three steps, in a real browser. They are skipped where none starts."""

import io
import re
import zipfile

import pytest

from hydrofreq.project.example import copy_example
from tests.command import FLOODS, hydrofreq, table
from tests.report.test_browser import browser, expect  # noqa: F401
from tests.web.serving import QUICK, among_other_things, daily, design_table, workbook

PATIENCE = 120_000


@pytest.fixture
def page(browser, empty):  # noqa: F811
    """It fails the test on an error of script or policy, or a request to any other address."""
    context = browser.new_context(viewport={"width": 1280, "height": 900}, locale="en-GB")
    page, faults = context.new_page(), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
    page.on(
        "request", lambda asked: asked.url.startswith(empty.address) or faults.append(asked.url)
    )
    yield page
    context.close()
    assert faults == []


def settled(page):
    page.wait_for_selector("body:not(.busy)")
    assert page.locator("form [role=alert]").all_inner_texts() == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settled(page)


def start(page, server, name, content):
    """Drop a file on the page of a project that draws few samples."""
    (server.folder / "config.yaml").write_text(f"{QUICK}report:\n  formats: [html]\n")
    page.goto(server.address)
    make = """([name, bytes]) => {
        const dropped = new DataTransfer();
        dropped.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: dropped, bubbles: true}));
    }"""
    page.evaluate(make, [name, list(content)])
    settled(page)


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).first.click()
    return download.value.path().read_bytes()


def assert_the_command_agrees(page, shown, folder, station):
    """Run the project as it is downloaded, in a folder of its own."""
    with zipfile.ZipFile(io.BytesIO(downloaded(page, "Download the project as a zip"))) as packed:
        packed.extractall(folder)
    hydrofreq(folder, "run")
    report = (folder / "results" / station / "report.html").read_text("utf-8")
    assert shown == design_table(report.replace("\u00a0", "&nbsp;"))
    return folder / "results"


def test_a_workbook(page, empty, tmp_path):
    start(page, empty, "mill.xlsx", workbook())
    assert page.locator(".cells .value").all_inner_texts() == list(map(str, FLOODS))
    expect(page.get_by_role("img", name="The values as they were read.")).to_be_visible()
    page.get_by_role("link", name="Next: look and choose").click()
    before = design_table(page.content())

    page.locator("[data-year='2007']").click()
    expect(page.get_by_label("Reason, which the report prints")).to_be_focused()
    page.keyboard.type("rating doubtful")
    page.keyboard.press("Enter")
    settled(page)
    expect(page.locator("#years li")).to_contain_text("2007 is left out: rating doubtful")
    shown = design_table(page.content())
    assert shown != before

    page.get_by_role("link", name="Next: take it away").click()
    assert downloaded(page, "Word").startswith(b"PK")
    page.get_by_role("button", name="Run the project").click()
    page.get_by_role("progressbar").wait_for()
    expect(page.get_by_text("The results are up to date.")).to_be_visible(timeout=PATIENCE)
    assert (empty.session.run.done, empty.session.run.total) == (1, 1)
    tables = downloaded(page, "quantiles.csv")
    again = assert_the_command_agrees(page, shown, tmp_path / "again", "stations/mill")
    assert tables == (again / "quantiles.csv").read_bytes()
    hydrofreq(empty.folder, "verify", "results")
    page.get_by_role("link", name="Open the results").click()
    page.locator("a[href$='report.html']:visible").first.click()
    assert design_table(page.content()) == shown


def test_a_daily_series_by_keyboard(page, empty, tmp_path):
    def key_in(label, keys, role="textbox"):
        page.get_by_role(role, name=label).first.focus()
        page.keyboard.type(keys)

    (empty.folder / "config.yaml").write_text(f"{QUICK}report:\n  formats: [html]\n")
    page.goto(empty.address)
    file = {"name": "creek.csv", "mimeType": "text/csv", "buffer": daily().encode()}
    page.get_by_label("Drop your files here").set_input_files(file)
    expect(page.locator(".cells .time").first).to_have_text("2000-10-01", timeout=PATIENCE)
    page.get_by_role("link", name="Next: look and choose").press("Enter")

    key_in("It starts in", "October", "combobox")
    expect(page.get_by_text("Not applied yet")).to_be_visible()
    page.get_by_role("button", name="Apply").press("Enter")
    settled(page)
    expect(page.get_by_role("button", name="Apply")).to_be_focused()
    floods = design_table(page.content())
    page.locator("#variants summary").press("Enter")
    key_in("Name of the variant", "Floods\n")
    settled(page)

    page.get_by_role("radio", name="Floods The highest").press("ArrowDown")
    key_in("Mean over this many days", "7,5\n")
    expect(page.locator("#choices [role=alert]")).to_contain_text("“7,5” is not a number")
    page.keyboard.press("Control+a")
    page.keyboard.type("7\n")
    settled(page)
    expect(page.locator("#summary")).to_contain_text("7-day")
    expect(page.locator("#comparison th.group")).to_have_text(["main", "floods"])
    low_flows = design_table(page.content())

    page.get_by_role("link", name="Take it away", exact=True).press("Enter")
    again = assert_the_command_agrees(page, low_flows, tmp_path / "again", "main/stations/creek")
    report = (again / "floods/stations/creek/report.html").read_text("utf-8")
    assert floods == design_table(report.replace("\u00a0", "&nbsp;"))


def test_a_refused_table_in_french(page, empty, tmp_path):
    start(page, empty, "notes.csv", among_other_things().encode())
    expect(page.get_by_role("alert")).to_contain_text(
        "120 others, from this line on, would not be read"
    )
    expect(page.locator(".cells mark")).to_have_count(0)
    page.locator("[data-line='42'] td").first.hover()
    page.mouse.down()
    page.locator("[data-line='57'] td").last.hover()
    page.mouse.up()
    page.locator("[name=value]").select_option("C")
    page.locator("[name=unit]").fill("m3/s")
    press(page, "Read it this way")
    assert page.locator(".cells .value").all_inner_texts() == list(map(str, FLOODS))
    assert 'range: "A42:C"' in empty.config

    page.get_by_role("button", name="Français").click()
    page.get_by_role("link", name=re.compile("^Suite")).click()
    expect(page.locator("#summary")).to_contain_text("Période de retour")
    shown = design_table(page.content())
    page.get_by_role("link", name=re.compile("^Suite")).click()
    page.locator("select[name=language]").select_option("fr")
    press(page, "Enregistrer")
    assert downloaded(page, "PDF").startswith(b"%PDF")
    page.get_by_role("button", name="English").click()
    again = assert_the_command_agrees(page, shown, tmp_path / "again", "stations/notes")
    assert [float(row["value"]) for row in table(again, "observations.csv")] == FLOODS


def test_the_search_and_the_map_lead_to_a_station(page, empty):
    copy_example(empty.folder, "network")
    config = "sources: [data/peaks.csv]\nstation_sheet: data/stations.csv\n"
    (empty.folder / "config.yaml").write_text(config + QUICK)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(empty.address + "stations")
    expect(page.locator(".found li")).to_have_count(17)
    page.get_by_role("searchbox").fill("little musk")
    expect(page.locator(".found li")).to_have_count(1)
    page.locator("canvas").press("Enter")
    page.locator(".card h3 a").click()
    expect(page.locator("#summary h1")).to_contain_text("Little Muskegon", ignore_case=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
