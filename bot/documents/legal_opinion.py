"""A draft of the witnessing lawyer's opinion (17; 1.6). It states the facts, and draws no conclusion."""

from collections import Counter
from collections.abc import Iterator

from bot.documents.layout.blocks import Block, Document, Heading, NewPage, Paragraph, Signatures
from bot.documents.sections.attendance import attendance_summary
from bot.documents.sections.frame import digest_lines, legal_basis, meeting_facts
from bot.documents.sections.phrases import fact, known, share
from bot.documents.sections.proceedings import (
    changes,
    deferred_votes,
    minuted,
    officer_line,
    officers,
    spoken,
)
from bot.documents.sections.results import proposal_results, uncounted
from bot.documents.sections.warranty import capacity_name, convener_words
from bot.i18n import Translator
from bot.usecases.common.entries import Office, RegisterEntry
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import counting_rules, listed, proposer_lines
from rules.deadlines import deadlines
from rules.meeting import Sitting
from rules.reconvening import stated_run

_COUNTING: tuple[Office, ...] = ("teller", "scrutineer", "counter")


def legal_opinion(t: Translator, records: MeetingRecords) -> Document:
    meeting, details = records.meeting, records.meeting.details
    firm, lawyers = known(t, officers(t, records, "law-firm")), known(t, officers(t, records, "lawyer"))
    names = {"firm": firm, "lawyers": lawyers, "issuer": known(t, details.issuer), "title": details.title}
    title = t("doc.title.legal-opinion", issuer=names["issuer"], meeting=details.title)
    blocks: list[Block] = [
        Paragraph(t("doc.opinion.to", name=known(t, details.convener)), "line"),
        Paragraph(t("doc.opinion.opening", **names)),
        legal_basis(t, meeting.sitting),
        Paragraph(t("doc.opinion.examined", answer=t("doc.blank"))),
        Heading(t("doc.opinion.section.convening")),
        *_convening(t, records),
        _conclusion(t, "convening"),
        Heading(t("doc.opinion.section.standing")),
        *_standing(t, records),
        _conclusion(t, "standing"),
        Heading(t("doc.opinion.section.votes")),
        *_voting_rights(t, records),
        _conclusion(t, "votes"),
        Heading(t("doc.opinion.section.voting")),
        *_voting(t, records),
        _conclusion(t, "voting"),
        Heading(t("doc.section.results")),
        *_results(t, records),
        Heading(t("doc.opinion.section.conclusion")),
        _conclusion(t, "other"),
        _conclusion(t, "overall"),
        NewPage(title, t("doc.opinion.signature-page")),
        Signatures(
            [
                t("doc.opinion.sign.firm", firm=firm),
                t("doc.opinion.sign.head"),
                t("doc.with-note", text=t.figure("lawyer", "office"), note=lawyers),
                t("doc.sign.date"),
            ]
        ),
    ]
    mark = t("doc.mark.opinion" if meeting.status == "announced" else "doc.mark.opinion-unannounced")
    return Document([t("doc.opinion.number", number=t("doc.blank"))], [firm, title], blocks, mark)


def _conclusion(t: Translator, topic: str, **figures: object) -> Paragraph:
    return Paragraph(t(f"doc.opinion.on.{topic}", answer=t("doc.blank"), **figures), "strong")


def _convening(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    sitting, details = records.meeting.sitting, records.meeting.details
    days = (details.starts.date() - details.notice_date).days
    yield Heading(t("doc.opinion.section.notice"), 2)
    yield Paragraph(t("doc.opinion.notice", day=details.notice_date, days=days, medium=t("doc.blank")))
    yield from map(Paragraph, _limits(t, sitting))
    if details.grounds:
        yield fact(t, "grounds", details.grounds)
    for each in details.proposals:
        lines = proposer_lines(t, each)
        if run := stated_run(details, each):
            lines.append(t("doc.notice.missed", count=run))
        if lines:
            words = t("doc.clause-separator").join(lines)
            yield Paragraph(t("companydoc.missed-on", proposals=each.id, missed=words))
    yield from list(changes(t, records)) or [Paragraph(t("doc.opinion.unchanged"))]
    yield Heading(t("doc.section.held"), 2)
    yield from meeting_facts(t, sitting)
    if not sitting.objection:
        yield officer_line(t, records, "chair")


def _limits(t: Translator, sitting: Sitting) -> Iterator[str]:
    """The rulebook's days, for the lawyer to hold the real ones against."""
    for name, due in deadlines(sitting).items():
        if name not in ("change_by", "announce_by"):
            yield t.cite(t("doc.opinion.limit", name=name, day=due.day), due.article)


def _standing(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    sitting = records.meeting.sitting
    yield fact(t, "convener", convener_words(t, sitting))
    if usual := sitting.rulebook.convening:
        yield Paragraph(
            t.cite(t("doc.opinion.usual-convener", who=capacity_name(t, usual.by)), usual.article)
        )
    yield from attendance_summary(t, records)
    if officers(t, records, "guest"):
        yield officer_line(t, records, "guest")


def _voting_rights(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """In totals, as the opinion is disclosed."""
    details, rulebook, count = records.meeting.details, records.meeting.rulebook, records.audit_trail.count
    loaded = {each.purpose: each for each in records.proceedings.values() if isinstance(each, RegisterEntry)}
    for purpose, each in loaded.items():
        yield Paragraph(t("doc.opinion.register", purpose=purpose, accounts=each.accounts, total=each.total))
    whole = count.result.outstanding
    if excluded := whole - count.result.voting_total:
        found = {
            (holder.key, each.reason)
            for each in details.excluded
            if (holder := records.holders.find(each.account))
        }
        reasons = [
            t("doc.with-note", text=t.figure(reason, "reason"), note=t.figure(holders, "holders"))
            for reason, holders in sorted(Counter(reason for _, reason in found).items())
        ]
        line = t("doc.opinion.excluded", votes=excluded, part=share(excluded, whole), reasons=reasons)
        yield Paragraph(t.cite(line, rulebook.no_vote.article))
    else:
        yield Paragraph(t("doc.opinion.none-excluded"))
    if records.closing is not None:
        sold = [lost for each in count.holders if (lost := each.rights.votes - each.rights.weight)]
        line = (
            t("doc.opinion.sold", holders=len(sold), votes=sum(sold)) if sold else t("doc.opinion.none-sold")
        )
        yield Paragraph(t.cite(line, rulebook.closing_register))


def _voting(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    yield Paragraph(t("doc.opinion.counted-by-rules"))
    yield from map(Paragraph, counting_rules(t, records.meeting.sitting))
    named = [each for each in _COUNTING if officers(t, records, each)]
    yield from (officer_line(t, records, each) for each in dict.fromkeys((*_COUNTING[:2], *named)))
    yield from deferred_votes(t, records)
    yield from (spoken(t, each) for each in minuted(records.proceedings, "recount").values())
    yield from uncounted(t, records)
    yield from digest_lines(t, records)


def _results(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    if records.audit_trail.count.result.provisional:
        yield Paragraph(t("tally.provisional"), "strong")
    yield from proposal_results(t, records, with_effect=False)
    yield Paragraph(t("doc.rounding"), "note")
    yield _conclusion(t, "results")
    if of_class := [each.id for each in records.meeting.details.proposals if each.electorate]:  # 7.1.1
        yield _conclusion(t, "class", proposals=listed(t, of_class))
