"""Reads a dBase or FoxPro table, as the depository hands out.

The libraries for it want a path on disk or turn numbers into floats, and a register must meet neither.
"""

import codecs
import re
import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from bot.readers.formats.grid import Deleted, NoValue, Number, Row, number_text
from bot.readers.limits import require_rows
from bot.readers.source import Source
from rules.findings import refusal

_SIGNATURE = re.compile(
    rb"[\x03-\x05\x30-\x32\x43\x63\x83\x8b\x8c\x8e\xcb\xe5\xf5\xfb].[\x00-\x0c][\x00-\x1f]...\x00.{24}(?:[^\x00]|.{36}[^\x00])",
    re.DOTALL,
)
_HEADER = struct.Struct("<4xIHH17xB2x")
_FIELD = struct.Struct("<11sc4xBB14x")
# dBase 7 has longer names, after the name of its language driver.
_LEVEL_7_FIELD, _LEVEL_7_HEADER = struct.Struct("<32scBB13x"), 68
_LEVEL_7_VERSIONS = (0x04, 0x8C)
_BIG5_MARKS = (0x4F, 0x78)
_SAMPLED_RECORDS = 5000
_RECORDS_AT_ONCE = 512
_JULIAN_DAY_OF_2000 = 2451545


class _Field(NamedTuple):
    name: bytes
    kind: bytes
    width: int


def is_dbf(content: bytes) -> bool:
    return _SIGNATURE.match(content) is not None


def dbf_rows(source: Source) -> Iterator[Row]:
    """The field names are row 1, as in Excel."""
    content = source.content
    count, start, size, code_page = _HEADER.unpack_from(content)
    require_rows(source.name, count)
    level_7 = content[0] in _LEVEL_7_VERSIONS and _is_level_7(content[:start])
    fields, end = _fields(content[:start], size, level_7), start + count * size
    spare = size - 1 - sum(each.width for each in fields)
    # Too few bytes is a download cut short, and too many are records that the header does not own to.
    if not fields or spare < 0 or len(content) < end or len(content[end:].strip(b"\x1a\x00 \r\n")) > 1:
        raise refusal("intake.file.damaged", file=source.name)
    record = struct.Struct(f"<c{''.join(f'{each.width}s' for each in fields)}{spare}x")
    body = memoryview(content)[start:end]
    encoding = _encoding(fields, record.iter_unpack(body), code_page)
    by_kind = _READERS | _LEVEL_7_READERS if level_7 else _READERS
    yield 1, [_text(each.name, encoding) for each in fields]
    for first in range(0, count, _RECORDS_AT_ONCE):
        some = body[first * size : (first + _RECORDS_AT_ONCE) * size]
        marks, *columns = zip(*record.iter_unpack(some), strict=True)
        read = (
            _column(cells, by_kind.get(field.kind), encoding)
            for field, cells in zip(fields, columns, strict=True)
        )
        rows = [*map(list, zip(*read, strict=True))]
        if b"*" in marks:
            rows = [Deleted() if mark == b"*" else row for mark, row in zip(marks, rows, strict=True)]
        yield from enumerate(rows, first + 2)


def _column(cells: Sequence[bytes], read: Callable[[bytes], str] | None, encoding: str) -> Iterable[str]:
    """With no `read`, they are text. Text and whole numbers are decoded together, if none of them is odd."""
    if read is None:
        with suppress(UnicodeDecodeError):
            joined = b"\n".join(map(bytes.rstrip, cells)).decode(encoding)
            if "\0" in joined:
                joined = b"\n".join(each.rstrip(b" \x00") for each in cells).decode(encoding)
            if len(texts := joined.split("\n")) == len(cells) and "\ufffd" not in joined:
                return map(str.strip, texts)
        return (_text(each, encoding) for each in cells)
    if read is _digits and b"".join(cells).replace(b" ", b"").isdigit():
        return b"\n".join(map(bytes.strip, cells)).decode().split("\n")
    return map(read, cells)


def _is_level_7(header: bytes) -> bool:
    """Version 04 is written both for dBase IV's layout and for dBase 7's. The first has a type here."""
    return re.fullmatch(rb"[A-Z].{4}[^\x00]", header[43:49], re.DOTALL) is None


def _fields(header: bytes, record_size: int, level_7: bool) -> list[_Field]:
    layout, first = (_LEVEL_7_FIELD, _LEVEL_7_HEADER) if level_7 else (_FIELD, _HEADER.size)
    narrow, wide = list[_Field](), list[_Field]()
    for at in range(first, len(header) - layout.size + 1, layout.size):
        if header[at] == ord("\r"):
            break
        name, kind, width, decimals = layout.unpack_from(header, at)
        narrow.append(_Field(name.partition(b"\x00")[0], kind, width))
        wide.append(narrow[-1]._replace(width=width + 256 * decimals * (kind == b"C")))
    # Clipper and FoxPro keep the rest of a long text's width in the decimals, where others leave rubbish.
    return wide if sum(each.width for each in wide) < record_size else narrow


def _encoding(fields: list[_Field], records: Iterator[tuple[bytes, ...]], code_page: int) -> str:
    """Most writers leave the code page unmarked, or mark it wrongly, so the text itself is asked first."""
    sample = [each.name for each in fields] + [
        cell.rstrip(b" \x00")
        for _, *cells in islice(records, _SAMPLED_RECORDS)
        for field, cell in zip(fields, cells, strict=True)
        if field.kind == b"C" and not cell.isascii()
    ]
    with suppress(UnicodeDecodeError):
        read = "".join(codecs.getincrementaldecoder("utf-8")().decode(each) for each in sample)
        if re.search("[\u4e00-\u9fff]", read):
            return "utf-8"
    return "cp950" if code_page in _BIG5_MARKS else "gb18030"


def _text(cell: bytes, encoding: str) -> str:
    # A name that is too long for its field may be cut in the middle of a character.
    return cell.rstrip(b" \x00").decode(encoding, "replace").rstrip("\ufffd").strip()


def _digits(cell: bytes) -> str:
    text = cell.strip(b" \x00").decode("latin-1")
    return Number(text) if "." in text else text


def _whole(cell: bytes) -> int:
    return int.from_bytes(cell, "little", signed=True)


def _moment(cell: bytes) -> str:
    since = timedelta(days=_whole(cell[:3]) - _JULIAN_DAY_OF_2000, milliseconds=_whole(cell[4:8]))
    try:
        return str(datetime.fromisoformat("2000-01-01") + since)
    except OverflowError:
        return ""


def _sortable_double(cell: bytes) -> str:
    if len(cell) != 8 or not any(cell):
        return ""
    bits = int.from_bytes(cell) ^ (2**63 if cell[0] & 0x80 else 2**64 - 1)
    return number_text(struct.unpack(">d", bits.to_bytes(8))[0])


_READERS: dict[bytes, Callable[[bytes], str]] = {
    b"N": _digits,
    b"F": _digits,
    b"I": lambda cell: str(_whole(cell)),
    b"Y": lambda cell: Number(Decimal(_whole(cell)).scaleb(-4)),
    b"B": lambda cell: number_text(struct.unpack("<d", cell)[0]) if len(cell) == 8 else "",
    b"T": _moment,
    **dict.fromkeys((b"M", b"G", b"0"), lambda _: ""),  # kept in another file, or FoxPro's own flags
}

# Its binary numbers have the high byte first and the sign bit turned round, so that they sort as bytes.
_LEVEL_7_READERS: dict[bytes, Callable[[bytes], str]] = {
    **dict.fromkeys((b"I", b"+"), lambda cell: str(int.from_bytes(cell) - 2**31) if any(cell) else ""),
    b"O": _sortable_double,
    b"B": lambda _: "",  # kept in another file
    b"@": lambda cell: NoValue("@") if any(cell) else "",  # writers disagree on how a time stamp is stored
}
