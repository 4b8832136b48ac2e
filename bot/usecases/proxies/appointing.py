"""The holder's side of a mandate: giving it, and taking back what has not been used."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from bot.readers.ballots.answers import names_someone
from bot.store.tables import proxies
from bot.store.tables.common import meetings, people
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import links
from bot.store.tables.proxies import State, StoredMandate
from bot.usecases.common.access import Permission, published_meeting
from bot.usecases.common.amounts import Wishes, amounts_for
from bot.usecases.common.answers import choices_at, unvoted
from bot.usecases.common.context import Context
from bot.usecases.common.entries import MandateEntry, RevocationEntry
from bot.usecases.common.identified import identify
from bot.usecases.common.invitations import Invitation, issue
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.notify import event, tell, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, own_seats, register_part, seat_of
from bot.usecases.proxies.director_proxies import DirectorProxies, director_proxies_at
from rules.ballots import Choice, Mandate
from rules.basics import beijing_day
from rules.colleagues import delegable
from rules.deadlines import mandates_by, voting_end
from rules.findings import refusal
from rules.meeting import Sitting


@dataclass(frozen=True)
class Appointment:
    agent_name: str
    agent_id_number: str  # the trustee gives its own on accepting
    to_trustee: bool
    agent_account: str | None  # when the proxy is another holder
    instructions: dict[str, Choice]
    discretion: bool
    valid_until: date
    wishes: dict[str, Wishes] = field(default_factory=dict)  # by election


def has_proxy(seat: Seat, now: datetime) -> bool:
    return any(
        each.revoked is None and beijing_day(now) <= each.valid_until for each in seat.mandates.values()
    )


def same_name(one: str, other: str) -> bool:
    return "".join(one.split()).casefold() == "".join(other.split()).casefold()


def require_time_to_appoint(meeting: StoredMeeting, now: datetime) -> None:
    require_published(meeting)
    last = mandates_by(meeting.sitting)
    if last and now > last:
        raise refusal("proxy.too-late", meeting.rulebook.proxy.article, last=last)
    if now > voting_end(meeting.sitting):
        raise refusal("vote.closed", closes=voting_end(meeting.sitting))


def require_agent_name(name: str) -> None:
    if not names_someone(name):
        raise refusal("proxy.no-name", value=name)


def require_validity(meeting: StoredMeeting, valid_until: date, now: datetime) -> None:
    first_use = beijing_day(max(now, meeting.details.voting_opens or meeting.details.starts))
    if valid_until < first_use:
        raise refusal("proxy.expires-too-soon", day=valid_until, first=first_use)


async def seats_free_to_appoint(ctx: Context, meeting: StoredMeeting) -> list[Seat]:
    """One proxy at a time, for a holder who has a vote left."""
    seats = (await own_seats(ctx, meeting))[0]
    return [seat for seat in seats if unvoted(meeting.sitting, seat) and not has_proxy(seat, ctx.now)]


async def appoint(
    ctx: Context, meeting_id: int, accounts: Collection[str], details: Appointment
) -> Invitation | None:
    """The mandate is lodged now, whenever the proxy accepts.

    The proxy gets a link, unless they are the trustee or a colleague whom the bot can ask itself.
    """
    meeting = await published_meeting(ctx, meeting_id)
    require_time_to_appoint(meeting, ctx.now)
    require_validity(meeting, details.valid_until, ctx.now)
    sitting = meeting.sitting
    _require_answers(sitting, details)
    require_agent_name(details.agent_name)
    seats = [seat for seat in await seats_free_to_appoint(ctx, meeting) if seat.holder.account in accounts]
    if not seats:
        raise refusal("proxy.nobody-to-represent")
    agent_id, ids = await _linked_agent(ctx, meeting, details), []
    for seat in seats:
        directors = await director_proxies_at(ctx.tx, meeting)
        lawful = _to_colleague(directors, seat, details, ctx.now) if directors else details
        if not (lawful.instructions or lawful.wishes or lawful.discretion):
            raise refusal("proxy.empty")
        ids.append(await _lodge(ctx, meeting, seat, lawful, agent_id))
    if details.to_trustee:
        await tell_staff(ctx, meeting.body_id, Permission.CONVENE, event("mandates-offered", meeting.id))
        return None
    await tell(ctx, [agent_id] if agent_id else [], event("mandates-offered", meeting.id))
    if agent_id and meeting.rulebook.proxy.colleagues:
        return None
    return await issue(ctx, "proxy", voting_end(sitting), body_id=meeting.body_id, mandates=ids)


def allocations_for(sitting: Sitting, seat: Seat, wishes: dict[str, Wishes]) -> dict[str, int]:
    """By candidate. What would spoil the proxy's ballot is refused."""
    return {
        candidate: votes
        for election, wished in wishes.items()
        for candidate, votes in amounts_for(sitting, sitting.agenda[election], seat.rights, wished).items()
    }


def _require_answers(sitting: Sitting, details: Appointment) -> None:
    elections = {each.id for each in sitting.elections.values()}
    if not set(details.wishes) <= elections - set(details.instructions) or not all(
        key in sitting.agenda and choice in (("abstain",) if key in elections else choices_at(sitting))
        for key, choice in details.instructions.items()
    ):
        raise refusal("vote.agenda-changed")


def _to_colleague(directors: DirectorProxies, seat: Seat, details: Appointment, now: datetime) -> Appointment:
    agent = "" if details.to_trustee else directors.spelling(details.agent_account or details.agent_name)
    account, usable = seat.holder.account, delegable(directors.franchise, seat.holder.account, agent)
    instructions = {key: choice for key, choice in details.instructions.items() if key in usable}
    directors.require_lawful(
        Mandate(account, agent, now, details.valid_until, details.discretion, instructions)
    )
    return replace(details, agent_name=agent, instructions=instructions)


async def _linked_agent(ctx: Context, meeting: StoredMeeting, details: Appointment) -> int | None:
    """The name must match too, so that a slip in the account hands nobody a stranger's vote.

    The holder is answered alike whether or not this finds someone: the register is not theirs to search.
    """
    if details.agent_account is None:
        return None
    agent = (await register_part(ctx.tx, meeting, [details.agent_account])).find(details.agent_account)
    if agent is None or not same_name(agent.name, details.agent_name):
        return None
    linked = await links.to_holder(ctx.tx, meeting.body_id, agent)
    return next((link.person_id for link in linked if link.person_id != ctx.actor.id), None)


async def _lodge(
    ctx: Context, meeting: StoredMeeting, seat: Seat, details: Appointment, agent_id: int | None
) -> int:
    entry = MandateEntry(
        account=seat.holder.account,
        agent=details.agent_name,
        lodged=seat.after_last_ballot(ctx.now),
        valid_until=details.valid_until,
        discretion=details.discretion,
        instructions=details.instructions,
        allocations=allocations_for(meeting.sitting, seat, details.wishes),
        identified=(await identify(ctx, meeting.body_id, [seat.holder]))[seat.holder.key],
        **signature(ctx),
    )
    return await proxies.add_mandate(
        ctx.tx,
        meeting_id=meeting.id,
        seq=await record(ctx, meeting, entry),
        account=seat.holder.account,
        holder_name=seat.holder.name,
        agent_id=agent_id,
        to_trustee=details.to_trustee,
        agent_id_number=details.agent_id_number,
        changed_at=ctx.now,
    )


async def given_mandates(ctx: Context, meeting: StoredMeeting) -> list[tuple[Seat, StoredMandate]]:
    seats = {seq: seat for seat in (await own_seats(ctx, meeting))[0] for seq in seat.mandates}
    return [(seats[each.seq], each) for each in await proxies.recorded_as(ctx.tx, meeting.id, list(seats))]


async def acceptor_of(ctx: Context, mandate: StoredMandate) -> str | None:
    """The name of whoever accepted, who may not be the person that the mandate names."""
    if mandate.state != "accepted" or mandate.agent_id is None:
        return None
    return (await people.get(ctx.tx, mandate.agent_id)).name


async def invite_again(ctx: Context, meeting: StoredMeeting, mandate_id: int) -> tuple[str, Invitation]:
    """The proxy's name, and a new invitation to every mandate that they have yet to accept from the actor."""
    require_published(meeting)
    if ctx.now > (end := voting_end(meeting.sitting)):
        raise refusal("vote.closed", closes=end)
    waiting = {
        each.id: (seat.mandates[each.seq].agent, each.agent_id_number)
        for seat, each in await given_mandates(ctx, meeting)
        if each.state == "offered" and not each.to_trustee
    }
    if (agent := waiting.get(mandate_id)) is None:
        raise refusal("proxy.no-offer")
    ids = [key for key, each in waiting.items() if each == agent]
    return agent[0], await issue(ctx, "proxy", end, body_id=meeting.body_id, mandates=ids)


async def revoke(ctx: Context, meeting_id: int, mandate_id: int) -> Seat:
    """Whatever the proxy has already cast stands."""
    meeting = await published_meeting(ctx, meeting_id)
    require_published(meeting)
    for seat, mandate in await given_mandates(ctx, meeting):
        if mandate.id == mandate_id and mandate.state in ("offered", "accepted"):
            if seat.casting.standing and not unvoted(meeting.sitting, seat):
                raise refusal("proxy.used-up", meeting.rulebook.articles.first_vote)
            await end_mandate(ctx, meeting, mandate, "revoked")
            return seat
    raise refusal("proxy.not-in-force")


async def end_mandate(ctx: Context, meeting: StoredMeeting, mandate: StoredMandate, state: State) -> None:
    seat = await seat_of(ctx.tx, meeting, mandate.account)
    time = seat.after_last_ballot(ctx.now) if seat else ctx.now
    entry = RevocationEntry(account=mandate.account, mandate=mandate.seq, time=time, **signature(ctx))
    await record(ctx, meeting, entry)
    await proxies.update_mandate(ctx.tx, mandate.id, state=state, changed_at=ctx.now)
    if state == "revoked" and mandate.agent_id:
        await tell(ctx, [mandate.agent_id], event("mandate-revoked", mandate.id))


async def end_mandates_given_by(ctx: Context, link: links.Link) -> None:
    """For a link that staff remove: whoever held it wrongly must not vote on through a proxy."""
    for meeting in await meetings.of_bodies(ctx.tx, [link.body_id]):
        seat = await seat_of(ctx.tx, meeting, link.account) if meeting.status == "published" else None
        theirs = [seq for seq in seat.mandates if seat.entries[seq].by == link.person_id] if seat else []
        for mandate in await proxies.recorded_as(ctx.tx, meeting.id, theirs):
            if mandate.state in ("offered", "accepted"):
                await end_mandate(ctx, meeting, mandate, "revoked")
