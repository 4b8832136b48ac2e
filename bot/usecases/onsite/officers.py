"""The chair, the teller, the scrutineer and the others whom the minutes name."""

from collections.abc import Mapping
from dataclasses import dataclass

from bot.readers.formats.cells import identifier
from bot.store.engine.database import Transaction
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import MinuteEntry, Office
from bot.usecases.common.minutes import LONGEST_NAME, minute, minuted, words
from bot.usecases.common.notify import event, tell_staff_once
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, register_part, seat_of, seats_in
from bot.usecases.onsite.check_in import check_in_book
from rules.findings import Finding, Refused, refusal
from rules.room import bar_to_counting, has_room, name_key
from rules.rulebook import Rulebook

_COUNTING: tuple[Office, ...] = ("teller", "scrutineer")


@dataclass(frozen=True)
class Officer:
    seq: int
    office: Office
    name: str
    bar: Finding | None  # as things stand now: an exclusion may have come since


@dataclass(frozen=True)
class _Person:
    name: str
    account: str | None
    present: bool
    seats: list[Seat]


async def meeting_to_minute(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    require_published(meeting)
    return meeting


async def name_officer(ctx: Context, meeting_id: int, office: Office, who: str) -> str:
    """`who` is a name or an account. Returns the name."""
    meeting, who = await meeting_to_minute(ctx, meeting_id), words(who, LONGEST_NAME)
    person, rule = await _person(ctx.tx, meeting, who, identifier(who)), meeting.rulebook.officers
    if bar := _bar(meeting, office, person):
        raise Refused(bar)
    for other in await officers_of(ctx.tx, meeting):
        if name_key(other.name) == name_key(person.name):
            if other.office == office:
                return person.name
            if rule.holders_only and {office, other.office} == set(_COUNTING):
                raise refusal("room.officer.both", rule.article, name=person.name, office=other.office)
    await minute(ctx, meeting, "officer", office=office, name=person.name, account=person.account)
    await log_action(ctx, meeting, "room.deed.officer", person.name)
    return person.name


def serving(rulebook: Rulebook, named: Mapping[int, MinuteEntry]) -> list[tuple[int, Office, MinuteEntry]]:
    """Where an office has one holder, the last one named."""
    single = ("chair", "law-firm", *(_COUNTING if rulebook.officers.holders_only else ()))
    found: dict[object, tuple[int, Office, MinuteEntry]] = {}
    for seq, entry in named.items():
        if entry.office:
            found[entry.office if entry.office in single else seq] = (seq, entry.office, entry)
    return list(found.values())


async def officers_of(tx: Transaction, meeting: StoredMeeting) -> list[Officer]:
    """It checks nobody's rights."""
    found = []
    for seq, office, entry in serving(meeting.rulebook, await minuted(tx, meeting.id, "officer")):
        person = await _person(tx, meeting, entry.name, entry.account) if office in _COUNTING else None
        found.append(Officer(seq, office, entry.name, _bar(meeting, office, person) if person else None))
    return found


async def warn_of_barred_officers(ctx: Context, meeting: StoredMeeting) -> None:
    """For after anything that can disqualify someone already named."""
    for officer in await officers_of(ctx.tx, meeting):
        if officer.bar:
            await tell_staff_once(
                ctx, meeting, Permission.READ, event("officer-barred", meeting.id, officer.seq)
            )


def _bar(meeting: StoredMeeting, office: Office, person: _Person) -> Finding | None:
    if office not in _COUNTING:
        return None
    return bar_to_counting(
        meeting.sitting, person.name, person.present, [each.rights for each in person.seats]
    )


async def _person(tx: Transaction, meeting: StoredMeeting, name: str, account: str | None) -> _Person:
    book = list((await check_in_book(tx, meeting)).values())
    own = await seat_of(tx, meeting, account) if account else None
    if own and account == identifier(name):  # named by account, so it is whoever came for that holder
        came = (entry.attendee for entry, seat in book if seat.holder.key == own.holder.key)
        name = next(came, own.holder.name)
    key = name_key(name)
    seats = [seat for entry, seat in book if name_key(entry.attendee) == key]
    # Where there is no room, voting is attending.
    present = bool(seats) or bool(own and own.casting.standing and not has_room(meeting.sitting))
    seats = [own, *seats] if own else seats
    # An affiliate's proxy is one whether or not they signed in as such.
    recused = [account for each in meeting.details.proposals for account in each.recused]
    excluded = await register_part(
        tx, meeting, [*(each.account for each in meeting.details.excluded), *recused]
    )
    related = [
        seat
        for seat in (await seats_in(tx, meeting, excluded)).values()
        if name_key(seat.holder.name) == key
        or any(name_key(each.agent) == key and not each.revoked for each in seat.mandates.values())
    ]
    return _Person(name, seats[0].holder.account if seats else None, present, seats + related)
