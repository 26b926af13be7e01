"""Sentences and numbers in the reader's language.

A language is a line in `LANGUAGES` and a folder of gettext catalogues under `locale/`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path

from hydrofreq.core.bundle import PACKAGE
from hydrofreq.core.messages import Message, Scalar
from hydrofreq.report.vocabulary import PLACEHOLDERS

NO_BREAK = "\u00a0"
THIN = "\u202f"
MINUS = "−"
NO_VALUE = "–"

CATALOGUES = Path(__file__).with_name("locale")
_DIGITS = re.compile(r"([+-]?)(\d+)(?:\.(\d+))?(%?)")


def _french_typography(template: str) -> str:
    for mark in ":;?!%»":
        template = template.replace(f" {mark}", NO_BREAK + mark)
    return template.replace("« ", "«" + NO_BREAK).replace("'", "’")


@dataclass(frozen=True)
class Language:
    code: str
    decimal_mark: str
    thousands: str
    percent_sign: str
    is_plural: Callable[[float], bool]
    typography: Callable[[str], str] = str
    day: str = "day"

    def say(self, message: Message, edit: Callable[[str, str], str] | None = None) -> str:
        """The message in this language, with its figures in this language's format.

        `edit` may change each template. It is given the English one and the translated one.
        """

        def template(own: Message) -> str:
            translated = self.template(own)
            return edit(LANGUAGES["en"].template(own), translated) if edit else translated

        return _in_words(message, self).render(template, self.number)

    def template(self, message: Message) -> str:
        """The translated `str.format` template; the English one where there is none."""
        english = (message.text, message.plural or message.text)
        forms = catalogue(self.code).get(message.text, english)
        count = message.values.get("count") if message.plural else None
        return forms[-1 if isinstance(count, int | float) and self.is_plural(count) else 0]

    def number(self, value: float, spec: str = ".10g") -> str:
        """`format(value, spec)` with this language's marks, and no exponent short of extremes."""
        text = format(value, spec.replace(",", ""))
        if "e" in text and not spec.endswith("e") and 1e-7 <= abs(value) < 1e12:
            text = format(Decimal(text), "f")
        found = _DIGITS.fullmatch(text.replace(".%", "%").rstrip("."))
        if found is None:
            return text.replace(".", self.decimal_mark).replace("-", MINUS)
        sign, whole, fraction, percent = found.groups()
        if not (whole + (fraction or "")).strip("0"):
            sign = ""
        return (
            sign.replace("-", MINUS)
            + f"{int(whole):,}".replace(",", self.thousands)
            + (self.decimal_mark + fraction if fraction else "")
            + (self.percent_sign if percent else "")
        )

    def unit(self, unit: str) -> str:
        """The printed form of a unit. One that is not known stays as the user wrote it."""
        from hydrofreq.core.units import (
            display_unit,  # Loads NumPy, which checking a config should not.
        )

        return display_unit(unit, self.day)

    def percent(self, share: float, digits: int = 3) -> str:
        """A share as a percentage, to at most `digits` significant figures."""
        return self.number(100 * share, f".{digits}g") + self.percent_sign


LANGUAGES = {
    "en": Language("en", ".", ",", "%", lambda count: count != 1),
    "fr": Language(
        "fr", ",", THIN, NO_BREAK + "%", lambda count: count >= 2, _french_typography, "j"
    ),
}


def catalogue_files(code: str) -> list[Path]:
    """The catalogues of a language: those under `locale/`, each study's own, and the page's."""
    own = [*PACKAGE.glob(f"studies/*/{code}.po"), *PACKAGE.glob(f"web/{code}.po")]
    return sorted([*(CATALOGUES / code).glob("*.po"), *own])


@cache
def catalogue(code: str) -> dict[str, tuple[str, ...]]:
    """Each English template with its translated forms, singular first."""
    forms: dict[str, tuple[str, ...]] = {}
    for path in catalogue_files(code):
        for english, translated in read_catalogue(path).items():
            if all(translated):
                forms[english] = tuple(map(LANGUAGES[code].typography, translated))
    return forms


def read_catalogue(path: Path) -> dict[str, tuple[str, ...]]:
    from babel.messages.pofile import read_po

    def as_tuple(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
        return (text,) if isinstance(text, str) else tuple(text or ("",))

    with path.open("rb") as file:
        entries = read_po(file, charset="utf-8", abort_invalid=True)
    return {as_tuple(entry.id)[0]: as_tuple(entry.string) for entry in entries if entry.id}


def _in_words(message: Message, language: Language) -> Message:
    """Units, distributions, estimators and interval methods as a reader knows them, not as keys."""

    def printed(name: str, value: Scalar | Message) -> Scalar | Message:
        if isinstance(value, Message):
            return _in_words(value, language)
        if not isinstance(value, str):
            return value
        return (
            language.unit(value) if name == "unit" else PLACEHOLDERS.get(name, {}).get(value, value)
        )

    values = {
        name: tuple(printed(name, v) for v in value)
        if isinstance(value, tuple)
        else printed(name, value)
        for name, value in message.values.items()
    }
    return replace(message, values=values)
