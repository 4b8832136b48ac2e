"""What a holder types beside a code: the end of their ID number or, failing that, of their account."""

import re
from collections.abc import Iterable
from typing import Literal

from stdnum.cn import ric

from bot.readers.formats.cells import is_scientific, plain
from bot.store.tables.people.identifications import Checked
from rules.register import Holder

ID_END = 6

Asked = Literal["id", "account", "either"]

_FEWEST_SHOWN = 4  # of a masked number's last six
_SPACING = re.compile(r"[\s()\-‐‑–—./]")
_MASK = re.compile(r"[*●•?]|X{3,}")
_OLD_RESIDENT_ID = re.compile(r"\d{15}", re.ASCII)
_LOOKALIKES = str.maketrans("OI", "01")  # no resident ID or credit code has these letters


def read_id_end(text: str) -> str | None:
    end = _compact(text)
    return end if len(end) == ID_END and end.isascii() and end.isalnum() else None


def asked_of(holders: Iterable[Holder]) -> Asked:
    with_id = {bool(_id_ends(each)) for each in holders}
    return "either" if len(with_id) > 1 else "account" if with_id == {False} else "id"


def is_well_formed(typed: str, holders: Iterable[Holder]) -> bool:
    """Whether it deserves to cost a try. A director's number may be shorter than six."""
    end = _compact(typed)
    short = any(len(each) < ID_END for holder in holders for each in _ends(holder))
    return end.isalnum() and (len(end) >= ID_END or short)


def check(holder: Holder, typed: str) -> Checked:
    """What the typed ending matches, or nothing. Someone who types the whole number is right too."""
    end = _compact(typed)[-ID_END:].translate(_LOOKALIKES)
    for known in _ends(holder):
        wanted = known.translate(_LOOKALIKES)
        if len(wanted) == len(end) and all(a in ("*", b) for a, b in zip(wanted, end, strict=True)):
            return "masked-id" if "*" in known else "id" if _id_ends(holder) else "account"
    return ""


def is_beginning(typed: str, holders: Iterable[Holder]) -> bool:
    """Whether it is the first six characters of a number whose last six were asked for."""
    numbers = (
        number for each in holders for entry in each.entries for number in (entry.id_number, entry.account)
    )
    return any(_compact(each)[:ID_END] == _compact(typed) for each in numbers)


def is_whole(id_number: str) -> bool:
    """Whether the number tells one person from every other."""
    return not _MASK.search(_compact(id_number)) and bool(_ends_of_number(id_number))


def _ends(holder: Holder) -> list[str]:
    return _id_ends(holder) or [_compact(account)[-ID_END:] for account in holder.accounts]


def _id_ends(holder: Holder) -> list[str]:
    ends = [end for each in holder.entries for end in _ends_of_number(each.id_number)]
    return [each for each in ends if "*" not in each] or ends


def _ends_of_number(number: str) -> list[str]:
    """With a star for each character that the register hides."""
    whole = _MASK.sub(lambda found: "*" * len(found[0]), _compact(number))
    end = whole[-ID_END:]
    shown = end.replace("*", "")
    filler = len(set(whole)) == 1
    legible = len(shown) >= _FEWEST_SHOWN and shown.isascii() and shown.isalnum()
    if filler or is_scientific(number) or not legible:
        return []
    if _OLD_RESIDENT_ID.fullmatch(whole):  # the card in their pocket now has 18 characters
        return [end, whole[-5:] + ric.calc_check_digit(f"{whole[:6]}19{whole[6:]}0")]
    return [end]


def _compact(text: str) -> str:
    return _SPACING.sub("", plain(text)).upper().replace("×", "X").replace("✕", "X")
