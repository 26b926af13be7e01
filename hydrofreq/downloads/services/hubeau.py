"""Hub'Eau's hydrometry API, version 2. A site has a code of 8 signs, and its stations add two."""

from collections.abc import Iterator
from urllib.parse import urljoin

from hydrofreq.core.messages import msg
from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.errors import DownloadError
from hydrofreq.downloads.services.service import (
    Service,
    address_of,
    check_count,
    check_known,
    check_stations,
    different_rows,
    without,
)

DEEPEST_ROW = 20_000
"""The service gives no more rows than this for one question, however they are paged."""
# It has no annual peaks. Each day's highest instantaneous flow gives them, and shows the gaps too.
_QUANTITIES = {"peaks": "QIXnJ", "daily": "QmnJ"}
_ALL_YEARS = range(1860, 2100)
_SITE_CODE = 8


def _ask(client: Getter, base: str, code: str, series: str) -> list[Answer]:
    site, described = code[:_SITE_CODE], []
    if code != site:
        address = address_of(base, "referentiel/stations", code_station=code, format="json")
        described.append(client.get(address, "station"))
        stations = {row["code_station"]: row for row in described[0].listed("data")}
        check_known(stations, code)
        site = stations[code].get("code_site") or site
    address = address_of(base, "referentiel/sites", code_site=site, format="json")
    described.append(client.get(address, "site"))
    if code == site:
        check_known((row["code_site"] for row in described[0].listed("data")), code)
    filters = {"code_entite": code, "grandeur_hydro_elab": _QUANTITIES[series]}
    data = _observations(client, base, filters, _ALL_YEARS)
    key = "code_site" if code == site else "code_station"
    rows = [row for answer in data for row in answer.listed("data")]
    check_stations((row[key] for row in rows if row[key]), code)
    if any(row.get("grandeur_hydro_elab") not in (_QUANTITIES[series], None) for row in rows):
        raise DownloadError(msg("the answer holds another series than the one asked for."))
    return [*described, *data]


def _observations(client: Getter, base: str, filters: dict[str, str], years: range) -> list[Answer]:
    """Every page for these years, which are halved until each part is within the service's depth.

    The first and last parts are open-ended.
    """
    period = {}
    if years.start != _ALL_YEARS.start:
        period["date_debut_obs_elab"] = f"{years[0]}-01-01"
    if years.stop != _ALL_YEARS.stop:
        period["date_fin_obs_elab"] = f"{years[-1]}-12-31"
    address = address_of(base, "obs_elab", **filters, **period, size=DEEPEST_ROW)
    answers = [client.get(address, "data", partly=True)]
    count = answers[0].document["count"]
    if count > DEEPEST_ROW and len(years) > 1:
        half = len(years) // 2
        answers = [
            *_observations(client, base, filters, years[:half]),
            *_observations(client, base, filters, years[half:]),
        ]
    else:
        received = len(answers[0].listed("data"))
        while received < count and answers[-1].document.get("next"):
            address = urljoin(address, answers[-1].document["next"])
            answers.append(client.get(address, "data", partly=True))
            received += len(answers[-1].listed("data"))
    check_count(different_rows(map(_rows, answers)), count)
    return answers


def _rows(answer: Answer) -> Iterator[object]:
    for row in answer.listed("data"):
        yield without(row, "date_prod", "date_maj_station", "date_maj_site")


SERVICE = Service(
    title="Hub'Eau",
    address="https://hubeau.eaufrance.fr/api/v2/hydrometrie",
    number=r"([A-Z0-9]{8}(?:[0-9]{2})?)",
    example="Y046403001",
    ask=_ask,
    rows=_rows,
)
