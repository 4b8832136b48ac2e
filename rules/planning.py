"""Lawful dates for a meeting on a given day. The hours are a proposal, within any limits on them."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from rules.basics import BEIJING
from rules.closures import overlaid
from rules.coherence import incoherences
from rules.deadlines import Deadline, reckon, record_range
from rules.findings import Refused, refusal
from rules.form import moment_of
from rules.meeting import Meeting, Sitting
from rules.objection_period import end_of, start_of
from rules.reconvening import RECONVENED as RECONVENED
from rules.rulebook import Rulebook
from rules.schedule import TRADING_DAYS_AHEAD, date_faults, room_faults
from rules.timeline import last_notice_day

ORDINARY = "ordinary"

_DAY = timedelta(days=1)
_OPENS, _STARTS, _CLOSES, _ENDS = time(9, 15), time(14), time(15), time(16)
_QUARTER = timedelta(minutes=15)
_MOMENTS = ("starts", "ends", "voting_opens", "voting_closes")


def revised(sitting: Sitting, **changes: object) -> Sitting:
    return replace(sitting, meeting=sitting.meeting.model_copy(update=changes))


def with_calendar(sitting: Sitting, closures: Collection[date], make_up_days: Collection[date]) -> Sitting:
    """Each year that the given days touch is taken from them whole."""
    return revised(
        sitting,
        closures=overlaid(sitting.meeting.closures, closures),
        make_up_days=overlaid(sitting.meeting.make_up_days or (), make_up_days) or None,
    )


def coherent(sitting: Sitting) -> Sitting:
    if faults := incoherences(sitting.meeting, sitting.rulebook):
        raise Refused(*faults)
    return sitting


def needs_grounds(meeting: Meeting) -> bool:
    """A reconvened meeting has statements of its own in their place."""
    return meeting.procedure not in (ORDINARY, RECONVENED)


def quickest_kind(rulebook: Rulebook) -> str | None:
    """The kind of meeting that needs least notice, which is the one called when something comes up."""
    return max(rulebook.kinds, key=lambda each: rulebook.kinds[each].notice.count, default=None)


def procedures_for(sitting: Sitting) -> list[str]:
    """Those open to its kind of meeting."""
    known = sitting.rulebook.procedures.items()
    return [name for name, each in known if each.kinds is None or sitting.meeting.kind in each.kinds]


def planned(sitting: Sitting, day: date, notice: date | None = None, *, keep_hours: bool = False) -> Sitting:
    """The meeting on `day`, with its notice on `notice` or else as late as the rulebook allows.

    An objection procedure's day is its last, on which the meeting is deemed held.
    """
    # A mistyped year is refused before any day is counted from it.
    hours = dict.fromkeys(("starts", "voting_opens", "voting_closes"), _at(day, _STARTS))
    coherent(revised(sitting, notice_date=notice or day, **hours))
    held = _held_on(sitting, day, keep_hours)
    last = _last_notice(held)
    if notice is None:
        notice = last.day if _is_private(held) else _trading_day_by(held, last.day)
    elif notice > last.day:
        allowed = last_notice_day(held)
        record_first = allowed and notice <= allowed.day and last.day == _record_date(held)
        code = "plan.record-date-first" if record_first else "plan.too-soon"
        raise refusal(code, last.article or None, day=day, notice=notice, first=earliest_day(sitting, notice))
    held = with_notice(held, notice)
    held = revised(held, record_date=_record_date(held))
    if faults := date_faults(held):
        if keep_hours:  # they do not suit the new day
            return planned(sitting, day, notice)
        raise Refused(*faults)
    return held


def with_field(sitting: Sitting, field: str, value: object) -> Sitting:
    """A draft with one field changed, and whatever must move with it."""
    changed = revised(sitting, **{field: value})
    if field in ("voting_opens", "voting_closes") and sitting.meeting.voting_opens is None:
        changed = revised(sitting, voting_opens=value, voting_closes=value)  # a window has two ends or none
    terms = coherent(changed).meeting  # a mistyped year is refused before any day is counted from it
    if field == "notice_date":
        return with_notice(sitting, terms.notice_date)
    if field == "starts":
        return _with_start(sitting, terms.starts)
    if field == "ends" and (faults := list(room_faults(changed))):
        raise Refused(*faults)
    return changed


def has_free_window(sitting: Sitting) -> bool:
    """Whether the convener chooses the hours of remote voting, and neither the rulebook nor the exchange."""
    fixed = sitting.objection or sitting.rulebook.voting_hours or _is_private(sitting)
    return sitting.meeting.voting_opens is not None and not fixed


def usual_windows(sitting: Sitting) -> dict[str, tuple[datetime, datetime]]:
    """By name: the meeting day, the days that lead up to it from the record date, and the days from it."""
    day, record, shift = sitting.meeting.starts.date(), sitting.meeting.record_date, sitting.calendar.shift
    days = {"one-day": (day, day)}
    if record and (first := max(shift(record, 1, "trading-days"), sitting.meeting.notice_date)) < day:
        days["up-to"] = (first, day)
    days["onwards"] = (day, shift(day, 2, "trading-days"))
    return {name: (_at(first, _OPENS), _at(last, _CLOSES)) for name, (first, last) in days.items()}


def with_window(sitting: Sitting, opens: datetime, closes: datetime) -> Sitting:
    changed = coherent(revised(sitting, voting_opens=opens, voting_closes=closes))
    if faults := date_faults(changed):
        raise Refused(*faults)
    return changed


def with_notice(sitting: Sitting, day: date) -> Sitting:
    """An objection procedure opens with its notice."""
    opening = {"voting_opens": start_of(day)} if sitting.objection else {}
    return revised(sitting, notice_date=day, **opening)


def _with_start(sitting: Sitting, starts: datetime) -> Sitting:
    """The room keeps its length. On another day, the window keeps its hours and the record date follows."""
    old = sitting.meeting
    step, days = starts - old.starts, starts.date() - old.starts.date()
    if sitting.objection:
        return revised(sitting, starts=starts, voting_closes=starts)
    moved = _later(sitting, step if old.voting_opens == old.starts and _is_private(sitting) else days)
    moved = revised(
        moved,
        starts=starts,
        ends=old.ends + step if old.ends and old.ends > old.starts else None,
        feedback_by=old.feedback_by and old.feedback_by + days,
    )
    return revised(moved, record_date=_record_date(moved)) if days else moved


def still_to_come(sitting: Sitting, now: datetime) -> Sitting:
    """A meeting called for today, too late for its hours, starts on a quarter hour soon after `now`."""
    meeting = sitting.meeting
    soon = now.replace(minute=now.minute // 15 * 15, second=0, microsecond=0) + 2 * _QUARTER
    first = meeting.begins()
    if meeting.starts.date() != now.date() or sitting.objection or first >= soon:
        return sitting
    later = _later(sitting, soon - first)
    return sitting if date_faults(later) else later


def earliest_day(sitting: Sitting, notice: date) -> date:
    day = notice
    while _last_notice(_held_on(sitting, day)).day < notice:
        day += _DAY
    return day


def earliest_trading_day(sitting: Sitting, notice: date) -> date:
    """The day to propose: a meeting on a closed day is lawful, but few would choose it."""
    first = earliest_day(sitting, notice)
    return first if first == notice else sitting.calendar.shift(first - _DAY, 1, "trading-days")


def _last_notice(sitting: Sitting) -> Deadline:
    """No later than registration or the record date, so that whoever reads the notice can still act on it."""
    last = last_notice_day(sitting) or Deadline(sitting.meeting.starts.date(), "")
    if sitting.objection:
        return last
    rule, day = sitting.rulebook.record_date, _record_date(sitting)
    if period := sitting.rulebook.registration_by:
        closing = reckon(revised(sitting, record_date=day), period)
        last = closing if closing.day < last.day else last
    if rule and day and day < last.day:
        return Deadline(day, rule.article)
    return last


def _is_private(sitting: Sitting) -> bool:
    """Members who vote by head are told directly and sit together, whatever the exchange's hours."""
    return sitting.rulebook.votes_per == "head"


def _record_date(sitting: Sitting) -> date | None:
    rule, day = sitting.rulebook.record_date, sitting.meeting.starts.date()
    if rule is None:
        return None
    if sitting.objection:  # as early as can be, since the bot takes no objection without the register
        return sitting.calendar.shift(sitting.meeting.notice_date - _DAY, 1, "trading-days")
    first, latest = record_range(sitting)
    ahead = [latest] if rule.latest else _trading_days_before(sitting, day)
    return next((each for each in (_trading_day_by(sitting, by) for by in ahead) if each >= first), latest)


def _trading_days_before(sitting: Sitting, day: date) -> list[date]:
    return [sitting.calendar.shift(day, count, "trading-days") for count in range(-TRADING_DAYS_AHEAD, 0)]


def _later(sitting: Sitting, step: timedelta) -> Sitting:
    moments = {key: getattr(sitting.meeting, key) for key in _MOMENTS}
    return revised(sitting, **{key: each and each + step for key, each in moments.items()})


def _held_on(sitting: Sitting, day: date, keep_hours: bool = False) -> Sitting:
    meeting = sitting.meeting
    if sitting.objection:
        closes = end_of(day)
        return revised(sitting, form="remote", starts=closes, ends=None, voting_closes=closes)
    if keep_hours:
        return _later(sitting, day - meeting.starts.date())
    window = _window(sitting, day)
    if meeting.form == "onsite":
        return revised(sitting, starts=_at(day, _STARTS), ends=_at(day, _ENDS), **dict.fromkeys(window))
    ends = None if meeting.form == "remote" else _at(day, _ENDS)
    return revised(sitting, starts=_at(day, _STARTS), ends=ends, **window)


def _window(sitting: Sitting, day: date) -> dict[str, datetime]:
    opens, closes = (
        _at(day, each) for each in ((_STARTS, _ENDS) if _is_private(sitting) else (_OPENS, _CLOSES))
    )
    if hours := sitting.rulebook.voting_hours:
        opens = min(max(opens, moment_of(hours.opens_from, day)), moment_of(hours.opens_by, day))
        closes = max(closes, moment_of(hours.closes_from, day))
    return {"voting_opens": opens, "voting_closes": closes}


def _at(day: date, hour: time) -> datetime:
    return datetime.combine(day, hour, BEIJING)


def _trading_day_by(sitting: Sitting, day: date) -> date:
    return sitting.calendar.shift(day + _DAY, -1, "trading-days")
