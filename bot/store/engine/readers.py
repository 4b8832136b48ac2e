"""Keeps a few connections out of the pool for reading, as a trip to the pool costs more than a short read."""

from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from bot.store.engine.prepared import directly
from bot.store.engine.writer import begin, discard

_MOST_KEPT = 8


class Readers:
    def __init__(self, engine: AsyncEngine, begin_statement: str, most_connections: int) -> None:
        self._engine, self._begin, self._most = engine, begin_statement, most_connections
        self._kept: list[AsyncConnection] = []

    async def begin(self) -> AsyncConnection:
        while self._kept:
            # A restart of the server leaves dead connections behind, which fail here.
            if await _survives(connection := self._kept.pop(), self._begin):
                return connection
        return await begin(self._engine, [self._begin])

    async def end(self, connection: AsyncConnection) -> None:
        if not await _survives(connection, "ROLLBACK"):
            return  # it has read all that it needed
        pool: Any = self._engine.pool
        if len(self._kept) >= _MOST_KEPT or pool.checkedout() >= self._most:  # someone may wait for the pool
            await connection.close()
        else:
            self._kept.append(connection)

    async def close(self) -> None:
        while self._kept:
            await self._kept.pop().close()


async def _survives(connection: AsyncConnection, statement: str) -> bool:
    try:
        await directly(connection, statement)
    except BaseException as error:
        await discard(connection)
        if not isinstance(error, Exception):
            raise
        return False
    return True
