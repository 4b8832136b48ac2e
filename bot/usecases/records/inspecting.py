"""A holder's request to inspect a meeting's records, and the trustee's answer (5.3.6, 6.1)."""

from bot.store.tables import records
from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import links
from bot.store.tables.records import Answer, Inspection
from bot.store.tables.registers import registers
from bot.usecases.common.access import (
    Permission,
    StaffOnly,
    log_action,
    published_meeting,
    role_in,
    staffed_meeting,
)
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell_holder, tell_staff
from bot.usecases.common.seats import own_seats, register_part
from bot.usecases.counting.tally import meeting_looked_at
from bot.usecases.records.exporting import is_closed
from rules.findings import refusal
from rules.register import Entry, Holder

_LONGEST_WORDS = 1000


async def holder_who_may_ask(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, Holder]:
    """The right is a holder's, and no proxy's. One who is not on this meeting's register may still ask."""
    meeting = await published_meeting(ctx, meeting_id)
    seats, strays = await own_seats(ctx, meeting)
    holders = [seat.holder for seat in seats]
    holders += [Holder((Entry(each.account, each.name, 0, each.holder_number),)) for each in strays]
    if not holders:
        raise refusal("meeting.not-yours")
    _require_closed(meeting)
    return meeting, holders[0]


async def ask_to_inspect(ctx: Context, meeting_id: int, wanted: str) -> Inspection:
    return await _file(ctx, *await holder_who_may_ask(ctx, meeting_id), wanted)


async def enter_request(ctx: Context, meeting_id: int, account: str, wanted: str) -> Inspection:
    """For one that came by letter or by phone."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    _require_closed(meeting)
    holder = (await register_part(ctx.tx, meeting, [account])).find(account)
    latest = (await bodies.get(ctx.tx, meeting.body_id)).register_id
    if holder is None and latest:
        holder = (await registers.part(ctx.tx, latest, [account])).find(account)
    if holder is None:
        raise refusal("inspect.not-a-holder", account=account)
    return await _file(ctx, meeting, holder, wanted)


async def _file(ctx: Context, meeting: StoredMeeting, holder: Holder, wanted: str) -> Inspection:
    for each in await records.inspections_of(ctx.tx, meeting.id):
        if each.answer is None and each.holder.key == holder.key:
            raise refusal("inspect.already-waiting", asked=each.asked_at)
    request = await records.add_inspection(ctx.tx, meeting.id, holder, checked_words(wanted), ctx.now)
    await log_action(ctx, meeting, "inspect.deed.asked", holder.account)
    await tell_staff(ctx, meeting.body_id, Permission.CONVENE, event("inspect-asked", request.id))
    return request


async def own_requests(ctx: Context, meeting: StoredMeeting) -> list[Inspection]:
    linked = await links.of_person(ctx.tx, ctx.actor.id, meeting.body_id)
    return [each for each in await records.inspections_of(ctx.tx, meeting.id) if _is_among(each, linked)]


async def requests_at(ctx: Context, meeting_id: int) -> list[Inspection]:
    return await records.inspections_of(ctx.tx, (await staffed_meeting(ctx, meeting_id, Permission.READ)).id)


async def staffed_request(
    ctx: Context, request_id: int, duty: Permission
) -> tuple[StoredMeeting, Inspection]:
    request = await records.find_inspection(ctx.tx, request_id)
    if request is None:
        raise refusal("inspect.unknown", id=request_id) if ctx.by_operator else StaffOnly()
    return await staffed_meeting(ctx, request.meeting_id, duty), request


async def own_request(ctx: Context, request_id: int) -> tuple[StoredMeeting, Inspection]:
    request = await records.find_inspection(ctx.tx, request_id)
    meeting = await meetings.find(ctx.tx, request.meeting_id) if request else None
    if request is None or meeting is None or request not in await own_requests(ctx, meeting):
        raise refusal("meeting.not-yours")
    ctx.vocabulary.follow(meeting.rulebook)
    return meeting, request


async def was_on_register(ctx: Context, meeting: StoredMeeting, request: Inspection) -> bool:
    return bool((await register_part(ctx.tx, meeting, [request.account], [request.holder_number])).holders)


def may_decline(meeting: StoredMeeting) -> bool:
    return meeting.rulebook.articles.inspection is None


async def request_to_answer(
    ctx: Context, request_id: int, answer: Answer
) -> tuple[StoredMeeting, Inspection]:
    meeting, request = await staffed_request(ctx, request_id, Permission.CONVENE)
    if request.answer:
        raise refusal("inspect.already-answered")
    if answer == "declined" and not may_decline(meeting):
        raise refusal("inspect.cannot-decline", meeting.rulebook.articles.inspection)
    return meeting, request


async def answer_request(ctx: Context, request_id: int, answer: Answer, words: str = "") -> bool:
    """Returns whether the holder is told here. One who is not linked needs a letter."""
    meeting, request = await request_to_answer(ctx, request_id, answer)
    if answer == "records":
        await meeting_looked_at(ctx, meeting.id, "inspect.deed.released")
    words = "" if answer == "records" else checked_words(words)
    if await records.settle_inspection(ctx.tx, request.id, answer, words, ctx.actor.name, ctx.now) is None:
        raise refusal("inspect.already-answered")
    await log_action(ctx, meeting, "inspect.deed.answered", request.account)
    await tell_holder(ctx, meeting.body_id, request.holder, event("inspect-answered", request.id))
    return bool(await links.to_holder(ctx.tx, meeting.body_id, request.holder))


async def released_request(ctx: Context, request_id: int) -> tuple[StoredMeeting, Inspection]:
    """For the holder to whom the trustee has released the records, or for staff to pass on."""
    request = await records.find_inspection(ctx.tx, request_id)
    meeting = await meetings.find(ctx.tx, request.meeting_id) if request else None
    if ctx.by_operator or (meeting and await role_in(ctx, meeting.body_id)):
        meeting, request = await staffed_request(ctx, request_id, Permission.READ)
    else:
        meeting, request = await own_request(ctx, request_id)
    if request.answer != "records":
        raise refusal("inspect.not-released")
    await log_action(ctx, meeting, "inspect.deed.fetched", request.account)
    return meeting, request


def checked_words(words: str) -> str:
    if not 0 < len(words.strip()) <= _LONGEST_WORDS:
        raise refusal("inspect.words-length", most=_LONGEST_WORDS)
    return words.strip()


def _require_closed(meeting: StoredMeeting) -> None:
    if not is_closed(meeting):
        raise refusal("inspect.too-early", meeting.rulebook.articles.secrecy)


def _is_among(request: Inspection, linked: list[links.Link]) -> bool:
    return any(each.is_to(request.holder) for each in linked)
