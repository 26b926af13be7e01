"""Put files in the project's folder, without ever overwriting one."""

import csv
import hashlib
import io
import itertools
import re
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.storage import file_checksum
from hydrofreq.project.loading import CONFIG_SUFFIXES
from hydrofreq.readers import ReadOptions, read_station_sheet
from hydrofreq.web.folder import Folder

DATA, REPLACED = "data", "replaced"
MOST_BYTES = int(ReadOptions().max_megabytes * 1e6)

_AREA_HEADER = "station,area_km2\n"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".rdb", ".am", ".dat", ".nc")
_MOST_OFFERED = 30


def safe_name(given: str) -> str:
    """A file's own name without any folder, in characters that every system and no glob minds."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", given)[-1])
    name = re.sub(r"[^\w .,()+-]", "_", name).strip(". ")
    name = Path(name).stem[:60] + Path(name).suffix[:12]
    if Path(name).suffix.lower() in CONFIG_SUFFIXES:
        raise HydrofreqError(
            msg("{name} is a config, not data. To open a project, serve its folder.", name=name)
        )
    return f"_{name}" if not name or _DEVICES.fullmatch(name) else name


def store(folder: Folder, stream: IO[bytes], name: str, within: str = DATA) -> Path:
    """Save a file beside the config, under its name or else under the first that is free."""
    parent = folder.inside(folder.base / within)
    parent.mkdir(exist_ok=True)
    for path in _names(parent / name):
        with suppress(FileExistsError), path.open("xb") as file:
            shutil.copyfileobj(stream, file)
            break
    return path


def same_file(folder: Folder, stream: IO[bytes], name: str) -> Path | None:
    """The file of this name that was stored before, if its content is the same."""
    path = folder.base / DATA / name
    if not (folder.holds(path) and path.is_file()):
        return None
    digest = hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]
    stream.seek(0)
    return path if digest == file_checksum(path) else None


def replace_file(folder: Folder, path: Path, stream: IO[bytes]) -> Path:
    """Give a file new content. Returns where its old content is kept."""
    with folder.inside(path).open("rb") as old:
        kept = store(folder, old, path.name, REPLACED)
    store(folder, stream, f".{path.name}").replace(path)
    return kept


def hide(folder: Folder, path: Path) -> Path:
    """Move a replaced file to a hidden folder, where no source's folder or glob finds it."""
    with path.open("rb") as old:
        hidden = store(folder, old, path.name, f".{REPLACED}")
    path.unlink()
    return hidden


def _names(path: Path) -> Iterator[Path]:
    yield path
    for number in itertools.count(2):
        yield path.with_name(f"{path.stem}-{number}{path.suffix}")


def unused_files(folder: Folder, used: list[Path]) -> list[str]:
    """Files beside the config or in its data folder that look like data, and that it lacks."""
    parents = (folder.base, folder.base / DATA)
    paths = (p for d in parents if folder.holds(d) and d.is_dir() for p in sorted(d.iterdir()))
    taken = set(used)
    found = [
        path.relative_to(folder.base).as_posix()
        for path in paths
        if path.suffix.lower() in _DATA_SUFFIXES
        and not path.name.startswith((".", "~"))
        and path not in taken
        and folder.holds(path)
        and path.is_file()
    ]
    return found[:_MOST_OFFERED]


def takes_areas(folder: Folder, sheet: str | None) -> bool:
    """Whether the page may write the station sheet. One with other columns is the user's own."""
    if not sheet:
        return True
    with folder.inside(folder.base / sheet).open("rb") as file:
        return file.readline(100) == _AREA_HEADER.encode()


def with_area(folder: Folder, sheet: str | None, station: str, area: float) -> Path:
    """A new station sheet that gives a gauge's area, beside the areas of the present one."""
    if not takes_areas(folder, sheet):
        raise HydrofreqError(
            msg("Give the gauge’s area in the station sheet, {name}.", name=sheet or "")
        )
    text = (folder.base / sheet).read_text("utf-8") if sheet else _AREA_HEADER
    rows = [row for row in csv.reader(io.StringIO(text)) if row and row[0] != station]
    written = io.StringIO()
    csv.writer(written, lineterminator="\n").writerows([*rows, [station, f"{area:.15g}"]])
    path = store(folder, io.BytesIO(written.getvalue().encode()), "areas.csv", ".")
    try:
        read_station_sheet(path)
    except HydrofreqError:
        path.unlink()
        raise
    return path
