"""Steps that are each right alone, in the orders where they meet."""

import pytest

from bot.documents.archive.verifying import verify
from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.usecases.common.paper_items import BallotLine, PaperBallot, Transcript
from bot.usecases.paper_ballots import confirming, entering
from bot.usecases.planning import drafting
from bot.usecases.registers import declaring, exclusions
from bot.usecases.results import announcing
from rules.findings import Refused
from tests.proxies.test_proxies import appoint, name_proxy
from tests.records import held
from tests.support import sample
from tests.support.clock import beijing
from tests.voting.test_objections import OBJECTION
from tests.voting.test_voting import CONFLICTING

# 张示例 has moved everything from A1 to A2.
MOVED = b"".join(line for line in sample.REGISTER.splitlines(True) if not line.startswith(b"A1,")).replace(
    b",1000,", b",5000,"
)
FIRST_BALLOT = 3  # in the ledger, after the terms and the register


def fax(account, choice, time):
    return PaperBallot(
        account=account, lines=(BallotLine(proposal="1", choice=choice),), time=time, channel="fax"
    )


async def enter_and_confirm(world, meeting, **transcript):
    clerk, checker = await world.staff(meeting, "organizer"), await world.staff(meeting)
    async with clerk.context() as ctx:
        entered = await entering.enter(ctx, meeting, Transcript(**transcript))
    async with checker.context() as ctx:
        await confirming.confirm(ctx, meeting, entered.ids)


async def test_an_exclusion_and_a_recusal_follow_their_holder_to_the_account_that_is_left(world):
    meeting = await world.published(
        proposals=[{"id": "1", "title": "x", "recused": ["A1"]}, {"id": "2", "title": "y"}]
    )
    async with world.operator() as ctx:
        await exclusions.exclude(ctx, meeting, "A2", "affiliate", 1000)
    await world.open_voting(meeting, MOVED)
    assert [each.entitled for each in (await world.result(meeting)).proposals] == [5000, 9000]


async def test_staff_see_an_exclusion_that_matches_nobody(world):
    meeting = await world.voting(excluded=[{"account": "Z", "reason": "affiliate"}])
    assert "not on the register: Z" in await (await world.staff(meeting)).press(f"desk:{meeting}")


async def test_a_mandate_follows_its_holder_too(world):
    meeting = await world.published()
    holder, proxy = await world.holder(meeting, "A1"), await world.user()
    await appoint(holder, proxy, "Leave it all")
    await world.open_voting(meeting, MOVED)
    await proxy.say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 5000}


@pytest.mark.parametrize(("typed", "counted"), [("/vote for", {}), ("/vote for confirm", {"for": 2500})])
async def test_lifting_an_exclusion_revives_only_a_ballot_that_was_confirmed_and_says_so(
    world, typed, counted
):
    meeting = await world.voting(excluded=[{"account": "B", "reason": "affiliate"}])
    holder = await world.holder(meeting, "B")
    assert ("If staff restore the vote" in await holder.say(typed)) == bool(counted)
    async with world.operator() as ctx:
        await exclusions.restore(ctx, meeting, "B")
    assert ("Receipt code" in await holder.news()) == bool(counted)
    assert (await world.votes(meeting))["1"] == counted


async def test_a_fax_confirmed_after_the_close_ends_the_procedure_without_reopening_it(world):
    meeting = await world.voting(**OBJECTION)
    world.clock.now = beijing("2026-10-17T00:00")
    await (await world.holder(meeting, "A1")).say("/vote against confirm")
    world.clock.now = beijing("2026-10-19T10:00")
    await enter_and_confirm(world, meeting, item=fax("B", "terminate", beijing("2026-10-16T16:00")))
    assert (await world.votes(meeting))["1"] == {"for": 7000, "against": 2500}


async def test_correcting_the_paper_that_ended_a_procedure_resumes_it_with_the_time_lost(world):
    meeting = await world.voting(**OBJECTION)
    holder = await world.holder(meeting, "C")
    world.clock.now = received = beijing("2026-10-12T10:00")
    await enter_and_confirm(world, meeting, item=fax("B", "terminate", received))
    world.clock.advance(hours=3)
    await enter_and_confirm(
        world, meeting, strikes=FIRST_BALLOT, reason="Wrong account", item=fax("E", "terminate", received)
    )
    assert "Objections now close at 17 Oct 2026 02:59:59" in await holder.news()
    assert "recorded" in await holder.say("/vote against confirm")


async def test_the_archive_of_an_ended_procedure_verifies_with_no_closing_register(world):
    meeting = await world.voting(**OBJECTION)
    await (await world.holder(meeting, "B")).say("/vote terminate confirm")
    world.clock.advance(hours=1)
    async with world.operator() as ctx:
        await announcing.announce(ctx, meeting)
    assert verify(Source("a.zip", await held.archived(world, meeting))).faults == []


async def test_nothing_is_announced_while_the_room_votes(world):
    meeting = await world.voting("zhongke-bond", form="onsite", voting_opens=None, voting_closes=None)
    world.clock.now = beijing("2026-10-09T14:00:01")
    assert "room is still voting" in await (await world.staff(meeting)).press(f"announce-ask:{meeting}")


async def test_nothing_is_announced_while_a_declared_conflict_waits(world):
    meeting = await world.voting("zhongke-bond")
    async with (await world.holder(meeting, "A1")).context() as ctx:
        await declaring.declare(ctx, meeting, "A1", "affiliate", None, "Controlled by the issuer")
    world.clock.now = beijing("2026-10-09T18:00")
    assert "1 declared conflict" in await (await world.staff(meeting)).press(f"announce-ask:{meeting}")


async def test_a_new_file_for_a_draft_keeps_the_recusals_that_staff_recorded(world):
    meeting = await world.draft()
    async with world.operator() as ctx:
        await exclusions.recuse(ctx, meeting, "B", "1")
        draft = await drafting.replace_draft(
            ctx, meeting, read_meeting(Source("m.toml", sample.meeting_file(place="别处")))
        )
    assert [each.recused for each in draft.details.proposals] == [("B",), ()]


async def test_a_conflict_warning_tells_a_proxy_nothing_of_the_holders_choice(world):
    meeting, previews = await world.voting(proposals=CONFLICTING), []
    for account, choice in (("C", "for"), ("D", "against")):
        holder, proxy = await world.holder(meeting, account), await world.user()
        await appoint(holder, proxy, "Leave it all")
        await holder.say(f"/vote 1 {choice} confirm")
        await proxy.say("/vote 2 for")
        previews.append([block.text for block in proxy.last[0].blocks if block.style == "warning"])
    assert previews[0] == previews[1]
    assert "If that was a vote for" in previews[0][0]


async def test_the_closing_register_waits_for_the_market_however_early_voting_closed(world):
    meeting = await world.voting(
        form="remote", starts=sample.OPENS, voting_closes=beijing("2026-10-09T11:00")
    )
    world.clock.now = beijing("2026-10-09T11:01")
    with pytest.raises(Refused, match="before-close"):
        await world.load(meeting, "closing")


async def test_a_register_can_be_replaced_once_its_only_ballot_is_struck_out(world):
    meeting = await world.voting("zhongke-bond")
    await enter_and_confirm(world, meeting, item=fax("B", "for", sample.OPENS))
    await enter_and_confirm(world, meeting, strikes=FIRST_BALLOT, reason="Slip")
    await world.load(meeting, "record", MOVED)
    assert "(account A2)" in await (await world.holder(meeting, "A2")).say("/eligibility")


@pytest.mark.parametrize("name", ["本人", "N/A"])
async def test_a_proxy_needs_a_name_that_an_export_can_carry(world, name):
    meeting = await world.published()
    holder = await world.holder(meeting, "B")
    await name_proxy(holder, name)
    assert "is not a name" in await holder.tap("Leave it all", "Until voting ends", "Sign the mandate")
