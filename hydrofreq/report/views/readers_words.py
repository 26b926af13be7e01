"""What page one keeps of a message: its words for the reader, without those for the analyst.

A warning first says what is so, and then what to set or where to look. Page one leaves out each
sentence, or each clause after a colon, that names a config key, a result file or a command. The
choice is made on the English template, never on a user's own text, and a translation follows it
part for part. So a sentence that the reader needs must name none of these.
"""

import re
from dataclasses import replace
from functools import cache
from itertools import takewhile

from hydrofreq.core.messages import Message, msg
from hydrofreq.report.language import Language

_FOR_THE_ANALYST = re.compile(
    r"""
    [a-z]_[a-z] | [a-z]{2}\.[a-z]{2}    # min_years, columns.value, events.csv
    | [a-z0-9]{3}/[a-z]{3}              # gev/bayes
    | \b(?:config|preset|hydrofreq)\b
    | (?:^|\b(?:or|and|then)\ |[,:;]\ )(?:set|exclude)\ (?!apart|aside|on\b)
    | \bunder\ (?:exclude|include|missing|assess|analysis)\b
    | \b(?:to\ candidates|raise\ draws|with\ layout|conflicts:|adopt\ (?:bayes|another))
    """,
    re.VERBOSE | re.IGNORECASE,
)
_KEY_IN_BRACKETS = re.compile(r"\s\((?:[a-z]+_[a-z_.]+|(?:conflicts|preset)\s?:[^)]*)\)")
_SENTENCE_END = re.compile(r"(?<=[.?!])(?<!s\.d\.) (?=[A-ZÀ-Ý{“«]|[a-z]+[_./])")
_CLAUSE_END = re.compile(r"\s?[:;] ")
_PLACEHOLDER = re.compile(r"\{[^}]*\}")
_FILE_PLACEHOLDERS = ("source", "sources", "file", "known", "unknown")


def for_the_reader(message: Message, language: Language) -> str:
    """The message as page one prints it. It is empty if all of it is for the analyst."""
    unnamed = _without_file_names(message)
    text = language.say(unnamed, _readers_template).strip()
    if text == language.say(message).strip():
        return text
    text = " ".join(filter(None, text.split(" ")))
    return text[:1].upper() + text[1:]


def is_for_the_analyst(english: str) -> bool:
    """Whether a part of a template names a config key, a result file or a command."""
    lists_files = ": {sources}" in english
    return lists_files or bool(_FOR_THE_ANALYST.search(_PLACEHOLDER.sub("…", english)))


def sentences_of(template: str) -> list[str]:
    """A template's sentences, less any key that stands in brackets."""
    return _SENTENCE_END.split(_KEY_IN_BRACKETS.sub("", template))


@cache
def _readers_template(english: str, translated: str) -> str:
    originals, sentences = sentences_of(english), sentences_of(translated)
    if not any(map(is_for_the_analyst, originals)):
        return " ".join(sentences)
    if len(originals) != len(sentences):
        originals = sentences
    return " ".join(filter(None, map(_readers_part, originals, sentences)))


def _readers_part(english: str, sentence: str) -> str:
    """The sentence, or else its longest opening for the reader that ends with a clause."""
    if not is_for_the_analyst(english):
        return sentence
    openings = (english[: end.start()] for end in _CLAUSE_END.finditer(english))
    count = len(list(takewhile(lambda part: not is_for_the_analyst(part), openings)))
    ends = list(_CLAUSE_END.finditer(sentence))[:count]
    return sentence[: ends[-1].start()] + "." if ends else ""


def _without_file_names(message: Message) -> Message:
    values = dict(message.values)
    for name, value in message.values.items():
        if isinstance(value, Message):
            values[name] = _without_file_names(value)
        elif name in _FILE_PLACEHOLDERS and isinstance(value, tuple) and len(value) > 1:
            values[name] = msg("some of the data files")
        elif name in _FILE_PLACEHOLDERS:
            values[name] = msg("a data file")
    return replace(message, values=values)
