"""The mail that waits, one mail with its files, and what staff hear of the mailbox."""

from bot.chat.common.picker import current, meeting_label, paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.mailbox import ORIGINAL, MeetingMail
from bot.usecases.common.access import Permission, StaffOnly, role_in, staffed_meetings
from bot.usecases.common.phase import PUBLIC
from bot.usecases.common.public_address import desk_address
from bot.usecases.mailbox import reading
from bot.usecases.mailbox.reading import OpenMail
from bot.usecases.mailbox.settling import is_routine
from bot.usecases.mailbox.status import status_of
from bot.wording.blocks import shorten
from bot.wording.mailbox import (
    add_mail,
    add_status,
    file_line,
    outcome_lines,
    sender_line,
    subject_line,
    suggestion_line,
)

routes = Routes()
routes.offer(
    Offer(
        "meeting", "mailbox.title", "mail-list", phases=PUBLIC, when=lambda each: each.details.contact_email
    )
)

_TEXT_SHOWN = 1200


@routes.on("tap", "mail")
async def choose_meeting(turn: Turn) -> Reply:
    if not (meetings := await staffed_meetings(turn.ctx)):
        raise StaffOnly()
    return await pick_meeting(turn, current(meetings), "mail-list", waiting)


@routes.on("tap", "mail-list")
async def waiting(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, ctx = turn.t, turn.ctx
    status, every = await status_of(ctx, meeting_id), await reading.waiting_mail(ctx, meeting_id)
    shown, turners = paged(turn, every, page, "mail-list", meeting_id)
    screen = Screen().heading(t("mailbox.waiting", count=len(every)) if every else t("mailbox.none-waiting"))
    add_status(screen.note(t.figure(status.meeting.details.title)), t, status)
    if address := await desk_address(ctx.tx, meeting_id, "inbox"):
        screen.note(t("mailbox.on-the-desk")).add("link", address)
    screen.grid(_button_for(turn, each) for each in shown).row(*turners)
    role = await role_in(ctx, status.meeting.body_id)
    if Permission.CLERK.allows(role) and (routine := sum(map(is_routine, every))):
        label = t("mailbox.button.routine", count=routine)
        screen.row(worded_button(label, "mail-routine", meeting_id))
    if Permission.CONVENE.allows(role) and status.may_waive:
        screen.row(turn.button("mailbox.button.waive", "mailbox-waive", meeting_id))
    settled = turn.button("mailbox.button.settled", "mail-settled", meeting_id)
    return screen.row(settled, back_to_meeting(turn, meeting_id))


@routes.on("tap", "mail-settled")
async def settled(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, every = turn.t, await reading.settled_mail(turn.ctx, meeting_id)
    shown, turners = paged(turn, every, page, "mail-settled", meeting_id)
    screen = Screen().heading(t("mailbox.settled", count=len(every)))
    for mail, uses in shown:
        screen.text(f"{mail.reference} {sender_line(t, mail)}").note(*outcome_lines(t, mail, uses))
    screen.grid(_button_for(turn, mail) for mail, _ in shown).row(*turners)
    return screen.row(_to_list(turn, meeting_id))


@routes.on("tap", "mail-open")
async def show(turn: Turn, meeting_id: int, mail_id: int, page: int = 0) -> Screen:
    t, opened = turn.t, await reading.open_mail(turn.ctx, meeting_id, mail_id)
    content, ids, screen = opened.mail.content, (meeting_id, mail_id), add_mail(Screen(), t, opened)
    screen.note(*(suggestion_line(t, each) for each in opened.suggestions))
    if content.text:
        screen.heading(t("mailbox.text")).text(content.text[:_TEXT_SHOWN])
    if len(content.text) > _TEXT_SHOWN:
        screen.row(turn.button("mailbox.button.whole-text", "mail-text", *ids))
    files, turners = paged(turn, list(enumerate(content.files, 1)), page, "mail-open", *ids)
    screen.grid(
        worded_button(f"📎 {file_line(t, *file)}", "mail-file", *ids, number) for number, file in files
    )
    _add_choices(screen.row(*turners), turn, opened)
    return screen.row(_to_list(turn, meeting_id))


def _add_choices(screen: Screen, turn: Turn, opened: OpenMail) -> None:
    ids = opened.meeting.id, opened.mail.id
    if opened.may_enter:
        screen.row(turn.button("mailbox.button.ballot", "mail-enter", *ids, "ballot", tone="primary"))
        screen.row(
            turn.button("mailbox.button.mandate", "mail-enter", *ids, "mandate"),
            turn.button("mailbox.button.registration", "mail-register", *ids),
        )
    if not opened.may_act:
        return
    if opened.mail.state == "waiting":
        names = ["aside", *(["finish"] if opened.uses else []), *(["pass"] if opened.may_pass_to else [])]
    else:
        names = ["reopen"]
    buttons = [turn.button(f"mailbox.button.{each}", f"mail-{each}", *ids) for each in names]
    screen.grid([*buttons, turn.button("mailbox.button.original", "mail-file", *ids, ORIGINAL)], across=2)


@routes.on("tap", "mail-file")
async def send_file(turn: Turn, meeting_id: int, mail_id: int, number: int) -> Screen:
    file = await reading.open_file(turn.ctx, meeting_id, mail_id, number)
    return _with_file(turn, meeting_id, mail_id, file.name, file.content)


@routes.on("tap", "mail-text")
async def send_text(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    mail = (await reading.open_mail(turn.ctx, meeting_id, mail_id)).mail
    return _with_file(
        turn, meeting_id, mail_id, f"{mail.reference}.txt", mail.content.text.encode("utf-8-sig")
    )


@routes.on("tap", "mail-pass")
async def ask_where(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    meeting, mail = await reading.staffed_mail(turn.ctx, meeting_id, mail_id, Permission.CLERK)
    buttons = [
        worded_button(meeting_label(turn, each), "mail-pass-to", meeting_id, mail_id, each.id)
        for each in await reading.others_at_address(turn.ctx, meeting, mail)
    ]
    screen = Screen().text(turn.t("mailbox.ask.pass")).grid(buttons)
    return screen.row(turn.button("mailbox.button.back", "mail-open", meeting_id, mail_id))


@routes.on("event", "mail-waiting")
async def mail_came(turn: Turn, meeting_id: int) -> list[Screen]:
    return [await waiting(turn, meeting_id)] if await reading.waiting_mail(turn.ctx, meeting_id) else []


@routes.on("event", "mailbox-state")
async def state_changed(turn: Turn, meeting_id: int) -> Screen:
    status = await status_of(turn.ctx, meeting_id)
    screen = Screen().heading(turn.t.figure(status.meeting.details.title))
    return add_status(screen, turn.t, status).row(_to_list(turn, meeting_id))


@routes.on("event", "mail-missed")
async def missed(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    meeting, mail = await reading.staffed_mail(turn.ctx, meeting_id, mail_id, Permission.READ)
    said = turn.t("mailbox.missed", title=meeting.details.title, time=mail.received_at)
    return Screen().warning(said).row(_button_for(turn, mail))


def _with_file(turn: Turn, meeting_id: int, mail_id: int, name: str, content: bytes) -> Screen:
    screen = Screen().note(turn.t("mailbox.file-warning")).attach(name, content)
    return screen.row(turn.button("mailbox.button.back", "mail-open", meeting_id, mail_id))


def _button_for(turn: Turn, mail: MeetingMail) -> Button:
    sender = shorten(mail.content.sender_name or sender_line(turn.t, mail), 20)
    label = f"{mail.received_at:%m-%d %H:%M} · {sender} · {shorten(subject_line(turn.t, mail), 30)}"
    return worded_button(label, "mail-open", mail.meeting_id, mail.id)


def _to_list(turn: Turn, meeting_id: int) -> Button:
    return turn.button("mailbox.title", "mail-list", meeting_id)


routes.also_commands("mail")
