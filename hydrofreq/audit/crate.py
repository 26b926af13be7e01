"""Describe an archive as an RO-Crate 1.2 (https://w3id.org/ro/crate/1.2)."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, unquote

from hydrofreq.audit.edition import ARCHIVED_RESULTS, CRATE
from hydrofreq.audit.manifest import Manifest
from hydrofreq.core.storage import DamagedFileError

_SPECIFICATION = "https://w3id.org/ro/crate/1.2"
_NO_LICENCE = "None is stated. The input data remain under the terms of their providers."


def describe(
    manifest: Manifest, files: Mapping[str, tuple[str, int]], date: str | None, licence: str | None
) -> bytes:
    """The crate's metadata file. `files` gives each member's SHA-256 and size.

    The clock is never read, so the crate has a `datePublished` only if `date` gives one.
    """
    edition = manifest.config["report"]["edition"]
    links = {name: {"@id": quote(name)} for name in files}
    results = {name for name in files if name.startswith(f"{ARCHIVED_RESULTS}/")}
    graph: list[dict[str, Any]] = [
        {
            "@id": CRATE,
            "@type": "CreativeWork",
            "conformsTo": {"@id": _SPECIFICATION},
            "about": {"@id": "./"},
        },
        {
            "@id": "./",
            "@type": "Dataset",
            "name": "Frequency analysis" + (f": {edition}" if edition else ""),
            "description": "Inputs, config and results of one hydrofreq run. "
            "`hydrofreq verify --recompute` obtains the results again from the inputs.",
            **({"datePublished": date} if date else {}),
            "license": licence or _NO_LICENCE,
            "hasPart": list(links.values()),
            "mentions": {"@id": "#run"},
        },
        {
            "@id": "#run",
            "@type": "CreateAction",
            "name": "hydrofreq run",
            "instrument": {"@id": "#hydrofreq"},
            "object": [link for name, link in links.items() if name not in results],
            "result": [link for name, link in links.items() if name in results],
        },
        {
            "@id": "#hydrofreq",
            "@type": "SoftwareApplication",
            "name": "hydrofreq",
            "version": manifest.versions["hydrofreq"],
        },
    ]
    graph += (
        {**links[name], "@type": "File", "name": name, "contentSize": str(size), "sha256": sha256}
        for name, (sha256, size) in files.items()
    )
    return json.dumps({"@context": f"{_SPECIFICATION}/context", "@graph": graph}, indent=1).encode()


def crate_checksums(content: bytes) -> dict[str, str]:
    try:
        graph = json.loads(content)["@graph"]
        return {unquote(item["@id"]): item["sha256"] for item in graph if item["@type"] == "File"}
    except (ValueError, KeyError, TypeError) as error:
        raise DamagedFileError(f"{CRATE} is damaged ({error}).") from error
