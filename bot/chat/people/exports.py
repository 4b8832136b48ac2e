"""Sends staff the sheet of holders' invitations, a batch at a time."""

import asyncio

from bot.chat.people.screens import with_back
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.invitation_sheet import invitation_sheet
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, require
from bot.usecases.people.holder_list import progress_of
from bot.usecases.people.inviting import Batch, draw_up_batch, put_into_effect

routes = Routes()


class ReissueAll(StoredForm, kind="ReissueAll"):
    body_id: int


@routes.on("tap", "invite-export")
async def export(turn: Turn, body_id: int) -> Screen:
    return await _deliver(turn, await draw_up_batch(turn.ctx, body_id))


@routes.on("tap", "invite-reissue")
async def confirm_reissue(turn: Turn, body_id: int) -> Screen:
    await require(turn.ctx, body_id, Permission.CLERK)
    progress, form_id = await progress_of(turn.ctx, body_id), await turn.keep(ReissueAll(body_id=body_id))
    screen = Screen().warning(turn.t("invite.confirm-reissue", invited=progress.invited))
    screen.row(turn.button("invite.button.confirm-reissue", "invite-reissue-now", form_id, tone="danger"))
    return with_back(turn, screen, "holders", body_id)


@routes.on("tap", "invite-reissue-now")
async def reissue(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(ReissueAll, form_id)
    batch = await draw_up_batch(turn.ctx, form.body_id, reissue=True)
    await turn.use_up(form_id)
    return await _deliver(turn, batch)


async def _deliver(turn: Turn, batch: Batch) -> Screen:
    t, ctx, body = turn.t, turn.ctx, batch.body
    await ctx.tx.commit()  # drawing the pictures must not hold up other people's ballots
    sheet = await asyncio.to_thread(invitation_sheet, batch, t)
    # Counting commits, so it comes first: after a crash, codes in effect with no sheet would be skipped.
    left = (await progress_of(ctx, body.id)).uninvited - len(batch.slips)
    await put_into_effect(ctx, batch)
    if batch.reissue:  # which can be done again, and frees those whose codes it withdraws
        left = (await progress_of(ctx, body.id)).uninvited
    screen = Screen().success(t("invite.exported", count=len(batch.slips))).text(t("invite.keep-safe"))
    screen.attach(f"invitations-{body.code}-{ctx.now:%Y%m%d-%H%M%S}.xlsx", sheet)
    if batch.reissue:
        screen.text(t("invite.older-withdrawn"))
    if not batch.slips[0][1].links:
        screen.note(t("invite.no-links"))
    if left > 0:
        screen.text(t("link.uninvited", uninvited=left))
        screen.row(turn.button("invite.button.next", "invite-export", body.id, tone="primary"))
    return with_back(turn, screen, "holders", body.id)
