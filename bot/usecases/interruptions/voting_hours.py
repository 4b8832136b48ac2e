"""Changing the hours of a vote under way: suspending, resuming, extending, adjourning and ending it.

Reading a large meeting's ballots commits, so each act checks the meeting again once it has read them.
"""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal

from pydantic import BaseModel

from bot.store.tables import paper_ballots
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    DetailsEntry,
    RegisterEntry,
    read_entries,
)
from bot.usecases.common.ledger import change_details
from bot.usecases.common.long_ledgers import read_through
from bot.usecases.common.minutes import words
from bot.usecases.common.notify import broadcast_once, event, tell_staff
from bot.usecases.common.paper_items import PaperBallot, Transcript
from bot.usecases.common.phase import require_published, room_still_sits
from bot.usecases.common.seats import rebuild_used_votes
from bot.usecases.messaging.outcomes import retime_calls_to_vote
from bot.usecases.onsite.check_in import check_in_closed_at, close_check_in, meeting_in_room
from bot.usecases.onsite.officers import warn_of_barred_officers
from rules.adjourning import adjourned, pending_adjournment, require_adjournable
from rules.authority import in_window
from rules.ballots import ONSITE
from rules.basics import Text, in_beijing
from rules.deadlines import voting_end
from rules.extension import TICK, extended, open_suspension, room_extended
from rules.findings import Finding, Refused, finding, refusal
from rules.meeting import Meeting, Suspension
from rules.objection_period import with_whole_period
from rules.room import has_room
from rules.schedule import new_findings, room_faults

Cause = Literal["suspension", "resumption", "extension", "room-extension"]

_LONGEST_EXTENSION = timedelta(days=30)  # it cannot be taken back, so a slip in the month or year is refused


async def meeting_to_interrupt(ctx: Context, meeting_id: int, cause: Cause) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    require_published(meeting)
    details, article = meeting.details, meeting.rulebook.articles.suspension
    suspended = open_suspension(details)
    if cause == "resumption":
        if suspended is None:
            raise refusal("suspend.not-suspended")
        return meeting
    if details.terminated:
        raise refusal("objection.ended", time=details.terminated)
    if cause == "room-extension":
        await _require_room_to_extend(ctx, meeting)
        return meeting
    if ctx.now < (begins := details.begins()):
        raise refusal("suspend.too-early", article, begins=begins)
    if cause == "extension":
        if not (details.voting_closes or details.ends):
            raise refusal("suspend.no-close")
    elif suspended:
        raise refusal("suspend.already", article, since=suspended.since)
    elif ctx.now > voting_end(meeting.sitting) and not room_still_sits(meeting, ctx.now):
        raise refusal("suspend.too-late", article, closes=voting_end(meeting.sitting))
    return meeting


async def _require_room_to_extend(ctx: Context, meeting: StoredMeeting) -> None:
    """A scheduled end can move. One that the chair declared cannot, since the counting may have begun."""
    if not has_room(meeting.sitting):
        raise refusal("suspend.room.none")
    if meeting.details.ends is None:
        raise refusal("suspend.no-close")
    changes = read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "terms")).values()
    ended = (each for each in changes if isinstance(each, DetailsEntry) and each.cause == "vote-ended")
    if any(each.meeting.ends == meeting.details.ends for each in ended):
        raise refusal("suspend.room.declared-ended", time=meeting.details.ends)


async def suspend(ctx: Context, meeting_id: int, reason: str) -> int:
    """Each of these returns how many holders and proxies are told."""
    await meeting_to_interrupt(ctx, meeting_id, "suspension")
    since = await _no_earlier_than_any_ballot(ctx, meeting_id)
    meeting = await meeting_to_interrupt(ctx, meeting_id, "suspension")
    breaks = (*meeting.details.suspensions, Suspension(since=since))
    return await _announce(
        ctx, meeting, meeting.details.model_copy(update={"suspensions": breaks}), "suspension", reason
    )


async def resume(ctx: Context, meeting_id: int, reason: str) -> int:
    await meeting_to_interrupt(ctx, meeting_id, "resumption")
    now = await _after_every_ballot(ctx, meeting_id)
    meeting = await meeting_to_interrupt(ctx, meeting_id, "resumption")
    breaks = tuple(
        each.model_copy(update={"until": each.until or max(now, each.since)})
        for each in meeting.details.suspensions
    )
    return await _announce(
        ctx, meeting, meeting.details.model_copy(update={"suspensions": breaks}), "resumption", reason
    )


def close_to_extend(details: Meeting, cause: str) -> datetime | None:
    return details.ends if cause == "room-extension" else details.voting_closes or details.ends


async def plan_extension(
    ctx: Context, meeting_id: int, until: datetime, cause: Cause = "extension", since: datetime | None = None
) -> tuple[Meeting, list[Finding]]:
    """The details as they would be from `since` or from now, and what follows from them."""
    meeting = await meeting_to_interrupt(ctx, meeting_id, cause)
    old, of_room = meeting.details, cause == "room-extension"
    article = None if of_room else meeting.rulebook.articles.suspension
    closes = close_to_extend(old, cause) or voting_end(meeting.sitting)
    earliest = max(closes, ctx.now.replace(microsecond=0))
    if not max(closes, ctx.now) < until <= earliest + _LONGEST_EXTENSION:
        raise refusal("suspend.extension-range", article, first=earliest, last=earliest + _LONGEST_EXTENSION)
    details = (room_extended if of_room else extended)(old, until, since or ctx.now)
    faults, notes = new_findings(meeting.sitting, replace(meeting.sitting, meeting=details))
    if faults and of_room:
        raise Refused(*faults)
    notes = [*faults, *notes]  # time lost to a fault is given back, whatever else it upsets
    if ctx.now > closes:
        notes.append(finding("suspend.gap", closes=closes))
    if details.ends and details.ends < until and has_room(meeting.sitting):
        notes.append(finding("suspend.room.stays", ends=details.ends))
    notes += _closing_day_notes(meeting, details)
    if until.date() != closes.date():
        notes.append(finding("suspend.mandates-lapse", day=until.date()))
    if open_suspension(details):
        notes.append(finding("suspend.still-suspended"))
    return details, notes


async def extend(
    ctx: Context, meeting_id: int, until: datetime, reason: str, cause: Cause = "extension"
) -> int:
    await meeting_to_interrupt(ctx, meeting_id, cause)
    since = await _after_every_ballot(ctx, meeting_id)
    details, _ = await plan_extension(ctx, meeting_id, until, cause, since)
    return await _announce(ctx, await meeting_to_interrupt(ctx, meeting_id, cause), details, cause, reason)


async def give_whole_period(ctx: Context, meeting: StoredMeeting) -> StoredMeeting:
    """For an objection procedure that 0.1.0 published with a shorter window, or that closures lengthen."""
    details = with_whole_period(meeting.sitting).meeting
    if details == meeting.details:
        return meeting
    changed = await _change(ctx, meeting, details, "objection-period", "")
    if changed.register_id:
        await _resettle_after(ctx, changed, 0)  # an objection that was shut out counts now
    if not details.terminated and ctx.now <= voting_end(changed.sitting):
        seq = (await ledger.head(ctx.tx, meeting.id)).seq
        await tell_staff(ctx, meeting.body_id, Permission.READ, event("hours-changed-staff", meeting.id, seq))
        await broadcast_once(ctx, changed, event("hours-changed", meeting.id, seq))
    await retime_calls_to_vote(ctx, meeting, changed)
    return changed


async def meeting_to_adjourn(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    require_published(meeting)
    require_adjournable(meeting.sitting, ctx.now)
    return meeting


async def plan_adjournment(
    ctx: Context, meeting_id: int, until: datetime | None, place: Text | None, since: datetime | None = None
) -> tuple[Meeting, list[Finding]]:
    """The details as they would be from `since` or from now, and what follows from them."""
    meeting = await meeting_to_adjourn(ctx, meeting_id)
    details = adjourned(meeting.sitting, until, place, since or ctx.now)
    after = replace(meeting.sitting, meeting=details)
    if unworkable := list(room_faults(after)):
        raise Refused(*unworkable)
    faults, doubts = new_findings(meeting.sitting, after)
    notes = [*faults, *doubts, *_closing_day_notes(meeting, details)]
    if open_suspension(details):
        notes.append(finding("suspend.still-suspended"))
    return details, notes


async def adjourn(
    ctx: Context, meeting_id: int, until: datetime | None, place: Text | None, reason: str, *, agreed: bool
) -> int:
    """`agreed` is the convener's statement that the meeting did. Nothing here can check it."""
    await meeting_to_adjourn(ctx, meeting_id)
    since = await _no_earlier_than_any_ballot(ctx, meeting_id)
    details, _ = await plan_adjournment(ctx, meeting_id, until, place, since)
    meeting = await meeting_to_adjourn(ctx, meeting_id)
    if not agreed:
        raise refusal("adjourn.unagreed", meeting.rulebook.articles.adjournment)
    return await _announce(ctx, meeting, details, "adjournment", reason)


async def meeting_to_end_vote(ctx: Context, meeting_id: int, time: datetime | None = None) -> StoredMeeting:
    """It may commit."""
    await meeting_in_room(ctx, meeting_id, Permission.CONVENE)
    cast = await _ballot_times(ctx, meeting_id, ONSITE)
    meeting = await meeting_in_room(ctx, meeting_id, Permission.CONVENE)
    details, time = meeting.details, time or ctx.now
    if ctx.now < details.starts:
        raise refusal("room.end.too-early", starts=details.starts)
    if details.ends and details.ends <= ctx.now:
        raise refusal("room.end.already", time=details.ends)
    if suspended := open_suspension(details):
        raise refusal("suspend.resume-first", meeting.rulebook.articles.suspension, since=suspended.since)
    if pending := pending_adjournment(details, ctx.now):
        raise refusal("adjourn.not-back", meeting.rulebook.articles.adjournment, until=pending.until)
    counted = (each for each in cast if in_window(meeting.sitting, each, ONSITE))
    first = max([details.starts, *(each.until for each in details.adjournments), *counted])
    if not first <= time <= ctx.now:
        raise refusal("room.end.range", first=first, last=ctx.now.replace(microsecond=0))
    if time == details.starts and ctx.now > time:  # a slip that would void every paper not yet entered
        raise refusal("room.end.at-start", starts=details.starts)
    return meeting


async def end_vote(ctx: Context, meeting_id: int, time: datetime | None = None) -> datetime:
    """Check-in closes with it. Papers handed in by then can still be entered."""
    meeting, time = await meeting_to_end_vote(ctx, meeting_id, time), time or ctx.now
    if meeting.register_id and not await check_in_closed_at(ctx.tx, meeting.id):
        await close_check_in(ctx, meeting_id)
    ended = await _change(ctx, meeting, meeting.details.model_copy(update={"ends": time}), "vote-ended", "")
    await log_action(ctx, ended, "room.deed.vote-ended")
    await warn_of_barred_officers(ctx, ended)
    await retime_calls_to_vote(ctx, meeting, ended)
    return time


async def change_numbered(ctx: Context, meeting_id: int, seq: int) -> tuple[StoredMeeting, DetailsEntry]:
    meeting = await published_meeting(ctx, meeting_id)
    entry = read_entries(await ledger.numbered(ctx.tx, meeting.id, [seq])).get(seq)
    if not isinstance(entry, DetailsEntry):
        raise refusal("home.stale")
    return meeting, entry


async def _announce(
    ctx: Context, meeting: StoredMeeting, details: Meeting, cause: Cause | Literal["adjournment"], reason: str
) -> int:
    old, meeting = meeting, await _change(ctx, meeting, details, cause, words(reason))
    seq = (await ledger.head(ctx.tx, meeting.id)).seq
    await log_action(ctx, meeting, f"suspend.deed.{cause}", words(reason))
    await tell_staff(ctx, meeting.body_id, Permission.READ, event("hours-changed-staff", meeting.id, seq))
    people = await broadcast_once(ctx, meeting, event("hours-changed", meeting.id, seq)) or 0
    await retime_calls_to_vote(ctx, old, meeting)
    return people


async def _change(
    ctx: Context, meeting: StoredMeeting, details: Meeting, cause: str, reason: str
) -> StoredMeeting:
    if meeting.closing_register_id and _closing_day_moves(meeting, details):
        meeting = await meetings.update(ctx.tx, meeting.id, closing_register_id=None)
        await _resettle_since_closing_register(ctx, meeting)
    return await change_details(ctx, meeting, details, cause, reason)


async def _resettle_since_closing_register(ctx: Context, meeting: StoredMeeting) -> None:
    """A ballot that it made void counts again, and so uses the vote up."""
    loaded = read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "register"))
    first = min(
        seq for seq, each in loaded.items() if isinstance(each, RegisterEntry) and each.purpose == "closing"
    )
    await _resettle_after(ctx, meeting, first)


async def _resettle_after(ctx: Context, meeting: StoredMeeting, seq: int) -> None:
    # A ballot that was taken whole has used its votes already.
    later = read_entries(await ledger.not_mentioning(ctx.tx, meeting.id, '"ignored":{}', seq)).values()
    accounts = {account for each in later if (account := getattr(each, "account", None))}
    for account in accounts.union(meeting.details.named_accounts()):
        await rebuild_used_votes(ctx.tx, meeting, account)


def _closing_day_notes(meeting: StoredMeeting, details: Meeting) -> list[Finding]:
    day, article = _closing_day_moves(meeting, details), meeting.rulebook.closing_register
    return [finding("suspend.closing-day", article, day=day.date())] if day and article else []


def _closing_day_moves(meeting: StoredMeeting, details: Meeting) -> datetime | None:
    closes = voting_end(replace(meeting.sitting, meeting=details))
    return None if closes.date() == voting_end(meeting.sitting).date() else closes


class _Sent(BaseModel):
    """As much of a ballot or a correction as tells when ballots came. The rest would take long to read."""

    time: datetime | None = None
    channel: str = ""
    strikes: int = 0


async def _ballot_times(ctx: Context, meeting_id: int, channel: str | None = None) -> list[datetime]:
    """Of those that are not struck out. It may commit."""
    times: dict[int, datetime] = {}

    def take(lines: list[Line]) -> None:
        for line in lines:
            sent = _Sent.model_validate_json(line.content)
            times.pop(sent.strikes, None)
            if sent.time and channel in (None, sent.channel):
                times[line.seq] = in_beijing(sent.time)

    await read_through(ctx.tx, meeting_id, ("ballot", "correction"), take)
    return [*times.values()]


async def _no_earlier_than_any_ballot(ctx: Context, meeting_id: int, by: timedelta = timedelta()) -> datetime:
    """Now, unless a ballot has overtaken this input, for its receipt stands. Papers that wait count too."""
    times = await _ballot_times(ctx, meeting_id)
    typed = await paper_ballots.in_state(ctx.tx, meeting_id, "waiting")
    items = (Transcript.model_validate_json(each.content).item for each in typed)
    times += [each.time for each in items if isinstance(each, PaperBallot)]
    return max(ctx.now, max(times) + by) if times else ctx.now


async def _after_every_ballot(ctx: Context, meeting_id: int) -> datetime:
    """So that none which was refused falls after the break's end."""
    return await _no_earlier_than_any_ballot(ctx, meeting_id, TICK)
