"""Turn the page that the PDF is printed from into a Word document.

It goes by the page's tags and by the classes of `parts.html`, so it serves every report, and the
blocks that a project overrides. It reads no style sheet.
"""

import re
from collections import Counter
from collections.abc import Iterable

from docx.text.paragraph import Paragraph
from lxml.html import HtmlElement, HTMLParser, document_fromstring

from hydrofreq.core.messages import Message, msg
from hydrofreq.report.figures.as_files import figure_file
from hydrofreq.report.figures.on_page import Plot
from hydrofreq.report.settings import Presentation
from hydrofreq.report.word import tables, text
from hydrofreq.report.word.styles import add_field, as_bytes, blank_document, set_style
from hydrofreq.report.word.text import classes, text_of

_HEADINGS = {"h1": "Title", "h2": "Heading 1"} | dict.fromkeys(("h3", "h4", "h5"), "Heading 2")
# The first of an element's classes that is listed here gives its style.
_STYLES = {
    "critical": "Critical",
    "caution": "Caution",
    "chain": "Note",
    "analyst": "Note",
    "remark": "Remark",
    "lead": "Finding",
    "identity": "Subtitle",
    "small": "Small",
}
_INLINE = ("a", "b", "br", "code", "em", "i", "img", "small", "span", "strong", "sub", "sup", "u")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Millimetres by which the plot of page one gives way to the captions and to Word's wider type.
_PAGE_ONE_MARGIN, _SHORTEST_PLOT = 8.0, 30.0


def word_document(html: str, plots: Iterable[Plot], presentation: Presentation) -> bytes:
    """The `.docx` file of a page. `plots` are those of its view, which are drawn again whole."""
    parser = HTMLParser(remove_comments=True, remove_pis=True, huge_tree=True)
    page = document_fromstring(_NOT_IN_XML.sub("\ufffd", html), parser)
    writer = _Writer(plots, presentation)
    writer.document.core_properties.title = (page.findtext(".//title") or "")[:255]
    writer.add_children(page.body, "Normal")
    return as_bytes(writer.document)


class _Writer:
    """Adds the elements of a page to a document, in their order."""

    def __init__(self, plots: Iterable[Plot], presentation: Presentation) -> None:
        self.document = blank_document(presentation)
        self._language = presentation.language
        self._plots = {(plot.url, plot.alt, plot.y_title): plot for plot in plots}
        self._numbers: Counter[str] = Counter()
        self._heading = ""
        self._starts_a_page = False

    def add_children(self, node: HtmlElement, style: str) -> None:
        """Text between blocks makes paragraphs of its own."""
        paragraph: Paragraph | None = None
        for part in node.xpath("node()"):
            is_text = isinstance(part, str)
            if not is_text and part.tag not in _INLINE:
                self._add_block(part, style, paragraph)
                paragraph = None
            elif is_text and (paragraph or part.strip()):
                paragraph = paragraph or self._paragraph(style)
                text.add_text(paragraph, part)
            elif not is_text:
                paragraph = paragraph or self._paragraph(style)
                text.add_element(paragraph, part)

    def _add_block(self, node: HtmlElement, style: str, opening: Paragraph | None) -> None:
        """`opening` holds any words just before it, such as a label, which a paragraph runs on
        from."""
        kinds = classes(node)
        style = next((_STYLES[kind] for kind in _STYLES if kind in kinds), style)
        if "new-page" in kinds:
            self._starts_a_page = True
        if node.tag in text.UNSEEN:
            return
        if node.tag in _HEADINGS:
            self._add_heading(node)
        elif node.tag == "p" and opening and style in ("Note", "List Bullet"):
            text.add_content(opening, node)
        elif node.tag == "li":
            self.add_children(node, "List Bullet" if node.getparent().tag == "ul" else style)
        elif "masthead" in kinds:
            self._add_masthead(node)
        elif node.tag == "figure":
            self._add_figure(node, style)
        elif node.tag == "table" or "band" in kinds:
            self._add_table(node)
        elif node.tag == "dl":
            self._separate()
            tables.add_facts(self.document, node)
        else:
            self.add_children(node, style)
        if "alone" in kinds:
            self._starts_a_page = True

    def _paragraph(self, style: str) -> Paragraph:
        paragraph = set_style(self.document.add_paragraph(), style)
        if self._starts_a_page:
            paragraph.paragraph_format.page_break_before = True
            self._starts_a_page = False
        return paragraph

    def _separate(self) -> None:
        """Word joins two tables that have no paragraph between them."""
        last = self.document.element.body.xpath("*[not(self::w:sectPr)][last()]/self::w:tbl")
        if last or self._starts_a_page:
            self._paragraph("Table Small")

    def _add_heading(self, node: HtmlElement) -> None:
        self._heading = text_of(node)
        text.add_content(self._paragraph(_HEADINGS[node.tag]), node)
        if node.get("data-running") is not None:
            self._set_running_lines(node)

    def _set_running_lines(self, title: HtmlElement) -> None:
        """The header and footer, which the page's title carries. Page one has its masthead."""
        section = self.document.sections[0]
        section.different_first_page_header_footer = True
        header = section.header.paragraphs[0]
        header.text = f"{title.get('data-running')}\t{title.get('data-owner', '')}"
        for footer in (section.first_page_footer, section.footer):
            line = footer.paragraphs[0]
            line.text = f"{title.get('data-kind', '')}\t"
            add_field(line, "PAGE", "1")
            line.add_run(" / ")
            add_field(line, "NUMPAGES", "1")

    def _add_masthead(self, node: HtmlElement) -> None:
        paragraph = self._paragraph("Masthead")
        text.add_text(paragraph, node.text)
        for part in node:
            if "edition" in classes(part):
                paragraph.add_run("\t")
            for organisation in part.find_class("organisation"):
                organisation.tag = "b"
            text.add_element(paragraph, part)
            text.add_text(paragraph, part.tail)

    def _add_caption(self, label: Message, words: str) -> Paragraph:
        """Its number is a field, so that Word counts anew where the caption is pasted."""
        name = self._language.say(label)
        self._numbers[name] += 1
        paragraph = self._paragraph("Caption")
        paragraph.add_run(f"{name} ")
        add_field(paragraph, f"SEQ {name} \\* ARABIC", str(self._numbers[name]))
        paragraph.add_run(f". {words}")
        return paragraph

    def _add_table(self, node: HtmlElement) -> None:
        """A table with its caption. One that the page sets in bands of panels is made whole."""
        parts = [node]
        if node.tag != "table":
            bands = node.getparent().xpath("div[starts-with(@class, 'band')]")
            parts = [table for band in bands for table in band.iter("table")]
            if not parts or node is not bands[0]:
                return
        own = node.find("caption")
        caption = self._add_caption(msg("Table"), self._heading if own is None else text_of(own))
        caption.paragraph_format.keep_with_next = True
        tables.add_table(self.document, parts)

    def _add_figure(self, node: HtmlElement, style: str) -> None:
        image, title = node.find(".//img"), "".join(node.xpath("div[@class='y-title']/text()"))
        key = None if image is None else (image.get("src"), image.get("alt"), title)
        if key not in self._plots:
            self.add_children(node, style)
            return
        plot = self._plots[key]
        height = plot.height
        if node.xpath("ancestor::section[contains(@class, 'summary')]"):
            height = max(height - _PAGE_ONE_MARGIN, _SHORTEST_PLOT)
        paragraph = self._paragraph("Figure")
        paragraph.paragraph_format.keep_with_next = True
        picture = figure_file(plot, "png", height)
        text.add_picture(paragraph.add_run(), picture, plot.alt, plot._canvas.width)
        words = plot.caption if plot.caption.startswith(plot.alt) else f"{plot.alt} {plot.caption}"
        self._add_caption(msg("Figure"), words.strip())
