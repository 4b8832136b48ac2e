"""Writes and drops a register's rows a part at a time, so that no ballot waits for a million of them."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import chain

from sqlalchemy import Table, select, tuple_

from bot.contacts.addresses import PackedAddresses
from bot.contacts.mobiles import mobiles_in_column
from bot.progress import report
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.registers.contacts import addresses, mobiles
from bot.store.tables.registers.registers import StoredRegister, entries, numbers, registers, update
from bot.store.tables.registers.sorting import in_order
from rules.packed_entries import PackedEntries

_ROWS_A_TURN = 10_000  # some tens of milliseconds, for which a ballot may have to wait
_ROWS_DROPPED_A_TURN = 1000


async def add(
    tx: Transaction, rows: PackedEntries, theirs: PackedAddresses, **facts: object
) -> StoredRegister:
    """Commits batch by batch. Nothing reads it until it is adopted."""
    register_id = await tx.add(registers, **facts)
    await tx.commit()
    parts = _parts(register_id, rows, theirs)
    written = Counter[Table]()
    due = 3 * len(rows) + len(theirs)  # if every account has a row in each table
    # Each part is sorted between two turns, which leaves a gap for another program's ballots.
    while part := await asyncio.to_thread(next, parts, None):
        table, lines = part
        await tx.load_lines(table, lines)
        await tx.commit()
        written[table] += len(lines)
        if len(rows) > _ROWS_A_TURN:
            report("preview.progress.stored", rows=len(rows), percent=min(99, 100 * written.total() // due))
    for table in written:
        await tx.note_growth(table)
        await tx.commit()
    return await update(tx, register_id, complete=True)


def _parts(
    register_id: int, rows: PackedEntries, theirs: PackedAddresses
) -> Iterator[tuple[Table, list[bytes]]]:
    """In each table's order, a commit writes a few pages at its end, and not pages all over it."""
    places, keys, first = range(len(rows)), rows.match_keys, str(register_id)

    def entries_at(part: slice) -> list[str]:
        return [
            f"{first}\0{key}\0{place}\0{account}\0{name}\0{holding}\0{number}\0{id_number}\0{phone}"
            for key, place, account, name, holding, number, id_number, phone in zip(
                keys[part], places[part], *rows.block(part), strict=True
            )
        ]

    def addresses_at(part: slice) -> list[str]:
        listed = zip(keys[part], places[part], *(each.texts(part) for each in theirs.columns), strict=False)
        return [
            f"{first}\0{key}\0{at}\0{email}\0{post}\0{code}"
            for key, at, email, post, code in listed
            if email or post
        ]

    def numbers_at(part: slice) -> list[str]:
        listed = zip(rows.holder_numbers[part], keys[part], places[part], strict=True)
        return [f"{first}\0{number}\0{key}\0{place}" for number, key, place in listed if number]

    def mobiles_at(part: slice) -> list[str]:
        found, owners = mobiles_in_column(rows.phones.texts(part))
        listed = zip(found, map(places[part].__getitem__, owners), strict=True)
        return [f"{first}\0{mobile}\0{keys[place]}\0{place}" for mobile, place in listed]

    for table, size, lines_at in (
        (entries, len(rows), entries_at),
        (addresses, len(theirs), addresses_at),
        (numbers, len(rows), numbers_at),
        (mobiles, len(rows), mobiles_at),
    ):
        for lines in batches(chain.from_iterable(in_order(size, lines_at)), _ROWS_A_TURN):
            yield table, lines


async def drop_unadopted(tx: Transaction, loaded_before: datetime) -> bool:
    """One part at each call. True if there may be more."""
    abandoned = registers.c.adopted_at.is_(None) & (registers.c.loaded_at < loaded_before)
    for register_id in await tx.scalars(select(registers.c.id).where(abandoned)):
        await update(tx, register_id, complete=False)
        for table in (mobiles, addresses, numbers, entries):
            key = list(table.primary_key)
            some = select(*key).where(table.c.register_id == register_id).limit(_ROWS_DROPPED_A_TURN)
            dropped = await tx.run(table.delete().where(tuple_(*key).in_(some)))
            if dropped.rowcount >= _ROWS_DROPPED_A_TURN:
                return True
        await tx.run(registers.delete().where(registers.c.id == register_id))
    return False
