"""The folder that is served. The page reads and writes nothing outside it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path, PureWindowsPath

from hydrofreq.audit.manifest import APPROVALS
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.project.config import Config
from hydrofreq.project.inputs import named_paths
from hydrofreq.project.loading import USUAL_CONFIGS
from hydrofreq.readers import companions

RESULTS = "results"


class OutsideError(HydrofreqError):
    """A path leads out of the folder."""

    def __init__(self, name: str) -> None:
        super().__init__(
            msg(
                "{name} leads out of the project’s folder, and this page does not follow it. Copy "
                "the files into the folder and name them there, or use the command hydrofreq run.",
                name=name,
            )
        )


@dataclass(frozen=True)
class Folder:
    """`root` is absolute, with its own links resolved."""

    root: Path

    @property
    def config(self) -> Path:
        """The config that `hydrofreq run` would take here, or where a new one is to go."""
        usual = [self.root / path for path in USUAL_CONFIGS]
        return self.inside(next((path for path in usual if path.is_file()), usual[0]))

    @property
    def base(self) -> Path:
        """The folder from which the config's paths start."""
        return self.config.parent

    @property
    def results(self) -> Path:
        return self.inside(self.root / RESULTS)

    def holds(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self.root)

    def inside(self, path: Path) -> Path:
        """The same path, unless it leads out of the folder."""
        if not self.holds(path):
            raise OutsideError(Path(os.path.relpath(path, self.root)).as_posix())
        return path

    def files_named(self, config: Config) -> list[Path]:
        """Every file that a config's paths, folders and globs may reach.

        Raises `OutsideError` before anything outside the folder is opened or listed.
        """
        others = (config.report.templates, config.approvals or APPROVALS, config.downloads)
        found: list[Path] = []
        for name in filter(None, (*named_paths(config), *others)):
            if name.startswith("~") or PureWindowsPath(name).anchor:
                raise OutsideError(name)
            found += self._matches(self.base, Path(name).parts, name)
        return found

    def companions_of(self, files: list[Path]) -> list[Path]:
        """The data files that PeakFQ specifications name beside them, which may be links too."""
        return [self.inside(companion) for file in files for companion in companions(file)]

    def files_under(self, path: Path, seen: set[Path] | None = None) -> Iterator[Path]:
        """The file at `path`, or all those beneath it. A link that leads out is an error."""
        seen = set() if seen is None else seen
        if self.inside(path).is_file():
            yield path
        elif path.is_dir() and path.resolve() not in seen:
            seen.add(path.resolve())
            for child in sorted(path.iterdir()):
                yield from self.files_under(child, seen)

    def _matches(self, start: Path, parts: tuple[str, ...], name: str) -> Iterator[Path]:
        """Follow a pattern one part at a time. `**` is taken to reach all that lies beneath it."""
        if not self.holds(start):
            raise OutsideError(name)
        if not parts and start.is_file():
            yield start
        elif not start.is_dir():
            if not self.holds(start.joinpath(*parts)):
                raise OutsideError(name)
        elif not parts or parts[0] == "**":
            if ".." in parts:
                raise OutsideError(name)
            takes_hidden = any(part.startswith(".") for part in parts)
            for child in sorted(start.iterdir()):
                if takes_hidden or not child.name.startswith("."):
                    yield from self.files_under(child)
        else:
            for child in self._children(start, parts[0]):
                yield from self._matches(child, parts[1:], name)

    def _children(self, parent: Path, part: str) -> list[Path]:
        """A part is tried as a name and as a pattern, as the command does."""
        if not set(part) & set("*?["):
            return [parent / part]
        children = (c for c in parent.iterdir() if part[0] == "." or not c.name.startswith("."))
        return sorted(c for c in children if c.name == part or fnmatch(c.name, part))
