"""Handles one stored update. Its effect, its replies and its completion commit together."""

import logging
from dataclasses import dataclass
from functools import partial

from bot.chat.conversation import respond
from bot.chat.interruptions.outages import note_sent_time
from bot.chat.last_screen import interrupt_review
from bot.chat.screen import Screen
from bot.i18n import Translator, language_for
from bot.jobs import Jobs
from bot.logs import describe
from bot.store.engine.database import Database, Transaction
from bot.store.engine.errors import problem_in
from bot.store.tables.channels import inbox, outbox
from bot.store.tables.channels.inbox import Received
from bot.store.tables.common import people
from bot.telegram import CHANNEL
from bot.telegram.api import Api
from bot.telegram.downloads import Downloads
from bot.telegram.failure_replies import FailureReplies
from bot.telegram.groups import Groups
from bot.telegram.updates import BlockChanged, ParsedUpdate, RemoteFile, SaidInGroup, read_update
from bot.usecases.common.actors import recognise
from bot.usecases.common.context import Clock, Context
from bot.usecases.people.posted_invitations import withdraw_posted

log = logging.getLogger(__name__)


@dataclass
class Handler:
    database: Database
    clock: Clock
    jobs: Jobs
    downloads: Downloads
    groups: Groups
    api: Api
    failure_replies: FailureReplies

    async def handle(self, received: Received, address: str | None) -> None:
        await self.jobs.insist(f"Handling update {received.id}", partial(self._try, received, address))

    async def _try(self, received: Received, address: str | None) -> None:
        try:
            async with self.database.transaction() as tx:
                await self._apply(tx, received)
                if not await inbox.finish(tx, received.id, self.clock()):
                    await tx.rollback()
        except Exception as error:
            if problem_in(error) in ("locked", "full", "unreachable"):
                # It is stored, so a restart would handle it whatever its sender had been told.
                self.failure_replies.held(received.payload)
                raise
            log.error("Update %d was not recorded: %s", received.id, describe(error))
            await self.jobs.insist("Closing a failed update", partial(self._give_up, received, address))

    async def _apply(self, tx: Transaction, received: Received) -> None:
        match read_update(received.payload, self.api.username):
            case ParsedUpdate() as spoken:
                await self._converse(tx, spoken, received)
            case BlockChanged(address, blocked):
                await people.set_blocked(tx, CHANNEL, address, blocked)
            case SaidInGroup() as said:
                sender = await people.at(tx, CHANNEL, said.address)
                if await withdraw_posted(
                    tx, said.codes, [sender.id] if sender else [], CHANNEL, received.received_at
                ):
                    await tx.commit()  # before the group is told that it is withdrawn
                    self.jobs.spawn(self.groups.say_withdrawn(said))
                elif said.called:
                    self.jobs.spawn(self.groups.point_away(said))

    async def _converse(self, tx: Transaction, spoken: ParsedUpdate, received: Received) -> None:
        sent, origin, now = spoken.sent, spoken.origin, received.received_at
        address, name, language_tag = spoken.author
        unblocked = await people.unblocked_at(tx, CHANNEL, address)
        person = unblocked or await people.at(tx, CHANNEL, address)
        is_new = person is None
        language = language_tag and language_for(language_tag)
        if person is None or person.name != name or language not in (None, person.client_language):
            person = await recognise(tx, CHANNEL, address, name, language_tag, now)
        if is_new or isinstance(sent, RemoteFile):
            await tx.commit()  # a refusal rolls back, and a download must not hold the turn to write
        if isinstance(sent, RemoteFile):
            sent = await self.downloads.fetch(sent, person.awaiting)
        await note_sent_time(Context(tx, person, now, CHANNEL), sent, spoken.sent_at)
        for screen in await respond(Context(tx, person, now, CHANNEL), sent):
            await outbox.add_reply(tx, person.id, CHANNEL, screen.model_dump_json(), origin, now)
            if screen.replaces:
                origin = None  # or the next screen would be written over this one
        if not unblocked:
            await people.set_blocked(tx, CHANNEL, address, False)

    async def _give_up(self, received: Received, address: str | None) -> None:
        async with self.database.transaction() as tx:
            now = self.clock()
            unfinished = await inbox.finish(tx, received.id, now)
            if unfinished and address:
                person = await people.at(tx, CHANNEL, address)
                person = person or await recognise(tx, CHANNEL, address, "", None, now)
                await interrupt_review(Context(tx, person, now, CHANNEL))
                screen = Screen().warning(Translator(person.language)("telegram.not-recorded"))
                await outbox.add_reply(tx, person.id, CHANNEL, screen.model_dump_json(), None, now)
