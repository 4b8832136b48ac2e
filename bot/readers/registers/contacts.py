"""Reads the cells that say how to reach a holder. They decide no vote, so a bad one is only dropped."""

import re
from collections.abc import Callable, Sequence
from itertools import repeat

from bot.readers.formats.cells import identifier, is_placeholder, is_scientific, plain, unguarded
from bot.readers.formats.grid import Merged, NoValue
from bot.readers.tables.table import Table
from rules.text_columns import Shape, storable

_EMAIL = re.compile(r"[A-Za-z0-9][\w.%+'-]{0,63}@(?:[A-Za-z0-9][A-Za-z0-9-]*\.)+[A-Za-z]{2,}", re.ASCII)
_POSTCODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9 -]{2,9}")
# Cells that are kept just as they are.
_PLAIN = {
    "phone": Shape(r"1\d{10}|(?:(?:\+|00?)?+[1-9][\d-]*+(?:/|(?=\0)))*+(?<!/)"),
    "email": Shape(r"[a-z0-9][a-z0-9._-]{0,63}+@(?:[a-z0-9][a-z0-9-]{0,40}+\.){1,4}+[a-z]{2,12}+|"),
    "address": Shape(r"[\u4e00-\u9fff]{4}[!-~\u3001-\ud7ff\ue000-\uffff]{1,296}+|"),
    "postcode": Shape(r"(?!000000)\d{6}|"),
}
_SHORTEST_ADDRESS, _LONGEST_ADDRESS = 5, 300
_LONGEST_EMAIL = 254
_LONGEST_PHONE = 15  # digits


def phone_in(table: Table, cells: list[str]) -> str:
    """Those of all its columns, as written, with a slash between them."""
    found = (_phone(_cell(cells, place)) for place in table.headings.places.get("phone", ()))
    return "/".join(dict.fromkeys(filter(None, found)))


def phone_column(table: Table, columns: Sequence[Sequence[str]]) -> Sequence[str]:
    """As `phone_in` for each row."""
    phones = _read_columns(table, columns, "phone", _phone)
    if len(phones) == 1:
        return phones[0]
    return [*map("/".join, map(dict.fromkeys, map(filter, repeat(None), zip(*phones, strict=True))))]


def has_addresses(table: Table) -> bool:
    return "email" in table.places or "address" in table.places


def addresses_in(table: Table, cells: list[str]) -> list[Sequence[str]]:
    """As `address_columns`, of one row."""
    return address_columns(table, [[_cell(cells, place)] for place in range(len(table.headings.cells))])


def address_columns(table: Table, columns: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """One for each field of `Addresses`. Of several columns, a row takes the first that it fills."""
    found = []
    for key, read in (("email", email_in), ("address", _address), ("postcode", _postcode)):
        column, *others = _read_columns(table, columns, key, read)
        for other in others:
            column = [a or b for a, b in zip(column, other, strict=True)]
        found.append(column)
    return found


def _read_columns(
    table: Table, columns: Sequence[Sequence[str]], key: str, read: Callable[[str], str]
) -> list[Sequence[str]]:
    """Each that has this key, or one of blanks."""
    found: list[Sequence[str]] = []
    for place in table.headings.places.get(key, ()):
        cells = [*columns[place]]
        if not all(cells) and Merged in map(type, cells):
            cells = [_cell(cells, at) for at in range(len(cells))]
        for at in _PLAIN[key].misfits(cells):
            cells[at] = storable(read(cells[at]))
        found.append(cells)
    return found or [[""] * len(columns[0])]


def _cell(cells: list[str], place: int) -> str:
    cell = cells[place] if place < len(cells) else ""
    return cell.text if type(cell) is Merged and not cell.beside else cell


def _phone(cell: str) -> str:
    phone = identifier(cell) if cell and type(cell) is not NoValue else ""
    if is_placeholder(phone) or is_scientific(phone) or phone.startswith("#"):
        return ""
    return plain(cell) if len(phone) > _LONGEST_PHONE else phone  # a space may divide two numbers


def email_in(cell: str) -> str:
    """The first, if the cell has several."""
    if not cell or len(cell) > _LONGEST_EMAIL * 4:
        return ""
    found = _EMAIL.fullmatch(cell)
    if found is None:
        words = re.split(r"[\s,;、/<>()\[\]:\"]+", plain(cell).replace("。", "."))
        found = next(filter(None, (_EMAIL.fullmatch(each.rstrip(".")) for each in words)), None)
    return found[0].lower() if found and len(found[0]) <= _LONGEST_EMAIL else ""


def _address(cell: str) -> str:
    text = " ".join(unguarded(cell).replace("\0", "").split())[:_LONGEST_ADDRESS]
    is_error = text.startswith("#") and " " not in text and text.isascii()
    return "" if len(text) < _SHORTEST_ADDRESS or is_error or is_placeholder(text) else text


def _postcode(cell: str) -> str:
    code = identifier(cell)
    if is_placeholder(code) or not _POSTCODE.fullmatch(code):
        return ""
    return code.zfill(6) if len(code) == 5 and code.isdigit() else code  # Excel drops the 0 of 050000
