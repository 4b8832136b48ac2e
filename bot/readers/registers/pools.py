"""Moves the votes of pooled accounts, for margin collateral and repo pledges, to those who own the bonds."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from bot.contacts.addresses import PackedAddresses
from bot.readers.hints import Hints
from bot.readers.registers.contacts import addresses_in, has_addresses
from bot.readers.registers.listing import are_unrelated
from bot.readers.registers.reconcile import UNIT_SLIPS, Claims, Expected
from bot.readers.registers.rows import RowReader
from bot.readers.registers.units import Measure, measure_of
from bot.readers.source import Source
from bot.readers.tables.columns import POOL_DETAILS
from bot.readers.tables.table import Reading, Record, Table
from rules.findings import Finding, finding, refusal
from rules.packed_entries import PackedEntries
from rules.register import Entry, match_key

_POOL_NAME = re.compile(
    r"信用交易担保|担保证券[账帐]户|质押专[用户]|质押库|回购质押|质押式回购"
    r"|[Mm]argin [Cc]ollateral|[Rr]epo.[Pp]ledge"
)
_POOL_WORDS = (
    "担保",
    "质押",
    "ollateral",
    "ledge",
)  # each such name has one, and they are quicker to look for


class UndetailedPools(Finding):
    """The register has pooled accounts whose investors it does not list."""


def pools_without_details(file: str, entries: PackedEntries, detailed: set[str]) -> Iterator[Finding]:
    """A pool is known only by its name."""
    likely = map(entries.__getitem__, entries.names.places_with(_POOL_WORDS))
    named = (each for each in likely if _POOL_NAME.search(each.name))
    pools = [each for each in named if each.holding and each.account not in detailed]
    if pools:
        names, votes = [f"{each.account} {each.name}" for each in pools], sum(each.holding for each in pools)
        yield UndetailedPools.of(finding("intake.pool-undetailed", file=file, pools=names, votes=votes))


class Unpooling:
    """Takes one file of details after another, changing the entries in place. Their total stays as it was."""

    def __init__(
        self, entries: PackedEntries, addresses: PackedAddresses, measure: Measure, expected: Expected
    ) -> None:
        self.detailed: set[str] = set()
        self.moved = 0
        self.warnings: list[Finding] = []
        self._measure, self._expected = measure, replace(expected, outstanding=None)
        self._entries, self._addresses = entries, addresses
        self._places = {account: place for place, account in enumerate(entries.accounts)}
        self._holders = {
            number: entries[place]
            for place, number in enumerate(entries.holder_numbers)
            if number.endswith("00000")
        }
        self._loose: dict[str, str | None] = {}
        for account, key in zip(entries.accounts, entries.match_keys, strict=True):
            self._loose[key] = None if key in self._loose else account

    def finish(self) -> tuple[PackedEntries, PackedAddresses]:
        """The register without the pools that are now empty."""
        kept = bytearray([True]) * len(self._entries)
        for place in map(self._places.__getitem__, self.detailed):
            kept[place] = bool(self._entries.holdings[place])
        return self._entries.only(kept), self._addresses.only(kept)

    def take(self, source: Source, hints: Hints | None) -> Reading:
        table = Table(source, [POOL_DETAILS], hints)
        measure = measure_of(table, None, self._expected.body, otherwise=self._measure)
        reader, claims = RowReader(measure), Claims(table, measure)
        sums, owners, unknown = Counter[str](), Counter[tuple[str, str]](), set[str]()
        for record in table:
            claims.note(record, sums.total())
            named, owner = record.account("pool"), reader.entries(record)[0]
            pool = self._listed(named)
            if pool is None or pool in self.detailed:
                if named and named not in unknown:
                    record.fault("pool", "intake.pool.twice" if pool else "intake.pool.unknown")
                unknown.add(named)
                continue
            sums[pool] += owner.holding
            account = self._credit(record, owner)
            owners[pool, account] += 1
            if has_addresses(table):
                self._addresses.put(self._places[account], addresses_in(table, record.cells))
        if measure_of(table, None, self._expected.body, otherwise=self._measure).rate != measure.rate:
            heading = table.heading("holding")  # a footnote or a column has given another unit
            raise refusal("intake.register.unit-unclear", where=table.where("holding"), value=heading)
        table.faults.refuse_if_any()
        if not sums:
            raise refusal("intake.register.nobody", file=table.file)
        table.faults.add(*claims.of_details(sums.total(), self._expected))
        repeated = [pair for pair, rows in owners.items() if rows > 1]
        for pool, votes in sums.items():
            twice = [owner for each, owner in repeated if each == pool]
            self._debit(table, pool, votes, twice, owners[pool, pool] > 0)
        table.faults.refuse_if_any()
        if reader.lost_ids:
            self.warnings.append(finding("intake.ids-lost", file=table.file, rows=reader.lost_ids))
        return table.reading()

    def _listed(self, account: str) -> str | None:
        return account if account in self._places else self._loose.get(match_key(account))

    def _credit(self, record: Record, owner: Entry) -> str:
        if are_unrelated(self._holders.setdefault(owner.holder_number, owner), owner):
            record.fault("holder", "intake.cell.rounded")
        if listed := self._listed(owner.account):
            held = self._entries[self._places[listed]]
            if held.holder_number and owner.holder_number not in ("", held.holder_number):
                record.fault("holder", "intake.pool.other-holder", account=listed, number=held.holder_number)
            number = held.holder_number or owner.holder_number
            held = held._replace(
                holding=held.holding + owner.holding, holder_number=number, phone=held.phone or owner.phone
            )
            self._entries[self._places[listed]] = held
            return listed
        self._places[owner.account] = len(self._entries)
        self._entries.append(owner)
        self._loose.setdefault(match_key(owner.account), owner.account)
        return owner.account

    def _debit(self, table: Table, pool: str, votes: int, twice: list[str], owns_itself: bool) -> None:
        entry = self._entries[self._places[pool]]
        figures = {"file": table.file, "pool": pool, "details": votes, "held": entry.holding}
        if owns_itself:
            table.faults.add(finding("intake.pool.own-owner", file=table.file, pool=pool))
        elif votes > entry.holding or any(votes * factor == entry.holding for factor in UNIT_SLIPS):
            table.faults.add(finding("intake.pool.mismatch", **figures))
        elif votes < entry.holding and twice:  # only the exact sum shows that both rows are meant
            table.faults.add(finding("intake.pool.owner-twice", accounts=twice, **figures))
        elif votes < entry.holding:
            self.warnings.append(finding("intake.pool-left", **figures))
        self._entries[self._places[pool]] = entry._replace(holding=entry.holding - votes)
        self.detailed.add(pool)
        self.moved += votes
