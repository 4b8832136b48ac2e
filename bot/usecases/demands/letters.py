"""A demand or an added proposal that staff received in writing."""

from collections.abc import Sequence
from datetime import date

from bot.store.tables import demands
from bot.store.tables.common import bodies
from bot.store.tables.demands import Kind
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, require, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.demands import starting
from bot.usecases.demands.signing import hand_in, open_to_proposals
from bot.usecases.demands.status import DemandStatus, latest_meeting, status_of
from bot.usecases.demands.support import rule_for
from rules.findings import finding, refusal
from rules.register import Holder
from rules.rulebook import Party
from rules.threshold import Portion


async def record_in_writing(
    ctx: Context,
    body_id: int,
    title: str,
    text: str,
    *,
    accounts: Sequence[str] = (),
    party: Party | None = None,
    name: str = "",
    meeting_id: int | None = None,
    received: date | None = None,
) -> DemandStatus:
    """From the holders of `accounts`, or from a `party` called `name`. With a meeting, it is a proposal."""
    await require(ctx, body_id, Permission.CLERK)
    kind: Kind = "meeting" if meeting_id is None else "proposal"
    if meeting_id is None:
        governing, day = await latest_meeting(ctx, body_id), starting.past_day(ctx, received)
    else:
        governing = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
        open_to_proposals(governing, body_id, starting.past_day(ctx, received))
        day = starting.past_day(ctx, received, governing.details.notice_date)
    rule = rule_for(governing.rulebook, kind)
    if party and party not in rule.others:
        allowed = [finding(f"demand.party.{each}") for each in ("holders", *rule.others)]
        raise refusal("demand.party-unlisted", rule.holders.article, allowed=allowed)
    party_name = starting.checked(name, "title") if party else ""
    facts = {"party": party, "party_name": party_name, "in_writing": True}
    demand = await starting.create(
        ctx, body_id, kind, "gathering", title, text=starting.checked(text), meeting_id=meeting_id, **facts
    )
    for holder in (await enough_holders(ctx, body_id, accounts, rule.holders))[0] if party is None else ():
        await demands.sign(
            ctx.tx, demand.id, holder, in_writing=True, signed_by=ctx.actor.id, signed_at=ctx.now
        )
    return await hand_in(ctx, await status_of(ctx, demand), day)


async def enough_holders(
    ctx: Context, body_id: int, accounts: Sequence[str], portion: Portion
) -> tuple[list[Holder], int]:
    """Measured on the latest register, whose total is returned with them."""
    await require(ctx, body_id, Permission.CLERK)
    holders = await starting.holders_named(ctx, body_id, accounts)
    register_id = (await bodies.get(ctx.tx, body_id)).register_id
    whole = (await registers.get(ctx.tx, register_id)).total if register_id else 0
    votes = sum(each.holding for each in holders)
    if not portion.reached(votes, whole):
        raise refusal(
            "demand.short", portion.article, votes=votes, needed=portion.least_of(whole), whole=whole
        )
    return holders, whole
