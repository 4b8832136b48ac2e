"""The second member of staff: reading a request, and agreeing to it or declining."""

import json
from dataclasses import replace

from bot.store.tables.common import people
from bot.store.tables.safeguards import handovers
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.common.access import Permission, StaffOnly, require
from bot.usecases.common.context import Context
from bot.usecases.common.handovers import DONE_ON_AGREEING, OPEN_FOR, answer, open_handovers
from bot.usecases.people import claims, holder_list
from bot.usecases.safeguards import disputes
from rules.findings import refusal


async def open_requests(ctx: Context, body_id: int) -> list[Handover]:
    await require(ctx, body_id, Permission.READ)
    return await open_handovers(ctx, body_id)


async def request_numbered(ctx: Context, handover_id: int) -> Handover:
    handover = await handovers.find(ctx.tx, handover_id)
    if handover is None:
        raise StaffOnly()
    await require(ctx, handover.body_id, Permission.READ)
    overdue = handover.state in ("waiting", "agreed") and ctx.now - handover.asked_at > OPEN_FOR
    return replace(handover, state="lapsed") if overdue else handover


async def agree(ctx: Context, handover_id: int) -> None:
    """Any role may. The act itself stays the asker's, and is checked against their rights as they are now."""
    handover = await answer(ctx, await _to_answer(ctx, handover_id), agrees=True)
    if handover.act not in DONE_ON_AGREEING:
        return
    asker = replace(ctx, actor=await people.get(ctx.tx, handover.asked_by))
    subject = json.loads(handover.subject)
    if handover.act == "claim":
        await claims.approve(asker, subject["claim"], subject["replacing"])
    elif handover.act == "unlink":
        await holder_list.unlink(asker, handover.body_id, subject["link"], lost_device=subject["lost"])
    else:
        strike = handover.act == "strike"
        await disputes.settle(asker, subject["meeting"], subject["dispute"], subject["reason"], strike=strike)


async def decline(ctx: Context, handover_id: int) -> None:
    """Whoever asked may withdraw it too."""
    handover = await request_numbered(ctx, handover_id)
    if handover.asked_by == ctx.actor.id and handover.state in ("waiting", "agreed"):
        await handovers.update(ctx.tx, handover.id, state="lapsed")
    else:
        await answer(ctx, await _to_answer(ctx, handover_id), agrees=False)


async def _to_answer(ctx: Context, handover_id: int) -> Handover:
    handover = await request_numbered(ctx, handover_id)
    if handover.state != "waiting":
        raise refusal("safeguard.not-waiting")
    if not handover.may_be_answered_by(ctx.actor.id):
        raise refusal("safeguard.own")
    return handover
