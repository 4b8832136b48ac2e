"""Limits how often one person may guess. Each way in has its own allowance, so one shuts no other."""

from datetime import datetime, timedelta
from typing import Literal, NoReturn

from bot.store.tables.common import rate_limits
from bot.usecases.common.context import Context
from rules.findings import Finding, Refused, finding

Guess = Literal["code", "id-end", "claim"]

_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
# How many in what span. The short span forgives a slip soon, and the long one stops a patient search.
_LIMITS: dict[Guess, dict[timedelta, int]] = {
    "code": {15 * _MINUTE: 5, _DAY: 20},
    "id-end": {15 * _MINUTE: 5, _DAY: 10},
    "claim": {_DAY: 5},
}


class TooManyAttempts(Refused):
    """The same request will be heard again after a wait."""


async def require_allowance(ctx: Context, kind: Guess) -> None:
    if wait := await _wait(ctx, kind):
        raise TooManyAttempts(*wait)


async def count(ctx: Context, kind: Guess) -> None:
    await rate_limits.drop_older_attempts(ctx.tx, ctx.now - _DAY)
    await rate_limits.add_attempt(ctx.tx, ctx.actor.id, kind, ctx.now)


async def refuse_wrong(ctx: Context, kind: Guess, why: Finding) -> NoReturn:
    """Commits first, as the refusal would otherwise undo the count."""
    await count(ctx, kind)
    wait = await _wait(ctx, kind)
    await ctx.tx.commit()
    raise Refused(why, *wait)


async def forgive(ctx: Context, person_id: int, kind: Guess, at: datetime) -> None:
    await rate_limits.drop_attempt(ctx.tx, person_id, kind, at)


async def _wait(ctx: Context, kind: Guess) -> list[Finding]:
    times = await rate_limits.attempt_times(ctx.tx, ctx.actor.id, kind)
    ends = [times[most - 1] + span for span, most in _LIMITS[kind].items() if len(times) >= most]
    if not ends or max(ends) <= ctx.now:
        return []
    return [finding(f"link.wait.{kind}", until=next_minute(max(ends)))]


def next_minute(moment: datetime) -> datetime:
    return (moment + _MINUTE - timedelta.resolution).replace(second=0, microsecond=0)
