"""Ballots that came in several files or sheets, as one list."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields

from bot.readers.ballots.wide import WideBallot, sheet_row
from bot.readers.faults import MostlyUncounted
from rules.ballots import Ballot
from rules.findings import Finding, finding, refusal

Part = tuple[str, list[Ballot]]  # the file or sheet, and its ballots


@dataclass(frozen=True, slots=True)
class PartBallot(WideBallot):
    file: str = ""


def joined(parts: Sequence[Part]) -> list[Ballot]:
    """Numbered straight through, as the count tells ballots apart by `row`."""
    if len(parts) == 1:
        return parts[0][1]
    ballots: list[Ballot] = []
    numbered: dict[tuple[object, ...], tuple[int, Ballot]] = {}
    for number, (file, part) in enumerate(parts):
        for each in part:
            said = {field.name: getattr(each, field.name) for field in fields(Ballot)}
            said["row"] = len(ballots) + 1
            ballot = PartBallot(**said, sheet_row=sheet_row(each), file=file_of(each) or file)
            ballots.append(ballot)
            # The count adds up such lines, so a copy of one would not be ignored as other duplicates are.
            if ballot.votes:
                line = (ballot.account, ballot.proposal, ballot.choice, ballot.time, ballot.votes)
                first_part, first = numbered.setdefault(line, (number, ballot))
                if first_part != number:
                    raise refusal("sheet.copied-votes", row=row_name(ballot), first=row_name(first))
    return ballots


def file_of(ballot: Ballot) -> str:
    """Empty where there is only one."""
    return ballot.file if isinstance(ballot, PartBallot) else ""


def row_name(ballot: Ballot) -> int | str:
    """As a spreadsheet shows it, and as `room.csv:7` where there are several files."""
    return f"{file}:{sheet_row(ballot)}" if (file := file_of(ballot)) else sheet_row(ballot)


def mostly_ignored(
    ballots: Sequence[Ballot], ignored: Mapping[int, str], only_file: str
) -> Iterator[Finding]:
    """For each file or sheet, as that is the mark of a wrong day, register or column."""
    totals = Counter(map(file_of, ballots))
    reasons: dict[str, Counter[str]] = {}
    for each in ballots:
        if each.row in ignored:
            reasons.setdefault(file_of(each), Counter())[ignored[each.row]] += 1
    for file, counted in reasons.items():
        if counted.total() * 2 > totals[file]:
            reason = counted.most_common(1)[0][0]
            figures = {"ignored": counted.total(), "total": totals[file], "reason": reason}
            yield MostlyUncounted.of(finding("sheet.mostly-ignored", None, file=file or only_file, **figures))
