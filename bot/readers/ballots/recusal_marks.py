"""A ballot sheet's marks for 回避. Only the meeting's own list recuses a holder, so the two must agree."""

import re
from collections.abc import Iterable

from bot.readers.ballots.answers import whole
from bot.readers.ballots.proposal_headings import ProposalHeadings
from bot.readers.ballots.unread_columns import REMARKS
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, identifier, unpadded
from bot.readers.formats.grid import cell_at
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.table import Record
from bot.readers.tables.values import is_empty_box, is_tick
from rules.findings import finding
from rules.meeting import Sitting
from rules.register import match_key

# Not 是否涉及回避, which describes the proposal.
_HEADING = lazy_pattern(r"^(?!.*(涉及|名称|名单|姓名)).*(回避|迴避|recus)", re.IGNORECASE)
_RECUSED = lazy_pattern(r"(关联(方|股东|董事|人|关系)?)?(已|需要?|应当?|申请|主动)?[回迴]避(表决)?|recused?")
_NOT_RECUSED = lazy_pattern(r"(不|未|无需|无须|不需要?|不用)回避(表决)?|不适用|不涉及|无|")


class RecusalMarks:
    def __init__(self, table: VoteTable, sitting: Sitting, unread: Iterable[tuple[int, str]]) -> None:
        """`unread` has the place and heading of each column that holds no answers."""
        self._table, self._sitting = table, sitting
        self._headings = {
            place: heading
            for place, heading in unread
            if _HEADING.search(heading) or REMARKS.fullmatch(folded(heading))
        }
        self.boxes = {place for place, heading in self._headings.items() if _HEADING.search(heading)}
        for place in self.boxes:
            table.understand_cells(place, lambda text: _is_marked(text) or _is_unmarked(text))

    def check(self, record: Record, proposal: str = "") -> None:
        """With no `proposal`, a mark is for the one that its heading names, or else for any."""
        for place, heading in self._headings.items():
            text = cell_at(record.cells, place)
            if not text or not (
                _is_marked(text) if place in self.boxes else _RECUSED.fullmatch(folded(text))
            ):
                continue
            account, table = unpadded(identifier(record.cell("account"))), self._table
            named = [proposal] if proposal else ProposalHeadings(self._sitting).named(heading).ids
            if not self._has_no_vote(account, named) and table.is_first("recusal", f"{place} {account}"):
                where = table.where_under(heading, record.row)
                doubt = finding("sheet.recusal-unlisted", where=where, value=excerpt(text), account=account)
                table.faults.ask(doubt, remedy("ignore-column", heading))

    def _has_no_vote(self, account: str, named: list[str]) -> bool:
        sitting = self._sitting
        ids = [one for each in named for one in sitting.addresses.get(each, ())] or sitting.agenda
        listed = [one for each in ids for one in sitting.agenda[each].recused]
        listed += [each.account for each in sitting.meeting.excluded]
        return match_key(account) in map(match_key, listed)


def _is_marked(text: str) -> bool:
    return is_tick(text) or bool(whole(text)) or _RECUSED.fullmatch(folded(text)) is not None


def _is_unmarked(text: str) -> bool:
    return is_empty_box(text) or (text not in "×✗✘" and _NOT_RECUSED.fullmatch(folded(text)) is not None)
