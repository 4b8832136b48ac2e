"""The steps between a demand that came to nothing and convening: the supervisors, and a long holding."""

from datetime import date, timedelta

from bot.usecases.common.access import Permission, require
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell_staff
from bot.usecases.demands import starting
from bot.usecases.demands.status import DemandStatus, staffed_demand, status_of, visible_demand
from bot.usecases.demands.support import own_holders, tell_signers
from rules.demand_clocks import held_long_enough_on
from rules.findings import refusal


async def appealable(ctx: Context, demand_id: int, *, in_writing: bool) -> DemandStatus:
    standing = await (
        staffed_demand(ctx, demand_id, Permission.CLERK) if in_writing else _signed(ctx, demand_id)
    )
    demand, rule = standing.demand, standing.governing.rulebook.demands
    if standing.may_appeal:
        return standing
    if demand.appealed_on:
        raise refusal("company.appeal.made", day=demand.appealed_on)
    running = [each.last for each in standing.clocks if each.done is None]
    if rule.appeal and running and demand.kind == "meeting" and demand.party is None:
        raise refusal("company.appeal.not-yet", rule.article, last=min(running))
    raise refusal("company.appeal.none", rule.article)


async def appeal(ctx: Context, demand_id: int, received: date | None = None) -> DemandStatus:
    """A signer's, made today, or one that staff `received` in writing."""
    standing = await appealable(ctx, demand_id, in_writing=received is not None)
    day = starting.past_day(ctx, received, _let_down_on(standing))
    return await _record(ctx, standing, "appealed", appealed_on=day)


def require_appeal_made(standing: DemandStatus) -> None:
    demand, rule = standing.demand, standing.governing.rulebook.demands
    if rule.appeal and demand.party and demand.party not in rule.appeal.to:
        backing = rule.backing.get(demand.party)
        raise refusal("demand.no-right.none", backing.article if backing else rule.article)
    if rule.appeal and demand.party is None and demand.appealed_on is None:
        raise refusal("company.appeal.first", rule.appeal.article)


def needs_long_holding(standing: DemandStatus) -> bool:
    demand, rule = standing.demand, standing.governing.rulebook.demands
    return bool(rule.holding_days) and demand.kind == "meeting" and not demand.party


def require_long_holding(standing: DemandStatus) -> None:
    if not needs_long_holding(standing):
        return
    demand, rule = standing.demand, standing.governing.rulebook.demands
    if demand.held_since is None:
        raise refusal("company.holding.unstated", rule.self_convening, days=rule.holding_days)
    first = held_long_enough_on(standing.governing.sitting, demand.held_since)
    if standing.today < first:
        figures = {"since": demand.held_since, "days": rule.holding_days, "first": first}
        raise refusal("company.holding.too-short", rule.self_convening, **figures)
    if demand.holding_evidence is None:
        raise refusal("company.holding.unchecked", rule.self_convening)


async def open_to_statement(ctx: Context, demand_id: int) -> DemandStatus:
    """For a signer, or for staff who have the signers' statement in writing."""
    standing = await visible_demand(ctx, demand_id)
    if not await _is_signer(ctx, standing):
        await require(ctx, standing.body.id, Permission.CLERK)
    if not needs_long_holding(standing):
        raise refusal("demand.wrong-kind")
    if standing.stage != "submitted" or standing.demand.self_convened:
        raise refusal("demand.finished")
    return standing


async def state_holding(ctx: Context, demand_id: int, since: date) -> DemandStatus:
    """Another day has to be checked afresh."""
    standing = await open_to_statement(ctx, demand_id)
    if since == standing.demand.held_since:
        return standing
    return await _record(
        ctx, standing, "held", held_since=starting.past_day(ctx, since), holding_evidence=None
    )


async def stated(ctx: Context, demand_id: int) -> DemandStatus:
    await staffed_demand(ctx, demand_id, Permission.CLERK)
    standing = await open_to_statement(ctx, demand_id)
    if standing.demand.held_since is None:
        rule = standing.governing.rulebook.demands
        raise refusal("company.holding.unstated", rule.self_convening, days=rule.holding_days)
    return standing


async def check_holding(ctx: Context, demand_id: int, evidence: str) -> DemandStatus:
    standing = await stated(ctx, demand_id)
    return await _record(ctx, standing, "holding-checked", holding_evidence=starting.checked(evidence))


def _let_down_on(standing: DemandStatus) -> date | None:
    """The first day on which they could appeal."""
    days = [each.last + timedelta(days=1) for each in standing.clocks if each.ran_out(standing.today)]
    refused = standing.demand.replied_on if standing.demand.agreed is False else None
    return min([*days, *filter(None, [refused])], default=None)


async def _is_signer(ctx: Context, standing: DemandStatus) -> bool:
    return any(map(standing.support.by, (await own_holders(ctx, standing.body.id)).values()))


async def _signed(ctx: Context, demand_id: int) -> DemandStatus:
    standing = await visible_demand(ctx, demand_id)
    if not await _is_signer(ctx, standing):
        raise refusal("demand.not-signed")
    return standing


async def _record(ctx: Context, standing: DemandStatus, news: str, **facts: object) -> DemandStatus:
    demand = await starting.change(ctx, standing.demand, f"demand.deed.{news}", **facts)
    await tell_signers(ctx, demand, news)
    if await _is_signer(ctx, standing):
        await tell_staff(ctx, demand.body_id, Permission.CLERK, event("demand-news", demand.id, news))
    return await status_of(ctx, demand)
