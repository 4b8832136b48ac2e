"""Accounts for every holder on a meeting's register: reached by which way, or why not."""

from collections import Counter
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from bot.store.engine.database import Transaction
from bot.store.tables.broadcasts import mailings, reports
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.messages import Delivery
from bot.store.tables.messaging.ways import Way
from bot.store.tables.people import holders
from bot.store.tables.registers import contacts
from bot.store.tables.registers.contacts import Contact
from bot.usecases.broadcasts.holder_contacts import (
    MessageState,
    best_states,
    holders_with_contacts,
    state_of,
    voting_rights,
)
from bot.usecases.broadcasts.inviting import register_to_reach
from bot.usecases.common.access import Permission, log_action, require, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.people.holder_invitations import SENT_KINDS
from bot.usecases.people.linking import HOLDER
from rules.register import Holder

# A holder has the first that applies.
Reached = Literal["linked", "sms", "email", "letter", "code"]
Unreached = Literal["pending", "letter-unaddressed", "failed", "opted-out", "unsent", "no-contact"]
Outcome = Reached | Unreached
REACHED: tuple[Outcome, ...] = get_args(Reached)
OUTCOMES: tuple[Outcome, ...] = (*REACHED, *get_args(Unreached))


@dataclass(frozen=True, slots=True)
class HolderReach:
    holder: Holder
    contact: Contact
    linked: bool
    sms: MessageState
    email: MessageState
    letter: bool  # one with a live code has been exported
    code: bool  # and so has a single-use code

    @property
    def outcome(self) -> Outcome:
        states, contact = (self.sms, self.email), self.contact
        applies: dict[Outcome, object] = {
            "linked": self.linked,
            "sms": self.sms == "sent",
            "email": self.email == "sent",
            "letter": self.letter and contact.address,
            "code": self.code,
            "pending": "pending" in states,
            "letter-unaddressed": self.letter,
            "failed": "failed" in states or "expired" in states,
            "opted-out": "opted-out" in states,
            "unsent": contact.mobile or contact.email or contact.address,
        }
        return next((outcome for outcome, holds in applies.items() if holds), "no-contact")


@dataclass(frozen=True)
class Reach:
    meeting: StoredMeeting
    register_id: int
    holders: Counter[Outcome]
    votes: Counter[Outcome]
    set_up: list[Way]
    may_invite: bool


async def reach_of(ctx: Context, meeting_id: int, *, with_names: bool = False) -> Reach:
    """Commits. It reads the whole register, and holds up no ballot."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    may_invite = Permission.CLERK.allows(await require(ctx, meeting.body_id, Permission.READ))
    register_id, set_up = await register_to_reach(ctx, meeting), [*await ways.set_up(ctx.tx)]
    if with_names:
        await log_action(ctx, meeting, "reach.deed.downloaded")
    rights = await voting_rights(ctx.tx, meeting, register_id)
    reach = Reach(meeting, register_id, Counter(), Counter(), set_up, may_invite)
    async for page in each_holder(ctx, meeting, register_id):
        for each in page:
            reach.holders[outcome := each.outcome] += 1
            reach.votes[outcome] += rights.of(each.holder.key, each.holder.holding)
    return reach


async def each_holder(
    ctx: Context, meeting: StoredMeeting, register_id: int
) -> AsyncIterator[list[HolderReach]]:
    """Commits. The caller has decided that the actor may see them."""
    async with ctx.tx.aside() as tx:
        deliveries = await reports.deliveries_of(tx, await _mailings_to_all(tx, meeting))
        describe = await _describing(tx, meeting, register_id, ctx.now, deliveries)
        async for page in holders_with_contacts(tx, register_id):
            yield [describe(holder, contact) for holder, contact in page]


async def reach_of_holders(
    tx: Transaction, meeting: StoredMeeting, register_id: int, some: Sequence[Holder], now: datetime
) -> list[HolderReach]:
    """For up to a thousand. It reads nothing of any other holder, and checks nobody's rights."""
    sent, keys = await _mailings_to_all(tx, meeting), [each.key for each in some]
    deliveries = await reports.deliveries_to(tx, meeting.id, sent, keys)
    describe = await _describing(tx, meeting, register_id, now, deliveries, some)
    return list(map(describe, some, await contacts.of_holders(tx, register_id, some)))


async def reached_keys(
    tx: Transaction, meeting: StoredMeeting, register_id: int, now: datetime, linked: set[str] | None = None
) -> set[str]:
    """Of those whose outcome is among `REACHED`, without reading every holder. Give `linked` if known."""
    found = await holders.linked_keys(tx, meeting.body_id, register_id) if linked is None else linked.copy()
    found |= await reports.keys_sent_to(tx, await _mailings_to_all(tx, meeting))
    found |= await holders.invited_keys(tx, meeting.body_id, register_id, HOLDER, now)
    written_to = await holders.invited_keys(tx, meeting.body_id, register_id, SENT_KINDS["letter"], now)
    async for page in holders_with_contacts(tx, register_id, keys=written_to - found):
        found |= {holder.key for holder, contact in page if contact.address}
    return found


async def _mailings_to_all(tx: Transaction, meeting: StoredMeeting) -> list[int]:
    """A reminder to those yet to vote is left out, since it would tell who has voted."""
    return [
        each.id for each in await mailings.of_meeting(tx, meeting.id) if each.ways and each.target == "all"
    ]


async def _describing(
    tx: Transaction,
    meeting: StoredMeeting,
    register_id: int,
    now: datetime,
    deliveries: Iterable[Delivery],
    only: Sequence[Holder] | None = None,
) -> Callable[[Holder, Contact], HolderReach]:
    linked = await holders.linked_keys(tx, meeting.body_id, register_id, only)
    states = best_states(deliveries)
    letters, codes = [
        await holders.invited_keys(tx, meeting.body_id, register_id, kind, now, only)
        for kind in (SENT_KINDS["letter"], HOLDER)
    ]
    return lambda holder, contact: HolderReach(
        holder,
        contact,
        holder.key in linked,
        state_of(states, "sms", holder, contact),
        state_of(states, "email", holder, contact),
        holder.key in letters,
        holder.key in codes,
    )
