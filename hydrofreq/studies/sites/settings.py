"""The config's key `sites`."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from hydrofreq.analysis.settings import Allowances, DesignBasis, with_short_keys_moved
from hydrofreq.core.options import Options
from hydrofreq.report.settings import NoteSetting

Figure = Annotated[float | str, Field(union_mode="left_to_right")]
"""A number. Any other text is kept, so that it fails its own site and not the whole config."""


class SiteSettings(Options):
    """A place whose design floods are wanted."""

    name: str | None = None
    """Its name in the report."""
    area_km2: Figure | None = None
    """The area of its catchment. Every site needs one."""
    latitude: Figure | None = None
    """Its position in decimal degrees, which an estimate from the network needs."""
    longitude: Figure | None = None
    """Negative to the west of Greenwich."""
    descriptors: dict[str, Figure | None] = {}
    """Its values of the station sheet's further columns, by their headings."""
    region: str | None = None
    """The region whose gauges serve for it, where the stations have several."""
    from_station: str | None = None
    """A station on the same river, whose design table is scaled by area."""
    exponent: Figure | None = None
    """The power of the area ratio in that scaling. By default that of the pool's area law."""
    allowances: Allowances | None = None
    """In place of those of `analysis`, or of the station that it is scaled from."""
    design_basis: DesignBasis | None = None
    """Likewise."""
    note: NoteSetting | None = None
    """The analyst's note for the report, in simple Markdown; or one for each language."""

    @model_validator(mode="before")
    @classmethod
    def _analysis_is_optional(cls, given: Any) -> Any:
        """`allowances` and `design_basis` may stand under `analysis`, as they may for a station."""
        if not isinstance(given, dict):
            return {} if given is None else given
        section = dict(with_short_keys_moved(given))
        analysis = section.pop("analysis", None) or {}
        if not isinstance(analysis, dict) or analysis.keys() - {"allowances", "design_basis"}:
            raise ValueError("a site's `analysis` takes only allowances and design_basis")
        return section | analysis


class SitesOption(Options):
    sites: dict[str, SiteSettings] | str | None = None
    """Places without a gauge, by id; or the path of a table with a column `site` and one for each
    key or descriptor."""
