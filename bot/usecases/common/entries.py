"""What the ledger holds, and how it reads back as the papers of a count."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import count
from typing import Annotated, Literal, get_args

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from bot.store.tables.common.ledger import Line
from bot.store.tables.registers.registers import Purpose
from rules.ballots import Ballot, Choice, IgnoredReason, Mandate
from rules.basics import Frozen, Moment
from rules.casting import Lines
from rules.count import Papers
from rules.findings import Refused, finding
from rules.inherited_articles import StoredRules
from rules.meeting import Meeting

# A ballot's answers take consecutive rows, from its entry's number times this.
_ROWS_PER_ENTRY = 100_000
_CHOICES: dict[str, Choice] = {each: each for each in get_args(Choice)}


Office = Literal["chair", "teller", "scrutineer", "counter", "recorder", "lawyer", "law-firm", "guest"]
Topic = Literal[
    "officer",
    "check-in-closed",
    "question",
    "answer",
    "remark",
    "recount-request",
    "recount",
    "put-off-asked",
    "put-off-agreed",
    "put-off-refused",
    "dispute",
    "dispute-upheld",
    "dispute-dismissed",
]


class Signed(Frozen):
    at: Moment  # when the input was received
    by: int  # the person's id; 0 is the command line
    by_name: str
    # Random, so that an entry's hash cannot be matched by guessing the rest. 0.1.0 wrote none.
    salt: str | None = None


class Scan(Frozen):
    """A file that shows a paper as it came."""

    name: str
    digest: str  # its SHA-256
    size: int


class Paper(Frozen):
    """Who typed in what came on paper, by fax or by e-mail. The entry's signer is who confirmed it."""

    entered_by: int
    entered_by_name: str
    entered_at: Moment
    reference: str = ""  # where the original is filed
    scans: tuple[Scan, ...] | None = None
    batch: int | None = None  # the number of the exchange's file that it came in


class StaffMember(Frozen):
    id: int  # 0 is the command line
    name: str


class SignIn(Frozen):
    """One way in which a person proved that they act for a holder."""

    method: str
    checked: str | None = None  # what the ending that they typed was compared with
    by: StaffMember | None = None  # who was shown the code, or approved the claim
    second: StaffMember | None = None
    oversight: str | None = None  # second, alone or operator
    handover: int | None = None


class Identified(Frozen):
    """Of whoever voted as the holder or, on a proxy's ballot, whoever gave the mandate."""

    sign_ins: tuple[SignIn, ...]
    staff: tuple[StaffMember, ...] | None = None  # present or former, whose account or device this is

    @property
    def through_staff(self) -> bool:
        return bool(self.staff) or any(each.by or each.method == "claim" for each in self.sign_ins)


class DetailsEntry(Signed):
    """The meeting as published, and again whole after each change."""

    kind: Literal["terms"] = "terms"
    cause: str  # such as published, supplement, postponement or suspension
    reason: str = ""  # in the convener's words
    meeting: Meeting
    rulebook: StoredRules


class RegisterEntry(Signed):
    kind: Literal["register"] = "register"
    purpose: Purpose
    accounts: int
    total: int
    digest: str


class BallotEntry(Signed):
    kind: Literal["ballot"] = "ballot"
    account: str
    answers: dict[str, Choice]
    # Where numbers answer a proposal, by candidate or by choice. Its entry in `answers` is then "for".
    amounts: dict[str, dict[str, int]] = Field(default_factory=dict)
    time: Moment  # its place in the order of ballots
    channel: str
    agent: str = ""
    code: str
    votes: int
    ignored: dict[str, IgnoredReason]  # as the voter was told; the count decides afresh
    paper: Paper | None = None
    identified: Identified | None = None


class UntakenEntry(Signed):
    """A submission made before there was a register to vote on. It is kept, and is no ballot."""

    kind: Literal["untaken"] = "untaken"
    account: str
    answers: dict[str, Choice]


class MandateEntry(Signed):
    kind: Literal["mandate"] = "mandate"
    account: str
    agent: str
    lodged: Moment
    valid_until: date
    discretion: bool
    instructions: dict[str, Choice]
    allocations: dict[str, int] = Field(default_factory=dict)
    paper: Paper | None = None
    identified: Identified | None = None


class RevocationEntry(Signed):
    """Ends a mandate from `time` on, whether the holder revoked it or the proxy declined."""

    kind: Literal["revocation"] = "revocation"
    account: str
    mandate: int  # its entry's number
    time: Moment


class CheckInEntry(Signed):
    """With what the sign-in book needs of whoever came (18)."""

    kind: Literal["check-in"] = "check-in"
    account: str
    attendee: str
    as_proxy: bool = False
    id_number: str = ""
    address: str = ""


class CorrectionEntry(Signed):
    """Strikes out a disputed ballot, or a paper or check-in that was entered wrongly."""

    kind: Literal["correction"] = "correction"
    account: str
    strikes: int  # that entry's number
    reason: str
    paper: Paper | None = None
    dispute: int | None = None  # the number of the entry that raised it


class MinuteEntry(Signed):
    """Something for the minutes that changes no count."""

    kind: Literal["minute"] = "minute"
    topic: Topic | str  # a later version may have more
    name: str = ""  # of whom it is about, or who spoke
    account: str | None = None  # if they are a holder
    office: Office | None = None
    text: str = ""
    ground: str | None = None  # the code of the rule that the text says was relied on
    answers: int | None = None  # the number of the entry that it replies to
    proposals: tuple[str, ...] | None = None  # that it is about
    through: Literal["proxy", "staff"] | None = None  # how a holder's answer came, if not from themselves


class ResultEntry(Signed):
    kind: Literal["result"] = "result"
    outcomes: dict[str, str]
    votes: dict[str, dict[str, int]]
    # Each by proposal, for those that have them.
    candidates: dict[str, dict[str, int]] = Field(default_factory=dict)
    elected: dict[str, list[str]] = Field(default_factory=dict)
    small_investors: dict[str, dict[str, int]] = Field(
        default_factory=dict
    )  # by column, or in an election by candidate
    edition: int = 1  # of the count. The first did not record it


Entry = (
    DetailsEntry
    | RegisterEntry
    | BallotEntry
    | UntakenEntry
    | MandateEntry
    | RevocationEntry
    | CheckInEntry
    | CorrectionEntry
    | MinuteEntry
    | ResultEntry
)
_ENTRY: TypeAdapter[Entry] = TypeAdapter(Annotated[Entry, Field(discriminator="kind")])

Entries = dict[int, Entry]  # by number, in order


# Pydantic's names for a kind, a field and a value that it was not told of.
_UNKNOWN = {"union_tag_invalid", "extra_forbidden", "literal_error"}


class EntryNewer(Refused):
    """It is well formed, and holds something that this release does not know. Skipping it could miscount."""


def read_entry(line: Line) -> Entry:
    try:
        return _ENTRY.validate_json(line.content)
    except ValidationError as error:
        if {each["type"] for each in error.errors()} <= _UNKNOWN:
            raise EntryNewer(finding("meeting.entry-newer", entry=str(line.seq))) from None
        raise


def read_entries(lines: Iterable[Line]) -> Entries:
    return {line.seq: read_entry(line) for line in lines}


class _About(BaseModel):
    account: str | None = None


def account_in(line: Line) -> str | None:
    """Without reading the rest of the entry."""
    return _About.model_validate_json(line.content).account


def is_ballot(line: Line) -> bool:
    """Without reading the entry. Within a value the quotes would be escaped."""
    return '"kind":"ballot","account":' in line.content


def unstruck(entries: Entries) -> Entries:
    struck = {each.strikes for each in entries.values() if isinstance(each, CorrectionEntry)}
    return {seq: entry for seq, entry in entries.items() if seq not in struck}


def scans_in(entries: Entries) -> list[Scan]:
    """Those of entries since struck out too."""
    papers: Iterable[Paper | None] = (getattr(each, "paper", None) for each in entries.values())
    return list(dict.fromkeys(scan for paper in papers if paper for scan in paper.scans or ()))


def entry_number(ballot: Ballot) -> int:
    return ballot.row // _ROWS_PER_ENTRY


def lines_of(seq: int, entry: BallotEntry, rows: Iterator[int] | None = None) -> dict[str, Lines]:
    """By proposal, as rows of a ballots file would give them. `rows` numbers them otherwise than by entry."""
    rows = rows or count(seq * _ROWS_PER_ENTRY)
    account, sent = entry.account, (entry.time, entry.channel, entry.agent)

    def numbered(proposal: str, key: str, votes: int) -> Ballot:
        named, choice = (proposal, _CHOICES[key]) if key in _CHOICES else (key, _CHOICES["for"])
        return Ballot(next(rows), account, named, choice, *sent, votes)

    return {
        proposal: tuple(numbered(proposal, *each) for each in amounts.items())
        if (amounts := entry.amounts.get(proposal))
        else (Ballot(next(rows), account, proposal, choice, *sent),)
        for proposal, choice in entry.answers.items()
    }


def ballots_of(seq: int, entry: BallotEntry, rows: Iterator[int] | None = None) -> list[Ballot]:
    return [ballot for lines in lines_of(seq, entry, rows).values() for ballot in lines]


def mandates_of(entries: Entries) -> dict[int, Mandate]:
    """By entry number."""
    revoked = {each.mandate: each.time for each in entries.values() if isinstance(each, RevocationEntry)}
    return {
        seq: Mandate(
            each.account,
            each.agent,
            each.lodged,
            each.valid_until,
            each.discretion,
            each.instructions,
            revoked.get(seq),
            each.allocations,
        )
        for seq, each in unstruck(entries).items()
        if isinstance(each, MandateEntry)
    }


def count_inputs_of(entries: Entries, rows: Iterator[int] | None = None) -> Papers:
    entries = unstruck(entries)
    ballots = [
        ballot
        for seq, each in entries.items()
        if isinstance(each, BallotEntry)
        for ballot in ballots_of(seq, each, rows)
    ]
    checked_in = [each.account for each in entries.values() if isinstance(each, CheckInEntry)]
    return Papers(ballots=ballots, checked_in=checked_in, mandates=list(mandates_of(entries).values()))
