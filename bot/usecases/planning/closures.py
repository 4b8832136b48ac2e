"""Loading a body's closures and make-up days, and what they do to its unfinished meetings."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from bot.store.tables import planning
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, require
from bot.usecases.common.context import Context
from bot.usecases.common.ledger import change_details
from rules.calendar import Calendar
from rules.closures import calendar_of, overlaid, reopened, whole_make_up_years, whole_years
from rules.findings import Finding, refusal
from rules.meeting import Sitting
from rules.planning import with_calendar
from rules.schedule import new_findings
from rules.timeline import Milestone, timeline


@dataclass(frozen=True)
class Effect:
    meeting: StoredMeeting
    moved: list[tuple[Milestone, Milestone]]  # as it was, and as it becomes
    faults: list[Finding]  # that the schedule did not have before


@dataclass(frozen=True)
class ClosuresPreview:
    days: tuple[date, ...]  # every closed weekday of the years concerned
    make_up_days: tuple[date, ...]  # likewise
    reopened: list[date]
    effects: list[Effect]


async def calendar_for(ctx: Context, body_id: int, duty: Permission = Permission.READ) -> Calendar:
    await require(ctx, body_id, duty)
    return calendar_of(
        await planning.closures_of(ctx.tx, body_id), await planning.make_up_days_of(ctx.tx, body_id)
    )


async def preview(
    ctx: Context, body_id: int, given: Collection[date], make_up: Collection[date], *, replace: bool
) -> ClosuresPreview:
    known = await calendar_for(ctx, body_id, Permission.CLERK)
    days = whole_years(known, given, replace=replace)
    worked = whole_make_up_years(known, make_up, replace=replace)
    if not (days or worked):
        raise refusal("calendar.only-weekends")
    effects = [
        _effect(each, with_calendar(each.sitting, days, worked)) for each in await _unfinished(ctx, body_id)
    ]
    return ClosuresPreview(
        days, worked, reopened(known, days), [each for each in effects if each.moved or each.faults]
    )


async def load(
    ctx: Context, body_id: int, given: Collection[date], make_up: Collection[date], *, replace: bool
) -> ClosuresPreview:
    """No published date moves by itself: holders must be told of a change, under its own rules."""
    loading = await preview(ctx, body_id, given, make_up, replace=replace)
    years = set[int]()
    stored = await planning.closures_of(ctx.tx, body_id)
    if (merged := overlaid(stored, loading.days)) != stored:
        await planning.save_closures(ctx.tx, body_id, merged)
        years |= {day.year for day in loading.days}
    stored = await planning.make_up_days_of(ctx.tx, body_id)
    if (merged := overlaid(stored, loading.make_up_days)) != stored:
        await planning.save_make_up_days(ctx.tx, body_id, merged)
        years |= {day.year for day in loading.make_up_days}
    if years:
        await log_action(ctx, body_id, "calendar.deed", ", ".join(map(str, sorted(years))))
    for meeting in await _unfinished(ctx, body_id):
        details = with_calendar(meeting.sitting, loading.days, loading.make_up_days).meeting
        if details != meeting.details:
            await change_details(ctx, meeting, details, "closures")
    return loading


async def _unfinished(ctx: Context, body_id: int) -> list[StoredMeeting]:
    return [
        each for each in await meetings.of_bodies(ctx.tx, [body_id]) if each.status in ("draft", "published")
    ]


def _effect(meeting: StoredMeeting, after: Sitting) -> Effect:
    was = {each.name: each for each in timeline(meeting.sitting)}
    moved = [(was[each.name], each) for each in timeline(after) if each != was[each.name]]
    violations, warnings = new_findings(meeting.sitting, after)
    return Effect(meeting, moved, violations + warnings)
