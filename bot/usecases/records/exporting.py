"""Everything that a meeting's result and its documents follow from, read in one transaction."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from bot import progress
from bot.store.engine.database import Transaction
from bot.store.tables import results
from bot.store.tables.common import entry_details, ledger, meetings
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.proofs import StoredCheckpoint
from bot.store.tables.registers.whole import rows_by_page
from bot.store.tables.results import Authority, SignOff, StoredDecision
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import Entries, ResultEntry, read_entries
from bot.usecases.common.personal_details import with_details
from bot.usecases.common.public_address import is_loopback, public_page_address
from bot.usecases.common.seats import closing_part, register_id_of
from bot.usecases.counting.audit_trail import AuditTrail
from bot.usecases.counting.count import record_register_id
from bot.usecases.counting.involved import every_entry_of, involved_register
from bot.usecases.counting.tally import meeting_looked_at
from bot.usecases.proofs.signing import checkpoint_of, verifier_key
from bot.usecases.proxies.signed_mandates import Agents, SignedMandate, agents_at, signed_mandates_of
from bot.usecases.records.attendees import Attendee, attendees_in
from rules.findings import refusal
from rules.reconvening import decided_nothing
from rules.register import Holder, Register


@dataclass(frozen=True)
class MeetingRecords:
    """What documents are written from. Its properties are slow, so read them in a thread.

    Until the record-date register is loaded, `holders` are from the body's latest, and there is no count.
    """

    meeting: StoredMeeting
    made_at: datetime
    entries: Entries  # with the ID numbers and addresses that are kept beside the ledger
    last: Line  # of the ledger
    key: str  # that checks the meeting's signatures
    public_address: str | None  # of the meeting's public page, if others can open it
    holders: Register = field(default_factory=lambda: Register([]))  # those whom the meeting involves
    closing: Register | None = None  # the same
    agents: Agents = field(default_factory=dict)
    decisions: list[StoredDecision] = field(default_factory=list)
    signatures: dict[str, SignOff] = field(default_factory=dict)  # on the minutes, by account
    authorities: list[Authority] = field(default_factory=list)  # to sue, given after the meeting
    # Only for a holder's copy:
    reader: Holder | None = None
    all_accounts: list[str] = field(default_factory=list)  # the register's, and its numbers, many to a text

    @cached_property
    def proceedings(self) -> Entries:
        """The entries other than ballots, which are few enough to be searched often."""
        return {seq: each for seq, each in self.entries.items() if each.kind != "ballot"}

    @cached_property
    def signed_mandates(self) -> list[SignedMandate]:
        return signed_mandates_of(self.proceedings, self.holders, self.agents)

    @cached_property
    def audit_trail(self) -> AuditTrail:
        record_register_id(self.meeting)
        return AuditTrail(self.meeting.sitting, self.entries, self.holders, self.closing)

    @cached_property
    def attendees(self) -> list[Attendee]:
        return attendees_in(self.audit_trail)


async def meeting_to_export(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await meeting_looked_at(ctx, meeting_id, "tally.deed.exported")
    record_register_id(meeting)
    return meeting


async def meeting_to_document(ctx: Context, meeting_id: int, *, notice_only: bool = False) -> StoredMeeting:
    """A notice reveals nothing, so it alone is not logged as a look at the vote."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if notice_only or meeting.status == "draft":
        return meeting
    return await meeting_looked_at(ctx, meeting_id, "doc.deed")


async def gather_meeting_records(
    ctx: Context, meeting_id: int, *, notice_only: bool = False
) -> MeetingRecords:
    meeting = await meeting_to_document(ctx, meeting_id, notice_only=notice_only)
    if notice_only or meeting.status == "draft":
        return await _details_only(ctx.tx, meeting, ctx.now)
    async with ctx.tx.aside() as reading:
        return await records_in(reading, meeting.id, ctx.now)


async def meeting_to_archive(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, StoredCheckpoint]:
    """Only a closed ledger has an end, without which entries could be dropped from it unseen."""
    meeting = await meeting_looked_at(ctx, meeting_id, "archive.deed")
    if not is_closed(meeting):
        raise refusal("archive.not-closed")
    return meeting, await checkpoint_of(ctx.tx, meeting)


def is_closed(meeting: StoredMeeting) -> bool:
    return meeting.status in ("announced", "cancelled")


async def announced_with_quorum(ctx: Context, meeting: StoredMeeting) -> bool:
    """Before the announcement that is a secret, and this is false."""
    if meeting.status != "announced":
        return False
    entries = read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "result")).values()
    return not any(
        isinstance(each, ResultEntry) and decided_nothing(each.outcomes.values()) for each in entries
    )


async def final_digest(ctx: Context, meeting_id: int) -> str:
    """What an archive of this meeting must end in."""
    meeting = await meeting_looked_at(ctx, meeting_id, "archive.deed-verified")
    if not is_closed(meeting):
        raise refusal("archive.not-closed")
    return (await ledger.head(ctx.tx, meeting.id)).hash


async def records_of(ctx: Context, meeting: StoredMeeting) -> MeetingRecords:
    """For a holder's copy. It checks nobody's rights, and commits so that no ballot waits."""
    async with ctx.tx.aside() as reading:
        return await records_for_holder(reading, meeting.id, ctx.now)


async def records_for_holder(
    tx: Transaction, meeting_id: int, now: datetime, reader: Holder | None = None
) -> MeetingRecords:
    records = await records_in(tx, meeting_id, now, reader)
    register_id = await register_id_of(tx, records.meeting)
    pages = rows_by_page(tx, register_id or 0, "account", "holder_number")
    accounts = [" ".join([f"{row[0]} {row[1]}" for row in rows]) async for rows in pages]
    return replace(records, all_accounts=accounts)


async def records_in(
    tx: Transaction, meeting_id: int, now: datetime, reader: Holder | None = None
) -> MeetingRecords:
    """It checks nobody's rights and reads the whole ledger, so give it a snapshot."""
    meeting = await meetings.find(tx, meeting_id)
    assert meeting
    entries = await every_entry_of(tx, meeting_id)
    authorities = await results.authorities_of(tx, meeting_id)
    others = [each.holder for each in authorities] + ([reader] if reader else [])
    holders = await involved_register(tx, meeting, entries, others)
    mandates = (seq for seq, each in entries.items() if each.kind == "mandate")
    records = replace(
        await _details_only(tx, meeting, now),
        entries=with_details(entries, await entry_details.of_meeting(tx, meeting_id)),
        holders=holders,
        closing=await closing_part(tx, meeting, holders),
        agents=await agents_at(tx, meeting_id, mandates),
        decisions=await results.decisions_of(tx, meeting_id),
        signatures=await results.signoffs_of(tx, meeting_id),
        authorities=authorities,
        reader=reader,
    )
    progress.report("doc.progress.counting")
    return records


async def _details_only(tx: Transaction, meeting: StoredMeeting, now: datetime) -> MeetingRecords:
    address = await public_page_address(tx, meeting)
    return MeetingRecords(
        meeting,
        now,
        read_entries(await ledger.of_kinds(tx, meeting.id, "terms")),
        await ledger.head(tx, meeting.id),
        await verifier_key(tx, meeting.id),
        None if address is None or is_loopback(address) else address,
    )
