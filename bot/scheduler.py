"""Messages that fall due with time, and old rows to clear out. No right depends on this having run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Self

from bot.store.engine.database import CHANGED, Database, Transaction
from bot.store.tables.broadcasts import attachments
from bot.store.tables.channels import inbox, outbox
from bot.store.tables.common import forms, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages
from bot.store.tables.registers import loading
from bot.usecases.broadcasts import progress, reminders
from bot.usecases.broadcasts.queueing import queue_large_broadcasts
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.counting.tally import queue_refreshes
from bot.usecases.deferral import on_request
from bot.usecases.demands import deadlines
from bot.usecases.interruptions.voting_hours import give_whole_period
from bot.usecases.mailbox.answers import follow_papers
from bot.usecases.planning import duties
from bot.usecases.proxies import reminders as mandate_reminders
from rules.basics import BEIJING, beijing_day

_CLEAR_OUT_EVERY = timedelta(minutes=1)
_KEPT = timedelta(days=30)
_UPLOADS_KEPT = timedelta(days=1)  # they hold ID numbers


@dataclass(frozen=True)
class _Look:
    """When things were gone through, and the first moment at which more may fall due."""

    at: datetime
    until: datetime

    @classmethod
    def of(cls, now: datetime, moments: Iterable[datetime]) -> Self:
        """This very instant counts, as voting closes just after its last one. So does the end of the day."""
        midnight = datetime.combine(beijing_day(now) + timedelta(days=1), time(), BEIJING)
        return cls(now, min(each for each in (*moments, midnight) if each >= now))

    def holds_at(self, now: datetime) -> bool:
        """Not once the clock has been set back."""
        return now == self.at or self.at < now < self.until


class Scheduler:
    """It reads the database only after something was written there, or at a moment that a part has named.

    What it writes itself counts too, so a part need not foresee what follows from its own work.
    """

    def __init__(self, database: Database, clock: Clock) -> None:
        self.database, self._clock = database, clock
        self._changed = database.listen(CHANGED)
        self._ticked: _Look | None = None
        self._cleared: _Look | None = None
        self._seen: dict[int, tuple[StoredMeeting, _Look]] = {}

    async def step(self) -> None:
        now = self._clock()
        if self._changed.take() or not (self._ticked and self._ticked.holds_at(now)):
            try:
                async with self.database.transaction() as tx:
                    self._ticked = _Look.of(now, await self._tick(Context(tx, OPERATOR, now, "service")))
            except BaseException:
                self._ticked, self._seen = None, {}
                raise
        if not (self._cleared and self._cleared.holds_at(now)):
            async with self.database.transaction(routine=True) as tx:
                more = await _clear_out(tx, now)
            self._cleared = None if more else _Look(now, now + _CLEAR_OUT_EVERY)

    async def _tick(self, ctx: Context) -> list[datetime]:
        """Returns the moments at which more may fall due."""
        unfinished = await meetings.with_status(ctx.tx, "draft", "published")
        published = [each for each in unfinished if each.status == "published"]
        moments = await self._go_through(ctx, unfinished)
        moments += await progress.follow(ctx)
        moments += await mandate_reminders.tick(ctx, published)
        await on_request.tick(ctx, published)
        moments += await deadlines.tick(ctx)
        moments += await queue_refreshes(ctx)
        await follow_papers(ctx)
        moments += await messages.drop_expired(ctx.tx, ctx.now)
        await queue_large_broadcasts(ctx)
        return moments

    async def _go_through(self, ctx: Context, unfinished: list[StoredMeeting]) -> list[datetime]:
        """The parts that turn on nothing but a meeting's own row and the time."""
        before, self._seen = self._seen, {}
        for meeting in unfinished:
            last, look = before.get(meeting.id, (None, None))
            if not (look and look.holds_at(ctx.now) and meeting == last):
                # It is read again, as the work for another may have given up the turn to write.
                meeting, moments = await meetings.find(ctx.tx, meeting.id) or meeting, []
                if meeting.status == "published":
                    meeting = await give_whole_period(ctx, meeting)
                    moments = await reminders.tick(ctx, meeting)
                look = _Look.of(ctx.now, moments + await duties.tick(ctx, meeting))
            self._seen[meeting.id] = meeting, look
        return [look.until for _, look in self._seen.values()]


async def _clear_out(tx: Transaction, now: datetime) -> bool:
    """True if there is more to drop."""
    await attachments.drop_unattached(tx, now - _KEPT)
    unfinished = [
        await forms.drop_older(tx, now - _KEPT),
        await forms.drop_older(tx, now - _UPLOADS_KEPT, kind=forms.KeptFile.stored_kind),
        await loading.drop_unadopted(tx, now - _UPLOADS_KEPT),
        await inbox.drop_finished(tx, now - _KEPT),
        await outbox.drop_finished(tx, now - _KEPT),
    ]
    return any(unfinished)
