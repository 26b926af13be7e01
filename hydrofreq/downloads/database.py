"""Run a source's query through SQLAlchemy, without the right to write, and give its rows as CSV."""

import csv
import datetime
import io
import re
import time
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy.engine import URL, Connection, Engine
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from hydrofreq.core.messages import msg
from hydrofreq.downloads import clock
from hydrofreq.downloads.answer import Answer
from hydrofreq.downloads.errors import DownloadError, PassingError, too_large, too_slow
from hydrofreq.downloads.hosts import Host
from hydrofreq.downloads.secrets import HIDDEN, variable
from hydrofreq.downloads.settings import SourceOptions
from hydrofreq.readers.errors import excerpt

_ROWS_AT_A_TIME = 5000
_READ_ONLY = {
    "sqlite": "PRAGMA query_only = ON",
    **dict.fromkeys(("postgresql", "mysql", "mariadb", "oracle"), "SET TRANSACTION READ ONLY"),
}
# To repeat a wrong password could lock the account.
_LOGIN_REFUSED = re.compile(r"(?i)passw|denied|login|authenticat")


def ask_database(source: SourceOptions, host: Host) -> Answer:
    """The rows of a source's query."""
    name = str(source.database)
    engine = _engine(name)

    def in_time() -> bytes:
        try:
            return clock.within(source.timeout, partial(_rows, engine, source))
        except TimeoutError:
            raise DownloadError(too_slow(source.timeout)) from None

    return Answer("data", name, host.attempt(in_time, source.retries))


def _engine(name: str) -> Engine:
    text = variable(name)
    try:
        url = _read_only_file(sqlalchemy.make_url(text))
        if "@" in (url.host or ""):  # The rest of a password, which a message would then quote.
            raise ArgumentError("unescaped @")
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    except ImportError as error:
        cause = msg(
            "the database's driver, {driver}, is not installed. Install it, or name another in "
            "the URL.",
            driver=error.name or "?",
        )
    except (ArgumentError, ValueError, TypeError):
        cause = msg(
            "{name} holds no URL that SQLAlchemy knows. Write it like "
            "postgresql+psycopg://user:password@host/name, with %40 for an @ in the password.",
            name=name,
        )
    raise DownloadError(cause)


def _read_only_file(url: URL) -> URL:
    """Open an SQLite file for reading only, which also keeps a missing one from being made."""
    if url.get_backend_name() != "sqlite" or not url.database:
        return url
    if not url.database.startswith("file:"):
        url = url.set(database=Path(url.database).absolute().as_uri())
    return url.update_query_dict({"mode": "ro", "uri": "true"})


def _rows(engine: Engine, source: SourceOptions) -> bytes:
    deadline = time.monotonic() + source.timeout
    try:
        connection = engine.connect()
    except (SQLAlchemyError, TypeError, ValueError) as error:
        detail = _detail(error, engine.url)
        cause = msg("the database cannot be opened ({detail}).", detail=detail)
        if engine.name == "sqlite" or _LOGIN_REFUSED.search(detail):
            raise DownloadError(cause) from None
        raise PassingError(cause) from None
    try:
        with connection:  # It is never committed.
            _restrict(connection, source.timeout, deadline)
            return _as_csv(connection, source, deadline)
    except SQLAlchemyError as error:
        if time.monotonic() > deadline:
            raise TimeoutError from None
        cause = msg("the query failed ({detail}).", detail=_detail(error, engine.url))
        if isinstance(error, DBAPIError) and error.connection_invalidated:
            raise PassingError(cause) from None
        raise DownloadError(cause) from None


def _restrict(connection: Connection, seconds: float, deadline: float) -> None:
    """Have the database itself refuse to write, and stop a late query, where it can."""
    name = connection.dialect.name
    if name in _READ_ONLY:
        connection.exec_driver_sql(_READ_ONLY[name])
    if name == "postgresql":
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = {int(seconds * 1000) + 1}")
    elif name == "sqlite":
        driver: Any = connection.connection.driver_connection
        driver.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)


def _as_csv(connection: Connection, source: SourceOptions, deadline: float) -> bytes:
    # The query goes to the driver as it was written, so % and : in it mean nothing special.
    options = {"no_parameters": True, "stream_results": True}
    query = str(source.query).strip().rstrip(";")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    with connection.exec_driver_sql(query, execution_options=options) as result:
        writer.writerow(result.keys())
        for rows in result.partitions(_ROWS_AT_A_TIME):
            writer.writerows(map(_cell, row) for row in rows)
            if text.tell() > source.max_megabytes * 1e6:
                raise too_large(source.max_megabytes)
            if time.monotonic() > deadline:
                raise TimeoutError
    return text.getvalue().encode()


def _cell(value: object) -> object:
    """A value in a spelling that loses no digit."""
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bytes | memoryview):
        raise DownloadError(msg("the query gives binary data. Leave that column out, or cast it."))
    return value


def _detail(error: Exception, url: URL) -> str:
    """The first line of the driver's message, without any part of the database's URL."""
    text = str(getattr(error, "orig", None) or error)
    options = (value for values in url.normalized_query.values() for value in values)
    parts = {url.password, url.username, url.host, url.database, url.port, *options}
    for part in sorted(map(str, filter(None, parts)), key=len, reverse=True):
        text = re.sub(rf"(?<!\w){re.escape(part)}(?!\w)", HIDDEN, text)
    text = re.sub(r"\b\d+(?:\.\d+){3}\b", HIDDEN, text)  # The address that the host's name led to.
    return excerpt(text.strip().partition("\n")[0], 200)
