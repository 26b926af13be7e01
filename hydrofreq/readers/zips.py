"""Open a zip file, be it an archive or a workbook, only if that takes bounded time and memory."""

import zipfile
from pathlib import Path

from hydrofreq.core.limits import zip_entries
from hydrofreq.core.messages import msg
from hydrofreq.readers.errors import Place, ReadError

MOST_MEMBERS = 10_000
_ENCRYPTED = 1


def open_zip(path: Path, place: Place) -> zipfile.ZipFile:
    if zip_entries(path) > MOST_MEMBERS:
        raise too_many_members(place)
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        cause = msg("the workbook or archive is cut short or damaged. Download or save it again.")
        raise place.error(cause) from None
    # zipfile can unpack a block at a time only what is stored or deflated.
    usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(m.flag_bits & _ENCRYPTED or m.compress_type not in usual for m in archive.infolist()):
        archive.close()
        raise place.error(
            msg("the archive has a password or an unusual compression. Unpack it first.")
        )
    return archive


def holds_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist())


def too_many_members(place: Place) -> ReadError:
    return place.error(
        msg(
            "it holds more files than the limit of {limit}. Unpack it, and give the data files.",
            limit=MOST_MEMBERS,
        )
    )
