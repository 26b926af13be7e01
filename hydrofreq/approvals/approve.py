"""Approve some subjects of a finished edition, as they stand in its tables."""

import datetime
import difflib
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from hydrofreq.approvals.figures import Figures, Row, figures_of
from hydrofreq.approvals.file import STATIONS, Approval, Key
from hydrofreq.audit.edition import EditionFiles
from hydrofreq.audit.manifest import in_analysis
from hydrofreq.core import tables
from hydrofreq.core.errors import UsageError
from hydrofreq.studies import STUDIES, every_table


@dataclass(frozen=True)
class Subject:
    """A station or a site in one analysis. It `is_in_doubt` if it has a critical warning."""

    figures: Figures
    is_in_doubt: bool


def subjects_of(edition: EditionFiles) -> dict[Key, Subject]:
    """Every station and site of the edition, with design values or not."""
    owners = {table: s.name for s in STUDIES if s.scope == "network" for table in s.tables}
    needed = [
        t for t in every_table().values() if t.data or t.design_values or t is tables.STATIONS
    ]
    rows: dict[Key, dict[tables.Table, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for analysis in edition.manifest.analyses:
        for table in needed:
            path = in_analysis(analysis, table.file)
            for row in edition.table(path) if path in edition.manifest.outputs else ():
                rows[analysis, owners.get(table, STATIONS), row[table.keys[0]]][table].append(row)
    return {
        key: Subject(
            figures_of(own),
            any(row.get("severity") == "critical" for table in own.values() for row in table),
        )
        for key, own in rows.items()
    }


def chosen(
    subjects: dict[Key, Subject], ids: Collection[str] | None, analysis: str | None
) -> dict[Key, Subject]:
    """Those with design values that have these ids, or any if None, in this analysis or in all.

    Raises UsageError if an id is unknown, has no design values, or is both a station's and a
    site's. `sites/ID` and `stations/ID` tell such two apart.
    """
    analyses = sorted({key[0] for key in subjects})
    if analysis is not None and analysis not in analyses:
        known = f"Its analyses are {', '.join(analyses)}." if any(analyses) else "It has only one."
        raise UsageError(f"The edition has no analysis {analysis!r}. {known}")
    subjects = {key: own for key, own in subjects.items() if analysis in (None, key[0])}
    fitted = {key: own for key, own in subjects.items() if own.figures.design_values}
    if ids is None:
        if not fitted:
            raise UsageError("The edition has no design values, so there is nothing to approve.")
        return fitted
    return {key: fitted[key] for given in ids for key in _keys_of(given, subjects, fitted)}


def _keys_of(given: str, subjects: Collection[Key], fitted: Collection[Key]) -> list[Key]:
    keys = [key for key in subjects if given in (key[2], f"{key[1]}/{key[2]}")]
    if not keys:
        near = difflib.get_close_matches(given, [key[2] for key in subjects], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise UsageError(
            f"The edition has no station or site {given!r}.{hint} Nothing was approved."
        )
    if len(kinds := sorted({key[1] for key in keys})) > 1:
        names = " or ".join(f"{kind}/{given}" for kind in kinds)
        raise UsageError(f"{given!r} is the id of two things. Write {names}.")
    if not any(key in fitted for key in keys):
        raise UsageError(f"{given} has no design values to approve. Nothing was approved.")
    return [key for key in keys if key in fitted]


def approval_of(key: Key, subject: Subject, by: str, date: datetime.date, comment: str) -> Approval:
    analysis, among, name = key
    figures = subject.figures
    return Approval(
        id=name,
        among=among,
        analysis=analysis,
        by=by,
        date=date,
        comment=comment,
        data=figures.data,
        unit=figures.unit,
        design_values=figures.design_values,
    )
