"""The command, run as a process of its own, with its progress."""

import os
import re
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from hydrofreq.core import errors

State = Literal["running", "done", "done_with_failures", "cancelled", "broke"]

_PROGRESS = re.compile(r" *(\d+) of (\d+) done")
_MOST_LINES = 200
_SECONDS_TO_STOP = 10
_STATES: dict[int, State] = {
    errors.DONE: "done",
    errors.FINISHED_WITH_FAILURES: "done_with_failures",
}


class Run:
    """One call of `hydrofreq`, which starts at once. `done` and `total` count its stations."""

    def __init__(self, folder: Path, arguments: Sequence[str]) -> None:
        self.done = 0
        self.total = 0
        self._lines: deque[str] = deque(maxlen=_MOST_LINES)
        self._is_cancelled = False
        # Without the safe path, a file such as numpy.py in the folder would be run as code.
        environment = os.environ | {"PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8"}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "hydrofreq", *arguments],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def state(self) -> State:
        """It is running until its workers, which share its output, have ended too."""
        if self._listener.is_alive():
            return "running"
        ended = _STATES.get(self.process.returncode)
        return ended or ("cancelled" if self._is_cancelled else "broke")

    @property
    def output(self) -> str:
        return "\n".join(self._lines.copy())

    def cancel(self) -> None:
        """End the command. Snakemake and the workers end when it does, however it ends."""
        self._is_cancelled = True
        for stop in (self.process.terminate, self.process.kill):
            stop()
            self._listener.join(_SECONDS_TO_STOP)

    def _listen(self) -> None:
        with self.process:
            for line in self.process.stdout or ():
                if progress := _PROGRESS.fullmatch(line.rstrip()):
                    self.done, self.total = map(int, progress.groups())
                else:
                    self._lines.append(line.rstrip())
