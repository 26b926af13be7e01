"""The agencies' web services. Each has a module here, and its reader in `readers/snapshot.py`."""

from hydrofreq.downloads.services import canada, hubeau, nrfa, usgs

SERVICES = {
    "usgs": usgs.SERVICE,
    "canada": canada.SERVICE,
    "hubeau": hubeau.SERVICE,
    "nrfa": nrfa.SERVICE,
}
