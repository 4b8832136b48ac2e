"""A meeting's days and deadlines in the order in which they come."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from rules.articles import citable
from rules.basics import BEIJING
from rules.deadlines import Deadline, deadlines, mandates_by, notice_period, reckon, voting_end
from rules.meeting import Sitting
from rules.room import has_room


@dataclass(frozen=True, slots=True)
class Milestone:
    name: str
    when: date  # a datetime where the hour matters
    article: str | None = None

    @property
    def last_moment(self) -> datetime:
        if isinstance(self.when, datetime):
            return self.when
        return datetime.combine(self.when, time.max, BEIJING)


def last_notice_day(sitting: Sitting) -> Deadline | None:
    """Under an objection procedure, the last day that leaves holders the whole period."""
    if sitting.objection is None:
        period = notice_period(sitting)
        return reckon(sitting, period) if period else None
    runs, closes = sitting.objection.runs, (sitting.meeting.voting_closes or sitting.meeting.starts).date()
    day = closes
    while sitting.calendar.shift(day, runs.count, runs.unit) > closes:
        day -= timedelta(days=1)
    return Deadline(day, runs.article)


def timeline(sitting: Sitting) -> list[Milestone]:
    meeting, rulebook, due = sitting.meeting, sitting.rulebook, deadlines(sitting)
    objection = sitting.objection.article if sitting.objection else None
    notice, announce = last_notice_day(sitting), due.get("announce_by")
    record = meeting.record_date
    if notice and record and not objection and meeting.notice_date <= record < notice.day:
        notice = Deadline(record, "")  # ours, not the rulebook's: the notice comes before the record date
    steps: list[tuple[str, date | None, str | None]] = [
        *([("notice_by", notice.day, notice.article)] if notice else []),
        *(
            (name, due[name].day, due[name].article)
            for name in ("proposals_by", "change_by", "registration_by")
            if name in due
        ),
        ("feedback_by", meeting.feedback_by, rulebook.articles.feedback),
        ("record_date", meeting.record_date, None if objection else rulebook.register_article),
        ("mandates_by", mandates_by(sitting), rulebook.proxy.article),
        ("voting_opens", meeting.voting_opens, objection),
        ("voting_closes", meeting.voting_closes, objection),
        ("starts", meeting.starts, objection),
        ("ends", meeting.ends if has_room(sitting) else None, None),
        (
            "closing_register",
            voting_end(sitting).date() if rulebook.closing_register else None,
            rulebook.closing_register,
        ),
        *([("announce_by", announce.day, announce.article)] if announce else []),
    ]
    return sorted(
        (Milestone(name, when, citable(article)) for name, when, article in steps if when),
        key=lambda each: (each.last_moment.date(), each.name != "notice_by", each.last_moment),
    )
