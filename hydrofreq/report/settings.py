"""The keys under `report:`, and what a report is told beside the results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, JsonValue, field_validator

from hydrofreq.core.notes import Note, note_in
from hydrofreq.core.options import Options
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.report.review import Review

STATION_FIGURES = (
    *("frequency", "series", "candidates", "ratio-diagram", "quantile", "shape", "trend"),
    *(f"threshold-{number}" for number in range(1, 5)),
)
"""The figures that a station's report may have, as `report.figures` names their files."""


def _check_language(code: str) -> None:
    if code not in LANGUAGES:
        raise ValueError(f"there is no language '{code}'; choose from {', '.join(LANGUAGES)}")


def _in_known_languages(note: Note) -> Note:
    for code in note if isinstance(note, dict) else ():
        _check_language(code)
    return note


NoteSetting = Annotated[Note, AfterValidator(_in_known_languages)]
"""The value of a key `note`."""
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
    formats: tuple[Literal["html", "pdf", "docx"], ...] = ("html", "pdf")
    """Reports to write: `html`, `pdf`, and `docx` for Word. `[]` gives tables only."""
    figures: tuple[Literal["png", "svg"], ...] = ()
    """Also write each figure of a report as a file, `png` or `svg`, in its folder `figures`."""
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
            _check_language(code)
        return codes if len(codes) > 1 else codes[0]

    @property
    def suffixes(self) -> dict[str, str]:
        """What each language adds to the name of a page: `report.pdf`, then `report.fr.pdf`."""
        first, *others = (self.language,) if isinstance(self.language, str) else self.language
        return {first: ""} | {code: f".{code}" for code in others}

    @property
    def tables_only(self) -> bool:
        """Whether no report and no figure is asked for."""
        return not (self.formats or self.figures)

    def figure_files(self, names: Iterable[str]) -> list[str]:
        """The files of these figures, in every language and format, from a report's folder."""
        endings = [f"{end}.{kind}" for end in self.suffixes.values() for kind in self.figures]
        return [f"figures/{name}{ending}" for name in names for ending in endings]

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
    note: Note | None = None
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
        return replace(
            self, settings=self.settings.model_copy(update={"formats": (), "figures": ()})
        )

    def in_each_language(self) -> list["Presentation"]:
        """This presentation in each of the report's languages, with the note in that language."""
        return [
            replace(self, translation=code, note=note_in(self.note, code))
            for code in self.settings.suffixes
        ]

    @property
    def note_text(self) -> str | None:
        """The note in this presentation's language."""
        return note_in(self.note, self.language.code)

    @property
    def analysis_name(self) -> str | None:
        """The name of this analysis, where the config has named ones."""
        return next((name for name, link in self.links.items() if not link), None)

    def among(self, analyses: Iterable[str], own: str, folder: str = "") -> "Presentation":
        """For a page in `folder`, within the analysis named `own`."""
        up = "../" * (1 + len(PurePosixPath(folder).parts))
        links = {
            name: f"{up}{PurePosixPath(name, folder)}/" * (name != own) for name in analyses if name
        }
        return replace(self, links=links)
