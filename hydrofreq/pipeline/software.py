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

_READING = ("hydrofreq", "python", "numpy", "python-calamine", "pydantic")
_COMPUTING = ("scipy",)
_RENDERING = ("matplotlib", "jinja2", "babel", "weasyprint", "pydyf", "fonttools", "pillow")


@dataclass(frozen=True)
class Software:
    """`builds` holds digests of code, arithmetic and text layout. Reports print `versions`."""

    versions: dict[str, str]
    builds: dict[str, str]

    def used_by(self, stage: str) -> dict[str, str]:
        """What a stage adds to the software of the stages before it."""
        versions, builds = {
            "ingest": (_READING, ("reading code",)),
            "fit": (_COMPUTING, ("analysis code", "arithmetic")),
            "report": (_RENDERING, ("report code", "text layout")),
        }.get(stage, ((), ()))
        return {f"version of {name}": self.versions[name] for name in versions} | {
            name: self.builds[name] for name in builds if name in self.builds
        }


def software(*, pdf: bool) -> Software:
    own = {"hydrofreq": __version__, "python": platform.python_version()}
    names = (*_READING, *_COMPUTING, *_RENDERING)
    versions = {name: own.get(name) or metadata.version(name) for name in names}
    shared = ("core", "pipeline/stages.py")
    reading = (*shared, "pipeline/record_store.py", "readers", "series")
    builds = {
        "reading code": _tree_digest(*(PACKAGE / name for name in reading)),
        "analysis code": _tree_digest(PACKAGE / "stats", PACKAGE / "analysis"),
        "report code": _tree_digest(
            PACKAGE / "report", PACKAGE / "audit/diff.py", bundled("templates")
        ),
        "arithmetic": _arithmetic(),
    }
    return Software(versions, builds | ({"text layout": _text_layout()} if pdf else {}))


def _tree_digest(*roots: Path) -> str:
    files = [
        (path.relative_to(root).as_posix(), file_checksum(path))
        for root in roots
        for path in (sorted(root.rglob("*")) if root.is_dir() else [root])
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    ]
    return digest(files)[:16]


def _arithmetic() -> str:
    """Processors and maths libraries round `exp`, `log` and long sums differently."""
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
