"""Gathers a register's rows into its accounts, each of which must appear once."""

import re
from array import array
from collections.abc import Iterator, Sequence
from operator import itemgetter

from bot.contacts.addresses import PackedAddresses
from bot.readers.formats.cells import is_scientific
from bot.readers.formats.grid import Row
from bot.readers.registers.contacts import address_columns, addresses_in, has_addresses
from bot.readers.registers.plain_rows import Page
from bot.readers.registers.rows import RowReader
from bot.readers.registers.units import Measure
from bot.readers.tables.table import Record, Table
from rules.findings import Finding, finding
from rules.packed_entries import Block, PackedEntries
from rules.register import Entry

_HAS_CODE = re.compile(r"[A-Za-z\d]").search
_ACCOUNT_LENGTH = 10


class Listing:
    def __init__(self, table: Table, measure: Measure, per_head: bool, with_addresses: bool) -> None:
        self.entries, self.addresses = PackedEntries(), PackedAddresses()
        self._keeps_addresses = with_addresses and has_addresses(table)
        self.total = 0
        self._table, self._measure, self._per_head = table, measure, per_head
        self._reader = RowReader(measure, per_head)
        self._rows, self._digests = array("q"), array("q")  # of each entry: its row, and a hash of its text
        self._accounts: set[str] = set()
        # Of each account's first entry, filled only as far as a second entry makes necessary.
        self._places: dict[str, int] = {}
        self._placed = 0
        self._first_rounded: dict[str, Entry] = {}  # by each 一码通 number that may have been rounded
        self._repeated: list[int] = []
        self._struck: list[int] = []

    def is_summed_by(self, record: Record) -> bool:
        """A totals row under a label of its writer's own, or under none: it names nobody, and has the sum."""
        named = (record.cell(key) for key in ("account", "credit_account", "holder", "id_number"))
        if len(self.entries) < 2 or self._per_head or any(map(_HAS_CODE, named)):
            return False
        return not record.cell("name") and self._measure.votes(record.cell("holding")) == self.total > 0

    def take(self, record: Record) -> None:
        width = len(self._table.headings.cells)
        digest = hash(tuple((record.cells + [""] * width)[:width]))
        # Two directors may share a name, so a list without accounts cannot be said to repeat itself.
        by_name = self._table.places["account"] == self._table.places["name"]
        for entry in self._reader.entries(record):
            first = self._place_of(entry.account)
            if not entry.account or first is None or self._rows[first] == record.row:
                self._add(record, entry, digest)
            elif self._digests[first] == digest and not by_name:
                self._repeated.append(record.row)
                self._table.skipped["repeat"] += 1
                break
            elif not is_scientific(entry.account):
                code = "intake.register.name-twice" if by_name else "intake.register.account-twice"
                record.fault("account", code, value=entry.account, first=self._rows[first])

    def sift(self, rows: Sequence[Row]) -> Iterator[Row]:
        """Takes the plain rows as `take` would, several times faster, and gives back the others in turn."""
        page = Page(self._table, self._reader, self._measure, rows)
        self._struck += page.struck()
        if self._per_head:
            yield from rows
            return
        for start, end in page.runs():
            before = len(self.entries)
            yield rows[start]
            rest = slice(start + 1, end)
            if not (rows[rest] and len(self.entries) > before and self._add_run(rows, page, rest)):
                yield from rows[rest]

    def respelt(self) -> Iterator[Finding]:
        """One holder's account, listed again without its leading zeros or its capitals."""
        for place, account in enumerate(self.entries.accounts):
            if len(account) == _ACCOUNT_LENGTH and not account.islower():
                continue
            proper = account.zfill(_ACCOUNT_LENGTH) if account.isdigit() else account.upper()
            other = self._place_of(proper) if proper != account else None
            if (
                other is not None
                and self._place_of(account) == place
                and self.entries.names[other] == self.entries.names[place]
            ):
                first, again = sorted((self._rows[other], self._rows[place]))
                where = self._table.where("account", again)
                yield finding("intake.register.account-twice", where=where, value=proper, first=first)

    def warnings(self) -> Iterator[Finding]:
        ids, further = self.entries.id_numbers, self.entries.further_accounts
        two_ids = [self._rows[at] for at, first in further.items() if _ids_differ(ids[first], ids[at])]
        for code, rows in (
            ("intake.rows-repeated", self._repeated),
            ("intake.ids-lost", self._reader.lost_ids),
            ("intake.two-ids", two_ids),
            ("intake.rows-struck", sorted(set(self._struck))),
        ):
            if rows:
                yield finding(code, file=self._table.file, rows=rows)

    def _place_of(self, account: str) -> int | None:
        if account not in self._accounts:
            return None
        for place in range(self._placed, len(self.entries)):
            self._places.setdefault(self.entries.accounts[place], place)
        self._placed = len(self.entries)
        return self._places[account]

    def _add(self, record: Record, entry: Entry, digest: int) -> None:
        place = len(self.entries)
        self.entries.append(entry)
        if self._keeps_addresses:
            self.addresses.put(place, addresses_in(self._table, record.cells))
        self._rows.append(record.row)
        self._digests.append(digest)
        self._accounts.add(entry.account)
        self.total += entry.holding
        number = entry.holder_number
        if number.endswith("00000") and are_unrelated(self._first_rounded.setdefault(number, entry), entry):
            record.fault("holder", "intake.cell.rounded")

    def _add_run(self, rows: Sequence[Row], page: Page, run: slice) -> bool:
        """It adds nothing if one of the accounts is listed twice."""
        block, start = Block._make(each[run] for each in page.block), len(self.entries)
        fresh = {*block.accounts}
        if len(fresh) < len(block.accounts) or not self._accounts.isdisjoint(fresh):
            return False
        self._accounts |= fresh
        self.entries.extend(block)
        columns = [each[run] for each in page.columns]
        if self._keeps_addresses:
            self.addresses.put(start, address_columns(self._table, columns))
        self._rows.fromlist([*map(itemgetter(0), rows[run])])
        self._digests.fromlist([*map(hash, zip(*columns, strict=True))])
        self._reader.lost_ids += [rows[at][0] for at in page.lost_ids if run.start <= at < run.stop]
        self.total += sum(block.holdings)
        return True


def are_unrelated(first: Entry, second: Entry) -> bool:
    """A 一码通 number that Excel has rounded would give them one ballot between them."""
    differ = _ids_differ(first.id_number, second.id_number) or first.name != second.name
    return first.holder_number.endswith("00000") and differ


def _ids_differ(first: str, second: str) -> bool:
    return bool(first and second) and first != second
