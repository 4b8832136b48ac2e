"""Checks what is stored against itself: chains, registers' digests, and used votes against the ledger."""

from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass, field

from bot.store import health
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.ledger import GENESIS, Line, chained
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.digests import stored_digest
from bot.usecases.common.entries import (
    BallotEntry,
    DetailsEntry,
    Entries,
    EntryNewer,
    RegisterEntry,
    ResultEntry,
    read_entries,
)
from bot.usecases.common.seats import Seat, register_part, seats_in
from rules.findings import Finding, finding

_ACCOUNTS_AT_ONCE = 2_000


@dataclass
class Integrity:
    meetings: int = 0
    entries: int = 0
    registers: int = 0
    faults: list[Finding] = field(default_factory=list)


async def examine(tx: Transaction) -> Integrity:
    """It reads everything, so give it a snapshot and not the turn to write."""
    if not await health.is_intact(tx):
        return Integrity(faults=[finding("backup.fault.integrity")])
    found, digests = Integrity(), {}
    for register in await health.adopted_registers(tx):
        found.registers += 1
        digests[register.id] = await stored_digest(tx, register.id)
        if digests[register.id] != register.digest or not await registers.is_indexed(tx, register.id):
            found.faults.append(
                finding("backup.fault.register", meeting=register.meeting_id, file=register.file_name)
            )
    for meeting_id in await health.meeting_ids(tx):
        lines = await ledger.after(tx, meeting_id)
        found.meetings += 1
        found.entries += len(lines)
        try:
            found.faults += [each async for each in _faults_of(tx, meeting_id, lines, digests)]
        except EntryNewer as newer:
            found.faults += newer.findings
        except (ValueError, LookupError):
            found.faults.append(finding("backup.fault.unreadable", meeting=meeting_id))
    return found


async def _faults_of(
    tx: Transaction, meeting_id: int, lines: list[Line], digests: dict[int, str]
) -> AsyncIterator[Finding]:
    if broken := _first_broken(lines):
        yield finding("backup.fault.chain", meeting=meeting_id, entry=broken)
        return
    meeting, entries = await meetings.find(tx, meeting_id), read_entries(lines)
    if meeting is None or meeting.status == "draft":
        return
    if not _stands_as_recorded(meeting, entries, digests):
        yield finding("backup.fault.terms", meeting=meeting_id)
    elif wrong := await _misused_votes(tx, meeting, entries):
        yield finding("backup.fault.votes", meeting=meeting_id, votes=wrong)


def _first_broken(lines: Iterable[Line]) -> int | None:
    previous = GENESIS
    for place, line in enumerate(lines, 1):
        if line.seq != place or line.hash != chained(previous, line.content):
            return place
        previous = line.hash
    return None


def _stands_as_recorded(meeting: StoredMeeting, entries: Entries, digests: dict[int, str]) -> bool:
    details = [each for each in entries.values() if isinstance(each, DetailsEntry)]
    loaded = {each.purpose: each.digest for each in entries.values() if isinstance(each, RegisterEntry)}
    in_effect = (("record", meeting.register_id), ("closing", meeting.closing_register_id))
    return (
        bool(details)
        and (details[-1].meeting, details[-1].rulebook) == (meeting.details, meeting.rulebook)
        and any(isinstance(each, ResultEntry) for each in entries.values()) == (meeting.status == "announced")
        and all((purpose, digests.get(each)) in loaded.items() for purpose, each in in_effect if each)
    )


async def _misused_votes(tx: Transaction, meeting: StoredMeeting, entries: Entries) -> int:
    """A vote can stay used after its ballot has ceased to count, so the ledger gives a least and a most."""
    least: set[tuple[str, str]] = set()
    most: set[tuple[str, str]] = set()
    accounts = {account for each in entries.values() if (account := getattr(each, "account", None))}
    for some in batches(accounts, _ACCOUNTS_AT_ONCE):
        for key, seat in (await seats_in(tx, meeting, await register_part(tx, meeting, some))).items():
            least |= {(key, each) for each in _taken(seat) & set(seat.used(meeting.sitting))}
            most |= {(key, each) for each in _named(seat)}
    stored = await health.used_votes(tx, meeting.id)
    return len(least - stored) + len(stored - most)


def _taken(seat: Seat) -> set[str]:
    return {key for entry, answers in seat.standing() for key in answers if key not in entry.ignored}


def _named(seat: Seat) -> set[str]:
    ballots = (each for each in seat.entries.values() if isinstance(each, BallotEntry))
    return {*seat.casting.choices(), *(key for each in ballots for key in each.answers)}
