"""The trustee's own messages to holders: checked, scheduled, sent once, and stopped."""

from datetime import datetime

from bot.readers.source import Source
from bot.store.tables.broadcasts import attachments, audiences, mailings
from bot.store.tables.broadcasts.attachments import StoredFile
from bot.store.tables.broadcasts.mailings import Mailing, Target
from bot.store.tables.channels import outbox
from bot.store.tables.common import broadcasts
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging.ways import Way
from bot.usecases.broadcasts import texts_and_mails
from bot.usecases.broadcasts.audience import audience_for
from bot.usecases.broadcasts.reports import staffed_mailing
from bot.usecases.broadcasts.texts_and_mails import Estimate, Selection
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, once_key, send_out, tell, written_events
from rules.basics import Frozen, Moment, Text
from rules.deadlines import voting_end
from rules.findings import refusal

LONGEST_TEXT = 3500  # with its heading, one message
MOST_FILES = 5
LARGEST_FILE_MB = 20


class BroadcastDraft(Frozen, StoredForm, kind="BroadcastDraft"):
    meeting_id: int
    token: str  # the same in every version of one draft, of which only one can be sent
    text: Text
    files: tuple[StoredFile, ...] = ()
    target: Target = "all"
    at: Moment | None = None
    ways: tuple[Way, ...] = ()  # besides chat


async def meeting_to_write_to(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    if meeting.status == "draft":
        raise refusal("meeting.still-draft")
    return meeting


def takes_votes(meeting: StoredMeeting, moment: datetime) -> bool:
    """Now or later."""
    return meeting.status == "published" and moment <= voting_end(meeting.sitting)


async def require_unsent(ctx: Context, meeting_id: int, token: str) -> StoredMeeting:
    meeting = await meeting_to_write_to(ctx, meeting_id)
    if sent := await broadcasts.id_of(ctx.tx, meeting.id, once_key("written", token)):
        raise refusal("broadcast.already-confirmed", id=sent)
    return meeting


async def check(ctx: Context, draft: BroadcastDraft) -> StoredMeeting:
    meeting = await require_unsent(ctx, draft.meeting_id, draft.token)
    if (length := max(len(draft.text.zh or ""), len(draft.text.en or ""))) > LONGEST_TEXT:
        raise refusal("broadcast.too-long", length=length, most=LONGEST_TEXT)
    if len(draft.files) > MOST_FILES:
        raise refusal("broadcast.too-many-files", most=MOST_FILES)
    if draft.at and meeting.status == "cancelled":
        raise refusal("meeting.cancelled")
    if draft.target == "unvoted" and not takes_votes(meeting, max(draft.at or ctx.now, ctx.now)):
        if meeting.status == "cancelled":
            raise refusal("meeting.cancelled")
        raise refusal("broadcast.voting-over", closes=voting_end(meeting.sitting))
    return meeting


def require_future(ctx: Context, at: datetime | None) -> None:
    if at is not None and at <= ctx.now:
        raise refusal("broadcast.time-past", time=at, now=ctx.now.replace(second=0, microsecond=0))


async def with_file(ctx: Context, draft: BroadcastDraft, file: Source) -> BroadcastDraft:
    if not file.content:
        raise refusal("broadcast.file-empty", file=file.name)
    if len(file.content) > LARGEST_FILE_MB * 2**20:
        raise refusal("broadcast.file-too-large", file=file.name, most=LARGEST_FILE_MB)
    stored = attachments.described(file.name, file.content)
    draft = draft.model_copy(update={"files": tuple(dict.fromkeys([*draft.files, stored]))})
    await check(ctx, draft)
    await attachments.keep(ctx.tx, stored.digest, file.content, ctx.now)
    return draft


async def preview(ctx: Context, draft: BroadcastDraft) -> tuple[StoredMeeting, int, list[Estimate]]:
    """With how many it would go to now, in chat and by each way. That may tell how many have voted."""
    meeting = await check(ctx, draft)
    if draft.target == "unvoted":
        await log_action(ctx, meeting, "broadcast.deed.counted")
    audience = await audience_for(ctx, meeting, draft.target)
    people, estimates = await audiences.size_of(ctx.tx, audience), []
    for way in draft.ways:
        if audience.register_id is None:
            raise refusal("invite.no-register")
        async with ctx.tx.aside() as reading:
            named = set(await audiences.named_in(reading, audience))
        selection = Selection(audience.register_id, named, audience.only_named)
        estimates.append(await texts_and_mails.estimate(ctx, meeting, way, "notice", selection))
    return meeting, people, estimates


async def confirm(ctx: Context, draft: BroadcastDraft) -> int:
    """Sends or schedules it, and returns its id."""
    meeting, tx = await check(ctx, draft), ctx.tx
    require_future(ctx, draft.at)
    for file in draft.files:
        if not await attachments.is_kept(tx, file.digest):
            raise refusal("broadcast.file-gone", file=file.name)
    for way in draft.ways:
        await texts_and_mails.agree_to(ctx, meeting, way)
    broadcast_id = await broadcasts.begin(tx, meeting.id, once_key("written", draft.token), ctx.now)
    if broadcast_id is None:
        raise refusal("home.stale")
    written = {"author_id": ctx.actor.id, "author_name": ctx.actor.name, **draft.text.model_dump()}
    await mailings.add(
        tx, broadcast_id, draft.target, draft.at or ctx.now, sent_by=" ".join(draft.ways), **written
    )
    await attachments.attach(tx, broadcast_id, draft.files)
    await log_action(ctx, meeting, "broadcast.deed.confirmed", str(broadcast_id))
    if draft.at is None:
        await _send(ctx, meeting, await mailings.get(tx, broadcast_id))
    return broadcast_id


async def send_when_due(ctx: Context, meeting: StoredMeeting, mailing: Mailing) -> None:
    """Unless what it was written for has gone by."""
    if meeting.status == "cancelled" or (mailing.target == "unvoted" and not takes_votes(meeting, ctx.now)):
        await mailings.update(ctx.tx, mailing.id, state="lapsed")
        await tell_author(ctx, mailing, event("broadcast-report", mailing.id))
    else:
        await _send(ctx, meeting, mailing)


async def tell_author(ctx: Context, mailing: Mailing, what: str) -> None:
    await tell(ctx, [mailing.author_id] if mailing.author_id else [], what)


async def _send(ctx: Context, meeting: StoredMeeting, mailing: Mailing) -> None:
    events = await written_events(ctx.tx, mailing.id)
    # The author's copy goes first, so the slow first upload of each file holds up no holder's chat.
    for what in events if len(events) > 1 else ():
        await tell_author(ctx, mailing, what)
    await send_out(ctx, mailing.id, await audience_for(ctx, meeting, mailing.target), events)


async def mailing_to_stop(ctx: Context, broadcast_id: int) -> tuple[StoredMeeting, Mailing]:
    meeting, mailing = await staffed_mailing(ctx, broadcast_id, Permission.CONVENE)
    if mailing.is_automatic:
        raise refusal("broadcast.automatic-goes-on")
    if mailing.state != "scheduled" and not await outbox.any_undelivered(ctx.tx, mailing.id):
        raise refusal("broadcast.nothing-to-stop", id=mailing.id)
    return meeting, mailing


async def stop(ctx: Context, broadcast_id: int) -> None:
    meeting, mailing = await mailing_to_stop(ctx, broadcast_id)
    state = "cancelled" if mailing.state == "scheduled" else "stopped"
    await mailings.update(ctx.tx, mailing.id, state=state)
    await log_action(ctx, meeting, f"broadcast.deed.{state}", str(mailing.id))
    await outbox.stop(ctx.tx, mailing.id)
