"""approvals.yaml: one entry for each station or site that is approved, in each analysis."""

import datetime
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import Field, ValidationError, model_validator

from hydrofreq.approvals.figures import FIGURES, Figures
from hydrofreq.core.errors import UsageError
from hydrofreq.core.options import Options
from hydrofreq.core.storage import FORMAT_VERSION, write_whole
from hydrofreq.series.rules import Reason

STATIONS = "stations"

_HEADING = f"""\
# Written by `hydrofreq approve`. This is a record, and no cryptographic signature.
# `data` is a SHA-256 of the values used. Each row of `design_values` holds:
# {", ".join(FIGURES)}.
# To withdraw an approval, delete its entry.
"""
# A national network has many entries, and these are ten times as fast where they exist.
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_Dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)

Key = tuple[str, str, str]
"""An analysis's name, `stations` or the name of a study, and the subject's id."""
_Row = Annotated[tuple[float | None, ...], Field(min_length=len(FIGURES), max_length=len(FIGURES))]


class Approval(Options):
    """Who approved one subject, when, and exactly what."""

    id: str
    among: str = STATIONS
    """`stations`, or the study whose subject it is, such as `sites`."""
    analysis: str = ""
    by: Reason
    date: datetime.date
    comment: str = ""
    data: str
    unit: str
    design_values: dict[str, _Row] = Field(min_length=1)

    @property
    def key(self) -> Key:
        return self.analysis, self.among, self.id

    @property
    def figures(self) -> Figures:
        return Figures(self.data, self.unit, self.design_values)


class _File(Options):
    format_version: int = Field(le=FORMAT_VERSION)
    approvals: tuple[Approval, ...] | None = None

    @model_validator(mode="after")
    def _each_subject_once(self) -> Self:
        seen = set()
        for approval in self.approvals or ():
            if approval.key in seen:
                raise ValueError(f"{approval.id} has two entries; keep one")
            seen.add(approval.key)
        return self


def read_approvals(path: Path) -> dict[Key, Approval]:
    """Raises UsageError for a file that cannot be read whole, since approvals would be lost."""
    try:
        content = path.read_bytes()
        if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(content, _Loader)):
            raise _damaged(path, "it holds a YAML alias")
        given: Any = yaml.load(content, _Loader)
        found = _File.model_validate(given or {"format_version": FORMAT_VERSION})
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from error
    except ValidationError as error:
        fault = error.errors()[0]
        if fault["loc"] == ("format_version",) and fault["type"] == "less_than_equal":
            raise UsageError(f"{path.name} is of a newer format. Upgrade hydrofreq.") from error
        place = ".".join(map(str, fault["loc"]))
        raise _damaged(path, f"{place}: {fault['msg']}".removeprefix(": ")) from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise _damaged(path, " ".join(str(error).split())) from error
    return {approval.key: approval for approval in found.approvals or ()}


def _damaged(path: Path, why: str) -> UsageError:
    return UsageError(
        f"{path.name} is damaged ({why}). Mend it, or restore it from the last archive."
    )


def write_approvals(path: Path, approvals: Iterable[Approval]) -> None:
    """In the order of their keys, so that the same approvals give the same bytes."""
    entries = [
        approval.model_dump(mode="json", exclude_defaults=True)
        for approval in sorted(approvals, key=lambda approval: approval.key)
    ]
    text = yaml.dump(
        {"format_version": FORMAT_VERSION, "approvals": entries},
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=100,
    )
    write_whole(path, (_HEADING + text).encode(), path.parent)
