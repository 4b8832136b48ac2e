"""What keeps a ballot that stands from counting as it was marked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, get_args

from rules.casting import Lines
from rules.elections import allocation, overcast, votes_to_give
from rules.findings import Finding, finding
from rules.franchise import Rights
from rules.meeting import Proposal, Sitting
from rules.naming import about_accounts

Cause = Literal["too-many-votes", "too-many-candidates", "marked", "conflict"]


class Spoiled(NamedTuple):
    proposal: str
    cause: Cause
    account: str
    given: int = 0  # where there are too many votes
    most: int = 0


def spoiled_whole(rights: Rights, proposal: Proposal, lines: Lines) -> Spoiled | None:
    if len(lines) == 1 and lines[0].votes is None and lines[0].choice != "spoiled":
        return None  # a plain answer
    account = lines[0].account
    # A spoiled line spoils its whole ballot, unless a nominee says how many shares it is for.
    if any(line.choice == "spoiled" and (proposal.candidates or line.votes is None) for line in lines):
        return Spoiled(proposal.id, "marked", account)
    if not (proposal.candidates or rights.nominee):
        return None
    given = sum(line.votes or 0 for line in lines)
    most = votes_to_give(proposal, rights.weight) if proposal.candidates else rights.weight
    if given > most:
        return Spoiled(proposal.id, "too-many-votes", account, given, most)
    if proposal.candidates and overcast(proposal, rights.weight, allocation(lines), rights.nominee):
        return Spoiled(proposal.id, "too-many-candidates", account)
    return None


def spoiling_warnings(sitting: Sitting, proposal: Proposal, spoiled: Iterable[Spoiled]) -> Iterator[Finding]:
    """One for each cause."""
    by_cause: defaultdict[Cause, list[Spoiled]] = defaultdict(list)
    for each in sorted(spoiled):
        by_cause[each.cause].append(each)
    rulebook = sitting.rulebook
    for cause in filter(by_cause.__contains__, get_args(Cause)):
        article: str | None = rulebook.blanks.article
        if cause == "conflict":
            article = rulebook.articles.conflict_group
        elif cause != "marked" and proposal.candidates:
            article = sitting.matter_of(proposal).article
        accounts = {
            each.account: finding(
                "result.account-over", account=each.account, given=each.given, most=each.most
            )
            if each.given
            else each.account
            for each in by_cause[cause]
        }
        yield about_accounts(f"result.spoiled.{cause}", article, proposal.id, accounts)
