"""The convener asks those attending to put off a vote, and it is put off once all of them agree (5.2.4).

Answers are minutes. Only the last changes the details, since each such change is recorded whole.
"""

from collections.abc import Sequence
from typing import Literal

from bot.store.tables import paper_ballots
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import Topic
from bot.usecases.common.ledger import change_details
from bot.usecases.common.long_ledgers import aside_if_long
from bot.usecases.common.minutes import minute, words
from bot.usecases.common.notify import broadcast_once, event, tell_holder, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, own_seats, proxy_seats, register_part, seats_in
from bot.usecases.counting.count import counted_holders, is_small
from bot.usecases.counting.running_totals import catch_up_aside, result_of
from bot.usecases.deferral.unanimous_status import Question, questions_at
from bot.usecases.onsite.check_in import arrival_of, check_in_book, registered_seat
from rules.agenda import with_proposals
from rules.amendments import proposal_of
from rules.authority import in_force
from rules.change_limits import require_still_sitting
from rules.findings import refusal
from rules.outcome import Hurdle, ProposalResult
from rules.putting_off import put_off_together
from rules.register import Holder
from rules.room import name_key
from rules.totals import part_of

Through = Literal["proxy", "staff"] | None


def _require_sitting(ctx: Context, meeting: StoredMeeting) -> str:
    """Returns the article."""
    require_published(meeting)
    article, details = meeting.rulebook.changes.put_off, meeting.details
    if article is None:
        raise refusal("defer.all.unwritten")
    if objection := meeting.sitting.objection:
        raise refusal("defer.all.objection-procedure", objection.article)
    if ctx.now < (first := details.begins()):
        raise refusal("defer.too-early", article, first=first)
    require_still_sitting(meeting.sitting, ctx.now, article)
    return article


async def proposals_to_defer(
    ctx: Context, meeting_id: int, proposal_id: str
) -> tuple[StoredMeeting, list[str]]:
    """It may commit."""
    await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    await catch_up_aside(ctx.tx, meeting_id)
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    article = _require_sitting(ctx, meeting)
    proposals = put_off_together(meeting.sitting, proposal_of(meeting.sitting, proposal_id).id)
    for each in await questions_at(ctx.tx, meeting, ctx.now):
        if proposal_id in each.proposals and each.state in ("open", "agreed"):
            raise refusal(f"defer.all.again.{each.state}", article, proposal=proposal_id)
    if await paper_ballots.how_many_wait(ctx.tx, meeting.id):
        raise refusal("defer.all.papers-waiting", article)
    if short := _short_of_quorum(await _results(ctx, meeting, proposals)):
        raise refusal("defer.all.too-few", short.rule.article, needed=short.needed, votes=short.votes)
    return meeting, proposals


async def ask(ctx: Context, meeting_id: int, proposal_id: str, reason: str) -> Question:
    """Everyone linked is told, as whoever votes later attends too, and must then be asked."""
    meeting, proposals = await proposals_to_defer(ctx, meeting_id, proposal_id)
    seq = await minute(ctx, meeting, "put-off-asked", proposals=tuple(proposals), text=words(reason))
    await log_action(ctx, meeting, "defer.all.deed.asked", " ".join(proposals))
    await broadcast_once(ctx, meeting, event("put-off", meeting.id, seq))
    return (await question_numbered(ctx, meeting.id, seq))[1]


async def question_numbered(ctx: Context, meeting_id: int, seq: int) -> tuple[StoredMeeting, Question]:
    meeting = await published_meeting(ctx, meeting_id)
    for each in await questions_at(ctx.tx, meeting, ctx.now):
        if each.seq == seq:
            return meeting, each
    raise refusal("home.stale")


async def latest_on(ctx: Context, meeting_id: int, proposal_id: str) -> Question:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    proposal_of(meeting.sitting, proposal_id)
    asked = [each for each in await questions_at(ctx.tx, meeting, ctx.now) if proposal_id in each.proposals]
    if not asked:
        raise refusal("defer.all.unasked", _require_sitting(ctx, meeting), proposal=proposal_id)
    return asked[-1]


async def awaited(ctx: Context, meeting_id: int, question: Question) -> list[Holder]:
    """The largest first. Who attends is for staff alone to see. It may commit."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if question.state != "open":
        return []
    async with aside_if_long(ctx.tx, meeting.id) as reading:
        found = [
            (-each.part.attends_with, each.rights.holder.account, each.rights.holder)
            async for each in counted_holders(reading, meeting)
            if any(map(each.part.votes_on, question.proposals))
        ]
    return [holder for _, account, holder in sorted(found) if account not in question.answers]


async def seats_with_a_say(ctx: Context, meeting: StoredMeeting, question: Question) -> list[Seat]:
    """The actor's own, and those that they hold as a proxy with discretion."""
    held = [
        each
        for each in await proxy_seats(ctx, meeting)
        if each.mandate and each.mandate.discretion and in_force(meeting.sitting, each.mandate, ctx.now)
    ]
    seats = {each.holder.key: each for each in (*held, *(await own_seats(ctx, meeting))[0])}
    return [each for each in seats.values() if _attends(meeting, each, question)]


async def answer(ctx: Context, meeting_id: int, seq: int, *, agrees: bool) -> Question:
    meeting, question = await _open_question(ctx, meeting_id, seq)
    seats = await seats_with_a_say(ctx, meeting, question)
    if not seats:
        raise refusal("defer.all.no-say", meeting.rulebook.changes.put_off)
    return await _take(
        ctx, meeting, question, [(each, "proxy" if each.mandate else None) for each in seats], agrees
    )


async def record_answers(
    ctx: Context, meeting_id: int, seq: int, accounts: Sequence[str] | None, *, agrees: bool
) -> Question:
    """What staff heard in the room or by telephone. With no accounts, from all who can speak in the room."""
    await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    meeting, question = await _open_question(ctx, meeting_id, seq)
    article = meeting.rulebook.changes.put_off
    if accounts is None:
        book = (await check_in_book(ctx.tx, meeting)).values()
        seats = [
            seat for _, seat in book if _attends(meeting, seat, question) and _speaks(ctx, meeting, seat)
        ]
        if not seats:
            raise refusal("defer.all.empty-room", article)
    else:
        seats = [await registered_seat(ctx, meeting, each) for each in accounts]
    for seat in seats:
        if not _attends(meeting, seat, question):
            raise refusal("defer.all.not-attending", article, name=seat.holder.name)
    await log_action(ctx, meeting, "defer.all.deed.answers", " ".join(each.holder.account for each in seats))
    return await _take(ctx, meeting, question, [(each, "staff") for each in seats], agrees)


async def _open_question(ctx: Context, meeting_id: int, seq: int) -> tuple[StoredMeeting, Question]:
    """It may commit."""
    await published_meeting(ctx, meeting_id)
    await catch_up_aside(ctx.tx, meeting_id)
    meeting, question = await question_numbered(ctx, meeting_id, seq)
    if question.state != "open":
        raise refusal(f"defer.all.state.{question.state}", meeting.rulebook.changes.put_off)
    return meeting, question


async def _take(
    ctx: Context, meeting: StoredMeeting, question: Question, given: list[tuple[Seat, Through]], agrees: bool
) -> Question:
    others = []
    for holder, through in {seat.holder: through for seat, through in given}.items():
        if not (agrees and holder.account in question.answers):
            about = {"name": holder.name, "account": holder.account, "through": through}
            topic: Topic = "put-off-agreed" if agrees else "put-off-refused"
            await minute(ctx, meeting, topic, answers=question.seq, **about)
            others += [holder] if through else []
    if agrees:
        await _settle(ctx, *await question_numbered(ctx, meeting.id, question.seq))
    meeting, question = await question_numbered(ctx, meeting.id, question.seq)
    news = event("put-off", meeting.id, question.seq)
    if question.state == "open":
        for holder in others:  # so that they can still object, if it was not their answer
            await tell_holder(ctx, meeting.body_id, holder, news)
    else:
        await broadcast_once(ctx, meeting, news, question.state)
        await tell_staff(
            ctx, meeting.body_id, Permission.READ, event("put-off-desk", meeting.id, question.seq)
        )
    return question


async def _settle(ctx: Context, meeting: StoredMeeting, question: Question) -> None:
    """Fixes it, so that nobody who comes later can undo it."""
    results = await _results(ctx, meeting, question.proposals)
    attending = (await result_of(ctx.tx, meeting)).attending_holders
    if not is_small(meeting) and any(
        not each.proposal.electorate and len(question.answers) + len(each.proposal.recused) < attending
        for each in results
    ):
        return  # some have yet to answer, so the answers need not be weighed
    seats = await seats_in(ctx.tx, meeting, await register_part(ctx.tx, meeting, question.answers))
    changed = {}
    for result in results:
        votes = {each.holder.account: _votes(meeting, each, result.proposal.id) for each in seats.values()}
        if not 0 < sum(votes.values()) == result.attending:
            return
        fixed = {"deferred_by": tuple(account for account in votes if votes[account]), "deferred": True}
        changed[result.proposal.id] = result.proposal.model_copy(update=fixed)
    if not _short_of_quorum(results):
        details = with_proposals(
            meeting.details, (changed.get(each.id, each) for each in meeting.details.proposals)
        )
        await change_details(ctx, meeting, details, "deferral")


async def _results(ctx: Context, meeting: StoredMeeting, proposals: list[str]) -> list[ProposalResult]:
    return [each for each in (await result_of(ctx.tx, meeting)).proposals if each.proposal.id in proposals]


def _short_of_quorum(results: list[ProposalResult]) -> Hurdle | None:
    quorums = (each.quorum for each in results if not each.last_resort)
    return next((each for each in quorums if each and not each.cleared), None)


def _votes(meeting: StoredMeeting, seat: Seat, proposal_id: str) -> int:
    """With which they attend on it, as the count has it."""
    present = any(seat.holder.account in each.deferred_by for each in meeting.details.proposals)
    part = part_of(meeting.sitting, seat.rights, seat.casting, present or arrival_of(seat) is not None)
    return sum(part.votes_on(proposal_id).values())


def _attends(meeting: StoredMeeting, seat: Seat, question: Question) -> bool:
    return any(_votes(meeting, seat, each) for each in question.proposals)


def _speaks(ctx: Context, meeting: StoredMeeting, seat: Seat) -> bool:
    """A proxy who was told how to vote, and no more, cannot agree that there be no vote."""
    arrival = arrival_of(seat)
    return arrival is not None and (
        not arrival.as_proxy
        or any(
            each.discretion and in_force(meeting.sitting, each, ctx.now)
            for each in seat.usable
            if name_key(each.agent) == name_key(arrival.attendee)
        )
    )
