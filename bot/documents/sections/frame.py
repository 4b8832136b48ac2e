"""How a document opens and closes, and the facts of the meeting that most of them state."""

from collections.abc import Iterable, Iterator
from datetime import date

from bot.documents.layout.blocks import Block, Document, Paragraph
from bot.documents.sections.phrases import fact, known, labelled
from bot.documents.sections.warranty import convener_words, warranty
from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import adjournment_lines, gap_lines
from rules.meeting import Meeting, Sitting
from rules.retention import retention_of
from rules.voting_gaps import remote_spans

_KINDS = ("annual", "extraordinary", "regular", "interim")


def framed(
    t: Translator,
    meeting: StoredMeeting,
    kind: str,
    blocks: Iterable[Block],
    *,
    public: bool = False,
    mark: str = "",
    landscape: bool = False,
) -> Document:
    """A `public` one is an announcement, with a number and the statement of responsibility."""
    details = meeting.details
    if public:
        blocks = [Paragraph(warranty(t, meeting.sitting), "boxed"), *blocks]
    title = [known(t, details.issuer), t(f"doc.title.{kind}", meeting=details.title)]
    marks = {"draft": t("doc.mark.draft"), "cancelled": t("doc.mark.cancelled")}
    return Document(_masthead(t, meeting, public), title, blocks, marks.get(meeting.status, mark), landscape)


def _masthead(t: Translator, meeting: StoredMeeting, public: bool) -> list[str]:
    """A bond's announcement has its issuer's stock on the first line, and the bond on the second."""
    details = meeting.details

    def line(kind: str, code: object, name: object) -> list[str]:
        return [labelled(t, f"{kind}-code", known(t, code)), labelled(t, f"{kind}-name", known(t, name))]

    number = labelled(t, "announcement-number", t("doc.blank")) if public else ""
    if meeting.rulebook.body == "bond":
        bond = line("bond", details.security_code, details.security_name)
        if public or details.stock_code:
            return [*line("security", details.stock_code, details.stock_name), number, *bond]
        return bond
    if details.security_name is None and meeting.rulebook.votes_per == "head":
        return [number]
    return [*line("security", details.security_code, details.security_name), number]


def governing_texts(t: Translator, sitting: Sitting) -> str:
    title = t.figure(sitting.rulebook.title)
    if title.startswith("《") and title.endswith("》"):
        title = title[1:-1]
    return t("doc.basis", rules=title.replace("《", "〈").replace("》", "〉"))


def legal_basis(t: Translator, sitting: Sitting) -> Paragraph:
    """It names the texts. Whether the meeting kept to them is for the lawyer to say."""
    return fact(t, "rulebook", governing_texts(t, sitting))


def until_announced(t: Translator, meeting: StoredMeeting) -> str:
    """The mark on whatever shows a result that is still secret."""
    return "" if meeting.status == "announced" else t("doc.mark.unannounced")


def closing(t: Translator, details: Meeting, day: date | None, *, public: bool = True) -> Iterator[Block]:
    if public:
        yield Paragraph(t("doc.hereby"))
    yield Paragraph(known(t, details.convener), "closing")
    yield Paragraph(known(t, day), "closing")


def meeting_facts(t: Translator, sitting: Sitting) -> Iterator[Block]:
    details = sitting.meeting
    yield fact(t, "meeting", details.title)
    if details.kind in _KINDS:
        yield Paragraph(t(f"companydoc.kind.{details.kind}"))
    yield fact(t, "convener", convener_words(t, sitting))
    if not sitting.objection:
        yield fact(t, "starts", details.starts)
    if details.ends:
        yield fact(t, "ends", details.ends)
    yield fact(t, "form", t.figure(details.form, "form"))
    if details.form != "remote":
        yield fact(t, "place", details.place)
    yield from map(Paragraph, adjournment_lines(t, sitting))
    yield fact(t, "method", t("doc.method.objection" if sitting.objection else f"doc.method.{details.form}"))
    if details.voting_opens:
        spans = (t("doc.span", since=since, until=until) for since, until in remote_spans(details))
        whole = t("doc.span", since=details.voting_opens, until=known(t, details.voting_closes))
        window = t("doc.clause-separator").join(spans) or whole
        yield fact(t, "objection-period" if sitting.objection else "window", window)
    yield from (Paragraph(each, "strong") for each in gap_lines(t, sitting))
    if sitting.rulebook.record_date:
        yield fact(t, "record-date", details.record_date)


def digest_lines(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """Ties a document to the ledger that it was written from."""
    last = records.last
    final = records.meeting.status == "announced"
    yield Paragraph(
        t("doc.digest.final" if final else "doc.digest.so-far", entries=last.seq, time=records.made_at)
    )
    yield Paragraph(last.hash, "note")


def retention_line(t: Translator, sitting: Sitting) -> str:
    kept = retention_of(sitting)
    if kept.until:
        return t.cite(t("doc.keep.until", day=kept.until), kept.article)
    if kept.period is None:
        return t.cite(t("doc.keep.for-ever"), kept.article)
    unit = t(f"doc.unit.{kept.period.unit}")
    return t.cite(t("doc.keep.unknown", number=kept.period.count, unit=unit), kept.article)
