"""“这不是我投的”, from the holder's side."""

from bot.chat.common.picker import paged, pick_meeting
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.usecases.common.access import own_meetings
from bot.usecases.common.actors import is_linked
from bot.usecases.common.phase import phase_of
from bot.usecases.safeguards import disputes
from rules.findings import refusal

routes = Routes(confirmations={"not-mine-now:*"})


@routes.on("tap", "not-mine")
async def begin(turn: Turn) -> Reply:
    if not await is_linked(turn.ctx):
        screen = Screen().text(turn.t("safeguard.dispute.prove-first"))
        screen.row(turn.button("home.button.link", "link", tone="primary"))
        return screen.row(turn.button("safeguard.button.contact", "contact"))
    found = await own_meetings(turn.ctx)
    return await pick_meeting(
        turn, [each for each in found if each.status == "published"] or found, "not-mine-at", choose
    )


@routes.on("tap", "not-mine-at")
async def choose(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, (_, ballots) = turn.t, await disputes.own_ballots(turn.ctx, meeting_id)
    if not ballots:
        raise refusal("safeguard.dispute.no-ballot")
    if len(ballots) == 1:
        return await review(turn, meeting_id, ballots[0][1])
    shown, turners = paged(turn, ballots, page, "not-mine-at", meeting_id)
    screen = Screen().text(t("safeguard.dispute.which"))
    for seat, seq in shown:
        label = t(
            "safeguard.dispute.choice", name=seat.holder.name, proposals=list(seat.ballots()[seq].answers)
        )
        screen.row(worded_button(label, "not-mine-ask", meeting_id, seq))
    return screen.row(*turners).row(turn.button("home.button.back", "receipts", meeting_id))


@routes.on("tap", "not-mine-ask")
async def review(turn: Turn, meeting_id: int, number: int) -> Screen:
    t, (_, ballots) = turn.t, await disputes.own_ballots(turn.ctx, meeting_id)
    seat = next((seat for seat, seq in ballots if seq == number), None)
    if seat is None:
        raise refusal("safeguard.dispute.no-ballot")
    entry = seat.ballots()[number]
    time = entry.time.replace(microsecond=0)
    screen = Screen().heading(t("safeguard.button.not-mine"))
    screen.text(t("safeguard.dispute.review", name=seat.holder.name, time=time, code=entry.code))
    screen.note(t("safeguard.dispute.what-follows"))
    screen.row(turn.button("safeguard.button.raise", "not-mine-now", meeting_id, number, tone="danger"))
    return screen.row(turn.button("home.button.back", "receipts", meeting_id))


@routes.on("tap", "not-mine-now")
async def confirm(turn: Turn, meeting_id: int, number: int) -> Screen:
    await disputes.dispute_own(turn.ctx, meeting_id, number)
    screen = Screen().success(turn.t("safeguard.dispute.raised")).text(turn.t("safeguard.dispute.meanwhile"))
    return screen.row(
        turn.button("safeguard.button.contact", "contact"), turn.button("home.button.home", "home")
    )


@routes.on("event", "dispute-settled")
async def settled(turn: Turn, meeting_id: int, number: int) -> Screen:
    t, (meeting, dispute) = turn.t, await disputes.own_settled(turn.ctx, meeting_id, number)
    assert dispute.settled is not None
    screen = Screen().heading(t.figure(meeting.details.title))
    screen.text(t(f"safeguard.told.{dispute.state}", name=dispute.raised.name, reason=dispute.settled.text))
    if dispute.state == "upheld" and phase_of(meeting, turn.ctx.now) == "open":
        screen.text(t("safeguard.vote-again", closes=meeting.details.voting_closes))
        screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
    return screen.row(turn.button("home.button.myvotes", "receipts", meeting.id))
