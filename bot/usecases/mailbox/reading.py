"""Staff read the mail of their own meetings. It shows how holders voted, so each look is logged."""

from dataclasses import dataclass

from bot.readers.source import Source
from bot.store.tables import mailbox
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.mailbox import ORIGINAL, MeetingMail, Use
from bot.usecases.common.access import Permission, log_action, may, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.seats import register_id_of
from bot.usecases.mailbox.receiving import meetings_at
from bot.usecases.mailbox.suggesting import Suggestion, suggestions_for
from rules.deadlines import voting_end
from rules.findings import refusal


@dataclass(frozen=True)
class OpenMail:
    meeting: StoredMeeting
    mail: MeetingMail
    uses: list[Use]
    suggestions: list[Suggestion]
    repeats: list[MeetingMail]  # the others that say the same
    shared: bool  # it is in another meeting's queue too
    may_pass_to: list[StoredMeeting]
    may_act: bool

    @property
    def late(self) -> bool:
        return self.mail.received_at > voting_end(self.meeting.sitting)

    @property
    def may_enter(self) -> bool:
        return self.may_act and self.mail.state == "waiting" and self.meeting.status == "published"


async def waiting_mail(ctx: Context, meeting_id: int) -> list[MeetingMail]:
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    return await mailbox.listed(ctx.tx, meeting_id=meeting_id, state="waiting")


async def settled_mail(ctx: Context, meeting_id: int) -> list[tuple[MeetingMail, list[Use]]]:
    """Newest first."""
    await staffed_meeting(ctx, meeting_id, Permission.READ)
    uses: dict[int, list[Use]] = {}
    for use in await mailbox.uses_of(ctx.tx, meeting_id=meeting_id):
        uses.setdefault(use.mail_id, []).append(use)
    every = await mailbox.listed(ctx.tx, meeting_id=meeting_id)
    return [(each, uses.get(each.id, [])) for each in reversed(every) if each.state != "waiting"]


async def staffed_mail(
    ctx: Context, meeting_id: int, mail_id: int, duty: Permission
) -> tuple[StoredMeeting, MeetingMail]:
    meeting = await staffed_meeting(ctx, meeting_id, duty)
    if not (found := await mailbox.listed(ctx.tx, meeting_id=meeting_id, mail_id=mail_id)):
        raise refusal("mailbox.unknown")
    return meeting, found[0]


async def open_mail(ctx: Context, meeting_id: int, mail_id: int) -> OpenMail:
    meeting, mail = await staffed_mail(ctx, meeting_id, mail_id, Permission.READ)
    suggestions = await suggested_holders(ctx, meeting, mail) if mail.state == "waiting" else []
    await log_action(ctx, meeting, "mailbox.deed.read", mail.reference)
    copies = await mailbox.listed(ctx.tx, mail_id=mail_id)
    same = await mailbox.listed(ctx.tx, mail.fingerprint, meeting_id=meeting_id)
    return OpenMail(
        meeting,
        mail,
        await mailbox.uses_of(ctx.tx, meeting_id=meeting_id, mail_id=mail_id),
        suggestions,
        [each for each in same if each.id != mail.id],
        len(copies) > 1,
        await others_at_address(ctx, meeting, mail),
        await may(ctx, meeting.body_id, Permission.CLERK),
    )


async def suggested_holders(ctx: Context, meeting: StoredMeeting, mail: MeetingMail) -> list[Suggestion]:
    if (register_id := await register_id_of(ctx.tx, meeting)) is None:
        return []
    async with ctx.tx.aside() as reading:
        return await suggestions_for(reading, register_id, mail.content)


async def others_at_address(ctx: Context, meeting: StoredMeeting, mail: MeetingMail) -> list[StoredMeeting]:
    """The meetings that share the mailbox, less those at which the mail waits."""
    waits = {each.meeting_id for each in await mailbox.listed(ctx.tx, mail_id=mail.id, state="waiting")}
    address = meeting.details.contact_email
    sharing = await meetings_at(ctx.tx, address, ctx.now) if address else []
    return [each for each in sharing if each.id not in {meeting.id, *waits} and each.status == "published"]


async def open_file(ctx: Context, meeting_id: int, mail_id: int, number: int) -> Source:
    """The original may quote a holder's invitation, so it is only for those who could issue one."""
    duty = Permission.CLERK if number == ORIGINAL else Permission.READ
    meeting, mail = await staffed_mail(ctx, meeting_id, mail_id, duty)
    file = await file_of(ctx, mail, number)
    await log_action(ctx, meeting, "mailbox.deed.file", f"{mail.reference} #{number}")
    return file


async def file_of(ctx: Context, mail: MeetingMail, number: int) -> Source:
    names = [f"{mail.reference}.eml", *(name.rpartition("/")[2] for name, _ in mail.content.files)]
    content = await mailbox.file_of(ctx.tx, mail.id, number) if 0 <= number < len(names) else None
    if content is None:
        raise refusal("mailbox.unknown")
    return Source(names[number], content)
