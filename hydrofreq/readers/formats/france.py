"""France's Hub'Eau (obs_elab, as CSV or JSON) and HydroPortail, which share their codes."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic, Variable
from hydrofreq.core.units import implied_variable, parse_unit
from hydrofreq.readers import agency, pages
from hydrofreq.readers.agency import Documents, Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.errors import NO_ROWS
from hydrofreq.readers.numbers import is_missing, quantity
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.source import Source

_HUBEAU = ("resultat_obs_elab", "date_obs_elab")
_HYDROPORTAIL = (r"date \(tu\)", r"valeur \(en .*\)")
_CODES = glossary(
    {
        "statut=0": (msg("Not validated"), "provisional"),
        "statut=4": (msg("Raw data"), "provisional"),
        "statut=8": (msg("Corrected, not yet validated"), "provisional"),
        "statut=12": (msg("Pre-validated"), "provisional"),
        "statut=16": (msg("Validated"), "information"),
        "qualification=12": (msg("Doubtful"), "doubtful"),
        "qualification=16": (msg("Quality not assessed"), "information"),
        "qualification=20": (msg("Good quality"), "information"),
        "methode=0": (msg("Measured"), "information"),
        "methode=4": (msg("Reconstructed"), "estimated"),
        "methode=8": (msg("Computed"), "information"),
        "methode=10": (msg("Reviewed by an expert"), "information"),
    }
)
# Hub'Eau writes each code in words too, and a user may have kept only those columns.
_LABELS = {
    "statut": {
        "donnee brute": "4",
        "donnee corrigee": "8",
        "donnee pre-validee": "12",
        "donnee validee": "16",
    },
    "qualification": {"douteuse": "12", "non qualifiee": "16", "bonne": "20"},
    "methode": {"mesuree": "0", "reconstituee": "4", "calculee": "8", "expertisee": "10"},
}
# Daily means first: they serve for floods and for low flows.
_QUANTITIES = ("qmnj", "qmj", "qixnj", "qixm", "qinnj", "qinm", "qmm", "hixnj", "hixm")
# QIXM is each month's highest instantaneous flow, QINnJ each day's lowest, and QmM a monthly mean.
_STATISTICS: dict[Statistic, str] = {
    "maximum": "[qh]ix(?:nj|m)|[qh][jm]?-x",
    "minimum": "[qh]in(?:nj|m)|[qh][jm]?-n|qmna|vcn",
    "mean": "qm(?:n?j|m)",
}


def _codes(table: Table) -> Column:
    status, quality, method = (_codes_of(table, name) for name in _LABELS)
    return status.join(quality, CODE_SEPARATOR).join(method, CODE_SEPARATOR)


def _codes_of(table: Table, name: str) -> Column:
    """A row's code or, where it has none, that of its label."""

    def code(cells: str) -> str:
        text = next((cell for cell in cells.split(CODE_SEPARATOR) if not is_missing(cell)), "")
        return _LABELS[name].get(fold(text), text)

    both = table.column(f"(?:code_)?{name}").join(table.column(f"libelle_{name}"), CODE_SEPARATOR)
    return agency.split_codes(both.rewrite(code), f"{name}=", separators=",")


def _sampling(text: str) -> Sampling:
    """From the name of a series, which may be part of a file's name."""
    for statistic, pattern in _STATISTICS.items():
        if name := re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", text, re.IGNORECASE):
            return Sampling(statistic, name[0])
    return Sampling()


def recognise_hubeau(source: Source) -> bool:
    if agency.is_json(source):
        return "obs_elab" in source.head
    return agency.has_header(source, *_HUBEAU)


def read_hubeau(source: Source) -> list[Record]:
    if not agency.is_json(source):
        return [record for table in agency.tables(source, *_HUBEAU) for record in _hubeau(table)]
    document = agency.load_json(source)
    if isinstance(document, list):
        return _hubeau(agency.json_table(source, document))
    records = _hubeau(agency.json_table(source, document.get("data") or []))
    return pages.linked(
        records, before=bool(document.get("prev")), after=bool(document.get("next"))
    )


def read_answers(source: Source, code: str, documents: Documents) -> list[Record]:
    """The snapshot of a station or a site: every page of its data, and its descriptions.

    The answer for a site also has the rows of its stations, which are not used.
    """
    rows = (row for page in documents["data"] for row in page["data"])
    own = [row for row in rows if (row.get("code_station") or row.get("code_site")) == code]
    if not own:
        raise source.error(msg("the site has no series of its own. Ask for one of its stations."))
    own.sort(key=lambda row: str(row["date_obs_elab"]))
    records = _hubeau(agency.json_table(source, own))
    for role, wanted in (("station", code), ("site", own[0].get("code_site") or code[:8])):
        entries = (entry for page in documents[role] for entry in page["data"])
        for entry in (entry for entry in entries if entry.get(f"code_{role}") == wanted):
            details = {
                "name": agency.name_of(entry.get(f"libelle_{role}")),
                "river": agency.name_of(entry.get("libelle_cours_eau")),
                "latitude": agency.number(entry.get(f"latitude_{role}")),
                "longitude": agency.number(entry.get(f"longitude_{role}")),
                "area_km2": agency.number(entry.get("surface_bv")) or None,
            }
            records = [agency.described(record, **details) for record in records]
    return records


def _hubeau(table: Table) -> list[Record]:
    """A site's values come again without a station's code; they count only if it has no station."""
    sites, stations = (agency.identifiers(table.column(n)) for n in ("code_site", "code_station"))
    site = sites.distinct()[1]
    repeated = stations.blank & np.isin(site, site[~stations.blank])
    ids = stations.join(sites, " ").rewrite(lambda text: next(iter(text.split()), ""))
    dates = table.dates(table.column(_HUBEAU[1]))
    rows = table.rows(table.find(_HUBEAU[0])[0], dates, stations=ids, codes=_codes(table))
    rows = rows.take(~repeated[rows.position])
    return [_hubeau_record(table, code, own) for code, own in rows.by_station(table.source.stem)]


def _hubeau_record(table: Table, code: str, rows: Rows) -> Record:
    source = table.source
    if not len(rows):
        raise source.error(NO_ROWS)
    names, index = table.column("grandeur_hydro_elab").view(rows.position).distinct()
    folded = list(map(fold, names))
    order = sorted(
        _QUANTITIES, key=lambda q: q.startswith("h") != (source.options.variable == "level")
    )
    wanted = source.options.columns.value
    if wanted is not None and fold(wanted) != _HUBEAU[0]:
        order = [fold(wanted)]
        if order[0] not in folded:
            failure = source.error(agency.no_such_column("columns.value", wanted, sorted(names)))
            return Record(Station(code), source.name, "hubeau_obs_elab", failure=failure.message)
    chosen = next((name for name in order if name in folded), min(folded))
    # Version 1 of the service wrote QmJ for QmnJ.
    same = [
        i
        for i, name in enumerate(folded)
        if name.replace("qmj", "qmnj") == chosen.replace("qmj", "qmnj")
    ]
    rows = rows.take(np.isin(index, same))
    levels = chosen.startswith("h")
    record = agency.template(
        source,
        "hubeau_obs_elab",
        msg("Hub'Eau series {name}.", name=names[folded.index(chosen)] or "obs_elab"),
        "level" if levels else "flow",
        "mm" if levels else "L/s",
        unit_is_stated=False,
    )
    if others := sorted(name for i, name in enumerate(names) if i not in same):
        record = agency.noted(record, agency.not_used_note(others))
    name, north, east = (
        table.column(title)[rows.position[0]]
        for title in ("(?:libelle|nom)_station", "latitude", "longitude")
    )
    station = Station(code, name or None, None, quantity(north), quantity(east))
    if not table.find("(?:code_|libelle_)?(?:statut|qualification)"):
        message = msg(
            "The file has no columns of status or qualification, so provisional and doubtful "
            "values are not marked."
        )
        record = replace(record, notices=(Notice("codes-absent", "note", message),))
    record = replace(record, station=station, sampling=_sampling(names[folded.index(chosen)]))
    return assemble(record, rows, _CODES, "series")


def recognise_hydroportail(source: Source) -> bool:
    return agency.has_header(source, *_HYDROPORTAIL)


def read_hydroportail(source: Source) -> list[Record]:
    """The station's code is only in the file's name, and the time step only in the dates."""
    code = re.search(r"(?<![A-Z0-9])[A-Z0-9]\d{3}[A-Z0-9]\d{3}(?:\d\d)?(?!\d)", source.stem)
    records = []
    for table in agency.tables(source, *_HYDROPORTAIL):
        value = table.find(_HYDROPORTAIL[1])[0]
        unit = re.split(r"(?i)\(en ", table.header[value].replace("（", "("))[-1][:-1]
        variable: Variable = "flow" if implied_variable(parse_unit(unit)) == "flow" else "level"
        record = agency.template(
            source, "hydroportail", msg("HydroPortail export."), variable, unit
        )
        if code and not code[0].isdigit():
            record = replace(record, station=Station(code[0]))
        rows = table.rows(value, table.dates(table.column(_HYDROPORTAIL[0])), codes=_codes(table))
        records.append(assemble(replace(record, sampling=_sampling(source.stem)), rows, _CODES))
    return records
