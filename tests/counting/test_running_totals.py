"""The live tally keeps running totals. Whatever happens, it must equal a count from nothing."""

import random
from contextlib import suppress
from functools import partial

import pytest

from bot.store.tables.common import meetings
from bot.usecases.common import ledger
from bot.usecases.counting import count, running_totals
from bot.usecases.counting.count import recount, stored_count_inputs
from bot.usecases.counting.points import arrivals_of, turnout_from
from bot.usecases.counting.running_totals import result_and_turnout, result_of
from bot.usecases.interruptions import voting_hours
from bot.usecases.registers import exclusions
from bot.usecases.voting.casting import cast_ballots
from rules.findings import Refused
from rules.meeting import Suspension
from tests.support.clock import beijing
from tests.support.companies import SHAREHOLDERS
from tests.support.large_meetings import count_as_large, save_and_restart
from tests.voting.test_objections import OBJECTION

ACCOUNTS = ("A1", "B", "C", "D", "E")
AGENDA = [
    {"id": "1", "title": "Plan A", "conflict_group": "plan"},
    {"id": "2", "title": "Plan B", "conflict_group": "plan"},
    {"id": "3", "title": "Related deal", "recused": ["A2"]},
]


async def both_counts(world, meeting_id):
    async with world.operator() as ctx:
        meeting = await meetings.find(ctx.tx, meeting_id)
        afresh = await recount(ctx.tx, meeting, await stored_count_inputs(ctx.tx, meeting))
        turnout = turnout_from(arrivals_of(meeting.sitting, afresh.holders, {}))
        return await result_and_turnout(ctx.tx, meeting), (afresh.result, turnout)


async def change_details(ctx, meeting, chance):
    account = chance.choice(ACCOUNTS)
    acts = [
        partial(exclusions.exclude, ctx, meeting, account, "conflict", 100),
        partial(exclusions.recuse, ctx, meeting, account, "1"),
        partial(exclusions.restore, ctx, meeting, account),
        partial(voting_hours.suspend, ctx, meeting, "Fault"),
    ]
    suspended = (await meetings.find(ctx.tx, meeting)).details.suspensions
    with suppress(Refused):
        if suspended and not suspended[-1].until:
            return await voting_hours.resume(ctx, meeting, "Mended")
        return await chance.choice(acts)()


@pytest.mark.parametrize("terms", [{"rulebook": "zhongke-bond"}, {}, OBJECTION, SHAREHOLDERS], ids=range(4))
async def test_running_totals_equal_a_recount_after_every_step(world, terms, monkeypatch):
    count_as_large(monkeypatch)
    meeting = await world.voting(**terms, proposals=AGENDA)
    holders = [await world.holder(meeting, account) for account in ACCOUNTS]
    chance = random.Random(str(terms))
    for step in range(20):
        world.clock.advance(seconds=40)
        if step % 4 == 3:
            await save_and_restart(world)
        await chance.choice(holders).say(
            f"/vote {chance.choice('123')} {chance.choice(['for', 'for', 'against'])} confirm"
        )
        if step % 3 == 2:
            async with world.operator() as ctx:
                await change_details(ctx, meeting, chance)
        running, afresh = await both_counts(world, meeting)
        assert running == afresh


async def test_a_holder_is_not_given_the_ballot_of_an_account_that_is_spelt_like_theirs(world, monkeypatch):
    monkeypatch.setattr(count, "_ACCOUNTS_A_GROUP", 1)
    register = "account,name,holding,holder\n0123,甲,1000,\n1,乙,5000,1800001\n123,乙,4000,1800001\n"
    meeting = await world.voting(register=register.encode())
    async with (await world.holder(meeting, "0123")).context() as ctx:
        await cast_ballots(ctx, meeting, "holder", {"1": "for"}, ["0123"])
    assert (await world.votes(meeting))["1"] == {"for": 1000}
    async with world.operator() as ctx:
        await exclusions.recuse(ctx, meeting, "1", "2")  # so that this holder is counted again
    assert (await world.votes(meeting))["1"] == {"for": 1000}


async def test_hours_that_shut_out_a_counted_ballot_take_it_out_of_the_totals(world):
    meeting = await world.voting()
    world.clock.advance(minutes=10)
    await (await world.holder(meeting, "B")).say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 2500}
    world.clock.advance(minutes=10)
    await (await world.holder(meeting, "C")).say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 3700}
    gap = Suspension(since=beijing("2026-10-09T09:20"), until=beijing("2026-10-09T09:30"))
    async with world.operator() as ctx:
        stored = await meetings.find(ctx.tx, meeting)
        details = stored.details.model_copy(update={"suspensions": (gap,)})
        await ledger.change_details(ctx, stored, details, "suspension")
    assert (await world.votes(meeting))["1"] == {"for": 1200}


async def test_a_ballot_that_was_rolled_back_leaves_no_trace_in_the_totals(world):
    meeting = await world.voting()
    first, second = await world.holder(meeting, "B"), await world.holder(meeting, "C")
    async with first.context() as ctx:
        await cast_ballots(ctx, meeting, "holder", {"1": "for"}, ["B"])
        assert (await result_of(ctx.tx, await meetings.find(ctx.tx, meeting))).attending_votes == 2500
        await ctx.tx.rollback()
    await second.say("/vote against confirm")
    assert (await world.votes(meeting))["1"] == {"against": 1200}


async def test_neither_a_ballot_nor_an_act_of_staff_costs_a_recount(room, monkeypatch):
    await room.vote("C", "against")
    await room.votes()
    monkeypatch.setattr(running_totals, "counted_afresh", None)
    await room.vote("B", "for")
    assert await room.votes() == {"for": 2500, "against": 1200}
    room.at("14:30")
    async with room.world.operator() as ctx:
        await voting_hours.suspend(ctx, room.id, "Fault")
        await voting_hours.resume(ctx, room.id, "Mended")
        await voting_hours.extend(ctx, room.id, beijing("2026-10-09T17:00"), "Lost time")
        await voting_hours.adjourn(ctx, room.id, beijing("2026-10-09T16:00"), None, "Lunch", agreed=True)
        await exclusions.recuse(ctx, room.id, "C", "1")
    assert await room.votes() == {"for": 2500}
