"""WaterML 1.1 (USGS, CUAHSI) and WaterML 2 (OGC) time series."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Flag, Record, Sampling, Station, Statistic
from hydrofreq.readers import channels, sampling
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.remarks import explain_remark
from hydrofreq.readers.xml_tree import LINE, parse_xml, text_at

# The censor codes of version 1. `nd` and `pnq` give the limit below which nothing is measured.
_CENSORED = {"lt": "<", "nd": "<", "pnq": "<", "gt": ">"}
# The reasons of version 2 why a value is censored or absent.
_OUT_OF_RANGE = {"abovedetectionrange": ">", "belowdetectionrange": "<"}
_CENSORED_SOMEHOW = Flag("censored", msg("Censored, in a way that is not stated"), "doubtful")
# The data types of version 1, and the first word of the interpolation types of version 2.
_STATISTICS: dict[str, Statistic] = {
    **dict.fromkeys(("continuous", "discontinuous", "sporadic", "instantaneous"), "instant"),
    **dict.fromkeys(("average", "mean", "median", "mode"), "mean"),
    **dict.fromkeys(("max", "maximum"), "maximum"),
    **dict.fromkeys(("min", "minimum"), "minimum"),
    **dict.fromkeys(("total", "incremental", "instant", "sum"), "total"),
    **dict.fromkeys(("variance", "standard", "categorical"), "other"),
    "cumulative": "running_total",
}
# Units as UCUM writes them.
_UNITS = {"[ft_i]3/s": "ft3/s", "[cft_i]/s": "ft3/s", "[ft_i]": "ft", "[in_i]": "in"}


def recognise(source: Source) -> bool:
    marks = r"cuahsi\.org/waterML/1\.|opengis\.net/waterml/2\."
    return source.is_xml and bool(re.search(marks, source.head))


def read(source: Source) -> list[Record]:
    root = parse_xml(source)
    found = [*_version_1(source, root), *_version_2(source, root)]
    return channels.records(source, "waterml", msg("A WaterML time series."), found)


def _channel(
    station: Station, code: str, name: str, unit: str, rows: partial[Rows], stated: Sampling
) -> Channel:
    """`code` is the parameter's. Those of the USGS bring its flags and its water year."""
    unit = _UNITS.get(unit, unit)
    channel = Channel(
        station, name, channels.measured(name, unit), unit or None, rows, _explain, sampling=stated
    )
    if not re.fullmatch(r"\d{5}", code):
        return channel
    known = usgs.PARAMETERS.get(code)
    return replace(
        channel,
        variable=known[0] if known else "other",
        unit=unit or (known[1] if known else None),
        explain=usgs.SERIES_CODES,
        usual="00003" in name,
        convention=usgs.WATER_YEAR,
    )


def _explain(code: str) -> Flag:
    return _CENSORED_SOMEHOW if code == _CENSORED_SOMEHOW.code else explain_remark(code)


def _sampling(*terms: str) -> Sampling:
    """From the first term that is a USGS statistic code, a data type or an interpolation type.

    The last is written `MinPrec`, or in words as `Minimum in preceding interval`.
    """
    for term in filter(None, terms):
        if (coded := usgs.sampling_of(term)).statistic != "unknown":
            return coded
        words = v.words(term)
        statistic = _STATISTICS.get("".join(words[:1]), "unknown")
        timed_at_end = any(word in ("prec", "preceding") for word in words)
        if statistic != "unknown" or timed_at_end:
            return Sampling(statistic, term, timed_at_end)
    return Sampling()


def _or_extreme_named(stated: Sampling, *names: str) -> Sampling:
    """Let a name such as `DailyMin` decide where the statistic is absent or only `Continuous`."""
    by_name = sampling.named(" ".join(filter(None, names)))
    if stated.statistic in ("unknown", "instant") and by_name.statistic in ("maximum", "minimum"):
        return replace(by_name, timed_at_end=stated.timed_at_end)
    return stated


def _version_1(source: Source, root: Element) -> Iterator[Channel]:
    for series in root.iter("timeSeries"):
        north, east = (quantity(text_at(series, f".//{key}")) for key in ("latitude", "longitude"))
        number = text_at(series, "sourceInfo/siteCode") or source.stem
        station = Station(number, text_at(series, "sourceInfo/siteName") or None, None, north, east)
        code = text_at(series, "variable/variableCode")
        unit = text_at(series, ".//unit/unitAbbreviation", ".//unit/unitCode") or text_at(
            series, "variable/units@unitsAbbreviation", "variable/units"
        )
        title = "" if re.fullmatch(r"\d{5}", code) else text_at(series, "variable/variableName")
        statistic = text_at(series, "variable/options/option@optionCode", "variable/dataType")
        stated = _or_extreme_named(
            _sampling(statistic, text_at(series, "variable/dataType")), title
        )
        sensors = [
            values for values in series.findall("values") if values.find("value") is not None
        ]
        for i, values in enumerate(sensors, 1):
            sensor = (text_at(values, "method@methodID") or str(i)) * (len(sensors) > 1)
            name = " ".join(filter(None, (title, code, statistic, sensor)))
            rows = partial(_values, source, values, text_at(series, "variable/noDataValue"))
            yield _channel(station, code, name, unit, rows, stated)


def _values(source: Source, values: Element, no_data: str) -> Rows:
    points = values.findall("value")
    codes = (
        [*re.split(r"[\s,:]+", p.get("qualifiers", "")), _CENSORED.get(p.get("censorCode", ""), "")]
        for p in points
    )
    return channels.rows_of(
        source,
        Column.of([point.get("dateTime", "") for point in points]),
        Column.of([point.text or "" for point in points]),
        _flags(codes),
        [int(point.attrib[LINE]) for point in points],
        filter(None, [no_data]),
    )


def _flags(codes: Iterator[list[str]]) -> Column:
    """Cleaning would take the separator for an invisible character."""
    joined = Column.of(["|".join(row) for row in codes])
    return joined.rewrite(lambda text: text.replace("|", CODE_SEPARATOR))


def _version_2(source: Source, root: Element) -> Iterator[Channel]:
    sites = {f"#{site.get('id')}": site for site in root.iter("MonitoringPoint")}
    for observation in list(root.iter("OM_Observation")) or [root]:
        address = text_at(observation, "featureOfInterest@href")
        site = sites.get(address, observation.find("featureOfInterest/MonitoringPoint"))
        title = text_at(observation, "featureOfInterest@title")
        number = (
            _last_part(text_at(site, "identifier") or address) or title or text_at(site, ".@id")
        )
        name = text_at(site, "name") or title
        station = Station(number.removeprefix("USGS.") or source.stem, name or None)
        quantity_name = _label(observation.find("observedProperty"))
        for series in observation.iter("MeasurementTimeseries"):
            if series.find("point") is None:
                continue
            unit = text_at(series, ".//uom@code", ".//uom@uom", ".//uom@title", ".//value@uom")
            method = _label(observation.find("procedure")) or _label(
                series.find(".//interpolationType")
            )
            # The USGS's ids are `TS.USGS.site.parameter.sensor.statistic`.
            coded = re.fullmatch(r"TS\.USGS\.(\d+)\.((\d{5}).*)", series.get("id", ""))
            rows = partial(_points, source, series, unit)
            stated = _series_sampling(series, coded[2].split(".")[2:] if coded else [])
            if coded:
                yield _channel(
                    replace(station, id=coded[1]), coded[3], coded[2], unit, rows, stated
                )
            else:
                stated = _or_extreme_named(stated, quantity_name, method)
                yield _channel(station, "", f"{quantity_name} {method}".strip(), unit, rows, stated)


def _series_sampling(series: Element, codes: list[str]) -> Sampling:
    """What a series of version 2 says of its values. `codes` may hold a USGS statistic code."""
    if text_at(series, "metadata//cumulative") in ("true", "1"):
        return Sampling("running_total", "cumulative")
    accounts = dict.fromkeys(
        _sampling(_last_part(element.get("href", "")), element.get("title", ""))
        for element in series.iter("interpolationType")
    )
    known = [account for account in accounts if account.statistic != "unknown"]
    statistics = {account.statistic for account in known}
    # Points may have types of their own. Minima among other values give no floods or low flows.
    if len(statistics) > 1 and statistics & {"maximum", "minimum"}:
        return Sampling("other", ", ".join(account.stated_as for account in known))
    by_code = _sampling(*codes)
    if by_code.statistic != "unknown":
        return by_code
    return next(iter(known or accounts), Sampling())


def _last_part(address: str) -> str:
    return re.split("[/#=]", address.rstrip("/"))[-1]


def _label(element: Element | None) -> str:
    return text_at(element, "Category/value", ".@title") or _last_part(text_at(element, ".@href"))


def _points(source: Source, series: Element, unit: str) -> Rows:
    points = series.findall("point/MeasurementTVP")
    if not any(text_at(point, "time") for point in points):
        cause = msg("its points have no times of their own. Export the series with them.")
        raise source.error(cause, int(series.attrib[LINE]))
    own_units = series.iterfind(".//*[uom]")
    units = {text_at(e, "uom@code", "uom@uom") or unit for e in own_units if e.tag != "Quantity"}
    if len(units) > 1:
        cause = msg(
            "the rows mix {names}. Keep one kind of value in the file.", names=tuple(sorted(units))
        )
        raise source.error(cause)
    defaults = series.find("defaultPointMetadata")

    def metadata(point: Element, tag: str) -> list[Element]:
        """A point's own elements of this name, which replace the default ones."""
        path = f".//{tag}"
        return point.findall(path) or ([] if defaults is None else defaults.findall(path))

    def censoring(point: Element) -> str:
        """The point's flag `<`, `>` or `censored`; empty if it is not censored."""
        reasons = metadata(point, "censoredReason")
        for reason in (*reasons, *point.iterfind(".//nilReason")):
            for term in (_last_part(reason.get("href", "")), reason.get("title", "")):
                if sign := _OUT_OF_RANGE.get("".join(v.words(term))):
                    return sign
        return _CENSORED_SOMEHOW.code if any(map(_label, reasons)) else ""

    def flags(point: Element) -> list[str]:
        remarks = (*metadata(point, "quality"), *metadata(point, "qualifier"))
        return [*map(_label, remarks), censoring(point)]

    def value(point: Element) -> str:
        """A censored point may have no value, and its limit as a qualifier."""
        text = text_at(point, "value")
        if text or censoring(point) not in _OUT_OF_RANGE.values():
            return text
        limits = (text_at(own, "Quantity/value") for own in metadata(point, "qualifier"))
        return next(filter(None, limits), "")

    return channels.rows_of(
        source,
        Column.of([text_at(point, "time") for point in points]),
        Column.of([value(point) for point in points]),
        _flags(map(flags, points)),
        [int(point.attrib[LINE]) for point in points],
    )
