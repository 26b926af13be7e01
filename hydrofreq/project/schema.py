"""Walk the config models: every key with its default and meaning."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hydrofreq.project.config import Config

ANY = "*"


@dataclass(frozen=True)
class Option:
    """A key. `ANY` in its path stands for a list index or a station id."""

    path: tuple[str, ...]
    field: FieldInfo
    is_section: bool

    @property
    def is_inherited(self) -> bool:
        """Whether it repeats a key that is described elsewhere."""
        parents = self.path[:-1]
        listed_prior = parents[-2:] == ("shape_prior", ANY)
        return listed_prior or "analyses" in parents or parents[:3] == ("stations", ANY, "analysis")


@cache
def options() -> tuple[Option, ...]:
    return tuple(_walk(Config, ()))


def _walk(model: type[BaseModel], parent: tuple[str, ...]) -> Iterator[Option]:
    for name, field in model.model_fields.items():
        path = (*parent, name)
        inner = list(_models(field.annotation, path))
        yield Option(path, field, bool(inner))
        for section, section_path in inner:
            yield from _walk(section, section_path)


def _models(
    annotation: Any, path: tuple[str, ...]
) -> Iterator[tuple[type[BaseModel], tuple[str, ...]]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation, path
    repeated = get_origin(annotation) in (tuple, dict)
    for argument in get_args(annotation):
        yield from _models(argument, (*path, ANY) if repeated else path)
