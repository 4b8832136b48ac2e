"""Reads the sheets of a workbook: xlsx here, and the other formats by their own modules."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from itertools import chain, repeat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bot.readers.formats.grid import COMPOUND_FILE, Merges, Row, Sheet, number_text
from bot.readers.formats.ods import ods_sheets
from bot.readers.formats.packages import Package
from bot.readers.formats.xlsx_marks import MarkFinder
from bot.readers.limits import require_span
from bot.readers.source import Source
from rules.findings import Refused, refusal


def workbook_sheets(source: Source) -> list[Sheet]:
    with opening(source):
        if source.content.startswith(COMPOUND_FILE):
            from bot.readers.formats.xls import xls_sheets  # slow to load

            return xls_sheets(source)
        package = Package(source)
        if package.format == "ods":
            parts = filter(package.has, ("styles.xml", "content.xml"))
            return ods_sheets(source.name, *map(package.pieces, parts))
        content = package.for_calamine()
        book, finder = CalamineWorkbook.from_filelike(io.BytesIO(content)), MarkFinder(package)
    return [
        Sheet(_rows(source, book, finder, each.name), each.name, each.visible != SheetVisibleEnum.Visible)
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


@contextmanager
def opening(source: Source) -> Iterator[None]:
    """Whatever a library makes of a damaged workbook becomes a refusal."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, Refused):
        raise
    except BaseException as error:  # calamine's panic is no Exception
        locked = "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in source.content
        raise refusal("intake.file.locked" if locked else "intake.file.damaged", file=source.name) from None


def _rows(source: Source, book: CalamineWorkbook, finder: MarkFinder, name: str) -> Iterator[Row]:
    with opening(source):
        sheet, marks = book.get_sheet_by_name(name), finder.marks_of(name)
    if sheet.start is None or sheet.end is None:
        return
    height, width = marks.extent()
    require_span(source.name, height, width, filled=height * width)
    merges = Merges(sheet.merged_cell_ranges or [])
    left = [""] * sheet.start[1]  # rows come from the first, but columns from the first that is filled
    right = [""] * (width - sheet.end[1] - 1)
    below: Iterator[Sequence[object]] = repeat([""] * sheet.width, height - sheet.end[0] - 1)
    for index, values in enumerate(chain(sheet.iter_rows(), below)):
        cells = left + [each.strip() if type(each) is str else _text(each) for each in values]
        cells += right
        cells = marks.applied(index, cells)
        merges.mark(index, cells)
        yield index + 1, cells


def _text(value: object) -> str:
    if type(value) is float or type(value) is int:
        return number_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, timedelta):  # a time shown as [h]:mm
        return number_text(value / timedelta(days=1))
    return str(value)
