"""The headings of wide ballots or mandates: which proposal, candidate or choice each column stands for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from bot.readers.ballots.answers import ALL, by_title, proposals_like, whole
from bot.readers.ballots.proposal_headings import ProposalHeadings, is_labelled, without_comment
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, plain
from bot.readers.formats.grid import cell_at
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.form_exports import is_forms_own, question_in
from bot.readers.tables.headings import is_named
from bot.readers.tables.values import read_answer, read_choice, without_letter
from rules.ballots import Choice
from rules.findings import Finding, finding
from rules.meeting import Sitting

_LAST_WORD = lazy_pattern(
    r"(.+?)[ :_/(—-]{0,20}(?:\b[a-e][.、])?"
    r"(不?同意|不?赞成|反对|弃权|废票|\b(?:for|against|abstain|spoiled))"
    r"(?:[票股张]数?|数量?)?\)?",
    re.IGNORECASE,
)
_WHETHER = lazy_pattern("是否(同意|赞成)")
# Beside 同意 and 反对, under the same proposal.
_NO_CHOICE = lazy_pattern(r"(^|[\d一二三四五六七八九十案][ :_(—-]*)回避(表决)?\)?$|^(备注|说明)$")
_BARE = lazy_pattern(r"第?\d+")
_COLUMN_NUMBER = lazy_pattern(r"[(第]?(\d{1,3})[)列栏]?")
_MOST_ROWS_BELOW = 3


@dataclass(frozen=True)
class Answering:
    place: int
    heading: str
    proposal: str | None  # None for a column that names none
    choice: Choice | None  # for a column that is ticked

    @property
    def asks_whether(self) -> bool:
        """Under 是否同意, 是 and 否 are answers."""
        return _WHETHER.search(self.heading) is not None


def answering_columns(table: VoteTable, sitting: Sitting) -> list[Answering]:
    """Every column that has a heading and is none of the table's own. Faults go to the table."""
    # 表决指示 may be a column of its own, or stand over a column for each proposal.
    own = {at for key, places in table.headings.places.items() if key != "instructions" for at in places}
    stack = _heading_rows(table, own)
    names = _Names(table, sitting, own)
    stack = [row for at, row in enumerate(stack) if not names.counts_columns(row, stack[at + 1 :])]
    columns, carried = [], [""] * len(stack)
    for place in range(len(table.headings.cells)):
        cells = ["" if place in own else cell_at(row, place) for row in stack]
        top = next((level for level, cell in enumerate(cells) if cell), 0)
        # A heading over several columns is written in the first of them.
        carried = [*carried[:top], *cells[top:]]
        texts = [cell for cell in carried if cell]
        if table.is_ignored(place, " ".join(texts), *texts):
            table.pass_over(place)
        elif texts:
            columns.append(Answering(place, " ".join(texts), *names.meaning(texts)))
    columns = [names.despite_comment(each, columns) for each in columns]
    table.faults.add(*_faults(table, sitting, columns))
    _check_shift(table, sitting, columns)
    return columns


def choices_below(table: VoteTable, key: str) -> list[Answering]:
    """同意, 反对 and 弃权 in a row of their own, under 表决意见."""
    first = table.places[key]

    def continues(cells: list[str]) -> bool:
        chosen = [_choice_named(cell) for cell in cells if cell]
        return len(set(chosen)) == len(chosen) > 1 and all(chosen) and not any(cells[:first])

    rows = list(table.more_headings(continues))
    if not rows:
        return []
    table.headings.cells.extend([""] * (len(rows[0]) - len(table.headings.cells)))
    return [Answering(at, cell, None, _choice_named(cell)) for at, cell in enumerate(rows[0]) if cell]


def _choice_named(heading: str) -> Choice | None:
    """同意, A.同意, 同意票数 or 同意（张）."""
    text = re.sub(r"([票股张]数|数量?)?(\([张股票√]\))?$", "", without_letter(plain(heading)))
    return read_choice(text)


def _heading_rows(table: VoteTable, own: set[int]) -> list[list[str]]:
    rows = [table.headings.cells]
    # 同意, 反对 and 弃权 beside the account are under a row that names the proposals.
    if table.titles and any(_choice_named(cell) for cell in table.headings.unused):
        rows.insert(0, table.titles[-1][1])

    def continues(cells: list[str]) -> bool:
        blank = not any(cell for place, cell in enumerate(cells) if place in own)
        chosen = [_choice_named(cell) for cell in cells if cell]
        # Choices that stand one to a proposal are those of a holder whose account is missing.
        under_gap = any(cell and not above for cell, above in zip(cells, rows[-1], strict=False))
        return blank and len(rows) <= _MOST_ROWS_BELOW and bool(chosen) and (under_gap or not any(chosen))

    for cells in table.more_headings(continues):
        rows.append(cells)
    # Text ends at its last heading, which may stand over several columns.
    table.headings.cells.extend([""] * (max(map(len, rows)) - len(table.headings.cells)))
    return rows


def _faults(table: VoteTable, sitting: Sitting, columns: list[Answering]) -> Iterator[Finding]:
    where = finding("intake.where.row", file=table.file, row=table.headings.row)
    named = {each.proposal for each in columns if each.proposal}
    for proposal in sorted(named):
        same = [each for each in columns if each.proposal == proposal]
        choices = [each.choice for each in same]
        if len(set(choices)) < len(same) or (None in choices and len(same) > 1):
            found = [each.heading for each in same]
            yield finding("intake.wide.twice", where=where, proposal=proposal, found=found)
    for election in sitting.agenda.values():
        candidates = [each.id for each in election.candidates]
        lacking = [each for each in candidates if each not in named]
        if lacking and named & {election.id, *candidates}:
            yield finding("intake.wide.candidates", where=where, proposal=election.id, candidates=lacking)


def _check_shift(table: VoteTable, sitting: Sitting, columns: list[Answering]) -> None:
    """Columns 2 and 3, where the agenda has 1 and 2, are numbered as questions and not as proposals."""
    named = [each for each in columns if each.proposal]
    covered = {one for each in named for one in sitting.addresses.get(each.proposal or "", ())}
    unknown = [each for each in named if each.proposal not in sitting.addresses]
    beyond = [each for each in unknown if _BARE.fullmatch(each.proposal or "")]
    if not beyond or covered >= sitting.agenda.keys() or table.faults:
        return
    remedies = [remedy("ignore-column", *(each.heading for each in beyond))]
    if len(named) == len(sitting.agenda):
        pairs = zip(sitting.agenda, named, strict=True)
        remedies.insert(0, remedy("column", *(f"{proposal}={each.heading}" for proposal, each in pairs)))
    lacking = [each for each in sitting.agenda if each not in covered]
    where = table.where_under(beyond[0].heading)
    table.faults.ask(finding("wide.shifted", where=where, known=lacking), *remedies)


class _Names:
    def __init__(self, table: VoteTable, sitting: Sitting, own: set[int]) -> None:
        self._table, self._sitting, self._titled = table, sitting, by_title(sitting)
        self._own, cells = own, table.headings.cells
        is_form = any(map(is_forms_own, cells)) or any(question_in(cells[at])[0] for at in own)
        others = (cell for at, cell in enumerate(cells) if at not in own)
        self._headings = ProposalHeadings(sitting, others, is_form)
        # A heading over several columns is asked about once.
        self._read, self._settle = lru_cache(typed=True)(self._read_cell), cache(self._one_of)

    def meaning(self, texts: list[str]) -> tuple[str | None, Choice | None]:
        """Of a column's headings, from the top down."""
        if _NO_CHOICE.search(plain(texts[-1])) and not self._exactly(texts[-1]):
            return None, None
        meanings = [self._read(each) for each in texts]
        choice = next((each for _, each in reversed(meanings) if each), None)
        naming = [text for text, (proposal, _) in zip(texts, meanings, strict=True) if proposal]
        if told := next(filter(None, map(self._told, (" ".join(texts), *reversed(texts)))), None):
            return told, choice
        ids: list[str] = []
        for proposal, _ in meanings:
            # A row of numbers that are not on the agenda only counts the columns.
            if proposal in self._sitting.addresses or (proposal and len(naming) == 1):
                ids = self._headings.agreed([proposal], [] if ids == [ALL] else ids)
        return self._settle(naming[-1], *ids) if ids else None, choice

    def counts_columns(self, row: list[str], below: list[list[str]]) -> bool:
        """Whether the row only numbers the columns, whose proposals a row below it names."""
        found = {at: _COLUMN_NUMBER.fullmatch(plain(cell)) for at, cell in enumerate(row) if cell}
        numbers = {at: each[1] for at, each in found.items() if each and at not in self._own}
        if not numbers or len({int(each) - at for at, each in numbers.items()}) > 1:
            return False
        listed = {at: proposals_like(each, self._sitting) for at, each in numbers.items()}
        # Numbers that could all be the agenda's give way to 议案1, but against a title they are a question.
        is_surely_count = not all(listed.values()) or all(int(each) == at + 1 for at, each in numbers.items())
        for cells in below:
            for at in numbers.keys() & range(len(cells)):
                if not cells[at] or _COLUMN_NUMBER.fullmatch(plain(cells[at])):
                    continue
                ids = self._headings.named(cells[at]).ids
                differs = ids and (not listed[at] or len(self._headings.agreed(ids, listed[at])) > len(ids))
                if differs and (is_surely_count or is_labelled(cells[at])):
                    return True
        return False

    def despite_comment(self, column: Answering, columns: list[Answering]) -> Answering:
        """A heading that ends in 说明 is the proposal's own, if it has votes and no other column does."""
        heading = without_comment(column.heading)
        if column.proposal or heading == plain(column.heading).casefold():
            return column
        ids = self._headings.named(heading).ids
        if len(ids) != 1 or any(each.proposal == ids[0] for each in columns):
            return column
        cells = (each.cells[column.place] for each in self._table.peek() if column.place < len(each.cells))
        is_vote = whole if ids[0] in self._sitting.elections else read_answer
        return replace(column, proposal=ids[0], choice=None) if any(map(is_vote, cells)) else column

    def _read_cell(self, text: str) -> tuple[str | None, Choice | None]:
        last = _LAST_WORD.fullmatch(plain(text))
        if (choice := _choice_named(text)) and not (last and last[1].rstrip(".、") in self._sitting.agenda):
            return None, choice
        if proposal := self._exactly(text):
            return proposal, None
        # A heading may list the choices, as in 议案1（同意/反对/弃权）, and is then none of them.
        words = _WHETHER.sub("", last[1]) if last else ""
        if last and not re.search("同意|赞成|反对|弃权|against|是否$", words, re.IGNORECASE):
            named = last[1].rstrip(".、")
            return self._told(text) or self._exactly(named) or self._loosely(named), read_choice(last[2])
        return self._loosely(text), None

    def _told(self, text: str) -> str | None:
        hints = self._table.hints
        for key, heading in hints.columns:
            if key in self._sitting.addresses and is_named(text, heading):
                hints.taken.add((key, heading))
                return key
        return None

    def _exactly(self, text: str) -> str | None:
        if told := self._told(text):
            return told
        alike = proposals_like(text, self._sitting) or sorted(self._titled.get(folded(text), ()))
        if len(alike) > 1:
            where = self._table.where_under(text)
            fault = finding("intake.ballot.which-proposal", where=where, value=text, known=alike)
            self._table.faults.add(fault)
        return alike[0] if alike else None

    def _loosely(self, text: str) -> str | None:
        ids, is_inferred = self._headings.named(text)
        if ids and is_inferred:
            where = self._table.where_under(text)
            self._table.warn(finding("wide.heading-inferred", where=where, proposal=ids[0]))
        return self._settle(text, *ids) if ids else None

    def _one_of(self, text: str, *ids: str) -> str:
        if len(ids) > 1:
            where = self._table.where_under(text)
            doubt = finding("wide.heading-disagrees", where=where, value=excerpt(text), known=list(ids))
            listed = [each for each in ids if each in self._sitting.addresses]
            self._table.faults.ask(doubt, *(remedy("column", f"{each}={text}") for each in listed))
        return ids[0]
