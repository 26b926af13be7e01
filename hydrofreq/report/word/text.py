"""The text of an HTML element as the runs of a Word paragraph, with its links and images."""

import base64
import io
import re
from xml.etree import ElementTree

from docx.image.exceptions import UnrecognizedImageError
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm
from docx.text.paragraph import Paragraph
from docx.text.run import Run
from lxml.html import HtmlElement
from PIL import Image

from hydrofreq.report.assets import in_rgb
from hydrofreq.report.word.styles import element

UNSEEN = ("style", "script", "svg", "nav")
_SPACES = re.compile(r"[ \t\r\n]+")
_DATA_ADDRESS = re.compile(r"data:(image/[\w+]+);base64,(.*)", re.DOTALL)
_IMAGE_HEIGHT, _WIDEST_IMAGE = 9.0, 50.0
_SVG_EXTENSION = (
    '<a:extLst {namespaces}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}">'
    '<s:svgBlip xmlns:s="http://schemas.microsoft.com/office/drawing/2016/SVG/main" '
    'r:embed="{relationship}"/></a:ext></a:extLst>'
)


def classes(node: HtmlElement) -> list[str]:
    return str(node.get("class", "")).split()


def text_of(node: HtmlElement) -> str:
    return _SPACES.sub(" ", node.text_content()).strip(" ")


def add_text(paragraph: Paragraph, text: str | None, tags: tuple[str, ...] = ()) -> None:
    """Add a run, with its spaces collapsed as a browser would. `tags` are those around it."""
    text = _SPACES.sub(" ", text or "")
    if text.startswith(" ") and paragraph.text[-1:] in ("", " ", "\n", "\t"):
        text = text[1:]
    if not text:
        return
    run = paragraph.add_run(text)
    if {"b", "strong"}.intersection(tags):
        run.bold = True
    if {"i", "em"}.intersection(tags):
        run.italic = True
    if "a" in tags:
        run.underline = True
    if "code" in tags:
        run.font.name = "Courier New"
    if "sub" in tags:
        run.font.subscript = True
    if "sup" in tags:
        run.font.superscript = True


def add_content(paragraph: Paragraph, node: HtmlElement, tags: tuple[str, ...] = ()) -> None:
    """Add all that stands within an element."""
    add_text(paragraph, node.text, tags)
    for child in node:
        add_element(paragraph, child, tags)
        add_text(paragraph, child.tail, tags)


def add_element(paragraph: Paragraph, node: HtmlElement, tags: tuple[str, ...] = ()) -> None:
    if node.tag == "br":
        paragraph.add_run().add_break()
    elif node.tag == "img":
        _add_image(paragraph, node)
    elif node.tag == "a":
        _add_link(paragraph, node, tags)
    elif node.tag not in UNSEEN:
        add_content(paragraph, node, (*tags, node.tag))


def _add_link(paragraph: Paragraph, node: HtmlElement, tags: tuple[str, ...]) -> None:
    """Only a link to the web or to an address means something outside the results folder."""
    address = node.get("href", "")
    if not address.lower().startswith(("https://", "http://", "mailto:")):
        add_content(paragraph, node, tags)
        return
    before = len(paragraph._p)
    add_content(paragraph, node, (*tags, "a"))
    link = element("hyperlink")
    target = paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    link.set(qn("r:id"), target)
    link.extend(paragraph._p[before:])
    paragraph._p.append(link)


def add_picture(run: Run, content: bytes, description: str, *size: float) -> None:
    """Add a PNG or JPEG image. `size` is its width and any height, in millimetres."""
    picture = run.add_picture(io.BytesIO(content), *map(Mm, size))
    picture._inline.docPr.set("descr", description)


def _add_image(paragraph: Paragraph, node: HtmlElement) -> None:
    """An image that the page itself holds, such as the logo. Any other gives its description."""
    found, description = _DATA_ADDRESS.fullmatch(node.get("src", "")), node.get("alt", "")
    if found is None:
        add_text(paragraph, description)
        return
    try:
        content = base64.b64decode(found[2])
        if found[1] == "image/svg+xml":
            _add_svg(paragraph, content, description)
        else:
            with Image.open(io.BytesIO(in_rgb(content) or content)) as image:
                size = _fitted(*image.size)
                add_picture(paragraph.add_run(), _png(image.convert("RGBA")), description, *size)
    except (OSError, ValueError, ElementTree.ParseError, UnrecognizedImageError):
        add_text(paragraph, description)


def _add_svg(paragraph: Paragraph, content: bytes, description: str) -> None:
    """Word takes an SVG only as the better form of a bitmap, which is here left clear."""
    root = ElementTree.fromstring(content)
    stated = root.get("viewBox") or f"{root.get('width')} {root.get('height')}"
    lengths = [float(figure) for figure in re.findall(r"\d*\.?\d+", stated)][-2:]
    size = _fitted(*lengths) if len(lengths) == 2 and all(lengths) else _fitted(1, 1)
    run, package = paragraph.add_run(), paragraph.part.package
    assert package
    add_picture(run, _png(Image.new("RGBA", (1, 1))), description, *size)
    part = Part(package.next_partname("/word/media/drawing%d.svg"), "image/svg+xml", content)
    relationship = paragraph.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    extension = _SVG_EXTENSION.format(namespaces=nsdecls("a", "r"), relationship=relationship)
    run._r.xpath(".//a:blip")[0].append(parse_xml(extension))


def _fitted(width: float, height: float) -> tuple[float, float]:
    scale = min(_IMAGE_HEIGHT / height, _WIDEST_IMAGE / width)
    return width * scale, height * scale


def _png(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()
