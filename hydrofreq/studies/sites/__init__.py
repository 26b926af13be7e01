"""The study `sites`: design floods where there is no gauge. docs/sites.md describes it."""

from pathlib import Path

from hydrofreq.core.messages import msg
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.sites.notice_codes import CODES
from hydrofreq.studies.sites.settings import SitesOption
from hydrofreq.studies.sites.tables import TABLES

SITES = Study(
    name="sites",
    title=msg("Sites"),
    scope="network",
    options=SitesOption,
    tables=TABLES,
    folder=Path(__file__).parent,
    template="site.html",
    implementation=f"{__name__}.work:WORK",
    figures=("frequency", "map", "area", "check-1", "check-2"),
    edition_methods={"estimate": f"{__name__}.library:estimate"},
    notice_codes=CODES,
)
