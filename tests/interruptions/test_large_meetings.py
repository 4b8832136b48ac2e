"""A large meeting's ballots are read outside the turn to write, so more may come before the act."""

import asyncio

import pytest
from sqlalchemy import select

from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common import ledger, meetings
from bot.usecases.common import long_ledgers
from bot.usecases.counting import running_totals
from bot.usecases.deferral import unanimous
from bot.usecases.interruptions import voting_hours
from bot.usecases.registers import loading, succession
from bot.usecases.voting.casting import cast_ballots
from tests.support import sample
from tests.support.clock import beijing
from tests.support.large_meetings import count_as_large
from tests.voting.test_objections import OBJECTION


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs something while the ledger is being read, which it could not if the reader had the turn."""
    count_as_large(monkeypatch)
    monkeypatch.setattr(long_ledgers, "MOST_ROUNDS", 1)  # so that what it adds is read in the turn
    real, waiting = ledger.pages, []

    async def pages(*given, **named):
        async for lines in real(*given, **named):
            while waiting:
                await asyncio.wait_for(waiting.pop()(), 10)
            yield lines

    monkeypatch.setattr(ledger, "pages", pages)
    return waiting.append


def voting_at(room, clock, account):
    async def vote():
        room.at(clock)
        await room.cast(await room.world.holder(room.id, account), account, "for")

    return vote


async def details(room):
    async with room.world.operator() as ctx:
        return (await meetings.find(ctx.tx, room.id)).details


async def test_a_ballot_counts_if_it_comes_while_suspending_and_not_while_resuming(room, meanwhile):
    await room.vote("C", "against")
    room.at("10:00")
    meanwhile(voting_at(room, "10:01", "B"))
    async with room.world.operator() as ctx:
        await voting_hours.suspend(ctx, room.id, "Fault")
    assert (await details(room)).suspensions[0].since == beijing("2026-10-09T10:01")
    meanwhile(voting_at(room, "10:02", "D"))
    async with room.world.operator() as ctx:
        await voting_hours.resume(ctx, room.id, "Mended")
    assert await room.votes() == {"for": 2500, "against": 1200}


async def test_a_late_ballot_that_comes_while_extending_stays_late(room, meanwhile):
    await room.vote("C", "against")
    room.at("15:10")
    meanwhile(voting_at(room, "15:11", "B"))
    async with room.world.operator() as ctx:
        await voting_hours.extend(ctx, room.id, beijing("2026-10-09T17:00"), "Lost time")
    assert await room.votes() == {"against": 1200}


async def test_an_adjournment_begins_after_a_ballot_that_comes_meanwhile(room, meanwhile):
    await room.vote("C", "against")
    room.at("14:30")
    meanwhile(voting_at(room, "14:31", "B"))
    async with room.world.operator() as ctx:
        await voting_hours.adjourn(ctx, room.id, beijing("2026-10-09T16:00"), None, "Lunch", agreed=True)
    assert (await details(room)).adjournments[0].since == beijing("2026-10-09T14:31")


async def test_of_two_who_suspend_at_once_one_is_refused_and_keeps_the_form(room, meanwhile):
    async def other():
        async with room.world.operator() as ctx:
            await voting_hours.suspend(ctx, room.id, "First")

    await room.vote("C", "against")
    await room.open(room.trustee, "Suspend")
    await room.trustee.say("Second")
    confirm = room.trustee.button("Suspend").action
    meanwhile(other)
    refused = await room.trustee.press(confirm)
    assert len((await details(room)).suspensions) == 1
    assert "suspended since" in refused
    assert await room.trustee.press(confirm) == refused


async def test_whoever_votes_while_the_last_answer_is_weighed_must_agree_too(room_under, meanwhile):
    room = await room_under("weiming-bond")
    await room.vote("A1", "for")
    async with room.world.operator() as ctx:
        question = await unanimous.ask(ctx, room.id, "1", "Late valuation")
    running_totals._kept.clear()
    meanwhile(voting_at(room, "10:00", "B"))
    async with room.world.operator() as ctx:
        question = await unanimous.record_answers(ctx, room.id, question.seq, ["A1"], agrees=True)
        assert [each.account for each in await unanimous.awaited(ctx, room.id, question)] == ["B"]
        question = await unanimous.record_answers(ctx, room.id, question.seq, ["B"], agrees=True)
    assert question.state == "agreed"


async def test_a_request_ends_an_objection_procedure_without_a_count_of_the_silent(world, monkeypatch):
    count_as_large(monkeypatch)
    meeting = await world.voting(**OBJECTION)
    monkeypatch.setattr(running_totals, "counted_afresh", None)
    ended = []
    for account in ("D", "E"):  # 7.2.2: a tenth of 10,000 bonds. D has 800, and E 500
        async with (await world.holder(meeting, account)).context() as ctx:
            await cast_ballots(ctx, meeting, "holder", {"1": "terminate"}, [account])
            ended.append(bool((await meetings.find(ctx.tx, meeting)).details.terminated))
    assert ended == [False, True]


async def test_links_made_before_and_while_a_register_is_adopted_follow_their_holders(world, monkeypatch):
    monkeypatch.setattr(succession, "QUICK", 0)
    monkeypatch.setattr(succession, "_TIES_AT_ONCE", 1)
    meeting = await world.published()
    holders, survey = [await world.holder(meeting, "B")], loading.survey_ties

    async def then_link(*given):
        found = await survey(*given)
        holders.append(await world.holder(meeting, "A1"))
        return found

    monkeypatch.setattr(loading, "survey_ties", then_link)
    await world.open_voting(
        meeting, sample.REGISTER.replace("李".encode(), "黎".encode()).replace("张".encode(), "章".encode())
    )
    for each in holders:
        await each.say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 7500}


async def test_only_a_voter_who_sold_is_told_of_the_closing_day_register(room_under, meanwhile):
    room = await room_under("weiming-bond")
    await room.vote("C", "for")
    sold = await room.vote("B", "for")
    room.at("16:00")
    await room.world.load(room.id, "closing", sample.REGISTER.replace(b"2500", b"2000"))
    async with room.world.operator() as ctx:
        told = await ctx.tx.scalars(select(outbox.c.person_id).filter_by(event=f"holding-changed:{room.id}"))
    assert told == [sold.id]
