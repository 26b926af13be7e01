"""Text as a grid. The separator is the one under which dates and numbers can be read."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from hydrofreq.readers.calendar_text import is_time, month_number
from hydrofreq.readers.durations import parse_duration
from hydrofreq.readers.errors import Place
from hydrofreq.readers.numbers import is_number
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Batch, Sheet, build_sheet, chunks, clean, numbered, share

_NAMED = {"tab": "\t", "space": " ", "none": ""}
_SAMPLE_LINES = 120
_BLOCK_SIZE = 1 << 19
# In aligned text: a quoted text, a date with a month's name, or a word with its bracketed unit.
_TOKEN = re.compile(
    r'"[^"]*"|(?<!\S)\d{1,2} (?P<month>[^\W\d]{3,9})\.? \d{4}(?!\S)|'
    r"[^\W\d]\S* [(\[][^()\[\]]*[)\]](?!\S)|[^ \t]+"
)


class _RunawayQuoteError(Exception):
    """A lone quotation mark, such as a ditto mark, has swallowed the rows below it."""


def read_delimited(utf8: bytes, place: Place, options: ReadOptions) -> Sheet:
    def text() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(utf8), "utf-8")

    def build(batches: Iterator[Batch]) -> Sheet:
        return build_sheet(place, batches, options.max_megabytes, separator)

    content = (line.rstrip("\n") for line in text() if line.strip() and line.lstrip('"')[:1] != "#")
    sample = [line[:5000] for line in islice(content, _SAMPLE_LINES)]
    separator = _NAMED.get(options.separator or "", options.separator)
    if separator is None:
        separator = _choose_separator(sample)
    if separator == "":
        return build(numbered([line.strip().strip('"')] for line in text()))
    if separator == " ":
        return build(numbered(_aligned_rows(text(), sample)))
    if b'"' not in utf8:
        return build(_plain_rows(text(), separator))
    try:
        return build(_quoted_rows(text(), separator))
    except (_RunawayQuoteError, csv.Error):
        return build(numbered(_split(line.rstrip("\n"), separator) for line in text()))


def is_datum(text: str) -> bool:
    """Whether a cell is a number or a date."""
    return len(text) < 60 and any(map(str.isdigit, text)) and (is_number(text) or is_time(text))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [text for text, _, _ in _tokens(line)]
    if '"' not in line or line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _choose_separator(sample: list[str]) -> str:
    if sample and (declared := re.fullmatch(r'"?sep=([,;|\t])"?[,;\s]*', sample[0], re.I)):
        return declared[1]
    scores = {
        separator: sum(
            len(cells := _split(line, separator)) > 1 and any(is_datum(clean(c)) for c in cells)
            for line in sample
        )
        for separator in "\t;|, "
    }
    alone = [text for line in sample if is_datum(text := clean(line).strip('"'))]
    best = max(*scores.values(), len(alone))
    if 2 * scores["\t"] > best and _mixes_spaces_and_tabs(sample):
        return " "
    for separator in "\t;|":
        if 2 * scores[separator] > best:
            return separator
    if best == 0:
        return max(",;\t|", key=lambda separator: sum(separator in line for line in sample))
    if 2 * scores[","] > best and _commas_separate(sample):
        return ","
    if 3 * len(alone) > 2 * best and not _counts_up(alone):
        return "," if _has_comma_header(sample) else ""
    return " " if scores[" "] > scores[","] / 2 else ","


def _mixes_spaces_and_tabs(sample: list[str]) -> bool:
    """Whether spaces part some of the columns, or the header, where tabs part the others."""
    rows = [i for i, line in enumerate(sample) if "\t" in line and is_datum(line.split()[0])]
    lines = [sample[i] for i in rows]
    widths = {len(_split(line, " ")) for line in lines}
    if len(widths) != 1 or not rows:
        return False
    if rows[0] > 0 and not is_datum((header := sample[rows[0] - 1]).split()[0]):
        if len(header.split("\t")) >= len(lines[0].rstrip().split("\t")):
            return False
        has_empty_cell = any("\t\t" in line or line[0] == "\t" for line in lines)
        if {len(_split(header, " "))} == widths and not has_empty_cell:
            return True
    return share(lines, _has_numbers_in_one_field) > 0.9


def _has_numbers_in_one_field(line: str) -> bool:
    fields = map(clean, line.split("\t"))
    return any(" " in f and not is_datum(f) and all(map(is_number, f.split())) for f in fields)


def _has_comma_header(sample: list[str]) -> bool:
    """Whether the line above the first number has a comma that is not punctuation."""
    above = ""
    for line in sample:
        if re.match(r'[\s"]*[-+<>]?\d', line):
            break
        above = line
    return bool(re.search(r"\S,\S", above))


def _commas_separate(sample: list[str]) -> bool:
    """Tell `2001,212` from the decimal commas of `212,5` and of `2001  212,5`."""
    rows = [clean(line) for line in sample if any(is_datum(clean(c)) for c in _split(line, ","))]
    inner = rows[1:-1] or rows
    if share(inner, re.compile(r"\D,|,\D|,$|^(?:\d+,){4}").search) > 0.5:
        return True
    if share(inner, is_number) > 0.8:
        return _has_comma_header(sample) or _counts_up(rows)
    by_comma, by_space = (sum(all(map(is_datum, _split(row, s))) for row in rows) for s in ", ")
    return by_comma >= by_space and share(rows, _has_two_numbers_in_a_field) < 0.5


def _has_two_numbers_in_a_field(row: str) -> bool:
    fields = [field.strip() for field in _split(row, ",")]
    return any(re.search(r"\d +\d+$", field) and not is_datum(field) for field in fields)


def _counts_up(rows: list[str]) -> bool:
    """Whether `2001,212` or `1 212` hold years or ranks, and so are two columns."""
    pairs = [re.match(r"([0-9]{1,9})[, ]([0-9]{1,9})", row) for row in rows]
    first, second = ([int(pair[i]) for pair in pairs if pair] for i in (1, 2))
    if len(first) < max(2, 0.8 * len(rows)):
        return False
    ranks = first[0] <= 1 and first == list(range(first[0], first[0] + len(first)))
    years = (len({n for n in side if 1700 < n < 2100}) for side in (first, second))
    return ranks or max(years) > 0.8 * len(first)


def _plain_rows(text: io.TextIOWrapper, separator: str) -> Iterator[Batch]:
    """Text without quotes. Lines of equal width are split all at once, several times faster."""
    line = 1
    while block := (text.read(_BLOCK_SIZE) + text.readline()):
        block = block.removesuffix("\n")
        codes = np.frombuffer(f"{block}\n".encode(), np.uint8)
        marks = codes[(codes == ord(separator)) | (codes == ord("\n"))]
        widths = np.diff(np.flatnonzero(marks == ord("\n")), prepend=-1).astype(np.int32)
        if widths.min() == widths.max():
            cells = block.replace("\n", separator).split(separator)
            columns = [cells[i :: widths[0]] for i in range(widths[0])]
            yield Batch(columns, widths, np.arange(line, line + len(widths)))
        else:
            yield from numbered((row.split(separator) for row in block.split("\n")), line)
        line += len(widths)


def _quoted_rows(text: io.TextIOWrapper, separator: str) -> Iterator[Batch]:
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    done = 0
    for rows in chunks(reader):
        lines = np.arange(done + 1, done + 1 + len(rows))
        if reader.line_num != lines[-1]:
            breaks = [_line_breaks(row, separator) for row in rows]
            lines += np.cumsum([0, *breaks[:-1]])
        yield Batch.of(rows, lines)
        done = reader.line_num


def _line_breaks(row: list[str], separator: str) -> int:
    for cell in row:
        below = cell.partition("\n")[2]
        if below.count(separator) >= max(1, len(row) - 1) and any(
            is_datum(clean(part)) for part in re.split(f"[\n{separator}]", below[:500])
        ):
            raise _RunawayQuoteError
    return sum(cell.count("\n") for cell in row)


def _tokens(line: str) -> list[tuple[str, int, int]]:
    """Each field of a line of aligned text, with the positions that it covers."""
    tokens = []
    line = line.rstrip("\n").expandtabs()
    for match in _TOKEN.finditer(line):
        if match["month"] and not month_number(match["month"]):
            words = re.finditer(r"\S+", match[0])
            tokens += [(w[0], match.start() + w.start(), match.start() + w.end()) for w in words]
        else:
            tokens.append((match[0].strip('"'), *match.span()))
    return tokens


def _aligned_rows(text: io.TextIOWrapper, sample: list[str]) -> Iterator[list[str]]:
    """Split at spaces. In a short row, position tells which cell is the empty one."""
    rows = [t for t in map(_tokens, sample) if 2 * sum(is_datum(c) for c, _, _ in t) >= len(t)]
    counts = Counter(map(len, rows))
    width = max((n for n in counts if counts[n] >= 0.2 * len(rows)), default=0)
    full = [row for row in rows if len(row) == width]
    spans = [(min(t[1] for t in c), max(t[2] for t in c)) for c in zip(*full, strict=True)]
    if any(left[1] >= right[0] for left, right in pairwise(spans)):
        spans = []
    for line in text:
        cells = line.split()
        if len(cells) != width or '"' in line or "(" in line or not line.isascii():
            cells = _placed(line, width, spans)
        yield cells


def _placed(line: str, width: int, spans: list[tuple[int, int]]) -> list[str]:
    tokens = _tokens(line)
    cells = [text for text, _, _ in tokens]
    if len(cells) != width and not any(map(is_datum, cells)):
        names = re.split(r" {2,}|\t", line.strip())
        if len(names) == width:
            return names
    if len(cells) > width > 1 and not is_datum(cells[0]):
        return _with_whole_durations(cells) or _by_alignment(tokens, spans) or cells
    if len(cells) != width and not any(map(is_datum, cells)):
        return cells
    homes = [[i for i, (a, b) in enumerate(spans) if s < b and a < e] for _, s, e in tokens]
    if len(cells) >= width or any(len(home) != 1 for home in homes):
        return cells
    placed = {home[0]: cell for home, cell in zip(homes, cells, strict=True)}
    return [placed.get(i, "") for i in range(width)] if len(placed) == len(cells) else cells


def _with_whole_durations(words: list[str]) -> list[str] | None:
    """A header such as `Year 5 min 1 h`, with each duration as one cell; None for other lines."""
    cells: list[str] = []
    for word in words:
        if cells and cells[-1].isdigit() and parse_duration(f"{cells[-1]} {word}"):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells if len(words) - len(cells) > 1 and not any(map(is_datum, cells)) else None


def _by_alignment(
    tokens: list[tuple[str, int, int]], spans: list[tuple[int, int]]
) -> list[str] | None:
    """A line's words as one header for each column, if all end, or all start, where those do."""
    words = [text for text, _, _ in tokens]
    # Over two columns, any title might have a word that ends in the right place.
    if len(spans) < 3 or words[0].startswith("#") or sum(w[:1].isalpha() for w in words) < 2:
        return None
    starts = {start: i for i, (_, start, _) in enumerate(tokens)}
    ends = {end: i + 1 for i, (_, _, end) in enumerate(tokens)}
    if all(end in ends for _, end in spans) and ends[spans[-1][1]] == len(words):
        cuts = [0, *(ends[end] for _, end in spans)]
    elif all(start in starts for start, _ in spans) and starts[spans[0][0]] == 0:
        cuts = [*(starts[start] for start, _ in spans), len(words)]
    else:
        return None
    return [" ".join(words[a:b]) for a, b in pairwise(cuts)]
