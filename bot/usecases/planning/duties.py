"""Reminds staff of each duty before it falls due: once, and again if its deadline moves."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time

from bot.store.tables import planning
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell_staff
from rules.basics import BEIJING
from rules.deadlines import voting_end
from rules.findings import refusal
from rules.timeline import Milestone, timeline

_MORNING = time(9, tzinfo=BEIJING)


@dataclass(frozen=True)
class Reminder:
    name: str
    milestone: Milestone
    since: datetime
    until: datetime
    permission: Permission = Permission.CLERK

    @property
    def due(self) -> datetime:
        return self.milestone.last_moment

    @property
    def stamp(self) -> str:
        return f"{self.due:%Y%m%d%H%M}"


async def tick(ctx: Context, meeting: StoredMeeting) -> list[datetime]:
    """Returns the moments at which more may fall due."""
    coming = _coming(meeting, ctx.now)
    current = [each for each in coming if each.since <= ctx.now]
    given = await planning.reminders_given(ctx.tx, {meeting.id}) if current else set()
    for each in current:
        if (meeting.id, each.name, each.due) not in given:
            await planning.note_reminder(ctx.tx, meeting.id, each.name, each.due)
            await tell_staff(
                ctx, meeting.body_id, each.permission, event("duty-due", meeting.id, each.name, each.stamp)
            )
    return [each.since for each in coming]


async def still_due(ctx: Context, meeting_id: int, name: str, stamp: str) -> tuple[StoredMeeting, Reminder]:
    """Refused once the duty is done or its deadline has moved, so that a delayed reminder is dropped."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    for each in _coming(meeting, ctx.now):
        if (each.name, each.stamp) == (name, stamp) and each.since <= ctx.now:
            return meeting, each
    raise refusal("home.stale")


def _coming(meeting: StoredMeeting, now: datetime) -> list[Reminder]:
    if meeting.status == "draft" and now > meeting.details.starts:  # abandoned: not worth its date arithmetic
        return []
    return [each for each in _undone(meeting) if now <= each.until]


def _undone(meeting: StoredMeeting) -> Iterator[Reminder]:
    steps = {each.name: each for each in timeline(meeting.sitting)}

    def on_eve(name: str, step: Milestone, permission: Permission = Permission.CLERK) -> Reminder:
        eve = meeting.sitting.calendar.shift(step.last_moment.date(), -1, "trading-days")
        return Reminder(name, step, _morning(eve), step.last_moment, permission)

    if meeting.status == "draft" and "notice_by" in steps:
        yield on_eve("publish", steps["notice_by"], Permission.CONVENE)
    if meeting.status != "published":
        return
    if "change_by" in steps:
        yield on_eve("change", steps["change_by"])
    if "mandates_by" in steps:
        yield on_eve("mandates", steps["mandates_by"])
    ends, opens = voting_end(meeting.sitting), meeting.details.voting_opens or meeting.details.starts
    # Once voting has opened without a register, the timetable raises its own alarm.
    if meeting.register_id is None and (day := meeting.details.record_date):
        yield Reminder("register", steps["record_date"], _morning(day), opens)
    elif meeting.register_id is None:
        yield on_eve("members", Milestone("starts", opens))
    if "closing_register" in steps and meeting.closing_register_id is None and not meeting.details.terminated:
        yield Reminder("closing-register", steps["closing_register"], _morning(ends.date()), ends)
    if announce := steps.get("announce_by"):
        yield Reminder(
            "announce", announce, max(ends, on_eve("announce", announce).since), announce.last_moment
        )


def _morning(day: date) -> datetime:
    return datetime.combine(day, _MORNING)
