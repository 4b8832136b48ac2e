"""Who may do what. Something of another body's gets the same refusal as something that does not exist."""

from datetime import timedelta
from enum import Enum

from bot.store.engine.database import Transaction
from bot.store.tables import proxies
from bot.store.tables.common import audit, bodies, meetings, staff
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.common.staff import Role
from bot.store.tables.people import links
from bot.usecases.common.context import Context
from bot.usecases.common.vocabulary import speak_of_all, speak_of_body
from rules.findings import Refused, finding, refusal
from rules.rulebook import Rulebook

_BROWSING_LASTS = timedelta(minutes=10)


class StaffOnly(Refused):
    def __init__(self) -> None:
        super().__init__(finding("meeting.staff-only"))


class Permission(Enum):
    """With the roles that may do it."""

    READ = ("trustee", "organizer", "lawyer")
    CLERK = ("trustee", "organizer")
    CONVENE = ("trustee",)

    def allows(self, role: Role | None) -> bool:
        return role in self.value


async def role_in(ctx: Context, body_id: int) -> Role | None:
    return "trustee" if ctx.by_operator else (await staff.roles_of(ctx.tx, ctx.actor.id)).get(body_id)


async def may(ctx: Context, body_id: int, duty: Permission) -> bool:
    return duty.allows(await role_in(ctx, body_id))


async def require(ctx: Context, body_id: int, duty: Permission, rulebook: Rulebook | None = None) -> Role:
    """From here on the work speaks this body's words, as `rulebook` or else its latest gives them."""
    role = await role_in(ctx, body_id)
    if role is None:
        raise StaffOnly()
    if rulebook:
        ctx.vocabulary.follow(rulebook)
    else:
        await speak_of_body(ctx, body_id)
    if not duty.allows(role):
        raise refusal("meeting.wrong-role", role=role, roles=duty.value)
    return role


async def staffed_meeting(ctx: Context, meeting_id: int, duty: Permission) -> StoredMeeting:
    meeting = await meetings.find(ctx.tx, meeting_id)
    if meeting is None:
        raise (refusal("meeting.unknown", meeting=meeting_id) if ctx.by_operator else StaffOnly())
    await require(ctx, meeting.body_id, duty, meeting.rulebook)
    return meeting


async def staffed_bodies(ctx: Context, duty: Permission = Permission.READ) -> list[Body]:
    roles = await staff.roles_of(ctx.tx, ctx.actor.id)
    theirs = [body_id for body_id, role in roles.items() if duty.allows(role)]
    return await bodies.among(ctx.tx, None if ctx.by_operator else theirs)


async def staffed_meetings(ctx: Context) -> list[StoredMeeting]:
    found = await meetings.of_bodies(ctx.tx, [body.id for body in await staffed_bodies(ctx)])
    speak_of_all(ctx, (each.rulebook for each in found))
    return found


async def staff_who_may(tx: Transaction, body_id: int, duty: Permission) -> list[int]:
    return [each.person_id for each in await staff.of_body(tx, body_id) if duty.allows(each.role)]


async def is_staff(ctx: Context) -> bool:
    return ctx.actor.may_add_bodies or bool(await staff.roles_of(ctx.tx, ctx.actor.id))


async def own_meetings(ctx: Context) -> list[StoredMeeting]:
    """The published meetings at which the actor is a holder or a proxy, newest first."""
    linked = {link.body_id for link in await links.of_person(ctx.tx, ctx.actor.id)}
    found = {meeting.id: meeting for meeting in await meetings.of_bodies(ctx.tx, linked)}
    for meeting_id in {each.meeting_id for each in await proxies.held_by(ctx.tx, ctx.actor.id)}:
        if meeting_id not in found and (meeting := await meetings.find(ctx.tx, meeting_id)):
            found[meeting_id] = meeting
    own = [found[key] for key in sorted(found, reverse=True) if found[key].status != "draft"]
    speak_of_all(ctx, (each.rulebook for each in own))
    return own


async def published_meeting(ctx: Context, meeting_id: int) -> StoredMeeting:
    """For its body's holders and staff, and for the proxies at it."""
    meeting = await meetings.find(ctx.tx, meeting_id)
    if meeting is None or meeting.status == "draft" or not await _takes_part(ctx, meeting):
        raise refusal("meeting.not-yours")
    ctx.vocabulary.follow(meeting.rulebook)
    return meeting


async def _takes_part(ctx: Context, meeting: StoredMeeting) -> bool:
    if await links.of_person(ctx.tx, ctx.actor.id, meeting.body_id) or await role_in(ctx, meeting.body_id):
        return True
    return any(each.meeting_id == meeting.id for each in await proxies.held_by(ctx.tx, ctx.actor.id))


async def log_action(ctx: Context, where: StoredMeeting | int, action: str, detail: str = "") -> None:
    """`where` is a meeting or a body's id, and `action` the key of the message that describes it."""
    body_id, meeting_id = (where, None) if isinstance(where, int) else (where.body_id, where.id)
    who = {"person_id": ctx.actor.id, "name": ctx.actor.name}
    await audit.add(
        ctx.tx, body_id=body_id, meeting_id=meeting_id, deed=action, detail=detail, at=ctx.now, **who
    )


async def log_browsing(ctx: Context, meeting: StoredMeeting, action: str) -> None:
    """For a list that is paged and searched, whose every page would bury the rest of the log."""
    if not await audit.was_logged_since(ctx.tx, meeting.id, ctx.actor.id, action, ctx.now - _BROWSING_LASTS):
        await log_action(ctx, meeting, action)


async def audit_log_of(ctx: Context, meeting_id: int) -> list[audit.AuditEntry]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    return await audit.of_meeting(ctx.tx, meeting.body_id, meeting.id)
