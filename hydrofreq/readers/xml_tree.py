"""XML as a tree without namespaces. No entity is ever declared, so none is fetched or expanded."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from hydrofreq.core.messages import msg
from hydrofreq.readers.source import Source

# The attribute that holds each element's line. No XML name has a space.
LINE = " line"


def parse_xml(source: Source) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")

    def start(tag: str, attributes: dict[str, str]) -> None:
        local = {name.rpartition(":")[2]: text for name, text in attributes.items()}
        builder.start(tag.rpartition(":")[2], {**local, LINE: str(parser.CurrentLineNumber)})

    def refuse_doctype(*_: object) -> None:
        cause = msg("XML with a DOCTYPE is not read, as it can draw in other files. Remove it.")
        raise source.error(cause, parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(source.utf8.strip(), True)
    except expat.ExpatError as error:
        cause = msg("the XML is cut short or damaged. Download it again.")
        raise source.error(cause, error.lineno) from None
    return builder.close()


def text_at(element: Element | None, *paths: str) -> str:
    """The first text that one of the paths leads to. `a/b@c` is the attribute c of b."""
    for path, _, attribute in (path.partition("@") for path in paths):
        found = None if element is None else element.find(path)
        text = "" if found is None else found.get(attribute) if attribute else found.text
        if text and text.strip():
            return " ".join(text.split())
    return ""
