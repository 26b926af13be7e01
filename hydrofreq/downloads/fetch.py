"""Bring a project's snapshots up to date. A download that fails leaves its last good snapshot."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from queue import SimpleQueue
from threading import Event, Semaphore, Thread

from hydrofreq.core.messages import Message, msg
from hydrofreq.downloads import clock
from hydrofreq.downloads.asking import Received, ask
from hydrofreq.downloads.download import Download
from hydrofreq.downloads.errors import DownloadError, NotAskedError
from hydrofreq.downloads.hosts import CONNECTIONS, Host
from hydrofreq.downloads.http import Session
from hydrofreq.downloads.store import State, Store
from hydrofreq.downloads.whole import check_readable
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.snapshot import Contents, Entry

_RESUMED_WITHIN = timedelta(hours=12)
_SECONDS_BETWEEN_REQUESTS = 0.1
_NEVER = datetime.min.replace(tzinfo=UTC)

_Outcome = Received | BaseException


@dataclass
class Tally:
    """How a fetch went. `resumed` counts what an unfinished fetch had got already."""

    new: int = 0
    unchanged: int = 0
    resumed: int = 0
    failed: list[Download] = field(default_factory=list)

    @property
    def done(self) -> int:
        return self.new + self.unchanged + self.resumed + len(self.failed)

    def __str__(self) -> str:
        text = f"{self.new:,} new, {self.unchanged:,} unchanged, {len(self.failed):,} failed"
        if self.resumed:
            text += f", {self.resumed:,} kept from the fetch that did not finish"
        return f"Downloads: {text}."


def fetch(
    downloads: Sequence[Download],
    store: Store,
    *,
    force: bool = False,
    show: Callable[[int], None] = lambda done: None,
) -> Tally:
    """Fetch each download once, however many sources read it. `show` is told how many are done.

    With `force`, nothing is asked conditionally and no earlier fetch is resumed.
    """
    readers: dict[str, list[ReadOptions]] = defaultdict(list)
    distinct: dict[str, Download] = {}
    for download in downloads:
        readers[download.path].append(download.source)
        distinct.setdefault(download.path, download)
    with store.locked():
        now = clock.now()
        began = {download.host: now for download in downloads}
        if not force:
            unfinished = store.unfinished().items()
            began |= {h: when for h, when in unfinished if now - _RESUMED_WITHIN < when < now}
        store.note_unfinished(began)
        due = _due(list(distinct.values()), store, began, now)
        tally, cut_off = Tally(resumed=len(distinct) - len(due)), set()
        with closing(_Requests(store, conditionally=not force)) as requests:
            for download, outcome in requests.outcomes(due):
                _settle(download, outcome, readers[download.path], store, tally)
                if isinstance(outcome, NotAskedError):
                    cut_off.add(download.host)
                show(tally.done)
        store.note_unfinished({host: began[host] for host in sorted(cut_off)})
    tally.failed.sort(key=lambda download: download.label)
    return tally


def _due(
    downloads: list[Download], store: Store, began: dict[str, datetime], now: datetime
) -> list[Download]:
    """Those that an unfinished fetch has not got already, with the longest unasked first.

    So a network that is too large for a server's quota is got through over several runs.
    """
    states = {download.path: store.state(download) for download in downloads}

    def is_done(download: Download) -> bool:
        state = states[download.path]
        return not state.fault and began[download.host] <= (state.confirmed or _NEVER) < now

    due = (download for download in downloads if not is_done(download))
    return sorted(due, key=lambda download: states[download.path].asked or _NEVER)


class _Requests:
    """Threads that ask the servers, a few for each host. They write nothing, so that the command
    can end at any time without waiting for them."""

    def __init__(self, store: Store, *, conditionally: bool) -> None:
        self._ask = partial(ask, store=store, conditionally=conditionally)
        self._outcomes: SimpleQueue[tuple[Download, _Outcome, Semaphore]] = SimpleQueue()
        self._closed = Event()
        self._threads: list[tuple[Thread, Semaphore]] = []

    def outcomes(self, downloads: list[Download]) -> Iterator[tuple[Download, _Outcome]]:
        """Each download as it ends. A thread goes on only once its last outcome has been taken."""
        queues: dict[str, deque[Download]] = defaultdict(deque)
        for download in downloads:
            queues[download.host].append(download)
        for queue in queues.values():
            is_public = any(one.source.service and not one.source.base_url for one in queue)
            host = Host(_SECONDS_BETWEEN_REQUESTS if is_public else 0.0)
            for _ in range(min(CONNECTIONS, len(queue))):
                taken = Semaphore(0)
                thread = Thread(target=self._work, args=(queue, host, taken), daemon=True)
                self._threads.append((thread, taken))
                thread.start()
        for _ in downloads:
            download, outcome, taken = self._outcomes.get()
            taken.release()
            yield download, outcome
        for thread, _ in self._threads:
            thread.join()

    def close(self) -> None:
        self._closed.set()
        for _, taken in self._threads:
            taken.release()

    def _work(self, queue: deque[Download], host: Host, taken: Semaphore) -> None:
        with Session() as session, suppress(IndexError):
            while not self._closed.is_set():
                download = queue.popleft()
                outcome: _Outcome
                try:
                    outcome = self._ask(download, session, host)
                except BaseException as error:
                    outcome = error
                self._outcomes.put((download, outcome, taken))
                taken.acquire()


def _settle(
    download: Download, outcome: _Outcome, readers: list[ReadOptions], store: Store, tally: Tally
) -> None:
    """Save what came, or note why nothing did."""
    now = clock.now()
    if isinstance(outcome, Received) and outcome.is_new:
        answers = outcome.answers
        check = partial(check_readable, readers=readers, last=answers[-1], before=outcome.before)
        try:
            store.save(download, _contents(download, outcome), [a.content for a in answers], check)
        except DownloadError as error:
            outcome = error
    if isinstance(outcome, Received):
        store.note(download, State(confirmed=now, conditions=outcome.conditions, asked=now))
        if outcome.is_new:
            tally.new += 1
        else:
            tally.unchanged += 1
        return
    state = store.state(download)
    asked = state.asked if isinstance(outcome, NotAskedError) else now
    store.note(download, replace(state, asked=asked, failed=now, fault=_fault(outcome)))
    tally.failed.append(download)


def _contents(download: Download, received: Received) -> Contents:
    source = download.source
    entries = tuple(
        Entry(download.file_name or f"{number:03}-{answer.role}.json", answer.role, answer.address)
        for number, answer in enumerate(received.answers, 1)
    )
    return Contents(
        kind=source.service or source.kind,
        address=download.address,
        fetched=clock.now().replace(microsecond=0),
        data=received.data,
        answers=entries,
        station=download.station,
        query=source.query,
    )


def _fault(error: BaseException) -> Message:
    """One download's fault must not stop the network, whoever is to blame."""
    if isinstance(error, DownloadError):
        return error.message
    if not isinstance(error, Exception):
        raise error
    return msg(
        "there was an unexpected fault ({error}). Please report it.", error=type(error).__name__
    )
