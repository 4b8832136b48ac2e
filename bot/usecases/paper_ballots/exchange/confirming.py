"""The second of the two people: letting an exchange's file into the ledger, or not."""

from collections import defaultdict
from collections.abc import Sequence

from bot.store.engine.schema import batches
from bot.store.tables import exchange, paper_ballots
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import log_action
from bot.usecases.common.codes import new_code
from bot.usecases.common.context import Context
from bot.usecases.common.entries import BallotEntry, Entry
from bot.usecases.common.ledger import record
from bot.usecases.common.minutes import staff_reason
from bot.usecases.common.notify import event, tell
from bot.usecases.common.seats import Seat
from bot.usecases.counting.running_totals import catch_up_aside
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots.exchange.files import Batch, batch_numbered, votes_in
from bot.usecases.paper_ballots.exchange.merging import Merged, merge, voters_of
from bot.usecases.paper_ballots.exchange.reviewing import AT_ONCE, BatchReview, dry_run
from bot.usecases.voting.objections import end_if_enough_ask, resume_if_too_few_ask
from rules.findings import Refused, refusal
from rules.register import match_key


async def confirm_file(ctx: Context, meeting_id: int, number: int, seen: str | None = None) -> BatchReview:
    """`seen` is the digest of the review that the confirmer read.

    It commits a few holders at a time. Until the last, the file still waits and so bars the announcement;
    if the work is cut short, confirming again goes on from where it stopped.
    """
    meeting, batch = await _waiting(ctx, meeting_id, number)
    if batch.paper.entered_by == ctx.actor.id:
        raise refusal(
            "paper.same-operator" if ctx.by_operator else "paper.same-person", numbers=[str(number)]
        )
    async with ctx.tx.aside() as reading:
        voters = await voters_of(reading, meeting, batch, await votes_in(reading, batch))
        review = await dry_run(ctx, reading, meeting, batch, voters)
    if review.faults:
        raise refusal("paper.unconfirmable", number=str(number), fault=review.faults[0])
    if seen not in (None, review.digest):
        raise refusal("paper.changed")
    meeting, batch = await _waiting(ctx, meeting_id, number)
    await paper_ballots.rewrite(
        ctx.tx, number, batch.file.model_copy(update={"begun": True}).model_dump_json()
    )
    for some in batches(voters, AT_ONCE):
        await ctx.tx.commit()
        meeting = await meeting_to_minute(ctx, meeting_id)
        await _record(ctx, meeting, await merge(ctx, ctx.tx, meeting, batch, some))
    await catch_up_aside(ctx.tx, meeting_id)
    meeting, batch = await _waiting(ctx, meeting_id, number)
    await paper_ballots.settle(ctx.tx, number, "confirmed", ctx.actor.name, ctx.now)
    await log_action(
        ctx, meeting, "exchange.deed.confirmed", f"{batch.file.scan.name} {batch.file.scan.digest}"
    )
    if meeting.details.terminated and batch.file.supersedes:
        await resume_if_too_few_ask(ctx, meeting)
    elif meeting.sitting.objection:
        await end_if_enough_ask(ctx, meeting, ctx.now)
    review.batch = await batch_numbered(ctx.tx, meeting_id, number)
    return review


async def reject_file(ctx: Context, meeting_id: int, number: int, reason: str) -> None:
    (meeting, batch), reason = await _waiting(ctx, meeting_id, number), staff_reason(reason)
    if batch.file.begun:
        raise refusal("exchange.begun", number=number)
    await paper_ballots.settle(ctx.tx, number, "rejected", ctx.actor.name, ctx.now, reason)
    await log_action(ctx, meeting, "paper.deed.rejected", f"{number}: {reason}")
    if batch.paper.entered_by != ctx.actor.id:
        await tell(ctx, {batch.paper.entered_by} - {0}, event("exchange-file", meeting_id, number))


async def _waiting(ctx: Context, meeting_id: int, number: int) -> tuple[StoredMeeting, Batch]:
    meeting = await meeting_to_minute(ctx, meeting_id)
    batch = await batch_numbered(ctx.tx, meeting_id, number)
    if batch.paper.state != "waiting":
        raise refusal("paper.not-waiting", numbers=[str(number)])
    return meeting, batch


async def _record(ctx: Context, meeting: StoredMeeting, merged: Sequence[Merged]) -> None:
    changed = [each for each in merged if each.added and not each.recorded]
    if faults := [fault for each in merged for fault in each.faults]:  # the register was replaced meanwhile
        raise Refused(*faults)
    holders = [each for each in changed if each.registered]
    used = {
        each.rights.holder.key: Seat(each.rights, {}, each.casting, ()).used(meeting.sitting)
        for each in holders
    }
    await exchange.reset_votes(ctx.tx, meeting.id, used)
    linked = defaultdict(list)
    for link in await exchange.links_near(ctx.tx, meeting.body_id, [each.rights.holder for each in holders]):
        linked[link.match_key].append(link)
        linked[f"#{link.holder_number}"].append(link)
    for each in changed:
        holder, numbers = (
            each.rights.holder,
            [await record(ctx, meeting, _with_code(one)) for one in each.added.values()],
        )
        theirs = (link for key in (holder.key, *map(match_key, holder.accounts)) for link in linked[key])
        people = {link.person_id for link in theirs if link.is_to(holder)}
        await tell(ctx, people, event("paper-recorded", meeting.id, numbers[0], numbers[-1]))


def _with_code(entry: Entry) -> Entry:
    return entry.model_copy(update={"code": new_code(2, 5)}) if isinstance(entry, BallotEntry) else entry
