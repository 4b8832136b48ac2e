"""Draws sheets as an Excel workbook in which text stays text."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter

from bot import progress
from bot.documents.layout.blocks import Sheet, printable
from bot.documents.layout.sheet_xml import STYLES, Row, Strings, Worksheet

MOST_ROWS = 1_000_000  # Excel drops what lies beyond row 1,048,576
A4 = 9
TEXT, NUMBER = {"num_format": "@"}, {"num_format": "#,##0"}
LIST_HEADING = {"bold": True, "bottom": 1}
_MOST_CELLS = 30_000_000  # on a sheet, which keeps its XML under a plain zip's 2 GB
_QUICK = 3  # deflate's level: the usual one takes twice as long on a long sheet, and saves a tenth
_RULED = {"border": 1, "border_color": "#BFBFBF", "valign": "vcenter", "text_wrap": True}
_FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True},
    "note": {"bold": False},
    "heading": {**_RULED, "bold": True, "bg_color": "#EDEDED", "align": "center"},
    "number": _RULED | NUMBER,
    **{each: {**_RULED, **TEXT, "indent": 1, "align": each} for each in ("left", "center", "right")},
}


def as_excel(sheets: Iterable[Sheet], reword: Callable[[str], str] = str) -> bytes:
    """Rows are read once, and compressed as they come. `reword` is given every text in a cell."""
    written, strings, pages = io.BytesIO(), Strings(), dict[str, Worksheet]()
    with ZipFile(written, "w", ZIP_DEFLATED, compresslevel=_QUICK) as book:
        for sheet in sheets:
            for name, rows in _parts(sheet):
                page = pages[name] = Worksheet(sheet, strings, reword)
                with book.open(f"xl/worksheets/sheet{len(pages)}.xml", "w") as part:
                    for xml in page.xml(rows, first=len(pages) == 1):
                        part.write(xml)
                        progress.report("doc.progress.sheet", sheet=name, rows=page.last - page.top)
        with book.open("xl/sharedStrings.xml", "w") as part:
            part.writelines(strings.xml())
        with ZipFile(_frame(pages)) as frame:
            for name in [each for each in frame.namelist() if each not in book.namelist()]:
                book.writestr(name, frame.read(name))
    return written.getvalue()


def _parts(sheet: Sheet) -> Iterator[tuple[str, Iterator[Row]]]:
    """A table that is too long for one sheet goes on to further ones."""
    rows, most = iter(sheet.table.rows), min(MOST_ROWS, _MOST_CELLS // len(sheet.table.columns))
    yield sheet.name, islice(rows, most)
    for number, row in enumerate(rows, 2):
        yield f"{sheet.name} {number}", chain([row], islice(rows, most - 1))


def _frame(pages: dict[str, Worksheet]) -> io.BytesIO:
    """The workbook without its rows, from which all but the sheets and their texts is taken."""
    frame = io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as book:
        for name, page in pages.items():
            empty = book.add_worksheet(name)
            empty.autofilter(page.top - 1, 0, page.last - 1, len(page.columns) - 1)
            empty.repeat_rows(page.top - 1)
        for place, style in enumerate(STYLES):  # XlsxWriter numbers styles in the order of their first use
            book.worksheets()[0].write_string(0, place, style, book.add_format(_FORMATS[style]))
    return frame


def write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """With no style, the cell takes its column's."""
    text = printable(text)
    if not text:
        page.write_blank(row, column, None, style)
    elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy it in as its own markup
        page.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        page.write_string(row, column, text, style)


class Listing:
    """Rows under one row of headings, each given with its width. It goes on to further sheets."""

    def __init__(self, book: Any, title: str, columns: dict[str, int]) -> None:
        self._book, self._title, self._columns = book, title, columns
        self._sheets, self._number = 0, book.add_format(NUMBER)
        self._begin_sheet()

    def add(self, rows: Iterable[Sequence[str | int]]) -> None:
        for row in rows:
            if self._row == MOST_ROWS:
                self._begin_sheet()
            self._row += 1
            for column, value in enumerate(row):
                if isinstance(value, int):
                    self._sheet.write_number(self._row, column, value, self._number)
                else:
                    write_text(self._sheet, self._row, column, value)

    def _begin_sheet(self) -> None:
        self._sheets, self._row = self._sheets + 1, 0
        sheet = self._sheet = self._book.add_worksheet(
            self._title if self._sheets == 1 else f"{self._title} {self._sheets}"
        )
        heading, text = self._book.add_format(LIST_HEADING), self._book.add_format(TEXT)
        for column, (name, width) in enumerate(self._columns.items()):
            sheet.set_column(column, column, width, text)
            sheet.write_string(0, column, name, heading)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)


def add_lines(book: Any, title: str, lines: Iterable[str]) -> None:
    sheet = book.add_worksheet(title)
    sheet.set_column(0, 0, 100, book.add_format({**TEXT, "text_wrap": True, "valign": "top"}))
    sheet.fit_to_pages(1, 0)
    for row, line in enumerate(lines):
        write_text(sheet, row, 0, line)
