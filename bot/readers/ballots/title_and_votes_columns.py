"""Columns of a sheet with a row for each answer that only the meeting shows to bear on a vote."""

import re
from collections.abc import Callable
from functools import lru_cache

from bot.readers.ballots.answers import filled, given, is_nominee, proposals_like, whole
from bot.readers.ballots.proposal_headings import ProposalHeadings
from bot.readers.ballots.recusal_marks import RecusalMarks
from bot.readers.ballots.unread_columns import TITLE
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.faults import excerpt
from bot.readers.formats.cells import identifier, plain
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import split_heading
from bot.readers.tables.table import Record
from rules.findings import finding
from rules.meeting import Sitting

_VOTES = lazy_pattern(
    r"(?!.*(持|所有|拥有|总|合计|表决权|可投))(?>.*(票数|[股张]数|数量|得票|votes|shares|amount)).*"
)


def checked_proposal_reader(table: VoteTable, sitting: Sitting) -> Callable[[Record], str]:
    """Gives each row's proposal, and asks about any column of the row that tells against the reading."""
    headings = ProposalHeadings(sitting)
    meanings, columns = lru_cache(typed=True)(headings.meant_in_row), _Columns(table, sitting, headings)

    def read(record: Record) -> str:
        written = filled(record, "proposal")
        meant = meanings(written)
        if len(meant) > 1:
            by_id = proposals_like(written, sitting)
            doubt = "intake.ballot.which-proposal" if by_id else "intake.ballot.which-title"
            record.fault("proposal", doubt, known=meant)
        proposal = meant[0] if len(meant) == 1 else plain(written)
        columns.check(record, proposal)
        return proposal

    return read


class _Columns:
    """A title that is another proposal's, a recusal, and the votes of a nominee or for a candidate."""

    def __init__(self, table: VoteTable, sitting: Sitting, headings: ProposalHeadings) -> None:
        self._table, self._sitting, self._disagrees = table, sitting, lru_cache(headings.disagrees)
        names = {
            place: split_heading(heading)[0]
            for place, heading in enumerate(table.headings.cells)
            if heading and place not in table.places.values() and not table.is_ignored(place)
        }
        self._recusals = RecusalMarks(table, sitting, [(at, table.headings.cells[at]) for at in names])
        self._titles = [place for place, name in names.items() if re.fullmatch(TITLE, name)]
        has_votes = any(each.key == "votes" for each in table.headings.layout)
        self._votes = [place for place, name in names.items() if has_votes and _VOTES.fullmatch(name)]

    def check(self, record: Record, proposal: str) -> None:
        self._recusals.check(record, proposal)
        if not (self._titles or self._votes):
            return
        sitting = self._sitting
        is_numbered = proposal in sitting.elections or is_nominee(identifier(record.cell("account")), sitting)
        for place, text in enumerate(record.cells):
            if place in self._titles and (other := self._disagrees(proposal, text)):
                self._ask(record, place, "proposal", proposal=proposal, other=other)
            elif place in self._votes and is_numbered and whole(text) and not given(record, "votes"):
                self._ask(record, place, "votes")

    def _ask(self, record: Record, place: int, key: str, **figures: object) -> None:
        table, heading = self._table, self._table.column_name(place)
        if table.is_first(key, heading):
            where, value = table.where_under(heading, record.row), excerpt(record.cells[place])
            doubt = finding(f"sheet.bears.{key}", None, where=where, value=value, **figures)
            table.faults.ask(doubt, remedy("column", f"{key}={heading}"), remedy("ignore-column", heading))
