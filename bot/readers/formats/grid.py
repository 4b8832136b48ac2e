"""What every file format is turned into: sheets of numbered rows of text."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from typing import Self

from bot.readers.limits import require_rows, require_span

# The number that a spreadsheet shows beside the row, and its cells.
Row = tuple[int, list[str]]

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # how an xls file starts
_EXACT_BELOW = 10**15  # a number cell keeps 15 digits
# As Excel, WPS and LibreOffice show an error, and so write it to text. ### is a column too narrow.
_ERROR = re.compile(
    r"#(N/A|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|ERROR)!|NAME\?"
    r"|GETTING_DATA|##+)|(Err|错误)[:：] ?[57]\d\d",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sheet:
    rows: Iterator[Row]
    name: str = ""  # only a workbook's sheets have one
    hidden: bool = False


class Number(str):
    """From a number cell: its point is a decimal point, and any zeros at its end are lost."""

    __slots__ = ()


class Merged(str):
    """An empty cell that lies under a merged one. `beside` if that begins in an earlier column."""

    text: str
    beside: bool

    @classmethod
    def under(cls, text: str, beside: bool) -> Self:
        cell = cls()
        cell.text, cell.beside = text, beside
        return cell


class Struck(str):
    """A cell with a line through all or part of its text."""

    __slots__ = ()


class NoValue(str):
    """An error such as #N/A, or a formula that was saved without its result. It is never empty."""

    __slots__ = ()


NO_RESULT = NoValue("#=?")  # a formula that was saved without its result; # begins every error


class Hidden(list[str]):
    """A row that is hidden or filtered out, so that whoever opens the file does not see it."""


class Aside(list[str]):
    """Words that stand outside a web page's tables."""


class Deleted(list[str]):
    """A DBF record that is marked as deleted."""


def cell_at(cells: list[str], place: int) -> str:
    """Empty where the row stops short of it."""
    return cells[place] if place < len(cells) else ""


def has_no_value(cell: str) -> bool:
    """Text files cannot mark a cell, so an error is also told by how it is written."""
    return isinstance(cell, NoValue) or _ERROR.fullmatch(cell) is not None


def moment_text(moment: datetime) -> str:
    return str(moment.date() if moment.time() == time.min else moment)


def number_text(value: float) -> str:
    """The 15 digits that a spreadsheet keeps, so that nothing is ever reckoned from the float itself."""
    if not abs(value) < _EXACT_BELOW:
        return f"{value:.5E}"
    if value == (whole := int(value)):
        return str(whole)
    return Number(format(Decimal(f"{value:.15g}"), "f"))


Corner = tuple[int, int]  # a row and a column, each from 0


class Merges:
    """Spreads a workbook's merged cells over the cells that they cover."""

    def __init__(self, ranges: Iterable[tuple[Corner, Corner]]) -> None:
        self._starting: defaultdict[int, list[tuple[int, Corner]]] = defaultdict(list)
        for (top, left), corner in ranges:
            self._starting[top].append((left, corner))
        self._open: dict[int, tuple[Corner, str]] = {}  # by first column

    def reach(self, row: int) -> bool:
        return bool(self._open) or row in self._starting

    def mark(self, row: int, cells: list[str]) -> None:
        """Gives each cell that a merge covers the text that is seen there, whatever lies hidden in it."""
        if not self.reach(row):
            return
        starting = {left: corner for left, corner in self._starting.pop(row, ()) if left < len(cells)}
        self._open |= {left: (corner, cells[left]) for left, corner in starting.items()}
        for left, ((bottom, right), text) in list(self._open.items()):
            for place in range(left + (left in starting), min(right + 1, len(cells))):
                cells[place] = Merged.under(text, place > left)
            if row >= bottom:
                del self._open[left]


# A sheet that is gathered cell by cell, in which the empty space before a far cell takes no room.


class SparseSheet:
    """Rows and columns count from 0."""

    def __init__(self, file: str) -> None:
        self.merges: list[tuple[Corner, Corner]] = []
        self._file = file
        self._rows: dict[int, list[str]] = {}
        self._height = self._width = self._filled = 0

    def add(self, row: int, cells: list[str], hidden: bool, times: int = 1) -> None:
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return
        self._height, self._width = max(self._height, row + times), max(self._width, len(cells))
        require_rows(self._file, self._height)
        # A few bytes can repeat a row a million times, so its repeats do not count as filled.
        self._filled += len(cells) - cells.count("")
        if times > 1:
            self.require_dense()
        self._rows.update(dict.fromkeys(range(row, row + times), Hidden(cells) if hidden else cells))

    def require_dense(self) -> None:
        require_span(self._file, self._height, self._width, self._filled)

    def rows(self) -> Iterator[Row]:
        """Each that has anything in it is as wide as the widest."""
        merges = Merges(self.merges)
        for index in range(self._height):
            kept = self._rows.pop(index, [])
            cells = kept + [""] * (self._width - len(kept)) if kept or merges.reach(index) else []
            merges.mark(index, cells)
            yield index + 1, Hidden(cells) if isinstance(kept, Hidden) else cells
