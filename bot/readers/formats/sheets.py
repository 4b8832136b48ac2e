"""Bytes to rows of text. Each file format is told by its content, and offers one or more sheets."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain

from bot.readers.formats.dbf import dbf_rows, is_dbf
from bot.readers.formats.grid import COMPOUND_FILE, Row, Sheet
from bot.readers.formats.text import encoding_of, pieces, require_lines
from bot.readers.limits import LONGEST_LINE, require_size, too_wide
from bot.readers.source import Source
from rules.findings import refusal

SEPARATORS = ",\t;|，；"
_ZIP = b"PK\x03\x04"
_OPENING = 2**18  # bytes, which hold the headings
_OTHER_FORMATS = {
    "PDF": b"%PDF-",
    "RAR": b"Rar!\x1a",
    "7z": b"7z\xbc\xaf",
    "gzip": b"\x1f\x8b",
    "PNG": b"\x89PNG",
    "JPEG": b"\xff\xd8\xff",
    "MHTML": b"MIME-Version:",
}
_MARKUP = re.compile(
    r"\s*<(\?xml|!|(html|head|body|table|meta|style|link|script|font|span|form|div|center|title|h\d|p)\b)"
    r"|[^,\t;<]{0,200}(<br ?/?>\s*)*<table\b",
    re.IGNORECASE,
)
_XML_WORKBOOK = re.compile(
    r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?(Workbook|document)\b[^>]*(schemas-microsoft|opendocument)"
)


def sheets_of(source: Source) -> Iterator[Sheet]:
    """Each place where the table might be. Text is offered once for each separator: the headings decide."""
    require_size(source.name, len(source.content))
    for name, signature in _OTHER_FORMATS.items():
        if source.content.startswith(signature):
            raise refusal("intake.file.other-format", file=source.name, format=name)
    if source.content.startswith((_ZIP, COMPOUND_FILE)):
        from bot.readers.formats.workbooks import workbook_sheets  # slow to load, as are the others below

        yield from workbook_sheets(source)
    elif is_dbf(source.content):
        yield Sheet(dbf_rows(source))
    else:
        yield from _text_sheets(source, encoding_of(source))


def _text_sheets(source: Source, encoding: str) -> Iterator[Sheet]:
    start = source.content[:_OPENING].decode(encoding, "ignore").lstrip("\ufeff")
    if root := _XML_WORKBOOK.match(start):
        from bot.readers.formats.excel_xml import excel_xml_sheets
        from bot.readers.formats.ods import ods_sheets
        from bot.readers.formats.workbooks import opening

        read, text = excel_xml_sheets if root[1] == "Workbook" else ods_sheets, pieces(source, encoding)
        with opening(source):
            sheets = read(source.name, chain([next(text).lstrip()], text))
        yield from sheets
    elif not _MARKUP.match(start):
        require_lines(source, encoding)
        for separator in SEPARATORS:
            if separator == "," or separator in start:
                yield Sheet(_separated(source, encoding, separator))
    elif start.lstrip().startswith("<?xml") and "<html" not in start.lower():
        raise refusal("intake.file.other-format", file=source.name, format="XML")
    else:
        from bot.readers.formats.html_tables import html_rows

        yield Sheet(html_rows(source.name, pieces(source, encoding)))


def _separated(source: Source, encoding: str, separator: str) -> Iterator[Row]:
    """Until the first quotation mark, lines need only be split, in a third of the time that `csv` takes."""
    texts, above, strip = _whole_lines(source, encoding), 0, str.strip
    for text in filter(None, texts):
        lines = text.removesuffix("\n").split("\n")
        if '"' in text or max(map(len, lines)) > csv.field_size_limit():
            yield from _quoted(source, chain([text], texts), separator, above)
            return
        for number, line in enumerate(lines, above + 1):
            yield number, [*map(strip, line.split(separator))] if line else []
        above += len(lines)


def _quoted(source: Source, texts: Iterator[str], separator: str, above: int) -> Iterator[Row]:
    padded_quote = re.compile(rf'" +(?={re.escape(separator)}|$)', re.MULTILINE)
    lines = chain.from_iterable(
        io.StringIO(padded_quote.sub('"', text) if '"' in text else text) for text in texts
    )
    # Strict, because a stray quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number, extra_lines, strip = above, -above, str.strip
    try:
        for number, cells in enumerate(reader, above + 1):
            if reader.line_num != number + extra_lines:
                extra_lines = reader.line_num - number
                if any(_holds_a_row(cell, separator, len(cells)) for cell in cells):
                    raise refusal("intake.table.stray-quote", file=source.name, row=number)
            yield number, [*map(strip, cells)]
    except csv.Error:
        raise refusal("intake.table.stray-quote", file=source.name, row=number + 1) from None


def _holds_a_row(cell: str, separator: str, width: int) -> bool:
    """Two stray quotation marks in one column make a single cell of all the rows between them."""
    parts = cell.replace("\n", separator).split(separator)
    has_figure = any(re.fullmatch(r"[A-Za-z]?\d[\d :/-]*", each) for each in parts[1:-1])
    return "\n" in cell and cell.count(separator) >= width - 1 > 1 and has_figure


def _whole_lines(source: Source, encoding: str) -> Iterator[str]:
    held = ""
    for piece in pieces(source, encoding):
        text, end, held = (held + piece).rpartition("\n")
        if len(held) > LONGEST_LINE:
            raise too_wide(source.name)
        yield text + end
    yield held
