"""Whether a text ends as a download that was cut short does: inside a line."""

import re

from hydrofreq.core.messages import Notice, msg
from hydrofreq.readers.errors import excerpt

_COMPARED, _FEWEST = 40, 4
_NUMBER = re.compile(r"(\d+)(?:[.,](\d+))?\s*$")


def cut_short(utf8: bytes) -> list[Notice]:
    """Many whole files lack their final newline, so the line must also differ from those above."""
    *above, last = re.split(r"\r\n?|\n", utf8[-50_000:].decode("utf-8", "ignore"))
    above = [line for line in above[1:][-_COMPARED:] if line.strip()]
    if not last.strip("\0\x1a \t") or len(above) < _FEWEST:
        return []
    if not (_lacks_its_end(last, above) or _lacks_digits(last, above)):
        return []
    message = msg(
        "The file ends in the middle of a line, it seems: “{line}”. If a download was cut short, "
        "that value is wrong and later rows are missing. If the file is whole, end it with a "
        "new line.",
        line=excerpt(last),
    )
    return [Notice("cut-short", "caution", message)]


def _shape(line: str) -> str:
    """The fields of a line, with 0 for any number and a for any word."""
    words = re.sub(r"[^\W\d]+", "a", re.sub(r"(?<![\w-])-(?=\d)", "", line.strip()))
    return re.sub(r"\s+", " ", re.sub(r"\d+(?:\.\d+)?", "0", words))


def _lacks_its_end(last: str, above: list[str]) -> bool:
    """It stops before a field, a quotation mark or a column that all the lines above have."""
    if not any(map(str.isdigit, last)):
        return all(line.startswith(last) and line != last for line in above[-_FEWEST:])
    if last.count('"') % 2 or re.search(r"\d\.$", last):
        return _shape(above[-1]).startswith(_shape(last).rstrip("."))
    if len({len(line) for line in above}) == 1 and all("  " in line for line in above):
        is_row = last[:1].isdigit() == above[0][:1].isdigit() and not last[-1].isalpha()
        return is_row and len(last) < len(above[0].rstrip())
    own, shapes = _shape(last), {_shape(line) for line in above}
    # A row may have no remark; and `55` among `41,5` is whole, unless commas part the columns.
    whole = {own + "a"} if last[-1] in ",;|\t" else set()
    if re.search(r"(?:^|[;|\s])\d+$", last) and not re.match(r"(?:1[89]|20)\d\d,", above[-1]):
        whole.add(own + ",0")
    return own not in shapes and all(s.startswith(own) for s in shapes) and not shapes <= whole


def _lacks_digits(last: str, above: list[str]) -> bool:
    """Its last number has fewer decimals than a fixed format gives, or is far too small."""
    commas_separate = not re.search(r"[;|\t]|\d +\d+(?:,\d+)?$", above[-1])
    ends = [
        _NUMBER.search(line.rpartition(",")[2] if commas_separate else line[-40:])
        for line in (*above, last)
    ]
    numbers = [(end[1], end[2] or "") for end in ends if end]
    if (
        ends[-1] is None
        or len(numbers) < 0.8 * len(ends)
        or _shape(last)[:2] != _shape(above[-1])[:2]
    ):
        return False
    *others, (whole, decimals) = numbers
    places = {len(fraction) for _, fraction in others}
    if len(places) == 1 and any(fraction.endswith("0") for _, fraction in others):
        return len(decimals) < min(places)
    least = min(int(number[:18]) for number, _ in others)
    return not decimals and len(whole) < len(str(least)) and 2 * int(whole) < least
