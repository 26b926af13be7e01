"""Fetch one station from each real service, and check that it is read in full.

This needs a connection to the internet. No test runs it against the real services.
"""

import sys
import tempfile
from pathlib import Path

from hydrofreq.downloads.download import downloads_of
from hydrofreq.downloads.fetch import fetch
from hydrofreq.downloads.store import Store
from hydrofreq.project.config import Source
from hydrofreq.readers import Record, read

STATIONS = {"usgs": "01134500", "canada": "05BB001", "hubeau": "Y046403001", "nrfa": "39001"}
FEWEST_YEARS = 10


def faults_of(record: Record) -> list[str]:
    details = ("name", "latitude", "longitude", "area_km2")
    faults = [f"no {detail}" for detail in details if getattr(record.station, detail) is None]
    years = len(record.series.value) // 365 if record.series else len(record.peaks)
    if years < FEWEST_YEARS:
        faults.append(f"only {years} years")
    unknown = [flag.code for flag in record.flags if "not known" in str(flag.meaning)]
    if unknown:
        faults.append(f"flags without a meaning: {', '.join(unknown)}")
    if any(notice.code == "rejections-unmarked" for notice in record.notices):
        faults.append("no list of rejected years")
    return faults


def summary_of(record: Record) -> str:
    """What to compare with the agency's own page."""
    station, largest = record.station, max(v for v in record.values if v is not None and v >= 0)
    return (
        f"{station.name}, at {station.latitude}, {station.longitude}, {station.area_km2} km2; "
        f"{len(record.values)} values, up to {largest:g} {record.unit}"
    )


def main() -> int:
    sources = [
        Source(service=service, stations=[station], series=series)
        for service, station in STATIONS.items()
        for series in ("peaks", "daily")
    ]
    downloads = [download for source in sources for download in downloads_of(source)]
    failed = False
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as folder:
        store = Store(Path(folder))
        tally = fetch(downloads, store)
        for download in downloads:
            heading = f"{download.label} {download.source.series}"
            if download in tally.failed:
                faults = [str(store.why_absent(download))]
            else:
                (record,) = read(store.folder / download.path)
                print(f"{heading}: {summary_of(record)}")
                faults = faults_of(record)
            if faults:
                print(f"FAILED {heading}: {'; '.join(faults)}")
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
