"""Every format, in the order in which they are tried. A new format is a module and a line here."""

from collections.abc import Callable
from dataclasses import dataclass

from hydrofreq.core.record import Kind, Record
from hydrofreq.readers import table, usgs_psf
from hydrofreq.readers.formats import (
    bom,
    camels,
    cehq,
    eccc_idf,
    ehyd,
    environment_agency,
    france,
    ghcn,
    grdc,
    hidroweb,
    hydat,
    hydat_api,
    netcdf,
    noaa_ams,
    nrfa,
    nrfa_api,
    usgs_api,
    usgs_rdb,
    usgs_watstore,
    waterml,
    zrxp,
)
from hydrofreq.readers.source import Source


@dataclass(frozen=True)
class Format:
    """`recognise` goes by content. `picks_column` says that `read` honours `columns.value`.

    `tables` is what the format's annual tables hold, unless `read` says otherwise.
    """

    recognise: Callable[[Source], bool]
    read: Callable[[Source], list[Record]]
    picks_column: bool = False
    tables: Kind = "unknown"


# Those known by their first bytes or lines come before those that need the text split into cells.
REGISTRY = {
    "hydat_sqlite": Format(hydat.recognise_database, hydat.read_database, tables="maxima"),
    "netcdf": Format(netcdf.recognise, netcdf.read, picks_column=True),
    "waterml": Format(waterml.recognise, waterml.read, picks_column=True),
    "zrxp": Format(zrxp.recognise, zrxp.read, picks_column=True),
    "eccc_idf": Format(eccc_idf.recognise, eccc_idf.read),
    "noaa_ams": Format(noaa_ams.recognise, noaa_ams.read),
    "usgs_psf": Format(usgs_psf.recognise, usgs_psf.read),
    "usgs_watstore": Format(usgs_watstore.recognise, usgs_watstore.read, tables="maxima"),
    "nrfa_am": Format(nrfa.recognise_maxima, nrfa.read_maxima, tables="maxima"),
    "usgs_api": Format(usgs_api.recognise, usgs_api.read, picks_column=True, tables="maxima"),
    "hydat_api": Format(hydat_api.recognise, hydat_api.read, tables="maxima"),
    "nrfa_api": Format(nrfa_api.recognise, nrfa_api.read, tables="maxima"),
    "hubeau_obs_elab": Format(france.recognise_hubeau, france.read_hubeau, picks_column=True),
    "usgs_peak_rdb": Format(
        usgs_rdb.recognise_peaks, usgs_rdb.read_peaks, picks_column=True, tables="maxima"
    ),
    "usgs_dv_rdb": Format(usgs_rdb.recognise_series, usgs_rdb.read_series, picks_column=True),
    "nrfa_daily": Format(nrfa.recognise_series, nrfa.read_series, tables="maxima"),
    "hydat_daily": Format(hydat.recognise_daily, hydat.read_daily),
    "hydat_extremes": Format(hydat.recognise_extremes, hydat.read_extremes, picks_column=True),
    "cehq_daily": Format(cehq.recognise, cehq.read),
    "hydroportail": Format(france.recognise_hydroportail, france.read_hydroportail),
    "grdc": Format(grdc.recognise, grdc.read),
    "bom_hrs": Format(bom.recognise_flow, bom.read_flow),
    "bom_rain_daily": Format(bom.recognise_rain, bom.read_rain),
    "camels_us": Format(camels.recognise_camels, camels.read_camels),
    "caravan": Format(camels.recognise_caravan, camels.read_caravan, picks_column=True),
    "ea_hydrology": Format(
        environment_agency.recognise, environment_agency.read, picks_column=True
    ),
    "ghcn_daily": Format(ghcn.recognise, ghcn.read, picks_column=True),
    "ehyd": Format(ehyd.recognise, ehyd.read),
    "hidroweb": Format(hidroweb.recognise, hidroweb.read),
    "table": Format(lambda source: True, table.read, picks_column=True),
}
