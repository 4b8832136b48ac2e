"""The holdings that a sheet of ballots or mandates states, set against the register."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from bot.readers.ballots.answer_cells import other_holding
from bot.readers.ballots.answers import NOTHING, is_nominee
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.faults import Faults, excerpt
from bot.readers.formats.cells import identifier, plain, unpadded
from bot.readers.formats.grid import cell_at
from bot.readers.hints import Hints, remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import split_heading
from bot.readers.tables.table import Record
from bot.readers.tables.values import read_number
from rules.findings import Finding, finding
from rules.meeting import Sitting
from rules.register import Register

_WHOSE = "((债券|证券)?(持有人|股东|委托人)的?)?"
_WHAT = "(本期)?的?(未偿还)?(债券|可?转债|股份|股票|证券)?的?"
_AMOUNT = "(总?数量?|总?[张股手票]数|量|数额|份额|余额|面[值额](总额)?|金额)"
_HELD = lazy_pattern(
    rf"{_WHOSE}(所?持[有仓股债]?|代表的?|[拥享]有|有效)?(有?[表投][决票]权)?{_WHAT}(?<=..){_AMOUNT}"
    rf"|{_WHOSE}(所?持有?|代表的?)?[表投][决票]权|(投票|表决){_WHAT}([张股手]数|数量)|[张股]数|数量"
    r"|holdings?|(numberof)?(bonds|shares)(held)?|voting(rights|power|shares)"
)
_ENTRUSTED = lazy_pattern(
    rf"(本次)?(委托|授权|受托|代理)+(代表|行使)?的?(投票|表决)?权?的?{_WHAT}({_AMOUNT}|比例)"
    r"|(bonds|shares|votes)(entrusted|delegated|represented|covered)"
)
_EVERYTHING = lazy_pattern(r"(所?持有?的?)?(全部|所有|全额|全数)(债券|股份|表决权|持[仓股])?|100%|all", re.I)
_WITH_UNIT = lazy_pattern(r"(.*?) ?(万?[张手元股]?)")
_BONDS_IN = {"张": Fraction(1), "股": Fraction(1), "手": Fraction(10), "元": Fraction(1, 100)}


@dataclass
class _Column:
    table: VoteTable
    place: int
    unit: str
    is_entrusted: bool
    rows: dict[tuple[str, str], int] = field(default_factory=dict)  # the first with an account and a cell

    def see(self, record: Record) -> None:
        if text := cell_at(record.cells, self.place):
            self.rows.setdefault((record.cell("account"), text), record.row)

    def votes(self, text: str) -> int | None:
        written = _WITH_UNIT.fullmatch(plain(text))
        number = read_number(written[1]) if written else None
        if written is None or number is None:
            return None
        unit = self.unit if written[2] in ("", "万") else written[2]
        times = 10_000 if "万" in unit + written[2] else 1
        votes = number * times * _BONDS_IN.get(unit[-1:], 1)
        return int(votes) if votes.denominator == 1 else None


class StatedHoldings:
    """Gathers them as the rows are read, since the bot loads only the accounts that a sheet names."""

    def __init__(self, sitting: Sitting) -> None:
        self._sitting, self._columns = sitting, list[_Column]()

    @property
    def accounts(self) -> list[str]:
        return list({unpadded(identifier(one)) for each in self._columns for one, _ in each.rows})

    def watch(self, table: VoteTable) -> None:
        if self._sitting.rulebook.votes_per == "head":
            return
        for place, heading in enumerate(table.headings.cells):
            name, remarks = split_heading(heading)
            is_entrusted = _ENTRUSTED.fullmatch(name) is not None
            is_amount = is_entrusted or _HELD.fullmatch(name)
            if is_amount and place not in table.places.values() and not table.is_ignored(place):
                unit = _unit(name, remarks)
                column = _Column(table, place, unit, is_entrusted and "lodged" in table.places)
                self._columns.append(column)
                table.watchers.append(column.see)
                table.understand_cells(place, bool)

    def check(self, register: Register, hints: Hints) -> None:
        """The register decides a ballot's weight. A mandate for part of a holding cannot be recorded."""
        for column in self._columns:
            table, differing = column.table, self._differing(column, register)
            if not differing:
                continue
            heading = table.column_name(column.place)
            where, stated = table.where_under(heading, min(differing)), list(differing.values())
            if column.is_entrusted:
                faults = Faults(table.file)
                doubt = finding("sheet.mandate-in-part", where=where, stated=stated)
                faults.ask(doubt, remedy("ignore-column", heading))
                faults.refuse_if_any()
            hints.warnings.append(finding("sheet.holding-differs", where=where, stated=stated))

    def _differing(self, column: _Column, register: Register) -> dict[int, Finding]:
        seats = {each.seats for each in self._sitting.elections.values() if each.seats}
        differing = {}
        for (cell, text), row in column.rows.items():
            account = unpadded(identifier(cell))
            is_bare = text.isdecimal() and len(text) < 20 and not column.unit
            votes = int(text) if is_bare else column.votes(text)
            holding = other_holding(register, account, -1 if votes is None else votes)
            if holding is None or plain(text) in NOTHING or _EVERYTHING.fullmatch(plain(text)):
                continue
            if votes is not None and not column.is_entrusted:
                # A nominee votes in parts, and in an election each share has a vote for each seat.
                is_part = votes < holding and is_nominee(account, self._sitting)
                if is_part or any(votes == holding * each for each in seats):
                    continue
            stated = excerpt(text) + (column.unit if plain(text)[-1:].isdigit() else "")
            differing[row] = finding("sheet.holding-stated", account=account, value=stated, holding=holding)
        return differing


def _unit(name: str, remarks: list[str]) -> str:
    """Empty for bonds or shares."""
    named = (re.fullmatch("(?:单位:? ?)?(?:人民币)?(万?[张手元股])", each) for each in remarks)
    implied = "手" if name.endswith("手数") else "元" if re.search("面[值额]|金额", name) else ""
    unit = next((each[1] for each in named if each), implied)
    return "" if unit in ("张", "股") else unit
