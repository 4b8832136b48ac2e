"""What people check a register by: who holds most, who can be reached, what has changed."""

from array import array
from collections.abc import MutableSequence, Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import nlargest
from itertools import compress, count, repeat
from operator import ne, or_

from bot.contacts.addresses import PackedAddresses
from bot.contacts.mobiles import mobiles_in_column
from rules.packed_entries import PackedEntries
from rules.register import Holder, match_keys
from rules.text_columns import parts_of

_LARGEST_HOLDERS = 5
_MOST_MEMBERS = 30  # so that a board is shown whole
_LARGEST_MOVES = 3
_NEW = -1  # in place of an earlier holding


@dataclass(frozen=True)
class Move:
    account: str
    name: str
    before: int
    after: int


@dataclass(frozen=True)
class Changes:
    """In accounts, against the register that was read from `file`."""

    file: str
    total_before: int
    joined: int = 0
    left: int = 0
    changed: int = 0
    largest: Sequence[Move] = ()


@dataclass(frozen=True)
class Reachable:
    holders: int
    votes: int


def reachable(entries: PackedEntries, addresses: PackedAddresses) -> dict[str, Reachable]:
    """By `sms`, `email` and `letter`, and by `none` of them. One account's details serve its whole holder."""
    size, further, by_sms = len(entries), entries.further_accounts, bytearray(len(entries))
    marks = {
        "sms": by_sms,
        "email": bytearray(map(bool, addresses.emails)).ljust(size, b"\0"),
        "letter": bytearray(map(bool, addresses.postal)).ljust(size, b"\0"),
    }
    for part in parts_of(size):
        for place in mobiles_in_column(entries.phones.texts(part))[1]:
            by_sms[part.start + place] = True
    for each in marks.values():
        for place, first in further.items():
            each[first], each[place] = each[first] | each[place], False
    votes = _votes_of_holders(entries)
    found = {way: Reachable(each.count(True), sum(compress(votes, each))) for way, each in marks.items()}
    by_any = reduce(or_, map(int.from_bytes, marks.values())).to_bytes(size)
    found["none"] = Reachable(entries.holders - by_any.count(True), sum(votes) - sum(compress(votes, by_any)))
    return found


def largest_holders(entries: PackedEntries, per_head: bool = False) -> list[Holder]:
    votes, further = _votes_of_holders(entries), entries.further_accounts
    for place in further:
        votes[place] = -1
    ranked = nlargest(_MOST_MEMBERS if per_head else _LARGEST_HOLDERS, range(len(votes)), votes.__getitem__)
    places = {first: [first] for first in ranked if votes[first] >= 0}
    for place, first in further.items():
        if first in places:
            places[first].append(place)
    return [Holder(tuple(map(entries.__getitem__, each))) for each in places.values()]


def _votes_of_holders(entries: PackedEntries) -> MutableSequence[int]:
    """A holder of several accounts has the sum of them all at the first, and 0 at the others."""
    votes = array("q", entries.holdings)
    for place, first in entries.further_accounts.items():
        votes[first], votes[place] = votes[first] + votes[place], 0
    return votes


def changes_between(file: str, before: dict[str, int], after: PackedEntries) -> Changes:
    """`before` has holdings by account, and is used up. One who has left comes with no name."""
    total_before, held = sum(before.values()), array("q", map(before.pop, after.accounts, repeat(_NEW)))
    # An account whose leading zeros Excel has dropped from one of the files is the same account.
    if loosely := dict(zip(match_keys(before), before, strict=True)):
        keys = after.match_keys
        for place in compress(count(), map(loosely.__contains__, keys)):
            if held[place] == _NEW:
                held[place] = before.pop(loosely[keys[place]], _NEW)
    joined, now = held.count(_NEW), after.holdings
    moved = array("q", compress(count(), map(ne, held, now)))
    sizes = [now[each] if held[each] == _NEW else abs(now[each] - held[each]) for each in moved]
    moves = [
        Move(after.accounts[place], after[place].name, max(held[place], 0), now[place])
        for place in (moved[each] for each in nlargest(_LARGEST_MOVES, range(len(moved)), sizes.__getitem__))
    ]
    moves += [
        Move(each, "", before[each], 0) for each in nlargest(_LARGEST_MOVES, before, before.__getitem__)
    ]
    largest = nlargest(_LARGEST_MOVES, moves, key=lambda each: abs(each.after - each.before))
    return Changes(file, total_before, joined, len(before), len(moved) - joined, largest)
