"""The address of a meeting's public page, and the trustee's switches for it."""

from typing import Literal

from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.usecases.common.access import Permission, may
from bot.usecases.common.public_address import may_have_public_page
from bot.usecases.public_page import managing
from bot.wording.public_page import add_settings

routes = Routes()

routes.offer(Offer("papers", "public.title", "public-page", when=may_have_public_page))

Switch = Literal["on", "off"]


@routes.on("tap", "public-page")
async def show(turn: Turn, meeting_id: int) -> Screen:
    t, settings = turn.t, await managing.page_settings(turn.ctx, meeting_id)
    screen = Screen().heading(t("public.title")).note(t.figure(settings.meeting.details.title))
    add_settings(screen, t, settings)
    if await may(turn.ctx, settings.meeting.body_id, Permission.CONVENE):
        for broadcast_id, shown in {each.broadcast_id: each.public for each in settings.files}.items():
            to = "off" if shown else "on"
            label = t(f"public.button.files-{to}", id=broadcast_id)
            screen.row(worded_button(label, "public-files", meeting_id, broadcast_id, to))
        to = "on" if settings.hidden else "off"
        screen.row(turn.button(f"public.button.{to}", "public-switch", meeting_id, to))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "public-switch")
async def switch_page(turn: Turn, meeting_id: int, to: Switch) -> Screen:
    await managing.switch_page(turn.ctx, meeting_id, to == "on")
    return (await show(turn, meeting_id)).in_place()


@routes.on("tap", "public-files")
async def switch_files(turn: Turn, meeting_id: int, broadcast_id: int, to: Switch) -> Screen:
    await managing.switch_files(turn.ctx, meeting_id, broadcast_id, to == "on")
    return (await show(turn, meeting_id)).in_place()
