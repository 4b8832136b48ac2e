"""What staff see of a body's holders and their links, and ending a link."""

from dataclasses import dataclass
from datetime import datetime

from bot.readers.formats.cells import identifier
from bot.store.tables.common import bodies, people
from bot.store.tables.common.bodies import Body
from bot.store.tables.people import claims, holders, identifications, invitations, links
from bot.store.tables.people.links import Link
from bot.store.tables.registers.registers import is_remembered
from bot.usecases.common.access import Permission, log_action, require
from bot.usecases.common.context import Context
from bot.usecases.common.handovers import Request, hand_over
from bot.usecases.common.notify import event, tell
from bot.usecases.common.registers_in_use import listed_as, registers_in_use
from bot.usecases.people.holder_invitations import SENT_KINDS
from bot.usecases.people.linking import HOLDER, holder_known_as, holders_at
from bot.usecases.proxies.appointing import end_mandates_given_by
from rules.findings import refusal
from rules.register import Entry, Holder


@dataclass(frozen=True)
class Progress:
    body: Body
    holders: int  # on the registers in use
    linked: int
    invited: int  # unlinked, with a live invitation
    claims_waiting: int
    may_change: bool

    @property
    def uninvited(self) -> int:
        return self.holders - self.linked - self.invited


@dataclass(frozen=True)
class HolderStatus:
    """One holder, and who acts for them."""

    body: Body
    holder: Holder
    on_register: bool
    links: list[tuple[Link, str]]  # each with its person's name
    invited_until: datetime | None
    may_change: bool


async def progress_of(ctx: Context, body_id: int) -> Progress:
    may_change = Permission.CLERK.allows(await require(ctx, body_id, Permission.READ))
    body = await bodies.get(ctx.tx, body_id)
    waiting = sum(each.status == "waiting" for each in await claims.of_body(ctx.tx, body_id))
    if body.register_id is None:
        return Progress(body, 0, 0, 0, waiting, may_change)
    ids = (await registers_in_use(ctx, body)).ids
    async with ctx.tx.aside() as reading:  # it reads every link and invitation, and maybe whole registers
        total = await holders.how_many(reading, ids)
        linked = await holders.how_many_reached(reading, body_id, ids, None)
        reached = await holders.how_many_reached(reading, body_id, ids, ctx.now)
    return Progress(body, total, linked, reached - linked, waiting, may_change)


async def count_links(ctx: Context, body_id: int) -> int:
    await require(ctx, body_id, Permission.READ)
    return await links.how_many(ctx.tx, body_id)


async def newest_links(ctx: Context, body_id: int, skip: int, most: int) -> list[tuple[Link, str]]:
    await require(ctx, body_id, Permission.READ)
    return await _with_names(ctx, await links.newest(ctx.tx, body_id, skip, most))


async def find_holders(ctx: Context, body_id: int, words: str, most: int) -> list[Holder]:
    """By account, or by any part of a name. It includes linked holders who have left the register."""
    await require(ctx, body_id, Permission.READ)
    body, words = await bodies.get(ctx.tx, body_id), words.strip()
    if not words:
        return []
    ids = (await registers_in_use(ctx, body)).ids
    if found := await holders_at(ctx, ids, words):
        return _one_of_each(found)[:most]
    async with ctx.tx.aside() as reading:  # it reads the whole register
        found = [holder for each in ids for holder in await holders.named(reading, each, words, most)]
    for each in await links.search(ctx.tx, body_id, identifier(words), words, most):
        found.append(await holder_known_as(ctx, body, each.known))
    return _one_of_each(found)[:most]


def _one_of_each(found: list[Holder]) -> list[Holder]:
    """A holder who is on several registers, as the first has them."""
    return [
        holder
        for place, holder in enumerate(found)
        if not any(is_remembered(each.entries[0], holder) for each in found[:place])
    ]


async def status_of(ctx: Context, body_id: int, account: str, name: str = "") -> HolderStatus:
    """`name` tells apart those who have had the account. With none, it is whoever has it latest."""
    may_change = Permission.CLERK.allows(await require(ctx, body_id, Permission.READ))
    body = await bodies.get(ctx.tx, body_id)
    in_use = await registers_in_use(ctx, body)
    listed = [each for each in await holders_at(ctx, in_use.ids, account) if name in ("", each.name)]
    if listed:
        holder = listed[0]
    else:
        former = await links.at_accounts(ctx.tx, body_id, Holder((Entry(identifier(account), "", 0),)))
        known = next((each.known for each in reversed(former) if name in ("", each.name)), None)
        if known is None:
            raise refusal("link.no-such-holder", words=account)
        listed = await listed_as(ctx, in_use, known)
        holder = listed[0] if listed else Holder((known,))
    live = await invitations.live(ctx.tx, HOLDER, body_id, ctx.now, holder)
    return HolderStatus(
        body,
        holder,
        bool(listed),
        await _with_names(ctx, await links.to_holder(ctx.tx, body_id, holder)),
        max((each.expires_at for each in live), default=None),
        may_change,
    )


async def link_to_end(ctx: Context, body_id: int, link_id: int) -> tuple[Link, str]:
    await require(ctx, body_id, Permission.CLERK)
    link = await links.find(ctx.tx, link_id)
    if link is None or link.body_id != body_id:
        raise refusal("link.already-ended")
    return (await _with_names(ctx, [link]))[0]


async def unlink(ctx: Context, body_id: int, link_id: int, *, lost_device: bool = False) -> Link:
    link, person = await link_to_end(ctx, body_id, link_id)
    subject, detail = {"link": link.id, "lost": lost_device}, f"{link.name} · {link.account} · {person}"
    await hand_over(ctx, Request(body_id, "unlink", subject, detail))
    await end_link(ctx, link, lost_device=lost_device)
    return link


async def end_link(ctx: Context, link: Link, *, lost_device: bool = False) -> bool:
    """Ballots that the person cast stand. Their mandates, and the holder's texts and letters, do only if
    they were the right person. Returns whether they had come in by the holder's phone.
    """
    body_id, person = link.body_id, (await people.get(ctx.tx, link.person_id)).name
    holder = await holder_known_as(ctx, await bodies.get(ctx.tx, body_id), link.known)
    methods = {each.method for each in await identifications.of_link(ctx.tx, link.origin)}
    by_phone = not methods.isdisjoint(("phone", "sms-code", "sms-link"))
    for each in await links.end(
        ctx.tx, link, bars_phone=by_phone and not lost_device, by=ctx.actor.id, now=ctx.now
    ):
        if not lost_device:
            await end_mandates_given_by(ctx, each)
    for kind in (HOLDER,) if lost_device else (HOLDER, *SENT_KINDS.values()):
        await invitations.withdraw(ctx.tx, kind, body_id, ctx.now, holder=holder)
    await log_action(ctx, body_id, "link.deed.unlinked", f"{link.account} · {person}")
    await tell(ctx, [link.person_id], event("unlinked", link.id))
    return by_phone


async def own_ended_link(ctx: Context, link_id: int) -> tuple[Body, Link]:
    for link in await links.ended_for(ctx.tx, ctx.actor.id):
        if link.id == link_id:
            body = await bodies.get(ctx.tx, link.body_id)
            ctx.vocabulary.follow(body.kind)
            return body, link
    raise refusal("link.already-ended")


async def own_link(ctx: Context, link_id: int) -> tuple[Body, Link]:
    link = await links.find(ctx.tx, link_id)
    if link is None or link.person_id != ctx.actor.id:
        raise refusal("link.already-ended")
    body = await bodies.get(ctx.tx, link.body_id)
    ctx.vocabulary.follow(body.kind)
    return body, link


async def _with_names(ctx: Context, found: list[Link]) -> list[tuple[Link, str]]:
    return [(each, (await people.get(ctx.tx, each.person_id)).name) for each in found]
