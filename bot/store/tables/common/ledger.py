"""Each meeting's append-only record. An entry's hash covers the hash before it."""

from collections.abc import AsyncIterator, Collection, Iterable
from dataclasses import dataclass
from hashlib import sha256
from itertools import starmap

from sqlalchemy import Column, ColumnElement, Index, Integer, Table, Text, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import FEW, batches, metadata, reference
from rules.register import match_key

GENESIS = "0" * 64
GROWN = "ledger"  # the topic on which it is told that saved totals may have fallen behind
_NOTED_EVERY = 500  # entries
_LINES_A_PAGE = 2_000

# The first migration adds triggers that refuse an update or a delete.
ledger = Table(
    "ledger",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    Column("seq", Integer, primary_key=True, autoincrement=False),
    Column("kind", Text, nullable=False),
    Column("match_key", Text),  # of the account that the entry is about
    Column("content", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Index(None, "meeting_id", "match_key"),
    Index(None, "meeting_id", "kind", "seq"),
)


@dataclass(frozen=True, slots=True)
class Line:
    seq: int
    content: str
    hash: str


def chained(previous_hash: str, content: str) -> str:
    return sha256(f"{previous_hash}\n{content}".encode()).hexdigest()


_LINES = select(ledger.c.seq, ledger.c.content, ledger.c.hash)
_HEAD = Prepared(_LINES.filter_by(**given("meeting_id")).order_by(ledger.c.seq.desc()).limit(1))
_ABOUT = Prepared(_LINES.filter_by(**given("meeting_id", "match_key")))
_HASH = Prepared(select(ledger.c.hash).filter_by(**given("meeting_id", "seq")))
_APPEND = Prepared(ledger.insert().values(given(*ledger.c.keys())))


async def head(tx: Transaction, meeting_id: int) -> Line:
    return await tx.first(Line, _HEAD, {"meeting_id": meeting_id}) or Line(0, "", GENESIS)


async def hash_of(tx: Transaction, meeting_id: int, seq: int) -> str | None:
    found: str | None = await tx.scalar(_HASH, {"meeting_id": meeting_id, "seq": seq})
    return found


async def append(tx: Transaction, meeting_id: int, kind: str, account: str | None, content: str) -> Line:
    last = await head(tx, meeting_id)
    line = Line(last.seq + 1, content, chained(last.hash, content))
    key = None if account is None else match_key(account)
    values = {"meeting_id": meeting_id, "seq": line.seq, "kind": kind, "match_key": key, "hash": line.hash}
    await tx.rows(_APPEND, {"content": content, **values})
    if line.seq % _NOTED_EVERY == 0 or kind in ("terms", "register", "result"):
        tx.wake_after_commit(GROWN)
    return line


async def after(tx: Transaction, meeting_id: int, seq: int = 0) -> list[Line]:
    return await tx.all(
        Line, _LINES.where(ledger.c.meeting_id == meeting_id, ledger.c.seq > seq).order_by("seq")
    )


async def pages(
    tx: Transaction, meeting_id: int, seq: int = 0, kinds: Collection[str] = (), mentioning: str = ""
) -> AsyncIterator[list[Line]]:
    """The lines after `seq`, or some of them. The event loop serves others between pages."""
    query = _LINES.filter_by(meeting_id=meeting_id).order_by("seq").limit(_LINES_A_PAGE)
    if kinds:  # hidden from the planner, which would else sort all such entries for each page
        query = query.where(ledger.c.kind.concat("").in_(kinds))
    if mentioning:
        query = query.where(ledger.c.content.contains(mentioning, autoescape=True))
    while lines := [*starmap(Line, await tx.run(query.where(ledger.c.seq > seq)))]:
        yield lines
        if len(lines) < _LINES_A_PAGE:
            return
        seq = lines[-1].seq


async def accounts_after(tx: Transaction, meeting_id: int, seq: int) -> set[str]:
    """The match keys of those that the later entries are about."""
    query = select(ledger.c.match_key).where(ledger.c.meeting_id == meeting_id, ledger.c.seq > seq)
    return {*filter(None, await tx.scalars(query.order_by("seq")))}


async def about(tx: Transaction, meeting_id: int, accounts: Iterable[str]) -> list[Line]:
    found: list[Line] = []
    for keys in batches({match_key(account) for account in accounts}):
        if len(keys) > FEW:
            found += await tx.all(
                Line, _LINES.filter_by(meeting_id=meeting_id).where(ledger.c.match_key.in_(keys))
            )
            continue
        for key in keys:
            found += await tx.all(Line, _ABOUT, {"meeting_id": meeting_id, "match_key": key})
    return sorted(found, key=lambda line: line.seq)


async def how_many(tx: Transaction, meeting_id: int, kind: str | None = None) -> int:
    query = select(func.count()).where(ledger.c.meeting_id == meeting_id)
    return int(await tx.scalar(query.where(ledger.c.kind == kind) if kind else query))


# Some of a ledger's entries, without reading every ballot in it.


async def of_kinds(tx: Transaction, meeting_id: int, *kinds: str, after: int = 0) -> list[Line]:
    query = _LINES.filter_by(meeting_id=meeting_id).where(ledger.c.kind.in_(kinds), ledger.c.seq > after)
    # Sorted here, or the planner would go through the whole ledger in order to spare itself that.
    return sorted(await tx.all(Line, query), key=lambda line: line.seq)


async def not_mentioning(tx: Transaction, meeting_id: int, text: str, after: int) -> list[Line]:
    lacking = ~ledger.c.content.contains(text, autoescape=True)
    return await _where(tx, meeting_id, lacking & (ledger.c.seq > after))


async def numbered(tx: Transaction, meeting_id: int, numbers: Iterable[int]) -> list[Line]:
    found: list[Line] = []
    for some in batches(set(numbers)):
        found += await _where(tx, meeting_id, ledger.c.seq.in_(some))
    return found


async def last_other_than(tx: Transaction, meeting_id: int, kind: str) -> int:
    query = select(func.max(ledger.c.seq)).where(ledger.c.meeting_id == meeting_id, ledger.c.kind != kind)
    return int(await tx.scalar(query) or 0)


async def _where(tx: Transaction, meeting_id: int, condition: ColumnElement[bool]) -> list[Line]:
    query = select(ledger.c.seq, ledger.c.content, ledger.c.hash)
    return await tx.all(Line, query.where(ledger.c.meeting_id == meeting_id, condition).order_by("seq"))
