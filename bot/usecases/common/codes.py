"""Random codes that can be read aloud and typed: Crockford's alphabet has no I, L, O or U."""

import re
import secrets
import unicodedata

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # 32 divides 256, so a random byte favours no letter
_MISREAD = str.maketrans("OIL", "011")


def new_code(groups: int, size: int) -> str:
    letters = "".join([ALPHABET[each % len(ALPHABET)] for each in secrets.token_bytes(groups * size)])
    return "-".join([letters[at : at + size] for at in range(0, len(letters), size)])


def plain_code(typed: str) -> str:
    """In capitals, with nothing between its letters, and with the digit that each O, I or L was meant for."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", typed)).upper().translate(_MISREAD)
