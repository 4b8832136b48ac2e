"""What people are told as voting opens, nears its close and ends. A window that moves is a new occasion."""

from datetime import datetime, time, timedelta

from bot.store.tables.common import broadcasts
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.broadcasts.audience import audience_for
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.common.notify import broadcast_once, event, once_key, tell_staff_once
from bot.usecases.common.phase import phase_of
from rules.deadlines import voting_end

_HOUR, _MINUTE = timedelta(hours=1), timedelta(minutes=1)
# If at least so long is left when the opening message goes, reminders go so long before the close.
_LEADS = (
    (48 * _HOUR, (24 * _HOUR, 2 * _HOUR)),
    (8 * _HOUR, (2 * _HOUR,)),
    (3 * _HOUR, (_HOUR,)),
    (_HOUR, (30 * _MINUTE,)),
    (30 * _MINUTE, (10 * _MINUTE,)),
)
_TOO_LATE = 2 * _MINUTE  # to read a reminder and vote
_EVENING, _NIGHT, _MORNING = time(20), time(22), time(8)


def reminder_times(opened: datetime, closes: datetime) -> list[datetime]:
    leads = next((leads for least, leads in _LEADS if closes - opened >= least), ())
    return [_by_day(closes - lead, opened) for lead in leads]


def _by_day(moment: datetime, opened: datetime) -> datetime:
    """One that would go at night goes the evening before, if the opening message is old enough by then."""
    if _MORNING <= moment.time() < _NIGHT:
        return moment
    evening = datetime.combine((moment - 12 * _HOUR).date(), _EVENING, moment.tzinfo)
    return evening if evening - opened >= _HOUR else moment


async def tick(ctx: Context, meeting: StoredMeeting) -> list[datetime]:
    """Returns the moments at which more may fall due."""
    details, end = meeting.details, voting_end(meeting.sitting)
    opens, closes = details.voting_opens or details.starts, details.voting_closes
    moments = [opens, closes or end, end]
    match phase_of(meeting, ctx.now):
        case "open" if closes:
            moments += await _remind_voters(ctx, meeting, opens, closes)
        case "awaiting-register":
            await _tell_clerks(ctx, meeting, "register-due", str(details.record_date))
        case "closed":
            await _tell_clerks(ctx, meeting, "voting-closed", _stamp(end))
    return moments


async def _remind_voters(
    ctx: Context, meeting: StoredMeeting, opens: datetime, closes: datetime
) -> list[datetime]:
    begun = await broadcasts.begun(ctx.tx, [meeting.id])
    window, opening = f"{_stamp(opens)}-{_stamp(closes)}", event("voting-open", meeting.id)
    opened = begun.get((meeting.id, once_key(opening, window)))
    if opened is None:
        await broadcast_once(ctx, meeting, opening, window)
        return reminder_times(ctx.now, closes)
    # After an outage only the latest goes.
    due = sum(moment <= ctx.now for moment in reminder_times(opened, closes))
    closing, occasion = event("voting-closing", meeting.id), f"{window}-{due}"
    if due and closes - ctx.now >= _TOO_LATE and (meeting.id, once_key(closing, occasion)) not in begun:
        await broadcast_once(ctx, meeting, closing, occasion, await audience_for(ctx, meeting, "unvoted"))
    return reminder_times(opened, closes)


async def _tell_clerks(ctx: Context, meeting: StoredMeeting, name: str, occasion: str) -> None:
    what = event(name, meeting.id)
    if await broadcasts.id_of(ctx.tx, meeting.id, once_key(what, occasion)) is None:
        await tell_staff_once(ctx, meeting, Permission.CLERK, what, occasion)


def _stamp(moment: datetime) -> str:
    return f"{moment:%Y%m%dT%H%M%S}"
