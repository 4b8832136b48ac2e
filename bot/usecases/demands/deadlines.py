"""Reminds staff before a clock runs out, and tells those concerned when it has."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from bot.store.tables import demands
from bot.store.tables.common import meetings
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.common.notify import broadcast_once, event, tell_staff
from bot.usecases.demands.signing import hand_in
from bot.usecases.demands.status import DemandStatus, status_of
from bot.usecases.demands.support import tell_signers
from rules.basics import BEIJING, beijing_day
from rules.deadlines import notice_period
from rules.demand_clocks import Clock
from rules.planning import quickest_kind

_MORNING = time(8, tzinfo=BEIJING)
_WARNING_DAYS = 2  # trading days


async def tick(ctx: Context) -> list[datetime]:
    """Each is looked at when it changes and then every morning. Returns the moments that are set."""
    moments = await demands.check_times(ctx.tx)
    if all(each > ctx.now for each in moments):
        return moments
    for demand in await demands.due(ctx.tx, ctx.now):
        morning = datetime.combine(beijing_day(ctx.now), _MORNING)
        again: datetime | None = morning if morning > ctx.now else morning + timedelta(days=1)
        told = list(demand.told)
        if await meetings.of_bodies(ctx.tx, [demand.body_id]):  # its only draft may have been discarded
            standing = await status_of(ctx, demand)
            if standing.stage == "gathering" and standing.support.reached:
                standing = await hand_in(ctx, standing, standing.today)
            fresh = [(news, mark) for news, mark in _news(standing) if mark not in told]
            told += [mark for _, mark in fresh]
            for news in dict.fromkeys(news for news, _ in fresh):
                await _tell(ctx, standing, news)
            again = again if standing.is_live else None
        await demands.update(ctx.tx, demand.id, told=told, check_at=again)
    return moments


def _news(standing: DemandStatus) -> Iterator[tuple[str, str]]:
    """Each with a mark that holds its day, so that a clock which moves is announced again."""
    demand, today, right = standing.demand, standing.today, standing.right
    if standing.stage == "lapsed":
        yield "lapsed", "lapsed"
    if not standing.is_live:
        return
    if right:
        yield "right", f"right {right.article}"
    if standing.meeting and standing.meeting.status == "published" and demand.kind != "proposal":
        yield "called", f"called {standing.meeting.id} {standing.meeting.details.starts.date()}"
    for clock in standing.clocks:
        if clock.in_time or demand.self_convened or (demand.appealed_on and clock.step != "appeal"):
            continue
        if clock.ran_out(today):
            if right is None and clock.done is None:
                yield "overdue", f"overdue {clock.step} {clock.last}"
        elif passed := [day for day in _reminder_days(standing, clock) if day <= today]:
            yield "due", f"due {clock.step} {max(passed)}"


def notice_day(standing: DemandStatus, clock: Clock) -> date | None:
    """The last day for ordinary notice of a meeting that keeps to this clock."""
    sitting = standing.governing.sitting
    ordinary = sitting.rulebook.procedures.get("ordinary")
    kind = sitting.rulebook.kinds.get(quickest_kind(sitting.rulebook) or "")
    period = (ordinary.notice if ordinary else notice_period(sitting)) or (kind.notice if kind else None)
    if clock.step != "meet" or period is None or period.anchor != "meeting":
        return None
    return sitting.calendar.shift(clock.last, period.count, period.unit)


def _reminder_days(standing: DemandStatus, clock: Clock) -> Iterator[date]:
    """A meeting's notice must go out long before its last day, so that has reminders too."""
    calendar = standing.governing.sitting.calendar
    for last in filter(None, (notice_day(standing, clock), clock.last)):
        yield calendar.shift(last, -_WARNING_DAYS, "trading-days")
        yield last if calendar.is_trading_day(last) else calendar.shift(last, -1, "trading-days")


async def _tell(ctx: Context, standing: DemandStatus, news: str) -> None:
    demand = standing.demand
    what = event("demand-news", demand.id, news)
    if news in ("due", "overdue", "right") or (news == "lapsed" and standing.parent):
        await tell_staff(ctx, demand.body_id, Permission.CLERK, what)
    if news == "right" and demand.kind == "trigger":
        await broadcast_once(ctx, standing.governing, what)
        for each in await demands.of_bodies(ctx.tx, [demand.body_id], "meeting"):
            await demands.update(ctx.tx, each.id, check_at=ctx.now)
    elif news != "due":
        await tell_signers(ctx, demand, news)
