"""Reminds a holder of a mandate that nobody has accepted, while they can still do something about it."""

from datetime import datetime, timedelta

from bot.store.tables import proxies
from bot.store.tables.common import broadcasts
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.ways import Way
from bot.store.tables.proxies import StoredMandate
from bot.store.tables.registers import contacts
from bot.usecases.common.answers import unvoted
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, once_key, tell_holder
from bot.usecases.common.seats import register_id_of, register_part, seat_of
from bot.usecases.messaging.sending import Addressee, address_for, open_ways, send
from rules.basics import beijing_day
from rules.deadlines import mandates_by, voting_end

_FIRST_AFTER = timedelta(hours=24)
_BEFORE_A_DEADLINE = timedelta(hours=2)
_TIME_TO_ACCEPT = timedelta(minutes=15)


def reminder_times(meeting: StoredMeeting, given: datetime) -> list[datetime]:
    """After a day, before the time to appoint another runs out, as voting opens, and before it closes."""
    details, end = meeting.details, voting_end(meeting.sitting)
    deadlines = filter(None, (mandates_by(meeting.sitting), end))
    moments = [given + _FIRST_AFTER, details.voting_opens or details.starts]
    moments += [each - _BEFORE_A_DEADLINE for each in deadlines]
    earliest = given + _TIME_TO_ACCEPT
    if end - _BEFORE_A_DEADLINE < earliest:  # given late
        moments.append(earliest)
    return sorted(each for each in moments if earliest <= each < end)


async def tick(ctx: Context, published: list[StoredMeeting]) -> list[datetime]:
    """Returns the moments at which more may fall due."""
    live = {each.id: each for each in published if ctx.now < voting_end(each.sitting)}
    waiting = await proxies.unaccepted(ctx.tx, live) if live else []
    if not waiting:
        return []
    concerned = {each.meeting_id for each in waiting}
    sent = await broadcasts.begun(ctx.tx, concerned)
    # None is queued at night, since the proxy may have accepted by morning.
    quiet = {way: terms.quiet_until(ctx.now) for way, terms in (await ways.set_up(ctx.tx)).items()}
    usable = {each: [way for way in await open_ways(ctx.tx, each) if not quiet[way]] for each in concerned}
    moments = [each for each in quiet.values() if each]
    written_to = set[tuple[int, str]]()  # funds that share an address get one message

    async def is_new(meeting_id: int, key: str) -> bool:
        return (meeting_id, key) not in sent and await broadcasts.begin(
            ctx.tx, meeting_id, key, ctx.now
        ) is not None

    for mandate in waiting:
        meeting = live[mandate.meeting_id]
        moments += (times := reminder_times(meeting, mandate.changed_at))
        # After an outage only the latest goes.
        due = [each for each in times if each <= ctx.now]
        if not due:
            continue
        what, occasion = event("mandate-unaccepted", meeting.id, mandate.id), str(int(due[-1].timestamp()))
        if await is_new(meeting.id, once_key(what, occasion)) and (
            holder := (await register_part(ctx.tx, meeting, [mandate.account])).find(mandate.account)
        ):
            await tell_holder(ctx, meeting.body_id, holder, what)
        for way in usable[meeting.id]:
            if await is_new(meeting.id, once_key(what, f"{occasion}-{way}")):
                to = await _addressee(ctx, meeting, mandate, way)
                if to and (meeting.id, to.address) not in written_to:
                    written_to.add((meeting.id, to.address))
                    await send(ctx, meeting, way, "mandate", [to])
    return moments


async def _addressee(
    ctx: Context, meeting: StoredMeeting, mandate: StoredMandate, way: Way
) -> Addressee | None:
    """The web chat cannot call a holder back, so the register's contact is written to as well."""
    seat, register_id = await seat_of(ctx.tx, meeting, mandate.account), await register_id_of(ctx.tx, meeting)
    if seat is None or register_id is None or not unvoted(meeting.sitting, seat):
        return None
    if (given := seat.mandates.get(mandate.seq)) is None or beijing_day(ctx.now) > given.valid_until:
        return None
    [contact] = await contacts.of_holders(ctx.tx, register_id, [seat.holder])
    address = address_for(contact, way)
    return Addressee(address, holder_key=seat.holder.key, name=seat.holder.name) if address else None
