"""A demand, a proposal, an event or a delay in words, for chat and the command line alike."""

from collections.abc import Collection, Iterator

from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.demands.answers import proposers
from bot.usecases.demands.appeals import needs_long_holding
from bot.usecases.demands.deadlines import notice_day
from bot.usecases.demands.status import DemandStatus
from bot.usecases.demands.support import independents_portion
from bot.wording.blocks import AnyBlocks, Bar, Blocks, shorten
from rules.demand_clocks import Clock, day_of, held_long_enough_on
from rules.register import Holder
from rules.rulebook import Appeal, Party, Rulebook
from rules.schedule import counts_working_days
from rules.threshold import Portion, percent

# Holders see progress in so many steps. An exact total would give away the last signer's holding.
_STEPS = 4


def stage_of(t: Translator, standing: DemandStatus) -> str:
    kind, stage = standing.demand.kind, standing.stage
    return t(f"demand.stage.{stage}.{kind}" if stage == "submitted" else f"demand.stage.{stage}")


def label(t: Translator, standing: DemandStatus) -> str:
    demand = standing.demand
    kind = t(f"demand.short-kind.{demand.kind}")
    return shorten(f"#{demand.id} {kind} · {stage_of(t, standing)} · {demand.title}")


def add_card(
    screen: AnyBlocks, t: Translator, standing: DemandStatus, *, staff: bool, mine: Collection[Holder] = ()
) -> AnyBlocks:
    t, demand, body = t.about(standing.governing.rulebook), standing.demand, standing.body
    screen.heading(t(f"demand.kind.{demand.kind}", title=demand.title))
    screen.note(t("demand.about", id=demand.id, name=body.name, code=body.code, stage=stage_of(t, standing)))
    if demand.until:
        screen.text(t("demand.delay.until", until=demand.until))
    screen.text(*filter(None, [demand.text])).gap()
    if demand.kind == "trigger":
        article = standing.governing.rulebook.triggers.article
        screen.text(t.cite(t("trigger.happened", day=demand.day), article))
    else:
        _add_support(t, screen, standing, staff, mine)
    if standing.lapse:
        screen.warning(t.explain(standing.lapse))
    if demand.kind == "meeting" and demand.replied_on:
        key = "demand.reply.agreed" if demand.agreed else "demand.reply.refused"
        screen.text(t(key, day=demand.replied_on, text=demand.reply))
    if demand.closing_reason:
        screen.text(t("demand.closed-because", reason=demand.closing_reason))
    screen.text(*_meeting_lines(t, standing, staff))
    _add_clocks(t, screen.gap(), standing, staff)
    add_right(t, screen, standing)
    while screen.blocks[-1].style == "gap":
        screen.blocks.pop()
    return screen


def _add_support(
    t: Translator, screen: Blocks, standing: DemandStatus, staff: bool, mine: Collection[Holder]
) -> None:
    demand, support = standing.demand, standing.support
    signed = [each for holder in mine for each in support.by(holder)]
    of_proposer = standing.parent is not None and standing.parent.demand.kind == "meeting"
    if demand.day:
        key = "demand.submitted.in-writing" if demand.in_writing else "demand.submitted.here"
        screen.text(t("demand.delay.consented" if standing.parent else key, day=demand.day))
    if demand.party:
        screen.text(t("demand.from", party=t(f"demand.party.{demand.party}"), name=demand.party_name))
        screen.note(*backing_lines(t, standing.governing.rulebook, demand.party))
        return
    if of_proposer:
        screen.text(t.cite(t("demand.delay.needs-proposer"), support.portion.article))
    else:
        needs = t(
            "demand.needs", portion=portion_of(t, support.portion), needed=support.needed, whole=support.whole
        )
        screen.text(t.cite(needs, support.portion.article))
        if demand.kind == "meeting" and (enough := independents_portion(standing.governing.sitting)):
            screen.note(t("company.or-independents", portion=part_of(t, enough)))
    if support.signatures or not of_proposer:
        screen.text(t("demand.signers", count=len(support.signatures)))
    if not of_proposer:
        _add_progress(t, screen, standing, exact=staff or len(signed) == len(support.signatures))
    if staff and (demand.day or standing.parent):
        screen.text(
            *(
                t("demand.signer", name=each.name, account=each.account, votes=each.votes)
                for each in support.signatures
            )
        )
    if signed:
        screen.success(t("demand.you-signed", names=[each.name for each in signed]))
    if standing.closes and standing.stage == "gathering":
        screen.text(t.cite(t("demand.sign-by", last=standing.closes.day), standing.closes.article))


def _add_progress(t: Translator, screen: Blocks, standing: DemandStatus, *, exact: bool) -> None:
    support = standing.support
    if exact:
        words = t("demand.progress.exact", votes=support.votes, percent=percent(support.votes, support.whole))
        if not support.reached:
            words += t("demand.progress.missing", votes=support.needed - support.votes)
        screen.bar(words, Bar(part=min(support.votes, support.needed), whole=support.needed))
        return
    steps = min(_STEPS, support.votes * _STEPS // support.needed)
    key = "demand.progress.reached" if support.reached else "demand.progress.rough"
    words = t(key, low=100 * steps // _STEPS, high=100 * (steps + 1) // _STEPS)
    screen.bar(words, Bar(part=steps, whole=_STEPS))


def _meeting_lines(t: Translator, standing: DemandStatus, staff: bool) -> Iterator[str]:
    meeting, demand = standing.meeting, standing.demand
    if meeting is None:
        return
    if meeting.status == "draft" and not staff:
        yield t("demand.meeting.being-drafted")
    else:
        role = "proposal" if demand.kind == "proposal" else meeting.status
        yield t(f"demand.meeting.{role}", title=meeting.details.title, day=meeting.details.starts.date())
    if demand.self_convened:
        yield t("demand.meeting.convener", names=proposers(standing, with_share=False))
    elif staff and meeting.status == "draft":
        yield from timeliness(t, standing, meeting)


def timeliness(t: Translator, standing: DemandStatus, meeting: StoredMeeting) -> Iterator[str]:
    """Whether a meeting, as it stands, would keep to the clocks."""
    for clock in standing.clocks:
        if clock.step in ("notice", "meet", "appeal"):
            day = day_of(clock.step, meeting.details)
            if clock.step != "meet" and meeting.status == "draft":
                day = max(day, standing.today)
            key = "demand.would.keep" if day <= clock.last else "demand.would.miss"
            yield t.cite(t(key, step=t(f"demand.step.{clock.step}"), day=day, last=clock.last), clock.article)


def clock_state(clock: Clock, standing: DemandStatus) -> str:
    if clock.done:
        return "in-time" if clock.in_time else "late"
    return "missed" if clock.ran_out(standing.today) else "running"


def _add_clocks(t: Translator, screen: Blocks, standing: DemandStatus, staff: bool) -> None:
    if standing.stage == "reported":
        screen.note(t("trigger.if-confirmed"))
    if standing.delayed_to:
        screen.text(t("demand.delay.granted", until=standing.delayed_to))
    for clock in standing.clocks:
        state = clock_state(clock, standing)
        line = t(
            f"demand.clock.{state}", step=t(f"demand.step.{clock.step}"), last=clock.last, day=clock.done
        )
        screen.add("warning" if state in ("late", "missed") else "text", t.cite(line, clock.article))
        if staff and state == "running" and (day := notice_day(standing, clock)):
            screen.note(t("demand.notice-by" if day >= standing.today else "demand.notice-past", last=day))
    sitting, years = standing.governing.sitting, [clock.last.year for clock in standing.clocks if staff]
    for doubt in sitting.calendar.doubts(years, working_days=counts_working_days(sitting.rulebook)):
        screen.note(t.explain(doubt))


def portion_of(t: Translator, portion: Portion) -> str:
    key = "demand.portion.inclusive" if portion.inclusive else "demand.portion.exclusive"
    return t(key, share=portion.share)


def part_of(t: Translator, portion: Portion) -> str:
    """With no whole named: the sentence around it says of whom."""
    return t("company.part.inclusive" if portion.inclusive else "company.part.exclusive", share=portion.share)


def backing_lines(t: Translator, rulebook: Rulebook, party: Party | None) -> list[str]:
    backing = rulebook.demands.backing.get(party) if party else None
    if backing is None or backing.needs is None:
        return []
    line = t("company.backing", party=t(f"demand.party.{party}"), portion=part_of(t, backing.needs))
    return [t.cite(line, backing.article)]


def appeal_names(t: Translator, appeal: Appeal) -> str:
    return t("company.or").join(t(f"notice.party.{each}") for each in appeal.to)


def add_right(t: Translator, screen: Blocks, standing: DemandStatus) -> None:
    right, rulebook = standing.right, standing.governing.rulebook
    if standing.may_appeal and (appeal := rulebook.demands.appeal):
        screen.gap().warning(t.cite(t("company.appeal.open", to=appeal_names(t, appeal)), appeal.article))
    if right is None:
        let_down = standing.demand.agreed is False or any(
            each.ran_out(standing.today) for each in standing.clocks
        )
        after_event = rulebook.triggers.holders_convene_after
        if let_down and after_event and standing.demand.kind == "meeting" and standing.is_live:
            screen.gap().note(t.cite(t("demand.right.needs-event"), after_event.article))
        return
    screen.gap()
    if standing.neglected:
        screen.text(t("demand.right.event", title=standing.neglected.title, day=standing.neglected.day))
    cause = t(f"demand.cause.{right.cause}")
    if standing.demand.kind == "trigger":
        words = t("trigger.right", cause=cause, portion=portion_of(t, rulebook.demands.holders))
    else:
        words = t("demand.right.arisen", cause=cause)
    screen.warning(t.cite(words, right.article))
    screen.text(*_holding_lines(t, standing))
    if duty := rulebook.demands.self_convening:
        screen.text(t.cite(t("demand.right.assistance"), duty))
    screen.note(t("trigger.right-next" if standing.demand.kind == "trigger" else "demand.right.next"))


def _holding_lines(t: Translator, standing: DemandStatus) -> Iterator[str]:
    demand, rule = standing.demand, standing.governing.rulebook.demands
    if not needs_long_holding(standing):
        return
    needed = t("company.holding.needed", portion=portion_of(t, rule.holders), days=rule.holding_days)
    yield t.cite(needed, rule.self_convening)
    if demand.held_since:
        first = held_long_enough_on(standing.governing.sitting, demand.held_since)
        yield t("company.holding.stated", since=demand.held_since, first=first)
        checked = demand.holding_evidence
        yield t("company.holding.checked", evidence=checked) if checked else t("company.holding.unchecked")
