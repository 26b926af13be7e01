"""The stations and sites of a project, for the front page's searchable list and map."""

from collections.abc import Callable
from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Station
from hydrofreq.pipeline.results.folder import station_folder, subject_folder, work_file
from hydrofreq.report.language import Language
from hydrofreq.report.maps.view import map_view
from hydrofreq.report.network import NetworkEntry
from hydrofreq.report.views.overview import Line
from hydrofreq.web.preview import SITES, Preview

Link = Callable[[str], str]


def finder_view(
    preview: Preview, analysis: str, language: Language, to_station: Link, to_site: Link
) -> dict[str, object]:
    """The argument of the map's macros, with the last run's figures if they all still hold."""
    stations = {station_folder(s, analysis): preview.place(s) for s in preview.network.records}
    sites = {
        subject_folder(SITES, site, analysis): _place_of(site, given)
        for site, given in preview.sites(analysis).items()
    }
    # The figures of a run are stored as text, in the languages of its reports.
    is_current = language.code in preview.config.report.suffixes and not any(
        preview.whole[key].due for key in (*stations, *sites)
    )

    def line(key: str, place: Station, link: Link) -> Line:
        if is_current:
            stored: NetworkEntry = preview.stored(NetworkEntry, work_file(key, "entry"))
            return replace(stored.line_in(language), report=link(place.id))
        north, east = place.latitude, place.longitude
        position = None if north is None or east is None else (north, east)
        return Line(
            place.id, place.name or place.id, "ok", "clear", "", link(place.id), place=position
        )

    groups = [
        (language.say(msg("Sites")), [line(key, place, to_site) for key, place in sites.items()]),
        ("", [line(key, place, to_station) for key, place in stations.items()]),
    ]
    view = map_view(groups, language)
    view |= {"is_current": is_current, "lines": [own for _, lines in groups for own in lines]}
    return view if is_current else view | {"standings": set()}


def _place_of(site: str, given: dict[str, object]) -> Station:
    """A site has a position on the map only if it is given as numbers that can be one."""
    name, north, east = given.get("name"), given.get("latitude"), given.get("longitude")
    place = Station(site, name if isinstance(name, str) else None)
    if (
        isinstance(north, float)
        and isinstance(east, float)
        and abs(north) <= 90
        and abs(east) <= 180
    ):
        return replace(place, latitude=north, longitude=east)
    return place
