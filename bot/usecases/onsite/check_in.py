"""The sign-in book (18), and its close before the chair reads out who is there (27)."""

import asyncio
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from datetime import datetime

from bot.readers.ballots.attendance import CheckInRow, check_in_sheets
from bot.readers.faults import Faults, at_row, excerpt
from bot.readers.formats.cells import identifier, is_placeholder, is_scientific
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.readers.tables.columns import Column
from bot.store.engine.database import Transaction
from bot.store.tables import proxies
from bot.store.tables.common import entry_details, ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import CheckInEntry, read_entries, unstruck
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.minutes import in_both_languages, minute, minuted
from bot.usecases.common.notify import event, tell_holder
from bot.usecases.common.paper_items import (
    CheckIn,
)
from bot.usecases.common.personal_details import with_details
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, register_part, seat_of, seats_in
from bot.usecases.counting.count import record_register_id
from bot.usecases.proxies.director_proxies import DirectorProxies, director_proxies_at
from rules.authority import in_force
from rules.basics import beijing_day
from rules.deadlines import mandates_by
from rules.findings import Finding, Refused, finding, refusal
from rules.franchise import Franchise
from rules.meeting import Sitting
from rules.room import Attendee, Presence, has_room, name_key, presence

_CHECK_IN_BOOK = (
    Column("id_number", "证件号码 证件号 身份证号 身份证号码 身份证件号码 统一社会信用代码 id_no"),
    Column("address", "住所 地址 住址 联系地址 通讯地址"),
)


async def meeting_in_room(ctx: Context, meeting_id: int, duty: Permission) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, duty)
    require_published(meeting)
    if not has_room(meeting.sitting):
        raise refusal("room.none")
    return meeting


async def check_in_closed_at(tx: Transaction, meeting_id: int) -> datetime | None:
    return next((each.at for each in (await minuted(tx, meeting_id, "check-in-closed")).values()), None)


async def meeting_to_check_into(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await meeting_in_room(ctx, meeting_id, Permission.CLERK)
    articles, day = meeting.rulebook.articles, meeting.details.starts.date()
    if ctx.today < day:
        raise refusal("room.check-in.too-early", articles.sign_in_book, day=day)
    record_register_id(meeting)
    if closed := await check_in_closed_at(ctx.tx, meeting.id):
        raise refusal("room.check-in.closed", articles.check_in_close, time=closed)
    return meeting


def not_on_register(meeting: StoredMeeting, account: str) -> Refused:
    article, day = meeting.rulebook.register_article, meeting.details.record_date
    if day is None:
        return refusal("colleague.not-listed", account=excerpt(account))
    return refusal("room.not-on-register", article, account=excerpt(account), day=day)


async def registered_seat(ctx: Context, meeting: StoredMeeting, account: str) -> Seat:
    if seat := await seat_of(ctx.tx, meeting, account):
        return seat
    directors = await director_proxies_at(ctx.tx, meeting)
    member = directors.member(account) if directors else None  # a small body's clerk knows them by name
    if member and (seat := await seat_of(ctx.tx, meeting, member.account)):
        return seat
    raise not_on_register(meeting, account)


def arrival_of(seat: Seat) -> CheckInEntry | None:
    return next((each for each in unstruck(seat.entries).values() if isinstance(each, CheckInEntry)), None)


def proxies_of(meeting: StoredMeeting, seat: Seat, time: datetime) -> dict[int, str]:
    """The proxy under each mandate in force. A book typed up afterwards is judged as at the meeting."""
    details, openings = meeting.details, meeting.details.openings()
    if any(each.date() == beijing_day(time) for each in openings):
        time = min(time, details.ends or time)
    elif details.starts < time < openings[-1]:  # between the days of an adjourned meeting
        time = max(each for each in openings if each < time)
    else:
        time = details.ends or openings[-1]
    return {seq: each.agent for seq, each in seat.mandates.items() if in_force(meeting.sitting, each, time)}


async def check_in_entry(
    ctx: Context, meeting: StoredMeeting, seat: Seat, arrival: CheckIn, time: datetime
) -> CheckInEntry:
    """The arrival as the book would have it, not yet recorded."""
    holder = seat.holder
    if earlier := arrival_of(seat):
        raise refusal("room.check-in.twice", holder=holder.name, name=earlier.attendee, time=earlier.at)
    name = arrival.attendee or holder.name
    if meeting.rulebook.proxy.colleagues and (arrival.as_proxy or name_key(name) != name_key(holder.name)):
        # A check-in would make them present even on an item that their colleague may not carry (30).
        raise refusal("colleague.no-check-in", meeting.rulebook.articles.sign_in_book, holder=holder.name)
    known = holder.entries[0].id_number if name_key(name) == name_key(holder.name) else ""
    if arrival.as_proxy:
        seq, name = _mandate_of(meeting, seat, name, time)
        rows = await proxies.recorded_as(ctx.tx, meeting.id, [seq])
        known = next((each.agent_id_number for each in rows), "")
    return CheckInEntry(
        account=holder.account,
        attendee=name,
        as_proxy=arrival.as_proxy,
        id_number=arrival.id_number or known,
        address=arrival.address,
        **signature(ctx),
    )


def _mandate_of(meeting: StoredMeeting, seat: Seat, name: str, time: datetime) -> tuple[int, str]:
    for seq, agent in proxies_of(meeting, seat, time).items():
        if name_key(agent) == name_key(name):
            return seq, agent
    last = mandates_by(meeting.sitting)
    code = "room.check-in.no-mandate-by" if last else "room.check-in.no-mandate"
    raise refusal(code, meeting.rulebook.proxy.article, name=name, holder=seat.holder.name, last=last)


async def check_in(
    ctx: Context, meeting_id: int, arrivals: Iterable[CheckIn]
) -> list[tuple[CheckInEntry, Seat]]:
    meeting, done = await meeting_to_check_into(ctx, meeting_id), []
    for arrival in arrivals:
        seat = await registered_seat(ctx, meeting, arrival.account)
        entry = await check_in_entry(ctx, meeting, seat, arrival, ctx.now)
        seq = await record(ctx, meeting, entry)
        await tell_holder(ctx, meeting.body_id, seat.holder, event("checked-in", meeting.id, seq))
        done.append((entry, seat))
    await log_action(ctx, meeting, "room.deed.checked-in", str(len(done)))
    return done


async def read_check_in_sheet(
    ctx: Context, meeting_id: int, file: Source, hints: Hints | None = None
) -> tuple[list[CheckIn], int]:
    """Those still to be checked in, and how many rows are of holders who already are."""
    sitting = (await meeting_to_check_into(ctx, meeting_id)).sitting
    await ctx.tx.commit()
    rows = await asyncio.to_thread(arrivals_in, file, sitting, hints)
    meeting, faults = await meeting_to_check_into(ctx, meeting_id), Faults(file.name)
    new: dict[str, CheckIn] = {}
    for place, row, arrival in rows:
        try:
            seat = await registered_seat(ctx, meeting, arrival.account)
            if not arrival_of(seat):
                await check_in_entry(ctx, meeting, seat, arrival, ctx.now)
                new.setdefault(seat.holder.key, arrival)
        except Refused as refused:
            faults.add(*(at_row(place, row, each) for each in refused.findings))
    faults.refuse_if_any()
    if not new:
        raise refusal("room.check-in.nobody-new", file=file.name)
    return list(new.values()), len(rows) - len(new)


async def check_in_book(tx: Transaction, meeting: StoredMeeting) -> Mapping[int, tuple[CheckInEntry, Seat]]:
    """By entry number. It checks nobody's rights."""
    entries = unstruck(read_entries(await ledger.of_kinds(tx, meeting.id, "check-in", "correction")))
    entries = with_details(entries, await entry_details.of_meeting(tx, meeting.id))
    arrivals = {seq: each for seq, each in entries.items() if isinstance(each, CheckInEntry)}
    register = await register_part(tx, meeting, [each.account for each in arrivals.values()])
    seats = await seats_in(tx, meeting, register)
    return {
        seq: (each, seats[holder.key])
        for seq, each in arrivals.items()
        if (holder := register.find(each.account))
    }


async def figures_to_read(tx: Transaction, meeting: StoredMeeting) -> Finding:
    if directors := await director_proxies_at(tx, meeting):
        came = [seat.holder.account for _, seat in (await check_in_book(tx, meeting)).values()]
        represented = len(represented_by(meeting, directors, came))
        return finding(
            "colleague.figures", members=len(directors.members), came=len(came), represented=represented
        )
    return Finding(
        "room.figures", meeting.rulebook.articles.check_in_close, asdict(await _presence(tx, meeting))
    )


def represented_by(
    meeting: StoredMeeting, directors: DirectorProxies, came: Collection[str]
) -> dict[str, str]:
    """The account of the colleague in the room who acts for each absent member, by the member's."""
    register, day = directors.franchise.register, meeting.details.starts.date()
    present, found = register.keys_of(came), {}
    for mandate in directors.valid:
        giver, agent = register.find(mandate.account), directors.member(mandate.agent)
        live = mandate.revoked is None and day <= mandate.valid_until
        if live and giver and agent and agent.key in present and giver.key not in present:
            found[giver.account] = agent.account
    return found


async def _presence(tx: Transaction, meeting: StoredMeeting) -> Presence:
    named = await register_part(tx, meeting, meeting.details.named_accounts())
    named.total = (await registers.get(tx, record_register_id(meeting))).total
    attendees = [
        Attendee(entry.attendee, entry.id_number, entry.as_proxy, seat.rights)
        for entry, seat in (await check_in_book(tx, meeting)).values()
    ]
    return presence(attendees, Franchise(meeting.sitting, named).voting_total())


async def close_check_in(ctx: Context, meeting_id: int) -> Finding:
    """Returns what the chair reads out."""
    meeting = await meeting_to_check_into(ctx, meeting_id)
    figures = await figures_to_read(ctx.tx, meeting)
    await minute(ctx, meeting, "check-in-closed", text=in_both_languages(ctx, figures))
    await log_action(ctx, meeting, "room.deed.check-in-closed")
    return figures


def arrivals_in(file: Source, sitting: Sitting, hints: Hints | None = None) -> list[tuple[str, int, CheckIn]]:
    """Each with its file or sheet, and its row."""
    arrivals: list[tuple[str, int, CheckIn]] = []
    for sheet in check_in_sheets(file, sitting, hints, _CHECK_IN_BOOK):
        for each in sheet.those_present():
            if each.as_proxy and not each.attendee:
                sheet.faults.add(sheet.about_row("sign-in.proxy-unnamed", each.record))
            arrivals.append((sheet.file, each.record.row, _arrival(each)))
        sheet.faults.refuse_if_any()
    return arrivals


def _arrival(sign_in: CheckInRow) -> CheckIn:
    record = sign_in.record
    id_number, address = (
        "" if is_placeholder(text := record.text(key)) or text == "本人" else text
        for key in ("id_number", "address")
    )
    if is_scientific(id_number):
        record.fault("id_number", "intake.cell.rounded")
    return CheckIn(
        account=sign_in.account,
        attendee=sign_in.attendee,
        as_proxy=sign_in.as_proxy,
        id_number=identifier(id_number).upper(),
        address=address,
    )
