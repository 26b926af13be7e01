"""OGC API - Features, which the USGS and Canada both serve: GeoJSON in linked pages."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

from hydrofreq.core.messages import msg
from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.errors import DownloadError
from hydrofreq.downloads.services.service import address_of, check_count, different_rows, without
from hydrofreq.readers.snapshot import Role


def pages(
    client: Getter, base: str, collection: str, role: Role, **filters: object
) -> list[Answer]:
    """Every page of a collection's items."""
    address = address_of(base, f"collections/{collection}/items", f="json", **filters)
    answers: list[Answer] = []
    was_empty = False
    while True:
        answer = client.get(address, role)
        answers.append(answer)
        features = answer.listed("features")
        check_count(len(features), answer.document.get("numberReturned"))
        if was_empty and features:
            raise DownloadError(msg("a page is missing: an empty one came between two others."))
        links = answer.document.get("links") or ()
        following = [link["href"] for link in links if link.get("rel") == "next"]
        # Some servers link every page to a next one, even beyond the last row.
        if was_empty or not following:
            break
        was_empty = not features
        address = urljoin(address, following[0])
    received = len(properties(answers))
    if len(answers) > 1:
        # Pages that overlap were cut from data that changed meanwhile, and may have skipped rows.
        check_count(different_rows(map(rows, answers)), received)
    check_count(received, answers[0].document.get("numberMatched"))
    return answers


def properties(answers: list[Answer]) -> list[dict[str, Any]]:
    return [feature["properties"] for answer in answers for feature in answer.listed("features")]


def rows(answer: Answer) -> Iterator[object]:
    """The USGS gives a row a new id and time whenever it refreshes its database."""
    for feature in answer.listed("features"):
        yield (
            feature.get("geometry"),
            without(feature["properties"], "id", "last_modified", "links"),
        )
