"""The first steps of an appointment: for which holders, and who the proxy is."""

from typing import Literal

from bot.chat.common.agenda import agenda_digest
from bot.chat.common.picker import paged
from bot.chat.proxies.director_proxies import ask_colleague
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.proxies.instructing import ask_instructions
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import CHINESE
from bot.readers.typed_input import typed_id_number
from bot.usecases.common.access import published_meeting
from bot.usecases.proxies.appointing import require_time_to_appoint, seats_free_to_appoint
from bot.wording.blocks import shorten
from rules.findings import refusal

routes = Routes()

_LONGEST_NAME = 100


@routes.on("tap", "appoint")
async def begin(turn: Turn, meeting_id: int, agent: Literal["anyone", "trustee"] = "anyone") -> Screen:
    meeting = await published_meeting(turn.ctx, meeting_id)
    require_time_to_appoint(meeting, turn.ctx.now)
    seats = await seats_free_to_appoint(turn.ctx, meeting)
    if not seats:
        raise refusal("proxy.nobody-to-represent")
    form = MandateForm(
        meeting_id=meeting.id,
        holders={seat.holder.account: seat.holder.name for seat in seats},
        agenda=agenda_digest(meeting),
        to_trustee=agent == "trustee",
    )
    if meeting.rulebook.proxy.colleagues:
        alone = {"holders": dict(list(form.holders.items())[:1]), "to_trustee": False}
        return await ask_colleague(turn, await turn.keep(form.model_copy(update=alone)))
    form_id = await turn.keep(form)
    return await (ask_holders if len(seats) > 1 else ask_agent)(turn, form_id)


@routes.on("tap", "appoint-holders")
async def ask_holders(turn: Turn, form_id: int, page: int = 0) -> Screen:
    form, _ = await reopen(turn, form_id)
    shown, turners = paged(turn, list(enumerate(form.holders.items())), page, "appoint-holders", form_id)
    screen = Screen().text(turn.t("proxy.ask-holders"))
    screen.row(turn.button("proxy.button.all-holders", "appoint-agent", form_id))
    for index, (account, name) in shown:
        screen.row(worded_button(f"{account} {name}", "appoint-holder", form_id, index))
    return screen.row(*turners)


@routes.on("tap", "appoint-holder")
async def one_holder(turn: Turn, form_id: int, index: int) -> Screen:
    form, _ = await reopen(turn, form_id)
    holders = dict(list(form.holders.items())[index : index + 1])
    return await ask_agent(turn, await turn.keep(form.model_copy(update={"holders": holders})))


@routes.on("tap", "appoint-agent")
async def ask_agent(turn: Turn, form_id: int) -> Screen:
    if (await reopen(turn, form_id))[0].to_trustee:
        return await agent_kind(turn, form_id, "trustee")
    kinds = ("trustee", "holder", "other")
    buttons = (turn.button(f"proxy.button.agent-{kind}", "appoint-kind", form_id, kind) for kind in kinds)
    return Screen().text(turn.t("proxy.ask-agent")).grid(buttons)


@routes.on("tap", "appoint-kind")
async def agent_kind(turn: Turn, form_id: int, kind: Literal["trustee", "holder", "other"]) -> Screen:
    form, meeting = await reopen(turn, form_id)
    if kind == "holder":
        return turn.ask(Screen().text(turn.t("proxy.ask-account")), "text", "appoint-account", form_id)
    if kind == "other":
        return _ask_name(turn, form_id)
    convener = meeting.details.convener
    form.to_trustee = True
    form.agent_name = convener.pick(CHINESE) if convener else turn.t.figure("trustee", "role")
    return await ask_instructions(turn, form, meeting)


@routes.on("answer", "appoint-account")
async def agent_account(turn: Turn, text: str, form_id: int) -> Screen:
    form, _ = await reopen(turn, form_id, agent_account=shorten(text, _LONGEST_NAME))
    return _ask_name(turn, await turn.keep(form))


def _ask_name(turn: Turn, form_id: int) -> Screen:
    return turn.ask(Screen().text(turn.t("proxy.ask-name")), "text", "appoint-name", form_id)


@routes.on("answer", "appoint-name")
async def agent_name(turn: Turn, text: str, form_id: int) -> Screen:
    name = " ".join(text.split())
    if not 1 < len(name) <= _LONGEST_NAME:
        raise refusal("proxy.name-invalid", most=_LONGEST_NAME)
    form, _ = await reopen(turn, form_id, agent_name=name)
    screen = (await turn.with_privacy_notice()).text(turn.t("proxy.ask-id", name=name))
    return turn.ask(screen, "text", "appoint-id", await turn.keep(form))


@routes.on("answer", "appoint-id")
async def agent_id_number(turn: Turn, text: str, form_id: int) -> Screen:
    return await ask_instructions(turn, *await reopen(turn, form_id, agent_id_number=typed_id_number(text)))
