"""Totals that are saved for the next start. They spare it work, and decide nothing."""

import asyncio

import pytest
from sqlalchemy import select

from bot.jobs import Jobs
from bot.operations.saving_totals import start_saving_totals
from bot.store.tables.common import ledger, meetings
from bot.store.tables.counting import running_totals as saved
from bot.usecases.common.entries import ResultEntry
from bot.usecases.counting import points, running_totals, saved_totals
from bot.usecases.results.announcing import announce
from rules.findings import Refused
from tests.support.large_meetings import count_as_large, save_and_restart


@pytest.fixture
async def room(room_under, monkeypatch):
    count_as_large(monkeypatch)
    room = await room_under()
    await room.vote("B", "for")
    await room.vote("C", "against")
    return room


async def rows(world):
    async with world.database.transaction(writes=False) as tx:
        return (await tx.run(select(saved))).all()


async def save_wrong_totals(room):
    """As a fault in the running totals would, under a seal that fits."""
    async with room.world.operator() as ctx:
        meeting = await meetings.find(ctx.tx, room.id)
        point = await points.counted_afresh(ctx.tx, meeting, await ledger.head(ctx.tx, room.id))
        point.totals.everyone.columns["1"]["for"] += 1
        await saved_totals.save(ctx.tx, point)
    running_totals._kept.clear()


async def test_the_service_saves_them_unasked_and_a_start_reads_only_later_entries(room, monkeypatch):
    world, saves, real = room.world, asyncio.Queue(), running_totals.save_totals

    async def noted(tx):
        saves.put_nowait(await real(tx))

    monkeypatch.setattr("bot.operations.saving_totals.save_totals", noted)
    monkeypatch.setattr(ledger, "_NOTED_EVERY", 1)
    async with Jobs() as jobs:
        start_saving_totals(world.database, jobs, False)
        await saves.get()
        await room.vote("D", "for")
        await saves.get()
    await room.vote("E", "abstain")  # the service is gone before it can save this
    running_totals._kept.clear()
    read, parse = [], points.read_entries
    monkeypatch.setattr(points, "read_entries", lambda lines: read.extend(lines) or parse(lines))
    assert await room.votes() == {"for": 3300, "against": 1200, "abstain": 500}
    assert len(read) == 1


@pytest.mark.parametrize("fault", ["none", "content", "seal", "release", "ledger"])
async def test_damaged_or_foreign_totals_are_ignored_and_replaced(room, monkeypatch, fault):
    await save_wrong_totals(room)
    async with room.world.operator() as ctx:
        if fault in ("content", "seal"):
            await ctx.tx.run(saved.update().values({fault: b"\xff{"}))
        elif fault == "release":
            monkeypatch.setattr(saved_totals, "_release", lambda: "another")
        elif fault == "ledger":  # as of a copy of the database that went on otherwise
            point = await saved_totals.load(ctx.tx, await meetings.find(ctx.tx, room.id))
            await saved_totals.save(ctx.tx, points.Point(**vars(point) | {"hash": "1" * 64}))
    before = await rows(room.world)
    assert await room.votes() == {"for": 2501 if fault == "none" else 2500, "against": 1200}
    await save_and_restart(room.world)
    assert (await rows(room.world) == before) == (fault == "none")


async def test_a_result_is_announced_from_a_recount_and_its_totals_are_then_deleted(room):
    await save_wrong_totals(room)
    room.at("16:00")
    async with room.world.operator() as ctx:
        entries = (await ledger.head(ctx.tx, room.id)).seq
        with pytest.raises(Refused, match=r"announce\.changed"):  # from what the trustee was shown
            await announce(ctx, room.id, entries)
        await announce(ctx, room.id, entries)
    (announced,) = await room.world.entries(room.id, ResultEntry)
    assert announced.votes["1"]["for"] == 2500
    running_totals._kept.clear()
    assert await room.votes() == {"for": 2500, "against": 1200}
    await save_and_restart(room.world)
    assert await rows(room.world) == []
