"""The USGS water year, and its qualification codes as the headers of its files define them."""

import re

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Sampling, Statistic, Variable
from hydrofreq.core.years import YearConvention
from hydrofreq.readers.assemble import glossary
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.rows import CODE_SEPARATOR

WATER_YEAR = YearConvention(start_month=10, label="end")
PARAMETERS: dict[str, tuple[Variable, str]] = {
    "00060": ("flow", "ft3/s"),
    "30208": ("flow", "m3/s"),
    "00065": ("level", "ft"),
    "00045": ("rainfall", "in"),
}
_STATISTICS: dict[str, Statistic] = {
    # 00021 and 00024 are the higher high tide and the lower low tide of each day.
    **dict.fromkeys(("00001", "00021", "maximum"), "maximum"),
    **dict.fromkeys(("00002", "00024", "minimum"), "minimum"),
    # The mode and the median are a day's usual value too.
    **dict.fromkeys(("00003", "00007", "00008", "00012", "mean"), "mean"),
    **dict.fromkeys(("00000", "00004", "00005", "00011", "inst"), "instant"),
    "00006": "total",
}
# Standard deviation, variance, skewness, the lesser tides, and percentiles.
_OTHER_STATISTICS = r"000(?:09|10|13|22|23)|01\d{3}"

PEAK_CODES = glossary(
    {
        "1": (msg("A maximum daily mean, not an instantaneous peak"), "daily_mean"),
        "2": (msg("Estimated"), "estimated"),
        "3": (msg("Affected by a dam failure"), "dam_failure"),
        "4": (msg("Below the value given, the least that the site can record"), "below"),
        "5": (msg("Affected by regulation or diversion to an unknown degree"), "regulated"),
        "6": (msg("Affected by regulation or diversion"), "regulated"),
        "7": (msg("A historic peak, outside the gauged record"), "historic"),
        "8": (msg("The true value is above the one given"), "above"),
        "9": (msg("Caused by snowmelt, a hurricane, an ice jam or a debris dam"), "information"),
        "A": (msg("The year is uncertain"), "information"),
        "B": (msg("The month or day is uncertain"), "information"),
        "Bd": (msg("The day is uncertain"), "information"),
        "Bm": (msg("The month is uncertain"), "information"),
        "C": (msg("Affected by urbanisation, mining, farming or channel works"), "regulated"),
        "D": (msg("The base discharge changed during the year"), "information"),
        "E": (msg("Only the annual peak is available for the year"), "information"),
        "F": (msg("Supplied by another agency"), "information"),
        "H": (msg("A historic peak, outside the gauged record"), "historic"),
        "O": (msg("An opportunistic value, not from systematic gauging"), "opportunistic"),
        "P": (msg("Provisional"), "provisional"),
        "R": (msg("Revised"), "information"),
    }
)
STAGE_CODES = glossary(
    {
        "1": (msg("Affected by backwater"), "information"),
        "2": (msg("Not the highest level of the year"), "above"),
        "3": (msg("Measured at another site or datum"), "doubtful"),
        "4": (msg("Below the value given, the least that the site can record"), "below"),
        "5": (msg("Estimated"), "estimated"),
        "6": (msg("The gauge datum changed during the year"), "doubtful"),
        "H": (msg("A historic peak, outside the gauged record"), "historic"),
        "R": (msg("Revised"), "information"),
    }
)
SERIES_CODES = glossary(
    {
        "A": (msg("Approved"), "information"),
        "P": (msg("Provisional"), "provisional"),
        "e": (msg("Estimated"), "estimated"),
        "R": (msg("Revised"), "information"),
        "M": (msg("Missing"), "information"),
        "Ice": (msg("Affected by ice"), "information"),
    }
)


def sampling_of(code: str) -> Sampling:
    """What a statistic code, or the name that a client gives it, says of the values."""
    if code in _STATISTICS:
        return Sampling(_STATISTICS[code], code)
    return Sampling("other", code) if re.fullmatch(_OTHER_STATISTICS, code) else Sampling()


def peak_codes(text: str) -> str:
    """Split `2,5,8`, WATSTORE's `125E` and `6Bm`, and a spreadsheet's `6.0`."""
    if is_missing(text):
        return ""
    codes = re.findall("B[DM]|[1-9A-Z]", text.upper())
    return CODE_SEPARATOR.join(code.capitalize() for code in codes)
