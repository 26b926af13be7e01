"""An empty Word document with the report's paper and styles, and the bytes of a finished one."""

import io
import zipfile
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from hydrofreq.report.figures.canvas import FULL_WIDTH, INK
from hydrofreq.report.settings import Presentation
from hydrofreq.report.templating import legible

MUTED, RULE = "#56616c", "#8a949e"
_PAPERS = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
# Fonts that every word processor has, or has a match for.
_SANS, _SERIF = "Arial", "Times New Roman"


def element(tag: str, **attributes: object) -> Any:
    """An element of WordprocessingML, for what python-docx has no call for."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(v) for key, v in attributes.items()})


def set_style(paragraph: Paragraph, name: str) -> Paragraph:
    """Set a style by its id. python-docx would search all the styles for each paragraph."""
    paragraph._p.style = name.replace(" ", "")
    return paragraph


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """Add a value that Word keeps up to date, such as the number of a page or a figure."""
    field = element("fldSimple", instr=instruction)
    field.append(paragraph.add_run(shown)._r)
    paragraph._p.append(field)


def blank_document(presentation: Presentation) -> Document:
    document, settings = docx.Document(), presentation.settings
    section = document.sections[0]
    width, height = _PAPERS[settings.paper]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = Mm((width - FULL_WIDTH) / 2)
    section.top_margin = section.bottom_margin = Mm(16)
    section.header_distance = section.footer_distance = Mm(8)
    _define_styles(document, settings.colour)
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), presentation.language.code)
    for mode in document.settings.element.xpath(".//*[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    # The template's own dates and author would be untrue, and today's would change the bytes.
    properties = document.core_properties._element
    properties[:] = []
    document.core_properties.author = (settings.organisation or "")[:255]
    document.core_properties.language = presentation.language.code
    return document


def _define_styles(document: Document, colour: str) -> None:
    def define(
        name: str, size: float, space: tuple[float, float], ink: str = INK, font: str = _SANS
    ) -> Any:
        """`space` is before and after a paragraph, in points."""
        styles: Any = document.styles
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs"):
            inherited.getparent().remove(inherited)
        style.font.name = font
        style.font.size = Pt(size)
        style.font.color.rgb = RGBColor.from_string(ink[1:])
        layout = style.paragraph_format
        layout.space_before, layout.space_after = map(Pt, space)
        layout.line_spacing = 1
        return style

    accent = legible(colour)
    define("Normal", 9, (4, 0))
    define("Title", 20, (9, 0), accent, _SERIF)
    define("Subtitle", 9, (1, 5), MUTED)
    define("Heading 1", 11.5, (11, 2), accent).font.bold = True
    define("Heading 2", 9.5, (9, 2)).font.bold = True
    define("Finding", 11, (8, 4), font=_SERIF)
    define("Caption", 7.5, (3, 3), MUTED)
    define("Small", 7.5, (3, 0), MUTED)
    define("List Bullet", 8.5, (1, 0))
    define("Figure", 9, (4, 0))
    define("Table Text", 8, (1, 1))
    define("Table Figure", 8, (1, 1)).paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    define("Table Small", 7, (0.5, 0.5)).paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    define("Table Label", 7.5, (1.5, 1), MUTED)
    bars = {"Remark": "#b9c1c9", "Caution": "#d99a1c", "Critical": "#b3261e", "Note": colour}
    for name, bar in bars.items():
        style = define(name, 8, (3, 0))
        style.paragraph_format.left_indent = Mm(2.5)
        _rule(style, "left", bar)
    for name in ("Header", "Footer", "Masthead"):
        style = define(name, 8.5 if name == "Masthead" else 7.5, (0, 0), MUTED)
        style.paragraph_format.tab_stops.add_tab_stop(Mm(FULL_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    _rule(document.styles["Masthead"], "bottom", colour)


def _rule(style: Any, side: str, colour: str) -> None:
    borders = element("pBdr")
    borders.append(element(side, val="single", sz=14, space=4, color=colour[1:]))
    style.element.pPr.insert(0, borders)


def as_bytes(document: Document) -> bytes:
    """The file, without the time of writing and the system that a zip archive records."""
    saved, fixed = io.BytesIO(), io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(fixed, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return fixed.getvalue()
