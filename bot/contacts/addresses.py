"""An account's e-mail and postal address, kept beside a register's entries and outside its digest."""

from collections.abc import Sequence
from itertools import compress, repeat
from typing import NamedTuple

from rules.text_columns import TextColumn


class Addresses(NamedTuple):
    email: str = ""
    address: str = ""
    postcode: str = ""


class PackedAddresses:
    """By the place of the account's entry. The columns end with the last entry that was given any."""

    def __init__(self) -> None:
        self.columns = self.emails, self.postal, _ = TextColumn(), TextColumn(), TextColumn()

    def __len__(self) -> int:
        return len(self.emails)

    def put(self, start: int, columns: Sequence[Sequence[str]]) -> None:
        """A column for each field of `Addresses`, from the place `start`. An account keeps its first."""
        if start >= len(self):
            for column, texts in zip(self.columns, columns, strict=True):
                column.extend(repeat("", start - len(column)))
                column.extend(texts)
        elif not (self.emails[start] or self.postal[start]):
            for column, (text,) in zip(self.columns, columns, strict=True):
                column[start] = text

    def only(self, kept: Sequence[int]) -> "PackedAddresses":
        """As `PackedEntries.only`."""
        addresses = PackedAddresses()
        for column, texts in zip(addresses.columns, self.columns, strict=True):
            column.extend(compress(texts, kept))
        return addresses
