"""The count of a stored meeting: `rules.count` on its registers and its ledger. It checks nobody's rights."""

import asyncio
import itertools
from collections import defaultdict
from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass, replace

from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.common import ledger
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.entries import Entries, account_in, count_inputs_of, is_ballot, read_entries
from bot.usecases.common.long_ledgers import QUICK
from bot.usecases.common.seats import closing_part
from rules.ballots import Ballot
from rules.count import Count, HolderCount, Papers, count, count_holders
from rules.findings import refusal
from rules.franchise import Franchise
from rules.meeting import Sitting
from rules.register import Register, match_key

_ACCOUNTS_A_GROUP = 500


@dataclass(frozen=True)
class Group:
    """Some holders, with all that a count of them reads. Each holder of a meeting is in one group."""

    franchise: Franchise
    keys: set[str]  # of the holders. The register also has those whose accounts are spelt like theirs
    lines: list[Line]

    @property
    def is_quick(self) -> bool:
        return max(len(self.keys), len(self.lines)) <= QUICK

    def under(self, sitting: Sitting) -> "Group":
        return replace(self, franchise=Franchise(sitting, self.franchise.register, self.franchise.closing))

    def counted(self, entries: Entries | None = None) -> list[HolderCount]:
        """By all their entries, unless others are given."""
        papers = count_inputs_of(read_entries(self.lines) if entries is None else entries)
        return [each for each in count_holders(self.franchise, papers) if each.rights.holder.key in self.keys]


def record_register_id(meeting: StoredMeeting) -> int:
    if meeting.register_id is None:
        raise refusal(
            "register.record-missing", meeting.rulebook.register_article, day=meeting.details.record_date
        )
    return meeting.register_id


async def stored_count_inputs(tx: Transaction, meeting: StoredMeeting) -> Papers:
    """With ballots numbered as their rows are in an export, where the heading is row 1."""
    lines = [line async for page in ledger.pages(tx, meeting.id) for line in page]
    return await asyncio.to_thread(_papers_in, lines)


def _papers_in(lines: list[Line]) -> Papers:
    """Few ballots' entries are parsed at a time, since they take more memory than their papers."""
    others = read_entries(line for line in lines if not is_ballot(line))
    corrections = {seq: each for seq, each in others.items() if each.kind == "correction"}
    ballots, rows = list[Ballot](), itertools.count(2)
    for some in batches(lines, _ACCOUNTS_A_GROUP + len(corrections)):
        ballots += count_inputs_of(read_entries(some) | corrections, rows).ballots
    return replace(count_inputs_of(others), ballots=ballots)


async def recount(tx: Transaction, meeting: StoredMeeting, papers: Papers) -> Count:
    """From nothing, and all in memory. The service goes by `groups_of` instead."""
    if meeting.sitting.objection or is_small(meeting):  # more than the voters matter
        register = Register(await registers.every_entry(tx, record_register_id(meeting)))
    else:
        involved = [*meeting.details.named_accounts(), *papers.checked_in]
        involved += {each.account for each in papers.ballots} | {each.account for each in papers.mandates}
        register = await part_of_register(tx, meeting, involved)
    closing = await closing_part(tx, meeting, register)
    return await asyncio.to_thread(count, meeting.sitting, register, papers, closing)


async def groups_of(
    tx: Transaction, meeting: StoredMeeting, accounts: Iterable[str] | None = None
) -> AsyncIterator[Group]:
    """The holders of these accounts, or all who bear on the count, a few at a time to spare memory."""
    if is_small(meeting):
        franchise = await named_franchise(tx, meeting)
        yield Group(franchise, {*franchise.register.holders}, await ledger.after(tx, meeting.id))
        return
    filed = None
    if accounts is not None:
        wanted = sorted({*map(match_key, accounts)})
    else:
        filed = await _lines_by_account(tx, meeting.id)
        wanted = sorted({*filed, *map(match_key, meeting.details.named_accounts())})
        if meeting.sitting.objection:  # the silent count too
            wanted = await registers.match_keys_in(tx, record_register_id(meeting))
    seen: set[str] = set()  # a holder of several accounts is found by each
    for some in batches(wanted, _ACCOUNTS_A_GROUP):
        register = await part_of_register(tx, meeting, some)
        holders = [each for key, each in register.holders.items() if key not in seen]
        seen.update(each.key for each in holders if len(each.entries) > 1)
        theirs = {match_key(account) for each in holders for account in each.accounts}
        if not theirs.issubset(some):  # another of their accounts may be spelt like someone else's
            register = await part_of_register(tx, meeting, theirs)
        if filed is None:
            lines = await ledger.about(tx, meeting.id, theirs)
        else:
            lines = sorted((line for key in theirs for line in filed.get(key, ())), key=lambda each: each.seq)
        franchise = Franchise(meeting.sitting, register, await closing_part(tx, meeting, register))
        yield Group(franchise, {each.key for each in holders}, lines)


async def counted_holders(
    tx: Transaction, meeting: StoredMeeting, accounts: Iterable[str] | None = None
) -> AsyncIterator[HolderCount]:
    """Those of a recount, or of these accounts, in no set order. It may read much, so give it a snapshot."""
    async for group in groups_of(tx, meeting, accounts):
        for each in group.counted() if group.is_quick else await asyncio.to_thread(group.counted):
            yield each


async def _lines_by_account(tx: Transaction, meeting_id: int) -> dict[str, list[Line]]:
    """By what each says, since the chain of hashes does not cover the ledger's index."""
    filed: defaultdict[str, list[Line]] = defaultdict(list)
    async for lines in ledger.pages(tx, meeting_id):
        for line in lines:
            if account := account_in(line):
                filed[match_key(account)].append(line)
    return filed


async def named_franchise(tx: Transaction, meeting: StoredMeeting) -> Franchise:
    """With as much of the register as it takes to decide from totals."""
    if is_small(meeting):
        register = Register(await registers.every_entry(tx, record_register_id(meeting)))
    else:
        register = await part_of_register(tx, meeting, meeting.details.named_accounts())
    return Franchise(meeting.sitting, register, await closing_part(tx, meeting, register))


def is_small(meeting: StoredMeeting) -> bool:
    """One member's mandate bears on another's there, so no part stands alone."""
    return meeting.rulebook.votes_per == "head" or meeting.rulebook.proxy.colleagues is not None


async def part_of_register(tx: Transaction, meeting: StoredMeeting, accounts: Iterable[str]) -> Register:
    register_id = record_register_id(meeting)
    register = await registers.part(tx, register_id, accounts)
    register.total = (await registers.get(tx, register_id)).total
    return register
