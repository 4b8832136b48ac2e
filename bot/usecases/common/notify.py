"""Tells people what happened. An event is a name and ids, which `chat` words for each reader."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import timedelta

from bot.store.engine.database import Transaction
from bot.store.tables.broadcasts import attachments, audiences, mailings
from bot.store.tables.broadcasts.audiences import Audience
from bot.store.tables.broadcasts.mailings import INVITATION
from bot.store.tables.channels import outbox
from bot.store.tables.common import broadcasts, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import permissions, ways
from bot.store.tables.people import links
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, staff_who_may
from bot.usecases.common.context import Context
from bot.usecases.common.seats import register_id_of
from rules.register import Holder

# In linked holders. A larger broadcast, or one with texts or mails, is left to `queueing`.
_QUEUED_AT_ONCE = 2000
_PASSED_ON_FOR = timedelta(days=30)
REMINDERS = ("voting-open", "voting-closing")
_ALSO_BY_SMS_AND_EMAIL = (*REMINDERS, "amended")


def event(name: str, *ids: int | str) -> str:
    return ":".join([name, *map(str, ids)])


async def tell(ctx: Context, person_ids: Collection[int], what: str) -> None:
    if person_ids:
        await outbox.add_event(ctx.tx, list(person_ids), what, ctx.now)


async def tell_holder(ctx: Context, body_id: int, holder: Holder, what: str) -> None:
    await tell(ctx, {link.person_id for link in await links.to_holder(ctx.tx, body_id, holder)}, what)


async def tell_staff(ctx: Context, body_id: int, duty: Permission, what: str) -> None:
    await tell(ctx, await staff_who_may(ctx.tx, body_id, duty), what)


def once_key(what: str, occasion: str) -> str:
    """The key under which an event goes once."""
    return f"{what}@{occasion}" if occasion else what


async def tell_staff_once(
    ctx: Context, meeting: StoredMeeting, duty: Permission, what: str, occasion: str = ""
) -> None:
    if await broadcasts.begin(ctx.tx, meeting.id, once_key(what, occasion), ctx.now) is not None:
        await tell_staff(ctx, meeting.body_id, duty, what)


async def everyone(ctx: Context, meeting: StoredMeeting) -> Audience:
    return Audience(meeting.body_id, meeting.id, await register_id_of(ctx.tx, meeting))


async def broadcast_once(
    ctx: Context, meeting: StoredMeeting, what: str, occasion: str = "", audience: Audience | None = None
) -> int | None:
    """Sends to every linked holder and proxy, or to `audience`, once for each `occasion`.

    Returns how many people that is, or None if it went before.
    """
    broadcast_id = await broadcasts.begin(ctx.tx, meeting.id, once_key(what, occasion), ctx.now)
    if broadcast_id is None:
        return None
    audience = audience or await everyone(ctx, meeting)
    sent_by = await _ways_in_use(ctx.tx, meeting) if what.partition(":")[0] in _ALSO_BY_SMS_AND_EMAIL else ""
    await mailings.add(
        ctx.tx, broadcast_id, "unvoted" if audience.unvoted else "all", ctx.now, sent_by=sent_by
    )
    return await send_out(ctx, broadcast_id, audience, [what])


async def _ways_in_use(tx: Transaction, meeting: StoredMeeting) -> str:
    """SMS once the trustee has agreed, and e-mail once staff have invited the meeting's holders by it."""
    if not (set_up := await ways.set_up(tx)):
        return ""
    invited = [each for each in await mailings.of_meeting(tx, meeting.id) if each.kind == INVITATION]
    chosen = {
        "sms": await permissions.agreement_for(tx, meeting.id) is not None,
        "email": any("email" in each.ways and not each.only_named for each in invited),
    }
    return " ".join(way for way in set_up if chosen[way])


async def written_events(tx: Transaction, broadcast_id: int) -> list[str]:
    """Of a message that the trustee wrote: its text, and then each file."""
    files = range(len(await attachments.attached_to(tx, broadcast_id)))
    return [event("broadcast-text", broadcast_id), *(event("broadcast-file", broadcast_id, n) for n in files)]


async def pass_on_texted(ctx: Context, body_id: int, person_id: int) -> None:
    """A text only says that the trustee has written, so someone newly linked is given what was written."""
    if not await ways.set_up(ctx.tx):
        return
    for meeting in await meetings.of_bodies(ctx.tx, [body_id]):
        if meeting.status == "draft":
            continue
        for each in reversed(await mailings.of_meeting(ctx.tx, meeting.id)):
            went = each.state in ("sending", "finished") and ctx.now - each.due_at < _PASSED_ON_FOR
            if each.text and each.ways and went:
                for what in await written_events(ctx.tx, each.id):
                    await tell(ctx, [person_id], what)


async def send_out(ctx: Context, broadcast_id: int, audience: Audience, events: Sequence[str]) -> int:
    """Queues a broadcast and keeps what its report needs. Returns how many people it goes to.

    Of a large one to those who have not voted, that is the most that it can be.
    """
    tx = ctx.tx
    await mailings.update(tx, broadcast_id, state="sending", sent_at=ctx.now)
    large = await links.are_more_than(tx, audience.body_id, _QUEUED_AT_ONCE)
    if large or (await mailings.get(tx, broadcast_id)).ways:
        await broadcasts.add_queue(tx, broadcast_id, events)
        return await audiences.size_of(tx, replace(audience, unvoted=None), large=large)
    await audiences.save_recipients(tx, broadcast_id, audience)
    await outbox.add_broadcast(tx, broadcast_id, audiences.people_of(broadcast_id), events, ctx.now)
    reach = await audiences.how_many(tx, broadcast_id)
    await note_reach(tx, broadcast_id, audience, reach)
    return reach[0]


async def note_reach(
    tx: Transaction, broadcast_id: int, audience: Audience, reach: tuple[int, int, int]
) -> None:
    (_, linked, named), register_id = reach, audience.register_id
    holders = (await registers.get(tx, register_id)).holders if register_id else 0
    await mailings.update(
        tx,
        broadcast_id,
        register_id=register_id,
        only_named=audience.only_named,
        unlinked=(named if audience.only_named else holders - named) - linked,
    )
