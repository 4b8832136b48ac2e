"""Opens the database, and hands out transactions that roll back unless they finish."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakSet

from sqlalchemy import URL, CursorResult, Executable, Table, text
from sqlalchemy.dialects import postgresql
from sqlalchemy.dialects import sqlite as sqlite_dialect
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.asyncio import AsyncConnection
from sqlalchemy.pool import AsyncAdaptedQueuePool

from bot.store.engine import postgres, sqlite
from bot.store.engine.errors import classified, raise_refusal_in
from bot.store.engine.prepared import Prepared, Row
from bot.store.engine.readers import Readers
from bot.store.engine.writer import Writer
from bot.store.migrate import migrate
from rules.findings import refusal

Record = TypeVar("Record")
Values = Mapping[str, Any]
Statement = Executable | Prepared
Location = Path | URL  # an SQLite file, or a PostgreSQL database

CHANGED = "changed"  # the topic of every commit that has written, unless it is routine

_MOST_CONNECTIONS = 32
_ENGINE_OPTIONS = {
    "hide_parameters": True,  # errors reach the log, and parameters hold choices and ID numbers
    "poolclass": AsyncAdaptedQueuePool,
    "pool_size": 8,
    "max_overflow": _MOST_CONNECTIONS - 8,
    "pool_reset_on_return": None,  # every transaction ends by a statement of ours
}


def shown(location: Location) -> str:
    return postgres.shown(location) if isinstance(location, URL) else str(location.resolve())


class Database:
    def __init__(self, location: Location) -> None:
        self.location = location
        self.leads = False  # whether this is the one process that polls and keeps the timetable
        self.has_all_shares = True  # so that no other process handles or sends for Telegram
        self.shared = isinstance(location, URL)  # other machines may be using it
        if isinstance(location, URL):
            self.engine = postgres.engine_for(location, **_ENGINE_OPTIONS)
        else:
            self.engine = sqlite.engine_for(location, **_ENGINE_OPTIONS)
        begin_reading = postgres.BEGIN_READING if self.shared else sqlite.BEGIN_READING
        self.readers = Readers(self.engine, begin_reading, _MOST_CONNECTIONS)
        begin_writing = postgres.BEGIN_WRITING if self.shared else sqlite.BEGIN_WRITING
        self.writer = Writer(self.engine, begin_writing, keeps_connection=not self.shared)
        self._signals: defaultdict[str, WeakSet[asyncio.Event]] = defaultdict(WeakSet)

    @asynccontextmanager
    async def transaction(
        self, *, writes: bool = True, urgent: bool = False, routine: bool = False
    ) -> AsyncIterator["Transaction"]:
        """An urgent one writes and commits ahead of the writers who are waiting.

        Nothing can fall due because of a routine one, such as a heartbeat, so it does not wake `CHANGED`.
        """
        transaction = Transaction(self, writes, urgent, routine)
        try:
            yield transaction
            await transaction.commit()
        finally:
            await transaction.rollback()

    async def close(self) -> None:
        await self.writer.drain()
        await self.readers.close()
        await self.engine.dispose()

    def listen(self, topic: str) -> "Signal":
        woken = asyncio.Event()
        self._signals[topic].add(woken)
        return Signal(woken)

    def wake(self, topic: str) -> None:
        for woken in self._signals[topic]:
            woken.set()

    def wake_all(self) -> None:
        for topic in self._signals:
            self.wake(topic)


class Signal:
    """Wakes a loop when there is work for it."""

    def __init__(self, woken: asyncio.Event) -> None:
        self._woken = woken

    def set(self) -> None:
        self._woken.set()

    def take(self) -> bool:
        """Whether it was woken since it was last asked or waited for."""
        was_woken = self._woken.is_set()
        self._woken.clear()
        return was_woken

    async def wait(self, seconds: float | None) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._woken.wait()
        self._woken.clear()


class Transaction:
    """Begins at its first statement. After `commit` or `rollback`, the next statement begins a new one."""

    def __init__(self, database: Database, writes: bool, urgent: bool = False, routine: bool = False) -> None:
        self._database = database
        self._writes, self._urgent, self._routine = writes, urgent, routine
        self._connection: AsyncConnection | None = None
        self._topics: set[str] = set()
        self._failed = False
        self._read: dict[object, list[Row]] = {}  # since the last write: use cases ask the same things

    @property
    def location(self) -> Location:
        return self._database.location

    async def connection(self) -> AsyncConnection:
        if self._connection is None:
            database = self._database
            self._connection = await (
                database.writer.enter(urgent=self._urgent) if self._writes else database.readers.begin()
            )
        return self._connection

    async def commit(self) -> None:
        """Returns once the work is on the disk.

        It also gives up the turn to write, so long work calls it before and between its slow steps.
        """
        # The database may have undone it already, and would call committing nothing a success.
        if self._failed:
            raise RuntimeError("a statement failed, so the transaction can only be rolled back")
        topics, self._topics = self._topics, set()
        if self._connection is not None and self._writes:
            alone = self._database.leads and self._database.has_all_shares
            if topics and self._database.shared and not alone:
                await self.rows(postgres.ANNOUNCE, {"topics": tuple(topics)})
            self._connection = None
            await self._database.writer.keep(urgent=self._urgent)
        await self.rollback()
        for topic in topics:
            self._database.wake(topic)

    async def rollback(self) -> None:
        connection, self._connection, self._failed = self._connection, None, False
        self._topics.clear()
        self._read.clear()
        if connection is not None and self._writes:
            await self._database.writer.undo()
        elif connection is not None:
            await self._database.readers.end(connection)

    @asynccontextmanager
    async def aside(self) -> AsyncIterator["Transaction"]:
        """Commits, and gives a snapshot for long reading that keeps no writer waiting."""
        await self.commit()
        async with self._database.transaction(writes=False) as reading:
            yield reading

    def wake_after_commit(self, topic: str) -> None:
        self._topics.add(topic)

    def insert(self, table: Table) -> sqlite_dialect.Insert | postgresql.Insert:
        """An insert that offers `on_conflict_do_nothing` and `on_conflict_do_update`."""
        return postgresql.insert(table) if self._database.shared else sqlite_dialect.insert(table)

    async def run(
        self, statement: Executable, values: Values | Sequence[Values] | None = None
    ) -> CursorResult[Any]:
        connection = await self.connection()
        if not statement.is_select:
            self._note_writing()
        try:
            return await connection.execute(statement, values)
        except BaseException as error:
            self._failed = True
            raise classified(error) from None

    async def rows(self, statement: Prepared, values: Values | None = None) -> list[Row]:
        connection = self._connection or await self.connection()
        values = values or {}
        asked = (statement, *values.items()) if statement.only_reads else None
        if asked in self._read:
            return self._read[asked]
        try:
            rows = await statement.rows(connection, values)
        except BaseException as error:
            self._failed = True
            raise classified(error) from None
        if asked:
            self._read[asked] = rows
        else:
            self._note_writing()
        return rows

    def _note_writing(self) -> None:
        self._read.clear()
        if not self._routine:
            self._topics.add(CHANGED)

    async def load(self, table: Table, columns: Sequence[str], rows: Iterable[Row]) -> None:
        """Many rows of plain text and numbers, straight through the driver."""
        if self._database.shared:
            await self._load(postgres.load, table.name, columns, [*rows])
        else:
            await self._load(sqlite.load, table.name, columns, [*chain.from_iterable(rows)])

    async def load_lines(self, table: Table, lines: list[bytes]) -> None:
        """As `load`, and quicker. A line is a whole row in UTF-8, with a NUL between each two cells."""
        await self._load(postgres.load_lines if self._database.shared else sqlite.load_lines, table, lines)

    async def _load(self, load: Callable[..., Awaitable[None]], *what: object) -> None:
        connection = await self.connection()  # only now, so that the turn to write is held for less
        self._note_writing()
        try:
            await load(connection, *what)
        except BaseException as error:
            self._failed = True
            raise classified(error) from None

    async def note_growth(self, table: Table) -> None:
        """PostgreSQL plans by a sample, which would not show a bulk load for another minute."""
        if self._database.shared:
            await self.run(text(f"ANALYZE {table.name}"))

    async def add(self, table: Table, **values: Any) -> int:
        """Inserts a row and returns its id."""
        return int((await self.run(table.insert().values(values).returning(table.c.id))).scalar_one())

    async def scalar(self, statement: Statement, values: Values | None = None) -> Any:
        if isinstance(statement, Prepared):
            return next(iter(await self.scalars(statement, values)), None)
        return (await self.run(statement, values)).scalar()

    async def scalars(self, statement: Statement, values: Values | None = None) -> list[Any]:
        if isinstance(statement, Prepared):
            return [row[0] for row in await self.rows(statement, values)]
        return list((await self.run(statement, values)).scalars())

    async def all(
        self, record: Callable[..., Record], statement: Statement, values: Values | None = None
    ) -> list[Record]:
        rows: Sequence[Row]
        if isinstance(statement, Prepared):
            rows, names = await self.rows(statement, values), statement.columns
        else:
            result = await self.run(statement, values)
            rows, names = result.all(), list(result.keys())
        return [record(**dict(zip(names, row, strict=True))) for row in rows]

    async def first(
        self, record: Callable[..., Record], statement: Statement, values: Values | None = None
    ) -> Record | None:
        return next(iter(await self.all(record, statement, values)), None)

    async def one(
        self, record: Callable[..., Record], statement: Statement, values: Values | None = None
    ) -> Record:
        (only,) = await self.all(record, statement, values)
        return only


async def _bring_up_to_date(database: Database) -> None:
    try:
        async with database.transaction() as transaction:
            await (await transaction.connection()).run_sync(migrate)
    except DBAPIError as error:
        if not database.shared:
            raise
        raise_refusal_in(error)
        cause = type(error.orig.__cause__ or error.orig if error.orig else error).__name__
        raise refusal("serve.database-unreachable", address=shown(database.location), reason=cause) from None


@asynccontextmanager
async def open_database(location: Location) -> AsyncIterator[Database]:
    """Creates an SQLite file if need be, and brings the database up to this release's tables."""
    database = Database(location)
    try:
        await _bring_up_to_date(database)
        yield database
    finally:
        await database.close()
