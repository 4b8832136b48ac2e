"""Whether some holders could turn an outcome, had they all stayed away or all voted one way."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace

from bot.usecases.counting.audit_trail import alike
from rules.franchise import Franchise
from rules.meeting import Proposal
from rules.outcome import ProposalResult, decide
from rules.totals import Part, Totals


def turnable(
    franchise: Franchise, totals: Totals, counted: Sequence[Part], present: Sequence[Part]
) -> list[str]:
    """The proposals concerned. `counted` is what those holders add now, and `present` what they would add
    by attending, since one whose ballot was struck out adds nothing.
    """
    if not present:
        return []
    actual, without = _outcomes(franchise, totals), deepcopy(totals)
    for part in counted:
        without.add(part, -1)
    kinds, holders = zip(*alike(present), strict=True)
    turned = {key for key, each in _outcomes(franchise, without).items() if each != actual[key]}
    for proposal in franchise.sitting.meeting.proposals:
        for parts in _all_one_way(franchise, proposal, kinds):
            supposed = deepcopy(without)
            for part, times in zip(parts, holders, strict=True):
                supposed.add(part, times)
            if _outcomes(franchise, supposed)[proposal.id] != actual[proposal.id]:
                turned.add(proposal.id)
    return [key for key in actual if key in turned]


def _all_one_way(franchise: Franchise, proposal: Proposal, present: Sequence[Part]) -> Iterator[list[Part]]:
    def voting(part: Part, **changes: object) -> Part:
        return replace(part, **changes) if proposal.id in part.columns else part  # type: ignore[arg-type]

    for column in ("for", "against", "abstain"):
        ends = bool(franchise.sitting.objection) and column == "against"
        yield [
            voting(
                each,
                columns={proposal.id: column},
                splits={},
                candidates=Counter(),
                terminates_with=each.attends_with * ends,
            )
            for each in present
        ]
    for candidate in proposal.candidates:
        yield [
            voting(
                each,
                columns={proposal.id: "for"},
                candidates=Counter({candidate.id: each.attends_with * (proposal.seats or 1)}),
            )
            for each in present
        ]


def _outcomes(franchise: Franchise, totals: Totals) -> dict[str, object]:
    return {each.proposal.id: _outcome(each) for each in decide(franchise, totals).proposals}


def _outcome(result: ProposalResult) -> object:
    return result.outcome, result.election and set(result.election.elected)
