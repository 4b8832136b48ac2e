"""Members ask to put off the vote on a proposal, and everyone hears when enough have."""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from itertools import pairwise

from bot.i18n import CHINESE, Translator
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.amendment_history import details_entries
from bot.usecases.common.context import Context
from bot.usecases.common.entries import DetailsEntry
from bot.usecases.common.ledger import change_details
from bot.usecases.common.minutes import minute, words
from bot.usecases.common.notify import broadcast_once, event, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, own_seats, register_part, seat_of
from bot.usecases.counting.running_totals import catch_up_aside, result_of
from rules.agenda import with_proposals
from rules.amendments import proposal_of
from rules.change_limits import require_still_sitting
from rules.findings import Finding, Refused, finding, refusal
from rules.meeting import Proposal
from rules.rulebook import Deferral

_CAUSE = "deferral"


@dataclass(frozen=True)
class Requests:
    meeting: StoredMeeting
    proposal: Proposal
    conditions: list[tuple[str, str]]  # who asked, and what they want met before it is put again
    in_effect: bool


def key_of(proposal: Proposal) -> str:
    return sha256(proposal.id.encode()).hexdigest()[:8]


def proposal_keyed(meeting: StoredMeeting, key: str) -> Proposal:
    for proposal in meeting.details.proposals:
        if key_of(proposal) == key:
            return proposal
    raise refusal("home.stale")


def require_deferrable(ctx: Context, meeting: StoredMeeting) -> Deferral:
    """Asking counts as attending, so it cannot be done before the meeting has begun."""
    require_published(meeting)
    rule, details = meeting.rulebook.deferral, meeting.details
    if rule is None and (article := meeting.rulebook.changes.put_off):
        raise refusal("defer.all.instead", article)
    if rule is None:
        raise refusal("defer.unwritten")
    if ctx.now < (first := details.begins()):
        raise refusal("defer.too-early", rule.article, first=first)
    require_still_sitting(meeting.sitting, ctx.now)
    if meeting.register_id is None:
        raise refusal("company.no-members")
    return rule


async def asking_seat(
    ctx: Context, meeting_id: int, account: str | None = None
) -> tuple[StoredMeeting, Seat]:
    """The actor's own, or that of `account` for staff who record what was said. No proxy asks."""
    if account is None:
        meeting = await published_meeting(ctx, meeting_id)
        require_deferrable(ctx, meeting)
        seat = next(iter((await own_seats(ctx, meeting))[0]), None)
    else:
        meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
        require_deferrable(ctx, meeting)
        seat = await seat_of(ctx.tx, meeting, account)
    if seat is None:
        raise (
            refusal("exclusion.not-on-register", account=account)
            if account
            else refusal("company.members-only")
        )
    return meeting, seat


def require_say(meeting: StoredMeeting, seat: Seat, proposal: Proposal) -> None:
    if not seat.rights.may_vote_on(proposal.id):
        article = meeting.rulebook.no_vote.article
        raise Refused(finding("defer.no-vote", article, name=seat.holder.name, proposal=proposal.id))
    if set(seat.holder.accounts) & set(proposal.deferred_by):
        raise refusal("defer.already-asked", name=seat.holder.name, proposal=proposal.id)


async def ask(
    ctx: Context, meeting_id: int, proposal_id: str, conditions: str, account: str | None = None
) -> Requests:
    await asking_seat(ctx, meeting_id, account)
    await catch_up_aside(ctx.tx, meeting_id)
    meeting, seat = await asking_seat(ctx, meeting_id, account)
    old, article = proposal_of(meeting.sitting, proposal_id), require_deferrable(ctx, meeting).article
    require_say(meeting, seat, old)
    if not conditions.strip():
        raise refusal("defer.conditions-missing", article)
    conditions, holder = words(conditions), seat.holder
    new = old.model_copy(update={"deferred_by": (*old.deferred_by, holder.account)})
    details = with_proposals(
        meeting.details, (new if each is old else each for each in meeting.details.proposals)
    )
    meeting = await change_details(ctx, meeting, details, _CAUSE, conditions)
    said = finding("defer.minute.asked", article, proposal=new.id, conditions=conditions)
    await _minute(ctx, meeting, said, name=holder.name, account=holder.account)
    await log_action(ctx, meeting, "defer.deed.asked", f"{new.id} {holder.account}")
    if new.id not in await _settle(ctx, meeting):
        await tell_staff(
            ctx, meeting.body_id, Permission.CLERK, event("deferral", meeting.id, key_of(new), "asked")
        )
    return await requests_on(ctx, meeting.id, new.id)


async def requests_on(ctx: Context, meeting_id: int, proposal_id: str) -> Requests:
    meeting = await published_meeting(ctx, meeting_id)
    proposal = proposal_of(meeting.sitting, proposal_id)
    reasons = conditions_in((await details_entries(ctx.tx, meeting.id)).values(), proposal_id)
    register = await register_part(ctx.tx, meeting, proposal.deferred_by)
    conditions = [
        (holder.name, reasons.get(account, ""))
        for account in proposal.deferred_by
        if (holder := register.find(account))
    ]
    return Requests(meeting, proposal, conditions, proposal_id in await _deferred(ctx, meeting))


def conditions_in(versions: Iterable[DetailsEntry], proposal_id: str) -> dict[str, str]:
    """By the account of whoever asked."""
    return {
        account: entry.reason
        for earlier, entry in pairwise(versions)
        for old in earlier.meeting.proposals
        for new in entry.meeting.proposals
        if entry.cause == _CAUSE and old.id == new.id == proposal_id
        for account in new.deferred_by[len(old.deferred_by) :]
    }


async def tick(ctx: Context, published: list[StoredMeeting]) -> None:
    """Whether enough have asked turns on how many attend, which changes without anyone asking."""
    for meeting in published:
        if any(each.deferred_by and not each.deferred for each in meeting.details.proposals):
            current = await meetings.find(ctx.tx, meeting.id)  # it may have been announced meanwhile
            if current and current.status == "published":
                await _settle(ctx, current)


async def _deferred(ctx: Context, meeting: StoredMeeting) -> set[str]:
    if meeting.register_id is None:
        return set()
    return {
        each.proposal.id
        for each in (await result_of(ctx.tx, meeting)).proposals
        if each.outcome == "deferred"
    }


async def _settle(ctx: Context, meeting: StoredMeeting) -> list[str]:
    """Fixes each deferral that enough have now asked for, and tells everyone. Returns those proposals."""
    reached, rule = await _deferred(ctx, meeting), meeting.rulebook.deferral
    fresh = [each for each in meeting.details.proposals if each.id in reached and not each.deferred]
    if not (fresh and rule):
        return []
    fixed = (each.model_copy(update={"deferred": each.id in reached}) for each in meeting.details.proposals)
    meeting = await change_details(ctx, meeting, with_proposals(meeting.details, fixed), _CAUSE)
    for proposal in fresh:
        news = event("deferral", meeting.id, key_of(proposal), "in-effect")
        await _minute(ctx, meeting, finding("defer.minute.in-effect", rule.article, proposal=proposal.id))
        await broadcast_once(ctx, meeting, news)
        await tell_staff(ctx, meeting.body_id, Permission.READ, news)
    return [proposal.id for proposal in fresh]


async def _minute(ctx: Context, meeting: StoredMeeting, sentence: Finding, **about: str) -> None:
    text = Translator(CHINESE).about(meeting.rulebook).explain(sentence)
    await minute(ctx, meeting, "remark", text=text, ground=sentence.code, **about)
