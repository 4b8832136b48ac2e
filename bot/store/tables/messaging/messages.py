"""The outbox's rows that go to an address. Their content is erased as soon as they are finished with."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from hashlib import sha256
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, Integer, bindparam, case, exists, func, literal, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import DROPPED_AT_ONCE, FEW, Instant
from bot.store.tables.channels.outbox import Outcome, Priority, are_many, in_parts, outbox
from bot.store.tables.messaging.ways import Way

TOPIC = "messages"  # apart from the chats', so that neither's senders wake for the other

Kind = Literal[
    "code", "invitation", "reminder", "receipt", "result", "notice", "answer", "linked", "struck", "mandate"
]
# Whoever has just asked for one is waiting, so neither the night nor an opt-out holds it back.
ASKED_FOR: tuple[Kind, ...] = ("code", "answer")
CALLS_TO_VOTE: tuple[Kind, ...] = ("invitation", "reminder")
Reason = Literal["opted-out", "expired", "refused", "withdrawn", "replaced", "shared"]

_PRIORITIES = dict.fromkeys(ASKED_FOR, Priority.REPLY) | dict.fromkeys(
    ("receipt", "linked", "struck", "mandate"), Priority.NOTICE
)
_ERASED = {"screen": None, "expires_at": None}


def _fate(column: str) -> ColumnElement[Any]:
    """A holder who shares a message has the fate of that message."""
    message = outbox.alias()
    found = select(message.c[column]).where(message.c.address == outbox.c.address, message.c.id < outbox.c.id)
    found = found.where(message.c.reason.is_distinct_from("shared")).order_by(message.c.id.desc()).limit(1)
    return case((outbox.c.reason == "shared", found.scalar_subquery()), else_=outbox.c[column]).label(column)


STATE = _fate("state")
FATE = STATE, _fate("reason"), _fate("sent_at")
IS_MESSAGE = outbox.c.reason.is_distinct_from("shared")


class Content(BaseModel, frozen=True):
    text: str = Field(repr=False)
    params: dict[str, str] = Field(default={}, repr=False)  # what a provider's template is filled with
    subject: str = ""
    headers: dict[str, str] = {}  # of a mail, such as In-Reply-To


@dataclass(frozen=True, slots=True)
class Message:
    way: Way
    address: str = field(repr=False)  # a number in E.164, or an e-mail address
    kind: Kind
    content: Content
    expires_at: datetime  # it is dropped if it has not gone by then
    meeting_id: int | None = None
    holder_key: str | None = None
    broadcast_id: int | None = None
    also_for: tuple[str, ...] = ()  # keys of the other holders at that address


@cache
def _add(*columns: str) -> Prepared:
    return Prepared(outbox.insert().values(parts_sent=0, **given(*columns)))


async def add(
    tx: Transaction, messages: Sequence[Message], opted_out: Collection[str], now: datetime
) -> None:
    """One to an address that has opted out is only recorded, for the report.

    So is each other holder whom a message is for, in a row that follows the message's own.
    """
    blocked = {"state": "blocked", "reason": "opted-out", **_ERASED}
    rows = [
        {
            "channel": each.way,
            "address": each.address,
            "kind": each.kind,
            "priority": int(_PRIORITIES.get(each.kind, Priority.BROADCAST)),
            "screen": each.content.model_dump_json(exclude_defaults=True),
            "state": "pending",
            "reason": None,
            "created_at": now,
            "expires_at": each.expires_at,
            "meeting_id": each.meeting_id,
            "holder_key": each.holder_key,
            "broadcast_id": each.broadcast_id,
        }
        | (blocked if each.address in opted_out and each.kind not in ASKED_FOR else {})
        for each in messages
    ]
    shared = {"state": "dropped", "reason": "shared", **_ERASED}
    rows = [
        one
        for row, each in zip(rows, messages, strict=True)
        for one in (row, *(row | shared | {"holder_key": key} for key in each.also_for))
    ]
    if len(rows) > FEW:
        await tx.run(outbox.insert(), rows)
    else:
        for row in rows:
            await tx.rows(_add(*row), row)
    if rows:
        tx.wake_after_commit(TOPIC)


@dataclass(frozen=True, slots=True)
class Pending:
    id: int
    address: str = field(repr=False)
    kind: Kind
    screen: str = field(repr=False)
    created_at: datetime
    expires_at: datetime

    @property
    def content(self) -> Content:
        return Content.model_validate_json(self.screen)

    @property
    def key(self) -> str:
        """The same on every try. A row's id alone would come round again after a backup was restored."""
        return sha256(f"{self.id} {self.created_at.isoformat()} {self.address}".encode()).hexdigest()[:32]


_THIS = outbox.c.id == bindparam("which")
_PENDING = Prepared(
    select(*outbox.c["id", "address", "kind", "screen", "created_at", "expires_at"]).where(
        _THIS, outbox.c.state == "pending"
    )
)
_FINISH = outbox.update().where(_THIS).values(**given("state", "reason", "sent_at"), **_ERASED)
_FINISH_SENT, _FINISH_UNSENT = Prepared(_FINISH), Prepared(_FINISH.where(outbox.c.state == "pending"))


async def pending(tx: Transaction, message_id: int) -> Pending | None:
    return await tx.first(Pending, _PENDING, {"which": message_id})


async def finish(
    tx: Transaction, message_id: int, outcome: Outcome, now: datetime, reason: Reason | None = None
) -> None:
    """One that was replaced or stopped while its sender held it stays so, unless it did go."""
    statement, sent_at = (_FINISH_SENT, now) if outcome == "sent" else (_FINISH_UNSENT, None)
    await tx.rows(statement, {"which": message_id, "state": outcome, "reason": reason, "sent_at": sent_at})


async def _end(tx: Transaction, outcome: Outcome, reason: Reason, *which: ColumnElement[bool]) -> int:
    unsent = outbox.update().where(outbox.c.state == "pending", *which)
    return (await tx.run(unsent.values(state=outcome, reason=reason, **_ERASED))).rowcount


async def drop_expired(tx: Transaction, now: datetime) -> list[datetime]:
    """Returns when the first expires, if any is waiting."""
    first = await tx.scalar(select(func.min(outbox.c.expires_at)).where(outbox.c.expires_at.is_not(None)))
    if first and first <= now:
        expired = select(outbox.c.id).where(outbox.c.expires_at <= now).limit(DROPPED_AT_ONCE)
        await _end(tx, "failed", "expired", outbox.c.id.in_(await tx.scalars(expired)))
    return [first] if first else []


async def drop_codes(tx: Transaction, address: str) -> None:
    await _end(tx, "dropped", "replaced", outbox.c.address == address, outbox.c.kind == "code")


async def stop_for(
    tx: Transaction, meeting_id: int, ways: Collection[Way], kinds: Collection[Kind] | None = None
) -> int:
    """It may commit."""
    which = [outbox.c.channel.in_(ways), *([outbox.c.kind.in_(kinds)] if kinds else [])]
    parts = in_parts(tx, outbox.c.meeting_id == meeting_id, *which)
    return sum([await _end(tx, "stopped", "withdrawn", each) async for each in parts])


async def sent_between(tx: Transaction, way: Way, begins: datetime, ends: datetime) -> dict[Kind, int]:
    query = select(outbox.c.kind, func.count().label("messages")).where(
        outbox.c.sent_at >= begins, outbox.c.sent_at < ends, outbox.c.channel == way
    )
    return {row.kind: row.messages for row in await tx.run(query.group_by(outbox.c.kind))}


async def queued_at(tx: Transaction, address: str, kind: Kind, moment: datetime) -> set[str]:
    """Keys of the holders for whom such a message was queued at that very moment."""
    query = select(outbox.c.holder_key).filter_by(address=address, kind=kind, created_at=moment)
    return set(await tx.scalars(query))


async def times_sent(tx: Transaction, address: str, kind: Kind) -> list[datetime]:
    """Newest first."""
    query = select(outbox.c.sent_at).filter_by(address=address, kind=kind, state="sent")
    return sorted(await tx.scalars(query), reverse=True)


@dataclass(frozen=True, slots=True)
class Delivery:
    way: Way
    address: str = field(repr=False)
    kind: Kind
    holder_key: str | None
    state: Outcome | Literal["pending"]
    reason: Reason | None
    sent_at: datetime | None


async def states_of(tx: Transaction, meeting_id: int, way: Way) -> dict[str, int]:
    query = select(outbox.c.state, func.count().label("messages")).filter_by(
        meeting_id=meeting_id, channel=way
    )
    return {row.state: row.messages for row in await tx.run(query.where(IS_MESSAGE).group_by(outbox.c.state))}


async def add_for_those_reached(tx: Transaction, like: Message, now: datetime) -> None:
    """A copy to each address that has had, or awaits, one of the meeting's messages by this way.

    It may commit, and makes no second copy if it is done again.
    """
    values = {
        "channel": literal(like.way),
        "kind": literal(like.kind),
        "priority": literal(int(Priority.BROADCAST)),
        "screen": literal(like.content.model_dump_json(exclude_defaults=True)),
        "meeting_id": literal(like.meeting_id, Integer),
        "created_at": literal(now, Instant),
        "expires_at": literal(like.expires_at, Instant),
    }
    copies = outbox.alias()
    has_one = exists().where(
        copies.c.address == outbox.c.address,
        copies.c.meeting_id + 0 == like.meeting_id,  # hidden, so that the planner goes by the address
        copies.c.kind == like.kind,
    )
    reached = (
        outbox.c.channel == like.way,
        outbox.c.state.in_(("sent", "pending")),
        outbox.c.kind.not_in(ASKED_FOR),
    )
    rows = select(outbox.c.address, func.min(outbox.c.holder_key), *values.values()).group_by(
        outbox.c.address
    )
    async for some in in_parts(tx, outbox.c.meeting_id == like.meeting_id, *reached):
        await tx.run(
            outbox.insert().from_select(["address", "holder_key", *values], rows.where(some, ~has_one))
        )
        tx.wake_after_commit(TOPIC)


async def has_many(tx: Transaction, meeting_id: int) -> bool:
    """Whether a change to the meeting's messages takes several commits."""
    return await are_many(tx, outbox.c.meeting_id == meeting_id)


async def retime_calls(
    tx: Transaction, meeting_id: int, deadlines: Mapping[str, str], expires_at: datetime
) -> None:
    """Puts each new wording of the deadline in place of the old, in waiting calls to vote. It may commit."""
    screen: ColumnElement[str] = outbox.c.screen
    for old, new in deadlines.items():
        screen = func.replace(screen, old, new)
    waiting = outbox.c.state == "pending", outbox.c.kind.in_(CALLS_TO_VOTE)
    async for some in in_parts(tx, outbox.c.meeting_id == meeting_id, *waiting):
        await tx.run(outbox.update().where(some).values(screen=screen, expires_at=expires_at))
