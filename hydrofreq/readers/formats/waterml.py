"""WaterML 1.1 (USGS, CUAHSI) and WaterML 2 (OGC) time series."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import channels
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.remarks import explain_remark
from hydrofreq.readers.xml_tree import LINE, parse_xml, text_at

_CENSORED = {"lt": "<", "gt": ">"}
# Units as UCUM writes them.
_UNITS = {"[ft_i]3/s": "ft3/s", "[cft_i]/s": "ft3/s", "[ft_i]": "ft", "[in_i]": "in"}


def recognise(source: Source) -> bool:
    marks = r"cuahsi\.org/waterML/1\.|opengis\.net/waterml/2\."
    return source.is_xml and bool(re.search(marks, source.head))


def read(source: Source) -> list[Record]:
    root = parse_xml(source)
    found = [*_version_1(source, root), *_version_2(source, root)]
    return channels.records(source, "waterml", msg("A WaterML time series."), found)


def _channel(station: Station, code: str, name: str, unit: str, rows: partial[Rows]) -> Channel:
    """`code` is the parameter's. Those of the USGS bring its flags and its water year."""
    unit = _UNITS.get(unit, unit)
    channel = Channel(
        station, name, channels.measured(name, unit), unit or None, rows, explain_remark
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
        sensors = [
            values for values in series.findall("values") if values.find("value") is not None
        ]
        for i, values in enumerate(sensors, 1):
            sensor = (text_at(values, "method@methodID") or str(i)) * (len(sensors) > 1)
            name = " ".join(filter(None, (title, code, statistic, sensor)))
            rows = partial(_values, source, values, text_at(series, "variable/noDataValue"))
            yield _channel(station, code, name, unit, rows)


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
            if coded:
                yield _channel(replace(station, id=coded[1]), coded[3], coded[2], unit, rows)
            else:
                yield _channel(station, "", f"{quantity_name} {method}".strip(), unit, rows)


def _last_part(address: str) -> str:
    return re.split("[/#=]", address.rstrip("/"))[-1]


def _label(element: Element | None) -> str:
    return text_at(element, "Category/value", ".@title") or _last_part(text_at(element, ".@href"))


def _points(source: Source, series: Element, unit: str) -> Rows:
    points = series.findall("point/MeasurementTVP")
    if not any(text_at(point, "time") for point in points[:1]):
        cause = msg("its points have no times of their own. Export the series with them.")
        raise source.error(cause, int(series.attrib[LINE]))
    if len(units := {e.get("code") or e.get("uom") or unit for e in series.iterfind(".//uom")}) > 1:
        cause = msg(
            "the rows mix {names}. Keep one kind of value in the file.", names=tuple(sorted(units))
        )
        raise source.error(cause)
    defaults = series.find("defaultPointMetadata")

    def flags(point: Element) -> list[str]:
        """A point's own quality or qualifier replaces the default."""
        return [
            _label(flag)
            for tag in (".//quality", ".//qualifier")
            for flag in point.findall(tag) or ([] if defaults is None else defaults.findall(tag))
        ]

    return channels.rows_of(
        source,
        Column.of([text_at(point, "time") for point in points]),
        Column.of([text_at(point, "value") for point in points]),
        _flags(map(flags, points)),
        [int(point.attrib[LINE]) for point in points],
    )
