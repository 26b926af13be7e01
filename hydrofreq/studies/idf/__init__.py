"""Design rainfall: a gauge's curves of intensity, duration and frequency, and storms from them."""

from pathlib import Path

from hydrofreq.core.messages import msg
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.idf.notice_codes import CODES
from hydrofreq.studies.idf.settings import IdfKey
from hydrofreq.studies.idf.tables import TABLES

IDF = Study(
    name="idf",
    title=msg("Design rainfall (IDF curves)"),
    scope="station",
    options=IdfKey,
    tables=TABLES,
    folder=Path(__file__).parent,
    template="idf.html",
    implementation="hydrofreq.studies.idf.work:WORK",
    figures=("intensity", *(f"storm-{number}" for number in range(1, 7))),
    record_kind="by_duration",
    library_class="hydrofreq.api.rainfall:Curves",
    file_names=r"storm-[\w.-]+\.(?:csv|dat)",
    notice_codes=CODES,
)
