"""Starting a demand or an added proposal, signing it, and its submission once enough have signed."""

from collections.abc import Sequence
from datetime import date

from bot.store.tables import demands
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.demands import Kind
from bot.usecases.common.access import Permission, log_action, published_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell_staff
from bot.usecases.demands import starting
from bot.usecases.demands.status import (
    DemandStatus,
    holders_list,
    latest_meeting,
    proposal_bar,
    staffed_demand,
    status_of,
    visible_demand,
)
from bot.usecases.demands.support import own_holders, tell_signers
from rules.findings import Refused, refusal
from rules.register import Holder


async def may_start(ctx: Context, body_id: int, meeting_id: int | None = None) -> StoredMeeting:
    """With a meeting, it is a proposal for that one. Returns the meeting whose rulebook applies."""
    await starting.require_holder(ctx, body_id)
    await _signing_for(ctx, body_id, None)
    mine = [each for each in await holders_list(ctx) if each.demand.started_by == ctx.actor.id]
    starting.require_room(sum(each.stage == "gathering" and not each.parent for each in mine))
    if meeting_id is None:
        return await latest_meeting(ctx, body_id)
    return open_to_proposals(await published_meeting(ctx, meeting_id), body_id, ctx.today)


def open_to_proposals(meeting: StoredMeeting, body_id: int, day: date) -> StoredMeeting:
    if meeting.body_id != body_id:
        raise refusal("demand.other-body")
    if bar := proposal_bar(meeting, day):
        raise Refused(bar)
    return meeting


async def start(
    ctx: Context,
    body_id: int,
    title: str,
    text: str,
    meeting_id: int | None = None,
    link_id: int | None = None,
) -> DemandStatus:
    """Whoever starts it signs it."""
    await may_start(ctx, body_id, meeting_id)
    kind: Kind = "meeting" if meeting_id is None else "proposal"
    demand = await starting.create(
        ctx, body_id, kind, "gathering", title, text=starting.checked(text), meeting_id=meeting_id
    )
    return await sign(ctx, (await starting.with_code(ctx, demand)).id, link_id)


async def _signing_for(ctx: Context, body_id: int, link_id: int | None) -> list[Holder]:
    holders = [each for key, each in (await own_holders(ctx, body_id)).items() if link_id in (None, key)]
    if not holders:
        raise refusal("demand.holds-nothing")
    return holders


def require_gathering(standing: DemandStatus) -> None:
    if standing.lapse:
        raise Refused(standing.lapse)
    if standing.stage == "closed":
        raise refusal("demand.finished")
    if standing.stage != "gathering" or standing.demand.kind == "trigger":
        raise refusal("demand.signing-over", standing.support.portion.article, day=standing.demand.day)


def may_sign(standing: DemandStatus, holder: Holder) -> bool:
    parent = standing.parent
    return parent is None or parent.demand.kind == "trigger" or bool(parent.support.by(holder))


async def sign(ctx: Context, demand_id: int, link_id: int | None = None) -> DemandStatus:
    """For one of the actor's holders, or for all. Signing again changes nothing."""
    standing = await visible_demand(ctx, demand_id)
    require_gathering(standing)
    holders = await _signing_for(ctx, standing.body.id, link_id)
    return await _add(ctx, standing, [each for each in holders if may_sign(standing, each)] or holders, False)


async def sign_in_writing(ctx: Context, demand_id: int, accounts: Sequence[str]) -> DemandStatus:
    standing = await staffed_demand(ctx, demand_id, Permission.CLERK)
    require_gathering(standing)
    holders = await starting.holders_named(ctx, standing.body.id, accounts)
    await _log_accounts(ctx, standing, "demand.deed.signed", holders)
    return await _add(ctx, standing, holders, True)


async def _add(ctx: Context, standing: DemandStatus, holders: list[Holder], in_writing: bool) -> DemandStatus:
    how = {"in_writing": in_writing, "signed_by": ctx.actor.id, "signed_at": ctx.now}
    for holder in holders:
        if not may_sign(standing, holder):
            raise refusal("demand.delay.not-proposer", standing.support.portion.article, name=holder.name)
        if not standing.support.by(holder):
            await demands.sign(ctx.tx, standing.demand.id, holder, **how)
    standing = await status_of(ctx, standing.demand)
    return await hand_in(ctx, standing, standing.today) if standing.support.reached else standing


async def withdraw(ctx: Context, demand_id: int, link_id: int | None = None) -> DemandStatus:
    standing = await visible_demand(ctx, demand_id)
    require_gathering(standing)
    return await _remove(ctx, standing, await _signing_for(ctx, standing.body.id, link_id), False)


async def withdraw_in_writing(ctx: Context, demand_id: int, accounts: Sequence[str]) -> DemandStatus:
    """Staff can strike only what staff entered, or they could keep a demand from its portion."""
    standing = await staffed_demand(ctx, demand_id, Permission.CLERK)
    require_gathering(standing)
    holders = await starting.holders_named(ctx, standing.body.id, accounts)
    await _log_accounts(ctx, standing, "demand.deed.unsigned", holders)
    return await _remove(ctx, standing, holders, True)


async def _remove(
    ctx: Context, standing: DemandStatus, holders: list[Holder], in_writing: bool
) -> DemandStatus:
    demand = standing.demand
    theirs = [each for holder in holders for each in standing.support.by(holder)]
    if not theirs:
        raise refusal("demand.not-signed")
    for each in theirs:
        if in_writing and not each.in_writing:
            raise refusal("demand.signed-in-person", name=each.name)
        await demands.unsign(ctx.tx, each)
    if len(theirs) == len(standing.support.signatures) and demand.kind != "delay":
        demand = await demands.update(ctx.tx, demand.id, status="closed")
    return await status_of(ctx, demand)


async def _log_accounts(ctx: Context, standing: DemandStatus, action: str, holders: list[Holder]) -> None:
    accounts = " ".join(each.account for each in holders)
    await log_action(ctx, standing.body.id, action, f"#{standing.demand.id} {accounts}")


async def submit(ctx: Context, demand_id: int) -> DemandStatus:
    """For signatures that a new register has carried over the line."""
    standing = await visible_demand(ctx, demand_id)
    require_gathering(standing)
    if not any(map(standing.support.by, await _signing_for(ctx, standing.body.id, None))):
        raise refusal("demand.not-signed")
    if not standing.support.reached:
        raise refusal("demand.not-reached", standing.support.portion.article, needed=standing.support.needed)
    return await hand_in(ctx, standing, standing.today)


async def hand_in(ctx: Context, standing: DemandStatus, day: date) -> DemandStatus:
    """Fixes the figures as they are measured now, and starts the clocks."""
    for each in standing.support.signatures:
        await demands.set_votes(ctx.tx, each, each.votes)
    news = "consented" if standing.parent else "submitted"
    facts = {"status": "submitted", "day": day, "outstanding": standing.support.whole}
    demand = await starting.change(ctx, standing.demand, f"demand.deed.{news}", **facts)
    parent = standing.parent.demand if standing.parent else None
    await tell_signers(ctx, parent if parent and parent.kind == "meeting" else demand, news, demand)
    if parent:
        await demands.update(ctx.tx, parent.id, check_at=ctx.now)
    await tell_staff(ctx, demand.body_id, Permission.CLERK, event("demand-news", demand.id, news))
    return await status_of(ctx, demand)
