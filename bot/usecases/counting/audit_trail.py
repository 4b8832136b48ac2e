"""A count that remembers which ledger entry each ballot came from. It needs no database."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from bot.usecases.common.entries import (
    BallotEntry,
    CorrectionEntry,
    Entries,
    UntakenEntry,
    ballots_of,
    count_inputs_of,
    lines_of,
)
from bot.usecases.common.paper_numbers import excesses
from rules.ballots import Ballot, Choice, IgnoredReason
from rules.count import Count, HolderCount, count
from rules.meeting import Sitting
from rules.register import Register
from rules.totals import Column, Part

# Beside the count's own reasons: struck out by a correction, or made before there was a register.
SetAside = Literal["struck", "untaken"]

_FIRST_ROW = 2  # ballots are numbered as in an export, where the heading is row 1
_COLUMNS: dict[Choice, Column] = {"for": "for", "against": "against", "abstain": "abstain"}


class AnswerOutcome(NamedTuple):
    """What became of one answer. With neither `column` nor `reason`, it only asks to end the procedure."""

    seq: int
    entry: BallotEntry | UntakenEntry
    proposal: str
    choice: Choice
    column: Column | None = None
    votes: int = 0
    reason: IgnoredReason | SetAside | None = None
    line: Ballot | None = None  # where the answer is in numbers: this candidate's, or this choice's
    excessive: bool = False  # the numbers spoil it


@dataclass(frozen=True)
class AuditTrail:
    sitting: Sitting
    entries: Entries
    register: Register
    closing: Register | None

    @cached_property
    def count(self) -> Count:
        papers = count_inputs_of(self.entries, itertools.count(_FIRST_ROW))
        return count(self.sitting, self.register, papers, self.closing)

    @cached_property
    def corrections(self) -> dict[int, CorrectionEntry]:
        """By the number of the entry struck out."""
        return {each.strikes: each for each in self.entries.values() if isinstance(each, CorrectionEntry)}

    @property
    def fates(self) -> Iterator[AnswerOutcome]:
        """Of every answer ever handed in, in the ledger's order."""
        return itertools.chain.from_iterable(map(self.fates_of, self.entries))

    def fates_of(self, seq: int) -> list[AnswerOutcome]:
        entry = self.entries[seq]
        if not isinstance(entry, BallotEntry | UntakenEntry):
            return []
        if seq in self.corrections or isinstance(entry, UntakenEntry):
            return _set_aside(seq, entry, "struck" if seq in self.corrections else "untaken")
        if part := self._standing_whole.get(seq):
            columns, votes, spoiled = part.columns, part.attends_with, self.sitting.rulebook.blanks.spoiled
            return [
                AnswerOutcome(seq, entry, proposal, choice, columns.get(proposal, spoiled), votes)
                for proposal, choice in entry.answers.items()
            ]
        ballots = ballots_of(seq, entry, itertools.count(self._first_rows[seq]))
        return [fate for ballot in ballots for fate in self._counted(seq, ballot)]

    @cached_property
    def uncounted(self) -> Counter[IgnoredReason | SetAside]:
        """How many answers did not count, by reason."""
        others = (seq for seq in self.entries if seq not in self._standing_whole)
        return Counter(fate.reason for seq in others for fate in self.fates_of(seq) if fate.reason)

    @cached_property
    def heads(self) -> Counter[tuple[str, Column | None]]:
        """The holders with votes in each column of each proposal, and under None those who attend on it."""
        found: Counter[tuple[str, Column | None]] = Counter()
        for part, holders in alike(each.part for each in self.count.holders):
            for proposal in part.columns:
                for column in (None, *(key for key, votes in part.votes_on(proposal).items() if votes)):
                    found[proposal, column] += holders
        return found

    @cached_property
    def _first_rows(self) -> dict[int, int]:
        """Of each ballot that is not struck out."""
        found, row = {}, _FIRST_ROW
        for seq, entry in self.entries.items():
            if isinstance(entry, BallotEntry) and seq not in self.corrections:
                found[seq], row = row, row + len(entry.answers)
                row += sum(
                    len(each) - 1 for key, each in entry.amounts.items() if each and key in entry.answers
                )
        return found

    @cached_property
    def _standing_whole(self) -> dict[int, Part]:
        """Nearly every ballot: those with no numbers that are all of their holder's standing answers."""
        found = {}
        for seq, first in self._first_rows.items():
            entry = self.entries[seq]
            assert isinstance(entry, BallotEntry)
            if not entry.amounts and (holder := self.counted_holder(entry.account)):
                standing = [(lines[0].row, proposal) for proposal, lines in holder.casting.lines.items()]
                if standing == [*enumerate(entry.answers, first)]:
                    found[seq] = holder.part
        return found

    @cached_property
    def _holders(self) -> dict[str, HolderCount]:
        return {each.rights.holder.key: each for each in self.count.holders}

    def counted_holder(self, account: str) -> HolderCount | None:
        holder = self.register.find(account)
        return self._holders.get(holder.key) if holder else None

    def _counted(self, seq: int, ballot: Ballot) -> Iterator[AnswerOutcome]:
        entry, holder = self.entries[seq], self.counted_holder(ballot.account)
        assert isinstance(entry, BallotEntry)
        standing = holder.casting.lines if holder else {}
        # One answer for all stands on several proposals.
        proposals = [key for key, lines in standing.items() if any(each.row == ballot.row for each in lines)]
        line, election = None if ballot.votes is None else ballot, self.sitting.elections.get(ballot.proposal)
        if holder is None or not proposals:
            named, reason = election.id if election else ballot.proposal, self.count.ignored.get(ballot.row)
            yield AnswerOutcome(seq, entry, named, ballot.choice, reason=reason, line=line)
            return
        part, spoiled = holder.part, self.sitting.rulebook.blanks.spoiled
        for proposal in proposals:
            column = part.columns.get(proposal, spoiled)
            fate = AnswerOutcome(seq, entry, proposal, ballot.choice, column, part.attends_with, line=line)
            if line is None:
                yield fate
            elif election and column == "for":
                yield fate._replace(votes=line.votes or 0)
            elif proposal in part.splits:
                yield fate._replace(column=_COLUMNS.get(line.choice, spoiled), votes=line.votes or 0)
            else:  # the holding counts once, however many lines there are
                first = standing[proposal][0].row == line.row
                over = any(excesses(self.sitting, holder.rights, {proposal: entry.amounts[proposal]}))
                yield fate._replace(votes=part.attends_with * first, excessive=over)


def alike(parts: Iterable[Part]) -> list[tuple[Part, int]]:
    """Each part, with how many put the same votes in the same places. Their faults may differ."""
    first: dict[object, Part] = {}
    times: Counter[object] = Counter()
    for place, part in enumerate(parts):
        plain = (
            part.attends_with,
            part.terminates_with,
            part.small_investor,
            *part.columns,
            *part.columns.values(),
        )
        key = place if part.splits or part.candidates or part.repeats else plain
        first.setdefault(key, part)
        times[key] += 1
    return [(part, times[key]) for key, part in first.items()]


def _set_aside(seq: int, entry: BallotEntry | UntakenEntry, reason: SetAside) -> list[AnswerOutcome]:
    if isinstance(entry, UntakenEntry):
        return [AnswerOutcome(seq, entry, *answer, reason=reason) for answer in entry.answers.items()]
    return [
        AnswerOutcome(
            seq, entry, proposal, line.choice, reason=reason, line=None if line.votes is None else line
        )
        for proposal, lines in lines_of(seq, entry).items()
        for line in lines
    ]
