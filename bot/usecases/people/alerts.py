"""Tells the register's own contact what was done in a holder's name, with a link to object by."""

from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages, ways
from bot.store.tables.messaging.messages import Kind
from bot.store.tables.messaging.ways import Way
from bot.store.tables.registers import contacts, registers
from bot.store.tables.registers.registers import remembered_in
from bot.usecases.common.context import Context
from bot.usecases.common.registers_in_use import registers_in_use
from bot.usecases.messaging.sending import Addressee, address_for, open_ways, send
from bot.usecases.people.holder_invitations import draw_up, store_sent
from rules.register import Holder

_REGISTERS_TOLD = 4  # the newest, so that a row rewritten on one of them does not silence the holder
_PROVED_BY: dict[str, Way] = {"phone": "sms", "sms-code": "sms", "sms-link": "sms", "email-link": "email"}


async def alert_of_link(ctx: Context, body: Body, holder: Holder, method: str) -> None:
    if not await ways.set_up(ctx.tx):
        return
    under_way = [each for each in await meetings.of_bodies(ctx.tx, [body.id]) if each.status == "published"]
    told: set[Way] = set()
    for meeting in under_way:
        for way in set(await open_ways(ctx.tx, meeting.id)) - told:
            told.add(way)
            addresses = await _addresses(ctx, body, holder, way)
            # Whoever has just proved the only number or address there is needs no telling by it.
            if len(addresses) > 1 or _PROVED_BY.get(method) != way:
                await _write(ctx, meeting, holder, way, "linked", addresses)


async def alert_of_strike(ctx: Context, meeting: StoredMeeting, holder: Holder, *, by_phone: bool) -> None:
    """Not by text if the wrong person came in `by_phone`, since its link would let them back."""
    body = await bodies.get(ctx.tx, meeting.body_id)
    for way in await open_ways(ctx.tx, meeting.id):
        if not (by_phone and way == "sms"):
            await _write(ctx, meeting, holder, way, "struck", (await _addresses(ctx, body, holder, way))[:1])


async def own_link_for(ctx: Context, body_id: int, holder: Holder, way: Way) -> str:
    """It needs the ID ending, and no member of staff sees it. Blank if the service has no address."""
    drawn = await draw_up(ctx, await bodies.get(ctx.tx, body_id), [holder])
    await store_sent(ctx, body_id, way, drawn)
    return next(iter(drawn[0][1].links), "")


async def _write(
    ctx: Context, meeting: StoredMeeting, holder: Holder, way: Way, kind: Kind, addresses: list[str]
) -> None:
    for address in addresses:
        if kind == "linked" and await messages.queued_at(ctx.tx, address, kind, ctx.now) - {holder.key}:
            continue  # funds that share the address and come in together get one alert
        link = await own_link_for(ctx, meeting.body_id, holder, way)
        await send(ctx, meeting, way, kind, [Addressee(address, link, holder.key)])


async def _addresses(ctx: Context, body: Body, holder: Holder, way: Way) -> list[str]:
    """The latest register's first."""
    found = []
    for register_id in (await registers_in_use(ctx, body)).every[:_REGISTERS_TOLD]:
        part = await registers.part(ctx.tx, register_id, holder.accounts)
        if listed := remembered_in(holder.entries[0], part):
            contact = await contacts.of_holder(ctx.tx, register_id, listed)
            found.append(address_for(contact, way))
    return [*dict.fromkeys(filter(None, found))]
