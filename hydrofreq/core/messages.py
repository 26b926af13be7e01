"""Sentences that are stored apart from their language, and the errors that carry them.

A stage file keeps the English template and its values. The report looks the template up in a
catalogue, so a change of language redoes no analysis.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Message:
    """An English `str.format` template with its values.

    Text values are the user's and are never translated; a nested message is. Integers print
    plainly (years, counts), floats in the reader's number format, tuples joined by commas.
    """

    text: str
    values: dict[str, Scalar | Message | tuple[Scalar | Message, ...]] = field(default_factory=dict)
    plural: str | None = None

    def __str__(self) -> str:
        return self.render(_english, format)

    def render(
        self, template: Callable[[Message], str], number: Callable[[float, str], str]
    ) -> str:
        """Fill in `template(self)`, writing each float with `number(value, format_spec)`."""
        fields = {name: _Field(value, template, number) for name, value in self.values.items()}
        return template(self).format_map(fields)


Scalar = str | int | float
Value = Scalar | Message | tuple[Scalar | Message, ...]


@dataclass(frozen=True)
class _Field:
    value: Value
    template: Callable[[Message], str]
    number: Callable[[float, str], str]

    def __format__(self, spec: str) -> str:
        if isinstance(self.value, tuple):
            items = (_Field(item, self.template, self.number) for item in self.value)
            texts = [format(item, spec) for item in items]
            # 1,25 and 1,000 must not run into their neighbours.
            figures = zip(self.value, texts, strict=True)
            commas = any(isinstance(item, float) and "," in text for item, text in figures)
            return ("; " if commas else ", ").join(texts)
        if isinstance(self.value, Message):
            return self.value.render(self.template, self.number)
        if isinstance(self.value, float):
            return self.number(self.value, spec or ".10g")
        return format(self.value, spec)


def _english(message: Message) -> str:
    if message.plural is not None and message.values["count"] != 1:
        return message.plural
    return message.text


def msg(text: str, /, **values: Value) -> Message:
    """Mark a sentence for translation. `text` must be a literal."""
    return Message(text, values)


def nmsg(singular: str, plural: str, /, count: int, **values: Value) -> Message:
    """Mark a sentence whose form depends on `{count}`."""
    return Message(singular, {"count": count, **values}, plural)


def with_unit(value: float, unit: str | None, digits: int = 6) -> Message:
    """A value to so many significant digits, with its unit if it has one."""
    rounded = float(f"{value:.{digits}g}")
    if unit:
        return msg("{value} {unit}", value=rounded, unit=unit)
    return msg("{value}", value=rounded)


Severity = Literal["note", "caution", "critical"]
GRAVEST_FIRST = ("critical", "caution", "note")


@dataclass(frozen=True)
class Notice:
    """A warning. `critical` puts the figures in doubt, `caution` qualifies them, `note` informs."""

    code: str
    severity: Severity
    message: Message

    def __str__(self) -> str:
        return str(self.message)

    def __repr__(self) -> str:
        return f"<{self.severity} {self.code}: {self.message}>"


class HydrofreqError(ValueError):
    """Unusable input. The message says what is wrong, where, and what to do."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
