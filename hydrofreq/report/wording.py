"""Wording that follows the variable: flow, rainfall, level or anything else, high or low."""

from dataclasses import dataclass

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.months import name_season
from hydrofreq.series.sample import Sample


@dataclass(frozen=True)
class Terms:
    """`estimate` awaits `{period}` and `{value}`; it is a whole clause so that genders agree."""

    title: Message
    table: Message
    events: Message
    quantity: Message
    estimate: Message


_HIGH = {
    "flow": Terms(
        msg("Flood frequency analysis"),
        msg("Design floods"),
        msg("Largest floods"),
        msg("Annual peak flow"),
        msg("The {period}-year flood is estimated at {value}"),
    ),
    "rainfall": Terms(
        msg("Extreme rainfall analysis"),
        msg("Design rainfall"),
        msg("Heaviest rainfalls"),
        msg("Annual maximum rainfall"),
        msg("The {period}-year rainfall is estimated at {value}"),
    ),
    "level": Terms(
        msg("Extreme water level analysis"),
        msg("Design levels"),
        msg("Highest levels"),
        msg("Annual maximum level"),
        msg("The {period}-year level is estimated at {value}"),
    ),
    "other": Terms(
        msg("Frequency analysis of annual maxima"),
        msg("Design values"),
        msg("Largest values"),
        msg("Annual maximum"),
        msg("The {period}-year value is estimated at {value}"),
    ),
}

_LOW = {
    "flow": Terms(
        msg("Low-flow frequency analysis"),
        msg("Design low flows"),
        msg("Lowest flows"),
        msg("Annual minimum flow"),
        msg("The {period}-year low flow is estimated at {value}"),
    ),
    "level": Terms(
        msg("Low water level analysis"),
        msg("Design low levels"),
        msg("Lowest levels"),
        msg("Annual minimum level"),
        msg("The {period}-year low level is estimated at {value}"),
    ),
    "other": Terms(
        msg("Frequency analysis of annual minima"),
        msg("Design values"),
        msg("Smallest values"),
        msg("Annual minimum"),
        msg("The {period}-year minimum is estimated at {value}"),
    ),
}

_PEAKS = {"flow": msg("Flow peaks over a threshold"), "rainfall": msg("Rainfall over a threshold")}


def terms(sample: Sample) -> Terms:
    return terms_of(sample.variable, sample.extreme)


def terms_of(variable: str, extreme: str) -> Terms:
    table = _HIGH if extreme == "maximum" else _LOW
    return table.get(variable, table["other"])


def quantity(sample: Sample) -> Message:
    """What the annual values are, and of which months."""
    name = _measure(sample)
    if sample.season:
        return msg("{quantity}, {span}", quantity=name, span=name_season(sample.season))
    return name


def _measure(sample: Sample) -> Message:
    """A maximum of daily means is not called a peak."""
    name = terms(sample).quantity
    if sample.over_threshold:
        return _PEAKS.get(sample.variable, msg("Peaks over a threshold"))
    rain, days = sample.variable == "rainfall", sample.duration_days or 1
    if days == 1 and (sample.of_extremes or sample.step not in ("daily", "monthly")):
        return name
    if sample.variable == "flow" and sample.extreme == "maximum":
        name = msg("Annual maximum flow")
    if days > 1:
        span = msg("{days}-day total", days=days) if rain else msg("{days}-day mean", days=days)
    elif sample.step == "daily":
        span = msg("daily total") if rain else msg("daily value")
    else:
        span = msg("monthly total") if rain else msg("monthly value")
    return msg("{quantity}, {span}", quantity=name, span=span)
