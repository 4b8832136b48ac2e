"""Looks at a database as it is: it creates nothing and migrates nothing."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, case, func, inspect, select, text

from bot.store.engine.database import Database, Location, Transaction, shown
from bot.store.engine.errors import problem_in, raise_refusal_in
from bot.store.migrate import DatabaseNewer, known_revisions
from bot.store.tables.channels.inbox import inbox
from bot.store.tables.channels.outbox import COLLECTED, Priority, outbox
from bot.store.tables.common.meetings import meetings
from bot.store.tables.registers.registers import StoredRegister, registers
from bot.store.tables.voting import votes
from rules.findings import Refused, finding, refusal


class DatabaseMissing(Refused):
    def __init__(self, database: str) -> None:
        super().__init__(finding("doctor.database.missing", database=database))


@asynccontextmanager
async def open_unmigrated(location: Location, *, writes: bool = False) -> AsyncIterator[Transaction]:
    if isinstance(location, Path) and not location.exists():
        raise DatabaseMissing(shown(location))
    database = Database(location)
    try:
        async with database.transaction(writes=writes) as tx:
            yield tx
    finally:
        await database.close()


def revision_of(connection: Connection) -> str | None:
    """None if bondvote has never used it."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return found


async def known_revision(tx: Transaction, location: Location) -> str:
    found, known = await (await tx.connection()).run_sync(revision_of), known_revisions()
    if found is None:
        raise DatabaseMissing(shown(location))
    if found not in known:
        raise DatabaseNewer(found, known[-1])
    return found


async def is_intact(tx: Transaction) -> bool:
    """SQLite's pages, indexes and references. PostgreSQL looks after its own."""
    if (await tx.connection()).dialect.name != "sqlite":
        return True
    whole = await tx.scalar(text("PRAGMA integrity_check(1)")) == "ok"
    return whole and await tx.scalar(text("PRAGMA foreign_key_check")) is None


async def meeting_ids(tx: Transaction) -> list[int]:
    return await tx.scalars(
        select(meetings.c.id).where(meetings.c.status != "discarded").order_by(meetings.c.id)
    )


async def adopted_registers(tx: Transaction) -> list[StoredRegister]:
    return await tx.all(StoredRegister, select(registers).where(registers.c.adopted_at.is_not(None)))


async def used_votes(tx: Transaction, meeting_id: int) -> set[tuple[str, str]]:
    """Each holder's key with a proposal."""
    rows = await tx.run(select(votes.c.holder_key, votes.c.proposal).filter_by(meeting_id=meeting_id))
    return {(row.holder_key, row.proposal) for row in rows}


@dataclass(frozen=True, slots=True)
class Backlog:
    inputs: int
    messages: int
    oldest: datetime | None  # of the inputs and replies, as a broadcast may rightly take hours


async def backlog(tx: Transaction) -> Backlog:
    unhandled = inbox.c.finished_at.is_(None)
    unsent = (outbox.c.state == "pending") & outbox.c.channel.not_in(COLLECTED)
    times = (
        await tx.scalar(select(func.min(inbox.c.received_at)).where(unhandled)),
        await tx.scalar(
            select(func.min(outbox.c.created_at)).where(
                unsent, outbox.c.priority == Priority.REPLY, outbox.c.person_id.is_not(None)
            )
        ),
    )
    return Backlog(
        await tx.scalar(select(func.count()).where(unhandled)),
        await tx.scalar(select(func.count()).where(unsent)),
        min(filter(None, times), default=None),
    )


async def backlog_by_channel(tx: Transaction) -> dict[str, Backlog]:
    """A texted or mailed receipt counts as a reply."""
    unhandled = select(
        inbox.c.channel, func.count().label("depth"), func.min(inbox.c.received_at).label("since")
    )
    unhandled = unhandled.where(inbox.c.finished_at.is_(None)).group_by(inbox.c.channel)
    found = {row.channel: Backlog(row.depth, 0, row.since) for row in await tx.run(unhandled)}
    awaited = (outbox.c.priority == Priority.REPLY) | (outbox.c.kind == "receipt")
    since = func.min(case((awaited, outbox.c.created_at))).label("since")
    unsent = select(outbox.c.channel, func.count().label("depth"), since)
    unsent = unsent.where(outbox.c.state == "pending", outbox.c.channel.not_in(COLLECTED))
    for row in await tx.run(unsent.group_by(outbox.c.channel)):
        before = found.get(row.channel, Backlog(0, 0, None))
        oldest = min(filter(None, (before.oldest, row.since)), default=None)
        found[row.channel] = Backlog(before.inputs, row.depth, oldest)
    return found


@contextmanager
def problems_refused(location: Location) -> Iterator[None]:
    """Turns a problem with this database into a refusal that names it. Other errors pass."""
    try:
        yield
    except Exception as error:
        raise_refusal_in(error)
        if problem := "unreadable" if _is_about(error, location) else problem_in(error):
            raise refusal(f"doctor.database.{problem}", database=shown(location)) from None
        raise


def _is_about(error: Exception, location: Location) -> bool:
    file = error.filename if isinstance(error, OSError) else None
    return (
        isinstance(location, Path) and isinstance(file, str) and Path(file) in (location, *location.parents)
    )
