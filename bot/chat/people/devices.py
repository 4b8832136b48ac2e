"""A person's browsers and Telegram account: listing them, adding one and signing one out."""

from bot.chat.home import home
from bot.chat.people.invitations import opens
from bot.chat.people.screens import add_invitation, with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.people.browsers import Browser
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.people import devices
from rules.findings import refusal

routes = Routes()


@routes.on("tap", "devices")
async def show(turn: Turn) -> Screen:
    t, mine = turn.t, await devices.own_devices(turn.ctx)
    screen = Screen().heading(t("device.title"))
    screen.row(turn.button("device.button.add", "device-add", tone="primary"))
    for number, browser in enumerate(mine.browsers, 1):
        screen.text(f"{number}. {_described(turn, browser)}")
        label = t("device.button.sign-out-browser", number=number, label=_label(turn, browser))
        screen.row(worded_button(label, "device-out-ask", browser.id))
    for number, channel in enumerate(mine.messengers, len(mine.browsers) + 1):
        screen.text(f"{number}. {t('device.messenger', name=channel.title())}")
        if channel != turn.ctx.channel:
            label = t("device.button.sign-out-messenger", name=channel.title())
            screen.row(worded_button(label, "messenger-out-ask", channel))
    return screen.note(t("device.same-account")).row(turn.button("home.button.home", "home"))


@routes.on("tap", "device-add")
async def add(turn: Turn) -> Screen:
    t, invitation = turn.t, await devices.invite_device(turn.ctx)
    screen = Screen().heading(t("device.button.add")).warning(t("device.hands-over")).text(t("device.how"))
    add_invitation(screen, t, invitation)
    return screen.row(turn.button("device.button.withdraw", "device-withdraw"))


@routes.on("tap", "device-withdraw")
async def withdraw(turn: Turn) -> Screen:
    await devices.withdraw_code(turn.ctx)
    return with_back(turn, Screen().success(turn.t("device.withdrawn")), "devices").in_place()


@opens(devices.DEVICE)
async def _joined(turn: Turn, invitation: StoredInvitation) -> Reply:
    await devices.join(turn.ctx, invitation)
    return []  # this device is now the other person's, and hears of it with their others


@routes.on("event", "device-added")
async def added(turn: Turn) -> list[Screen]:
    t = turn.t
    screen = Screen().success(t("device.added", name=turn.ctx.actor.name)).text(t("device.not-you"))
    return [screen.row(turn.button("home.button.devices", "devices")), await home(turn)]


@routes.on("tap", "device-out-ask")
async def ask_browser(turn: Turn, browser_id: int) -> Screen:
    mine = await devices.own_devices(turn.ctx)
    browser = next((each for each in mine.browsers if each.id == browser_id), None)
    if browser is None:
        raise refusal("device.gone")
    screen = Screen().heading(turn.t("device.confirm")).text(_described(turn, browser))
    if len(mine) == 1:
        screen.warning(turn.t("device.last"))
    screen.row(turn.button("device.button.sign-out", "device-out", browser_id, tone="danger"))
    return with_back(turn, screen, "devices")


@routes.on("tap", "device-out")
async def sign_out_browser(turn: Turn, browser_id: int) -> Screen:
    await devices.sign_out_browser(turn.ctx, browser_id)
    return _signed_out(turn)


@routes.on("tap", "messenger-out-ask")
async def ask_messenger(turn: Turn, channel: str) -> Screen:
    if channel not in (await devices.own_devices(turn.ctx)).messengers:
        raise refusal("device.gone")
    screen = Screen().heading(turn.t("device.confirm")).text(turn.t("device.messenger", name=channel.title()))
    screen.row(turn.button("device.button.sign-out", "messenger-out", channel, tone="danger"))
    return with_back(turn, screen, "devices")


@routes.on("tap", "messenger-out")
async def sign_out_messenger(turn: Turn, channel: str) -> Screen:
    await devices.sign_out_messenger(turn.ctx, channel)
    return _signed_out(turn)


def _signed_out(turn: Turn) -> Screen:
    return with_back(turn, Screen().success(turn.t("device.signed-out")), "devices").in_place()


def _label(turn: Turn, browser: Browser) -> str:
    return browser.label or turn.t("device.browser-unknown")


def _described(turn: Turn, browser: Browser) -> str:
    since = browser.signed_in_at.replace(second=0)
    return turn.t("device.browser", label=_label(turn, browser), since=since, seen=browser.seen_at.date())


routes.also_commands("devices")
