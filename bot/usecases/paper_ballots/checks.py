"""Faults are slips that keep a paper out of the ledger. Doubts are for the confirmer to weigh."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from bot.usecases.common.answers import Marks, choices_at, instructed, unvoted
from bot.usecases.common.entries import (
    BallotEntry,
    CheckInEntry,
    Entry,
    MandateEntry,
    Signed,
    mandates_of,
    unstruck,
)
from bot.usecases.common.paper_items import PaperBallot, PaperMandate
from bot.usecases.common.paper_numbers import excesses, require_no_candidates
from bot.usecases.common.seats import Seat
from bot.usecases.onsite.check_in import arrival_of
from bot.usecases.proxies.appointing import has_proxy
from rules.authority import adjourned_at, in_window, room_gap_at, suspended_at
from rules.ballots import ONSITE, Choice
from rules.basics import beijing_day
from rules.casting import conflicted_groups
from rules.deadlines import mandates_by
from rules.findings import Finding, Refused, finding, refusal
from rules.meeting import Sitting
from rules.room import has_room, name_key

Strikable = BallotEntry | MandateEntry | CheckInEntry
_HANDLING = {*Signed.model_fields, "paper", "code", "votes", "ignored", "identified"}


class EnteredTwice(Finding):
    """The same paper is in the ledger, or waits to be."""


def is_strikable(entry: Entry) -> bool:
    """Only what staff typed in can be their slip."""
    return isinstance(entry, CheckInEntry) or (
        isinstance(entry, BallotEntry | MandateEntry) and entry.paper is not None
    )


def require_receivable(sitting: Sitting, time: datetime, now: datetime) -> None:
    if time > now:
        raise refusal("paper.fault.future", time=time, now=now.replace(microsecond=0))
    if beijing_day(time) < sitting.meeting.notice_date:
        raise refusal("paper.fault.before-notice", time=time, day=sitting.meeting.notice_date)


def require_sound_ballot(sitting: Sitting, ballot: PaperBallot, marks: Marks, now: datetime) -> None:
    require_receivable(sitting, ballot.time, now)
    if ballot.channel == ONSITE and not has_room(sitting):
        raise refusal("room.none")
    _require_answers(sitting, marks.answers, (*choices_at(sitting), "spoiled"))


def require_sound_mandate(sitting: Sitting, mandate: PaperMandate, now: datetime) -> None:
    for time in filter(None, (mandate.lodged, mandate.revoked)):
        require_receivable(sitting, time, now)
    _require_answers(sitting, mandate.instructions, choices_at(sitting))
    for proposal, choice in mandate.instructions.items():
        require_no_candidates(sitting, proposal, choice)
    for candidate in mandate.allocations:
        election = sitting.elections.get(candidate)
        if election is None:
            raise refusal("paper.fault.not-on-agenda", proposal=candidate, known=list(sitting.elections))
        if election.id in mandate.instructions:
            raise refusal("paper.typed.two-marks", proposal=election.id)
    if not (mandate.instructions or mandate.allocations or mandate.discretion):
        raise refusal("proxy.empty", sitting.rulebook.proxy.article)


def require_new(seat: Seat, entry: BallotEntry | MandateEntry) -> None:
    said = entry.model_dump(exclude=_HANDLING)
    for each in unstruck(seat.entries).values():
        if is_strikable(each) and each.model_dump(exclude=_HANDLING) == said:
            raise Refused(EnteredTwice.of(finding("paper.fault.twice", holder=seat.holder.name)))


def _require_answers(sitting: Sitting, answers: Mapping[str, Choice], allowed: tuple[Choice, ...]) -> None:
    for proposal, choice in answers.items():
        if proposal not in sitting.agenda:
            article, known = sitting.rulebook.articles.agenda, list(sitting.agenda)
            raise refusal("paper.fault.not-on-agenda", article, proposal=proposal, known=known)
        if choice not in allowed:
            raise refusal("paper.fault.choice", sitting.rulebook.blanks.article, choice=choice, known=allowed)


def _time_doubts(sitting: Sitting, entry: BallotEntry) -> Iterator[Finding]:
    rulebook, details = sitting.rulebook, sitting.meeting
    if entry.channel == ONSITE and adjourned_at(details, entry.time):
        yield finding("paper.doubt.suspended", rulebook.articles.adjournment)
    elif entry.channel == ONSITE and (gap := room_gap_at(details, entry.time)):
        yield finding("suspend.room.in-gap", ends=gap.since, time=gap.until)
    elif suspended_at(sitting, entry.time, entry.channel):
        yield finding("paper.doubt.suspended", rulebook.articles.suspension)
    elif not in_window(sitting, entry.time, entry.channel):
        if entry.channel == ONSITE and entry.time < details.starts:
            yield finding("paper.doubt.before-room", time=details.starts)
        elif entry.channel == ONSITE:
            yield finding("paper.doubt.after-room", time=details.ends)
        elif details.voting_closes:
            closes = details.terminated or details.voting_closes
            yield finding("paper.doubt.window", opens=details.voting_opens, closes=closes)
        else:
            yield finding("vote.on-site-only", starts=details.starts)


def ballot_doubts(sitting: Sitting, before: Seat, after: Seat, entry: BallotEntry) -> Iterator[Finding]:
    rulebook = sitting.rulebook
    yield from _time_doubts(sitting, entry)
    yield from excesses(sitting, before.rights, entry.amounts)
    if entry.channel == ONSITE and not arrival_of(before) and not (entry.agent and rulebook.proxy.colleagues):
        yield finding("paper.doubt.not-checked-in", rulebook.articles.sign_in_book)
    if left := [each for each in unvoted(sitting, after) if each not in entry.answers]:
        yield finding("paper.doubt.unanswered", rulebook.blanks.article, proposals=left)
    for group in conflicted_groups(sitting, after.casting.choices()):
        yield finding("paper.doubt.conflict", rulebook.articles.conflict_group, proposals=group)


def mandate_doubts(sitting: Sitting, before: Seat, entry: MandateEntry) -> Iterator[Finding]:
    details, article = sitting.meeting, sitting.rulebook.proxy.article
    if (last := mandates_by(sitting)) and entry.lodged > last:
        yield finding("paper.doubt.lodged-late", article, last=last)
    first_use = beijing_day(max(entry.lodged, details.begins()))
    if entry.valid_until < first_use:
        yield finding("paper.doubt.expired", article, first=first_use)
    yield from excesses(sitting, before.rights, instructed(sitting, mandates_of({0: entry})[0]).amounts)
    if has_proxy(before, entry.lodged):
        agents = [each.agent for each in before.mandates.values() if each.revoked is None]
        yield finding("paper.doubt.second-mandate", agents=agents)


def striking_doubts(after: Seat) -> Iterator[Finding]:
    came = arrival_of(after)
    agents = [name_key(each.agent) for each in after.mandates.values()]
    if came and came.as_proxy and name_key(came.attendee) not in agents:
        yield finding("paper.doubt.proxy-checked-in", name=came.attendee)
