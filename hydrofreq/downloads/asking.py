"""Ask for one download, of whatever kind. Nothing is written here."""

import json
import os
from collections import Counter
from dataclasses import dataclass, replace

from hydrofreq.core.storage import checksum, digest
from hydrofreq.downloads.answer import Answer, not_the_service
from hydrofreq.downloads.download import Download
from hydrofreq.downloads.hosts import Host
from hydrofreq.downloads.http import Client, Session
from hydrofreq.downloads.secrets import Credentials
from hydrofreq.downloads.services import SERVICES
from hydrofreq.downloads.store import Store


@dataclass(frozen=True)
class Received:
    """A download's answers, with no secret in them.

    `data` is a digest of what they say, apart from a service's time stamps and order of rows.
    """

    answers: list[Answer]
    data: str
    is_new: bool

    @property
    def conditions(self) -> dict[str, dict[str, str]]:
        return {answer.address: answer.conditions for answer in _unpaged(self.answers)}


def ask(
    download: Download, session: Session, host: Host, store: Store, *, conditionally: bool
) -> Received:
    """Every answer of a download, or a `DownloadError`."""
    source, known, last_data = download.source, {}, None
    if last := store.load(download):
        contents, bodies = last
        last_data = contents.data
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
    else:
        answers = [replace(client.get(credentials.address, "data"), address=download.address)]
        data = checksum(credentials.hide_in_answer(answers[0].content))
    hidden = [replace(one, content=credentials.hide_in_answer(one.content)) for one in answers]
    return Received(hidden, data, data != last_data)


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
        answers = service.ask(client, base, download.station, download.source.series)
        rows = (json.dumps(row, sort_keys=True) for one in answers for row in service.rows(one))
        return answers, digest(sorted(rows))
    except (KeyError, IndexError, TypeError, AttributeError):
        raise not_the_service() from None


def _unpaged(answers: list[Answer]) -> list[Answer]:
    """Those that can be asked for conditionally: an unchanged page says nothing of the next."""
    pages = Counter(answer.role for answer in answers)
    return [answer for answer in answers if pages[answer.role] == 1 and answer.conditions]
