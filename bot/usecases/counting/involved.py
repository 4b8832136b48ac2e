"""A meeting's entries, and the part of its register that they and its details involve."""

import asyncio
from collections.abc import Iterable, Sequence
from typing import Any

from bot import progress
from bot.store.engine.database import Transaction
from bot.store.tables.common import ledger
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.entries import BallotEntry, Entries, read_entries
from bot.usecases.common.seats import register_id_of
from rules.meeting import Sitting
from rules.register import Holder, Register

# What is read of more than these takes over a second or so.
_MANY_ENTRIES, _MANY_ACCOUNTS = 1000, 20_000


async def is_large(tx: Transaction, meeting: StoredMeeting) -> bool:
    register_id = await register_id_of(tx, meeting)
    accounts = (await registers.get(tx, register_id)).accounts if register_id else 0
    return accounts > _MANY_ACCOUNTS or (await ledger.head(tx, meeting.id)).seq > _MANY_ENTRIES


def involves_everyone(sitting: Sitting) -> bool:
    """The silent count in an objection procedure, and one member's mandate bears on another's in a board."""
    rulebook = sitting.rulebook
    return bool(sitting.objection or rulebook.votes_per == "head" or rulebook.proxy.colleagues)


def involved_accounts(sitting: Sitting, entries: Entries) -> set[str]:
    entered = (getattr(each, "account", None) for each in entries.values())
    return {*sitting.meeting.named_accounts(), *filter(None, entered)}


class LeanReader:
    """Reads entries in under half the memory: ballots share what they have in common, as none is changed."""

    def __init__(self) -> None:
        self._shared: dict[object, Any] = {}

    def __call__(self, lines: Iterable[Line]) -> Entries:
        entries, shared = read_entries(lines), self._shared.setdefault
        for entry in entries.values():
            if isinstance(entry, BallotEntry):
                fields, given = vars(entry), entry.model_fields_set
                for name in ("answers", "ignored", *(() if entry.amounts else ("amounts",))):
                    fields[name] = shared((*fields[name], *fields[name].values()), fields[name])
                for name in ("identified", "paper"):
                    fields[name] = shared(fields[name], fields[name])
                object.__setattr__(entry, "__pydantic_fields_set__", shared(frozenset(given), given))
        return entries


async def every_entry_of(tx: Transaction, meeting_id: int) -> Entries:
    entries: Entries = {}
    read = LeanReader()
    async for lines in ledger.pages(tx, meeting_id):
        entries |= await asyncio.to_thread(read, lines)
        progress.report("doc.progress.ledger", entries=len(entries))
    return entries


async def involved_register(
    tx: Transaction, meeting: StoredMeeting, entries: Entries, others: Sequence[Holder] = ()
) -> Register:
    """With the whole's total. Until the record-date register is loaded, it is of the body's latest."""
    if (register_id := await register_id_of(tx, meeting)) is None:
        return Register([])
    progress.report("doc.progress.holders")
    if involves_everyone(meeting.sitting):
        return Register(await registers.every_entry(tx, register_id))
    accounts = involved_accounts(meeting.sitting, entries) | {each.account for each in others}
    register = await registers.part(tx, register_id, accounts, [each.number for each in others])
    register.total = (await registers.get(tx, register_id)).total
    return register
