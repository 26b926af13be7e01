"""The pages in a real browser, opened from disk as a user opens them.

They are skipped where no browser starts, unless HYDROFREQ_REQUIRE_BROWSER is set, as it is in CI.
"""

import io
import os
import shutil
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image

from hydrofreq.report.maps.projection import project
from hydrofreq.report.network import entry, render_analyses, render_index, subjects_of
from hydrofreq.report.station import render_station
from tests.report.networks import scattered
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
    (folder / "large.html").write_bytes(render_index(scattered(5000, shown), shown))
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
    page.fill("#search", "")
    page.get_by_role("button", name="Show 11 ").click()
    expect(page.locator(".card h3")).to_have_text(HOSTILE)
    page.get_by_role("link", name="Open the report").click()
    expect(page.locator("h1")).to_have_text(HOSTILE)


def test_a_large_network_keeps_few_rows_in_the_page_but_searches_them_all(page, site):
    page.goto((site / "large.html").as_uri())
    expect(page.locator("#stations tbody tr")).to_have_count(100)
    page.click("#more")
    expect(page.locator("#shown")).to_have_text("Showing 600 of 5,000")
    page.fill("#search", "s4999")
    expect(ids(page)).to_have_text(["S4999"])
    expect(page.locator(".found li")).to_have_count(1)
    page.click("canvas")
    expect(page.locator(".card h3")).to_have_text("River 99 at Bridge 4999")


@pytest.mark.parametrize("name", ["index.html", "10/report.html", "12/report.html"])
def test_a_phone_needs_no_sideways_scrolling_and_gets_the_fonts(page, site, name):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((site / name).as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    statuses = page.evaluate("document.fonts.ready.then(all => [...all].map(font => font.status))")
    assert statuses == ["loaded"] * 3


def view(page):
    """The middle of the map, and the width of the world in pixels."""
    return [float(part) for part in page.get_attribute(".chart[data-view]", "data-view").split()]


def colour_at(page, latitude, longitude):
    """What the map has drawn at a place, as red, green and blue."""
    x, y, scale = view(page)
    right, down = (project([latitude], [longitude])[0] - (x, y)) * scale
    return page.evaluate(
        """async ([right, down]) => {
          await new Promise(requestAnimationFrame);
          const map = document.querySelector("canvas");
          const at = [map.width / 2 + right, map.height / 2 + down];
          return [...map.getContext("2d").getImageData(...at, 1, 1).data.slice(0, 3)];
        }""",
        [right, down],
    )


def test_the_map_and_the_search_come_first_with_the_values_and_the_coast(page, site):
    page.goto((site / "index.html").as_uri())
    for part in ("#search", "canvas", ".found li >> nth=0"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".found li").first).to_contain_text("331 m³/s")
    assert colour_at(page, 45.0, 5.0) == [0x0B, 0x62, 0xA4]
    assert colour_at(page, 46.44, 6.6) == [0xCF, 0xE2, 0xF0], "Lake Geneva is water"
    assert colour_at(page, 48.1, 1.5) == [0xF6, 0xF5, 0xEF], "the Beauce is land"


def test_the_map_moves_by_mouse_and_keyboard(page, site):
    page.goto((site / "index.html").as_uri())
    x, y, scale = start = view(page)
    box = page.locator("canvas").bounding_box()
    left, top = round(box["x"] + 200), round(box["y"] + 200)
    page.mouse.move(left, top)
    page.mouse.down()
    page.mouse.move(left + 50, top - 30)
    page.mouse.up()
    assert view(page) == pytest.approx([x - 50 / scale, y + 30 / scale, scale])
    page.mouse.wheel(0, -250)
    page.wait_for_selector(f'.chart[data-view$=" {2 * scale}"]')
    page.keyboard.press("Home")
    assert view(page) == start
    page.keyboard.press("+")
    page.keyboard.press("ArrowUp")
    assert view(page) == pytest.approx([x, y - 40 / scale, 2 * scale])
    page.keyboard.press("Enter")
    expect(page.locator(".card h3")).to_have_text(HOSTILE)
    page.keyboard.press("Escape")
    expect(page.locator(".card")).to_be_hidden()


def test_the_map_moves_by_touch(browser, site):
    with browser.new_context(viewport={"width": 360, "height": 740}, has_touch=True) as phone:
        page = phone.new_page()
        page.goto((site / "index.html").as_uri())
        x, _, scale = view(page)
        top = round(page.locator("canvas").bounding_box()["y"] + 200)
        session = phone.new_cdp_session(page)

        def gesture(before, after):
            for kind, lefts in (("touchStart", before), ("touchMove", after), ("touchEnd", [])):
                points = [{"x": left, "y": top, "id": i} for i, left in enumerate(lefts)]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        gesture([100], [160])
        assert view(page)[0] == pytest.approx(x - 60 / scale)
        gesture([140, 200], [110, 230])
        assert view(page)[2] == pytest.approx(2 * scale)


@pytest.fixture
def tile_server():
    """The address of a server of plain tiles on loopback, and the paths asked of it."""
    asked, tile = [], io.BytesIO()
    Image.new("RGB", (256, 256), "#ff00ff").save(tile, "PNG")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_tiles_come_from_the_configured_server_with_its_credit(browser, tile_server, tmp_path):
    origin, asked = tile_server
    tiles = {"url": origin + "/{z}/{x}/{y}.png", "attribution": "<b>Map Office</b>", "max_zoom": 7}
    shown = presented(tiles=tiles)
    berlin = renamed(station("nidd"), "b", latitude=52.52, longitude=13.405)
    (tmp_path / "index.html").write_bytes(render_index([entry(berlin, "b", shown)], shown))
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((tmp_path / "index.html").as_uri(), wait_until="networkidle")
        # Berlin's tile, by the formula of the OpenStreetMap wiki's "Slippy map tilenames".
        assert "/7/68/41.png" in asked
        picture = Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB")
        assert picture.getpixel((40, 40)) == (255, 0, 255)
        expect(page.locator("#map")).to_contain_text("Tiles: <b>Map Office</b>")
        policy = page.get_attribute("meta[http-equiv]", "content")
        assert f"default-src 'none'; img-src data: {origin};" in policy


def test_a_projects_copy_of_the_released_table_and_map_still_works(page, tmp_path):
    (tmp_path / "network.html").write_text(
        """{% block figures %}<p id="own">{{ map.marks[0].line.station }} {{ map.radius }}</p>
        {{ super() }}{% endblock %}
        {% block stations %}<section id="stations"><p class="controls" hidden>
        <input type="search" id="search"><select id="status"><option value="all"></select>
        <output id="shown" data-pattern="#1 of #2"></output></p>
        <table><thead><tr><th><button>Id</button></th></tr></thead><tbody>{% for line in lines %}
        <tr data-filter="all"><td>{{ line.station }}</td><td>{{ line.k.text }}</td></tr>{% endfor %}
        </tbody></table><button id="more" hidden></button>{{ sign_of_k }}</section>
        <script>{{ script }}</script>{% endblock %}"""
    )
    shown = replace(presented(), templates=tmp_path)
    (tmp_path / "index.htm").write_bytes(render_index(scattered(3, shown), shown))
    page.goto((tmp_path / "index.htm").as_uri())
    expect(page.locator("#own")).to_have_text("S0 4.5")
    page.get_by_role("button", name="Id", exact=True).click()
    expect(ids(page)).to_have_text(["S0", "S1", "S2"])
    page.locator("#stations input").fill("s1")
    expect(ids(page)).to_have_text(["S1"])


def test_analyses_of_one_quantity_share_a_plot(page, tmp_path):
    shown = presented()
    cases = {"all": ("nidd", "hunter"), "other": ("history", "short"), "low": ("low", "low")}
    subjects = {}
    for name, own in cases.items():
        results = map(renamed, map(station, own), ("x", "y"), (HOSTILE, "Y"))
        subjects[name] = subjects_of([entry(result, "s", shown) for result in results], [], shown)
    lines = {name: [subject.line for subject in own] for name, own in subjects.items()}
    (tmp_path / "index.html").write_bytes(render_analyses(lines, shown, subjects=subjects))
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((tmp_path / "index.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator("#curves h3")).to_have_text(f"x {HOSTILE}")
    expect(page.locator("#curves figure")).to_have_count(1)
    expect(page.locator("#curves polyline")).to_have_count(2)
    hundred = page.locator("#curves tr", has=page.get_by_text("100", exact=True)).locator("td")
    expect(hundred.nth(1)).to_have_text("331")
    expect(hundred.nth(2)).to_have_text(lines["other"][0].estimate.text)
    page.get_by_role("button", name="y", exact=True).click()
    expect(page.locator("#curves figure")).to_have_count(0)
    expect(page.locator("#curves .unlike")).to_be_visible()
