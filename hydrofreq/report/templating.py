"""Fill the templates: the bundled ones, under whatever blocks a project overrides.

A project's templates may come from a stranger's archive. They run in Jinja's sandbox and receive
only text and plain data, never a `Message`, whose `str.format` fields could reach into Python.
"""

import base64
import hashlib
import re
import string
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from pathlib import Path
from traceback import extract_tb

from jinja2 import DictLoader, StrictUndefined, TemplateSyntaxError, nodes
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from hydrofreq.core.bundle import PACKAGE, bundled
from hydrofreq.core.messages import HydrofreqError, Message, Scalar, msg
from hydrofreq.report import assets, markdown
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.report.settings import Presentation

_OF_STUDIES = sorted(PACKAGE.glob("studies/*/*.html"))
PAGES = (
    *("station.html", "network.html", "analyses.html", "changes.html", "backtest.html"),
    *(path.name for path in _OF_STUDIES),
)
_SCRIPTS = {
    "network.html": ("listing.js", "map.js", "finder.js", "network.js"),
    "analyses.html": ("listing.js", "curves.js", "analyses.js"),
}
HOUSE_STYLE = "style.css"
BUNDLED = "hydrofreq/"
# Stands in the head until the page's text shows which fonts it needs. Escaped text cannot hold it.
_FONTS = "/*<fonts>*/"


def render(
    page: str, presentation: Presentation, view: Mapping[str, object], *, printed: bool = False
) -> str:
    """One of `PAGES` as self-contained HTML, or as the HTML that `report.pdf` prints."""
    settings, code = presentation.settings, presentation.language.code
    with _explained(page):
        environment = sandboxed_environment(code, _project_files(presentation.templates))
        html = environment.get_template(page).render(
            printed=printed,
            language=code,
            suffix=presentation.suffix,
            translations={other: end for other, end in settings.suffixes.items() if other != code},
            paper=settings.paper,
            colour=settings.colour,
            text_colour=legible(settings.colour),
            organisation=settings.organisation,
            edition=settings.edition,
            logo=assets.logo_url(presentation.logo) if presentation.logo else None,
            links=presentation.links,
            fonts=Markup(_FONTS),
            **_script(page),
            **{"analysis_name": _analysis_name(page, presentation), **view},
        )
    return html.replace(_FONTS, assets.print_fonts() if printed else assets.web_fonts(html), 1)


def _analysis_name(page: str, presentation: Presentation) -> str | None:
    """A report names its analysis in its masthead. A front page has its own way."""
    is_report = page in ("station.html", *(path.name for path in _OF_STUDIES))
    return presentation.analysis_name if is_report else None


def _script(page: str) -> dict[str, Markup]:
    """The page's own script, and the content policy's permission for it and no other."""
    if page not in _SCRIPTS:
        return {"script_source": Markup("'none'")}
    parts = "".join(_bundled_files()[BUNDLED + name] for name in _SCRIPTS[page])
    script = f'"use strict";\n{{\n{parts}}}'
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"script": Markup(script), "script_source": Markup(f"'sha256-{digest}'")}


def legible(colour: str) -> str:
    """The colour, darkened if need be to the contrast of 4.5 on white that WCAG asks of text."""
    red_green_blue = [int(colour[i : i + 2], 16) for i in (1, 3, 5)]
    while True:
        linear = [((part / 255 + 0.055) / 1.055) ** 2.4 for part in red_green_blue]
        luminance = 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]
        if 1.05 / (luminance + 0.05) >= 4.5:
            return "#" + bytes(red_green_blue).hex()
        red_green_blue = [int(0.95 * part) for part in red_green_blue]


@cache
def _bundled_files() -> dict[str, str]:
    paths = [*(path for path in bundled("templates").iterdir() if path.is_file()), *_OF_STUDIES]
    return {BUNDLED + path.name: path.read_text(encoding="utf-8") for path in paths}


def _project_files(folder: Path | None) -> tuple[tuple[str, str], ...]:
    if folder is None:
        return ()
    paths = sorted(path for path in folder.glob("*") if path.suffix in (".html", ".css"))
    files = []
    for path in (path for path in paths if not path.name.startswith(".")):
        if not path.resolve().is_relative_to(folder.resolve()):
            raise HydrofreqError(
                msg("The template {name} is a link that leaves its folder.", name=path.name)
            )
        try:
            files.append((path.name, path.read_text(encoding="utf-8-sig")))
        except (OSError, UnicodeDecodeError) as error:
            raise HydrofreqError(
                msg("The template {name} cannot be read as UTF-8 text.", name=path.name)
            ) from error
    if not {name for name, _ in files} & {*PAGES, HOUSE_STYLE}:
        raise HydrofreqError(
            msg(
                "The templates folder {name} holds none of {files}. Check report.templates.",
                name=folder.name,
                files=(*PAGES, HOUSE_STYLE),
            )
        )
    return tuple(files)


class _Loader(DictLoader):
    """Gives each template its name as its file name, which is what a traceback then shows."""

    def get_source(self, environment: object, template: str) -> tuple[str, str, None]:  # type: ignore[override]
        return super().get_source(environment, template)[0], template, None  # type: ignore[arg-type]


@lru_cache(maxsize=8)
def sandboxed_environment(
    code: str, project: tuple[tuple[str, str], ...]
) -> ImmutableSandboxedEnvironment:
    """The Jinja environment of the reports in one language, with the project's own templates."""
    sources = {**dict.fromkeys((*PAGES, HOUSE_STYLE), ""), **_bundled_files(), **dict(project)}
    environment = ImmutableSandboxedEnvironment(
        loader=_Loader(sources),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["_"] = partial(_translate, LANGUAGES[code])
    environment.filters["unbroken"] = _unbroken
    environment.filters["markdown"] = markdown.as_html
    # Chance has no place in a reproducible page.
    del environment.globals["lipsum"], environment.filters["random"]
    for page in PAGES:
        tree = environment.parse(sources[page], page, page)
        if tree.find(nodes.Extends) is None:
            _check_blocks(page, tree)
            sources[page] = f'{{% extends "{BUNDLED}{page}" %}}{sources[page]}'
    return environment


def _check_blocks(page: str, tree: nodes.Template) -> None:
    """Jinja would drop a misspelt block, or text outside any block, without a word."""
    for node in tree.body:
        if isinstance(node, nodes.Block) and node.name not in blocks(page):
            raise HydrofreqError(
                msg(
                    "Template {name}, line {line}: there is no block {block}. "
                    "The blocks are {known}.",
                    name=page,
                    line=node.lineno,
                    block=node.name,
                    known=blocks(page),
                )
            )
        if isinstance(node, nodes.Output) and any(
            not isinstance(part, nodes.TemplateData) or part.data.strip() for part in node.nodes
        ):
            raise HydrofreqError(
                msg(
                    "Template {name}, line {line}: text outside a block would not be shown. "
                    "The blocks are {known}.",
                    name=page,
                    line=node.lineno,
                    known=blocks(page),
                )
            )


@cache
def blocks(page: str) -> tuple[str, ...]:
    """The names of the blocks that a project may override in one of `PAGES`."""
    parse = ImmutableSandboxedEnvironment().parse
    trees = (parse(_bundled_files()[BUNDLED + name]) for name in ("base.html", page))
    return tuple(dict.fromkeys(b.name for tree in trees for b in tree.find_all(nodes.Block)))


def _unbroken(text: str) -> Markup:
    """Keep `ft³/s` on one line: a line may otherwise end after any slash."""
    parts = re.split(r"([^ ]+/[^ ]+)", text)
    span = Markup('<span class="unbroken">{}</span>')
    return Markup().join(span.format(part) if i % 2 else part for i, part in enumerate(parts))


def _translate(language: Language, text: str, /, **values: Scalar) -> str:
    for _, field, spec, conversion in string.Formatter().parse(text):
        if field is not None and (not field.isidentifier() or conversion or "{" in (spec or "")):
            raise ValueError(f"{{{field}}} is not a plain placeholder")
    return language.say(Message(text, dict(values)))


@contextmanager
def _explained(page: str) -> Iterator[None]:
    """Turn whatever a project's template raises into an error that names the file and line."""
    try:
        yield
    except HydrofreqError:
        raise
    except Exception as error:
        if isinstance(error, TemplateSyntaxError):
            name, line, cause = error.name or page, error.lineno, str(error.message)
        else:
            frames = extract_tb(error.__traceback__)
            places = [f for f in frames if f.filename.endswith((".html", ".css"))]
            if not places:
                raise
            name, line = places[-1].filename, places[-1].lineno or 0
            cause = f"{type(error).__name__}: {error}"
        raise HydrofreqError(
            msg("Template {name}, line {line}: {cause}", name=name, line=line, cause=cause)
        ) from error
