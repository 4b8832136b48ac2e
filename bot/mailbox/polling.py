"""Reads the mailbox again and again. A mail is marked as read only after it is committed."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime

from bot.jobs import Jobs
from bot.leader_election import LeaderTask
from bot.logs import describe
from bot.mailbox.imap import Connection, Listed, Unread, connected
from bot.readers.limits import MEGABYTE
from bot.readers.mail.message import MOST_MEGABYTES
from bot.settings import Settings
from bot.store.engine.database import Database
from bot.store.tables import mailbox
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.mailbox import receiving

log = logging.getLogger(__name__)

_FAILURES_BEFORE_ALERT = 3
_AFTER_WRONG_PASSWORD = 5  # times the usual wait, or the server would lock the account


async def mailbox_tasks(settings: Settings, database: Database, clock: Clock) -> list[LeaderTask]:
    poller = Poller(settings, database, clock) if settings.imap_host else None
    async with database.transaction() as tx:
        await mailbox.set_up_only(tx, poller.address if poller else None)
    return [poller.lead] if poller else []


class Poller:
    def __init__(self, settings: Settings, database: Database, clock: Clock) -> None:
        self._settings, self._database, self._clock = settings, database, clock
        self.address = (settings.imap_address or "").lower()
        self._failures = 0

    def lead(self, jobs: Jobs, _takes_over: bool) -> None:
        async def step() -> None:
            times = _AFTER_WRONG_PASSWORD if await self.poll() == "login" else 1
            await jobs.sleep(self._settings.imap_seconds * times)

        jobs.repeat("Reading the mailbox", step)

    async def poll(self) -> str | None:
        """Returns what went wrong, if anything."""
        began = self._clock()
        async with self._database.transaction(writes=False) as tx:
            meetings = await receiving.meetings_at(tx, self.address, began)
        if not meetings:
            return None
        try:
            await self._read(min(map(receiving.read_from, meetings)))
        except Exception as error:  # whatever it is, staff must hear that mail is not being read
            why = error.why if isinstance(error, Unread) else "failed"
            log.warning("The mailbox was not read to its end (%s): %s", why, describe(error))
            self._failures += 1
            if why == "login" or self._failures >= _FAILURES_BEFORE_ALERT:
                async with self._context() as ctx:
                    await receiving.note_trouble(ctx, self.address, why)
            return why
        self._failures = 0
        async with self._context(routine=True) as ctx:
            await receiving.note_read(ctx, self.address, began)
        return None

    async def _read(self, since: datetime) -> None:
        """A folder or a mail that fails holds up no other, but the reading then counts as failed."""
        failures: list[Exception] = []
        async with connected(self._settings) as server:
            for folder in await server.folders():
                async with _going_on(failures):
                    validity = await server.open(folder)
                    async with self._database.transaction(writes=False) as tx:
                        known = await mailbox.uids_in(tx, self.address, folder, validity)
                    for each in await server.listed(since, known):
                        async with _going_on(failures):
                            await self._store(server, folder, validity, each)
        if failures:
            raise failures[0]

    async def _store(self, server: Connection, folder: str, validity: int, listed: Listed) -> None:
        whole = listed.size <= MOST_MEGABYTES * MEGABYTE
        original = await server.fetch(listed.uid, whole=whole)
        arrival = await asyncio.to_thread(receiving.arrival_of, listed.received_at, original, whole=whole)
        async with self._context() as ctx:
            if stored := await receiving.receive(ctx, self.address, arrival):
                await mailbox.add_uid(ctx.tx, self.address, folder, validity, listed.uid)
        if stored and whole:
            await server.mark_read(listed.uid)

    @asynccontextmanager
    async def _context(self, *, routine: bool = False) -> AsyncIterator[Context]:
        async with self._database.transaction(routine=routine) as tx:
            yield Context(tx, OPERATOR, self._clock(), "mailbox")


@asynccontextmanager
async def _going_on(failures: list[Exception]) -> AsyncIterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, Unread) and error.why == "unreachable":
            raise
        failures.append(error)
