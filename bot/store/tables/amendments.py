"""What holders answer when a meeting changes: their consent, and whether they mean to come."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Boolean, Column, Index, Integer, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.schema import Instant, id_column, metadata, reference

# Changes that wait for the consent of all who attend, and each member's answer.

ConsentState = Literal["open", "agreed", "refused", "withdrawn"]
Answer = Literal["agree", "object", "absent"]

requests = Table(
    "consent_requests",
    metadata,
    id_column(),
    reference("meeting_id", "meetings"),
    Column("amendment", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("asked_by", Integer, nullable=False),  # the operator is not among `people`
    Column("asked_at", Instant, nullable=False),
    Index(None, "meeting_id"),
    sqlite_autoincrement=True,
)

answers = Table(
    "consent_answers",
    metadata,
    reference("request_id", "consent_requests", primary_key=True),
    Column("account", Text, primary_key=True),
    Column("answer", Text, nullable=False),
    Column("by_staff", Boolean, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Request:
    id: int
    meeting_id: int
    amendment: str  # as JSON
    reason: str
    state: ConsentState
    asked_by: int
    asked_at: datetime


@dataclass(frozen=True, slots=True)
class ConsentAnswer:
    request_id: int
    account: str
    answer: Answer
    by_staff: bool


async def add_request(tx: Transaction, **values: object) -> Request:
    return await tx.one(Request, requests.insert().values(state="open", **values).returning(requests))


async def find_request(tx: Transaction, request_id: int) -> Request | None:
    return await tx.first(Request, select(requests).where(requests.c.id == request_id))


async def latest_request(tx: Transaction, meeting_id: int) -> Request | None:
    query = select(requests).where(requests.c.meeting_id == meeting_id).order_by(requests.c.id.desc())
    return await tx.first(Request, query.limit(1))


async def close_request(tx: Transaction, request_id: int, state: ConsentState) -> None:
    await tx.run(requests.update().where(requests.c.id == request_id).values(state=state))


async def answers_to(tx: Transaction, request_id: int) -> dict[str, ConsentAnswer]:
    """By account."""
    found = await tx.all(ConsentAnswer, select(answers).where(answers.c.request_id == request_id))
    return {each.account: each for each in found}


async def save_answer(tx: Transaction, given: ConsentAnswer) -> None:
    changes = {"answer": given.answer, "by_staff": given.by_staff}
    insert = tx.insert(answers).values(request_id=given.request_id, account=given.account, **changes)
    await tx.run(insert.on_conflict_do_update(index_elements=["request_id", "account"], set_=changes))


async def forget_answers(tx: Transaction, request_id: int) -> None:
    await tx.run(answers.delete().where(answers.c.request_id == request_id))


# Whether holders mean to come. It is neither attendance nor a ballot, and the latest answer stands.

replies = Table(
    "feedback_replies",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    Column("account", Text, primary_key=True),
    Column("coming", Boolean, nullable=False),
    Column("given_at", Instant, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Reply:
    meeting_id: int
    account: str
    coming: bool
    given_at: datetime


async def save_feedback(tx: Transaction, reply: Reply, accounts: Collection[str]) -> None:
    """Replaces what was said under any of the holder's `accounts`."""
    await tx.run(
        replies.delete().where(replies.c.meeting_id == reply.meeting_id, replies.c.account.in_(accounts))
    )
    await tx.run(
        replies.insert().values(
            meeting_id=reply.meeting_id, account=reply.account, coming=reply.coming, given_at=reply.given_at
        )
    )


async def feedback_of(
    tx: Transaction, meeting_id: int, accounts: Collection[str] | None = None
) -> list[Reply]:
    """Oldest first."""
    query = select(replies).where(replies.c.meeting_id == meeting_id).order_by(replies.c.given_at)
    return await tx.all(Reply, query if accounts is None else query.where(replies.c.account.in_(accounts)))


async def forget_feedback(tx: Transaction, meeting_id: int) -> None:
    await tx.run(replies.delete().where(replies.c.meeting_id == meeting_id))
