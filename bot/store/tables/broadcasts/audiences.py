"""Whom a broadcast is for. It is written down as it goes, so that later links and votes alter no report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    ColumnElement,
    Index,
    Select,
    Subquery,
    Table,
    Text,
    func,
    literal,
    select,
    union,
)

from bot.store.engine.database import Transaction
from bot.store.engine.schema import metadata, reference
from bot.store.tables.common.staff import staff
from bot.store.tables.people.links import links
from bot.store.tables.proxies import mandates
from bot.store.tables.registers.registers import (
    HOLDER_KEY,
    NUMBERED_KEY,
    entries,
    numbered_entries,
    numbers,
    same_person,
)
from bot.store.tables.voting import votes

recipients = Table(
    "broadcast_recipients",
    metadata,
    reference("broadcast_id", "broadcasts"),
    reference("person_id", "people"),
    Column("account", Text, nullable=False),
    Column("name", Text, nullable=False),  # the holder's
    Column("holder_key", Text),  # none for a proxy, or for a holder who is not on the register
    Column("as_proxy", Boolean, nullable=False),
    Index(None, "broadcast_id"),
)

# The holders that a broadcast was not for or, if it was for `only_named` holders, those that it was for.
named = Table(
    "broadcast_named",
    metadata,
    reference("broadcast_id", "broadcasts", primary_key=True),
    Column("holder_key", Text, primary_key=True),
    sqlite_with_rowid=False,
)


class Recipient(NamedTuple):
    person_id: int
    account: str
    name: str
    holder_key: str | None
    as_proxy: bool


@dataclass(frozen=True)
class Unvoted:
    """Narrows an audience to those with a vote left."""

    proposals: Sequence[str]  # on which an ordinary holder votes
    special: Mapping[str, bool]  # by holder key: whether one with other rights has a vote left
    mandates: Sequence[int]  # the entry numbers of those under which a vote is left


@dataclass(frozen=True)
class Audience:
    body_id: int
    meeting_id: int
    register_id: int | None
    unvoted: Unvoted | None = None

    @property
    def only_named(self) -> bool:
        return self.unvoted is not None and not self.unvoted.proposals


async def proxied(tx: Transaction, meeting_id: int) -> dict[int, str]:
    """The account of each accepted mandate, by its entry number."""
    query = select(mandates.c.seq, mandates.c.account).filter_by(meeting_id=meeting_id, state="accepted")
    return {row.seq: row.account for row in await tx.run(query)}


async def size_of(tx: Transaction, audience: Audience, *, large: bool = False) -> int:
    """In people. A `large` body's links are read in the table's order, in a tenth of the index's time."""
    people = union(
        *(
            way.with_only_columns(way.selected_columns[0], maintain_column_froms=True)
            for way in _ways(audience, large)
        )
    )
    return int(await tx.scalar(select(func.count()).select_from(people.subquery())))


async def save_recipients(tx: Transaction, broadcast_id: int, audience: Audience) -> None:
    members = _members(audience)
    rows = select(literal(broadcast_id), *members.c)
    await tx.run(recipients.insert().from_select(["broadcast_id", *members.c.keys()], rows))
    await add_named(tx, broadcast_id, await named_in(tx, audience))


async def recipients_after(tx: Transaction, audience: Audience, person_id: int) -> list[Recipient]:
    members = _members(audience)
    query = select(members).where(members.c.person_id > person_id).order_by(members.c.person_id)
    return list(map(Recipient._make, await tx.run(query)))


async def add_recipients(tx: Transaction, broadcast_id: int, some: Sequence[Recipient]) -> None:
    await tx.load(recipients, ("broadcast_id", *Recipient._fields), [(broadcast_id, *each) for each in some])


async def named_in(tx: Transaction, audience: Audience) -> list[str]:
    if (unvoted := audience.unvoted) is None:
        return []
    keys = [key for key, left in unvoted.special.items() if left == audience.only_named]
    if audience.only_named:
        return keys
    return keys + [
        key for key in await tx.scalars(_have_voted(audience, unvoted)) if key not in unvoted.special
    ]


async def add_named(tx: Transaction, broadcast_id: int, keys: Sequence[str]) -> None:
    if keys:
        rows = [{"broadcast_id": broadcast_id, "holder_key": key} for key in keys]
        await tx.run(tx.insert(named).on_conflict_do_nothing(), rows)


def people_of(broadcast_id: int) -> Select[Any]:
    return select(recipients.c.person_id).filter_by(broadcast_id=broadcast_id)


async def how_many(tx: Transaction, broadcast_id: int) -> tuple[int, int, int]:
    """People, holders with a link, and named holders."""
    counts = select(
        func.count(recipients.c.person_id.distinct()).label("people"),
        func.count(recipients.c.holder_key.distinct()).label("linked"),
        select(func.count()).where(named.c.broadcast_id == broadcast_id).label("named"),
    )
    row = (await tx.run(counts.where(recipients.c.broadcast_id == broadcast_id))).one()
    return row.people, row.linked, row.named


def _have_voted(audience: Audience, unvoted: Unvoted) -> Select[Any]:
    used = select(votes.c.holder_key).where(
        votes.c.meeting_id == audience.meeting_id, votes.c.proposal.in_(unvoted.proposals)
    )
    return used.group_by(votes.c.holder_key).having(func.count() == len(unvoted.proposals))


def _key_of_link(register_id: int | None) -> ColumnElement[Any]:
    """As `Link.holder_in`."""
    same = same_person(links.c.name, links.c.id_number, links.c.holder_number)
    keys = select(HOLDER_KEY).where(entries.c.register_id == register_id, same).limit(1).correlate(links)
    alike = keys.where(entries.c.match_key == links.c.match_key)
    numbered = (
        select(NUMBERED_KEY)
        .select_from(numbered_entries)
        .where(numbers.c.register_id == register_id, numbers.c.holder_number == links.c.holder_number)
        .where(links.c.holder_number != "", same)
        .limit(1)
        .correlate(links)
    )
    ways = (alike.where(entries.c.account == links.c.account), alike, numbered)
    return func.coalesce(*(way.scalar_subquery() for way in ways))


def _members(audience: Audience) -> Subquery:
    return union(*_ways(audience)).subquery()


def _ways(audience: Audience, large: bool = False) -> list[Select[*tuple[Any, ...]]]:
    """Of being in the audience. Each gives the columns of a `Recipient`."""
    linked = select(
        *links.c["person_id", "account", "name", "origin_id"],
        _key_of_link(audience.register_id).label("holder_key"),
    )
    found = linked.where((links.c.body_id + 0 if large else links.c.body_id) == audience.body_id).subquery()
    holders = select(*found.c["person_id", "account", "name", "holder_key"], literal(False).label("as_proxy"))
    holders = holders.where(found.c.origin_id.is_(None) | found.c.holder_key.is_not(None))
    held = (mandates.c.meeting_id == audience.meeting_id) & (mandates.c.state == "accepted")
    if unvoted := audience.unvoted:
        key = found.c.holder_key
        wanted = key.in_([each for each, left in unvoted.special.items() if left])
        if unvoted.proposals:
            wanted_too = key.not_in(list(unvoted.special)) & key.not_in(_have_voted(audience, unvoted))
            holders = holders.where(key.is_not(None), wanted | wanted_too)
        else:
            holders = holders.where(wanted)
        held &= mandates.c.seq.in_(unvoted.mandates)
    facts = (mandates.c.account, mandates.c.holder_name, literal(None, Text), literal(True))
    agents = select(mandates.c.agent_id, *facts).where(
        held, ~mandates.c.to_trustee, mandates.c.agent_id.is_not(None)
    )
    # A mandate to the trustee goes with the role, not with whoever accepted it.
    in_office = (staff.c.body_id == audience.body_id) & (staff.c.role == "trustee")
    trustees = select(staff.c.person_id, *facts).join_from(mandates, staff, in_office)
    return [holders, agents, trustees.where(held, mandates.c.to_trustee)]
