"""A holder signs, withdraws and shares."""

from collections.abc import Mapping

from bot.chat.demands.overview import show, told
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.people import invitations
from bot.usecases.demands import signing
from bot.usecases.demands.status import DemandStatus, visible_demand
from bot.usecases.demands.support import own_holders
from rules.findings import refusal
from rules.register import Holder

routes = Routes(confirmations={"demand-sign:*", "demand-withdraw:*"})

_MOST_BUTTONS = 30


def offer_holders(
    turn: Turn, screen: Screen, holders: Mapping[int, Holder], key: str, name: str, subject: int
) -> Screen:
    """Someone who acts for several holders, such as a fund manager, may act for all or for one."""
    screen.text(turn.t("demand.acting-for", names=[each.name for each in holders.values()]))
    screen.row(turn.button(key, name, subject, tone="primary"))
    if len(holders) > 1:
        screen.grid(
            worded_button(turn.t("demand.button.only", name=each.name), name, subject, link_id)
            for link_id, each in list(holders.items())[:_MOST_BUTTONS]
        )
    return screen


async def _gathering(turn: Turn, demand_id: int) -> tuple[DemandStatus, dict[int, Holder]]:
    standing = await visible_demand(turn.ctx, demand_id)
    signing.require_gathering(standing)
    return standing, await own_holders(turn.ctx, standing.body.id)


@routes.on("tap", "demand-sign-ask")
async def ask_to_sign(turn: Turn, demand_id: int) -> Screen:
    standing, mine = await _gathering(turn, demand_id)
    unsigned = {
        key: each
        for key, each in mine.items()
        if signing.may_sign(standing, each) and not standing.support.by(each)
    }
    if not unsigned:
        return await show(turn, demand_id)
    demand, screen = standing.demand, Screen()
    screen.heading(turn.t(f"demand.kind.{demand.kind}", title=demand.title))
    screen.text(turn.t(f"demand.signing.{demand.kind}", until=demand.until))
    offer_holders(turn, screen, unsigned, "demand.button.confirm-sign", "demand-sign", demand_id)
    return screen.row(turn.button("home.button.back", "demand", demand_id))


@routes.on("tap", "demand-sign")
async def sign(turn: Turn, demand_id: int, link_id: int = 0) -> Screen:
    return (await signed(turn, await signing.sign(turn.ctx, demand_id, link_id or None))).in_place()


async def signed(turn: Turn, standing: DemandStatus) -> Screen:
    news = "signed" if standing.stage == "gathering" else "consented" if standing.parent else "submitted"
    return await told(turn, standing.demand.id, f"demand.news.{news}")


@routes.on("tap", "demand-submit")
async def submit(turn: Turn, demand_id: int) -> Screen:
    return await signed(turn, await signing.submit(turn.ctx, demand_id))


@routes.on("tap", "demand-withdraw-ask")
async def ask_to_withdraw(turn: Turn, demand_id: int) -> Screen:
    standing, mine = await _gathering(turn, demand_id)
    theirs = {key: each for key, each in mine.items() if standing.support.by(each)}
    if not theirs:
        raise refusal("demand.not-signed")
    screen = Screen().text(turn.t("demand.ask-withdraw", title=standing.demand.title))
    offer_holders(turn, screen, theirs, "demand.button.confirm-withdraw", "demand-withdraw", demand_id)
    return screen.row(turn.button("home.button.back", "demand", demand_id))


@routes.on("tap", "demand-withdraw")
async def withdraw(turn: Turn, demand_id: int, link_id: int = 0) -> Screen:
    await signing.withdraw(turn.ctx, demand_id, link_id or None)
    return (await told(turn, demand_id, "demand.news.withdrawn")).in_place()


@routes.on("tap", "demand-share")
async def share(turn: Turn, demand_id: int) -> Screen:
    """A message of its own, with no figures, to be forwarded."""
    standing, _ = await _gathering(turn, demand_id)
    t, demand, code = turn.t, standing.demand, standing.demand.code or ""
    screen = Screen().heading(t(f"demand.kind.{demand.kind}", title=demand.title))
    screen.text(t("demand.share", name=standing.body.name))
    screen.add("link", *(prefix + code for prefix in (await invitations.link_prefixes(turn.ctx.tx)).values()))
    return screen.add("code", code)
