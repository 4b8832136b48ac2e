"""Amendments of a notice, and the consent to them, as chat and the command line show them."""

from dataclasses import replace
from typing import get_args

from bot.i18n import Translator
from bot.store.tables.registers.declarations import Declaration
from bot.usecases.amendments.consent_status import Consent, Position
from bot.usecases.amendments.consenting import subject_of
from bot.usecases.amendments.feedback import Turnout
from bot.usecases.deferral.on_request import Requests
from bot.wording.common import candidate_lines, conflict_line, passing_rules, proposer_lines
from bot.wording.phrases import proposal_line
from rules.amendments import altered_proposals
from rules.basics import Text
from rules.deadlines import mandates_by
from rules.franchise import Rights
from rules.meeting import Meeting, Proposal, Sitting

_FACTS = {
    "starts": "starts",
    "ends": "ends",
    "form": "form",
    "place": "place",
    "record_date": "record-date",
    "voting_opens": "opens",
    "voting_closes": "closes",
    "feedback_by": "feedback-by",
}


def change_heading(t: Translator, cause: str, before: Meeting, after: Meeting) -> str:
    if cause == "postponement" and after.starts <= before.starts:
        return t("amend.cause.earlier" if after.starts < before.starts else "amend.cause.hours")
    return t(f"amend.cause.{cause}")


def change_lines(t: Translator, cause: str, before: Meeting, sitting: Sitting, reason: str) -> list[str]:
    """What changed, before and after, and why. `sitting` has the new details."""
    after, lines = sitting.meeting, []
    for key, name in _FACTS.items():
        old, new = getattr(before, key), getattr(after, key)
        if old != new:
            lines += _was_and_is(t, t(f"amend.fact.{name}"), old, new, "form" if key == "form" else "")
    if cause == "postponement" and after.record_date and before.record_date == after.record_date:
        lines.append(t("amend.record-date-same", day=after.record_date))
    if (last := mandates_by(sitting)) and before.starts != after.starts:
        lines.append(t.cite(t("notice.mandates-by", last=last), sitting.rulebook.proxy.article))
    earlier = replace(sitting, meeting=before)
    for key in altered_proposals(before, after):
        lines += _proposal_lines(t, sitting, earlier.agenda.get(key), sitting.agenda.get(key))
    if cause == "cancellation":
        lines.append(t("amend.called-off", starts=after.starts))
    if cause == "solicitation":
        lines += [t.figure(after.solicitation), ""]
        lines += [proposal_line(t, each) for each in after.proposals]
        lines += ["", t.cite(t("solicit.free-choice"), sitting.rulebook.articles.soliciting)]
    return [*lines, "", t("amend.reason", reason=reason)] if reason else lines


def _was_and_is(t: Translator, what: str, old: object, new: object, form: str = "") -> list[str]:
    was, now = (t("amend.nothing") if each is None else t.figure(each, form) for each in (old, new))
    if isinstance(old, Text) and was == now:  # it is the other language that changed
        was, now = (
            " / ".join(filter(None, (each.zh, each.en))) for each in (old, new) if isinstance(each, Text)
        )
    return [t("amend.was-and-is", what=what, was=was, now=now)]


def _proposal_lines(t: Translator, sitting: Sitting, old: Proposal | None, new: Proposal | None) -> list[str]:
    if old and new:
        lines = []
        if old.title != new.title:
            lines += _was_and_is(t, t("amend.fact.title", id=new.id), old.title, new.title)
        if old.text != new.text:
            lines += _was_and_is(t, t("amend.fact.text", id=new.id, title=new.title), old.text, new.text)
        return lines
    if new is None:
        return [t("amend.withdrawn", id=old.id, title=old.title)] if old else []
    return [
        t("amend.added", id=new.id, title=new.title),
        *([t.figure(new.text)] if new.text else []),
        *candidate_lines(t, new),
        *proposer_lines(t, new),
        *passing_rules(t, sitting, new),
        *(conflict_line(t, sitting, group) for group in sitting.conflict_groups if new.id in group),
    ]


def turnout_lines(t: Translator, turnout: Turnout) -> list[str]:
    coming = sum(each for _, each in turnout.answers)
    lines = [
        t("feedback.until", last=turnout.meeting.details.feedback_by),
        t("feedback.total.coming", holders=coming, votes=turnout.coming),
        t("feedback.total.absent", holders=len(turnout.answers) - coming, votes=turnout.absent),
        t("feedback.total.silent", votes=turnout.total - turnout.coming - turnout.absent),
    ]
    if (quorum := turnout.meeting.rulebook.quorum) and turnout.needed:
        key = "feedback.short" if turnout.falls_short else "feedback.enough"
        figures = {"needed": turnout.needed, "total": turnout.total, "more": turnout.needed - turnout.coming}
        lines.append(t.cite(t(key, **figures), quorum.article))
    return lines


def answer_line(t: Translator, rights: Rights, coming: bool) -> str:
    key = "feedback.line.coming" if coming else "feedback.line.absent"
    return t(key, who=f"{rights.holder.account} {rights.holder.name}", votes=rights.votes)


def declared_scope(t: Translator, reason: str, proposal: str | None) -> str:
    if proposal is None:
        return t("declare.scope.meeting", reason=reason)
    return t("declare.scope.proposal", proposal=proposal)


def declaration_lines(t: Translator, declared: Declaration) -> list[str]:
    who = f"{declared.account} {declared.holder_name}"
    return [
        t("declare.line", number=declared.id, who=who, time=declared.declared_at.replace(second=0)),
        declared_scope(t, declared.reason, declared.proposal),
        t("declare.details", details=declared.details),
        t(f"declare.state.{declared.state}"),
    ]


def consent_lines(t: Translator, consent: Consent) -> list[str]:
    """The first is a heading."""
    t, plan, request = t.about(consent.meeting.rulebook), consent.plan, consent.request
    lines = [t("consent.title", subject=subject_of(consent.amendment), title=consent.meeting.details.title)]
    if plan:
        after = replace(plan.meeting.sitting, meeting=plan.details)
        lines += [*change_lines(t, plan.cause, plan.meeting.details, after, request.reason), ""]
        lines.append(t.cite(t("consent.needed"), plan.consent))
    elif request.state == "open":
        lines += [t("consent.lapsed"), *map(t.explain, consent.obstacles)]
    else:
        lines.append(t(f"consent.state.{request.state}"))
    for position in get_args(Position):
        if (names := consent.names(position)) and (plan or position != "awaited"):
            lines.append(t("plan.line", name=t(f"consent.position.{position}"), value=names))
    if plan and consent.short_of_quorum and (quorum := consent.meeting.rulebook.quorum):
        lines.append(t.cite(t("consent.too-few", more=consent.short_of_quorum), quorum.article))
    return lines


def deferral_lines(t: Translator, requests: Requests) -> list[str]:
    """The first is a heading."""
    t, proposal = t.about(requests.meeting.rulebook), requests.proposal
    lines = [proposal_line(t, proposal)]
    if rule := requests.meeting.rulebook.deferral:
        key = "defer.in-effect" if requests.in_effect else "defer.not-yet"
        lines.append(t.cite(t(key, share=rule.attending.share, independents=rule.independents), rule.article))
    return lines + [t("defer.line", name=name, conditions=text or "—") for name, text in requests.conditions]
