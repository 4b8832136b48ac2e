"""The zip archive that an xlsx or ods file is, looked through before any of it is opened."""

import io
import re
from collections.abc import Iterator
from typing import Literal
from zipfile import ZIP_DEFLATED, ZipFile

from bot.readers.limits import MEGABYTE, MOST_PACKING, MOST_UNPACKED, is_dense, require_span
from bot.readers.source import Source
from rules.findings import refusal

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c (?>[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'])[^<>]*+(?<!/)>(?!</)"""
)
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\b[^<>]*?) t="e"')
_EXTENT = re.compile(rb'<dimension ref="[A-Z]\d{1,7}:([A-Z])(\d)(\d{1,6})"')
_LONGEST_TAG = 1000


class Package:
    _AT_ONCE = MEGABYTE

    def __init__(self, source: Source) -> None:
        self._source, self._zip = source, ZipFile(io.BytesIO(source.content))
        self._parts = {each.filename.lower().replace("\\", "/"): each for each in self._zip.infolist()}
        self.format = self._format()
        # No part yields more than the size that it states.
        unpacked = sum(each.file_size for each in self._zip.infolist())
        if unpacked > min(MOST_UNPACKED, max(20 * MEGABYTE, MOST_PACKING * len(source.content))):
            most = MOST_UNPACKED // MEGABYTE
            raise refusal("intake.limit.unpacked", file=source.name, most=most, times=MOST_PACKING)

    def pieces(self, name: str) -> Iterator[bytes]:
        """None for a part that is missing. Each ends with a row, or at least before a tag."""
        if name.lower() not in self._parts:
            return
        held = b""
        with self._zip.open(self._parts[name.lower()]) as stream:
            while piece := stream.read(self._AT_ONCE):
                piece = held + piece
                cut = piece.rfind(b"row>") + len(b"row>")
                if cut < len(b"row>"):
                    cut = piece.rfind(b"<", -_LONGEST_TAG)
                piece, held = (piece, b"") if cut < 0 else (piece[:cut], piece[cut:])
                yield piece
        yield held

    def has(self, name: str) -> bool:
        return name in self._parts

    def for_calamine(self) -> bytes:
        """It makes room for all that a sheet spans, and gives an error such as #REF! as a blank."""
        # Reading each part to its end also proves that it is no larger than it says.
        errors = [self._look_through(name) for name in self._parts]
        if not any(errors) and len(self._parts) == len(self._zip.infolist()):
            return self._source.content
        content = io.BytesIO()
        with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as copy:
            for name, part in self._parts.items():
                with copy.open(part.filename, "w") as stream:
                    stream.writelines(_ERROR_CELL.sub(rb'\1 t="str"', each) for each in self.pieces(name))
        return content.getvalue()

    def _format(self) -> Literal["xlsx", "ods"]:
        file = self._source.name
        if self.has("xl/workbook.xml"):
            return "xlsx"
        if b"encryption-data" in next(self.pieces("META-INF/manifest.xml"), b""):
            raise refusal("intake.file.locked", file=file)
        if self.has("content.xml") and b"spreadsheet" in next(self.pieces("mimetype"), b"spreadsheet"):
            return "ods"
        for name, part in (
            ("ODF", "content.xml"),
            ("xlsb", "xl/workbook.bin"),
            ("Word", "word/document.xml"),
        ):
            if self.has(part):
                raise refusal("intake.file.other-format", file=file, format=name)
        raise refusal("intake.file.archive", file=file)

    def _look_through(self, name: str) -> bool:
        """Refuses a sheet that spans too much, and tells whether it has error cells."""
        filled, last_row, last_column, errors = 0, 0, 0, False
        if self._is_plainly_dense(name):
            return False
        for piece in self.pieces(name):
            errors = errors or b' t="e"' in piece
            if cells := _FILLED_CELL.findall(piece):
                columns, rows = zip(*cells, strict=True)
                filled += len(cells)
                last_row = max(last_row, *map(int, set(rows)))
                last_column = max(last_column, *map(column_number, set(columns)))
        require_span(self._source.name, last_row, last_column, filled)
        return errors

    def _is_plainly_dense(self, name: str) -> bool:
        """Whether it fills the extent that it states, with no error cell. That is much quicker to see."""
        stated = _EXTENT.search(next(self.pieces(name), b""), 0, _LONGEST_TAG * 2)
        if stated is None:
            return False
        letter, first, rest = stated.groups()
        within = rb"[A-%b](?:\d{1,%d}|[0-%b]\d{%d})" % (letter, len(rest), first, len(rest))
        beyond, filled = re.compile(rb"""r=["'](?=[A-Z])(?!%b["'])""" % within), 0
        for piece in self.pieces(name):
            if b' t="e"' in piece or beyond.search(piece):
                return False
            filled += piece.count(b"</c>") - piece.count(b'"></c>')
        return is_dense((int(first) + 1) * 10 ** len(rest), column_number(letter), filled)


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number
