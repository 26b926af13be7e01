"""The keys under `report:`, and what a report is told beside the results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import Field, JsonValue, field_validator

from hydrofreq.core.options import Options
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.report.review import Review

_TILE_URL = re.compile(r"(https?://[A-Za-z0-9.-]+(?::[0-9]{1,5})?)/\S+")


class TileSettings(Options):
    url: str
    """The address of a tile in Web Mercator, with `{z}`, `{x}` and `{y}` in it."""
    attribution: str = Field(min_length=1)
    """The credit that the server's owner asks for. It is printed under the map."""
    max_zoom: int = Field(default=18, ge=0, le=22)
    """The deepest zoom level that the server has."""

    @field_validator("url")
    @classmethod
    def _names_one_host_and_a_tile(cls, url: str) -> str:
        if not _TILE_URL.fullmatch(url) or set(re.findall(r"{(.*?)}", url)) != {"z", "x", "y"}:
            raise ValueError(
                "give one host, with no password, and then {z}, {x} and {y} and no other "
                "placeholder, as in https://tiles.example.org/{z}/{x}/{y}.png"
            )
        return url

    @property
    def origin(self) -> str:
        """The scheme, host and port."""
        return "/".join(self.url.split("/")[:3])


class ReportSettings(Options):
    formats: tuple[Literal["html", "pdf"], ...] = ("html", "pdf")
    """Station reports to write. `[]` gives tables only."""
    language: str | tuple[str, ...] = "en"
    """`en`, `fr`, or a list such as `[en, fr]`. The tables are in the first."""
    detail: Literal["full", "sheet"] = "full"
    """`sheet` is a station report of two pages."""
    unit: str | None = None
    """Convert to this unit, such as `m3/s`. By default each station keeps its own."""
    paper: Literal["A4", "Letter"] = "A4"
    """Page size of the PDF."""
    pdfa: bool = False
    """Write PDF/A, for long-term archives."""
    organisation: str | None = None
    """Printed in the header of every page."""
    logo: str | None = None
    """A PNG, JPEG or SVG file."""
    colour: str = Field(default="#1f4e79", pattern=r"^#[0-9a-fA-F]{6}$")
    """Colour of headings and rules."""
    edition: str | None = None
    """Label of this edition, such as `2026 review`."""
    templates: str | None = None
    """A folder of templates that override single blocks."""
    tiles: TileSettings | None = None
    """A tile server for the front page's map. Without one, the page loads nothing."""

    @field_validator("language")
    @classmethod
    def _languages_exist(cls, given: str | tuple[str, ...]) -> str | tuple[str, ...]:
        codes = (given,) if isinstance(given, str) else tuple(dict.fromkeys(given))
        for code in codes or ("",):
            if code not in LANGUAGES:
                raise ValueError(
                    f"there is no language '{code}'; choose from {', '.join(LANGUAGES)}"
                )
        return codes if len(codes) > 1 else codes[0]

    @property
    def suffixes(self) -> dict[str, str]:
        """What each language adds to the name of a page: `report.pdf`, then `report.fr.pdf`."""
        first, *others = (self.language,) if isinstance(self.language, str) else self.language
        return {first: ""} | {code: f".{code}" for code in others}

    @property
    def report_files(self) -> list[str]:
        """The names of a station's reports, in every language and format."""
        return [f"report{end}.{kind}" for end in self.suffixes.values() for kind in self.formats]


@dataclass(frozen=True)
class Presentation:
    """The settings with their files found, and the audit trail to print.

    `analysis` is the resolved `analysis:` section; `note` is the analyst's, for one station.
    `links` lead to the same page in each of several analyses, and are empty for this one's own.
    """

    settings: ReportSettings = field(default_factory=ReportSettings)
    logo: Path | None = None
    templates: Path | None = None
    versions: dict[str, str] = field(default_factory=dict)
    analysis: dict[str, JsonValue] = field(default_factory=dict)
    note: str | None = None
    links: dict[str, str] = field(default_factory=dict)
    translation: str | None = None
    reason: str | None = None
    """Why the station's own settings differ from the others'."""
    review: Review | None = None

    @property
    def language(self) -> Language:
        return LANGUAGES[self.translation or next(iter(self.settings.suffixes))]

    @property
    def suffix(self) -> str:
        return self.settings.suffixes[self.language.code]

    def without_reports(self) -> "Presentation":
        """For a station whose reports could not be written, so that nothing links to them."""
        return replace(self, settings=self.settings.model_copy(update={"formats": ()}))

    def in_each_language(self) -> list["Presentation"]:
        return [replace(self, translation=code) for code in self.settings.suffixes]

    def among(self, analyses: Iterable[str], own: str, folder: str = "") -> "Presentation":
        """For a page in `folder`, within the analysis named `own`."""
        up = "../" * (1 + len(PurePosixPath(folder).parts))
        links = {
            name: f"{up}{PurePosixPath(name, folder)}/" * (name != own) for name in analyses if name
        }
        return replace(self, links=links)
