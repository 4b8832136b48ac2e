"""Changing a published meeting: looked at first, then recorded and announced in one step."""

import json
from dataclasses import dataclass, replace

from bot.store.tables import amendments
from bot.store.tables.common import broadcasts, ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages
from bot.usecases.amendments import cancelling, mandate_changes
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.amendment_history import details_entries
from bot.usecases.common.context import Context
from bot.usecases.common.entries import BallotEntry, read_entries, unstruck
from bot.usecases.common.ledger import change_details
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.common.phase import require_published
from bot.usecases.messaging.outcomes import retime_calls_to_vote, stop_calls_to_vote
from bot.usecases.planning import failed_proposals
from bot.usecases.proxies.appointing import require_time_to_appoint
from rules.amendments import (
    Amendment,
    Cancellation,
    Cause,
    Solicitation,
    altered_proposals,
    amended,
    cause_of,
    consent_needed,
    lawful,
)
from rules.basics import Text
from rules.change_limits import change_article, require_time_to_change
from rules.findings import Finding, finding, refusal
from rules.meeting import ALL_PROPOSALS, Meeting
from rules.schedule import new_findings

LONGEST_REASON = 1000
_NEED_A_REASON: tuple[Cause, ...] = ("change", "postponement", "cancellation")


@dataclass(frozen=True)
class Plan:
    meeting: StoredMeeting  # as it stands
    details: Meeting  # as it would be
    cause: Cause
    edition: int  # the number of the entry with the details that it starts from
    effects: list[Finding]  # what the convener should know before confirming
    consent: str | None = None  # the article by which all who attend must agree first


async def meeting_to_amend(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    require_published(meeting)
    return meeting


async def meeting_to_change(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await meeting_to_amend(ctx, meeting_id)
    require_time_to_change(meeting.sitting, ctx.now)
    return meeting


def needs_reason(amendment: Amendment) -> bool:
    return cause_of(amendment) in _NEED_A_REASON


def checked_reason(meeting: StoredMeeting, amendment: Amendment, reason: str) -> str:
    if needs_reason(amendment) and not reason.strip():
        raise refusal("amend.reason-missing", change_article(meeting.sitting))
    if len(reason) > LONGEST_REASON:
        raise refusal("amend.too-long", most=LONGEST_REASON)
    return reason.strip()


async def plan(ctx: Context, meeting_id: int, amendment: Amendment) -> Plan:
    """Changes nothing, and refuses whatever `amend` would."""
    meeting = await meeting_to_amend(ctx, meeting_id)
    editions = await details_entries(ctx.tx, meeting.id)
    used_ids = {proposal.id for each in editions.values() for proposal in each.meeting.proposals}
    details = amended(meeting.sitting, amendment, ctx.now, used_ids)
    if isinstance(amendment, Cancellation):
        effects = [await cancelling.grounds_for(ctx, meeting, amendment.ground)]
    elif isinstance(amendment, Solicitation):
        require_time_to_appoint(meeting, ctx.now)
        effects = [finding("solicit.duty", meeting.rulebook.articles.soliciting)]
    else:
        altered = altered_proposals(meeting.details, details)
        after = await failed_proposals.with_failures(ctx.tx, meeting, details, altered)
        details = lawful(meeting.sitting, after)
        await _require_ballots_untouched(ctx, meeting, details)
        effects = await _effects(ctx, meeting, details)
    consent = consent_needed(meeting.sitting, amendment, ctx.now)
    return Plan(meeting, details, cause_of(amendment), max(editions), effects, consent)


async def amend(
    ctx: Context, meeting_id: int, amendment: Amendment, reason: str = "", edition: int | None = None
) -> tuple[Plan, int]:
    """Also returns how many people are told. `edition` ties it to the preview that the convener read."""
    planned = await plan(ctx, meeting_id, amendment)
    if edition not in (None, planned.edition):
        raise refusal("amend.changed-since")
    if planned.consent:
        raise refusal("consent.needed", planned.consent)
    return planned, await enact(ctx, planned, checked_reason(planned.meeting, amendment, reason))


async def enact(ctx: Context, planned: Plan, reason: str) -> int:
    """For a plan just made, once it has any consent that it needs. Returns how many people are told."""
    old, details = planned.meeting, planned.details
    if details.procedure != old.details.procedure:
        details = details.model_copy(update={"grounds": Text(zh=reason)})
    if planned.cause == "cancellation":
        await cancelling.cancel(ctx, old, *planned.effects)
    if details.record_date != old.details.record_date:
        await meetings.update(ctx.tx, old.id, register_id=None)
    if _asks_again(old.details, details):
        await amendments.forget_feedback(ctx.tx, old.id)
    meeting = await change_details(ctx, old, details, planned.cause, reason)
    seq = (await ledger.head(ctx.tx, meeting.id)).seq
    await log_action(ctx, meeting, f"amend.deed.{planned.cause}")
    people = await broadcast_once(ctx, meeting, event("amended", meeting.id, seq)) or 0
    await mandate_changes.carry_over(ctx, old.details, meeting, seq)
    if planned.cause == "cancellation":
        if await messages.has_many(ctx.tx, meeting.id):  # so that a crash leaves none of them to go
            await broadcasts.keep_queued(ctx.tx, meeting.id, event("amended", meeting.id, seq))
        await stop_calls_to_vote(ctx, meeting)
    await retime_calls_to_vote(ctx, old, meeting)
    return people


def _asks_again(before: Meeting, after: Meeting) -> bool:
    """Whoever could come on one day may not on another."""
    return before.feedback_by is not None and before.starts.date() != after.starts.date()


async def _effects(ctx: Context, meeting: StoredMeeting, details: Meeting) -> list[Finding]:
    sitting = replace(meeting.sitting, meeting=details)
    _, effects = new_findings(meeting.sitting, sitting)
    if meeting.register_id and details.record_date != meeting.details.record_date:
        article = meeting.rulebook.register_article
        effects.append(finding("amend.effect.register", article, day=details.record_date))
    if _asks_again(meeting.details, details):
        effects.append(finding("amend.effect.feedback"))
    on_mandates = await mandate_changes.effects_on_mandates(ctx, meeting, sitting)
    reworded = (
        set(altered_proposals(meeting.details, details)) & set(sitting.agenda) & set(meeting.sitting.agenda)
    )
    if on_mandates and reworded and meeting.rulebook.proxy.colleagues:
        on_mandates.append(finding("company.mandates-fall", meeting.rulebook.proxy.article))
    return effects + on_mandates


async def _require_ballots_untouched(ctx: Context, meeting: StoredMeeting, details: Meeting) -> None:
    old, articles = meeting.details, meeting.rulebook.articles
    for proposal in altered_proposals(old, details):
        if any([await _is_answered(ctx, meeting, each) for each in (proposal, *ALL_PROPOSALS)]):
            raise refusal("amend.ballots-cast.proposal", articles.agenda, proposal=proposal)
    moved = (details.record_date, details.voting_opens) != (old.record_date, old.voting_opens)
    if moved and await _is_answered(ctx, meeting, None):
        raise refusal("amend.ballots-cast.meeting", articles.first_vote or articles.one_vote)


async def _is_answered(ctx: Context, meeting: StoredMeeting, proposal: str | None) -> bool:
    """With None, whether any is. The database passes over the ballots that do not name it."""
    corrections = read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "correction"))
    named = f'{json.dumps(proposal, ensure_ascii=False)}:"' if proposal else ""
    async for lines in ledger.pages(ctx.tx, meeting.id, kinds=["ballot"], mentioning=named):
        if any(
            # One ignored for any other reason may yet count, if an exclusion is lifted or a mandate found.
            proposal in (None, key) and each.ignored.get(key) != "outside-window"
            for each in unstruck(read_entries(lines) | corrections).values()
            if isinstance(each, BallotEntry)
            for key in each.answers
        ):
            return True
    return False
