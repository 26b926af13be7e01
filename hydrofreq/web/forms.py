"""Read what was typed into a form. Whether it makes sense is for the config's models to say."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.report.language import Language
from hydrofreq.web.yaml_text import REMOVE, Keys

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
_NUMBER_AND_UNIT = re.compile(r"([+−-]?[\d.,][\d.,\s]*(?:[eE][+-]?\d+)?+)\s*([^\W\d].*)")
_POINT_OF_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class Form:
    """The fields of a form, typed in `language`. An empty field is None."""

    fields: Mapping[str, str]
    language: Language

    def text(self, name: str) -> str | None:
        return self.fields.get(name, "").replace("\r\n", "\n").strip() or None

    def required(self, name: str) -> str:
        text = self.text(name)
        if text is None:
            raise HydrofreqError(msg("A field that is needed is empty. Fill it in."))
        return text

    def number(self, name: str) -> float | None:
        """What could be read in two ways is refused: a comma in English, and `1.250` in French."""
        text = self.text(name)
        if text is None:
            return None
        plain = re.sub(r"\s(?=\d{3}(?!\d))", "", text).replace("−", "-")
        is_ambiguous = self.language.decimal_mark != "." and _POINT_OF_THOUSANDS.fullmatch(plain)
        plain = plain.replace(self.language.decimal_mark, ".")
        if is_ambiguous or not _NUMBER.fullmatch(plain):
            example = self.language.number(1250.5).replace(self.language.thousands, "")
            raise HydrofreqError(
                msg(
                    "“{text}” is not a number. Write it like {example}.", text=text, example=example
                )
            )
        return float(plain)

    def amount(self, name: str) -> float | str | None:
        """A number, or a number with its unit as the config writes it, such as `12.5 m3/s`."""
        found = _NUMBER_AND_UNIT.fullmatch(self.text(name) or "")
        if found is None:
            return self.number(name)
        return f"{Form({name: found[1]}, self.language).number(name):.15g} {found[2]}"

    def whole(self, name: str) -> int | None:
        number = self.number(name)
        if number is not None and number % 1:
            raise HydrofreqError(msg("“{text}” is not a whole number.", text=self.required(name)))
        return None if number is None else int(number)


def filled(**values: Any) -> dict[str, Any]:
    """The values that are not None."""
    return {key: value for key, value in values.items() if value is not None}


def set_or_removed(section: Keys, values: Mapping[str, Any]) -> dict[Keys, Any]:
    """The edits that set these keys of a section, and take away those whose value is None."""
    return {(*section, key): REMOVE if value is None else value for key, value in values.items()}
