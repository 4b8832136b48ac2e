"""A body is who meets, such as the holders of one bond. Staff and links belong to one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import JSON, Column, Integer, Table, Text, UniqueConstraint, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import id_column, metadata
from rules import basics

bodies = Table(
    "bodies",
    metadata,
    id_column(),
    Column("kind", Text, nullable=False),
    Column("code", Text, nullable=False),
    Column("name", JSON, nullable=False),
    Column("register_id", Integer),  # the latest, which serves for linking and notices
    UniqueConstraint("kind", "code"),
)


@dataclass(frozen=True, slots=True)
class Body:
    id: int
    kind: str
    code: str
    name: basics.Text
    register_id: int | None


def _body(name: dict[str, str], **row: Any) -> Body:
    return Body(name=basics.Text.model_validate(name), **row)


_BY_ID = Prepared(select(bodies).filter_by(**given("id")))
_ALL = Prepared(select(bodies).order_by(bodies.c.id))
_KINDS = Prepared(select(bodies.c.kind).distinct())


async def get(tx: Transaction, body_id: int) -> Body:
    return await tx.one(_body, _BY_ID, {"id": body_id})


async def find(tx: Transaction, kind: str, code: str) -> Body | None:
    return await tx.first(_body, select(bodies).where(bodies.c.kind == kind, bodies.c.code == code))


async def among(tx: Transaction, ids: Iterable[int] | None = None) -> list[Body]:
    if ids is None:
        return await tx.all(_body, _ALL)
    if len(wanted := list(ids)) == 1:
        return await tx.all(_body, _BY_ID, {"id": wanted[0]})
    return await tx.all(_body, select(bodies).where(bodies.c.id.in_(wanted)).order_by(bodies.c.id))


async def kinds(tx: Transaction) -> list[str]:
    return await tx.scalars(_KINDS)


async def add(tx: Transaction, kind: str, code: str, name: basics.Text) -> Body:
    return Body(await tx.add(bodies, kind=kind, code=code, name=name.model_dump()), kind, code, name, None)


async def set_register(tx: Transaction, body_id: int, register_id: int) -> None:
    await tx.run(bodies.update().where(bodies.c.id == body_id).values(register_id=register_id))


async def rename(tx: Transaction, body_id: int, name: basics.Text) -> None:
    await tx.run(bodies.update().where(bodies.c.id == body_id).values(name=name.model_dump()))
