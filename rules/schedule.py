"""Whether a meeting's dates and notice keep to its rulebook. Every fault is reported, not just the first."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pydantic import BaseModel

from rules.admissibility import bars_to
from rules.authority import in_window
from rules.ballots import ONSITE, Ballot
from rules.deadlines import Deadline, deadlines, record_range
from rules.findings import Finding, Refused, finding
from rules.form import form_doubts, hours_faults, procedure_faults
from rules.majorities import threshold_doubts
from rules.meeting import Sitting
from rules.objection_period import period_doubts, period_faults
from rules.reconvening import is_reconvened
from rules.room import has_room

# The exchanges want two whole trading days between shareholders' record date and the start of voting.
TRADING_DAYS_AHEAD = 3

_NOTICE_KEYS = (
    "security_code",
    "security_name",
    "issuer",
    "outstanding",
    "convener",
    "contact",
    "contact_phone",
)


class NoticeGap(Finding):
    """The notice lacks something that it must say."""


class MissingFacts(NoticeGap):
    """Those that `missing_facts` lists."""


@dataclass(frozen=True)
class ScheduleReport:
    deadlines: dict[str, Deadline]
    violations: list[Finding]
    warnings: list[Finding]


def check_schedule(sitting: Sitting) -> ScheduleReport:
    due = deadlines(sitting)
    violations = [*_date_faults(sitting, due), *procedure_faults(sitting)]
    for proposal in sitting.meeting.proposals:
        violations += bars_to(sitting, proposal)
    warnings = [*_date_doubts(sitting, due), *_odd_terms(sitting), *_other_convener(sitting)]
    warnings += form_doubts(sitting)
    return ScheduleReport(due, violations, warnings)


def date_faults(sitting: Sitting) -> list[Finding]:
    """The violations that other dates or hours would mend."""
    return _date_faults(sitting, deadlines(sitting))


def _date_faults(sitting: Sitting, due: dict[str, Deadline]) -> list[Finding]:
    return [
        *_notice(sitting, due),
        *_record_date(sitting),
        *_registration(sitting, due),
        *room_faults(sitting),
        *_window(sitting, due),
        *period_faults(sitting),
        *hours_faults(sitting),
    ]


def date_doubts(sitting: Sitting) -> list[Finding]:
    return _date_doubts(sitting, deadlines(sitting))


def _date_doubts(sitting: Sitting, due: dict[str, Deadline]) -> list[Finding]:
    return [
        *_odd_dates(sitting, due),
        *_exchange_voting(sitting),
        *period_doubts(sitting),
        *_calendar_warnings(sitting, due),
    ]


def new_findings(before: Sitting, after: Sitting) -> tuple[list[Finding], list[Finding]]:
    """The violations and the warnings that a change brings. Those that were there are not its doing."""
    old, new = check_schedule(before), check_schedule(after)
    return (
        [each for each in new.violations if each not in old.violations],
        [each for each in new.warnings if each not in old.warnings],
    )


def missing_facts(sitting: Sitting) -> list[str]:
    meeting = sitting.meeting
    keys = _NOTICE_KEYS if meeting.form == "remote" else (*_NOTICE_KEYS, "place")
    # Where each member has one vote, no security is voted.
    needless = ("security_name", "outstanding") if sitting.rulebook.votes_per == "head" else ()
    return [key for key in keys if getattr(meeting, key) is None and key not in needless]


def notice_gaps(sitting: Sitting) -> list[Finding]:
    """What the notice must say and the meeting file leaves out."""
    articles, gaps = sitting.rulebook.articles, list[Finding]()
    if missing := missing_facts(sitting):
        gaps.append(
            MissingFacts.of(finding("schedule.notice-incomplete", articles.notice_contents, keys=missing))
        )
    if articles.reconvening and is_reconvened(sitting.meeting) and sitting.meeting.reconvening is None:
        gaps.append(NoticeGap.of(finding("schedule.reconvening-missing", articles.reconvening)))
    return gaps


def calendar_warnings(sitting: Sitting) -> list[Finding]:
    return _calendar_warnings(sitting, deadlines(sitting))


def _calendar_warnings(sitting: Sitting, due: dict[str, Deadline]) -> list[Finding]:
    meeting = sitting.meeting
    days = [meeting.notice_date, meeting.starts.date(), *(each.day for each in due.values())]
    calendar, years = sitting.calendar, {day.year for day in days}
    unknown = not all(map(calendar.knows_make_up_days, years))  # seldom, and the rulebook is slow to search
    return calendar.doubts(years, working_days=unknown and counts_working_days(sitting.rulebook))


def counts_working_days(part: object) -> bool:
    """Whether any period in this part of a rulebook is in working days."""
    if isinstance(part, BaseModel):
        part = vars(part)
    if isinstance(part, dict):
        return part.get("unit") == "working-days" or any(map(counts_working_days, part.values()))
    return isinstance(part, tuple) and any(map(counts_working_days, part))


def _notice(sitting: Sitting, due: dict[str, Deadline]) -> Iterator[Finding]:
    day, last = sitting.meeting.notice_date, due.get("notice_by")
    if last and day > last.day:
        yield finding("schedule.notice-late", last.article, day=day, last=last.day)


def _record_date(sitting: Sitting) -> Iterator[Finding]:
    day, rule = sitting.meeting.record_date, sitting.rulebook.record_date
    if day is None or rule is None or sitting.objection:
        return
    first, last = record_range(sitting)
    if first == last != day:
        yield finding("schedule.record-date.exact", rule.article, day=day, last=last)
    elif not first <= day <= last:
        yield finding("schedule.record-date.range", rule.article, day=day, first=first, last=last)


def _registration(sitting: Sitting, due: dict[str, Deadline]) -> Iterator[Finding]:
    day, last = sitting.meeting.notice_date, due.get("registration_by")
    if last and last.day < day:
        yield finding("schedule.registration-before-notice", last.article, last=last.day, notice=day)


def room_faults(sitting: Sitting) -> Iterator[Finding]:
    meeting = sitting.meeting
    starts, ends = meeting.starts, meeting.ends
    if ends is None or sitting.objection:
        return
    if ends < starts:
        yield finding("schedule.voting-window.ends-first", starts=starts, ends=ends)
    elif has_room(sitting) and ends == starts:
        yield finding("schedule.voting-window.no-length", starts=starts)
    elif ends < (resumes := meeting.openings()[-1]):
        yield finding("schedule.voting-window.ends-adjourned", ends=ends, until=resumes)


def require_usable_room(sitting: Sitting, ballots: Iterable[Ballot]) -> None:
    """A count that dropped the room's ballots over a slip in its hours would be a wrong one."""
    on_site = (each for each in ballots if each.channel == ONSITE)
    if (faults := list(room_faults(sitting))) and not all(
        in_window(sitting, each.time, ONSITE) for each in on_site
    ):
        raise Refused(*faults)


def _window(sitting: Sitting, due: dict[str, Deadline]) -> Iterator[Finding]:
    meeting = sitting.meeting
    opens, closes = meeting.voting_opens, meeting.voting_closes
    # A meeting that itself comes before its notice is already told as a late notice.
    first = opens if "notice_by" in due else meeting.begins()
    if first and first.date() < meeting.notice_date:
        article = (
            due["notice_by"].article if "notice_by" in due else sitting.rulebook.articles.notice_contents
        )
        yield finding("schedule.voting-window.before-notice", article, opens=first, day=meeting.notice_date)
    if opens and closes and closes <= opens:
        yield finding("schedule.voting-window.closes-first", opens=opens, closes=closes)


def _odd_dates(sitting: Sitting, due: dict[str, Deadline]) -> Iterator[Finding]:
    meeting, calendar = sitting.meeting, sitting.calendar
    day = meeting.record_date if sitting.rulebook.record_date else None
    if day and not calendar.is_trading_day(day):
        yield finding("schedule.record-date-closed", day=day)
    if day and day < meeting.notice_date and not sitting.objection:
        yield finding("schedule.record-date-before-notice", day=day, notice=meeting.notice_date)
    if day and (last := due.get("registration_by")) and last.day < day:
        yield finding("schedule.registration-before-record-date", last.article, last=last.day, day=day)
    if day and meeting.voting_opens and meeting.voting_opens.date() <= day:
        yield finding("schedule.opens-before-register", opens=meeting.voting_opens, day=day)


def _exchange_voting(sitting: Sitting) -> Iterator[Finding]:
    """What the exchanges' online-voting rules ask of shareholders. They are no part of the rulebook."""
    meeting, calendar = sitting.meeting, sitting.calendar
    if sitting.rulebook.body != "shareholders":
        return
    if not calendar.is_trading_day(meeting.starts.date()):
        yield finding("schedule.meeting-day-closed", day=meeting.starts.date())
    first = meeting.begins().date()
    last = calendar.shift(first, -TRADING_DAYS_AHEAD, "trading-days")
    if meeting.record_date and meeting.record_date >= calendar.shift(last, 1, "trading-days"):
        yield finding("schedule.record-date-gap", day=meeting.record_date, first=first, last=last)


def _other_convener(sitting: Sitting) -> Iterator[Finding]:
    """Whether the right has passed to them turns on facts that a meeting file does not hold."""
    rule, actual = sitting.rulebook.convening, sitting.meeting.convened_by
    if rule and actual and actual != rule.by:
        yield finding("schedule.other-convener", rule.article, usual=finding(f"notice.party.{rule.by}"))


def _odd_terms(sitting: Sitting) -> Iterator[Finding]:
    rulebook = sitting.rulebook
    for exclusion in sitting.meeting.excluded:
        if exclusion.reason not in rulebook.no_vote.reasons:
            figures = {"account": exclusion.account, "reason": exclusion.reason}
            yield Finding("schedule.exclusion-unlisted", rulebook.no_vote.article, figures)
    conflicted = any(each.reason == "conflict" for each in sitting.meeting.excluded)
    for proposal in sitting.meeting.proposals:
        yield from threshold_doubts(sitting, proposal)
        if proposal.matter == "related-guarantee" and not (proposal.recused or conflicted):
            article = sitting.matter_of(proposal).article
            yield finding("schedule.nobody-recused", article, proposal=proposal.id)
    for group in sitting.conflict_groups:
        if len(group) == 1:
            yield finding("schedule.conflict-group-of-one", proposal=group[0])
        elif rulebook.articles.conflict_group is None:
            yield finding("schedule.conflict-group-unwritten", proposals=group)
