"""SQLite through aiosqlite, with every commit on the disk before it returns."""

import asyncio
import sqlite3
from collections.abc import Iterable, Iterator, Sequence, Sized
from itertools import chain, repeat
from pathlib import Path
from time import monotonic
from typing import Any, Self

import aiosqlite
from sqlalchemy import Table
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from rules.findings import refusal

BEGIN_WRITING = ("BEGIN IMMEDIATE",)  # takes the file's write lock up front
BEGIN_READING = "BEGIN"

_OLDEST = (3, 35)  # the first with RETURNING
_BUSY_SECONDS = 10
_SECONDS_BETWEEN_TRIES = 0.001
_ROWS_A_STATEMENT = 100
# A trip to aiosqlite's thread costs more than most statements do, so short ones run on the event loop.
_STEPS_A_CHECK, _SHORT_CHECKS = 1000, 5  # of SQLite's virtual machine: about half a millisecond in all
_SHORT_VALUES, _SHORT_LENGTH = 100, 50_000
_SECONDS_WITHOUT_YIELDING = 0.002
# A savepoint's journal is temporary, and no crash needs it. An erased code must not stay in a free page.
_PRAGMAS = (
    "journal_mode=WAL",
    "synchronous=FULL",
    "foreign_keys=ON",
    "temp_store=MEMORY",
    "secure_delete=ON",
)


def require_recent() -> None:
    if (version := sqlite3.sqlite_version_info) < _OLDEST:
        found, oldest = (".".join(map(str, each)) for each in (version, _OLDEST))
        raise refusal("serve.sqlite-too-old", found=found, oldest=oldest)


def engine_for(path: Path, **options: Any) -> AsyncEngine:
    require_recent()
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    return create_async_engine("sqlite+aiosqlite://", async_creator=lambda: _connect(path), **options)


async def load(connection: AsyncConnection, table: str, columns: Sequence[str], values: list[Any]) -> None:
    """`values` are those of one row after another."""
    for rows, parts in _statements(values, len(columns)):
        await connection.exec_driver_sql(_insert(table, columns, rows), [*map(tuple, parts)])


async def load_lines(connection: AsyncConnection, table: Table, lines: list[bytes]) -> None:
    """The cells of a statement are made as it runs, in its thread, so they never leave the processor's cache.

    The columns' affinity turns digits into numbers.
    """
    driver: Any = (await connection.get_raw_connection()).driver_connection
    for rows, parts in _statements(lines, 1):
        insert = _insert(table.name, table.c.keys(), rows)
        try:
            await driver.executemany(insert, (b"\0".join(each).decode().split("\0") for each in parts))
        except sqlite3.Error as error:
            raise DBAPIError.instance(insert, None, error, sqlite3.Error, hide_parameters=True) from None


def _statements(items: list[Any], a_row: int) -> Iterator[tuple[int, list[list[Any]]]]:
    """The rows to a statement, and the items of each run of it. Many rows at once take a third less time."""
    whole = len(items) - len(items) % (a_row * _ROWS_A_STATEMENT)
    for start, end, rows in ((0, whole, _ROWS_A_STATEMENT), (whole, len(items), 1)):
        if parts := [items[at : at + rows * a_row] for at in range(start, end, rows * a_row)]:
            yield rows, parts


def _insert(table: str, columns: Sequence[str], rows: int) -> str:
    marks = ", ".join([f"({', '.join('?' * len(columns))})"] * rows)
    # OR FAIL spares it a journal for each statement: the caller rolls everything back.
    return f"INSERT OR FAIL INTO {table} ({', '.join(columns)}) VALUES {marks}"


class _Native(sqlite3.Connection):
    """Keeps its last cursor, whose description and counts `execute_fetchall` does not return."""

    last: sqlite3.Cursor
    _changes_before = 0  # the transaction that is open

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        self.last = super().execute(sql, parameters)
        return self.last

    def rows_if_short(self, sql: str, parameters: Sequence[Any]) -> list[Any] | None:
        """None, with nothing changed, if the statement is long or would have to wait."""
        if sql.startswith("SELECT"):
            return self._read_if_short(sql, parameters)
        if sql == BEGIN_READING or self._ends_without_disk(sql) or self._is_short_insert(sql, parameters):
            return self.execute(sql, parameters).fetchall()
        return None

    def _read_if_short(self, sql: str, parameters: Sequence[Any]) -> list[Any] | None:
        """Only reading can be cut short: SQLite undoes the whole transaction of an interrupted write."""
        self.set_progress_handler(chain(repeat(0, _SHORT_CHECKS), repeat(1)).__next__, _STEPS_A_CHECK)
        try:
            return self.execute(sql, parameters).fetchall()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_INTERRUPT":
                raise
            return None
        finally:
            self.set_progress_handler(None, 0)

    def begin_if_free(self, sql: str, deadline: float) -> bool:
        """After the deadline, another program's lock is an error."""
        self._changes_before = self.total_changes
        super().execute("PRAGMA busy_timeout=0")
        try:
            self.execute(sql)
            return True
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or monotonic() > deadline:
                raise
            return False
        finally:
            super().execute(f"PRAGMA busy_timeout={round(_BUSY_SECONDS * 1000)}")

    def _ends_without_disk(self, sql: str) -> bool:
        return sql.startswith("ROLLBACK") or (sql == "COMMIT" and self.total_changes == self._changes_before)

    def _is_short_insert(self, sql: str, parameters: Sequence[Any]) -> bool:
        return (
            self.in_transaction  # otherwise it would wait for the lock and the disk
            and sql.startswith("INSERT")
            and "SELECT" not in sql
            and len(parameters) <= _SHORT_VALUES
            and sum(len(each) for each in parameters if isinstance(each, Sized)) <= _SHORT_LENGTH
        )


def _open(path: Path) -> _Native:
    native = sqlite3.connect(
        path,
        _BUSY_SECONDS,
        isolation_level=None,  # so the driver begins nothing by itself
        factory=_Native,
        cached_statements=512,
        check_same_thread=False,  # short statements run on the event loop
    )
    try:
        for pragma in _PRAGMAS:
            native.execute(f"PRAGMA {pragma}").fetchall()
    except BaseException:
        native.close()
        raise
    return native


async def _connect(path: Path) -> aiosqlite.Connection:
    # Opened first: aiosqlite's thread would outlive a failure, and print a traceback once the loop has gone.
    return await _Connection(await asyncio.to_thread(_open, path))


class _Connection(aiosqlite.Connection):
    """SQLAlchemy opens, runs, fetches and closes a cursor in four trips to the thread. Here one at most."""

    def __init__(self, native: _Native) -> None:
        super().__init__(lambda: native, iter_chunk_size=64)
        self.native = native
        self._yielded_at = monotonic()

    async def rows(self, sql: str, parameters: Sequence[Any]) -> Iterable[Any]:
        if monotonic() - self._yielded_at > _SECONDS_WITHOUT_YIELDING:
            await asyncio.sleep(0)  # or a long run of short statements would stop every other task
            self._yielded_at = monotonic()
        if sql in BEGIN_WRITING:
            # SQLite's own wait looks ten times a second, and misses the gaps in another program's work.
            deadline = monotonic() + _BUSY_SECONDS
            while not self.native.begin_if_free(sql, deadline):  # noqa: ASYNC110
                await asyncio.sleep(_SECONDS_BETWEEN_TRIES)
            return ()
        rows = self.native.rows_if_short(sql, parameters)
        return await self.execute_fetchall(sql, parameters) if rows is None else rows

    async def rollback(self) -> None:
        """SQLAlchemy asks for one whenever it takes a connection back."""
        if self.native.in_transaction:
            await super().rollback()

    def cursor(self) -> "_Cursor":  # type: ignore[override]
        return _Cursor(self)


class _Cursor:
    description: Any = None
    rowcount = -1
    lastrowid: int | None = None

    def __init__(self, connection: _Connection) -> None:
        self._connection = connection
        self._rows: Iterable[Any] = ()

    async def __aenter__(self) -> Self:
        return self

    async def execute(self, sql: str, parameters: Sequence[Any] = ()) -> None:
        self._rows = await self._connection.rows(sql, parameters)
        last = self._connection.native.last
        self.description, self.rowcount, self.lastrowid = last.description, last.rowcount, last.lastrowid

    async def executemany(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self.rowcount = (await self._connection.executemany(sql, rows)).rowcount

    async def fetchall(self) -> Iterable[Any]:
        return self._rows

    async def close(self) -> None:
        self._rows = ()
