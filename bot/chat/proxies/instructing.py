"""The middle steps of an appointment: the instructions, and whether the proxy may decide the rest."""

from typing import Literal

from bot.chat.common.agenda import add_choices, item_at, item_screen
from bot.chat.proxies.allocating import add_candidates
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.ballots.answers import ALL
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.answers import choices_at
from bot.wording.phrases import agenda_lines, choice_label
from rules.ballots import Choice
from rules.meeting import Sitting, parent_of

routes = Routes()


async def ask_instructions(turn: Turn, form: MandateForm, meeting: StoredMeeting) -> Screen:
    t, form_id, sitting = turn.t, await turn.keep(form), meeting.sitting
    turn.listen("instruct-words", form_id)
    screen = Screen().text(t("proxy.ask-instructions", name=form.agent_name)).gap()
    screen.text(*agenda_lines(t, sitting, sitting.agenda))
    if plain := sitting.addresses[ALL]:
        add_choices(screen, turn, choices_at(sitting), "instruct-all", form_id, for_all=len(plain) > 1)
        if sitting.elections:
            screen.note(t("election.comes-next"))
    if len(sitting.agenda) > 1 or not plain:
        label = "proxy.button.item-by-item" if plain else "election.button.begin"
        screen.row(turn.button(label, "instruct-item", form_id, 0))
    return screen.row(turn.button("proxy.button.leave-to-proxy", "appoint-discretion", form_id, "yes"))


@routes.on("tap", "instruct-all")
async def instruct_all(turn: Turn, form_id: int, choice: Choice) -> Screen:
    form, meeting = await reopen(turn, form_id)
    plain = meeting.sitting.addresses[ALL]
    form = form.instructing(dict.fromkeys(plain, choice)).model_copy(update={"settled": plain})
    return await go_on(turn, form, meeting.sitting, 0)


@routes.on("tap", "instruct-item")
async def ask_item(turn: Turn, form_id: int, index: int) -> Screen:
    form, meeting = await reopen(turn, form_id)
    sitting, agenda = meeting.sitting, list(meeting.sitting.agenda)
    turn.listen("instruct-words", form_id)
    screen = item_screen(turn, sitting, agenda, index, form.instructions.get(item_at(agenda, index)))
    if sitting.agenda[agenda[index]].candidates:
        await add_candidates(screen, turn, form_id, index)
    else:
        add_choices(screen, turn, choices_at(sitting), "instruct", form_id, index)
    if len(rest := _rest_of_group(sitting, index)) > 1:
        for choice in choices_at(sitting):
            label = turn.t(
                "companydoc.proxy.group", choice=choice_label(turn.t, choice), first=rest[0], last=rest[-1]
            )
            screen.row(worded_button(label, "instruct-group", form_id, index, choice))
    screen.row(turn.button("proxy.button.no-instruction", "instruct", form_id, index, "none"))
    if index:
        screen.row(turn.button("home.button.previous", "instruct-item", form_id, index - 1))
    return screen.in_place()


@routes.on("tap", "instruct")
async def instruct(turn: Turn, form_id: int, index: int, choice: Literal[Choice, "none"]) -> Screen:
    form, meeting = await reopen(turn, form_id)
    form = form.instructing(
        {item_at(list(meeting.sitting.agenda), index): None if choice == "none" else choice}
    )
    return (await go_on(turn, form, meeting.sitting, index + 1)).in_place()


@routes.on("tap", "instruct-group")
async def instruct_group(turn: Turn, form_id: int, index: int, choice: Choice) -> Screen:
    form, meeting = await reopen(turn, form_id)
    rest = _rest_of_group(meeting.sitting, index)
    form = form.instructing(dict.fromkeys(rest, choice))
    form.settled += rest
    return (await go_on(turn, form, meeting.sitting, index + 1)).in_place()


@routes.on("tap", "instruct-next")
async def next_item(turn: Turn, form_id: int, index: int) -> Screen:
    form, meeting = await reopen(turn, form_id)
    return (await go_on(turn, form, meeting.sitting, index + 1)).in_place()


async def go_on(turn: Turn, form: MandateForm, sitting: Sitting, start: int) -> Screen:
    for index, proposal in enumerate(sitting.agenda):
        if index >= start and proposal not in form.settled:
            return await ask_item(turn, await turn.keep(form), index)
    return await _ask_discretion(turn, form)


def _rest_of_group(sitting: Sitting, index: int) -> list[str]:
    """This sub-proposal and those after it under the same heading."""
    proposal = item_at(list(sitting.agenda), index)
    group = sitting.addresses.get(parent_of(proposal) or "", [])
    return group[group.index(proposal) :] if proposal in group else []


async def _ask_discretion(turn: Turn, form: MandateForm) -> Screen:
    form_id = await turn.keep(form)
    answers = (
        turn.button(f"proxy.button.discretion-{each}", "appoint-discretion", form_id, each)
        for each in ("yes", "no")
    )
    return Screen().text(turn.t("proxy.ask-discretion")).grid(answers)
