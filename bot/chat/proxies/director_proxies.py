"""Appointing a colleague: a choice from the list of members, then an instruction on every item."""

from bot.chat.common.agenda import add_choices, item_at, item_screen
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.proxies.signing import until_close
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.usecases.common.answers import choices_at
from bot.usecases.proxies.director_proxies import DirectorProxies, director_proxies_at
from bot.wording.phrases import agenda_lines
from rules.ballots import Choice
from rules.colleagues import delegable
from rules.findings import Refused, refusal

routes = Routes()


async def ask_colleague(turn: Turn, form_id: int) -> Screen:
    """Those who cannot act stay on the list, so that a tap says why."""
    t, (_, directors, account) = turn.t, await _reopen(turn, form_id)
    buttons = []
    for place, member in enumerate(directors.members):
        if account not in member.accounts:
            has_namesake = directors.spelling(member.account) != member.name
            name = f"{member.account} {member.name}" if has_namesake else member.name
            if member.key in directors.franchise.independents:
                name = t("colleague.independent", name=name)
            label = f"✗ {name}" if directors.bars(account, member, turn.ctx.now) else name
            buttons.append(worded_button(label, "colleague-pick", form_id, place))
    screen = Screen().text(t.cite(t("colleague.ask"), directors.franchise.sitting.rulebook.proxy.article))
    return screen.grid(buttons, across=2).row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "colleague-pick")
async def picked(turn: Turn, form_id: int, place: int) -> Screen:
    t, (form, directors, account) = turn.t, await _reopen(turn, form_id)
    member, sitting = item_at(directors.members, place), directors.franchise.sitting
    if bars := directors.bars(account, member, turn.ctx.now):
        raise Refused(*bars)
    form.agent_account, form.agent_name = member.account, member.name
    form_id = await turn.keep(form)
    items = delegable(directors.franchise, account, member.account)
    screen = Screen().warning(*map(t.explain, directors.uncarried(account, member.account)))
    if not items:
        return screen.row(turn.button("home.button.home", "home"))
    screen.text(t.cite(t("colleague.instruct", name=member.name), sitting.rulebook.proxy.article))
    screen.gap().text(*agenda_lines(t, sitting, items))
    turn.listen("instruct-words", form_id)
    add_choices(screen, turn, choices_at(sitting), "colleague-all", form_id, for_all=len(items) > 1)
    if len(items) > 1:
        screen.row(turn.button("proxy.button.item-by-item", "colleague-item", form_id, 0))
    return screen


@routes.on("tap", "colleague-all")
async def instruct_all(turn: Turn, form_id: int, choice: Choice) -> Screen:
    form, directors, account = await _reopen(turn, form_id)
    given = dict.fromkeys(delegable(directors.franchise, account, form.agent_account or ""), choice)
    return await until_close(turn, await turn.keep(form.model_copy(update={"instructions": given})))


@routes.on("tap", "colleague-item")
async def ask_item(turn: Turn, form_id: int, index: int) -> Screen:
    form, directors, account = await _reopen(turn, form_id)
    items = delegable(directors.franchise, account, form.agent_account or "")
    sitting = directors.franchise.sitting
    screen = item_screen(turn, sitting, items, index, form.instructions.get(item_at(items, index)))
    turn.listen("instruct-words", form_id)
    add_choices(screen, turn, choices_at(sitting), "colleague-instruct", form_id, index)
    if index:
        screen.row(turn.button("home.button.previous", "colleague-item", form_id, index - 1))
    return screen.in_place()


@routes.on("tap", "colleague-instruct")
async def instruct(turn: Turn, form_id: int, index: int, choice: Choice) -> Screen:
    form, directors, account = await _reopen(turn, form_id)
    items = delegable(directors.franchise, account, form.agent_account or "")
    given = {**form.instructions, item_at(items, index): choice}
    form_id = await turn.keep(form.model_copy(update={"instructions": given}))
    if index + 1 < len(items):
        return await ask_item(turn, form_id, index + 1)
    return (await until_close(turn, form_id)).in_place()


async def _reopen(turn: Turn, form_id: int) -> tuple[MandateForm, DirectorProxies, str]:
    """With the account of the member who appoints."""
    form, meeting = await reopen(turn, form_id)
    directors = await director_proxies_at(turn.ctx.tx, meeting)
    if directors is None or not form.holders:
        raise refusal("home.stale")
    return form, directors, next(iter(form.holders))
