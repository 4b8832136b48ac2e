"""The unit that a register's holdings are in, and what they come to in votes."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, has_footnote_mark, plain
from bot.readers.formats.grid import Number
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import split_heading
from bot.readers.tables.table import Table
from bot.readers.tables.values import read_number, read_whole_power
from rules.findings import finding, refusal
from rules.rulebook import BodyKind

Unit = Literal["bonds", "lots", "yuan", "shares"]

_VOTES: dict[Unit, Fraction] = {
    "bonds": Fraction(1),
    "lots": Fraction(10),
    "yuan": Fraction(1, 100),
    "shares": Fraction(1),
}
_ONE_VOTE = ("bonds", "shares")
_WORDS: dict[Unit, str] = {
    "bonds": "张 bond bonds",
    "lots": "手 lot lots",
    "yuan": "元 人民币 人民币元 yuan rmb cny",
    "shares": "股 share shares",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_MULTIPLES = {"": 1, "千": 10**3, "万": 10**4, "百万": 10**6, "亿": 10**8}
_UNIT = lazy_pattern(
    rf"(?:单位|units?|in)?(?:面值|人民币)?({'|'.join(_MULTIPLES)})({'|'.join(_UNITS)})(?:面值|人民币)?"
)
_NO_UNIT = ("holding", "持有数量", "cysl", "zcysl")
_IN_HEADING = lazy_pattern(r"(张|手|股)数$|^(?:numberof|noof|total)?(bonds|lots|shares)(?:held|owned)?$")
_MONEY_HEADING = lazy_pattern("面值|面额|金额|facevalue")
_IN_TITLE = lazy_pattern(
    r"(?:(?:^|[\s(:、.,;]|数量|计量|(金额|面值))单位(?:均?[为是])? *+:?|\bunits? *:) *(\w+)", re.IGNORECASE
)
# A remark that says what a bond or a lot is, and not which of them the column counts.
_BOND_DEFINED = lazy_pattern(
    r"(以?每?(面值)?(人民币)?100元(人民币)?(面值)?[为是即计]?[1一]张|[每1一]张(债券)?的?(面值)?[为是]?(人民币)?100元(面值)?)"
)
_LOT_DEFINED = lazy_pattern(r"[每1一]手[为是]?(10张|(面值)?1000元(面值)?)|(10张|(面值)?1000元)[为是]?[1一]手")
_FIGURES = lazy_pattern(r".*\d ?[万亿]?")
_IN_CELL = lazy_pattern(rf"(¥?) ?(.*?) ?({'|'.join(_UNITS)})?", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Measure:
    unit: Unit
    multiple: int = 1  # 10,000 for 万元
    assumed: bool = False

    @property
    def rate(self) -> Fraction:
        """The votes in one of what the file counts."""
        return self.multiple * _VOTES[self.unit]

    def votes(self, text: str) -> Fraction | int | None:
        """None for what is no number, or names another unit."""
        if len(text) < 16 and text.isascii() and text.isdigit() and self.unit in _ONE_VOTE:
            return int(text) * self.multiple
        if isinstance(text, Number):
            number = read_number(text)
            return None if number is None else number * self.rate
        if self.rate <= 1 and (number := read_whole_power(text)) is not None:
            return number * self.rate
        cell = None if has_footnote_mark(text) else _IN_CELL.fullmatch(plain(text))
        if cell is None or not _FIGURES.fullmatch(cell[2]) or (number := read_number(cell[2])) is None:
            return None
        named = _UNITS[cell[3].lower()] if cell[3] else "yuan" if cell[1] else self.unit
        # 120万 under the heading 万元 could mean either.
        if named != self.unit or (self.multiple > 1 and not cell[2][-1].isdigit()):
            return None
        return number * self.rate


def measure_of(
    table: Table, given: Unit | None, body: BodyKind | None = None, otherwise: Measure | None = None
) -> Measure:
    """The unit that the file states, or the one given, or else the usual one. All who speak must agree."""
    usual = Measure("bonds", assumed=True) if body in (None, "bond") else Measure("shares")
    measure = _agreed(table, given, otherwise or usual)
    unit = finding(f"intake.unit.{measure.unit}")
    if body == "bond" and measure.unit == "shares":
        raise refusal("intake.register.unit-not-bonds", where=table.where("holding"), unit=unit)
    if usual.unit == "shares":
        if measure.unit not in _ONE_VOTE:
            raise refusal("intake.register.unit-not-shares", where=table.where("holding"), unit=unit)
        return Measure("shares", measure.multiple)
    return measure


def _agreed(table: Table, given: Unit | None, usual: Measure) -> Measure:
    heading, where = table.heading("holding"), table.where("holding")
    name, remarks = split_heading(heading)
    implied = _IN_HEADING.search(name)
    stated = {_named(each) for each in _unit_words(remarks, is_implied=bool(implied))}
    if implied:
        stated = stated or {_named(implied[1] or implied[2])}
    if not stated:
        stated = _in_notes(table, is_money=bool(_MONEY_HEADING.search(name)))
    if given and not any(stated):
        return Measure(given)
    if None in stated or len(stated) > 1 or (not stated and _MONEY_HEADING.search(name)):
        raise refusal("intake.register.unit-unclear", where=where, value=excerpt(heading))
    measure = next(iter(stated), None) or usual
    if given and _VOTES[given] != _VOTES[measure.unit]:
        stated_unit, given_unit = finding(f"intake.unit.{measure.unit}"), finding(f"intake.unit.{given}")
        raise refusal("intake.register.unit-conflict", where=where, stated=stated_unit, given=given_unit)
    return Measure(given, measure.multiple) if given else measure


def _unit_words(remarks: list[str], is_implied: bool) -> list[str]:
    """`持有数量（1手=10张）` may count either, so there the remark stays, and is not understood."""
    words = []
    for remark in map(folded, remarks):
        rest = _BOND_DEFINED.sub("", remark)
        if is_implied or rest.startswith(("张", "手")):
            rest = _LOT_DEFINED.sub("", rest)
        if (rest or not remark) and rest not in _NO_UNIT:
            words.append(rest)
    return words


def _in_notes(table: Table, is_money: bool) -> set[Measure | None]:
    """Yuan may be the unit of another column. None where a note does not say of which."""
    others = [folded(cell) for cell in table.headings.unused]
    elsewhere = not is_money and any(_MONEY_HEADING.search(each) or "市值" in each for each in others)
    said = {
        (bool(of_money), measure)
        for _, (_, cells) in table.notes
        for of_money, word in _IN_TITLE.findall(plain(" ".join(cells)))
        if (measure := _named(word))
    }
    apt = {measure for of_money, measure in said if of_money == is_money}
    if elsewhere:
        return {None if each.unit == "yuan" else each for each in apt}
    return {*(apt or (measure for _, measure in said))}


def names_a_unit(words: str) -> bool:
    return _named(words) is not None


def votes_stated(figure: str, unit: str, usual: Measure) -> Fraction | int | None:
    """A total in a title may have a unit of its own."""
    return (_named(unit) or usual).votes(figure)


def _named(words: str) -> Measure | None:
    match = _UNIT.fullmatch(folded(words))
    return Measure(_UNITS[match[2]], _MULTIPLES[match[1]]) if match else None
