"""What some entries change in one holder's vote: the count without them against the count with them."""

from dataclasses import dataclass

from bot.usecases.common.entries import (
    BallotEntry,
    Entries,
    count_inputs_of,
    entry_number,
    lines_of,
    unstruck,
)
from bot.usecases.proxies.director_proxies import DirectorProxies
from rules.ballots import IgnoredReason
from rules.casting import Casting, cast
from rules.franchise import Rights
from rules.meeting import Sitting

Turned = list[tuple[BallotEntry, list[str]]]  # earlier ballots, each with the proposals concerned


@dataclass(frozen=True)
class Effect:
    rights: Rights
    counted: list[str]
    ignored: dict[str, IgnoredReason]
    displaced: Turned
    revived: Turned
    asks_to_end: bool  # an objection procedure
    ask_again: list[str]  # spoiled, where the voter must be asked to choose afresh (35)

    def gist(self) -> str:
        """Equal for two effects that read the same."""
        turned = [
            [(each.time, each.channel, on) for each, on in side] for side in (self.displaced, self.revived)
        ]
        return repr((self.rights.weight, self.counted, self.ignored, turned, self.asks_to_end))


def effect_of(
    sitting: Sitting, rights: Rights, earlier: Entries, added: Entries, directors: DirectorProxies | None
) -> Effect:
    before, after = (_casting(sitting, rights, each, directors) for each in (earlier, earlier | added))
    new = [
        (proposal, lines[0])
        for seq, each in added.items()
        if isinstance(each, BallotEntry)
        for proposal, lines in lines_of(seq, each).items()
    ]
    standing = {key: line for key, line in new if line in after.lines.get(key, ())}
    again = [
        key
        for key, line in standing.items()
        if line.choice == "spoiled" and sitting.rulebook.blanks.ask_again
    ]
    return Effect(
        rights,
        counted=[key for key in standing if key not in again],
        ignored={key: after.ignored[line.row] for key, line in new if line.row in after.ignored},
        ask_again=again,
        displaced=_only_in(before, after, unstruck(earlier | added)),
        revived=_only_in(after, before, earlier),
        asks_to_end=before.termination is None and after.termination is not None,
    )


def _casting(
    sitting: Sitting, rights: Rights, entries: Entries, directors: DirectorProxies | None
) -> Casting:
    papers = count_inputs_of(entries)
    mandates = directors.usable(rights.holder, entries) if directors else papers.mandates
    return cast(sitting, rights, papers.ballots, mandates)


def _only_in(one: Casting, other: Casting, entries: Entries) -> Turned:
    proposals: dict[int, list[str]] = {}
    for proposal, ballot in one.standing.items():
        if other.standing.get(proposal) != ballot:
            proposals.setdefault(entry_number(ballot), []).append(proposal)
    return [
        (entry, on) for seq, on in proposals.items() if isinstance(entry := entries.get(seq), BallotEntry)
    ]
