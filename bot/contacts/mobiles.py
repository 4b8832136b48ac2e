"""Finds the mobile numbers in a cell. One with no country code is the mainland's: 1380… is never +1 380…."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress, count

from rules.text_columns import Shape

_MOBILE, _LANDLINE = r"1[3-9]\d{9}", r"0(?:10|2\d|[3-9]\d\d)-?[2-9]\d{6,7}"
_is_bare = re.compile(_MOBILE, re.ASCII).fullmatch
_BARE_OR_BLANK = Shape(f"{_MOBILE}|")
_is_landline = re.compile(_LANDLINE, re.ASCII).fullmatch
# A landline, a mobile number, or one of each.
_is_usual = re.compile(
    rf"(?:{_LANDLINE}(?:/|$))?(?:(?:\+86)?({_MOBILE})(?:/{_LANDLINE})?)?", re.ASCII
).fullmatch
_MAINLAND = re.compile(rf"(?:(?:\+|00|0)?860?|0)?({_MOBILE})", re.ASCII)
_FOREIGN = re.compile(r"(?:\+|00)((?!86)[1-9]\d{6,14})|0?(85[23]\d{8}|8869\d{8})", re.ASCII)
# Two numbers with nothing between them, as 0.1.0 stored those that a space divided.
_JOINED = re.compile(rf"(?:{_LANDLINE}|[2-9]\d{{6,7}})?({_MOBILE})(?:({_MOBILE})|{_LANDLINE})?", re.ASCII)
_ID_LENGTH = 18
_BETWEEN_NUMBERS = re.compile(r"[^0-9+\s()\-‐‑–—.]+|(?=\+)")
_GROUP = re.compile(r"\+?[0-9]+")
_MOST_GROUPS = 7
_LONGEST_CELL = 200


def mobiles_in(cell: str) -> list[str]:
    """In E.164, in the order written. Landlines, and numbers that are masked or cut short, are left out."""
    if _is_bare(cell):  # nearly all of a register
        return [f"+86{cell}"]
    if not cell:
        return []
    if usual := _is_usual(cell):
        return [f"+86{usual[1]}"] if usual[1] else []
    parts = _BETWEEN_NUMBERS.split(unicodedata.normalize("NFKC", cell[:_LONGEST_CELL]).replace("+ ", "+"))
    return list(dict.fromkeys(each for part in parts for each in _mobiles_among(_GROUP.findall(part))))


def mobiles_in_column(cells: Sequence[str]) -> tuple[list[str], list[int]]:
    """As `mobiles_in` of each cell: every number, and the place of the cell that has it."""
    bare, found, places = [*cells], list[str](), list[int]()
    for place in _BARE_OR_BLANK.misfits(cells):
        bare[place], some = "", mobiles_in(cells[place])
        found += some
        places += [place] * len(some)
    return found + [f"+86{each}" for each in bare if each], [*places, *compress(count(), bare)]


def _mobiles_among(groups: list[str]) -> Iterator[str]:
    """A space or dash may be inside one number or between two, so the longest number is taken first."""
    while groups:
        for size in range(min(len(groups), _MOST_GROUPS), 0, -1):
            if (found := _read("".join(groups[:size]))) is not None:
                yield from found
                groups = groups[size:]
                break
        else:
            if groups[0].startswith(("+", "00")) and groups[0].lstrip("+0") != "86":
                return  # what follows a foreign code is no mainland number
            if len(groups[0]) != _ID_LENGTH and (joined := _JOINED.fullmatch(groups[0])):
                yield from (f"+86{each}" for each in joined.groups() if each)
            groups = groups[1:]


def _read(digits: str) -> list[str] | None:
    """None if they are no number, and empty for a landline."""
    if mobile := _MAINLAND.fullmatch(digits):
        return [f"+86{mobile[1]}"]
    if foreign := _FOREIGN.fullmatch(digits):
        return _read_foreign(f"+{foreign[1] or foreign[2]}")
    return [] if _is_landline(digits) else None


@lru_cache(maxsize=4096)
def _read_foreign(text: str) -> list[str] | None:
    import phonenumbers  # slow to load, and most registers never need it

    try:
        number = phonenumbers.parse(text)
    except phonenumbers.NumberParseException:
        return None
    if phonenumbers.is_possible_number_with_reason(number) != phonenumbers.ValidationResult.IS_POSSIBLE:
        return None
    types = phonenumbers.PhoneNumberType
    # A range that is newer than the library's tables is of unknown type.
    if phonenumbers.number_type(number) not in (types.MOBILE, types.FIXED_LINE_OR_MOBILE, types.UNKNOWN):
        return []
    return [phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)]
