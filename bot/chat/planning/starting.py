"""A new draft by question and answer: body, rulebook, kind, procedure, form, dates and first proposal."""

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import paged
from bot.chat.planning import questions
from bot.chat.planning.proposals import ask_wording
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_code, typed_day, typed_text, typed_window
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, StaffOnly, staffed_bodies
from bot.usecases.planning import defaults, drafting
from bot.wording.blocks import shorten
from bot.wording.planning import gist_lines, rulebook_label
from rules.findings import refusal
from rules.meeting import Meeting, Sitting
from rules.planning import RECONVENED, has_free_window, procedures_for, revised, usual_windows, with_window
from rules.rulebook import Form, Rulebook

routes = Routes(figure_prompts={"plan-code"})
routes.offer(Offer("manage", "plan.button.new", "plan-new", Permission.CONVENE))


class NewDraftForm(StoredForm, kind="Outline"):
    terms: Meeting
    rulebook: Rulebook


async def _keep(turn: Turn, sitting: Sitting) -> int:
    return await turn.keep(NewDraftForm(terms=sitting.meeting, rulebook=sitting.rulebook))


async def _outline(turn: Turn, form_id: int) -> Sitting:
    await drafting.require_convener(turn.ctx)
    form = await turn.form(NewDraftForm, form_id)
    turn.ctx.vocabulary.follow(form.rulebook)
    return Sitting(form.terms, form.rulebook)


@routes.on("tap", "plan-new")
async def choose_bond(turn: Turn, page: int = 0) -> Screen:
    await drafting.require_convener(turn.ctx)
    known = await staffed_bodies(turn.ctx, Permission.CONVENE)
    if not known:
        return await ask_code(turn)
    shown, turners = paged(turn, known, page, "plan-new")
    screen = Screen().text(turn.t("plan.ask.bond"))
    screen.grid(worded_button(_label(turn, each, known), "plan-bond", each.id) for each in shown).row(
        *turners
    )
    if turn.ctx.actor.may_add_bodies:
        screen.row(turn.button("plan.button.add-bond", "plan-code"))
    return screen.row(turn.button("home.button.cancel", "cancel"))


def _label(turn: Turn, body: Body, known: list[Body]) -> str:
    label = f"{body.code} · {turn.t.figure(body.name)}"
    shared = sum(each.code == body.code for each in known) > 1
    return turn.t.about(body.kind)("company.which-body", label=label) if shared else label


@routes.on("tap", "plan-code")
async def ask_code(turn: Turn) -> Screen:
    await drafting.require_convener(turn.ctx)
    return questions.ask_field(turn, "security_code", "plan-code")


@routes.on("answer", "plan-code")
async def take_code(turn: Turn, text: str) -> Screen:
    return await _choose_rulebook(turn, typed_code(text))


@routes.on("tap", "plan-bond")
async def take_bond(turn: Turn, body_id: int) -> Screen:
    for body in await staffed_bodies(turn.ctx, Permission.CONVENE):
        if body.id == body_id:
            return await _choose_rulebook(turn, body.code, body.kind)
    raise StaffOnly()


async def _choose_rulebook(turn: Turn, code: str, body: str | None = None) -> Screen:
    t, screen = turn.t, Screen().text(turn.t("plan.ask.rulebook"))
    offered = await defaults.rulebooks_for(turn.ctx, code, body)
    for name, rulebook, as_before in offered:
        outline = defaults.outline(name, rulebook, turn.ctx.today)
        form_id = await _keep(turn, await defaults.for_security(turn.ctx, outline, code))
        label = t("plan.as-before", name=rulebook.title) if as_before else rulebook_label(t, name, rulebook)
        screen.note(*gist_lines(t, name, rulebook))
        screen.row(worded_button(shorten(label, 90), "plan-rulebook", form_id))
    if any(rulebook.body == "bond" for _, rulebook, _ in offered):
        # After the bond's own rules, if it has any, and before a list that is long on a phone.
        place = sum(as_before for _, _, as_before in offered)
        screen.buttons.insert(place, [turn.button("questionnaire.button.add", "rules-add", code)])
    return screen.row(turn.button("home.button.cancel", "cancel"))


async def begin_under(turn: Turn, name: str, rulebook: Rulebook, code: str, issuer: str | None) -> Screen:
    """Goes on with the draft under rules that were just added, whose title may name the issuer."""
    outline = defaults.outline(name, rulebook, turn.ctx.today)
    sitting = await defaults.for_security(turn.ctx, outline, code)
    if issuer and not sitting.meeting.issuer:
        sitting = revised(sitting, issuer=typed_text(issuer))
    return await take_rulebook(turn, await _keep(turn, sitting))


@routes.on("tap", "plan-rulebook")
async def take_rulebook(turn: Turn, form_id: int) -> Screen:
    sitting = await _outline(turn, form_id)
    if len(sitting.rulebook.kinds) > 1:
        return questions.ask_kind(turn, sitting, "plan-kind", form_id)
    return _ask_procedure(turn, sitting, form_id)


@routes.on("tap", "plan-kind")
async def take_kind(turn: Turn, form_id: int, place: int) -> Screen:
    sitting = await _outline(turn, form_id)
    sitting = revised(sitting, kind=item_at(list(sitting.rulebook.kinds), place))
    sitting = revised(sitting, procedure=item_at(procedures_for(sitting), 0))
    return _ask_procedure(turn, sitting, await _keep(turn, sitting))


def _ask_procedure(turn: Turn, sitting: Sitting, form_id: int) -> Screen:
    offered = [each for each in procedures_for(sitting) if each != RECONVENED]
    if len(offered) == 1:
        return questions.ask_form(turn, "plan-form", form_id)
    screen = questions.ask_procedure(turn, sitting, offered, "plan-procedure", form_id)
    return (
        screen.note(turn.t("plan.how-to-reconvene")) if RECONVENED in sitting.rulebook.procedures else screen
    )


@routes.on("tap", "plan-procedure")
async def take_procedure(turn: Turn, form_id: int, place: int) -> Screen:
    sitting = await _outline(turn, form_id)
    sitting = revised(sitting, procedure=item_at(list(sitting.rulebook.procedures), place))
    form_id = await _keep(turn, sitting)
    if sitting.objection:
        return questions.ask_day(turn, sitting, "plan-day", form_id)
    return questions.ask_form(turn, "plan-form", form_id)


@routes.on("tap", "plan-form")
async def take_form(turn: Turn, form_id: int, form: Form) -> Screen:
    sitting = revised(await _outline(turn, form_id), form=form)
    return questions.ask_day(turn, sitting, "plan-day", await _keep(turn, sitting))


@routes.on("tap", "plan-day")
async def tap_day(turn: Turn, form_id: int, day: str) -> Screen:
    return await take_day(turn, day, form_id)


@routes.on("answer", "plan-day")
async def take_day(turn: Turn, text: str, form_id: int) -> Screen:
    sitting, day = await _outline(turn, form_id), typed_day(text, turn.ctx.today)
    sitting = questions.dated(turn, sitting, day)
    if sitting.meeting.form == "remote":
        sitting = revised(sitting, place=None)
    if has_free_window(sitting):
        return _ask_window(turn, sitting, await _keep(turn, sitting))
    return await _after_dates(turn, sitting)


def _ask_window(turn: Turn, sitting: Sitting, form_id: int) -> Screen:
    t, windows = turn.t, usual_windows(sitting)
    screen = Screen().text(t("plan.window.ask", day=sitting.meeting.starts.date()))
    for name, (opens, closes) in windows.items():
        label = t(f"plan.window.{name}")
        screen.text(t("plan.window.line", name=label, opens=opens, closes=closes))
        screen.row(worded_button(label, "plan-window", form_id, name))
    opens, closes = windows["onwards"]
    screen.note(t("plan.window.or-type", first=str(opens.date()), last=str(closes.date())))
    return turn.ask(screen, "text", "plan-window", form_id)


@routes.on("tap", "plan-window")
async def tap_window(turn: Turn, form_id: int, name: str) -> Screen:
    sitting = await _outline(turn, form_id)
    if (window := usual_windows(sitting).get(name)) is None:
        raise refusal("home.stale")
    return await _after_dates(turn, sitting if name == "one-day" else with_window(sitting, *window))


@routes.on("answer", "plan-window")
async def take_window(turn: Turn, text: str, form_id: int) -> Screen:
    sitting = await _outline(turn, form_id)
    opens, closes = typed_window(text, turn.ctx.now, *usual_windows(sitting)["one-day"])
    return await _after_dates(turn, with_window(sitting, opens, closes))


async def _after_dates(turn: Turn, sitting: Sitting) -> Screen:
    screen, form_id = questions.timeline_screen(turn, sitting), await _keep(turn, sitting)
    if getattr(sitting.meeting, _name_field(sitting)) is None:
        return questions.ask_field(turn, _name_field(sitting), "plan-name", form_id, screen=screen)
    return questions.ask_field(turn, "proposal", "plan-proposal", form_id, screen=screen)


def _name_field(sitting: Sitting) -> str:
    """Where members vote by head there is no security, and the body goes by its company's name."""
    return "issuer" if sitting.rulebook.votes_per == "head" else "security_name"


@routes.on("answer", "plan-name")
async def take_name(turn: Turn, text: str, form_id: int) -> Screen:
    sitting = await _outline(turn, form_id)
    sitting = revised(sitting, **{_name_field(sitting): typed_text(text)})
    return questions.ask_field(turn, "proposal", "plan-proposal", await _keep(turn, sitting))


@routes.on("answer", "plan-proposal")
async def take_first_proposal(turn: Turn, text: str, form_id: int) -> list[Screen]:
    """From here on the draft is stored, and every answer is an edit to it."""
    sitting = await _outline(turn, form_id)
    proposal = defaults.new_proposal(sitting.rulebook, "1", typed_text(text))
    title = await defaults.proposed_title(turn.ctx, sitting, sitting.meeting.starts.date())
    draft = await drafting.create_meeting(
        turn.ctx, revised(sitting, title=title, proposals=(proposal,)), inherits=True
    )
    await turn.use_up(form_id)
    return [Screen().success(turn.t("desk.saved")), ask_wording(turn, draft, proposal)]
