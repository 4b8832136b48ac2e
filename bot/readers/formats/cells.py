"""What spreadsheets and input methods add to a value, taken off again."""

import re
import unicodedata

from bot.readers.patterns import lazy_pattern

_FORMULA_GUARD = lazy_pattern(r'="(.*)"', re.DOTALL)
_APOSTROPHE_GUARD = lazy_pattern(r"'[=+\-@\d\s]")
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202d\u2060\ufeff"))
_SCIENTIFIC = lazy_pattern(r"\d([.,]\d+)?E\+\d+|\d\.\d+E\d+", re.IGNORECASE)
_NUMBER_CELL = lazy_pattern(r"(\d+|\d{1,3}(?:,\d{3})+)(?:\.0+)?")
_IN_GROUPS = lazy_pattern(r"[A-Za-z]? ?\d{2,}( \d{2,})*", re.ASCII)
_PLACEHOLDER = lazy_pattern(
    r"[-—–/\\*.?]+|0+|\(?(无|暂无|暂缺|没有|空白?|不适用|不详|未(知|提供|开[立通户]|填写?)|待[补定查]充?)\)?"
    r"|#?n/?a|null|none|nan|nil|unknown",
    re.IGNORECASE,
)
_PADDING = lazy_pattern(r"(?<=[\u4e00-\u9fff])\s+(?=[\u4e00-\u9fff])")


def unguarded(text: str) -> str:
    """Someone's own words, less the guard that keeps Excel from reading them as a formula or number."""
    if text.startswith("=") and (guarded := _FORMULA_GUARD.fullmatch(text)):
        return guarded[1].replace('""', '"').strip()
    return text[1:].strip() if _APOSTROPHE_GUARD.match(text) else text


def plain(text: str) -> str:
    """A code, number or keyword in half-width characters, with no guard or padding."""
    if text.isascii() and text.isalnum():
        return text
    text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).strip()
    return unguarded(text).strip("'`‘’ ")


def folded(text: str) -> str:
    """A heading or keyword with nothing left that its writer might vary."""
    return re.sub(r"[\W_]+", "", plain(text).casefold())


def identifier(text: str) -> str:
    """An account or similar number, less what a number cell's format adds."""
    text = plain(text)
    if text.isalnum():
        return text
    if number := _NUMBER_CELL.fullmatch(text):
        return number[1].replace(",", "")
    return text.replace(" ", "") if _IN_GROUPS.fullmatch(text) else text


def unpadded(name: str) -> str:
    """Offices space out a name of two characters, to line it up with those of three."""
    return name if name.isascii() else _PADDING.sub("", name)


def has_footnote_mark(text: str) -> bool:
    """`plain` would turn the mark in 1200① or 1200² into one more digit."""
    return not text.isascii() and any(unicodedata.category(each) == "No" for each in text)


def is_placeholder(text: str) -> bool:
    """Whether this is how someone writes that there is nothing here."""
    return _PLACEHOLDER.fullmatch(text) is not None


def is_scientific(text: str) -> bool:
    """Whether Excel has rounded a long number to something like 1.10101E+17."""
    return _SCIENTIFIC.fullmatch(text) is not None
