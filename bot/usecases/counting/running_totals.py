"""A stored meeting's result, kept up to date as its ledger grows. It checks nobody's rights."""

import asyncio
from collections import OrderedDict, deque
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakValueDictionary

from bot.store.engine.database import Transaction
from bot.store.tables import counting
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.long_ledgers import MOST_ROUNDS, QUICK
from bot.usecases.counting import saved_totals
from bot.usecases.counting.count import is_small, named_franchise, record_register_id
from bot.usecases.counting.points import Point, Turnout, changed_since, counted_afresh, moved_on, turnout_from
from rules.findings import Refused
from rules.franchise import Franchise
from rules.outcome import Result, decide

_MEETINGS_KEPT = 64
_POINTS_KEPT = 4  # a reader may be a commit behind, and a writer may yet roll back


@dataclass(frozen=True)
class _Decided:
    point: Point
    franchise: Franchise  # of the accounts that the meeting names
    result: Result


class _Start(NamedTuple):
    """A point to go on from."""

    point: Point
    changed: set[str]
    decided: _Decided | None = None


_kept: OrderedDict[int, deque[_Decided]] = OrderedDict()
_long_counts: WeakValueDictionary[int, asyncio.Lock] = WeakValueDictionary()  # one at a time for a meeting


async def result_of(tx: Transaction, meeting: StoredMeeting, *, recounted: bool = False) -> Result:
    """Equal to a recount, at the cost of only the holders who have been heard from since the last call.

    With `recounted`, and once it is announced, it owes nothing to saved totals.
    """
    return (await _caught_up(tx, meeting, recounted)).result


async def result_and_turnout(tx: Transaction, meeting: StoredMeeting) -> tuple[Result, Turnout]:
    decided = await _caught_up(tx, meeting, recounted=False)
    return decided.result, turnout_from(decided.point.arrivals)


async def recounted_result(tx: Transaction, meeting: StoredMeeting) -> Result:
    """From nothing, and it keeps nothing. It reads much, so give it a snapshot."""
    point = await counted_afresh(tx, meeting, await ledger.head(tx, meeting.id))
    return decide(await named_franchise(tx, meeting), point.totals)


async def recount_aside(tx: Transaction, meeting_id: int) -> None:
    """Commits, and puts a count from nothing in place of the running totals, unless they are just that."""
    async with tx.aside() as reading, _lock(meeting_id):
        if meeting := await meetings.find(reading, meeting_id):
            head = await ledger.head(reading, meeting_id)
            start = await _best_start(reading, meeting, head, recounted=True)
            fresh = start and start.point.recounted_at == head.seq and start.point.meeting == meeting
            decided = await _decided(reading, meeting, head, start if fresh else None)
            _kept[meeting_id] = deque([decided], _POINTS_KEPT)


async def catch_up_aside(tx: Transaction, meeting_id: int) -> None:
    """Does any long counting outside the turn to write, so that `result_of` then keeps no ballot waiting.

    It may commit, so it comes before the caller's checks.
    """
    for _ in range(MOST_ROUNDS):
        meeting = await meetings.find(tx, meeting_id)
        if not (meeting and meeting.register_id) or await is_quick(tx, meeting):
            return
        async with tx.aside() as reading:
            async with _lock(meeting_id):
                pass  # a snapshot from before another's count ended could not go on from it
            if (meeting := await meetings.find(reading, meeting_id)) and meeting.register_id:
                await result_of(reading, meeting)


async def is_quick(tx: Transaction, meeting: StoredMeeting) -> bool:
    """Whether `result_of` would be."""
    head = await ledger.head(tx, meeting.id)
    return await _is_near(tx, meeting, head, await _best_start(tx, meeting, head, recounted=False))


async def save_totals(tx: Transaction) -> None:
    """For each large meeting under way, so that no later start counts it from nothing. It commits."""
    async with tx.aside() as reading:
        under_way = await meetings.with_status(reading, "published")
        ended = set(await counting.meetings_with_totals(reading)) - {each.id for each in under_way}
    if ended:
        await counting.drop_totals(tx, ended)
    for each in under_way:
        if each.register_id and not is_small(each):
            with suppress(Refused):  # staff are told why when they look
                await _save_if_behind(tx, each.id)
    await tx.commit()


async def _save_if_behind(tx: Transaction, meeting_id: int) -> None:
    async with tx.aside() as reading:
        meeting, head = await meetings.find(reading, meeting_id), await ledger.head(reading, meeting_id)
        if not meeting or await _is_near(reading, meeting, head, await _saved_start(reading, meeting, head)):
            return
        decided = await _caught_up(reading, meeting, recounted=False)
    await saved_totals.save(tx, decided.point)


async def _caught_up(tx: Transaction, meeting: StoredMeeting, recounted: bool) -> _Decided:
    record_register_id(meeting)
    head = await ledger.head(tx, meeting.id)
    start = await _best_start(tx, meeting, head, recounted)
    if await _is_near(tx, meeting, head, start):
        return await _decided(tx, meeting, head, start)
    async with _lock(meeting.id):
        return await _decided(tx, meeting, head, await _best_start(tx, meeting, head, recounted))


async def _decided(tx: Transaction, meeting: StoredMeeting, head: Line, start: _Start | None) -> _Decided:
    alike = start.decided if start and start.point.meeting.sitting == meeting.sitting else None
    if alike and alike.point.hash == head.hash:
        return alike
    if start is None or is_small(meeting):
        point = await counted_afresh(tx, meeting, head)
    else:
        point = await moved_on(tx, meeting, head, start.point, start.changed)
    franchise = alike.franchise if alike else await named_franchise(tx, meeting)
    decided = _Decided(point, franchise, decide(franchise, point.totals))
    if head.seq:
        _kept.setdefault(meeting.id, deque(maxlen=_POINTS_KEPT)).appendleft(decided)
        _kept.move_to_end(meeting.id)
        if len(_kept) > _MEETINGS_KEPT:
            _kept.popitem(last=False)
    return decided


async def _best_start(tx: Transaction, meeting: StoredMeeting, head: Line, recounted: bool) -> _Start | None:
    recounted, best = recounted or meeting.status == "announced", None
    for each in sorted(_kept.get(meeting.id, ()), key=lambda each: -each.point.seq):
        allowed = each.point.recounted_at is not None or not recounted
        if allowed and (changed := await changed_since(tx, each.point, meeting, head)) is not None:
            best = _Start(each.point, changed, each)
            break
    if recounted or await _is_near(tx, meeting, head, best):
        return best
    saved = await _saved_start(tx, meeting, head)
    return saved if saved and (best is None or saved.point.seq > best.point.seq) else best


async def _saved_start(tx: Transaction, meeting: StoredMeeting, head: Line) -> _Start | None:
    point = await saved_totals.load(tx, meeting)
    if point and (changed := await changed_since(tx, point, meeting, head)) is not None:
        return _Start(point, changed)
    return None


async def _is_near(tx: Transaction, meeting: StoredMeeting, head: Line, start: _Start | None) -> bool:
    if start:
        return head.seq - start.point.seq + len(start.changed) <= QUICK
    if meeting.sitting.objection and (await registers.get(tx, record_register_id(meeting))).accounts > QUICK:
        return False
    return head.seq <= QUICK


def _lock(meeting_id: int) -> asyncio.Lock:
    return _long_counts.setdefault(meeting_id, asyncio.Lock())
