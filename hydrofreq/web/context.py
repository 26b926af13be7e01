"""What the code behind each address needs: the session, the language, the form and the config."""

import logging
from functools import cache, partial
from pathlib import Path
from typing import Any

from flask import current_app, g, jsonify, redirect, request, url_for
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader, StrictUndefined
from werkzeug.wrappers import Response

from hydrofreq.core.bundle import PACKAGE, bundled
from hydrofreq.core.errors import CommandError
from hydrofreq.core.messages import HydrofreqError, Message, Scalar, msg
from hydrofreq.report import templating
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.web.config_file import ChangedError, ConfigFile
from hydrofreq.web.forms import Form
from hydrofreq.web.preview import Preview
from hydrofreq.web.session import Session

FAULTS = (HydrofreqError, CommandError)
"""The errors whose text is for the user."""


def session() -> Session:
    found: Session = current_app.extensions["hydrofreq"]
    return found


def language() -> Language:
    """The one that was chosen on the page, or else the browser's."""
    return LANGUAGES[session().language or request.accept_languages.best_match(LANGUAGES) or "en"]


def explain(error: Exception) -> str:
    """An error in words for the user. One that nobody foresaw is also logged."""
    if isinstance(error, HydrofreqError):
        return language().say(error.message)
    if isinstance(error, CommandError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.strerror or error}: {error.filename or session().folder.root}"
    logging.getLogger("hydrofreq").error("The page met an unexpected error.", exc_info=error)
    fault = msg(
        "A fault in hydrofreq ({error}). Please report it, with what the terminal shows.",
        error=type(error).__name__,
    )
    return language().say(fault)


def form() -> Form:
    return Form(request.form, language())


def config_file() -> ConfigFile:
    """The config, read once for each request. A form must have been made from this very one."""
    if "file" not in g:
        g.file = ConfigFile.read(session().folder)
    file: ConfigFile = g.file
    if request.method == "POST" and request.form.get("version") != file.version:
        raise ChangedError
    return file


def preview() -> Preview:
    return Preview(session(), config_file())


def wants_json() -> bool:
    """Whether the page's script sent the request."""
    return request.accept_mimetypes.best == "application/json"


def go_to(endpoint: str, *news: Message, **arguments: Any) -> Response:
    """The answer to a form that has done its work."""
    session().news += news
    given = {key: value for key, value in arguments.items() if value}
    return go_to_address(url_for(endpoint, **given))


def go_to_address(address: str) -> Response:
    return jsonify(address=address) if wants_json() else redirect(address, 303)


def render(template: str, **values: Any) -> str:
    """One of the page's templates, with what its frame needs."""
    now, news = session(), [language().say(item) for item in session().news]
    now.news.clear()
    return (
        environment(language().code)
        .get_template(template)
        .render(
            version=g.file.version if "file" in g else "",
            folder=now.folder.root,
            news=news,
            run=now.run,
            here=request.full_path.removesuffix("?") if request.method == "GET" else "/",
            **values,
        )
    )


@cache
def environment(code: str) -> Environment:
    """Finds the page's own templates, and the reports' under their usual prefix."""
    own, spoken = Path(__file__).with_name("templates"), LANGUAGES[code]
    of_reports = FileSystemLoader([bundled("templates"), *PACKAGE.glob("studies/*/")])
    prefixed = PrefixLoader({templating.BUNDLED.rstrip("/"): of_reports})
    found = Environment(
        loader=ChoiceLoader([prefixed, FileSystemLoader(own)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters |= templating.sandboxed_environment(code, ()).filters
    found.filters["say"] = spoken.say
    found.filters["number"] = spoken.number
    found.filters["typed"] = partial(_as_typed, spoken)
    found.filters["unit"] = spoken.unit
    found.globals |= {"_": partial(_translate, spoken), "url_for": url_for, "language": code}
    found.globals |= {"zip": zip, "decimal_mark": spoken.decimal_mark}
    return found


def _translate(spoken: Language, text: str, /, **values: Scalar) -> str:
    return spoken.say(Message(text, dict(values)))


def _as_typed(spoken: Language, value: float | str | None) -> str:
    """A value as it is typed into a field."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.15g}".replace(".", spoken.decimal_mark)
