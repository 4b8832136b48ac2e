"""How a meeting's texts and mails stand, and what holds them back."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from bot.store.engine.database import Transaction
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages, permissions, ways
from bot.store.tables.messaging.permissions import Agreement
from bot.store.tables.messaging.ways import Terms, Way
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from rules.basics import BEIJING, beijing_day


@dataclass(frozen=True, slots=True)
class WayStatus:
    terms: Terms
    states: dict[str, int]  # the meeting's messages
    trouble: str | None


@dataclass(frozen=True, slots=True)
class Status:
    meeting: StoredMeeting
    ways: dict[Way, WayStatus]  # those that are set up
    agreement: Agreement | None
    texts_today: int  # of the whole service, without codes
    now: datetime


async def recent_meetings(tx: Transaction, now: datetime) -> list[StoredMeeting]:
    """Those under way, and then those whose result is less than a week old."""
    announced = await meetings.with_status(tx, "announced")
    recent = [each for each in announced if each.announced_at and now - each.announced_at < timedelta(days=7)]
    return await meetings.with_status(tx, "published") + recent


def day_around(now: datetime) -> tuple[datetime, datetime]:
    midnight = datetime.combine(beijing_day(now), time(), BEIJING)
    return midnight, midnight + timedelta(days=1)


async def sent_today(tx: Transaction, way: Way, now: datetime) -> Counter[bool]:
    """By whether they were asked for."""
    found: Counter[bool] = Counter()
    for kind, count in (await messages.sent_between(tx, way, *day_around(now))).items():
        found[kind in messages.ASKED_FOR] += count
    return found


async def status_of(ctx: Context, meeting_id: int) -> Status:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    async with ctx.tx.aside() as tx:
        each_way = {
            way: WayStatus(
                terms, await messages.states_of(tx, meeting.id, way), await ways.trouble_of(tx, way)
            )
            for way, terms in (await ways.set_up(tx)).items()
        }
        agreement = await permissions.agreement_for(tx, meeting.id)
        today = await sent_today(tx, "sms", ctx.now)
    return Status(meeting, each_way, agreement, today[False], ctx.now)
