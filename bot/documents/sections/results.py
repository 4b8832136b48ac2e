"""How each proposal fared, in the same words for the announcement and the minutes."""

from collections.abc import Iterator

from bot.documents.layout.blocks import Block, Cell, Column, Paragraph, Table
from bot.documents.sections.attendance import measured, shared_quorum
from bot.documents.sections.elections import election_outcome, election_result, is_decided
from bot.documents.sections.members import named_votes
from bot.documents.sections.phrases import centred, figures, pasted, share, titled
from bot.documents.sections.special_notes import binding_lines
from bot.i18n import Translator
from bot.usecases.common.entries import DetailsEntry
from bot.usecases.deferral.on_request import conditions_in
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import listed
from bot.wording.counting import small_investors_line
from rules.effect import Decision, Effect, authorisers, effect_of
from rules.meeting import Condition
from rules.naming import unnamed
from rules.outcome import OutcomeDoubt, ProposalResult
from rules.totals import Column as VoteColumn

_UNPUT = ("referred", "deferred")  # to the vote (38, 41), so no figures are given


def effects_announced(records: MeetingRecords) -> list[Effect]:
    """As things stood at the announcement, so that a later consent does not rewrite a dated document."""
    until = records.meeting.announced_at or records.made_at
    known = [each for each in records.decisions if each.recorded_at <= until]
    return [
        effect_of(records.meeting.sitting, each, known) for each in records.audit_trail.count.result.proposals
    ]


def alerts(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """What a reader must not miss, at the head of the announcement."""
    result = records.audit_trail.count.result
    flagged = {
        "failed": [each.proposal for each in result.proposals if each.outcome == "failed"],
        "undecided": [each.proposal for each in result.proposals if not is_decided(each)],
        "sensitive": [each.proposal for each in result.proposals if each.reading_sensitive],
        "last-resort": [each.proposal for each in result.proposals if each.last_resort],
        "class": [each.proposal for each in result.proposals if each.proposal.electorate],
        "ineffective": [
            each.proposal for each in effects_announced(records) if each.state in ("awaited", "refused")
        ],
    }
    yield Paragraph(t("doc.alerts"), "strong")
    if result.provisional:
        yield Paragraph(t.cite(t("tally.provisional"), records.meeting.rulebook.closing_register), "strong")
    if not flagged["failed"]:
        yield Paragraph(t("doc.none-failed"))
    article = records.meeting.rulebook.articles.flag_failed
    for name, proposals in flagged.items():
        if proposals:
            line = t(f"doc.alert.{name}", proposals=listed(t, (each.id for each in proposals)))
            yield Paragraph(t.cite(line, article if name in ("failed", "undecided") else None), "strong")
    for each in result.proposals:
        doubts = (warning for warning in each.warnings if isinstance(warning, OutcomeDoubt))
        yield from (Paragraph(t.explain(unnamed(doubt)), "strong") for doubt in doubts)
        if each.outcome in _UNPUT or (each.election and each.outcome == "failed"):
            yield Paragraph(t("companydoc.flagged", id=each.proposal.id, verdict=verdict(t, records, each)))
    if any(each.outcome == "passed" for each in result.proposals):
        yield from map(Paragraph, binding_lines(t, records.meeting.sitting))
    if article:
        yield Paragraph(t.cite(t("companydoc.changes-earlier", answer=t("doc.blank")), article))


def proposal_results(
    t: Translator, records: MeetingRecords, *, named: bool = False, with_effect: bool = True
) -> Iterator[Block]:
    """Warnings give accounts only if `named`, which a public document is not.

    Without `with_effect`, it says what consents there are, and not whether a resolution is in effect.
    """
    count, rulebook, sitting = records.audit_trail.count, records.meeting.rulebook, records.meeting.sitting
    for each, effect in zip(count.result.proposals, effects_announced(records), strict=True):
        proposal = each.proposal
        yield from titled(t, sitting, proposal)
        if proposal.text:
            yield from pasted(t, proposal.text)
        yield from _who_voted(t, records, each)
        yield from _figures(t, records, each)
        if each.quorum and not shared_quorum(count.result) and each.outcome not in _UNPUT:
            yield Paragraph(measured(t, "quorum", each.quorum))
        yield from _outcome(t, records, each)
        for warning in () if each.outcome in _UNPUT else each.warnings:
            yield Paragraph(t.explain(warning if named else unnamed(warning)))
        if effect.state != "not-passed":
            state, *conditions = effect_lines(t, effect, rulebook.articles.effect)
            yield from map(Paragraph, [state, *conditions] if with_effect else conditions)
        if proposal.litigation and each.outcome == "passed":
            held = [one.part.attends_with for one in authorisers(count, proposal)]
            line = t("doc.result.litigation", holders=len(held), bonds=sum(held))
            yield Paragraph(t.cite(line, rulebook.articles.litigation))


def _who_voted(t: Translator, records: MeetingRecords, result: ProposalResult) -> Iterator[Block]:
    proposal, rulebook = result.proposal, records.meeting.rulebook
    if proposal.electorate:
        yield Paragraph(t.cite(t("doc.result.class", entitled=result.entitled), rulebook.articles.class_vote))
    elif recused := records.audit_trail.count.result.voting_total - result.entitled:
        line = t("doc.result.recused", votes=recused)
        if rulebook.body != "bond":
            line = t("companydoc.recused", names=_names(t, records, proposal.recused), votes=recused)
        yield Paragraph(t.cite(line, rulebook.no_vote.article))
    if records.meeting.sitting.is_unnoticed(proposal):
        yield Paragraph(t.cite(t("body.unnoticed", proposal=proposal.id), rulebook.changes.unnoticed))


def _names(t: Translator, records: MeetingRecords, accounts: tuple[str, ...]) -> str:
    found = {holder.key: holder.name for each in accounts if (holder := records.holders.find(each))}
    return listed(t, found.values())


def _figures(t: Translator, records: MeetingRecords, result: ProposalResult) -> Iterator[Block]:
    rulebook = records.meeting.rulebook
    if result.outcome in _UNPUT:
        return
    if result.election:
        yield from election_result(t, result, result.election)
    elif rulebook.votes_per == "head":
        yield named_votes(t, records, result, columns_used(records))
    else:
        yield vote_table(t, records, result)
        if result.left_out:
            line = t(
                "doc.result.left-out",
                columns=rulebook.blanks.left_out,
                votes=result.left_out,
                base=result.base,
            )
            yield Paragraph(t.cite(line, rulebook.blanks.article))
        if rulebook.small_investors and result.small_investors is not None:
            line = small_investors_line(t, result.small_investors)
            yield Paragraph(t.cite(line, rulebook.small_investors.article))


def columns_used(records: MeetingRecords) -> list[VoteColumn]:
    blanks = records.meeting.rulebook.blanks
    return list(dict.fromkeys(("for", "against", "abstain", blanks.spoiled, blanks.missing)))


def vote_table(t: Translator, records: MeetingRecords, result: ProposalResult) -> Table:
    # A nominee that splits is in several columns, and once in the total.
    heads, proposal = records.audit_trail.heads, result.proposal.id
    lines = [
        (
            t.figure(each, "column"),
            heads[proposal, each],
            result.votes[each],
            share_of_base(records, result, each),
        )
        for each in columns_used(records)
    ]
    in_all = "—" if result.left_out else share(result.attending, result.attending)
    lines.append((t("doc.total"), heads[proposal, None], result.attending, in_all))
    rows: list[list[Cell]] = [
        [name, holders, votes, part, share(votes, result.entitled)] for name, holders, votes, part in lines
    ]
    columns = [centred(t, "choice", 12), figures(t, "holders", 12), figures(t, "units", 16)]
    for name, whole in (
        ("base" if result.left_out else "attending", result.base),
        ("entitled", result.entitled),
    ):
        columns.append(Column(t(f"doc.share-of.{name}", whole=whole), 26, "right"))
    return Table(columns, rows)


def share_of_base(records: MeetingRecords, result: ProposalResult, column: VoteColumn) -> str:
    """Votes that are left out of the base are no share of it."""
    left_out = column in (records.meeting.rulebook.blanks.left_out or ())
    return "—" if left_out else share(result.votes[column], result.base)


def verdict(t: Translator, records: MeetingRecords, result: ProposalResult) -> str:
    rulebook, proposal = records.meeting.rulebook, result.proposal
    if result.outcome == "referred" and (rule := rulebook.referral):
        return t.cite(
            t("companydoc.referred", attending=result.attending, least=rule.fewer_than), rule.article
        )
    if result.outcome == "deferred" and not rulebook.deferral:
        agreed = len(records.holders.keys_of(proposal.deferred_by))
        return t.cite(t("defer.all.verdict", holders=agreed), rulebook.changes.put_off)
    if result.outcome == "deferred" and rulebook.deferral:
        names = _names(t, records, proposal.deferred_by)
        return t.cite(t("companydoc.deferred", names=names), rulebook.deferral.article)
    if result.election and is_decided(result):
        return election_outcome(t, proposal, result.election)
    return t(f"doc.outcome.{result.outcome}")


def _outcome(t: Translator, records: MeetingRecords, result: ProposalResult) -> Iterator[Block]:
    if result.last_resort:
        yield Paragraph(t("tally.last-resort"))
    yield from (Paragraph(t.explain(each)) for each in result.bars)
    if is_decided(result) and not result.election:
        yield from (Paragraph(measured(t, "majority", each)) for each in result.hurdles)
    yield Paragraph(verdict(t, records, result), "strong")
    if result.outcome == "deferred" and records.meeting.rulebook.deferral:
        versions = (each for each in records.proceedings.values() if isinstance(each, DetailsEntry))
        asked = t("doc.clause-separator").join(conditions_in(versions, result.proposal.id).values())
        yield Paragraph(t("companydoc.deferred-until", answer=asked or t("doc.blank")))
    if result.reading_sensitive:
        valid = result.attending - result.votes["void"] - result.votes["uncast"]
        figures = {"valid": valid, "share": share(result.votes["for"], valid)}
        left_out = records.meeting.rulebook.blanks.left_out or ()
        counted_in = [each for each in ("void", "uncast") if each not in left_out]
        line = t("doc.result.sensitive", columns=counted_in, ruling=t("doc.blank"), **figures)
        yield Paragraph(line, "strong")


def effect_lines(t: Translator, effect: Effect, article: str | None) -> list[str]:
    state = t(f"effect.state.{effect.state}", since=effect.since)
    if effect.state == "not-passed" or not effect.conditions:
        return [state]
    return [t.cite(state, article), *(condition_line(t, *each) for each in effect.conditions.items())]


def condition_line(t: Translator, condition: Condition, decision: Decision | None) -> str:
    if decision is None:
        return t("effect.condition.awaited", condition=condition)
    return t(
        "effect.condition.given" if decision.given else "effect.condition.refused",
        condition=condition,
        day=decision.day,
        reference=decision.reference,
    )


def uncounted(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    if reasons := records.audit_trail.uncounted:
        lines = (t("doc.with-note", text=reason_words(t, why), note=lines) for why, lines in reasons.items())
        yield Paragraph(
            t("doc.uncounted", total=reasons.total(), reasons=t("doc.clause-separator").join(lines)), "note"
        )


def reason_words(t: Translator, reason: str) -> str:
    return t(f"doc.set-aside.{reason}") if reason in ("struck", "untaken") else t.figure(reason, "ignored")
