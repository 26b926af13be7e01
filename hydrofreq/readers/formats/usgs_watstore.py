"""USGS annual peaks as WATSTORE cards. Fields touch, so they are cut by column, never at spaces."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.core.units import KM2_PER_SQUARE_MILE
from hydrofreq.readers import agency
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.sheet import clean
from hydrofreq.readers.source import Source

_PEAK_CARD = r"3[ \w][ \w.-]{14}(\d{4})([ \d]{2}|$)([ \d]{2}|$)"

# A suffix such as .01 tells apart several analyses of one gauge.
_NUMBERED_CARD = r"3 ?\d{7,15}(?:\.\d+)? *(?<=^.{16})\d{4}[ \d]{4}"


def recognise(source: Source) -> bool:
    if re.search(r"^Z[ \w.-]{15} +USGS\s*\n[HNY]", source.head, re.M):
        return True
    lines = [
        line for line in source.head.splitlines()[:50] if line.strip() and line[0] not in "*#`"
    ]
    cards = [line for line in lines if re.match(_NUMBERED_CARD, line)]
    named = any(
        line[:1] in "ZHN" and line[1:16] == card[1:16] for line in lines for card in cards[:1]
    )
    return bool(cards) and (named or (len(cards) == len(lines) and len(cards[0].rstrip()) > 24))


def read(source: Source) -> list[Record]:
    stations: dict[str, Station] = {}
    cards, lines = [], []
    for number, line in enumerate(source.lines(), 1):
        site = line[1:16].strip()
        if not line.strip() or line[0] not in "3HN":
            _check_other_card(source, line, number)
            continue
        station = stations.setdefault(site, Station(site))
        if line[0] == "N":
            stations[site] = replace(station, name=clean(line[16:64]) or None)
        elif line[0] == "H":
            stations[site] = _located(station, line)
        else:
            date = re.match(_PEAK_CARD, line)
            parts = [part.replace(" ", "0") or "00" for part in date.groups()] if date else []
            flow = line[24:31].strip()
            # A space inside the flow shows that the fields have slipped, and must not group digits.
            flow = flow.replace(" ", "_")
            cards.append([site, "-".join(parts) or f"{line[16:24]}?", flow, line[31:43]])
            lines.append(number)
    if not cards:
        raise source.error(msg("there are no peak cards (lines that start with 3)."))
    table = agency.Table.of(source, [], cards)
    table = replace(table, body=replace(table.body, lines=np.array(lines)))
    codes = table.at(3).rewrite(usgs.peak_codes)
    rows = table.rows(2, table.dates(table.at(1)), stations=table.at(0), codes=codes)
    description = msg("USGS annual peaks, in the WATSTORE layout.")
    base = agency.template(
        source, "usgs_watstore", description, "flow", "ft3/s", usgs.WATER_YEAR, unit_is_stated=False
    )
    return [
        assemble(
            replace(base, station=stations.get(site, base.station)), own, usgs.PEAK_CODES, "peaks"
        )
        for site, own in rows.by_station(source.stem)
    ]


def _check_other_card(source: Source, line: str, number: int) -> None:
    """Cards 2 and 4 describe the peaks above a base, which are not annual peaks."""
    if re.match(r"\s+3\d{7}", line):
        raise source.error(msg("this card does not start in column 1. Remove the indent."), number)


def _located(station: Station, card: str) -> Station:
    area = quantity(card[48:55])
    station = replace(station, area_km2=area * KM2_PER_SQUARE_MILE if area else None)
    # The card has no signs, and Pacific territories (states 60 to 70) are not north and west.
    place = re.fullmatch(r"(\d\d)(\d\d)(\d\d)(\d{3})(\d\d)(\d\d)", card[16:29])
    if place is None or "60" <= card[31:33] <= "70":
        return station
    numbers = list(map(int, place.groups()))
    north, west = (round(d + m / 60 + s / 3600, 6) for d, m, s in (numbers[:3], numbers[3:]))
    return replace(station, latitude=north, longitude=-west)
