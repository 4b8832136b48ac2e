"""Every ballot line and why it counted or not, with the holders, mandates and totals that follow."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from bot.documents.layout.blocks import MOST_LISTED, Cell, Column, Sheet, Table
from bot.documents.litigation import litigation_sheets
from bot.documents.mandates import mandate_state
from bot.documents.sections.answers import answer_words, why_words
from bot.documents.sections.attendance import (
    attendees_table,
    authority,
    listed_attendees,
    measured,
    voting_right,
)
from bot.documents.sections.elections import election_outcome, is_decided
from bot.documents.sections.frame import until_announced
from bot.documents.sections.phrases import candidate_name, columns_of, share, stamp, yes_or_no
from bot.documents.sections.results import columns_used, condition_line, share_of_base
from bot.i18n import Translator
from bot.usecases.common.entries import BallotEntry, UntakenEntry
from bot.usecases.counting.audit_trail import AnswerOutcome
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.channels import channel_name
from bot.wording.common import listed
from rules.count import HolderCount
from rules.meeting import Proposal


def workbook(t: Translator, records: MeetingRecords) -> Iterator[Sheet]:
    meeting, result = records.meeting, records.audit_trail.count.result
    heading = " · ".join(filter(None, [t.figure(meeting.details.title), until_announced(t, meeting)]))
    whole = {"outstanding": result.outstanding, "voting": result.voting_total}
    totals = [
        t("doc.attendance.whole", **whole),
        t("doc.book.attending", holders=result.attending_holders, votes=result.attending_votes),
        *([measured(t, "termination", result.termination)] if result.termination else []),
        *([t("tally.provisional")] if result.provisional else []),
        t("doc.book.digest", entries=records.last.seq, digest=records.last.hash),
    ]
    yield Sheet(t("doc.sheet.totals"), [heading, *totals], _totals(t, records))
    if meeting.sitting.elections:
        yield Sheet(t("companydoc.sheet.elections"), [heading], elections_table(t, records))
    if meeting.rulebook.small_investors:
        yield Sheet(
            t("election.small-investors"),
            [heading, t("companydoc.small-apart")],
            small_investors_table(t, records),
        )
    yield Sheet(t("doc.sheet.ballots"), [heading, t("doc.book.ballots")], _ballots(t, records))
    yield Sheet(t("doc.sheet.holders"), [heading, t("doc.book.holders")], _holders(t, records))
    yield Sheet(t("doc.sheet.mandates"), [heading], _mandates(t, records))
    if records.decisions:
        yield Sheet(t("doc.sheet.conditions"), [heading], _conditions(t, records))
    if len(attendees := listed_attendees(records)) > MOST_LISTED:
        notes = [heading, t("doc.annex.of", document=t("doc.kind.minutes"))]
        yield Sheet(t("doc.sheet.attendees"), notes, attendees_table(t, records, attendees))
    yield from litigation_sheets(t, records, heading)


def _totals(t: Translator, records: MeetingRecords) -> Table:
    used = columns_used(records)
    columns = columns_of(t, {"proposal-id": 10, "proposal-title": 32, "entitled": 13, "votes-attending": 13})
    for each in used:
        columns += [
            Column(t.figure(each, "column"), 13),
            Column(t("doc.book.share", column=each), 16, "right"),
        ]
    rows: list[list[Cell]] = []
    for result in records.audit_trail.count.result.proposals:
        row: list[Cell] = [
            result.proposal.id,
            t.figure(result.proposal.title),
            result.entitled,
            result.attending,
        ]
        for each in used:
            row += ["", ""] if result.election else [result.votes[each], share_of_base(records, result, each)]
        tests = [measured(t, "quorum", result.quorum)] if result.quorum else []
        if result.left_out:
            left_out = records.meeting.rulebook.blanks.left_out
            tests.append(t("doc.result.left-out", columns=left_out, votes=result.left_out, base=result.base))
        tests += [t("tally.last-resort")] if result.last_resort else []
        if result.election is None:
            hurdles = () if result.outcome == "deferred" else result.hurdles
            tests += [measured(t, "majority", each) for each in hurdles]
        elif is_decided(result):
            tests.append(election_outcome(t, result.proposal, result.election))
        tests += map(t.explain, result.bars)
        tests += [t("tally.reading-sensitive")] if result.reading_sensitive else []
        tests += map(t.explain, result.warnings)
        rows.append([*row, t.figure(result.outcome, "outcome"), "\n".join(tests)])
    return Table([*columns, *columns_of(t, {"outcome": 14, "tests": 70})], rows)


def _ballots(t: Translator, records: MeetingRecords) -> Table:
    widths = {"entry": 8, "receipt": 14, "account": 14, "holder": 26, "proposal-id": 10, "choice": 10}
    widths |= {"received": 20, "channel": 12, "agent": 14, "counted-as": 11, "votes-counted": 13, "why": 36}
    widths |= {"entered-by": 14, "confirmed-by": 14, "filed": 16}
    return Table(columns_of(t, widths), _ballot_lines(t, records))


def _ballot_lines(t: Translator, records: MeetingRecords) -> Iterator[Sequence[Cell]]:
    trail, channel_words = records.audit_trail, cache(partial(channel_name, t))
    worded: dict[object, tuple[str, str, str]] = {}  # a million answers have a handful of wordings

    def word(fate: AnswerOutcome) -> tuple[str, str, str]:
        column = t.figure(fate.column, "column") if fate.column else ""
        found = answer_words(t, trail, fate), column, why_words(t, trail, fate)
        if fate.line is None and fate.reason != "struck":
            worded[fate.choice, fate.column, fate.reason] = found
        return found

    for seq, entry in records.entries.items():
        if not isinstance(entry, BallotEntry | UntakenEntry):
            continue
        code, time, channel, agent, paper = "", stamp(entry.at), "", "", None
        if isinstance(entry, BallotEntry):
            code, time, channel = entry.code, stamp(entry.time), channel_words(entry.channel)
            agent, paper = entry.agent, entry.paper
        holder = records.holders.find(entry.account)
        who, how = (seq, code, entry.account, holder.name if holder else ""), (time, channel, agent)
        filed = (paper.entered_by_name, entry.by_name, paper.reference) if paper else ("", "", "")
        for fate in trail.fates_of(seq):
            known = None if fate.line else worded.get((fate.choice, fate.column, fate.reason))
            answer, column, why = known or word(fate)
            yield (*who, fate.proposal, answer, *how, column, fate.votes, why, *filed)


def _holders(t: Translator, records: MeetingRecords) -> Table:
    agenda = records.meeting.sitting.agenda
    widths = {"account": 16, "holder": 26, "holding": 13, "has-vote": 24, "attends": 9, "votes-attending": 13}
    columns = [*columns_of(t, widths), *(Column(t("doc.book.proposal", id=each), 16) for each in agenda)]
    separator, attends = t("word.list-separator"), cache(partial(yes_or_no, t))
    worded: dict[object, list[str]] = {}

    def row(each: HolderCount) -> list[Cell]:
        holder, part = each.rights.holder, each.part
        alike = (*part.columns, *part.columns.values(), len(part.columns), *each.casting.lines)
        if part.splits or part.candidates:
            counted = [_counted_as(t, each, proposal) for proposal in agenda.values()]
        elif (counted := worded.get(alike, [])) == []:
            counted = worded[alike] = [_counted_as(t, each, proposal) for proposal in agenda.values()]
        who: list[Cell] = [
            separator.join(holder.accounts),
            holder.name,
            holder.holding,
            voting_right(t, each.rights),
        ]
        return [*who, attends(bool(part.attends_with)), part.attends_with, *counted]

    return Table(columns, map(row, records.audit_trail.count.holders))


def _counted_as(t: Translator, holder: HolderCount, proposal: Proposal) -> str:
    if proposal.id not in holder.part.columns:
        return ""
    words = t.figure(holder.part.columns[proposal.id], "column")
    given = {each.id: holder.part.candidates[each.id] for each in proposal.candidates}
    if proposal.id in holder.part.splits:
        given = {t.figure(key, "column"): votes for key, votes in holder.part.votes_on(proposal.id).items()}
    if any(given.values()):
        return listed(t, (t("doc.labelled", label=key, value=votes) for key, votes in given.items() if votes))
    return (
        words
        if proposal.id in holder.casting.lines
        else t("doc.with-note", text=words, note=t("doc.no-ballot"))
    )


def _mandates(t: Translator, records: MeetingRecords) -> Table:
    widths = {"entry": 8, "account": 14, "principal": 26, "agent": 18, "lodged": 20, "valid-until": 14}
    rows: Iterator[list[Cell]] = (
        [
            each.seq,
            each.entry.account,
            each.holder.name if each.holder else "",
            each.entry.agent,
            stamp(each.entry.lodged),
            each.entry.valid_until.isoformat(),
            authority(t, each.entry),
            mandate_state(t, each),
        ]
        for each in records.signed_mandates
    )
    return Table(columns_of(t, widths | {"authority": 44, "state": 40}), rows)


def _conditions(t: Translator, records: MeetingRecords) -> Table:
    rows = [
        [each.proposal, condition_line(t, each.condition, each), each.recorded_by, stamp(each.recorded_at)]
        for each in records.decisions
    ]
    return Table(columns_of(t, {"proposal-id": 10, "state": 70, "entered-by": 16, "entered-at": 20}), rows)


def elections_table(t: Translator, records: MeetingRecords) -> Table:
    columns = [*columns_of(t, {"proposal-id": 10}), Column(t("companydoc.label.candidate"), 24)]
    columns += [
        *columns_of(t, {"votes": 16, "votes-attending": 16}),
        Column(t("companydoc.label.needed"), 16),
    ]
    rows: list[list[Cell]] = [
        [
            result.proposal.id,
            candidate_name(t, records.meeting.sitting, candidate),
            votes,
            result.attending,
            result.election.needed,
            t.figure(result.election.standing_of(candidate), "standing") if is_decided(result) else "—",
        ]
        for result in records.audit_trail.count.result.proposals
        if result.election
        for candidate, votes in result.election.votes.items()
    ]
    return Table([*columns, *columns_of(t, {"outcome": 20})], rows)


def small_investors_table(t: Translator, records: MeetingRecords) -> Table:
    rows: list[list[Cell]] = []
    for result in records.audit_trail.count.result.proposals:
        small = result.small_investors or {}
        lines, whole = (
            {t.figure(each, "column"): small[each] for each in columns_used(records)},
            sum(small.values()),
        )
        if result.election:
            apart = (result.election.small_investors or {}).items()
            lines = {candidate_name(t, records.meeting.sitting, key): votes for key, votes in apart}
        rows += [
            [result.proposal.id, name, votes, whole, share(votes, whole)] for name, votes in lines.items()
        ]
    columns = columns_of(t, {"proposal-id": 10, "choice": 24, "votes": 16, "votes-attending": 16})
    return Table([*columns, Column(t("companydoc.label.share"), 14, "right")], rows)
