"""The live tally keeps running totals. Whatever happens, it must equal a count from nothing."""

import random
from contextlib import suppress

import pytest

from bot.store.tables.common import meetings
from bot.usecases.counting import running_totals
from bot.usecases.counting.count import recount, stored_count_inputs
from bot.usecases.counting.points import arrivals_of, turnout_from
from bot.usecases.counting.running_totals import result_and_turnout, result_of
from bot.usecases.registers import exclusions
from bot.usecases.voting.casting import cast_ballots
from rules.findings import Refused
from tests.support.companies import SHAREHOLDERS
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


@pytest.mark.parametrize("terms", [{"rulebook": "zhongke-bond"}, {}, OBJECTION, SHAREHOLDERS], ids=range(4))
async def test_running_totals_equal_a_recount_after_every_step(world, terms):
    meeting = await world.voting(**terms, proposals=AGENDA)
    holders = [await world.holder(meeting, account) for account in ACCOUNTS]
    chance = random.Random(str(terms))
    for step in range(20):
        world.clock.advance(seconds=40)
        await chance.choice(holders).say(
            f"/vote {chance.choice('123')} {chance.choice(['for', 'for', 'against'])} confirm"
        )
        if step % 7 == 6:
            async with world.operator() as ctx:
                with suppress(Refused):
                    await exclusions.exclude(ctx, meeting, chance.choice(ACCOUNTS), "conflict", 100)
        running, afresh = await both_counts(world, meeting)
        assert running == afresh


async def test_a_ballot_that_was_rolled_back_leaves_no_trace_in_the_totals(world):
    meeting = await world.voting()
    first, second = await world.holder(meeting, "B"), await world.holder(meeting, "C")
    async with first.context() as ctx:
        await cast_ballots(ctx, meeting, "holder", {"1": "for"}, ["B"])
        assert (await result_of(ctx.tx, await meetings.find(ctx.tx, meeting))).attending_votes == 2500
        await ctx.tx.rollback()
    await second.say("/vote against confirm")
    assert (await world.votes(meeting))["1"] == {"against": 1200}


async def test_a_new_ballot_is_added_without_a_recount(world, monkeypatch):
    meeting = await world.voting()
    await world.result(meeting)
    monkeypatch.setattr(running_totals, "counted_afresh", None)
    await (await world.holder(meeting, "B")).say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 2500}
