"""Compares a register with what it says of itself, and with what the meeting expects of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from bot.readers.faults import excerpt
from bot.readers.formats.cells import identifier, plain
from bot.readers.formats.grid import Row
from bot.readers.patterns import lazy_pattern
from bot.readers.registers.units import Measure, names_a_unit, votes_stated
from bot.readers.tables.table import Record, Table
from bot.readers.tables.values import read_cell_date
from rules.findings import Finding, finding
from rules.register import match_key
from rules.rulebook import BodyKind, Rulebook

_UNIT = r"[万亿]?[张手元股]"
_TOTAL_AND_UNIT = lazy_pattern(rf"(?:\(({_UNIT})\))? *:? *(.*?) ?({_UNIT})?", re.DOTALL)
_IN_NOTES = {
    "record_date": lazy_pattern(
        r"(?:登记日期?|record date) *+:? *(\d{5}\b|\d{4} ?\D? ?\d\d? ?\D? ?\d\d?"
        r"|二[〇○零].{2}年.{1,2}月.{1,3}日)",
        re.IGNORECASE,
    ),
    "security_code": lazy_pattern(r"(?:证券代码|债券代码|security code) *+:? *(\d{6})", re.IGNORECASE),
    "security_total": lazy_pattern(
        rf"[证债]券总数量 *+((?:\({_UNIT}\))? *+:? *\d[\d,.]*(?: ?{_UNIT}|[万亿])?)"
    ),
    "accounts": lazy_pattern(r"总户数 *+:? *(\d{1,3}(?:,\d{3}){1,2}|\d{1,9})"),
    "top": lazy_pattern(
        r"(前 ?(?:\d+|N|[一二三五十百两]+) ?[名大]|\btop[ -]?(?:\d+|N|ten)\b)", re.IGNORECASE
    ),
}
UNIT_SLIPS = (10, 100, 1000)


@dataclass(frozen=True)
class Expected:
    outstanding: int | None = None
    security_code: str | None = None
    record_date: date | None = None
    body: BodyKind | None = None
    per_head: bool = False

    def under(self, rulebook: Rulebook) -> "Expected":
        return replace(self, body=rulebook.body, per_head=rulebook.votes_per == "head")


class Claims:
    """What the file states in its columns, titles and totals rows, each with the first row that says so."""

    def __init__(self, table: Table, measure: Measure) -> None:
        self._table = table
        self._measure = measure
        self._rows: dict[str, dict[str, tuple[str, int]]] = {key: {} for key in _IN_NOTES}
        self._columns = [key for key in _IN_NOTES if key in table.places]
        self._sums_at_totals = [0]
        self._units: set[str] = set()
        self._days_of_rows: list[date] = []

    def note(self, record: Record, sum_before: int) -> None:
        self._pass_totals(sum_before)
        for key in self._columns:
            if cell := record.cell(key):
                self._rows[key].setdefault(cell, (self._table.file, record.row))
        if (unit := record.cell("unit")) and unit not in self._units and names_a_unit(unit):
            self._units.add(unit)
            self._table.notes.append((self._table.file, (record.row, [f"unit: {unit}"])))

    def mismatches(self, total: int, accounts: int, expected: Expected) -> Iterator[Finding]:
        self._finish(total)
        yield from self._identity(expected)
        short = [*self._security_totals(total), *self._totals_rows(total)]
        yield from short or self._extent(accounts, expected)
        if expected.outstanding is not None and total != expected.outstanding:
            yield _not_outstanding(self._table.file, total, expected.outstanding, expected.body)

    def of_details(self, total: int, expected: Expected) -> Iterator[Finding]:
        self._finish(total)
        yield from self._identity(expected)
        yield from self._totals_rows(total)

    def of_members(self, members: int, expected: Expected) -> Iterator[Finding]:
        if expected.outstanding not in (None, members):
            file = self._table.file
            yield finding(
                "intake.register.not-members", file=file, total=members, members=expected.outstanding
            )

    def completing(self, expected: Expected) -> Expected:
        """With the file's own day and security where none was expected."""
        day = next(map(_day_in, self._rows["record_date"]), None)
        code = next(iter(self._rows["security_code"]), None)
        return replace(
            expected, record_date=expected.record_date or day, security_code=expected.security_code or code
        )

    def _finish(self, total: int) -> None:
        self._pass_totals(total)
        self._days_of_rows = [day for cell in self._rows["record_date"] if (day := _day_in(cell))]
        for record in self._table.totals:
            if cell := record.cell("security_total"):
                self._rows["security_total"].setdefault(cell, (self._table.file, record.row))
        for place, row, text in _statements(self._table.notes):
            for key, pattern in _IN_NOTES.items():
                for value in pattern.findall(plain(text)):
                    self._rows[key].setdefault(value, (place, row))

    def _pass_totals(self, running: int) -> None:
        while len(self._sums_at_totals) <= len(self._table.totals):
            self._sums_at_totals.append(running)

    def _stated(self, key: str) -> Iterator[tuple[str, Finding]]:
        for value, (place, row) in self._rows[key].items():
            yield value, finding("intake.where.row", file=place, row=row)

    def _identity(self, expected: Expected) -> Iterator[Finding]:
        # With none expected, rows of two days are still no register.
        mixed = self._days_of_rows[0] if len(set(self._days_of_rows)) > 1 else None
        if day := expected.record_date or mixed:
            for value, where in self._stated("record_date"):
                if _day_in(value) != day:
                    yield finding("intake.register.other-day", where=where, value=excerpt(value), day=day)
        codes = list(self._stated("security_code"))
        # With none expected, a file that mixes two securities is still no register.
        code = expected.security_code or (codes[0][0] if codes else "")
        for value, where in codes:
            if _bare_code(value) != _bare_code(code):
                yield finding("intake.register.other-security", where=where, value=excerpt(value), code=code)

    def _extent(self, accounts: int, expected: Expected) -> Iterator[Finding]:
        """Signs of a partial list, which count only where no total vouches for it."""
        if self._rows["security_total"] or expected.outstanding is not None:
            return
        for value, where in self._stated("top"):
            yield finding("intake.register.top-only", where=where, value=value)
        for value, where in self._stated("accounts"):
            if (stated := int(value.replace(",", ""))) > accounts + self._table.skipped["repeat"]:
                yield finding("intake.register.accounts-short", where=where, stated=stated, accounts=accounts)

    def _security_totals(self, total: int) -> Iterator[Finding]:
        for value, where in self._stated("security_total"):
            parts = _TOTAL_AND_UNIT.fullmatch(value)
            assert parts is not None
            figure = value if parts[2] == value else parts[2]  # a number cell stays one
            stated = votes_stated(figure, parts[3] or parts[1] or "", self._measure)
            if stated and stated != total:
                yield finding("intake.register.not-whole", where=where, stated=int(stated), total=total)

    def _totals_rows(self, total: int) -> Iterator[Finding]:
        for index, record in enumerate(self._table.totals):
            before, so_far = self._sums_at_totals[index : index + 2]
            stated = self._measure.votes(record.cell("holding"))
            if stated is not None and stated not in (total, so_far - before, so_far):
                where = self._table.where("holding", record.row)
                yield finding("intake.register.not-whole", where=where, stated=int(stated), total=total)


def _statements(notes: list[tuple[str, Row]]) -> Iterator[tuple[str, int, str]]:
    """Each note, and each figure that stands under its label and not beside it."""
    for place, (row, cells) in notes:
        yield place, row, " ".join(cells)
    for (sheet, (above, labels)), (place, (row, cells)) in pairwise(notes):
        if (sheet, above + 1) == (place, row) and not re.search(r"\d", "".join(labels)):
            yield from ((place, row, " ".join(pair)) for pair in zip(labels, cells, strict=False))


def _day_in(cell: str) -> date | None:
    return read_cell_date(identifier(cell))


def _bare_code(code: str) -> str:
    return match_key(identifier(code).partition(".")[0])  # 990001.SH


def _not_outstanding(file: str, total: int, outstanding: int, body: BodyKind | None) -> Finding:
    figures = {"file": file, "total": total, "outstanding": outstanding}
    if body not in (None, "bond"):
        return finding("intake.register.not-issued", **figures)
    for factor in UNIT_SLIPS:
        if total * factor == outstanding or outstanding * factor == total:
            return finding("intake.register.unit-slip", factor=factor, **figures)
    return finding("intake.register.not-outstanding", **figures)
