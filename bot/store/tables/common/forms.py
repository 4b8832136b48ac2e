"""Half-filled forms. They are kept here so that a restart loses no dialogue."""

from datetime import datetime
from typing import ClassVar

from pydantic import BaseModel, Field
from sqlalchemy import Column, Index, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import DROPPED_AT_ONCE, Instant, id_column, metadata, reference

forms = Table(
    "forms",
    metadata,
    id_column(),
    reference("person_id", "people"),
    Column("kind", Text, nullable=False),
    Column("content", Text, nullable=False),
    Column("created_at", Instant, nullable=False, index=True),
    Index(None, "kind", "created_at"),
    sqlite_autoincrement=True,  # an old button must never reach a new form
)


class StoredForm(BaseModel):
    """Each subclass states the `kind` under which it is stored, so that renaming the class loses no form."""

    stored_kind: ClassVar[str]

    def __init_subclass__(cls, kind: str) -> None:
        super().__init_subclass__()
        cls.stored_kind = kind


class KeptFile(StoredForm, kind="KeptFile"):
    name: str
    packed: str = Field(repr=False)


_ADD = Prepared(
    forms.insert().values(given("person_id", "kind", "content", "created_at")).returning(forms.c.id)
)
_CONTENT = Prepared(select(forms.c.content).filter_by(**given("id", "person_id", "kind")))


async def add(tx: Transaction, person_id: int, kind: str, content: str, now: datetime) -> int:
    return int(
        await tx.scalar(_ADD, {"person_id": person_id, "kind": kind, "content": content, "created_at": now})
    )


async def content_of(tx: Transaction, form_id: int, person_id: int, kind: str) -> str | None:
    content: str | None = await tx.scalar(_CONTENT, {"id": form_id, "person_id": person_id, "kind": kind})
    return content


async def drop(tx: Transaction, form_id: int) -> None:
    await tx.run(forms.delete().where(forms.c.id == form_id))


async def drop_older(tx: Transaction, than: datetime, **only: str) -> bool:
    """True if there may be more."""
    old = select(forms.c.id).where(forms.c.created_at < than).filter_by(**only).limit(DROPPED_AT_ONCE)
    return (await tx.run(forms.delete().where(forms.c.id.in_(old)))).rowcount == DROPPED_AT_ONCE
