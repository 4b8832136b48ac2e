"""A holder says that a ballot is not theirs, and two staff strike it out or let it stand."""

from dataclasses import dataclass

from bot.store.engine.database import Transaction
from bot.store.tables import proxies
from bot.store.tables.common import ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import browsers, invitations, links
from bot.store.tables.safeguards import insiders
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    BallotEntry,
    CorrectionEntry,
    MandateEntry,
    MinuteEntry,
    Paper,
    entry_number,
    read_entries,
    unstruck,
)
from bot.usecases.common.handovers import Request, hand_over
from bot.usecases.common.ledger import Signature, record, signature
from bot.usecases.common.minutes import minute, minuted, staff_reason
from bot.usecases.common.notify import event, tell, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Seat, own_seats, rebuild_used_votes, seat_of
from bot.usecases.people.alerts import alert_of_strike
from bot.usecases.people.devices import own_devices_of
from bot.usecases.people.holder_invitations import SENT_KINDS
from bot.usecases.people.holder_list import end_link
from bot.usecases.people.linking import HOLDER
from bot.usecases.proxies.appointing import end_mandate
from bot.usecases.proxies.director_proxies import recheck_director_proxies
from bot.usecases.voting.objections import end_if_enough_ask, resume_if_too_few_ask
from rules.findings import refusal
from rules.register import Holder

_LONGEST_REASON = 500


@dataclass(frozen=True)
class Dispute:
    number: int  # of its entry
    raised: MinuteEntry
    settled: MinuteEntry | None

    @property
    def ballot(self) -> int:
        return self.raised.answers or 0

    @property
    def account(self) -> str:
        return self.raised.account or ""

    @property
    def state(self) -> str:
        return self.settled.topic.removeprefix("dispute-") if self.settled else "open"


async def disputes_at(tx: Transaction, meeting_id: int) -> list[Dispute]:
    entries = await minuted(tx, meeting_id, "dispute", "dispute-upheld", "dispute-dismissed")
    settled = {each.answers: each for each in entries.values() if each.topic != "dispute"}
    return [Dispute(seq, each, settled.get(seq)) for seq, each in entries.items() if each.topic == "dispute"]


def disputable(seat: Seat) -> dict[int, BallotEntry]:
    """The ballots that have any effect, by entry number."""
    effective = [*seat.casting.standing.values(), *filter(None, [seat.casting.termination])]
    numbers = set(map(entry_number, effective))
    return {seq: entry for seq, entry in seat.ballots().items() if seq in numbers}


async def own_ballots(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[tuple[Seat, int]]]:
    meeting = await published_meeting(ctx, meeting_id)
    if meeting.status == "announced":
        raise refusal("safeguard.dispute.too-late")
    require_published(meeting)
    return meeting, [(seat, seq) for seat in (await own_seats(ctx, meeting))[0] for seq in disputable(seat)]


async def dispute_own(ctx: Context, meeting_id: int, ballot: int) -> None:
    meeting, theirs = await own_ballots(ctx, meeting_id)
    seat = next((seat for seat, seq in theirs if seq == ballot), None)
    if seat is None:
        raise refusal("safeguard.dispute.no-ballot")
    await _raise(ctx, meeting, seat, ballot)


async def dispute_for(ctx: Context, meeting_id: int, account: str) -> list[int]:
    """For a holder who telephones or writes. Any member of staff may, so no clerk can keep it out."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    require_published(meeting)
    seat = await seat_of(ctx.tx, meeting, account.strip())
    if seat is None:
        raise refusal("link.no-such-holder", words=account)
    if not (ballots := list(disputable(seat))):
        raise refusal("safeguard.dispute.no-ballot")
    await log_action(ctx, meeting, "safeguard.deed.disputed", seat.holder.account)
    covered = {seq for each in ballots for seq in with_followers(seat, each, None) if seq != each}
    return [await _raise(ctx, meeting, seat, seq, by_staff=True) for seq in ballots if seq not in covered]


async def _raise(
    ctx: Context, meeting: StoredMeeting, seat: Seat, ballot: int, *, by_staff: bool = False
) -> int:
    for each in await disputes_at(ctx.tx, meeting.id):
        if each.ballot == ballot and not each.settled:
            raise refusal("safeguard.dispute.already-open")
        # Or one holder could hold the announcement up for ever. Staff can raise it again.
        if each.ballot == ballot and each.raised.by == ctx.actor.id and not by_staff:
            raise refusal("safeguard.dispute.already-dismissed")
    holder, through = seat.holder, "staff" if by_staff else None
    number = await minute(
        ctx, meeting, "dispute", name=holder.name, account=holder.account, answers=ballot, through=through
    )
    await tell_staff(ctx, meeting.body_id, Permission.READ, event("dispute-raised", meeting.id, number))
    return number


async def disputes_of(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[Dispute]]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    return meeting, await disputes_at(ctx.tx, meeting.id)


async def dispute_numbered(
    ctx: Context, meeting_id: int, number: int
) -> tuple[StoredMeeting, Dispute, BallotEntry]:
    meeting, found = await disputes_of(ctx, meeting_id)
    dispute = next((each for each in found if each.number == number), None)
    if dispute is None:
        raise refusal("safeguard.dispute.unknown", number=str(number))
    ballot = read_entries(await ledger.numbered(ctx.tx, meeting.id, [dispute.ballot]))[dispute.ballot]
    assert isinstance(ballot, BallotEntry)
    return meeting, dispute, ballot


async def own_settled(ctx: Context, meeting_id: int, number: int) -> tuple[StoredMeeting, Dispute]:
    """For whoever raised it, or now acts for the holder."""
    meeting = await published_meeting(ctx, meeting_id)
    accounts = {each for seat in (await own_seats(ctx, meeting))[0] for each in seat.holder.accounts}
    for each in await disputes_at(ctx.tx, meeting_id):
        if (
            each.number == number
            and each.settled
            and (each.account in accounts or each.raised.by == ctx.actor.id)
        ):
            return meeting, each
    raise refusal("meeting.not-yours")


def _mandates_behind(seat: Seat, ballot: BallotEntry) -> dict[int, MandateEntry]:
    return {
        seq: each
        for seq, each in unstruck(seat.entries).items()
        if isinstance(each, MandateEntry) and each.agent == ballot.agent
    }


def _suspects(seat: Seat, ballot: BallotEntry, holder_id: int | None) -> set[int]:
    """Who cast it, and who appointed them, unless that was plainly the holder who now objects."""
    if ballot.paper:
        return set()
    givers = {
        each.by
        for each in _mandates_behind(seat, ballot).values()
        if not each.paper and (each.by != holder_id or (each.identified and each.identified.through_staff))
    }
    return {ballot.by, *givers}


def with_followers(seat: Seat, number: int, holder_id: int | None) -> list[int]:
    """A ballot, and later ones from the same hands, which would otherwise take its place."""
    ballots = {seq: each for seq, each in unstruck(seat.entries).items() if isinstance(each, BallotEntry)}
    if number not in ballots:
        return []
    suspects = _suspects(seat, ballots[number], holder_id)
    later = (seq for seq, each in ballots.items() if seq > number and suspects & _suspects(seat, each, None))
    return [number, *later]


async def settle(ctx: Context, meeting_id: int, number: int, reason: str, *, strike: bool) -> None:
    await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    meeting, dispute, ballot = await dispute_numbered(ctx, meeting_id, number)
    require_published(meeting)
    if dispute.settled:
        raise refusal("safeguard.dispute.settled")
    # It says how the holder was checked, and goes into the request and the audit log, which are not erased.
    reason = staff_reason(reason, _LONGEST_REASON)
    seat = await seat_of(ctx.tx, meeting, dispute.account)
    holder_id = None if dispute.raised.through else dispute.raised.by
    suspects = _suspects(seat, ballot, holder_id) if seat else set()
    concerned = {
        each.id for person in suspects for each in await insiders.behind(ctx.tx, meeting.body_id, person)
    }
    # Staff may own up to a ballot, but not let it stand, nor strike out their own vote to cast another.
    if not ctx.by_operator and (ctx.actor.id == holder_id or (ctx.actor.id in concerned and not strike)):
        raise refusal("safeguard.own")
    request = Request(
        meeting.body_id,
        "strike" if strike else "dismiss",
        {"meeting": meeting.id, "dispute": number, "reason": reason},
        f"{dispute.raised.name} · {dispute.account} · {reason}",
        sorted({*concerned, *filter(None, [holder_id])}),
    )
    handover = await hand_over(ctx, request)
    signed = _signed(ctx, handover)
    struck = with_followers(seat, dispute.ballot, holder_id) if seat else [dispute.ballot]
    first = Paper(
        entered_by=handover.asked_by, entered_by_name=handover.asked_by_name, entered_at=handover.asked_at
    )
    for seq in struck if strike else []:
        await record(
            ctx,
            meeting,
            CorrectionEntry(
                account=dispute.account, strikes=seq, reason=reason, paper=first, dispute=number, **signed
            ),
        )
    answered = {number} | {
        each.number
        for each in await disputes_at(ctx.tx, meeting.id)
        if strike and each.ballot in struck and not each.settled
    }
    topic = "dispute-upheld" if strike else "dispute-dismissed"
    for each in sorted(answered):
        facts = {"name": handover.asked_by_name, "account": dispute.account, "text": reason}
        await record(ctx, meeting, MinuteEntry(topic=topic, answers=each, **facts, **signed))
    await log_action(ctx, meeting, f"safeguard.deed.{topic}", f"{dispute.account} · {reason}")
    if strike and seat:
        await _give_vote_back(ctx, meeting, seat, ballot, suspects, holder_id)
    linked = (
        {each.person_id for each in await links.to_holder(ctx.tx, meeting.body_id, seat.holder)}
        if seat
        else set()
    )
    await tell(ctx, {*linked, *filter(None, [holder_id])}, event("dispute-settled", meeting.id, number))


def _signed(ctx: Context, handover: Handover) -> Signature:
    """As with a paper, the entry names who proposed it and is signed by who confirmed it."""
    if handover.second is None:
        return signature(ctx)
    return {"at": ctx.now, "by": handover.second, "by_name": handover.second_name or ""}


async def _give_vote_back(
    ctx: Context,
    meeting: StoredMeeting,
    seat: Seat,
    ballot: BallotEntry,
    suspects: set[int],
    holder_id: int | None,
) -> None:
    """Closes every way by which the same person could vote again."""
    tx, holder = ctx.tx, seat.holder
    given = [seq for seq in seat.mandates if seat.entries[seq].by in suspects]
    for mandate in await proxies.recorded_as(tx, meeting.id, [*given, *_mandates_behind(seat, ballot)]):
        if mandate.state in ("offered", "accepted"):
            await end_mandate(ctx, meeting, mandate, "revoked")
    by_phone = await _end_links(ctx, meeting, holder, suspects, holder_id)
    for kind in (HOLDER, SENT_KINDS["letter"]):
        await invitations.withdraw(tx, kind, meeting.body_id, ctx.now, holder=holder)
    await recheck_director_proxies(tx, meeting)
    await rebuild_used_votes(tx, meeting, holder.account)
    await alert_of_strike(ctx, meeting, holder, by_phone=by_phone)
    if meeting.details.terminated:
        await resume_if_too_few_ask(ctx, meeting)
    elif meeting.sitting.objection:  # the holder's own request may now stand
        await end_if_enough_ask(ctx, meeting, ctx.now)


async def _end_links(
    ctx: Context, meeting: StoredMeeting, holder: Holder, suspects: set[int], holder_id: int | None
) -> bool:
    """Returns whether the wrong person had come in by the holder's phone."""
    tx, by_phone = ctx.tx, False
    for link in await links.to_holder(tx, meeting.body_id, holder):
        if link.person_id not in suspects:
            continue
        if link.person_id != holder_id:
            by_phone |= await end_link(ctx, link)
        elif len(devices := await own_devices_of(tx, link.person_id)) > 1:
            # The holder signed in to the account that the other person uses, so both must start afresh.
            await end_link(ctx, link, lost_device=True)
            for each in devices.browsers:
                await browsers.remove(tx, each.id)
    return by_phone
