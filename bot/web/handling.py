"""Stores an input, then handles it. Its effect, its replies and its completion commit together."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import Literal
from weakref import WeakValueDictionary

from pydantic import BaseModel

from bot.chat.conversation import expects_figure, respond
from bot.chat.inputs import Input, Tap, Unusable, Upload, read_message
from bot.chat.last_screen import interrupt_review
from bot.chat.screen import Screen
from bot.i18n import Translator
from bot.jobs import Jobs
from bot.logs import describe
from bot.readers.source import Source
from bot.store.engine.database import Database
from bot.store.tables.channels import inbox
from bot.store.tables.channels.inbox import Received
from bot.store.tables.common import people
from bot.usecases.common.context import Clock, Context
from bot.web import CHANNEL, transcript
from bot.web.transcript import without_echo

log = logging.getLogger(__name__)

_LOOK_AGAIN_SECONDS = 5
_BATCH = 1000
_LONGEST_UPLOAD = timedelta(minutes=10)  # after which no process can still be reading it


class StoredInput(BaseModel):
    """An input as the inbox keeps it. Of a file it keeps only the name."""

    person_id: int
    kind: Literal["tap", "menu", "text", "file"]
    value: str
    origin: int | None = None

    def as_input(self, content: bytes | None) -> Input:
        if self.kind == "file":
            return Unusable("web.upload-lost") if content is None else Upload(Source(self.value, content))
        return Tap(self.value) if self.kind == "tap" else read_message(self.value)


class Handler:
    def __init__(self, database: Database, clock: Clock, jobs: Jobs) -> None:
        self._database, self._clock, self._jobs = database, clock, jobs
        self._running: dict[int, asyncio.Task[object]] = {}  # by inbox id
        self._turns: WeakValueDictionary[int, asyncio.Lock] = WeakValueDictionary()  # by person
        self._noticed: set[int] | None = None
        self._stored = database.listen(inbox.TOPIC)

    async def take(self, key: str, said: StoredInput, now: datetime, content: bytes | None = None) -> None:
        """Returns once it is handled, whether by this call or by an earlier one with the same key."""
        sender = str(said.person_id)
        async with self._database.transaction() as tx:
            await inbox.add(tx, CHANNEL, {key: said.model_dump_json()}, now, sender)
            theirs = await inbox.unfinished_from(tx, CHANNEL, sender)
        if received := theirs.get(key):
            for earlier in theirs.values():  # another process took these, and may have died
                if earlier.id < received.id and not self._may_be_uploading(earlier):
                    self._start(earlier, None)
            await asyncio.shield(self._start(received, content))

    async def resume(self) -> None:
        """Takes up what a stopped process left: all of it at the start, then whatever lingers."""
        async with self._database.transaction(writes=False) as tx:
            left = await inbox.unfinished_after(tx, CHANNEL, 0, _BATCH)
        for received in left:
            if self._may_be_uploading(received):
                continue
            if self._noticed is None or received.id in self._noticed:
                self._start(received, None)
        self._noticed = {each.id for each in left}
        if not left:
            with self._jobs.idle():
                await self._stored.wait(None)
        await self._jobs.sleep(_LOOK_AGAIN_SECONDS)

    def _may_be_uploading(self, received: Received) -> bool:
        is_file = StoredInput.model_validate_json(received.payload).kind == "file"
        return is_file and self._clock() - received.received_at < _LONGEST_UPLOAD

    def _start(self, received: Received, content: bytes | None) -> asyncio.Task[object]:
        if received.id not in self._running:
            task = self._running[received.id] = self._jobs.spawn(self._handle(received, content))
            task.add_done_callback(lambda _: self._running.pop(received.id))
        return self._running[received.id]

    async def _handle(self, received: Received, content: bytes | None) -> None:
        said = StoredInput.model_validate_json(received.payload)
        async with self._turns.setdefault(said.person_id, asyncio.Lock()):
            try:
                await self._apply(received, said, said.as_input(content))
            except Exception as error:
                log.error("Input %d was not recorded: %s", received.id, describe(error))
                await self._apply(received, said, None)

    async def _apply(self, received: Received, said: StoredInput, sent: Input | None) -> None:
        """With nothing `sent`, it only tells them that the input failed."""
        async with self._database.transaction() as tx:
            if await inbox.is_finished(tx, received.id):
                return
            ctx = Context(tx, await people.get(tx, said.person_id), received.received_at, CHANNEL)
            figure = expects_figure(ctx.actor.awaiting)
            if sent is None:
                await interrupt_review(ctx)
                screens = [Screen().warning(Translator(ctx.actor.language)("web.not-recorded"))]
            else:
                screens = await respond(ctx, sent)
            if said.kind in ("text", "file"):
                await transcript.write_own(ctx, said.value, figure=figure)
            await transcript.write(ctx, [without_echo(each, said.value) for each in screens], said.origin)
            if not await inbox.finish(tx, received.id, self._clock()):
                await tx.rollback()
