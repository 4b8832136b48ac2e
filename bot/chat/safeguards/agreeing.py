"""A request as the second member of staff reads it, and the answer as the first does."""

import json

from bot.chat.common.picker import paged
from bot.chat.people.holder_list import ChosenHolder
from bot.chat.people.institutions import InstitutionForm, Listed
from bot.chat.people.screens import with_back
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common import bodies
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.safeguards import agreeing
from bot.wording.people import bond_name
from bot.wording.safeguards import act_of, handover_state

routes = Routes()
routes.offer(Offer("papers", "safeguard.button.requests", "handovers", of_body=True))


@routes.on("tap", "handovers")
async def list_requests(turn: Turn, body_id: int, page: int = 0) -> Screen:
    t, found = turn.t, await agreeing.open_requests(turn.ctx, body_id)
    shown, turners = paged(turn, found, page, "handovers", body_id)
    screen = Screen().heading(t("safeguard.button.requests"))
    screen.text(t("safeguard.requests" if found else "safeguard.no-requests"))
    screen.grid(
        worded_button(f"{each.asked_by_name} · {act_of(t, each)}", "handover", each.id) for each in shown
    )
    return with_back(turn, screen.row(*turners), "desk-of", body_id)


@routes.on("event", "handover-asked")
async def asked(turn: Turn, handover_id: int) -> list[Screen]:
    handover = await agreeing.request_numbered(turn.ctx, handover_id)
    return [await show(turn, handover_id)] if handover.state == "waiting" else []


@routes.on("event", "handover-answered")
@routes.on("tap", "handover")
async def show(turn: Turn, handover_id: int) -> Screen:
    t, actor, handover = turn.t, turn.ctx.actor, await agreeing.request_numbered(turn.ctx, handover_id)
    bond = bond_name(t, await bodies.get(turn.ctx.tx, handover.body_id))
    subject = json.loads(handover.subject)
    screen = Screen().heading(t("safeguard.request", number=str(handover.id), bond=bond))
    screen.text(t("safeguard.asks", name=handover.asked_by_name, act=act_of(t, handover)))
    screen.add("success" if handover.state in ("agreed", "done") else "text", handover_state(t, handover))
    if handover.state == "waiting" and handover.may_be_answered_by(actor.id):
        screen.note(t("safeguard.check-first"))
        if "claim" in subject:
            screen.row(turn.button("safeguard.button.claim", "claim-review", subject["claim"]))
        if "dispute" in subject:
            screen.row(
                turn.button("safeguard.button.dispute", "dispute-at", subject["meeting"], subject["dispute"])
            )
        screen.row(
            turn.button("safeguard.button.agree", "handover-agree", handover.id, tone="primary"),
            turn.button("safeguard.button.decline", "handover-decline", handover.id, tone="danger"),
        )
    elif handover.asked_by == actor.id and handover.state in ("waiting", "agreed"):
        if handover.state == "agreed" and handover.act == "chosen-codes":
            screen.text(t("safeguard.again-at-desk"))
        elif handover.state == "agreed":
            screen.row(await _go_on(turn, handover))
        screen.row(turn.button("safeguard.button.withdraw", "handover-decline", handover.id))
    return with_back(turn, screen, "handovers", handover.body_id)


async def _go_on(turn: Turn, handover: Handover) -> Button:
    """The same act again, which now finds its agreement."""
    body_id, subject = handover.body_id, json.loads(handover.subject)
    to: tuple[str, *tuple[int, ...]]
    match handover.act:
        case "code":
            to = "holder-invite", body_id, await turn.keep(ChosenHolder(**subject))
        case "institution":
            listed = [
                Listed(account=account, name=name, invited=False) for account, name in subject["holders"]
            ]
            to = "institution-invite", await turn.keep(InstitutionForm(body_id=body_id, listed=listed))
        case "letters" | "letters-again":
            to = "letters", subject["meeting"], int(handover.act == "letters-again")
        case _:
            to = "invite-export" if handover.act == "codes" else "invite-reissue", body_id
    return turn.button("safeguard.button.go-on", *to, tone="primary")


@routes.on("tap", "handover-agree")
async def agree(turn: Turn, handover_id: int) -> Screen:
    await agreeing.agree(turn.ctx, handover_id)
    return (await show(turn, handover_id)).in_place()


@routes.on("tap", "handover-decline")
async def decline(turn: Turn, handover_id: int) -> Screen:
    await agreeing.decline(turn.ctx, handover_id)
    return (await show(turn, handover_id)).in_place()
