"""`python -m snakemake`, as `hydrofreq run` starts it: tied to the command, with a worker warming.

Usage: python -m hydrofreq.pipeline.execution.snakemake_main local|cluster MODULES
[SNAKEMAKE_ARGUMENTS...]

Without the arguments it loads, then waits for them as a JSON list on a line of its standard input.
"""

import atexit
import gc
import json
import os
import runpy
import signal
import sys
import threading
from importlib import import_module
from queue import SimpleQueue

from hydrofreq.pipeline.execution.workers import start_spare


def _follow_command(stop: signal.Signals, received: SimpleQueue[bytes]) -> None:
    """Pass on what the command sends, and stop this process when the command ends.

    The command holds the lock and our standard input, which closes however it ends.
    """
    # Not `sys.stdin`, whose lock a daemon thread must not hold as Python ends.
    text = b""
    while chunk := os.read(0, 65536):
        text += chunk
        if text.endswith(b"\n"):
            received.put(text)
    os.kill(os.getpid(), stop)


def main() -> None:
    place, modules, sys.argv[1:] = sys.argv[1], sys.argv[2], sys.argv[3:]
    # On a cluster Snakemake is interrupted rather than killed, so that it cancels its jobs.
    stop = signal.SIGINT if place == "cluster" else signal.SIGKILL
    received: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_follow_command, args=(stop, received), daemon=True).start()
    if modules:
        start_spare(modules.split(","))
    if not sys.argv[1:]:
        import_module("snakemake.cli")
        import_module("snakemake.workflow")
        sys.argv[1:] = json.loads(received.get())
    # Spares the collections with which Python would end.
    atexit.register(gc.freeze)
    runpy.run_module("snakemake", run_name="__main__")


if __name__ == "__main__":
    main()
