"""Tells staff, on the channels that still work, why texts, mails or Telegram's messages are not going."""

from datetime import timedelta
from typing import Literal

from bot.store.tables.channels import telegram_bot
from bot.store.tables.common import rate_limits, staff
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.ways import Way
from bot.usecases.common.access import Permission, staff_who_may
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell
from bot.usecases.messaging.status import day_around, recent_meetings
from rules.findings import Finding

_BETWEEN_ALERTS = timedelta(hours=1)

Stuck = Literal["too-large", "refused"]


async def note_outage(ctx: Context, way: Way, why: str) -> None:
    await ways.set_trouble(ctx.tx, way, why)
    await _alert(ctx, event("sending-failing", way), _BETWEEN_ALERTS)


async def note_cap(ctx: Context, of_codes: bool) -> None:
    what = event("texts-capped", "codes" if of_codes else "others")
    await _alert(ctx, what, day_around(ctx.now)[1] - ctx.now)


async def note_telegram_trouble(ctx: Context, fault: Finding | None) -> None:
    """With None, it is over."""
    if fault != await telegram_bot.trouble(ctx.tx):
        await telegram_bot.set_trouble(ctx.tx, fault)
    if fault:
        await _alert(ctx, event("telegram-failing"), _BETWEEN_ALERTS)


async def note_stuck_message(ctx: Context, why: Stuck) -> None:
    await _alert(ctx, event("telegram-stuck", why), _BETWEEN_ALERTS)


async def _alert(ctx: Context, what: str, silence: timedelta) -> None:
    """To those who run the service, and those who run a meeting that is under way or just announced."""
    tx = ctx.tx
    if await rate_limits.spent(tx, what, ctx.now):
        return
    await rate_limits.use_allowance(tx, what, ctx.now, ctx.now + silence)
    told = {each.id for each in await staff.founders(tx)}
    for body_id in {each.body_id for each in await recent_meetings(tx, ctx.now)}:
        told.update(await staff_who_may(tx, body_id, Permission.CLERK))
    await tell(ctx, told, what)
