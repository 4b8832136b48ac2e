"""What a meeting's staff should do next."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.phase import phase_of
from bot.usecases.registers.loading import purpose_due
from rules.calendar import ExchangeNoticeUnseen
from rules.deadlines import deadlines
from rules.findings import Finding, finding
from rules.schedule import calendar_warnings

Task = Literal["register", "publish", "invite", "announce", "calendar"]


@dataclass(frozen=True)
class NextStep(Finding):
    task: Task = field(kw_only=True)


def next_step(meeting: StoredMeeting, has_register: bool, now: datetime) -> NextStep | None:
    if meeting.status in ("announced", "cancelled"):
        return None
    due = _due(meeting, has_register, now)
    for warning in calendar_warnings(meeting.sitting):
        if isinstance(warning, ExchangeNoticeUnseen):
            continue
        task, step = due or ("calendar", finding("calendar.step.load"))
        due = task, finding("calendar.step", step=step, warning=warning)
    if due is None:
        return None
    task, step = due
    return NextStep(step.code, step.article, step.figures, task=task)


def _due(meeting: StoredMeeting, has_register: bool, now: datetime) -> tuple[Task, Finding] | None:
    phase, due = phase_of(meeting, now), purpose_due(meeting, now)
    has_members = has_register if phase == "draft" else meeting.register_id
    if meeting.rulebook.record_date is None and not has_members:
        return "register", finding("company.step.members")
    if due == "early" and not has_register:
        return "register", finding("desk.step.early-register")
    if phase == "draft":
        return "publish", finding("desk.step.publish")
    if meeting.register_id is None:
        if due == "early":
            return "invite", finding("desk.step.invite", day=meeting.details.record_date)
        return "register", finding("desk.step.record-register", day=meeting.details.record_date)
    if phase != "closed":
        return None
    if due == "closing" and meeting.closing_register_id is None:
        return "register", finding("desk.step.closing-register", meeting.rulebook.closing_register)
    last = deadlines(meeting.sitting).get("announce_by")
    if last is None:
        return "announce", finding("company.step.announce", meeting.rulebook.articles.announcement_contents)
    return "announce", finding("desk.step.announce", last.article, last=last.day)
