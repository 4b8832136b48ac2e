"""A draft's overview, and changing it one field at a time."""

from typing import Literal, get_args

from bot.chat.meeting_menu import back_to_meeting
from bot.chat.planning import questions
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import kind_name, procedure_name, run_lines
from bot.i18n import Translator
from bot.readers import typed_input
from bot.readers.typed_input import typed_day
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission
from bot.usecases.planning.defaults import lists_under
from bot.usecases.planning.drafting import edit_draft, own_draft, review
from bot.wording.blocks import shorten
from bot.wording.common import background_lines
from bot.wording.phrases import agenda_lines, fault_lines
from rules.findings import refusal
from rules.planning import needs_grounds, procedures_for, revised, with_field
from rules.reconvening import is_reconvened
from rules.schedule import NoticeGap, missing_facts

routes = Routes(figure_prompts={"edit-field"})
routes.offer(Offer("preparing", "draft.button.edit", "edit", Permission.CONVENE, ("draft",)))

Fact = Literal[
    "title",
    "security_name",
    "issuer",
    "outstanding",
    "convener",
    "place",
    "contact",
    "contact_phone",
    "matures",
    "grounds",
    "solicitation",
]
When = Literal["notice_date", "record_date", "starts", "ends", "voting_opens", "voting_closes", "feedback_by"]
Field = Literal[Fact, When]
Group = Literal["facts", "dates"]
Then = Literal["stay", "next"]  # `next` goes on to whatever else the notice lacks

_DAYS = ("notice_date", "record_date", "feedback_by", "matures")
_OPTIONAL = ("place", "matures", "grounds", "solicitation", "ends", "feedback_by")


@routes.on("tap", "edit")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, draft = turn.t, await own_draft(turn.ctx, meeting_id)
    details, ready = draft.details, await review(turn.ctx, draft)
    screen = Screen().heading(t.figure(details.title))
    procedure = procedure_name(t, details.procedure)
    screen.text(t("draft.about", procedure=procedure, form=details.form, starts=details.starts))
    screen.text(*([t("notice.fact.ends", value=details.ends)] if details.ends else []))
    screen.text(*([kind_name(t, details.kind)] if details.kind else []))
    screen.text(*(shorten(each, 90) for each in agenda_lines(t, draft.sitting, draft.sitting.agenda)))
    screen.note(
        *run_lines(t, draft.sitting), *(shorten(each, 200) for each in background_lines(t, draft.sitting))
    )
    screen.gap().warning(*fault_lines(t, ready.sitting, ready.faults)).note(*map(t.explain, ready.warnings))
    if _lacking(draft):
        screen.row(turn.button("draft.button.complete", "edit-lacking", draft.id, tone="primary"))
    if "independent" in lists_under(draft.rulebook) and not details.independent:
        screen.row(turn.button("draft.field.independent", "edit-list", draft.id, "independent"))
    buttons = [
        turn.button("draft.button.proposals", "edit-agenda", draft.id),
        turn.button("draft.button.facts", "edit-group", draft.id, "facts"),
        turn.button("draft.button.dates", "edit-group", draft.id, "dates"),
        turn.button("draft.button.optional", "optional-facts", draft.id),
        turn.button("draft.button.download", "plan-files", draft.id),
    ]
    if draft.rulebook.articles.reconvening and is_reconvened(details):
        buttons.append(turn.button("reconvene.button.statements", "reconvene-statements", draft.id))
    screen.grid(buttons, across=2).row(turn.button("desk.task.schedule", "schedule", draft.id))
    return screen.row(back_to_meeting(turn, draft.id))


def _lacking(draft: StoredMeeting) -> list[str]:
    unexplained = needs_grounds(draft.details) and draft.details.grounds is None
    return (["grounds"] if unexplained else []) + missing_facts(draft.sitting)


@routes.on("tap", "edit-lacking")
async def ask_what_is_lacking(turn: Turn, meeting_id: int) -> list[Screen]:
    draft = await own_draft(turn.ctx, meeting_id)
    if lacking := _lacking(draft):
        return [questions.ask_field(turn, lacking[0], "edit-field", draft.id, lacking[0], "next")]
    facts = Screen().text(turn.t("draft.check-facts"), *_lines(turn, draft, get_args(Fact)))
    return [facts, await overview(turn, draft.id)]


def field_line(t: Translator, name: str, value: object) -> str:
    return t("plan.line", name=t(f"draft.field.{name}"), value=shorten(t.figure(value), 200))


def _lines(turn: Turn, draft: StoredMeeting, fields: tuple[str, ...]) -> list[str]:
    return [field_line(turn.t, name, value) for name in fields if (value := getattr(draft.details, name))]


@routes.on("tap", "edit-group")
async def group(turn: Turn, meeting_id: int, name: Group) -> Screen:
    t, draft = turn.t, await own_draft(turn.ctx, meeting_id)
    details, articles = draft.details, draft.rulebook.articles
    has: dict[str, object] = {"solicitation": articles.soliciting, "grounds": needs_grounds(details)}
    has |= {"feedback_by": details.form != "remote" and articles.feedback, "ends": details.form != "remote"}
    has |= dict.fromkeys(("security_name", "outstanding"), draft.rulebook.votes_per != "head")
    has |= {"record_date": draft.rulebook.record_date, "matures": draft.rulebook.body == "bond"}
    fields = tuple(
        each
        for each in get_args(Fact if name == "facts" else When)
        if has.get(each, True) or getattr(details, each)
    )
    screen = Screen().heading(t(f"draft.button.{name}")).text(*_lines(turn, draft, fields))
    buttons = [turn.button(f"draft.field.{each}", "edit-field", draft.id, each) for each in fields]
    if name == "facts":
        lists = tuple(lists_under(draft.rulebook))
        screen.text(*_lines(turn, draft, lists))
        buttons += [turn.button(f"draft.field.{each}", "edit-list", draft.id, each) for each in lists]
    else:
        ready = await review(turn.ctx, draft)
        shown = [each for each in ready.faults if not isinstance(each, NoticeGap)]
        screen.gap().warning(*map(t.explain, shown)).note(*map(t.explain, ready.warnings))
        screen.row(turn.button("draft.button.day", "edit-day-ask", draft.id, tone="primary"))
        if not draft.sitting.objection:
            buttons.append(turn.button("draft.button.form", "edit-form-ask", draft.id))
        if len(draft.rulebook.kinds) > 1:
            buttons.append(turn.button("company.button.kind", "edit-kind-ask", draft.id))
        if len(procedures_for(draft.sitting)) > 1:
            buttons.append(turn.button("draft.button.procedure", "edit-procedure-ask", draft.id))
        if details.feedback_by and draft.rulebook.changes.cancel_if_inquorate:
            label = questions.ticked(t("draft.button.may-cancel"), details.may_cancel)
            buttons.append(worded_button(label, "edit-may-cancel", draft.id, int(not details.may_cancel)))
    return screen.grid(buttons, across=2).row(turn.button("draft.button.back", "edit", draft.id))


@routes.on("tap", "edit-field")
async def ask_for_field(turn: Turn, meeting_id: int, field: Field) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    screen = Screen().note(*_lines(turn, draft, (field,)))
    if field in _OPTIONAL and getattr(draft.details, field):
        screen.row(turn.button("draft.button.clear", "edit-clear", draft.id, field))
    return questions.ask_field(turn, field, "edit-field", draft.id, field, "stay", screen=screen)


@routes.on("answer", "edit-field")
async def take_field(turn: Turn, text: str, meeting_id: int, field: Field, then: Then) -> Reply:
    draft = await own_draft(turn.ctx, meeting_id)
    value: object
    if field in _DAYS:
        value = typed_day(text, turn.ctx.today)
    elif field in get_args(When):
        value = typed_input.typed_time(
            text, turn.ctx.now, getattr(draft.details, field) or draft.details.starts
        )
    elif field == "outstanding":
        value = typed_input.typed_amount(text)
    else:
        words = typed_input.typed_text(text)
        value = words.pick("zh") if field == "contact_phone" else words
    await edit_draft(turn.ctx, draft.id, with_field(draft.sitting, field, value))
    if then == "next":
        return await ask_what_is_lacking(turn, draft.id)
    return await _back_from(turn, draft.id, field)


@routes.on("tap", "edit-clear")
async def clear(turn: Turn, meeting_id: int, field: Field) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    if field not in _OPTIONAL:
        raise refusal("home.stale")
    changes = {field: None, "may_cancel": draft.details.may_cancel and field != "feedback_by"}
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, **changes))
    return await _back_from(turn, draft.id, field)


@routes.on("tap", "edit-may-cancel")
async def warn_of_cancelling(turn: Turn, meeting_id: int, warned: int) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, may_cancel=bool(warned)))
    return (await group(turn, draft.id, "dates")).in_place()


async def _back_from(turn: Turn, meeting_id: int, field: Field) -> Screen:
    return await group(turn, meeting_id, "facts" if field in get_args(Fact) else "dates")
