"""The lawyer's report: every ballot that staff had a hand in, what is doubtful, and what turns on it."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal, get_args

from bot import progress
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.common import audit, ledger, meetings
from bot.store.tables.common.audit import AuditEntry
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging.ways import Way
from bot.store.tables.people import claims, invitations, links
from bot.store.tables.registers import contacts, registers
from bot.store.tables.safeguards import handovers, insiders
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    BallotEntry,
    Entries,
    MandateEntry,
    SignIn,
    read_entries,
)
from bot.usecases.common.seats import closing_part
from bot.usecases.counting.audit_trail import AuditTrail
from bot.usecases.counting.count import part_of_register
from bot.usecases.counting.involved import every_entry_of, involved_register
from bot.usecases.counting.tally import meeting_looked_at
from bot.usecases.messaging.sending import open_ways
from bot.usecases.people.staffing import STAFF
from bot.usecases.safeguards.disputes import Dispute, disputes_at
from bot.usecases.safeguards.stakes import turnable
from rules.casting import Casting
from rules.franchise import Franchise, Rights
from rules.register import Holder, Register
from rules.totals import Part, part_of

# A flag is a reason to ask the holder. The gravest come first.
Flag = Literal[
    "disputed",
    "staff-account",
    "staff-device",
    "same-device",
    "row-changed",
    "shared-contact",
    "claimed",
    "others-removed",
    "new-second",
    "staff-removed",
]
FLAGS: tuple[Flag, ...] = get_args(Flag)

_LATELY_JOINED = timedelta(days=3)
_LATELY_REMOVED = timedelta(days=30)
_BY_CONTACT = ("phone", "sms-code", "sms-link", "email-link")


@dataclass(frozen=True, slots=True)
class Traced:
    number: int
    entry: BallotEntry
    holder: Holder
    flags: list[Flag]
    struck: bool

    @property
    def from_exchange(self) -> bool:
        """It stands as the exchange's file gave it, so it can be checked against the exchange's own copy."""
        return bool(self.entry.paper and self.entry.paper.batch is not None and not self.struck)

    @property
    def through_staff(self) -> bool:
        if self.from_exchange:
            return False
        return bool(self.entry.paper or (self.entry.identified and self.entry.identified.through_staff))


@dataclass(frozen=True)
class Stake:
    holders: int = 0
    votes: int = 0
    could_turn: list[str] = field(default_factory=list)  # proposals


@dataclass(frozen=True)
class Report:
    meeting: StoredMeeting
    made_at: datetime
    ballots: list[Traced]  # every one
    disputes: list[Dispute]
    handovers: list[tuple[Handover, list[Flag]]]
    log: list[AuditEntry]  # oldest first
    alerts_by: list[Way]
    flagged: Stake = Stake()
    handled: Stake = Stake()
    exchange: Stake = Stake()

    @cached_property
    def listed(self) -> list[Traced]:
        """The flagged first, and the largest first among each."""
        found = [each for each in self.ballots if each.flags or each.through_staff]
        return sorted(found, key=lambda each: (not each.flags, -each.entry.votes))


async def meeting_to_report_on(ctx: Context, meeting_id: int) -> StoredMeeting:
    """What could turn an outcome says how the vote stands, so it is logged like a look at it."""
    return await meeting_looked_at(ctx, meeting_id, "safeguard.deed.looked")


async def report_for(ctx: Context, meeting_id: int) -> Report:
    """Commits."""
    await meeting_to_report_on(ctx, meeting_id)
    async with ctx.tx.aside() as reading:
        return await report_in(reading, meeting_id, ctx.now)


async def report_in(tx: Transaction, meeting_id: int, now: datetime) -> Report:
    """It checks nobody's rights, and reads the whole ledger."""
    meeting, trail = await meetings.find(tx, meeting_id), None
    assert meeting
    if meeting.register_id:
        entries = await every_entry_of(tx, meeting_id)
        register = await involved_register(tx, meeting, entries)
        trail = AuditTrail(meeting.sitting, entries, register, await closing_part(tx, meeting, register))
    return await report_on(tx, meeting, now, trail)


async def flagged_ballot(ctx: Context, meeting_id: int, number: int) -> tuple[StoredMeeting, BallotEntry]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    entry = read_entries(await ledger.numbered(ctx.tx, meeting.id, [number]))[number]
    assert isinstance(entry, BallotEntry)
    return meeting, entry


async def trace_some(ctx: Context, meeting_id: int, ballots: Collection[BallotEntry]) -> dict[int, Traced]:
    """By entry number, with the report's flags. It commits, and reads only entries that bear on these."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if not ballots:
        return {}
    accounts = [each.account for each in ballots]
    asked = {sign_in.handover for each in ballots for sign_in in _sign_ins(each)}
    async with ctx.tx.aside() as tx:
        for person in {each.by for each in ballots if _by_contact(each)}:  # for whom else they voted
            theirs = [*await links.of_person(tx, person), *await links.ended_for(tx, person)]
            accounts += [each.account for each in theirs if each.body_id == meeting.body_id]
        register = await part_of_register(tx, meeting, accounts)
        accounts += [account for holder in register.holders.values() for account in holder.accounts]
        entries = read_entries(await ledger.about(tx, meeting.id, accounts))
        disputes, handed = await disputes_at(tx, meeting.id), await _handovers(tx, meeting, asked)
        report = Report(meeting, ctx.now, [], disputes, handed, [], [])
        return {each.number: each for each in await _traced(tx, report, entries, register)}


async def report_on(
    tx: Transaction, meeting: StoredMeeting, now: datetime, trail: AuditTrail | None
) -> Report:
    """There is no `trail` until the record-date register is loaded."""
    report = Report(
        meeting,
        now,
        [],
        await disputes_at(tx, meeting.id),
        await _handovers(tx, meeting),
        (await audit.of_meeting(tx, meeting.body_id, meeting.id))[::-1],
        await open_ways(tx, meeting.id),
    )
    if trail is None:
        return report
    progress.report("safeguard.progress")
    report = replace(report, ballots=await _traced(tx, report, trail.entries, trail.register, trail.closing))
    progress.report("doc.progress.counting")
    return await asyncio.to_thread(_with_stakes, report, trail)


async def _handovers(
    tx: Transaction, meeting: StoredMeeting, only: Collection[int | None] | None = None
) -> list[tuple[Handover, list[Flag]]]:
    removals = await insiders.removals(tx, meeting.body_id)
    joined = await invitations.used(tx, STAFF, meeting.body_id)
    found = []
    for each in await handovers.of_body(tx, meeting.body_id):
        if only is not None and each.id not in only:
            continue
        before = [
            one for one in removals if timedelta(0) <= each.asked_at - one.removed_at <= _LATELY_REMOVED
        ]
        pair, answered = {each.asked_by, each.second}, each.answered_at or each.asked_at
        behind = await insiders.behind(tx, meeting.body_id, each.second) if each.second else []
        facts: dict[Flag, bool] = {
            "same-device": any(one.id == each.asked_by for one in behind),
            "others-removed": each.oversight != "operator" and any(one.removed_by in pair for one in before),
            "new-second": any(
                {one.issued_by, one.used_by} == pair
                and one.used_at
                and answered - one.used_at <= _LATELY_JOINED
                for one in joined
            ),
            "staff-removed": any(
                one.person_id == each.asked_by and one.removed_at >= each.asked_at for one in removals
            ),
        }
        found.append((each, [flag for flag, holds in facts.items() if holds]))
    return found


async def _traced(
    tx: Transaction, report: Report, entries: Entries, register: Register, closing: Register | None = None
) -> list[Traced]:
    meeting, of_handover = report.meeting, {each.id: flags for each, flags in report.handovers}
    ballots = [
        (seq, entry, holder)
        for seq, entry in entries.items()
        if isinstance(entry, BallotEntry) and (holder := register.find(entry.account))
    ]
    struck = {each.strikes for each in entries.values() if each.kind == "correction"}
    disputed = {each.ballot for each in report.disputes}
    voted = {holder.key: holder for _, _, holder in ballots}.values()
    in_hand = {meeting.register_id: register, meeting.closing_register_id: closing}
    changed = await _changed_rows(tx, meeting, voted, in_hand)
    removed = {each.person_id for each in await insiders.removals(tx, meeting.body_id)}
    claimants, people_of = defaultdict(set), defaultdict(set)
    for claim in await claims.of_body(tx, meeting.body_id):
        if claim.status != "approved" and (claimed := register.find(claim.account)):
            claimants[claimed.key].add(claim.person_id)
    for _, entry, holder in ballots:
        if _by_contact(entry) and not entry.agent:
            people_of[entry.by].add(holder.entries[0].id_number or holder.name)
    appointers = defaultdict(set)
    for mandate in entries.values():
        if isinstance(mandate, MandateEntry):
            appointers[mandate.account, mandate.agent].add(mandate.by)
    found = []
    for seq, entry, holder in ballots:
        inside, sign_ins = (entry.identified and entry.identified.staff) or (), _sign_ins(entry)
        voters = {entry.by} | appointers.get((entry.account, entry.agent), set())
        facts: dict[Flag, bool] = {
            "disputed": seq in disputed,
            "staff-account": any(each.id in voters for each in inside),
            "staff-device": any(each.id not in voters for each in inside),
            "row-changed": holder.key in changed and not entry.paper,
            "shared-contact": _by_contact(entry) and len(people_of[entry.by]) > 1,
            "claimed": bool(claimants.get(holder.key, set()) - {entry.by}),
            "staff-removed": any(each.by and each.by.id in removed for each in sign_ins),
        }
        inherited = {flag for each in sign_ins for flag in of_handover.get(each.handover or 0, [])}
        flags = [flag for flag in FLAGS if facts.get(flag) or flag in inherited]
        found.append(Traced(seq, entry, holder, flags, seq in struck))
    return found


def _sign_ins(entry: BallotEntry) -> tuple[SignIn, ...]:
    return entry.identified.sign_ins if entry.identified else ()


def _by_contact(entry: BallotEntry) -> bool:
    return any(each.method in _BY_CONTACT for each in _sign_ins(entry))


async def _changed_rows(
    tx: Transaction,
    meeting: StoredMeeting,
    holders: Iterable[Holder],
    in_hand: Mapping[int | None, Register | None],
) -> set[str]:
    """The holders with an account whose owner or contact is not the same on all the body's registers.

    A blank that is filled in later counts only if the earlier register had that column for others.
    """
    adopted = [
        each.id
        for each in await registers.adopted(tx, meeting.body_id)
        if not (meeting.announced_at and each.adopted_at and each.adopted_at > meeting.announced_at)
    ]
    has_mobiles = {each: await contacts.any_mobile(tx, each) for each in adopted}
    changed: set[str] = set()
    for some in batches(holders if len(adopted) > 1 else ()):
        keys = {account: holder.key for holder in some for account in holder.accounts}
        seen: dict[str, tuple[str | None, ...]] = {}
        for register_id in adopted:
            part = in_hand.get(register_id) or await registers.part(tx, register_id, keys)
            listed = [*{each.key: each for each in map(part.find, keys) if each}.values()]
            for holder, contact in zip(
                listed, await contacts.of_holders(tx, register_id, listed), strict=True
            ):
                mobile = contact.mobile if has_mobiles[register_id] else contact.mobile or None
                for entry in (each for each in holder.entries if each.account in keys):
                    number, id_number = entry.holder_number or None, _in_full(entry.id_number) or None
                    cells = number, id_number, mobile, contact.email or None
                    if (before := seen.setdefault(entry.account, cells)) != cells:
                        pairs = list(zip(before, cells, strict=True))
                        if any(None not in pair and pair[0] != pair[1] for pair in pairs):
                            changed.add(keys[entry.account])
                        seen[entry.account] = tuple(new if old is None else old for old, new in pairs)
    return changed


def _in_full(id_number: str) -> str:
    return "" if "*" in id_number else id_number


def _with_stakes(report: Report, trail: AuditTrail) -> Report:
    franchise, counted = Franchise(trail.sitting, trail.register, trail.closing), trail.count
    parts = {each.rights.holder.key: each.part for each in counted.holders}
    standing = {each.holder.key for each in report.ballots if not each.struck}

    silent: dict[object, Part] = {}

    def attending(rights: Rights) -> Part:
        """With no ballot. Holders with the same rights share one."""
        same = rights.votes, rights.kept, rights.nominee, rights.small_investor, *rights.barred
        if same not in silent:
            silent[same] = part_of(trail.sitting, rights, Casting(), checked_in=True)
        return silent[same]

    def stake(ballots: list[Traced]) -> Stake:
        # A struck ballot puts nothing at stake once the holder has voted again.
        holders = {
            each.holder.key: each.holder
            for each in ballots
            if not each.struck or each.holder.key not in standing
        }
        rights = [franchise.rights(each) for each in holders.values()]
        present = [attending(each) for each in rights]
        # A nominee attends only with what its clients report, so it is supposed to report everything.
        present += [
            replace(parts[each.holder.key], attends_with=each.weight)
            for each in rights
            if each.nominee and each.holder.key in parts
        ]
        now = [parts[key] for key in holders if key in parts]
        votes = sum(each.weight for each in rights)
        return Stake(len(holders), votes, turnable(franchise, counted.totals, now, present))

    listed = report.listed
    return replace(
        report,
        flagged=stake([each for each in listed if each.flags]),
        handled=stake(listed),
        exchange=stake([each for each in report.ballots if each.from_exchange]),
    )
