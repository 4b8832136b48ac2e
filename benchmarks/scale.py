"""A million holders and ten proposals: the same work after 1,000 ballots and after 100,000, by turns."""

import asyncio
import shutil
from collections.abc import AsyncIterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks.broadcast import announce
from benchmarks.figures import ms, require, show
from benchmarks.stage import Stage, build, opened
from bot.usecases.counting import tally as tallies
from bot.usecases.counting.count import recount, stored_count_inputs
from bot.usecases.counting.running_totals import save_totals
from rules.outcome import Result
from tests.support.world import User

_HOLDERS, _FEW, _MANY = 1_000_000, 1_000, 100_000
_BALLOTS = 200  # the last so many before each mark are cast for real, and timed
_REFRESHES, _BALLOTS_A_REFRESH = 15, 20
_UNSAVED = 499  # ballots since the totals were saved, as when a kill comes at the worst moment


async def build_stages(folder: Path) -> tuple[Path, Path]:
    few, many = folder / "few.db", folder / "many.db"
    if not few.exists():
        await build(few, _HOLDERS, _MANY + _UNSAVED + _REFRESHES * _BALLOTS_A_REFRESH)
        shutil.copy(few, many)
        for path, ballots in ((few, _FEW), (many, _MANY)):
            async with opened(path) as stage:
                await stage.seed_ballots(range(1, ballots - _BALLOTS + 1))
    return few, many


@asynccontextmanager
async def _stages(folder: Path) -> AsyncIterator[tuple[Stage, Stage]]:
    few, many = await build_stages(folder)
    async with opened(few) as first, opened(many) as second:
        yield first, second


async def _cast(stage: Stage, number: int) -> float:
    began = perf_counter()
    await User(stage.world, number).press(f"ballot-cast:{number}")
    return perf_counter() - began


async def _cast_more(stage: Stage, ballots: int) -> None:
    last = await stage.ballots()
    for number in range(last + 1, last + ballots + 1):
        await _cast(stage, number)


async def ballot(folder: Path) -> None:
    async with _stages(folder) as stages:
        before = [await each.ballots() for each in stages]
        turns = [
            [await _cast(stage, last + step) for stage, last in zip(stages, before, strict=True)]
            for step in range(1, _BALLOTS + 1)
        ]
        require([await each.ballots() - _BALLOTS for each in stages] == before, "a ballot was not recorded")
    early, late = map(median, zip(*turns, strict=True))
    show("the 1,000th ballot, from tap to commit", ms(early))
    show("the 100,000th", ms(late))
    show("  ratio", f"{late / early:.2f}", "at most 1.2", late <= 1.2 * early)


async def _look(stage: Stage) -> tuple[float, tallies.Tally]:
    began = perf_counter()
    async with stage.world.operator() as ctx:
        seen = await tallies.look(ctx, stage.meeting.id)
    return perf_counter() - began, seen


async def _refresh(stage: Stage) -> float:
    times = []
    for _ in range(_REFRESHES):
        await _cast_more(stage, _BALLOTS_A_REFRESH)
        times.append((await _look(stage))[0])
    return median(times)


def _first_look(path: Path) -> tuple[float, Result]:
    """Runs in a new process, which has nothing in memory and has yet to compile a statement."""

    async def look() -> tuple[float, Result]:
        async with opened(path) as stage:
            seconds, seen = await _look(stage)
        return seconds, seen.result

    return asyncio.run(look())


async def _after_a_start(path: Path) -> tuple[float, Result]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return await asyncio.wrap_future(process.submit(_first_look, path))


async def tally(folder: Path) -> None:
    """One stage after the other, as a process keeps one meeting's running totals under its id."""
    few, many = await build_stages(folder)
    async with opened(few) as stage:
        await _cast_more(stage, _FEW - await stage.ballots())
        await _look(stage)
        early = await _refresh(stage)
    async with opened(many) as stage:
        await _cast_more(stage, _MANY - await stage.ballots())
        began = perf_counter()
        async with stage.world.operator() as ctx:
            await save_totals(ctx.tx)  # the service's own job
        from_nothing = perf_counter() - began
        await _cast_more(stage, _UNSAVED)
        first, started = await _after_a_start(many)
        require(started == (await _look(stage))[1].result, "the tally differs after a start")
        late = await _refresh(stage)
        _, seen = await _look(stage)
        async with stage.world.database.transaction(writes=False) as tx:
            counted = await recount(tx, stage.meeting, await stored_count_inputs(tx, stage.meeting))
    require(counted.result == seen.result, "the live tally differs from a recount")
    show(f"{_FEW:,} voters: a refresh after {_BALLOTS_A_REFRESH} more ballots", ms(early))
    show(f"{_MANY:,} voters: the same", ms(late))
    show("  ratio", f"{late / early:.2f}", "at most 2, and equal to a recount", late <= 2 * early)
    show(f"the first tally after a start, {_UNSAVED} ballots unsaved", ms(first))
    show("  against a refresh", f"{first / late:.0f}", "at most 100", first <= 100 * late)
    show("counting from nothing, as when no totals are saved", ms(from_nothing))


async def queue(folder: Path) -> None:
    async def longest_wait(stage: Stage, ctx: asyncio.Task[None]) -> float:
        waits = [0.0]
        while not ctx.done():
            began = perf_counter()
            async with stage.world.database.transaction() as tx:
                await tx.connection()
            waits.append(perf_counter() - began)
            await asyncio.sleep(0.005)
        return max(waits)

    async def queue_it(stage: Stage) -> None:
        await announce(stage)
        await stage.world.tick()

    async with _stages(folder) as (_, stage):
        began, ctx = perf_counter(), asyncio.create_task(queue_it(stage))
        wait = await longest_wait(stage, ctx)
        await ctx
    show("queueing a broadcast for 100,000 people", ms(perf_counter() - began))
    show("longest wait of another writer meanwhile", ms(wait))
