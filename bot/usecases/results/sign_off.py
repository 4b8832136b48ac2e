"""Each member who attended signs the minutes, with a written dissent if they wish (44)."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass

from bot.store.tables import results
from bot.store.tables.common import ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.results import SignOff
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import count_inputs_of, read_entries
from bot.usecases.common.long_ledgers import QUICK, aside_if_long
from bot.usecases.common.minutes import words
from bot.usecases.common.notify import event, tell_holder, tell_staff
from bot.usecases.common.seats import own_seats
from bot.usecases.counting.count import groups_of
from bot.usecases.onsite.check_in import registered_seat
from bot.usecases.records.exporting import MeetingRecords, records_of
from rules.count import HolderCount
from rules.findings import refusal
from rules.register import Holder


@dataclass(frozen=True, slots=True)
class Signer:
    member: Holder
    signed: SignOff | None  # with none, they are deemed to agree


def signers_in(
    holders: Iterable[HolderCount], signed: Mapping[str, SignOff], checked_in: set[str]
) -> list[Signer]:
    """Those who attended, in person or through a colleague, with a vote or without."""
    members = [
        each.rights.holder
        for each in holders
        if each.part.attends_with or each.rights.holder.account in checked_in
    ]
    return [Signer(each, signed.get(each.account)) for each in sorted(members, key=lambda one: one.account)]


def open_for_signature(meeting: StoredMeeting) -> bool:
    return meeting.status == "announced" and meeting.rulebook.articles.sign_off is not None


async def ask_to_sign(ctx: Context, meeting: StoredMeeting) -> None:
    """It may commit, so it ends an act."""
    for place, each in enumerate(await _signers(ctx, meeting) if open_for_signature(meeting) else (), 1):
        await tell_holder(ctx, meeting.body_id, each.member, event("signoff-asked", meeting.id))
        if place % QUICK == 0:
            await ctx.tx.commit()


async def own_signers(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[Signer]]:
    meeting = await published_meeting(ctx, meeting_id)
    own = {seat.holder.key: seat.holder.account for seat in (await own_seats(ctx, meeting))[0]}
    found = [each for each in await _signers(ctx, meeting, own.values()) if each.member.key in own]
    if not found:
        raise refusal("signoff.not-yours", meeting.rulebook.articles.sign_off)
    return meeting, found


async def all_signers(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, list[Signer]]:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    return meeting, await _signers(ctx, meeting)


async def minutes_to_sign(ctx: Context, meeting_id: int) -> MeetingRecords:
    return await records_of(ctx, (await own_signers(ctx, meeting_id))[0])


async def next_to_sign(ctx: Context, meeting_id: int) -> tuple[StoredMeeting, Holder]:
    meeting, signers = await own_signers(ctx, meeting_id)
    for each in signers:
        if each.signed is None:
            return meeting, each.member
    raise refusal("signoff.twice", name=signers[0].member.name)


async def sign(ctx: Context, meeting_id: int, account: str, dissent: str | None) -> None:
    meeting, signers = await own_signers(ctx, meeting_id)
    await _keep(ctx, meeting, signers, account, dissent, on_paper=False)


async def enter_signature(ctx: Context, meeting_id: int, who: str, dissent: str | None) -> None:
    """For one made on paper. The member is told, if they are linked."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    _require_signing(meeting)
    member = (await registered_seat(ctx, meeting, who)).holder
    signers = await _signers(ctx, meeting, [member.account])
    await _keep(ctx, meeting, signers, member.account, dissent, on_paper=True)
    await tell_holder(ctx, meeting.body_id, member, event("signoff-asked", meeting.id))


async def _keep(
    ctx: Context,
    meeting: StoredMeeting,
    signers: list[Signer],
    account: str,
    dissent: str | None,
    on_paper: bool,
) -> None:
    member = next((each.member for each in signers if each.member.account == account), None)
    if member is None:
        raise refusal("signoff.not-yours", meeting.rulebook.articles.sign_off)
    text, digest = "" if dissent is None else words(dissent), (await ledger.head(ctx.tx, meeting.id)).hash
    signed = SignOff(meeting.id, account, text, digest, ctx.now, ctx.actor.name, on_paper)
    if not await results.add_signoff(ctx.tx, signed):
        raise refusal("signoff.twice", name=member.name)
    await log_action(ctx, meeting, "signoff.deed", account)
    if text:
        await tell_staff(ctx, meeting.body_id, Permission.READ, event("signoff-dissent", meeting.id))


def _require_signing(meeting: StoredMeeting) -> None:
    if meeting.rulebook.articles.sign_off is None:
        raise refusal("signoff.not-in-rulebook")
    if meeting.status != "announced":
        raise refusal("signoff.too-early")


async def _signers(
    ctx: Context, meeting: StoredMeeting, accounts: Iterable[str] | None = None
) -> list[Signer]:
    """At least those of these accounts. With none it finds all, and may commit."""
    _require_signing(meeting)
    signed, found = await results.signoffs_of(ctx.tx, meeting.id), list[Signer]()
    async with aside_if_long(ctx.tx, meeting.id) if accounts is None else nullcontext(ctx.tx) as tx:
        async for group in groups_of(tx, meeting, accounts):
            entries = read_entries(group.lines)
            found += signers_in(group.counted(entries), signed, set(count_inputs_of(entries).checked_in))
    return sorted(found, key=lambda each: each.member.account)
