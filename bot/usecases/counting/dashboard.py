"""The tally with its turnout over time, for staff. It is as secret as the tally, and each look is logged."""

from dataclasses import dataclass
from datetime import datetime

from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.phase import phase_of
from bot.usecases.counting.points import Turnout
from bot.usecases.counting.running_totals import catch_up_aside, result_and_turnout
from bot.usecases.counting.tally import meeting_looked_at
from rules.outcome import Result


@dataclass(frozen=True)
class Dashboard:
    meeting: StoredMeeting
    result: Result
    turnout: Turnout
    mark: str


async def mark_of(ctx: Context, meeting_id: int) -> str:
    """Changes whenever the board would. It reveals nothing of the vote, so it is no look."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    return _mark(meeting, (await ledger.head(ctx.tx, meeting.id)).hash, ctx.now)


async def look_at_dashboard(ctx: Context, meeting_id: int) -> Dashboard:
    """Commits the look first, so that counting holds up no ballot."""
    meeting = await meeting_looked_at(ctx, meeting_id)
    await catch_up_aside(ctx.tx, meeting_id)
    async with ctx.tx.aside() as reading:
        meeting = await meetings.find(reading, meeting_id) or meeting
        head = (await ledger.head(reading, meeting.id)).hash
        return Dashboard(meeting, *await result_and_turnout(reading, meeting), _mark(meeting, head, ctx.now))


def _mark(meeting: StoredMeeting, head: str, now: datetime) -> str:
    return f"{head[:16]}-{phase_of(meeting, now)}"
