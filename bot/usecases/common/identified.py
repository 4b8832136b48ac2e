"""How a voter was identified and which staff had a hand in it, as a ballot or a mandate records it."""

from collections.abc import Iterable

from bot.store.engine.database import Transaction
from bot.store.tables.common import people
from bot.store.tables.people import identifications, links
from bot.store.tables.people.identifications import Identification
from bot.store.tables.safeguards import handovers, insiders
from bot.usecases.common.context import OPERATOR, Context
from bot.usecases.common.entries import Identified, MandateEntry, SignIn, StaffMember
from bot.usecases.common.seats import Seat
from rules.register import Holder


async def identify(ctx: Context, body_id: int, holders: Iterable[Holder]) -> dict[str, Identified]:
    """The actor, for each of the holders that they are linked to, by holder key."""
    tx, mine = ctx.tx, await links.of_person(ctx.tx, ctx.actor.id, body_id)
    behind = [
        StaffMember(id=each.id, name=each.name) for each in await insiders.behind(tx, body_id, ctx.actor.id)
    ]
    found = {}
    for holder in holders:
        origins = dict.fromkeys(each.origin for each in mine if each.is_to(holder))
        rows = [row for origin in origins for row in await identifications.of_link(tx, origin)]
        found[holder.key] = Identified(sign_ins=await sign_ins_from(tx, rows), staff=tuple(behind) or None)
    return found


def identified_for_proxy(seat: Seat) -> Identified | None:
    """A proxy's authority is only as good as the identification of whoever gave it."""
    given = [
        entry
        for seq, each in seat.mandates.items()
        if seat.mandate
        and (each.agent, each.lodged) == (seat.mandate.agent, seat.mandate.lodged)
        and isinstance(entry := seat.entries[seq], MandateEntry)
    ]
    return given[-1].identified if given else None


async def sign_ins_from(tx: Transaction, rows: Iterable[Identification]) -> tuple[SignIn, ...]:
    """Each different one, oldest first."""
    distinct = {(each.method, each.checked, each.seen_by, each.handover_id): each for each in rows}
    return tuple([await _sign_in(tx, each) for each in distinct.values()])


async def _sign_in(tx: Transaction, row: Identification) -> SignIn:
    plain = SignIn(method=row.method, checked=row.checked or None)
    if handover := row.handover_id and await handovers.find(tx, row.handover_id):
        second = handover.second and StaffMember(id=handover.second, name=handover.second_name or "")
        by = StaffMember(id=handover.asked_by, name=handover.asked_by_name)
        return plain.model_copy(
            update={"by": by, "second": second, "oversight": handover.oversight, "handover": handover.id}
        )
    if row.seen_by is None:
        return plain
    # From before there were handovers.
    person = await people.get(tx, row.seen_by) if row.seen_by else OPERATOR
    oversight = "alone" if row.seen_by else "operator"
    return plain.model_copy(
        update={"by": StaffMember(id=person.id, name=person.name), "oversight": oversight}
    )
