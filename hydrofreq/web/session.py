"""What the server keeps between requests. One person uses it, so there is one session."""

import shutil
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.web.folder import Folder
from hydrofreq.web.memory import Memory
from hydrofreq.web.runs import Run


class Session:
    """The project itself is on disk. `scratch` is a hidden folder that goes when the server stops.

    `lock` lets one request at a time at the project, and `news` are shown once, on the next page.
    """

    def __init__(self, root: Path) -> None:
        self.folder = Folder(root.resolve())
        self.scratch = Path(tempfile.mkdtemp(prefix=".hydrofreq-page-", dir=self.folder.root))
        self.cache = ResultsFolder(self.scratch)
        self.lock = threading.Lock()
        self.language: str | None = None
        self.news: list[Message] = []
        self.run: Run | None = None
        self.companions = Memory(2)
        self.networks = Memory(2)
        self.sheets = Memory(2)
        self.records = Memory(8)
        self.places = Memory(100_000)
        self.results = Memory(100)

    @property
    def is_running(self) -> bool:
        return self.run is not None and self.run.state == "running"

    def start(self, arguments: Sequence[str]) -> None:
        """Start the command in the folder."""
        if self.is_running:
            raise HydrofreqError(msg("A run is under way. Wait for it to end, or cancel it."))
        self.run = Run(self.folder.root, arguments)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *fault: object) -> None:
        if self.run:
            self.run.cancel()
        shutil.rmtree(self.scratch, ignore_errors=True)
