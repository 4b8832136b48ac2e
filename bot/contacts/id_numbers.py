"""Resident ID numbers and mobile numbers that someone has typed among other words."""

import re

_HIDDEN = "*" * 18
# Six digits for the place, the date of birth, and four more. People type it in these groups too.
_RESIDENT_ID = re.compile(
    r"(?<!\d)\d{6}[ -]?[12１２][90９０]\d\d[ -]?[01０１]\d[0-3０-３]\d[ -]?\d{3}[\dXxＸｘ](?!\d)"
)
# A figure with a unit is an amount.
_MOBILE = re.compile(
    r"(?:(?<=\+86)|(?<![\dA-Za-z]))([1１][3-9３-９]\d)[ -]?\d{4}[ -]?(\d{4})(?!\d|\.\d| ?[元张股票])"
)


def without_id_numbers(text: str) -> str:
    return _RESIDENT_ID.sub(_HIDDEN, text)


def without_personal_numbers(text: str) -> str:
    """A mobile number keeps its ends, by which staff can tell which one was called."""
    return _MOBILE.sub(r"\1****\2", without_id_numbers(text))
