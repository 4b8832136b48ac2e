"""Reads a mail's text and files, with those of the mails that it forwards and the zips that it carries."""

import base64
import io
import mimetypes
import re
from dataclasses import dataclass, field
from email import message_from_bytes
from email.message import Message
from email.parser import BytesHeaderParser
from html.parser import HTMLParser
from typing import Literal
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from bot.readers.limits import MEGABYTE
from bot.readers.mail.headers import decoded, file_name, header, is_automatic, printable, sender_of
from bot.readers.source import Source

MOST_MEGABYTES = 50  # of a mail as sent, and again of all that its zips unpack to
MOST_FILES = 100
MOST_CHARACTERS = 50_000
_DEEPEST = 4  # forwarded mails and zips, one inside another
_LONGEST_LINE = 200
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_CODING = "content-transfer-encoding"
_LINKED_FILES = re.compile("超大附件|云附件|中转站")

Gap = Literal["too-large", "damaged", "text-cut", "too-many-files", "not-unpacked", "linked-files"]


@dataclass
class Mail:
    sender: str = ""  # an address, or blank if it has none that can be answered
    sender_name: str = ""
    subject: str = ""
    message_id: str = ""
    date: str = ""  # the sender's word, which only tells one mail from another
    automatic: bool = False
    text: str = field(default="", repr=False)
    files: list[Source] = field(default_factory=list)
    gaps: set[Gap] = field(default_factory=set)  # what staff must look for in the original


def read_mail(content: bytes) -> Mail:
    """It refuses nothing, since a mail that cannot be read must still reach staff."""
    mail, parts = Mail(), _Parts()
    content = content.removeprefix(b"\xef\xbb\xbf").lstrip(b"\r\n")
    try:
        head = BytesHeaderParser().parsebytes(content)
        name, mail.sender = sender_of(head)
        mail.sender_name, mail.subject = name[:_LONGEST_LINE], header(head, "subject")[:_LONGEST_LINE]
        mail.message_id, mail.date = header(head, "message-id"), header(head, "date")
        mail.automatic = is_automatic(head)
        parts.read(message_from_bytes(content), 0)
    except Exception:  # the parsers of mail and HTML have many errors, and deep nesting another
        parts.gaps.add("damaged")
    text = re.sub(r"\n\s*\n", "\n\n", "\n\n".join(parts.texts)[: 2 * MOST_CHARACTERS]).strip()
    mail.text, mail.files, mail.gaps = printable(text[:MOST_CHARACTERS]), parts.files, parts.gaps
    if len(text) > MOST_CHARACTERS:
        mail.gaps.add("text-cut")
    if _LINKED_FILES.search(text):
        mail.gaps.add("linked-files")
    return mail


@dataclass
class _Parts:
    texts: list[str] = field(default_factory=list)
    files: list[Source] = field(default_factory=list)
    gaps: set[Gap] = field(default_factory=set)
    unpacked: int = 0

    def read(self, part: Message, depth: int) -> None:
        kind, inner = part.get_content_type(), part.get_payload() if part.is_multipart() else None
        if part.defects and (inner is not None or part.get_content_maintype() == "multipart"):
            self.gaps.add("damaged")
        if not isinstance(inner, list):
            self._leaf(part, depth)
            return
        children = [each for each in inner if isinstance(each, Message)]
        if kind in ("message/rfc822", "message/global"):
            forwarded = children[0]
            if header(part, _CODING).lower() == "base64":  # forbidden, and yet sent
                forwarded = message_from_bytes(base64.b64decode(f"{forwarded.get_payload()}=="))
            self._forwarded(forwarded, depth)
        elif kind == "multipart/alternative":
            self._alternatives(children, depth)
        else:
            for each in children:
                self.read(each, depth)

    def _alternatives(self, children: list[Message], depth: int) -> None:
        """The files of each, and the last text that says anything: it is the one that the sender saw."""
        before, chosen = len(self.texts), []
        for each in children:
            self.read(each, depth)
            if "".join(self.texts[before:]).strip():
                chosen = self.texts[before:]
            del self.texts[before:]
        self.texts += chosen

    def _forwarded(self, mail: Message, depth: int) -> None:
        if depth >= _DEEPEST:
            self.gaps.add("not-unpacked")
            return
        lines = [f"> {name}: {header(mail, name.lower())}" for name in ("From", "Date", "Subject")]
        self.texts.append("\n".join(lines))
        self.read(mail, depth + 1)

    def _leaf(self, part: Message, depth: int) -> None:
        if coding := header(part, _CODING):  # the library would not know it with a space after it
            part.replace_header(_CODING, coding.partition(";")[0].strip('" '))
        content, kind, name = part.get_payload(decode=True), part.get_content_type(), file_name(part)
        if not isinstance(content, bytes) or not content:
            return
        is_text = kind in ("text/plain", "text/html") or kind.startswith("multipart/")
        if name or not is_text:
            self._file(
                name or f"{len(self.files) + 1}{mimetypes.guess_extension(kind) or ''}", content, depth
            )
            return
        if len(content) > 2 * MEGABYTE:
            self.gaps.add("text-cut")
        text = decoded(content[: 2 * MEGABYTE], part.get_content_charset())
        self.texts.append(text_of_html(text) if kind == "text/html" else text)

    def _file(self, name: str, content: bytes, depth: int) -> None:
        name = " ".join(name.replace("\\", "/").split())[-_LONGEST_LINE:]
        if name.lower().endswith(".eml"):
            self._forwarded(message_from_bytes(content), depth)
        elif name.lower().endswith(".zip") and (members := self._unzipped(content, depth)):
            for each in members:
                self._file(each.name, each.content, depth + 1)
        elif len(self.files) >= MOST_FILES:
            self.gaps.add("too-many-files")
        elif content and (file := Source(name, content)) not in self.files:
            self.files.append(file)
            if name.lower().endswith((".zip", ".rar", ".7z", "winmail.dat")):
                self.gaps.add("not-unpacked")

    def _unzipped(self, content: bytes, depth: int) -> list[Source]:
        """Empty unless all of it can be unpacked, so that the zip is then kept whole."""
        try:
            with ZipFile(io.BytesIO(content)) as archive:
                members = [each for each in archive.infolist() if _is_content(each)]
                size = sum(each.file_size for each in members)
                if (
                    depth >= _DEEPEST
                    or len(members) + len(self.files) > MOST_FILES
                    or self.unpacked + size > MOST_MEGABYTES * MEGABYTE
                    or any(each.flag_bits & _ENCRYPTED for each in members)
                    or any(each.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for each in members)
                ):
                    return []
                self.unpacked += size
                return [
                    Source(_member_name(each), archive.open(each).read(each.file_size)) for each in members
                ]
        except Exception:  # zip and zlib each have their own
            return []


def _is_content(member: ZipInfo) -> bool:
    return not (member.is_dir() or "__MACOSX/" in member.filename or member.filename.endswith(".DS_Store"))


def _member_name(member: ZipInfo) -> str:
    """Windows writes names in its own code page, and does not say so."""
    if member.flag_bits & _UTF8_NAME:
        return printable(member.filename)
    return decoded(member.orig_filename.encode("cp437"))


_UNSEEN = ("script", "style", "title")
_BLOCKS = ("br", "p", "div", "tr", "li", "table", "blockquote", "hr", "h1", "h2", "h3", "h4")


class _Words(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._unseen = self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in _UNSEEN
        if tag in ("td", "th"):  # an empty cell must show, or a tick would seem to be in another column
            self.pieces.append(" | ")
            self._in_cell = True
        elif tag in _BLOCKS:
            self.pieces.append(" " if self._in_cell and tag != "tr" else "\n")

    def handle_endtag(self, tag: str) -> None:
        self._unseen = False
        self._in_cell = self._in_cell and tag not in ("td", "th", "tr", "table")
        if tag in _BLOCKS and not self._in_cell:
            self.pieces.append(" |\n" if tag == "tr" else "\n")

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.pieces.append(re.sub(r"\s+", " ", data))


def text_of_html(html: str) -> str:
    words = _Words()
    words.feed(html)
    words.close()
    return "\n".join(filter(None, (" ".join(line.split()) for line in "".join(words.pieces).split("\n"))))
