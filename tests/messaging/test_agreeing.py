"""The trustee's agreement, receipts, results and opting out, as people meet them."""

from datetime import time

import pytest

from bot.cli.main import run
from bot.settings import load_settings
from bot.store.tables.channels import outbox
from bot.store.tables.common import meetings
from bot.store.tables.messaging.ways import Terms
from bot.usecases.common.entries import BallotEntry
from bot.usecases.interruptions import voting_hours
from bot.usecases.messaging import opting_out, sending
from bot.usecases.messaging.sending import Addressee
from bot.usecases.results.announcing import announce
from rules.findings import Refused
from tests.messaging.helpers import LINK, phone
from tests.support import sample
from tests.support.clock import beijing
from tests.support.messaging import WEB_URL, set_up, take_queued

REGISTER = sample.REGISTER.replace(b"phone\n", b"phone,email\n").replace(
    b"13800000002", b"13800000002,li@example.com"
)


async def invite(world, meeting_id, *numbers):
    async with world.operator() as ctx:
        meeting, to = await meetings.find(ctx.tx, meeting_id), [Addressee(phone(n), LINK) for n in numbers]
        return await sending.send(ctx, meeting, "sms", "invitation", to)


async def test_only_the_trustee_agrees_and_only_for_one_meeting(world):
    meeting, other = await world.published(), await world.published()
    trustee, organizer = await world.staff(meeting), await world.staff(meeting, "organizer")
    assert "cannot send texts yet" in await trustee.press(f"texts-agree:{meeting}")
    await set_up(world)
    await organizer.press(f"texts-at:{meeting}")
    assert "Allow texts" not in organizer.labels
    await organizer.press(f"texts-agree:{meeting}")
    with pytest.raises(Refused, match="not-agreed"):
        await invite(world, meeting, 1)
    await trustee.press(f"texts-at:{meeting}")
    assert "Trustee agreed to texts" in await trustee.tap("Allow texts")
    assert await invite(world, meeting, 1, 2) == 2
    with pytest.raises(Refused, match="not-agreed"):
        await invite(world, other, 1)
    assert "never go: 2" in await trustee.tap("Stop texts")
    assert "0 waiting, 0 opted out, 2 failed or stopped" in await trustee.tap("Yes, stop them")
    assert await take_queued(world) == []
    assert "Stopped texts" in await trustee.press(f"log:{meeting}")


async def test_a_receipt_goes_once_to_each_contact_and_holds_no_choice(world):
    meeting = await world.voting(register=REGISTER)
    await set_up(world)
    await (await world.holder(meeting, "A1")).say("/vote for confirm")
    assert await take_queued(world) == []
    await set_up(world, agreed_for=meeting)
    li, funds = await world.holder(meeting, "B"), await world.holder(meeting, "C", "D")
    for voter in (li, li, funds):
        await voter.say("/vote against confirm")
    queued, code = await take_queued(world), (await world.entries(meeting, BallotEntry))[1].code
    assert [each.address for each in queued] == [phone(2), "li@example.com", phone(3)]
    assert all(code in each.content.text for each in queued[:2])
    assert not any(word in each.screen for each in queued for word in ("反对", "against"))


@pytest.fixture(params=["at once", "in parts"])
def outbox_size(request, monkeypatch):
    if request.param == "in parts":
        monkeypatch.setattr(outbox, "_CHANGED_A_TURN", 1)


async def test_the_result_goes_once_to_those_written_to_and_ends_the_invitations(world, outbox_size):
    meeting = await world.voting()
    await set_up(world, agreed_for=meeting)
    await invite(world, meeting, 1, 2, 2)
    await take_queued(world)
    await invite(world, meeting, 1)
    world.clock.now = sample.CLOSES.replace(hour=20)
    await world.load(meeting, "closing")
    async with world.operator() as ctx:
        await announce(ctx, meeting)
    await world.tick()
    queued = await take_queued(world)
    assert sorted((each.address, each.kind) for each in queued) == [
        (phone(1), "result"),
        (phone(2), "result"),
    ]
    assert queued[0].content.text.startswith("【示例证券股份有限公司】示例转债持有人会议的表决结果已公布")
    assert queued[0].content.params["link"].startswith(WEB_URL)


async def test_a_holder_opts_out_and_back_in_and_still_gets_codes(world):
    meeting = await world.published(register=REGISTER)
    await set_up(world, agreed_for=meeting)
    li = await world.holder(meeting, "B", language="zh_Hans")
    assert "138****0002" in await li.say("退订")
    shown = await li.tap("不再接收短信")
    assert "不再给 138****0002 发会议短信" in shown
    assert "会议邮件会发到 l***@example.com" in shown
    assert await invite(world, meeting, 1, 2) == 1
    async with world.operator() as ctx:
        await sending.send_code(ctx, phone(2), "123456", sample.OPENS)
    queued = [(each.address, each.kind) for each in await take_queued(world)]
    assert queued == [(phone(1), "invitation"), (phone(2), "code")]
    await li.tap("恢复接收短信")
    assert await invite(world, meeting, 2) == 1
    async with world.operator() as ctx:
        await opting_out.choose_for(ctx, "0086 138-0000-0002", wanted=False)
        await opting_out.choose_for(ctx, "Li@Example.com", wanted=False)
    assert (await li.say("/texts")).count("已退订") == 2


def test_the_command_names_what_is_wrong(monkeypatch, capsys, migrated_database):
    monkeypatch.setenv("BONDVOTE_DATABASE", str(migrated_database))
    assert run(["--lang", "zh", "texts", "opt-out", "010-00000000"]) == 2
    assert "不是手机号码" in capsys.readouterr().err
    monkeypatch.setenv("BONDVOTE_WEB_URL", WEB_URL)
    assert run(["texts", "templates"]) == 0
    assert WEB_URL + "${path}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("hours", "now", "until"),
    [
        ((21, 8), "09T20:59", None),
        ((21, 8), "09T21:00", "10T08:00"),
        ((21, 8), "09T07:59", "09T08:00"),
        ((21, 8), "09T08:00", None),
        ((0, 7), "09T03:00", "09T07:00"),
        ((0, 7), "09T23:00", None),
    ],
)
def test_quiet_hours(hours, now, until):
    terms = Terms(quiet_hours=tuple(map(time, hours)))
    assert terms.quiet_until(beijing(f"2026-10-{now}")) == (until and beijing(f"2026-10-{until}"))


@pytest.mark.parametrize(
    ("name", "value", "named"),
    [
        ("SMS_GATEWAY", "sms.example.com", "SMS_GATEWAY"),
        ("SMS_QUIET_HOURS", "25:00-08:00", "SMS_QUIET_HOURS"),
        ("SMS_ALIBABA_KEY_ID", "id", "SMS_ALIBABA_KEY_SECRET"),
        ("SMS_ALIBABA_TEMPLATES", "invitation=SMS_1", "SMS_ALIBABA_TEMPLATES"),
        ("SMTP_HOST", "smtp.example.com", "SMTP_FROM"),
    ],
)
def test_a_bad_or_missing_setting_is_named(monkeypatch, name, value, named):
    monkeypatch.setenv(f"BONDVOTE_{name}", value)
    with pytest.raises(Refused) as refused:
        load_settings()
    assert refused.value.findings[0].figures == {"name": f"BONDVOTE_{named}"}


async def test_a_meeting_that_votes_only_in_its_room_can_invite(world):
    meeting = await world.published(form="onsite", voting_opens=None, voting_closes=None)
    await set_up(world, agreed_for=meeting)
    await invite(world, meeting, 1)
    (queued,) = await take_queued(world)
    assert "2026年10月9日 14:00" in queued.content.text
    assert queued.expires_at >= sample.STARTS


async def test_a_waiting_invitation_follows_the_deadline_and_lapses_with_it(world, outbox_size):
    meeting, later = await world.voting(), beijing("2026-10-09T15:30")
    await set_up(world, agreed_for=meeting)
    await invite(world, meeting, 3)
    await take_queued(world)
    await invite(world, meeting, 1)
    async with world.operator() as ctx:
        await voting_hours.extend(ctx, meeting, later, "补足时间")
    world.clock.now = beijing("2026-10-09T15:10")
    await world.tick()
    (queued,) = [each for each in await take_queued(world) if each.kind == "invitation"]
    assert "15:30" in queued.content.text
    assert "15:00" not in queued.screen
    await invite(world, meeting, 2)
    world.clock.now = later
    await world.tick()
    assert await take_queued(world) == []
