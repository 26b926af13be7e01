"""Remote sources written as one word, as on the command line."""

import re

_ADDRESS = re.compile(r"(?i)[a-z][a-z0-9+]+://")
_STATIONS = re.compile(r"(?i)(usgs|canada|hubeau|nrfa):(.*)")


def remote_keys(text: str) -> dict[str, object] | None:
    """The keys that `usgs:01134500` or `https://...` stands for. None if the text is a path."""
    if _ADDRESS.match(text):
        return {"url": text}
    if match := _STATIONS.fullmatch(text):
        return {"service": match[1].lower(), "stations": match[2].split(",")}
    return None
