"""The versions and code that results depend on, stage by stage."""

import ctypes
import ctypes.util
import platform
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np

from hydrofreq import __version__
from hydrofreq.core.bundle import PACKAGE, bundled
from hydrofreq.core.errors import UsageError
from hydrofreq.core.storage import checksum, digest, file_checksum
from hydrofreq.pango import pango_command
from hydrofreq.pipeline.stages import STAGES


@dataclass(frozen=True)
class Software:
    """The software behind an edition.

    Reports print `versions`. `builds` holds digests of what versions do not show: hydrofreq's own
    code, the machine's arithmetic and its text layout.
    """

    versions: dict[str, str]
    builds: dict[str, str]

    def used_by(self, name: str) -> dict[str, str]:
        """The part of a stage's fingerprint that is software, beyond that of the stages before."""
        stage = STAGES[name]
        return {f"version of {package}": self.versions[package] for package in stage.packages} | {
            build: value
            for build, value in self.builds.items()
            if build in (stage.build, *stage.machine)
        }


def versions() -> dict[str, str]:
    """The version of Python, and of each package that can change a result."""
    own = {"hydrofreq": __version__, "python": platform.python_version()}
    names = (package for stage in STAGES.values() for package in stage.packages)
    return {name: own.get(name) or metadata.version(name) for name in names}


def software(*, pdf: bool) -> Software:
    """Describe what is installed. The libraries that set text count only for a PDF."""
    builds = {
        stage.build: _tree_digest(
            *(bundled(p) if p == "templates" else PACKAGE / p for p in stage.code)
        )
        for stage in STAGES.values()
        if stage.build
    }
    builds["arithmetic"] = _arithmetic()
    return Software(versions(), builds | ({"text layout": _text_layout()} if pdf else {}))


def _tree_digest(*roots: Path) -> str:
    files = [
        (path.relative_to(root).as_posix(), file_checksum(path))
        for root in roots
        for path in (sorted(root.rglob("*")) if root.is_dir() else [root])
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    ]
    return digest(files)[:16]


def _arithmetic() -> str:
    """A digest of how this machine rounds `exp`, `log` and long sums, in which machines differ."""
    x = np.linspace(0.01, 9.0, 4096).reshape(64, 64)
    probes = (np.exp(x), np.log(x), np.expm1(x), x**1.37, x[:16] @ x)
    return checksum(b"".join(probe.tobytes() for probe in probes))[:16]


@cache
def _text_layout() -> str:
    """Versions of the system libraries that WeasyPrint sets text with."""
    found = []
    for library, function in (("pango-1.0", "pango"), ("harfbuzz", "hb")):
        if path := ctypes.util.find_library(library):
            version = getattr(ctypes.CDLL(path), f"{function}_version_string")
            version.restype = ctypes.c_char_p
            found.append(f"{library} {version().decode()}")
    if not ctypes.util.find_library("pangoft2-1.0"):
        _require_weasyprint()
    return ", ".join(found)


def _require_weasyprint() -> None:
    try:
        import weasyprint  # noqa: F401
    except OSError as error:
        raise UsageError(
            f"PDF reports need the Pango library. Install it with\n  {pango_command()}\n"
            "or leave the PDF out with --set 'report.formats=[html]'."
        ) from error
