"""Reads a long ledger outside the turn to write, for an act that must yet take account of every entry."""

import asyncio
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import asynccontextmanager

from bot.store.engine.database import Transaction
from bot.store.tables.common import ledger
from bot.store.tables.common.ledger import Line

QUICK = 200  # entries or holders that can be worked through while ballots wait
MOST_ROUNDS = 3  # of catching up on what came during the round before


async def read_through(
    tx: Transaction, meeting_id: int, kinds: Collection[str], take: Callable[[list[Line]], None]
) -> int:
    """Gives `take` each line of these kinds, in order, and returns the ledger's length.

    It may commit, so it comes before the caller's checks. The last lines are read in the turn to write,
    which the caller keeps, so no more can come before the act.
    """
    seen = 0
    for _ in range(MOST_ROUNDS):
        if (await ledger.head(tx, meeting_id)).seq - seen <= QUICK:
            break
        async with tx.aside() as reading:
            async for lines in ledger.pages(reading, meeting_id, seen, kinds):
                await asyncio.to_thread(take, lines)
            seen = (await ledger.head(reading, meeting_id)).seq
    async for lines in ledger.pages(tx, meeting_id, seen, kinds):
        take(lines)
    return (await ledger.head(tx, meeting_id)).seq


@asynccontextmanager
async def aside_if_long(tx: Transaction, meeting_id: int) -> AsyncIterator[Transaction]:
    """`tx.aside()`, or `tx` itself while the meeting's ledger is short."""
    if (await ledger.head(tx, meeting_id)).seq <= QUICK:
        yield tx
    else:
        async with tx.aside() as reading:
            yield reading
