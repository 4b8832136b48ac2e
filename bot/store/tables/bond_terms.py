"""A bond's terms, its shares' prices, and the alerts that its triggers raised."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Column, Date, Index, Table, Text, func, literal, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.channels import outbox
from bot.store.tables.common.people import endpoints
from bot.store.tables.people.links import links
from rules.terms.model import Terms
from rules.terms.quotes import Quote, Quotes
from rules.terms.triggers import Name, Spell

# A bond's terms and its shares' prices, as staff last loaded them.

bond_terms = Table(
    "bond_terms",
    metadata,
    reference("body_id", "bodies", primary_key=True),
    Column("content", Text, nullable=False),  # with its clauses, which no later release then alters
    Column("loaded_at", Instant, nullable=False),
)

share_prices = Table(
    "share_prices",
    metadata,
    reference("body_id", "bodies", primary_key=True),
    Column("day", Date, primary_key=True),
    Column("quote", Text, nullable=False),  # as text, so that no database rounds it
)


_TERMS_OF = Prepared(select(bond_terms.c.content).filter_by(**given("body_id")))


async def terms_of(tx: Transaction, body_id: int) -> Terms | None:
    content = await tx.scalar(_TERMS_OF, {"body_id": body_id})
    return None if content is None else Terms.model_validate_json(content)


async def save_terms(tx: Transaction, body_id: int, terms: Terms, now: datetime) -> None:
    await tx.run(bond_terms.delete().filter_by(body_id=body_id))
    await tx.run(bond_terms.insert().values(body_id=body_id, content=terms.model_dump_json(), loaded_at=now))


async def quotes_of(tx: Transaction, body_id: int) -> dict[date, Quote]:
    rows = await tx.run(select(share_prices).filter_by(body_id=body_id).order_by("day"))
    return {row.day: Quote.model_validate_json(row.quote) for row in rows}


async def save_quotes(tx: Transaction, body_id: int, quotes: Quotes) -> None:
    """Other days stay as they are."""
    if rows := [
        {"body_id": body_id, "day": day, "quote": each.model_dump_json()} for day, each in quotes.items()
    ]:
        insert = tx.insert(share_prices)
        newer = {"quote": insert.excluded.quote}
        await tx.run(insert.on_conflict_do_update(index_elements=["body_id", "day"], set_=newer), rows)


# Each occasion on which a trigger was met. It belongs to the bond, so its broadcast needs no meeting.

bond_alerts = Table(
    "bond_alerts",
    metadata,
    id_column(),
    reference("body_id", "bodies"),
    Column("name", Text, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("raised_at", Instant, nullable=False),
    Column("sent_at", Instant),
    Index(None, "body_id"),
)


@dataclass(frozen=True, slots=True)
class Alert:
    id: int
    body_id: int
    name: Name
    first_day: date
    last_day: date
    raised_at: datetime
    sent_at: datetime | None

    @property
    def spell(self) -> Spell:
        return Spell(self.first_day, self.last_day)


async def find_alert(tx: Transaction, alert_id: int) -> Alert | None:
    return await tx.first(Alert, select(bond_alerts).filter_by(id=alert_id))


async def alerts_of(tx: Transaction, body_id: int) -> list[Alert]:
    return await tx.all(Alert, select(bond_alerts).filter_by(body_id=body_id).order_by("id"))


async def add_alert(tx: Transaction, body_id: int, name: Name, spell: Spell, now: datetime) -> int:
    days = {"first_day": spell.first, "last_day": spell.last}
    return await tx.add(bond_alerts, body_id=body_id, name=name, raised_at=now, **days)


async def move_alert(tx: Transaction, alert_id: int, spell: Spell) -> None:
    await tx.run(
        bond_alerts.update().filter_by(id=alert_id).values(first_day=spell.first, last_day=spell.last)
    )


async def audience_size(tx: Transaction, body_id: int) -> int:
    return int(
        await tx.scalar(select(func.count(links.c.person_id.distinct())).where(links.c.body_id == body_id))
    )


async def send_alert(tx: Transaction, alert: Alert, event: str, now: datetime) -> None:
    """To everyone linked to a holder, behind replies and receipts as a meeting's broadcast is."""
    await tx.run(bond_alerts.update().filter_by(id=alert.id).values(sent_at=now))
    message = literal(int(outbox.Priority.BROADCAST)), literal(event), literal(now, Instant)
    linked = endpoints.c.person_id.in_(select(links.c.person_id).filter_by(body_id=alert.body_id))
    rows = select(endpoints.c.person_id, endpoints.c.channel, *message).where(linked)
    await tx.run(
        outbox.outbox.insert().from_select(["person_id", "channel", "priority", "event", "created_at"], rows)
    )
    tx.wake_after_commit(outbox.TOPIC)
