"""The announcement of the resolutions (38; 6.2), or that there are none for want of a quorum."""

from collections.abc import Iterator

from bot.documents.layout.blocks import Block, Document, Heading, Paragraph
from bot.documents.sections.attendance import attendance_summary, measured, shared_quorum
from bot.documents.sections.frame import (
    closing,
    digest_lines,
    framed,
    legal_basis,
    meeting_facts,
    until_announced,
)
from bot.documents.sections.phrases import fact, in_one_paragraph, titled
from bot.documents.sections.proceedings import changes, officer_line, officers
from bot.documents.sections.results import alerts, proposal_results, uncounted, verdict
from bot.i18n import Translator
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import listed, portion_phrase
from rules.majorities import last_resort_of
from rules.meeting import Proposal, Sitting
from rules.reconvening import stated_run


def announcement(t: Translator, records: MeetingRecords) -> Document:
    by_head = records.meeting.rulebook.votes_per == "head"
    results = [
        Heading(t("doc.section.results")),
        *proposal_results(t, records),
        *([] if by_head else [Paragraph(t("doc.rounding"), "note")]),
        *uncounted(t, records),
    ]
    return _announced(t, records, "announcement", list(alerts(t, records)), results)


def missed_quorum(t: Translator, records: MeetingRecords) -> Document:
    """No votes are given, since none decided anything."""
    sitting, result = records.meeting.sitting, records.audit_trail.count.result
    opening: list[Block] = [Paragraph(t("doc.special-notes"), "strong")]
    if result.provisional:
        opening.append(Paragraph(t.cite(t("tally.provisional"), sitting.rulebook.closing_register), "strong"))
    opening.append(Paragraph(t("doc.missed.opening"), "strong"))
    blocks: list[Block] = [Heading(t("doc.section.agenda"))]
    for each in result.proposals:
        blocks += titled(t, sitting, each.proposal)
        if each.quorum and each.outcome == "no-quorum" and not shared_quorum(result):
            blocks.append(Paragraph(measured(t, "quorum", each.quorum)))
        blocks.append(Paragraph(verdict(t, records, each)))
    undecided = [each.proposal for each in result.proposals if each.outcome == "no-quorum"]
    blocks += [Heading(t("doc.section.next")), *_next_steps(t, sitting, undecided)]
    return _announced(t, records, "no-quorum", opening, blocks)


def _next_steps(t: Translator, sitting: Sitting, undecided: list[Proposal]) -> Iterator[Block]:
    details, alike = sitting.meeting, dict[str, list[str]]()
    for each in undecided:
        run = stated_run(details, each) + 1
        lines = [t("doc.missed.run", number=run)] if run > 1 else []
        if rules := last_resort_of(sitting, each.model_copy(update={"inquorate_before": run})):
            lines.append(t("doc.missed.last-resort", rules=[portion_phrase(t, one, one.of) for one in rules]))
        if lines:
            alike.setdefault(in_one_paragraph(t, lines), []).append(each.id)
    if article := sitting.rulebook.articles.reconvening:
        yield Paragraph(t.cite(t("doc.missed.may-reconvene"), article))
    for words, ids in alike.items():
        yield Paragraph(t("companydoc.missed-on", proposals=listed(t, ids), missed=words))
    if details.reconvening:
        yield Paragraph(t("doc.missed.as-noticed", plan=details.reconvening.if_inquorate))
    yield Paragraph(t("doc.missed.plan", answer=t("doc.blank")))


def _announced(
    t: Translator, records: MeetingRecords, kind: str, opening: list[Block], outcome: list[Block]
) -> Document:
    meeting, by_head = records.meeting, records.meeting.rulebook.votes_per == "head"
    blocks: list[Block] = [
        *opening,
        Heading(t("doc.section.held")),
        *meeting_facts(t, meeting.sitting),
        officer_line(t, records, "chair"),
        legal_basis(t, meeting.sitting),
        *changes(t, records),
        Heading(t("doc.section.attendance")),
        *attendance_summary(t, records),
        *outcome,
        *([] if by_head else _witness(t, records)),
        Heading(t("doc.section.on-file")),
        Paragraph(t("companydoc.on-file" if by_head else "doc.on-file")),
        *digest_lines(t, records),
        *closing(t, meeting.details, meeting.announced_at.date() if meeting.announced_at else None),
    ]
    return framed(t, meeting, kind, blocks, public=True, mark=until_announced(t, meeting))


def _witness(t: Translator, records: MeetingRecords) -> list[Block]:
    firm, lawyer = fact(t, "law-firm", officers(t, records, "law-firm")), officer_line(t, records, "lawyer")
    return [Heading(t("doc.section.witness")), firm, lawyer, fact(t, "opinion", None)]
