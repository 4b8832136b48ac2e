"""A meeting's totals up to one entry of its ledger, and how they are brought up to a later one."""

import asyncio
from collections import Counter
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from itertools import accumulate

from bot.store.engine.database import Transaction
from bot.store.tables.common import ledger
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.entries import BallotEntry, CheckInEntry, Entries, read_entries, unstruck
from bot.usecases.counting.count import Group, groups_of, is_small
from rules.affected import accounts_affected
from rules.count import HolderCount
from rules.meeting import Sitting
from rules.register import match_key
from rules.totals import Totals

Arrivals = Counter[datetime]  # votes, by the minute
Turnout = list[tuple[datetime, int]]  # the votes attending from each minute on


@dataclass(frozen=True)
class Point:
    """Its hash vouches for every entry before it, so it cannot go stale."""

    seq: int
    hash: str
    meeting: StoredMeeting  # whose details and registers it was counted under
    recounted_at: (
        int | None
    )  # the entry at which it was counted from nothing. None if it began as saved totals
    totals: Totals = field(default_factory=Totals)
    arrivals: Arrivals = field(default_factory=Arrivals)
    latest: dict[str, datetime] = field(default_factory=dict)  # the time of the last ballot, by channel


async def changed_since(tx: Transaction, point: Point, meeting: StoredMeeting, head: Line) -> set[str] | None:
    """The accounts that the details treat otherwise than they did. None if the point is of no use now."""
    then = point.meeting
    if (then.register_id, then.closing_register_id) != (meeting.register_id, meeting.closing_register_id):
        return None
    if point.hash == head.hash and then.sitting == meeting.sitting:
        return set()
    if is_small(meeting) or point.hash != await ledger.hash_of(tx, meeting.id, point.seq):
        return None
    return accounts_affected(then.sitting, meeting.sitting, point.latest)


async def counted_afresh(tx: Transaction, meeting: StoredMeeting, head: Line) -> Point:
    reached = Point(head.seq, head.hash, meeting, recounted_at=head.seq)
    async for group in groups_of(tx, meeting):
        await _take_in(reached, group, None)
    return reached


async def moved_on(
    tx: Transaction, meeting: StoredMeeting, head: Line, point: Point, changed: set[str]
) -> Point:
    """At the cost of only the `changed` holders, and those who have been heard from since."""
    sums = deepcopy(point.totals), point.arrivals.copy(), point.latest.copy()
    reached = Point(head.seq, head.hash, meeting, point.recounted_at, *sums)
    accounts = changed | await ledger.accounts_after(tx, meeting.id, point.seq)
    async for group in groups_of(tx, meeting, accounts):
        await _take_in(reached, group, point)
    return reached


async def _take_in(reached: Point, group: Group, earlier: Point | None) -> None:
    """In place of what the group's holders added to the `earlier` point."""

    def add(group: Group, entries: Entries, times: int) -> None:
        holders = group.counted(entries)
        for holder in holders:
            reached.totals.add(holder.part, times)
        for minute, votes in arrivals_of(group.franchise.sitting, holders, entries).items():
            reached.arrivals[minute] += times * votes

    def swap() -> None:
        entries = read_entries(group.lines)
        if earlier:
            before = {seq: each for seq, each in entries.items() if seq <= earlier.seq}
            add(group.under(earlier.meeting.sitting), before, -1)
        add(group, entries, 1)
        for each in entries.values():
            if isinstance(each, BallotEntry):
                reached.latest[each.channel] = max(each.time, reached.latest.get(each.channel, each.time))

    swap() if group.is_quick else await asyncio.to_thread(swap)


def arrivals_of(sitting: Sitting, holders: Iterable[HolderCount], entries: Entries) -> Arrivals:
    """Each holder attends from their first ballot or check-in, with the votes that the count gives them.

    Like the totals, it is a sum over holders, and so can be kept up to date.
    """
    opening = sitting.meeting.voting_opens or sitting.meeting.starts
    check_ins = [each for each in unstruck(entries).values() if isinstance(each, CheckInEntry)]
    came = {match_key(each.account): each.at for each in reversed(check_ins)}
    arrivals = Arrivals()
    for each in holders:
        if each.part.attends_with:
            times = [lines[0].time for lines in each.casting.lines.values()]
            times += [came[key] for key in map(match_key, each.rights.holder.accounts) if key in came]
            # Where silence is consent, everyone attends from the start.
            since = opening if sitting.objection else min(times, default=opening)
            arrivals[since.replace(second=0, microsecond=0)] += each.part.attends_with
    return arrivals


def turnout_from(arrivals: Arrivals) -> Turnout:
    minutes = sorted(minute for minute, votes in arrivals.items() if votes)
    return list(zip(minutes, accumulate(map(arrivals.__getitem__, minutes)), strict=True))
