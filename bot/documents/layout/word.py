"""Draws a document as a Word file."""

import io
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from itertools import chain
from typing import Any

import docx
import segno
from docx.enum.section import WD_ORIENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.shape import CT_Inline
from docx.shared import Mm

from bot.documents.layout.blocks import (
    Document,
    Heading,
    NewPage,
    Paragraph,
    QrCode,
    Signatures,
    Table,
    printable,
)
from bot.documents.layout.word_styles import styles_xml
from bot.documents.layout.word_xml import element, paragraph_xml, table_xml
from bot.i18n import Translator

_A4 = (Mm(210), Mm(297))
_MARGIN = Mm(25)
_QR_SIDE = Mm(34)
_KEEP = "<w:keepNext/>"
_LONGEST_PROPERTY = 255
_UNUSED_PARTS = ("/stylesWithEffects", "/thumbnail", "/customXml", "/numbering")
_PAGE_NUMBER = (
    '<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>'
    '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p>'
)


def as_word(t: Translator, document: Document, made_at: datetime) -> bytes:
    file: Any = docx.Document(io.BytesIO(_empty_file(document.compact)))
    page = file.sections[0]
    width = _set_up(t, page, document)
    end = file.element.body.sectPr
    opening = _opening(t, document, width) if document.masthead or document.title else ()
    for piece in chain(opening, _body(t, document, width, file.part)):
        if piece.startswith("<w:tr>"):
            end.getprevious().append(element(piece))
        else:
            end.addprevious(element(piece))
    about = file.core_properties
    about.title = printable(" ".join(document.title))[:_LONGEST_PROPERTY]
    about.author = about.comments = about.last_modified_by = ""
    about.created = about.modified = made_at.astimezone(UTC)
    written = io.BytesIO()
    file.save(written)
    return written.getvalue()


@cache
def _empty_file(compact: bool) -> bytes:
    """The library's template, with our styles in place of all that it brings."""
    file: Any = docx.Document()
    for relations in (file.part.rels, file.part.package.rels):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_UNUSED_PARTS)]:
            del relations[key]
    styles = file.styles.element
    for inherited in styles.xpath("w:style[@w:type='paragraph' or not(@w:default)]"):
        styles.remove(inherited)
    styles.extend(map(element, styles_xml(compact)))
    file.save(written := io.BytesIO())
    return written.getvalue()


def _set_up(t: Translator, page: Any, document: Document) -> int:
    """Returns the width of the text."""
    page.orientation = WD_ORIENT.LANDSCAPE if document.landscape else WD_ORIENT.PORTRAIT
    page.page_width, page.page_height = _A4[::-1] if document.landscape else _A4
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    for edge, content in (
        (page.header, paragraph_xml(t, document.mark, "Header")),
        (page.footer, _PAGE_NUMBER),
    ):
        empty = edge.paragraphs[0]._element
        empty.getparent().replace(empty, element(content))
    return int(page.page_width.twips - 2 * _MARGIN.twips)


def _opening(t: Translator, document: Document, width: int) -> Iterator[str]:
    stops = (
        f'<w:tabs><w:tab w:val="center" w:pos="{width // 2}"/><w:tab w:val="right" w:pos="{width}"/></w:tabs>'
    )
    lines = (document.masthead[first : first + 3] for first in range(0, len(document.masthead), 3))
    yield paragraph_xml(t, "\n".join("\t".join(line).rstrip() for line in lines), "Masthead", stops)
    for line in document.title:
        yield paragraph_xml(t, line, "Title")


def _body(t: Translator, document: Document, width: int, part: Any) -> Iterator[str]:
    blocks, numbers = list(document.blocks), [0, 0]
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        match block:
            case Heading(text, level):
                numbers = [numbers[0] + 1, 0] if level == 1 else [numbers[0], numbers[1] + 1]
                numbered = t(
                    f"doc.heading.{level}", number=t.figure(numbers[level - 1], "numeral"), text=text
                )
                yield paragraph_xml(t, numbered, f"Heading{level}")
            case Paragraph(text, style):
                # A signature alone on a page could be attached to anything.
                kept = isinstance(following, Table | Signatures | QrCode) or _is_closing(following)
                name = "StrongBody" if style == "strong" else style.title()
                for line in filter(str.strip, printable(text).split("\n")):
                    yield paragraph_xml(t, line, name, _KEEP if kept else "")
            case Table():
                yield from table_xml(t, block, width)
                yield paragraph_xml(t, "", "Gap")
            case QrCode(link, caption):
                yield _qr_xml(part, link)
                yield paragraph_xml(t, caption, "Centred")
            case Signatures(labels):
                for place, label in enumerate(labels, 1):
                    line = t("doc.to-write-on", label=label)
                    yield paragraph_xml(t, line, "Signature", _KEEP if place < len(labels) else "")
            case NewPage(title, label):
                numbers = [0, 0]
                yield paragraph_xml(t, label, "Line", f"{_KEEP}<w:pageBreakBefore/>")
                yield paragraph_xml(t, title, "Title")


def _qr_xml(part: Any, link: str) -> str:
    """python-docx would search the whole file for each picture, and a file of letters has thousands."""
    picture, number = io.BytesIO(), len(part.rels) + 1
    # Choosing the best of the eight masks takes most of the time, and any of them can be read.
    segno.make_qr(link, error="m", mask=2).save(picture, kind="png", scale=10)
    name = f"qr{number}"
    image = Part(PackURI(f"/word/media/{name}.png"), CONTENT_TYPE.PNG, picture.getvalue())
    part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, image, name)
    inline = CT_Inline.new_pic_inline(number, name, f"{name}.png", _QR_SIDE, _QR_SIDE)
    inline.docPr.set("descr", printable(link))
    return (
        f'<w:p><w:pPr><w:pStyle w:val="Centred"/>{_KEEP}</w:pPr>'
        f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r></w:p>"
    )


def _is_closing(block: object) -> bool:
    return isinstance(block, Paragraph) and block.style == "closing"
