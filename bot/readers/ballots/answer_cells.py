"""What a row says under one proposal's columns: a word, a tick, or a number of votes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bot.readers.ballots.answers import NOTHING, choice_fault, is_nominee, whole
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.ballots.wide_headings import Answering
from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, plain, unguarded
from bot.readers.formats.grid import Merged, cell_at
from bot.readers.hints import remedy
from bot.readers.tables.form_exports import LEFT_EMPTY
from bot.readers.tables.table import Record
from bot.readers.tables.values import is_empty_box, is_tick, read_answer, read_yes_no
from rules.ballots import Choice
from rules.findings import Finding, finding
from rules.meeting import Sitting
from rules.register import Register, match_key

_RECUSED = ("回避", "回避表决", "recused")
_REMARKS = ("备注", "说明", "note", "notes", "remark", "remarks", "comment", "comments", "name", "姓名")
_MOST_REMEDIES = 6


class Answer(NamedTuple):
    proposal: str
    choice: Choice
    votes: int | None = None


def other_holding(register: Register, account: str, votes: int) -> int | None:
    """What the holder holds, unless the number is all of it, or all that is in this account."""
    holder = register.find(account)
    if holder is None:  # the count reports it
        return None
    own = [each.holding for each in holder.entries if match_key(each.account) == match_key(account)]
    return None if votes in (holder.holding, *own) else holder.holding


class AnswerCells:
    """With no register, a number under a choice stays on the answer, for whoever enters it to check."""

    def __init__(self, table: VoteTable, sitting: Sitting, register: Register | None = None) -> None:
        self._table, self._sitting, self._register = table, sitting, register
        self._strays: list[Answering] = []
        self._unplaced: list[str] = []

    def by_proposal(self, columns: Sequence[Answering]) -> dict[str, list[Answering]]:
        """Takes the columns that name a proposal as read, and keeps the rest for `check_strays`."""
        named: dict[str, list[Answering]] = {}
        for each in columns:
            if each.proposal:
                named.setdefault(each.proposal, []).append(each)
                self._table.understand(each.place)
            elif folded(each.heading) not in _REMARKS and each.place not in self._table.places.values():
                self._strays.append(each)
        self._unplaced = [each for each in self._sitting.agenda if each not in named]
        return named

    def check_strays(self, record: Record) -> None:
        """Votes under a heading that is not understood would be lost without a word."""
        for column in list(self._strays):
            text = cell_at(record.cells, column.place)
            if text and (column.choice or read_answer(text) or plain(text)[:1] in tuple("√✓✔☑✅")):
                named = [remedy("column", f"{each}={column.heading}") for each in self._unplaced]
                doubt = self._finding(record, column, text, "intake.wide.stray")
                ignored = remedy("ignore-column", column.heading)
                self._table.faults.ask(doubt, *named[:_MOST_REMEDIES], ignored)
                self._table.pass_over(column.place)
                self._strays.remove(column)

    def answers(
        self, record: Record, account: str, proposal: str, columns: Sequence[Answering]
    ) -> list[Answer] | None:
        """None where the row says that it does not answer this, and empty where it is blank."""
        cells = {each: text for each in columns if (text := self.text(record, each))}
        marks = {
            each: text for each, text in cells.items() if not self._is_no_answer(text, account, proposal)
        }
        if not marks:
            return None if cells else []
        column, text = next(iter(marks.items()))
        if proposal in self._sitting.elections:
            return list(self._for_candidate(record, proposal, marks))
        if column.choice and len(columns) == 1 and read_yes_no(text) is False and whole(text) is None:
            self.fault(record, column, text, "wide.no-other-box")
            return None
        if column.choice:
            return list(self._ticked(record, account, proposal, marks))
        return list(self._chosen(record, column, text, proposal, _choice(column, text)))

    def text(self, record: Record, column: Answering) -> str:
        cell = cell_at(record.cells, column.place)
        if not isinstance(cell, Merged):
            return "" if plain(cell) == LEFT_EMPTY else unguarded(cell)
        # One word may be written across several proposals, but a tick or a number has only one place.
        is_placed = column.choice or column.proposal in self._sitting.elections
        if is_placed and cell.text and plain(cell.text) not in (*NOTHING, *_RECUSED):
            self.fault(record, column, cell.text, "intake.cell.merged")
        return cell.text

    def fault(self, record: Record, column: Answering, text: str, code: str, **figures: object) -> None:
        self._table.faults.add(self._finding(record, column, text, code, **figures))

    def _finding(self, record: Record, column: Answering, text: str, code: str, **figures: object) -> Finding:
        where = self._table.where_under(column.heading, record.row)
        return finding(code, None, where=where, value=excerpt(text), **figures)

    def _is_no_answer(self, text: str, account: str, named: str) -> bool:
        proposal = self._sitting.agenda.get(named) or self._sitting.elections.get(named)
        recused = proposal is not None and match_key(account) in map(match_key, proposal.recused)
        return plain(text) in NOTHING or (recused and folded(text) in _RECUSED)

    def _chosen(
        self,
        record: Record,
        column: Answering,
        text: str,
        proposal: str,
        choice: Choice | None,
        votes: int | None = None,
    ) -> Iterator[Answer]:
        if choice is None and plain(text).upper() in tuple("1234ABCD"):
            self.fault(record, column, text, "wide.option-number")
        elif code := choice_fault(choice, self._sitting):
            self.fault(record, column, text, code)
        elif choice:
            yield Answer(proposal, choice, votes)

    def _for_candidate(self, record: Record, candidate: str, marks: dict[Answering, str]) -> Iterator[Answer]:
        for column, text in marks.items():
            choice = read_answer(text)
            if choice in ("abstain", "spoiled"):
                yield Answer(candidate, choice)
            elif column.choice in (None, "for") and (votes := whole(text)) is not None:
                yield Answer(candidate, "for", votes)
            elif _is_marked(text) or column.choice is None:
                self.fault(record, column, text, "intake.wide.candidate-votes")

    def _ticked(
        self, record: Record, account: str, proposal: str, marks: dict[Answering, str]
    ) -> Iterator[Answer]:
        marks = {each: text for each, text in marks.items() if _is_marked(text)}
        if is_nominee(account, self._sitting) and all(map(whole, marks.values())):
            yield from (Answer(proposal, each.choice, whole(marks[each])) for each in marks if each.choice)
            return
        unchecked = None
        for column, text in marks.items():
            votes = whole(text)
            if is_tick(text) or votes == 1 or read_answer(text) == column.choice:
                continue
            if votes is None:
                self.fault(record, column, text, "intake.wide.not-a-tick")
            elif len(marks) > 1:
                self.fault(record, column, text, "wide.split")
                break
            elif self._register is None:
                unchecked = votes
            elif (holding := other_holding(self._register, account, votes)) is not None:
                self.fault(record, column, text, "wide.not-the-holding", holding=holding)
        if len(marks) > 1:
            yield Answer(proposal, "spoiled")
        elif marks:
            (column,) = marks
            yield from self._chosen(record, column, column.heading, proposal, column.choice, unchecked)


def _choice(column: Answering, text: str) -> Choice | None:
    if column.asks_whether and not plain(text).isdigit():  # 1 may be a form's first option
        agrees = is_tick(text) or read_yes_no(text)
        if agrees is not None:
            return "for" if agrees else "against"
    return read_answer(text)


def _is_marked(text: str) -> bool:
    return is_tick(text) or not (is_empty_box(text) or whole(text) == 0)
