"""The HTTP client: bounded answers, conditional requests, and secrets for their own host only."""

import gzip
import io
import re
import time
import zlib
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import partial
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from requests.cookies import RequestsCookieJar

from hydrofreq import __version__
from hydrofreq.core.messages import Message, msg
from hydrofreq.downloads import clock
from hydrofreq.downloads.answer import Answer
from hydrofreq.downloads.errors import (
    DownloadError,
    NotFoundError,
    PassingError,
    too_large,
    too_slow,
)
from hydrofreq.downloads.hosts import Host
from hydrofreq.downloads.secrets import Credentials, shown_address
from hydrofreq.downloads.settings import SourceOptions
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.snapshot import Role

MOST_PAGES, MOST_REDIRECTS = 500, 10
_SECONDS_TO_CONNECT = 20
_REDIRECTS = (301, 302, 303, 307, 308)
_PASSING = (408, 425, 429, 500, 502, 503, 504)
_LONGEST_ERROR_PAGE = 100_000
_CUT = msg("the connection was cut before the answer was whole.")


class Session(requests.Session):
    """One connection to a host, kept open. Proxies and certificates are the environment's."""

    def __init__(self) -> None:
        super().__init__()
        self.headers.update({"User-Agent": f"hydrofreq/{__version__}", "Accept-Encoding": "gzip"})
        self.auth = lambda request: request  # Or a login in ~/.netrc would replace the source's.

    def get_redirect_target(self, resp: requests.Response) -> None:
        """Hide redirects from requests, which would read their bodies without any limit."""


class Client:
    """Makes the requests of one download. The limits on size and pages are for all together.

    `known` has the answers of the last snapshot that can be asked for conditionally, by address.
    """

    def __init__(
        self,
        session: Session,
        host: Host,
        source: SourceOptions,
        credentials: Credentials,
        known: Mapping[str, Answer],
    ) -> None:
        self._session = session
        self._host = host
        self._source = source
        self._credentials = credentials
        self._known = known
        self._asked: set[str] = set()
        self._cookies: dict[str, RequestsCookieJar] = defaultdict(RequestsCookieJar)
        self._bytes_left = int(source.max_megabytes * 1e6)

    def get(self, address: str, role: Role, *, partly: bool = False) -> Answer:
        """One whole answer. With `partly`, it may have status 206."""
        if address in self._asked or len(self._asked) >= MOST_PAGES:
            raise DownloadError(
                msg("its pages go round in a circle, or are more than {limit}.", limit=MOST_PAGES)
            )
        self._asked.add(address)
        request = partial(self._in_time, address, role, partly)
        answer = self._host.attempt(request, self._source.retries)
        self._bytes_left -= len(answer.content)
        return answer

    def _in_time(self, address: str, role: Role, partly: bool) -> Answer:
        """One attempt. The libraries' own messages are never passed on: they quote the address."""
        seconds = self._source.timeout
        deadline = time.monotonic() + seconds
        try:
            return clock.within(seconds, partial(self._ask, address, role, partly, deadline))
        except requests.ConnectTimeout:
            raise PassingError(_no_connection()) from None
        except (TimeoutError, requests.Timeout, urllib3.exceptions.ReadTimeoutError):
            raise PassingError(too_slow(seconds)) from None
        except requests.ConnectionError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                cause = msg(
                    "the server's certificate is not trusted. If your network has its own "
                    "authority, name that one's certificate in REQUESTS_CA_BUNDLE."
                )
                raise DownloadError(cause) from None
            was_cut = any(isinstance(e, urllib3.exceptions.ProtocolError) for e in error.args)
            raise PassingError(_CUT if was_cut else _no_connection()) from None
        except DownloadError:
            raise
        except (ValueError, requests.RequestException):
            raise DownloadError(_bad_link()) from None
        except (urllib3.exceptions.HTTPError, EOFError, zlib.error, gzip.BadGzipFile):
            raise PassingError(_CUT) from None

    def _ask(self, address: str, role: Role, partly: bool, deadline: float) -> Answer:
        shown = self._credentials.hide_in_answer(shown_address(address).encode()).decode()
        # With a part hidden, the address no longer shows that the same thing was asked before.
        known = self._known.get(shown) if shown == address else None
        with self._response(address, known.conditions if known else {}) as response:
            status = response.status_code
            if status == 304 and known:
                return known
            if status != 200 and not (partly and status == 206):
                raise self._refusal(response, deadline)
            content = self._body(response, self._bytes_left, deadline)
            return Answer(
                role,
                shown,
                content,
                _conditions(response.headers),
                has_known_end=_has_known_end(response),
                is_a_part="next" in response.links or _is_a_range(response.headers),
            )

    def _response(self, address: str, conditions: Mapping[str, str]) -> requests.Response:
        """The response at the end of the redirects, with its body still to be read."""
        home, seconds = self._credentials.address, self._source.timeout
        is_secure = urlsplit(home).scheme == "https"
        for _ in range(MOST_REDIRECTS + 1):
            scheme = urlsplit(address).scheme
            if scheme != "https" and (is_secure or scheme != "http"):
                raise DownloadError(_bad_link())
            is_secure = scheme == "https"
            headers = dict(conditions)
            if self._session.should_strip_auth(home, address):
                address = self._credentials.for_another_host(address)
            else:
                headers |= self._credentials.headers
            # A cookie may be a login. By its own rules it would go to other ports and subdomains.
            self._session.cookies = self._cookies[urlsplit(address).netloc]
            timeout = (min(seconds, _SECONDS_TO_CONNECT), seconds)
            response = self._session.get(
                address, headers=headers, timeout=timeout, stream=True, allow_redirects=False
            )
            if response.status_code not in _REDIRECTS or "Location" not in response.headers:
                return response
            response.close()
            address = urljoin(address, response.headers["Location"])
        raise DownloadError(
            msg("the server redirected more than {limit} times.", limit=MOST_REDIRECTS)
        )

    def _body(self, response: requests.Response, limit: int, deadline: float) -> bytes:
        """Decompressed here, since urllib3 takes a gzip stream that breaks off for a whole one."""
        received = io.BytesIO()
        while block := response.raw.read1(1 << 16, decode_content=False):
            received.write(block)
            if received.tell() > limit:
                raise too_large(self._source.max_megabytes)
            if time.monotonic() > deadline:
                raise TimeoutError
        if response.raw.length_remaining:
            raise EOFError
        if not _is_gzip(response.headers):
            return received.getvalue()
        received.seek(0)
        unpacked = io.BytesIO()
        with gzip.open(received) as file:
            while block := file.read(1 << 20):
                unpacked.write(block)
                if unpacked.tell() > limit:
                    raise too_large(self._source.max_megabytes)
        return unpacked.getvalue()

    def _refusal(self, response: requests.Response, deadline: float) -> DownloadError:
        status = response.status_code
        if status == 429:
            cause = msg("the server limits the number of requests (status 429).")
            return PassingError(cause, _retry_after(response.headers), is_quota=True)
        if status in _PASSING:
            cause = msg("the server is out of order (status {status}).", status=status)
            return PassingError(cause, _retry_after(response.headers))
        if status in (401, 403):
            return DownloadError(
                msg(
                    "the server refused access (status {status}). Check the key under headers.",
                    status=status,
                )
            )
        cause = msg(
            "the server answered with status {status}. Check the address or the station's number.",
            status=status,
        )
        try:
            text = self._body(response, _LONGEST_ERROR_PAGE, deadline).decode("utf-8", "replace")
        except DownloadError:
            text = ""
        if status >= 400 and text.strip() and not text.lstrip().startswith("<"):
            said = excerpt(self._credentials.hide(text), 160)
            cause = msg("{cause} It said: “{text}”.", cause=cause, text=said)
        return NotFoundError(cause) if status == 404 else DownloadError(cause)


def _is_gzip(headers: Mapping[str, str]) -> bool:
    return headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")


def _has_known_end(response: requests.Response) -> bool:
    """Whether a cut would have shown: by a length, by chunks, or by gzip's checksum."""
    has_length = response.raw.length_remaining is not None
    return has_length or response.raw.chunked or _is_gzip(response.headers)


def _is_a_range(headers: Mapping[str, str]) -> bool:
    """Whether `Content-Range` tells of bytes or rows beyond those that came."""
    stated = re.search(r"(\d{1,18})-(\d{1,18})/(\d{1,18})", headers.get("Content-Range", ""))
    return stated is not None and int(stated[2]) - int(stated[1]) + 1 < int(stated[3])


def _no_connection() -> Message:
    return msg("no connection could be made to the server. Check the address and any proxy.")


def _bad_link() -> Message:
    return msg("an address, redirect or link is not valid, or leads from HTTPS to HTTP.")


def _date(text: str | None) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text or "")
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _retry_after(headers: Mapping[str, str]) -> float | None:
    """The wait that a server asks for, as seconds or as a date (RFC 9110, section 10.2.3)."""
    text = headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text[:9])
    until = _date(text)
    if until is None:
        return None
    return max(0.0, (until - (_date(headers.get("Date")) or clock.now())).total_seconds())


def _conditions(headers: Mapping[str, str]) -> dict[str, str]:
    """The headers that will ask whether this answer has changed.

    A time of change serves only once its second is over (RFC 9110, section 8.8.2.2).
    """
    if "ETag" in headers:
        return {"If-None-Match": headers["ETag"]}
    changed, sent = _date(headers.get("Last-Modified")), _date(headers.get("Date"))
    if changed and (sent or clock.now()) - changed >= timedelta(seconds=1):
        return {"If-Modified-Since": headers["Last-Modified"]}
    return {}
