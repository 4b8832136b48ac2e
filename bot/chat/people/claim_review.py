"""A claim from the staff's side: beside the register, with its document, to approve or reject."""

from typing import Literal

from bot.chat.common.picker import paged
from bot.chat.people.screens import with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.usecases.people import claims
from bot.wording.people import add_claim

routes = Routes()


@routes.on("tap", "claims")
async def list_claims(turn: Turn, body_id: int, page: int = 0) -> Screen:
    t, found = turn.t, await claims.claims_of(turn.ctx, body_id)
    shown, turners = paged(turn, found, page, "claims", body_id)
    screen = Screen().text(t("claim.list" if found else "claim.none"))
    for each in shown:
        label = f"{t(f'claim.status.{each.status}')} · {each.account} · {each.name}"
        screen.row(worded_button(label, "claim-review", each.id))
    return with_back(turn, screen.row(*turners), "holders", body_id).in_place()


@routes.on("event", "claim-made")
async def claim_made(turn: Turn, claim_id: int) -> Screen:
    await claims.claim_to_decide(turn.ctx, claim_id)
    return await show_claim(turn, claim_id)


@routes.on("tap", "claim-review")
async def show_claim(turn: Turn, claim_id: int) -> Screen:
    review = await claims.review(turn.ctx, claim_id)
    screen = add_claim(Screen(), turn.t, review).row(
        turn.button("claim.button.document", "claim-document", claim_id)
    )
    if review.may_decide:
        approve = turn.button("claim.button.approve", "claim-approve", claim_id, tone="primary")
        reject = turn.button("claim.button.reject", "claim-reject", claim_id, tone="danger")
        if review.taken:
            screen.row(turn.button("claim.button.approve-lost", "claim-approve", claim_id, "lost"))
            screen.row(turn.button("claim.button.approve-wrong", "claim-approve", claim_id, "wrong"))
        screen.row(*([approve] if review.standing and not review.taken else []), reject)
    return with_back(turn, screen, "claims", review.body.id)


@routes.on("tap", "claim-document")
async def send_document(turn: Turn, claim_id: int) -> Reply:
    file = await claims.document_of(turn.ctx, claim_id)
    screen = Screen().text(turn.t("claim.document", number=claim_id)).attach(file.name, file.content)
    return [screen, await show_claim(turn, claim_id)]


@routes.on("tap", "claim-approve")
async def approve(
    turn: Turn, claim_id: int, replacing: Literal["nobody", "lost", "wrong"] = "nobody"
) -> Screen:
    await claims.approve(turn.ctx, claim_id, None if replacing == "nobody" else replacing)
    return (await show_claim(turn, claim_id)).in_place()


@routes.on("tap", "claim-reject")
async def ask_reason(turn: Turn, claim_id: int) -> Screen:
    await claims.claim_to_decide(turn.ctx, claim_id)
    return turn.ask(Screen().text(turn.t("claim.ask-reason")), "text", "claim-reason", claim_id)


@routes.on("answer", "claim-reason")
async def reject(turn: Turn, reason: str, claim_id: int) -> Screen:
    await claims.reject(turn.ctx, claim_id, reason)
    return await show_claim(turn, claim_id)
