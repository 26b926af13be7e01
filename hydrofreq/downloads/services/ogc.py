"""OGC API - Features, which the USGS and Canada both serve: GeoJSON in linked pages."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.services.service import address_of, check_count, without
from hydrofreq.readers.snapshot import Role


def pages(
    client: Getter, base: str, collection: str, role: Role, **filters: object
) -> list[Answer]:
    """Every page of a collection's items."""
    address = address_of(base, f"collections/{collection}/items", f="json", **filters)
    answers = []
    while True:
        answer = client.get(address, role)
        answers.append(answer)
        check_count(len(answer.listed("features")), answer.document.get("numberReturned"))
        links = answer.document.get("links") or ()
        following = [link["href"] for link in links if link.get("rel") == "next"]
        if not following:
            break
        address = urljoin(address, following[0])
    features = [feature for answer in answers for feature in answer.listed("features")]
    different = len({feature.get("id", place) for place, feature in enumerate(features)})
    # Pages that overlap were cut from data that changed meanwhile, and may have skipped rows too.
    check_count(different, len(features))
    check_count(different, answers[0].document.get("numberMatched"))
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
