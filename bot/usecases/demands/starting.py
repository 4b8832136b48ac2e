"""What starting any demand, proposal, event or delay has in common."""

from collections.abc import Sequence
from datetime import date, timedelta

from bot.store.tables import demands
from bot.store.tables.common import bodies
from bot.store.tables.demands import Demand, Kind, Status
from bot.store.tables.people import links
from bot.usecases.common import invitations
from bot.usecases.common.access import log_action
from bot.usecases.common.context import Context
from bot.usecases.people.linking import holder_on_register
from rules.findings import refusal
from rules.register import Holder

_CODE_LASTS = timedelta(days=3650)  # it is the demand that lapses
_MOST_OPEN = 3
_LONGEST = {"title": 200, "text": 3000}


def checked(words: str, kind: str = "text") -> str:
    words = words.strip()
    if not words:
        raise refusal("demand.empty")
    if len(words) > _LONGEST[kind]:
        raise refusal("demand.too-long", length=len(words), most=_LONGEST[kind])
    return words


def past_day(ctx: Context, day: date | None, earliest: date | None = None) -> date:
    """Today, unless another is given."""
    today = ctx.today
    if day and day > today:
        raise refusal("demand.day-ahead", day=day, last=today)
    if earliest and (day or today) < earliest:
        raise refusal("demand.day-early", day=day or today, first=earliest)
    return day or today


async def require_holder(ctx: Context, body_id: int) -> None:
    if not await links.of_person(ctx.tx, ctx.actor.id, body_id):
        raise refusal("demand.not-yours")


def require_room(waiting: int) -> None:
    """One person must not fill everybody's list."""
    if waiting >= _MOST_OPEN:
        raise refusal("demand.too-many", most=_MOST_OPEN)


async def holders_named(ctx: Context, body_id: int, accounts: Sequence[str]) -> list[Holder]:
    body, found = await bodies.get(ctx.tx, body_id), {}
    if body.register_id is None:
        raise refusal("demand.no-register")
    for account in accounts:
        holder = await holder_on_register(ctx, body, account)
        if holder is None:
            raise refusal("demand.not-on-register", account=account[:60])
        found[holder.key] = holder
    if not found:
        raise refusal("demand.empty")
    return list(found.values())


async def create(
    ctx: Context, body_id: int, kind: Kind, status: Status, title: str, **facts: object
) -> Demand:
    return await demands.add(
        ctx.tx,
        body_id=body_id,
        kind=kind,
        status=status,
        title=checked(title, "title"),
        started_by=ctx.actor.id,
        started_at=ctx.now,
        check_at=ctx.now,
        **facts,
    )


async def with_code(ctx: Context, demand: Demand) -> Demand:
    invitation = await invitations.issue(
        ctx, invitations.DEMAND_CODE, _CODE_LASTS, demand.body_id, demand=demand.id
    )
    return await demands.update(ctx.tx, demand.id, code=invitation.code)


async def change(ctx: Context, demand: Demand, action: str, **changes: object) -> Demand:
    """Logs the action, and has the clocks looked at again."""
    await log_action(ctx, demand.body_id, action, f"#{demand.id} {demand.title}")
    return await demands.update(ctx.tx, demand.id, check_at=ctx.now, **changes)
