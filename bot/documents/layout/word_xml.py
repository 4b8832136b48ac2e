"""Text and tables as Word's own XML. python-docx would take minutes over a table of 10,000 holders."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from bot.documents.layout.blocks import Cell, Table, printable
from bot.i18n import Translator

_EDGES = ("top", "left", "bottom", "right")
_ROOMY = 560  # in twentieths of a point, as all of Word's lengths here
_SHORT_TABLE = 8  # rows that are kept on one page


def element(xml: str) -> Any:
    return parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")[0]


def ruled(edges: Iterable[str] = _EDGES, space: int = 0) -> str:
    return "".join(
        f'<w:{edge} w:val="single" w:sz="4" w:space="{space}" w:color="000000"/>' for edge in edges
    )


def paragraph_xml(t: Translator, text: str, style: str, properties: str = "") -> str:
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>'
        f"{''.join(_runs(text, t('doc.blank')))}</w:p>"
    )


def _runs(text: str, blank: str) -> Iterator[str]:
    """A blank to fill is highlighted, so that none is left in what goes out."""
    for piece in filter(None, re.split(f"({re.escape(blank)}|\n|\t)", printable(text))):
        if piece in ("\n", "\t"):
            yield "<w:r><w:br/></w:r>" if piece == "\n" else "<w:r><w:tab/></w:r>"
        else:
            look = '<w:rPr><w:highlight w:val="yellow"/></w:rPr>' if piece == blank else ""
            yield f'<w:r>{look}<w:t xml:space="preserve">{escape(piece)}</w:t></w:r>'


def table_xml(t: Translator, table: Table, page_width: int) -> Iterator[str]:
    """The table with its heading, and then each row apart: lxml moves a large tree in quadratic time."""
    whole = sum(column.width for column in table.columns)
    widths = [page_width * column.width // whole for column in table.columns]
    aligns = [column.align for column in table.columns]

    def row(cells: Sequence[Cell], *, heading: bool = False, keep: bool = False) -> str:
        height = f'<w:trHeight w:val="{_ROOMY}"/>' if table.roomy and not heading else ""
        drawn = (
            _cell(t, cell, width, "center" if heading else align, heading, keep)
            for cell, width, align in zip(cells, widths, aligns, strict=True)
        )
        repeats = "<w:tblHeader/>" if heading else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{height}{repeats}</w:trPr>{''.join(drawn)}</w:tr>"

    rows = list(table.rows)
    last = len(rows) if len(rows) <= _SHORT_TABLE else 0
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    headings = [column.heading for column in table.columns]
    yield (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblBorders>{ruled([*_EDGES, "insideH", "insideV"])}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        '<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{row(headings, heading=True, keep=True)}</w:tbl>"
    )
    yield from (row(cells, keep=place < last) for place, cells in enumerate(rows, 1))


def _cell(t: Translator, cell: Cell, width: int, align: str, heading: bool, keep: bool) -> str:
    shade = '<w:shd w:val="clear" w:color="auto" w:fill="EDEDED"/>' if heading else ""
    kept = "<w:keepNext/>" if keep else ""
    properties = f'{kept}<w:jc w:val="{"right" if isinstance(cell, int) else align}"/>'
    text = paragraph_xml(t, t.figure(cell), "CellHeading" if heading else "Cell", properties)
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}<w:vAlign w:val="center"/></w:tcPr>'
        f"{text}</w:tc>"
    )
