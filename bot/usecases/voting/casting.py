"""Casting a ballot. The deadline is checked as it is recorded, and the database decides who was first."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.store.tables import voting
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging.ways import Way
from bot.usecases.common.access import Permission, published_meeting
from bot.usecases.common.amounts import Wishes
from bot.usecases.common.answers import Marks, ballot_for, choices_at
from bot.usecases.common.codes import new_code
from bot.usecases.common.context import Context
from bot.usecases.common.entries import BallotEntry, Identified, UntakenEntry, lines_of
from bot.usecases.common.identified import identified_for_proxy, identify
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.notify import event, tell_holder, tell_staff
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import Capacity, Seat, seats_as
from bot.usecases.messaging.outcomes import send_receipts
from bot.usecases.people.alerts import own_link_for
from bot.usecases.voting.objections import end_if_enough_ask
from rules.ballots import Choice
from rules.casting import reach
from rules.findings import refusal
from rules.meeting import Sitting
from rules.register import Holder

_MOST_IN_VAIN = 30  # submissions that count for nothing, which the ledger keeps of one person for one holder


@dataclass(frozen=True, slots=True)
class Submission:
    seat: Seat  # as it stands afterwards
    entry: BallotEntry
    asks_to_end: bool  # it is this holder's request to end an objection procedure

    @property
    def counted(self) -> dict[str, Choice]:
        return {key: choice for key, choice in self.entry.answers.items() if key not in self.entry.ignored}


async def cast_ballots(
    ctx: Context,
    meeting_id: int,
    capacity: Capacity,
    answers: Mapping[str, Choice],
    accounts: Collection[str],
    wishes: Mapping[str, Wishes] | None = None,
) -> list[Submission]:
    return await cast_at(ctx, await published_meeting(ctx, meeting_id), capacity, answers, accounts, wishes)


async def cast_at(
    ctx: Context,
    meeting: StoredMeeting,
    capacity: Capacity,
    answers: Mapping[str, Choice],
    accounts: Collection[str],
    wishes: Mapping[str, Wishes] | None = None,
) -> list[Submission]:
    """Votes for those of `accounts` that the actor sits for. Empty while no ballot can be taken.

    `meeting` must have been read since the last commit. A proposal that `wishes` answers in numbers has
    "for" in `answers`.
    """
    require_published(meeting)
    sitting, wishes = meeting.sitting, wishes or {}
    if not all(_is_an_answer(sitting, key, choice, key in wishes) for key, choice in answers.items()):
        raise refusal("vote.agenda-changed")
    chosen = set(accounts)
    seats = [
        seat for seat in await seats_as(ctx, meeting, capacity) if not chosen.isdisjoint(seat.holder.accounts)
    ]
    ballots = [
        (seat, marks) for seat in seats if (marks := ballot_for(sitting, seat, answers, wishes)).answers
    ]
    if not ballots:
        raise refusal(f"vote.no-seat.{capacity}")
    if meeting.register_id is None:
        for seat, marks in ballots:
            if not _has_tried_enough(ctx, seat):
                untaken = UntakenEntry(account=seat.holder.account, answers=marks.answers, **signature(ctx))
                await record(ctx, meeting, untaken)
        return []
    known = (
        {}
        if capacity == "proxy"
        else await identify(ctx, meeting.body_id, (seat.holder for seat, _ in ballots))
    )
    submissions = [
        each
        for seat, marks in ballots
        if (
            each := await _cast_one(
                ctx, meeting, seat, marks, known.get(seat.holder.key) or identified_for_proxy(seat)
            )
        )
    ]
    if not submissions:
        raise refusal("flood.ballots", most=_MOST_IN_VAIN)
    taken = [(each.seat.holder, each.entry.code) for each in submissions if each.counted or each.asks_to_end]
    handled = {
        each.seat.holder.key
        for each in submissions
        if each.entry.identified and each.entry.identified.through_staff
    }

    async def link_for(holder: Holder, way: Way) -> str:
        """The holder may have no other way in, if someone else has used their code."""
        return await own_link_for(ctx, meeting.body_id, holder, way) if holder.key in handled else ""

    await send_receipts(ctx, meeting, taken, link_for)
    if requests := [each.entry.time for each in submissions if each.asks_to_end]:
        await end_if_enough_ask(ctx, meeting, max(requests))
    return submissions


def _is_an_answer(sitting: Sitting, proposal: str, choice: Choice, in_numbers: bool) -> bool:
    if proposal not in sitting.agenda or in_numbers:
        return proposal in sitting.agenda and choice == "for"
    return choice == "abstain" if sitting.agenda[proposal].candidates else choice in choices_at(sitting)


def _has_tried_enough(ctx: Context, seat: Seat) -> bool:
    in_vain = (
        isinstance(each, UntakenEntry)
        or (isinstance(each, BallotEntry) and each.answers.keys() <= each.ignored.keys())
        for each in seat.entries.values()
        if each.by == ctx.actor.id
    )
    return sum(in_vain) >= _MOST_IN_VAIN


async def _cast_one(
    ctx: Context, meeting: StoredMeeting, seat: Seat, marks: Marks, identified: Identified | None
) -> Submission | None:
    """None for one more of a flood. A ballot that changes anything is always recorded."""
    sitting, holder = meeting.sitting, seat.holder
    entry = BallotEntry(
        account=holder.account,
        answers=marks.answers,
        amounts=marks.amounts,
        time=_time_of(seat, marks, ctx.now),
        channel=ctx.channel,
        agent=seat.mandate.agent if seat.mandate else "",
        code=new_code(2, 5),
        votes=seat.rights.weight,
        ignored={},
        identified=identified,
        **signature(ctx),
    )
    reasons = {
        key: reach(sitting, seat.rights, lines, seat.usable)[1] for key, lines in lines_of(0, entry).items()
    }
    first = await voting.use_votes(
        ctx.tx, meeting.id, holder.key, [key for key, reason in reasons.items() if reason is None]
    )
    entry = entry.model_copy(
        update={
            "ignored": {key: reason or "duplicate" for key, reason in reasons.items() if key not in first}
        }
    )
    if not first and _has_tried_enough(ctx, seat):
        tried = seat.with_entry(sitting, max(seat.entries) + 1, entry).casting
        if (tried.standing, tried.termination) == (seat.casting.standing, seat.casting.termination):
            return None
    seq = await record(ctx, meeting, entry)
    after = seat.with_entry(sitting, seq, entry)
    asks_to_end = after.casting.termination != seat.casting.termination
    if entry.agent and (first or asks_to_end):
        await tell_holder(ctx, meeting.body_id, holder, event("voted-by-proxy", meeting.id, seq))
    if identified and identified.staff and (first or asks_to_end):
        await tell_staff(ctx, meeting.body_id, Permission.READ, event("ballot-flagged", meeting.id, seq))
    return Submission(after, entry, asks_to_end)


def _time_of(seat: Seat, marks: Marks, received: datetime) -> datetime:
    """Numbered lines of one time are one ballot, so a second ballot must not share the first one's."""
    taken = {each.time for each in seat.ballots().values() if each.amounts.keys() & marks.amounts.keys()}
    time = seat.next_time(received)
    while time in taken:
        time += timedelta(microseconds=1)
    return time
