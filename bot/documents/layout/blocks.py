"""The blocks of a document. All text is plain: nothing in it is ever read as markup or as a formula."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Literal

Cell = str | int  # a number is set to the right, with separators

MOST_LISTED = 5000  # rows of a table in Word. They make some 200 pages, and many more would not open

# XML cannot hold these, and the marks that turn text round could make one name read as another.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LINE_BREAK = re.compile("\r\n|[\r\x0b\x0c\u2028\u2029]")


@dataclass(frozen=True, slots=True)
class Heading:
    """Numbered in order by whatever draws it."""

    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    style: Literal["body", "strong", "note", "line", "boxed", "closing"] = "body"


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    width: int = 10  # relative on a page, and in characters on a sheet
    align: Literal["left", "center", "right"] = "left"


@dataclass(frozen=True, slots=True)
class Table:
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]  # read once
    roomy: bool = False  # to be written in by hand


@dataclass(frozen=True, slots=True)
class QrCode:
    link: str
    caption: str = ""


@dataclass(frozen=True, slots=True)
class Signatures:
    labels: Sequence[str]


@dataclass(frozen=True, slots=True)
class NewPage:
    """Starts a form or an annex, whose headings are numbered afresh."""

    title: str
    label: str = ""


Block = Heading | Paragraph | Table | QrCode | Signatures | NewPage


@dataclass(frozen=True, slots=True)
class Document:
    masthead: Sequence[str]  # above the title, three to a line: code, name and number
    title: Sequence[str]
    blocks: Iterable[Block]
    mark: str = ""  # on every page, such as that it is a draft
    landscape: bool = False
    compact: bool = False  # its lines are closer, as for a letter that must fit a page


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    notes: Sequence[str]
    table: Table


def reworded(part: Any, change: Callable[[str], str]) -> Any:
    """A document or any part of one, with every text in it changed."""
    if isinstance(part, str):
        return change(part)
    if is_dataclass(part) and not isinstance(part, type):
        return replace(
            part, **{each.name: reworded(getattr(part, each.name), change) for each in fields(part)}
        )
    return [reworded(each, change) for each in part] if isinstance(part, Iterable) else part


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", _LINE_BREAK.sub("\n", text))
