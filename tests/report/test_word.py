"""Reports as Word documents, and their figures as files."""

import io
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import docx
import pytest
from PIL import Image

from hydrofreq.report.assets import data_url
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import STATION_FIGURES
from hydrofreq.report.station import render_station
from hydrofreq.report.views.summary import design_table
from tests.report.stations import HOSTILE, presented, renamed, station

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 10"><path d="M0 0H9V9z"/></svg>'


def written(result, **settings):
    return render_station(result, presented(formats=["docx"], **settings))["report.docx"]


def styled(document, style):
    paragraphs = (p._p for p in document.paragraphs if p.style.name == style)
    return ["".join(p.xpath(".//w:t/text()")) for p in paragraphs]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.fixture(scope="module")
def nidd():
    return docx.Document(io.BytesIO(written(station("nidd"))))


def test_headings_and_numbered_captions_are_words_own(nidd):
    assert styled(nidd, "Title") == ["nidd"]
    assert styled(nidd, "Heading 1")[:2] == ["Design floods", "Frequency plot"]
    captions = styled(nidd, "Caption")
    assert captions[0] == "Table 1. Design floods"
    figures = [caption[:9] for caption in captions if caption.startswith("Figure")]
    assert figures == [f"Figure {n}." for n in range(1, len(nidd.inline_shapes) + 1)]
    assert len(figures) == 5
    assert len(nidd.element.xpath("//w:fldSimple[starts-with(@w:instr, 'SEQ')]")) == len(captions)


def test_the_design_table_has_the_figures_of_the_pdf(nidd):
    view = design_table(Presenter(station("nidd"), presented().language))
    assert cells(nidd.tables[1])[2:] == [[cell.text for cell in row.cells] for row in view.rows]


def test_the_observations_are_one_table_with_every_year(nidd):
    (listing,) = (t for t in nidd.tables if len(t.rows) > 20)
    assert len(listing.rows) == 1 + len(station("nidd").sample.observations)


def test_the_bytes_hold_no_time_of_writing():
    first, second = (written(station("ten"), detail="sheet") for _ in range(2))
    assert first == second
    archive = zipfile.ZipFile(io.BytesIO(first))
    assert {member.date_time for member in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    assert b"created" not in archive.read("docProps/core.xml")


def test_names_stay_text_and_a_note_keeps_its_markup():
    result = renamed(station("short"), "x\x0b", HOSTILE)
    note = "A **bold** <b>tag</b>, and [a memo](https://example.org/memo)\n- an item"
    document = docx.Document(io.BytesIO(written(result, note=note)))
    assert styled(document, "Title") == [HOSTILE]
    (paragraph,) = (p for p in document.paragraphs if p.style.name == "Note")
    assert paragraph.text == "Analyst’s note A bold <b>tag</b>, and a memo"
    assert [run.text for run in paragraph.runs if run.bold] == ["Analyst’s note", "bold"]
    assert [link.url for link in paragraph.hyperlinks] == ["https://example.org/memo"]
    assert styled(document, "List Bullet") == ["an item"]


def test_a_projects_blocks_and_its_logo_reach_the_document(tmp_path):
    image = io.BytesIO()
    Image.new("RGB", (8, 8)).save(image, "PNG")
    (tmp_path / "station.html").write_text(
        "{% block audit %}<h2>Sign-off</h2>Checked <i>twice</i>"
        f'<img alt="Seal" src="{data_url("image/png", image.getvalue())}">'
        "<table><tr><th>By</th><th>On</th></tr><tr><td>the office</td></tr></table>{% endblock %}"
    )
    (tmp_path / "logo.svg").write_text(SVG)
    content = written(station("failed"), templates=tmp_path, logo=tmp_path / "logo.svg")
    document = docx.Document(io.BytesIO(content))
    assert styled(document, "Heading 1") == ["Sign-off"]
    assert "Checked twice" in styled(document, "Normal")
    assert cells(document.tables[-1]) == [["By", "On"], ["the office", ""]]
    assert [round(s.width / s.height) for s in document.inline_shapes] == [4, 1]
    assert zipfile.ZipFile(io.BytesIO(content)).read("word/media/drawing1.svg") == SVG.encode()


def test_figures_are_files_with_their_words_in_each_language():
    shown = presented(formats=[], figures=["png", "svg"], language=["en", "fr"], detail="sheet")
    files = render_station(station("ten"), shown)
    assert set(files) == set(shown.settings.figure_files(["frequency", "series"]))
    assert files == render_station(station("ten"), shown)
    for name, words in (("frequency", "Return period (years)"), ("frequency.fr", "Période de")):
        texts = list(ElementTree.fromstring(files[f"figures/{name}.svg"]).itertext())
        assert "100" in texts
        assert any(text.startswith(words) for text in texts)
    with Image.open(io.BytesIO(files["figures/frequency.png"])) as image:
        assert image.width > 1400


def test_the_plan_knows_the_names_of_a_full_reports_figures():
    shown = presented(formats=[], figures=["svg"])
    files = render_station(station("nidd"), shown)
    assert len(files) == 5
    assert set(files) <= set(shown.settings.figure_files(STATION_FIGURES))


def test_word_and_html_need_neither_pango_nor_unix(tmp_path):
    script = """if True:
        import sys
        for name in "weasyprint snakemake fcntl resource pwd grp termios pty tty".split():
            sys.modules[name] = None
        import hydrofreq
        floods = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198]
        result = hydrofreq.analyse(floods, draws=200, candidates=["gev/lmoments"])
        for name in ("x.docx", "x.html"):
            result.write_report(f"{sys.argv[1]}/{name}", detail="sheet")
    """
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    assert styled(docx.Document(tmp_path / "x.docx"), "Finding")[0].startswith("The 100-year")
    assert "The 100-year" in (tmp_path / "x.html").read_text("utf-8")
