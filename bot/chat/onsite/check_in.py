"""The sign-in book, its close, and the officers."""

from functools import partial
from typing import get_args

from bot.chat.common.picker import paged
from bot.chat.common.uploads import SheetUpload, answered, read_or_ask
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, may, published_meeting, staffed_meeting
from bot.usecases.common.entries import CheckInEntry, Office
from bot.usecases.common.paper_items import CheckIn
from bot.usecases.common.phase import PUBLIC, UNDER_WAY
from bot.usecases.common.seats import own_seats
from bot.usecases.onsite import check_in, officers
from bot.wording.onsite import add_bars, add_officers, arrival_line, holder_line
from rules.room import has_room

routes = Routes()


def in_a_room(meeting: StoredMeeting) -> bool:
    return has_room(meeting.sitting)


routes.offer(
    Offer("room", "room.button.check-in", "paper-new", Permission.CLERK, UNDER_WAY, in_a_room),
    Offer("room", "room.button.book", "room-book", phases=PUBLIC, when=in_a_room),
    Offer("room", "room.button.officers", "room-officers", phases=PUBLIC),
)


class CheckInSheet(SheetUpload, kind="SignInSheet"):
    route = "room-sheet"


class CheckInForm(StoredForm, kind="Arrivals"):
    meeting_id: int
    arrivals: list[CheckIn]


async def may_clerk(turn: Turn, meeting: StoredMeeting) -> bool:
    return meeting.status == "published" and await may(turn.ctx, meeting.body_id, Permission.CLERK)


@routes.on("tap", "room-book")
async def book(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, tx = turn.t, turn.ctx.tx
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    closed = await check_in.check_in_closed_at(tx, meeting_id)
    screen = Screen().heading(t("room.button.book"))
    screen.text(t.explain(await check_in.figures_to_read(tx, meeting)))
    screen.note(t("room.book.closed", time=closed) if closed else t("room.book.open"))
    arrivals = list((await check_in.check_in_book(tx, meeting)).values())
    shown, turners = paged(turn, arrivals, page, "room-book", meeting_id)
    for entry, seat in shown:
        screen.gap().text(holder_line(t, seat.rights), arrival_line(t, entry))
    screen.row(*turners)
    if not closed and await may_clerk(turn, meeting):
        screen.row(
            turn.button("room.button.check-in", "paper-new", meeting_id, tone="primary"),
            turn.button("room.button.sheet", "room-sheet", meeting_id),
        )
        screen.row(turn.button("room.button.close", "room-close-ask", meeting_id))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "room-sheet")
async def ask_for_sheet(turn: Turn, meeting_id: int) -> Screen:
    await check_in.meeting_to_check_into(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("room.sheet.ask")), "file", "room-sheet", meeting_id)


@routes.on("upload", "room-sheet")
async def sheet_given(turn: Turn, file: Source, meeting_id: int) -> Screen:
    upload = CheckInSheet(meeting_id=meeting_id)
    return await read_or_ask(turn, upload, file, partial(_preview, turn, meeting_id))


@routes.on("tap", "room-sheet-answer")
async def sheet_answered(turn: Turn, form_id: int, index: int) -> Screen:
    upload, file = await answered(turn, CheckInSheet, form_id, index)
    return await read_or_ask(turn, upload, file, partial(_preview, turn, upload.meeting_id))


async def _preview(turn: Turn, meeting_id: int, file: Source, hints: Hints) -> Screen:
    t, (arrivals, repeats) = turn.t, await check_in.read_check_in_sheet(turn.ctx, meeting_id, file, hints)
    proxies, accounts = sum(each.as_proxy for each in arrivals), [each.account for each in arrivals]
    screen = Screen().text(t("room.sheet.check", holders=len(arrivals), proxies=proxies, accounts=accounts))
    if repeats:
        screen.note(t("room.sheet.repeats", count=repeats))
    form_id = await turn.keep(CheckInForm(meeting_id=meeting_id, arrivals=arrivals))
    return screen.row(
        turn.button("room.button.check-in", "room-sheet-use", form_id, tone="primary"),
        back_to_meeting(turn, meeting_id),
    )


@routes.on("tap", "room-sheet-use")
async def use_sheet(turn: Turn, form_id: int) -> list[Screen]:
    form = await turn.form(CheckInForm, form_id)
    done = await check_in.check_in(turn.ctx, form.meeting_id, form.arrivals)
    await turn.use_up(form_id)
    screen = Screen().success(turn.t("room.check-in.done", count=len(done)))
    return [screen, await book(turn, form.meeting_id)]


@routes.on("tap", "room-close-ask")
async def ask_to_close(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await check_in.meeting_to_check_into(turn.ctx, meeting_id)
    screen = Screen().text(t.explain(await check_in.figures_to_read(turn.ctx.tx, meeting)))
    screen.warning(t("room.close.final"))
    return screen.row(
        turn.button("room.button.close", "room-close", meeting_id, tone="danger"),
        back_to_meeting(turn, meeting_id),
    )


@routes.on("tap", "room-close")
async def close(turn: Turn, meeting_id: int) -> Screen:
    t, figures = turn.t, await check_in.close_check_in(turn.ctx, meeting_id)
    screen = Screen().success(t("room.close.done")).text(t.explain(figures))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("event", "checked-in")
async def checked_in(turn: Turn, meeting_id: int, seq: int) -> list[Screen]:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    title = meeting.details.title
    return [
        Screen().text(t("room.check-in.yours", name=entry.attendee, holder=seat.holder.name, title=title))
        for seat in (await own_seats(turn.ctx, meeting))[0]
        if isinstance(entry := seat.entries.get(seq), CheckInEntry)
    ]


@routes.on("tap", "room-officers")
async def show_officers(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    screen = Screen().heading(t.cite(t("room.button.officers"), meeting.rulebook.officers.article))
    add_officers(screen, t, await officers.officers_of(turn.ctx.tx, meeting))
    if await may_clerk(turn, meeting):
        offices = (
            worded_button(t.figure(each, "office"), "room-officer", meeting_id, each)
            for each in get_args(Office)
        )
        screen.gap().note(t("room.officer.choose")).grid(offices, across=3)
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "room-officer")
async def ask_who(turn: Turn, meeting_id: int, office: Office) -> Screen:
    await officers.meeting_to_minute(turn.ctx, meeting_id)
    question = (
        turn.t("draft.ask.law_firm") if office == "law-firm" else turn.t("room.officer.ask", office=office)
    )
    return turn.ask(Screen().text(question), "text", "room-officer", meeting_id, office)


@routes.on("answer", "room-officer")
async def name(turn: Turn, text: str, meeting_id: int, office: Office) -> Screen:
    await officers.name_officer(turn.ctx, meeting_id, office, text)
    return await show_officers(turn, meeting_id)


@routes.on("event", "officer-barred")
async def officer_barred(turn: Turn, meeting_id: int, seq: int) -> list[Screen]:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    barred = [
        each for each in await officers.officers_of(turn.ctx.tx, meeting) if each.seq == seq and each.bar
    ]
    screen = add_bars(Screen().heading(turn.t.figure(meeting.details.title)), turn.t, barred)
    return [screen.row(turn.button("room.button.officers", "room-officers", meeting_id))] if barred else []
