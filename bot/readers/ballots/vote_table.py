"""A table that decides votes: all that it holds is understood, known to be harmless, or put to the user."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Self

from bot.readers.ballots.answers import given
from bot.readers.ballots.cancelled_rows import Mark, is_cancelling, mark_in
from bot.readers.ballots.unread_columns import UnreadColumn
from bot.readers.ballots.unread_sheets import ACCOUNT_NUMBER, check_other_sheets
from bot.readers.faults import MostlyUncounted, excerpt
from bot.readers.formats.grid import Hidden, Merged, Number, Row, Struck, has_no_value
from bot.readers.hints import Hints, Option, remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.source import Source
from bot.readers.tables.columns import Layout, split_heading
from bot.readers.tables.locating import Located, locate
from bot.readers.tables.table import Record, Table
from bot.readers.tables.values import read_cell_date, read_cell_time, read_choice
from rules.findings import Finding, finding

_DITTO = lazy_pattern(
    r"""[(（]?(同 *[上前](一?行)?|[与和同]上一?行?(相同|一致)"""
    r"""|[〃″〞々"“”＂↑]+|''|ditto|(same )?as above)[)）]?[。.]?""",
    re.IGNORECASE,
)
_REVOKED = lazy_pattern("撤[销銷消回]|取消|解除|失效|revo[kc]|withdr|cancel", re.IGNORECASE)
_ROW_NAMED = lazy_pattern(r"第 ?\d+ ?行|序号 ?\d|\brow \d|上一?行")
_CHOICE = lazy_pattern(r"同意|赞成|反对|弃权|\b(against|abstain)\b|\bfor( \d{4}-|$)")
_PLAIN_TYPES = frozenset({str, Number})


class VoteTable(Table):
    """Ballots, attendance or mandates. A reader calls `understand` for columns that it reads by place.

    The other columns are judged once the last row is read. Questions gather in `faults`.
    """

    def __init__(self, source: Source, layouts: Sequence[Layout], hints: Hints | None = None) -> None:
        super().__init__(source, layouts, hints)
        self._understood = set(self.places.values())
        self._unread: dict[int, UnreadColumn | None] = {}  # None for one that the user has had ignored
        self.watchers: list[Callable[[Record], None]] = []  # each is shown every row that stands
        self._above: list[str] = []
        self._read = 0
        self._hidden: list[int] = []
        self._cancelled: list[int] = []
        self._noted: list[int] = []
        for place, heading in enumerate(self.headings.cells):
            name = split_heading(heading)[0]
            is_dropped = self.is_ignored(place) and place not in self._understood
            # One `--ignore-column` reaches every file, and may have been meant for another.
            if is_dropped and any(each.decisive and each.may_be(name) for each in self.headings.layout):
                self.warn(finding("sheet.column-ignored", file=self.file, heading=excerpt(heading)))

    @classmethod
    def parts(cls, source: Source, layouts: Sequence[Layout], hints: Hints | None = None) -> Iterator[Self]:
        """One table, or one for each of the sheets that the user has named."""
        first = cls(source, layouts, hints)
        check_other_sheets(first, source.name, first._located)
        yield first
        for name in first._located.further:
            yield cls(source, layouts, first.hints.with_sheets([name]))

    def understand(self, *places: int) -> None:
        self._understood.update(places)

    def understand_cells(self, place: int, understands: Callable[[str], bool]) -> None:
        """For a column that is only checked. Its other cells, and marks on a row, are judged as ever."""
        if column := self._unread_column(place):
            column.understands = understands

    def release(self, *keys: str) -> None:
        """For columns that the rows show to be none of the layout's."""
        for key in keys:
            self._understood.difference_update(self.headings.places.pop(key, ()))
            self.places.pop(key, None)

    def pass_over(self, place: int) -> None:
        """For a column that the user has had ignored, or has been asked about already."""
        self._unread[place] = None

    def records(self, sift: Callable[[list[Row]], Iterator[Row]]) -> Iterator[Record]:
        yield from super().records(sift)
        self._check_columns()
        self._check_notes()
        if len(self._cancelled) > self._read:
            total = len(self._cancelled) + self._read
            self.warn(
                MostlyUncounted.of(
                    finding(
                        "sheet.mostly-cancelled", file=self.file, ignored=len(self._cancelled), total=total
                    )
                )
            )
        for code, rows in (
            ("sheet.rows-cancelled", self._cancelled),
            ("sheet.rows-hidden", self._hidden),
            ("sheet.rows-remarked", self._noted),
        ):
            if rows:
                self.warn(finding(code, file=self.file, rows=rows))

    def _locate(self, source: Source, layouts: Sequence[Layout]) -> Located:
        self._located = locate(source, layouts, self.hints, in_parts=True)
        return self._located

    def _stands(self, record: Record) -> bool:
        is_hidden = isinstance(record.cells, Hidden)
        is_plain = _PLAIN_TYPES.issuperset(map(type, record.cells)) and all(map(_is_plain, record.cells))
        if not is_plain:
            self._repeat_dittos(record)
        self._above = record.cells
        # Most rows have nothing to look into but their unread columns.
        if is_plain:
            cells = {at: text for at, text in enumerate(record.cells) if text and at not in self._understood}
        else:
            cells = dict(_filled(record))
        if self._is_told("ignore-row", record.row) or (cells and self._is_taken_back(record, cells)):
            self._cancelled.append(record.row)
            return False
        self._read += 1
        if is_hidden:
            self._hidden.append(record.row)
        for watcher in self.watchers:
            watcher(record)
        has_values = True
        for place, text in cells.items():
            if place not in self._understood:
                if column := self._unread_column(place):
                    column.see(record, text)
            elif has_no_value(text):
                self._cell_fault(record, place, "intake.cell.error")
                has_values = False
        return has_values

    def _repeat_dittos(self, record: Record) -> None:
        for place, text in _filled(record):
            if _DITTO.fullmatch(text):
                above = self._above[place] if place < len(self._above) else ""
                if above := above.text if isinstance(above, Merged) else above:
                    # The line through a row says nothing of the row below.
                    copied = str(above) if isinstance(above, Struck) else above
                    record.cells[place] = Struck(copied) if isinstance(text, Struck) else copied
                elif place in self._understood:
                    self._cell_fault(record, place, "sheet.ditto")

    def _is_taken_back(self, record: Record, cells: dict[int, str]) -> bool:
        """A row in doubt is not read either, as the question about it stops the count."""
        mark, place = self._mark(record, cells)
        if mark is None or self._is_told("keep-row", record.row):
            return False
        if mark == "noted":
            self._noted.append(record.row)
            return False
        if mark == "doubtful":
            text = cells[place]
            code = "sheet.row-part-struck" if isinstance(text, Struck) else "sheet.row-doubtful"
            where = self.where_under(self.column_name(place), record.row)
            self._ask_about_row(finding(code, where=where, value=excerpt(text)), record.row)
        return True

    def _mark(self, record: Record, cells: dict[int, str]) -> tuple[Mark | None, int]:
        """The weightiest that the row bears, and its place."""
        if struck := [place for place, text in cells.items() if isinstance(text, Struck)]:
            read = [place for place in cells if place in self._understood and record.cells[place]]
            if read and set(read) <= set(struck):
                return "cancelled", struck[0]
            if heeded := [each for each in struck if each in self._understood or self._unread_column(each)]:
                return "doubtful", heeded[0]
        marks: dict[Mark | None, int] = {}
        for place, text in cells.items():
            if place in self._understood:
                is_mark = is_cancelling(text) and not read_choice(text)
                # Under one proposal of several, it may take back that answer alone.
                is_own = place in self.places.values()
                marks.setdefault(("cancelled" if is_own else "doubtful") if is_mark else None, place)
            elif (column := self._unread_column(place)) and (mark := column.mark(text)):
                marks.setdefault(mark, place)
        if not marks:
            return None, 0
        order: tuple[Mark, ...] = ("cancelled", "doubtful", "noted")
        mark = next((each for each in order if each in marks), None)
        if mark is None:
            return None, 0
        place, revoked = marks[mark], record.cell("revoked")
        # A mandate stood until it was revoked, so a remark that it was says nothing new.
        if place == self.places.get("revoked") or read_cell_time(revoked) or read_cell_date(revoked):
            return None if _REVOKED.search(cells[place]) else "doubtful", place
        return "noted" if self._is_spoiled(record, cells[place]) else mark, place

    def _is_spoiled(self, record: Record, remark: str) -> bool:
        """A spoiled ballot has its place in the count, though a remark calls it invalid."""
        answers = [record.cell("choice")] if "choice" in self.places else []
        is_spoiled = any(read_choice(each) == "spoiled" or not each for each in answers)
        if not answers and re.search("[议提]案|多选|未填|空白", remark):  # of one answer in a holder's row
            return not re.search("撤|改|更正", remark) and not is_cancelling(remark)
        return is_spoiled and not given(record, "votes") and not re.search("撤|录|删|改[为成投]", remark)

    def _is_told(self, option: Option, row: int) -> bool:
        said = self.hints.kept_rows if option == "keep-row" else self.hints.ignored_rows
        if not said:
            return False
        names = {f"{self.file}:{row}", f"{self._source}:{row}"}
        # A bare number is a ballot's, since the same row of the other files is somebody else's.
        if "time" in self.places:
            names.add(str(row))
        self.hints.taken.update((option, each) for each in names.intersection(said))
        return not names.isdisjoint(said)

    def _ask_about_row(self, doubt: Finding, row: int) -> None:
        name = f"{self.file}:{row}"
        self.faults.ask(doubt, remedy("ignore-row", name), remedy("keep-row", name))

    def _unread_column(self, place: int) -> UnreadColumn | None:
        if place not in self._unread:
            heading = self.headings.cells[place] if place < len(self.headings.cells) else ""
            self._unread[place] = None if self.is_ignored(place) else UnreadColumn(place, heading)
        return self._unread[place]

    def _cell_fault(self, record: Record, place: int, code: str) -> None:
        where = self.where_under(self.column_name(place), record.row)
        self.faults.add(finding(code, where=where, value=excerpt(dict(_filled(record))[place])))

    def _check_columns(self) -> None:
        keys, unread = {each.key for each in self.headings.layout}, []
        for place, column in sorted(self._unread.items()):
            if column is None or column.first is None or place in self._understood:
                continue
            name, (row, text) = self.column_name(place), column.first
            if column.bearing is None:
                unread.append(excerpt(name))
                continue
            key = "lodged" if column.bearing == "time" and "lodged" in keys else column.bearing
            remedies = [remedy("ignore-column", name)]
            if key in keys and column.heading and not (column.is_for_remarks or column.is_harmless):
                remedies.insert(0, remedy("column", f"{key}={name}"))
            if column.bearing == "validity":
                remedies.insert(0, remedy("ignore-row", f"{self.file}:{row}"))
            where = self.where_under(name, row)
            self.faults.ask(
                finding(f"sheet.bears.{column.bearing}", where=where, value=excerpt(text)), *remedies
            )
        if unread:
            self.warn(finding("sheet.columns-unread", file=self.file, columns=unread))

    def _check_notes(self) -> None:
        """A line above or below the table may take back one of its rows, or add one."""
        for place, (row, cells) in self.notes:
            words = " ".join(filter(None, cells))
            is_record = "time" in self.places and ACCOUNT_NUMBER.search(words) and _CHOICE.search(words)
            names_row = ACCOUNT_NUMBER.search(words) or _ROW_NAMED.search(words)
            bears = is_record or mark_in(words)
            if place != self.file or not (bears or names_row) or self._is_told("ignore-row", row):
                continue
            where = finding("intake.where.row", file=place, row=row)
            doubt = finding("sheet.note-unread", where=where, value=excerpt(words))
            if bears and names_row:
                self.faults.ask(doubt, remedy("ignore-row", f"{self.file}:{row}"))
            else:
                self.warn(doubt)


@lru_cache(maxsize=2**10)
def _is_plain(text: str) -> bool:
    if text.isascii() and text[-1:].isdigit() and text[0].isalnum() and "(" not in text and "[" not in text:
        return not has_no_value(text)  # an account, a number or a time
    return not (_DITTO.fullmatch(text) or is_cancelling(text) or has_no_value(text))


def _filled(record: Record) -> Iterator[tuple[int, str]]:
    """A cell merged down several rows speaks for each."""
    for place, cell in enumerate(record.cells):
        if cell:
            yield place, cell
        elif isinstance(cell, Merged) and cell.text and not cell.beside:
            yield place, cell.text
