"""The mandates that someone has given and holds: revoking one, and extending it after a meeting changes."""

from bot.chat.common.picker import current, paged, pick_meeting
from bot.chat.proxies.offers import add_held, offers
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.proxies import StoredMandate
from bot.usecases.amendments.mandate_changes import ends_too_soon, extend
from bot.usecases.common.access import own_meetings, published_meeting
from bot.usecases.common.amendment_history import change_numbered
from bot.usecases.common.answers import unvoted
from bot.usecases.common.phase import phase_of
from bot.usecases.common.seats import Seat
from bot.usecases.proxies.appointing import (
    acceptor_of,
    given_mandates,
    require_time_to_appoint,
    revoke,
    same_name,
    seats_free_to_appoint,
)
from bot.usecases.proxies.director_proxies import DirectorProxies, director_proxies_at
from bot.usecases.proxies.representing import held_at, meetings_with
from bot.wording.common import mask_id
from bot.wording.phrases import mandate_lines
from rules.amendments import altered_proposals
from rules.basics import beijing_day
from rules.deadlines import mandates_by, voting_end
from rules.findings import refusal

routes = Routes(confirmations={"revoke:*", "proxy-extend:*"})


@routes.on("tap", "proxy")
async def choose_meeting(turn: Turn) -> Reply:
    waiting = [await offers(turn, each) for each in sorted(await meetings_with(turn.ctx, "offered"))]
    meetings = current(await own_meetings(turn.ctx))
    if waiting and not meetings:
        return waiting
    reply = await pick_meeting(turn, meetings, "proxies", overview)
    return [*waiting, *(reply if isinstance(reply, list) else [reply])]


@routes.on("tap", "proxies")
async def overview(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, ctx = turn.t, turn.ctx
    meeting = await published_meeting(ctx, meeting_id)
    screen = Screen().heading(t("proxy.title", title=meeting.details.title)).text(t("proxy.about"))
    if last := mandates_by(meeting.sitting):
        screen.note(t.cite(t("notice.mandates-by", last=last), meeting.rulebook.proxy.article))
    phase = phase_of(meeting, ctx.now)
    if phase == "cancelled":
        screen.warning(t("meeting.cancelled"))
    if phase not in ("closed", "announced", "cancelled") and await seats_free_to_appoint(ctx, meeting):
        screen.row(turn.button("proxy.button.appoint", "appoint", meeting.id, tone="primary"))
    given, turners = paged(turn, (await given_mandates(ctx, meeting))[::-1], page, "proxies", meeting.id)
    directors = await director_proxies_at(ctx.tx, meeting)
    for seat, stored in given:
        await _add_given(screen, turn, meeting, seat, stored)
        if directors and stored.state in ("offered", "accepted"):
            _add_limits(screen, turn, directors, seat, stored)
    screen.row(*turners)
    if meeting.id in await meetings_with(ctx, "offered"):
        screen.row(turn.button("proxy.button.offers", "offers", meeting.id))
    if meeting.id in await meetings_with(ctx, "accepted"):
        screen.heading(t("proxy.representing"))
        add_held(screen, turn, await held_at(ctx, meeting.id, "accepted"))
        if phase == "open":
            screen.row(turn.button("vote.button.as-proxy", "ballot", meeting.id, "proxy", tone="primary"))
    return screen.row(turn.button("home.button.home", "home"))


async def _add_state(screen: Screen, turn: Turn, seat: Seat, stored: StoredMandate) -> None:
    t, agent = turn.t, seat.mandates[stored.seq].agent
    screen.heading(t("proxy.given", holder=stored.holder_name, agent=agent))
    screen.text(t(f"proxy.state.{stored.state}"))
    if name := await acceptor_of(turn.ctx, stored):
        screen.text(t("proxy.accepted-by", name=name, time=stored.changed_at))
        if not (stored.to_trustee or same_name(name, agent)):
            screen.warning(t("proxy.other-name", name=name, agent=agent))


def _revoke_button(turn: Turn, seat: Seat, stored: StoredMandate) -> Button:
    label = turn.t("proxy.button.revoke", holder=stored.holder_name, agent=seat.mandates[stored.seq].agent)
    return worded_button(label, "revoke-ask", stored.meeting_id, stored.id)


def _invite_buttons(turn: Turn, meeting: StoredMeeting, seat: Seat, stored: StoredMandate) -> list[Button]:
    if stored.state != "offered" or stored.to_trustee or turn.ctx.now > voting_end(meeting.sitting):
        return []
    label = turn.t("proxy.button.invite-again", agent=seat.mandates[stored.seq].agent)
    return [worded_button(label, "proxy-invite", meeting.id, stored.id)]


async def _add_given(
    screen: Screen, turn: Turn, meeting: StoredMeeting, seat: Seat, stored: StoredMandate
) -> None:
    t, mandate = turn.t, seat.mandates[stored.seq]
    await _add_state(screen, turn, seat, stored)
    if stored.state in ("offered", "accepted"):
        if stored.agent_id_number:
            screen.text(t("proxy.agent-id", number=mask_id(stored.agent_id_number)))
        screen.text(*mandate_lines(t, meeting.sitting, mandate))
        if meeting.status == "published":
            if ends_too_soon(meeting.sitting, mandate):
                day = voting_end(meeting.sitting).date()
                label = t("proxy.button.extend", holder=stored.holder_name, day=day)
                screen.warning(t("proxy.ends-too-soon", day=day))
                screen.row(worded_button(label, "proxy-extend-ask", meeting.id, stored.id))
            screen.row(*_invite_buttons(turn, meeting, seat, stored)).row(_revoke_button(turn, seat, stored))


def _add_limits(
    screen: Screen, turn: Turn, directors: DirectorProxies, seat: Seat, stored: StoredMandate
) -> None:
    """A recusal or a change of agenda may have narrowed or voided it since."""
    mandate = seat.mandates[stored.seq]
    if not any((each.agent, each.lodged) == (mandate.agent, mandate.lodged) for each in seat.usable):
        screen.warning(turn.t("colleague.void"))
    screen.warning(*map(turn.t.explain, directors.uncarried(mandate.account, mandate.agent)))


@routes.on("tap", "revoke-ask")
async def ask_to_revoke(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    screen = Screen().text(t("proxy.ask-revoke"))
    if (last := mandates_by(meeting.sitting)) and turn.ctx.now > last:
        screen.warning(t.cite(t("proxy.too-late", last=last), meeting.rulebook.proxy.article))
    yes = turn.button("proxy.button.revoke-yes", "revoke", meeting_id, mandate_id, tone="danger")
    return screen.row(yes, turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "revoke")
async def revoke_mandate(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    t, seat = turn.t, await revoke(turn.ctx, meeting_id, mandate_id)
    screen = Screen().success(t("proxy.revoked"))
    if used := [proposal for proposal, ballot in seat.casting.standing.items() if ballot.agent]:
        screen.text(t("proxy.used-part-stands", proposals=used))
    return screen.row(
        turn.button("home.button.proxy", "proxies", meeting_id), turn.button("home.button.home", "home")
    ).in_place()


async def _given(turn: Turn, meeting: StoredMeeting, mandate_id: int) -> tuple[Seat, StoredMandate]:
    for seat, stored in await given_mandates(turn.ctx, meeting):
        if stored.id == mandate_id:
            return seat, stored
    raise refusal("proxy.not-in-force")


@routes.on("event", "mandate-answered")
async def answered(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    screen, meeting = Screen(), await published_meeting(turn.ctx, meeting_id)
    seat, stored = await _given(turn, meeting, mandate_id)
    await _add_state(screen, turn, seat, stored)
    if stored.state == "declined" and phase_of(meeting, turn.ctx.now) == "open":
        screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
    if stored.state == "accepted" and meeting.status == "published" and unvoted(meeting.sitting, seat):
        screen.row(_revoke_button(turn, seat, stored))
    return screen.row(turn.button("home.button.proxy", "proxies", meeting.id))


@routes.on("event", "mandate-unaccepted")
async def unaccepted(turn: Turn, meeting_id: int, mandate_id: int) -> list[Screen]:
    """Dropped if, while it waited its turn, the proxy answered, the holder voted or voting ended."""
    t, now, meeting = turn.t, turn.ctx.now, await published_meeting(turn.ctx, meeting_id)
    seat, stored = await _given(turn, meeting, mandate_id)
    end, mandate = voting_end(meeting.sitting), seat.mandates[stored.seq]
    lapsed = meeting.status != "published" or now > end or beijing_day(now) > mandate.valid_until
    if lapsed or stored.state != "offered" or not unvoted(meeting.sitting, seat):
        return []
    screen = Screen().heading(t.figure(meeting.details.title))
    screen.warning(t("proxy.unaccepted", agent=mandate.agent, holder=stored.holder_name))
    screen.text(t("proxy.unaccepted-advice", closes=end))
    if phase_of(meeting, now) == "open":
        screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
    screen.row(*_invite_buttons(turn, meeting, seat, stored))
    return [screen.row(turn.button("home.button.proxy", "proxies", meeting.id))]


routes.also_commands("proxy")


@routes.on("event", "mandate-affected")
async def affected(turn: Turn, meeting_id: int, seq: int) -> list[Screen]:
    t, change = turn.t, await change_numbered(turn.ctx, meeting_id, seq)
    altered = altered_proposals(change.before, change.entry.meeting)
    news = t("proxy.instruction-lapsed", proposals=altered) if altered else t("proxy.outrun")
    return [Screen().warning(news), await overview(turn, meeting_id)]


@routes.on("tap", "proxy-extend-ask")
async def ask_to_extend(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    meeting = await published_meeting(turn.ctx, meeting_id)
    require_time_to_appoint(meeting, turn.ctx.now)
    day = voting_end(meeting.sitting).date()
    sign = turn.button("proxy.button.sign", "proxy-extend", meeting.id, mandate_id, str(day), tone="primary")
    screen = Screen().text(turn.t("proxy.ask-extend", day=day))
    return screen.row(sign, turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "proxy-extend")
async def extend_mandate(turn: Turn, meeting_id: int, mandate_id: int, day_shown: str) -> Screen:
    meeting = await published_meeting(turn.ctx, meeting_id)
    if day_shown != str(voting_end(meeting.sitting).date()):
        raise refusal("home.stale")
    await extend(turn.ctx, meeting.id, mandate_id)
    return (await overview(turn, meeting.id)).in_place()
