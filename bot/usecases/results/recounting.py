"""A recount on request (35): from the ledger's own details and ballots, with its chain checked."""

from dataclasses import replace

from bot.readers.formats.cells import identifier
from bot.store.tables import results
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.ledger import GENESIS, Line, chained
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.results import Recount, Verdict
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.digests import stored_digest
from bot.usecases.common.entries import (
    DetailsEntry,
    Entries,
    RegisterEntry,
    ResultEntry,
    Signed,
    is_ballot,
    read_entries,
)
from bot.usecases.common.minutes import in_both_languages, minute
from bot.usecases.common.notify import event, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat
from bot.usecases.counting.count import record_register_id
from bot.usecases.counting.running_totals import is_quick, recounted_result, result_of
from bot.usecases.onsite.check_in import arrival_of, registered_seat
from bot.usecases.onsite.officers import officers_of
from bot.usecases.onsite.questions import seats_at, speaker
from bot.usecases.results.announcing import result_entry
from rules.deadlines import voting_end
from rules.extension import open_suspension
from rules.findings import Finding, finding, refusal
from rules.meeting import EDITION, Sitting

_SIGNATURE = set(Signed.model_fields)


def outcome_of(done: Recount) -> Finding:
    """It gives no figure of the result, so anyone may read it at any time."""
    return finding(f"recount.verdict.{done.verdict}", entries=done.entries)


async def seat_to_ask_from(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, Seat]:
    meeting = await published_meeting(ctx, meeting_id)
    seats, articles = await seats_at(ctx, meeting), meeting.rulebook.articles
    if articles.recount is None:
        raise refusal("recount.not-in-rulebook", articles.inspection)
    _require_vote_over(ctx, meeting)
    return meeting, _attending(meeting, seats)


async def ask_for_recount(ctx: Context, meeting_id: int) -> Recount:
    """Asking again, with nothing new to count, gives the same answer and adds nothing to the record."""
    meeting, seat = await seat_to_ask_from(ctx, meeting_id)
    last_change = await ledger.last_other_than(ctx.tx, meeting.id, "minute")
    for each in (await results.recounts_of(ctx.tx, meeting.id)).values():
        if each.person_id == ctx.actor.id and each.entries >= last_change:
            return each
    return await _recount(ctx, meeting, speaker(seat), seat.holder.account)


async def meeting_to_recount(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    _require_vote_over(ctx, meeting)
    return meeting


async def recount_for(ctx: Context, meeting_id: int, account: str | None = None) -> Recount:
    """Staff pass on the chair's request or, with an account, a holder's."""
    meeting = await meeting_to_recount(ctx, meeting_id)
    await log_action(ctx, meeting, "recount.deed")
    if account is None:
        chairs = (each.name for each in await officers_of(ctx.tx, meeting) if each.office == "chair")
        return await _recount(ctx, meeting, next(chairs, ""), None)
    holder = _attending(meeting, [await registered_seat(ctx, meeting, identifier(account))]).holder
    return await _recount(ctx, meeting, holder.name, holder.account)


async def recounts_of(ctx: Context, meeting_id: int) -> dict[int, Recount]:
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    return await results.recounts_of(ctx.tx, meeting_id)


def _require_vote_over(ctx: Context, meeting: StoredMeeting) -> None:
    if meeting.status == "announced":
        return
    require_published(meeting)
    details, articles = meeting.details, meeting.rulebook.articles
    if suspended := open_suspension(details):
        raise refusal("suspend.resume-first", articles.suspension, since=suspended.since)
    # The room's vote is counted on the spot, though remote voting may go on.
    if ctx.now <= voting_end(meeting.sitting) and not (details.ends and details.ends <= ctx.now):
        raise refusal(
            "recount.too-early", articles.recount, closes=details.ends or voting_end(meeting.sitting)
        )
    record_register_id(meeting)


def _attending(meeting: StoredMeeting, seats: list[Seat]) -> Seat:
    for seat in seats:
        if seat.casting.standing or arrival_of(seat) or meeting.sitting.objection:
            return seat
    raise refusal("recount.not-attending", meeting.rulebook.articles.recount, holder=seats[0].holder.name)


async def _recount(ctx: Context, meeting: StoredMeeting, name: str, account: str | None) -> Recount:
    async with ctx.tx.aside() as reading:
        meeting = await meetings.find(reading, meeting.id) or meeting
        length = await ledger.how_many(reading, meeting.id)
        verdict = await _verdict(replace(ctx, tx=reading), meeting)
    meeting = await meetings.find(ctx.tx, meeting.id) or meeting  # it may have been announced meanwhile
    done = Recount(meeting.id, ctx.actor.id, name, account, ctx.now, length, verdict)
    if meeting.status == "published":
        office = None if account else "chair"
        asked = await minute(ctx, meeting, "recount-request", name=name, account=account, office=office)
        await minute(ctx, meeting, "recount", answers=asked, text=in_both_languages(ctx, outcome_of(done)))
    number = await results.add_recount(ctx.tx, done)
    await tell_staff(ctx, meeting.body_id, Permission.READ, event("recounted", meeting.id, number))
    return done


async def _verdict(ctx: Context, meeting: StoredMeeting) -> Verdict:
    entries: Entries = {}
    last = Line(0, "", GENESIS)
    async for lines in ledger.pages(ctx.tx, meeting.id):
        for line in lines:
            if (line.seq, line.hash) != (last.seq + 1, chained(last.hash, line.content)):
                return "chain-broken"
            last = line
        entries |= read_entries(line for line in lines if not is_ballot(line))
    details = [each for each in entries.values() if isinstance(each, DetailsEntry)]
    announced = [each for each in entries.values() if isinstance(each, ResultEntry)]
    if not details or (meeting.status == "announced" and not announced):
        return "chain-broken"
    if not await _registers_hold(ctx, meeting, entries):
        return "register-differs"
    edition = announced[-1].edition if announced else EDITION
    as_recorded = replace(meeting, sitting=Sitting(details[-1].meeting, details[-1].rulebook, edition))
    again = result_entry(ctx, as_recorded, await recounted_result(ctx.tx, as_recorded))
    shown = [*announced]
    # An announced meeting's totals, unless they are in memory, would only be this very count again.
    if not announced or as_recorded != meeting or await is_quick(ctx.tx, meeting):
        shown.append(result_entry(ctx, meeting, await result_of(ctx.tx, meeting)))
    same = all(each.model_dump(exclude=_SIGNATURE) == again.model_dump(exclude=_SIGNATURE) for each in shown)
    return "agrees" if same else "count-differs"


async def _registers_hold(ctx: Context, meeting: StoredMeeting, entries: Entries) -> bool:
    digests = {each.purpose: each.digest for each in entries.values() if isinstance(each, RegisterEntry)}
    for register_id, digest in (
        (meeting.register_id, digests.get("record")),
        (meeting.closing_register_id, digests.get("closing")),
    ):
        if register_id and await stored_digest(ctx.tx, register_id) != digest:
            return False
    return True
