"""Decides whose message goes next: replies, then notices, then broadcasts, and one at a time to a chat."""

import logging
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from time import monotonic
from typing import Generic, Protocol, TypeVar

from sqlalchemy.exc import OperationalError

from bot.jobs import Jobs, back_off
from bot.logs import describe
from bot.sending.failures import FAILURES
from bot.sending.rate_limit import ChatRateLimit, Permit, RateLimit
from bot.store.engine.database import Database, Transaction
from bot.store.tables.channels import outbox
from bot.store.tables.channels.outbox import Priority, Waiting

log = logging.getLogger(__name__)

_PAGE = 500
_BUNCH_SECONDS = 0.1  # a reply that takes longer holds up no other
_LOOK_AGAIN_SECONDS = 0.5  # at those that are held back or set aside, which needs no reading

Parcel = TypeVar("Parcel")
Recipient = int | str


class TryAgain(Exception):
    """The recipient's later messages wait for this one. Its text is logged."""


@dataclass
class SetAside(Exception):
    """The message leaves the queue for a while, and holds up no other."""

    seconds: float


class Deliverer(Protocol[Parcel]):
    """A channel's own part in sending."""

    channel: str
    topic: str  # on which it is told that the outbox has more
    replies_at_once: int
    others_at_once: int

    def holds_back(self, priority: int) -> bool: ...

    async def pick_up(self, tx: Transaction, outgoing_id: int) -> Parcel | None:
        """None if it has been stopped since it was queued."""

    async def advance(self, parcel: Parcel, permit: Permit) -> bool:
        """True once nothing of it is left to send."""


class Backlog:
    """Who is waiting for which message. It reads each row of the outbox once, however long the queue."""

    def __init__(self, channel: str, is_ours: Callable[[Recipient], bool]) -> None:
        self._channel, self._is_ours = channel, is_ours
        self._aside: list[tuple[float, int, Waiting]] = []  # a heap, by when each is due
        self._due: deque[Waiting] = deque()
        self._last_ids = dict.fromkeys(Priority, 0)  # writers take turns, so ids only grow
        self._lines: dict[int, dict[Recipient, deque[Waiting]]] = {each: {} for each in Priority}
        self._unread = set(Priority)  # those of which the outbox may hold more

    def __bool__(self) -> bool:
        return bool(self._unread or self._aside or self._due or any(self._lines.values()))

    def expect_more(self) -> None:
        self._unread = set(Priority)

    async def top_up(self, tx: Transaction) -> bool:
        """True if there is more to read at once. Of a broadcast it holds only the next few people."""
        more = False
        for priority in sorted(self._unread):
            lines = self._lines[priority]
            if priority == Priority.BROADCAST and len(lines) >= _PAGE:
                continue
            rows = await outbox.waiting(tx, self._channel, int(priority), self._last_ids[priority], _PAGE)
            for row in rows:
                if self._is_ours(row.recipient):
                    lines.setdefault(row.recipient, deque()).append(row)
                self._last_ids[priority] = row.id
            more |= len(rows) == _PAGE
            if len(rows) < _PAGE:
                self._unread.remove(priority)
        self._bring_back()
        return more

    def _bring_back(self) -> None:
        """A broadcast's come after its untried rows, so those that always fail cannot crowd them out."""
        while self._aside and self._aside[0][0] <= monotonic():
            row = heappop(self._aside)[2]
            if row.priority == Priority.BROADCAST:
                self._due.append(row)
            else:
                self._lines[row.priority].setdefault(row.recipient, deque()).append(row)
        lines = self._lines[Priority.BROADCAST]
        while self._due and len(lines) < _PAGE // 2:
            row = self._due.popleft()
            lines.setdefault(row.recipient, deque()).append(row)

    def first_for_each(self, priorities: Collection[int]) -> Iterator[Waiting]:
        """The most urgent first."""
        return (line[0] for each in priorities for line in self._lines[each].values())

    def set_aside(self, row: Waiting, seconds: float) -> None:
        self.remove(row)
        heappush(self._aside, (monotonic() + seconds, row.id, row))

    def remove(self, row: Waiting) -> None:
        """Whoever has had a reply goes to the back, so that a flood gets no more than its turn."""
        lines = self._lines[row.priority]
        line = lines[row.recipient]
        line.remove(row)
        if not line or row.priority == Priority.REPLY:
            del lines[row.recipient]
        if line:
            lines[row.recipient] = line


class Sender(Generic[Parcel]):
    def __init__(
        self,
        database: Database,
        deliverer: Deliverer[Parcel],
        rate_limit: RateLimit,
        chat_rate: float,
        jobs: Jobs,
        is_ours: Callable[[Recipient], bool] = lambda _: True,
    ) -> None:
        self._database, self._deliverer, self._rate_limit, self._jobs = database, deliverer, rate_limit, jobs
        self._chats = ChatRateLimit(chat_rate)
        self._queued = database.listen(deliverer.topic)
        self._changed = database.listen(deliverer.topic)  # also set when a message has gone
        self._busy: dict[Recipient, bool] = {}  # whether what is on its way to them is a reply
        self._bunch: dict[Recipient, float] = {}  # when each unrecorded reply stops counting as new
        self._failures: Counter[Recipient] = Counter()
        self._backlog = Backlog(deliverer.channel, is_ours)
        self._tidy_at = 0.0

    async def step(self) -> None:
        """One reading of the database serves all the messages that can go now."""
        ready: list[tuple[Waiting, Permit]] = []
        busy = dict(self._busy)  # whoever is freed from here on may be freed after the snapshot
        if self._queued.take():
            self._backlog.expect_more()
        try:
            async with self._database.transaction(writes=False) as tx:
                more = await self._backlog.top_up(tx)
                wake_at = self._choose(ready, busy)
                parcels = [await self._deliverer.pick_up(tx, row.id) for row, _ in ready]
        except BaseException:
            for _, permit in ready:
                permit.close()
            raise
        for (row, permit), parcel in zip(ready, parcels, strict=True):
            self._busy[row.recipient] = row.priority == Priority.REPLY
            if row.priority == Priority.REPLY:
                self._bunch[row.recipient] = monotonic() + _BUNCH_SECONDS
            self._jobs.spawn(self._send(row, parcel, permit))
        if monotonic() > self._tidy_at:
            self._chats.forget_the_rested()
            self._tidy_at = monotonic() + _LOOK_AGAIN_SECONDS
        with self._jobs.idle():
            await self._changed.wait(0 if more else wake_at - monotonic() if self._backlog else None)

    def _choose(self, ready: list[tuple[Waiting, Permit]], busy: dict[Recipient, bool]) -> float:
        """Adds those that may go to `ready`, and returns when to look again if nothing happens."""
        now, under_way = monotonic(), Counter(busy.values())
        wake_at = now + _LOOK_AGAIN_SECONDS
        deliverer, bunch = self._deliverer, [until for until in self._bunch.values() if until > now]
        for row in self._backlog.first_for_each([p for p in Priority if not deliverer.holds_back(p)]):
            urgent, broadcast = row.priority == Priority.REPLY, row.priority == Priority.BROADCAST
            if row.recipient in busy:
                continue
            if (ready_at := self._chats.ready_at(row.recipient, broadcast=broadcast)) > now:
                wake_at = min(wake_at, ready_at)
                continue
            most = deliverer.replies_at_once if urgent else deliverer.others_at_once
            if self._jobs.stopping or under_way[urgent] >= most:
                break
            if urgent and len(bunch) + len(ready) >= self._rate_limit.bunch:
                return min(wake_at, *bunch, now + _BUNCH_SECONDS)
            if (permit := self._rate_limit.permit(urgent=urgent)) is None:
                return min(wake_at, monotonic() + self._rate_limit.delay(urgent=urgent))
            busy[row.recipient] = urgent
            under_way[urgent] += 1
            ready.append((row, permit))
        return wake_at

    async def _send(self, row: Waiting, parcel: Parcel | None, permit: Permit) -> None:
        try:
            if parcel is None or await self._deliverer.advance(parcel, permit):
                self._backlog.remove(row)
            self._failures.pop(row.recipient, None)
        except SetAside as aside:
            self._backlog.set_aside(row, aside.seconds)
        except (TryAgain, OperationalError) as error:
            FAILURES[self._deliverer.channel] += 1
            self._failures[row.recipient] += 1
            self._chats.rest(row.recipient, monotonic() + back_off(self._failures[row.recipient]))
            why = str(error) if isinstance(error, TryAgain) else describe(error)
            log.warning("Message %d will be tried again: %s", row.id, why)
        except Exception as error:
            FAILURES[self._deliverer.channel] += 1
            log.error("Message %d cannot be sent: %s", row.id, describe(error))
            await self._jobs.insist("Closing a failed message", partial(self._give_up, row))
            self._backlog.remove(row)
        finally:
            permit.close()
            if permit.spent_at is not None:
                self._chats.count(row.recipient, permit.spent_at)
            del self._busy[row.recipient]
            self._bunch.pop(row.recipient, None)
            self._changed.set()

    async def _give_up(self, row: Waiting) -> None:
        async with self._database.transaction() as tx:
            await outbox.finish(tx, row.id, "failed")
