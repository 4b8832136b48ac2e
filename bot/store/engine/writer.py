"""One writer at a time, and one trip to the disk for all who are waiting."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from bot.store.engine.errors import is_lockout, unavailable
from bot.store.engine.prepared import directly
from bot.store.engine.turn import Turn


async def begin(
    engine: AsyncEngine, statements: Sequence[str], connection: AsyncConnection | None = None
) -> AsyncConnection:
    try:
        connection = connection or await engine.connect()
        for statement in statements:
            await connection.exec_driver_sql(statement)
    except BaseException as error:
        if connection is not None:
            await discard(connection)
        raise unavailable(error) from None
    return connection


async def end(connection: AsyncConnection, statement: str, *, closes: bool = True) -> None:
    try:
        await connection.exec_driver_sql(statement)
    except BaseException:
        await discard(connection)
        raise
    if closes:
        await connection.close()


async def discard(connection: AsyncConnection) -> None:
    """Whatever state it is in, dropping it undoes its transaction."""
    with suppress(Exception):
        await connection.invalidate()
        await connection.close()


@dataclass
class _Group:
    """The writers who share one of the database's transactions, each in a savepoint of their own."""

    connection: AsyncConnection
    members: int = 0
    has_savepoint: bool = False
    urgent: bool = False
    ended: asyncio.Event = field(default_factory=asyncio.Event)
    error: BaseException | None = None


class Writer:
    def __init__(
        self, engine: AsyncEngine, begin_statements: Sequence[str], *, keeps_connection: bool
    ) -> None:
        # First come, first served, which the databases' own waits are not.
        self.turn = Turn()
        self._engine, self._begin = engine, begin_statements
        self._group: _Group | None = None
        # SQLite tells a connection whether any other has written, so all our writing uses one.
        self._keeps_connection = keeps_connection
        self._kept: AsyncConnection | None = None  # between groups
        self._version: object = None
        self._commits: set[asyncio.Task[None]] = set()
        self._lockout: BaseException | None = None  # the last wait for another program's lock that ran out

    async def enter(self, *, urgent: bool = False) -> AsyncConnection:
        lockout = self._lockout
        await self.turn.wait(self.turn.join(ahead=urgent))
        try:
            if self._lockout is not None and self._lockout is not lockout:
                raise self._lockout  # they queued through that wait, and need not each sit out their own
            if self._group is None:
                kept, self._kept = self._kept, None
                self._group = _Group(await begin(self._engine, self._begin, kept))
            else:
                if self._group.has_savepoint:  # or each write would have to look through them all
                    await directly(self._group.connection, "RELEASE SAVEPOINT member")
                await directly(self._group.connection, "SAVEPOINT member")
                self._group.has_savepoint = True
        except BaseException as error:
            if is_lockout(error):
                self._lockout = error
            await self._leave_broken(error)
            raise unavailable(error) from None
        return self._group.connection

    async def keep(self, *, urgent: bool = False) -> None:
        """Gives up the turn at once, and returns when the work is on the disk."""
        group = self._group
        assert group is not None
        group.members += 1
        if group.members == 1 or (urgent and not group.urgent):
            group.urgent = urgent
            # The commit queues like any writer, so all who are already waiting get in before it.
            # An urgent one lets in only the other urgent writers.
            commit = asyncio.create_task(self._commit(group, self.turn.join(ahead=True) if urgent else None))
            self._commits.add(commit)
            commit.add_done_callback(self._commits.discard)
        self.turn.release()
        await group.ended.wait()
        if group.error is not None:
            raise unavailable(group.error if isinstance(group.error, Exception) else ConnectionAbortedError())

    async def undo(self) -> None:
        group = self._group
        assert group is not None
        try:
            if group.members:
                await group.connection.exec_driver_sql("ROLLBACK TO SAVEPOINT member")
            else:
                self._group = None
                await self._end(group, "ROLLBACK")
        except BaseException as error:
            await self._leave_broken(error)
            if not isinstance(error, Exception):
                raise
        else:
            self.turn.release()

    async def drain(self) -> None:
        await asyncio.gather(*self._commits)
        kept, self._kept = self._kept, None
        if kept:
            await kept.close()

    async def was_overtaken(self) -> bool:
        """Whether any other connection to SQLite may have committed since this was last asked."""
        await self.turn.wait(self.turn.join())
        try:
            if self._group is None:
                self._kept = self._kept or await begin(self._engine, ())
            connection = self._group.connection if self._group else self._kept
            assert connection is not None
            before, self._version = (
                self._version,
                (connection, await directly(connection, "PRAGMA data_version")),
            )
            return self._version != before
        finally:
            self.turn.release()

    async def _end(self, group: _Group, statement: str) -> None:
        await end(group.connection, statement, closes=not self._keeps_connection)
        self._kept = group.connection if self._keeps_connection else None

    async def _commit(self, group: _Group, place: asyncio.Future[None] | None) -> None:
        await self.turn.wait(place or self.turn.join())
        try:
            if self._group is not group:
                return
            self._group = None
            try:
                await self._end(group, "COMMIT")
            except BaseException as error:
                group.error = error
            group.ended.set()
        finally:
            self.turn.release()

    async def _leave_broken(self, error: BaseException) -> None:
        """A full disk or a lost connection takes the whole group with it, and each member hears so."""
        group, self._group = self._group, None
        try:
            if group is not None:
                group.error = error
                group.ended.set()
                await discard(group.connection)
        finally:
            self.turn.release()
