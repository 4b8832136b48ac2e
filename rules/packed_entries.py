"""A register's entries by column, in a third of the memory that a million `Entry` would take."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, count, repeat
from typing import NamedTuple

from rules.register import Entry, match_keys
from rules.text_columns import TextColumn, parts_of, storable


class Block(NamedTuple):
    """Some entries, with a column for each field of `Entry`."""

    accounts: Sequence[str]
    names: Sequence[str]
    holdings: Sequence[int]
    holder_numbers: Sequence[str]
    id_numbers: Sequence[str]
    phones: Sequence[str]

    def entries(self) -> Iterator[Entry]:
        return map(tuple.__new__, repeat(Entry), zip(*self, strict=True))


class PackedEntries:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.accounts: list[str] = []
        self.holdings = array("q")
        self.holder_numbers: list[str] = []
        self.names, self.id_numbers, self.phones = TextColumn(), TextColumn(), TextColumn()
        for entry in entries:
            self.append(entry)

    def __len__(self) -> int:
        return len(self.accounts)

    def __iter__(self) -> Iterator[Entry]:
        return chain.from_iterable(block.entries() for block in self.blocks())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedEntries | list) and list(self) == list(other)

    def __getitem__(self, place: int) -> Entry:
        account, holding, number = self.accounts[place], self.holdings[place], self.holder_numbers[place]
        return Entry(account, self.names[place], holding, number, self.id_numbers[place], self.phones[place])

    def __setitem__(self, place: int, entry: Entry) -> None:
        self.accounts[place], self.holdings[place] = entry.account, entry.holding
        self.holder_numbers[place] = entry.holder_number
        self.names[place], self.id_numbers[place], self.phones[place] = _person(entry)
        self._forget()

    def __delitem__(self, place: int) -> None:
        """It packs all the others again, so `only` is quicker for several."""
        kept = bytearray([True]) * len(self)
        kept[place] = False
        self.__dict__ = vars(self.only(kept))

    def append(self, entry: Entry) -> None:
        name, id_number, phone = _person(entry)
        self.extend(
            Block([entry.account], [name], [entry.holding], [entry.holder_number], [id_number], [phone])
        )

    def extend(self, block: Block) -> None:
        """Its texts must be `storable`."""
        self.accounts += block.accounts
        self.names.extend(block.names)
        self.holdings.extend(block.holdings)
        self.holder_numbers += block.holder_numbers
        self.id_numbers.extend(block.id_numbers)
        self.phones.extend(block.phones)
        self._forget()

    def only(self, kept: Sequence[int]) -> "PackedEntries":
        """`kept` has a true or false value for each entry."""
        entries = PackedEntries()
        for part in parts_of(len(self)):
            entries.extend(Block._make([*compress(column, kept[part])] for column in self.block(part)))
        return entries

    def blocks(self) -> Iterator[Block]:
        return map(self.block, parts_of(len(self)))

    def block(self, part: slice) -> Block:
        names, id_numbers, phones = (each.texts(part) for each in (self.names, self.id_numbers, self.phones))
        return Block(
            self.accounts[part], names, self.holdings[part], self.holder_numbers[part], id_numbers, phones
        )

    def at(self, places: Sequence[int]) -> Block:
        entries = [self[place] for place in places]
        return Block._make([each[field] for each in entries] for field in range(len(Entry._fields)))

    @cached_property
    def match_keys(self) -> list[str]:
        return match_keys(self.accounts)

    @cached_property
    def further_accounts(self) -> dict[int, int]:
        """The place of each account that is not its holder's first, with the place of the first."""
        numbers, seen, shared = self.holder_numbers, set[str](), set[str]()
        for part in parts_of(len(numbers)):
            some, before = [*filter(None, numbers[part])], len(seen)
            shared |= seen.intersection(some)
            seen.update(some)
            if len(seen) < before + len(some):
                shared.update(number for number, accounts in Counter(some).items() if accounts > 1)
        places = compress(count(), map(shared.__contains__, numbers)) if shared else ()
        firsts = dict[str, int]()
        return {at: first for at in places if (first := firsts.setdefault(numbers[at], at)) != at}

    @property
    def holders(self) -> int:
        return len(self) - len(self.further_accounts)

    def _forget(self) -> None:
        for cached in ("match_keys", "further_accounts"):
            vars(self).pop(cached, None)


def _person(entry: Entry) -> tuple[str, str, str]:
    return storable(entry.name), storable(entry.id_number), storable(entry.phone)
