"""Bytes to text, in the encodings that Excel, WPS and Notepad write."""

import codecs
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bot.readers.limits import MEGABYTE, MOST_ROWS, require_rows
from bot.readers.source import Source
from rules.findings import refusal

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 4096
_CONTROL = [chr(code) for code in (*range(0x00, 0x09), *range(0x0E, 0x1A))]
_PADDING = "\x00\x1a"


def decode(source: Source) -> str:
    """The text with `\\n` line ends and no byte-order mark."""
    return "".join(pieces(source, encoding_of(source)))


def encoding_of(source: Source) -> str:
    """The first in which the whole file reads."""
    for encoding in _likely_encodings(source.content):
        blank = True
        # In these two, a control character's byte is never part of another character.
        in_bytes = encoding in ("utf-8", "gb18030")
        controls = [each for each in _CONTROL if not in_bytes or ord(each) in source.content]
        try:
            for piece in pieces(source, encoding):
                if any(each in piece for each in controls):
                    raise refusal("intake.file.not-text", file=source.name)
                blank = blank and not piece.strip()
        except UnicodeError:
            continue
        if blank:
            raise refusal("intake.file.empty", file=source.name)
        return encoding
    raise refusal("intake.file.not-text", file=source.name)


def encoding_of_settings(path: Path) -> str:
    """That of a `.env` file, which may be missing or empty."""
    content = path.read_bytes() if path.is_file() else b""
    for encoding in _likely_encodings(content):
        with suppress(UnicodeError):
            content.decode(encoding)
            break
    return "utf-8-sig" if encoding == "utf-8" else encoding


def require_lines(source: Source, encoding: str) -> None:
    if sum(source.content.count(each) for each in b"\n\r" if each in source.content) <= MOST_ROWS:
        return
    lines = 0
    for piece in pieces(source, encoding):
        lines += piece.count("\n")
        require_rows(source.name, lines)


def pieces(source: Source, encoding: str) -> Iterator[str]:
    """As `decode`, a little at a time: a large register's text takes several times the room of its bytes."""
    decoder, content, held = codecs.getincrementaldecoder(encoding)(), source.content, ""
    for start in range(0, len(content), MEGABYTE):
        last = start + MEGABYTE >= len(content)
        text = held + decoder.decode(content[start : start + MEGABYTE], last)
        if last:
            text = text.rstrip(_PADDING)
        else:  # a line end may lie across two pieces
            end = max(len(text.rstrip("\r")), len(text) - 2)
            text, held = text[:end], text[end:]
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield text.replace("\ufeff", "")


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    sample = content[:_SAMPLE].rstrip(b"\x00")
    if b"\x00" in sample:  # UTF-16 with no mark: separators and digits have one empty byte
        return ("utf-16-le",) if sample[1::2].count(0) > sample[::2].count(0) else ("utf-16-be",)
    return ("utf-8", "gb18030")
