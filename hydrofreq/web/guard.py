"""What every request must pass before the page sees it, and the headers of every answer.

The token is the first part of each address. A cookie would not do, since a browser sends the
cookies of 127.0.0.1 to every port.
"""

import hmac
from collections.abc import Iterable
from dataclasses import dataclass
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

LOOPBACK = "127.0.0.1"

# The reports' plots place their labels with style attributes.
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self' data:; font-src 'self'; connect-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
# A results folder may be a stranger's. The sandbox gives its pages an origin that is refused here.
RESULTS_POLICY = (
    "sandbox allow-scripts allow-downloads; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    """Passes on only the requests that have the token, and this server's own Host and Origin."""

    application: WSGIApplication
    port: int
    token: str

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if refusal := self._refusal(environ):
            answer = Response(refusal, 403, HEADERS, mimetype="text/plain")
            return answer(environ, start_response)
        prefix = f"/{self.token}"
        environ["SCRIPT_NAME"] = prefix
        environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix)
        return self.application(environ, start_response)

    def _refusal(self, environ: WSGIEnvironment) -> str | None:
        port = "" if self.port == 80 else f":{self.port}"
        host = environ.get("HTTP_HOST")
        if host not in (LOOPBACK + port, "localhost" + port):
            return "This page answers only at the address that hydrofreq serve printed.\n"
        if environ.get("HTTP_ORIGIN") not in (None, f"http://{host}"):
            return "This page takes no requests from other pages.\n"
        first = environ.get("PATH_INFO", "").removeprefix("/").partition("/")[0]
        if not hmac.compare_digest(first.encode(), self.token.encode()):
            return "Open the whole address that hydrofreq serve printed. It is new at each start.\n"
        return None
