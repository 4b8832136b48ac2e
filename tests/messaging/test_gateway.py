import logging
from collections import Counter
from contextlib import AsyncExitStack

import pytest
from sqlalchemy import select

from bot.service import running
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.messaging import messages, permissions
from tests.messaging.helpers import LINK, phone, serving, settings_for
from tests.support.messaging import Gateway, MailServer, until


@pytest.fixture
async def gateway():
    async with Gateway() as started:
        yield started


async def rows_of(world):
    async with world.operator() as ctx:
        return (
            await ctx.tx.run(select(outbox).where(outbox.c.address.is_not(None)).order_by(outbox.c.id))
        ).all()


async def test_a_text_is_one_signed_post_whose_id_survives_a_retry(database_location, gateway, caplog):
    caplog.set_level(logging.DEBUG)
    gateway.answer = lambda post: 503 if len(gateway.posts) < 2 else 204
    async with serving(database_location, **gateway.settings, sender_name="示例证券") as world:
        await world.send("sms", phone(1))
        assert await world.settled() == [("sent", None)]
        assert "ABCD" not in str(await rows_of(world)) + caplog.text
    first, second = gateway.posts
    assert first == second
    assert list(first) == ["id", "phone", "kind", "text", "params"]
    assert (first["phone"], first["kind"], first["params"]["link"]) == ("+8613800000001", "invitation", LINK)
    assert first["text"].startswith("【示例证券】")
    assert f"{LINK} " in first["text"]
    assert "13800000001" not in caplog.text


async def test_a_code_goes_ahead_of_the_queue_at_the_usual_rate(database_path, gateway):
    async with serving(database_path, **gateway.settings, sms_rate=20) as world:
        await world.send("sms", *map(phone, range(200)))
        await until(lambda: gateway.texts)
        await world.send_code(phone(999))
        before = len(gateway.texts)
        code = await gateway.text_to(phone(999), "code")
    assert gateway.texts.index(code) <= before + 5
    assert code["params"]["code"] == "481516"
    assert "验证码是481516" in code["text"]


async def test_a_stale_or_replaced_code_is_erased_unsent(database_path, gateway):
    gateway.answer = lambda post: 500
    async with serving(database_path, **gateway.settings) as world:
        await world.send_code(phone(1), "111111")
        await world.send_code(phone(1), "222222")
        world.clock.advance(minutes=5)
        await world.tick()
        rows = await rows_of(world)
        async with world.operator() as ctx:  # as a sender does that had picked them up before
            for each in rows:
                await messages.finish(ctx.tx, each.id, "failed", ctx.now, "expired")
        assert await rows_of(world) == rows
    assert sorted((each.reason, each.screen) for each in rows) == [("expired", None), ("replaced", None)]


async def test_bad_messages_hold_up_no_other(database_path, gateway):
    gateway.answer = lambda post: {phone(0): 422, phone(1): 500}.get(post["phone"], 200)
    async with serving(database_path, **gateway.settings) as world:
        await world.send("sms", *map(phone, range(6)))
        async with world.operator() as ctx:
            spoilt = outbox.insert().values(
                channel="sms", address=phone(9), kind="notice", priority=2, screen="{", created_at=ctx.now
            )
            await ctx.tx.run(
                spoilt.values(meeting_id=world.meeting_id, expires_at=ctx.now.replace(year=2099))
            )
        await world.send("sms", phone(9))
        sent = [("sent", None)]
        assert await world.settled(left=1) == [
            ("failed", "refused"), ("pending", None), *sent * 4, ("failed", None), *sent
        ]  # fmt: skip


@pytest.mark.parametrize("status", [400, 503])
async def test_an_outage_loses_nothing_stops_no_mail_and_is_told_once(database_path, gateway, status):
    gateway.answer = lambda post: status
    async with MailServer() as mail, serving(database_path, **gateway.settings, **mail.settings) as world:
        trustee = await world.staff(world.meeting_id, language="zh_Hans")
        await world.send("sms", *map(phone, range(12)))
        await until(lambda: len(gateway.posts) >= 36)
        await world.send("email", "zhang@example.com")
        await mail.mail_to("zhang@example.com")
        assert (await trustee.news()).count(f"HTTP {status}") == 1
        gateway.answer = lambda post: 200
        assert Counter(await world.settled()) == {("sent", None): 13}


async def test_the_night_and_the_cap_hold_back_all_but_codes(database_location, gateway):
    limits = {"sms_quiet_hours": "21:00-08:00", "sms_daily_cap": 3}
    async with serving(database_location, **gateway.settings, **limits) as world:
        trustee = await world.staff(world.meeting_id)
        world.clock.now = world.clock.now.replace(hour=21, minute=0)
        await world.send("sms", *map(phone, range(5)))
        await world.send_code(phone(8))
        await gateway.text_to(phone(8), "code")
        assert await world.outcomes() == [("pending", None)] * 5
        world.clock.advance(hours=11)
        await world.settled(left=2)
        await world.send_code(phone(9))
        await gateway.text_to(phone(9), "code")
        assert Counter(each["kind"] for each in gateway.posts) == {"code": 2, "invitation": 3}
        assert "daily cap of 3" in await trustee.news()
        async with world.operator() as ctx:
            await permissions.opt_out(ctx.tx, phone(4), ctx.now)
        world.clock.advance(days=1)
        assert (await world.settled())[3:] == [("sent", None), ("blocked", "opted-out")]


async def test_any_process_queues_and_the_next_leader_keeps_the_days_count(database_location, gateway):
    given = gateway.settings | {"sms_daily_cap": 2}
    async with AsyncExitStack() as stack:
        async with serving(database_location, **given) as world:
            second = running(settings_for(database_location, **given), world.clock, tick_seconds=0.1)
            world.database = (await stack.enter_async_context(second)).database
            await world.send("sms", phone(1))
            await world.settled()
        await world.send("sms", phone(2), phone(3))
        await world.settled(left=1)
        await world.send_code(phone(9))
        await gateway.text_to(phone(9), "code")
    assert [each["phone"] for each in gateway.posts] == [phone(1), phone(2), phone(9)]
