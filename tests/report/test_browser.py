"""The pages in a real browser, opened from disk as a user opens them.

They are skipped where no browser starts, unless HYDROFREQ_REQUIRE_BROWSER is set, as it is in CI.
"""

import os
import shutil
from dataclasses import replace

import pytest

from hydrofreq.report.network import entry, render_index
from hydrofreq.report.station import render_station
from tests.report.stations import HOSTILE, LONG_NAME, presented, renamed, station

REQUIRED = bool(os.environ.get("HYDROFREQ_REQUIRE_BROWSER"))
BROWSERS = ("chromium", "chromium-browser", "google-chrome")

if REQUIRED:
    import playwright.sync_api as playwright
else:
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
expect = playwright.expect

STATIONS = {
    "10": ("nidd", "River Nidd"),
    "9": ("hunter", "Rivière Chaudière"),
    "11": ("short", HOSTILE),
    "12": ("history", LONG_NAME),
}


@pytest.fixture(scope="module")
def browser():
    give_up = pytest.fail if REQUIRED else pytest.skip
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        give_up(f"this test needs a browser, and none is on PATH: {', '.join(BROWSERS)}")
    with playwright.sync_playwright() as driver:
        try:
            launched = driver.chromium.launch(executable_path=program)
        except playwright.Error as error:
            # Ubuntu's chromium-browser may be a stub that only asks for a snap to be installed.
            give_up(f"{program} does not start: {error.message.splitlines()[0]}")
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, shown = tmp_path_factory.mktemp("site"), presented(formats=("html",))
    entries = []
    for place, (number, (case, name)) in enumerate(STATIONS.items()):
        result = renamed(station(case), number, name, latitude=45.0 + place, longitude=5.0)
        (folder / number).mkdir()
        (folder / number / "report.html").write_bytes(render_station(result, shown)["report.html"])
        entries.append(entry(result, number, shown))
    (folder / "index.html").write_bytes(render_index(entries, shown))
    many = [
        replace(entries[0], line=replace(entries[0].line, station=f"S{i}")) for i in range(5000)
    ]
    (folder / "large.html").write_bytes(render_index(many, shown))
    return folder


@pytest.fixture
def page(browser):
    """A page that must log no error and ask for nothing but files."""
    opened, faults = browser.new_page(), []
    opened.on("pageerror", faults.append)
    opened.on("console", lambda message: message.type == "error" and faults.append(message.text))
    opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    opened.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    yield opened
    opened.close()
    assert faults == []


def ids(page):
    return page.locator("#stations tbody tr:visible td:first-child")


def test_the_table_sorts_by_number_with_blanks_last(page, site):
    page.goto((site / "index.html").as_uri())
    page.get_by_role("button", name="100-year estimate").click()
    expect(ids(page)).to_have_text(["10", "12", "9", "11"])
    page.get_by_role("button", name="100-year estimate").click()
    expect(ids(page)).to_have_text(["9", "12", "10", "11"])
    page.get_by_role("button", name="Station", exact=True).click()
    expect(ids(page)).to_have_text(["9", "10", "11", "12"])


def test_the_table_filters_and_its_links_lead_to_the_reports(page, site):
    page.goto((site / "index.html").as_uri())
    page.select_option("#status", "not_fitted")
    expect(ids(page)).to_have_text(["11"])
    page.select_option("#status", "all")
    page.fill("#search", "CHAUDIERE riv")
    expect(ids(page)).to_have_text(["9"])
    expect(page.locator("#shown")).to_have_text("Showing 1 of 1")
    ids(page).get_by_role("link").click()
    expect(page.locator("h1")).to_have_text("Rivière Chaudière")
    page.go_back()
    page.locator('#map a[href="11/report.html"] path').dispatch_event("click")
    expect(page.locator("h1")).to_have_text(HOSTILE)


def test_a_large_network_keeps_few_rows_in_the_page_but_searches_them_all(page, site):
    page.goto((site / "large.html").as_uri())
    expect(page.locator("#stations tbody tr")).to_have_count(100)
    page.click("#more")
    expect(page.locator("#shown")).to_have_text("Showing 600 of 5,000")
    page.fill("#search", "s4999")
    expect(ids(page)).to_have_text(["S4999"])


@pytest.mark.parametrize("name", ["index.html", "10/report.html", "12/report.html"])
def test_a_phone_needs_no_sideways_scrolling_and_gets_the_fonts(page, site, name):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((site / name).as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    statuses = page.evaluate("document.fonts.ready.then(all => [...all].map(font => font.status))")
    assert statuses == ["loaded"] * 3
