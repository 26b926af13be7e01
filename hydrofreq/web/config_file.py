"""The project's config.yaml: reading it, checking it, and saving a change without losing any."""

import codecs
import os
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.storage import FORMAT_VERSION, checksum
from hydrofreq.project.config import Config
from hydrofreq.project.document import Document, parse_document
from hydrofreq.project.loading import Project, project_of
from hydrofreq.project.problems import problems
from hydrofreq.web.folder import Folder
from hydrofreq.web.yaml_text import Edits, Keys, edited, value_at

_NEW = f"""\
# A hydrofreq project. `hydrofreq run` in this folder writes its results again.
# You may edit this file: the page of `hydrofreq serve` keeps your comments and keys.
format_version: {FORMAT_VERSION}
"""
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MOST_BYTES = 40_000_000


class ChangedError(HydrofreqError):
    """The config is no longer the one from which a form was made."""

    def __init__(self) -> None:
        super().__init__(
            msg(
                "config.yaml was changed elsewhere after this page was shown, so your change was "
                "not saved. Reload the page, and make it again."
            )
        )


@dataclass(frozen=True)
class ConfigFile:
    """The config as it was at one moment. `content` is None if there was no such file."""

    folder: Folder
    content: bytes | None

    @classmethod
    def read(cls, folder: Folder) -> "ConfigFile":
        if not folder.config.is_file():
            return cls(folder, None)
        if folder.config.stat().st_size > _MOST_BYTES:
            raise UsageError(f"config.yaml is larger than the limit of {_MOST_BYTES:,} bytes.")
        return cls(folder, folder.config.read_bytes())

    @property
    def version(self) -> str:
        """A checksum that each form carries, to show which config it was made from."""
        return "new" if self.content is None else checksum(self.content)

    @property
    def encoding(self) -> str:
        start = self.content or b""
        return next((name for mark, name in _MARKED_ENCODINGS if start.startswith(mark)), "utf-8")

    @cached_property
    def text(self) -> str:
        if self.content is None:
            return _NEW
        try:
            return self.content.decode(self.encoding).replace("\r\n", "\n")
        except UnicodeDecodeError as error:
            raise UsageError("config.yaml is not UTF-8. Save it as UTF-8.") from error

    @cached_property
    def document(self) -> Document:
        return parse_document(self.text, self.folder.config.name)

    def at(self, *keys: str | int) -> Any:
        """A value as it is written, or None."""
        return value_at(self.document.settings, keys)

    def appending(self, keys: Keys, item: Any) -> dict[Keys, Any]:
        """The edit that adds an item to a list, which need not exist yet."""
        return {(*keys, len(self.at(*keys) or ())): item}

    @property
    def has_sources(self) -> bool:
        return bool(self.at("sources"))

    @cached_property
    def config(self) -> Config:
        """The settings, as the project's own models check them."""
        try:
            return Config.model_validate(self.document.settings)
        except ValidationError as error:
            raise UsageError("\n".join(problems(error, self.document))) from error

    @cached_property
    def files(self) -> list[Path]:
        """The files that it may reach, all of which lie within the folder."""
        return self.folder.files_named(self.config)

    @cached_property
    def project(self) -> Project:
        _ = self.files  # Refuses a path that leads out, before anything looks at it.
        return project_of(self.document, self.folder.base)

    def changed(self, edits: Edits) -> "ConfigFile":
        """The config with these edits, checked but not saved."""
        text = edited(self.text, edits)
        if b"\r" in (self.content or b""):
            text = text.replace("\n", "\r\n")
        new = ConfigFile(self.folder, text.encode(self.encoding))
        if new.has_sources:
            _ = new.project
        return new

    def save(self, edits: Edits) -> "ConfigFile":
        """Write the edits, unless they are invalid or the file has changed since it was read."""
        if not edits:
            return self
        new, path = self.changed(edits), self.folder.config.resolve()
        partial = path.with_name(f".{path.name}.{os.urandom(8).hex()}")
        try:
            partial.write_bytes(new.content or b"")
            if ConfigFile.read(self.folder).content != self.content:
                raise ChangedError
            if path.exists():
                shutil.copymode(path, partial)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        return new
