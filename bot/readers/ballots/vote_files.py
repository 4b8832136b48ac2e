"""Reads what was handed in: ballots, the attendance list and proxies' mandates."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bot.readers.ballots.answer_cells import other_holding
from bot.readers.ballots.answers import (
    choice_fault,
    given,
    is_nominee,
    moment_in,
    proxy_named_in,
    whole,
)
from bot.readers.ballots.attendance import read_attendance
from bot.readers.ballots.ballot_files import joined
from bot.readers.ballots.channels import channel_in, says_exchange
from bot.readers.ballots.declarations import DECLARATIONS, choice_by_quantity, declared_ballots
from bot.readers.ballots.mandate_rows import mandates_by_rows
from bot.readers.ballots.mandates import MandateSheet
from bot.readers.ballots.stated_holdings import StatedHoldings
from bot.readers.ballots.ticked_rows import boxes_in, ticked_ballots
from bot.readers.ballots.title_and_votes_columns import checked_proposal_reader
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.ballots.wide import WideSheet
from bot.readers.formats.cells import plain
from bot.readers.formats.grid import Merged
from bot.readers.hints import Hints, Unsettled
from bot.readers.patterns import lazy_pattern
from bot.readers.source import Source
from bot.readers.tables.columns import (
    ACCOUNT,
    BALLOTS,
    MEMBER,
    PROXIES,
    PROXY_ROWS,
    TICKED_BALLOTS,
    TICKED_PROXIES,
    WIDE_BALLOTS,
    WIDE_PROXIES,
    Column,
    Layout,
    split_heading,
)
from bot.readers.tables.table import Record
from bot.readers.tables.values import read_answer
from rules.ballots import Ballot, Choice, Mandate
from rules.findings import Refused, finding
from rules.meeting import Sitting
from rules.register import Register

__all__ = ["read_attendance", "read_ballots", "read_proxies"]

# The exchange may name a voter by their 一码通 number alone.
_VOTER = replace(ACCOUNT, loosely_shaped="一码通(证券)?(账户)?(账号|[代编号]码|编?号)?|ymtzhhm")
_LIKE_AN_ACCOUNT = lazy_pattern("[账帐賬帳卡]|account|股东代码|持有人代码|zh", re.IGNORECASE)
_LIKE_A_TOTAL = lazy_pattern("同意|赞成|比例|合计|总数|人数|户数|票数|for|total|votes", re.IGNORECASE)


def read_ballots(
    source: Source,
    sitting: Sitting,
    hints: Hints | None = None,
    register: Register | None = None,
    stated: StatedHoldings | None = None,
) -> list[Ballot]:
    """A row for each answer, or for each holder. `sheet_row` gives the row that a ballot came from.

    A whole holding may stand under a choice. With no `register` to check it against, it stays in `votes`,
    and a column of holdings is gathered in `stated`, for the caller to check.
    """
    layouts = _for(sitting, BALLOTS, TICKED_BALLOTS, DECLARATIONS, WIDE_BALLOTS, who=_VOTER)
    tables = _tables(source, layouts, sitting, hints, register, stated)
    try:
        return joined([(table.file, _ballots_in(table, sitting, register)) for table in tables])
    except Unsettled as doubt:
        if _is_of_totals(doubt, sitting):
            raise Refused(finding("exchange.totals-only", file=doubt.file), doubt.findings[0]) from None
        raise


def _is_of_totals(doubt: Unsettled, sitting: Sitting) -> bool:
    """It has figures, and no column that could be of accounts."""
    missing = {each.figures.get("key") for each in doubt.findings}
    found = doubt.findings[0].figures.get("found")
    headings = " ".join(map(str, found)) if isinstance(found, list) else ""
    return (
        sitting.rulebook.votes_per != "head"
        and "account" in missing
        and _LIKE_A_TOTAL.search(headings) is not None
        and not _LIKE_AN_ACCOUNT.search(headings)
        and ("time" in missing or not re.search("姓名|名称|name", " ".join(doubt.options), re.IGNORECASE))
    )


def _ballots_in(table: VoteTable, sitting: Sitting, register: Register | None) -> list[Ballot]:
    if "declared_price" in table.places:
        ballots = declared_ballots(table, sitting)
    elif "proposal" not in table.places:
        ballots = WideSheet(table, sitting, register).ballots()
    elif boxes := boxes_in(table):
        ballots = ticked_ballots(table, sitting, register, boxes)
    else:
        proposal_in = checked_proposal_reader(table, sitting)
        ballots = [
            ballot for record in table if (ballot := _ballot(record, sitting, register, proposal_in(record)))
        ]
    table.faults.refuse_if_any()
    if register and _VOTER.is_loosely_like(split_heading(table.heading("account"))[0]):
        accounts = {number: holder.account for number, holder in register.by_number().items()}
        return [replace(each, account=accounts.get(each.account, each.account)) for each in ballots]
    return ballots


def read_proxies(
    source: Source,
    sitting: Sitting,
    hints: Hints | None = None,
    register: Register | None = None,
    stated: StatedHoldings | None = None,
) -> list[Mandate]:
    """A row for each mandate, or for each of its proposals."""
    mandates: list[Mandate] = []
    layouts = _for(sitting, PROXY_ROWS, PROXIES, TICKED_PROXIES, WIDE_PROXIES)
    for table in _tables(source, layouts, sitting, hints, register, stated):
        by_rows = mandates_by_rows(table, sitting)
        mandates += MandateSheet(table, sitting).mandates() if by_rows is None else by_rows
        table.faults.refuse_if_any()
    return mandates


def _tables(
    source: Source,
    layouts: list[Layout],
    sitting: Sitting,
    hints: Hints | None,
    register: Register | None,
    stated: StatedHoldings | None,
) -> Iterator[VoteTable]:
    """Once the last is read, the holdings that they state are checked against the register."""
    hints, holdings = hints or Hints(), stated or StatedHoldings(sitting)
    for table in VoteTable.parts(source, layouts, hints):
        if register or stated:
            holdings.watch(table)
        yield table
    if register:
        holdings.check(register, hints)


def _for(sitting: Sitting, *layouts: Layout, who: Column = ACCOUNT) -> list[Layout]:
    who = MEMBER if sitting.rulebook.votes_per == "head" else who
    return [tuple(who if each is ACCOUNT else each for each in layout) for layout in layouts]


def _ballot(record: Record, sitting: Sitting, register: Register | None, proposal: str) -> Ballot | None:
    account = record.account()
    blank: Choice = "for" if proposal in sitting.elections else "spoiled"
    choice = read_answer(record.cell("choice")) if plain(record.cell("choice")) else blank
    if choice is None and says_exchange(record.text("channel")):
        choice = choice_by_quantity(record.cell("choice"))
    if code := choice_fault(choice, sitting):
        record.fault("choice", code)
    votes, moment = _votes(record, sitting, register, account, proposal, choice), moment_in(record, "time")
    if choice is None or moment is None:
        return None
    channel = channel_in(record, sitting, moment)
    return Ballot(record.row, account, proposal, choice, moment, channel, proxy_named_in(record), votes)


def _votes(
    record: Record,
    sitting: Sitting,
    register: Register | None,
    account: str,
    proposal: str,
    choice: Choice | None,
) -> int | None:
    cell, election = given(record, "votes"), sitting.agenda.get(proposal)
    if election and election.candidates and (cell or choice in ("for", "against")):
        known = [each.id for each in election.candidates]
        record.fault("proposal", "intake.ballot.name-a-candidate", known=known)
    if proposal in sitting.elections and (
        choice == "against"
        or (cell and choice != "for")
        or (not cell and choice == "for" and given(record, "choice"))
    ):
        record.fault("choice", "intake.ballot.candidate-choice")
    if isinstance(cell, Merged) and cell.text:
        record.fault("votes", "intake.cell.merged")
    if not cell:
        return None
    # A line that names nothing on the agenda is ignored by the count, whatever else it says.
    for_candidate = proposal in sitting.elections or (sitting.elections and proposal not in sitting.addresses)
    votes = whole(cell)
    if votes is None:
        record.fault("votes", "intake.ballot.votes-unread")
    elif register and not (for_candidate or is_nominee(account, sitting)):
        if (holding := other_holding(register, account, votes)) is not None:
            record.fault("votes", "wide.not-the-holding", holding=holding)
        return None
    return votes
