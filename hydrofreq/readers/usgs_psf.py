"""PeakFQ specification files (.psf): how each station of a separate data file is to be analysed.

A line that would change PeakFQ's result and is not honoured here becomes a warning.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeVar

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.core.record import Peak, Record, Specification, Station, Threshold
from hydrofreq.readers.errors import ReadError, excerpt
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source import Source

T = TypeVar("T")

# PeakFQ writes infinity as 1E+20, and takes anything from 1E+18 for it.
_INFINITY = 1e18
_LISTS = ("pcpt_thresh", "interval", "peak")
_SETTINGS = (
    *("begyear", "endyear", "skewopt", "genskew", "skewse", "lotype", "lothresh", "urb/reg"),
    *("analyze", "weightopt", "useskewmap", "histperiod", "hithresh", "gagebase"),
)
_WITHOUT_EFFECT = ("i", "verbose", "update", "latitude", "longitude")
_SKEWS: dict[str, Literal["station", "weighted", "regional"]] = {
    "station": "station",
    "weighted": "weighted",
    "regional": "regional",
    "generalized": "regional",
}
_WEIGHTINGS: dict[str, Literal["inv", "hwn", "erl"]] = {"inv": "inv", "hwn": "hwn", "erl": "erl"}
_YES_OR_NO = {"yes": True, "y": True, "no": False, "n": False}
# PeakFQ's own letters, as the codes of the USGS peak files.
_LETTERS = {"H": "7", "L": "4", "G": "8", "K": "6", "D": "3", "X": "38"}


@dataclass(frozen=True)
class _Line:
    source: Source
    number: int
    text: str

    @property
    def keyword(self) -> str:
        return self.word(0)

    def word(self, index: int) -> str:
        return "".join(self.text.lower().split()[index : index + 1])

    def rest(self, index: int) -> str:
        return "".join(self.text.split(maxsplit=index)[index:])

    def error(self, expected: Message) -> ReadError:
        cause = msg("“{text}” needs {expected}.", text=excerpt(self.text), expected=expected)
        return self.source.error(cause, self.number)

    def figure(self, index: int = 1) -> float:
        word = re.sub(r"^inf(inity)?$", "1e20", self.word(index)).replace("d", "e")
        if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", word):
            raise self.error(msg("a number as its item {item}", item=index))
        return float(word)

    def year(self, index: int = 1) -> int:
        if not re.fullmatch(r"-?\d{1,5}", self.word(index)):
            raise self.error(msg("a year as its item {item}", item=index))
        return int(self.word(index))

    def flows(self, index: int) -> tuple[float, float]:
        lower, upper = (
            x if x < _INFINITY else math.inf for x in map(self.figure, (index, index + 1))
        )
        if not 0 <= lower <= upper:
            raise self.error(msg("a lower and an upper flow, in that order"))
        self.check_ungrouped(index, index + 2)
        return lower, upper

    def check_ungrouped(self, first: int, end: int) -> None:
        """`8 260` would pass for two items, and push a number into the comment or the codes."""
        words = " ".join(self.text.split()[first : end + 1])
        spilt = re.fullmatch(
            r"\d{1,3}(?:\.\d*)?|\d{5,}|[\d.]+[ed]\+?\d+|inf(?:inity)?", self.word(end)
        )
        if spilt and re.search(r"(?:^| )[1-9]\d{0,2} \d{3}\b", words):
            raise self.error(
                msg("its numbers written without spaces, and a comment that starts with a word")
            )

    def choice(self, choices: Mapping[str, T]) -> T:
        if self.word(1) not in choices:
            raise self.error(msg("one of: {choices}", choices=tuple(choices)))
        return choices[self.word(1)]


def recognise(source: Source) -> bool:
    head = re.compile(
        r"^\s*(?:I\s+(?:ASCI|RDB|WDM)\s|PCPT_Thresh\s+-?\d)", re.IGNORECASE | re.MULTILINE
    )
    return bool(head.search(source.head))


def data_file(path: Path, options: ReadOptions | None = None) -> str | None:
    """The name, without its folder, of the file of peaks. Its case on disk may differ."""
    return _data_file(Source(path, options or ReadOptions()))


def read(source: Source) -> list[Record]:
    common: list[_Line] = []
    stations: dict[str, list[_Line]] = {}
    block = common
    for line in _lines(source):
        if line.keyword == "station":
            station = "".join(line.rest(1).split()[:1])
            if not station or station in stations:
                raise line.error(msg("a station number that is not used above"))
            block = stations[station] = []
        elif line.keyword in ("i", "o"):
            common.append(line)
        elif block is common and line.keyword in (*_LISTS, *_SETTINGS):
            raise line.error(msg("a Station line above it"))
        else:
            block.append(line)
    if not stations:
        raise source.error(msg("there is no Station line, so it specifies no station."))
    reading = [msg("A PeakFQ specification, which holds settings rather than peaks.")]
    if name := _data_file(source):
        reading.append(msg("It is written for the peaks in {file}.", file=name))
    # Earlier versions read neither RDB peaks nor a file of site information.
    version_8 = any(line.keyword == "i" and line.word(1) in ("rdb", "info") for line in common)
    return [
        _record(source, station, [*common, *lines], tuple(reading), version_8)
        for station, lines in stations.items()
    ]


def _lines(source: Source) -> Iterator[_Line]:
    for number, text in enumerate(source.lines(), 1):
        text = text.strip().strip("\x1a")
        # An apostrophe starts a comment, but for this one, which PeakFQ obeys.
        if text and (text[0] != "'" or re.match(r"'no\s+historic", text, re.IGNORECASE)):
            yield _Line(source, number, text)


def _data_file(source: Source) -> str | None:
    """`I INFO` names a table of the sites' positions, which holds no peaks."""
    inputs = (line for line in _lines(source) if line.keyword == "i")
    paths = [line.rest(2) for line in inputs if line.word(1) != "info"]
    return re.split(r"[\\/]", paths[-1].strip("\"'"))[-1] or None if paths else None


def _record(
    source: Source, station: str, lines: list[_Line], reading: tuple[Message, ...], version_8: bool
) -> Record:
    settings = {line.keyword: line for line in lines}
    thresholds = _thresholds([line for line in lines if line.keyword == "pcpt_thresh"])
    # An interval overrides a peak of the same year, wherever it stands.
    given = [_peak(line) for line in lines if line.keyword == "peak"]
    intervals = [line for line in lines if line.keyword == "interval"]
    given += [_interval(line, thresholds) for line in intervals]
    peaks = tuple({peak.year: peak for peak in sorted(given, key=lambda p: p.year or 0)}.values())
    first, last = (
        settings[k].year() or None if k in settings else None for k in ("begyear", "endyear")
    )
    if first and last and first > last:
        raise settings["endyear"].error(msg("a year that is not before BegYear"))
    if version_8 and thresholds:
        first, last = thresholds[0].first_year, thresholds[-1].last_year
    specification = Specification(
        thresholds,
        peaks,
        first,
        last,
        skew=settings["skewopt"].choice(_SKEWS) if "skewopt" in settings else None,
        regional_skew=settings["genskew"].figure() if "genskew" in settings else None,
        regional_skew_mse=settings["skewse"].figure() ** 2 or None
        if "skewse" in settings
        else None,
        low_outliers=_low_outliers(settings),
        include_regulated="urb/reg" in settings and settings["urb/reg"].choice(_YES_OR_NO),
        weighting=settings["weightopt"].choice(_WEIGHTINGS) if "weightopt" in settings else "hwn",
        interval_years=tuple(sorted({line.year() for line in intervals})),
        version_8=version_8,
    )
    return Record(
        Station(station),
        source.name,
        "usgs_psf",
        "flow",
        "ft3/s",
        usgs.WATER_YEAR,
        specification=specification,
        flags=tuple(map(usgs.PEAK_CODES, sorted({code for p in peaks for code in p.flags}))),
        reading=reading,
        notices=tuple(_notices(lines, specification)),
    )


def _thresholds(lines: list[_Line]) -> tuple[Threshold, ...]:
    """Disjoint periods in time order: each line cuts its years out of those before it."""
    periods: list[Threshold] = []
    for line in lines:
        first, last, (lower, upper) = line.year(1), line.year(2), line.flows(3)
        if first > last:
            raise line.error(msg("its first year before its last"))
        pieces = [replace(p, last_year=min(p.last_year, first - 1)) for p in periods]
        pieces += [replace(p, first_year=max(p.first_year, last + 1)) for p in periods]
        periods = [piece for piece in pieces if piece.first_year <= piece.last_year]
        period = Threshold(first, last, lower, upper if upper < math.inf else None, line.rest(5))
        # Nothing can be perceived within an empty range.
        periods.append(period if lower < upper else replace(period, lower=None, upper=None))
    return tuple(sorted(periods, key=lambda period: period.first_year))


def _peak(line: _Line) -> Peak:
    """A negative flow is PeakFQ's mark for a peak that is not to be used."""
    line.check_ungrouped(2, 3)
    letters = re.findall(r"[^\s,]", line.rest(3).partition("'")[0].upper())
    if not set(letters) <= {*_LETTERS, *"123456789CO"}:
        raise line.error(msg("its comment to start with an apostrophe, after any peak codes"))
    codes = dict.fromkeys("".join(_LETTERS.get(letter, letter) for letter in letters))
    if (flow := line.figure(2)) >= _INFINITY:
        raise line.error(msg("a finite flow"))
    return Peak(flow if flow >= 0 else None, line.year(), None, tuple(codes), line.number)


def _interval(line: _Line, thresholds: tuple[Threshold, ...]) -> Peak:
    """A range that was noticed for exceeding a threshold is a historic flood, unless the file of
    peaks says otherwise. A threshold that has an upper limit is a gauge's."""
    year, (lower, upper) = line.year(), line.flows(2)
    if upper == math.inf and lower in (0, math.inf):
        return Peak(None, year, line=line.number)
    if lower == 0 and upper > 0:
        return Peak(upper, year, None, ("4",), line.number)
    historic = any(t.lower and t.upper is None for t in _covering(year, thresholds))
    codes = ("7",) * historic + ("8",) * (upper == math.inf)
    return Peak(lower, year, None, codes, line.number, upper if lower < upper < math.inf else None)


def _covering(year: int, thresholds: tuple[Threshold, ...]) -> list[Threshold]:
    return [t for t in thresholds if t.first_year <= year <= t.last_year]


def _low_outliers(settings: dict[str, _Line]) -> Literal["mgbt", "none"] | float | None:
    kind = settings["lotype"].word(1) if "lotype" in settings else "mgbt"
    if not kind.startswith("fixe"):
        return "mgbt" if kind == "mgbt" else "none" if kind == "none" else None
    if "lothresh" not in settings:
        raise settings["lotype"].error(msg("a LoThresh line"))
    settings["lothresh"].check_ungrouped(1, 2)
    threshold = settings["lothresh"].figure()
    return threshold if threshold > 0 else "none"


def _notices(lines: list[_Line], specification: Specification) -> Iterator[Notice]:
    for line in lines:
        if instead := _not_honoured(line, specification):
            message = msg(
                "The specification's line “{text}” is not honoured: {instead}",
                text=excerpt(line.text),
                instead=instead,
            )
            yield Notice(
                "specification-ignored", "note" if line.keyword == "o" else "caution", message
            )
    if specification.skew is None:
        message = msg("The specification has no SkewOpt line, so the config decides the skew.")
        yield Notice("specification-ignored", "caution", message)
    exact_in_7 = specification.skew == "regional" and specification.regional_skew_mse
    if exact_in_7 and not specification.version_8:
        message = msg(
            "The limits include the error of the regional skew, as in PeakFQ 8. PeakFQ 7 takes "
            "that skew as exact, and gives narrower limits."
        )
        yield Notice("differs-from-peakfq", "caution", message)


def _not_honoured(line: _Line, specification: Specification) -> Message | None:
    """What happens instead, if the line asks for something that is not done."""
    keyword, word = line.keyword, line.word(1)
    if keyword == "o":
        changes_figures = word == "confinterval" or (word, line.word(2)) == ("plot", "position")
        if (word, line.word(2)) == ("ema", "no"):
            return msg("only the expected moments of Bulletin 17C are offered.")
        return msg("the config decides this.") if changes_figures else None
    if keyword == "'no":
        return msg("historic peaks are used wherever a threshold covers them.")
    if keyword not in (*_LISTS, *_SETTINGS, *_WITHOUT_EFFECT):
        return msg("its keyword is not known.")
    if keyword == "peak":
        hidden = any(t.lower for t in _covering(line.year(), specification.thresholds))
        unknown = msg("the year counts as unknown, where PeakFQ 7 puts it below its threshold.")
        return unknown if hidden and line.figure(2) < 0 else None
    if keyword in ("begyear", "endyear"):
        same = line.year() in (0, specification.first_year, specification.last_year)
        overruled = specification.version_8 and not same
        return msg("PeakFQ 8 analyses the years of the PCPT_Thresh lines.") if overruled else None
    # PeakFQ reads these only to make up thresholds where the file gives none.
    if keyword in ("histperiod", "hithresh", "gagebase"):
        idle = specification.thresholds or not line.figure()
        return None if idle else msg("state the perception thresholds in PCPT_Thresh lines.")
    skew, low = specification.skew, specification.low_outliers
    conflicts = {
        "analyze": (word != "ema", msg("only the expected moments of Bulletin 17C are offered.")),
        "lotype": (low is None, msg("the config decides this.")),
        "lothresh": (
            keyword == "lothresh" and line.figure() > 0 and not isinstance(low, float),
            msg("a fixed threshold needs LOType FIXED."),
        ),
        "useskewmap": (
            skew != "station" and _YES_OR_NO.get(word),
            msg("there is no map of regional skews; GenSkew and SkewSE must be given."),
        ),
    }
    applies, instead = conflicts.get(keyword, (False, None))
    return instead if applies else None
