"""Worksheets as Excel's own XML. XlsxWriter would take minutes and gigabytes over a million rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice, repeat
from math import ceil

from rich.cells import cell_len
from xlsxwriter.utility import xl_col_to_name

from bot.documents.layout.blocks import Cell, Column, Sheet, printable
from bot.store.engine.schema import batches

Row = Sequence[Cell]

# A cell names its style by its place here, from 1.
STYLES = ("title", "note", "heading", "number", "left", "center", "right")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_STYLE = {name: number for number, name in enumerate(STYLES, 1)}
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # points
_PADDING = 3.7  # for the indent, and for a heading's filter button
_LONGEST_TEXT = 32_767  # in UTF-16 units
_ROWS_AT_ONCE = 2000
_MOST_KEPT = 10_000  # of a column's drawn cells
# A cell's address is optional, and would make a long sheet several times as large. Some phones'
# viewers need it, but those open no long sheet.
_ADDRESSED_ROWS = 20_000
_needs_care = re.compile(r"[&<>]|_x").search
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Strings(dict[str, int]):
    """The workbook's texts, each once, with the number by which cells name it."""

    def __missing__(self, text: str) -> int:
        number = self[text] = len(self)
        return number

    def xml(self) -> Iterator[bytes]:
        yield f'{_DECLARATION}<sst {_NAMESPACE} uniqueCount="{len(self)}">'.encode()
        for some in batches(self):
            yield "".join(
                [f'<si><t xml:space="preserve">{_escaped(each)}</t></si>' for each in some]
            ).encode()
        yield b"</sst>"


def _escaped(text: str) -> str:
    if not text.isprintable():
        text = printable(text)
    if len(text) > _LONGEST_TEXT // 2:
        text = text.encode("utf-16-le")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")
    if _needs_care(text):
        text = (
            _EXCEL_ESCAPE.sub("_x005F_", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        )
    return text


class _Cells(dict[Cell, str]):
    """One column's cells as XML, by value. Most values recur, and are drawn once."""

    def __init__(self, strings: Strings, reword: Callable[[str], str], style: str, width: int = 0) -> None:
        self._strings, self._reword, self._style, self._width = strings, reword, _STYLE[style], width
        self.lines: dict[Cell, int] = {}  # of the values that take more than one

    def __missing__(self, value: Cell) -> str:
        if isinstance(value, int):
            xml = f'<c s="{_STYLE["number"]}"><v>{value}</v></c>'
        elif text := self._reword(value):
            xml = f'<c s="{self._style}" t="s"><v>{self._strings[text]}</v></c>'
            if self._width and (lines := _lines(text, self._width)) > 1:
                self.lines[value] = lines
        else:
            xml = f'<c s="{self._style}"/>'
        self[value] = xml
        return xml


def _lines(text: str, width: int) -> int:
    """Not every spreadsheet program grows a row to fit its wrapped text."""
    if len(text) * (1 if text.isascii() else 2) <= width and text.isprintable():
        return 1
    return sum(ceil(cell_len(line) / width) for line in text.splitlines())


class Worksheet:
    """Once `xml` has been read to its end, `last` is the number of its last row."""

    def __init__(self, sheet: Sheet, strings: Strings, reword: Callable[[str], str]) -> None:
        self._sheet, self._strings, self._reword = sheet, strings, reword
        self.columns: Sequence[Column] = sheet.table.columns
        self.top = self.last = len(sheet.notes) + 2  # the row of the headings

    def xml(self, rows: Iterator[Row], *, first: bool) -> Iterator[bytes]:
        ahead = list(islice(rows, _ADDRESSED_ROWS + 1))
        short, right = len(ahead) <= _ADDRESSED_ROWS, xl_col_to_name(len(self.columns) - 1)
        extent = f'<dimension ref="A1:{right}{self.top + len(ahead)}"/>' if short else ""
        yield self._opening(extent, first).encode()
        for number, note in enumerate(self._sheet.notes, 1):
            yield _rows_xml(number, [[note]], [self._cells("note" if number > 1 else "title")], short)
        headings = [self._cells("heading", each.width) for each in self.columns]
        yield _rows_xml(self.top, [[each.heading for each in self.columns]], headings, short)
        cells = [self._cells(each.align, each.width) for each in self.columns]
        for some in batches(chain(ahead, rows), _ROWS_AT_ONCE):
            yield _rows_xml(self.last + 1, some, cells, short)
            self.last += len(some)
            cells = [
                self._cells(c.align, c.width) if len(old) > _MOST_KEPT else old
                for c, old in zip(self.columns, cells, strict=True)
            ]
        yield (
            f'</sheetData><autoFilter ref="A{self.top}:{right}{self.last}"/>'
            '<pageMargins left="0.7" right="0.7" top="0.75" bottom="0.75" header="0.3" footer="0.3"/>'
            '<pageSetup paperSize="9" fitToHeight="0" orientation="landscape"/>'
            "<headerFooter><oddFooter>&amp;C&amp;P / &amp;N</oddFooter></headerFooter>"
            '<ignoredErrors><ignoredError sqref="A1:XFD1048576" numberStoredAsText="1"/></ignoredErrors>'
            "</worksheet>"
        ).encode()

    def _cells(self, style: str, width: int = 0) -> _Cells:
        return _Cells(self._strings, self._reword, style, width)

    def _opening(self, extent: str, first: bool) -> str:
        widths = "".join(
            f'<col min="{place}" max="{place}" width="{each.width + _PADDING:.1f}" customWidth="1"/>'
            for place, each in enumerate(self.columns, 1)
        )
        return (
            f'{_DECLARATION}<worksheet {_NAMESPACE}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>{extent}'
            f'<sheetViews><sheetView tabSelected="{first:d}" workbookViewId="0">'
            f'<pane ySplit="{self.top}" topLeftCell="A{self.top + 1}" activePane="bottomLeft"'
            ' state="frozen"/><selection pane="bottomLeft"/></sheetView></sheetViews>'
            f'<sheetFormatPr defaultRowHeight="{_LINE_HEIGHT}"/><cols>{widths}</cols><sheetData>'
        )


def _rows_xml(first: int, rows: Sequence[Row], cells: Sequence[_Cells], addressed: bool) -> bytes:
    """A column at a time, which leaves nearly all the looping to C."""
    drawn: list[list[str]] = []
    heights: list[Iterator[int]] = []
    for place, (values, column) in enumerate(zip(zip(*rows, strict=True), cells, strict=True)):
        drawn.append([*map(column.__getitem__, values)])
        if addressed:
            letters = xl_col_to_name(place)
            drawn[-1] = [f'<c r="{letters}{number}"{xml[2:]}' for number, xml in enumerate(drawn[-1], first)]
        if column.lines:
            heights.append(map(column.lines.get, values, repeat(1)))
    starts = [
        f'<row r="{number}" ht="{min(lines * _LINE_HEIGHT, _TALLEST_ROW)}" customHeight="1">'
        if lines > 1
        else f'<row r="{number}">'
        for number, lines in zip(count(first), map(max, zip(repeat(1, len(rows)), *heights, strict=True)))
    ]
    return "".join(map("".join, zip(starts, *drawn, repeat("</row>")))).encode()
