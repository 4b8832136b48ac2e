"""A takeover is flagged, the holder hears of it, and the ballot is struck out and cast again."""

import io
import json
import zipfile

import pytest

from bot.contacts.id_numbers import without_personal_numbers
from bot.documents.archive.verifying import verify
from bot.readers.source import Source
from bot.usecases.common.entries import CorrectionEntry
from bot.usecases.people import devices, identifying, sign_in
from bot.usecases.proxies.appointing import Appointment, appoint
from bot.usecases.records.integrity import examine
from rules.findings import Refused
from tests.people.steps import accounts_of, by_phone, claim
from tests.records import held
from tests.safeguards.steps import agree, export_with, flags, report, strike, vote
from tests.support import sample
from tests.support.messaging import set_up, take_queued
from tests.support.world import User


async def browser(world, code, mark, ending=None):
    """Signs in as the entrance does."""
    async with world.database.transaction() as tx:
        arrival = sign_in.NewSession("", f"{mark} {code}", "", "zh_Hans", "访客", world.clock(), mark)
        invitation = await sign_in.invitation_for(tx, arrival, code)
        if ending:
            stranger = arrival.as_stranger(tx)
            challenge = await identifying.challenge_of(stranger, invitation)
            return User(world, (await sign_in.admit_holder(stranger, arrival, challenge, ending))[0].actor.id)
        user = User(world, (await sign_in.admit_invited(tx, arrival, invitation)).actor.id)
    if invitation.kind != devices.DEVICE:
        await user.say(code)
    return user


def code_in(text):
    return text.content.params["link"].partition("#")[2]


async def dispute(holder):
    await holder.say("这不是我投的")
    return await holder.tap("确认不是我投的")


async def test_a_taken_vote_is_flagged_disputed_struck_and_cast_again(
    world, meeting, trustee, organizer, lawyer
):
    codes = await export_with(organizer, trustee)
    await set_up(world, "sms", agreed_for=meeting)
    await organizer.say(codes["B"])
    taken = await vote(organizer, "B")
    await vote(organizer, "B")  # which would take the first one's place
    await vote(await world.holder(meeting, "C"), "C", "against")
    for each in (trustee, lawyer):
        assert "工作人员Organizer的账号或设备" in await each.news()
    shown = await lawyer.press("safeguards:1")
    assert "有疑点的：1 名持有人，共 2,500 票" in shown
    assert "邀请码（Organizer经手，Trustee复核）" in shown
    assert (await world.votes(meeting))["1"] == {"for": 2500, "against": 1200}

    alert, receipt = [each for each in await take_queued(world) if each.address == "+8613800000002"]
    assert (alert.kind, receipt.kind) == ("linked", "receipt")
    holder = await browser(world, code_in(receipt), "home", "020022")
    assert "已登记" in await dispute(holder)
    await organizer.news()
    await organizer.tap("维持这张表决票")
    assert "涉及您本人" in await organizer.say("就是本人投的")
    await strike(trustee, lawyer, "致电13800000002，核对999999197502020022")
    assert (await world.votes(meeting))["1"] == {"against": 1200}
    assert "已作废，不计入结果" in await holder.news()
    await vote(holder, "B", "against")
    assert (await world.votes(meeting))["1"] == {"against": 3700}
    struck = await world.entries(meeting, CorrectionEntry)
    assert [(each.paper.entered_by, each.by) for each in struck] == [(trustee.id, lawyer.id)] * 2

    world.clock.now = sample.CLOSES.replace(day=10)
    await world.load(meeting, "closing")
    await trustee.press("announce-ask:1")
    await trustee.press(trustee.last[0].buttons[0][0].action)
    await lawyer.press("archive-write:1")
    packed = lawyer.attachment.content
    checked = verify(Source("archive.zip", packed), receipt=taken.code)
    assert checked.faults == []
    assert {each.reason for each in checked.receipt} == {"struck"}
    assert checked.count.result.proposals[0].votes["against"] == 3700
    with zipfile.ZipFile(io.BytesIO(packed)) as files:
        assert [each["state"] for each in json.loads(files.read("safeguards.json"))["disputes"]] == ["upheld"]
        assert "Organizer" in files.read("links.csv").decode()
        assert "作废被否认的表决票" in files.read("staff-log.csv").decode()
        assert "documents/zh/safeguards.docx" in files.namelist()
        for name in ("staff-log.csv", "ledger.jsonl"):
            text = files.read(name).decode()
            assert ("138****0002" in text, "13800000002" in text, "19750202" in text) == (True, False, False)
    minutes = held.text_of(await held.document(world, meeting, "minutes", "zh_Hans"))
    assert ("因持有人本人否认，经Trustee、Lawyer核查后作废" in minutes, "录入有误" in minutes) == (
        True,
        False,
    )
    async with world.operator() as ctx:
        assert (await examine(ctx.tx)).faults == []


async def test_the_announcement_waits_and_a_dismissed_dispute_is_not_raised_again(
    world, meeting, trustee, organizer
):
    holder = await world.holder(meeting, "B", language="zh")
    await vote(holder, "B")
    await dispute(holder)
    world.clock.now = sample.CLOSES.replace(day=10)
    await world.load(meeting, "closing")
    assert "1 项表决票争议未处理" in await trustee.press("announce-ask:1")
    await organizer.news()
    await organizer.tap("维持这张表决票")
    await organizer.say("本人承认是自己投的")
    assert "争议未处理" in await trustee.press("announce-ask:1")
    await agree(trustee)
    assert "仍然有效" in await holder.news()
    assert "已核查并维持" in await dispute(holder)
    await trustee.press("announce-ask:1")
    assert trustee.last[0].buttons[0][0].action.startswith("announce:")
    assert (await world.votes(meeting))["1"] == {"for": 2500}


async def test_a_staff_browser_is_flagged_and_loses_the_account_that_the_holder_came_into(
    world, meeting, trustee, organizer, lawyer
):
    codes = await export_with(organizer, trustee)
    await set_up(world, "sms", agreed_for=meeting)
    async with organizer.context() as ctx:
        own_device = (await devices.invite_device(ctx)).code
    await browser(world, own_device, "office")
    insider = await browser(world, codes["B"], "office")
    await vote(insider, "B")
    assert await flags(world) == {"B": ["staff-device"]}
    holder = await browser(world, code_in((await take_queued(world))[0]), "home", "020022")
    assert holder.id == insider.id
    await dispute(holder)
    await strike(trustee, lawyer)
    assert await accounts_of(insider) == []
    (told,) = await take_queued(world)
    again = await browser(world, code_in(told), "home", "020022")
    assert again.id != insider.id
    assert (await vote(again, "B", "against")).ignored == {}


async def test_a_takeover_through_a_proxy_is_flagged_and_its_mandate_ends(
    world, meeting, trustee, organizer, lawyer
):
    await organizer.say((await export_with(organizer, trustee))["B"])
    async with organizer.context() as ctx:
        terms = Appointment("赵代理", "999999198001010099", False, None, {}, True, sample.CLOSES.date())
        code = (await appoint(ctx, meeting, ["B"], terms)).code
    proxy = await world.user("赵代理")
    await proxy.say(code)
    await proxy.press(proxy.last[-1].buttons[0][0].action)
    await vote(proxy, "B", capacity="proxy")
    assert await flags(world) == {"B": ["staff-account"]}
    await lawyer.press("dispute-enter:1")
    await lawyer.say("B")
    await strike(trustee, lawyer)
    assert await accounts_of(organizer) == []
    assert (await world.votes(meeting))["1"] == {}
    with pytest.raises(Refused):
        await vote(proxy, "B", capacity="proxy")


async def test_a_row_with_another_phone_is_flagged_and_the_old_number_is_told(world, meeting, trustee):
    await set_up(world, "sms", agreed_for=meeting)
    await world.load(meeting, "record", sample.REGISTER.replace(b"13800000002", b"13900000009"))
    insider = await world.user()
    await by_phone(insider, "+8613900000009", "020022")
    assert "+8613800000002" in {each.address for each in await take_queued(world) if each.kind == "linked"}
    await vote(insider, "B")
    assert await flags(world) == {"B": ["row-changed"]}


async def test_a_claim_on_a_holding_that_has_voted_is_flagged(world, meeting, trustee):
    await vote(await world.holder(meeting, "B"), "B")
    await claim(await world.user())
    assert await flags(world) == {"B": ["claimed"]}


async def test_someone_with_no_link_is_shown_the_way_in(world, meeting):
    assert "即使别人已经绑定" in await (await world.user(language="zh")).say("这不是我投的")


# All 9,200 votes that attend are for. Without 500 there are still 8,700; with 5,000 against, only 4,200.
@pytest.mark.parametrize(("taken", "votes", "turns"), [("E", 500, False), ("A1", 5000, True)])
async def test_whether_the_flagged_votes_could_turn_an_outcome(world, meeting, trustee, taken, votes, turns):
    for account in ("A1", "B", "C", "E"):
        voter = (
            await world.link(trustee, meeting, account)
            if account == taken
            else await world.holder(meeting, account)
        )
        await vote(voter, account)
    stake = (await report(world)).flagged
    assert (stake.votes, stake.could_turn) == (votes, ["1", "2"] if turns else [])


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("电话138 0000 0002。", "电话138****0002。"),
        ("１３８００００２２２２", "１３８****２２２２"),
        ("999999-1980-0101-0011", "*" * 18),
        ("+8613800000002", "+86138****0002"),
        *((each, each) for each in ("15000000000元", "15000000000.00", "一码通180000000002", "A13800000002")),
    ],
)
def test_a_mobile_number_among_words_is_masked_and_an_amount_or_account_is_not(typed, kept):
    assert without_personal_numbers(typed) == kept
