"""Staff act on a meeting of 100,000 voters while ballots keep coming. None may wait over a second."""

import asyncio
import shutil
from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import timedelta
from itertools import count
from pathlib import Path
from time import perf_counter

from sqlalchemy import literal, select

from benchmarks.figures import ms, require, show
from benchmarks.scale import build_stages
from benchmarks.stage import Stage, account, opened
from bot.cli.serve import tune_interpreter
from bot.store.tables.channels.outbox import Priority, outbox
from bot.store.tables.common import meetings
from bot.store.tables.messaging.messages import Content
from bot.store.tables.registers import registers
from bot.usecases.common.context import Context
from bot.usecases.common.ledger import change_details
from bot.usecases.counting import tally
from bot.usecases.counting.running_totals import save_totals
from bot.usecases.deferral import unanimous
from bot.usecases.interruptions import voting_hours as hours
from bot.usecases.registers.exclusions import exclude
from bot.usecases.registers.loading import adopt_register
from bot.usecases.results.announcing import announce
from bot.usecases.results.recounting import recount_for
from bot.usecases.voting.casting import cast_ballots
from tests.support import sample
from tests.support.world import User

_BETWEEN_BALLOTS = 0.05  # seconds
_ONE_SELLER_IN = 20
_TEXTS = 200_000
_voters = count(1)
Act = Callable[[Context], Awaitable[object]]


async def _ballot(stage: Stage) -> None:
    """A voter's second, which is recorded like any other, though it does not count."""
    number = next(_voters)
    async with User(stage.world, number).context() as ctx:
        await cast_ballots(ctx, stage.meeting.id, "holder", {"1": "for"}, [account(number)])


async def _other_writer(stage: Stage) -> None:
    """Stands for another meeting's ballot, once this one takes no more."""
    async with stage.world.database.transaction() as tx:
        await meetings.update(tx, stage.meeting.id, body_id=stage.meeting.body_id)


async def _longest_wait(stage: Stage, write: Callable[[Stage], Awaitable[None]], act: Act) -> float:
    """From when a ballot is due until it is committed, so that a stalled event loop counts too."""

    async def acting() -> None:
        async with stage.world.operator() as ctx:
            await act(ctx)

    work, longest = asyncio.create_task(acting()), 0.0
    due = perf_counter()
    while not work.done():
        await asyncio.sleep(due - perf_counter())
        await write(stage)
        longest, due = max(longest, perf_counter() - due), perf_counter() + _BETWEEN_BALLOTS
    await work
    return max(longest, perf_counter() - due)


async def _allow_every_act(stage: Stage) -> None:
    """The rulebook gains an article on adjourning, and the meeting is a third try, which needs no quorum."""
    old = stage.meeting
    articles = old.rulebook.articles.model_copy(update={"adjournment": "-"})
    sitting = replace(old.sitting, rulebook=old.rulebook.model_copy(update={"articles": articles}))
    async with stage.world.operator() as ctx:
        details = old.details.model_copy(update={"inquorate_before": 2})
        await change_details(ctx, replace(old, sitting=sitting), details, "correction")
        await save_totals(ctx.tx)


async def _queue_invitations(stage: Stage) -> None:
    """Texts that wait, whose deadline an extension must correct."""
    at, lapses = (int(each.timestamp()) * 10**6 for each in (sample.OPENS, sample.CLOSES))
    text = Content(text="示例转债持有人会议邀请您于2026年10月9日 15:00前表决").model_dump_json()
    same = {"channel": "sms", "kind": "invitation", "priority": int(Priority.BROADCAST), "screen": text}
    same |= {"state": "pending", "parts_sent": 0, "created_at": at, "expires_at": lapses, "meeting_id": 1}
    rows = ((f"+86138{number:08}", *same.values()) for number in range(_TEXTS))
    async with stage.world.database.transaction() as tx:
        await tx.load(outbox, ["address", *same], rows)


async def _closing_register(stage: Stage) -> int:
    """A copy of the record date's, waiting to be adopted, without the holders who have sold."""
    async with stage.world.database.transaction() as tx:
        record = await registers.get(tx, stage.meeting.register_id or 0)
        facts = {name: getattr(record, name) for name in registers.registers.c.keys()[1:]}
        facts |= {"purpose": "closing", "day": sample.CLOSES.date(), "adopted_at": None}
        closing = await tx.add(registers.registers, **facts)
        for table in (registers.entries, registers.numbers):
            kept = (table.c.register_id == record.id) & (table.c.position % _ONE_SELLER_IN > 0)
            rows = select(literal(closing), *table.c[1:]).where(kept)
            await tx.run(table.insert().from_select(table.c.keys(), rows))
    return closing


async def _defer(ctx: Context) -> None:
    question = await unanimous.ask(ctx, 1, "2", "材料不全")
    await unanimous.record_answers(ctx, 1, question.seq, [account(2)], agrees=True)
    require(len(await unanimous.awaited(ctx, 1, question)) > 1000, "too few are awaited")


async def _recount(ctx: Context) -> None:
    require((await recount_for(ctx, 1)).verdict == "agrees", "the live tally differs from a recount")


async def _act_on(stage: Stage) -> None:
    async def timed(what: str, act: Act, write: Callable[[Stage], Awaitable[None]] = _ballot) -> None:
        stage.world.clock.advance(minutes=1)
        began = perf_counter()
        wait = await _longest_wait(stage, write, act)
        show(f"{what} ({perf_counter() - began:.1f} s)", ms(wait), "at most 1 s", wait <= 1)

    clock, minutes = stage.world.clock, timedelta(minutes=1)
    await _allow_every_act(stage)
    await _queue_invitations(stage)
    clock.now = sample.STARTS
    await _ballot(stage)
    show("the longest wait of a ballot, with no act", ms(await _longest_wait(stage, _ballot, _idle)))
    await timed("suspending", lambda ctx: hours.suspend(ctx, 1, "线路故障"))
    await timed("resuming", lambda ctx: hours.resume(ctx, 1, "已修复"))
    await timed("extending", lambda ctx: hours.extend(ctx, 1, sample.CLOSES + 30 * minutes, "补足时间"))
    await timed("adjourning", lambda ctx: hours.adjourn(ctx, 1, ctx.now + minutes, None, "休息", agreed=True))
    await timed("excluding a holder", lambda ctx: exclude(ctx, 1, account(3), "conflict"))
    await timed("the tally after those", lambda ctx: tally.look(ctx, 1))
    await timed("asking to defer, and listing who is awaited", _defer)
    await timed("ending the room's vote", lambda ctx: hours.end_vote(ctx, 1))
    clock.now = sample.CLOSES + 60 * minutes
    await timed("a recount", _recount)
    closing = await _closing_register(stage)
    await timed("adopting the closing-day register", lambda ctx: adopt_register(ctx, 1, closing))
    await timed("announcing", lambda ctx: announce(ctx, 1), _other_writer)


async def _idle(_ctx: Context) -> None:
    await asyncio.sleep(2)


async def run(folder: Path) -> None:
    tune_interpreter()
    _, many = await build_stages(folder)
    async with opened(Path(shutil.copy(many, folder / "acts.db"))) as stage:
        await _act_on(stage)
    (folder / "acts.db").unlink()
