"""Staff's view of a result that is still secret (5.3.5). Every look at it is logged."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.store.engine.database import Transaction
from bot.store.tables import counting
from bot.store.tables.channels import outbox
from bot.store.tables.common import ledger, meetings, staff
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.counting import LiveTally
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event
from bot.usecases.common.phase import phase_of
from bot.usecases.counting.count import recount, stored_count_inputs
from bot.usecases.counting.running_totals import catch_up_aside, result_of
from rules.count import Count, Papers
from rules.findings import refusal
from rules.outcome import Result

REFRESH_EVERY = timedelta(seconds=10)


@dataclass(frozen=True)
class Tally:
    meeting: StoredMeeting
    result: Result
    live: bool
    entries: int  # how long the ledger was


async def meeting_looked_at(
    ctx: Context, meeting_id: int, action: str = "tally.deed.looked"
) -> StoredMeeting:
    """The gate before anything that reveals how the vote stands."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if meeting.status == "draft":
        raise refusal("meeting.still-draft")
    await log_action(ctx, meeting, action)
    return meeting


async def full_count(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, Papers, Count]:
    looked_at = await meeting_looked_at(ctx, meeting_id)
    async with ctx.tx.aside() as reading:
        meeting = await meetings.find(reading, meeting_id) or looked_at
        papers = await stored_count_inputs(reading, meeting)
        return meeting, papers, await recount(reading, meeting, papers)


async def look(ctx: Context, meeting_id: int, *, live: bool | None = None) -> Tally:
    """`live` starts or stops the refreshing; left out, it stays as it is."""
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    await catch_up_aside(ctx.tx, meeting_id)
    meeting = await meeting_looked_at(ctx, meeting_id)
    result = await result_of(ctx.tx, meeting)
    watcher = (meeting.id, ctx.actor.id, ctx.channel)
    if live is None:
        live = await counting.has_live_tally(ctx.tx, *watcher)
    live = live and meeting.status == "published"
    if live:
        await counting.save_live_tally(
            ctx.tx, LiveTally(*watcher, await _state(ctx.tx, meeting, ctx.now), ctx.now)
        )
    else:
        await counting.remove_live_tally(ctx.tx, *watcher)
    return Tally(meeting, result, live, (await ledger.head(ctx.tx, meeting.id)).seq)


async def queue_refreshes(ctx: Context) -> list[datetime]:
    """One at a time for each live tally, and none while nothing changes. Returns when each may go."""
    watches = await counting.live_tallies(ctx.tx)
    for watch in (each for each in watches if each.shown_at + REFRESH_EVERY <= ctx.now):
        meeting = await meetings.find(ctx.tx, watch.meeting_id)
        if meeting is None or meeting.body_id not in await staff.roles_of(ctx.tx, watch.person_id):
            await counting.remove_live_tally(ctx.tx, watch.meeting_id, watch.person_id, watch.channel)
            continue
        refresh, state = event("tally", meeting.id), await _state(ctx.tx, meeting, ctx.now)
        if state != watch.shown and not await outbox.is_pending(
            ctx.tx, watch.person_id, watch.channel, refresh
        ):
            await outbox.add_event(ctx.tx, [watch.person_id], refresh, ctx.now, channel=watch.channel)
            await counting.save_live_tally(
                ctx.tx, LiveTally(meeting.id, watch.person_id, watch.channel, state, ctx.now)
            )
    return [each.shown_at + REFRESH_EVERY for each in watches]


async def _state(tx: Transaction, meeting: StoredMeeting, now: datetime) -> str:
    return f"{(await ledger.head(tx, meeting.id)).seq} {phase_of(meeting, now)}"
