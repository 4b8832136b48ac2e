"""Who works for which body, in which role."""

from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Column, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import metadata, reference
from bot.store.tables.common.people import Person, people

Role = Literal["trustee", "organizer", "lawyer"]

staff = Table(
    "staff",
    metadata,
    reference("person_id", "people", primary_key=True),
    reference("body_id", "bodies", primary_key=True),
    Column("role", Text, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Member:
    person_id: int
    body_id: int
    role: Role
    name: str


_ROLES = Prepared(select(*staff.c["body_id", "role"]).filter_by(**given("person_id")))


async def roles_of(tx: Transaction, person_id: int) -> dict[int, Role]:
    """By body."""
    return {row[0]: row[1] for row in await tx.rows(_ROLES, {"person_id": person_id})}


async def of_body(tx: Transaction, body_id: int) -> list[Member]:
    query = select(staff, people.c.name).join(people).where(staff.c.body_id == body_id)
    return await tx.all(Member, query.order_by(staff.c.person_id))


async def appoint(tx: Transaction, body_id: int, person_id: int, role: Role) -> None:
    insert = tx.insert(staff).values(body_id=body_id, person_id=person_id, role=role)
    await tx.run(insert.on_conflict_do_update(index_elements=["person_id", "body_id"], set_={"role": role}))


async def remove(tx: Transaction, body_id: int, person_id: int) -> None:
    await tx.run(staff.delete().where(staff.c.body_id == body_id, staff.c.person_id == person_id))


async def founders(tx: Transaction) -> list[Person]:
    """The people who may add a body, and so become its first trustee."""
    return await tx.all(Person, select(people).where(people.c.may_add_bodies).order_by(people.c.id))


async def anyone_in_charge(tx: Transaction) -> bool:
    return await tx.scalar(select(staff.c.person_id).limit(1)) is not None or bool(await founders(tx))
