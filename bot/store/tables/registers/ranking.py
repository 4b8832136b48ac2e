"""A register's holders in order of holding, and a search among them.

A holder's holding is a sum over accounts, so no index gives that order. A register never changes, so each
process works the order out once and keeps it, packed to about 25 bytes a holder.
"""

import asyncio
import json
from array import array
from collections import OrderedDict, defaultdict
from collections.abc import AsyncIterator, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any
from weakref import WeakValueDictionary

from sqlalchemy import ColumnElement, Text, cast, exists, func, or_, select, true

from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.registers import registers
from bot.store.tables.registers.contacts import mobiles
from bot.store.tables.registers.registers import HOLDER_KEY, StoredRegister, entries, pages
from rules.register import Holder

_HOLDERS_A_PART = 5_000
_ROWS_AT_ONCE = 20_000
_REGISTERS_KEPT = 8
_SHORTEST_PHONE = 3  # digits


@dataclass(frozen=True)
class Ranking:
    packed: list[tuple[str, Sequence[int]]]

    async def parts(self, *, ascending: bool = False) -> AsyncIterator[tuple[list[str], Sequence[int]]]:
        """Holder keys and their holdings, largest first. The event loop serves others between parts."""
        step = -1 if ascending else 1
        for keys, holdings in self.packed[::step]:
            yield keys.split("\0")[::step], holdings[::step]
            await asyncio.sleep(0)


_kept: OrderedDict[StoredRegister, Ranking] = OrderedDict()
_making: WeakValueDictionary[int, asyncio.Lock] = WeakValueDictionary()


async def ranking_of(tx: Transaction, register: StoredRegister) -> Ranking:
    """The first call reads the whole register."""
    async with _making.setdefault(register.id, asyncio.Lock()):
        if register not in _kept:
            holdings: defaultdict[str, int] = defaultdict(int)
            async for keys, held in _columns(tx, register.id, true(), HOLDER_KEY, entries.c.holding):
                for key, holding in zip(keys, held, strict=True):
                    holdings[key] += holding
            _kept[register] = await asyncio.to_thread(_ranked, holdings)
            if len(_kept) > _REGISTERS_KEPT:
                _kept.popitem(last=False)
        _kept.move_to_end(register)
        return _kept[register]


async def _columns(
    tx: Transaction, register_id: int, condition: ColumnElement[bool], *columns: ColumnElement[Any]
) -> AsyncIterator[list[list[Any]]]:
    """Of some rows at a time. Each comes as one JSON array, which is much quicker than rows."""
    on_sqlite = (await tx.connection()).dialect.name == "sqlite"
    arrays = [cast((func.json_group_array if on_sqlite else func.json_agg)(each), Text) for each in columns]
    key, rest = entries.c.match_key, entries.c.register_id == register_id
    while True:
        last = await tx.scalar(select(key).where(rest).order_by(key).offset(_ROWS_AT_ONCE).limit(1))
        some = rest if last is None else rest & (key <= last)
        row = (await tx.run(select(*arrays).where(some, condition))).one()
        yield [json.loads(each or "[]") for each in row]
        if last is None:
            return
        rest = (entries.c.register_id == register_id) & (key > last)


def _ranked(holdings: dict[str, int]) -> Ranking:
    """Only the distinct holdings are sorted, since one long sort would stop every other thread."""
    alike: defaultdict[int, list[str]] = defaultdict(list)
    for key, holding in holdings.items():
        alike[holding].append(key)
    order = sorted(alike, reverse=True)
    keys = chain.from_iterable(map(alike.__getitem__, order))
    held = chain.from_iterable(repeat(each, len(alike[each])) for each in order)
    return Ranking(
        [("\0".join(some), array("q", islice(held, len(some)))) for some in batches(keys, _HOLDERS_A_PART)]
    )


async def with_keys(tx: Transaction, register_id: int, keys: Iterable[str]) -> list[Holder]:
    """In the order of the keys. A key that is not on the register is left out."""
    wanted = list(dict.fromkeys(keys))
    accounts, numbers = ([key[1:] for key in wanted if key.startswith(sign)] for sign in "@#")
    found = (await registers.part(tx, register_id, accounts, numbers)).holders
    return [found[key] for key in wanted if key in found]


async def accounts_with_less_on(tx: Transaction, register_id: int, later_id: int) -> list[str]:
    """Or with nothing. Their holders may have as much in other accounts. It reads both registers."""
    later = entries.alias()
    kept = exists().where(
        later.c.register_id == later_id,
        later.c.match_key == entries.c.match_key,
        later.c.account == entries.c.account,
        later.c.holding >= entries.c.holding,
    )
    return [each async for (some,) in _columns(tx, register_id, ~kept, entries.c.account) for each in some]


def name_has(words: str) -> ColumnElement[bool]:
    if words.lower() == words.upper():  # as Chinese is, which spares lowering a million names
        return entries.c.name.contains(words, autoescape=True)
    return entries.c.name.icontains(words, autoescape=True)


async def keys_matching(tx: Transaction, register_id: int, words: str, code: str) -> set[str]:
    """With `words` in a name, or `code` in an account, a 一码通 number or a phone. It reads the register."""
    tests, digits = [name_has(words)], code.replace("-", "").replace(" ", "").removeprefix("+")
    if code.isascii() and code:
        tests += [entries.c.match_key.contains(code.upper(), autoescape=True)]
    if code.isascii() and code.replace("-", "").isdigit():
        tests += [each.contains(code) for each in entries.c["account", "holder_number", "phone"]]
    found: set[str] = set()
    async for (keys,) in _columns(tx, register_id, or_(*tests), HOLDER_KEY):
        found.update(keys)
    if digits.isascii() and digits.isdigit() and len(digits) >= _SHORTEST_PHONE:
        # However the register or the clerk spaced it.
        owner = select(HOLDER_KEY).where(*(each == mobiles.c[each.name] for each in entries.primary_key))
        query = select(owner.scalar_subquery()).where(
            mobiles.c.register_id == register_id, mobiles.c.mobile.contains(digits)
        )
        found |= {row[0] async for rows in pages(tx, query, mobiles) for row in rows}
    return found
