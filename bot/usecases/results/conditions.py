"""Resolutions that wait for the issuer's consent or an authority's approval (37, 9.2)."""

from dataclasses import replace
from datetime import date

from bot.readers.typed_input import typed_day
from bot.store.tables import results
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.results import StoredDecision
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.common.phase import require_published
from bot.usecases.counting.running_totals import catch_up_aside, result_of
from bot.usecases.results.announcing import announcement
from rules.amendments import proposal_of
from rules.effect import Decision, Effect, conditions_of, effect_of
from rules.findings import refusal
from rules.meeting import Condition

_LONGEST_REFERENCE = 200


async def effects(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[Effect]]:
    """Where each resolution stands, for anyone who may see the announced result."""
    announced = await announcement(ctx, meeting_id)
    meeting, decisions = announced.meeting, await results.decisions_of(ctx.tx, meeting_id)
    return meeting, [effect_of(meeting.sitting, each, decisions) for each in announced.result.proposals]


async def effect_after(ctx: Context, meeting_id: int, decision_id: int) -> tuple[StoredMeeting, Effect]:
    """Where the resolution that a decision was about now stands."""
    meeting, found = await effects(ctx, meeting_id)
    about = {each.id: each.proposal for each in await results.decisions_of(ctx.tx, meeting.id)}
    return meeting, next(each for each in found if each.proposal.id == about[decision_id])


async def decisions_at(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[StoredDecision]]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    return meeting, await results.decisions_of(ctx.tx, meeting.id)


async def meeting_awaiting(
    ctx: Context, meeting_id: int, proposal_id: str, condition: Condition
) -> StoredMeeting:
    """A consent may be needed before the vote (9.2), so one is taken from the notice on. It may commit."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    if meeting.status == "announced":
        await catch_up_aside(ctx.tx, meeting_id)
    else:
        require_published(meeting)
    article = meeting.rulebook.articles.effect
    if condition not in proposal_of(meeting.sitting, proposal_id).needs:
        raise refusal("effect.not-needed", article, proposal=proposal_id, condition=condition)
    if meeting.status == "announced":
        outcomes = {each.proposal.id: each.outcome for each in (await result_of(ctx.tx, meeting)).proposals}
        if outcomes[proposal_id] != "passed":
            raise refusal("effect.not-passed", article, proposal=proposal_id)
    return meeting


def past_day(text: str, today: date) -> date:
    """A day typed with no year is the last such day."""
    day = typed_day(text, today, "last")
    _require_past(day, today)
    return day


def _require_past(day: date, today: date) -> None:
    if day > today:
        raise refusal("effect.day-to-come", day=day, today=today)


def tidied(decision: Decision) -> Decision:
    reference = " ".join(decision.reference.split())
    if not 0 < len(reference) <= _LONGEST_REFERENCE:
        raise refusal("effect.reference-length", most=_LONGEST_REFERENCE)
    return replace(decision, reference=reference)


async def record_decision(ctx: Context, meeting_id: int, decision: Decision) -> int:
    """Returns how many people are told. Before the announcement nobody is, as it will say so itself."""
    meeting = await meeting_awaiting(ctx, meeting_id, decision.proposal, decision.condition)
    _require_past(decision.day, ctx.today)
    decision = tidied(decision)
    earlier = await results.decisions_of(ctx.tx, meeting.id)
    last = conditions_of(meeting.sitting.agenda[decision.proposal], earlier)[decision.condition]
    if last and (last.given, last.day, last.reference) == (decision.given, decision.day, decision.reference):
        raise refusal("effect.already-recorded")
    decision_id = await results.add_decision(ctx.tx, meeting.id, decision, ctx.actor.name, ctx.now)
    await log_action(ctx, meeting, "effect.deed", decision.proposal)
    if meeting.status != "announced":
        return 0
    return await broadcast_once(ctx, meeting, event("effect-changed", meeting.id, decision_id)) or 0
