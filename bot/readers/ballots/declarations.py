"""A trading system's votes: orders to buy, whose price is the proposal and whose size is the answer."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache, partial

from bot.readers.ballots.answers import ALL, filled, moment_in, proposals_like, whole
from bot.readers.ballots.channels import says_exchange
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, plain
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import ACCOUNT, BALLOTS, Column
from bot.readers.tables.table import Record
from rules.authority import in_window
from rules.ballots import EXCHANGE, Ballot, Choice
from rules.findings import finding
from rules.meeting import Sitting

_USUAL = {each.key: each for each in BALLOTS}
DECLARATIONS = (
    ACCOUNT,
    Column(
        "declared_price",
        "委托价格 申报价格 申购价格 WTJG SBJG",
        vague=_USUAL["proposal"].headings,
        required=True,
    ),
    Column(
        "declared_quantity", "委托数量 委托股数 申报数量 申报股数 申购股数 申购数量 WTSL SBSL", required=True
    ),
    replace(_USUAL["time"], headings=f"申报时间 委托时间 WTSJ SBSJ {_USUAL['time'].headings}"),
    replace(_USUAL["day"], headings=f"申报日期 委托日期 WTRQ SBRQ {_USUAL['day'].headings}"),
    Column("declared_side", "买卖方向 买卖标志 买卖类别 委托方向 MMFX"),
    _USUAL["channel"],
)

_ANSWERS: dict[int | None, Choice] = {1: "for", 2: "against", 3: "abstain"}
_OLD_MASTER = ("99", "99.00")  # a price for all proposals, before 100
_PRICE = lazy_pattern(r"\d{1,4}(,\d\d?|\.\d{1,9}([eE][+-]?0?\d)?)", re.ASCII)
_BUYING = ("", "买入", "买", "买入投票", "投票", "b", "buy")
_CLOCK = lazy_pattern(r"(\d?\d)(\d\d)(\d\d)", re.ASCII)  # 93015 is 09:30:15


def declared_ballots(table: VoteTable, sitting: Sitting) -> list[Ballot]:
    meanings = lru_cache(partial(proposals_like, sitting=sitting))
    ballots = []
    for record in table:
        price = _price(filled(record, "declared_price"))
        meant = meanings(price)
        if not meant and price in _OLD_MASTER:
            meant = [ALL]
            if table.is_first("old-master"):
                table.warn(finding("exchange.old-master", where=table.where("declared_price", record.row)))
        if len(meant) > 1:
            record.fault("declared_price", "intake.ballot.which-proposal", known=meant)
        if price and not meant and not price.replace(".", "", 1).isdecimal():
            _ask(record, "declared_price", "exchange.bad-price")
        elif ballot := _ballot(record, sitting, meant[0] if meant else price):
            ballots.append(ballot)
    return _with_elections_joined(ballots, sitting) if sitting.elections else ballots


def _with_elections_joined(ballots: list[Ballot], sitting: Sitting) -> list[Ballot]:
    """Each candidate takes an order. An account's first for each make one ballot, of the earliest time."""
    began: dict[tuple[str, str], datetime] = {}
    named: set[tuple[str, str]] = set()
    times: dict[int, datetime] = {}
    for each in sorted(ballots, key=lambda ballot: ballot.time):
        election = sitting.elections.get(each.proposal)
        if election and in_window(sitting, each.time, EXCHANGE):
            first = began.setdefault((each.account, election.id), each.time)
            if (each.account, each.proposal) not in named:
                times[each.row] = first
            elif each.time == first:  # or the count would add it to the first
                times[each.row] = first + timedelta(microseconds=1)
            named.add((each.account, each.proposal))
    return [replace(each, time=times.get(each.row, each.time)) for each in ballots]


def choice_by_quantity(text: str) -> Choice | None:
    """`1股` under 表决意见. A bare 1 could be a form's first option, whatever that was."""
    return _ANSWERS.get(whole(plain(text)[:-1])) if plain(text).endswith("股") else None


def _price(text: str) -> str:
    """To the fen, where it has a fraction: 2.1 and 2.100 are 2.10, the tenth item and not the first."""
    price = plain(text).removesuffix("元").strip()
    if not _PRICE.fullmatch(price):
        return price
    amount = Decimal(price.replace(",", "."))
    return f"{amount:.2f}" if amount == round(amount, 2) else price


def _ballot(record: Record, sitting: Sitting, proposal: str) -> Ballot | None:
    table, account = record.table, record.account()
    if clock := _CLOCK.fullmatch(plain(record.cell("time"))):
        record.cells[table.places["time"]] = ":".join(clock.groups())
    moment = moment_in(record, "time")
    quantity = whole(plain(record.cell("declared_quantity")).rstrip("股张票"))
    # A line that names nothing on the agenda is ignored by the count, whatever its size.
    is_answer = proposal in sitting.addresses and proposal not in sitting.elections
    election = sitting.agenda.get(proposal)
    if election and election.candidates:
        known = [each.id for each in election.candidates]
        return _ask(record, "declared_price", "intake.ballot.name-a-candidate", known=known)
    if folded(record.cell("declared_side")) not in _BUYING:
        return _ask(record, "declared_side", "exchange.not-a-purchase")
    if quantity is None or (is_answer and quantity not in _ANSWERS):
        return _ask(record, "declared_quantity", "exchange.bad-quantity")
    channel = record.text("channel")
    if channel and not says_exchange(channel) and table.is_first("channel", channel, 5):
        where = table.where("channel", record.row)
        table.warn(finding("exchange.other-channel", where=where, value=excerpt(channel)))
    if moment is None:
        return None
    if proposal in sitting.elections:
        return Ballot(record.row, account, proposal, "for", moment, EXCHANGE, votes=quantity)
    return Ballot(record.row, account, proposal, _ANSWERS.get(quantity, "spoiled"), moment, EXCHANGE)


def _ask(record: Record, key: str, code: str, **figures: object) -> Ballot | None:
    """The exchange's file is not staff's to edit, so they may have the row left out."""
    table = record.table
    doubt = finding(
        code, None, where=table.where(key, record.row), value=excerpt(record.cell(key)), **figures
    )
    table.faults.ask(doubt, remedy("ignore-row", f"{table.file}:{record.row}"))
    return None
