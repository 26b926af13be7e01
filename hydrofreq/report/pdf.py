"""Print HTML as PDF. Only this module imports WeasyPrint, and so needs Pango."""

import gc
import os
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from multiprocessing.util import Finalize
from typing import Any

from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from hydrofreq.report.assets import FACES, font_file, in_rgb

# Printing changes the environment and the collector, which belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()
_FONT_FILES = {f"font:{stem}.ttf": f"{stem}.ttf" for stem in FACES}
# The arguments of `_tightened`, in the order in which they are tried.
_TIGHTER = ((9.5, 30.0), (9.0, 24.0), (8.5, 18.0))


class DeclaredAssets(URLFetcher):  # type: ignore[misc]
    """Serves the bundled fonts and what the page itself holds; no file and no network.

    PDF/A declares its colours to be RGB, so under `pdfa` an image in CMYK is converted.
    """

    def __init__(self, *, pdfa: bool = False) -> None:
        self._pdfa = pdfa
        super().__init__(allowed_protocols={"data"}, allow_redirects=False)

    def fetch(self, url: str, headers: dict[str, str] | None = None) -> Any:
        if url in _FONT_FILES:
            return URLFetcherResponse(url, font_file(_FONT_FILES[url]))
        response = super().fetch(url, headers)
        if not self._pdfa:
            return response
        with closing(response):
            content = response.read()
        if converted := in_rgb(content):
            return URLFetcherResponse(url, converted, {"Content-Type": "image/png"})
        return URLFetcherResponse(url, content, response.headers)


def print_pdf(html: str, *, pdfa: bool = False, most_pages: int | None = None) -> bytes:
    """The PDF of `station.print_html`'s page: all of WeasyPrint's work, and nothing else.

    One that runs past `most_pages` is set tighter, if that brings it within them.
    """
    with _ONE_AT_A_TIME, warnings.catch_warnings(), _fixed_font_dates(), _one_collection():
        # WeasyPrint leaves the colour profile of PDF/A for the collector to close.
        warnings.filterwarnings("ignore", "unclosed file.*icc", ResourceWarning)
        page = HTML(string=html, url_fetcher=DeclaredAssets(pdfa=pdfa))
        options = {"pdf_variant": "pdf/a-2u" if pdfa else None, "pdf_tags": True}
        fonts = _fonts(tuple(re.findall(r"@font-face[^}]*", html)))
        document = page.render(font_config=fonts, **options)
        if most_pages and len(document.pages) > most_pages:
            tighter = (
                page.render(font_config=fonts, stylesheets=[_tightened(*step)], **options)
                for step in _TIGHTER
            )
            document = next((own for own in tighter if len(own.pages) <= most_pages), document)
        finisher = _without_interpolation if pdfa else None
        pdf: bytes = document.write_pdf(finisher=finisher, **options)
    return pdf


def _tightened(type_size: float, plot_height: float) -> CSS:
    """A style with smaller type, in points, and with a limit to each wide plot, in millimetres."""
    return CSS(
        string=f"html {{ font-size: {type_size}pt !important }}"
        f".summary .frame {{ max-height: {2 * plot_height}mm }}"
        f"main > figure .frame {{ max-height: {plot_height}mm }}"
    )


def _without_interpolation(_document: Any, pdf: Any) -> None:
    """PDF/A forbids smoothed images. A style would not reach those inside an SVG logo."""
    for item in pdf.objects:
        if "Interpolate" in getattr(item, "extra", ()):
            item.extra["Interpolate"] = "false"


@lru_cache(maxsize=1)
def _fonts(rules: tuple[str, ...]) -> FontConfiguration:
    """One configuration for all pages with these rules: each new one leaks a quarter of a MB."""
    return FontConfiguration()


# It keeps its fonts in a temporary folder. A worker process ends without freeing its objects, and
# without `atexit`.
Finalize(None, _fonts.cache_clear, exitpriority=0)


@contextmanager
def _fixed_font_dates() -> Iterator[None]:
    """Without HarfBuzz's subsetter, fontTools cuts the fonts and stamps them with this time."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    try:
        yield
    finally:
        if before is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = before


@contextmanager
def _one_collection() -> Iterator[None]:
    """Collect garbage once, at the end.

    Until then a layout frees next to nothing, and searching it takes a fifth of the time. After
    that it is one large cycle, which holds much of Pango's memory.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect()
        if was_enabled:
            gc.enable()
