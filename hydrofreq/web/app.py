"""The Flask application: its steps, its files of style and script, and its answers to faults."""

from flask import Flask, abort, g, jsonify, redirect, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.wrappers import Response

from hydrofreq.core.bundle import bundled
from hydrofreq.core.messages import msg
from hydrofreq.report import assets
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.settings import ReportSettings
from hydrofreq.web import context, uploads
from hydrofreq.web.config_file import ChangedError
from hydrofreq.web.guard import HEADERS
from hydrofreq.web.pages import data, results, sites, stations
from hydrofreq.web.session import Session

_MOST_FORM_BYTES = 200_000
_MAP_SCRIPTS = ("listing.js", "map.js", "finder.js")
# These touch neither the project nor the caches, so they need not wait for a long computation.
_UNLOCKED = (None, "static", "style", "map_script", "font", "results.progress", "results.cancel")


def create_app(session: Session) -> Flask:
    """The application for one folder. It is to be served only behind `guard.Guard`."""
    app = Flask(__name__)
    app.extensions["hydrofreq"] = session
    for step in (data, stations, sites, results):
        app.register_blueprint(step.pages)
    app.add_url_rule("/style.css", view_func=style)
    app.add_url_rule("/map.js", view_func=map_script)
    app.add_url_rule("/fonts/<name>.ttf", view_func=font)
    app.add_url_rule("/language", view_func=set_language, methods=["POST"])
    app.before_request(_begin)
    app.after_request(_with_headers)
    app.teardown_request(_end)
    app.register_error_handler(Exception, _fault)
    return app


def style() -> Response:
    """The reports' fonts and styles, and then the page's own."""
    colour = ReportSettings().colour
    template = context.environment("en").get_template("page.css")
    text = template.render(faces=assets.FACES, colour=colour, text_colour=colour)
    return Response(text, mimetype="text/css")


def map_script() -> Response:
    """The front page's own search, list and map."""
    parts = ((bundled("templates") / name).read_text("utf-8") for name in _MAP_SCRIPTS)
    return Response("".join(parts), mimetype="text/javascript")


def font(name: str) -> Response:
    if name not in assets.FACES:
        abort(404)
    headers = {"Cache-Control": "private, max-age=86400"}
    return Response(assets.font_file(f"{name}.ttf"), headers=headers, mimetype="font/ttf")


def set_language() -> Response:
    back = request.form.get("back", "/")
    if request.form.get("language") not in LANGUAGES or not back.startswith("/"):
        abort(400)
    context.session().language = request.form["language"]
    return redirect(request.script_root + back, 303)


def _begin() -> None:
    takes_files = request.endpoint in data.TAKE_FILES
    request.max_content_length = uploads.MOST_BYTES if takes_files else _MOST_FORM_BYTES
    if request.endpoint not in _UNLOCKED:
        g.has_lock = context.session().lock.acquire()


def _end(error: BaseException | None) -> None:
    if g.pop("has_lock", False):
        context.session().lock.release()


def _with_headers(response: Response) -> Response:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _fault(error: Exception) -> Response:
    """Say what went wrong: to the script, which shows it beside the form, or on a page."""
    say = context.language().say
    if isinstance(error, HTTPException) and (error.code or 500) < 400:
        return error.get_response()
    if isinstance(error, context.FAULTS):
        status = 409 if isinstance(error, ChangedError) else 422
        text = context.explain(error)
    elif isinstance(error, RequestEntityTooLarge):
        status = 413
        limit = (request.max_content_length or 0) / 1e6
        text = say(msg("That is more than the limit of {limit} MB at once.", limit=limit))
    elif isinstance(error, HTTPException):
        status = error.code or 400
        text = say(msg("The project has no such page, file or station."))
    else:
        status = 500
        text = context.explain(error)
    answer: Response = jsonify(error=text)
    if not context.wants_json():
        page = context.render("fault.html", fault=text, is_of_form=request.method == "POST")
        answer = Response(page, mimetype="text/html")
    answer.status_code = status
    return answer
