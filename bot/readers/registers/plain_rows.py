"""Reads a page of a register a column at a time, and leaves only the doubtful rows to `RowReader`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress, count, islice, pairwise, zip_longest
from operator import itemgetter, ne

from bot.readers.formats.cells import is_scientific, plain
from bot.readers.formats.grid import Merged, Row, Struck
from bot.readers.registers.contacts import phone_column
from bot.readers.registers.rows import MOST_VOTES, RowReader, optional_code
from bot.readers.registers.units import Measure
from bot.readers.tables.table import Record, Table
from rules.packed_entries import Block
from rules.text_columns import Shape, storable

# Cells that `RowReader` would leave just as they are.
_ACCOUNT = Shape(r"[A-Za-z]{1,2}+\d++|(?!0++\0)\d{8,}+")
_NAME = Shape(r"(?![='#])[^\0\ud800-\udfff]++")
_HOLDING = Shape(r"\d{1,11}+")
_HOLDER = Shape(r"[1-9]\d*+(?<!00000)|")
_ID_NUMBER = Shape(r"[1-9][\dA-Z]*+(?<!000)|")
_NOTHING = Shape("0?")
_STATING_KEYS = ("row_type", "record_date", "security_code", "security_total", "unit")


class Page:
    """Some rows as columns. `block` holds what each row lists, and is of no use for a doubtful one."""

    def __init__(self, table: Table, reader: RowReader, measure: Measure, rows: Sequence[Row]) -> None:
        self._table, self._reader, self._measure, self._rows = table, reader, measure, rows
        width, cells = len(table.headings.cells), [*map(itemgetter(1), rows)]
        self._blank = ("",) * len(rows)
        self.columns: list[Sequence[str]] = [*islice(zip_longest(*cells, fillvalue=""), width)]
        self.columns += [self._blank] * (width - len(self.columns))
        self._doubtful = set[int]()
        if max(map(len, cells)) > width:
            self._doubtful.update(at for at, each in enumerate(cells) if len(each) > width)
        if "credit_account" in table.places:
            self._doubt_margin_accounts()
        self.lost_ids: list[int] = []  # places on the page
        self.block = Block(
            self._tidied("account", _ACCOUNT, self._account),
            self._tidied("name", _NAME, lambda at, cell: None),
            self._holdings(),
            self._tidied("holder", _HOLDER, self._holder),
            self._tidied("id_number", _ID_NUMBER, self._id_number),
            phone_column(table, self.columns),
        )

    def runs(self) -> Iterator[tuple[int, int]]:
        """The start and end of each. All the rows of a run but its first are plain.

        They say what the first says of the day and the security, so only that one is checked for it.
        """
        cuts = {0, len(self._rows), *self._doubtful, *(at + 1 for at in self._doubtful)}
        for column in map(self._column, _STATING_KEYS):
            if column.count(column[0]) < len(column):
                cuts.update(compress(count(1), map(ne, column, column[1:])))
        return pairwise(sorted(cuts))

    def _column(self, key: str) -> Sequence[str]:
        return self.columns[self._table.places[key]] if key in self._table.places else self._blank

    def _tidied(self, key: str, shape: Shape, tidy: Callable[[int, str], str | None]) -> Sequence[str]:
        """`tidy` gives None for a cell that makes its row doubtful."""
        column = self._column(key)
        if column is self._blank and shape.fits(""):
            return column
        if not all(column) and Merged in map(type, column):
            self._doubtful.update(at for at, cell in enumerate(column) if type(cell) is Merged)
        tidied = [*column]
        for at in shape.misfits(column):
            if (text := tidy(at, column[at]) if type(column[at]) is str else None) is None:
                self._doubtful.add(at)
            else:
                tidied[at] = text
        return tidied

    def _account(self, _: int, cell: str) -> str | None:
        return account if _ACCOUNT.fits(account := plain(cell)) else None

    def _holder(self, _: int, cell: str) -> str | None:
        number = optional_code(cell).upper()
        return None if is_scientific(number) or number.startswith("#") or number.endswith("00000") else number

    def _id_number(self, at: int, _: str) -> str:
        number = self._reader.id_number(Record(self._table, *self._rows[at]))
        if number is None:
            self.lost_ids.append(at)
        return storable(number or "")

    def _holdings(self) -> list[int]:
        column, rate = self._column("holding"), self._measure.rate
        figures, odd = [*column], _HOLDING.misfits(column)
        for at in odd:
            figures[at] = "0"
        votes = [*map(int, figures)]
        if rate != 1:
            times, parts = rate.as_integer_ratio()
            odd += [at for at, each in enumerate(votes) if each * times % parts or each * times > MOST_VOTES]
            votes = [each * times // parts for each in votes]
        for at in odd:
            read = self._measure.votes(column[at])
            if read is None or read.denominator != 1 or not 0 <= read <= MOST_VOTES:
                self._doubtful.add(at)
            else:
                votes[at] = int(read)
        return votes

    def _doubt_margin_accounts(self) -> None:
        """Most rows of a merged list have only an ordinary account, which holds all."""
        total, part = self._column("holding"), self._column("ordinary_holding")
        self._doubtful.update(
            (at for at, cell in enumerate(self._column("credit_account")) if cell or type(cell) is not str),
            (
                at
                for at, cell in enumerate(part)
                if cell and (cell, type(cell)) != (total[at], type(total[at]))
            ),
            _NOTHING.misfits(self._column("credit_holding")),
        )

    def struck(self) -> Iterator[int]:
        """The rows that have a line through the account, the name or the holding."""
        for column in map(self._column, ("account", "name", "holding")):
            if Struck in {*map(type, column)}:
                yield from (
                    row for (row, _), cell in zip(self._rows, column, strict=True) if type(cell) is Struck
                )
