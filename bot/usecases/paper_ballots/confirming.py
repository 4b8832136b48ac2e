"""The second of the two people: reading what was typed in, and letting it into the ledger or not."""

from collections.abc import Collection

from bot.store.tables import paper_ballots, proxies
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.paper_ballots import StoredPaper
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import CorrectionEntry, MandateEntry, RevocationEntry
from bot.usecases.common.ledger import record
from bot.usecases.common.minutes import staff_reason
from bot.usecases.common.notify import event, tell, tell_holder
from bot.usecases.common.paper_items import PaperMandate
from bot.usecases.common.seats import rebuild_used_votes
from bot.usecases.onsite.officers import meeting_to_minute, warn_of_barred_officers
from bot.usecases.paper_ballots.dry_run import Review, digest_of, fill_reviews, to_review
from bot.usecases.proxies.director_proxies import recheck_director_proxies
from bot.usecases.voting.objections import end_if_enough_ask, resume_if_too_few_ask
from rules.findings import refusal


async def waiting_papers(ctx: Context, meeting_id: int) -> list[StoredPaper]:
    """Those that the actor could confirm come first."""
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    waiting = await paper_ballots.in_state(ctx.tx, meeting_id, "waiting")
    return sorted(waiting, key=lambda each: each.entered_by == ctx.actor.id)


async def rejected_papers(ctx: Context, meeting_id: int) -> list[StoredPaper]:
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    return await paper_ballots.in_state(ctx.tx, meeting_id, "rejected")


async def review(ctx: Context, meeting_id: int, ids: Collection[int]) -> list[Review]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    reviews = [to_review(each) for each in await among_waiting(ctx, meeting_id, ids)]
    if reviews:  # they show how holders voted
        await log_action(ctx, meeting, "paper.deed.looked")
        await fill_reviews(ctx, meeting, reviews)
    return reviews


async def confirm(
    ctx: Context, meeting_id: int, ids: Collection[int], seen: str | None = None
) -> list[Review]:
    """All or none. `seen` is the digest of the reviews that the confirmer read."""
    meeting = await meeting_to_minute(ctx, meeting_id)
    reviews = [to_review(each) for each in await among_waiting(ctx, meeting_id, ids)]
    if own := [str(each.id) for each in reviews if each.origin.entered_by == ctx.actor.id]:
        raise refusal("paper.same-operator" if ctx.by_operator else "paper.same-person", numbers=own)
    await fill_reviews(ctx, meeting, reviews)
    for each in reviews:
        if each.fault:
            raise refusal("paper.unconfirmable", number=str(each.id), fault=each.fault)
    if seen not in (None, digest_of(reviews)):
        raise refusal("paper.changed")
    for each in reviews:
        await _record(ctx, meeting, each)
    await recheck_director_proxies(ctx.tx, meeting)  # a mandate struck out may free a place for another's
    await log_action(ctx, meeting, "paper.deed.confirmed", str(len(reviews)))
    await warn_of_barred_officers(ctx, meeting)
    if meeting.details.terminated and any(each.transcript.strikes for each in reviews):
        await resume_if_too_few_ask(ctx, meeting)
    elif any(effect.asks_to_end for each in reviews for effect in each.effects):
        await end_if_enough_ask(ctx, meeting, ctx.now)
    return reviews


async def reject(ctx: Context, meeting_id: int, ids: Collection[int], reason: str) -> None:
    """Whoever entered a paper may withdraw it too. It stays in the table, with the reason."""
    meeting, reason = await meeting_to_minute(ctx, meeting_id), staff_reason(reason)
    rejected = await among_waiting(ctx, meeting_id, ids)
    for each in rejected:
        await paper_ballots.settle(ctx.tx, each.id, "rejected", ctx.actor.name, ctx.now, reason)
    await log_action(
        ctx, meeting, "paper.deed.rejected", f"{', '.join(str(each.id) for each in rejected)}: {reason}"
    )
    for person_id, last in {each.entered_by: each.id for each in rejected}.items():
        if person_id != ctx.actor.id:
            await tell(ctx, [person_id], event("papers-rejected", meeting.id, last))


async def among_waiting(ctx: Context, meeting_id: int, ids: Collection[int]) -> list[StoredPaper]:
    wanted = set(ids)
    found = [each for each in await waiting_papers(ctx, meeting_id) if each.id in wanted]
    if gone := sorted(wanted - {each.id for each in found}):
        raise refusal("paper.not-waiting", numbers=list(map(str, gone)))
    return found


async def _record(ctx: Context, meeting: StoredMeeting, review: Review) -> None:
    item = review.transcript.item
    for entry in review.entries.values():
        seq = await record(ctx, meeting, entry)
        if isinstance(entry, MandateEntry) and isinstance(item, PaperMandate):
            row = await proxies.add_mandate(
                ctx.tx,
                meeting_id=meeting.id,
                seq=seq,
                account=entry.account,
                holder_name=review.effects[-1].rights.holder.name,
                agent_id=None,
                to_trustee=False,
                agent_id_number=item.agent_id_number,
                changed_at=ctx.now,
            )
            # A signed paper needs no answer in chat.
            await proxies.update_mandate(ctx.tx, row, state="accepted")
        elif isinstance(entry, CorrectionEntry | RevocationEntry):
            ended = entry.strikes if isinstance(entry, CorrectionEntry) else entry.mandate
            for each in await proxies.recorded_as(ctx.tx, meeting.id, [ended]):
                await proxies.update_mandate(ctx.tx, each.id, state="revoked", changed_at=ctx.now)
    await paper_ballots.settle(ctx.tx, review.id, "confirmed", ctx.actor.name, ctx.now)
    recorded = event("paper-recorded", meeting.id, min(review.entries), max(review.entries))
    for effect in review.effects:
        await rebuild_used_votes(ctx.tx, meeting, effect.rights.holder.account)
        await tell_holder(ctx, meeting.body_id, effect.rights.holder, recorded)
