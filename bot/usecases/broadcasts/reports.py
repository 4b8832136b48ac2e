"""Staff's view of who a broadcast reached. It is read without holding up ballots."""

from collections import Counter
from collections.abc import AsyncIterator
from dataclasses import dataclass, replace
from typing import Literal

from bot.store.tables.broadcasts import attachments, mailings, reports
from bot.store.tables.broadcasts.attachments import StoredFile
from bot.store.tables.broadcasts.mailings import INVITATION, Mailing
from bot.store.tables.broadcasts.reports import DeliveryState, Recipient
from bot.store.tables.channels import outbox
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging.ways import Way
from bot.usecases.broadcasts.holder_contacts import (
    MessageState,
    best_states,
    holders_with_contacts,
    state_from,
    state_of,
)
from bot.usecases.common.access import Permission, StaffOnly, log_action, staffed_meeting
from bot.usecases.common.context import Context
from rules.findings import refusal
from rules.register import Holder

Missed = Literal["unlinked", "blocked", "failed", "unopened"]

_USUAL_PER_MINUTE = 1400  # until it has been measured: Telegram's limit, less what is kept for replies


@dataclass(frozen=True)
class Report:
    meeting: StoredMeeting
    mailing: Mailing
    files: list[StoredFile]
    fates: dict[DeliveryState, int]  # in people
    minutes_left: int | None
    messages: dict[Way, Counter[MessageState]]

    @property
    def people(self) -> int:
        return sum(self.fates.values())

    @property
    def progress(self) -> tuple[int, int]:
        """How many chats, texts and mails are dealt with, and of how many."""
        whole = self.people + sum(each.total() for each in self.messages.values())
        return whole - self.fates["pending"] - sum(each["pending"] for each in self.messages.values()), whole

    @property
    def can_stop(self) -> bool:
        """What the rulebook has holders told, such as the notice, goes to the end."""
        undelivered = self.mailing.state in ("scheduled", "sending") or self.fates["unopened"] > 0
        return not self.mailing.is_automatic and undelivered


async def mailings_of(ctx: Context, meeting_id: int) -> list[Mailing]:
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    return await mailings.of_meeting(ctx.tx, meeting_id)


async def staffed_mailing(ctx: Context, broadcast_id: int, duty: Permission) -> tuple[StoredMeeting, Mailing]:
    mailing = await mailings.find(ctx.tx, broadcast_id)
    if mailing is None:
        raise (refusal("broadcast.unknown", id=broadcast_id) if ctx.by_operator else StaffOnly())
    return await staffed_meeting(ctx, mailing.meeting_id, duty), mailing


async def report_on(ctx: Context, broadcast_id: int, *, with_names: bool = False) -> Report:
    """Commits. Whatever may tell who has voted is logged, as a look at the tally is."""
    meeting, mailing = await staffed_mailing(ctx, broadcast_id, Permission.READ)
    if with_names and mailing.sent_at is None:
        raise refusal("broadcast.not-sent", id=mailing.id)
    if with_names:
        await log_action(ctx, meeting, "broadcast.deed.downloaded", str(mailing.id))
    elif mailing.target == "unvoted" and mailing.sent_at:
        await log_action(ctx, meeting, "broadcast.deed.looked", str(mailing.id))
    async with ctx.tx.aside() as tx:
        fates = await reports.delivery_states(tx, mailing.id)
        sent = {way: Counter[MessageState]() for way in mailing.ways}
        for way, state, reason, count in await reports.messages_of(tx, mailing.id) if sent else ():
            sent[way][state_from(state, reason)] += count
        files = await attachments.attached_to(tx, mailing.id)
        sending = [each.id for each in await mailings.active(tx, ctx.now)]
        left = await outbox.left_of(tx, {mailing.id, *sending})
    if mailing.id not in left:
        ended = replace(mailing, state="finished") if mailing.state == "sending" else mailing
        return Report(meeting, ended, files, fates, None, sent)
    ahead = sending[: sending.index(mailing.id)] if mailing.id in sending else []
    queued = sum(left.get(each, 0) for each in [*ahead, mailing.id])
    minutes = -(-queued // (mailing.per_minute or _USUAL_PER_MINUTE))
    return Report(meeting, mailing, files, fates, minutes, sent)


async def recipients_in(ctx: Context, report: Report) -> list[Recipient]:
    async with ctx.tx.aside() as tx:
        return await reports.recipients_of(tx, report.mailing.id)


@dataclass(frozen=True, slots=True)
class HolderDelivery:
    holder: Holder
    chat: DeliveryState | None  # None if they were not linked
    messages: list[MessageState]  # by each of the broadcast's ways

    @property
    def missed(self) -> Missed | None:
        """Why chat did not reach them, if nothing else has or is about to."""
        if "sent" in self.messages or "pending" in self.messages:
            return None
        if self.chat is None:
            return "unlinked"
        return self.chat if self.chat in ("blocked", "failed", "unopened") else None


async def holder_deliveries(
    ctx: Context, report: Report, recipients: list[Recipient]
) -> AsyncIterator[list[HolderDelivery]]:
    """For each holder that it was for, a page at a time."""
    mailing = report.mailing
    if mailing.register_id is None:
        return
    best = {each.holder_key: each.state for each in recipients}  # as the worst come first
    async with ctx.tx.aside() as tx:
        named = await reports.named_in(tx, mailing.id)
        states = best_states(await reports.deliveries_of(tx, [mailing.id] if mailing.ways else []))
        # Who else has been invited, and who has not, is for `reach` to say.
        only_sent = {key for _, key in states} if mailing.kind == INVITATION else None
        async for page in holders_with_contacts(tx, mailing.register_id, needed=bool(mailing.ways)):
            yield [
                HolderDelivery(
                    holder,
                    best.get(holder.key),
                    [state_of(states, way, holder, contact) for way in mailing.ways],
                )
                for holder, contact in page
                if (holder.key in named) == mailing.only_named
                and (only_sent is None or holder.key in only_sent)
            ]
