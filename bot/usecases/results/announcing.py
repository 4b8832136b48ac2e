"""Closing the record and making the result public."""

from dataclasses import dataclass
from typing import Any

from bot.store.tables import paper_ballots
from bot.store.tables.channels import inbox
from bot.store.tables.common import broadcasts, ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages
from bot.store.tables.registers import declarations
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import ResultEntry
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.common.phase import require_published, room_still_sits
from bot.usecases.counting.running_totals import catch_up_aside, recount_aside, result_of
from bot.usecases.interruptions.voting_hours import give_whole_period
from bot.usecases.mailbox.status import mailbox_doubts, require_mail_dealt_with
from bot.usecases.messaging.outcomes import send_result
from bot.usecases.proofs.signing import full_subtrees, sign_ledger
from bot.usecases.registers.account_changes import unmatched_names
from bot.usecases.results.sign_off import ask_to_sign
from bot.usecases.safeguards.disputes import disputes_at
from rules.deadlines import voting_end
from rules.extension import open_suspension
from rules.findings import Finding, finding, refusal
from rules.outcome import Result


@dataclass(frozen=True)
class Announcement:
    meeting: StoredMeeting
    result: Result
    digest: str  # the hash of the ledger's last entry


async def meeting_to_announce(ctx: Context, meeting_id: int) -> StoredMeeting:
    await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    await catch_up_aside(ctx.tx, meeting_id)
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    require_published(meeting)
    meeting = await give_whole_period(ctx, meeting)
    if suspended := open_suspension(meeting.details):
        raise refusal("announce.suspended", meeting.rulebook.articles.suspension, since=suspended.since)
    closes = voting_end(meeting.sitting)
    if ctx.now <= closes:
        raise refusal("announce.too-early", meeting.rulebook.articles.secrecy, closes=closes)
    if waiting := await inbox.unfinished_by(ctx.tx, closes):
        raise refusal("announce.inbox-waiting", count=waiting)
    await require_mail_dealt_with(ctx, meeting)
    if waiting := await paper_ballots.how_many_wait(ctx.tx, meeting.id):
        raise refusal("announce.papers-waiting", count=waiting)
    if waiting := sum(each.state == "waiting" for each in await declarations.of_meeting(ctx.tx, meeting.id)):
        raise refusal("announce.declarations-waiting", meeting.rulebook.no_vote.article, count=waiting)
    if waiting := sum(not each.settled for each in await disputes_at(ctx.tx, meeting.id)):
        raise refusal("safeguard.disputes-waiting", total=waiting)
    if room_still_sits(meeting, ctx.now) and (
        meeting.details.form == "onsite"
        or meeting.details.adjournments
        or await ledger.how_many(ctx.tx, meeting.id, "check-in")
    ):
        raise refusal("announce.room-open")
    if (await result_of(ctx.tx, meeting)).provisional:
        raise refusal(
            "announce.closing-register-missing", meeting.rulebook.closing_register, day=closes.date()
        )
    return meeting


async def doubts_about(ctx: Context, meeting: StoredMeeting) -> list[Finding]:
    """What the trustee should weigh first, though it does not bar the announcement."""
    doubts = await unmatched_names(ctx.tx, meeting) + await mailbox_doubts(ctx, meeting)
    return doubts + ([finding("announce.room-unended")] if room_still_sits(meeting, ctx.now) else [])


def result_entry(ctx: Context, meeting: StoredMeeting, result: Result) -> ResultEntry:
    return ResultEntry(**result_figures(result), edition=meeting.sitting.edition, **signature(ctx))


def result_figures(result: Result) -> dict[str, Any]:
    """What the ledger keeps of a result: each field of its entry, by proposal."""
    results = {each.proposal.id: each for each in result.proposals}
    elections = {key: each.election for key, each in results.items() if each.election}
    return {
        "outcomes": {key: each.outcome for key, each in results.items()},
        "votes": {key: dict(each.votes) for key, each in results.items()},
        "candidates": {key: each.votes for key, each in elections.items()},
        "elected": {key: list(each.elected) for key, each in elections.items()},
        "small_investors": {
            key: elections[key].small_investors if key in elections else dict(each.small_investors)
            for key, each in results.items()
            if each.small_investors is not None
        },
    }


async def announce(ctx: Context, meeting_id: int, entries_seen: int | None = None) -> int:
    """Returns how many people get the result. `entries_seen` ties it to the tally that the trustee read."""
    shown = await result_of(ctx.tx, await meeting_to_announce(ctx, meeting_id))
    await recount_aside(ctx.tx, meeting_id)
    subtrees = await full_subtrees(ctx.tx, meeting_id)
    meeting = await meeting_to_announce(ctx, meeting_id)
    result = await result_of(ctx.tx, meeting, recounted=True)
    entries = (await ledger.head(ctx.tx, meeting.id)).seq
    if entries_seen is not None and (entries_seen, shown) != (entries, result):
        raise refusal("announce.changed")
    await record(ctx, meeting, result_entry(ctx, meeting, result))
    await sign_ledger(ctx.tx, meeting.id, subtrees)
    meeting = await meetings.update(
        ctx.tx, meeting.id, status="announced", announced_at=ctx.now, edition=meeting.sitting.edition
    )
    await log_action(ctx, meeting, "announce.deed")
    told = await broadcast_once(ctx, meeting, event("result", meeting.id)) or 0
    if await messages.has_many(ctx.tx, meeting.id):  # the queue sends them, and goes on after a crash
        await broadcasts.keep_queued(ctx.tx, meeting.id, event("result", meeting.id))
    else:
        await send_result(ctx, meeting)
    await ask_to_sign(ctx, meeting)
    return told


async def announcement(ctx: Context, meeting_id: int) -> Announcement:
    meeting = await published_meeting(ctx, meeting_id)
    if meeting.status != "announced":
        raise refusal("announce.not-yet", meeting.rulebook.articles.secrecy)
    await catch_up_aside(ctx.tx, meeting_id)
    return Announcement(
        meeting, await result_of(ctx.tx, meeting), (await ledger.head(ctx.tx, meeting.id)).hash
    )
