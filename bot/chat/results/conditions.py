"""Where each resolution stands, and the trustee's recording of a consent or an approval."""

from dataclasses import replace

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.questions import Dialogue
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.sections.results import condition_line, effect_lines
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, own_meetings, staffed_meeting
from bot.usecases.common.phase import UNDER_WAY
from bot.usecases.results import conditions
from bot.wording.blocks import shorten
from bot.wording.phrases import proposal_line
from rules.effect import Decision, conditions_of
from rules.meeting import Condition

routes = Routes()

routes.offer(
    Offer("holder", "effect.button.standing", "effect-mine", phases=("announced",)),
    Offer(
        "papers",
        "effect.button.conditions",
        "effect-desk",
        phases=(*UNDER_WAY, "announced"),
        when=lambda meeting: any(each.needs for each in meeting.details.proposals),
    ),
)


class DecisionForm(StoredForm, kind="DecisionForm"):
    meeting_id: int
    decision: Decision


dialogue = Dialogue(routes, DecisionForm)


@routes.on("tap", "effect-mine")
async def choose_meeting(turn: Turn) -> Reply:
    meetings = await own_meetings(turn.ctx)
    announced = [each for each in meetings if each.status == "announced"]
    return await pick_meeting(turn, announced or meetings[:1], "effect-at", standing)


@routes.on("tap", "effect-at")
async def standing(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, effects) = turn.t, await conditions.effects(turn.ctx, meeting_id)
    screen = Screen().heading(t("effect.title", title=meeting.details.title))
    for each in effects:
        screen.heading(proposal_line(t, each.proposal, 120))
        screen.text(*effect_lines(t, each, meeting.rulebook.articles.effect))
    return screen.row(
        turn.button("notice.button.result", "result", meeting.id), turn.button("home.button.home", "home")
    )


@routes.on("event", "effect-changed")
async def changed(turn: Turn, meeting_id: int, decision_id: int) -> Screen:
    t, (meeting, effect) = turn.t, await conditions.effect_after(turn.ctx, meeting_id, decision_id)
    screen = Screen().heading(t("effect.title", title=meeting.details.title))
    screen.text(proposal_line(t, effect.proposal))
    screen.text(*effect_lines(t, effect, meeting.rulebook.articles.effect))
    return screen.row(turn.button("effect.button.standing", "effect-at", meeting.id))


@routes.on("tap", "effect-desk")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, decisions) = turn.t, await conditions.decisions_at(turn.ctx, meeting_id)
    announced, article = meeting.status == "announced", meeting.rulebook.articles.effect
    found = (await conditions.effects(turn.ctx, meeting_id))[1] if announced else []
    effects = {each.proposal.id: each for each in found}
    may_record = await may(turn.ctx, meeting.body_id, Permission.CONVENE)
    screen = Screen().heading(t("effect.title", title=meeting.details.title))
    for index, proposal in enumerate(meeting.details.proposals):
        if not proposal.needs:
            continue
        screen.heading(proposal_line(t, proposal, 120))
        if effect := effects.get(proposal.id):
            screen.text(*effect_lines(t, effect, article))
        else:
            screen.text(*(condition_line(t, *each) for each in conditions_of(proposal, decisions).items()))
        if may_record and not (effect and effect.state == "not-passed"):
            screen.grid(
                worded_button(
                    shorten(t("effect.button.record", id=proposal.id, condition=each)),
                    "effect-record",
                    meeting.id,
                    index,
                    each,
                )
                for each in proposal.needs
            )
    return screen.row(back_to_meeting(turn, meeting.id))


async def _proposal_at(turn: Turn, meeting_id: int, index: int, condition: Condition) -> str:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.CONVENE)
    proposal_id = item_at(list(meeting.sitting.agenda), index)
    await conditions.meeting_awaiting(turn.ctx, meeting_id, proposal_id, condition)
    return proposal_id


@routes.on("tap", "effect-record")
async def ask_answer(turn: Turn, meeting_id: int, index: int, condition: Condition) -> Screen:
    proposal_id = await _proposal_at(turn, meeting_id, index, condition)
    screen = Screen().text(turn.t("effect.ask-answer", id=proposal_id, condition=condition))
    today = turn.ctx.today
    buttons = []
    for given, label in ((True, "effect.button.given"), (False, "effect.button.refused")):
        decision = Decision(proposal_id, condition, given, today, "")
        form_id = await turn.keep(DecisionForm(meeting_id=meeting_id, decision=decision))
        buttons.append(turn.button(label, "effect-day", form_id))
    return screen.row(*buttons).row(turn.button("home.button.cancel", "effect-desk", meeting_id))


async def _read_day(turn: Turn, form: DecisionForm, text: str) -> None:
    form.decision = replace(form.decision, day=conditions.past_day(text, turn.ctx.today))


async def _read_reference(_turn: Turn, form: DecisionForm, text: str) -> None:
    form.decision = conditions.tidied(replace(form.decision, reference=text))


@dialogue.question("effect-day", _read_day, tap="effect-day")
async def ask_day(turn: Turn, form: DecisionForm, form_id: int) -> Screen:
    today = form.decision.day
    screen = Screen().text(turn.t("effect.ask-day", example=today.isoformat()))
    return screen.row(worded_button(turn.t.figure(today), "effect-reference", form_id))


dialogue.plain_question("effect-reference", "effect.ask-reference", _read_reference, tap="effect-reference")


@dialogue.step()
async def preview(turn: Turn, form: DecisionForm) -> Screen:
    t, decision = turn.t, form.decision
    meeting = await conditions.meeting_awaiting(
        turn.ctx, form.meeting_id, decision.proposal, decision.condition
    )
    screen = Screen().heading(proposal_line(t, meeting.sitting.agenda[decision.proposal], 120))
    screen.text(condition_line(t, decision.condition, decision))
    screen.note(t("effect.will-tell" if meeting.status == "announced" else "effect.will-announce"))
    confirm = turn.button("effect.button.confirm", "effect-confirm", await turn.keep(form), tone="primary")
    return screen.row(confirm, turn.button("home.button.cancel", "effect-desk", meeting.id))


@dialogue.confirm("effect-confirm")
async def confirm(turn: Turn, form: DecisionForm) -> list[Screen]:
    people = await conditions.record_decision(turn.ctx, form.meeting_id, form.decision)
    done = turn.t("effect.recorded-and-told", people=people) if people else turn.t("effect.recorded")
    return [Screen().success(done).in_place(), await overview(turn, form.meeting_id)]
