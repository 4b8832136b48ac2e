"""The holders in whose name the trustee or a representative may sue (5.3.4, 6.4)."""

from collections.abc import Iterator
from itertools import starmap

from bot.documents.layout.blocks import (
    MOST_LISTED,
    Block,
    Cell,
    Column,
    Document,
    Heading,
    Paragraph,
    Sheet,
    Signatures,
    Table,
)
from bot.documents.sections.frame import digest_lines, framed, until_announced
from bot.documents.sections.phrases import (
    centred,
    column,
    face_value,
    figures,
    known,
    proposal_name,
    share,
    stamp,
)
from bot.i18n import Translator
from bot.usecases.records.exporting import MeetingRecords
from bot.usecases.results.litigation import takes_authorisations
from bot.wording.results import struck_line, way_given
from rules.count import HolderCount
from rules.effect import authorisers, can_be_joined
from rules.meeting import Proposal
from rules.outcome import ProposalResult


def litigation_list(t: Translator, records: MeetingRecords) -> Document:
    meeting, result = records.meeting, records.audit_trail.count.result
    blocks: list[Block] = [Paragraph(t.cite(t("doc.litigation.about"), meeting.rulebook.articles.litigation))]
    if result.provisional:
        blocks.append(Paragraph(t("tally.provisional"), "strong"))
    blocks += [
        block for each in result.proposals if each.proposal.litigation for block in _list(t, records, each)
    ]
    blocks += [*digest_lines(t, records), Signatures([t("doc.sign.convener"), t.figure("lawyer", "office")])]
    return framed(t, meeting, "litigation", blocks, mark=until_announced(t, meeting), landscape=True)


def _list(t: Translator, records: MeetingRecords, result: ProposalResult) -> Iterator[Block]:
    count, proposal = records.audit_trail.count, result.proposal
    authorising = authorisers(count, proposal)
    total = sum(each.part.attends_with for each in authorising)
    whole = count.result.outstanding
    yield Heading(proposal_name(t, proposal))
    yield Paragraph(t(f"doc.outcome.{result.outcome}"), "strong")
    if result.outcome == "deferred":
        return
    joinable = takes_authorisations(records.meeting) and can_be_joined(result)
    if joinable:
        yield Heading(t("doc.litigation.at-meeting"), 2)
    yield Paragraph(
        t(
            "doc.litigation.total",
            holders=len(authorising),
            bonds=total,
            share=share(total, whole),
            whole=whole,
        )
    )
    if len(authorising) > MOST_LISTED:
        names = {"file": t("doc.kind.workbook"), "sheet": _sheet_name(t, records, proposal)}
        yield Paragraph(t("doc.annex.litigation", **names), "strong")
    else:
        yield _authorisers_table(t, proposal, authorising)
    if joinable:
        yield from _later(t, records, proposal.id)


def litigation_sheets(t: Translator, records: MeetingRecords, heading: str) -> Iterator[Sheet]:
    """The lists that are too long for Word."""
    for proposal in [each for each in records.meeting.sitting.agenda.values() if each.litigation]:
        if len(authorising := authorisers(records.audit_trail.count, proposal)) > MOST_LISTED:
            notes = [
                heading,
                proposal_name(t, proposal),
                t("doc.annex.of", document=t("doc.kind.litigation")),
            ]
            yield Sheet(
                _sheet_name(t, records, proposal), notes, _authorisers_table(t, proposal, authorising)
            )


def _sheet_name(t: Translator, records: MeetingRecords, proposal: Proposal) -> str:
    """By its place on the agenda, since a sheet's name cannot hold whatever an id can."""
    return t("doc.sheet.litigation", number=list(records.meeting.sitting.agenda).index(proposal.id) + 1)


def _authorisers_table(t: Translator, proposal: Proposal, authorising: list[HolderCount]) -> Table:
    in_person = t("doc.in-person")

    def row(number: int, each: HolderCount) -> list[Cell]:
        holder, ballot, bonds = each.rights.holder, each.casting.lines[proposal.id][0], each.part.attends_with
        who = [holder.name, known(t, holder.entries[0].id_number), "\n".join(holder.accounts)]
        return [str(number), *who, bonds, face_value(bonds), stamp(ballot.time), ballot.agent or in_person]

    columns = [*_columns(t), centred(t, "received", 18), column(t, "agent", 12)]
    return Table(columns, starmap(row, enumerate(authorising, 1)))


def _later(t: Translator, records: MeetingRecords, proposal_id: str) -> Iterator[Block]:
    """With no sum of both lists: a later holder may have bought from one who voted."""
    recorded = [each for each in records.authorities if each.proposal == proposal_id]
    standing = [each for each in recorded if not each.struck_at]
    rows: list[list[Cell]] = []
    for number, each in enumerate(standing, 1):
        holder = records.holders.find(each.account) or records.holders.holders.get(each.holder.key)
        who = [each.name, known(t, holder and holder.entries[0].id_number), each.account]
        rows.append(
            [str(number), *who, each.holding, face_value(each.holding), str(each.day), way_given(t, each)]
        )
    total = sum(each.holding for each in standing)
    key = "doc.litigation.later-total" if rows else "doc.litigation.later-none"
    line = t(key, holders=len(rows), bonds=total, day=records.made_at.date())
    yield Heading(t("doc.litigation.later"), 2)
    yield Paragraph(t.cite(line, records.meeting.rulebook.articles.later_authority))
    if rows:
        yield Table([*_columns(t), centred(t, "appointed", 12), column(t, "appointed-how", 18)], rows)
        yield Paragraph(t("doc.litigation.later-note"), "note")
    yield from (Paragraph(struck_line(t, each), "note") for each in recorded if each.struck_at)


def _columns(t: Translator) -> list[Column]:
    who = [column(t, "holder", 24), column(t, "id-number", 20), column(t, "account", 12)]
    return [centred(t, "number", 5), *who, figures(t, "bonds", 11), figures(t, "face-value", 14)]
