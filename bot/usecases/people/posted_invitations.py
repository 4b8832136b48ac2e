"""An invitation that was posted in a group is withdrawn, because anyone there could use it."""

from collections.abc import Collection, Iterable
from datetime import datetime

from bot.store.engine.database import Transaction
from bot.store.tables.common import bodies
from bot.store.tables.common.bodies import Body
from bot.store.tables.people import invitations
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.common.access import Permission, StaffOnly, log_action, role_in, staff_who_may
from bot.usecases.common.context import OPERATOR, Context
from bot.usecases.common.invitations import DEMAND_CODE, code_hash
from bot.usecases.common.notify import event, tell
from bot.usecases.common.vocabulary import speak_of_body


async def withdraw_posted(
    tx: Transaction, codes: Iterable[str], sender_ids: Collection[int], channel: str, now: datetime
) -> bool:
    """Whether any was live. The sender has no id unless they have spoken to the bot in private."""
    ctx, any_live = Context(tx, OPERATOR, now, channel), False
    for code in codes:
        found = await invitations.find(tx, code_hash(code))
        if not (found and found.kind != DEMAND_CODE and await invitations.withdraw_one(tx, found.id, now)):
            continue
        for member in await invitations.members_of(tx, found):
            await invitations.withdraw_one(tx, member.id, now)
        any_live, concerned = True, {found.issued_by} - {OPERATOR.id}
        if found.body_id:
            await log_action(
                ctx, found.body_id, "invite.deed.posted", found.subject.get("account", found.kind)
            )
            concerned.update(await staff_who_may(tx, found.body_id, Permission.CLERK))
        await tell(ctx, concerned, event("invitation-posted", found.id))
        await tell(ctx, set(sender_ids) - concerned, event("you-posted-invitation"))
    return any_live


async def posted_invitation(ctx: Context, invitation_id: int) -> tuple[StoredInvitation, Body | None]:
    """For its issuer, and for the staff of its body."""
    found = await invitations.numbered(ctx.tx, invitation_id)
    if found is None or not (
        found.issued_by == ctx.actor.id or (found.body_id and await role_in(ctx, found.body_id))
    ):
        raise StaffOnly()
    if found.body_id is None:
        return found, None
    await speak_of_body(ctx, found.body_id)
    return found, await bodies.get(ctx.tx, found.body_id)
