"""The objection procedure (7.2.2): silence is consent, and enough holders can end it."""

from datetime import datetime

from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.common.entries import account_in
from bot.usecases.common.ledger import change_details
from bot.usecases.common.notify import broadcast_once, event, tell_staff
from bot.usecases.common.seats import Seat
from bot.usecases.counting.count import counted_holders, named_franchise
from bot.usecases.counting.running_totals import is_quick, result_of
from bot.usecases.counting.tally import meeting_looked_at
from rules.count import HolderCount
from rules.meeting import Suspension
from rules.outcome import Hurdle, decide
from rules.totals import Totals


def may_ask_to_end(meeting: StoredMeeting, seat: Seat) -> bool:
    """The right goes with the bonds, so it outlasts a ballot and needs no vote."""
    return meeting.sitting.objection is not None and seat.rights.kept > 0 and seat.casting.termination is None


async def end_if_enough_ask(ctx: Context, meeting: StoredMeeting, last_request: datetime) -> None:
    """The trustee must end it at once, so it ends with the request that completes the share."""
    hurdle = await _termination(ctx, meeting)
    if meeting.details.terminated or hurdle is None or not hurdle.cleared:
        return
    # A paper confirmed after the close must not carry the window with it.
    time = min(max(last_request, ctx.now), meeting.details.voting_closes or ctx.now)
    ended = meeting.details.model_copy(update={"terminated": time})
    meeting = await change_details(ctx, meeting, ended, "termination")
    await _tell_everyone(ctx, meeting, "procedure-ended")


async def resume_if_too_few_ask(ctx: Context, meeting: StoredMeeting) -> None:
    """After a slip in a paper is corrected. Holders get back the time that they were told not to use."""
    details, hurdle = meeting.details, await _termination(ctx, meeting)
    if details.terminated is None or details.voting_closes is None or hurdle is None or hurdle.cleared:
        return
    lost = min(ctx.now, details.voting_closes) - details.terminated
    changes: dict[str, object] = {"terminated": None}
    if lost:
        changes["suspensions"] = (*details.suspensions, Suspension(since=details.terminated, until=ctx.now))
        changes["voting_closes"] = max(ctx.now, details.voting_closes) + lost
        meeting = await meetings.update(ctx.tx, meeting.id, closing_register_id=None)
    meeting = await change_details(ctx, meeting, details.model_copy(update=changes), "termination")
    await _tell_everyone(ctx, meeting, "procedure-resumed")


async def _termination(ctx: Context, meeting: StoredMeeting) -> Hurdle | None:
    """A ballot cannot leave the turn to write, so while the totals lag it counts only who asked."""
    if await is_quick(ctx.tx, meeting):
        return (await result_of(ctx.tx, meeting)).termination
    requests = ledger.pages(ctx.tx, meeting.id, kinds=["ballot"], mentioning='"terminate"')
    asking = [account async for lines in requests for account in filter(None, map(account_in, lines))]
    totals = Totals()
    async for each in counted_holders(ctx.tx, meeting, asking):
        totals.add(each.part)
    return decide(await named_franchise(ctx.tx, meeting), totals).termination


async def _tell_everyone(ctx: Context, meeting: StoredMeeting, news: str) -> None:
    occasion = str((await ledger.head(ctx.tx, meeting.id)).seq)
    await broadcast_once(ctx, meeting, event(news, meeting.id), occasion)
    await tell_staff(ctx, meeting.body_id, Permission.READ, event(news, meeting.id))


async def objectors(ctx: Context, meeting_id: int) -> list[HolderCount]:
    """Those with whom the trustee must talk, the largest first."""
    looked_at = await meeting_looked_at(ctx, meeting_id)
    async with ctx.tx.aside() as reading:
        meeting = await meetings.find(reading, meeting_id) or looked_at
        heard = await ledger.accounts_after(reading, meeting.id, 0)
        found = [
            each
            async for each in counted_holders(reading, meeting, heard)
            if each.casting.termination or "against" in each.part.columns.values()
        ]
    return sorted(found, key=lambda each: -each.rights.holder.holding)
