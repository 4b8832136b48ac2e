"""Meetings, each with its own copy of the rulebook that it was created under."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any, Literal

from sqlalchemy import Column, Integer, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from rules.inherited_articles import without_inherited_articles
from rules.meeting import EDITION, Meeting, Sitting
from rules.rulebook import Rulebook

Status = Literal["draft", "published", "announced", "cancelled", "discarded"]

meetings = Table(
    "meetings",
    metadata,
    id_column(),
    reference("body_id", "bodies"),
    Column("status", Text, nullable=False),
    Column("definition", Text, nullable=False),
    Column("rulebook", Text, nullable=False),
    reference("register_id", "registers", nullable=True),
    reference("closing_register_id", "registers", nullable=True),
    Column("published_at", Instant),
    Column("announced_at", Instant),
    Column("edition", Integer),  # of the count, once its result is announced
)


@dataclass(frozen=True, slots=True)
class StoredMeeting:
    id: int
    body_id: int
    status: Status
    sitting: Sitting
    register_id: int | None  # the record-date register
    closing_register_id: int | None
    published_at: datetime | None
    announced_at: datetime | None

    @property
    def details(self) -> Meeting:
        return self.sitting.meeting

    @property
    def rulebook(self) -> Rulebook:
        return self.sitting.rulebook


@lru_cache(maxsize=256)
def _rulebook(stored: str) -> Rulebook:
    return without_inherited_articles(Rulebook.model_validate_json(stored))


@lru_cache(maxsize=1024)  # the scheduler reads every unfinished meeting
def _sitting(definition: str, rulebook: str, edition: int) -> Sitting:
    return Sitting(Meeting.model_validate_json(definition), _rulebook(rulebook), edition)


def _meeting(definition: str, rulebook: str, edition: int | None, **row: Any) -> StoredMeeting:
    return StoredMeeting(sitting=_sitting(definition, rulebook, edition or EDITION), **row)


def _columns(sitting: Sitting) -> dict[str, str]:
    return {
        "definition": sitting.meeting.model_dump_json(exclude_none=True),
        "rulebook": sitting.rulebook.model_dump_json(exclude_none=True),
    }


_LIVE = select(meetings).where(meetings.c.status != "discarded").order_by(meetings.c.id.desc())
_BY_ID = Prepared(_LIVE.filter_by(**given("id")))
_OF_BODY = Prepared(_LIVE.filter_by(**given("body_id")))


async def find(tx: Transaction, meeting_id: int) -> StoredMeeting | None:
    return await tx.first(_meeting, _BY_ID, {"id": meeting_id})


async def of_bodies(tx: Transaction, body_ids: Iterable[int]) -> list[StoredMeeting]:
    """Newest first."""
    wanted = list(body_ids)
    if len(wanted) == 1:
        return await tx.all(_meeting, _OF_BODY, {"body_id": wanted[0]})
    return await tx.all(_meeting, _LIVE.where(meetings.c.body_id.in_(wanted)))


async def with_status(tx: Transaction, *statuses: Status) -> list[StoredMeeting]:
    return await tx.all(_meeting, _LIVE.where(meetings.c.status.in_(statuses)))


async def add(tx: Transaction, body_id: int, sitting: Sitting) -> StoredMeeting:
    insert = meetings.insert().values(body_id=body_id, status="draft", **_columns(sitting))
    return await tx.one(_meeting, insert.returning(meetings))


async def update(
    tx: Transaction, meeting_id: int, sitting: Sitting | None = None, **changes: object
) -> StoredMeeting:
    values = {**changes, **(_columns(sitting) if sitting else {})}
    return await tx.one(
        _meeting, meetings.update().where(meetings.c.id == meeting_id).values(values).returning(meetings)
    )
