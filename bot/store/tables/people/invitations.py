"""Single-use invitations. Only a hash of each code is kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import JSON, Column, ColumnElement, Index, Integer, Table, Text, exists, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.people.links import rows_of_holder
from bot.store.tables.registers.registers import entries
from rules.register import Entry, Holder, match_key

invitations = Table(
    "invitations",
    metadata,
    id_column(),
    Column("code_hash", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    reference("body_id", "bodies", nullable=True),
    Column("subject", JSON, nullable=False),
    # Blank unless it invites a holder, who is then known as in `links`.
    Column("match_key", Text, nullable=False, default=""),
    Column("holder_number", Text, nullable=False, default=""),
    Column("issued_by", Integer, nullable=False),
    Column("issued_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
    reference("used_by", "people", nullable=True),
    Column("used_at", Instant),
    Column("withdrawn_at", Instant),
    Column("handover_id", Integer),  # under which its issuer was shown a holder's code
    Index(None, "body_id", "match_key"),
    Index(None, "body_id", "holder_number"),
)


@dataclass(frozen=True, slots=True)
class StoredInvitation:
    id: int
    code_hash: str
    kind: str
    body_id: int | None
    subject: dict[str, Any]
    match_key: str
    holder_number: str
    issued_by: int
    issued_at: datetime
    expires_at: datetime
    used_by: int | None
    used_at: datetime | None
    withdrawn_at: datetime | None
    handover_id: int | None

    def is_live(self, now: datetime) -> bool:
        return not (self.used_at or self.withdrawn_at) and now <= self.expires_at

    @property
    def known(self) -> Entry:
        """The holder whom it invites."""
        subject = self.subject
        return Entry(subject["account"], subject["name"], 0, self.holder_number, subject.get("id_number", ""))


NAME: ColumnElement[str] = invitations.c.subject["name"].as_string()
ID_NUMBER = func.coalesce(invitations.c.subject["id_number"].as_string(), "")


def addressed_to(holder: Holder) -> dict[str, Any]:
    subject = {"account": holder.account, "name": holder.name, "id_number": holder.entries[0].id_number}
    return {"subject": subject, "match_key": match_key(holder.account), "holder_number": holder.number}


def live_at(now: datetime) -> ColumnElement[bool]:
    unspent = invitations.c.used_at.is_(None) & invitations.c.withdrawn_at.is_(None)
    return unspent & (invitations.c.expires_at >= now)


def _among(kind: str, body_id: int | None, now: datetime) -> ColumnElement[bool]:
    return live_at(now) & (invitations.c.kind == kind) & (invitations.c.body_id == body_id)


_FIND = Prepared(select(invitations).filter_by(**given("code_hash")))


async def add(tx: Transaction, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        await tx.run(invitations.insert(), rows)


async def find(tx: Transaction, code_hash: str) -> StoredInvitation | None:
    return await tx.first(StoredInvitation, _FIND, {"code_hash": code_hash})


async def members_of(tx: Transaction, invitation: StoredInvitation) -> list[StoredInvitation]:
    """The holders' invitations that an institution's, or one sent to a shared address, stands for."""
    listed = invitations.c.code_hash.in_(invitation.subject.get("members", []))
    return await tx.all(StoredInvitation, select(invitations).where(listed).order_by(invitations.c.id))


async def use(tx: Transaction, invitation_id: int, person_id: int, now: datetime) -> bool:
    """One statement both checks and spends it, so two people cannot each succeed."""
    spend = invitations.update().where(invitations.c.id == invitation_id, live_at(now))
    return (await tx.run(spend.values(used_by=person_id, used_at=now))).rowcount == 1


async def live(
    tx: Transaction, kind: str, body_id: int | None, now: datetime, holder: Holder | None = None
) -> list[StoredInvitation]:
    if holder is not None:
        theirs = await rows_of_holder(tx, StoredInvitation, invitations, body_id or 0, holder)
        names = {each.name for each in holder.entries}
        return [
            each for each in theirs if each.kind == kind and each.is_live(now) and each.known.name in names
        ]
    query = select(invitations).where(_among(kind, body_id, now))
    return await tx.all(StoredInvitation, query.order_by(invitations.c.id))


async def used(tx: Transaction, kind: str, body_id: int) -> list[StoredInvitation]:
    query = select(invitations).filter_by(kind=kind, body_id=body_id)
    return await tx.all(StoredInvitation, query.where(invitations.c.used_at.is_not(None)))


async def how_many_live(tx: Transaction, kind: str, body_id: int, now: datetime, issued_by: int) -> int:
    theirs = _among(kind, body_id, now) & (invitations.c.issued_by == issued_by)
    return int(await tx.scalar(select(func.count()).where(theirs)))


async def of_holders(
    tx: Transaction, body_id: int, now: datetime, unchanged_on: int | None, ids: Sequence[int] | None = None
) -> list[StoredInvitation]:
    """The live ones, without those whose holders are on `unchanged_on` just as they were."""
    query = select(invitations).where(
        invitations.c.body_id + 0 == body_id, invitations.c.match_key != "", live_at(now)
    )
    if ids is not None:
        query = query.where(invitations.c.id.in_(ids))
    if unchanged_on is not None:
        same = (
            entries.c.match_key == invitations.c.match_key,
            entries.c.name == NAME,
            entries.c.id_number == ID_NUMBER,
        )
        query = query.where(~exists().where(entries.c.register_id == unchanged_on, *same))
    return await tx.all(StoredInvitation, query)


async def last_id(tx: Transaction) -> int:
    return int(await tx.scalar(select(func.max(invitations.c.id))) or 0)


async def readdress(tx: Transaction, invitation_id: int, holder: Holder) -> None:
    this, values = invitations.c.id == invitation_id, addressed_to(holder)
    values["subject"] = await tx.scalar(select(invitations.c.subject).where(this)) | values["subject"]
    await tx.run(invitations.update().where(this).values(values))


async def numbered(tx: Transaction, invitation_id: int) -> StoredInvitation | None:
    return await tx.first(StoredInvitation, select(invitations).where(invitations.c.id == invitation_id))


async def withdraw_one(tx: Transaction, invitation_id: int, now: datetime) -> bool:
    """False if it was not live."""
    change = invitations.update().where(invitations.c.id == invitation_id, live_at(now))
    return (await tx.run(change.values(withdrawn_at=now))).rowcount == 1


async def withdraw(
    tx: Transaction,
    kind: str,
    body_id: int | None,
    now: datetime,
    *,
    holder: Holder | None = None,
    issued_by: int | None = None,
) -> int:
    """Returns how many were live."""
    if holder is not None:
        theirs = [
            each for each in await live(tx, kind, body_id, now, holder) if issued_by in (None, each.issued_by)
        ]
        return sum([await withdraw_one(tx, each.id, now) for each in theirs])
    change = invitations.update().where(_among(kind, body_id, now))
    if issued_by is not None:
        change = change.where(invitations.c.issued_by == issued_by)
    return (await tx.run(change.values(withdrawn_at=now))).rowcount


# Where people reach the running service. The command line reads it here to make invitation links.

entrances = Table(
    "entrances",
    metadata,
    Column("channel", Text, primary_key=True),
    Column("link_prefix", Text, nullable=False),  # followed by a code, it opens that invitation
)


async def set_entrance(tx: Transaction, channel: str, link_prefix: str) -> None:
    insert = tx.insert(entrances).values(channel=channel, link_prefix=link_prefix)
    await tx.run(insert.on_conflict_do_update(index_elements=["channel"], set_={"link_prefix": link_prefix}))


async def link_prefixes(tx: Transaction) -> dict[str, str]:
    """By channel, the web first: most holders cannot reach Telegram."""
    return {
        row.channel: row.link_prefix
        for row in await tx.run(select(entrances).order_by(entrances.c.channel.desc()))
    }
