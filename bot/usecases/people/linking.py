"""Ties a person to a holder. A holder has one person; a person may have many holders."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from bot.readers.formats.cells import identifier
from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import holders, identifications, invitations, links
from bot.store.tables.people.identifications import Checked
from bot.store.tables.people.invitations import StoredInvitation
from bot.store.tables.registers import registers
from bot.store.tables.registers.contacts import mobiles_of
from bot.store.tables.registers.registers import is_remembered
from bot.usecases.common import guesses
from bot.usecases.common.context import Context
from bot.usecases.common.notify import pass_on_texted
from bot.usecases.common.registers_in_use import listed_as, registers_in_use
from bot.usecases.common.vocabulary import speak_of_all, speak_of_body
from bot.usecases.people.alerts import alert_of_link
from bot.usecases.people.id_endings import check, read_id_end
from rules.findings import finding, refusal
from rules.register import Entry, Holder, Register

HOLDER = "holder"  # the kind of invitation
INSTITUTION = "institution"  # and of one that stands for several of those

Method = Literal["invitation", "phone", "claim", "sms-code", "sms-link", "email-link", "letter"]
Outcome = Literal["linked", "already", "taken", "barred"]


@dataclass(frozen=True)
class Linking:
    body: Body
    holder: Holder
    outcome: Outcome

    @property
    def holds(self) -> bool:
        return self.outcome in ("linked", "already")


async def holder_on_register(ctx: Context, body: Body, account: str) -> Holder | None:
    """On the body's latest."""
    return next(iter(await holders_at(ctx, [body.register_id] if body.register_id else [], account)), None)


async def holders_at(ctx: Context, register_ids: Iterable[int], account: str) -> list[Holder]:
    """On each register. People give their 一码通 number for an account, so that is tried too."""
    account, found = identifier(account), []
    for register_id in register_ids:
        register = await registers.part(ctx.tx, register_id, [account], [account.upper()])
        found.append(register.find(account) or register.holders.get(f"#{account.upper()}"))
    return list(filter(None, found))


async def holder_known_as(ctx: Context, body: Body, known: Entry) -> Holder:
    """As last listed, or as remembered if they have left since: they may be on the next register."""
    return next(iter(await listed_as(ctx, await registers_in_use(ctx, body), known)), Holder((known,)))


async def link(
    ctx: Context,
    body: Body,
    holder: Holder,
    person_id: int,
    method: Method,
    seen_by: int | None = None,
    handover_id: int | None = None,
) -> Linking:
    """The caller has proof that the person acts for the holder. It holds on every register in use.

    `seen_by` is the member of staff who was shown the code.
    """
    listed = await listed_as(ctx, await registers_in_use(ctx, body), holder.entries[0])
    theirs = await links.to_holder(ctx.tx, body.id, holder)
    if linked := {each.person_id for each in theirs}:
        return Linking(body, holder, "already" if person_id in linked else "taken")
    await add_link(
        ctx, body, holder, listed, person_id, method, "id" if method == "phone" else "", seen_by, handover_id
    )
    return Linking(body, holder, "linked")


async def add_link(
    ctx: Context,
    body: Body,
    holder: Holder,
    listed: Sequence[Holder],
    person_id: int,
    method: Method,
    checked: Checked,
    seen_by: int | None,
    handover_id: int | None = None,
) -> None:
    """For a holder whom nobody is linked to. `listed` is that holder on each register in use."""
    link_id = await links.add(ctx.tx, body.id, person_id, holder, method, ctx.now)
    await identifications.add(ctx.tx, link_id, method, checked, seen_by, ctx.now, handover_id)
    if others := [each for each in listed if each != holder]:
        made = await links.find(ctx.tx, link_id)
        assert made is not None
        await links.repeat(ctx.tx, made, others)
    for each in {holder, *listed}:
        await invitations.withdraw(ctx.tx, HOLDER, body.id, ctx.now, holder=each)
    await pass_on_texted(ctx, body.id, person_id)
    await alert_of_link(ctx, body, holder, method)


async def link_invited(ctx: Context, redeemed: StoredInvitation) -> Linking:
    assert redeemed.body_id is not None
    body = await bodies.get(ctx.tx, redeemed.body_id)
    await speak_of_body(ctx, body.id)
    holder = await holder_known_as(ctx, body, redeemed.known)
    return await link(ctx, body, holder, ctx.actor.id, "invitation", redeemed.issued_by, redeemed.handover_id)


async def link_by_invitation(ctx: Context, redeemed: StoredInvitation) -> Linking:
    linking = await link_invited(ctx, redeemed)
    if not linking.holds:
        name, account = linking.holder.name, redeemed.subject["account"]
        raise refusal("link.outcome.taken", name=name, bond=linking.body.name, accounts=[account])
    return linking


async def link_by_phone(ctx: Context, phone: str, typed_id_end: str) -> list[Linking]:
    """The channel has vouched that `phone` is the actor's. A miss does not say which of the two was wrong."""
    id_end = read_id_end(typed_id_end)
    if id_end is None:
        raise refusal("link.id-end-malformed")
    await guesses.require_allowance(ctx, "id-end")
    async with ctx.tx.aside() as reading:  # it reads every register whole
        proven: list[tuple[Body, Holder]] = []
        for body in await bodies.among(reading):
            for register_id in (await registers_in_use(replace(ctx, tx=reading), body)).ids:
                found_here = await holders.with_id_end(reading, register_id, id_end)
                earlier = [each.entries[0] for other, each in proven if other == body]
                proven += [
                    (body, holder)
                    for holder in found_here
                    if proves(holder, phone, id_end)
                    and not any(is_remembered(each, holder) for each in earlier)
                ]
    await guesses.require_allowance(ctx, "id-end")  # another device may have used it up meanwhile
    found = [await _link_unless_barred(ctx, body, holder) for body, holder in proven]
    if not found:
        await guesses.refuse_wrong(ctx, "id-end", finding("link.no-match"))
    return found


async def _link_unless_barred(ctx: Context, body: Body, holder: Holder) -> Linking:
    """Unlinking would be idle if the same phone could undo it. Only staff can let that person back."""
    ended, register = await links.ended_for(ctx.tx, ctx.actor.id), Register(holder.entries)
    was_unlinked = any(each.body_id == body.id and each.holder_in(register) for each in ended)
    if was_unlinked and not await links.to_holder(ctx.tx, body.id, holder):
        return Linking(body, holder, "barred")
    return await link(ctx, body, holder, ctx.actor.id, "phone")


async def own_links(ctx: Context) -> list[tuple[Body, links.Link]]:
    mine = links.one_of_each(await links.of_person(ctx.tx, ctx.actor.id))
    known = {body.id: body for body in await bodies.among(ctx.tx, {each.body_id for each in mine})}
    speak_of_all(ctx, (body.kind for body in known.values()))
    return [(known[each.body_id], each) for each in mine]


async def meetings_under_way(ctx: Context, body_ids: set[int]) -> list[StoredMeeting]:
    found = await meetings.of_bodies(ctx.tx, body_ids)
    return [each for each in found if each.status == "published"]


def proves(holder: Holder, phone: str, id_end: str) -> bool:
    """`phone` has its country code."""
    return "+" + re.sub(r"\D", "", phone) in mobiles_of(holder) and check(holder, id_end) == "id"
