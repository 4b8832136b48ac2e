"""The list of meetings that someone works on, and one meeting's menu."""

from typing import Literal, get_args

from bot.chat.common.picker import meeting_label, paged
from bot.chat.routes import Offer, Place, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.common.staff import Role
from bot.usecases.common.access import (
    Permission,
    StaffOnly,
    is_staff,
    require,
    staffed_bodies,
    staffed_meeting,
    staffed_meetings,
)
from bot.usecases.common.phase import PUBLIC, UNDER_WAY, UNFINISHED, phase_of
from bot.usecases.common.public_address import desk_address
from bot.usecases.planning.next_steps import next_step
from bot.usecases.registers.account_changes import unmatched_names
from bot.usecases.registers.loading import registers_of
from bot.wording.common import register_line

routes = Routes()

Section = Literal["preparing", "changing", "room", "papers"]

# The button that leads the menu, by the next step or, where there is none, by the phase.
_TASKS = {
    "register": "register",
    "publish": "schedule",
    "invite": "holders",
    "announce": "announce-ask",
    "open": "tally-at",
    "announced": "result",
}

routes.offer(
    Offer("manage", "desk.button.new", "draft-new", Permission.CONVENE),
    Offer("meeting", "desk.task.schedule", "schedule", phases=("draft",)),
    Offer("meeting", "desk.task.announce-ask", "announce-ask", Permission.CONVENE, ("closed",)),
    Offer("meeting", "desk.task.tally-at", "tally-at", phases=UNDER_WAY),
    Offer("meeting", "desk.task.result", "result", phases=("announced",)),
    Offer("meeting", "desk.task.notice", "notice", phases=PUBLIC),
    Offer("meeting", "desk.task.register", "register", Permission.CLERK, UNFINISHED),
    Offer("meeting", "desk.task.exclusions", "exclusions"),
    Offer("meeting", "desk.task.holders", "holders", of_body=True),
    Offer("meeting", "desk.task.team", "team", of_body=True),
    Offer("meeting", "desk.task.desk-link", "desk-link"),
    Offer("preparing", "desk.task.draft-replace", "draft-replace", Permission.CONVENE, ("draft",)),
    Offer("preparing", "desk.task.draft-discard-ask", "draft-discard-ask", Permission.CONVENE, ("draft",)),
    Offer("papers", "desk.task.export", "export", phases=PUBLIC),
    Offer("papers", "desk.task.log", "log"),
)


def back_to_meeting(turn: Turn, meeting_id: int) -> Button:
    return turn.button("desk.button.back", "desk", meeting_id)


@routes.on("tap", "manage")
async def manage(turn: Turn, page: int = 0) -> Screen:
    if not await is_staff(turn.ctx):
        raise StaffOnly()
    t, meetings = turn.t, await staffed_meetings(turn.ctx)
    shown, turners = paged(turn, meetings, page, "manage")
    screen = Screen().heading(t("desk.title"))
    screen.text(t("home.which-meeting" if meetings else "desk.no-meetings"))
    screen.grid(worded_button(meeting_label(turn, each), "desk", each.id) for each in shown).row(*turners)
    convenes = turn.ctx.actor.may_add_bodies or bool(await staffed_bodies(turn.ctx, Permission.CONVENE))
    offers = (
        each for each in turn.routes.offered("manage") if convenes or each.duty is not Permission.CONVENE
    )
    screen.grid((turn.button(each.label, each.action) for each in offers), across=2)
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "desk")
async def meeting_menu(turn: Turn, meeting_id: int) -> Screen:
    t, ctx = turn.t, turn.ctx
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    role = await require(ctx, meeting.body_id, Permission.READ)
    phase = phase_of(meeting, ctx.now)
    details = meeting.details
    screen = Screen().heading(t.figure(details.title))
    screen.note(
        t("desk.about", id=meeting.id, code=details.security_code, rulebook=meeting.rulebook.title, role=role)
    )
    screen.text(t("desk.phase", phase=phase))
    if details.record_date:
        screen.text(t("notice.fact.record-date", value=details.record_date))
    else:
        screen.text(t("notice.fact.starts", value=details.starts))
    if details.voting_closes:
        screen.text(
            t("notice.fact.opens", value=details.voting_opens),
            t("notice.fact.closes", value=details.voting_closes),
        )
    registers = await registers_of(ctx, meeting.id)
    screen.text(*(register_line(t, each, meeting) for each in registers))
    screen.warning(*map(t.explain, await unmatched_names(ctx.tx, meeting)))
    if step := next_step(meeting, bool(registers), ctx.now):
        screen.gap().text(t("desk.next", step=step))
    buttons, due = await _buttons(turn, "meeting", meeting, role), _TASKS.get(step.task if step else phase)
    for each in [each for each in buttons if each.action.partition(":")[0] == due]:
        buttons.remove(each)
        screen.row(each.model_copy(update={"tone": "primary"}))
    sections = [each for each in get_args(Section) if await _buttons(turn, each, meeting, role)]
    buttons += [turn.button(f"desk.section.{each}", "desk-section", meeting.id, each) for each in sections]
    return screen.grid([*buttons, turn.button("desk.button.all", "manage")], across=2)


@routes.on("tap", "desk-of")
async def menu_of_body(turn: Turn, body_id: int) -> Screen:
    """The way back from a screen that belongs to the bond or company, and not to one meeting."""
    await require(turn.ctx, body_id, Permission.READ)
    meetings = [each for each in await staffed_meetings(turn.ctx) if each.body_id == body_id]
    likely = [each for each in meetings if phase_of(each, turn.ctx.now) in UNFINISHED] or meetings
    return await (meeting_menu(turn, likely[0].id) if len(likely) == 1 else manage(turn))


@routes.on("tap", "desk-section")
async def section(turn: Turn, meeting_id: int, name: Section) -> Screen:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    role = await require(turn.ctx, meeting.body_id, Permission.READ)
    screen = Screen().heading(turn.t(f"desk.section.{name}")).note(turn.t.figure(meeting.details.title))
    buttons = await _buttons(turn, name, meeting, role)
    return screen.grid(buttons, across=2).row(back_to_meeting(turn, meeting.id))


@routes.on("tap", "desk-link")
async def link_to_desk(turn: Turn, meeting_id: int, page: Literal["", "quorum"] = "") -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    screen = Screen().heading(t("desk.frame.title"))
    if address := await desk_address(turn.ctx.tx, meeting.id, page):
        screen.text(t("desk.link.about")).add("link", address).note(t("desk.link.sign-in"))
    else:
        screen.warning(t("desk.link.no-address"))
    return screen.row(back_to_meeting(turn, meeting.id))


async def _buttons(turn: Turn, place: Place, meeting: StoredMeeting, role: Role) -> list[Button]:
    phase = phase_of(meeting, turn.ctx.now)
    # The everyday tasks come before those that other dialogues add.
    offers = sorted(
        turn.routes.offered(place), key=lambda each: place == "meeting" and each not in routes.offers
    )
    return [
        turn.button(each.label, each.action, meeting.body_id if each.of_body else meeting.id)
        for each in offers
        if each.duty.allows(role) and phase in each.phases and each.when(meeting)
        if each.possible is None or await each.possible(turn.ctx.tx, meeting)
    ]


@routes.on("event", "register-due")
@routes.on("event", "voting-closed")
async def duty_due(turn: Turn, meeting_id: int) -> Screen:
    return await meeting_menu(turn, meeting_id)


routes.also_commands("manage")
