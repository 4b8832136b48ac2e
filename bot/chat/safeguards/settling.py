"""Disputes from the staff's side: entering one, and striking its ballot out or letting it stand."""

from typing import Literal

from bot.chat.common.picker import paged
from bot.chat.people.screens import with_back
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.usecases.common.access import Permission, may, staffed_meeting
from bot.usecases.common.handovers import AwaitsSecond
from bot.usecases.common.phase import PUBLIC
from bot.usecases.safeguards import disputes
from bot.wording.safeguards import dispute_line, how_identified, insider_names, settlement_line

routes = Routes()
routes.offer(Offer("room", "safeguard.button.disputes", "disputes", phases=PUBLIC))


@routes.on("tap", "disputes")
async def list_disputes(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, (meeting, found) = turn.t, await disputes.disputes_of(turn.ctx, meeting_id)
    shown, turners = paged(
        turn, sorted(found, key=lambda each: bool(each.settled)), page, "disputes", meeting_id
    )
    screen = Screen().heading(t("safeguard.button.disputes"))
    screen.text(t("safeguard.disputes", total=len(found), open=sum(not each.settled for each in found)))
    for each in shown:
        label = f"{t(f'safeguard.status.{each.state}')} · {each.account} · {each.raised.name}"
        screen.row(worded_button(label, "dispute-at", meeting_id, each.number))
    screen.row(*turners)
    if meeting.status == "published":
        screen.row(turn.button("safeguard.button.enter", "dispute-enter", meeting_id))
    return with_back(turn, screen, "desk", meeting_id)


@routes.on("tap", "dispute-enter")
async def ask_account(turn: Turn, meeting_id: int) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    screen = Screen().text(turn.t("safeguard.dispute.ask-account"))
    return turn.ask(screen, "text", "dispute-enter", meeting_id)


@routes.on("answer", "dispute-enter")
async def enter(turn: Turn, account: str, meeting_id: int) -> list[Screen]:
    numbers = await disputes.dispute_for(turn.ctx, meeting_id, account)
    return [await show(turn, meeting_id, each) for each in numbers]


@routes.on("event", "dispute-raised")
@routes.on("tap", "dispute-at")
async def show(turn: Turn, meeting_id: int, number: int) -> Screen:
    t, (meeting, dispute, ballot) = turn.t, await disputes.dispute_numbered(turn.ctx, meeting_id, number)
    screen = Screen().heading(t.figure(meeting.details.title)).warning(dispute_line(t, dispute))
    time, how = ballot.time.replace(microsecond=0), how_identified(t, ballot)
    screen.text(t("safeguard.dispute.ballot", votes=ballot.votes, time=time, by=ballot.by_name, how=how))
    if names := insider_names(ballot):
        screen.warning(t("safeguard.insiders", names=names))
    screen.text(settlement_line(t, dispute))
    if not dispute.settled and await may(turn.ctx, meeting.body_id, Permission.CLERK):
        at = meeting_id, number
        screen.row(turn.button("safeguard.button.strike", "dispute-settle", *at, "strike", tone="danger"))
        screen.row(turn.button("safeguard.button.dismiss", "dispute-settle", *at, "dismiss"))
    return with_back(turn, screen, "disputes", meeting_id)


@routes.on("tap", "dispute-settle")
async def ask_reason(turn: Turn, meeting_id: int, number: int, how: Literal["strike", "dismiss"]) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK)
    screen = Screen().text(turn.t(f"safeguard.ask-reason.{how}"))
    return turn.ask(screen, "text", "dispute-settle", meeting_id, number, how)


@routes.on("answer", "dispute-settle")
async def settle(
    turn: Turn, reason: str, meeting_id: int, number: int, how: Literal["strike", "dismiss"]
) -> Screen:
    try:
        await disputes.settle(turn.ctx, meeting_id, number, reason, strike=how == "strike")
    except AwaitsSecond as asked:  # as a refusal, it would leave the question open
        return with_back(turn, Screen().text(*map(turn.t.explain, asked.findings)), "disputes", meeting_id)
    return await show(turn, meeting_id, number)
