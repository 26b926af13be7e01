"""Make a project with remote sources, and look at what fetching it leaves."""

import io
import json
import zipfile

from hydrofreq.readers import read
from tests.command import in_process

QUICK = {
    "analysis": {"candidates": ["gumbel/lmoments"], "adopt": "gumbel/lmoments", "draws": 200},
    "report": {"formats": []},
}


def configure(folder, *sources, **keys):
    (folder / "config.yaml").write_text(json.dumps({"sources": sources, **QUICK, **keys}))


def fetch(folder, *sources, status=0):
    """Fetch these sources, or else those of the last call, and return what was printed."""
    if sources:
        configure(folder, *sources)
    return in_process(folder, "fetch", status=status)


def snapshots(folder):
    """The bytes of each snapshot, by its path."""
    paths = sorted((folder / "downloads").glob("[!.]*/**/*.zip"))
    return {path: path.read_bytes() for path in paths}


def only_record(folder):
    (path,) = snapshots(folder)
    (record,) = read(path)
    return record


def all_that_is_written(folder):
    """The bytes of every file but the config, with zips unpacked however deep they lie."""

    def unpacked(content):
        if not content.startswith(b"PK\x03\x04"):
            return content
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return b"".join(n.encode() + unpacked(archive.read(n)) for n in archive.namelist())

    files = (p for p in folder.rglob("*") if p.is_file() and p != folder / "config.yaml")
    return b"".join(bytes(path.relative_to(folder)) + unpacked(path.read_bytes()) for path in files)
