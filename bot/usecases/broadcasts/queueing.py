"""Queues a large broadcast a few people at a time, so that ballots are recorded in between."""

from dataclasses import replace
from itertools import groupby

from bot.store.engine.schema import batches
from bot.store.tables.broadcasts import audiences, mailings
from bot.store.tables.broadcasts.audiences import Recipient
from bot.store.tables.channels import outbox
from bot.store.tables.common import broadcasts, meetings
from bot.store.tables.common.broadcasts import Queue
from bot.usecases.broadcasts.audience import audience_for
from bot.usecases.broadcasts.texts_and_mails import queue_texts_and_mails
from bot.usecases.common.context import Context
from bot.usecases.common.notify import note_reach
from bot.usecases.messaging.outcomes import send_result, stop_calls_to_vote

_PEOPLE_A_TURN = 200  # a ballot waits behind three turns: to be stored, to be cast, and to record its receipt


async def queue_large_broadcasts(ctx: Context) -> None:
    """It commits as it goes, and after a crash goes on from the last person queued."""
    for queue in await broadcasts.unfinished_queues(ctx.tx):
        if not queue.events or await _queue_chats(ctx, queue):
            await queue_texts_and_mails(ctx, queue.broadcast_id)
            await _settle_if_ended(ctx, queue.broadcast_id)
            await broadcasts.remove_queue(ctx.tx, queue.broadcast_id)


async def _settle_if_ended(ctx: Context, broadcast_id: int) -> None:
    mailing = await mailings.get(ctx.tx, broadcast_id)
    meeting = await meetings.find(ctx.tx, mailing.meeting_id)
    if meeting and mailing.kind == "result":
        await send_result(ctx, meeting)
    elif meeting and meeting.status == "cancelled":
        await stop_calls_to_vote(ctx, meeting)


async def _queue_chats(ctx: Context, queue: Queue) -> bool:
    """False if it is another process's to finish."""
    tx, broadcast_id, reached = ctx.tx, queue.broadcast_id, queue.last_person_id
    async with tx.aside() as reading:
        mailing = await mailings.get(reading, broadcast_id)
        if (meeting := await meetings.find(reading, mailing.meeting_id)) is None:
            return False
        audience = await audience_for(replace(ctx, tx=reading), meeting, mailing.target)
        recipients = await audiences.recipients_after(reading, audience, reached)
        named = await audiences.named_in(reading, audience)
    by_person = (list(theirs) for _, theirs in groupby(recipients, key=lambda each: each.person_id))
    for people in batches(by_person, _PEOPLE_A_TURN):
        if not await broadcasts.advance_queue(tx, broadcast_id, reached, reached := people[-1][0].person_id):
            return False
        await _queue(ctx, queue, [each for theirs in people for each in theirs])
        await tx.commit()
    for keys in batches(named, _PEOPLE_A_TURN):
        await audiences.add_named(tx, broadcast_id, keys)
        await tx.commit()
    async with tx.aside() as reading:
        reach = await audiences.how_many(reading, broadcast_id)
    await note_reach(tx, broadcast_id, audience, reach)
    return True


async def _queue(ctx: Context, queue: Queue, recipients: list[Recipient]) -> None:
    tx, broadcast_id = ctx.tx, queue.broadcast_id
    await audiences.add_recipients(tx, broadcast_id, recipients)
    await outbox.add_broadcast(
        tx, broadcast_id, {each.person_id for each in recipients}, queue.events, ctx.now
    )
    if (await mailings.get(tx, broadcast_id)).state == "stopped":  # its report still lists them
        await outbox.stop(tx, broadcast_id)
