"""Each person's conversation in the browser, and the files that it offers them."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import Boolean, Column, Index, Integer, LargeBinary, Table, Text, bindparam, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, Row, given
from bot.store.engine.schema import Instant, id_column, metadata, reference

TOPIC = "transcripts"

transcripts = Table(
    "transcripts",
    metadata,
    reference("person_id", "people", primary_key=True),
    # Each change to anyone's takes the next number, so the highest are those that changed last.
    Column("version", Integer, nullable=False, index=True),
    Column("menu", Text),
)

messages = Table(
    "transcript_messages",
    metadata,
    id_column(),
    reference("person_id", "people"),
    Column("version", Integer, nullable=False),  # the transcript's, when this was last written
    Column("own", Boolean, nullable=False),
    Column("screen", Text, nullable=False),
    Column("unmasked", Text),  # with its invitation codes, for as long as it takes to pass them on
    Column("unmasked_until", Instant, index=True),
    Column("slot", Text),
    Column("file_id", Integer),  # outlives the file
    Column("file_name", Text),
    Column("written_at", Instant, nullable=False, index=True),
    Index(None, "person_id", "version"),
    sqlite_autoincrement=True,
)

files = Table(
    "transcript_files",
    metadata,
    id_column(),
    reference("person_id", "people"),
    Column("name", Text, nullable=False),
    Column("expires_at", Instant, nullable=False, index=True),
    Column("content", LargeBinary, nullable=False),
    sqlite_autoincrement=True,
)


@dataclass(frozen=True, slots=True)
class Head:
    version: int = 0
    menu: str | None = None


@dataclass(frozen=True, slots=True)
class Message:
    id: int
    person_id: int
    version: int
    own: bool
    screen: str = field(repr=False)
    unmasked: str | None = field(repr=False)
    unmasked_until: datetime | None
    slot: str | None
    file_id: int | None
    file_name: str | None
    written_at: datetime


@dataclass(frozen=True, slots=True)
class File:
    name: str
    content: bytes = field(repr=False)


_MOST = bindparam("most", type_=Integer)
_HEAD = Prepared(select(*transcripts.c["version", "menu"]).filter_by(**given("person_id")))
_LAST_VERSION = select(func.coalesce(func.max(transcripts.alias("anyone").c.version), 0))
_ADVANCED_AFTER = Prepared(
    select(*transcripts.c["person_id", "version"])
    .where(transcripts.c.version > bindparam("after"))
    .order_by(transcripts.c.version)
    .limit(_MOST)
)
_CHANGED_AFTER = Prepared(
    select(messages)
    .filter_by(**given("person_id"))
    .where(messages.c.version > bindparam("after"))
    .order_by(messages.c.version)
    .limit(_MOST)
)
_NEWEST = (
    select(messages.c.id)
    .filter_by(**given("person_id"))
    .where(messages.c.id + 0 < bindparam("before", type_=Integer))  # by the person's index, not the table's
    .order_by((messages.c.id + 0).desc())
    .limit(_MOST)
)
_LATEST = Prepared(
    select(messages).where(messages.c.id.in_(_NEWEST.correlate(None))).order_by(messages.c.id.desc())
)


def _advancing(insert: Any) -> Any:
    new = insert(transcripts).values(
        version=_LAST_VERSION.scalar_subquery() + 1, **given("person_id", "menu")
    )
    changes = {"version": new.excluded.version, "menu": func.coalesce(new.excluded.menu, transcripts.c.menu)}
    return new.on_conflict_do_update(index_elements=["person_id"], set_=changes).returning(
        transcripts.c.version
    )


_ADVANCE = Prepared(_advancing)


async def head(tx: Transaction, person_id: int) -> Head:
    return await tx.first(Head, _HEAD, {"person_id": person_id}) or Head()


async def last_version(tx: Transaction) -> int:
    return int(await tx.scalar(_LAST_VERSION))


async def advanced_after(tx: Transaction, version: int, most: int) -> list[Row]:
    """Each person and their version, the lowest first."""
    return await tx.rows(_ADVANCED_AFTER, {"after": version, "most": most})


async def advance(tx: Transaction, person_id: int, menu: str | None = None) -> int:
    """Returns the new version. With no `menu`, the last one stays."""
    version = int(await tx.scalar(_ADVANCE, {"person_id": person_id, "menu": menu}))
    tx.wake_after_commit(TOPIC)
    return version


async def add(tx: Transaction, person_id: int, **values: object) -> None:
    await tx.rows(_adding(*values), {"person_id": person_id, **values})


@cache
def _adding(*columns: str) -> Prepared:
    return Prepared(messages.insert().values(given("person_id", *columns)))


async def overwrite(tx: Transaction, person_id: int, place: int | str, **values: object) -> bool:
    """`place` is a message's id or a slot. What they typed, and a message with a file, always stay."""
    change = _overwriting("id" if isinstance(place, int) else "slot", *values)
    return bool(await tx.rows(change, {"whose": person_id, "place": place, **values}))


@cache
def _overwriting(by: str, *columns: str) -> Prepared:
    there = (messages.c.person_id == bindparam("whose")) & (messages.c[by] == bindparam("place"))
    change = messages.update().where(there).filter_by(own=False, file_id=None)
    return Prepared(change.values(given(*columns)).returning(messages.c.id))


async def vacate(tx: Transaction, person_id: int, slot: str, keeping_version: int) -> None:
    others = messages.update().filter_by(person_id=person_id, slot=slot)
    await tx.run(others.where(messages.c.version != keeping_version).values(slot=None))


async def changed_after(tx: Transaction, person_id: int, version: int, most: int) -> list[Message]:
    return await tx.all(Message, _CHANGED_AFTER, {"person_id": person_id, "after": version, "most": most})


async def latest(tx: Transaction, person_id: int, before_id: int | None, most: int) -> list[Message]:
    """Newest first."""
    before = 2**31 - 1 if before_id is None else before_id
    return await tx.all(Message, _LATEST, {"person_id": person_id, "before": before, "most": most})


async def add_file(tx: Transaction, person_id: int, name: str, content: bytes, expires_at: datetime) -> int:
    return await tx.add(files, person_id=person_id, name=name, content=content, expires_at=expires_at)


async def file_of(tx: Transaction, person_id: int, file_id: int, now: datetime) -> File | None:
    query = select(*files.c["name", "content"]).filter_by(id=file_id, person_id=person_id)
    return await tx.first(File, query.where(files.c.expires_at > now))


async def drop_secrets(tx: Transaction, person_id: int) -> None:
    """Their files, and the invitation codes that they could still read."""
    await tx.run(files.delete().filter_by(person_id=person_id))
    await tx.run(messages.update().filter_by(person_id=person_id).values(unmasked=None, unmasked_until=None))


async def drop_expired(tx: Transaction, now: datetime, written_before: datetime) -> None:
    await tx.run(files.delete().where(files.c.expires_at <= now))
    lapsed = messages.update().where(messages.c.unmasked_until <= now)
    await tx.run(lapsed.values(unmasked=None, unmasked_until=None))
    oldest = select(messages.c.id).where(messages.c.written_at < written_before).limit(5000)
    await tx.run(messages.delete().where(messages.c.id.in_(oldest)))
