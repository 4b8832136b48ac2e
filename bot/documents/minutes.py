"""The minutes (39, 40; 6.1)."""

from collections.abc import Iterator
from typing import get_args

from bot.documents.layout.blocks import Block, Document, Heading, NewPage, Paragraph, Signatures
from bot.documents.sections.attendance import attendance_summary, attendee_table
from bot.documents.sections.frame import digest_lines, framed, meeting_facts, retention_line, until_announced
from bot.documents.sections.phrases import agenda_titles, fact
from bot.documents.sections.proceedings import (
    changes,
    corrections,
    deferred_votes,
    minuted,
    officer_line,
    officers,
    questions,
    spoken,
    unknown_minutes,
)
from bot.documents.sections.results import proposal_results, uncounted
from bot.documents.sections.signatures import sign_off_table
from bot.i18n import Translator
from bot.usecases.common.entries import Entries, Office
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import counting_rules

_SIGNING: tuple[Office, ...] = ("chair", "lawyer", "recorder", "scrutineer")
_NAMED: dict[str, tuple[Office, ...]] = {
    "shareholders": ("chair", "teller", "scrutineer", "lawyer"),
    "board": ("chair", "recorder"),
}


def minutes(t: Translator, records: MeetingRecords) -> Document:
    meeting, entries = records.meeting, records.proceedings
    provisional = records.audit_trail.count.result.provisional
    blocks: list[Block] = [
        Heading(t("doc.section.held")),
        *meeting_facts(t, meeting.sitting),
        fact(t, "rulebook", meeting.rulebook.title),
        *_officers(t, records),
        Heading(t("doc.section.attendance")),
        *attendance_summary(t, records),
        *attendee_table(t, records),
        *(spoken(t, each) for each in minuted(entries, "check-in-closed").values()),
        Heading(t("doc.section.agenda")),
        *agenda_titles(t, meeting.sitting),
        *_discussion(t, entries),
        Heading(t("doc.section.voting")),
        *map(Paragraph, counting_rules(t, meeting.sitting)),
        Heading(t("doc.section.results")),
        *([Paragraph(t("tally.provisional"), "strong")] if provisional else []),
        *proposal_results(t, records, named=True),
        *([] if meeting.rulebook.votes_per == "head" else [Paragraph(t("doc.rounding"), "note")]),
        *uncounted(t, records),
        *_other(t, records),
        NewPage(t("doc.title.minutes", meeting=meeting.details.title), t("doc.minutes.signature-page")),
        *_signatures(t, records),
    ]
    return framed(t, meeting, "minutes", blocks, mark=until_announced(t, meeting))


def _officers(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """A company's minutes leave a blank only for those whom its rules want named (43, 44)."""
    body = records.meeting.rulebook.body
    for office in get_args(Office):
        if office in _NAMED.get(body, (office,)) or officers(t, records, office):
            yield officer_line(t, records, office)
    if body == "shareholders":
        yield Paragraph(t("companydoc.management-present", answer=t("doc.blank")))


def _signatures(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    rulebook = records.meeting.rulebook
    if rulebook.articles.sign_off:
        yield from sign_off_table(t, records)
        signers = [t("companydoc.sign.secretary"), _signer(t, records, "recorder")]
    else:
        yield Paragraph(t("doc.minutes.confirmed"))
        signers = [t("doc.sign.convener"), *(_signer(t, records, each) for each in _SIGNING)]
        if rulebook.body == "shareholders":
            management = [t(f"companydoc.sign.{each}") for each in ("directors", "supervisors", "secretary")]
            signers = [*signers[:2], *management]
    yield Signatures([*signers, t("doc.sign.date")])


def _discussion(t: Translator, entries: Entries) -> Iterator[Block]:
    nothing = [Paragraph(t("doc.minutes.nothing-recorded", blank=t("doc.blank")))]
    yield Heading(t("doc.section.discussion"))
    yield Heading(t("doc.section.remarks"), 2)
    yield from [spoken(t, each) for each in minuted(entries, "remark").values()] or nothing
    yield Heading(t("doc.section.questions"), 2)
    yield from list(questions(t, entries)) or nothing


def _other(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    yield Heading(t("doc.section.other"))
    yield from changes(t, records)
    yield from deferred_votes(t, records)
    yield from corrections(t, records)
    yield from (
        spoken(t, each) for each in minuted(records.proceedings, "recount-request", "recount").values()
    )
    yield from unknown_minutes(t, records.proceedings)
    if records.meeting.details.form != "remote":
        yield fact(t, "declared", None)
    yield Paragraph(retention_line(t, records.meeting.sitting))
    yield from digest_lines(t, records)


def _signer(t: Translator, records: MeetingRecords, office: Office) -> str:
    title, names = t.figure(office, "office"), officers(t, records, office)
    return t("doc.with-note", text=title, note=names) if names else title
