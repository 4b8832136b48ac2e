"""The middle steps of an appointment: tapped or typed instructions, and the proxy's discretion."""

from typing import Literal

from bot.chat.common.agenda import add_choices, item_at, item_screen
from bot.chat.proxies import director_proxies
from bot.chat.proxies.allocating import add_candidates, principals
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.proxies.signing import until_close, until_day
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.chat.typed.answers import meant_by_the_rest, read_typed
from bot.chat.typed.keywords import lone_choice, spoken_vote
from bot.readers.ballots.answers import ALL
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.amounts import amounts_for
from bot.usecases.common.answers import choices_at
from bot.usecases.proxies.director_proxies import director_proxies_at
from bot.wording.phrases import agenda_lines, choice_label
from rules.ballots import Choice
from rules.colleagues import delegable
from rules.findings import refusal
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


@routes.on("answer", "instruct-words")
async def typed_instructions(turn: Turn, text: str, form_id: int) -> Screen:
    (form, meeting), words = await reopen(turn, form_id), spoken_vote(text) or []
    sitting, directors = meeting.sitting, await director_proxies_at(turn.ctx.tx, meeting)
    typed, items = read_typed(sitting, words), list(sitting.agenda)
    if directors:
        items = list(delegable(directors.franchise, next(iter(form.holders), ""), form.agent_account or ""))
    if lone_choice(words) and form.valid_until is None:  # any other step has a button for it
        raise refusal("election.typed", example=next(iter(sitting.elections), ""))
    rest = meant_by_the_rest(text, items, form.instructions)
    given = typed.covering([each for each in rest if each in sitting.addresses["all"]])
    if strays := [each for each in given if each not in items]:
        raise refusal("vote.typed.unknown-word", word=strays[0], known=items)
    for seat in await principals(turn, form, meeting) if typed.wishes else ():
        for election, wishes in typed.wishes.items():
            amounts_for(sitting, sitting.agenda[election], seat.rights, wishes)
    form = form.instructing({**given, **typed.wishes})
    if form.valid_until:
        return await until_day(turn, form.valid_until.isoformat(), await turn.keep(form))
    settled = [*form.instructions, *form.wishes]
    if directors is None:
        return await go_on(turn, form.model_copy(update={"settled": settled}), sitting, 0)
    form_id, left = await turn.keep(form), [at for at, each in enumerate(items) if each not in settled]
    return await (director_proxies.ask_item(turn, form_id, left[0]) if left else until_close(turn, form_id))
