"""Reads a sheet of proxies, in which each row records a mandate."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from bot.readers.ballots.answer_cells import Answer, AnswerCells
from bot.readers.ballots.answers import (
    ALL,
    by_title,
    filled,
    given,
    moment_in,
    proposals_meant,
    proxy_named_in,
    whole,
)
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.ballots.wide_headings import answering_columns
from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, plain
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import PROXIES
from bot.readers.tables.headings import incomplete
from bot.readers.tables.table import Record
from bot.readers.tables.values import read_cell_date, read_cell_time, read_choice, read_yes_no
from rules.ballots import Choice, Mandate
from rules.basics import BEIJING
from rules.deadlines import mandates_by, meeting_end
from rules.findings import finding
from rules.meeting import Sitting

_CHOICE = r"不?(?:同意|赞成)|反对|弃权|(?<![a-z])(?:for|against|abstain)"
_AFTER_CHOICE = lazy_pattern(rf"({_CHOICE}) +(?!and )", re.IGNORECASE)
_INSTRUCTION_BREAK = lazy_pattern(r"[;,、|。\n]")
_INSTRUCTION = lazy_pattern(r"(?>(.+)[=:](?=.))(.+)")
_RUN_TOGETHER = lazy_pattern(rf"(.+?)[ -]{{0,20}}({_CHOICE})", re.IGNORECASE)
_ID = r"(?:议案)?\d+(?:\.\d+)?"
_LISTED = lazy_pattern(rf"(?<![^;,。\n])({_ID}(?:[、和及]{_ID})+)均?[=: ]*({_CHOICE})", re.IGNORECASE)
_PERIOD = lazy_pattern(r"(?:(?P<first>.*?)起?(?:至|~))?(?P<last>.+?)(?:之?[时日]?为?止)?。?")
LEFT_TO_PROXY = lazy_pattern("(由?(代理人|受托人))?(自行|自主|酌情)(表决|决定)|[未无不]作?指示|discretion")
_LIMITED = lazy_pattern(
    r"(仅|只|限于|除|不含|不包括|不得).{0,8}[议提]案|[议提]案.{0,8}除外|\b(only|except)\b.{0,12}proposal"
)
_NOT_REVOKED = ("否", "未撤销", "未撤回", "no", "notrevoked")
_MEETING_END = lazy_pattern(
    r"(本次?|该次)?(债券持有人|持有人|股东大?|董事会?)?(会议?|表决)(结束|闭会)(之?[时日])?"
    r"|(the )?end of (the )?meeting"
)


class MandateSheet:
    """Instructions are written out in one cell, or have a column for each proposal."""

    def __init__(self, table: VoteTable, sitting: Sitting) -> None:
        self._table, self._sitting, self._cells = table, sitting, AnswerCells(table, sitting)
        columns = answering_columns(table, sitting)
        if any(each.proposal and each.place == table.places.get("instructions") for each in columns):
            del table.places["instructions"]  # it only stands over the proposals
        self._columns = self._cells.by_proposal(columns)
        self._unread = [
            each for each in columns if not each.proposal and each.place not in table.places.values()
        ]
        table.faults.refuse_if_any()
        if not (self._columns or "instructions" in table.places):
            layout = tuple(each for each in PROXIES if each.key == "instructions")
            raise incomplete(table.file, replace(table.headings, layout=layout))

    def mandates(self) -> list[Mandate]:
        mandates, titled = [], by_title(self._sitting)
        for record in self._table:
            self._cells.check_strays(record)
            self._check_scope(record)
            account = record.account()
            said = [*_written(record, self._sitting, titled), *self._in_columns(record, account)]
            instructions, allocations = instructions_in(record, self._sitting, said)
            if mandate := mandate_in(record, self._sitting, account, instructions, allocations):
                mandates.append(mandate)
        return mandates

    def _check_scope(self, record: Record) -> None:
        """Discretion is recorded for all proposals or for none, so a limit on it would be lost."""
        if not read_yes_no(record.cell("discretion")):
            return
        table = self._table
        for column in self._unread:
            text = self._cells.text(record, column)
            if _LIMITED.search(text) and table.is_first("scope", column.heading):
                where = table.where_under(column.heading, record.row)
                doubt = finding("wide.mandate-limited", where=where, value=excerpt(text))
                table.faults.ask(doubt, remedy("ignore-column", column.heading))

    def _in_columns(self, record: Record, account: str) -> Iterator[Answer]:
        for proposal, columns in self._columns.items():
            filled_in = {each: text for each in columns if (text := self._cells.text(record, each))}
            has_discretion = read_yes_no(record.cell("discretion"))
            if not filled_in or (has_discretion and all(map(LEFT_TO_PROXY.fullmatch, filled_in.values()))):
                continue
            column, text = next(iter(filled_in.items()))
            for answer in self._cells.answers(record, account, proposal, columns) or ():
                is_for_candidate = proposal in self._sitting.elections
                if proposal not in self._sitting.addresses:
                    known = list(self._sitting.agenda)
                    self._cells.fault(
                        record, column, column.heading, "intake.proxy.not-on-agenda", known=known
                    )
                elif answer.choice == "spoiled" or is_for_candidate != (answer.votes is not None):
                    self._cells.fault(record, column, text, "wide.instruction-unclear")
                else:
                    yield answer


def instructions_in(
    record: Record, sitting: Sitting, said: list[Answer]
) -> tuple[dict[str, Choice], dict[str, int]]:
    """By proposal, and for an election by candidate."""
    first = dict[str, Answer]()
    for answer in said:
        if first.setdefault(answer.proposal, answer) != answer:
            record.fault("instructions", "intake.proxy.instruction-twice", proposal=answer.proposal)
    # The widest first, so that an instruction on one proposal overrides one on all.
    ordered = sorted(first.values(), key=lambda each: (each.proposal != ALL, each.proposal in sitting.agenda))
    choices = {
        one: each.choice for each in ordered if each.votes is None for one in sitting.addresses[each.proposal]
    }
    return choices, {each.proposal: each.votes for each in ordered if each.votes is not None}


def mandate_in(
    record: Record,
    sitting: Sitting,
    account: str,
    instructions: dict[str, Choice],
    allocations: dict[str, int],
) -> Mandate | None:
    agent = proxy_named_in(record)
    if not agent:
        record.fault_blank("agent")
    lodged = _early_day(record, sitting) or moment_in(record, "lodged")
    valid_until = _last_day(record.cell("valid_until"), sitting)
    if filled(record, "valid_until") and valid_until is None:
        record.fault("valid_until", "intake.cell.not-a-date")
    # Discretion that the mandate does not give, the proxy does not have.
    discretion = read_yes_no(record.cell("discretion") or "no")
    if discretion is None:
        record.fault("discretion", "intake.proxy.not-yes-or-no")
    revoked = _revoked(record, sitting)
    if lodged is None or valid_until is None or discretion is None:
        return None
    return Mandate(account, agent, lodged, valid_until, discretion, instructions, revoked, allocations)


def _written(record: Record, sitting: Sitting, titled: dict[str, set[str]]) -> Iterator[Answer]:
    written = _AFTER_CHOICE.sub(r"\1;", plain(given(record, "instructions")))
    written = _LISTED.sub(lambda each: re.sub("[、和及]|$", f"={each[2]};", each[1]), written)
    for part in filter(None, map(str.strip, _INSTRUCTION_BREAK.split(written))):
        pair = _INSTRUCTION.fullmatch(part) or _RUN_TOGETHER.fullmatch(part)
        meant = proposals_meant(pair[1], sitting, titled) if pair else []
        named = meant[0] if len(meant) == 1 else ""
        if pair and named in sitting.elections and (votes := whole(pair[2])) is not None:
            yield Answer(named, "for", votes)
            continue
        choice = read_choice(pair[2]) if pair and named not in sitting.elections else None
        if not choice or choice == "spoiled" or (choice == "terminate" and not sitting.objection):
            record.fault("instructions", "intake.proxy.instruction-unread", value=excerpt(part))
        elif named not in sitting.addresses:
            known = list(sitting.agenda)
            record.fault("instructions", "intake.proxy.not-on-agenda", value=excerpt(part), known=known)
        else:
            yield Answer(named, choice)


def _revoked(record: Record, sitting: Sitting) -> datetime | None:
    """A day needs no hour unless ballots can be cast on it."""
    cell = given(record, "revoked")
    if not cell or folded(cell) in _NOT_REVOKED:
        return None
    day = None if read_cell_time(cell) else read_cell_date(cell)
    if day is None:
        return moment_in(record, "revoked")
    meeting = sitting.meeting
    last = max(meeting_end(sitting), meeting.voting_closes or meeting.starts)
    if meeting.begins().date() <= day <= last.date():
        record.fault("revoked", "wide.revoked-hour")
    return datetime.combine(day, time.min, BEIJING)


def _early_day(record: Record, sitting: Sitting) -> datetime | None:
    """A day of lodging needs no hour where every hour of it is in time, and before any ballot."""
    day = None if read_cell_time(record.cell("lodged")) else read_cell_date(record.cell("lodged"))
    limits = (sitting.meeting.starts, sitting.meeting.voting_opens, mandates_by(sitting))
    if day is None or day > min(limit for limit in limits if limit).date() - timedelta(days=1):
        return None
    return datetime.combine(day, time.min, BEIJING)


def _last_day(cell: str, sitting: Sitting) -> date | None:
    """A day, the end of a period, or the usual words: until the meeting ends."""
    if day := read_cell_date(cell):
        return day
    period, end = _PERIOD.fullmatch(plain(cell).casefold()), meeting_end(sitting)
    if period is None:
        return None
    # A mandate has no first day, so one that starts after voting does cannot be recorded.
    first = read_cell_date(period["first"] or "")
    if first and first > sitting.meeting.begins().date():
        return None
    if _MEETING_END.fullmatch(period["last"].strip()):
        return end.date()
    moment = read_cell_time(period["last"])
    return read_cell_date(period["last"]) or (moment.date() if moment and moment >= end else None)
