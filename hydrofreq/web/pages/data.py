"""Step 1: add files, see how each is read, and correct that."""

from pathlib import Path
from typing import Any

from flask import Blueprint, abort, request
from werkzeug.datastructures import FileStorage
from werkzeug.wrappers import Response

from hydrofreq.audit.manifest import Input
from hydrofreq.core.errors import CommandError
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.project.inputs import NoDataError, find_inputs
from hydrofreq.readers import read_station_sheet
from hydrofreq.web import reading_form, uploads
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.context import config_file, form, go_to, language, preview, render, session
from hydrofreq.web.preview import Preview, has_pango
from hydrofreq.web.record_plot import record_facts, record_plot
from hydrofreq.web.sheets import ROWS_AT_ONCE, DataFile, grid_of, read_data_file
from hydrofreq.web.yaml_text import REMOVE, Keys

pages = Blueprint("data", __name__)

TAKE_FILES = ("data.add", "data.replace", "data.station_sheet")
_UNITS = ("m3/s", "ft3/s", "L/s", "ML/day", "mm", "in", "m", "ft")


@pages.get("/")
def show() -> str:
    file, folder = config_file(), session().folder
    inputs: list[Input] = []
    has_stations = False
    if file.has_sources:
        try:
            network = preview().network
            inputs = [item for item in network.inputs if item.source is not None]
            has_stations = bool(network.records)
        except NoDataError:
            sources = enumerate(file.config.sources)
            fault = msg("No file is there yet.")
            inputs = [Input("data", s.path, None, i, fault) for i, s in sources if s.path]
    asked = (request.args.get("source", type=int), request.args.get("file"))
    shown = next((item for item in inputs if (item.source, item.path) == asked), None)
    shown = shown or next(iter(inputs), None)
    return render(
        "data.html",
        inputs=inputs,
        shown=shown,
        file=_file_view(file, shown, inputs) if shown else None,
        has_stations=has_stations,
        unused=uploads.unused_files(folder, file.files if file.has_sources else []),
        downloads=[download.label for download in file.config.to_fetch] if file.has_sources else [],
        station_sheet=file.at("station_sheet"),
    )


def _file_view(config: ConfigFile, item: Input, inputs: list[Input]) -> dict[str, Any]:
    path, source = config.project.locate(item.path), config.config.sources[item.source or 0]
    file = _data_file(config, item)
    records, chosen = file.records, request.args.get("record", 0, type=int)
    chosen = chosen if 0 <= chosen < len(records) else 0
    record = records[chosen] if records else None
    return {
        "fault": file.fault,
        "grid": grid_of(file, request.args.get("sheet"), request.args.get("line", 1, type=int)),
        "rows_at_once": ROWS_AT_ONCE,
        "sheets": file.sheet_names,
        "records": records,
        "chosen": chosen,
        "record": record,
        "facts": record_facts(record, language()) if record else (),
        "plot": record_plot(record, language()) if record else None,
        "fields": reading_form.shown_in_form(file, path),
        "columns": source.columns,
        "units": _UNITS,
        "pattern": source.path,
        "alike": sum(other.source == item.source for other in inputs),
        "can_be_replaced": bool(item.sha256) and not source.is_remote,
    }


def _data_file(config: ConfigFile, item: Input) -> DataFile:
    source = config.config.sources[item.source or 0]
    if item.fault:
        return DataFile(source, fault=item.fault)
    path, key = config.project.locate(item.path), (item.path, item.sha256, source.model_dump_json())
    return session().sheets.get(key, lambda: read_data_file(path, source))


def _input_in_form(project: Preview) -> Input:
    asked = (form().whole("source"), request.form.get("file"))
    found = (item for item in project.network.inputs if (item.source, item.path) == asked)
    return next(found, None) or abort(404)


def _uploads() -> list[FileStorage]:
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        raise HydrofreqError(msg("Choose a file first."))
    return files


def _with_sources(file: ConfigFile, paths: list[Path]) -> Response:
    """Add the files that no source reads yet, and show the first.

    A source of its own would take a file from its folder's or glob's source, and its settings.
    """
    read, edits = _files_read(file), dict[Keys, Any]()
    count = len(file.config.sources) if file.has_sources else 0
    for path in paths:
        if path.resolve() not in read:
            name, index = path.relative_to(file.folder.base).as_posix(), count + len(edits)
            edits["sources", index] = {"path": name}
            read[path.resolve()] = (index, name)
    if file.content is None:
        formats = ["html", "pdf", "docx"] if has_pango() else ["html", "docx"]
        edits[("report",)] = {"formats": formats, "language": language().code}
    file.save(edits)
    index, name = read[paths[0].resolve()]
    return go_to("data.show", source=str(index), file=name)


def _files_read(file: ConfigFile) -> dict[Path, tuple[int, str]]:
    """The files that the sources now match, each with its source's index and its name there."""
    if not file.has_sources:
        return {}
    project = ConfigFile(file.folder, file.content).project  # Checks the folder as it is now.
    try:
        inputs = find_inputs(project)
    except NoDataError:
        return {}
    return {
        project.locate(item.path).resolve(): (item.source, item.path)
        for item in inputs
        if item.source is not None
    }


@pages.post("/files")
def add() -> Response:
    file, folder, paths = config_file(), session().folder, []
    named = [(uploads.safe_name(upload.filename or ""), upload.stream) for upload in _uploads()]
    for name, stream in named:
        path = uploads.same_file(folder, stream, name) or uploads.store(folder, stream, name)
        paths.append(path)
        if path.name != name:
            news = msg(
                "There is another {name} already, so this one was added as {other}.",
                name=name,
                other=path.name,
            )
            session().news.append(news)
    return _with_sources(file, paths)


@pages.post("/files/use")
def use() -> Response:
    """Add a file that lies in the folder already."""
    file, name = config_file(), form().required("file")
    if name not in uploads.unused_files(file.folder, file.files if file.has_sources else []):
        abort(404)
    return _with_sources(file, [file.folder.base / name])


@pages.post("/files/reading")
def reading() -> Response:
    config, item = config_file(), _input_in_form(preview())
    path, section = config.project.locate(item.path), ("sources", item.source or 0)
    keys = reading_form.source_keys(form(), _data_file(config, item), path)
    edits: dict[Keys, Any] = {}
    if keys and isinstance(config.at(*section), str):
        edits[section] = {"path": config.at(*section)}
    edits |= {(*section, *key): REMOVE if value is None else value for key, value in keys.items()}
    config.save(edits)
    return go_to("data.show", source=str(item.source), file=item.path)


@pages.post("/files/replace")
def replace() -> Response:
    config, item = config_file(), _input_in_form(preview())
    if not item.sha256 or config.config.sources[item.source or 0].is_remote:
        abort(404)
    path = config.project.locate(item.path)
    kept = uploads.replace_file(config.folder, path, _uploads()[0].stream)
    if kept.resolve() in _files_read(config):
        kept = uploads.hide(config.folder, kept)
    name = kept.relative_to(config.folder.root).as_posix()
    news = msg("The file was replaced. The old one is kept as {name}.", name=name)
    return go_to("data.show", news, source=str(item.source), file=item.path)


@pages.post("/files/remove")
def remove() -> Response:
    file, index = config_file(), form().whole("source")
    if index is None or not 0 <= index < len(file.config.sources):
        abort(404)
    file.save({("sources", index): REMOVE})
    return go_to("data.show", msg("The file is no longer used. It is still in the folder."))


@pages.post("/files/stations")
def station_sheet() -> Response:
    file, upload = config_file(), _uploads()[0]
    path = uploads.store(file.folder, upload.stream, uploads.safe_name(upload.filename or ""), ".")
    try:
        read_station_sheet(path)
        file.save({("station_sheet",): path.name})
    except (HydrofreqError, CommandError):
        path.unlink()
        raise
    return go_to("data.show", msg("The station sheet is now {name}.", name=path.name))


@pages.post("/files/fetch")
def fetch() -> Response:
    """Download the remote sources, which the page never does unasked."""
    project = preview()
    session().start(["fetch", str(project.file.folder.config)])
    return go_to("data.show")
