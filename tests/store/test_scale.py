"""What keeps a ballot quick when the register, the queue or the audience is large."""

import asyncio
import re
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import select

from bot.readers.source import Source
from bot.store.engine import sqlite
from bot.store.tables.broadcasts import mailings
from bot.store.tables.broadcasts.audiences import named, recipients
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common import people
from bot.store.tables.people import holders
from bot.store.tables.registers import loading as stored_loading
from bot.store.tables.registers import registers as stored_registers
from bot.usecases.broadcasts import queueing, sending
from bot.usecases.common import digests, notify
from bot.usecases.people.holder_list import find_holders
from bot.usecases.people.inviting import draw_up_batch
from bot.usecases.people.linking import link_by_phone
from bot.usecases.records.exporting import gather_meeting_records
from bot.usecases.registers import loading
from bot.usecases.results.recounting import recount_for
from rules.basics import Text
from tests.support import sample

WHOLE = re.compile(
    r"SCAN (?!bodies|meetings|CONSTANT|\d)|"
    r"(register_entries|register_numbers|links|ledger|votes) .*\((register|body|meeting)_id=\?\)"
)


async def rows(world, *columns, **where):
    async with world.database.transaction(writes=False) as tx:
        return sorted(map(tuple, await tx.run(select(*columns).filter_by(**where))))


async def test_a_ballot_reads_no_whole_register_or_ledger(world, database_path, monkeypatch):
    holder, real, plans = await world.holder(await world.voting(), "A1"), sqlite._Native.execute, {}

    def explained(connection, sql, values=()):
        if sql.startswith(("SELECT", "UPDATE")) and "DESC" not in sql:  # the ledger's head is one row
            plans[sql] = [
                row[3] for row in sqlite3.Connection.execute(connection, f"EXPLAIN QUERY PLAN {sql}", values)
            ]
        return real(connection, sql, values)

    monkeypatch.setattr(sqlite._Native, "execute", explained)
    await holder.say("/vote for")
    assert "Receipt" in await holder.tap("Confirm")
    assert any("holder_number = ?" in sql for sql in plans)
    assert [step for plan in plans.values() for step in plan if WHOLE.search(step)] == []


async def test_a_transaction_reads_its_own_changes_and_forgets_those_undone(world):
    user = await world.user("Lin")
    async with world.database.transaction() as tx:
        names = [(await people.get(tx, user.id)).name]
        await people.update(tx, user.id, name="Wang")
        names.append((await people.get(tx, user.id)).name)
        await tx.run(people.people.update().values(name="Zhao"))
        names.append((await people.get(tx, user.id)).name)
        await tx.rollback()
        names.append((await people.get(tx, user.id)).name)
    assert names == ["Lin", "Wang", "Zhao", "Lin"]


@pytest.fixture
async def meeting(world, monkeypatch):
    """Of three people with four holders, one has voted. Every broadcast counts as large."""
    meeting_id = await world.voting()
    await world.tick()
    for accounts in (["A1"], ["C", "D"], ["B"]):
        last = await world.holder(meeting_id, *accounts)
    await last.say("/vote for confirm")
    monkeypatch.setattr(notify, "_QUEUED_AT_ONCE", 0)
    monkeypatch.setattr(queueing, "_PEOPLE_A_TURN", 1)
    return meeting_id


async def broadcast(world, meeting, target="all"):
    draft = sending.BroadcastDraft(meeting_id=meeting, token="once", text=Text(en="Vote"), target=target)
    async with world.operator() as ctx:
        return await sending.confirm(ctx, draft)


@pytest.mark.parametrize(("target", "people", "left_out"), [("all", 3, 0), ("unvoted", 2, 1)])
async def test_a_large_broadcast_is_queued_once_for_each_even_across_a_crash(
    world, meeting, monkeypatch, target, people, left_out
):
    sent, real = await broadcast(world, meeting, target), queueing._queue

    async def crash_at_the_second(ctx, queue, some):
        await real(ctx, queue, some)
        if some[0].person_id == 2:
            monkeypatch.setattr(queueing, "_queue", real)
            raise OSError("cut off")

    monkeypatch.setattr(queueing, "_queue", crash_at_the_second)
    world.clock.advance(seconds=10)
    with pytest.raises(OSError, match="cut off"):
        await world.tick()
    assert await rows(world, outbox.c.person_id, broadcast_id=sent) == [(1,)]
    await world.tick()
    assert await rows(world, outbox.c.person_id, broadcast_id=sent) == [(1,), (2,), (3,)][:people]
    assert len(await rows(world, recipients.c.account, broadcast_id=sent)) == people + 1
    assert len(await rows(world, named.c.holder_key, broadcast_id=sent)) == left_out
    async with world.operator() as ctx:
        mailing = await mailings.get(ctx.tx, sent)
    assert (mailing.state, mailing.unlinked) == ("sending", 1)


async def test_a_large_broadcast_can_be_stopped_before_it_is_queued(world, meeting):
    sent = await broadcast(world, meeting)
    async with world.operator() as ctx:
        await sending.stop(ctx, sent)
    await world.tick()
    assert await rows(world, outbox.c.state, broadcast_id=sent) == [("stopped",)] * 3


async def test_an_abandoned_register_goes_a_part_at_a_time(world, monkeypatch):
    meeting = await world.draft()
    async with world.operator() as ctx:
        staged = await loading.stage_register(ctx, meeting, "early", Source("r.csv", sample.REGISTER))
    monkeypatch.setattr(stored_loading, "_ROWS_DROPPED_A_TURN", 4)
    world.clock.advance(days=2)
    left = []
    for _ in range(4):
        await world.tick()
        left.append(
            len(await rows(world, stored_registers.entries.c.account, register_id=staged.register.id))
        )
    assert left == [6, 6, 2, 0]  # the rows of its indexes go first
    assert (staged.register.id,) not in await rows(world, stored_registers.registers.c.id)


def _by_phone(ctx, _meeting):
    return link_by_phone(ctx, "+8613800000001", "010011")


@pytest.mark.parametrize(
    ("module", "scan", "use_case"),
    [
        (stored_registers, "part", gather_meeting_records),
        (digests, "as_text", recount_for),
        (holders, "with_id_end", _by_phone),
        (holders, "named", lambda ctx, _: find_holders(ctx, 1, "示例", 5)),
        (holders, "unreached", lambda ctx, _: draw_up_batch(ctx, 1)),
    ],
)
async def test_others_can_write_while_a_whole_register_is_read(world, monkeypatch, module, scan, use_case):
    meeting = await world.voting()
    trustee, real, written = await world.staff(meeting), getattr(module, scan), []
    world.clock.now = sample.CLOSES + timedelta(hours=1)

    async def slow(*arguments):
        written.append(await asyncio.wait_for(world.user("Someone else"), 10))
        return await real(*arguments)

    monkeypatch.setattr(module, scan, slow)
    async with trustee.context() as ctx:
        assert await use_case(ctx, meeting)
    assert written


def test_looking_for_old_uploads_reads_no_other_form(database_path):
    sweep = "DELETE FROM forms WHERE created_at < ? AND kind = ?"
    with closing(sqlite3.connect(database_path)) as database:
        ((*_, step),) = database.execute(f"EXPLAIN QUERY PLAN {sweep}", (0, "KeptFile"))
    assert "(kind=? AND created_at<?)" in step
