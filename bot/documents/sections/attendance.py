"""Who attended, through whom, and whether they were enough."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from bot.documents.layout.blocks import MOST_LISTED, Block, Cell, Paragraph, Table
from bot.documents.sections.members import roll
from bot.documents.sections.phrases import centred, column, face_value, figures, instructions, share
from bot.i18n import Translator
from bot.usecases.common.entries import MandateEntry
from bot.usecases.records.attendees import Attendee
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.channels import attendance_by_channel, attendance_line, channel_name, channel_of
from bot.wording.common import listed, portion_phrase
from rules.ballots import EXCHANGE
from rules.franchise import Rights
from rules.outcome import Hurdle, Result


def attendance_summary(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    result, everyone = records.audit_trail.count.result, records.attendees
    voting, votes = [each for each in everyone if each.votes], result.attending_votes
    yield Paragraph(t("doc.attendance.whole", outstanding=result.outstanding, voting=result.voting_total))
    yield Paragraph(
        t(
            "doc.attendance.present",
            holders=result.attending_holders,
            votes=votes,
            yuan=face_value(votes),
            of_voting=share(votes, result.voting_total),
            of_outstanding=share(votes, result.outstanding),
        )
    )
    if records.meeting.sitting.objection:
        silent = [each.votes for each in voting if each.silent]
        yield Paragraph(t("doc.attendance.silent", holders=len(silent), votes=sum(silent)))
    elif records.meeting.rulebook.votes_per == "holding":
        on_site = [each.votes for each in voting if each.on_site]
        rest = {"others": len(voting) - len(on_site), "other_votes": votes - sum(on_site)}
        yield Paragraph(t("doc.attendance.ways", holders=len(on_site), votes=sum(on_site), **rest))
        if rest["others"]:
            by_channel = attendance_by_channel((each.counted, each.on_site) for each in voting)
            yield Paragraph(attendance_line(t, by_channel))
    represented = [each for each in voting if each.agents]
    agents = {name for each in represented for name in each.agents}
    yield Paragraph(
        t("doc.attendance.proxies", holders=len(represented), agents=len(agents))
        if agents
        else t("doc.attendance.no-proxies")
    )
    if voteless := len(everyone) - len(voting):
        article = records.meeting.rulebook.no_vote.article
        yield Paragraph(t.cite(t("doc.attendance.voteless", holders=voteless), article))
    yield from _validity(t, result)


def measured(t: Translator, what: str, hurdle: Hurdle) -> str:
    """A rule with its denominator, the votes that it takes and the votes that there were."""
    return t(
        f"doc.hurdle.{what}",
        rule=portion_phrase(t, hurdle.rule, hurdle.of),
        whole=hurdle.whole,
        needed=hurdle.needed,
        votes=hurdle.votes,
        verdict=t("doc.met" if hurdle.cleared else "doc.not-met"),
    )


def shared_quorum(result: Result) -> Hurdle | None:
    quorums = {each.quorum for each in result.proposals}
    return quorums.pop() if len(quorums) == 1 else None


def _validity(t: Translator, result: Result) -> Iterator[Block]:
    if result.termination:
        yield Paragraph(measured(t, "termination", result.termination))
    elif quorum := shared_quorum(result):
        yield Paragraph(measured(t, "quorum", quorum), "body" if quorum.cleared else "strong")
    else:
        varies = any(each.quorum for each in result.proposals)
        yield Paragraph(t("doc.attendance.quorum-varies" if varies else "doc.attendance.no-quorum-rule"))


def voting_right(t: Translator, rights: Rights) -> str:
    notes = [t.figure(each.reason, "reason") for each in rights.exclusions]
    if rights.weight < rights.votes:
        notes.append(t("doc.right.sold"))
    if rights.weight and rights.barred:
        notes.append(t("doc.right.barred", proposals=listed(t, rights.barred)))
    has = "none" if not rights.weight else "whole" if rights.weight == rights.holder.holding else "part"
    words = t(f"doc.right.{has}")
    return t("doc.with-note", text=words, note=listed(t, notes)) if notes else words


def authority(t: Translator, mandate: MandateEntry) -> str:
    parts = [instructions(t, mandate.instructions)] if mandate.instructions else []
    parts += [t("companydoc.allocation", id=key, votes=votes) for key, votes in mandate.allocations.items()]
    return listed(t, [*parts, t("doc.discretion.yes" if mandate.discretion else "doc.discretion.no")])


def attendee_table(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """Everyone present (6.1). Where they are too many for Word, the workbook has the list."""
    if records.meeting.rulebook.votes_per == "head":
        yield from roll(t, records)
        return
    shown = listed_attendees(records)
    if len(shown) > MOST_LISTED:
        names = {"file": t("doc.kind.workbook"), "sheet": t("doc.sheet.attendees")}
        yield Paragraph(t("doc.annex.attendees", holders=len(shown), **names), "strong")
        shown = [each for each in shown if each.on_site]
        if not 0 < len(shown) <= MOST_LISTED:
            return
        yield Paragraph(t("doc.annex.on-site"))
    yield attendees_table(t, records, shown)


def listed_attendees(records: MeetingRecords) -> list[Attendee]:
    return [each for each in records.attendees if not each.silent]


def attendees_table(t: Translator, records: MeetingRecords, attendees: list[Attendee]) -> Table:
    """With each one's capacity, authority, face value and right to vote."""
    outstanding, in_yuan = (
        records.audit_trail.count.result.outstanding,
        records.meeting.rulebook.body == "bond",
    )
    mandates: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for each in records.signed_mandates:
        if each.holder:
            mandates[each.holder.key, each.entry.agent].append(authority(t, each.entry))
    words, exchange = cache(t), channel_name(t, EXCHANGE)

    def row(attendee: Attendee) -> list[Cell]:
        rights = attendee.counted.rights
        holder, holding, blank = rights.holder, rights.holder.holding, [words("doc.blank")]
        through = [
            t("doc.with-note", text=name, note=" / ".join(mandates.get((holder.key, name), blank)))
            for name in attendee.agents
        ]
        through += [t("doc.with-note", text=name, note=t("doc.for-the-holder")) for name in attendee.came_as]
        way = words("doc.way.on-site" if attendee.on_site else "doc.way.remote")
        return [
            "\n".join([holder.name, *holder.accounts]),
            exchange if channel_of(attendee.counted, attendee.on_site) == EXCHANGE else way,
            "\n".join(through) or words("doc.in-person"),
            face_value(holding) if in_yuan else holding,
            share(holding, outstanding),
            voting_right(t, rights),
            attendee.votes,
        ]

    columns = [column(t, "holder-account", 20), centred(t, "way", 9), column(t, "through", 20)]
    columns += [figures(t, "face-value" if in_yuan else "holding", 15), figures(t, "of-outstanding", 13)]
    return Table(
        [*columns, centred(t, "has-vote", 12), figures(t, "votes-attending", 12)], map(row, attendees)
    )
