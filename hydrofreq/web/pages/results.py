"""Step 3: reports to download at once, the run with its progress, its results, and the project."""

import io
import os
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, jsonify, request, send_file
from werkzeug.wrappers import Response

from hydrofreq.audit.manifest import INCOMPLETE, MANIFEST, Manifest, parse_manifest
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.tables import WORKBOOK
from hydrofreq.pipeline.results.folder import slug
from hydrofreq.web.context import (
    FAULTS,
    explain,
    form,
    go_to,
    go_to_address,
    preview,
    render,
    session,
)
from hydrofreq.web.folder import RESULTS
from hydrofreq.web.forms import set_or_removed
from hydrofreq.web.guard import RESULTS_POLICY
from hydrofreq.web.pages.stations import analysis_asked, spec_asked, stations_of_project
from hydrofreq.web.preview import has_pango
from hydrofreq.web.summary import document

pages = Blueprint("results", __name__)

_FORMATS = ("html", "pdf", "docx")
_MOST_LISTED = 12


@pages.get("/take")
def show() -> str:
    project = stations_of_project()
    if project is None:
        return render("nothing.html", step=3)
    config, fault = project.config, None
    try:
        is_up_to_date = not session().is_running and project.is_up_to_date()
    except FAULTS as error:
        is_up_to_date, fault = False, explain(error)
    subjects = [
        {"kind": kind, "id": subject, "analysis": name or None}
        for name in config.by_name
        for kind, ids in (("station", project.network.records), ("site", project.sites(name)))
        for subject in ids
    ]
    is_incomplete = (project.last_run.root / INCOMPLETE).exists()
    manifest = _manifest() if is_up_to_date else None
    return render(
        "take.html",
        subjects=subjects if len(subjects) <= _MOST_LISTED else [],
        has_pdf=has_pango(),
        report=config.report,
        fault=fault,
        cautions=project.cautions,
        tables=_tables(manifest, list(config.by_name)) if manifest else None,
        has_old_results=(project.last_run.root / MANIFEST).exists() and not is_incomplete,
        downloads=[download.label for download in config.to_fetch],
        stops_on_loss=config.on_loss == "stop",
        config_text=project.file.text,
    )


def _manifest() -> Manifest | None:
    """That of the last run, if it finished."""
    folder = session().folder
    path = folder.inside(folder.results / MANIFEST)
    if not path.is_file() or (folder.results / INCOMPLETE).exists():
        return None
    return parse_manifest(path.read_bytes(), MANIFEST)


def _tables(manifest: Manifest, analyses: list[str]) -> dict[str, list[str]]:
    """The tables of each analysis, the workbook first."""
    tables: dict[str, list[str]] = {name: [] for name in analyses}
    for path in sorted(manifest.outputs, key=lambda path: (not path.endswith(WORKBOOK), path)):
        name = path.rpartition("/")[0]
        if name in tables and path.endswith((".csv", ".xlsx", ".geojson")):
            tables[name].append(path)
    return tables


@pages.get("/report/<any(station, site):kind>.<any(html, pdf, docx):format>")
def report(kind: str, format: str) -> Response:
    """One report from the present settings, made without a run."""
    project, subject = preview(), request.args.get("id", "")
    name = analysis_asked(project)
    if format == "pdf" and not has_pango():
        raise HydrofreqError(msg("PDF needs the Pango library, which this computer lacks."))
    if kind == "station":
        found = project.station_report(spec_asked(project))
    else:
        found = project.site_report(subject, name) if subject in project.sites(name) else abort(404)
    stem = "-".join(filter(None, (slug(subject).partition("--")[0], name)))
    content = io.BytesIO(document(found, format))
    return _of_results(send_file(content, as_attachment=True, download_name=f"{stem}.{format}"))


@pages.post("/take/settings")
def settings() -> Response:
    file, fields = preview().file, form()
    now, changes = file.config.report, dict[str, Any]()
    formats = [kind for kind in _FORMATS if kind in request.form.getlist("formats")]
    if set(formats) != set(now.formats):
        changes["formats"] = formats
    languages = fields.required("language").split(",")
    if languages != list(now.suffixes):
        changes["language"] = languages if len(languages) > 1 else languages[0]
    for key in ("detail", "paper", "organisation", "unit"):
        if fields.text(key) != getattr(now, key):
            changes[key] = fields.text(key)
    file.save(set_or_removed(("report",), changes))
    return go_to("results.show", msg("The settings of the reports were saved."))


@pages.post("/run")
def run() -> Response:
    project, folder = preview(), session().folder
    if "pdf" in project.config.report.formats and not has_pango():
        raise HydrofreqError(msg("PDF needs the Pango library, which this computer lacks."))
    # The command would follow a link that leads out.
    folder.companions_of(project.file.files)
    for _ in folder.files_under(folder.results):
        pass
    arguments = ["run", str(folder.config), "--out", RESULTS]
    if not form().text("fetch"):
        arguments.append("--offline")
    if form().text("accept_loss"):
        arguments.append("--accept-loss")
    session().start(arguments)
    return _back()


@pages.post("/run/cancel")
def cancel() -> Response:
    if running := session().run:
        running.cancel()
    return _back()


def _back() -> Response:
    """To the page that the form was on."""
    back = request.form.get("back", "")
    return go_to_address(request.script_root + (back if back.startswith("/") else "/take"))


@pages.get("/run")
def progress() -> Response:
    running = session().run or abort(404)
    return jsonify(state=running.state, done=running.done, total=running.total)


@pages.get("/results/<path:name>")
def result(name: str) -> Response:
    """A file of the last run. Only those that its manifest lists are served."""
    folder, manifest = session().folder, _manifest()
    if manifest is None or name not in (*manifest.outputs, MANIFEST):
        abort(404)
    path = folder.inside(folder.results / name)
    if not path.is_file():
        abort(404)
    return _of_results(send_file(path, as_attachment=path.suffix != ".html"))


@pages.get("/project.zip")
def project_zip() -> Response:
    """The config, and every file that it names."""
    folder = session().folder
    paths = dict.fromkeys([folder.config, *_inputs()])
    packed = tempfile.TemporaryFile(dir=session().scratch)  # noqa: SIM115 (closed once it is sent)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in paths:
            archive.write(folder.inside(path), os.path.relpath(path, folder.root))
    packed.seek(0)
    return send_file(packed, as_attachment=True, download_name=f"{slug(folder.root.name)}.zip")


def _inputs() -> list[Path]:
    """The files that a run reads."""
    now = preview()
    locate = now.project.locate
    paths = [locate(item.path) for item in now.network.inputs if item.sha256]
    for name in filter(None, (now.config.previous, now.config.to_fetch and now.config.downloads)):
        paths += now.file.folder.files_under(locate(str(name)))
    return paths


def _of_results(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = RESULTS_POLICY
    return response
