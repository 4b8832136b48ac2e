import io
import zipfile

import pytest

from bot.store.tables.people import invitations
from bot.usecases.common.access import audit_log_of
from tests.people.steps import PREFIX, accounts_of, by_phone, code_shown, codes_in, export, look_up, workbook
from tests.support import sample


async def test_the_overview_counts_holders_and_not_accounts(world, meeting, trustee):
    await world.holder(meeting, "A2", "B")
    assert "Linked: 2 of 5 holders" in await trustee.press("holders:1")
    assert trustee.button("Back").action == "desk-of:1"
    assert list(await export(trustee)) == ["C", "D", "E"]
    assert "not yet linked: 3\nStill to invite: 0" in await trustee.press("holders:1")


async def test_exporting_again_keeps_the_codes_already_posted(world, meeting, trustee):
    posted = await export(trustee)
    assert "nothing was exported" in await trustee.press("invite-export:1")
    await world.load(meeting, "early", sample.REGISTER + b"F,Newcomer,1,,,\n")
    assert list(await export(trustee)) == ["F"]
    assert "now linked" in await (await world.user()).say(posted["B"])


async def test_reissuing_all_needs_a_confirmation_that_works_once(world, trustee):
    posted, holder = await export(trustee), await world.user()
    await trustee.press("holders:1")
    await trustee.tap("Reissue all")
    assert "now linked" in await holder.say(posted["C"])
    await trustee.tap("Withdraw all and reissue")
    fresh = codes_in(trustee.attachment.content)
    assert "out of date" in await trustee.tap("Withdraw all and reissue")
    assert "withdrawn" in await holder.say(posted["D"])
    await holder.say(fresh["D"])
    assert await accounts_of(holder) == ["C", "D"]


async def test_a_large_register_comes_in_batches(trustee, monkeypatch):
    monkeypatch.setattr("bot.usecases.people.inviting.BATCH", 3)
    assert list(await export(trustee)) == ["A1", "B", "C"]
    await trustee.tap("Export the next batch")
    assert list(codes_in(trustee.attachment.content)) == ["D", "E"]
    assert trustee.labels == ["Back"]


async def test_a_name_like_the_workbooks_own_markup_stays_text(world, meeting):
    await world.load(meeting, "early", b"account,name,holding\nA,<r>&</r>,9000\n")
    clerk = await world.staff(meeting, "organizer")
    await export(clerk)
    slips, listed = workbook(clerk.attachment.content).worksheets
    assert slips["B2"].value == listed["A2"].value == "<r>&</r>"


async def test_a_sheet_that_fails_changes_nothing_and_held_up_no_writer(world, trustee, monkeypatch):
    def fail(*_):
        raise MemoryError(f"locked: {world.database.writer.turn.locked()}")

    monkeypatch.setattr("bot.chat.people.exports.invitation_sheet", fail)
    with pytest.raises(MemoryError, match="locked: False"):
        await export(trustee)
    assert "Still to invite: 5" in await trustee.press("holders:1")


@pytest.mark.parametrize(("language", "heading"), [("en", "Holder"), ("zh-hans", "持有人")])
async def test_the_sheet_keeps_text_as_text_with_a_picture_for_each_link(world, meeting, language, heading):
    await world.load(meeting, "early", b"account,name,holding\n0012345678,=1+1,9000\nB,{=A1},1000\n")
    async with world.operator() as ctx:
        await invitations.set_entrance(ctx.tx, "web", "http://127.0.0.1/i/")
    clerk = await world.staff(meeting, "organizer", language)
    code = (await export(clerk))["0012345678"]
    slips, listed = workbook(clerk.attachment.content).worksheets
    assert [cell.value for cell in slips[2]][:2] == [heading, "=1+1"]
    assert listed["E2"].value == f"http://127.0.0.1/i/{code}\n{PREFIX}{code}"
    assert not [cell for sheet in (slips, listed) for row in sheet for cell in row if cell.data_type == "f"]
    assert (
        sum(
            name.endswith(".png") for name in zipfile.ZipFile(io.BytesIO(clerk.attachment.content)).namelist()
        )
        == 4
    )


async def test_a_holder_is_found_by_account_number_or_part_of_a_name(trustee):
    for words in ("a2", "180000000001", "张"):
        assert "Account: A1, A2\nHolding: 5,000 bonds\nID number: 999*************11" in await look_up(
            trustee, words
        )
    await look_up(trustee, "基金")
    assert "Holding: 800" in await trustee.tap("二号")
    assert "No holder" in await look_up(trustee, "%")


async def test_an_unlinked_person_is_told_and_needs_staff_to_come_back(world, meeting, trustee):
    person = await world.user("Nephew")
    await by_phone(person, "8613800000002", "020022")
    await look_up(trustee, "B")
    await trustee.tap("Unlink Nephew", "Yes, unlink")
    assert "unlinked you from 李样本" in await person.news()
    assert "ask them for an invitation" in await by_phone(person, "8613800000002", "020022")
    assert await accounts_of(person) == []
    await trustee.tap("Invite this holder")
    assert "now linked" in await person.say(code_shown(trustee))
    assert "already ended" in await trustee.tap("Yes, unlink")
    async with trustee.context() as ctx:
        deeds = [(each.deed, each.detail) for each in await audit_log_of(ctx, meeting)]
    assert deeds[:4] == [
        ("invite.deed.issued-one", "B"),
        ("safeguard.deed.alone", "2 · 李样本 · B"),
        ("link.deed.unlinked", "B · Nephew"),
        ("safeguard.deed.alone", "1 · 李样本 · B · Nephew"),
    ]


async def test_reissuing_to_one_holder_withdraws_only_their_code(world, trustee):
    posted, holder = await export(trustee), await world.user()
    await look_up(trustee, "B")
    await trustee.tap("reissue")
    assert "withdrawn" in await holder.say(posted["B"])
    await holder.say(code_shown(trustee))
    await holder.say(posted["C"])
    assert await accounts_of(holder) == ["B", "C"]


async def test_a_holder_who_has_left_the_register_can_still_be_unlinked(world, meeting, trustee):
    person = await world.holder(meeting, "B")
    await world.load(meeting, "early", b"account,name,holding\nF,Buyer,10000\n")
    assert "Linked: 0 of 1" in await trustee.press("holders:1")
    assert "No longer on the latest register" in await trustee.tap("Linked holders", "李样本")
    await trustee.tap("Unlink", "Yes, unlink")
    assert await accounts_of(person) == []


async def test_a_holder_who_links_is_not_told_of_a_cancelled_meeting_as_if_it_stood(world, meeting, trustee):
    posted = await export(trustee)
    assert "A meeting has been called" in await (await world.user()).say(posted["B"])

    await trustee.press(f"amend-ground:{meeting}:in-time")
    await trustee.say("The issuer has paid")
    await trustee.tap("Yes, cancel the meeting")
    answer = await (await world.user()).say(posted["C"])
    assert "now linked" in answer
    assert "A meeting has been called" not in answer
