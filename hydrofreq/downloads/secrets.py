"""Passwords and keys: where they come from, and how they are kept out of all that is written."""

import html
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
    r"key|sig|auth|pass|pwd|appid|jwt|.*(?:(?:api|access|account|auth|app|client|consumer|"
    r"licen[cs]e|private|secret|service|subscription|user)key|token|passw(?:or)?d|secret|"
    r"signature|credentials?)"
)
_SECRET_HEADER = re.compile(
    r"(?i)key|auth|token|pass|secret|cookie|session|credential|sig|access|api|app|client|login"
)
# What stands before a value that is a parameter of a link, or is called a key.
_LABEL = rb"((?:[?&;]|\\u0026)[\w-]{3,}=|(?i:key|token|passw(?:or)?d|secret)[\"']? ?[:=] ?[\"']?)"
_PLAIN_HEADER = re.compile(r"(?i)accept.*|user-agent|cache-control|content-type")
_SHORTEST_KEY, _SHORTEST_NUMBER = 8, 16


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
        self._maybe_data: set[str] = set()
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

    @property
    def has_secrets(self) -> bool:
        return bool(self._longest_first())

    def hide(self, text: str) -> str:
        """Text for a message, without the secrets."""
        for secret in self._longest_first():
            text = re.sub(_any_spelling(secret), HIDDEN, text)
        return text

    def hide_in_answer(self, content: bytes) -> bytes:
        """An answer without the secrets that it repeats, as its links may.

        A secret that could pass for data is hidden only as a parameter of a link, or after a word
        such as `key`.
        """
        for secret in self._longest_first():
            spelt = _any_spelling(secret).encode()
            if self._is_unmistakable(secret):
                content = re.sub(spelt, HIDDEN.encode(), content)
            elif re.search(spelt, content):
                labelled = _LABEL + spelt + rb"(?![\w.%-])"
                content = re.sub(labelled, rb"\1" + HIDDEN.encode(), content)
        return content

    def is_repeated_in(self, content: bytes) -> bool:
        return self.hide_in_answer(content) != content

    def for_another_host(self, address: str) -> str:
        """A link or redirect that leads elsewhere, less the parameters that repeat a secret."""
        parts, secrets = urlsplit(address), self._longest_first()
        kept = (
            parameter
            for parameter in parts.query.split("&")
            if not any(re.fullmatch(_any_spelling(s), parameter.partition("=")[2]) for s in secrets)
        )
        host = parts.netloc.rpartition("@")[2]
        address = urlunsplit((parts.scheme, host, parts.path, "&".join(kept), ""))
        if self.is_repeated_in(unquote(address).encode()):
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
            secret = value.rpartition(" ")[2]  # What follows `Bearer` or the like.
            if _SECRET_HEADER.search(name):
                self._secrets.add(secret)
            else:
                self._maybe_data.add(secret)
        return value

    def _longest_first(self) -> list[str]:
        return sorted(
            filter(None, self._secrets | self._maybe_data),
            key=lambda secret: (-len(secret), secret),
        )

    def _is_unmistakable(self, secret: str) -> bool:
        """A short word, a number, or the value of a header such as `X-Station` may be data too."""
        shortest = _SHORTEST_KEY if any(map(str.isalpha, secret)) else _SHORTEST_NUMBER
        return len(secret) >= shortest and secret in self._secrets


def _any_spelling(secret: str) -> str:
    """A regular expression for a secret as it is, or as an address, JSON or HTML would write it."""
    return "".join(map(_any_sign, secret))


def _any_sign(sign: str) -> str:
    if sign.isascii() and sign.isalnum():
        return sign
    in_address = "".join(f"%(?:25)?{byte:02x}" for byte in sign.encode())
    code = ord(sign)
    escaped = [in_address, rf"\\u{code:04x}", f"&#x{code:x};", f"&#0*{code};"]
    plain = dict.fromkeys((html.escape(sign), f"\\{sign}", quote_plus(sign), sign))
    return f"(?:(?i:{'|'.join(escaped)})|{'|'.join(map(re.escape, plain))})"
