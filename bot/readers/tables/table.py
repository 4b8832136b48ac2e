"""Rows to records: the data under the headings, set apart from titles, notes and totals."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from string import ascii_uppercase
from typing import Literal

from bot.progress import report
from bot.readers.faults import Faults, excerpt
from bot.readers.formats.cells import identifier, is_scientific, unguarded, unpadded
from bot.readers.formats.grid import NO_RESULT, Aside, Deleted, Merged, NoValue, Row
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.readers.tables.columns import Layout
from bot.readers.tables.headings import is_named
from bot.readers.tables.locating import Located, locate
from bot.readers.tables.summaries import kind_of_summary
from rules.findings import Finding, Refused, finding

Skip = Literal["title", "headings", "empty", "note", "total", "deleted", "repeat"]

_TOTALS_ROW_TYPE = "802"
_AMOUNTS = ("holding", "ordinary_holding", "credit_holding", "votes")
_ROWS_PEEKED = 200
_ROWS_A_PAGE, _ROWS_A_REPORT = 2**9, 2**14


@dataclass(frozen=True)
class Reading:
    """How a file was read, for people to check."""

    file: str
    sheet: str
    used: dict[str, str]  # headings, by column key
    unused: list[str]
    rows: int
    skipped: dict[Skip, int]

    @property
    def kept(self) -> int:
        return self.rows - sum(self.skipped.values())


class Table:
    """Iterating gives each data row once. Faults gather in `faults`, for the reader to raise at the end."""

    def __init__(self, source: Source, layouts: Sequence[Layout], hints: Hints | None = None) -> None:
        self.hints = hints or Hints()
        located = self._locate(source, layouts)
        self.file, self.headings, self.titles = located.place, located.headings, located.titles
        self.faults = Faults(self.file)
        self.places = {key: places[0] for key, places in self.headings.places.items()}
        if "account" not in self.places:  # a list of directors
            self.places["account"] = self.places["name"]
        self.notes = [*located.covers, *((self.file, row) for row in self.titles)]  # grows as rows are read
        self.totals: list[Record] = []
        self.skipped = Counter[Skip]("title" if any(cells) else "empty" for _, cells in self.titles)
        self.skipped["headings"] = len(located.tiers) or 1
        self._last_skipped = 0
        self._said: dict[str, set[str]] = {}
        self._source, self._sheet = source.name, located.sheet.name
        self._rows, self._last_row = located.sheet.rows, self.headings.row
        self._furniture: dict[tuple[str, ...], Skip] = {_words(cells): "title" for _, cells in self.titles}
        self._furniture |= {_words(cells): "headings" for cells in (self.headings.cells, *located.tiers)}
        self._furniture[()] = "empty"

    def _locate(self, source: Source, layouts: Sequence[Layout]) -> Located:
        return locate(source, layouts, self.hints)

    def warn(self, *warnings: Finding) -> None:
        self.hints.warnings.extend(warnings)

    def is_first(self, kind: str, value: str = "", most: int = 25) -> bool:
        """For saying once what many rows would repeat, and of no more than `most` values."""
        said = self._said.setdefault(kind, set())
        if value in said or len(said) >= most:
            return False
        said.add(value)
        return True

    def column_name(self, place: int) -> str:
        """Its heading or, with none, the letter that a spreadsheet shows."""
        cells = self.headings.cells
        return (cells[place] if place < len(cells) else "") or _letter(place)

    def is_ignored(self, place: int, *headings: str) -> bool:
        """`headings` are those that the column has in other rows."""
        names = (self.column_name(place), *headings)
        said = [each for each in self.hints.ignored_columns if any(is_named(name, each) for name in names)]
        self.hints.taken.update(("ignore-column", each) for each in said)
        return bool(said)

    def heading(self, key: str) -> str:
        return self.headings.cells[self.places[key]]

    def where(self, key: str, row: int | None = None) -> Finding:
        """A cell of a column: with no row, its heading."""
        return self.where_under(self.heading(key), row)

    def where_under(self, heading: str, row: int | None = None) -> Finding:
        row = row or self.headings.row
        return finding("intake.where.cell", file=self.file, row=row, column=excerpt(heading))

    def more_headings(self, continues: Callable[[list[str]], bool]) -> Iterator[list[str]]:
        """The rows just below the headings that are headings too."""
        for row in self._rows:
            if not continues(row[1]):
                self._rows = chain([row], self._rows)
                return
            self._furniture.setdefault(_words(row[1]), "headings")
            self.skipped["headings"] += 1
            yield row[1]

    def peek(self) -> list["Record"]:
        """The first rows below the headings, which are still to be read."""
        rows = list(islice(self._rows, _ROWS_PEEKED))
        self._rows = chain(rows, self._rows)
        return [Record(self, number, cells) for number, cells in rows]

    def reading(self) -> Reading:
        cells, read = self.headings.cells, {key: [place] for key, place in self.places.items()}
        several = (each.key for each in self.headings.layout if each.several and each.key in read)
        read |= {key: self.headings.places[key] for key in several}
        used = {key: " + ".join(cells[at] for at in places) for key, places in read.items()}
        unused = [cell for at, cell in enumerate(cells) if cell and at not in chain(*read.values())]
        return Reading(self._source, self._sheet, used, unused, self._last_row, dict(self.skipped))

    def __iter__(self) -> Iterator["Record"]:
        return self.records(iter)

    def records(self, sift: Callable[[list[Row]], Iterator[Row]]) -> Iterator["Record"]:
        """The data rows that `sift`, which is offered every row first, gives back."""
        for rows in self._pages():
            for number, cells in sift(rows):
                if self._is_data(record := Record(self, number, cells)):
                    yield record
            if rows[-1][0] // _ROWS_A_REPORT > self._last_row // _ROWS_A_REPORT:
                report("preview.progress.reading", rows=rows[-1][0] // _ROWS_A_REPORT * _ROWS_A_REPORT)
            self._last_row = rows[-1][0]

    def _pages(self) -> Iterator[list[Row]]:
        """Where the file breaks off, the rows before that point still have their faults told."""
        while True:
            rows: list[Row] = []
            try:
                rows.extend(islice(self._rows, _ROWS_A_PAGE))
            except Refused as refused:
                yield from filter(None, [rows])
                self.faults.add(*refused.findings)
                return
            if not rows:
                return
            yield rows

    def skip(self, record: "Record", reason: Skip) -> None:
        self.skipped[reason] += 1
        if reason in ("empty", "note", "total"):
            self._last_skipped = record.row
        if reason == "note":
            self.notes.append((self.file, (record.row, record.cells)))
        elif reason == "total":
            record.cells = ["" if cell is NO_RESULT else cell for cell in record.cells]
            self.totals.append(record)

    def _is_data(self, record: "Record") -> bool:
        if reason := self._reason_to_skip(record):
            self.skip(record, reason)
            return False
        if not self._stands(record):
            self.skip(record, "deleted")
            return False
        if _overflows(record.cells, len(self.headings.cells)):
            where = finding("intake.where.row", file=self.file, row=record.row)
            self.faults.add(finding("intake.table.row-too-long", where=where))
            return False
        return True

    def _stands(self, record: "Record") -> bool:
        """Whether a row of data is to be read. A formula that was saved with no result is never its value."""
        if NoValue not in map(type, record.cells):
            return True
        faults = len(self.faults)
        for column in self.headings.layout:
            if isinstance(cell := record.cell(column.key), NoValue) and not cell.startswith("#"):
                if column.required or column.decisive:
                    record.fault(column.key, "intake.cell.error")
                else:
                    record.cells[self.places[column.key]] = ""
        return len(self.faults) == faults

    def _reason_to_skip(self, record: "Record") -> Skip | None:
        if isinstance(record.cells, Deleted):
            return "deleted"
        words = _words(record.cells)
        if words in self._furniture:  # empty, or repeated on each page
            return self._furniture[words]
        if isinstance(record.cells, Aside):
            return "note"
        if record.cell("row_type") == _TOTALS_ROW_TYPE:
            return "total"
        account = record.cell("account") or record.cell("credit_account")
        if (
            not account
            and len(words) == 1
            and record.cells[0].isdigit()
            and _is_line_number(self.headings.cells[0])
        ):
            return "empty"
        if not account and all(word is NO_RESULT for word in words):  # a form's unused line
            return "empty"
        set_apart = self._last_skipped == record.row - 1
        if set_apart and not account and self._is_stray(record):
            return "note"
        return kind_of_summary(account, words, set_apart)

    def _is_stray(self, record: "Record") -> bool:
        """Whether all that the row holds lies to the right of the table."""
        last = max(place for place, heading in enumerate(self.headings.cells) if heading)
        return len(_words(record.cells)) == 1 and not any(record.cells[: last + 1])


class Record:
    __slots__ = ("cells", "row", "table")

    def __init__(self, table: Table, row: int, cells: list[str]) -> None:
        self.table = table
        self.row = row
        self.cells = cells

    def cell(self, key: str) -> str:
        """Empty where the file lacks the column, or the row stops short of it."""
        place = self.table.places.get(key)
        cell = self.cells[place] if place is not None and place < len(self.cells) else ""
        # A cell merged down several rows speaks for each, but an amount would then be counted twice.
        if isinstance(cell, Merged) and not cell.beside and key not in _AMOUNTS:
            return cell.text
        return cell

    def text(self, key: str) -> str:
        return unguarded(self.cell(key))

    def fault(self, key: str, code: str, **figures: object) -> None:
        place = {"where": self.table.where(key, self.row), "value": excerpt(self.cell(key))}
        self.table.faults.add(Finding(code, None, place | figures))

    def fault_blank(self, key: str) -> None:
        self.fault(key, "intake.cell.merged" if isinstance(self.cell(key), Merged) else "intake.cell.blank")

    def account(self, key: str = "account") -> str:
        account = identifier(self.cell(key))
        if not account.strip("-—–/"):
            self.fault_blank(key)
        elif is_scientific(account):
            self.fault(key, "intake.cell.rounded")
        elif account.startswith("#"):
            self.fault(key, "intake.cell.error")
        return unpadded(account)


def _is_line_number(heading: str) -> bool:
    """A form comes with more numbered lines than are filled in."""
    return heading.casefold().rstrip(".") in ("序号", "no", "#")


def _letter(place: int) -> str:
    """Written here, as importing openpyxl's would slow the reading of every CSV file."""
    before, last = divmod(place, 26)
    return (_letter(before - 1) if before else "") + ascii_uppercase[last]


def _words(cells: list[str]) -> tuple[str, ...]:
    return tuple(filter(None, cells))


def _overflows(cells: list[str], width: int) -> bool:
    """Whether a separator inside a value, as in a bare 1,200, has pushed the cells along."""
    if len(cells) <= width:
        return False
    return any(cells[width:]) or any(
        re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{left},{right}") for left, right in pairwise(cells)
    )
