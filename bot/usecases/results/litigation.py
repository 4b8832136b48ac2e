"""A holder who did not authorise litigation at the meeting appoints the trustee afterwards (6.4)."""

from dataclasses import dataclass
from datetime import date

from bot.readers.faults import excerpt
from bot.store.tables import results
from bot.store.tables.common import bodies
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import links
from bot.store.tables.registers import registers
from bot.store.tables.results import Authority
from bot.usecases.common.access import Permission, log_action, published_meeting, role_in, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.minutes import words
from bot.usecases.common.notify import event, tell_holder, tell_staff
from bot.usecases.common.seats import register_part, seats_in
from bot.usecases.counting.count import record_register_id
from bot.usecases.counting.running_totals import catch_up_aside, result_of
from rules.amendments import proposal_of
from rules.count import HolderCount
from rules.deadlines import voting_end
from rules.effect import authorises, can_be_joined
from rules.findings import refusal
from rules.meeting import Proposal
from rules.register import Holder
from rules.totals import part_of

LONGEST_REFERENCE = 200


@dataclass(frozen=True, slots=True)
class AuthorisationStatus:
    """One holder's, on one proposal."""

    holder: Holder
    proposal: Proposal
    voted_for: bool
    later: Authority | None


def takes_authorisations(meeting: StoredMeeting) -> bool:
    sues = any(each.litigation for each in meeting.details.proposals)
    return sues and meeting.status == "announced" and meeting.rulebook.articles.later_authority is not None


async def joinable(ctx: Context, meeting: StoredMeeting) -> list[Proposal]:
    article = meeting.rulebook.articles.later_authority
    if article is None:
        raise refusal("litigation.unwritten")
    if meeting.status != "announced":
        raise refusal(
            "meeting.cancelled" if meeting.status == "cancelled" else "litigation.too-early", article
        )
    await catch_up_aside(ctx.tx, meeting.id)
    found = [each.proposal for each in (await result_of(ctx.tx, meeting)).proposals if can_be_joined(each)]
    if not found:
        raise refusal("litigation.nothing-to-join", article)
    return found


async def own_statuses(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[AuthorisationStatus]]:
    """The right is a holder's. A mandate for the meeting does not reach this far."""
    meeting = await published_meeting(ctx, meeting_id)
    proposals = await joinable(ctx, meeting)
    linked = await links.of_person(ctx.tx, ctx.actor.id, meeting.body_id)
    accounts, numbers = [each.account for each in linked], [each.holder_number for each in linked]
    register = await registers.part(ctx.tx, await _newest_register(ctx, meeting), accounts, numbers)
    holders = {
        holder.key: holder for each in linked if (holder := each.holder_in(register)) and holder.holding
    }
    if not holders:
        raise refusal("litigation.holders-only", meeting.rulebook.articles.later_authority)
    return meeting, [
        await _standing(ctx, meeting, holder, each) for each in proposals for holder in holders.values()
    ]


async def own_to_give(
    ctx: Context, meeting_id: int, proposal_id: str, account: str
) -> tuple[StoredMeeting, AuthorisationStatus]:
    meeting, standings = await own_statuses(ctx, meeting_id)
    for each in standings:
        if (each.proposal.id, each.holder.account) == (proposal_id, account):
            return meeting, _require_new(meeting, each)
    raise refusal("home.stale")


async def give(ctx: Context, meeting_id: int, proposal_id: str, account: str) -> Authority:
    meeting, standing = await own_to_give(ctx, meeting_id, proposal_id, account)
    given = await _keep(ctx, meeting, standing, ctx.today, None)
    await tell_staff(ctx, meeting.body_id, Permission.CONVENE, event("authority", meeting.id, given.id))
    return given


async def letter_to_enter(
    ctx: Context, meeting_id: int, proposal_id: str, account: str
) -> tuple[StoredMeeting, AuthorisationStatus]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    proposals, article = await joinable(ctx, meeting), meeting.rulebook.articles.later_authority
    if (proposal := proposal_of(meeting.sitting, proposal_id)) not in proposals:
        raise refusal(
            "litigation.other-proposal", article, proposal=proposal_id, known=[each.id for each in proposals]
        )
    holder = (await registers.part(ctx.tx, await _newest_register(ctx, meeting), [account])).find(account)
    if holder is None or not holder.holding:
        raise refusal("litigation.not-a-holder", article, account=excerpt(account))
    return meeting, _require_new(meeting, await _standing(ctx, meeting, holder, proposal))


def require_day(ctx: Context, meeting: StoredMeeting, day: date) -> None:
    first, last = voting_end(meeting.sitting).date(), ctx.today
    if not first <= day <= last:
        raise refusal(
            "litigation.day-range", meeting.rulebook.articles.later_authority, first=first, last=last
        )


async def enter_letter(
    ctx: Context, meeting_id: int, proposal_id: str, account: str, day: date, reference: str
) -> Authority:
    meeting, standing = await letter_to_enter(ctx, meeting_id, proposal_id, account)
    require_day(ctx, meeting, day)
    given = await _keep(ctx, meeting, standing, day, words(reference, LONGEST_REFERENCE))
    await tell_holder(ctx, meeting.body_id, standing.holder, event("authority", meeting.id, given.id))
    return given


async def authorisations_at(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[Authority]]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    await joinable(ctx, meeting)
    return meeting, await results.authorities_of(ctx.tx, meeting.id)


async def authorisation_numbered(
    ctx: Context, meeting_id: int, number: int
) -> tuple[StoredMeeting, Authority]:
    """For staff, and for whoever is linked to the holder who gave it."""
    meeting = await published_meeting(ctx, meeting_id)
    staff = await role_in(ctx, meeting.body_id)
    for each in await results.authorities_of(ctx.tx, meeting.id):
        if each.id == number:
            theirs = await links.to_holder(ctx.tx, meeting.body_id, each.holder)
            if staff or any(link.person_id == ctx.actor.id for link in theirs):
                return meeting, each
    raise refusal("litigation.unknown", number=number)


async def authorisation_to_strike(
    ctx: Context, meeting_id: int, number: int
) -> tuple[StoredMeeting, Authority]:
    await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    meeting, found = await authorisation_numbered(ctx, meeting_id, number)
    if found.struck_at:
        raise refusal("litigation.struck-already", time=found.struck_at)
    return meeting, found


async def strike(ctx: Context, meeting_id: int, number: int, reason: str) -> Authority:
    """For a slip, or a withdrawal. It stays on record, and the holder is told."""
    meeting, found = await authorisation_to_strike(ctx, meeting_id, number)
    struck = await results.strike_authority(ctx.tx, found.id, words(reason), ctx.actor.name, ctx.now)
    await log_action(ctx, meeting, "litigation.deed.struck", f"{found.proposal} {found.account}")
    await tell_holder(ctx, meeting.body_id, found.holder, event("authority", meeting.id, found.id))
    return struck


async def _newest_register(ctx: Context, meeting: StoredMeeting) -> int:
    """Whoever holds now may sue, whether or not they held on the record date."""
    latest = (await bodies.get(ctx.tx, meeting.body_id)).register_id
    return max(record_register_id(meeting), meeting.closing_register_id or 0, latest or 0)


async def _standing(
    ctx: Context, meeting: StoredMeeting, holder: Holder, proposal: Proposal
) -> AuthorisationStatus:
    then = await register_part(ctx.tx, meeting, holder.accounts, [holder.number])
    counts = (
        HolderCount(each.rights, each.casting, part_of(meeting.sitting, each.rights, each.casting, False))
        for each in (await seats_in(ctx.tx, meeting, then)).values()
    )
    given = (each for each in await results.authorities_of(ctx.tx, meeting.id) if not each.struck_at)
    later = next((each for each in given if each.proposal == proposal.id and each.is_of(holder)), None)
    return AuthorisationStatus(holder, proposal, any(authorises(each, proposal) for each in counts), later)


def _require_new(meeting: StoredMeeting, standing: AuthorisationStatus) -> AuthorisationStatus:
    articles, name = meeting.rulebook.articles, standing.holder.name
    if standing.voted_for:
        raise refusal("litigation.voted-for", articles.litigation, name=name)
    if standing.later:
        raise refusal("litigation.given", articles.later_authority, name=name, day=standing.later.day)
    return standing


async def _keep(
    ctx: Context, meeting: StoredMeeting, standing: AuthorisationStatus, day: date, letter: str | None
) -> Authority:
    proposal, holder = standing.proposal.id, standing.holder
    await log_action(ctx, meeting, "litigation.deed.given", f"{proposal} {holder.account}")
    return await results.add_authority(
        ctx.tx, meeting.id, proposal, holder, day, letter, ctx.actor.name, ctx.now
    )
