"""A holder declares a relation or a conflict of interest, and staff record it or not."""

from typing import Literal

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import add_proposals, current, paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.questions import Dialogue, into
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import (
    Permission,
    may,
    own_meetings,
    published_meeting,
    staffed_meeting,
)
from bot.usecases.common.phase import PUBLIC, UNDER_WAY
from bot.usecases.registers import declaring
from bot.wording.amendments import declaration_lines, declared_scope
from rules.rulebook import ExclusionReason

routes = Routes(confirmations={"declare-send:*"})
routes.offer(Offer("holder", "declare.button.declare", "declare", phases=UNDER_WAY))


class DeclarationForm(StoredForm, kind="DeclarationForm"):
    meeting_id: int
    account: str
    name: str
    reason: ExclusionReason = "conflict"
    proposal: str | None = None
    details: str = ""


dialogue = Dialogue(routes, DeclarationForm)


@routes.on("tap", "declare")
async def choose_meeting(turn: Turn) -> Reply:
    return await pick_meeting(turn, current(await own_meetings(turn.ctx)), "declare-at", ask_holder)


@routes.on("tap", "declare-at")
async def ask_holder(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    _, holders = await declaring.holders_to_declare_for(turn.ctx, meeting_id)
    if len(holders) == 1:
        return await ask_reason(turn, meeting_id, 0)
    shown, turners = paged(turn, list(enumerate(holders)), page, "declare-at", meeting_id)
    buttons = (
        worded_button(f"{each.account} {each.name}", "declare-for", meeting_id, index)
        for index, each in shown
    )
    return Screen().text(turn.t("declare.ask-holder")).grid(buttons).row(*turners)


@routes.on("tap", "declare-for")
async def ask_reason(turn: Turn, meeting_id: int, index: int) -> Screen:
    t, (meeting, holders) = turn.t, await declaring.holders_to_declare_for(turn.ctx, meeting_id)
    account, rule = item_at([each.account for each in holders], index), meeting.rulebook.no_vote
    form_id = await turn.keep(
        DeclarationForm(meeting_id=meeting.id, account=account, name=holders[index].name)
    )
    screen = Screen().heading(t("declare.button.declare")).text(t.cite(t("declare.about"), rule.article))
    for each in await declaring.own_declarations(turn.ctx, meeting.id):
        if each.account == account:
            screen.gap().note(*declaration_lines(t, each))
    screen.gap().text(t("declare.ask-reason", name=holders[index].name))
    screen.grid(worded_button(t.figure(each, "reason"), "declare-as", form_id, each) for each in rule.reasons)
    screen.row(turn.button("declare.button.one-proposal", "declare-proposals", form_id))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "declare-proposals")
async def ask_proposal(turn: Turn, form_id: int, page: int = 0) -> Screen:
    meeting = await published_meeting(turn.ctx, (await turn.form(DeclarationForm, form_id)).meeting_id)
    screen = Screen().text(turn.t("amend.ask-proposal"))
    return add_proposals(screen, turn, meeting.details, page, "declare-proposals", "declare-on", form_id)


@routes.on("tap", "declare-on")
async def proposal_chosen(turn: Turn, form_id: int, index: int) -> Screen:
    form = await turn.form(DeclarationForm, form_id)
    form.proposal = item_at(list((await published_meeting(turn.ctx, form.meeting_id)).sitting.agenda), index)
    return await ask_details(turn, form)


@routes.on("tap", "declare-as")
async def reason_chosen(turn: Turn, form_id: int, reason: ExclusionReason) -> Screen:
    form = await turn.form(DeclarationForm, form_id)
    return await ask_details(turn, form.model_copy(update={"reason": reason}))


ask_details = dialogue.plain_question(
    "declare-details", "declare.ask-details", into("details", declaring.checked_details)
)


@dialogue.step()
async def review(turn: Turn, form: DeclarationForm) -> Screen:
    t = turn.t
    screen = Screen().heading(t("declare.review")).text(f"{form.account} {form.name}")
    screen.text(declared_scope(t, form.reason, form.proposal), t("declare.details", details=form.details))
    send = turn.button("declare.button.send", "declare-send", await turn.keep(form), tone="primary")
    return screen.gap().warning(t("declare.effect")).row(send, turn.button("home.button.cancel", "cancel"))


@dialogue.confirm("declare-send")
async def send(turn: Turn, form: DeclarationForm) -> Screen:
    await declaring.declare(turn.ctx, form.meeting_id, form.account, form.reason, form.proposal, form.details)
    return Screen().success(turn.t("declare.sent")).row(turn.button("home.button.home", "home"))


@routes.on("event", "declaration-settled")
async def settled(turn: Turn, meeting_id: int, declaration_id: int) -> list[Screen]:
    return [
        Screen()
        .heading(turn.t("declare.settled"))
        .text(*declaration_lines(turn.t, each))
        .row(turn.button("home.button.eligibility", "eligibility-at", meeting_id))
        for each in await declaring.own_declarations(turn.ctx, meeting_id)
        if each.id == declaration_id
    ]


routes.offer(Offer("changing", "declare.title", "declarations", phases=PUBLIC))


@routes.on("tap", "declarations")
async def overview(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, found = turn.t, await declaring.declarations_at(turn.ctx, meeting_id)
    shown, turners = paged(turn, found, page, "declarations", meeting_id)
    screen = Screen().heading(t("declare.title"))
    if not found:
        screen.text(t("declare.none"))
    for each in shown:
        screen.gap().text(*declaration_lines(t, each))
        if each.state == "waiting":
            label = t("declare.button.open", number=each.id, name=each.holder_name)
            screen.row(worded_button(label, "declared", meeting_id, each.id))
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "declared")
@routes.on("event", "declared")
async def one(turn: Turn, meeting_id: int, declaration_id: int) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    declared, details = await declaring.declaration_at(turn.ctx, meeting.id, declaration_id), meeting.details
    screen = Screen().heading(t("amend.title", what=t("declare.title"), title=details.title))
    screen.text(*declaration_lines(t, declared))
    if declared.declared_at >= (details.voting_opens or details.starts):
        screen.warning(t.cite(t("declare.late"), meeting.rulebook.no_vote.article))
    if declared.state == "waiting" and await may(turn.ctx, meeting.body_id, Permission.CLERK):
        screen.grid(
            turn.button(f"declare.settle.{each}", "declared-settle", meeting.id, declared.id, each)
            for each in ("record", "decline")
        )
    return screen.row(turn.button("declare.title", "declarations", meeting.id))


@routes.on("tap", "declared-settle")
async def settle(
    turn: Turn, meeting_id: int, declaration_id: int, verdict: Literal["record", "decline"]
) -> Screen:
    await declaring.settle(turn.ctx, meeting_id, declaration_id, record=verdict == "record")
    return (await one(turn, meeting_id, declaration_id)).in_place()
