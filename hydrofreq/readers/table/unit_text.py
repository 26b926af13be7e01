"""Find the unit in a header or a title."""

import re
import unicodedata

from hydrofreq.core.units import implied_variable, normalise_unit, parse_unit
from hydrofreq.readers.table import vocabulary

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PREPOSITION = re.compile(r"^(?:in|en|em) (?=\S)", re.IGNORECASE)
_LEVEL_DATUM = re.compile(
    r"(m|cm|ft) ?[+,]? ?"
    r"(?:a\.?[som]\.?[ldh]|amsl|s\.?n\.?m|ngf|ign|[uü]|nh?n|nap|n[ag]vd|od|msl|above)\b.*",
    re.IGNORECASE,
)
_UNCONVERTIBLE = re.compile(
    r"(?:.*[ ^*x])?(?:(?:[kchmMd]?m[23]?|ft3?|[MG]?[lL]|t|kg|mg|in)(?:/\w{1,4})+|"
    r"[hMkd]?m3|[MG]L|MCM|TMC|mph|knots?|kt|(?:°|deg ?)[CF]|hPa|ac(?:re)?-?f(?:ee)?t)"
)
_MULTIPLIER = re.compile(
    r"[x×*] ?10[\d,^]*|^10+(?= )(?! (?:min|hour|day|jour|(?:mn|h|d|j)\b))|"
    r"\b10\^-?\d|\b1,?000'?s?\b|"
    r"\b(?:thousand|hundred|million|millier|lakh)s?\b",
    re.IGNORECASE,
)
_FRACTION = re.compile(
    r"(?:0[.,](?P<zeros>0?)1|1/10(?P<more>0?)|tenths?|dixi[eè]mes?|zehntel|tiende|d[eé]cim[ao]s?)"
    r"[ _-]?(?:(?:of|de)[ _])?(?:an?[ _])?(?P<unit>\D.*)",
    re.IGNORECASE,
)
_DEGREES = re.compile(r"(?:[^\x00-\x7f]|[?*&;]|[(\[](?:o|0|deg\w*)?) ?([CF])[)\]]?$")
_LIKE_A_UNIT = re.compile(r"[(\[](%|[shdK]|k?Pa|[^\W\d]{1,4}[23²³]?(?:/\w{1,4})+)[)\]]$")
_SCALE = re.compile(r"^0\.0*1 ")
_INTRODUCES = re.compile(r"(?i)(?:^|[\W_])(?:in|en|em|units?|unit[eé]s?|einheit)(?: of)?[ _:=]*$")
_PRECISION = re.compile(
    r"(?i)\b(?:r[eé]s(?:olu\w+)?|pr[eé]cis\w+|accura\w+|nearest|rounded|to|threshold|seuil|"
    r"aufl[oö]e?sung|genauigkeit)\b(?: in| en)?\W*$"
)


def is_fraction(unit: str | None) -> bool:
    return bool(_SCALE.match(unit or ""))


def whole_unit(unit: str) -> str:
    return _SCALE.sub("", unit)


def is_scale(before: str, fraction: str, after: str = "") -> bool:
    """`(0.1 mm)` and `in 0.1 mm` are what the values count; `(nearest 0.1 mm)` is not."""
    if _PRECISION.search(before) or _PRECISION.match(after.strip()):
        return False
    is_whole_bracket = before.rstrip()[-1:] in "([" and not after.strip()
    is_worded = re.match(r"(?i)[(\[]?(?:(?:in|en|em) |tenths|dixi[eè]mes|d[eé]cim[ao]s)", fraction)
    return bool(is_whole_bracket or is_worded or _INTRODUCES.search(before))


def mentions_fraction(text: str) -> bool:
    return bool(re.search(r"(?<![\d.,])(?:0[.,]0?1|1/100?)[ _-]?(?:[cm]?m|in|ft)(?![a-z])", text))


def unit_alone(text: str) -> str | None:
    """The unit that is the whole of a text: canonical, or as written if it cannot be converted."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[²³⁴-⁹])", "^", text[:80]))
    text = _PREPOSITION.sub("", text.strip("()[] "))
    if level := _LEVEL_DATUM.fullmatch(text):
        return level[1].lower()
    if unit := parse_unit(text):
        return unit
    if (part := _FRACTION.fullmatch(text)) and (unit := parse_unit(part["unit"])):
        return f"0.{part['zeros'] or part['more'] or ''}1 {unit}"
    scaled = _MULTIPLIER.match(text) and parse_unit(_MULTIPLIER.sub("", text).removeprefix(" of"))
    return text if scaled or (_UNCONVERTIBLE.fullmatch(text) and _is_bare(text)) else None


def _is_bare(text: str) -> bool:
    return (
        " " not in text or text[0].isdigit() or bool(_MULTIPLIER.match(text)) or text[:3] == "deg"
    )


def unknown_unit(text: str) -> str | None:
    """The end of a header that is written like a unit, though it is none that is known.

    Examples are `(W/m2)`, `(%)`, `(s)`, and degrees whose sign was lost in another encoding.
    """
    if degrees := _DEGREES.search(text):
        return f"°{degrees[1]}"
    written = _LIKE_A_UNIT.search(text)
    # Upstream and downstream.
    return written[1] if written and written[1].lower() not in ("u/s", "d/s") else None


def unit_after_number(text: str) -> str | None:
    """The unit of a cell such as `212 m3/s`, as it is written."""
    match = re.fullmatch(r"[-<>]? ?\d[\d., ]*?(?<=\d) ?([^\W\d].{0,12})", text)
    return match[1] if match and parse_unit(match[1]) else None


def trailing_length(text: str) -> tuple[str, str] | None:
    """A header such as `depth_mm`, parted into its name and its unit of length.

    `m` and `in` count only after `depth`, since `Nidd_in` may be an inflow.
    """
    match = re.fullmatch(r"(.+)[_ ](mm|cm|ft|inch(?:es)?)|((?i:depth))[_ ](m|in)", text)
    if match is None:
        return None
    return match[1] or match[3], normalise_unit(match[2] or match[4])


def split_unit(text: str) -> tuple[str, str | None]:
    """A header without its unit, and the unit. `Flow x1000 (cfs)` is not in cfs."""
    rest, unit = _bracketed(text.replace("（", "(").replace("）", ")")) or _trailing(text)
    if unit is not None and (factor := _MULTIPLIER.search(rest)):
        scaled = f"{factor[0]} {unit}"
        return rest.replace(factor[0], ""), parse_unit(scaled) or scaled
    return rest, unit


def _bracketed(text: str) -> tuple[str, str | None] | None:
    for match in reversed(list(_BRACKETS.finditer(text))):
        unit = unit_alone(match[1]) or next(
            filter(None, map(unit_alone, re.split("[,;] ", match[1]))), None
        )
        if is_fraction(unit) and not is_scale(text[: match.start() + 1], match[1]):
            continue
        if unit := unit or _trailing(match[1])[1]:
            return f"{text[: match.start()]}{text[match.end() :]}".strip(" _,"), unit
    return None


def _trailing(text: str) -> tuple[str, str | None]:
    """`flow_m3_s`, `Débit en l/s`, `level m`; but `Station M` has no unit."""
    starts = [0, *(match.end() for match in re.finditer(r"[ _,:.]+| ?/ (?=\w)", text))]
    if re.match("(?i)q(?:m3|m³|cfs|cms|l[/_]s)", text):
        starts.insert(1, 1)
    for start in starts[-6:]:
        rest, tail = text[:start].rstrip(" _,:./"), text[start:]
        unit = unit_alone(tail) or parse_unit(re.sub("[_.]", "/", tail))
        if unit is None:
            continue
        measured = set(vocabulary.words(rest)) & (vocabulary.QUANTITY | vocabulary.VALUE)
        is_length = implied_variable(unit) in ("level", "rainfall")
        if is_length and (not measured or (measured & vocabulary.FLOW and unit != "mm")):
            continue
        if is_fraction(unit) and not is_scale(text[:start] + "(" * (tail[0] in "(["), tail):
            # `level in cm (precision 0.01 m)` is in cm.
            if "(" in rest and (stated := _trailing(rest.rpartition("(")[0].rstrip()))[1]:
                return stated
            unit = whole_unit(unit)
        return re.sub(r"(?i)[ _](?:in|en|em)$", "", rest), unit
    return text, None
