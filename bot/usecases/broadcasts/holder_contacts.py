"""Goes through a register's holders with their contacts, their votes and what has been sent to each."""

from collections.abc import AsyncIterator, Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.broadcasts import reports
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging.messages import Delivery
from bot.store.tables.messaging.ways import Way
from bot.store.tables.registers import contacts, ranking, registers
from bot.store.tables.registers.contacts import Contact
from bot.usecases.messaging.sending import address_for
from rules.franchise import Franchise
from rules.register import Holder

# From best to worst. The last two are of a holder who has no message.
MessageState = Literal["sent", "pending", "opted-out", "failed", "expired", "stopped", "unsent", "no-address"]
MESSAGE_STATES: tuple[MessageState, ...] = get_args(MessageState)
SENT_STATES = MESSAGE_STATES[:-2]

_HOLDERS_A_PAGE = 1000  # the event loop serves others between pages

States = dict[tuple[Way, str | None], MessageState]  # by way and holder key


async def holders_with_contacts(
    tx: Transaction, register_id: int, *, needed: bool = True, keys: Collection[str] | None = None
) -> AsyncIterator[list[tuple[Holder, Contact]]]:
    """A page at a time. `tx` must be one that only reads. Contacts that are not `needed` are blank.

    With `keys`, only those holders are read.
    """
    wanted = reports.holders_on(tx, register_id) if keys is None else _some(tx, register_id, keys)
    async for holders in wanted:
        for page in batches(holders, _HOLDERS_A_PAGE):
            theirs = await contacts.of_holders(tx, register_id, page) if needed else [Contact()] * len(page)
            yield [*zip(page, theirs, strict=True)]


async def _some(tx: Transaction, register_id: int, keys: Collection[str]) -> AsyncIterator[list[Holder]]:
    for some in batches(sorted(keys), _HOLDERS_A_PAGE):
        yield await ranking.with_keys(tx, register_id, some)


async def holders_of(tx: Transaction, register_id: int, accounts: list[str]) -> list[Holder]:
    """In the order of their accounts."""
    register = await registers.part(tx, register_id, accounts)
    return [*filter(None, map(register.find, accounts))]


def state_from(state: str, reason: str | None) -> MessageState:
    """For a row of the outbox."""
    match state:
        case "sent" | "pending":
            return "sent" if state == "sent" else "pending"
        case "blocked":
            return "opted-out"
        case "failed":
            return "expired" if reason == "expired" else "failed"
        case _:
            return "stopped"


def best_states(deliveries: Iterable[Delivery]) -> States:
    best: States = {}
    for each in deliveries:
        key, state = (each.way, each.holder_key), state_from(each.state, each.reason)
        best[key] = min(state, best.get(key, state), key=MESSAGE_STATES.index)
    return best


def state_of(states: States, way: Way, holder: Holder, contact: Contact) -> MessageState:
    return states.get((way, holder.key)) or ("unsent" if address_for(contact, way) else "no-address")


@dataclass(frozen=True)
class VotingRights:
    total: int
    per_head: bool
    after_exclusion: dict[str, int] = field(repr=False)  # by holder key

    def of(self, key: str, holding: int) -> int:
        return self.after_exclusion.get(key, 1 if self.per_head else holding)


async def voting_rights(tx: Transaction, meeting: StoredMeeting, register_id: int) -> VotingRights:
    whole, per_head = await registers.get(tx, register_id), meeting.rulebook.votes_per == "head"
    accounts = [each.account for each in meeting.details.excluded]
    excluded = Franchise(meeting.sitting, await registers.part(tx, register_id, accounts))
    lost = excluded.register.total - excluded.voting_total()
    return VotingRights(
        (whole.holders if per_head else whole.total) - lost,
        per_head,
        {key: excluded.rights(holder).votes for key, holder in excluded.register.holders.items()},
    )
