"""On PostgreSQL, every process handles and sends for its share of the people and of the rate."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from bot.jobs import Jobs
from bot.sending.rate_limit import RateLimit
from bot.store.engine.database import Database
from bot.store.engine.shares import Share, ShareLocks, share_locks
from bot.telegram.connection import Connection

_LOOK_SECONDS = 0.25
_HANDOVER_SECONDS = 30  # a message on its way has had its answer by then, unless it is a slow upload


@dataclass
class Sharing:
    database: Database
    connection: Connection
    rate_limit: RateLimit
    rate: int  # of all processes together
    work: Callable[[Jobs, Share], None]
    _first: bool = True

    async def take_part(self) -> None:
        """Until it is cancelled, or its locks may be lost."""
        self.database.has_all_shares = False
        async with share_locks(self.database, self.rate, self.rate_limit.pause) as locks:
            while True:
                share = await locks.due(self.connection.works)
                if await locks.hold_only(share) and share.parts:
                    await self._work_on(share, locks)
                else:
                    self._first = False
                    await asyncio.sleep(_LOOK_SECONDS)

    async def _work_on(self, share: Share, locks: ShareLocks) -> None:
        self.rate_limit.rate = share.of_rate(self.rate)
        if not self._first or share != Share():
            self.rate_limit.sit_out_window()
        self._first = False
        async with Jobs() as jobs:
            self.work(jobs, share)
            self.database.has_all_shares = share == Share()
            try:
                while await locks.due(self.connection.works) == share:  # noqa: ASYNC110
                    await asyncio.sleep(_LOOK_SECONDS)
            finally:
                self.database.has_all_shares = False
            # What is on its way is recorded before the locks go, or the next process would send it again.
            jobs.stop()
            deadline = monotonic() + _HANDOVER_SECONDS
            while jobs.busy and monotonic() < deadline:
                await locks.due(self.connection.works)  # which also keeps the session alive
                await asyncio.sleep(_LOOK_SECONDS / 5)
