"""A meeting's broadcasts, and each one's progress and report."""

from bot.chat.common.picker import paged
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.broadcast_sheet import broadcast_sheet, sheet_name
from bot.store.tables.broadcasts.mailings import INVITATION
from bot.usecases.broadcasts import sending
from bot.usecases.broadcasts.reports import mailings_of, report_on
from bot.usecases.common.access import Permission, may, staffed_meeting
from bot.usecases.common.phase import PUBLIC
from bot.wording.blocks import Bar
from bot.wording.broadcasts import fact_lines, figure_lines, progress_line, report_title, subject_of

routes = Routes()

_SLOW_TO_LIST = 100_000  # holders

routes.offer(Offer("changing", "broadcast.title", "broadcasts", phases=PUBLIC))


@routes.on("tap", "broadcasts")
async def overview(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    shown, turners = paged(turn, await mailings_of(turn.ctx, meeting_id), page, "broadcasts", meeting_id)
    screen = Screen(replaces=page > 0).heading(t("broadcast.title"))
    screen.text(t("broadcast.choose" if shown else "broadcast.none"))
    if await may(turn.ctx, meeting.body_id, Permission.CONVENE):
        screen.row(turn.button("broadcast.button.new", "broadcast-new", meeting_id, tone="primary"))
    for each in shown:
        label = f"{each.due_at:%m-%d %H:%M} · {t(f'broadcast.state.{each.state}')} · {subject_of(t, each)}"
        screen.row(worded_button(label, "broadcast-report", each.id))
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "broadcast-report")
@routes.on("event", "broadcast-report")
async def report(turn: Turn, broadcast_id: int) -> Screen:
    t, found = turn.t, await report_on(turn.ctx, broadcast_id)
    mailing = found.mailing
    screen = Screen().heading(report_title(t, mailing)).text(*fact_lines(t, found)).gap()
    if text := mailing.text if mailing.sent_at is None else None:
        screen.text(*filter(None, (text.zh, text.en)))
    if found.minutes_left is not None:
        done, whole = found.progress
        screen.bar(progress_line(t, found), Bar(part=done, whole=whole or 1))
        screen.row(turn.button("broadcast.button.refresh", "broadcast-refresh", mailing.id))
    screen.text(*figure_lines(t, found))
    if mailing.sent_at:
        screen.row(turn.button("broadcast.button.sheet", "broadcast-sheet", mailing.id))
        if mailing.unlinked > _SLOW_TO_LIST:
            screen.note(t("broadcast.report.slow"))
        if mailing.target == "unvoted":
            screen.note(t("broadcast.report.logged"))
    if mailing.kind == INVITATION:
        screen.row(turn.button("reach.button.open", "reach", mailing.meeting_id))
    if found.can_stop and await may(turn.ctx, found.meeting.body_id, Permission.CONVENE):
        label = "broadcast.button.stop" if mailing.sent_at else "broadcast.button.cancel"
        screen.row(turn.button(label, "broadcast-stop-ask", mailing.id, tone="danger"))
    return screen.row(turn.button("broadcast.button.all", "broadcasts", mailing.meeting_id))


@routes.on("tap", "broadcast-refresh")
async def refresh(turn: Turn, broadcast_id: int) -> Screen:
    return (await report(turn, broadcast_id)).in_place()


@routes.on("tap", "broadcast-sheet")
async def sheet(turn: Turn, broadcast_id: int) -> Screen:
    found = await report_on(turn.ctx, broadcast_id, with_names=True)
    screen = Screen().text(turn.t("broadcast.sheet.about"))
    screen.attach(sheet_name(found), await broadcast_sheet(turn.ctx, found, turn.t))
    return screen.row(turn.button("broadcast.button.all", "broadcasts", found.meeting.id))


@routes.on("tap", "broadcast-stop-ask")
async def ask_to_stop(turn: Turn, broadcast_id: int) -> Screen:
    _, mailing = await sending.mailing_to_stop(turn.ctx, broadcast_id)
    screen = Screen().heading(report_title(turn.t, mailing)).warning(turn.t("broadcast.ask.stop"))
    screen.row(turn.button("broadcast.button.stop-now", "broadcast-stop", mailing.id, tone="danger"))
    return screen.row(turn.button("broadcast.button.keep", "broadcast-refresh", mailing.id)).in_place()


@routes.on("tap", "broadcast-stop")
async def stop(turn: Turn, broadcast_id: int) -> Screen:
    await sending.stop(turn.ctx, broadcast_id)
    return await refresh(turn, broadcast_id)
