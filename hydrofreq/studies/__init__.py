"""Studies: what goes beyond one annual sample at a gauge. Each is a folder, and a line here.

`declaration` says what a study must declare, and `work` what it must compute and show. The
pipeline, the audit and the library serve every study through these two, and know none by name.
"""

from hydrofreq.core.notice_codes import NOTICE_CODES, NoticeCode
from hydrofreq.core.tables import COMPARISON, TABLES, Table
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.idf import IDF
from hydrofreq.studies.sites import SITES

STUDIES: list[Study] = [SITES, IDF]


def study_named(name: str) -> Study:
    return next(study for study in STUDIES if study.name == name)


def every_table() -> dict[str, Table]:
    """The tables of every analysis, of the studies and of the whole edition, by name."""
    of_studies = {table.name: table for study in STUDIES for table in study.tables}
    return TABLES | of_studies | {COMPARISON.name: COMPARISON}


def every_notice_code() -> dict[str, NoticeCode]:
    """The warning codes of the usual stages, and then those of the studies, by name."""
    return NOTICE_CODES | {entry.code: entry for study in STUDIES for entry in study.notice_codes}
