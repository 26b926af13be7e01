"""Step 2: find a station, look at its results, and change what they rest on."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug.wrappers import Response

from hydrofreq.analysis.allowances import BASIS_NAMES
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.months import month_name
from hydrofreq.pipeline.planning.specs import StationSpec
from hydrofreq.project.config import Config
from hydrofreq.project.inputs import NoDataError
from hydrofreq.readers.agency import listed
from hydrofreq.web import choices, variants
from hydrofreq.web.context import (
    config_file,
    environment,
    explain,
    form,
    go_to,
    language,
    preview,
    render,
)
from hydrofreq.web.finder import finder_view
from hydrofreq.web.forms import filled, set_or_removed
from hydrofreq.web.preview import Preview, RunNeededError, has_pango
from hydrofreq.web.record_view import record_view
from hydrofreq.web.station_edits import StationEditor
from hydrofreq.web.summary import summary
from hydrofreq.web.yaml_text import Edits

pages = Blueprint("stations", __name__)


def analysis_asked(project: Preview) -> str:
    """The variant that the address names, or else the first. Empty if the project has none."""
    names = project.config.by_name
    name = request.args.get("analysis") or next(iter(names))
    return name if name in names else abort(404)


def spec_asked(project: Preview) -> StationSpec:
    station = request.args.get("id", "")
    if station not in project.network.records:
        abort(404)
    return project.spec(station, analysis_asked(project))


def stations_of_project() -> Preview | None:
    """The project, if its files hold any station."""
    if not config_file().has_sources:
        return None
    project = preview()
    try:
        return project if project.network.records else None
    except NoDataError:
        return None


@pages.get("/stations")
def find() -> str | Response:
    project = stations_of_project()
    if project is None:
        return render("nothing.html", step=2)
    name, (first, *others) = analysis_asked(project), project.network.records
    if not others:
        return redirect(url_for("stations.show", id=first, analysis=name or None))
    view = finder_view(
        project,
        name,
        language(),
        lambda station: url_for("stations.show", id=station, analysis=name or None),
        lambda site: url_for("sites.show", id=site, analysis=name or None),
    )
    return render(
        "stations.html",
        finder=view,
        cautions=project.cautions,
        analysis=name,
        analyses=project.config.analyses,
    )


@pages.get("/station")
def show() -> str:
    project, spoken = preview(), language()
    spec = spec_asked(project)
    station, name, sample = spec.station, spec.analysis_name, project.sample(spec)
    found, waiting, fault, compared = None, None, None, None
    try:
        found = summary(project.station_report(spec), environment(spoken.code), spoken)
        compared = variants.comparison(project, station, spoken)
    except RunNeededError as error:
        waiting = error.message
    except Exception as error:  # The forms must stay, so that the choice behind it can be undone.
        fault = explain(error)
    is_network = len(project.network.records) > 1
    editor = StationEditor(project.file, station, name)
    return render(
        "station.html",
        address={"id": station, "analysis": name or None},
        analyses=project.config.analyses,
        cautions=project.cautions,
        is_network=is_network,
        sample=sample,
        own=spec.own,
        note=project.file.at("stations", station, "note"),
        settings=spec.analysis,
        summary=found,
        waiting=waiting,
        record=record_view(sample, spec.own, spoken),
        is_rain=bool(spec.study),
        chosen=choices.chosen_in(spec.analysis, is_rain=bool(spec.study)),
        has_own_choices=_has_own_choices(project, spec),
        has_own_allowances=editor.sets_own("allowances"),
        kinds=choices.KINDS,
        methods={k: m for k, m in choices.METHODS.items() if is_network or m.preset != "network"},
        months={month: month_name(month) for month in range(1, 13)},
        bases=BASIS_NAMES,
        comparison=compared,
        fault=fault,
        sites=project.site_names,
        has_pdf=has_pango(),
    )


def _has_own_choices(project: Preview, spec: StationSpec) -> bool:
    """Whether the station's choices differ from those of the others."""
    common = project.config.by_name[spec.analysis_name]
    own, usual = (choices.chosen_in(a, is_rain=bool(spec.study)) for a in (spec.analysis, common))
    return own != usual or spec.analysis.model_dump().get("idf") != common.model_dump().get("idf")


def _file_unit(project: Preview, spec: StationSpec) -> str | None:
    """The unit in which the station's forms ask for figures."""
    sample = project.sample(spec)
    return sample.file_unit or sample.unit


def _editor() -> StationEditor:
    project = preview()
    spec = spec_asked(project)
    return StationEditor(project.file, spec.station, spec.analysis_name)


def _saved(editor: StationEditor, edits: Edits, *news: Message) -> Response:
    editor.file.save(edits)
    return go_to("stations.show", *news, id=editor.station, analysis=editor.analysis)


@pages.post("/station/choices")
def choose() -> Response:
    project, news = preview(), []
    spec = spec_asked(project)
    station, name, is_rain = spec.station, spec.analysis_name, bool(spec.study)
    before = choices.chosen_in(spec.analysis, is_rain=is_rain)
    after, sections = choices.chosen_on(form()), choices.layers(station, name)
    if isinstance(after.threshold, float) and after.threshold != before.threshold:
        # A bare number would be taken in each file's own unit, and not in the one on the form.
        unit = _file_unit(project, spec)
        after = replace(after, threshold=f"{after.threshold:.15g} {unit}") if unit else after
    is_own = form().text("scope") == "station"
    if is_own:
        reason_at = sections[-1] if name else ("stations", station)
        edits = choices.choice_edits(project.file, sections, before, after)
        if len(project.network.records) > 1:
            edits[(*reason_at, "reason")] = form().required("reason")
    else:
        common = choices.chosen_in(project.config.by_name[name], is_rain=is_rain)
        edits = choices.choice_edits(project.file, sections[: len(sections) // 2], common, after)
    _check_history_still_applies(project.config, project.file.changed(edits).config, name)
    if is_rain and not is_own:
        _check_others_stay_out_of_study(project, project.file.changed(edits).config, name)
    saved = Preview(project.session, project.file.save(edits))
    now = saved.spec(station, name)
    if not is_own and _has_own_choices(saved, now):
        news.append(msg("This station has settings of its own, which still apply to it."))
    if now.study and after.kind != "rain":
        news.append(msg("This file is a table of rain by duration, so it gives rainfall curves."))
    if moved := _stations_with_moved_years(project.config, saved.config, name):
        text = msg(
            "The years have changed. Check those that you left out, kept, or gave to historical "
            "floods at {names}.",
            names=listed(moved),
        )
        news.append(text)
    return go_to("stations.show", *news, id=station, analysis=name)


def _stations_with_moved_years(before: Config, after: Config, analysis: str) -> tuple[str, ...]:
    """The stations whose settings name years, and whose years now start or are named otherwise."""
    moved = []
    for station in after.stations:
        own, settings = after.station(station, analysis)
        names_years = own.exclude or own.include or own.historical.floods
        if names_years and settings.year != before.station(station, analysis)[1].year:
            moved.append(station)
    return tuple(moved)


def _check_others_stay_out_of_study(project: Preview, after: Config, analysis: str) -> None:
    """A method for a table of rain must not turn the river gauges beside it into rain gauges."""
    for station, records in project.network.records.items():
        kinds = {record.kind for record in records}
        was_usual = project.config.study_of(station, analysis, kinds) is None
        if was_usual and after.study_of(station, analysis, kinds):
            raise HydrofreqError(
                msg(
                    "This would ask for rainfall curves at {name} too. Apply it to this station "
                    "only.",
                    name=station,
                )
            )


def _check_history_still_applies(before: Config, after: Config, analysis: str) -> None:
    """Figures that were entered as floods must not pass for low flows, or for means of days."""
    for station in after.stations:
        own, settings = after.station(station, analysis)
        is_other = settings.quantity != before.station(station, analysis)[1].quantity
        if is_other and (own.historical.floods or own.historical.thresholds):
            raise HydrofreqError(
                msg(
                    "The historical floods of {name} would be taken for another kind of value. "
                    "Keep a variant with them, and remove them here first.",
                    name=station,
                )
            )


@pages.post("/station/years/<any(exclude, include):kind>")
def rule_on_year(kind: str) -> Response:
    editor, years = _editor(), form().required("years")
    if form().text("remove"):
        return _saved(editor, editor.remove_ruling(kind, years))
    return _saved(editor, editor.add_ruling(kind, years, form().required("reason")))


@pages.post("/station/history/<any(floods, thresholds):kind>")
def history(kind: str) -> Response:
    project, fields = preview(), form()
    spec = spec_asked(project)
    editor = StationEditor(project.file, spec.station, spec.analysis_name)
    unit = spec.own.historical.unit or _file_unit(project, spec)
    item: dict[str, Any] | int | None = fields.whole("remove")
    if item is None:
        years = {key: fields.whole(key) for key in ("year", "first_year", "last_year")}
        sizes = {key: fields.number(key) for key in ("value", "lower", "upper", "above")}
        item = filled(**years, **sizes, note=fields.text("note"))
    return _saved(editor, editor.change_history(kind, item, unit))


@pages.post("/station/allowances")
def allowances() -> Response:
    editor, fields = _editor(), form()
    for_all = fields.text("scope") != "station"
    if basis := fields.text("design_basis"):
        return _saved(editor, editor.set_basis(basis, for_all=for_all))
    item: dict[str, Any] | int | None = fields.whole("remove")
    if item is None:
        name, source = fields.required("name"), fields.required("source")
        item = filled(name=name, factor=fields.number("factor"), source=source)
    return _saved(editor, editor.change_allowances(item, for_all=for_all))


@pages.post("/station/words")
def words() -> Response:
    """The station's name and the analyst's note."""
    editor = _editor()
    sent = {key: form().text(key) for key in ("name", "note") if key in request.form}
    section = ("stations", editor.station)
    changed = {key: text for key, text in sent.items() if text != editor.file.at(*section, key)}
    return _saved(editor, set_or_removed(section, changed))


@pages.post("/station/variants")
def variant() -> Response:
    editor = _editor()
    if removed := form().text("remove"):
        if removed not in editor.file.config.analyses or removed == editor.analysis:
            abort(404)
        left = editor.file.save(variants.remove_variant(editor.file, removed)).config.analyses
        return go_to("stations.show", id=editor.station, analysis=editor.analysis if left else "")
    name, edits = variants.keep_variant(editor.file, editor.analysis, form().required("name"))
    editor.file.save(edits)
    news = msg(
        "These settings are kept as {name}. Change any of them now, and compare the two below.",
        name=name,
    )
    return go_to(
        "stations.show", news, id=editor.station, analysis=editor.analysis or variants.FIRST
    )
