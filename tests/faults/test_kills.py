"""`kill -9` at random moments. Each is tied to progress and not to the clock, so it lands amid the work."""

import asyncio
from collections import defaultdict
from contextlib import ExitStack, asynccontextmanager
from datetime import timedelta
from functools import partial
from itertools import cycle, pairwise
from statistics import median
from time import monotonic

import pytest
from sqlalchemy import URL

from bot.store.migrate import known_revisions
from bot.store.tables.common import meetings
from bot.store.tables.registers.registers import entries, registers
from bot.usecases.interruptions.voting_hours import extend
from bot.usecases.records.integrity import examine
from tests.faults.old_databases import OldPostgres, OldSqlite
from tests.faults.process import KILLS, Serve, until
from tests.faults.stage import RECORDED, TelegramVoter, WebVoter, of_kind, staged, t
from tests.support.telegram_standin import BotApi

IN_A_RUSH, ELSEWHERE = KILLS * 35 // 100, max(KILLS // 10, 1)
WAVE = 12  # who vote at each kill: two of each channel and manner
AT_ONCE = 12  # broadcast messages that can be on their way
ROWS = 20_000


async def kill_within(seeded, serve, progress, most):
    target = progress() + seeded.randrange(most)
    await until(lambda: progress() >= target, every=0.002)
    await asyncio.sleep(seeded.uniform(0, 0.03))
    killed_at = monotonic()
    await serve.kill()
    return killed_at


def ages_of_repeated_receipts(api, kills):
    """Milliseconds from the first copy's arrival at Telegram to the kill that made it repeat."""
    copies = defaultdict(list)
    for call in api.calls:
        if RECORDED in call.params.get("text", ""):
            copies[call.params["chat_id"]].append(call.at)
    repeated = (times for times in copies.values() if len(times) > 1 and times[0] < kills[-1])
    # The stand-in may read a call just after its sender was killed.
    ages = (min(at - times[0] for at in kills if at > times[0] - 0.2) for times in repeated)
    return sorted(round(1000 * max(age, 0)) for age in ages)


def answers_to(voters, kind):
    if kind is WebVoter:
        return sum(each.browser.answered for each in of_kind(kind, voters))
    return sum(bool(each.user.messages) for each in of_kind(kind, voters))


@pytest.mark.parametrize("webhook", [False, True], ids=["polling", "webhook"])
async def test_kills_in_a_rush_lose_no_ballot_and_count_none_twice(database_location, seeded, webhook):
    async with (
        staged(database_location, WAVE * IN_A_RUSH, browsers=True) as stage,
        asyncio.TaskGroup() as tasks,
    ):
        serve, unanswered, kills, rushes = stage.process(webhook=webhook), 0, [], []
        waves = [stage.voters[start : start + WAVE] for start in range(0, len(stage.voters), WAVE)]
        browsers = of_kind(WebVoter, stage.voters)
        await serve.start()
        await asyncio.gather(*(each.sign_in() for each in of_kind(WebVoter, waves[0])))
        # The next wave's browsers sign in while this one votes. Kills are aimed at each channel in turn.
        for (wave, following), aim in zip(pairwise([*waves, []]), cycle((WebVoter, TelegramVoter))):
            rushes.append(tasks.create_task(stage.rush(wave)))
            for each in of_kind(WebVoter, following):
                tasks.create_task(each.sign_in())
            progress = partial(answers_to, wave + following, aim)
            kills.append(await kill_within(seeded, serve, progress, WAVE // 2))
            await stage.check_receipts()
            unanswered += sum(not each.receipts for each in wave)
            await serve.start()
        await until(lambda: all(each.done() for each in rushes))
        await stage.check_count(stage.voters)
        assert [each.account for each in browsers if len(each.told(RECORDED)) > 1] == []
        twice = sum(len(each.told(RECORDED)) > 1 for each in stage.voters)
        cut_off = sum(each.browser.cut_off for each in browsers)
        print(f"RESULT {IN_A_RUSH} kills, {len(stage.voters)} voters, {unanswered} caught waiting")
        print(f"RESULT {len(browsers)} in browsers, who repeated {cut_off} requests that a kill had cut off")
        print(f"RESULT {twice} on Telegram told twice")
        if ages := ages_of_repeated_receipts(stage.api, kills):
            print(f"RESULT those had arrived {median(ages)} ms before the kill, and at most {ages[-1]}")
        assert unanswered


async def test_kills_in_a_broadcast_leave_nobody_out(database_location, seeded):
    async with staged(database_location, 2 * AT_ONCE * (ELSEWHERE + 2)) as stage:
        async with stage.world.operator() as ctx:
            closes = (await meetings.find(ctx.tx, 1)).details.voting_closes
            await extend(ctx, 1, closes + timedelta(hours=1), "Read the new report")
        serve = stage.process(SEND_RATE=AT_ONCE)
        for _ in range(ELSEWHERE):
            await serve.start()
            await kill_within(
                seeded, serve, lambda: sum(bool(each.user.messages) for each in stage.voters), AT_ONCE
            )
        assert not all(each.user.messages for each in stage.voters)
        await stage.process().start()
        await stage.settled()
        copies = [len(each.told("Read the new report")) for each in stage.voters]
        print(f"RESULT {ELSEWHERE} kills, {len(copies)} readers, {sum(copies) - len(copies)} second copies")
        assert min(copies) == 1
        assert sum(copies) - len(copies) <= ELSEWHERE * AT_ONCE
        assert (await stage.ask(examine)).faults == []


async def test_kills_in_an_import_leave_one_whole_register_in_effect(database_location, seeded):
    async with staged(database_location, 300) as stage:
        serve, trustee, total = (
            await stage.process().start(),
            stage.trustee,
            sum(v.holding for v in stage.voters),
        )

        async def in_effect():
            return (await stage.ask(lambda tx: meetings.find(tx, 1))).register_id

        for attempt in range(ELSEWHERE):
            rows = [f"B{at:09},示例{attempt}号,{1 if at else total - ROWS + 1}" for at in range(ROWS)]
            before, loads = await in_effect(), await stage.how_many(registers)
            trustee.send_callback("register:1")
            await stage.settled()
            written = await stage.how_many(entries) + seeded.randrange(1, ROWS // 2)
            trustee.send_document("register.csv", "\n".join(["account,name,holding (bonds)", *rows]).encode())

            async def under_way(written=written):
                return await stage.how_many(entries) >= written

            await until(under_way, every=0.005)
            await serve.kill()
            await serve.start()
            await stage.settled()
            assert await in_effect() == before
            trustee.tap(t("register.button.use"))
            await stage.settled()
            assert await in_effect() != before, trustee.messages[-1].text
            assert await stage.how_many(entries, entries.c.register_id == await in_effect()) == ROWS
            assert (
                await stage.how_many(registers, registers.c.id > loads, registers.c.adopted_at.is_not(None))
                == 1
            )
        assert (await stage.ask(examine)).faults == []


@pytest.fixture
async def old_database(request, tmp_path, database_location):
    with ExitStack() as stack:
        if isinstance(database_location, URL):
            old = OldPostgres(request.getfixturevalue("postgres_server"), stack)
        else:
            old = OldSqlite(tmp_path)
        await old.make()
        yield old


@pytest.fixture
async def api():
    async with BotApi() as started:
        yield started


async def test_kills_in_a_migration_leave_the_old_tables_or_the_new(old_database, api, seeded):
    old, undone = old_database, 0

    @asynccontextmanager
    async def migrating():
        async with old.copy() as location:
            serve, before = Serve(api, location), await old.state()

            async def has_begun():
                return await old.is_being_written() or "Ctrl+C" in serve.log

            try:
                await serve.spawn()
                await until(has_begun, every=0.005)
                yield serve, before
            finally:
                await serve.kill()

    async with migrating() as (serve, _):
        began = monotonic()
        await until(lambda: api.calls, every=0.005)
        takes = monotonic() - began
        await serve.kill()
        after = await old.state()
    assert after[:2] == [{(known_revisions()[-1],)}, {("王示例",)}]
    for _ in range(ELSEWHERE):
        async with migrating() as (serve, before):
            await asyncio.sleep(seeded.uniform(0.1, 1.1) * takes)
            await serve.kill()
            left = await old.state()
            assert left in (before, after)
            undone += left == before
            await serve.start()
            await serve.kill()
            assert await old.state() == after
    print(f"RESULT {ELSEWHERE} kills, {undone} before the commit")
