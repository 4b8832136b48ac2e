import io
import json
import re
import shlex
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import docx
import pytest

from bot.cli.main import run
from bot.store.tables.messaging import messages, permissions, ways
from bot.store.tables.people import invitations
from bot.usecases.broadcasts import texts_and_mails
from bot.usecases.common import context
from bot.usecases.common.invitations import code_hash
from tests.broadcasts.steps import sheets
from tests.support import sample
from tests.support.clock import FakeClock
from tests.support.messaging import WEB_URL, set_up, take_queued

REGISTER = """证券账户,持有人名称,持有数量,一码通账户号码,证件号码,联系电话,电子邮箱,通讯地址,邮编
A1,张示例,1000,1801,999999198001010011,,,,
A2,张示例,1500,1801,999999198001010011,010-88880000/13800000001,zhang@example.com,示例市一路1号,100000
B,李样本,4000,,999999197502020022,+86 138 0000 0002,,示例市二路2号,200000
C,王某某,1200,,999999197502020033,13800000003,wang@example.com,,
D,=赵某某,1300,,999999197502020044,0755-88880000,,示例市四路4号,518000
E,钱某某,700,,,,,示例市五路5号,
F,孙某某,300,,,,,,
""".encode()
ZHANG, LI, WANG = (f"+861380000000{n}" for n in (1, 2, 3))


@pytest.fixture
async def meeting(world):
    async with world.operator() as ctx:
        await invitations.set_entrance(ctx.tx, "web", f"{WEB_URL}#")
    await set_up(world)
    return await world.published(register=REGISTER)


@pytest.fixture
def bondvote(database_path, meeting, monkeypatch, capsys):
    monkeypatch.setattr("bot.usecases.common.context.system_clock", FakeClock(sample.NOTICE_DAY))

    def command(line, status=0):
        assert run([*shlex.split(line), "--lang", "en"]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return command


async def sent(world):
    await world.tick()
    return await take_queued(world)


async def invite(member, way="sms"):
    await member.press(f"invite-by:1:{way}")
    return await member.tap("Confirm and send")


async def invited_by(world, text):
    async with world.operator() as ctx:
        return await invitations.find(ctx.tx, code_hash(re.search(r"[0-9A-Z]{4}(-[0-9A-Z]{4}){2}", text)[0]))


async def test_shares_of_the_votes_leave_out_what_the_meeting_excludes(world):
    async with world.operator() as ctx:
        await invitations.set_entrance(ctx.tx, "web", f"{WEB_URL}#")
    await set_up(world)
    excluded = [
        {"account": "D", "reason": "affiliate"},
        {"account": "A1", "reason": "affiliate", "votes": 700},
    ]
    meeting = await world.published(register=REGISTER, excluded=excluded)
    trustee = await world.staff(meeting)
    await world.holder(meeting, "C")
    # Of 10,000 bonds, 8,000 vote: 张 1,800, 李 4,000, 王 1,200, 钱 700 and 孙 300.
    assert "2 holders, with 72.5000% of the votes" in await trustee.press(f"invite-by:{meeting}:sms")
    assert "85.0000%" in await trustee.press(f"letters:{meeting}")
    assert "15.0000%" in await trustee.press(f"reach:{meeting}")


async def test_texts_go_largest_first_with_codes_that_staff_never_see(world, meeting):
    trustee = await world.staff(meeting)
    await world.holder(meeting, "C")
    preview = await trustee.press("invite-by:1:sms")
    assert "2 holders, with 65.0000% of the votes. Texts: 2" in preview
    assert "already linked: 1" in preview
    assert "No mobile number on the register: 3" in preview
    assert not await sent(world)
    shown = preview + await trustee.tap("Confirm and send")
    texts = await sent(world)
    assert [(each.address, each.kind) for each in texts] == [(LI, "invitation"), (ZHANG, "invitation")]
    found = [await invited_by(world, each.content.text) for each in texts]
    assert [(each.kind, each.known.name) for each in found] == [
        ("holder-sms", "李样本"),
        ("holder-sms", "张示例"),
    ]
    shown += await trustee.press("broadcast-report:2")
    assert "SMS, Sent: 2" in shown
    assert not any(each.content.params["link"][-14:] in shown for each in texts)


async def test_repeating_it_texts_only_those_whose_text_failed_or_whose_number_is_new(world, meeting):
    trustee = await world.staff(meeting)
    await invite(trustee)
    assert "already invited this way: 3" in await trustee.press("invite-by:1:sms")  # before it is even queued
    await world.tick()
    async with world.operator() as ctx:
        last = await ctx.tx.scalar(messages.outbox.select().filter_by(address=WANG))
        await messages.finish(ctx.tx, last, "failed", ctx.now, "refused")
    await take_queued(world)
    await world.load(meeting, "early", REGISTER.replace(b"0000 0002", b"0000 0009"))
    await invite(trustee)
    assert [each.address for each in await sent(world)] == ["+8613800000009", WANG]
    await trustee.press("invite-by:1:sms")
    assert trustee.labels == ["Back"]


async def test_queueing_goes_on_after_a_crash_and_misses_and_repeats_nobody(world, meeting, monkeypatch):
    await invite(await world.staff(meeting))
    draw_up, calls = texts_and_mails.draw_up, []

    async def crashing(*given):
        calls.append(world.database.writer.turn.locked())
        if len(calls) == 3:
            raise MemoryError
        return await draw_up(*given)

    monkeypatch.setattr(texts_and_mails, "_HOLDERS_A_TURN", 1)
    monkeypatch.setattr(texts_and_mails, "draw_up", crashing)
    with pytest.raises(MemoryError):
        await world.tick()
    assert [each.address for each in await sent(world)] == [LI, ZHANG, WANG]
    assert not any(calls)  # ballots had their turn in between


async def test_only_the_trustee_can_be_the_first_to_send_texts(world, meeting):
    trustee, organizer, lawyer = [
        await world.staff(meeting, role) for role in ("trustee", "organizer", "lawyer")
    ]
    assert "must first agree" in await organizer.press("invite-by:1:sms")
    assert organizer.labels == ["Back"]
    assert "By confirming, you agree" in await trustee.press("invite-by:1:sms")
    for member in (organizer, lawyer):
        await member.press(trustee.button("Confirm and send").action)
    assert not await sent(world)
    await invite(organizer, "email")
    assert [each.address for each in await sent(world)] == ["zhang@example.com", "wang@example.com"]


async def test_stopping_before_it_is_queued_sends_nothing(world, meeting):
    trustee = await world.staff(meeting)
    await invite(trustee)
    await trustee.press("broadcast-stop:2")
    assert not await sent(world)


async def test_reminders_reach_the_unlinked_and_spare_those_who_have_voted(world, meeting):
    await invite(await world.staff(meeting))
    await sent(world)
    voter = await world.holder(meeting, "B")
    await world.open_voting(meeting, REGISTER)
    assert [(each.address, each.kind) for each in await sent(world)] == [
        (n, "reminder") for n in (LI, ZHANG, WANG)
    ]
    await voter.say("/vote 1 for 2 for")
    await voter.tap("Confirm")
    world.clock.now = sample.CLOSES - timedelta(minutes=59)
    texts = [each for each in await sent(world) if each.kind == "reminder"]
    assert [each.address for each in texts] == [ZHANG, WANG]
    assert (await invited_by(world, texts[1].content.text)).known.account == "C"


async def test_no_reminder_goes_by_a_way_that_nobody_chose_or_just_after_an_invitation(world, meeting):
    await world.open_voting(meeting, REGISTER)
    await invite(await world.staff(meeting))
    assert [each.kind for each in await sent(world)] == ["invitation"] * 3


async def test_a_written_message_goes_by_both_and_its_report_names_the_rest(world, meeting):
    trustee = await world.staff(meeting)
    async with world.operator() as ctx:
        await permissions.opt_out(ctx.tx, LI, ctx.now)
    await trustee.press("broadcast-new:1")
    await trustee.say("会场改在二楼。")
    assert "opted out: 1" in await trustee.tap("Also by SMS")
    await trustee.tap("Also by e-mail", "Confirm and send")
    found = {each.address: each.content.text for each in await sent(world)}
    assert list(found) == [ZHANG, WANG, "zhang@example.com", "wang@example.com"]
    assert "会场改在二楼。" in found["wang@example.com"]
    await trustee.press("broadcast-sheet:2")
    book = sheets(trustee.attachment.content)
    assert sorted(row[1] for row in book["Needs a letter"]) == ["B", "D", "E", "F"]
    states = {row[1]: tuple(row[4:]) for row in book["Texts and e-mails"]}
    assert (len(states), states["B"], states["C"]) == (
        6,
        ("Opted out", "None on the register"),
        ("Sent", "Sent"),
    )


async def test_letters_go_to_the_rest_and_the_report_accounts_for_everyone(world, meeting):
    trustee = await world.staff(meeting, language="zh-hans")
    await world.holder(meeting, "C")
    async with world.operator() as ctx:
        await permissions.opt_out(ctx.tx, LI, ctx.now)
    await trustee.press("holders:1")
    await trustee.tap("发送邀请与通知情况", "短信邀请", "确认并立即发送")
    await sent(world)
    before = await trustee.press("reach:1")
    assert "已通知 2 名，共 6 名，已通知者占表决权 37.0000%" in before
    assert all(each in before for each in ("已退订）：1 名", "尚未发送）：2 名", "邮箱或地址）：1 名"))
    await trustee.tap("给其余的人寄信", "导出信函")
    word, merge = (screen.attachment.content for screen in trustee.last)
    rows = sheets(merge)["邮件合并"]
    assert [tuple(row[1:4]) for row in rows] == [
        ("李样本", "示例市二路2号", "200000"),
        ("=赵某某", "示例市四路4号", "518000"),
        ("钱某某", "示例市五路5号", None),
        ("孙某某", None, None),
    ]
    file = docx.Document(io.BytesIO(word))
    text = "\n".join(each.text for each in file.paragraphs)
    assert len(file.inline_shapes) == 4
    assert text.startswith("200000\n示例市二路2号\n李样本 收")
    assert re.findall(r"邀请码：(\S+)", text) == [row[5] for row in rows]
    assert all(
        each in text for each in ("示例证券股份有限公司", "010-00000000", "2026年10月9日", f"{WEB_URL}m/1")
    )
    assert "020022" not in text
    assert (await invited_by(world, rows[0][5])).kind == "holder-letter"
    assert "没有需要寄信" in await trustee.press("letters:1")
    await trustee.press("reach-sheet:1")
    assert {row[0]: row[3] for row in sheets(trustee.attachment.content)["全部名单"]} == {
        "张示例": "已发短信",
        "李样本": "已导出信函",
        "王某某": "已绑定",
        "=赵某某": "已导出信函",
        "钱某某": "已导出信函",
        "孙某某": "尚未通知（信函已导出，但没有地址）",
    }


def test_the_command_sends_only_on_its_previews_code_and_only_once(bondvote):
    command = "holder invite 990001 --by sms"
    code = bondvote(command).split()[-1]
    assert "Nothing was sent" in bondvote(f"holder invite 990001 --by email --confirm {code}", 2)
    assert "broadcast report 2" in bondvote(f"{command} --confirm {code}")
    assert "second time" in bondvote(f"{command} --confirm {code}", 2)
    assert "--confirm" not in bondvote(command)
    assert "Texts: 1" in bondvote(f"{command} --account B")
    assert "cannot be used with" in bondvote(f"{command} --out codes.xlsx", 2)
    assert "Say how" in bondvote("holder invite 990001", 2)


def test_the_command_queues_before_the_service_has_ever_run(bondvote, database_path, monkeypatch):
    with closing(sqlite3.connect(database_path)) as database, database:
        database.execute(ways.ways.delete().compile().string)
        database.execute("DELETE FROM entrances")
    command = "holder invite 990001 --by sms"
    assert "cannot send texts yet" in bondvote(command, 2)
    monkeypatch.setenv("BONDVOTE_SMS_GATEWAY", "http://127.0.0.1:9/texts")
    monkeypatch.setenv("BONDVOTE_WEB_URL", WEB_URL)
    preview = bondvote(command)
    assert "vote.example" in preview
    assert "broadcast report 2" in bondvote(f"{command} --confirm {preview.split()[-1]}")


def test_every_command_goes_by_the_settings_unless_a_service_is_running(bondvote, database_path, monkeypatch):
    def stored(query):
        with closing(sqlite3.connect(database_path)) as database, database:
            return database.execute(query).fetchall()

    stored("DELETE FROM ways")
    monkeypatch.setenv("BONDVOTE_SMS_GATEWAY", "http://127.0.0.1:9/texts")
    for address in ("https://mistyped.example.com/", WEB_URL):
        monkeypatch.setenv("BONDVOTE_WEB_URL", address)
        assert "--confirm" in bondvote("broadcast send 1 --zh 请阅读 --by sms")
        assert stored("SELECT link_prefix FROM entrances WHERE channel = 'web'") == [(f"{address}#",)]

    stored(f"INSERT INTO pulses VALUES ('service', {int(context.system_clock().timestamp() * 10**6)})")
    monkeypatch.setenv("BONDVOTE_WEB_URL", "https://not-yet.example.com/")
    bondvote("meeting list")
    assert stored("SELECT link_prefix FROM entrances WHERE channel = 'web'") == [(f"{WEB_URL}#",)]


def test_letters_come_in_parts_and_reissuing_withdraws_the_earlier_ones(bondvote):
    def outcomes():
        return {
            k: v["holders"]
            for k, v in json.loads(bondvote("holder report 990001 --json"))["outcomes"].items()
            if v["holders"]
        }

    assert "Left for a further file: 4" in bondvote("holder invite 990001 --out 1.docx --most 2")
    assert "already exists" in bondvote("holder invite 990001 --out 1.docx", 2)
    bondvote("holder invite 990001 --by letter --out 2.docx --most 1")
    assert [row[1] for row in sheets(Path("2.xlsx").read_bytes())["Mail merge"]] == ["=赵某某"]
    assert outcomes() == {"letter": 3, "unsent": 2, "no-contact": 1}
    bondvote("holder invite 990001 --out 3.docx --most 1 --reissue")
    assert outcomes() == {"letter": 1, "unsent": 4, "no-contact": 1}


async def test_staff_are_warned_of_a_loopback_address_before_they_export(world, meeting):
    trustee = await world.staff(meeting)
    assert "opens only" not in await trustee.press("letters:1")
    async with world.operator() as ctx:
        await invitations.set_entrance(ctx.tx, "web", "http://127.0.0.1:8080/#")
    for action in ("letters:1", "holders:1", "invite-by:1:sms"):
        assert "http://127.0.0.1:8080/, which opens only" in await trustee.press(action)


async def test_the_link_in_a_text_leads_to_what_the_trustee_wrote(world, meeting):
    trustee, holder = await world.staff(meeting), await world.user()
    await trustee.press("broadcast-new:1")
    await trustee.say("会场改在二楼。")
    await trustee.tap("Also by SMS", "Confirm and send")
    await holder.say((await sent(world))[0].content.params["link"])
    assert "李样本" in await holder.say("020022")
    assert "会场改在二楼。" in await holder.news()
