"""An address that has opted out gets only the sign-in codes and answers that it asks for."""

import re

from bot.contacts.mobiles import mobiles_in
from bot.store.tables.common import bodies
from bot.store.tables.messaging import permissions, ways
from bot.store.tables.messaging.ways import Way
from bot.store.tables.people import links
from bot.store.tables.registers import contacts, registers
from bot.usecases.common.access import StaffOnly
from bot.usecases.common.context import Context
from bot.usecases.common.registers_in_use import registers_in_use
from rules.findings import refusal

_MAIL_ADDRESS = re.compile(r"[^@\s]+@(?>[^@\s]+?\.)[^@\s]+")


async def own_addresses(ctx: Context) -> dict[Way, dict[str, bool]]:
    """What the registers in use have for the actor's holders, each with whether it has opted out."""
    tx, found = ctx.tx, {way: set[str]() for way in await ways.set_up(ctx.tx)}
    linked = await links.of_person(tx, ctx.actor.id)
    for body in await bodies.among(tx, {each.body_id for each in linked}):
        theirs = [each for each in linked if each.body_id == body.id]
        for register_id in (await registers_in_use(ctx, body)).ids:
            part = await registers.part(tx, register_id, [each.account for each in theirs])
            holders = [holder for each in theirs if (holder := each.holder_in(part))]
            mobiles = {mobile for each in holders for mobile in contacts.mobiles_of(each)}
            emails = {each.email for each in await contacts.of_holders(tx, register_id, holders)} - {""}
            for way, addresses in found.items():
                addresses |= mobiles if way == "sms" else emails
    return {
        way: {each: await permissions.has_opted_out(tx, each) for each in sorted(addresses)}
        for way, addresses in found.items()
        if addresses
    }


async def choose(ctx: Context, way: Way, wanted: bool) -> None:
    for address in (await own_addresses(ctx)).get(way, ()):
        await set_wanted(ctx, address, wanted)


async def choose_for(ctx: Context, typed: str, wanted: bool) -> list[str]:
    """For a holder who has told the convener. It holds for every body, so only the operator may."""
    if not ctx.by_operator:
        raise StaffOnly()
    addresses = [typed.strip()] if _MAIL_ADDRESS.fullmatch(typed.strip()) else mobiles_in(typed)
    if not addresses:
        raise refusal("messaging.no-address", typed=typed)
    for address in addresses:
        await set_wanted(ctx, address, wanted)
    return addresses


async def set_wanted(ctx: Context, address: str, wanted: bool) -> None:
    await (permissions.opt_in(ctx.tx, address) if wanted else permissions.opt_out(ctx.tx, address, ctx.now))
