"""Requests for a code by text. A stranger's number gets a row just as a holder's does."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Column, Integer, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.schema import Instant, id_column, metadata

TOPIC = "sign-in codes"

sign_in_codes = Table(
    "sign_in_codes",
    metadata,
    id_column(),
    Column("phone", Text, nullable=False, index=True),
    Column("asker", Text, nullable=False),  # the browser or person, for whom alone the code works
    Column("network", Text, nullable=False, index=True),
    Column("language", Text, nullable=False),
    Column("asked_at", Instant, nullable=False, index=True),
    Column("code_hash", Text, index=True),  # none until the number has been looked up
    Column("wrong", Integer, nullable=False, default=0),
    Column("used", Boolean, nullable=False, default=False),
)


@dataclass(frozen=True, slots=True)
class SignInCode:
    id: int
    phone: str
    asker: str
    network: str
    language: str
    asked_at: datetime
    code_hash: str | None
    wrong: int
    used: bool


_CODES = select(sign_in_codes)


async def add(tx: Transaction, phone: str, asker: str, network: str, language: str, now: datetime) -> None:
    await tx.add(sign_in_codes, phone=phone, asker=asker, network=network, language=language, asked_at=now)
    tx.wake_after_commit(TOPIC)


async def for_phone(tx: Transaction, phone: str) -> list[SignInCode]:
    """Newest first."""
    return await tx.all(SignInCode, _CODES.filter_by(phone=phone).order_by(sign_in_codes.c.id.desc()))


async def nth_unused_at(tx: Transaction, network: str, nth: int) -> datetime | None:
    """When the network asked for its `nth` newest code that signed nobody in."""
    query = select(sign_in_codes.c.asked_at).filter_by(network=network, used=False)
    asked_at: datetime | None = await tx.scalar(
        query.order_by(sign_in_codes.c.id.desc()).offset(nth - 1).limit(1)
    )
    return asked_at


async def unanswered(tx: Transaction, most: int) -> list[SignInCode]:
    query = _CODES.where(sign_in_codes.c.code_hash.is_(None)).order_by(sign_in_codes.c.id)
    return await tx.all(SignInCode, query.limit(most))


async def answer(tx: Transaction, code_id: int, code_hash: str) -> bool:
    """False if another process has."""
    change = sign_in_codes.update().where(sign_in_codes.c.id == code_id, sign_in_codes.c.code_hash.is_(None))
    return (await tx.run(change.values(code_hash=code_hash))).rowcount == 1


async def count_wrong(tx: Transaction, phone: str, asker: str) -> None:
    change = sign_in_codes.update().filter_by(phone=phone, asker=asker)
    await tx.run(change.values(wrong=sign_in_codes.c.wrong + 1))


async def use(tx: Transaction, phone: str, asker: str) -> None:
    await tx.run(sign_in_codes.update().filter_by(phone=phone, asker=asker).values(used=True))


async def drop_older(tx: Transaction, than: datetime) -> None:
    await tx.run(sign_in_codes.delete().where(sign_in_codes.c.asked_at < than))
