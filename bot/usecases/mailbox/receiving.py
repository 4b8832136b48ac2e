"""Stores what the mail server had, for the meetings whose notices give its address."""

import re
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from hashlib import sha256

from bot.readers.formats.cells import plain
from bot.readers.mail.message import Mail, read_mail
from bot.store.engine.database import Transaction
from bot.store.tables import mailbox
from bot.store.tables.common import rate_limits
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.mailbox import Content
from bot.usecases.common.access import Permission
from bot.usecases.common.codes import new_code
from bot.usecases.common.context import Context
from bot.usecases.common.notify import event, tell_staff
from bot.usecases.mailbox.answers import acknowledge
from bot.usecases.messaging.status import recent_meetings
from rules.basics import BEIJING
from rules.deadlines import voting_end

_BETWEEN_ALERTS = timedelta(hours=1)
# A reply or a bounce quotes the invitation, with which staff could come in as the holder.
_INVITATION = re.compile(r"(?<=#)[0-9A-Z]{4}(?:-[0-9A-Z]{4}){2,}|(?<=\?start=)[\w-]+")


@dataclass(frozen=True)
class Arrival:
    received_at: datetime  # by the mail server
    original: bytes = field(repr=False)
    mail: Mail
    fingerprint: str
    identity: str


def arrival_of(received_at: datetime, original: bytes, *, whole: bool = True) -> Arrival:
    """Slow for a large mail, so it is done outside any transaction. If not `whole`, it is only headers."""
    mail = read_mail(original)
    if not whole:
        mail.gaps = {"too-large"}
    # With a gap, two mails may differ in what was not read.
    unread = [sha256(original).digest()] if mail.gaps else []
    digests = [sha256(each.content).digest() for each in mail.files]
    fingerprint = sha256(repr((mail.sender, mail.subject, mail.text, digests, unread)).encode()).hexdigest()
    sending = (mail.message_id, mail.date) if mail.message_id or mail.date else received_at.timestamp()
    identity = sha256(repr((fingerprint, sending)).encode()).hexdigest()
    return Arrival(received_at, original, mail, fingerprint, identity)


async def meetings_at(tx: Transaction, address: str, now: datetime) -> list[StoredMeeting]:
    """A late mail is still stored and answered for some days after the result."""
    recent = await recent_meetings(tx, now)
    return [each for each in recent if (each.details.contact_email or "").lower() == address.lower()]


def read_from(meeting: StoredMeeting) -> datetime:
    return datetime.combine(meeting.details.notice_date, time(), BEIJING)


async def receive(ctx: Context, address: str, arrival: Arrival) -> bool:
    """False if no meeting can be meant, and so it is not stored."""
    if await mailbox.note_copy(ctx.tx, arrival.identity, arrival.received_at):
        return True
    mail, sharing = arrival.mail, await meetings_at(ctx.tx, address, ctx.now)
    if not (meant := _meant(arrival, [each for each in sharing if read_from(each) <= arrival.received_at])):
        return False
    content = Content(
        sender=mail.sender,
        sender_name=mail.sender_name,
        subject=mail.subject,
        message_id=mail.message_id,
        automatic=mail.automatic,
        text=_INVITATION.sub("…", mail.text),
        files=tuple((each.name, len(each.content)) for each in mail.files),
        gaps=tuple(sorted(mail.gaps)),
    )
    mail_id = await mailbox.add(
        ctx.tx,
        content,
        [arrival.original, *(each.content for each in mail.files)],
        reference=f"M-{new_code(2, 4)}",
        identity=arrival.identity,
        fingerprint=arrival.fingerprint,
        received_at=arrival.received_at,
    )
    for meeting in meant:
        await queue_at(ctx, meeting, mail_id, arrival.received_at)
    await acknowledge(ctx, meant[0], (await mailbox.listed(ctx.tx, mail_id=mail_id))[0])
    return True


async def queue_at(ctx: Context, meeting: StoredMeeting, mail_id: int, received_at: datetime) -> None:
    first = not await mailbox.how_many_wait(ctx.tx, meeting.id)
    await mailbox.put_in_queue(ctx.tx, meeting.id, mail_id)
    if _missed(meeting, received_at):
        await tell_staff(ctx, meeting.body_id, Permission.READ, event("mail-missed", meeting.id, mail_id))
    elif first:  # one call for a whole pile
        await tell_staff(ctx, meeting.body_id, Permission.CLERK, event("mail-waiting", meeting.id))


def _missed(meeting: StoredMeeting, received_at: datetime) -> bool:
    return meeting.status == "announced" and received_at <= voting_end(meeting.sitting)


def _meant(arrival: Arrival, possible: list[StoredMeeting]) -> list[StoredMeeting]:
    """In doubt it goes to several, since a ballot that waits at the wrong meeting holds no result back."""
    mail = arrival.mail
    said = plain(" ".join([mail.subject, mail.text, *(each.name for each in mail.files)])).casefold()
    current = [each for each in possible if each.status == "published" or _missed(each, arrival.received_at)]
    if not (named := [each for each in possible if _is_named(each, said)]):
        return current or possible
    # A share's short name is a part of the issuer's, which a ballot for its bond gives too.
    issuers = [each.details.issuer for each in named if each.details.issuer]
    meant = [each for each in possible if each in named or each.details.issuer in issuers]
    return [each for each in meant if each in current] or meant


def _is_named(meeting: StoredMeeting, said: str) -> bool:
    code, name = meeting.details.security_code, meeting.details.security_name
    names = [name.zh, name.en] if name else []
    return any(each and plain(each).casefold() in said for each in names) or bool(
        code and re.search(rf"(?<![0-9a-z]){re.escape(code.casefold())}(?![0-9])", said)
    )


async def note_read(ctx: Context, address: str, began: datetime) -> None:
    before = await mailbox.mailbox_at(ctx.tx, address)
    await mailbox.update_mailbox(ctx.tx, address, read_to=began, trouble=None)
    if before and before.trouble:
        for meeting in await meetings_at(ctx.tx, address, ctx.now):
            await tell_staff(ctx, meeting.body_id, Permission.CLERK, event("mailbox-state", meeting.id))


async def note_trouble(ctx: Context, address: str, why: str) -> None:
    """Staff hear when it begins, and then once an hour."""
    before = await mailbox.mailbox_at(ctx.tx, address)
    await mailbox.update_mailbox(ctx.tx, address, trouble=why)
    if await rate_limits.spent(ctx.tx, "mailbox-trouble", ctx.now) and before and before.trouble:
        return
    await rate_limits.use_allowance(ctx.tx, "mailbox-trouble", ctx.now, ctx.now + _BETWEEN_ALERTS)
    for meeting in await meetings_at(ctx.tx, address, ctx.now):
        await tell_staff(ctx, meeting.body_id, Permission.CLERK, event("mailbox-state", meeting.id))
