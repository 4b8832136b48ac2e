from datetime import date, timedelta

import pytest

from bot.store.tables.common import meetings
from bot.usecases.amendments.amending import amend
from bot.usecases.common.entries import DetailsEntry
from rules.amendments import Addition
from rules.basics import Text
from rules.findings import Refused
from tests.amendments.steps import EARLY_VOTING, announce, begin, postpone, terms_of, withdraw
from tests.support.clock import beijing


async def add(world, meeting, submitted, matter="general"):
    async with world.operator() as ctx:
        words = {"title": Text(zh="新议案"), "text": None, "proposer": Text(zh="张示例")}
        addition = Addition(matter=matter, submitted=date.fromisoformat(submitted), **words)
        planned, _ = await amend(ctx, meeting, addition)
        return planned.details.proposals[-1]


async def test_holders_of_a_tenth_add_a_proposal_and_everyone_reads_who_they_are(world):
    meeting = await world.published()
    trustee, holder = await world.staff(meeting), await world.holder(meeting, "B", language="zh")
    await begin(trustee, meeting, "Add a proposal", "Holders")
    assert "have 800 votes of 10,000 outstanding. They need 1,000. (Article 4.2.2)" in await trustee.say("D")
    await trustee.say("D，e")
    await trustee.tap("Today")
    await trustee.say("追加担保 || More security")
    await trustee.say("请发行人追加担保。")
    await trustee.tap("Major matter", "It conflicts", "Replace the trustee")
    assert len((await terms_of(world, meeting)).proposals) == 2
    await trustee.tap("Announce it")
    await trustee.tap("Announce it")

    assert [each.id for each in (await terms_of(world, meeting)).proposals] == ["1", "2", "3"]
    told = await holder.news()
    for words in ("新增议案 3：追加担保", "13.0000%", "全体表决权的三分之二以上", "议案 2、3 相互矛盾"):
        assert words in told
    assert "提案人：示例稳健二号基金、示例控股有限公司" in await holder.tap("查看会议通知")


@pytest.mark.parametrize(
    ("rulebook", "submitted", "today", "article", "last"),
    [
        ("weiming-bond", "2026-09-30", "2026-09-30", None, None),
        ("weiming-bond", "2026-09-30", "2026-10-01", "4.2.6", "2026-09-30"),
        ("zhongke-bond", "2026-09-29", "2026-10-04", None, None),
        ("zhongke-bond", "2026-09-30", "2026-09-30", "20", "2026-09-29"),
        ("zhongke-bond", "2026-09-20", "2026-09-26", "20", "2026-09-25"),
        ("zhongke-bond", "2026-09-21", "2026-09-20", None, "2026-09-20"),
    ],
)
async def test_an_added_proposal_keeps_to_its_deadlines(world, rulebook, submitted, today, article, last):
    meeting = await world.published(rulebook)
    world.clock.now = beijing(f"{today}T23:59")
    if last is None:
        assert str((await add(world, meeting, submitted)).announced) == today
        return
    with pytest.raises(Refused) as refused:
        await add(world, meeting, submitted)
    assert [(each.article, str(each.figures["last"])) for each in refused.value.findings] == [(article, last)]


async def test_a_matter_beyond_the_meetings_power_is_not_added(world):
    with pytest.raises(Refused, match="matter-forbidden"):
        await add(world, await world.published("zhongke-bond"), "2026-09-16", "forbidden")


async def test_a_withdrawn_proposals_id_is_not_given_again_and_the_last_cannot_go(world):
    meeting = await world.published()
    trustee = await world.staff(meeting)
    await withdraw(trustee, meeting, "Replace the trustee")
    await announce(trustee)
    assert "Cancel the meeting instead" in await withdraw(trustee, meeting, "use of proceeds")
    assert (await add(world, meeting, "2026-09-16")).id == "3"


async def test_a_rewording_is_recorded_and_broadcast_with_both_wordings(world):
    meeting = await world.published()
    trustee, holder = await world.staff(meeting), await world.holder(meeting, "B")
    for title in ("Replace the agent", "Keep the agent"):
        await begin(trustee, meeting, "Change the notice", "Reword", "2. ", "New title")
        await trustee.say(title)
        await announce(trustee, "A slip")

    told = await holder.news()
    assert "was: Replace the trustee\n  now: Replace the agent" in told
    assert "was: Replace the agent\n  now: Keep the agent" in told
    entry = (await world.entries(meeting, DetailsEntry))[-1]
    assert (entry.cause, entry.reason, entry.by) == ("change", "A slip", trustee.id)
    assert "16 Sep 2026: Change to the notice (A slip)" in await holder.tap("Read the notice")
    assert "was: Replace the trustee" in await holder.tap("What has changed")


async def test_a_proposal_is_not_changed_under_a_ballot_cast_since_the_preview(world):
    meeting = await world.published("zhongke-bond", **EARLY_VOTING)
    trustee, holder = await world.staff(meeting), await world.holder(meeting, "B")
    world.clock.now = beijing("2026-10-12T10:00")
    await world.load(meeting, "record")
    await withdraw(trustee, meeting, "Replace the trustee")
    await trustee.say("No longer needed")
    await holder.say("/vote")
    await holder.tap("All for", "Confirm")

    assert "cannot be changed now. (Article 31)" in await trustee.tap("Announce it")
    assert "would void them" in await begin(trustee, meeting, "Change the notice", "Hold it on site")
    assert await world.votes(meeting) == {"1": {"for": 2500}, "2": {"for": 2500}}


async def test_a_change_of_form_asks_for_what_the_new_form_needs(world):
    meeting = await world.published(form="onsite", voting_opens=None, voting_closes=None)
    trustee = await world.staff(meeting)
    await begin(trustee, meeting, "Change the notice", "Hold it remote")
    assert "has passed" in await trustee.say("2026-09-01 09:00")
    await trustee.say("2026-10-09 09:00")
    assert "not after it opens" in await trustee.say("2026-10-09 08:00")
    await trustee.say("2026年10月9日 下午3点")
    await announce(trustee)
    terms = await terms_of(world, meeting)
    assert (terms.form, terms.place, terms.voting_closes) == ("remote", None, beijing("2026-10-09T15:00"))

    assert "Type the place" in await begin(
        trustee, meeting, "Change the notice", "Hold it on site and remote"
    )


@pytest.mark.parametrize(
    ("rulebook", "last", "refused"),
    [
        ("weiming-bond", "2026-09-30", "30 Sep 2026. (Article 4.3.5)"),
        ("zhongke-bond", "2026-09-24", "24 Sep 2026. (Article 13)"),
    ],
)
async def test_a_preview_confirmed_after_the_last_day_is_refused(world, rulebook, last, refused):
    meeting = await world.published(rulebook)
    trustee = await world.staff(meeting)
    world.clock.now = beijing(f"{last}T23:59")
    await postpone(trustee, meeting, "2026-10-09 16:00")
    assert "Preview" in await trustee.say("Room taken")
    world.clock.now += timedelta(minutes=1)
    assert refused in await trustee.tap("Announce it")


async def test_a_preview_of_terms_that_have_since_changed_is_refused(world):
    meeting = await world.published()
    trustee = await world.staff(meeting)
    await postpone(trustee, meeting, "2026-10-16")
    await trustee.say("Typhoon")
    await add(world, meeting, "2026-09-16")
    assert "changed since this preview" in await trustee.tap("Announce it")


async def test_a_meeting_comes_forward_only_in_an_emergency_and_with_three_trading_days(world):
    meeting = await world.published()
    trustee = await world.staff(meeting)
    assert "earliest day is 19 Sep 2026. (Article 4.3.1)" in await postpone(trustee, meeting, "2026-09-18")
    assert "(Article 4.3.6)" in await trustee.say("2026-09-21")
    await trustee.tap("It is such an emergency")
    await announce(trustee, "资产即将被转移")

    terms = await terms_of(world, meeting)
    assert (terms.procedure, terms.record_date) == ("urgent", date(2026, 9, 18))
    assert "Grounds for this procedure: 资产即将被转移" in await trustee.tap("Read the notice")


async def test_a_postponement_leaves_ballots_already_cast_standing(world):
    early = EARLY_VOTING | {
        "starts": beijing("2026-10-19T14:00"),
        "voting_closes": beijing("2026-10-19T15:00"),
    }
    meeting = await world.published("zhongke-bond", **early)
    trustee, holder = await world.staff(meeting), await world.holder(meeting, "B")
    world.clock.now = beijing("2026-10-12T10:00")
    await world.load(meeting, "record")
    await holder.say("/vote")
    await holder.tap("All for", "Confirm")
    await postpone(trustee, meeting, "10月20日")
    await announce(trustee)

    assert (await terms_of(world, meeting)).voting_closes == beijing("2026-10-20T15:00")
    assert await world.votes(meeting) == {"1": {"for": 2500}, "2": {"for": 2500}}


async def test_a_register_of_the_old_record_date_stops_being_in_effect(world):
    meeting = await world.published()
    trustee = await world.staff(meeting)
    async with world.operator() as ctx:  # as under a rulebook that allows changes after the record date
        await meetings.update(ctx.tx, meeting, register_id=1)
    await postpone(trustee, meeting, "2026-10-16")
    assert "Load that of 15 Oct 2026" in await trustee.say("Typhoon")
    await trustee.tap("Set other voting hours")
    await trustee.say("2026-10-16 08:00")
    await trustee.say("2026-10-16 17:00")
    await trustee.tap("Announce it")

    world.clock.now = beijing("2026-10-16T16:30")
    assert "waiting for the record-date register" in await trustee.press(f"desk:{meeting}")


async def test_a_lapsed_matter_cancels_late_only_where_the_rulebook_says_so(world):
    meeting = await world.voting("zhongke-bond")
    trustee, holder = await world.staff(meeting), await world.holder(meeting, "B")
    await holder.say("/vote")
    await holder.tap("All for")
    assert "was 24 Sep 2026. (Article 13)" in await begin(
        trustee, meeting, "Cancel the meeting", "Force majeure"
    )
    await trustee.tap("The matter has lapsed")
    await trustee.say("The issuer has paid")
    await trustee.tap("Yes, cancel the meeting")

    assert "has been cancelled" in await holder.tap("Confirm")
    assert "Reason: The issuer has paid" in await holder.news()
    assert "is cancelled" in await holder.say("/meetings")
    assert (await world.entries(meeting, DetailsEntry))[-1].cause == "cancellation"


async def test_no_ground_cancels_a_meeting_whose_voting_is_over(world):
    meeting = await world.voting("zhongke-bond")
    world.clock.now = beijing("2026-10-09T15:01")
    assert "Voting ended" in await (await world.staff(meeting)).press(f"amend-ground:{meeting}:lapsed")


async def test_the_notice_says_how_to_add_a_proposal_and_why_it_is_reconvened(world):
    statements = {"views": "太少", "changes": "无", "effect": "不确定", "if_inquorate": "再次召集"}
    meeting = await world.published(reconvening=statements)
    notice = await (await world.holder(meeting, "B")).say("/meetings")
    assert "in time to be announced by 30 Sep 2026. (Article 4.2.6)" in notice
    assert "If the quorum is missed again: 再次召集" in notice


@pytest.mark.parametrize("who", ["holder", "lawyer", "organizer", "outsider"])
async def test_only_the_bonds_trustee_changes_its_meeting(world, who):
    meeting = await world.published()
    if who == "outsider":
        user = await world.staff(await world.draft(security_code="990002"))
    else:
        user = await (world.holder(meeting, "B") if who == "holder" else world.staff(meeting, who))
    actions = "amend-add amend-by:issuer amend-change amend-place amend-form:remote amend-proposals"
    for action in f"{actions} amend-proposal:0 amend-time amend-cancel amend-ground:in-time solicit".split():
        name, colon, rest = action.partition(":")
        assert "Nothing was changed" in await user.press(f"{name}:{meeting}{colon}{rest}"), action
