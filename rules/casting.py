"""One holder's ballots, taken in the order received: which stand, and why the rest do not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from rules.authority import covers, in_force, in_window
from rules.ballots import ONSITE, Ballot, Choice, IgnoredReason, Mandate
from rules.franchise import Rights
from rules.meeting import Sitting

Lines = tuple[Ballot, ...]  # one ballot: a single line, or a nominee's or an elector's lines of one time
_RECEIVED = attrgetter("time", "row")


@dataclass(slots=True)
class Casting:
    lines: dict[str, Lines] = field(default_factory=dict)  # the ballot that stands, by proposal
    ignored: dict[int, IgnoredReason] = field(default_factory=dict)  # by row
    termination: Ballot | None = None  # the request to end an objection procedure
    absent_from: frozenset[str] = frozenset()  # proposals that they attend only if present themselves
    later: tuple[tuple[str, Lines], ...] = ()  # by proposal, those that lost only to an earlier ballot

    @property
    def standing(self) -> dict[str, Ballot]:
        """The first line of each."""
        return {proposal: lines[0] for proposal, lines in self.lines.items()}

    def choices(self) -> dict[str, Choice]:
        return {proposal: lines[0].choice for proposal, lines in self.lines.items()}


def cast(sitting: Sitting, rights: Rights, ballots: Iterable[Ballot], mandates: Sequence[Mandate]) -> Casting:
    casting = Casting()
    taken: list[Ballot] = []
    came = False  # with a ballot of their own, even a spoiled one that a proxy's then replaced
    sent, timely = None, False
    for lines in _in_order(sitting, rights, ballots):
        first = lines[0]
        if sent != (first.time, first.channel):  # the answers on one paper share both
            sent, timely = (first.time, first.channel), in_window(sitting, first.time, first.channel)
        reached, reason = _reach(sitting, rights, lines, mandates, timely)
        for proposal in reached:
            earlier = casting.lines.get(proposal)
            if earlier is None or _is_redone(sitting, earlier[0], first):
                casting.lines[proposal] = lines
                came |= not first.agent
            elif not (sitting.rulebook.blanks.ask_again and first.choice == "spoiled"):
                casting.later += ((proposal, lines),)
        if (
            first.choice == "terminate"
            and casting.termination is None
            and _may_terminate(sitting, rights, lines, mandates)
        ):
            casting.termination = first
        elif reason:
            casting.ignored |= {line.row: reason for line in lines}
        else:
            taken += lines
    counted = {line.row for lines in casting.lines.values() for line in lines}
    casting.ignored |= {line.row: "duplicate" for line in taken if line.row not in counted}
    agents = {lines[0].agent for lines in casting.lines.values()}  # an ignored ballot is no attendance
    if agents and all(agents) and not (came and sitting.edition > 1):
        casting.absent_from = frozenset.intersection(
            *(each.absent_from for each in mandates if each.agent in agents)
        )
    return casting


def reach(
    sitting: Sitting, rights: Rights, lines: Lines, mandates: Sequence[Mandate]
) -> tuple[list[str], IgnoredReason | None]:
    """The proposals that a ballot answers if it is the holder's first, or the reason that there are none."""
    return _reach(sitting, rights, lines, mandates, in_window(sitting, lines[0].time, lines[0].channel))


def _reach(
    sitting: Sitting, rights: Rights, lines: Lines, mandates: Sequence[Mandate], timely: bool
) -> tuple[list[str], IgnoredReason | None]:
    if not (proposals := _addressed(sitting, lines[0])):
        return [], "not-on-agenda"
    if not timely:
        return [], "outside-window"
    if not (proposals := [*filter(rights.may_vote_on, proposals)]):
        return [], "no-vote"
    if not rights.weight:
        return [], "sold"
    if lines[0].agent and not (proposals := _authorised(sitting, lines, proposals, mandates)):
        return [], "no-authority"
    return proposals, None


def conflicted_groups(sitting: Sitting, choices: Mapping[str, Choice]) -> list[list[str]]:
    """The groups on which these answers become abstentions, by being for more than one of them (5.2.6)."""
    return [
        group for group in sitting.conflict_groups if sum(choices.get(each) == "for" for each in group) > 1
    ]


def _in_order(sitting: Sitting, rights: Rights, ballots: Iterable[Ballot]) -> Iterable[Lines]:
    grouped: dict[object, list[Ballot]] = {}
    for line in sorted(ballots, key=_RECEIVED):
        ballot: object = line.row
        election = sitting.elections.get(line.proposal)
        if election or (rights.nominee and line.votes is not None):
            named = election.id if election else line.proposal
            ballot = (line.time, named, line.agent, line.channel == ONSITE)
        grouped.setdefault(ballot, []).append(line)
    return map(tuple, grouped.values())


def _is_redone(sitting: Sitting, earlier: Ballot, ballot: Ballot) -> bool:
    return sitting.rulebook.blanks.ask_again and earlier.choice == "spoiled" != ballot.choice


def _addressed(sitting: Sitting, ballot: Ballot) -> list[str]:
    named = sitting.agenda.get(ballot.proposal) if sitting.elections else None
    if named and named.candidates and ballot.choice not in ("abstain", "spoiled"):
        return []  # one votes for candidates, not for an election
    return sitting.addresses.get(ballot.proposal, [])


def _authorised(
    sitting: Sitting, lines: Lines, proposals: list[str], mandates: Sequence[Mandate]
) -> list[str]:
    ballot = lines[0]
    if not ballot.agent:
        return proposals
    held = [each for each in mandates if each.agent == ballot.agent and in_force(sitting, each, ballot.time)]
    return [
        proposal for proposal in proposals if any(covers(sitting, each, proposal, lines) for each in held)
    ]


def _may_terminate(sitting: Sitting, rights: Rights, lines: Lines, mandates: Sequence[Mandate]) -> bool:
    # 7.2.2 gives this to bonds, not votes: it counts after an earlier ballot, and from a holder with no vote.
    ballot = lines[0]
    return (
        sitting.objection is not None
        and rights.kept > 0
        and in_window(sitting, ballot.time, ballot.channel)
        and bool(_authorised(sitting, lines, _addressed(sitting, ballot), mandates))
    )
