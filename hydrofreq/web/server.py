"""Start the page's server on the loopback address, and stop it cleanly."""

import os
import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from hydrofreq.core.errors import UsageError
from hydrofreq.terminal.text import say
from hydrofreq.web.app import create_app
from hydrofreq.web.guard import LOOPBACK, Guard
from hydrofreq.web.session import Session


class _QuietHandler(WSGIRequestHandler):
    def log(self, type: str, message: str, *args: object) -> None:
        """Print nothing, since every address holds the token."""


@contextmanager
def listening(session: Session, port: int = 0) -> Iterator[tuple[BaseWSGIServer, str]]:
    """A server that is yet to be started, and its address with a new token."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise UsageError(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. "
            "Leave out --port to take a free one."
        ) from error
    with listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        guarded = Guard(create_app(session), port, token)
        server = make_server(
            LOOPBACK,
            port,
            guarded,
            threaded=True,
            request_handler=_QuietHandler,
            fd=listener.fileno(),
        )
        with server:
            yield server, f"http://{LOOPBACK}:{port}/{token}/"


def serve(folder: Path, port: int, *, open_browser: bool) -> None:
    """Serve the project in `folder` until the process is interrupted."""
    folder.mkdir(parents=True, exist_ok=True)
    if hasattr(signal, "SIGHUP"):  # Closing the terminal is the usual way to stop it.
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    with Session(folder) as session, listening(session, port) as (server, address):
        # Uploads and unpacked archives then stay within the project's folder too.
        tempfile.tempdir = str(session.scratch)
        say(address)
        say(f"The project is kept in {session.folder.root}. Press Ctrl-C to stop.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.serve_forever()
