"""Words a person's events when their page asks for news.

Until then an event waits in the outbox. So a broadcast costs nothing for whoever is away, and a live
tally is not looked at for someone who has closed the page.
"""

import asyncio
import logging
from collections.abc import Callable

from sqlalchemy.exc import OperationalError

from bot.chat.conversation import word_event
from bot.chat.screen import Screen
from bot.logs import describe
from bot.store.engine.database import Database
from bot.store.tables.channels import outbox
from bot.store.tables.channels.outbox import QueuedMessage
from bot.store.tables.common import people
from bot.usecases.common.context import Clock, Context
from bot.web import CHANNEL, transcript

log = logging.getLogger(__name__)

_MESSAGES_AT_ONCE = 20
_PAGES_AT_ONCE = 8  # few, because each queues to write, ahead of the next ballot


class Deliverer:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        # For the pages that a broadcast wakes all together. Someone who is only now arriving goes ahead.
        self.room = asyncio.Semaphore(_PAGES_AT_ONCE)

    async def deliver(self, person_id: int, present: Callable[[], bool]) -> None:
        async with self._database.transaction(writes=False) as tx:
            queued = await outbox.queued_for(tx, CHANNEL, person_id, _MESSAGES_AT_ONCE)
        for message in queued:
            if not present():
                return
            try:
                await self._word(person_id, message)
            except OperationalError:
                raise  # the database's trouble, not this message's: the page will ask again
            except Exception as error:
                log.error("Message %d cannot be worded: %s", message.id, describe(error))
                async with self._database.transaction() as tx:
                    await outbox.finish_queued(tx, message.id, "failed")

    async def _word(self, person_id: int, message: QueuedMessage) -> None:
        async with self._database.transaction() as tx:
            ctx = Context(tx, await people.get(tx, person_id), self._clock(), CHANNEL)
            if message.screen is None:
                screens = await word_event(ctx, message.event or "")
            else:
                screens = [Screen.model_validate_json(line) for line in message.screen.split("\n")]
            await transcript.write(ctx, screens)
            if not await outbox.finish_queued(tx, message.id, "sent" if screens else "dropped"):
                await tx.rollback()
