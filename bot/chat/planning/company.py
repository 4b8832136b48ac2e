"""What a company's draft has besides: elections, sub-proposals, and lists of accounts that count apart."""

from typing import Literal

from bot.chat.common.agenda import item_at
from bot.chat.planning.editing import group
from bot.chat.planning.proposal_card import card
from bot.chat.planning.proposals import change, drafted, show_agenda
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_amount, typed_list, typed_nominations, typed_text, typed_titles
from bot.store.tables.common.forms import StoredForm
from bot.usecases.planning import draft_agenda
from bot.usecases.planning.drafting import edit_draft, own_draft
from rules.agenda import Nomination, candidates_for, require_enough_candidates
from rules.findings import refusal
from rules.meeting import parent_of
from rules.planning import revised

routes = Routes()

Listed = Literal["insiders", "nominees", "independent"]


class ElectionForm(StoredForm, kind="Slate"):
    meeting_id: int
    key: str
    matter: str
    nominations: tuple[Nomination, ...]


@routes.on("answer", "edit-candidates")
async def take_candidates(turn: Turn, text: str, meeting_id: int, key: str, place: int) -> Screen:
    draft, _ = await drafted(turn, meeting_id, key)
    matter = item_at(list(draft.rulebook.matters), place)
    form = ElectionForm(meeting_id=draft.id, key=key, matter=matter, nominations=typed_nominations(text))
    screen = Screen().note(turn.t.figure([name for name, _ in form.nominations]))
    return turn.ask(screen.text(turn.t("company.ask.seats")), "text", "edit-seats", await turn.keep(form))


@routes.on("answer", "edit-seats")
async def take_seats(turn: Turn, text: str, form_id: int) -> Screen:
    form, seats = await turn.form(ElectionForm, form_id), typed_amount(text.strip().rstrip("名人位"))
    draft, proposal = await drafted(turn, form.meeting_id, form.key)
    require_enough_candidates(seats, len(form.nominations))
    candidates = candidates_for(proposal.id, form.nominations)
    return await change(turn, draft, proposal, matter=form.matter, seats=seats, candidates=candidates)


@routes.on("tap", "edit-subs")
async def ask_sub_proposals(turn: Turn, meeting_id: int, key: str) -> Screen:
    await drafted(turn, meeting_id, key)
    return turn.ask(Screen().text(turn.t("company.ask.sub-proposals")), "text", "edit-subs", meeting_id, key)


@routes.on("answer", "edit-subs")
async def take_sub_proposals(turn: Turn, text: str, meeting_id: int, key: str) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    await draft_agenda.subdivide(turn.ctx, draft.id, proposal.id, typed_titles(text))
    return await show_agenda(turn, draft.id)


@routes.on("tap", "edit-said")
async def ask_statement(
    turn: Turn, meeting_id: int, key: str, part: Literal["heading", "changed-since"]
) -> Screen:
    await drafted(turn, meeting_id, key)
    return turn.ask(Screen().text(turn.t(f"company.ask.{part}")), "text", "edit-said", meeting_id, key, part)


@routes.on("answer", "edit-said")
async def take_statement(
    turn: Turn, text: str, meeting_id: int, key: str, part: Literal["heading", "changed-since"]
) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    if part == "changed-since":
        return await change(turn, draft, proposal, changed_since=typed_text(text))
    await draft_agenda.retitle_heading(turn.ctx, draft.id, parent_of(proposal.id), typed_text(text))
    return card(turn, *await drafted(turn, draft.id, key))


@routes.on("tap", "edit-list")
async def ask_list(turn: Turn, meeting_id: int, name: Listed) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    members = await draft_agenda.members_of(turn.ctx, draft.id)
    screen = Screen().note(*(f"{each.account} {each.name}" for each in members)).gap()
    if accounts := getattr(draft.details, name):
        screen.note(turn.t("plan.line", name=turn.t(f"draft.field.{name}"), value=accounts))
        screen.row(turn.button("draft.button.clear", "edit-list-clear", draft.id, name))
    return turn.ask(screen.text(turn.t(f"company.ask.{name}")), "text", "edit-list", draft.id, name)


@routes.on("answer", "edit-list")
async def take_list(turn: Turn, text: str, meeting_id: int, name: Listed) -> Screen:
    members = await draft_agenda.members_of(turn.ctx, meeting_id)
    names = [each.name for each in members]
    by_name = {each.name: each.account for each in members if names.count(each.name) == 1}
    accounts = tuple(dict.fromkeys(by_name.get(each, each) for each in typed_list(text)))
    unknown = await draft_agenda.unknown_accounts(turn.ctx, meeting_id, accounts)
    if unknown and members:  # their list is final, where a register may still change
        raise refusal("exclusion.not-on-register", account=unknown[0])
    screen = await _listed(turn, meeting_id, name, accounts)
    return screen.warning(turn.t("draft.unknown-accounts", accounts=unknown)) if unknown else screen


@routes.on("tap", "edit-list-clear")
async def clear_list(turn: Turn, meeting_id: int, name: Listed) -> Screen:
    return await _listed(turn, meeting_id, name, ())


async def _listed(turn: Turn, meeting_id: int, name: Listed, accounts: tuple[str, ...]) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, **{name: accounts}))
    return await group(turn, draft.id, "facts")
