"""What the ledger says happened: who held office, what was said, and what was changed on the way."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import get_args

from bot.documents.layout.blocks import Block, Paragraph
from bot.documents.sections.phrases import known
from bot.i18n import CHINESE, Translator
from bot.usecases.common.entries import (
    DetailsEntry,
    Entries,
    MandateEntry,
    MinuteEntry,
    Office,
    Topic,
    unstruck,
)
from bot.usecases.deferral.unanimous_status import TOPICS, questions_in
from bot.usecases.onsite.officers import serving
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import listed
from bot.wording.deferral import minute_lines
from rules.adjourning import place_of
from rules.meeting import Meeting

# The details whose change is stated with both values, and their labels.
_STATED = {
    "starts": "starts",
    "ends": "ends",
    "record_date": "record-date",
    "voting_opens": "opens",
    "voting_closes": "closes",
    "outstanding": "outstanding",
}


def minuted(entries: Entries, *topics: Topic) -> dict[int, MinuteEntry]:
    return {
        seq: each
        for seq, each in unstruck(entries).items()
        if isinstance(each, MinuteEntry) and each.topic in topics
    }


def officers(t: Translator, records: MeetingRecords, office: Office) -> str:
    named = serving(records.meeting.rulebook, minuted(records.proceedings, "officer"))
    names = dict.fromkeys(entry.name for _, held, entry in named if held == office)
    if office == "law-firm" and not names and (drafted := records.meeting.details.law_firm):
        return t.figure(drafted)
    return listed(t, names)


def officer_line(t: Translator, records: MeetingRecords, office: Office) -> Paragraph:
    return Paragraph(
        t("doc.labelled", label=t.figure(office, "office"), value=known(t, officers(t, records, office)))
    )


def spoken(t: Translator, entry: MinuteEntry) -> Paragraph:
    text = entry.text
    if (
        entry.topic in ("check-in-closed", "recount") and text.count("\n") == 1
    ):  # our own words, in both languages
        text = text.split("\n")[t.language != CHINESE]
    name = entry.name or (t.figure(entry.office, "office") if entry.office else entry.by_name)
    return Paragraph(t(f"doc.said.{entry.topic}", name=name, text=text, time=entry.at))


def unknown_minutes(t: Translator, entries: Entries) -> Iterator[Block]:
    """What another version minuted under a topic that this one lacks, as it was stored."""
    for each in unstruck(entries).values():
        if isinstance(each, MinuteEntry) and each.topic not in get_args(Topic):
            name = t("doc.with-note", text=each.name or each.by_name, note=each.topic)
            yield Paragraph(t("doc.said.remark", name=name, text=each.text))


def questions(t: Translator, entries: Entries) -> Iterator[Block]:
    """Each with its answers. Where none is recorded, only those who were there know if one was given."""
    asked, answers = minuted(entries, "question"), minuted(entries, "answer").values()
    for seq, question in asked.items():
        yield spoken(t, question)
        replies = [spoken(t, each) for each in answers if each.answers == seq]
        yield from replies or [Paragraph(t("doc.unanswered", answer=t("doc.blank")))]
    yield from (spoken(t, each) for each in answers if each.answers not in asked)


def deferred_votes(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """Each time that the meeting was asked, whatever it answered."""
    for each in questions_in(records.meeting, minuted(records.proceedings, *TOPICS), records.made_at):
        yield from map(Paragraph, minute_lines(t, records.meeting, each))


def changes(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """Since the notice: each change of its details, each break in voting, and an early end."""
    versions = [each for each in records.proceedings.values() if isinstance(each, DetailsEntry)]
    for old, new in pairwise(versions):
        what = list(_differences(t, old.meeting, new.meeting))
        if what:
            yield Paragraph(t("doc.change.made", time=new.at, what=t("doc.clause-separator").join(what)))
        if new.reason and new.cause != "deferral":  # its conditions stand under the proposal
            yield Paragraph(t("doc.change.reason", reason=new.reason))
        if new.cause == "adjournment":
            yield Paragraph(t.cite(t("doc.change.agreed"), new.rulebook.articles.adjournment))
    if ended := records.meeting.details.terminated:
        yield Paragraph(t("doc.change.terminated", time=ended))


def last_amended(t: Translator, entries: Entries) -> date | None:
    versions = [each for each in entries.values() if isinstance(each, DetailsEntry)]
    days = [
        new.at.date() for old, new in pairwise(versions) if any(_differences(t, old.meeting, new.meeting))
    ]
    return max(days, default=None)


def _differences(t: Translator, old: Meeting, new: Meeting) -> Iterator[str]:
    if gap := next(
        (each for each in new.suspensions if each.room_only and each not in old.suspensions), None
    ):
        yield t("doc.change.room-gap", since=gap.since, until=gap.until)
    elif old.suspensions != new.suspensions and new.suspensions:
        yield t("doc.change.resumed" if new.suspensions[-1].until else "doc.change.suspended")
    if old.adjournments != new.adjournments and new.adjournments:
        made = new.adjournments[-1]
        yield (
            t("doc.change.adjourned", until=made.until) if made.since < made.until else t("doc.change.moved")
        )
    values = {label: (getattr(old, name), getattr(new, name)) for name, label in _STATED.items()}
    values["place"] = place_of(old), place_of(new)
    values["form"] = t.figure(old.form, "form"), t.figure(new.form, "form")
    for label, (was, now) in values.items():
        if was != now:
            key = "doc.change.term" if was else "doc.change.set"
            yield t(key, label=t(f"doc.label.{label}"), was=was, now=now or "—")
    before, after = (
        {
            each.id: each.model_copy(update={"recused": (), "deferred_by": (), "deferred": False})
            for each in details.proposals
        }
        for details in (old, new)
    )
    for key in before | after:
        if before.get(key) != after.get(key):
            how = "added" if key not in before else "withdrawn" if key not in after else "amended"
            yield t(f"doc.change.{how}", id=key)


def corrections(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    numbers = {each.strikes: seq for seq, each in records.proceedings.items() if each.kind == "correction"}
    for struck, each in records.audit_trail.corrections.items():
        mandate, rest = records.proceedings.get(struck), records.proceedings.get(numbers[struck] + 1)
        if each.paper is None and isinstance(mandate, MandateEntry) and isinstance(rest, MandateEntry):
            # No slip: a change of agenda took these instructions away, and the rest was entered again.
            gone = [
                key
                for key in (*mandate.instructions, *mandate.allocations)
                if key not in {*rest.instructions, *rest.allocations}
            ]
            holder = records.holders.find(each.account)
            name = holder.name if holder else each.account
            yield Paragraph(t("companydoc.lapsed", time=each.at, name=name, proposals=gone, entry=struck))
        elif each.dispute and each.paper:
            names = list(dict.fromkeys([each.paper.entered_by_name, each.by_name]))
            yield Paragraph(
                t("doc.struck-on-dispute", time=each.at, names=names, entry=struck, reason=each.reason)
            )
        else:
            yield Paragraph(
                t("doc.corrected", time=each.at, name=each.by_name, entry=struck, reason=each.reason)
            )
