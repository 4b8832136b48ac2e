"""A supplementary notice: who adds a proposal, when it came, and what it says."""

from datetime import date
from typing import Literal

from bot.chat.amendments.announcing import AmendmentForm, proceed
from bot.chat.common.agenda import item_at
from bot.chat.common.picker import add_proposals
from bot.chat.questions import Dialogue, into
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import matter_name
from bot.readers.typed_input import typed_amount, typed_day, typed_list, typed_nominations, typed_text
from bot.store.tables.common.forms import StoredForm
from bot.usecases.amendments.amending import meeting_to_amend
from bot.usecases.common.access import Permission
from bot.usecases.common.phase import UNDER_WAY
from bot.usecases.demands.added_proposals import proposing_holders, proposing_party
from bot.wording.common import adding_lines, portion_phrase
from rules.agenda import Nomination
from rules.amendments import Addition
from rules.basics import Text
from rules.change_limits import (
    consent_to_add,
    require_open_to_additions,
    require_time_to_add,
    takes_additions,
)
from rules.findings import refusal
from rules.rulebook import Party

routes = Routes()
routes.offer(
    Offer(
        "changing",
        "amend.task.add",
        "amend-add",
        Permission.CONVENE,
        UNDER_WAY,
        lambda each: takes_additions(each.sitting),
    )
)


class AdditionForm(StoredForm, kind="AdditionForm"):
    meeting_id: int
    proposer: Text
    submitted: date | None = None
    title: Text | None = None
    text: Text | None = None
    matter: str | None = None
    nominations: tuple[Nomination, ...] = ()
    seats: int | None = None


dialogue = Dialogue(routes, AdditionForm)


@routes.on("tap", "amend-add")
async def ask_proposer(turn: Turn, meeting_id: int) -> Screen:
    meeting = await meeting_to_amend(turn.ctx, meeting_id)
    require_open_to_additions(meeting.sitting, turn.ctx.now)
    rule, consent = meeting.rulebook.added_proposals, consent_to_add(meeting.sitting, turn.ctx.now)
    if rule is None or consent:
        screen = Screen().text(turn.t("company.ask.proposer"))
        if consent:
            screen.note(turn.t.cite(turn.t("consent.needed"), consent))
        return turn.ask(screen, "text", "amend-raised-by", meeting.id)
    screen = Screen().text(turn.t("amend.ask-proposer")).note(*adding_lines(turn.t, meeting.sitting))
    parties = ("holders", *rule.others)
    buttons = (turn.button(f"amend.party.{each}", "amend-by", meeting.id, each) for each in parties)
    return screen.grid(buttons, across=2).row(turn.button("home.button.cancel", "cancel"))


@routes.on("answer", "amend-raised-by")
async def raised_by(turn: Turn, text: str, meeting_id: int) -> Screen:
    """Adding one is then the convener's change to the notice, whoever suggested it."""
    form = AdditionForm(meeting_id=meeting_id, proposer=typed_text(text))
    await _read_submitted(turn, form, str(turn.ctx.today))
    return await ask_title(turn, form)


@routes.on("tap", "amend-by")
async def ask_name(turn: Turn, meeting_id: int, party: Literal[Party, "holders"]) -> Screen:
    await meeting_to_amend(turn.ctx, meeting_id)
    question = turn.t("amend.ask-accounts" if party == "holders" else "amend.ask-name")
    return turn.ask(Screen().text(question), "text", "amend-by", meeting_id, party)


@routes.on("answer", "amend-by")
async def proposer_given(turn: Turn, text: str, meeting_id: int, party: Literal[Party, "holders"]) -> Screen:
    if party == "holders":
        proposer = await proposing_holders(turn.ctx, meeting_id, typed_list(text))
    else:
        proposer = await proposing_party(turn.ctx, meeting_id, party, typed_text(text))
    return await ask_submitted(turn, AdditionForm(meeting_id=meeting_id, proposer=proposer))


async def _read_submitted(turn: Turn, form: AdditionForm, text: str) -> None:
    form.submitted = day = typed_day(text, turn.ctx.today, "last")
    require_time_to_add((await meeting_to_amend(turn.ctx, form.meeting_id)).sitting, day, turn.ctx.now)


@dialogue.question("amend-submitted", _read_submitted)
async def ask_submitted(turn: Turn, form: AdditionForm, form_id: int) -> Screen:
    t, today = turn.t, str(turn.ctx.today)
    screen = Screen().text(t("notice.fact.proposer", value=form.proposer))
    screen.text(t("amend.ask-submitted", example=today))
    return screen.row(turn.button("amend.button.today", "amend-submitted", form_id, today))


@routes.on("tap", "amend-submitted")
async def submitted_today(turn: Turn, form_id: int, day: str) -> Screen:
    form = await turn.form(AdditionForm, form_id)
    await _read_submitted(turn, form, day)
    return await ask_title(turn, form)


@dialogue.question("amend-add-title", into("title", typed_text))
async def ask_title(turn: Turn, _form: AdditionForm, _form_id: int) -> Screen:
    return Screen().text(turn.t("amend.ask-title")).note(turn.t("amend.two-languages"))


@dialogue.question("amend-add-text", into("text", typed_text))
async def ask_text(turn: Turn, _form: AdditionForm, form_id: int) -> Screen:
    skip = turn.button("amend.button.no-text", "amend-matters", form_id)
    return Screen().text(turn.t("amend.ask-text")).row(skip)


@dialogue.step(tap="amend-matters")
async def ask_matter(turn: Turn, form: AdditionForm) -> Screen:
    t, form_id = turn.t, await turn.keep(form)
    rulebook = (await meeting_to_amend(turn.ctx, form.meeting_id)).rulebook
    screen = Screen().text(t("draft.ask.matter"))
    for index, (name, matter) in enumerate(rulebook.matters.items()):
        label, rules = matter_name(t, name), [portion_phrase(t, each, each.of) for each in matter.thresholds]
        barred = t.cite(t("rulebook.absent.matters.thresholds"), matter.article)
        screen.note(t("plan.line", name=label, value=rules or barred))
        screen.row(worded_button(label, "amend-matter", form_id, index))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "amend-matter")
async def matter_chosen(turn: Turn, form_id: int, index: int) -> Screen:
    form = await turn.form(AdditionForm, form_id)
    matters = (await meeting_to_amend(turn.ctx, form.meeting_id)).rulebook.matters
    form.matter = item_at(list(matters), index)
    return await (ask_candidates if matters[form.matter].cumulative else _propose)(turn, form)


ask_candidates = dialogue.plain_question(
    "amend-candidates", "company.ask.candidates", into("nominations", typed_nominations)
)


dialogue.plain_question("amend-seats", "company.ask.seats", into("seats", typed_amount))


@dialogue.step()
async def _propose(turn: Turn, form: AdditionForm) -> Screen:
    if form.title is None or form.submitted is None:
        raise refusal("home.stale")
    return await proceed(turn, form.meeting_id, Addition(**form.model_dump(exclude={"meeting_id"})))


@routes.on("tap", "amend-rival")
async def ask_rival(turn: Turn, form_id: int, page: int = 0) -> Screen:
    meeting = await meeting_to_amend(turn.ctx, (await turn.form(AmendmentForm, form_id)).meeting_id)
    screen = Screen().text(turn.t.cite(turn.t("amend.ask-rival"), meeting.rulebook.articles.conflict_group))
    return add_proposals(screen, turn, meeting.details, page, "amend-rival", "amend-rival-is", form_id)


@routes.on("tap", "amend-rival-is")
async def rival_chosen(turn: Turn, form_id: int, index: int) -> Screen:
    form = await turn.form(AmendmentForm, form_id)
    meeting = await meeting_to_amend(turn.ctx, form.meeting_id)
    if not isinstance(form.amendment, Addition):
        raise refusal("home.stale")
    addition = form.amendment.model_copy(
        update={"conflicts_with": item_at(list(meeting.sitting.agenda), index)}
    )
    return await proceed(turn, meeting.id, addition, form.reason)
