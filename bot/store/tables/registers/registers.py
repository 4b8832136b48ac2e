"""Registers as loaded. One is never changed: a correction is another register."""

from collections.abc import AsyncIterator, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby
from typing import Any, Literal

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Date,
    Integer,
    Select,
    Table,
    Text,
    and_,
    bindparam,
    case,
    func,
    select,
    tuple_,
)

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, Row, given
from bot.store.engine.schema import FEW, Instant, batches, id_column, metadata, reference
from rules.register import Entry, Holder, Register, match_key

Purpose = Literal["early", "record", "closing"]

_ROWS_A_PAGE = 5_000

registers = Table(
    "registers",
    metadata,
    id_column(),
    reference("body_id", "bodies"),
    Column("meeting_id", Integer, nullable=False),
    Column("purpose", Text, nullable=False),
    Column("day", Date, nullable=False),  # whose holdings these are; for an early one, the day of loading
    Column("file_name", Text, nullable=False),
    Column("accounts", Integer, nullable=False),
    Column("holders", Integer, nullable=False),
    Column("total", BigInteger, nullable=False),
    Column("digest", Text, nullable=False),
    Column("complete", Boolean, nullable=False, default=False),
    Column("loaded_at", Instant, nullable=False),
    Column("adopted_at", Instant),
    sqlite_autoincrement=True,
)

entries = Table(
    "register_entries",
    metadata,
    reference("register_id", "registers", primary_key=True),
    Column("match_key", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("account", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("holding", BigInteger, nullable=False),
    Column("holder_number", Text, nullable=False),
    Column("id_number", Text, nullable=False),
    Column("phone", Text, nullable=False),
    sqlite_with_rowid=False,
)

# An index by 一码通 number, as a table so that it too is written in its own order. The database would
# rewrite most of an index of its own at each of a large register's commits.
numbers = Table(
    "register_numbers",
    metadata,
    reference("register_id", "registers", primary_key=True),
    Column("holder_number", Text, primary_key=True),
    Column("match_key", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    sqlite_with_rowid=False,
)
numbered_entries = numbers.join(
    entries, and_(*(numbers.c[each.name] == each for each in entries.primary_key))
)

# As `Entry.holder_key`.
HOLDER_KEY = case(
    (entries.c.holder_number != "", "#" + entries.c.holder_number), else_="@" + entries.c.account
)
NUMBERED_KEY = "#" + numbers.c.holder_number


@dataclass(frozen=True, slots=True)
class StoredRegister:
    id: int
    body_id: int
    meeting_id: int
    purpose: Purpose
    day: date
    file_name: str
    accounts: int
    holders: int
    total: int
    digest: str
    complete: bool
    loaded_at: datetime
    adopted_at: datetime | None


_ADOPTED = Prepared(
    select(registers)
    .filter_by(**given("body_id"))
    .where(registers.c.adopted_at.is_not(None))
    .order_by(registers.c.adopted_at.desc(), registers.c.id.desc())
)
_ENTRIES = select(entries.c.position, *entries.c[Entry._fields])
_IN_REGISTER = {  # by the column that leads to them
    entries.c.match_key: _ENTRIES.filter_by(**given("register_id")),
    numbers.c.holder_number: _ENTRIES.select_from(numbered_entries).where(
        numbers.c.register_id == bindparam("register_id")
    ),
}
_HAVING = {
    column: Prepared(query.where(column == bindparam("key"))) for column, query in _IN_REGISTER.items()
}


async def find(tx: Transaction, register_id: int) -> StoredRegister | None:
    return await tx.first(StoredRegister, select(registers).where(registers.c.id == register_id))


async def get(tx: Transaction, register_id: int) -> StoredRegister:
    return await tx.one(StoredRegister, select(registers).where(registers.c.id == register_id))


async def adopted(tx: Transaction, body_id: int) -> list[StoredRegister]:
    """Newest first."""
    return await tx.all(StoredRegister, _ADOPTED, {"body_id": body_id})


async def update(tx: Transaction, register_id: int, **changes: object) -> StoredRegister:
    change = registers.update().where(registers.c.id == register_id).values(changes)
    return await tx.one(StoredRegister, change.returning(registers))


async def every_entry(tx: Transaction, register_id: int) -> list[Entry]:
    """By pages, between which the event loop serves others."""
    found: dict[int, Entry] = {}
    async for rows in pages(tx, _ENTRIES.filter_by(register_id=register_id), entries):
        found |= _by_position(rows)
    return [found[position] for position in sorted(found)]


async def is_indexed(tx: Transaction, register_id: int) -> bool:
    """Whether each account is found under its 一码通 number, and under no other."""
    theirs = select(func.count()).where(numbers.c.register_id == register_id)
    agreeing = theirs.select_from(numbered_entries).where(numbers.c.holder_number == entries.c.holder_number)
    due = select(func.count()).where(entries.c.register_id == register_id, entries.c.holder_number != "")
    return bool(await tx.scalar(theirs) == await tx.scalar(agreeing) == await tx.scalar(due))


async def pages(
    tx: Transaction, query: Select[*tuple[Any, ...]], table: Table
) -> AsyncIterator[Sequence[Row]]:
    """Of one register, in the table's order. Each row ends with its key."""
    _, *order = table.primary_key
    query = first = query.add_columns(*order).order_by(*order).limit(_ROWS_A_PAGE)
    while rows := (await tx.run(query)).all():
        yield rows
        if len(rows) < _ROWS_A_PAGE:
            return
        query = first.where(tuple_(*order) > rows[-1][-len(order) :])


async def holdings_by_account(tx: Transaction, register_id: int) -> dict[str, int]:
    query = select(entries.c.account, entries.c.holding).filter_by(register_id=register_id)
    return {row[0]: row[1] async for rows in pages(tx, query, entries) for row in rows}


async def match_keys_in(tx: Transaction, register_id: int) -> list[str]:
    """In order, and each once."""
    query = select(entries.c.match_key).filter_by(register_id=register_id)
    found: list[str] = []
    async for rows in pages(tx, query, entries):
        found += [key for key, _ in groupby(row[0] for row in rows) if [key] != found[-1:]]
    return found


async def accounts_named(tx: Transaction, register_id: int, names: Iterable[str]) -> list[str]:
    """It reads the whole register."""
    query = select(entries.c.account).filter_by(register_id=register_id)
    found: list[str] = []
    for some in batches(sorted(names)):
        found += await tx.scalars(query.where(entries.c.name.in_(some)))
    return found


async def part(
    tx: Transaction, register_id: int, accounts: Iterable[str], holder_numbers: Iterable[str] = ()
) -> Register:
    """The holders behind these accounts and numbers, with all their accounts. Its total is theirs alone."""
    found = await _having(tx, register_id, entries.c.match_key, {match_key(account) for account in accounts})
    theirs = {*holder_numbers, *(entry.holder_number for entry in found.values())} - {""}
    found |= await _having(tx, register_id, numbers.c.holder_number, theirs)
    return Register(found[position] for position in sorted(found))


async def _having(
    tx: Transaction, register_id: int, column: Column[str], wanted: set[str]
) -> dict[int, Entry]:
    found: dict[int, Entry] = {}
    if len(wanted) > FEW:
        for some in batches(sorted(wanted)):
            query = _IN_REGISTER[column].where(column.in_(some))
            found |= _by_position(await tx.run(query, {"register_id": register_id}))
        return found
    for each in wanted:
        found |= _by_position(await tx.rows(_HAVING[column], {"register_id": register_id, "key": each}))
    return found


def _by_position(rows: Iterable[Row]) -> dict[int, Entry]:
    return {row[0]: Entry._make(row[1 : len(Entry._fields) + 1]) for row in rows}


# Whether a row of a register is the holder whom a link, an invitation or a signature remembers.
# An account or number alone does not say so, because a later list may give it to someone else.


def is_remembered(known: Entry, holder: Holder) -> bool:
    """Under the same account or 一码通 number and the same name, and not a namesake with another ID."""
    numbered = known.holder_number == holder.number != ""
    return (numbered or match_key(known.account) in map(match_key, holder.accounts)) and any(
        each.name == known.name
        and (numbered or not known.id_number or each.id_number in ("", known.id_number))
        for each in holder.entries
    )


def remembered_in(known: Entry, register: Register) -> Holder | None:
    found = (register.find(known.account), register.holders.get(known.holder_key))
    return next((each for each in found if each and is_remembered(known, each)), None)


def same_person(
    name: ColumnElement[Any], id_number: ColumnElement[Any], holder_number: ColumnElement[Any]
) -> ColumnElement[bool]:
    """As `is_remembered`, for a row of `entries` that was found by account or number."""
    numbered = (entries.c.holder_number == holder_number) & (holder_number != "")
    id_fits = (id_number == "") | (entries.c.id_number == "") | (entries.c.id_number == id_number)
    return (entries.c.name == name) & (numbered | id_fits)
