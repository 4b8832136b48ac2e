"""What `doctor` reports, and its checks of the database and the calendars. They change nothing."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from bot.store import health
from bot.store.engine import sqlite
from bot.store.engine.database import Location, Transaction, shown
from bot.store.health import problems_refused
from bot.store.migrate import known_revisions
from bot.store.tables import planning
from bot.store.tables.common import bodies, meetings
from bot.usecases.records.integrity import examine
from rules.basics import beijing_day
from rules.calendar import Calendar
from rules.closures import calendar_of
from rules.deadlines import deadlines, voting_end
from rules.findings import Finding, Refused, finding
from rules.schedule import calendar_warnings

Subject = Literal[
    "settings",
    "proxy",
    "token",
    "webhook",
    "database",
    "records",
    "disk",
    "backlog",
    "calendar",
    "web",
    "sms",
    "email",
    "time-stamp",
    "mailbox",
]
Status = Literal["ok", "warning", "fault"]


@dataclass(frozen=True, slots=True)
class Check:
    """One line of what `doctor` reports."""

    subject: Subject
    status: Status
    finding: Finding


def faults(subject: Subject, refused: Refused) -> list[Check]:
    return [Check(subject, "fault", each) for each in refused.findings]


_MEGABYTE = 2**20
_LEAST_FREE, _AMPLE_FREE = 100 * _MEGABYTE, 1024 * _MEGABYTE
_LONGEST_WAIT = timedelta(minutes=5)


async def check_database(location: Location, now: datetime) -> list[Check]:
    checks: list[Check] = []
    try:
        if isinstance(location, Path):
            sqlite.require_recent()
        with problems_refused(location):
            # Opening it to write shows that it is not locked.
            async with health.open_unmigrated(location, writes=True) as tx:
                found, known = await health.known_revision(tx, location), known_revisions()[-1]
            figures = {"database": shown(location), "found": found}
            if found != known:
                checks.append(Check("database", "warning", finding("doctor.older", known=known, **figures)))
            else:
                checks.append(Check("database", "ok", finding("doctor.current", **figures)))
                async with health.open_unmigrated(location) as tx:
                    checks += await _records(tx)
                    checks += [await _backlog(tx, now), *await _calendars(tx, beijing_day(now).year)]
    except Refused as refused:
        checks += faults("database", refused)
    return checks + (_disk(location) if isinstance(location, Path) else [])


async def _records(tx: Transaction) -> list[Check]:
    found = await examine(tx)
    sound = finding("backup.sound", meetings=found.meetings, entries=found.entries, registers=found.registers)
    return [Check("records", "fault", each) for each in found.faults] or [Check("records", "ok", sound)]


async def _backlog(tx: Transaction, now: datetime) -> Check:
    left = await health.backlog(tx)
    figures = {"inputs": left.inputs, "messages": left.messages}
    if left.oldest and now - left.oldest > _LONGEST_WAIT:
        return Check("backlog", "fault", finding("doctor.stuck", since=left.oldest, **figures))
    return Check("backlog", "ok", finding("doctor.backlog", **figures))


async def _calendars(tx: Transaction, this_year: int) -> list[Check]:
    checks = []
    for meeting in [*await meetings.with_status(tx, "draft"), *await meetings.with_status(tx, "published")]:
        sitting, details = meeting.sitting, meeting.details
        days = [details.notice_date, voting_end(sitting), *(each.day for each in deadlines(sitting).values())]
        years = sorted({day.year for day in days if sitting.calendar.is_estimated(day.year)})
        if years:
            lacks = finding(
                "doctor.meeting-years", meeting=meeting.id, years=years, code=details.security_code
            )
            checks.append(Check("calendar", "warning" if meeting.status == "draft" else "fault", lacks))
            continue
        for doubt in calendar_warnings(sitting):
            about = finding("calendar.fault", id=meeting.id, title=details.title, fault=doubt)
            checks.append(Check("calendar", "warning", about))
    known = await bodies.among(tx, None)
    lacking = [
        body.code
        for body in known
        if not calendar_of(await planning.closures_of(tx, body.id)).is_confirmed(this_year)
    ]
    if lacking or not (known or Calendar().is_confirmed(this_year)):
        if not Calendar().is_estimated(this_year):
            return [Check("calendar", "warning", *Calendar().doubts([this_year])), *checks]
        lacks = finding("doctor.year-lacking", year=this_year, codes=lacking or "—")
        return [Check("calendar", "warning", lacks), *checks]
    return [Check("calendar", "ok", finding("doctor.year-covered", year=this_year)), *checks]


def _disk(file: Path) -> list[Check]:
    try:
        free, size = shutil.disk_usage(file.parent).free, file.stat().st_size
    except OSError:
        return []
    figures = {"free": free // _MEGABYTE, "size": -(-size // _MEGABYTE)}
    if free >= max(_AMPLE_FREE, 2 * size):  # a backup is checked on a second copy
        return [Check("disk", "ok", finding("doctor.disk", **figures))]
    return [
        Check("disk", "fault" if free < _LEAST_FREE else "warning", finding("doctor.disk-low", **figures))
    ]
