"""Which person acts for which holder."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    ColumnElement,
    Index,
    Integer,
    Table,
    Text,
    UniqueConstraint,
    exists,
    false,
    func,
    select,
)

from bot.store.engine.database import Record, Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.registers.registers import entries, is_remembered, numbers, remembered_in
from rules.register import Entry, Holder, Register, match_key


def _columns() -> list[Column[Any]]:
    return [
        id_column(),
        reference("body_id", "bodies"),
        reference("person_id", "people"),
        Column("account", Text, nullable=False),
        Column("match_key", Text, nullable=False),
        Column("holder_number", Text, nullable=False),
        Column("name", Text, nullable=False),
        Column("method", Text, nullable=False),
        Column("linked_at", Instant, nullable=False),
        Column("id_number", Text, nullable=False, server_default=""),
        # The link that was proved, if this one only repeats it under another account or spelling.
        Column("origin_id", Integer),
    ]


links = Table(
    "links",
    metadata,
    *_columns(),
    UniqueConstraint("body_id", "account", "name", "id_number"),
    Index(None, "person_id"),
    Index(None, "body_id", "match_key"),
    Index(None, "body_id", "holder_number"),
    sqlite_autoincrement=True,
)

# The links that have ended, as they stood and under the same ids.
ended_links = Table(
    "ended_links",
    metadata,
    *_columns(),
    # Staff ended it as the wrong person's, and that person had come in by the holder's phone.
    Column("bars_phone", Boolean, nullable=False, server_default=false()),
    Column("ended_by", Integer),
    Column("ended_at", Instant),
    Index(None, "person_id"),
)


@dataclass(frozen=True, slots=True)
class Link:
    id: int
    body_id: int
    person_id: int
    account: str
    match_key: str
    holder_number: str
    name: str
    method: str
    linked_at: datetime
    id_number: str
    origin_id: int | None

    @property
    def origin(self) -> int:
        return self.origin_id or self.id

    @property
    def known(self) -> Entry:
        return Entry(self.account, self.name, 0, self.holder_number, self.id_number)

    def is_to(self, holder: Holder) -> bool:
        return is_remembered(self.known, holder)

    def holder_in(self, register: Register) -> Holder | None:
        """A link outlives the register that it was made on, and leads to nobody else who gets the account."""
        return remembered_in(self.known, register)


_PROVED = links.c.origin_id.is_(None)
_ENDED = select(*(ended_links.c[each.name] for each in links.c))
_ADD = Prepared(links.insert().values(given(*links.c.keys()[1:])).returning(links.c.id))
_OF_PERSON = Prepared(select(links).filter_by(**given("person_id")).order_by(links.c.id))


async def add(
    tx: Transaction,
    body_id: int,
    person_id: int,
    holder: Holder,
    method: str,
    now: datetime,
    origin_id: int | None = None,
) -> int:
    row = {
        "body_id": body_id,
        "person_id": person_id,
        "account": holder.account,
        "match_key": match_key(holder.account),
        "holder_number": holder.number,
        "name": holder.name,
        "method": method,
        "linked_at": now,
        "id_number": holder.entries[0].id_number,
        "origin_id": origin_id,
    }
    return int(await tx.scalar(_ADD, row))


async def repeat(tx: Transaction, link: Link, holders: Iterable[Holder]) -> None:
    """For the same holder as other registers have them, unless somebody is linked to them there."""
    for holder in holders:
        if not await to_holder(tx, link.body_id, holder):
            await add(tx, link.body_id, link.person_id, holder, link.method, link.linked_at, link.origin)


def one_of_each(some: Iterable[Link]) -> list[Link]:
    """Of a link and its repeats, the newest."""
    return list({each.origin: each for each in some}.values())


def absent_from(some: Sequence[Link], register: Register) -> list[Link]:
    """Those that lead to nobody on it."""
    present = {each.origin for each in some if each.holder_in(register)}
    return one_of_each(each for each in some if each.origin not in present)


async def of_body(
    tx: Transaction,
    body_id: int,
    unchanged_on: int | None,
    earlier: Sequence[int],
    people: Sequence[int] | None = None,
) -> list[Link]:
    """Without the people whose holders have one account, and are on `unchanged_on` just as they were."""
    wanted = links.c.body_id == body_id
    if people is not None:  # the body is hidden from the planner, which would go through all its links
        wanted = (links.c.body_id + 0 == body_id) & links.c.person_id.in_(people)
    query = (
        select(links)
        .where(wanted if unchanged_on is None else links.c.body_id + 0 == body_id)
        .order_by(links.c.id)
    )
    if unchanged_on is not None:
        same = exists().where(
            entries.c.register_id == unchanged_on,
            *(entries.c[each] == links.c[each] for each in ("match_key", "name", "id_number")),
        )
        further = exists().where(
            numbers.c.register_id.in_(earlier),
            numbers.c.holder_number == links.c.holder_number,
            numbers.c.match_key != links.c.match_key,
        )
        in_doubt = select(links.c.person_id).where(wanted, ~same | further)
        query = query.where(links.c.person_id.in_(in_doubt.correlate(None)))
    return await tx.all(Link, query)


async def last_id(tx: Transaction) -> int:
    return int(await tx.scalar(select(func.max(links.c.id))) or 0)


async def people_linked_after(tx: Transaction, body_id: int, link_id: int) -> set[int]:
    return set(
        await tx.scalars(select(links.c.person_id).where(links.c.body_id == body_id, links.c.id > link_id))
    )


async def of_person(tx: Transaction, person_id: int, body_id: int | None = None) -> list[Link]:
    theirs = await tx.all(Link, _OF_PERSON, {"person_id": person_id})
    return [each for each in theirs if body_id in (None, each.body_id)]


def same_holder(table: Table, holder: Holder) -> ColumnElement[bool]:
    """For a table that names holders by `match_key` and `holder_number`."""
    same: ColumnElement[bool] = table.c.match_key.in_([match_key(account) for account in holder.accounts])
    if holder.number:
        same |= table.c.holder_number == holder.number
    return same


async def rows_of_holder(
    tx: Transaction, record: Callable[..., Record], table: Table, body_id: int, holder: Holder
) -> list[Record]:
    """Those that `same_holder` finds, oldest first. Each key is found by its own index."""
    keys = [("match_key", match_key(account)) for account in holder.accounts]
    found: dict[int, dict[str, Any]] = {}
    for column, key in keys + [("holder_number", holder.number)] * bool(holder.number):
        rows: list[dict[str, Any]] = await tx.all(
            dict, _having(table, column), {"body_id": body_id, column: key}
        )
        found |= {row["id"]: row for row in rows}
    return [record(**found[each]) for each in sorted(found)]


@cache
def _having(table: Table, column: str) -> Prepared:
    return Prepared(select(table).filter_by(**given("body_id", column)))


async def to_holder(tx: Transaction, body_id: int, holder: Holder) -> list[Link]:
    return one_of_each(each for each in await at_accounts(tx, body_id, holder) if each.is_to(holder))


async def at_accounts(tx: Transaction, body_id: int, holder: Holder) -> list[Link]:
    """Those of anyone who had the holder's accounts or number, too."""
    return await rows_of_holder(tx, Link, links, body_id, holder)


async def find(tx: Transaction, link_id: int) -> Link | None:
    return await tx.first(Link, select(links).where(links.c.id == link_id))


async def how_many(tx: Transaction, body_id: int) -> int:
    return int(await tx.scalar(select(func.count()).where(links.c.body_id == body_id, _PROVED)))


async def are_more_than(tx: Transaction, body_id: int, most: int) -> bool:
    proved = select(links.c.id).where(links.c.body_id == body_id, _PROVED)
    return await tx.scalar(proved.offset(most).limit(1)) is not None


async def newest(tx: Transaction, body_id: int, skip: int, most: int) -> list[Link]:
    query = select(links).where(links.c.body_id == body_id, _PROVED).order_by(links.c.id.desc())
    return await tx.all(Link, query.offset(skip).limit(most))


async def search(tx: Transaction, body_id: int, account: str, name: str, most: int) -> list[Link]:
    same = (links.c.match_key == match_key(account)) | links.c.name.icontains(name, autoescape=True)
    return await tx.all(Link, select(links).where(links.c.body_id == body_id, same).limit(most))


async def end(
    tx: Transaction,
    link: Link,
    *,
    bars_phone: bool = False,
    by: int | None = None,
    now: datetime | None = None,
) -> list[Link]:
    """With its repeats. Returns them all."""
    ended = [each for each in await of_person(tx, link.person_id) if each.origin == link.origin]
    for each in ended:
        await tx.run(links.delete().where(links.c.id == each.id))
        await tx.run(
            ended_links.insert().values(**asdict(each), bars_phone=bars_phone, ended_by=by, ended_at=now)
        )
    return ended


async def ended_for(tx: Transaction, person_id: int) -> list[Link]:
    return await tx.all(Link, _ENDED.where(ended_links.c.person_id == person_id))


async def bars_phone(tx: Transaction, body_id: int, holder: Holder) -> bool:
    query = _ENDED.where(ended_links.c.body_id == body_id, ended_links.c.bars_phone)
    return any(
        each.is_to(holder) for each in await tx.all(Link, query.where(same_holder(ended_links, holder)))
    )
