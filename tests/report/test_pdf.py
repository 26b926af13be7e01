import base64
import os
import subprocess
import sys
import threading
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from PIL import Image
from pypdf.generic import ArrayObject
from weasyprint import HTML
from weasyprint.formatting_structure import boxes

from hydrofreq.report import pdf
from hydrofreq.report.station import print_html, render_station
from tests.analysis.running import run
from tests.report.pages import pdf_pages, read_pdf
from tests.report.stations import HOSTILE, LONG_NAME, presented, renamed, station
from tests.series.made_up import A


def printed(result, **settings):
    return render_station(result, presented(formats=("pdf",), **settings))["report.pdf"]


@cache
def nidd():
    return printed(renamed(station("nidd"), "27001", "River Nidd"), organisation="Water Board")


def fonts(content):
    found = set()
    for page in read_pdf(content).pages:
        for font in page["/Resources"]["/Font"].values():
            descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
            found.add((descriptor["/FontName"].split("+")[1], "/FontFile2" in descriptor))
    return found


def test_page_one_stands_alone():
    first = pdf_pages(nidd())[0]
    for part in (
        "River Nidd",
        "The 100-year flood is estimated at 331 m³/s",
        "10 10% 217",
        "Frequency plot",
        "Gumbel (adopted)",
        "Annual peak flow (m³/s)",
    ):
        assert part in first


def test_pages_are_headed_numbered_and_bookmarked():
    pages = pdf_pages(nidd())
    assert 3 <= len(pages) <= 5
    for number, page in enumerate(pages, 1):
        assert f"{number} / {len(pages)}" in page
        assert "River Nidd" in page
        assert "Water Board" in page
    title, sections = read_pdf(nidd()).outline
    assert title.title == "River Nidd"
    assert {"Design floods", "Observations"} <= {
        s.title for s in sections if not isinstance(s, list)
    }


def test_every_observation_is_in_the_pdf():
    said = " ".join(pdf_pages(nidd()))
    assert [o for o in station("nidd").sample.observations if f"{o.value:.2f}" not in said] == []


def test_figures_are_vector_fonts_are_embedded_and_there_is_no_date():
    reader = read_pdf(nidd())
    assert not any(page.images for page in reader.pages)
    assert {(name[:10], embedded) for name, embedded in fonts(nidd())} == {("Hydrofreq-", True)}
    assert not any("Date" in key for key in reader.metadata)
    assert reader.pages[0].mediabox.width == pytest.approx(595.3, abs=0.1)


def test_figures_carry_their_description():
    def descriptions(node):
        node = node.get_object()
        if isinstance(node, list):
            return [text for child in node for text in descriptions(child)]
        if not isinstance(node, dict):
            return []
        return [node["/Alt"]] if "/Alt" in node else descriptions(node.get("/K", ArrayObject()))

    found = descriptions(read_pdf(nidd()).root_object["/StructTreeRoot"])
    assert len(found) == 5
    assert found[0].startswith("Frequency plot")


def test_a_long_table_repeats_its_header():
    options = {"candidates": ("gumbel/lmoments",), "adopt": "gumbel/lmoments", "draws": 200}
    pages = pdf_pages(printed(run(A, return_periods=range(2, 52), **options)))
    assert ["Estimate (m³/s) lower upper" in page for page in pages[:2]] == [True, True]
    assert "51 1.96%" in pages[1]


def test_names_stay_text_in_the_bundled_fonts_and_pdfa_is_declared():
    name = f"Wisła Волга Πηνειός Hồng {HOSTILE}"
    content = printed(renamed(station("short"), "x", name), pdfa=True, paper="Letter")
    assert name in pdf_pages(content)[0]
    assert all(name.startswith("Hydrofreq-") for name, _ in fonts(content))
    reader = read_pdf(content)
    assert b'pdfaid:part="2"' in reader.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in reader.root_object
    assert reader.pages[0].mediabox.width == 612


@pytest.mark.parametrize("name", ["flagged", "history", "slip"])
def test_a_crowded_report_keeps_its_plot_on_page_one_and_its_text_in_place(name):
    result = renamed(station(name), "061502", LONG_NAME, area_km2=1234.5)
    shown = presented(
        language="fr", paper="Letter", organisation="Service hydrologique", note="Vu."
    )
    pages = HTML(string=print_html(result, shown), url_fetcher=pdf.DeclaredAssets()).render().pages
    assert any(box.element_tag == "figure" for box in pages[0]._page_box.descendants())
    spilling = [
        text.text
        for page in pages
        for holder in page._page_box.descendants()
        if isinstance(holder, boxes.TableCellBox | boxes.PageBox)
        for text in holder.descendants()
        if isinstance(text, boxes.TextBox)
        and text.position_x + text.width > holder.border_box_x() + holder.border_width() + 1
    ]
    assert spilling == []


def test_a_template_reaches_no_file_and_no_server(tmp_path):
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    Image.new("RGB", (9, 9)).save(tmp_path / "private.png")
    (tmp_path / "private.txt").write_text("private")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        (tmp_path / "station.html").write_text(
            f'{{% block note %}}Tried <img src="{address}/a.png">'
            f'<img src="{tmp_path.as_uri()}/private.png">'
            f'<link rel="stylesheet" href="{address}/a.css">'
            f'<link rel="attachment" href="{tmp_path.as_uri()}/private.txt">{{% endblock %}}'
        )
        content = printed(station("failed"), templates=tmp_path)
        server.shutdown()
    assert "Tried" in pdf_pages(content)[0]
    assert requests == []
    assert not read_pdf(content).pages[0].images
    assert not read_pdf(content).attachments


def test_the_declared_logo_is_printed(tmp_path):
    Image.new("RGB", (90, 30), "teal").save(tmp_path / "logo.png")
    (image,) = read_pdf(printed(station("failed"), logo=tmp_path / "logo.png")).pages[0].images
    assert image.image.size == (90, 30)


@pytest.mark.parametrize("kind", ["transparent", "cmyk", "cmyk in svg"])
def test_a_logo_keeps_to_pdfa(tmp_path, kind):
    """ISO 19005-2 forbids interpolation, and CMYK under an RGB output intent."""
    logo = tmp_path / "logo"
    if kind == "transparent":
        Image.new("RGBA", (90, 30), (255, 0, 0, 128)).save(logo, "PNG")
    else:
        Image.new("CMYK", (90, 30), (0, 255, 255, 0)).save(logo, "JPEG")
    if kind == "cmyk in svg":
        address = f"data:image/jpeg;base64,{base64.b64encode(logo.read_bytes()).decode()}"
        logo.write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">'
            f'<image href="{address}" width="90" height="30"/></svg>'
        )
    (image,) = read_pdf(printed(station("failed"), logo=logo, pdfa=True)).pages[0].images
    stored = image.indirect_reference.get_object()
    assert stored["/ColorSpace"] == "/DeviceRGB"
    assert image.image.getpixel((5, 5))[:3] == pytest.approx((255, 0, 0), abs=3)
    for part in (stored, stored["/SMask"]) if kind == "transparent" else (stored,):
        assert part["/Interpolate"].value is False


def everything():
    """A digest of each kind of output."""
    from hashlib import sha256

    from hydrofreq.report.network import entry, render_index, render_tables

    result, shown = station("ten"), presented(language="fr")
    entries = [entry(result, "stations/ten", shown)]
    files = render_station(result, shown) | render_tables(entries, shown)
    files["index.html"] = render_index(entries, shown)
    files["archival.pdf"] = printed(station("short"), pdfa=True)
    return str({name: sha256(content).hexdigest() for name, content in files.items()})


def test_same_bytes_in_another_process_place_time_zone_and_style(tmp_path):
    (tmp_path / "matplotlibrc").write_text(
        "lines.marker: x\npath.sketch: 1,9,2\nsavefig.bbox: tight"
    )
    environment = os.environ | {
        "PYTHONPATH": __file__.rsplit("tests", 1)[0],
        "PYTHONHASHSEED": "7",
        "TZ": "Pacific/Auckland",
        "LC_ALL": "tr_TR.UTF-8",
        "SOURCE_DATE_EPOCH": "1700000000",
    }
    code = "from tests.report.test_pdf import everything; print(everything())"
    fresh = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    nidd()  # This process has a history.
    assert fresh.decode().strip() == everything()
