"""Which documents a meeting has, and each as a named file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from bot import progress
from bot.documents.announcement import announcement, missed_quorum
from bot.documents.check_in_book import check_in_book
from bot.documents.count_files import zipped
from bot.documents.layout.blocks import Document, reworded
from bot.documents.layout.excel import as_excel
from bot.documents.layout.word import as_word
from bot.documents.legal_opinion import legal_opinion
from bot.documents.litigation import litigation_list
from bot.documents.mandates import mandates
from bot.documents.minutes import minutes
from bot.documents.notice import notice
from bot.documents.reminder import reminder
from bot.documents.workbook import workbook
from bot.i18n import Translator
from bot.store.engine.schema import batches
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.phase import phase_of, room_still_sits
from bot.usecases.records.exporting import MeetingRecords
from rules.findings import refusal
from rules.reconvening import decided_nothing

Kind = Literal[
    "notice",
    "reminder",
    "mandates",
    "sign-in",
    "announcement",
    "no-quorum",
    "legal-opinion",
    "minutes",
    "workbook",
    "litigation",
]

Mask = Callable[[str], str]

NOTICES: tuple[Kind, ...] = ("notice", "reminder")  # they show nothing of who came or voted
DRAFTS: tuple[Kind, ...] = ("reminder", "legal-opinion")  # for others to finish, so no part of the record
_MANDATES_A_FILE = 500  # each takes a page or two


class File(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True, slots=True)
class _DocumentKind:
    exists: Callable[[StoredMeeting], bool]
    write: Callable[[Translator, MeetingRecords], Document] | None  # none for the workbook


def _published(meeting: StoredMeeting) -> bool:
    return meeting.status != "draft"


def _counted(meeting: StoredMeeting) -> bool:
    return meeting.status in ("published", "announced") and meeting.register_id is not None


def _is_public(meeting: StoredMeeting) -> bool:
    return meeting.rulebook.votes_per != "head"


_KINDS: dict[Kind, _DocumentKind] = {
    "notice": _DocumentKind(bool, notice),
    "reminder": _DocumentKind(lambda each: each.status == "published" and _is_public(each), reminder),
    "mandates": _DocumentKind(_published, lambda t, each: mandates(t, each.meeting, each.signed_mandates)),
    "sign-in": _DocumentKind(lambda each: _published(each) and each.details.form != "remote", check_in_book),
    "announcement": _DocumentKind(_counted, announcement),
    "no-quorum": _DocumentKind(
        lambda each: _counted(each) and _is_public(each) and each.rulebook.quorum is not None, missed_quorum
    ),
    "legal-opinion": _DocumentKind(lambda each: _counted(each) and _is_public(each), legal_opinion),
    "minutes": _DocumentKind(_counted, minutes),
    "workbook": _DocumentKind(_counted, None),
    "litigation": _DocumentKind(
        lambda each: _counted(each) and any(one.litigation for one in each.details.proposals), litigation_list
    ),
}


def kinds_of(meeting: StoredMeeting, now: datetime) -> list[Kind]:
    """Those that it may have. Whether there are mandates, or a quorum, only its records say."""
    over = phase_of(meeting, now) in ("closed", "announced")
    timely = {"reminder": not over, "no-quorum": over and not _sits(meeting, now)}
    return [kind for kind, each in _KINDS.items() if each.exists(meeting) and timely.get(kind, True)]


def _sits(meeting: StoredMeeting, now: datetime) -> bool:
    return meeting.status == "published" and room_still_sits(meeting, now)


def _is_empty(records: MeetingRecords, kind: Kind) -> bool:
    if kind == "no-quorum":
        return not decided_nothing(each.outcome for each in records.audit_trail.count.result.proposals)
    return kind == "mandates" and not records.signed_mandates


def file_of(t: Translator, records: MeetingRecords, kind: Kind, mask: Mask | None = None) -> File:
    """`mask` is given every text in it."""
    meeting, write = records.meeting, _KINDS[kind].write
    t = t.about(meeting.rulebook)
    if kind not in kinds_of(meeting, records.made_at):
        raise refusal("doc.unavailable", document=t(f"doc.kind.{kind}"), why=_why_not(t, meeting, kind))
    if _is_empty(records, kind):
        raise refusal("doc.no-mandates" if kind == "mandates" else "doc.quorum-met")
    progress.report("doc.progress.writing", name=t(f"doc.kind.{kind}"))
    if write is None:
        return File(file_name(t, meeting, kind, "xlsx"), as_excel(workbook(t, records), mask or str))

    def drawn(document: Document) -> File:
        return word_file(t, meeting, kind, reworded(document, mask) if mask else document, records.made_at)

    if kind == "mandates" and len(records.signed_mandates) > _MANDATES_A_FILE:
        return File(file_name(t, meeting, kind, "zip"), zipped(dict(_volumes(t, records, drawn))))
    return drawn(write(t, records))


def _volumes(t: Translator, records: MeetingRecords, drawn: Callable[[Document], File]) -> Iterator[File]:
    for number, some in enumerate(batches(records.signed_mandates, _MANDATES_A_FILE), 1):
        name, content = drawn(mandates(t, records.meeting, some))
        name = name.replace(".docx", f"-{number:03}.docx")
        progress.report("doc.progress.writing", name=name)
        yield File(name, content)


def every_file(
    t: Translator, records: MeetingRecords, *, drafts: bool = False, mask: Mask | None = None
) -> dict[Kind, File]:
    kinds = [kind for kind in kinds_of(records.meeting, records.made_at) if drafts or kind not in DRAFTS]
    return {kind: file_of(t, records, kind, mask) for kind in kinds if not _is_empty(records, kind)}


def word_file(
    t: Translator, meeting: StoredMeeting, kind: str, document: Document, made_at: datetime
) -> File:
    return File(file_name(t, meeting, kind, "docx"), as_word(t, document, made_at))


def file_name(t: Translator, meeting: StoredMeeting, kind: str, extension: str) -> str:
    details = meeting.details
    words = f"{details.security_code or ''} {details.starts:%Y%m%d} {t(f'doc.kind.{kind}')}"
    stem = "-".join(re.findall(r"\w+", words))
    return f"{stem}.{extension}"


def _why_not(t: Translator, meeting: StoredMeeting, kind: Kind) -> str:
    if meeting.status == "draft":
        return t("meeting.still-draft")
    if kind == "sign-in":
        return t("doc.no-room")
    if meeting.status == "cancelled":
        return t("meeting.cancelled")
    if kind in ("reminder", "no-quorum", "legal-opinion") and not _is_public(meeting):
        return t("doc.not-public")
    if kind == "reminder":
        return t("doc.voting-over")
    if kind == "no-quorum" and meeting.rulebook.quorum is None:
        return t("doc.attendance.no-quorum-rule")
    if meeting.register_id is None:
        return t("register.record-missing", day=meeting.details.record_date)
    return t("doc.voting-not-over" if kind == "no-quorum" else "doc.no-litigation")
