"""Who holds what. Accounts under one 一码通 number are one holder; a shared name or ID merges nothing."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class Entry(NamedTuple):
    """One account on a register, with its holding in votes."""

    account: str
    name: str
    holding: int
    holder_number: str = ""
    id_number: str = ""
    phone: str = ""

    @property
    def holder_key(self) -> str:
        # The prefix keeps a 一码通 number apart from an account that is spelt the same.
        return f"#{self.holder_number}" if self.holder_number else f"@{self.account}"


@dataclass(frozen=True, slots=True)
class Holder:
    entries: tuple[Entry, ...]

    @property
    def key(self) -> str:
        return self.entries[0].holder_key

    @property
    def number(self) -> str:
        """The 一码通 number, if the register gives one."""
        return self.entries[0].holder_number

    @property
    def name(self) -> str:
        return self.entries[0].name

    @property
    def account(self) -> str:
        """The account that stands for the holder in receipts and exports."""
        return self.entries[0].account

    @property
    def accounts(self) -> list[str]:
        return [entry.account for entry in self.entries]

    @property
    def holding(self) -> int:
        return sum(entry.holding for entry in self.entries)


def match_key(account: str) -> str:
    """What is left of an account once Excel has dropped its leading zeros and a typist its capitals."""
    return (account.lstrip("0") or "0") if account.isdigit() else account.upper()


def match_keys(accounts: Iterable[str]) -> list[str]:
    """As `match_key`, which the commonest accounts are spared."""
    return [
        each if each.isupper() else (each.isdigit() and each.lstrip("0")) or match_key(each)
        for each in accounts
    ]


class Register:
    """The whole register, or the part of it that a count touches together with the whole's `total`."""

    def __init__(self, entries: Iterable[Entry], total: int | None = None) -> None:
        grouped: dict[str, list[Entry]] = {}
        for entry in entries:
            grouped.setdefault(entry.holder_key, []).append(entry)
        self.holders = {key: Holder(tuple(group)) for key, group in grouped.items()}
        self.total = sum(holder.holding for holder in self.holders.values()) if total is None else total
        self._exact: dict[str, Holder] = {}
        self._loose: dict[str, Holder | None] = {}
        for holder in self.holders.values():
            for account in holder.accounts:
                self._exact[account] = holder
                loose = match_key(account)
                self._loose[loose] = holder if self._loose.get(loose, holder) is holder else None

    def find(self, account: str) -> Holder | None:
        """The holder of an account. A damaged spelling matches only where it can mean nobody else."""
        return self._exact.get(account) or self._loose.get(match_key(account))

    def by_number(self) -> dict[str, Holder]:
        """The holders who have a 一码通 number, by it."""
        return {each.number: each for each in self.holders.values() if each.number}

    def per_head(self) -> "Register":
        """One vote each, whatever the list says that they hold."""
        return Register(
            entry._replace(holding=int(place == 0))
            for holder in self.holders.values()
            for place, entry in enumerate(holder.entries)
        )

    def keys_of(self, accounts: Iterable[str]) -> set[str]:
        return {holder.key for account in accounts if (holder := self.find(account))}

    def holding_of(self, holder: Holder) -> int:
        """What a holder from another day's register holds on this one, in old accounts and new."""
        same = [self.find(account) for account in holder.accounts] + [self.holders.get(holder.key)]
        return sum({found.key: found.holding for found in same if found}.values())
