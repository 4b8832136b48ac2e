"""An idle service reads nothing, and still misses nothing that falls due."""

from datetime import time, timedelta

import pytest
from sqlalchemy import select

from bot.chat.screen import Screen
from bot.scheduler import Scheduler
from bot.store.engine.database import CHANGED, open_database
from bot.store.tables.channels.outbox import add_reply, outbox
from bot.store.tables.common import meetings
from bot.usecases.broadcasts import reminders, sending
from rules.basics import Text
from tests.demands.test_demand_dialogues import fill
from tests.proxies.test_acceptance import appointed
from tests.support import sample
from tests.support.messaging import set_up
from tests.support.running_bot import running_bot
from tests.support.world import User, World
from tests.telegram.helpers import known_user

INSTANT = timedelta(microseconds=1)


async def settle(world):
    for _ in range(3):
        await world.tick()
        world.clock.advance(seconds=6)
    await world.tick()


async def test_with_nothing_due_the_scheduler_runs_no_statement(world, statements):
    await world.published()  # its register is overdue
    await world.voting(security_code="990002")
    await settle(world)
    statements.clear()
    for _ in range(30):
        world.clock.advance(seconds=1)
        await world.tick()
    assert statements == []


async def test_a_change_has_only_the_changed_meeting_gone_through(world, monkeypatch):
    await world.published()
    second = await world.published(security_code="990002")
    await settle(world)
    seen, tick = [], reminders.tick
    monkeypatch.setattr(reminders, "tick", lambda ctx, meeting: seen.append(meeting.id) or tick(ctx, meeting))
    await world.user()
    await world.tick()
    async with world.operator() as ctx:
        await meetings.update(ctx.tx, second, published_at=ctx.now)
    await world.tick()
    assert seen == [second]


async def schedule(world, meeting, at):
    draft = sending.BroadcastDraft(meeting_id=meeting, token="t", text=Text(zh="请按时表决"), at=at)
    async with world.operator() as ctx:
        await sending.confirm(ctx, draft)


async def test_nothing_falls_due_before_the_moment_that_the_scheduler_waits_for(world):
    """Just before each, a new scheduler, which goes through everything, must find nothing to write."""
    meeting = await world.published()
    await set_up(world, agreed_for=meeting, quiet_hours=(time(21), time(8)))
    trustee = await world.staff(meeting)
    world.clock.now = sample.OPENS - timedelta(hours=59)  # so that the mandate's reminder falls at night
    await appointed(world, meeting)
    await fill(trustee, "demand-desk", "Record an event", "未付息", "2026-09-16")
    await world.load(meeting, "early")
    await schedule(world, meeting, sample.STARTS - timedelta(minutes=7))
    scheduler, changed = Scheduler(world.database, world.clock), world.database.listen(CHANGED)
    while world.clock.now < sample.CLOSES + timedelta(days=2):
        if world.clock.now == sample.OPENS:
            await world.load(meeting, "record")
            await trustee.press(f"tally-live:{meeting}:on")
        await scheduler.step()
        while changed.take():
            async with world.database.transaction() as tx:  # as the channels would
                chats = outbox.update().where(outbox.c.person_id.is_not(None))
                await tx.run(chats.values(state="sent"))
                await tx.run(
                    outbox.update()
                    .where(outbox.c.broadcast_id.is_not(None))
                    .values(state="sent", expires_at=None)
                )
            changed.take()
            await scheduler.step()
        until = max(scheduler._ticked.until, world.clock.now + INSTANT)
        world.clock.now = until - INSTANT
        await Scheduler(world.database, world.clock).step()
        assert not changed.take(), until
        world.clock.now = until
    async with world.operator() as ctx:
        events = await ctx.tx.scalars(select(outbox.c.event).where(outbox.c.event.is_not(None)))
        assert "expired" in await ctx.tx.scalars(select(outbox.c.reason))
    assert {each.partition(":")[0] for each in events} >= {
        *("duty-due", "mandate-unaccepted", "demand-news", "broadcast-text", "tally"),
        *("voting-open", "voting-closing", "voting-closed"),
    }


async def test_only_another_connections_commit_counts_as_made_elsewhere(world, database_location):
    database = world.database
    if database.shared:
        pytest.skip("PostgreSQL announces changes instead")
    changed = database.listen(CHANGED)
    await database.writer.was_overtaken()
    await world.user()
    assert changed.take()
    assert not await database.writer.was_overtaken()
    async with open_database(database_location) as other:
        await World(other).user("Another")
    await world.user()  # which must not hide it
    assert [await database.writer.was_overtaken() for _ in range(2)] == [True, False]


async def test_an_idle_service_sends_what_another_process_leaves_for_it(database_location):
    async with (
        running_bot(database_location=database_location) as bot,
        open_database(database_location) as other,
    ):
        beside, user = World(other), await known_user(bot)
        meeting = await beside.published()
        await beside.link(User(beside, user.person_id), meeting, "B")
        await schedule(beside, meeting, later := bot.clock.now + timedelta(hours=1))
        bot.clock.now = later
        await user.sees("请按时表决")
        await bot.settled()
        async with beside.operator() as ctx:
            await add_reply(
                ctx.tx, user.person_id, "telegram", Screen().text("另一进程").model_dump_json(), None, ctx.now
            )
        await user.sees("另一进程")
