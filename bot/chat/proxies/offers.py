"""A proxy accepts or declines what they are offered."""

from collections.abc import Collection

from bot.chat.common.picker import PAGE
from bot.chat.home import menu_for
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_id_number
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import is_staff, published_meeting
from bot.usecases.common.phase import phase_of
from bot.usecases.proxies.representing import (
    HeldMandates,
    answer_offers,
    held_at,
    own_mandate,
    take_invitation,
)
from bot.wording.common import mask_id
from bot.wording.phrases import mandate_lines

routes = Routes()

_OFFERS_AT_ONCE = 50


class OffersShown(StoredForm, kind="OffersShown"):
    meeting_id: int
    ids: list[int]
    id_number_needed: bool


async def invitation_opened(turn: Turn, mandate_ids: Collection[int]) -> Screen:
    screen = await offers(turn, await take_invitation(turn.ctx, mandate_ids))
    screen.menu = menu_for(turn.t, await is_staff(turn.ctx))
    return screen


def add_held(screen: Screen, turn: Turn, held: HeldMandates) -> None:
    t = turn.t
    for stored, mandate in held.mandates:
        screen.heading(t("proxy.principal", names=[stored.holder_name])).text(
            t("proxy.agent", name=mandate.agent)
        )
        if stored.agent_id_number:
            screen.text(t("proxy.agent-id", number=mask_id(stored.agent_id_number)))
        screen.text(*mandate_lines(t, held.meeting.sitting, mandate))


@routes.on("tap", "offers")
@routes.on("event", "mandates-offered")
async def offers(turn: Turn, meeting_id: int) -> Screen:
    t, held = turn.t, await held_at(turn.ctx, meeting_id, "offered")
    shown = HeldMandates(held.meeting, held.mandates[:_OFFERS_AT_ONCE])
    stored = [each for each, _ in shown.mandates]
    screen = Screen().heading(t("proxy.offered", title=held.meeting.details.title))
    add_held(screen, turn, shown)
    form = OffersShown(
        meeting_id=meeting_id,
        ids=[each.id for each in stored],
        id_number_needed=not (
            held.meeting.rulebook.proxy.colleagues or all(each.agent_id_number for each in stored)
        ),
    )
    screen.row(turn.button("proxy.button.accept", "offers-accept", await turn.keep(form), tone="primary"))
    for each in stored[:PAGE]:
        label = t("proxy.button.decline", name=each.holder_name)
        screen.row(worded_button(label, "offer-decline", meeting_id, each.id))
    return screen


@routes.on("tap", "offers-accept")
async def accept(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(OffersShown, form_id)
    if form.id_number_needed:
        screen = (await turn.with_privacy_notice()).text(turn.t("proxy.ask-own-id"))
        return turn.ask(screen, "text", "offers-accept", form_id)
    return await _accept(turn, form, "")


@routes.on("answer", "offers-accept")
async def accept_as_trustee(turn: Turn, text: str, form_id: int) -> Screen:
    return await _accept(turn, await turn.form(OffersShown, form_id), typed_id_number(text))


async def _accept(turn: Turn, form: OffersShown, id_number: str) -> Screen:
    await answer_offers(turn.ctx, form.meeting_id, form.ids, accept=True, id_number=id_number)
    meeting = await published_meeting(turn.ctx, form.meeting_id)
    screen = Screen().success(turn.t("proxy.accepted"))
    if phase_of(meeting, turn.ctx.now) == "open":
        screen.row(turn.button("vote.button.as-proxy", "ballot", meeting.id, "proxy", tone="primary"))
    else:
        screen.text(turn.t("proxy.wait-for-opening"))
        if (opens := meeting.details.voting_opens) and turn.ctx.now < opens:
            screen.text(turn.t("notice.fact.opens", value=opens))
    return screen.row(
        turn.button("notice.button.notice", "notice", meeting.id),
        turn.button("home.button.proxy", "proxies", meeting.id),
    )


@routes.on("tap", "offer-decline")
async def decline(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    await answer_offers(turn.ctx, meeting_id, [mandate_id], accept=False)
    return Screen().text(turn.t("proxy.declined")).row(turn.button("home.button.home", "home"))


@routes.on("event", "mandate-revoked")
async def revoked(turn: Turn, mandate_id: int) -> Screen:
    return Screen().warning(
        turn.t("proxy.revoked-by-holder", name=(await own_mandate(turn.ctx, mandate_id)).holder_name)
    )
