"""Connections and transactions, with what each database needs so that a commit is on disk."""

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from sqlalchemy import URL, Connection, Double, Engine, create_engine, event, exc, func, make_url, select
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.expression import FunctionElement

from manyfront.domain.errors import Unavailable
from manyfront.storage.schema import studies

log = logging.getLogger(__name__)

LOCK_WAIT_SECONDS = 30
_CATALOGUE_LOCK = 0x6D616E79  # any number that every replica agrees on


class UnusableDatabase(Exception):
    """The service cannot start on this database. The message says why."""


class Clock(FunctionElement[float]):
    """Seconds since 1970 by the database, so that replicas agree on when a lease ends."""

    type = Double()
    inherit_cache = True


@compiles(Clock, "sqlite")
def _sqlite_clock(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Clock, "postgresql")
def _postgresql_clock(*_: Any, **__: Any) -> str:
    return "date_part('epoch', clock_timestamp())"


class Database:
    def __init__(self, address: str) -> None:
        self.url = parse_address(address)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._engine = _sqlite(self.url) if self.is_sqlite else _postgresql(self.url)
        # SQLite's own waiting is by sleeping and retrying, which is slow and unfair among threads.
        self._one_writer: AbstractContextManager[Any] = threading.Lock() if self.is_sqlite else nullcontext()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that is on disk when the block ends."""
        with self._one_writer, self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A view of one moment, which waits for no writer."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    def lock_catalogue(self, connection: Connection) -> None:
        """Keep others from migrating or creating studies until this write transaction ends."""
        if not self.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(_CATALOGUE_LOCK)))

    def ping(self) -> None:
        with self.reading() as connection:
            connection.execute(select(studies.c.id).limit(1))

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.ProgrammingError, exc.DataError):
            raise  # a mistake of ours, which no retry would mend
        except (exc.DBAPIError, exc.TimeoutError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            log.warning("The database is unavailable", extra={"cause": cause})
            raise Unavailable(cause) from error


def parse_address(address: str) -> URL:
    """A URL, or the path of a SQLite file."""
    try:
        url = make_url(address) if "://" in address else URL.create("sqlite", database=address)
    except (exc.ArgumentError, ValueError):
        raise UnusableDatabase("The database's URL cannot be read. Give one like sqlite:///my.db.") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise UnusableDatabase(f"{url.drivername} is not supported. Give a sqlite:/// or postgresql:// URL.")
    if url.database in (None, "", ":memory:"):
        raise UnusableDatabase("A database in memory would lose results. Name a file: sqlite:///my.db.")
    return url


def _sqlite(url: URL) -> Engine:
    arguments = {"timeout": LOCK_WAIT_SECONDS, "isolation_level": None}  # we say BEGIN ourselves
    engine = create_engine(url, connect_args=arguments, pool_size=8, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        _enter_wal_mode(connection)
        # FULL syncs the log at every commit; macOS also needs fullfsync to get past the drive's cache.
        for pragma in ("synchronous=FULL", "fullfsync=ON", "foreign_keys=ON", "journal_size_limit=67108864"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _enter_wal_mode(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for this lock, which processes that start together on a new file compete for."""
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _postgresql(url: URL) -> Engine:
    # The encoding is for a SQL_ASCII database, from which psycopg would give bytes.
    defaults = {
        "connect_timeout": 5,
        "tcp_user_timeout": 15_000,
        "keepalives_idle": 10,
        "client_encoding": "utf8",
    }
    try:
        engine = create_engine(
            url,
            connect_args={name: value for name, value in defaults.items() if name not in url.query},
            pool_size=10,
            max_overflow=0,
            pool_timeout=LOCK_WAIT_SECONDS,
            pool_pre_ping=True,
            hide_parameters=True,
        )
    except ImportError:
        raise UnusableDatabase("PostgreSQL needs its driver: pip install 'manyfront[postgres]'") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute(f"SET lock_timeout = '{LOCK_WAIT_SECONDS}s'")
        # A replica that freezes must not hold a study's lock for ever.
        connection.execute("SET idle_in_transaction_session_timeout = '120s'")
        connection.execute(
            "SELECT set_config('synchronous_commit', 'on', false) "
            "WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.commit()

    return engine
