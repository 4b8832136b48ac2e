"""Changing a meeting's place or form, rewording or withdrawing a proposal, and soliciting mandates."""

from typing import Literal, get_args

from bot.chat.amendments.announcing import proceed
from bot.chat.common.agenda import item_at
from bot.chat.common.picker import add_proposals
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_text, typed_time
from bot.store.tables.common.forms import StoredForm
from bot.usecases.amendments.amending import meeting_to_amend, meeting_to_change
from bot.usecases.common.access import Permission
from bot.usecases.common.phase import UNDER_WAY
from bot.usecases.proxies.appointing import require_time_to_appoint
from bot.wording.phrases import proposal_line
from rules.amendments import Rewording, Solicitation, Withdrawal
from rules.change_limits import change_deadline, consent_to_change
from rules.relocating import Venue
from rules.rescheduling import require_to_come
from rules.rulebook import Form

routes = Routes()
routes.offer(
    Offer(
        "changing",
        "amend.task.change",
        "amend-change",
        Permission.CONVENE,
        UNDER_WAY,
        lambda each: not each.sitting.objection,
    ),
    Offer(
        "changing",
        "solicit.task",
        "solicit",
        Permission.CONVENE,
        UNDER_WAY,
        lambda each: each.rulebook.articles.soliciting,
    ),
)

VenueKey = Literal["place", "voting_opens", "voting_closes"]


class VenueForm(StoredForm, kind="VenueForm"):
    meeting_id: int
    venue: Venue


class ChosenProposal(StoredForm, kind="ChosenProposal"):
    meeting_id: int
    proposal: str


@routes.on("tap", "amend-change")
async def ask_what(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await meeting_to_change(turn.ctx, meeting_id)
    screen = Screen().text(t("amend.ask-what"))
    if article := consent_to_change(meeting.sitting, turn.ctx.now):
        screen.note(t.cite(t("consent.needed"), article))
    elif last := change_deadline(meeting.sitting):
        screen.note(t.cite(t("amend.change-by", last=last.day), last.article))
    if meeting.details.form != "remote":
        screen.row(turn.button("amend.button.place", "amend-place", meeting.id))
    screen.grid(
        worded_button(t("amend.button.form", form=form), "amend-form", meeting.id, form)
        for form in get_args(Form)
        if form != meeting.details.form
    )
    screen.row(turn.button("amend.button.proposal", "amend-proposals", meeting.id))
    return screen.row(back_to_meeting(turn, meeting.id))


@routes.on("tap", "amend-place")
async def ask_place(turn: Turn, meeting_id: int) -> Screen:
    await meeting_to_change(turn.ctx, meeting_id)
    return await _ask(turn, VenueForm(meeting_id=meeting_id, venue=Venue()), "place")


@routes.on("tap", "amend-form")
async def form_chosen(turn: Turn, meeting_id: int, form: Form) -> Screen:
    return await _complete(turn, VenueForm(meeting_id=meeting_id, venue=Venue(form=form)))


@routes.on("answer", "amend-venue")
async def venue_given(turn: Turn, text: str, form_id: int, key: VenueKey) -> Screen:
    form = await turn.form(VenueForm, form_id)
    now, starts = turn.ctx.now, (await meeting_to_change(turn.ctx, form.meeting_id)).details.starts
    value = typed_text(text) if key == "place" else require_to_come(typed_time(text, now, starts), now)
    form.venue = form.venue.model_copy(update={key: value})
    return await _complete(turn, form)


async def _complete(turn: Turn, form: VenueForm) -> Screen:
    """Asks for whatever the new form needs and the notice lacks."""
    details, venue = (await meeting_to_change(turn.ctx, form.meeting_id)).details, form.venue
    for key in get_args(VenueKey):
        needed = (venue.form or details.form) != ("remote" if key == "place" else "onsite")
        if needed and not (getattr(venue, key) or getattr(details, key)):
            return await _ask(turn, form, key)
    return await proceed(turn, form.meeting_id, venue)


async def _ask(turn: Turn, form: VenueForm, key: VenueKey) -> Screen:
    starts = (await meeting_to_change(turn.ctx, form.meeting_id)).details.starts
    screen = Screen().text(turn.t(f"amend.ask-venue.{key}", example=f"{starts:%Y-%m-%d %H:%M}"))
    return turn.ask(screen, "text", "amend-venue", await turn.keep(form), key)


@routes.on("tap", "amend-proposals")
async def ask_proposal(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    details = (await meeting_to_change(turn.ctx, meeting_id)).details
    screen = Screen().text(turn.t("amend.ask-proposal"))
    return add_proposals(screen, turn, details, page, "amend-proposals", "amend-proposal", meeting_id)


@routes.on("tap", "amend-proposal")
async def ask_how(turn: Turn, meeting_id: int, index: int) -> Screen:
    sitting = (await meeting_to_change(turn.ctx, meeting_id)).sitting
    proposal = item_at(list(sitting.agenda.values()), index)
    form_id = await turn.keep(ChosenProposal(meeting_id=meeting_id, proposal=proposal.id))
    screen = Screen().heading(proposal_line(turn.t, proposal))
    if proposal.text:
        screen.text(turn.t.figure(proposal.text))
    if article := sitting.rulebook.changes.no_rewording:
        screen.note(turn.t.cite(turn.t("company.no-rewording"), article))
    else:
        screen.row(
            turn.button("amend.button.title", "amend-reword", form_id, "title"),
            turn.button("amend.button.text", "amend-reword", form_id, "text"),
        )
    screen.row(turn.button("amend.button.withdraw", "amend-withdraw", form_id, tone="danger"))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "amend-reword")
async def ask_wording(turn: Turn, form_id: int, part: Literal["title", "text"]) -> Screen:
    await turn.form(ChosenProposal, form_id)
    screen = Screen().text(turn.t("amend.ask-title" if part == "title" else "amend.ask-text"))
    return turn.ask(screen.note(turn.t("amend.two-languages")), "text", "amend-reword", form_id, part)


@routes.on("answer", "amend-reword")
async def wording_given(turn: Turn, text: str, form_id: int, part: Literal["title", "text"]) -> Screen:
    chosen = await turn.form(ChosenProposal, form_id)
    rewording = Rewording(proposal=chosen.proposal).model_copy(update={part: typed_text(text)})
    return await proceed(turn, chosen.meeting_id, rewording)


@routes.on("tap", "amend-withdraw")
async def withdraw(turn: Turn, form_id: int) -> Screen:
    chosen = await turn.form(ChosenProposal, form_id)
    return await proceed(turn, chosen.meeting_id, Withdrawal(proposal=chosen.proposal))


@routes.on("tap", "solicit")
async def ask_statement(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await meeting_to_amend(turn.ctx, meeting_id)
    require_time_to_appoint(meeting, turn.ctx.now)
    screen = Screen().text(t("solicit.ask-statement"))
    screen.note(t.cite(t("solicit.duty"), meeting.rulebook.articles.soliciting), t("amend.two-languages"))
    return turn.ask(screen, "text", "solicit", meeting.id)


@routes.on("answer", "solicit")
async def statement_given(turn: Turn, text: str, meeting_id: int) -> Screen:
    return await proceed(turn, meeting_id, Solicitation(statement=typed_text(text)))
