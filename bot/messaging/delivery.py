"""Hands one text or mail to its provider, within the quiet hours and caps, and records the outcome."""

import logging
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from time import monotonic

from bot.jobs import Jobs
from bot.messaging.provider import Provider, Rejected, Unsent
from bot.sending.failures import FAILURES
from bot.sending.loop import SetAside
from bot.sending.rate_limit import Permit
from bot.store.engine.database import Database, Transaction
from bot.store.tables.channels.outbox import Outcome, Priority
from bot.store.tables.messaging import messages, permissions, ways
from bot.store.tables.messaging.messages import ASKED_FOR, Pending, Reason
from bot.store.tables.messaging.ways import Terms, Way
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.messaging import trouble
from bot.usecases.messaging.status import sent_today
from rules.basics import beijing_day

log = logging.getLogger(__name__)

_TRIES_IF_REJECTED = 3
_FAILURES_OF_AN_OUTAGE = 10  # in a row
_OUTAGE_REST_SECONDS = 0.4  # between the tries that find out whether it is over
_FIRST_RETRY_SECONDS, _LONGEST_RETRY_SECONDS = 0.25, 60
_LONGEST_CODE_RETRY_SECONDS = 2
_LIMITED_SECONDS = 1


@dataclass(frozen=True, slots=True)
class Parcel:
    message: Pending
    opted_out: bool
    times_sent: list[datetime]  # of its kind to its address, if the provider limits those


class Deliverer:
    topic = messages.TOPIC

    def __init__(
        self, way: Way, provider: Provider, terms: Terms, database: Database, clock: Clock, jobs: Jobs
    ) -> None:
        self.channel: str = way
        self.replies_at_once = self.others_at_once = provider.at_once
        self._way, self._provider, self._terms = way, provider, terms
        self._database, self._clock, self._jobs = database, clock, jobs
        # Codes are counted apart, so that a day of invitations cannot stop holders from signing in.
        self._day: date | None = None
        self._today: Counter[bool] = Counter()  # by whether they were asked for, with those on their way
        self._failed: dict[int, tuple[int, int]] = {}  # each message's tries, and `_accepted` at its first
        self._accepted = self._failures_in_a_row = 0
        self._rests_until = 0.0
        self._may_be_in_trouble = True  # as the last leader may have left it

    def holds_back(self, priority: int) -> bool:
        asked_for, now = priority == Priority.REPLY, self._clock()
        if self._day == beijing_day(now) and self._is_capped(asked_for):
            return True
        return not asked_for and (monotonic() < self._rests_until or bool(self._terms.quiet_until(now)))

    def _is_capped(self, asked_for: bool) -> bool:
        return self._terms.daily_cap is not None and self._today[asked_for] >= self._terms.daily_cap

    async def pick_up(self, tx: Transaction, outgoing_id: int) -> Parcel | None:
        if self._day != (today := beijing_day(now := self._clock())):
            self._today, self._day = await sent_today(tx, self._way, now), today
        if (message := await messages.pending(tx, outgoing_id)) is None:
            self._failed.pop(outgoing_id, None)
            return None
        address, kind = message.address, message.kind
        return Parcel(
            message,
            kind not in ASKED_FOR and await permissions.has_opted_out(tx, address),
            await messages.times_sent(tx, address, kind) if kind in self._provider.limits else [],
        )

    async def advance(self, parcel: Parcel, permit: Permit) -> bool:
        message, now, today = parcel.message, self._clock(), self._today
        asked_for = message.kind in ASKED_FOR
        if message.expires_at <= now:
            return await self._finish(message, "failed", "expired")
        if parcel.opted_out:
            return await self._finish(message, "blocked", "opted-out")
        if self._is_capped(asked_for):
            return False
        for most, span in self._provider.limits.get(message.kind, ()):
            if sum(now - each < span for each in parcel.times_sent) >= most:
                raise SetAside(_LIMITED_SECONDS)
        content = message.content
        today[asked_for] += 1
        try:
            with permit.spending():
                await self._provider.send(message.key, message.address, message.kind, content)
        except BaseException as error:
            today[asked_for] -= 1
            if not isinstance(error, Unsent):
                raise
            permit.rate_limit.pause(error.pause)
            return await self._after_failure(message, error)
        self._accepted, self._failures_in_a_row, self._rests_until = self._accepted + 1, 0, 0
        return await self._finish(message, "sent")

    async def _after_failure(self, message: Pending, error: Unsent) -> bool:
        tries, accepted_before = self._failed.get(message.id, (0, self._accepted))
        self._failed[message.id] = (tries := tries + 1, accepted_before)
        self._failures_in_a_row += 1
        FAILURES[self._way] += 1
        outage = self._failures_in_a_row >= _FAILURES_OF_AN_OUTAGE
        if tries == 1:
            log.warning("Message %d did not go by %s: %s", message.id, self._way, error.why)
        # A provider that rejects everything is itself at fault, and no message is given up for that.
        works = self._accepted > accepted_before or not outage
        if isinstance(error, Rejected) and tries >= _TRIES_IF_REJECTED and works:
            self._failures_in_a_row = max(0, self._failures_in_a_row - tries)
            return await self._finish(message, "failed", "refused")
        if outage:
            self._rests_until = monotonic() + _OUTAGE_REST_SECONDS
        if outage or error.pause >= _LONGEST_RETRY_SECONDS:
            async with self._database.transaction() as tx:
                await trouble.note_outage(self._context(tx), self._way, error.why)
            self._may_be_in_trouble = True
        longest = _LONGEST_CODE_RETRY_SECONDS if message.kind == "code" else _LONGEST_RETRY_SECONDS
        raise SetAside(min(_FIRST_RETRY_SECONDS * 2 ** min(tries - 1, 10), longest))

    async def _finish(self, message: Pending, outcome: Outcome, reason: Reason | None = None) -> bool:
        self._failed.pop(message.id, None)
        await self._jobs.insist("Recording a sent message", partial(self._save, message, outcome, reason))
        return True

    async def _save(self, message: Pending, outcome: Outcome, reason: Reason | None) -> None:
        async with self._database.transaction() as tx:
            await messages.finish(tx, message.id, outcome, self._clock(), reason)
            if outcome == "sent" and self._may_be_in_trouble:
                await ways.set_trouble(tx, self._way, None)
                self._may_be_in_trouble = False
            if outcome == "sent" and self._is_capped(asked_for := message.kind in ASKED_FOR):
                await trouble.note_cap(self._context(tx), asked_for)

    def _context(self, tx: Transaction) -> Context:
        return Context(tx, OPERATOR, self._clock(), self._way)
