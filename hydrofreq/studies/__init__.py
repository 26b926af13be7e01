"""Studies: what goes beyond one annual sample at a gauge. Each is a folder, and a line here.

`declaration` says what a study must declare, and `work` what it must compute and show. The
pipeline, the audit and the library serve every study through these two, and know none by name.
"""

from hydrofreq.core.tables import TABLES, Table
from hydrofreq.studies.declaration import Study

STUDIES: list[Study] = []


def study_named(name: str) -> Study:
    return next(study for study in STUDIES if study.name == name)


def every_table() -> dict[str, Table]:
    """The tables of every analysis, and then those of the studies, by name."""
    return TABLES | {table.name: table for study in STUDIES for table in study.tables}
