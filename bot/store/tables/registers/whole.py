"""Reads a whole register in a fraction of the memory that its entries would take."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Sequence

from sqlalchemy import select

from bot import progress
from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Row
from bot.store.engine.schema import batches
from bot.store.tables.registers.registers import entries, pages


def rows_by_page(tx: Transaction, register_id: int, *columns: str) -> AsyncIterator[Sequence[Row]]:
    """In no useful order. Each row begins with these columns, and ends with its place in the register."""
    return pages(tx, select(*entries.c[columns]).filter_by(register_id=register_id), entries)


async def as_text(
    tx: Transaction, register_id: int, lines_of: Callable[[Sequence[Row]], Iterable[str]]
) -> Iterator[bytes]:
    """In the register's own order. `lines_of` gives a line for each account, name, holding and number."""
    lines: list[bytes] = []
    done = 0
    async for rows in rows_by_page(tx, register_id, "account", "name", "holding", "holder_number"):
        places, done = [row[-1] for row in rows], done + len(rows)
        lines += [b""] * (max(places) + 1 - len(lines))
        for place, line in zip(places, lines_of([row[:4] for row in rows]), strict=True):
            lines[place] += line.encode()  # so that a row slipped in at another's place is not hidden
        progress.report("doc.progress.register", rows=done)
    return map(b"".join, batches(lines))
