"""Ask for one download, of whatever kind. Nothing is written here."""

import json
import os
from collections import Counter
from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from hydrofreq.core.messages import msg
from hydrofreq.core.storage import checksum, digest
from hydrofreq.downloads.answer import Answer, not_the_service
from hydrofreq.downloads.download import Download
from hydrofreq.downloads.errors import DownloadError, NotFoundError
from hydrofreq.downloads.hosts import Host
from hydrofreq.downloads.http import Client, Session
from hydrofreq.downloads.packed import is_packed, unpacked
from hydrofreq.downloads.secrets import Credentials
from hydrofreq.downloads.services import SERVICES
from hydrofreq.downloads.services.service import Service
from hydrofreq.downloads.settings import SourceOptions
from hydrofreq.downloads.store import Store
from hydrofreq.downloads.whole import check_file


@dataclass(frozen=True)
class Received:
    """A download's answers, with no secret in them.

    `data` is a digest of what they say, apart from a service's time stamps and order of rows.
    `before` is the file that an address gave for the last snapshot.
    """

    answers: list[Answer]
    data: str
    is_new: bool
    before: bytes | None = None

    @property
    def conditions(self) -> dict[str, dict[str, str]]:
        return {answer.address: answer.conditions for answer in _unpaged(self.answers)}


def ask(
    download: Download, session: Session, host: Host, store: Store, *, conditionally: bool
) -> Received:
    """Every answer of a download, or a `DownloadError`."""
    source = download.source
    known, last_data, before = {}, None, None
    if last := store.load(download):
        contents, bodies = last
        last_data = contents.data
        before = bodies[0] if source.url else None
        conditions = store.state(download).conditions if conditionally else {}
        answers = [
            Answer(entry.role, entry.address, body, conditions.get(entry.address, {}))
            for entry, body in zip(contents.answers, bodies, strict=True)
        ]
        known = {answer.address: answer for answer in _unpaged(answers)}
    if source.database:
        from hydrofreq.downloads.database import ask_database  # SQLAlchemy is slow to import.

        answer = ask_database(source, host)
        data = checksum(answer.content)
        return Received([answer], data, data != last_data)
    credentials = _credentials(download)
    client = Client(session, host, source, credentials, known)
    if source.service:
        answers, data = _from_service(download, client, credentials.address.rstrip("/"))
        answers = [_without_secrets(answer, credentials, source) for answer in answers]
    else:
        answer = _without_secrets(client.get(credentials.address, "data"), credentials, source)
        check_file(answer, before)
        answers = [replace(answer, address=download.address)]
        data = checksum(answer.content)
    return Received(answers, data, data != last_data, before)


def _without_secrets(answer: Answer, credentials: Credentials, source: SourceOptions) -> Answer:
    """An answer as it may be saved. A compressed file cannot be altered, so it is only searched."""
    conditions = {
        name: value
        for name, value in answer.conditions.items()
        if not credentials.is_repeated_in(value.encode())
    }
    if not is_packed(answer.content):
        content = credentials.hide_in_answer(answer.content)
        return replace(answer, content=content, conditions=conditions)
    files = unpacked(answer.content, source.max_megabytes)
    if credentials.has_secrets and any(map(credentials.is_repeated_in, files)):
        raise DownloadError(
            msg(
                "the answer repeats a password or key inside a compressed file, where it cannot "
                "be hidden. Ask for a plain file."
            )
        )
    return replace(answer, conditions=conditions)


def _credentials(download: Download) -> Credentials:
    """A service's usual key goes only to the service's own address."""
    source = download.source
    if source.service is None or source.base_url:
        return Credentials(str(source.url or source.base_url), source.headers)
    service = SERVICES[source.service]
    usual = {name: f"${{{key}}}" for name, key in service.keys.items() if os.environ.get(key)}
    return Credentials(service.address, usual | source.headers)


def _from_service(download: Download, client: Client, base: str) -> tuple[list[Answer], str]:
    service = SERVICES[str(download.source.service)]
    try:
        answers = _at_either_path(service, client, base, download)
        rows = (json.dumps(row, sort_keys=True) for one in answers for row in service.rows(one))
        return answers, digest(sorted(rows))
    except (KeyError, IndexError, TypeError, AttributeError):
        raise not_the_service() from None


def _at_either_path(
    service: Service, client: Client, base: str, download: Download
) -> list[Answer]:
    """A mirror that is given by its host alone may keep the path of the service's own address."""
    station, series = download.station, download.source.series
    try:
        return service.ask(client, base, station, series)
    except NotFoundError:
        usual_path = urlsplit(service.address).path
        if urlsplit(base).path or not usual_path:
            raise
    return service.ask(client, base + usual_path, station, series)


def _unpaged(answers: list[Answer]) -> list[Answer]:
    """Those that can be asked for conditionally: an unchanged page says nothing of the next."""
    pages = Counter(answer.role for answer in answers)
    return [answer for answer in answers if pages[answer.role] == 1 and answer.conditions]
