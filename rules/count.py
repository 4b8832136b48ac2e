"""The count: a pure function of the meeting, its registers and what was handed in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from rules.ballots import ONSITE, Ballot, IgnoredReason, Mandate
from rules.casting import Casting, cast
from rules.colleagues import vetted
from rules.findings import Finding, finding
from rules.franchise import Franchise, Rights
from rules.meeting import Sitting
from rules.outcome import Result, decide
from rules.register import Register
from rules.totals import Part, Totals, part_of


@dataclass(frozen=True)
class Papers:
    ballots: Sequence[Ballot] = ()
    checked_in: Sequence[str] = ()
    mandates: Sequence[Mandate] = ()


@dataclass(frozen=True, slots=True)
class HolderCount:
    rights: Rights
    casting: Casting
    part: Part


@dataclass(frozen=True)
class Count:
    result: Result
    holders: list[HolderCount]  # those who handed something in, or attend by their silence
    ignored: dict[int, IgnoredReason]  # by row, in order
    warnings: list[Finding]
    totals: Totals


def count(sitting: Sitting, register: Register, papers: Papers, closing: Register | None = None) -> Count:
    franchise = Franchise(sitting, register, closing)
    holders = list(count_holders(franchise, papers))
    totals = Totals()
    ignored: dict[int, IgnoredReason] = {
        ballot.row: "not-on-register" for ballot in papers.ballots if register.find(ballot.account) is None
    }
    for holder in holders:
        totals.add(holder.part)
        ignored |= holder.casting.ignored
    result = decide(franchise, totals)
    warnings = list(_doubts(sitting, register, papers, closing))
    warnings += [each for proposal in result.proposals for each in proposal.warnings]
    return Count(result, holders, dict(sorted(ignored.items())), warnings, totals)


def count_holders(franchise: Franchise, papers: Papers) -> Iterator[HolderCount]:
    sitting, register = franchise.sitting, franchise.register
    ballots: defaultdict[str, list[Ballot]] = defaultdict(list)
    mandates: defaultdict[str, list[Mandate]] = defaultdict(list)
    for account, theirs in groupby(papers.ballots, attrgetter("account")):
        if holder := register.find(account):
            ballots[holder.key] += theirs
    for mandate in vetted(franchise, papers.mandates):
        if holder := register.find(mandate.account):
            mandates[holder.key].append(mandate)
    # Whoever asks to defer a vote is there to ask.
    present = [
        *papers.checked_in,
        *(account for each in sitting.meeting.proposals for account in each.deferred_by),
    ]
    checked_in = {holder.key: None for account in present if (holder := register.find(account))}
    for key in list(register.holders if sitting.objection else {**ballots, **checked_in}):
        rights = franchise.rights(register.holders[key])
        casting = cast(sitting, rights, ballots[key], mandates[key])
        yield HolderCount(rights, casting, part_of(sitting, rights, casting, key in checked_in))


def _doubts(
    sitting: Sitting, register: Register, papers: Papers, closing: Register | None
) -> Iterator[Finding]:
    """Inputs that changed nothing, though whoever wrote them meant them to."""
    for source, accounts in (
        ("meeting", sitting.meeting.named_accounts()),
        ("attendance", papers.checked_in),
        ("proxies", [mandate.account for mandate in papers.mandates]),
    ):
        if unknown := [account for account in dict.fromkeys(accounts) if register.find(account) is None]:
            yield finding(f"result.unknown-accounts.{source}", accounts=unknown)
    if sitting.rulebook.votes_per == "head" and register.total != len(register.holders):
        yield finding("body.one-vote-each", sitting.rulebook.articles.one_vote)
    if closing is not None and sitting.rulebook.closing_register is None:
        yield finding("result.closing-register-unused")
    if sitting.meeting.voting_opens is None and any(each.channel != ONSITE for each in papers.ballots):
        yield finding("result.no-remote-window")
    roomless = sitting.meeting.form == "remote" and not sitting.objection
    if roomless and (rows := [each.row for each in papers.ballots if each.channel == ONSITE]):
        yield finding("result.onsite-without-room", rows=rows)
