"""The sample register: 张 5,000 in two accounts, 李 2,500, C 1,200, D 800 and E 500. The quorum is a half."""

import io
from datetime import timedelta

import openpyxl
import pytest

from bot.store.tables.common import meetings
from bot.store.tables.common.audit import audit
from bot.store.tables.registers import ranking
from bot.usecases.common.entries import CheckInEntry
from bot.usecases.common.ledger import record, signature
from bot.usecases.counting.quorum import look_at_quorum
from bot.usecases.interruptions.voting_hours import extend
from tests.desk.visiting import submit, view, vote
from tests.support import sample
from tests.support.companies import BOARD

# 10,000 in all, and no holder has a half.
SPREAD = b"account,name,holding\nA,An,3000\nB,Bo,2000\nC,Cai,1900\nD,Du,1600\nE,En,1000\nF,Fu,500\nG,Gu,0\n"


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(ranking, "_HOLDERS_A_PART", 2)
    ranking._kept.clear()


async def quorum_at(world, meeting, skip=0, most=50):
    async with world.operator() as ctx:
        return await look_at_quorum(ctx, meeting, skip, most)


def listed(quorum):
    return [(each.holder.account, each.votes, each.running_total) for each in quorum.absentees]


def lines(quorum):
    return [(each.proposals, each.quorum.short_by, each.place) for each in quorum.lines]


async def test_the_line_falls_where_the_running_total_reaches_the_quorum(world):
    meeting = await world.voting(register=SPREAD)
    assert lines(await quorum_at(world, meeting)) == [(["1", "2"], 5000, 2)]  # just a half is enough
    await vote(world, meeting, "B", "against")
    quorum = await quorum_at(world, meeting, 1, 3)
    assert listed(quorum) == [("C", 1900, 6900), ("D", 1600, 8500), ("E", 1000, 9500)]
    assert (lines(quorum), quorum.more, quorum.absentees[0].place) == ([(["1", "2"], 3000, 1)], True, 2)
    await vote(world, meeting, "A")
    assert lines(await quorum_at(world, meeting)) == [(["1", "2"], 0, None)]


async def test_exclusions_recusals_and_check_ins_move_the_line(world):
    proposals = [{"id": "1", "title": {"en": "One"}}, {"id": "2", "title": {"en": "Two"}, "recused": ["C"]}]
    excluded = [
        {"account": "A", "reason": "affiliate"},
        {"account": "B", "reason": "affiliate", "votes": 1000},
    ]
    meeting = await world.voting(register=SPREAD, proposals=proposals, excluded=excluded)
    world.clock.now = sample.STARTS
    async with world.operator() as ctx:
        entry = CheckInEntry(account="F", attendee="Fu", **signature(ctx))
        await record(ctx, await meetings.find(ctx.tx, meeting), entry)
    quorum = await quorum_at(world, meeting)
    assert listed(quorum) == [
        ("B", 1000, 1500),
        ("C", 1900, 3400),
        ("D", 1600, 5000),
        ("E", 1000, 6000),
        ("F", 500, 6000),
    ]
    # Half of 6,000 and half of 4,100, less the 500 in the room. C is no help on the second.
    assert lines(quorum) == [(["1"], 2500, 2), (["2"], 1550, 3)]


async def test_a_director_counts_as_one(world):
    quorum = await quorum_at(world, await world.voting(**BOARD))
    assert [each.running_total for each in quorum.absentees] == [*range(1, len(quorum.absentees) + 1)]
    assert quorum.lines[0].place == len(quorum.absentees) // 2 + 1


async def test_nobody_is_listed_once_voting_has_closed(world):
    meeting = await world.voting()
    world.clock.now = sample.CLOSES + timedelta(hours=5)
    quorum = await quorum_at(world, meeting)
    assert (quorum.absentees, lines(quorum)) == ([], [(["1", "2"], 5000, None)])


async def test_the_page_is_the_same_however_they_voted(site):
    shown = []
    for code, choice in (("990001", "for"), ("990002", "against")):
        site.clock.now = sample.NOTICE_DAY
        meeting = await site.world.voting(security_code=code)
        await vote(site.world, meeting, "B", choice)
        clerk = await site.staff(meeting)
        shown.append([(await view(clerk, meeting, page)).words for page in ("quorum", "holders")])
    assert shown[0] == shown[1]
    assert "2,500 votes short" in shown[0][0]


async def test_calls_are_noted_kept_when_refused_and_exported(site, meeting):
    clerk, call = await site.staff(meeting, "organizer"), {"holder": "#180000000002", "place": 2}
    noted = await submit(clerk, meeting, "quorum/note", call | {"note": "=1+1 <无人接听>"})
    assert "=1+1 <无人接听> Organizer" in noted.words
    refused = await submit(clerk, meeting, "quorum/note", call | {"note": "长" * 501})
    assert (refused.status, "at most 500" in refused.words, "长" * 501 in refused.html) == (400, True, True)
    assert (await submit(clerk, meeting, "quorum/note", call | {"holder": "@X", "note": "x"})).status == 400
    await vote(site.world, meeting, "B")
    waiting, calls = openpyxl.load_workbook(io.BytesIO((await submit(clerk, meeting, "quorum/export")).body))
    assert [*waiting.values][-4][:7] == (1, "张示例", "A1\nA2", "13800000001", 5000, 7500, "75.00%")
    assert [*calls.values][-1][1:] == ("Organizer", "李样本", "B", "=1+1 <无人接听>")
    for deed in ("looked", "exported"):
        assert await site.count(audit, audit.c.deed == f"quorum.deed.{deed}") == 1


async def test_the_tally_in_chat_gives_the_head_until_the_quorum_is_reached(site, meeting):
    trustee = await site.staff(meeting)
    await vote(site.world, meeting, "B")
    shown = await trustee.say("/tally")
    assert "1. 张示例 · 5,000 votes · 13800000001 2. 示例稳健一号基金" in shown
    assert "the first 1 on the list" in shown
    assert f"{site.url}desk/{meeting}/quorum" in await trustee.tap("Desk")
    await vote(site.world, meeting, "A1")
    assert "yet to vote" not in await trustee.say("/tally")


async def test_a_vote_that_reopens_after_its_closing_day_register_lists_sellers_with_what_they_kept(world):
    meeting = await world.voting(register=SPREAD)
    world.clock.now = sample.CLOSES.replace(hour=16)
    await world.load(meeting, "closing", SPREAD.replace(b"A,An,3000\n", b"").replace(b"2000", b"1500"))
    async with world.operator() as ctx:
        await extend(ctx, meeting, sample.CLOSES.replace(hour=18), "Outage")
    assert listed(await quorum_at(world, meeting, 0, 2)) == [("B", 1500, 1500), ("C", 1900, 3400)]
