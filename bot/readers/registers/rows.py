"""One row of a register or of a pool's details, as the accounts that it lists."""

import re
from collections.abc import Iterator

from bot.readers.formats.cells import identifier, is_placeholder, is_scientific, plain
from bot.readers.formats.grid import has_no_value
from bot.readers.registers.contacts import phone_in
from bot.readers.registers.units import Measure
from bot.readers.tables.table import Record
from rules.findings import finding
from rules.register import Entry

MOST_VOTES = 10**13  # far above any security, and within what a database adds up
_ACCOUNT_BREAK = re.compile(r"[,;、/\s]+")
_SIDES = (("account", "ordinary_holding"), ("credit_account", "credit_holding"))


class RowReader:
    def __init__(self, measure: Measure, per_head: bool = False) -> None:
        self.lost_ids: list[int] = []
        self._measure = measure
        self._per_head = per_head
        self._in_workbook: bool | None = None

    def entries(self, record: Record) -> list[Entry]:
        if "credit_account" not in record.table.places:
            return [self.entry(record, record.account(), self.holding(record))]
        accounts = list(self._merged_accounts(record))
        first = self.entry(record, *accounts[0])
        # The row is one holder, with or without a 一码通 number to say so.
        number = first.holder_number or (first.account if len(accounts) > 1 else "")
        return [first._replace(account=each, holding=votes, holder_number=number) for each, votes in accounts]

    def entry(self, record: Record, account: str, holding: int) -> Entry:
        phone, holder = phone_in(record.table, record.cells), optional_code(record.cell("holder")).upper()
        if is_scientific(holder):
            record.fault("holder", "intake.cell.rounded")
        elif holder.startswith("#"):
            record.fault("holder", "intake.cell.error")
        name = str(record.text("name") or account)
        name = account if name.startswith("#") and has_no_value(record.cell("name")) else name
        if (id_number := self.id_number(record)) is None:
            self.lost_ids.append(record.row)
        return Entry(account, name, holding, holder, id_number or "", phone)

    def holding(self, record: Record, key: str = "holding") -> int:
        cell = record.cell(key)
        votes = self._measure.votes(cell)
        if self._per_head:  # it decides nothing, so it cannot be at fault
            return int(votes) if votes and 1 <= votes <= MOST_VOTES else 1
        unit = finding(f"intake.unit.{self._measure.unit}")
        if not cell:
            record.fault_blank(key)
        elif votes is None and has_no_value(cell):
            record.fault(key, "intake.cell.error")
        elif votes is None and is_scientific(plain(cell)):
            record.fault(key, "intake.cell.rounded")
        elif votes is None or votes > MOST_VOTES:
            record.fault(key, "intake.register.not-a-holding", unit=unit)
        elif votes < 0:
            record.fault(key, "intake.register.negative")
        elif votes.denominator != 1 and self._measure.unit == "shares":
            record.fault(key, "intake.register.part-of-a-share")
        elif votes.denominator != 1:
            record.fault(key, "intake.register.part-of-a-bond", unit=unit)
        else:
            return int(votes)
        return 0

    def _merged_accounts(self, record: Record) -> Iterator[tuple[str, int]]:
        """A merged list gives a holder one row, with their ordinary and margin accounts side by side."""
        faults = record.table.faults
        before, total = len(faults), self.holding(record)
        listed = {key: _accounts(record, key) for key, _ in _SIDES}
        stated = {key: self.holding(record, part) for key, part in _SIDES if _is_filled(record, part)}
        unstated = [key for key, accounts in listed.items() if accounts and key not in stated]
        rest = total - sum(stated.values())
        if len(faults) == before and stated and (rest < 0 or (rest and not unstated)):
            record.fault("holding", "intake.register.parts-differ", parts=total - rest, total=total)
        parts = stated | dict.fromkeys(unstated[:1], rest)
        for key, accounts in listed.items():
            if not accounts and (parts.get(key) or (key == "account" and not any(listed.values()))):
                record.fault_blank(key)
                yield "", 0
            for place, account in enumerate(accounts):
                yield account, 0 if place else parts.get(key, 0)

    def id_number(self, record: Record) -> str | None:
        """None for one that a spreadsheet has lost."""
        number = optional_code(record.cell("id_number")).upper()
        is_lost = number.startswith("#") or (_is_zeroed(number) and not self._is_text(record))
        return None if is_lost or is_scientific(number) else number

    def _is_text(self, record: Record) -> bool:
        """A workbook's number cell of that length reads as 1.10101E+17, so these digits are from text."""
        if self._in_workbook is None:
            self._in_workbook = bool(record.table.reading().sheet)
        return self._in_workbook or record.cell("id_number").startswith(("=", "'"))


def _is_zeroed(id_number: str) -> bool:
    """A number cell keeps 15 digits, and turns the last three of a resident's 18 into zeros."""
    if not (len(id_number) == 18 and id_number.endswith("000") and id_number.isdigit()):
        return False
    from stdnum.cn import uscc  # slow to load
    from stdnum.iso7064 import mod_11_2

    # A company's code may be all digits too, and has a check digit of its own.
    return not (mod_11_2.is_valid(id_number) or (id_number.startswith("9") and uscc.is_valid(id_number)))


def _accounts(record: Record, key: str) -> list[str]:
    if not optional_code(record.cell(key)):
        return []
    return list(dict.fromkeys(filter(None, _ACCOUNT_BREAK.split(record.account(key)))))


def _is_filled(record: Record, key: str) -> bool:
    return bool(plain(record.cell(key)).strip("-—/"))


def optional_code(cell: str) -> str:
    value = identifier(cell) if cell else ""
    return "" if is_placeholder(value) else value
