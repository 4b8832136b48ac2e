"""What has to be read and moved when a device passes from one person to another."""

from sqlalchemy import exists, or_, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.tables.common.people import endpoints, people
from bot.store.tables.common.rate_limits import attempts
from bot.store.tables.common.staff import staff
from bot.store.tables.people.claims import claims
from bot.store.tables.people.links import ended_links, links
from bot.store.tables.proxies import mandates

_CHANNELS = Prepared(select(endpoints.c.channel).filter_by(**given("person_id")).order_by("channel"))


async def holds_anything(tx: Transaction, person_id: int) -> bool:
    """A link, a role, a mandate or a claim that awaits its answer."""
    held = or_(
        people.c.may_add_bodies,
        exists().where(links.c.person_id == person_id),
        exists().where(staff.c.person_id == person_id),
        exists().where(mandates.c.agent_id == person_id, mandates.c.state.in_(["offered", "accepted"])),
        exists().where(claims.c.person_id == person_id, claims.c.status == "waiting"),
    )
    return await tx.scalar(select(people.c.id).where(people.c.id == person_id, held)) is not None


async def channels_of(tx: Transaction, person_id: int) -> list[str]:
    return await tx.scalars(_CHANNELS, {"person_id": person_id})


async def move_endpoint(tx: Transaction, channel: str, from_id: int, to_id: int) -> None:
    await tx.run(endpoints.update().filter_by(person_id=from_id, channel=channel).values(person_id=to_id))


async def move_history(tx: Transaction, from_id: int, to_id: int) -> None:
    """Wrong guesses, and the links that staff have ended."""
    for table in (attempts, ended_links):
        await tx.run(table.update().filter_by(person_id=from_id).values(person_id=to_id))
