"""Takes stored updates in the order received: many people's at once, and each person's one by one."""

import asyncio
import json
from collections import deque

from bot.jobs import Jobs
from bot.store.engine.database import Database
from bot.store.engine.shares import Share
from bot.store.tables.channels import inbox
from bot.store.tables.channels.inbox import Received
from bot.telegram import CHANNEL
from bot.telegram.handling import Handler
from bot.telegram.updates import summarise_update

_BATCH = 500
_AT_ONCE = 48  # they share a commit, and whoever else wants to write waits behind them


class Receiver:
    def __init__(self, database: Database, handler: Handler, jobs: Jobs, share: Share) -> None:
        self._share = share
        self._database, self._handler, self._jobs = database, handler, jobs
        self._stored = database.listen(inbox.TOPIC)
        self._last_id = 0  # so a start replays whatever is unfinished
        self._lines: dict[str | None, deque[tuple[Received, bool]]] = {}  # by sender, and if it has a file
        self._room = asyncio.Semaphore(_AT_ONCE)

    async def step(self) -> None:
        async with self._database.transaction(writes=False) as tx:
            batch = await inbox.unfinished_after(tx, CHANNEL, self._last_id, _BATCH)
        for received in batch:
            seen = summarise_update(json.loads(received.payload))
            self._last_id = received.id
            if not self._share.has(seen.address):
                continue
            if seen.address not in self._lines:
                self._lines[seen.address] = deque()
                self._jobs.spawn(self._work_through(seen.address))
            self._lines[seen.address].append((received, seen.has_file))
        if len(batch) < _BATCH:
            with self._jobs.idle():
                await self._stored.wait(None)

    async def _work_through(self, address: str | None) -> None:
        """Each update queues for room afresh, so a flood takes one place among everyone else's."""
        line = self._lines[address]
        while line and not self._jobs.stopping:
            received, has_file = line.popleft()
            if has_file:  # a download may stall, and has its own limit
                await self._handler.handle(received, address)
                continue
            async with self._room:
                if not self._jobs.stopping:
                    await self._handler.handle(received, address)
        del self._lines[address]
