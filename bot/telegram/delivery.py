"""Takes one outbox row one message further, and records how far it has got."""

import logging
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

from telegram.error import BadRequest, Forbidden, RetryAfter, TelegramError

from bot.chat.conversation import word_event
from bot.chat.screen import Screen
from bot.i18n import Translator
from bot.jobs import Jobs
from bot.sending.failures import FAILURES
from bot.sending.loop import SetAside, TryAgain
from bot.sending.rate_limit import Permit
from bot.store.engine.database import Database, Transaction
from bot.store.engine.shares import pause_others
from bot.store.tables.channels import chats, outbox
from bot.store.tables.channels.chats import Chat, Controls, Slot
from bot.store.tables.channels.outbox import Outcome, Outgoing, Priority
from bot.store.tables.common import people
from bot.telegram import CHANNEL
from bot.telegram.api import Api
from bot.telegram.drawing import Drawing, Step
from bot.telegram.errors import TooLarge, pause_asked, reason
from bot.telegram.menus import Menus
from bot.telegram.messenger import Messenger
from bot.telegram.render import render
from bot.telegram.stuck_messages import StuckMessages
from bot.telegram.uploads import Uploads
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.messaging.trouble import Stuck, note_stuck_message

log = logging.getLogger(__name__)


@dataclass
class Progress:
    controls: Controls
    slots: dict[str, Slot]
    steps_taken: int
    screens: str = ""
    outcome: Outcome | None = None


@dataclass(frozen=True)
class PendingMessage:
    row: Outgoing
    chat: Chat


@dataclass
class Deliverer:
    api: Api
    database: Database
    clock: Clock
    jobs: Jobs
    menus: Menus
    uploads: Uploads
    stuck: StuckMessages

    channel = CHANNEL
    topic = outbox.TOPIC
    replies_at_once = 128
    others_at_once = 24  # few, because each queues to write, ahead of the next ballot

    def holds_back(self, priority: int) -> bool:
        return priority == Priority.BROADCAST and bool(self.uploads.under_way)

    async def pick_up(self, tx: Transaction, outgoing_id: int) -> PendingMessage | None:
        if (row := await outbox.pending(tx, outgoing_id)) is None:
            self.stuck.forget(outgoing_id, sent=False)
            return None
        return PendingMessage(row, await chats.get(tx, row.person_id, CHANNEL))

    async def advance(self, parcel: PendingMessage, permit: Permit) -> bool:
        row, before = parcel.row, parcel.chat
        slots = {name: deepcopy(slot) for name, slot in before.slots.items()}
        progress = Progress(replace(before.controls), slots, row.parts_sent)
        try:
            if row.address is None or (row.blocked and row.priority != Priority.REPLY):
                progress.outcome = "blocked"
            else:
                t = Translator(before.language)
                messenger = Messenger(self.api, int(row.address), t, permit, self.uploads, row.priority)
                await self._send(row, await self._screens(row), messenger, progress)
        except Forbidden:
            progress.outcome = "blocked"
        except TooLarge:
            log.error("Message %d is too large for the relay", row.id)
            progress.outcome = "failed"
            self._tell_staff("too-large")
        except BadRequest as error:
            log.error("Telegram refused message %d: %s", row.id, reason(error))
            progress.outcome = "failed"
        except RetryAfter as error:
            # Telegram does not say which limit was passed, so everything waits.
            FAILURES[CHANNEL] += 1
            permit.rate_limit.pause(pause_asked(error))
            log.warning("Telegram asked for a pause of %s s", pause_asked(error))
            if not self.database.has_all_shares:
                self.jobs.spawn(self._pause_others(pause_asked(error)))
            return False
        except TelegramError as error:
            self._retry_unless_hopeless(row, error)
            progress.outcome = "failed"
        FAILURES[CHANNEL] += progress.outcome == "failed"
        self.stuck.forget(row.id, sent=progress.outcome == "sent")
        # Until this is saved the chat gets nothing more, or it would get the same message again.
        await self.jobs.insist("Recording a sent message", partial(self._save, row, before, progress))
        return progress.outcome is not None

    def _retry_unless_hopeless(self, row: Outgoing, error: TelegramError) -> None:
        if (seconds := self.stuck.wait_after(row.id, error)) is None:
            raise TryAgain(reason(error)) from None
        log.error("Message %d does not go, though Telegram answers: %s", row.id, reason(error))
        self._tell_staff("refused")
        if not self.stuck.is_hopeless(row.id):
            FAILURES[CHANNEL] += 1
            raise SetAside(seconds) from None

    def _tell_staff(self, why: Stuck) -> None:
        async def tell() -> None:
            async with self.database.transaction() as tx:
                await note_stuck_message(Context(tx, OPERATOR, self.clock(), CHANNEL), why)

        self.jobs.spawn(tell())

    async def _pause_others(self, seconds: float) -> None:
        async with self.database.transaction(urgent=True) as tx:
            await pause_others(tx, seconds)

    async def _screens(self, row: Outgoing) -> list[Screen]:
        if row.screen is not None:
            return [Screen.model_validate_json(line) for line in row.screen.split("\n")]
        async with self.database.transaction() as tx:
            person = await people.get(tx, row.person_id)
            return await word_event(Context(tx, person, self.clock(), CHANNEL), row.event or "")

    async def _send(
        self, row: Outgoing, screens: list[Screen], messenger: Messenger, progress: Progress
    ) -> None:
        steps: list[Step] = []
        for place, screen in enumerate(screens):
            if screen.menu and not row.parts_sent:
                await self.menus.update(messenger.chat_id, screen.menu, progress.controls)
            drawing = Drawing(
                messenger,
                screen,
                parts=render(screen, messenger.t),
                key=f"{row.id}-{place}",
                origin=row.origin,
                is_reply=row.priority == Priority.REPLY,
                controls=progress.controls,
                slots=progress.slots,
            )
            steps += drawing.steps()
        if messenger.permit.rate_limit.paused:
            return  # Telegram has asked for a pause since the permit was given
        taken = row.parts_sent
        while taken < len(steps) and await steps[taken]():
            taken += 1
        progress.steps_taken = taken
        if messenger.left_out_file:
            self._tell_staff("too-large")
        if taken >= len(steps) and messenger.left_out_file:
            progress.outcome = "failed"
        elif taken >= len(steps):
            progress.outcome = "sent" if screens else "dropped"
        elif row.screen or any(screen.blocks or screen.buttons for screen in screens) or len(screens) > 1:
            # An event keeps its wording from here on, so that its parts belong together.
            # A lone file has no parts, and is not copied for each holder who has to wait for it.
            progress.screens = row.screen or "\n".join(screen.model_dump_json() for screen in screens)

    async def _save(self, row: Outgoing, before: Chat, after: Progress) -> None:
        """A reply's record goes ahead of waiting ballots: until then, a kill would repeat the reply."""
        async with self.database.transaction(urgent=row.priority == Priority.REPLY) as tx:
            if after.outcome:
                await outbox.finish(tx, row.id, after.outcome)
            elif after.screens:
                await outbox.save_progress(tx, row.id, after.steps_taken, after.screens)
            if after.outcome == "blocked" and row.address and not row.blocked:
                await people.set_blocked(tx, CHANNEL, row.address, True)
            if after.controls != before.controls:
                await chats.save_controls(tx, row.person_id, CHANNEL, after.controls)
            for name in before.slots.keys() - after.slots.keys():
                await chats.drop_slot(tx, row.person_id, CHANNEL, name)
            for name, slot in after.slots.items():
                if slot != before.slots.get(name):
                    await chats.save_slot(tx, row.person_id, CHANNEL, slot)
