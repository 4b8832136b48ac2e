"""Putting off the day by which to meet, with the proposer's consent or that of enough holders."""

from datetime import date

from bot.store.tables import demands
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.demands import starting
from bot.usecases.demands.answers import pending
from bot.usecases.demands.signing import hand_in, require_gathering
from bot.usecases.demands.status import DemandStatus, staffed_demand, status_of
from bot.usecases.demands.support import tell_signers
from rules.demand_clocks import longest_delay
from rules.findings import refusal


def allows_delay(standing: DemandStatus) -> bool:
    rulebook = standing.governing.rulebook
    if standing.demand.kind == "trigger":
        return rulebook.triggers.delay_consent is not None
    return rulebook.demands.proposer_may_delay


async def delayable(ctx: Context, demand_id: int, until: date | None = None) -> DemandStatus:
    standing = await pending(ctx, demand_id, "meeting", "trigger")
    demand, rulebook, meet = standing.demand, standing.governing.rulebook, standing.clock("meet")
    if not allows_delay(standing):
        if due := meet or standing.clock("notice"):
            raise refusal("demand.delay.not-allowed", due.article, last=due.last)
        raise refusal("demand.finished")
    if meet is None:
        raise refusal("demand.delay.no-clock", rulebook.demands.article)
    if demand.kind == "trigger" and standing.today > meet.last:
        raise refusal("demand.delay.too-late", meet.article, last=meet.last)
    if until and until <= (after := max(meet.last, standing.today)):
        raise refusal("demand.delay.not-later", meet.article, after=after)
    since = demand.day if demand.kind == "trigger" else None
    cap = longest_delay(standing.governing.sitting, since) if since else None
    if cap and (until > cap.day if until else meet.last >= cap.day):
        raise refusal("demand.delay.too-long", cap.article, last=cap.day)
    for each in await demands.delays_of(ctx.tx, demand.id):
        if (await status_of(ctx, each)).is_live:
            raise refusal("demand.delay.asked", id=each.id)
    return standing


async def ask_delay(ctx: Context, demand_id: int, until: date, reason: str) -> DemandStatus:
    parent = await delayable(ctx, demand_id, until)
    facts = {"text": starting.checked(reason), "parent_id": demand_id, "until": until}
    delay = await starting.create(ctx, parent.body.id, "delay", "gathering", parent.demand.title, **facts)
    delay = await starting.change(ctx, await starting.with_code(ctx, delay), "demand.deed.delay-asked")
    if parent.demand.kind == "trigger":
        await broadcast_once(ctx, parent.governing, event("demand-news", delay.id, "delay-asked"))
    else:
        await tell_signers(ctx, parent.demand, "delay-asked", delay)
    return await status_of(ctx, delay)


async def record_consent(ctx: Context, delay_id: int) -> DemandStatus:
    """The proposer's, in writing. Consent after an event is counted signature by signature."""
    standing = await staffed_demand(ctx, delay_id, Permission.CLERK)
    if standing.parent is None:
        raise refusal("demand.wrong-kind")
    require_gathering(standing)
    if standing.parent.demand.kind == "trigger":
        raise refusal("demand.not-reached", standing.support.portion.article, needed=standing.support.needed)
    await demands.update(ctx.tx, delay_id, in_writing=True)
    return await hand_in(ctx, standing, standing.today)
