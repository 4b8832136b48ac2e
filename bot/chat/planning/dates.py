"""Changing what a draft's dates follow from, and handing the timeline over."""

from bot.chat.common.agenda import item_at
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.planning import questions
from bot.chat.planning.editing import overview
from bot.chat.routes import Offer, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import plan_files
from bot.readers.typed_input import typed_day
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.phase import UNDER_WAY
from bot.usecases.planning import duties
from bot.usecases.planning.defaults import proposed_title
from bot.usecases.planning.drafting import edit_draft, own_draft
from rules.planning import earliest_day, earliest_trading_day, needs_grounds, procedures_for, revised
from rules.rulebook import Form
from rules.schedule import calendar_warnings

routes = Routes()
routes.offer(
    Offer("preparing", "plan.button.timeline", "plan-timeline", phases=("draft",)),
    Offer("preparing", "draft.button.download", "plan-files", phases=("draft",)),
    Offer("papers", "plan.button.timeline", "plan-timeline", phases=UNDER_WAY),
)


@routes.on("tap", "edit-day-ask")
async def ask_day(turn: Turn, meeting_id: int) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    return questions.ask_day(turn, draft.sitting, "edit-day", draft.id)


@routes.on("tap", "edit-day")
async def tap_day(turn: Turn, meeting_id: int, day: str) -> list[Screen]:
    return await take_day(turn, day, meeting_id)


@routes.on("answer", "edit-day")
async def take_day(turn: Turn, text: str, meeting_id: int) -> list[Screen]:
    draft, day = await own_draft(turn.ctx, meeting_id), typed_day(text, turn.ctx.today)
    sitting = questions.dated(turn, draft.sitting, day, keep_hours=True)
    if feedback_by := draft.details.feedback_by:
        sitting = revised(sitting, feedback_by=feedback_by + (day - draft.details.starts.date()))
    await edit_draft(turn.ctx, draft.id, sitting)
    return [questions.timeline_screen(turn, sitting), await overview(turn, draft.id)]


@routes.on("tap", "edit-form-ask")
async def ask_form(turn: Turn, meeting_id: int) -> Screen:
    return questions.ask_form(turn, "edit-form", (await own_draft(turn.ctx, meeting_id)).id)


@routes.on("tap", "edit-form")
async def take_form(turn: Turn, meeting_id: int, form: Form) -> list[Screen]:
    draft = await own_draft(turn.ctx, meeting_id)
    in_no_room = {"place": None, "feedback_by": None, "may_cancel": False} if form == "remote" else {}
    return await _replan(turn, draft, form=form, **in_no_room)


@routes.on("tap", "edit-procedure-ask")
async def ask_procedure(turn: Turn, meeting_id: int) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    return questions.ask_procedure(
        turn, draft.sitting, procedures_for(draft.sitting), "edit-procedure", draft.id
    )


@routes.on("tap", "edit-procedure")
async def take_procedure(turn: Turn, meeting_id: int, place: int) -> list[Screen]:
    draft = await own_draft(turn.ctx, meeting_id)
    return await _replan(turn, draft, procedure=item_at(list(draft.rulebook.procedures), place))


@routes.on("tap", "edit-kind-ask")
async def ask_kind(turn: Turn, meeting_id: int) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    return questions.ask_kind(turn, draft.sitting, "edit-kind", draft.id)


@routes.on("tap", "edit-kind")
async def take_kind(turn: Turn, meeting_id: int, place: int) -> list[Screen]:
    """The procedure stays if the new kind may use it, and a title that we proposed follows the kind."""
    draft = await own_draft(turn.ctx, meeting_id)
    details, kind = draft.details, item_at(list(draft.rulebook.kinds), place)
    sitting, day = revised(draft.sitting, kind=kind), details.starts.date()
    open_to_it = procedures_for(sitting)
    procedure = details.procedure if details.procedure in open_to_it else item_at(open_to_it, 0)
    ours = details.title == await proposed_title(turn.ctx, draft.sitting, day)
    title = await proposed_title(turn.ctx, sitting, day) if ours else details.title
    return await _replan(turn, draft, kind=kind, procedure=procedure, title=title)


async def _replan(turn: Turn, draft: StoredMeeting, **changes: object) -> list[Screen]:
    """The day stays if it is still possible."""
    sitting = revised(draft.sitting, **changes)
    today = turn.ctx.today
    day = draft.details.starts.date()
    if sitting == draft.sitting:
        return [await overview(turn, draft.id)]
    if sitting.meeting.procedure != draft.details.procedure or not needs_grounds(sitting.meeting):
        sitting = revised(sitting, grounds=None)  # they justified another procedure
    too_soon = day < earliest_day(sitting, today)
    same_kind = (sitting.meeting.form, sitting.objection) == (draft.details.form, draft.sitting.objection)
    sitting = questions.dated(
        turn, sitting, earliest_trading_day(sitting, today) if too_soon else day, keep_hours=same_kind
    )
    await edit_draft(turn.ctx, draft.id, sitting)
    screen = questions.timeline_screen(turn, sitting)
    if too_soon:
        screen.warning(turn.t("draft.day-moved", old=day, new=sitting.meeting.starts.date()))
    return [screen, await overview(turn, draft.id)]


@routes.on("tap", "plan-timeline")
async def show_timeline(turn: Turn, meeting_id: int) -> Screen:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    screen = questions.timeline_screen(turn, meeting.sitting)
    screen.row(turn.button("draft.button.download", "plan-files", meeting.id))
    screen.row(turn.button("calendar.button.open", "closures", meeting.body_id))
    return screen.row(back_to_meeting(turn, meeting.id))


@routes.on("tap", "plan-files")
async def download(turn: Turn, meeting_id: int) -> list[Screen]:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    files = plan_files(turn.t, meeting.sitting, f"meeting-{meeting.id}", turn.ctx.now)
    screens = [
        Screen()
        .text(turn.t("plan.file.calendar" if name.endswith(".ics") else "plan.file.terms"))
        .attach(name, content)
        for name, content in files.items()
    ]
    screens[-1].row(back_to_meeting(turn, meeting.id))
    return screens


@routes.on("event", "duty-due")
async def duty_due(turn: Turn, meeting_id: int, name: str, stamp: str) -> Screen:
    t, (meeting, reminder) = turn.t, await duties.still_due(turn.ctx, meeting_id, name, stamp)
    step = reminder.milestone
    screen = Screen().heading(t("duty.title", title=meeting.details.title))
    screen.text(t.cite(t(f"duty.due.{reminder.name}", when=step.when, until=reminder.until), step.article))
    screen.warning(*map(t.explain, calendar_warnings(meeting.sitting)))
    if reminder.name == "publish":
        screen.row(turn.button("desk.task.schedule", "schedule", meeting.id, tone="primary"))
    return screen.row(back_to_meeting(turn, meeting.id))
