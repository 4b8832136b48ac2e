"""The staff's view of a body's holders: how many are linked, finding one, inviting and unlinking them."""

from typing import Literal

from bot.chat.common.picker import PAGE, paged
from bot.chat.people.screens import add_invitation, with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.messaging import ways
from bot.usecases.common.access import Permission, require
from bot.usecases.common.public_address import loopback_address
from bot.usecases.people import holder_list, inviting
from bot.usecases.people.linking import meetings_under_way
from bot.wording.blocks import Bar
from bot.wording.people import bond_name, progress_lines, standing_lines
from rules.findings import refusal

routes = Routes()


class ChosenHolder(StoredForm, kind="ChosenHolder"):
    """An account may be too long for a button, or hold a colon."""

    account: str
    name: str = ""


@routes.on("tap", "holders")
async def overview(turn: Turn, body_id: int) -> Screen:
    t, progress = turn.t, await holder_list.progress_of(turn.ctx, body_id)
    screen = Screen().heading(t("link.holders", bond=bond_name(t, progress.body)))
    first, *rest = progress_lines(t, progress)
    if not progress.holders:
        return with_back(turn, screen.text(first), "desk-of", body_id)
    screen.bar(first, Bar(part=progress.linked, whole=progress.holders)).text(*rest)
    if await meetings_under_way(turn.ctx, {body_id}):
        screen.row(turn.button("reach.button.open", "reach-of", body_id, tone="primary"))
    if progress.may_change and progress.uninvited:
        screen.row(turn.button("invite.button.export", "invite-export", body_id))
        if address := await loopback_address(turn.ctx.tx):
            screen.warning(t("reach.loopback", address=address))
    if progress.may_change and progress.linked < progress.holders:
        screen.row(turn.button("institution.button.begin", "institution", body_id))
    screen.row(
        turn.button("link.button.find", "holder-find", body_id),
        turn.button("link.button.links", "links", body_id),
    )
    screen.row(turn.button("claim.button.list", "claims", body_id))
    if progress.may_change and progress.invited:
        screen.row(turn.button("invite.button.reissue-all", "invite-reissue", body_id))
    return with_back(turn, screen, "desk-of", body_id)


@routes.on("tap", "links")
async def list_links(turn: Turn, body_id: int, page: int = 0) -> Screen:
    places, turners = paged(
        turn, range(await holder_list.count_links(turn.ctx, body_id)), page, "links", body_id
    )
    screen = Screen().text(turn.t("link.list" if places else "link.none"))
    for link, person in await holder_list.newest_links(turn.ctx, body_id, min(places, default=0), PAGE):
        screen.row(await _offer(turn, body_id, link.account, link.name, person))
    return with_back(turn, screen.row(*turners), "holders", body_id).in_place()


@routes.on("tap", "holder-find")
async def ask_whom(turn: Turn, body_id: int) -> Screen:
    await require(turn.ctx, body_id, Permission.READ)
    return turn.ask(Screen().text(turn.t("link.ask-holder")), "text", "holder-find", body_id)


@routes.on("answer", "holder-find")
async def find(turn: Turn, words: str, body_id: int) -> Screen:
    found = await holder_list.find_holders(turn.ctx, body_id, words, PAGE + 1)
    if not found:
        raise refusal("link.nobody-found")
    if len(found) == 1:
        return await _card(turn, body_id, found[0].account, found[0].name)
    screen = Screen().text(turn.t("link.too-many" if len(found) > PAGE else "link.which-holder"))
    screen.grid([await _offer(turn, body_id, each.account, each.name) for each in found[:PAGE]])
    screen.row(turn.button("link.button.find", "holder-find", body_id))
    return with_back(turn, screen, "holders", body_id)


@routes.on("tap", "holder-card")
async def show_holder(turn: Turn, body_id: int, form_id: int) -> Screen:
    chosen = await turn.form(ChosenHolder, form_id)
    return await _card(turn, body_id, chosen.account, chosen.name)


@routes.on("tap", "holder-invite")
async def invite(turn: Turn, body_id: int, form_id: int) -> Reply:
    t, chosen = turn.t, await turn.form(ChosenHolder, form_id)
    batch = await inviting.draw_up_one(turn.ctx, body_id, chosen.account, chosen.name, reissue=True)
    await inviting.put_into_effect(turn.ctx, batch)
    await turn.use_up(form_id)  # a second tap would withdraw the code that the first one gave
    holder, invitation = batch.slips[0]
    to_forward = Screen().text(t("invite.for-holder", name=holder.name, bond=bond_name(t, batch.body)))
    advice = Screen().text(t("invite.pass-on"), *([t("invite.older-withdrawn")] if batch.reissue else []))
    return [add_invitation(to_forward, t, invitation), with_back(turn, advice, "holders", body_id)]


@routes.on("tap", "unlink")
async def confirm_unlink(turn: Turn, body_id: int, link_id: int) -> Screen:
    link, person = await holder_list.link_to_end(turn.ctx, body_id, link_id)
    screen = Screen().warning(
        turn.t("link.confirm-unlink", person=person, name=link.name, account=link.account)
    )
    screen.row(turn.button("link.button.confirm-unlink", "unlink-now", body_id, link_id, tone="danger"))
    screen.row(turn.button("link.button.lost-device", "unlink-now", body_id, link_id, "lost"))
    return with_back(turn, screen.text(turn.t("link.unlink-keeps")), "holders", body_id)


@routes.on("tap", "unlink-now")
async def unlink(turn: Turn, body_id: int, link_id: int, why: Literal["wrong", "lost"] = "wrong") -> Reply:
    link = await holder_list.unlink(turn.ctx, body_id, link_id, lost_device=why == "lost")
    done = Screen().success(turn.t("link.unlinked", name=link.name, account=link.account)).in_place()
    found = await holder_list.find_holders(turn.ctx, body_id, link.account, 1)
    still_listed = found and link.account in found[0].accounts and link.is_to(found[0])
    return [done, await (_card(turn, body_id, link.account) if still_listed else overview(turn, body_id))]


@routes.on("event", "unlinked")
async def tell_unlinked(turn: Turn, link_id: int) -> Screen:
    t, (body, link) = turn.t, await holder_list.own_ended_link(turn.ctx, link_id)
    screen = Screen().warning(
        t("link.you-were-unlinked", name=link.name, account=link.account, bond=bond_name(t, body))
    )
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("event", "link-lapsed")
async def tell_lapsed(turn: Turn, link_id: int) -> Screen:
    t, (body, link) = turn.t, await holder_list.own_link(turn.ctx, link_id)
    screen = Screen().warning(t("link.lapsed", name=link.name, account=link.account, bond=bond_name(t, body)))
    return screen.row(turn.button("home.button.link", "link"), turn.button("home.button.home", "home"))


async def _offer(turn: Turn, body_id: int, account: str, name: str, *more: str) -> Button:
    form_id = await turn.keep(ChosenHolder(account=account, name=name))
    return worded_button(" · ".join([account, name, *more]), "holder-card", body_id, form_id)


async def _card(turn: Turn, body_id: int, account: str, name: str = "") -> Screen:
    t, standing = turn.t, await holder_list.status_of(turn.ctx, body_id, account, name)
    screen = Screen().heading(bond_name(t, standing.body)).text(*standing_lines(t, standing))
    if standing.may_change:
        screen.grid(
            worded_button(t("link.button.unlink", person=person), "unlink", body_id, link.id)
            for link, person in standing.links
        )
        form_id = await turn.keep(ChosenHolder(account=standing.holder.account, name=standing.holder.name))
        set_up = await ways.set_up(turn.ctx.tx)
        screen.row(
            *(turn.button(f"reach.button.{way}", "invite-one-by", body_id, way, form_id) for way in set_up)
        )
        if not standing.links:
            key = "invite.button.reissue" if standing.invited_until else "invite.button.one"
            screen.row(turn.button(key, "holder-invite", body_id, form_id))
    screen.row(turn.button("link.button.find", "holder-find", body_id))
    return with_back(turn, screen, "holders", body_id)
