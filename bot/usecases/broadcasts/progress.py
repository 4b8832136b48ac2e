"""Starts scheduled broadcasts, and measures those on their way."""

from datetime import datetime, timedelta

from bot.store.tables.broadcasts import mailings
from bot.store.tables.broadcasts.mailings import Mailing
from bot.store.tables.channels import outbox
from bot.store.tables.common import meetings
from bot.usecases.broadcasts.sending import send_when_due, tell_author
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event

_MEASURE_EVERY = timedelta(seconds=5)
_FORESEEN = timedelta(days=1)  # the scheduler comes back at least every midnight
_MINUTE = timedelta(minutes=1)


async def follow(ctx: Context) -> list[datetime]:
    """Returns the moments at which more may fall due."""
    unfinished = await mailings.active(ctx.tx, ctx.now + _FORESEEN)
    in_hand = [each for each in unfinished if each.due_at <= ctx.now]
    sending = [each for each in in_hand if each.state == "sending"]
    measured = [each.checked_at or each.due_at for each in sending]
    if any(abs(ctx.now - each) >= _MEASURE_EVERY for each in measured):
        await _measure(ctx, sending)
    for mailing in in_hand:
        if mailing.state == "scheduled" and (meeting := await meetings.find(ctx.tx, mailing.meeting_id)):
            await send_when_due(ctx, meeting, mailing)
    return [*(each.due_at for each in unfinished), *(each + _MEASURE_EVERY for each in measured)]


async def _measure(ctx: Context, sending: list[Mailing]) -> None:
    left, queued = await outbox.left_of(ctx.tx, [each.id for each in sending]), 0
    for mailing in sending:
        if mailing.id not in left:
            await mailings.update(ctx.tx, mailing.id, state="finished")
            await tell_author(ctx, mailing, event("broadcast-report", mailing.id))
            continue
        queued += left[mailing.id]  # with those ahead of it
        span, rate = ctx.now - (mailing.checked_at or ctx.now), mailing.per_minute
        # A longer span is an outage, and says nothing of the rate.
        if timedelta() < span <= _MINUTE and mailing.queued > queued:
            measured = (mailing.queued - queued) * _MINUTE // span
            rate = (3 * rate + measured) // 4 if rate else measured
        await mailings.update(ctx.tx, mailing.id, checked_at=ctx.now, queued=queued, per_minute=rate)
