"""The proxy's side of a mandate. A proxy learns whom they represent and on what terms, and nothing else."""

from collections.abc import Collection
from dataclasses import dataclass

from bot.store.tables import proxies
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.proxies import State, StoredMandate
from bot.usecases.common.context import Context
from bot.usecases.common.entries import mandates_of, read_entries
from bot.usecases.common.notify import event, tell_holder
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import own_seats, register_part
from bot.usecases.proxies.appointing import end_mandate
from bot.usecases.proxies.director_proxies import director_proxies_at
from rules.ballots import Mandate
from rules.findings import refusal


@dataclass(frozen=True)
class HeldMandates:
    """Mandates at one meeting, each with its terms."""

    meeting: StoredMeeting
    mandates: list[tuple[StoredMandate, Mandate]]


async def held_at(ctx: Context, meeting_id: int, state: State) -> HeldMandates:
    held = [
        each for each in await proxies.held_by(ctx.tx, ctx.actor.id, state) if each.meeting_id == meeting_id
    ]
    meeting = await meetings.find(ctx.tx, meeting_id)
    if meeting is None or not held:
        raise refusal("proxy.no-offer")
    ctx.vocabulary.follow(meeting.rulebook)
    details = mandates_of(
        read_entries(await ledger.about(ctx.tx, meeting.id, [each.account for each in held]))
    )
    return HeldMandates(meeting, [(each, details[each.seq]) for each in held])


async def meetings_with(ctx: Context, state: State) -> set[int]:
    return {each.meeting_id for each in await proxies.held_by(ctx.tx, ctx.actor.id, state)}


async def own_mandate(ctx: Context, mandate_id: int) -> StoredMandate:
    for mandate in await proxies.among(ctx.tx, [mandate_id]):
        if mandate.agent_id == ctx.actor.id:
            return mandate
    raise refusal("proxy.no-offer")


async def take_invitation(ctx: Context, mandate_ids: Collection[int]) -> int:
    """Makes the actor the one who may accept. Returns the meeting's id."""
    offered = [each for each in await proxies.among(ctx.tx, mandate_ids) if each.state == "offered"]
    meeting = await meetings.find(ctx.tx, offered[0].meeting_id) if offered else None
    if meeting is None:
        raise refusal("proxy.no-offer")
    ctx.vocabulary.follow(meeting.rulebook)
    own = {account for seat in (await own_seats(ctx, meeting))[0] for account in seat.holder.accounts}
    if any(each.account in own for each in offered):
        raise refusal("proxy.own-invitation")
    # A link that is passed to an outsider gives them nothing.
    if directors := await director_proxies_at(ctx.tx, meeting):
        lodged = mandates_of(directors.entries)
        for each in offered:
            colleague = directors.member(lodged[each.seq].agent)
            if colleague is None or colleague.account not in own:
                raise refusal("colleague.not-for-you", meeting.rulebook.proxy.article)
    for each in offered:
        await proxies.update_mandate(ctx.tx, each.id, agent_id=ctx.actor.id)
    return meeting.id


async def answer_offers(
    ctx: Context, meeting_id: int, ids: Collection[int], *, accept: bool, id_number: str = ""
) -> None:
    """`id_number` is the trustee's, which a holder cannot be expected to know."""
    offers = await held_at(ctx, meeting_id, "offered")
    meeting = offers.meeting
    require_published(meeting)
    chosen = [mandate for mandate, _ in offers.mandates if mandate.id in ids]
    if not chosen:
        raise refusal("proxy.no-offer")
    register = await register_part(ctx.tx, meeting, [each.account for each in chosen])
    for mandate in chosen:
        if accept:
            number = mandate.agent_id_number or id_number
            if not number and not meeting.rulebook.proxy.colleagues:
                raise refusal("proxy.id-invalid")
            changes = {"agent_id": ctx.actor.id, "agent_id_number": number, "changed_at": ctx.now}
            await proxies.update_mandate(ctx.tx, mandate.id, state="accepted", **changes)
        else:
            await end_mandate(ctx, meeting, mandate, "declined")
        if holder := register.find(mandate.account):
            await tell_holder(ctx, meeting.body_id, holder, event("mandate-answered", meeting.id, mandate.id))
