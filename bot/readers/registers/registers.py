"""Reads a holder register. Nothing that could change a result is guessed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from bot.contacts.addresses import PackedAddresses
from bot.progress import report
from bot.readers.hints import Hints
from bot.readers.registers.listing import Listing
from bot.readers.registers.pools import UndetailedPools, Unpooling, pools_without_details
from bot.readers.registers.reconcile import Claims, Expected
from bot.readers.registers.units import Measure, Unit, measure_of
from bot.readers.source import Source
from bot.readers.tables.columns import MEMBERS, MERGED_REGISTER, REGISTER
from bot.readers.tables.table import Reading, Table
from rules.findings import Finding, finding, refusal
from rules.packed_entries import PackedEntries
from rules.register import Register

__all__ = ["Expected", "RegisterFile", "Unit", "read_register"]

_NOTHING_EXPECTED = Expected()
_SLOW_TO_OPEN = 2_000_000  # bytes

Details = Sequence[tuple[Source, Hints | None]]


@dataclass(frozen=True)
class RegisterFile:
    entries: PackedEntries = field(repr=False)
    holders: int
    total: int  # in votes
    measure: Measure
    warnings: list[Finding]
    readings: list[Reading]  # of the register, then of each file of pool details
    unpooled: int = 0  # the votes that those moved
    per_head: bool = False
    day: date | None = None  # that it was expected to be of, or says that it is
    addresses: PackedAddresses = field(default_factory=PackedAddresses, repr=False, compare=False)

    @property
    def accounts(self) -> int:
        return len(self.entries)

    @property
    def unit(self) -> Unit:
        return self.measure.unit

    @property
    def has_bare_pool(self) -> bool:
        return any(isinstance(each, UndetailedPools) for each in self.warnings)

    def one_vote_each(self) -> "RegisterFile":
        members = Register(self.entries).per_head()
        entries = PackedEntries(each for member in members.holders.values() for each in member.entries)
        addresses, places = PackedAddresses(), {each: at for at, each in enumerate(self.entries.accounts)}
        for place, account in enumerate(entries.accounts if self.addresses else ()):
            addresses.put(place, [[column[places[account]]] for column in self.addresses.columns])
        return replace(self, entries=entries, addresses=addresses, total=members.total)


def read_register(
    source: Source,
    unit: Unit | None = None,
    expected: Expected = _NOTHING_EXPECTED,
    *,
    hints: Hints | None = None,
    details: Details = (),
    with_addresses: bool = True,
) -> RegisterFile:
    """`details` are the files that list the owners of its pooled accounts. A count needs no addresses."""
    if len(source.content) > _SLOW_TO_OPEN:
        report("preview.opening")
    read, claimed = _read_list(source, unit, expected, hints, with_addresses)
    detailed = set[str]()
    if details:
        pools = Unpooling(read.entries, read.addresses, read.measure, claimed)
        readings = [*read.readings, *(pools.take(*each) for each in details)]
        (entries, addresses), detailed = pools.finish(), pools.detailed
        read = replace(
            read,
            entries=entries,
            addresses=addresses,
            holders=entries.holders,
            warnings=[*read.warnings, *pools.warnings],
            readings=readings,
            unpooled=pools.moved,
        )
    read.warnings.extend(pools_without_details(source.name, read.entries, detailed))
    return read


def _read_list(
    source: Source,
    unit: Unit | None,
    expected: Expected,
    hints: Hints | None,
    with_addresses: bool,
    stated_below: Measure | None = None,
) -> tuple[RegisterFile, Expected]:
    """The list as it stands, and the day and security that its details must be of."""
    per_head = expected.per_head
    table = Table(source, [MEMBERS] if per_head else [MERGED_REGISTER, REGISTER], hints)
    if per_head and unit in ("lots", "yuan"):
        raise refusal("intake.register.unit-for-heads", file=source.name)
    measure = Measure("shares") if per_head else stated_below or measure_of(table, unit, expected.body)
    claims, listing = Claims(table, measure), Listing(table, measure, per_head, with_addresses)
    for record in table.records(listing.sift):
        if listing.is_summed_by(record):
            table.skip(record, "total")
        else:
            claims.note(record, listing.total)
            listing.take(record)
    # A footnote or a column may give the unit, which is known only now.
    if not per_head and (stated := measure_of(table, unit, expected.body)) != measure:
        if stated.rate != measure.rate and not stated_below:
            return _read_list(source, unit, expected, hints, with_addresses, stated)
        measure = stated
    table.faults.add(*listing.respelt())
    table.faults.refuse_if_any()  # a total means nothing while a row is unread
    if not listing.entries:
        raise refusal("intake.register.nobody", file=source.name)
    holders = listing.entries.holders
    if per_head:
        table.faults.add(*claims.of_members(holders, expected))
    else:
        table.faults.add(*claims.mismatches(listing.total, len(listing.entries), expected))
    table.faults.refuse_if_any()
    warnings = list(listing.warnings())
    if measure.assumed and expected.outstanding is None:
        warnings.append(finding("intake.unit-assumed", file=source.name))
    claimed, readings = claims.completing(expected), [table.reading()]
    read = RegisterFile(
        listing.entries, holders, listing.total, measure, warnings, readings, 0, per_head, claimed.record_date
    )
    return replace(read, addresses=listing.addresses), claimed
