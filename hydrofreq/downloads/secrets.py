"""Passwords and keys: where they come from, and how they are kept out of all that is written."""

import os
import re
from base64 import b64encode
from collections.abc import Mapping
from urllib.parse import quote, quote_plus, unquote, urlsplit, urlunsplit

from hydrofreq.core.messages import msg
from hydrofreq.downloads.errors import DownloadError

HIDDEN = "***"
VARIABLE = re.compile(r"\$\{(\w+)\}")
_SECRET_PARAMETER = re.compile(
    r"key|sig|auth|pass|pwd|.*(?:(?:api|access|auth|app|subscription)key|token|passw(?:or)?d|"
    r"secret|signature|credential)"
)
_PLAIN_HEADER = re.compile(r"(?i)accept.*|user-agent|cache-control|content-type")
_SHORTEST_KEY = 8


def variable(name: str) -> str:
    """The value of an environment variable that a source needs."""
    value = os.environ.get(name, "").strip()
    if not value:
        raise DownloadError(
            msg("the environment variable {name} is not set. Set it for this run.", name=name)
        )
    return value


def _is_secret(parameter: str) -> bool:
    """Whether a query's `name=value` is a password or a key, going by its name."""
    name = unquote(parameter.partition("=")[0]).lower()
    return bool(_SECRET_PARAMETER.fullmatch(re.sub("[^a-z]", "", name)))


def shown_address(address: str) -> str:
    """An address as it may be written down: with no user or password, and its keys hidden."""
    parts = urlsplit(address)
    query = []
    for parameter in parts.query.split("&"):
        name, _, value = parameter.partition("=")
        is_hidden = _is_secret(parameter) and not VARIABLE.fullmatch(value)
        query.append(f"{name}={HIDDEN}" if is_hidden else parameter)
    host = parts.netloc.rpartition("@")[2]
    return urlunsplit((parts.scheme, host, parts.path, "&".join(query), ""))


def shown_header(name: str, value: str) -> str:
    """A header's value as it may be written down."""
    names_a_variable = re.fullmatch(rf"(?:\w+ )?{VARIABLE.pattern}", value)
    return value if names_a_variable or _PLAIN_HEADER.fullmatch(name) else HIDDEN


class Credentials:
    """A source's address and headers with their variables filled in, and the secrets among them."""

    def __init__(self, address: str, headers: Mapping[str, str]) -> None:
        self._secrets: set[str] = set()
        self.headers = {name: self._header(name, value) for name, value in headers.items()}
        parts = urlsplit(VARIABLE.sub(lambda name: quote(self._value(name), safe=""), address))
        login, _, host = parts.netloc.rpartition("@")
        if login:
            user, _, password = login.partition(":")
            token = b64encode(f"{unquote(user)}:{unquote(password)}".encode()).decode()
            self.headers.setdefault("Authorization", f"Basic {token}")
            self._secrets |= {token, unquote(password or user)}
        for parameter in filter(_is_secret, parts.query.split("&")):
            written = parameter.partition("=")[2]
            self._secrets |= {written, unquote(written)}
        self.address = urlunsplit((parts.scheme, host, parts.path, parts.query, ""))

    def hide(self, text: str) -> str:
        """Text for a message, without the secrets."""
        for spelling in self._spellings():
            text = text.replace(spelling, HIDDEN)
        return text

    def hide_in_answer(self, content: bytes) -> bytes:
        """An answer without the secrets that it repeats, as its links may.

        A secret that could pass for data, being short or a number, is hidden only as a parameter
        of a link.
        """
        for spelling in self._spellings():
            secret = spelling.encode()
            if _is_unmistakable(spelling):
                content = content.replace(secret, HIDDEN.encode())
            else:
                parameter = rb"([?&][\w-]{3,}=)" + re.escape(secret) + rb"(?![\w.%-])"
                content = re.sub(parameter, rb"\1" + HIDDEN.encode(), content)
        return content

    def for_another_host(self, address: str) -> str:
        """A link or redirect that leads elsewhere, less the parameters that repeat a secret."""
        parts, spellings = urlsplit(address), self._spellings()
        kept = (
            parameter
            for parameter in parts.query.split("&")
            if unquote(parameter.partition("=")[2]) not in spellings
        )
        host = parts.netloc.rpartition("@")[2]
        address = urlunsplit((parts.scheme, host, parts.path, "&".join(kept), ""))
        plain = unquote(address)
        if any(secret in plain for secret in filter(_is_unmistakable, spellings)):
            raise DownloadError(
                msg("the server sent a password or key on to another host, which was not asked.")
            )
        return address

    def _value(self, name: re.Match[str]) -> str:
        value = variable(name[1])
        self._secrets.add(value)
        return value

    def _header(self, name: str, template: str) -> str:
        value = VARIABLE.sub(self._value, template).strip()
        if not (value.isascii() and value.isprintable()):
            raise DownloadError(
                msg("the header {name} holds a character that cannot be sent.", name=name)
            )
        if not _PLAIN_HEADER.fullmatch(name):
            self._secrets.add(value.rpartition(" ")[2])  # What follows `Bearer` or the like.
        return value

    def _spellings(self) -> list[str]:
        """Each secret as it is, in an address and in JSON. The longest come first."""
        spellings = {
            spelling
            for secret in filter(None, self._secrets)
            for spelling in (
                secret,
                quote(secret),
                quote(secret, safe=""),
                quote_plus(secret),
                secret.replace("/", "\\/"),
            )
        }
        return sorted(spellings, key=lambda spelling: (-len(spelling), spelling))


def _is_unmistakable(secret: str) -> bool:
    return len(secret) >= _SHORTEST_KEY and any(map(str.isalpha, secret))
