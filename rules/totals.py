"""Sums over holders. Each holder's part depends on nobody else's, so running totals equal a recount."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import sub
from typing import Literal

from rules.ballots import Choice
from rules.casting import Casting, Lines, conflicted_groups
from rules.elections import allocation
from rules.franchise import Rights
from rules.meeting import Proposal, Sitting
from rules.repeats import Repeat, Shift
from rules.spoiling import Spoiled, spoiled_whole

Column = Literal["for", "against", "abstain", "void", "uncast"]
COLUMNS: tuple[Column, ...] = ("for", "against", "abstain", "void", "uncast")


@dataclass(frozen=True, slots=True)
class Part:
    """What one holder adds to the totals."""

    attends_with: int
    columns: dict[str, Column]  # by proposal: where their votes go, but for any that are split
    terminates_with: int
    splits: dict[str, Counter[Column]] = field(default_factory=dict)  # a nominee's, by proposal
    candidates: Counter[str] = field(default_factory=Counter)
    small_investor: bool = False
    spoiled: tuple[Spoiled, ...] = ()
    repeats: tuple[Repeat, ...] = ()

    def votes_on(self, proposal: str) -> Mapping[Column, int]:
        if proposal in self.splits:
            split = self.splits[proposal]
            return split + Counter({self.columns[proposal]: self.attends_with - split.total()})
        return {self.columns[proposal]: self.attends_with} if proposal in self.columns else {}


def part_of(sitting: Sitting, rights: Rights, casting: Casting, checked_in: bool) -> Part:
    part = _standing_part(sitting, rights, casting, checked_in)
    if casting.later and sitting.rulebook.articles.first_vote is None:
        return replace(part, repeats=tuple(_repeats(sitting, rights, casting, checked_in, part)))
    return part


def _standing_part(sitting: Sitting, rights: Rights, casting: Casting, checked_in: bool) -> Part:
    terminates_with = rights.kept if casting.termination else 0
    spoiled = {
        key: fault
        for key, lines in casting.lines.items()
        if (fault := spoiled_whole(rights, sitting.agenda[key], lines))
    }
    valid = {key: lines for key, lines in casting.lines.items() if key not in spoiled}
    attends_with = rights.weight
    if rights.nominee:  # it attends only for those of its clients who answered
        attends_with = max((_reported(rights, sitting.agenda[key], valid[key]) for key in valid), default=0)
    if not (attends_with and (checked_in or casting.lines or sitting.objection)):
        return Part(0, {}, terminates_with, spoiled=tuple(spoiled.values()))
    attended = [
        proposal
        for proposal in sitting.agenda
        if rights.may_vote_on(proposal) and (checked_in or proposal not in casting.absent_from)
    ]
    # Silence is a vote for in an objection procedure, in a conflict group as anywhere.
    choices: dict[str, Choice] = dict.fromkeys(attended if sitting.objection else (), "for")
    choices |= {key: lines[0].choice if key in valid else "spoiled" for key, lines in casting.lines.items()}
    splits: dict[str, Counter[Column]] = {}
    candidates: Counter[str] = Counter()
    for key, lines in valid.items() if sitting.elections or rights.nominee else ():
        if sitting.agenda[key].candidates:
            candidates.update(allocation(lines))
        elif rights.nominee and lines[0].votes is not None:
            splits[key], choices[key] = _split(sitting, lines), "abstain"
    abstained = {
        proposal for group in _conflicts(sitting, choices, splits, attends_with) for proposal in group
    }
    columns: dict[str, Column] = {
        key: "abstain" if key in abstained else _column(sitting, choices.get(key)) for key in attended
    }
    for key, lines in valid.items() if abstained or splits else ():
        if key in abstained and any(line.choice != "abstain" for line in lines):
            spoiled[key] = Spoiled(key, "conflict", lines[0].account)
        elif key in splits and any(line.choice == "spoiled" for line in lines):
            spoiled[key] = Spoiled(key, "marked", lines[0].account)
    splits = {key: split for key, split in splits.items() if key not in abstained}
    small, faults = rights.small_investor, tuple(spoiled.values())
    return Part(attends_with, columns, terminates_with, splits, candidates, small, faults)


def _repeats(
    sitting: Sitting, rights: Rights, casting: Casting, checked_in: bool, part: Part
) -> Iterator[Repeat]:
    lines, instead = dict(casting.lines), []
    for key, later in casting.later:
        lines[key] = later
        instead.append(_standing_part(sitting, rights, replace(casting, lines=lines), checked_in))
    for key, proposal in sitting.agenda.items():
        standing = _figures(part, proposal)
        shifts = tuple(tuple(map(sub, _figures(each, proposal), standing)) for each in instead)
        if any(map(any, shifts)):
            yield Repeat(key, casting.later[-1][1][0].account, shifts)


def _figures(part: Part, proposal: Proposal) -> list[int]:
    votes = part.votes_on(proposal.id)
    return [
        *(votes.get(each, 0) for each in COLUMNS),
        *(part.candidates[each.id] for each in proposal.candidates),
    ]


def _reported(rights: Rights, proposal: Proposal, lines: Lines) -> int:
    """How many of a nominee's shares a ballot speaks for."""
    if all(line.votes is None for line in lines):
        return rights.weight
    return -(-sum(line.votes or 0 for line in lines) // (proposal.seats or 1))


def _split(sitting: Sitting, lines: Lines) -> Counter[Column]:
    split: Counter[Column] = Counter()
    for line in lines:
        split[_column(sitting, line.choice)] += line.votes or 0
    return split


def _conflicts(
    sitting: Sitting, choices: Mapping[str, Choice], splits: Mapping[str, Counter[Column]], weight: int
) -> list[list[str]]:
    """A nominee's clients may favour different proposals of a group, so long as no share favours two."""
    if not splits:
        return conflicted_groups(sitting, choices)
    in_favour = {
        key: splits[key]["for"] if key in splits else weight * (choice == "for")
        for key, choice in choices.items()
    }
    return [
        group for group in sitting.conflict_groups if sum(in_favour.get(key, 0) for key in group) > weight
    ]


def _column(sitting: Sitting, choice: Choice | None) -> Column:
    if choice is None:
        return sitting.rulebook.blanks.missing
    if choice == "spoiled":
        return sitting.rulebook.blanks.spoiled
    return "against" if choice == "terminate" else choice


@dataclass
class Sums:
    columns: defaultdict[str, Counter[Column]] = field(default_factory=lambda: defaultdict(Counter))
    candidates: Counter[str] = field(default_factory=Counter)

    def on(self, proposal: str) -> dict[Column, int]:
        return {column: self.columns[proposal][column] for column in COLUMNS}

    def add(self, part: Part, times: int) -> None:
        whole = times * part.attends_with
        for proposal, column in part.columns.items():
            if proposal in part.splits:
                for share, votes in part.votes_on(proposal).items():
                    self.columns[proposal][share] += times * votes
            else:
                self.columns[proposal][column] += whole
        for candidate, votes in part.candidates.items():
            self.candidates[candidate] += times * votes

    def shifted(self, proposal: Proposal, shift: Shift) -> "Sums":
        """Of this proposal alone."""
        votes, candidates = Counter(self.columns[proposal.id]), Counter(self.candidates)
        votes.update(dict(zip(COLUMNS, shift, strict=False)))
        candidates.update(
            dict(zip((each.id for each in proposal.candidates), shift[len(COLUMNS) :], strict=True))
        )
        return Sums(defaultdict(Counter, {proposal.id: votes}), candidates)


@dataclass
class Totals:
    holders: int = 0
    votes: int = 0
    terminating: int = 0
    everyone: Sums = field(default_factory=Sums)
    small: Sums = field(default_factory=Sums)
    spoiled: Counter[Spoiled] = field(default_factory=Counter)
    repeats: Counter[Repeat] = field(default_factory=Counter)

    def add(self, part: Part, times: int = 1) -> None:
        """`times=-1` takes a holder's earlier part back out."""
        self.holders += times * bool(part.attends_with)
        self.votes += times * part.attends_with
        self.terminating += times * part.terminates_with
        self.everyone.add(part, times)
        if part.small_investor:
            self.small.add(part, times)
        for fault in part.spoiled:
            self.spoiled[fault] += times
        for repeat in part.repeats:
            self.repeats[repeat] += times
