"""Edits to what the config says of one station: years left out, historical floods, allowances.

In a project with variants, each edit changes only the variant that is shown.
"""

from dataclasses import dataclass
from typing import Any

from hydrofreq.web.choices import layers
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.yaml_text import REMOVE, Keys

Edits = dict[Keys, Any]


@dataclass(frozen=True)
class StationEditor:
    """`analysis` is the name of the variant, and is empty if the project has none."""

    file: ConfigFile
    station: str
    analysis: str

    @property
    def _shared(self) -> Keys:
        return ("stations", self.station)

    @property
    def _own(self) -> Keys:
        return self._section_of(self.analysis)

    def _section_of(self, analysis: str) -> Keys:
        return (*self._shared, "analyses", analysis) if analysis else self._shared

    def add_ruling(self, kind: str, years: str, reason: str) -> Edits:
        """`kind` is `exclude` or `include`."""
        return {(*self._own, kind, years): reason}

    def remove_ruling(self, kind: str, years: str) -> Edits:
        """A ruling that all the variants share is first handed to each of the others."""
        edits: Edits = {}
        reason = self.file.at(*self._shared, kind, years)
        if self.analysis and reason is not None:
            for other in self.file.config.analyses:
                rulings = getattr(self.file.config.station(self.station, other)[0], kind)
                if other != self.analysis and years in rulings:
                    edits[(*self._section_of(other), kind, years)] = rulings[years]
        edits[(*self._shared, kind, years)] = REMOVE
        edits[(*self._own, kind, years)] = REMOVE
        return edits

    def change_history(self, kind: str, item: dict[str, Any] | int, unit: str | None) -> Edits:
        """Add an item to the `floods` or `thresholds`, or remove the one at an index.

        `unit` is the one that the form showed. It is written beside the figures, which would
        otherwise follow the file into another unit.
        """
        edits = self._change_history(kind, item)
        if unit and isinstance(item, dict):
            edits[(*self._own, "historical", "unit")] = unit
        return edits

    def _change_history(self, kind: str, item: dict[str, Any] | int) -> Edits:
        keys = (*self._own, "historical")
        shared = self.file.at(*self._shared, "historical") if self.analysis else None
        if not shared:
            edits = self._change_list((*keys, kind), item)
            count = sum(len(self.file.at(*keys, key) or ()) for key in ("floods", "thresholds"))
            if item == 0 and count == 1:
                edits[(*keys, "unit")] = REMOVE
            return edits
        # A variant's section replaces the shared one, so it is written whole, even if empty.
        section = self.file.at(*keys)
        if section is None:
            is_used = not self.file.config.needs_series(self.station, self.analysis)
            section = shared if is_used else {}
        return {keys: section | {kind: _changed(section.get(kind) or [], item)}}

    def change_allowances(self, item: dict[str, Any] | int, *, for_all: bool) -> Edits:
        """Add an allowance, or remove the one at an index."""
        keys, weaker = self._where("allowances", for_all)
        inherited = next(filter(None, (self.file.at(*k) for k in reversed(weaker))), None)
        if inherited is None:
            return self._change_list(keys, item)
        written = self.file.at(*keys)
        return {keys: _changed(inherited if written is None else written, item)}

    def set_basis(self, basis: str, *, for_all: bool) -> Edits:
        return {self._where("design_basis", for_all)[0]: basis}

    def sets_own(self, key: str) -> bool:
        """Whether the station has its own value of a key of `analysis`."""
        return any(self.file.at(*k) is not None for k in self._places(key) if k[0] == "stations")

    def _places(self, key: str) -> list[Keys]:
        """Where a key may be written, the weakest first. The station's may be in short form."""
        places = [(*section, key) for section in layers(self.station, self.analysis)]
        if self.file.at(*self._shared, key) is not None:
            places[len(places) // 2] = (*self._shared, key)
        return places

    def _where(self, key: str, for_all: bool) -> tuple[Keys, list[Keys]]:
        """The place to write a key so that this station obeys it, and the places beneath that."""
        places = self._places(key)
        if for_all and not self.sets_own(key):
            places = places[: len(places) // 2]
        return places[-1], places[:-1]

    def _change_list(self, keys: Keys, item: dict[str, Any] | int) -> Edits:
        if isinstance(item, dict):
            return self.file.appending(keys, item)
        return {(*keys, item): REMOVE}


def _changed(items: list[Any], item: dict[str, Any] | int) -> list[Any]:
    if isinstance(item, dict):
        return [*items, item]
    return [other for index, other in enumerate(items) if index != item]
