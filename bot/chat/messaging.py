"""Texts and mails: the trustee's agreement, what staff hear of trouble, and a holder's opting out."""

from typing import Literal

from bot.chat.common.picker import current, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.channels import telegram_bot
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.ways import Way
from bot.usecases.common.access import Permission, may, staffed_meetings
from bot.usecases.messaging import agreeing, opting_out
from bot.usecases.messaging.sending import require_set_up
from bot.usecases.messaging.status import status_of
from bot.usecases.messaging.trouble import Stuck
from bot.wording.messaging import status_blocks

routes = Routes()

routes.offer(Offer("changing", "messaging.title", "texts-at"), Offer("holder", "messaging.title", "opt-out"))


@routes.on("tap", "texts")
async def texts(turn: Turn) -> Reply:
    if meetings := await staffed_meetings(turn.ctx):
        return await pick_meeting(turn, current(meetings), "texts-at", show)
    return await own_choices(turn)


@routes.on("tap", "texts-at")
async def show(turn: Turn, meeting_id: int) -> Screen:
    status = await status_of(turn.ctx, meeting_id)
    screen = Screen(blocks=status_blocks(turn.t, status).blocks)
    if "sms" in status.ways and await may(turn.ctx, status.meeting.body_id, Permission.CONVENE):
        if status.agreement:
            screen.row(turn.button("messaging.button.stop", "texts-stop-ask", meeting_id))
        else:
            screen.row(turn.button("messaging.button.agree", "texts-agree", meeting_id, tone="primary"))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "texts-agree")
async def agree(turn: Turn, meeting_id: int) -> Screen:
    await agreeing.agree(turn.ctx, meeting_id)
    return (await show(turn, meeting_id)).in_place()


@routes.on("tap", "texts-stop-ask")
async def ask_to_stop(turn: Turn, meeting_id: int) -> Screen:
    texts = (await status_of(turn.ctx, meeting_id)).ways.get("sms")
    screen = Screen().warning(
        turn.t("messaging.stop-ask", waiting=texts.states.get("pending", 0) if texts else 0)
    )
    return screen.row(
        turn.button("messaging.button.stop-now", "texts-stop", meeting_id),
        turn.button("home.button.cancel", "texts-at", meeting_id),
    )


@routes.on("tap", "texts-stop")
async def stop(turn: Turn, meeting_id: int) -> Screen:
    await agreeing.withdraw(turn.ctx, meeting_id)
    return (await show(turn, meeting_id)).in_place()


@routes.on("event", "sending-failing")
async def failing(turn: Turn, way: Way) -> Screen:
    t, name = turn.t, turn.t(f"messaging.way.{way}")
    if why := await ways.trouble_of(turn.ctx.tx, way):
        return Screen().warning(t("messaging.failing", way=name, why=why))
    return Screen().text(t("messaging.recovered", way=name))


@routes.on("event", "telegram-failing")
async def telegram_failing(turn: Turn) -> Screen:
    if fault := await telegram_bot.trouble(turn.ctx.tx):
        return Screen().warning(turn.t("telegram.failing", why=fault))
    return Screen().text(turn.t("telegram.recovered"))


@routes.on("event", "telegram-stuck")
async def telegram_stuck(turn: Turn, why: Stuck) -> Screen:
    return Screen().warning(turn.t(f"telegram.stuck.{why}"))


@routes.on("event", "texts-capped")
async def capped(turn: Turn, which: Literal["codes", "others"]) -> Screen:
    terms = await require_set_up(turn.ctx.tx, "sms")
    return Screen().warning(turn.t(f"messaging.capped.{which}", cap=terms.daily_cap))


@routes.on("tap", "opt-out")
async def own_choices(turn: Turn) -> Screen:
    t, theirs = turn.t, await opting_out.own_addresses(turn.ctx)
    screen = Screen().heading(t("messaging.title"))
    for way, addresses in theirs.items():
        state = "off" if all(addresses.values()) else "on"
        screen.text(t(f"messaging.own.{way}.{state}", addresses=[_masked(each) for each in addresses]))
        wish = "on" if state == "off" else "off"
        screen.row(turn.button(f"messaging.button.{way}.{wish}", "opt", way, wish))
    screen.note(t("messaging.own.note" if theirs else "messaging.own.none"))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "opt")
async def choose(turn: Turn, way: Way, wish: Literal["on", "off"]) -> Screen:
    await opting_out.choose(turn.ctx, way, wish == "on")
    return (await own_choices(turn)).in_place()


def _masked(address: str) -> str:
    """Whoever is linked to a holding need not be the person whose number the register has."""
    name, at, domain = address.partition("@")
    number = address.removeprefix("+86")
    return f"{name[:1]}***@{domain}" if at else f"{number[:3]}****{number[-4:]}"


routes.also_commands("texts")
