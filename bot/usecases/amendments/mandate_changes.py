"""What a change to a meeting does to mandates already lodged. Only its holder ever widens one."""

from dataclasses import replace

from bot.i18n import CHINESE, Translator
from bot.store.tables import proxies
from bot.store.tables.common import ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import published_meeting
from bot.usecases.common.answers import instructed
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    CorrectionEntry,
    Entries,
    MandateEntry,
    RevocationEntry,
    mandates_of,
    read_entries,
)
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.notify import event, tell, tell_holder
from bot.usecases.common.seats import register_part
from bot.usecases.proxies.appointing import given_mandates, require_time_to_appoint
from bot.usecases.proxies.director_proxies import director_proxies_at
from rules.amendments import altered_proposals
from rules.ballots import Mandate
from rules.colleagues import mandate_faults
from rules.deadlines import voting_end
from rules.findings import Finding, finding, refusal
from rules.meeting import Meeting, Sitting


def ends_too_soon(sitting: Sitting, mandate: Mandate) -> bool:
    return mandate.revoked is None and mandate.valid_until < voting_end(sitting).date()


async def effects_on_mandates(ctx: Context, meeting: StoredMeeting, after: Sitting) -> list[Finding]:
    live = [each for each in mandates_of(await _entries(ctx, meeting)).values() if each.revoked is None]
    effects = []
    if accounts := [each.account for each in live if _lapsed(meeting.sitting, after, each)]:
        effects.append(finding("amend.effect.instructions", accounts=accounts))
    if accounts := [each.account for each in live if _outrun(meeting.sitting, after, each)]:
        effects.append(finding("amend.effect.validity", accounts=accounts))
    return effects


async def carry_over(ctx: Context, before: Meeting, meeting: StoredMeeting, change: int) -> None:
    """`change` is the number of the entry that records it."""
    entries = await _entries(ctx, meeting)
    earlier, concerned = replace(meeting.sitting, meeting=before), []
    for seq, mandate in mandates_of(entries).items():
        entry, lapsed = entries[seq], _lapsed(earlier, meeting.sitting, mandate)
        if lapsed and isinstance(entry, MandateEntry):
            await _restate(ctx, meeting, seq, _without(earlier, entry, lapsed), mandate, lapsed)
        if (lapsed and mandate.revoked is None) or _outrun(earlier, meeting.sitting, mandate):
            concerned.append(mandate.account)
    for holder in (await register_part(ctx.tx, meeting, concerned)).holders.values():
        await tell_holder(ctx, meeting.body_id, holder, event("mandate-affected", meeting.id, change))


async def extend(ctx: Context, meeting_id: int, mandate_id: int) -> None:
    """The holder signs the same mandate again, to last until voting ends."""
    meeting = await published_meeting(ctx, meeting_id)
    require_time_to_appoint(meeting, ctx.now)
    for seat, stored in await given_mandates(ctx, meeting):
        entry = seat.entries[stored.seq]
        if stored.id == mandate_id and isinstance(entry, MandateEntry):
            if not ends_too_soon(meeting.sitting, seat.mandates[stored.seq]):
                break
            time, signed = seat.after_last_ballot(ctx.now), signature(ctx)
            await record(
                ctx, meeting, RevocationEntry(account=entry.account, mandate=stored.seq, time=time, **signed)
            )
            anew = {"lodged": time, "valid_until": voting_end(meeting.sitting).date(), "paper": None}
            seq = await record(ctx, meeting, entry.model_copy(update={**anew, **signed}))
            await proxies.update_mandate(ctx.tx, stored.id, seq=seq, changed_at=ctx.now)
            return
    raise refusal("proxy.nothing-to-extend")


def _lapsed(before: Sitting, after: Sitting, mandate: Mandate) -> list[str]:
    """Votes shared out in an election were meant for those candidates and that many seats."""
    altered = set(altered_proposals(before.meeting, after.meeting))
    for old in before.elections.values():
        now = after.agenda.get(old.id)
        if now is None or (now.seats, now.candidates) != (old.seats, old.candidates):
            altered.add(old.id)
    return sorted(altered & set(instructed(before, mandate).answers))


def _without(before: Sitting, entry: MandateEntry, lapsed: list[str]) -> MandateEntry:
    kept = {key for key, election in before.elections.items() if election.id not in lapsed}
    return entry.model_copy(
        update={
            "instructions": {key: each for key, each in entry.instructions.items() if key not in lapsed},
            "allocations": {key: votes for key, votes in entry.allocations.items() if key in kept},
        }
    )


def _outrun(before: Sitting, after: Sitting, mandate: Mandate) -> bool:
    return voting_end(after).date() > voting_end(before).date() and ends_too_soon(after, mandate)


async def _entries(ctx: Context, meeting: StoredMeeting) -> Entries:
    return read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "mandate", "revocation", "correction"))


async def _restate(
    ctx: Context, meeting: StoredMeeting, seq: int, entry: MandateEntry, mandate: Mandate, lapsed: list[str]
) -> None:
    """The convener strikes the mandate, and what is left is entered again as it was signed and lodged.

    A revoked one is restated too: ballots may rest on it, and an export names only proposals on the agenda.
    """
    signed = signature(ctx)
    reason = Translator(CHINESE, ctx.vocabulary)("amend.instruction-lapsed", proposals=lapsed)
    await record(ctx, meeting, CorrectionEntry(account=entry.account, strikes=seq, reason=reason, **signed))
    new_seq, directors = await record(ctx, meeting, entry), await director_proxies_at(ctx.tx, meeting)
    # A colleague must be instructed on every proposal (28), so a gap ends the mandate and frees the place.
    void = directors and mandate_faults(
        directors.franchise, replace(mandate, instructions=entry.instructions), []
    )
    left = entry.instructions or entry.allocations or entry.discretion
    emptied = mandate.revoked is None and bool(void or not left)
    if ended := ctx.now if emptied else mandate.revoked:
        await record(
            ctx, meeting, RevocationEntry(account=entry.account, mandate=new_seq, time=ended, **signed)
        )
    for stored in await proxies.recorded_as(ctx.tx, meeting.id, [seq]):
        await proxies.update_mandate(
            ctx.tx, stored.id, seq=new_seq, state="revoked" if emptied else stored.state
        )
        if emptied and stored.agent_id:
            await tell(ctx, [stored.agent_id], event("mandate-revoked", stored.id))
