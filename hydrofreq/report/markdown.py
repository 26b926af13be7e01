"""An analyst's note, from simple Markdown to HTML.

Only emphasis, code, lists and links are read. The rest stays as it was typed, so that raw HTML is
text, and a plain note keeps its line breaks, its `> 500 cfs` and its `2*3*4`.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup

from hydrofreq.report.language import NO_BREAK

_WITHIN_A_WORD = re.compile(r"(?<=[\w)])\*+(?=[\w(])")
_PLUS_SIGN = re.compile(r"^( *\+) ", re.MULTILINE)


class _NoteParser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.lower().startswith(("https://", "http://", "mailto:"))


def as_html(note: str) -> Markup:
    """The note's paragraphs and lists, with all of its own text escaped."""
    # A line that starts with a plus sign adds something, and is no item of a list.
    return Markup(_parser().render(_PLUS_SIGN.sub(rf"\1{NO_BREAK}", note)).strip())


def is_closed(opening: str) -> bool:
    """Whether a note may be cut after this opening without splitting bold text, code or a link."""
    pairs_are_whole = opening.count("**") % 2 == 0 and opening.count("`") % 2 == 0
    return pairs_are_whole and opening.count("[") <= opening.count("]")


@cache
def _parser() -> MarkdownIt:
    parser = _NoteParser("zero", {"breaks": True})
    parser.enable(["newline", "emphasis", "backticks", "list", "link", "autolink"])
    parser.inline.ruler.before("emphasis", "times", _times_sign)
    parser.add_render_rule("list_item_open", _list_item)
    return parser


def _times_sign(state: StateInline, silent: bool) -> bool:
    """Keep an asterisk between two words or figures as text."""
    found = _WITHIN_A_WORD.match(state.src, state.pos)
    if found is None:
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


def _list_item(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    """A numbered item keeps the number that was typed, which may be a year."""
    token = tokens[index]
    return f"<li>{token.info}{token.markup} " if token.info else "<li>"
