"""A mandate's instruction on an election: candidates ticked for an even split, or numbers typed."""

from bot.chat.common.agenda import explained_in_place, item_at, toggled
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.routes import Reply, Routes, action, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.amounts import Wishes, amounts_for, available
from bot.usecases.common.seats import Seat
from bot.usecases.paper_ballots.typed_papers import lines_from
from bot.usecases.proxies.appointing import seats_free_to_appoint
from bot.wording.phrases import choice_label
from rules.findings import refusal
from rules.meeting import Proposal

routes = Routes(figure_prompts={"instruct-numbers"})


async def principals(turn: Turn, form: MandateForm, meeting: StoredMeeting) -> list[Seat]:
    seats = [
        each for each in await seats_free_to_appoint(turn.ctx, meeting) if each.holder.account in form.holders
    ]
    if not seats:
        raise refusal("proxy.nobody-to-represent")
    return seats


async def add_candidates(screen: Screen, turn: Turn, form_id: int, index: int) -> None:
    t, (form, meeting, election) = turn.t, await _reopen(turn, form_id, index)
    seats, wishes = await principals(turn, form, meeting), form.wishes.get(election.id, {})
    shares = [amounts_for(meeting.sitting, election, seat.rights, wishes) for seat in seats if wishes]
    most = sum(available(election, seat.rights) for seat in seats)
    held = sum(each.rights.weight for each in seats)
    screen.text(t("election.you-have", shares=held, seats=election.seats, votes=most))
    for place, each in enumerate(election.candidates):
        votes = sum(share.get(each.id, 0) for share in shares)
        screen.text(t("election.given", id=each.id, name=each.name, votes=votes))
        label = f"{'☑' if each.id in wishes else '☐'} {t.figure(each.name)}"
        screen.row(worded_button(label, "instruct-tick", form_id, index, place))
    screen.gap().add("heading", t("election.left", votes=most - sum(sum(each.values()) for each in shares)))
    screen.note(t("election.how"))
    abstain = Button(
        label=choice_label(t, "abstain"),
        action=action("instruct", form_id, index, "abstain"),
        tone="abstain",
        choice="abstain",
    )
    onward = turn.button("vote.button.continue", "instruct-next", form_id, index, tone="primary")
    screen.row(abstain, *([onward] if wishes else []))
    if len(seats) == 1:  # one number cannot suit several holdings
        screen.row(turn.button("election.button.exact", "instruct-numbers", form_id, index))


@routes.on("tap", "instruct-tick")
async def tick(turn: Turn, form_id: int, index: int, place: int) -> Reply:
    form, _, election = await _reopen(turn, form_id, index)
    candidate = item_at(election.candidates, place).id
    wishes = form.wishes.get(election.id, {})
    ticking = _wished(turn, form_id, index, toggled(wishes, candidate))
    return await explained_in_place(turn, ticking, action("instruct-item", form_id, index))


@routes.on("tap", "instruct-numbers")
async def ask_numbers(turn: Turn, form_id: int, index: int) -> Screen:
    election = (await _reopen(turn, form_id, index))[2]
    screen = Screen().text(turn.t("companydoc.proxy.ask-numbers", example=election.candidates[0].id))
    screen.row(turn.button("home.button.back", "instruct-item", form_id, index))
    return turn.ask(screen, "text", "instruct-numbers", form_id, index)


@routes.on("answer", "instruct-numbers")
async def numbers_given(turn: Turn, text: str, form_id: int, index: int) -> Reply:
    _, meeting, election = await _reopen(turn, form_id, index)
    lines = lines_from(text, meeting.sitting)
    if not lines or any(meeting.sitting.elections.get(each.proposal) != election for each in lines):
        raise refusal("companydoc.proxy.ask-numbers", example=election.candidates[0].id)
    return await _wished(turn, form_id, index, {each.proposal: each.votes for each in lines if each.votes})


async def _wished(turn: Turn, form_id: int, index: int, wishes: Wishes) -> Reply:
    form, meeting, election = await _reopen(turn, form_id, index)
    for seat in await principals(turn, form, meeting) if wishes else ():
        amounts_for(meeting.sitting, election, seat.rights, wishes)
    form_id = await turn.keep(form.instructing({election.id: wishes or None}))
    return await turn.routes.run("tap", action("instruct-item", form_id, index), turn)


async def _reopen(turn: Turn, form_id: int, index: int) -> tuple[MandateForm, StoredMeeting, Proposal]:
    form, meeting = await reopen(turn, form_id)
    election = item_at(list(meeting.sitting.agenda.values()), index)
    if not election.candidates:
        raise refusal("home.stale")
    return form, meeting, election
