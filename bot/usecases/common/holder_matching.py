"""Finds the holders of one register on another, where they may have other accounts or spellings."""

import asyncio
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import compress, count

from bot.readers.formats.cells import folded
from bot.store.engine.database import Transaction
from bot.store.tables.registers import registers
from bot.store.tables.registers.registers import remembered_in
from rules.packed_entries import PackedEntries
from rules.register import Entry, Holder, Register, match_key, match_keys

_FORMER = re.compile(r"(?>(.+?) \[)(.+)\]")
_OLD_ID, _NEW_ID = 15, 18


@dataclass(frozen=True)
class Target:
    """The register on which holders are looked for: a stored one, or one that has only been read."""

    rows: int | PackedEntries
    per_head: bool  # a short list of members, whom their names identify
    same: Mapping[str, str] = field(default_factory=dict)  # staff's word: a former account, and the new one


@dataclass(frozen=True)
class Match:
    was: Holder
    source: int | None  # the register that `was` is from; with none, it is only remembered
    now: tuple[Holder, ...]  # several after a split
    others: tuple[Holder, ...]  # who have an account or the number of `was`, and are someone else
    maybe: Holder | None = None  # if nobody was found: a new name that may be a correction of the old
    by_name: bool = False  # whether they were looked for by name too

    def holder_of(self, account: str) -> Holder | None:
        return next((each for each in self.now if match_key(account) in map(match_key, each.accounts)), None)

    def accounts_for(self, account: str) -> list[str]:
        """What to name in place of one of the accounts of `was`. Their own comes first, if they keep it."""
        key = match_key(account)
        if not self.now:
            taken = any(key in map(match_key, each.accounts) for each in self.others)
            return [former_account(account, self.was.name) if taken else account]
        kept = self.holder_of(account)
        return ([account] if kept else []) + [each.account for each in self.now if each != kept]


def former_account(account: str, name: str) -> str:
    """Matches no row, and keeps enough to find the holder again if a later list has them."""
    return f"{account} [{name}]"


def known_by(account: str, name: str = "", holder_number: str = "") -> Entry:
    """With no name, it is whoever had the account."""
    former = _FORMER.fullmatch(account)
    return Entry(former[1], former[2], 0, holder_number) if former else Entry(account, name, 0, holder_number)


async def match_holders(
    tx: Transaction, known: Iterable[Entry], sources: Sequence[int], target: Target, *, whole: bool = False
) -> dict[Entry, Match]:
    """Each is taken as they stand on the first of the `sources` that has them.

    Unless `whole`, accounts that shared their 一码通 number under another person's name are left behind.
    """
    left, matches = set(known), dict[Entry, Match]()
    for source in (*sources, None):
        if not left:
            break
        if source is None:
            found = {each: Holder((each,)) for each in left if each.name}
        else:
            accounts, numbers = [each.account for each in left], [each.holder_number for each in left]
            listed = await registers.part(tx, source, accounts, numbers)
            found = {each: holder for each in left if (holder := _listed(each, listed, whole))}
        left -= found.keys()
        if found:
            by_holder = await _match(tx, set(found.values()), source, target)
            matches |= {each: by_holder[holder] for each, holder in found.items()}
    return matches


def _listed(known: Entry, register: Register, whole: bool) -> Holder | None:
    holder = remembered_in(known, register) if known.name else register.find(known.account)
    if holder is None or whole:
        return holder
    key = match_key(known.account)
    own = next(
        each
        for each in holder.entries
        if (each.name == known.name if known.name else match_key(each.account) == key)
    )
    return Holder(tuple(each for each in holder.entries if _same_person(own, each)))


async def _match(
    tx: Transaction, holders: set[Holder], source: int | None, target: Target
) -> dict[Holder, Match]:
    accounts = [account for each in holders for account in each.accounts]
    new = await _part(
        tx, target, [*accounts, *target.same.values()], {each.number for each in holders} - {""}
    )
    matches = {each: _by_account(each, source, new, target.same) for each in holders}
    # The depository's accounts never change hands, so only a renumbered list is searched by name.
    lost = [each for each in matches.values() if not each.now and (each.others or target.per_head)]
    if not lost:
        return matches
    names = {holder.name for each in lost for holder in (each.was, *each.others)}
    after = _by_name(new if target.per_head else await _named(tx, target.rows, names))
    before: dict[str, list[Holder]] = {}
    if source is not None:
        before = _by_name(
            Register(await registers.every_entry(tx, source))
            if target.per_head
            else await _named(tx, source, names)
        )
    for each in lost:
        matches[each.was] = _by_person(each, before, after, target.per_head)
    return matches


def _by_account(was: Holder, source: int | None, new: Register, same: Mapping[str, str]) -> Match:
    keys = set(map(match_key, was.accounts))
    vouched = [new.find(after) for before, after in same.items() if match_key(before) in keys]
    found = dict.fromkeys(filter(None, [*map(new.find, was.accounts), new.holders.get(was.key), *vouched]))
    now = tuple(
        each
        for each in found
        if each in vouched or any(_same_person(one, other) for one in was.entries for other in each.entries)
    )
    return Match(was, source, now, tuple(each for each in found if each not in now))


def _by_person(
    lost: Match, before: Mapping[str, list[Holder]], after: Mapping[str, list[Holder]], per_head: bool
) -> Match:
    was, name = lost.was, folded(lost.was.name)
    entry = was.entries[0]
    if per_head:
        everyone = (holder for some in after.values() for holder in some)
        found = [each for each in everyone if _ids_agree(entry, each.entries[0])]
    else:
        found = []
    if not found and len(before.get(name, ())) <= 1:
        found = [
            each
            for each in after.get(name, ())
            if _ids_agree(entry, each.entries[0]) in ((True, None) if per_head else (True,))
        ]
    if len(found) == 1:
        return replace(lost, now=(found[0],), by_name=True)
    newcomers = {key: some[0] for key, some in after.items() if key not in before or key == name}
    likely = [each for each in lost.others if folded(each.name) in newcomers]
    if per_head and not likely:
        likely = [newcomers[each] for each in get_close_matches(name, newcomers, 1, 0.5)]
    return replace(lost, maybe=next(iter(likely), None), by_name=True)


def _same_person(one: Entry, other: Entry) -> bool:
    """Of two rows that share an account or a 一码通 number."""
    numbers = {one.holder_number, other.holder_number}
    if folded(one.name) == folded(other.name):
        return _ids_agree(one, other) is not False or (len(numbers) == 1 and "" not in numbers)
    # Funds of one manager share an ID number, so their 一码通 numbers must not tell them apart.
    return bool(_ids_agree(one, other)) and len(numbers - {""}) <= 1


def _ids_agree(one: Entry, other: Entry) -> bool | None:
    """None if either is missing, masked or a filler."""
    numbers = set()
    for written in (one.id_number, other.id_number):
        number = folded(written)
        if "*" in written or "＊" in written or "xxx" in number or len(set(number)) <= 1:
            return None
        # A resident's number of 15 digits became one of 18 by gaining a century and a check digit.
        renewed = len(number) == _NEW_ID and number[6:8] == "19" and number[:-1].isdigit()
        numbers.add(number[:6] + number[8:-1] if renewed and _has_old_id(one, other) else number)
    return len(numbers) == 1


def _has_old_id(*some: Entry) -> bool:
    return any(len(each.id_number) == _OLD_ID for each in some)


def _by_name(register: Register) -> dict[str, list[Holder]]:
    found = defaultdict(list)
    for holder in register.holders.values():
        found[folded(holder.name)].append(holder)
    return dict(found)


async def _part(tx: Transaction, target: Target, accounts: Collection[str], numbers: set[str]) -> Register:
    rows = target.rows
    if isinstance(rows, int):
        if target.per_head:
            return Register(await registers.every_entry(tx, rows))
        return await registers.part(tx, rows, accounts, numbers)
    return Register(rows) if target.per_head else await asyncio.to_thread(_part_of, rows, accounts, numbers)


async def _named(tx: Transaction, rows: int | PackedEntries, names: set[str]) -> Register:
    if isinstance(rows, int):
        return await registers.part(tx, rows, await registers.accounts_named(tx, rows, names))
    return await asyncio.to_thread(
        lambda: _part_of(rows, [*compress(rows.accounts, map(names.__contains__, rows.names))], set())
    )


def _part_of(rows: PackedEntries, accounts: Collection[str], numbers: set[str]) -> Register:
    """As `registers.part`."""
    wanted = set(match_keys(accounts))
    places = {*compress(count(), map(wanted.__contains__, rows.match_keys))}
    numbers = (numbers | {rows.holder_numbers[place] for place in places}) - {""}
    places.update(compress(count(), map(numbers.__contains__, rows.holder_numbers)))
    return Register(rows[place] for place in sorted(places))
