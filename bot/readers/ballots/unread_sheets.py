"""Judges the sheets of a workbook that are not read: more of the same records, or something else."""

import re
from itertools import chain, islice

from bot.readers.formats.cells import folded, plain
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.headings import incomplete, is_named
from bot.readers.tables.locating import Located, Searched
from bot.readers.tables.table import Table
from bot.readers.tables.values import is_tick, read_choice
from rules.findings import finding

ACCOUNT_NUMBER = lazy_pattern(r"(?<![A-Za-z\d.])[A-Za-z]{0,2}\d{9,12}(?![\d.])", re.ASCII)
_MOST_ROWS_GLANCED = 200


def check_other_sheets(table: Table, file: str, located: Located) -> None:
    hints, own = table.hints, located.sheet.name
    unread, read = [], [own, *located.further]
    is_chosen = any(is_named(own, each) for each in hints.sheets)
    for other in located.others:
        name = other.sheet.name
        rows = [cells for _, cells in chain(other.titles, islice(other.sheet.rows, _MOST_ROWS_GLANCED))]
        is_near = _nearly_fits(table, other, rows)
        if is_near and other.nearest and any(is_named(name, each) for each in hints.sheets):
            raise incomplete(f"{file} [{name}]", other.nearest)
        if is_near and not is_chosen:
            doubt = finding("sheet.nearly-fits", file=file, sheet=name, read=own)
            table.faults.ask(doubt, hints.sheet_remedy(*read))
        elif any(map(any, rows)):
            unread.append(name)
    if unread:
        table.warn(finding("sheet.sheets-unread", file=file, sheets=unread, read=read))


def _nearly_fits(table: Table, other: Searched, rows: list[list[str]]) -> bool:
    """A workbook may hold the register, the ballots and the mandates, which are not parts of one list."""
    named = other.nearest.places if other.nearest else {}
    if "lodged" in table.places:
        return bool(named.keys() & {"valid_until", "discretion", "instructions"})
    if "time" not in table.places:
        return bool(named.keys() - {"name", "agent"}) and "签到" in other.sheet.name
    headings = "".join(other.nearest.cells) if other.nearest else ""
    if re.search("有效期|指示|valid_until", headings):
        return False
    has_ticks = re.search("同意|赞成|反对|[议提]案", headings + "".join(chain(*rows[:5])))

    def is_answer(cell: str) -> bool:
        is_word = read_choice(cell) is not None and len(folded(cell)) > 1
        return is_word or bool(has_ticks and is_tick(cell) and not cell.isalnum())

    def is_ballot(cells: list[str]) -> bool:
        has_voter = "account" in named or any(ACCOUNT_NUMBER.fullmatch(plain(each)) for each in cells)
        is_heading = other.nearest is not None and cells == other.nearest.cells
        return has_voter and not is_heading and any(map(is_answer, cells))

    return {"account", "proposal", "votes"} <= named.keys() or any(map(is_ballot, rows))
