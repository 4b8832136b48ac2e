"""The first of the two people: typing papers in, singly or from a sheet."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bot.i18n import CHINESE, ENGLISH, Translator
from bot.readers.ballots.channels import Channel
from bot.readers.ballots.stated_holdings import StatedHoldings
from bot.readers.faults import Faults, at_row
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.store.tables import paper_ballots
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, staff_who_may, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import Paper, unstruck
from bot.usecases.common.minutes import staff_reason
from bot.usecases.common.notify import event, tell
from bot.usecases.common.paper_items import PaperBallot, Transcript
from bot.usecases.common.seats import register_part
from bot.usecases.onsite.check_in import registered_seat
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots.checks import EnteredTwice, Strikable, is_strikable
from bot.usecases.paper_ballots.dry_run import Review, fill_reviews, to_review
from bot.usecases.paper_ballots.exchange.files import batch_numbered
from bot.usecases.paper_ballots.exchange.loading import Superseding, submit_file, try_file
from bot.usecases.paper_ballots.exchange.reviewing import BatchReview
from bot.usecases.paper_ballots.sheets import Sheet, ballots_in, mandates_in
from rules.findings import Refused, refusal


@dataclass(frozen=True)
class Entered:
    ids: list[int]
    repeats: int  # left out, as entered before
    confirmers: int  # staff who could confirm them in chat
    exchange: BatchReview | None = None  # of the sheet's votes that the exchange took


def _with_reason_checked(transcript: Transcript) -> Transcript:
    if not (transcript.strikes or transcript.reason):
        return transcript
    return transcript.model_copy(update={"reason": staff_reason(transcript.reason)})


async def preview(ctx: Context, meeting_id: int, transcript: Transcript) -> Review:
    meeting = await meeting_to_minute(ctx, meeting_id)
    (review,) = await _tried(ctx, meeting, [_with_reason_checked(transcript)])
    if review.fault:
        raise Refused(review.fault)
    return review


async def enter(ctx: Context, meeting_id: int, transcript: Transcript) -> Entered:
    transcript = _with_reason_checked(transcript)
    await preview(ctx, meeting_id, transcript)
    if transcript.scans:
        kept = await paper_ballots.scan_sizes(ctx.tx, meeting_id)
        if any(each.digest not in kept for each in transcript.scans):
            raise refusal("paper.scan.unknown")
    return await _submit(ctx, await meeting_to_minute(ctx, meeting_id), [transcript], 0)


async def enter_sheet(
    ctx: Context,
    meeting_id: int,
    sheet: Sheet,
    file: Source,
    usual: Channel | None,
    hints: Hints | None = None,
    superseding: Superseding | None = None,
) -> Entered:
    """All of it or none, less what was entered before. `usual` is the channel of a row that names none.

    The exchange's rows become one batch, and any others single papers.
    """
    sitting = (await meeting_to_minute(ctx, meeting_id)).sitting
    await ctx.tx.commit()
    told, stated = hints or Hints(), StatedHoldings(sitting)
    if sheet == "ballots":
        transcripts = await asyncio.to_thread(ballots_in, file, sitting, usual, told, stated)
    else:
        transcripts = await asyncio.to_thread(mandates_in, file, sitting, told, stated)
    told.require_met()
    meeting, faults = await meeting_to_minute(ctx, meeting_id), Faults(file.name)
    if accounts := stated.accounts:
        async with ctx.tx.aside() as reading:
            await asyncio.to_thread(stated.check, await register_part(reading, meeting, accounts), told)
    # Kept with each paper, since the second person may confirm any of them alone.
    said = {each: tuple(map(Translator(each).explain, told.warnings)) for each in (CHINESE, ENGLISH)}
    exchanged, tried = [each for each in transcripts if _is_the_exchanges(each)], None
    if exchanged:
        tried = await try_file(ctx, meeting, file, exchanged, said, superseding)
    elif superseding or (usual == "exchange" and not transcripts):
        raise refusal("exchange.no-votes" if transcripts else "exchange.totals-only", file=file.name)
    single = [each for each in transcripts if not _is_the_exchanges(each)]
    meeting = await meeting_to_minute(ctx, meeting_id)
    reviews = await _tried(ctx, meeting, single) if single else []
    for each in reviews:
        if each.fault and not isinstance(each.fault, EnteredTwice):
            item, row, name = each.transcript.item, each.transcript.row, each.transcript.reference
            faults.add(at_row(f"{name} ({item.account})" if item and not row else name, row, each.fault))
    faults.refuse_if_any()
    warned = {"sheet_warnings": said} if told.warnings else {}
    new = [each.transcript.model_copy(update=warned) for each in reviews if not each.fault]
    number = await submit_file(ctx, meeting, tried) if tried else None
    if not (new or number):
        raise refusal("paper.nothing-new", file=file.name)
    repeats = len(reviews) - len(new) + (0 if number else len(exchanged))
    others = await _confirmers(ctx, meeting)
    entered = await _submit(ctx, meeting, new, repeats) if new else Entered([], repeats, len(others))
    if tried is None or number is None:
        return entered
    await tell(ctx, others, event("exchange-file", meeting.id, number))
    batch = await batch_numbered(ctx.tx, meeting.id, number)
    return replace(entered, exchange=replace(tried.review, batch=batch))


def _is_the_exchanges(transcript: Transcript) -> bool:
    return isinstance(transcript.item, PaperBallot) and transcript.item.channel == "exchange"


async def strikable(ctx: Context, meeting_id: int, account: str) -> dict[int, Strikable]:
    """What staff have entered for a holder, by entry number."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    seat = await registered_seat(ctx, meeting, account)
    found = {
        seq: each
        for seq, each in unstruck(seat.entries).items()
        if isinstance(each, Strikable) and is_strikable(each)
    }
    if not found:
        raise refusal(
            "paper.nothing-to-correct", meeting.rulebook.articles.first_vote, holder=seat.holder.name
        )
    await log_action(ctx, meeting, "paper.deed.looked")
    return found


async def _tried(ctx: Context, meeting: StoredMeeting, transcripts: Sequence[Transcript]) -> list[Review]:
    """After those that wait, so that a paper entered twice shows."""
    waiting = [to_review(each) for each in await paper_ballots.in_state(ctx.tx, meeting.id, "waiting")]
    who = Paper(entered_by=ctx.actor.id, entered_by_name=ctx.actor.name, entered_at=ctx.now)
    reviews = [
        Review(each, who.model_copy(update={"reference": each.reference, "scans": each.scans or None}))
        for each in transcripts
    ]
    await fill_reviews(ctx, meeting, waiting + reviews)
    return reviews


async def _submit(
    ctx: Context, meeting: StoredMeeting, transcripts: list[Transcript], repeats: int
) -> Entered:
    actor, earlier = ctx.actor, await paper_ballots.in_state(ctx.tx, meeting.id, "waiting")
    who = {"entered_by": actor.id, "entered_by_name": actor.name, "entered_at": ctx.now}
    ids = [
        await paper_ballots.add(ctx.tx, meeting_id=meeting.id, content=each.model_dump_json(), **who)
        for each in transcripts
    ]
    await log_action(ctx, meeting, "paper.deed.entered", str(len(ids)))
    others = await _confirmers(ctx, meeting)
    if not any(each.entered_by == actor.id for each in earlier):  # one call for a whole pile
        await tell(ctx, others, event("papers-waiting", meeting.id))
    return Entered(ids, repeats, len(others))


async def _confirmers(ctx: Context, meeting: StoredMeeting) -> list[int]:
    clerks = await staff_who_may(ctx.tx, meeting.body_id, Permission.CLERK)
    return [each for each in clerks if each != ctx.actor.id]
