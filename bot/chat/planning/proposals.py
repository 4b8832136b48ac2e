"""A draft's proposals: adding, wording and removing them."""

from typing import Literal, get_args

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import paged
from bot.chat.planning import questions
from bot.chat.planning.proposal_card import Switch, card, key_of
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import matter_name
from bot.readers.typed_input import typed_list, typed_text
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.planning import draft_agenda
from bot.usecases.planning.defaults import passable_matters
from bot.usecases.planning.drafting import own_draft
from bot.usecases.planning.failed_proposals import as_it_would_stand
from bot.wording.common import candidate_lines, portion_phrase
from bot.wording.phrases import proposal_line
from rules.findings import refusal
from rules.meeting import Condition, Proposal, parent_of

routes = Routes()

Part = Literal["proposal", "text", "conflicts"]


async def drafted(turn: Turn, meeting_id: int, key: str) -> tuple[StoredMeeting, Proposal]:
    draft = await as_it_would_stand(turn.ctx.tx, await own_draft(turn.ctx, meeting_id))
    for proposal in draft.details.proposals:
        if key_of(proposal) == key:
            return draft, proposal
    raise refusal("home.stale")


@routes.on("tap", "edit-agenda")
async def show_agenda(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    shown, turners = paged(turn, draft.details.proposals, page, "edit-agenda", draft.id)
    screen = Screen().text(turn.t("draft.which-proposal"))
    screen.grid(
        worded_button(proposal_line(turn.t, each, 50), "edit-item", draft.id, key_of(each)) for each in shown
    ).row(*turners)
    return screen.row(
        turn.button("draft.button.add", "edit-add", draft.id),
        turn.button("draft.button.back", "edit", draft.id),
    )


@routes.on("tap", "edit-item")
async def show_proposal(turn: Turn, meeting_id: int, key: str) -> Screen:
    return card(turn, *await drafted(turn, meeting_id, key))


async def change(turn: Turn, draft: StoredMeeting, proposal: Proposal, **changes: object) -> Screen:
    draft = await draft_agenda.change_proposal(turn.ctx, draft.id, proposal.id, **changes)
    draft = await as_it_would_stand(turn.ctx.tx, draft)
    return card(turn, draft, draft.sitting.agenda[proposal.id])


@routes.on("tap", "edit-add")
async def ask_title(turn: Turn, meeting_id: int) -> Screen:
    return questions.ask_field(turn, "proposal", "edit-add", (await own_draft(turn.ctx, meeting_id)).id)


@routes.on("answer", "edit-add")
async def add(turn: Turn, text: str, meeting_id: int) -> Screen:
    draft = await draft_agenda.add_proposal(turn.ctx, meeting_id, typed_text(text))
    return ask_wording(turn, draft, draft.details.proposals[-1])


def ask_wording(turn: Turn, draft: StoredMeeting, proposal: Proposal) -> Screen:
    at = (draft.id, key_of(proposal))
    screen = Screen().row(turn.button("draft.button.skip", "edit-matter-ask", *at))
    return questions.ask_field(turn, "text", "edit-wording", *at, screen=screen)


@routes.on("answer", "edit-wording")
async def take_wording(turn: Turn, text: str, meeting_id: int, key: str) -> Screen:
    await take_part(turn, text, meeting_id, key, "text")
    return await ask_matter(turn, meeting_id, key)


@routes.on("tap", "edit-part")
async def ask_part(turn: Turn, meeting_id: int, key: str, part: Part) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    screen = Screen()
    if part == "conflicts":
        screen.note(
            *(proposal_line(turn.t, each, 60) for each in draft.details.proposals if each != proposal)
        )
        if proposal.conflict_group:
            screen.row(turn.button("draft.button.no-conflict", "edit-no-conflict", draft.id, key))
    return questions.ask_field(turn, part, "edit-part", draft.id, key, part, screen=screen)


@routes.on("answer", "edit-part")
async def take_part(turn: Turn, text: str, meeting_id: int, key: str, part: Part) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    if part != "conflicts":
        return await change(
            turn, draft, proposal, **{"text" if part == "text" else "title": typed_text(text)}
        )
    await draft_agenda.set_conflicts(turn.ctx, draft.id, proposal.id, typed_list(text))
    return await show_proposal(turn, draft.id, key)


@routes.on("tap", "edit-no-conflict")
async def end_conflict(turn: Turn, meeting_id: int, key: str) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    await draft_agenda.set_conflicts(turn.ctx, draft.id, proposal.id, ())
    return await show_proposal(turn, draft.id, key)


@routes.on("tap", "edit-matter-ask")
async def ask_matter(turn: Turn, meeting_id: int, key: str) -> Screen:
    t, (draft, proposal) = turn.t, await drafted(turn, meeting_id, key)
    matters, objection = draft.rulebook.matters, draft.sitting.objection
    offered = [
        each for each in passable_matters(draft.rulebook) if not objection or each in objection.matters
    ]
    if parent_of(proposal.id):  # candidates take the numbers that sub-proposals would
        offered = [each for each in offered if not matters[each].cumulative]
    if offered == [proposal.matter]:
        barred = (each.article for each in matters.values() if not each.thresholds)
        return card(turn, draft, proposal).note(*(t.cite(t("draft.within-power"), each) for each in barred))
    screen = Screen().text(t("draft.ask.matter"))
    for name in offered:
        rules = [portion_phrase(t, each, each.of) for each in matters[name].thresholds]
        screen.note(t("plan.line", name=matter_name(t, name), value=rules))
        screen.row(
            worded_button(matter_name(t, name), "edit-matter", draft.id, key, list(matters).index(name))
        )
    return screen


@routes.on("tap", "edit-matter")
async def take_matter(turn: Turn, meeting_id: int, key: str, place: int) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    matter = item_at(list(draft.rulebook.matters), place)
    if draft.rulebook.matters[matter].cumulative:
        screen = Screen().note(*candidate_lines(turn.t, proposal)).text(turn.t("company.ask.candidates"))
        return turn.ask(screen, "text", "edit-candidates", draft.id, key, place)
    return await change(turn, draft, proposal, matter=matter, seats=None, candidates=())


@routes.on("tap", "edit-switch")
async def switch(turn: Turn, meeting_id: int, key: str, name: Switch, on: int) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    if name == "litigation":
        return (await change(turn, draft, proposal, litigation=bool(on))).in_place()
    needs = tuple(each for each in get_args(Condition) if (on if each == name else each in proposal.needs))
    return (await change(turn, draft, proposal, needs=needs)).in_place()


@routes.on("tap", "edit-remove-ask")
async def ask_to_remove(turn: Turn, meeting_id: int, key: str) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    screen = Screen().text(turn.t("draft.ask-remove", proposal=proposal_line(turn.t, proposal)))
    return screen.row(
        turn.button("draft.button.remove-yes", "edit-remove", draft.id, key, tone="danger"),
        turn.button("draft.button.back", "edit-item", draft.id, key),
    )


@routes.on("tap", "edit-remove")
async def remove(turn: Turn, meeting_id: int, key: str) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    await draft_agenda.remove_proposal(turn.ctx, draft.id, proposal.id)
    return (await show_agenda(turn, draft.id)).in_place()
