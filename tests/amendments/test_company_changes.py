import asyncio
from datetime import date

import pytest

from bot.cli.main import run
from bot.store.tables.common import ledger, meetings
from bot.usecases.amendments import amending, consenting
from bot.usecases.common.entries import MandateEntry, MinuteEntry, read_entry
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.seats import seat_of
from bot.usecases.deferral import on_request
from bot.usecases.demands import added_proposals
from bot.usecases.voting.casting import cast_ballots
from rules.amendments import Addition, Cancellation, Rewording, Withdrawal
from rules.basics import Text
from rules.findings import Refused
from rules.relocating import Venue
from rules.rescheduling import NewTime
from tests.records import held
from tests.support import sample
from tests.support.clock import beijing
from tests.support.companies import BOARD, SHAREHOLDERS

MOVE = Venue(place=Text(zh="二楼会议室"))


async def refusal_of(doer, task):
    with pytest.raises(Refused) as refused:
        async with doer() as ctx:
            await task(ctx)
    return refused.value.findings[0]


async def terms_of(world, meeting):
    async with world.operator() as ctx:
        return (await meetings.find(ctx.tx, meeting)).details


async def asked(world, meeting, amendment=MOVE):
    async with world.operator() as ctx:
        return (await consenting.ask(ctx, meeting, amendment, "装修")).request.id


async def recorded(world, request, accounts, answer):
    async with world.operator() as ctx:
        return await consenting.record_answers(ctx, request, list(accounts), answer)


async def vote(world, meeting, accounts, answers):
    for account in accounts:
        async with (await world.holder(meeting, account)).context() as ctx:
            await cast_ballots(ctx, meeting, "holder", answers, [account])


@pytest.mark.parametrize(
    ("today", "change", "article", "figures"),
    [
        ("10-01", Withdrawal(proposal="2"), "18", {"last": date(2026, 9, 30)}),
        ("10-01", Cancellation(), "18", {"last": date(2026, 9, 30)}),
        ("10-01", MOVE, "19", {"last": date(2026, 9, 30)}),
        ("09-20", Rewording(proposal="1", title=Text(zh="另一议案")), "14", {}),
        # Seven working days after 30 September: 8, 9, Saturday 10, and 12 to 15 October.
        ("09-30", NewTime(starts=beijing("2026-10-16T14:00")), "16", {"last": date(2026, 10, 15)}),
    ],
)
async def test_a_change_to_a_shareholders_meeting_is_refused_with_its_article(
    world, today, change, article, figures
):
    meeting = await world.published(**SHAREHOLDERS)
    world.clock.now = beijing(f"2026-{today}T10:00")
    fault = await refusal_of(world.operator, lambda ctx: amending.amend(ctx, meeting, change, "原因"))
    assert (fault.article, {key: fault.figures[key] for key in figures}) == (article, figures)


async def test_a_postponed_shareholders_meeting_keeps_its_record_date(world):
    meeting = await world.published(**SHAREHOLDERS)
    async with world.operator() as ctx:
        await amending.amend(ctx, meeting, NewTime(starts=beijing("2026-10-15T14:00")), "原因")
    terms = await terms_of(world, meeting)
    assert (terms.record_date, terms.voting_opens) == (date(2026, 9, 30), beijing("2026-10-15T09:15"))


@pytest.mark.parametrize(("rulebook", "needed"), [("zhongzi-shareholders", 300), ("shareholders-2024", 100)])
async def test_adding_a_proposal_takes_three_percent_or_under_the_new_law_one(world, rulebook, needed):
    register = f"account,name,holding\nA,甲,{needed - 1}\nB,乙,1\nC,丙,{10_000 - needed}\n".encode()
    meeting = await world.published(**SHAREHOLDERS | {"rulebook": rulebook, "register": register})
    fault = await refusal_of(
        world.operator, lambda ctx: added_proposals.proposing_holders(ctx, meeting, ["A"])
    )
    assert fault.figures["needed"] == needed
    secretary = await world.staff(meeting)
    await secretary.press(f"amend-by:{meeting}:holders")
    for answer in ("A B", "2026-09-16", "关于补选董事的议案", "补选一名。"):
        await secretary.say(answer)
    await secretary.tap("Cumulative election")
    await secretary.say("丁候选\n戊候选")
    assert "3.02 戊候选" in await secretary.say("1")


async def test_a_regular_board_meeting_is_changed_freely_until_three_days_before(world):
    meeting = await world.published(**BOARD | {"kind": "regular"})
    world.clock.now = beijing("2026-10-06T23:00")
    async with world.operator() as ctx:
        await amending.amend(ctx, meeting, MOVE, "装修")
    world.clock.now = beijing("2026-10-07T00:00")
    for change in (Withdrawal(proposal="2"), Cancellation(), NewTime(starts=beijing("2026-10-08T14:00"))):
        fault = await refusal_of(
            world.operator, lambda ctx, it=change: amending.amend(ctx, meeting, it, "因")
        )
        assert (fault.code, fault.article) == ("consent.needed", "26")


async def test_an_interim_meeting_changes_when_the_last_attending_director_agrees(world):
    meeting = await world.published(**BOARD)
    secretary, first, last = await world.staff(meeting), *[await world.holder(meeting, each) for each in "AB"]
    await secretary.press(f"amend-place:{meeting}")
    await secretary.say("二楼会议室")
    await secretary.say("装修")
    await secretary.tap("Ask for their consent")
    assert "二楼会议室" in await first.news()
    await first.tap("I agree")
    await secretary.tap("Record an answer", "董事I", "Not attending")
    assert "Still to answer: 董事B" in await secretary.press("consent:1")
    await recorded(world, 1, "CDEFGH", "agree")
    assert (await terms_of(world, meeting)).place.zh == "示例市示例路1号"
    await last.news()
    assert "The change is made" in await last.tap("I agree")
    assert (await terms_of(world, meeting)).place.zh == "二楼会议室"
    assert "二楼会议室" in await first.news()
    (minute,) = await world.entries(meeting, MinuteEntry)
    assert (minute.by_name, "未亲自出席：董事I" in minute.text) == ("Trustee", True)
    await last.press("consent-say:1:agree")
    assert len(await world.entries(meeting, MinuteEntry)) == 1


async def test_one_objection_ends_the_request_and_is_minuted(world):
    meeting = await world.published(**BOARD)
    director = await world.holder(meeting, "G")
    await recorded(world, await asked(world, meeting), "ABCDEFHI", "agree")
    await director.news()
    assert "the notice stands" in await director.tap("I object", "Yes, object")
    assert (await terms_of(world, meeting)).place.zh == "示例市示例路1号"
    assert "董事G 不认可" in (await world.entries(meeting, MinuteEntry))[0].text


async def test_too_few_for_a_meeting_are_not_everyone(world):
    meeting = await world.published(**BOARD)
    request = await asked(world, meeting, Cancellation())
    await recorded(world, request, "EFGHI", "absent")
    assert (await recorded(world, request, "ABCD", "agree")).short_of_quorum == 1
    assert (await recorded(world, request, "E", "agree")).meeting.status == "cancelled"


async def test_only_those_entitled_ask_answer_and_record(world):
    meeting, bond = await world.published(**BOARD), await world.published()
    request, director = await asked(world, meeting), await world.holder(meeting, "A")
    lawyer, stranger = await world.staff(meeting, "lawyer"), await world.staff(bond)
    async with director.context() as ctx:
        await consenting.answer(ctx, request, "agree")
    world.clock.now = sample.OPENS
    for user in (director, lawyer, stranger):
        for task in (
            lambda ctx: consenting.ask(ctx, meeting, MOVE, "因"),
            lambda ctx: consenting.record_answers(ctx, request, ["B"], "agree"),
            lambda ctx: consenting.withdraw(ctx, request),
            lambda ctx: on_request.ask(ctx, meeting, "1", "条件", "B"),
        ):
            assert (await refusal_of(user.context, task)).code.startswith("meeting.")
    for task in (
        lambda ctx: consenting.answer(ctx, request, "agree"),
        lambda ctx: on_request.ask(ctx, meeting, "1", "条件"),
    ):
        assert (await refusal_of(lawyer.context, task)).code == "company.members-only"
        assert (await refusal_of(stranger.context, task)).code == "meeting.not-yours"
    fault = await refusal_of(
        world.operator, lambda ctx: consenting.record_answers(ctx, request, ["A"], "absent")
    )
    assert fault.code == "consent.answered-in-person"


async def test_an_unnoticed_proposal_needs_those_present_in_person_and_leaves_a_mandate_standing(world):
    meeting = await world.published(**BOARD)
    async with world.operator() as ctx:
        terms = {
            "valid_until": date(2026, 10, 9),
            "discretion": False,
            "instructions": {"1": "for", "2": "for"},
        }
        mandate = MandateEntry(account="F", agent="B", lodged=ctx.now, **terms, **signature(ctx))
        await record(ctx, await meetings.find(ctx.tx, meeting), mandate)
    world.clock.now = sample.STARTS
    await vote(world, meeting, "B", {"1": "for"})
    raised = Addition(
        title=Text(zh="临时议案"), matter="general", proposer=Text(zh="董事B"), submitted=date(2026, 10, 9)
    )
    request = await asked(world, meeting, raised)
    fault = await refusal_of(
        world.operator, lambda ctx: consenting.record_answers(ctx, request, ["B"], "absent")
    )
    assert fault.code == "consent.is-present"
    consent = await recorded(world, request, "ABCDEGHI", "agree")
    assert consent.request.state == "agreed"
    assert "第33条" in (await world.entries(meeting, MinuteEntry))[0].text.replace(" ", "")
    await vote(world, meeting, "ACDEG", {"3": "for"})
    assert (await world.result(meeting)).proposals[2].outcome == "passed"
    async with world.operator() as ctx:
        (usable,) = (await seat_of(ctx.tx, consent.meeting, "F")).usable
    assert set(usable.instructions) == {"1", "2"}


async def test_two_independent_directors_defer_a_vote_and_everyone_is_told_once(world):
    meeting = await world.published(**BOARD)
    first, second, other = [await world.holder(meeting, each) for each in "GHA"]
    assert "Article 41" in await first.press(f"defer:{meeting}")
    world.clock.now = sample.STARTS
    await other.news()
    await other.press(f"defer:{meeting}")
    assert "Article 38" in await other.tap("A related deal")
    for director, condition in ((first, "An audit report"), (second, "A valuation")):
        assert "deferred" not in await other.news()
        await director.press(f"notice:{meeting}")
        await director.tap("Ask to defer", "Invest")
        await director.say(condition)
        await director.tap("Confirm the request")
    told = await other.news()
    assert all(each in told for each in ("A vote is deferred", "An audit report", "A valuation"))
    assert "deferred" not in await other.news()
    assert (await terms_of(world, meeting)).proposals[0].deferred_by == ("G", "H")
    assert [each.name for each in await world.entries(meeting, MinuteEntry)] == ["董事G", "董事H", ""]


async def test_a_deferral_by_half_stands_whoever_arrives_later(world):
    meeting = await world.published(**BOARD)
    secretary = await world.staff(meeting)
    world.clock.now = sample.STARTS
    for account in "BCD":
        async with world.operator() as ctx:
            assert not (await on_request.ask(ctx, meeting, "1", "补充材料", account)).in_effect
    await vote(world, meeting, "EFG", {"1": "for"})
    assert "A vote is deferred" in await secretary.news()  # three of six
    await vote(world, meeting, "H", {"1": "for"})
    assert (await world.result(meeting)).proposals[0].outcome == "deferred"


async def test_a_tick_that_the_announcement_overtook_adds_nothing_to_the_ledger(world):
    meeting = await world.published(**BOARD)
    world.clock.now = sample.STARTS
    for account in "BCD":
        async with world.operator() as ctx:
            await on_request.ask(ctx, meeting, "1", "补充材料", account)
    await vote(world, meeting, "EFG", {"1": "for"})
    async with world.operator() as ctx:
        published = await meetings.with_status(ctx.tx, "published")
    await held.conclude(world, meeting)
    async with world.operator() as ctx:
        await on_request.tick(ctx, published)
        assert read_entry(await ledger.head(ctx.tx, meeting)).kind == "result"


async def test_consent_is_asked_and_recorded_on_the_command_line(world, database_path, monkeypatch, capsys):
    meeting = await world.published(**BOARD)
    monkeypatch.setenv("BONDVOTE_DATABASE", str(database_path))
    monkeypatch.setattr("bot.usecases.common.context.system_clock", world.clock)

    async def command(name, *words):
        assert await asyncio.to_thread(run, ["--lang", "en", "meeting", name, str(meeting), *words]) == 0
        return capsys.readouterr().out

    assert "Nothing changes until" in await command(
        "supplement", "--title", "新议案", "--proposer", "董事长", "--yes"
    )
    assert "The change is made" in await command("consent", "--agree", "A,B,C,D,E,F,G", "--absent", "H,I")
    world.clock.now = sample.STARTS
    assert "补充材料" in await command("defer", "3", "--by", "G", "--conditions", "补充材料")
