"""Step 2, for a site without a gauge: add it, change it, and look at its results."""

from typing import Any

from flask import Blueprint, abort, request
from werkzeug.wrappers import Response

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.web import uploads
from hydrofreq.web.context import environment, form, go_to, language, preview, render
from hydrofreq.web.forms import set_or_removed
from hydrofreq.web.pages.stations import analysis_asked
from hydrofreq.web.preview import SITES, Preview, RunNeededError, has_pango
from hydrofreq.web.summary import summary
from hydrofreq.web.yaml_text import REMOVE, Keys

pages = Blueprint("sites", __name__)

_NUMBERS = ("area_km2", "latitude", "longitude", "exponent")


@pages.get("/site")
def show() -> str:
    """A site's page. Without an id, the form for a new one."""
    project, spoken, site = preview(), language(), request.args.get("id")
    name, found, waiting = analysis_asked(project), None, None
    given: dict[str, Any] = {"from_station": request.args.get("station")}
    if site is not None:
        given = project.sites(name).get(site)  # type: ignore[assignment]
        if given is None:
            abort(404)
        try:
            found = summary(project.site_report(site, name), environment(spoken.code), spoken)
        except RunNeededError as error:
            waiting = error.message
    places = [project.place(station) for station in project.network.records]
    return render(
        "site.html",
        address={"id": site, "analysis": name or None},
        analyses=project.config.analyses,
        given=given,
        summary=found,
        waiting=waiting,
        places=places,
        asks_for_area=uploads.takes_areas(project.file.folder, project.config.station_sheet),
        has_pdf=has_pango(),
        descriptors=_descriptors(project),
        table=_table_of_sites(project),
    )


def _descriptors(project: Preview) -> list[str]:
    """The headings of the station sheet's further numbers, which a site may have too."""
    rows = (station.descriptors or () for station in project.sheet.values())
    return list(dict.fromkeys(heading for row in rows for heading, _ in row))


def _table_of_sites(project: Preview) -> str | None:
    """The file that lists the sites, if the config does not."""
    written = project.file.at(SITES)
    return written if isinstance(written, str) else None


@pages.post("/site")
def save() -> Response:
    project, fields = preview(), form()
    file, name = project.file, analysis_asked(project)
    site = request.args.get("id") or fields.required("site")
    if _table_of_sites(project):
        abort(404)
    if fields.text("remove"):
        file.save({(SITES, site): REMOVE})
        return go_to("stations.find", analysis=name)
    if "id" not in request.args and site in (file.at(SITES) or {}):
        raise HydrofreqError(msg("There is a site {name} already. Choose another name.", name=site))
    station = fields.text("from_station")
    values: dict[str, Any] = {key: _figure(key) for key in _NUMBERS} | {"from_station": station}
    edits: dict[Keys, Any] = set_or_removed((SITES, site), values)
    for index, heading in enumerate(_descriptors(project)):
        figure = fields.number(f"descriptor-{index}")
        edits |= set_or_removed((SITES, site, "descriptors"), {heading: figure})
    area = fields.number("gauge_area")
    if area is not None and station in project.network.records:
        sheet = uploads.with_area(file.folder, project.config.station_sheet, station, area)
        edits[("station_sheet",)] = sheet.name
    file.save(edits)
    return go_to("sites.show", id=site, analysis=name)


def _figure(key: str) -> float | str | None:
    """A number. A position may also be in degrees and minutes, which the site's own checks read."""
    text = form().text(key)
    if key in ("latitude", "longitude") and text and set(text) & set("°'NSEW"):
        return text
    return form().number(key)
