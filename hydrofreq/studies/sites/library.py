"""`Edition.estimate`: the floods at any place, from an edition's gauges."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.report.language import LANGUAGES
from hydrofreq.studies.sites.estimator import Estimator
from hydrofreq.studies.sites.rows import site_rows
from hydrofreq.studies.sites.tables import SITES, SUMMARY
from hydrofreq.studies.work import Network

_estimator_of = lru_cache(maxsize=2)(Estimator)


def estimate(
    network: Network,
    *,
    area_km2: float,
    latitude: float | None = None,
    longitude: float | None = None,
    name: str | None = None,
    region: str | None = None,
    from_station: str | None = None,
    exponent: float | None = None,
    allowances: Sequence[Mapping[str, Any]] | None = None,
    design_basis: str | None = None,
    descriptors: Mapping[str, float] | None = None,
    **further: float,
) -> pd.DataFrame:
    """The design table of one site, with the columns of sites.csv and its `warnings`.

    The keywords are the keys of a site in the config. Any other is a descriptor. The regression is
    fitted at the first call, and kept for later ones with the same descriptors.

    Raises:
        HydrofreqError: The site is wrong, or the network can give it no estimate.
    """
    given = {
        "area_km2": _known(area_km2),
        "latitude": _known(latitude),
        "longitude": _known(longitude),
        "region": region,
        "from_station": from_station,
        "exponent": _known(exponent),
        "allowances": allowances,
        "design_basis": design_basis,
        "descriptors": {key: _known(x) for key, x in {**(descriptors or {}), **further}.items()},
    }
    result = _estimator_of(network).result(name or "site", given)
    if result.reason:
        raise HydrofreqError(msg("The site has no estimate. {why}", why=result.reason))
    rows = site_rows(result, LANGUAGES["en"])
    table = pd.concat([pd.DataFrame(dict(block)) for block in rows[SITES.name]], ignore_index=True)
    numbers = {name: float for name, kind in SITES.columns.items() if kind == "number"}
    return table.astype(numbers).assign(warnings=str(rows[SUMMARY.name][0]["warnings"]))


def _known(value: float | None) -> float | None:
    """An empty cell of a DataFrame is no value."""
    return None if pd.isna(value) else value
