"""A meeting's holders as a table: searched, filtered and sorted, a page at a time. It holds no choice."""

from collections.abc import AsyncIterator, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from bot.readers.formats.cells import identifier
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables import voting
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import holders
from bot.store.tables.registers import ranking, registers
from bot.store.tables.registers.registers import StoredRegister
from bot.usecases.broadcasts.inviting import register_to_reach
from bot.usecases.broadcasts.reach import HolderReach, reach_of_holders, reached_keys
from bot.usecases.common.access import Permission, log_action, log_browsing, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.seats import closing_part
from rules.findings import refusal
from rules.franchise import Franchise, Rights
from rules.register import Holder, Register

Mark = Literal["reached", "linked", "voted"]
MARKS: tuple[Mark, ...] = get_args(Mark)

_HOLDERS_AT_ONCE = 1000


@dataclass(frozen=True)
class HolderFilter:
    words: str = ""
    least: int | None = None  # holding
    most: int | None = None
    marks: Mapping[Mark, bool] = field(default_factory=dict)  # that they must have, or must lack
    sort: Mark | Literal["holding"] = "holding"  # within a mark, the largest come first
    ascending: bool = False


@dataclass(frozen=True, slots=True)
class HolderRow:
    reach: HolderReach
    rights: Rights
    voted: bool

    @property
    def holder(self) -> Holder:
        return self.reach.holder


@dataclass(frozen=True)
class Matches:
    keys: list[str]  # those asked for, in order
    holders: int  # of all that match
    holding: int


@dataclass(frozen=True)
class HolderTable:
    meeting: StoredMeeting
    register: StoredRegister
    matches: Matches


async def look_at_holders(
    ctx: Context, meeting_id: int, wanted: HolderFilter, skip: int = 0, most: int | None = None
) -> HolderTable:
    """Commits. Who has voted is not public, so the look is logged."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    register = await registers.get(ctx.tx, await register_to_reach(ctx, meeting))
    await log_browsing(ctx, meeting, "desk.holders.deed-looked")
    async with ctx.tx.aside() as tx:
        matches = await _matching(ctx, tx, meeting, register, wanted, skip, skip + (most or register.holders))
    return HolderTable(meeting, register, matches)


async def chosen_holders(ctx: Context, meeting_id: int, keys: Sequence[str]) -> HolderTable:
    """Commits. The keys may come from a page that was drawn before another register was loaded."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    register = await registers.get(ctx.tx, await register_to_reach(ctx, meeting))
    async with ctx.tx.aside() as tx:
        found = await ranking.with_keys(tx, register.id, keys)
    if len(found) < len(set(keys)):
        raise refusal("desk.holders.register-changed")
    matches = Matches([each.key for each in found], len(found), sum(each.holding for each in found))
    return HolderTable(meeting, register, matches)


async def log_export(ctx: Context, table: HolderTable) -> None:
    await log_action(ctx, table.meeting, "desk.holders.deed-exported", str(len(table.matches.keys)))


async def rows_of(ctx: Context, table: HolderTable) -> AsyncIterator[list[HolderRow]]:
    """Commits. A few at a time, so that a register of any size needs little memory."""
    meeting, register_id = table.meeting, table.register.id
    for keys in batches(table.matches.keys, _HOLDERS_AT_ONCE):
        async with ctx.tx.aside() as tx:
            listed = await ranking.with_keys(tx, register_id, keys)
            part = Register((entry for each in listed for entry in each.entries), table.register.total)
            franchise = Franchise(meeting.sitting, part, await closing_part(tx, meeting, part))
            voted = await voting.voted_keys(tx, meeting.id, keys)
            reach = await reach_of_holders(tx, meeting, register_id, listed, ctx.now)
        yield [
            HolderRow(each, franchise.rights(franchise.register.holders[holder.key]), holder.key in voted)
            for holder, each in zip(listed, reach, strict=True)
        ]


async def _marked(
    ctx: Context, tx: Transaction, meeting: StoredMeeting, register_id: int, marks: Collection[Mark | None]
) -> dict[Mark, set[str]]:
    found: dict[Mark, set[str]] = {}
    if "voted" in marks:
        found["voted"] = await voting.voted_keys(tx, meeting.id)
    if "linked" in marks:
        found["linked"] = await holders.linked_keys(tx, meeting.body_id, register_id)
    if "reached" in marks:
        found["reached"] = await reached_keys(tx, meeting, register_id, ctx.now, found.get("linked"))
    return found


async def _matching(
    ctx: Context,
    tx: Transaction,
    meeting: StoredMeeting,
    register: StoredRegister,
    wanted: HolderFilter,
    start: int,
    stop: int,
) -> Matches:
    sort = None if wanted.sort == "holding" else wanted.sort
    marked = await _marked(ctx, tx, meeting, register.id, [*wanted.marks, sort])
    tests = [(marked[each], has) for each, has in wanted.marks.items()]
    if wanted.words:
        tests.append(
            (await ranking.keys_matching(tx, register.id, wanted.words, identifier(wanted.words)), True)
        )
    least, most = wanted.least or 0, register.total if wanted.most is None else wanted.most
    everybody = not (tests or sort or least or most < register.total)
    first, rest, count, holding = list[str](), list[str](), 0, 0
    ranked = await ranking.ranking_of(tx, register)
    async for keys, holdings in ranked.parts(ascending=wanted.ascending and not sort):
        places: Sequence[int] = range(len(keys))
        if min(holdings) < least or max(holdings) > most:
            places = [at for at in places if least <= holdings[at] <= most]
        for some, has in tests:
            places = [at for at in places if (keys[at] in some) is has]
        count, holding = count + len(places), holding + sum(map(holdings.__getitem__, places))
        if sort and len(first) < stop:
            leading = marked[sort]
            if len(rest) < stop:
                rest += [keys[at] for at in places if (keys[at] in leading) is wanted.ascending]
            places = [at for at in places if (keys[at] in leading) is not wanted.ascending]
        if len(first) < stop:
            first += map(keys.__getitem__, places)
        elif everybody:
            return Matches(first[start:stop], register.holders, register.total)
    return Matches((first + rest)[start:stop], count, holding)
