"""How a meeting's rules and registers read, in chat, at the command line and on paper alike."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from bot.i18n import Translator
from rules.adjourning import place_of
from rules.deadlines import deadlines
from rules.majorities import last_resort_of, thresholds_of
from rules.meeting import Adjournment, Meeting, Proposal, Sitting
from rules.register import Register
from rules.rulebook import Rulebook
from rules.threshold import Portion
from rules.voting_gaps import voting_gaps

if TYPE_CHECKING:  # `bondvote count` uses this module, and loads no database
    from bot.store.tables.common.meetings import StoredMeeting
    from bot.store.tables.registers.registers import StoredRegister


def adjournment_line(t: Translator, rulebook: Rulebook, made: Adjournment) -> str:
    key = "moved" if made.since == made.until else "later-elsewhere" if made.place else "later"
    since = made.since.replace(second=0)
    line = t(f"adjourn.line.{key}", since=since, until=made.until, place=made.place)
    return t.cite(line, rulebook.articles.adjournment)


def adjournment_lines(t: Translator, sitting: Sitting) -> list[str]:
    return [adjournment_line(t, sitting.rulebook, each) for each in sitting.meeting.adjournments]


def adjournment_news(t: Translator, rulebook: Rulebook, details: Meeting) -> list[str]:
    """The latest one, and then what it means for someone who has yet to vote."""
    made = details.adjournments[-1]
    lines = [adjournment_line(t, rulebook, made)]
    if made.since == made.until:
        return lines
    if not made.place and (place := place_of(details)):
        lines.append(t("notice.fact.place", value=place))
    lines.append(t("adjourn.ends", time=details.ends) if details.ends else t("adjourn.chair-ends"))
    lines.append(t("adjourn.ballots-stand"))
    if details.voting_closes:
        lines.append(t("adjourn.remote-unchanged", closes=details.voting_closes))
    if made.until.date() != details.starts.date():
        renewable = rulebook.proxy.lodge_hours_before is None
        key = "suspend.mandates-lapse" if renewable else "adjourn.mandates-lapse"
        lines.append(t.cite(t(key, day=made.until.date()), rulebook.proxy.article))
    return lines


def gap_lines(t: Translator, sitting: Sitting) -> list[str]:
    return [
        t(f"notice.gap.{each.closed}", since=each.since, until=each.until or t("notice.gap.unended"))
        for each in voting_gaps(sitting)
    ]


def ballot_address_lines(t: Translator, details: Meeting) -> list[str]:
    names = ("contact_email", "contact_fax", "contact_address")
    return [t(f"notice.fact.{name}", value=value) for name in names if (value := getattr(details, name))]


def portion_words(t: Translator, rule: Portion, of: str) -> str:
    if rule.share == 1 and rule.inclusive:
        return t("word.portion.all", of=of)
    return t(
        "word.portion.inclusive" if rule.inclusive else "word.portion.exclusive", share=rule.share, of=of
    )


def portion_phrase(t: Translator, rule: Portion, of: str) -> str:
    return t.cite(portion_words(t, rule, of), rule.article)


def passing_rules(t: Translator, sitting: Sitting, proposal: Proposal) -> list[str]:
    """What it takes for a proposal to pass, as its notice must say."""
    lines = []
    if proposal.seats:
        rule = t("company.election.rule", seats=proposal.seats)
        lines.append(t.cite(rule, sitting.matter_of(proposal).article))
    usual = "company.election.wins" if proposal.seats else "notice.passes-with"
    for key, find in ((usual, thresholds_of), ("notice.last-resort", last_resort_of)):
        if thresholds := find(sitting, proposal):
            lines.append(t(key, rules=[portion_phrase(t, each, each.of) for each in thresholds]))
    if sitting.is_unnoticed(proposal):
        lines.append(t.cite(t("company.unnoticed"), sitting.rulebook.changes.unnoticed))
    if proposal.electorate:
        lines.append(t.cite(t("notice.class-vote"), sitting.rulebook.articles.class_vote))
    return lines


def blanks_rule(t: Translator, rulebook: Rulebook) -> str:
    blanks = rulebook.blanks
    alike = (blanks.spoiled == "abstain") == (blanks.missing == "abstain")
    return t.cite(t(f"notice.blank.{blanks.missing}{'' if alike else '-only'}"), blanks.article)


def conflict_line(t: Translator, sitting: Sitting, group: Collection[str]) -> str:
    return t.cite(t("notice.conflict-group", proposals=group), sitting.rulebook.articles.conflict_group)


def counting_rules(t: Translator, sitting: Sitting) -> list[str]:
    """How ballots are counted, as the notice must say."""
    rulebook = sitting.rulebook
    lines = [
        t.cite(t("notice.one-vote"), rulebook.articles.one_vote),
        t.cite(t("notice.first-vote"), rulebook.articles.first_vote),
    ]
    if objection := sitting.objection:
        ended_by = portion_phrase(t, objection.ended_by, "outstanding")
        lines.append(t("notice.objection", rule=ended_by))
    else:
        lines.append(blanks_rule(t, rulebook))
        if left_out := rulebook.blanks.left_out:
            lines.append(t.cite(t("notice.left-out", columns=left_out), rulebook.blanks.article))
        if rulebook.quorum:
            lines.append(t("notice.quorum", rule=portion_phrase(t, rulebook.quorum, "entitled")))
    lines += [conflict_line(t, sitting, group) for group in sitting.conflict_groups]
    lines.append(t.cite(t("notice.no-vote", reasons=rulebook.no_vote.reasons), rulebook.no_vote.article))
    if rulebook.closing_register:
        lines.append(t.cite(t("notice.closing-register"), rulebook.closing_register))
    return lines


def proposer_lines(t: Translator, proposal: Proposal) -> list[str]:
    facts = {"proposer": proposal.proposer, "submitted": proposal.submitted, "announced": proposal.announced}
    lines = [t(f"notice.fact.{name}", value=value) for name, value in facts.items() if value]
    if proposal.failed_on and proposal.changed_since:
        lines.append(t("company.put-again", failed=proposal.failed_on, change=proposal.changed_since))
    return lines


def candidate_lines(t: Translator, proposal: Proposal) -> list[str]:
    return [
        t("company.candidate.described" if each.about else "company.candidate.bare", **dict(each))
        for each in proposal.candidates
    ]


def background_lines(t: Translator, sitting: Sitting) -> list[str]:
    """What sets the meeting apart from an ordinary one, and why."""
    details = sitting.meeting
    lines = [*adjournment_lines(t, sitting), *gap_lines(t, sitting)]
    if put_off := [each.id for each in details.proposals if each.deferred and each.deferred_by]:
        rulebook = sitting.rulebook
        article = rulebook.deferral.article if rulebook.deferral else rulebook.changes.put_off
        lines.append(t.cite(t("defer.in-notice", proposals=put_off), article))
    if details.grounds:
        lines.append(t("notice.fact.grounds", value=details.grounds))
    if details.reconvening:
        lines.append(t.cite(t("notice.reconvened"), sitting.rulebook.articles.reconvening))
        lines += [t(f"notice.reconvening.{name}", value=value) for name, value in details.reconvening]
    return lines


def registration_lines(t: Translator, sitting: Sitting) -> list[str]:
    last = deadlines(sitting).get("registration_by")
    return [t.cite(t("notice.register-by", last=last.day), last.article)] if last else []


def feedback_lines(t: Translator, sitting: Sitting) -> list[str]:
    """What holders are asked to tell the convener beforehand."""
    details, rulebook, lines = sitting.meeting, sitting.rulebook, registration_lines(t, sitting)
    if details.feedback_by is None:
        return lines
    lines.append(t.cite(t("notice.feedback", last=details.feedback_by), rulebook.articles.feedback))
    if details.may_cancel and rulebook.changes.cancel_if_inquorate:
        lines.append(t.cite(t("notice.may-cancel"), rulebook.changes.cancel_if_inquorate))
    return lines


def adding_lines(t: Translator, sitting: Sitting) -> list[str]:
    """Who may add a proposal, how, and by when."""
    rule, last = sitting.rulebook.added_proposals, deadlines(sitting).get("proposals_by")
    if rule is None or last is None:
        return []
    share = portion_phrase(t, rule.holders.model_copy(update={"article": None}), "outstanding")
    who = [t("notice.adding.holders", rule=share)]
    who += [t(f"notice.party.{party}") for party in rule.others]
    key = "notice.adding.submit-by" if rule.submit_by else "notice.adding.announce-by"
    return [
        t.cite(t("notice.adding.who", who=who), rule.holders.article),
        t.cite(t(key, last=last.day), last.article),
    ]


def register_line(t: Translator, register: "StoredRegister", meeting: "StoredMeeting") -> str:
    # Another meeting's record-date register is only an early one for this meeting.
    in_effect = register.id in (meeting.register_id, meeting.closing_register_id) or not register.adopted_at
    figures = {"accounts": register.accounts, "holders": register.holders, "total": register.total}
    purpose = "record" if register.id == meeting.register_id else register.purpose if in_effect else "early"
    purpose = "record" if register.id == meeting.register_id else register.purpose if in_effect else "early"
    return t("register.summary", purpose=purpose, file=register.file_name, **figures)


def exclusion_lines(t: Translator, details: Meeting, register: Register) -> list[str]:
    def who(account: str) -> str:
        holder = register.find(account)
        return f"{account} {holder.name}" if holder else t("exclusion.unknown-holder", account=account)

    lines = []
    for each in details.excluded:
        key = "exclusion.line.part" if each.votes else "exclusion.line.whole"
        lines.append(t(key, who=who(each.account), reason=each.reason, votes=each.votes))
    return lines + [
        t("exclusion.line.recused", who=who(account), proposal=each.id)
        for each in details.proposals
        for account in each.recused
    ]


def listed(t: Translator, items: Iterable[str]) -> str:
    """In full, where the translator would cut a long list short."""
    return t("word.list-separator").join(items)


def mask_id(number: str) -> str:
    """Two characters of the end at most: linking by phone asks for the last six."""
    head, tail = (3, 2) if len(number) >= 12 else (1, 1) if len(number) >= 6 else (0, 0)
    return number[:head] + "*" * (len(number) - head - tail) + number[len(number) - tail :]
