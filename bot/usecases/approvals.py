"""Who may ask which body approves a deal, and the audited figures kept for the next time."""

from collections.abc import Mapping

from bot.store.tables import approvals
from bot.store.tables.approvals import Audited
from bot.store.tables.common.bodies import Body
from bot.usecases.common.access import (
    Permission,
    StaffOnly,
    is_staff,
    log_action,
    may,
    require,
    staffed_bodies,
)
from bot.usecases.common.context import Context
from rules.approvals.facts import fact_at

NO_BODY = 0  # for staff who have none yet, and so nowhere to keep figures


async def companies(ctx: Context) -> list[Body]:
    await require_asker(ctx, NO_BODY)
    return await staffed_bodies(ctx)


async def require_asker(ctx: Context, body_id: int) -> None:
    if body_id != NO_BODY:
        await require(ctx, body_id, Permission.READ)
    elif not await is_staff(ctx):
        raise StaffOnly()


async def remembered(ctx: Context, body_id: int) -> Audited | None:
    await require_asker(ctx, body_id)
    return await approvals.figures_of(ctx.tx, body_id)


async def remember(ctx: Context, body_id: int, rule_set: str, facts: Mapping[str, str]) -> None:
    """Keeps nothing of the deal itself. A lawyer's figures serve their own question only."""
    known = await remembered(ctx, body_id)
    if body_id == NO_BODY or not await may(ctx, body_id, Permission.CLERK):
        return
    figures = {key: value for key, value in facts.items() if fact_at(key).audited}
    changed = known is None or known.figures != figures
    saved_at = known.saved_at if known and not changed else ctx.now
    await approvals.save_figures(ctx.tx, Audited(body_id, rule_set, figures, saved_at))
    if changed and figures:
        await log_action(ctx, body_id, "approval.deed")
