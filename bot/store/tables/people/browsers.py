"""The browsers in which people are signed in. Only a hash of each cookie is kept."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Column, Index, Table, Text, bindparam, exists, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.channels.transcripts import transcripts
from bot.store.tables.people.invitations import entrances

browsers = Table(
    "browsers",
    metadata,
    id_column(),
    reference("person_id", "people"),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("label", Text, nullable=False),
    Column("signed_in_at", Instant, nullable=False),
    Column("seen_at", Instant, nullable=False),
    Index(None, "person_id"),
    sqlite_autoincrement=True,  # an old button must never sign out a new browser
)


@dataclass(frozen=True, slots=True)
class Browser:
    id: int
    person_id: int
    token_hash: str
    label: str
    signed_in_at: datetime
    seen_at: datetime


@dataclass(frozen=True, slots=True)
class Unread:
    """All that a waiting page needs to know, in one statement, since thousands ask again and again."""

    person_id: int
    seen_at: datetime
    version: int  # of the person's transcript
    has_queued: bool


_ADD = Prepared(browsers.insert().values(given(*browsers.c.keys()[1:])))
_FIND = Prepared(select(browsers).filter_by(**given("token_hash")))
_QUEUED = exists().where(
    outbox.c.person_id == browsers.c.person_id,
    outbox.c.channel == bindparam("channel"),
    outbox.c.state == "pending",
)
_UNREAD = Prepared(
    select(
        *browsers.c["person_id", "seen_at"],
        func.coalesce(transcripts.c.version, 0).label("version"),
        _QUEUED.label("has_queued"),
    )
    .outerjoin_from(browsers, transcripts, transcripts.c.person_id == browsers.c.person_id)
    .where(browsers.c.token_hash == bindparam("token_hash"))
)


async def add(tx: Transaction, person_id: int, token_hash: str, label: str, now: datetime) -> None:
    times = {"signed_in_at": now, "seen_at": now}
    await tx.rows(_ADD, {"person_id": person_id, "token_hash": token_hash, "label": label, **times})


async def find(tx: Transaction, token_hash: str) -> Browser | None:
    return await tx.first(Browser, _FIND, {"token_hash": token_hash})


async def unread(tx: Transaction, token_hash: str, channel: str) -> Unread | None:
    return await tx.first(Unread, _UNREAD, {"token_hash": token_hash, "channel": channel})


async def of_person(tx: Transaction, person_id: int) -> list[Browser]:
    return await tx.all(Browser, select(browsers).filter_by(person_id=person_id).order_by(browsers.c.id))


async def update(tx: Transaction, browser_id: int, **changes: object) -> None:
    await tx.run(browsers.update().filter_by(id=browser_id).values(changes))


async def remove(tx: Transaction, browser_id: int) -> None:
    await tx.run(browsers.delete().filter_by(id=browser_id))


async def drop_unseen_since(tx: Transaction, moment: datetime) -> None:
    await tx.run(browsers.delete().where(browsers.c.seen_at < moment))


async def close_entrance(tx: Transaction, channel: str) -> None:
    await tx.run(entrances.delete().filter_by(channel=channel))
