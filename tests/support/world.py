"""The real dialogues, use cases and database, with a channel that only remembers what it was shown."""

from contextlib import asynccontextmanager

from sqlalchemy import select

from bot.chat.conversation import respond, word_event
from bot.chat.inputs import Tap, Upload, read_message
from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.scheduler import Scheduler
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common import entry_details, ledger, meetings, people, staff
from bot.store.tables.people import links
from bot.usecases.common.actors import recognise
from bot.usecases.common.context import OPERATOR, Context
from bot.usecases.common.entries import read_entries
from bot.usecases.common.personal_details import with_details
from bot.usecases.common.seats import register_part
from bot.usecases.counting.running_totals import result_of
from bot.usecases.planning import drafting
from bot.usecases.registers import loading
from tests.support import sample
from tests.support.clock import FakeClock
from tests.support.copying import once

CHANNEL = "test"


def text_of(screens):
    return "\n".join(block.text for screen in screens for block in screen.blocks)


class User:
    """Each act returns the text that came back."""

    def __init__(self, world, person_id):
        self.world, self.id = world, person_id
        self.screens = []  # all that they were shown
        self.last = []

    @asynccontextmanager
    async def context(self):
        async with self.world.database.transaction() as tx:
            yield Context(tx, await people.get(tx, self.id), self.world.clock(), CHANNEL)

    async def send(self, sent):
        async with self.context() as ctx:
            screens = await respond(ctx, sent)
        return self._show(screens)

    async def say(self, text):
        return await self.send(read_message(text))

    async def upload(self, name, content):
        return await self.send(Upload(Source(name, content)))

    async def press(self, action):
        return await self.send(Tap(action))

    async def tap(self, *labels):
        for label in labels:
            shown = await self.press(self.button(label).action)
        return shown

    def button(self, label):
        """From the newest screen that has it. A whole label comes before a part of one."""
        for screen in reversed(self.screens):
            buttons = [button for row in screen.buttons for button in row if label in button.label]
            if buttons:
                return min(buttons, key=lambda button: button.label != label)
        raise AssertionError(f"no button {label!r}; last saw {text_of(self.last)!r} with {self.labels}")

    @property
    def labels(self):
        return [button.label for screen in self.last for row in screen.buttons for button in row]

    @property
    def attachment(self):
        return next(screen.attachment for screen in reversed(self.screens) if screen.attachment)

    async def news(self):
        """Lets the timetable run, then delivers whatever is waiting for them."""
        await self.world.tick()
        async with self.context() as ctx:
            theirs = (outbox.c.person_id == self.id) & (outbox.c.state == "pending")
            events = await ctx.tx.scalars(select(outbox.c.event).where(theirs).order_by(outbox.c.id))
            await ctx.tx.run(outbox.update().where(theirs).values(state="sent"))
            screens = [screen for event in events for screen in await word_event(ctx, event)]
        return self._show(screens)

    def _show(self, screens):
        self.last = screens
        self.screens += screens
        return text_of(screens)


class World:
    def __init__(self, database, may_copy=False):
        self.database, self.may_copy = database, may_copy
        self.clock = FakeClock(sample.NOTICE_DAY)
        self.users = 0
        self._scheduler = None

    @asynccontextmanager
    async def operator(self):
        async with self.database.transaction() as tx:
            yield Context(tx, OPERATOR, self.clock(), "cli")

    async def tick(self):
        """As in the service, it does nothing unless something was written or a named moment has come."""
        if self._scheduler is None or self._scheduler.database is not self.database:
            self._scheduler = Scheduler(self.database, lambda: self.clock())
        await self._scheduler.step()

    async def user(self, name="Visitor", language="en"):
        self.users += 1
        address = str(self.users)
        async with self.database.transaction() as tx:
            person = await recognise(tx, CHANNEL, address, name, language, self.clock())
        return User(self, person.id)

    async def staff(self, meeting_id, role="trustee", language="en"):
        user = await self.user(role.title(), language)
        async with self.operator() as ctx:
            await staff.appoint(ctx.tx, (await meetings.find(ctx.tx, meeting_id)).body_id, user.id, role)
        return user

    async def holder(self, meeting_id, *accounts, language="en"):
        user = await self.user(f"Holder {accounts[0]}", language)
        return await self.link(user, meeting_id, *accounts)

    async def link(self, user, meeting_id, *accounts):
        async with self.operator() as ctx:
            meeting = await meetings.find(ctx.tx, meeting_id)
            for holder in (await register_part(ctx.tx, meeting, accounts)).holders.values():
                await links.add(ctx.tx, meeting.body_id, user.id, holder, "invitation", ctx.now)
        return user

    @once
    async def draft(self, rulebook="weiming-bond", register=sample.REGISTER, **changes):
        """A meeting with an early register. Returns its id."""
        async with self.operator() as ctx:
            sitting = read_meeting(Source("meeting.toml", sample.meeting_file(rulebook, **changes)))
            meeting = await drafting.create_meeting(ctx, sitting)
        await self.load(meeting.id, "early", register)
        return meeting.id

    @once
    async def published(self, rulebook="weiming-bond", register=sample.REGISTER, **changes):
        meeting_id = await self.draft(rulebook, register, **changes)
        async with self.operator() as ctx:
            await drafting.publish(ctx, meeting_id, disclosed=True)
        return meeting_id

    async def load(self, meeting_id, purpose, register=sample.REGISTER):
        async with self.operator() as ctx:
            staged = await loading.stage_register(ctx, meeting_id, purpose, Source("register.csv", register))
            await loading.adopt_register(ctx, meeting_id, staged.register.id)

    async def open_voting(self, meeting_id, register=sample.REGISTER):
        self.clock.now = sample.OPENS
        await self.load(meeting_id, "record", register)

    @once
    async def voting(self, rulebook="weiming-bond", register=sample.REGISTER, **changes):
        """A meeting whose voting has just opened."""
        meeting_id = await self.published(rulebook, register, **changes)
        await self.open_voting(meeting_id, register)
        return meeting_id

    async def result(self, meeting_id):
        async with self.operator() as ctx:
            return await result_of(ctx.tx, await meetings.find(ctx.tx, meeting_id))

    async def votes(self, meeting_id):
        """By proposal, the columns that are not empty."""
        results = (await self.result(meeting_id)).proposals
        return {each.proposal.id: {key: n for key, n in each.votes.items() if n} for each in results}

    async def entries(self, meeting_id, kind):
        async with self.operator() as ctx:
            entries = read_entries(await ledger.after(ctx.tx, meeting_id))
            entries = with_details(entries, await entry_details.of_meeting(ctx.tx, meeting_id))
        return [entry for entry in entries.values() if isinstance(entry, kind)]
