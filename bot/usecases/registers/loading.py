"""Loading a register: it is read and set aside first, and takes effect only when staff adopt it."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from bot.readers.hints import Hints
from bot.readers.registers.overview import Changes, Reachable, changes_between, largest_holders, reachable
from bot.readers.registers.registers import Details, Expected, RegisterFile, Unit, read_register
from bot.readers.source import Source
from bot.store.engine.schema import batches
from bot.store.tables.common import bodies, ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import loading, registers
from bot.store.tables.registers.registers import Purpose, StoredRegister
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.digests import register_digest
from bot.usecases.common.entries import BallotEntry, CorrectionEntry, RegisterEntry, read_entries
from bot.usecases.common.holder_matching import Match, Target
from bot.usecases.common.ledger import change_details, record, signature
from bot.usecases.common.notify import event, tell
from bot.usecases.common.phase import require_published, require_unannounced
from bot.usecases.registers.account_changes import follow, moves_at, sellers_at
from bot.usecases.registers.progress import Reporter, reported
from bot.usecases.registers.succession import carry_out, match_everyone, plan_succession, survey_ties
from rules.basics import BEIJING, beijing_day
from rules.deadlines import voting_end
from rules.findings import Finding, finding, refusal
from rules.register import Holder

_MARKET_CLOSE = time(15, tzinfo=BEIJING)
_BONDS_IN_A_LOT = 10
_SLOW_TO_STORE = 50_000  # accounts


@dataclass(frozen=True)
class Preview:
    """A register that has been read for a meeting. Nothing of it is stored."""

    meeting_id: int
    purpose: Purpose
    day: date
    read: RegisterFile
    digest: str
    largest: list[Holder]
    reachable: dict[str, Reachable]
    changes: Changes | None
    warnings: list[Finding]
    holder_changes: list[Finding]
    doubts: list[Match]


@dataclass(frozen=True)
class Staged:
    register: StoredRegister
    unit: Unit
    warnings: list[Finding]


def purpose_due(meeting: StoredMeeting, now: datetime) -> Purpose:
    """The register that staff most likely have in hand."""
    if now < _record_moment(meeting):
        return "early"
    closing_due = (
        meeting.rulebook.closing_register and meeting.register_id and now > voting_end(meeting.sitting)
    )
    return "closing" if closing_due else "record"


async def meeting_to_load(ctx: Context, meeting_id: int, purpose: Purpose) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    require_unannounced(meeting)
    if purpose == "record":
        if ctx.now < _record_moment(meeting):
            raise refusal(
                "register.before-record-date",
                meeting.rulebook.register_article,
                closes=_record_moment(meeting),
            )
        await _require_no_ballots(ctx, meeting)
    if purpose == "closing":
        article = meeting.rulebook.closing_register
        if article is None:
            raise refusal("register.closing-unused")
        require_published(meeting)
        # Bonds trade until the market closes, however early voting did.
        ended = voting_end(meeting.sitting)
        if ctx.now <= (days_end := max(ended, datetime.combine(ended.date(), _MARKET_CLOSE))):
            raise refusal("register.before-close", article, closes=days_end)
    return meeting


async def stage_register(
    ctx: Context,
    meeting_id: int,
    purpose: Purpose,
    file: Source,
    unit: Unit | None = None,
    outstanding: int | None = None,
) -> Staged:
    return await set_aside(ctx, await preview_register(ctx, meeting_id, purpose, file, unit, outstanding))


async def preview_register(
    ctx: Context,
    meeting_id: int,
    purpose: Purpose,
    file: Source,
    unit: Unit | None = None,
    outstanding: int | None = None,
    *,
    hints: Hints | None = None,
    details: Details = (),
    report: Reporter | None = None,
    same: Mapping[str, str] | None = None,
) -> Preview:
    """`outstanding` is an amount that the caller is about to restate, to check against in its place.

    `same` has the former and the new account of each holder of whom staff say that they are one person.
    """
    meeting = await meeting_to_load(ctx, meeting_id, purpose)
    day = _day_of(meeting, purpose, ctx.now)
    # Conversions change the amount outstanding from day to day, so only the record date's must match.
    expected = Expected(
        outstanding=(outstanding or meeting.details.outstanding) if purpose == "record" else None,
        security_code=meeting.details.security_code,
        record_date=None if purpose == "early" else day,
    ).under(meeting.rulebook)
    await ctx.tx.commit()  # reading a large file must not hold up other people's ballots
    read = await reported(lambda: read_register(file, unit, expected, hints=hints, details=details), report)
    if read.per_head:
        read = read.one_vote_each()
    warnings = [*read.warnings, *_reconcile(meeting, purpose, read.total, expected.outstanding)]
    digest = await asyncio.to_thread(register_digest, read.entries)
    largest = await asyncio.to_thread(largest_holders, read.entries, read.per_head)
    changes = await _changes(ctx, meeting_id, purpose, read, digest)
    target = Target(read.entries, read.per_head, same or {})
    last = (await registers_of(ctx, meeting_id))[:1]
    numbered = any(read.entries.holder_numbers)
    if last and purpose != "closing" and last[0].holders < last[0].accounts and not numbered:
        warnings.append(finding("register.numbers-lost"))
    async with ctx.tx.aside() as reading:
        everyone = await match_everyone(reading, last[0], target) if last else []
        plan = await plan_succession(replace(ctx, tx=reading), meeting, purpose, target, digest)
    for before, after in target.same.items():
        if not plan.joins(before, after):
            raise refusal("register.same-person-unknown", before=before, after=after)
    return Preview(
        meeting.id,
        purpose,
        day,
        read,
        digest,
        largest,
        await asyncio.to_thread(reachable, read.entries, read.addresses),
        changes,
        warnings,
        plan.warnings(everyone),
        plan.doubts(),
    )


async def set_aside(ctx: Context, preview: Preview, report: Reporter | None = None) -> Staged:
    meeting, read = await meeting_to_load(ctx, preview.meeting_id, preview.purpose), preview.read
    if report and read.accounts >= _SLOW_TO_STORE:
        await report("storing", read.accounts)
    stored = await loading.add(
        ctx.tx,
        read.entries,
        read.addresses,
        body_id=meeting.body_id,
        meeting_id=meeting.id,
        purpose=preview.purpose,
        day=preview.day,
        file_name=read.readings[0].file,
        accounts=read.accounts,
        holders=read.holders,
        total=read.total,
        digest=preview.digest,
        loaded_at=ctx.now,
    )
    return Staged(stored, read.unit, preview.warnings)


async def _changes(
    ctx: Context, meeting_id: int, purpose: Purpose, read: RegisterFile, digest: str
) -> Changes | None:
    in_effect = await registers_of(ctx, meeting_id)
    last = in_effect[-1 if purpose == "closing" else 0] if in_effect else None
    if last is None or last.digest == digest:
        await ctx.tx.commit()
        return Changes(last.file_name, last.total) if last else None
    async with ctx.tx.aside() as reading:
        before = await registers.holdings_by_account(reading, last.id)
        changes = await asyncio.to_thread(changes_between, last.file_name, before, read.entries)
        earlier = await registers.part(reading, last.id, [each.account for each in changes.largest])
    names = {each.account: each.name for holder in earlier.holders.values() for each in holder.entries}
    return replace(
        changes, largest=[replace(each, name=each.name or names[each.account]) for each in changes.largest]
    )


async def _to_adopt(ctx: Context, meeting_id: int, register_id: int) -> tuple[StoredMeeting, StoredRegister]:
    await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    register = await registers.find(ctx.tx, register_id)
    if register is None or register.meeting_id != meeting_id or not register.complete or register.adopted_at:
        raise refusal("register.not-staged")
    meeting = await meeting_to_load(ctx, meeting_id, register.purpose)
    if register.purpose != "early" and register.day != _day_of(meeting, register.purpose, ctx.now):
        raise refusal("register.not-staged")
    if register.purpose == "record" and meeting.details.outstanding not in (None, register.total):
        raise refusal("register.not-staged")
    return meeting, register


async def adopt_register(
    ctx: Context, meeting_id: int, register_id: int, same: Mapping[str, str] | None = None
) -> StoredRegister:
    """It may commit before it changes anything."""
    meeting, register = await _to_adopt(ctx, meeting_id, register_id)
    target = Target(register.id, meeting.rulebook.votes_per == "head", same or {})
    survey = await survey_ties(ctx, meeting, target, register.digest)
    sellers = await sellers_at(ctx.tx, meeting, register.id) if register.purpose == "closing" else set()
    meeting, register = await _to_adopt(ctx, meeting_id, register_id)
    await carry_out(
        ctx, await plan_succession(ctx, meeting, register.purpose, target, register.digest, survey)
    )
    for old, new in target.same.items():
        await log_action(ctx, meeting, "register.deed.same-person", f"{old} → {new}")
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    if register.purpose == "record":
        meeting = await meetings.update(ctx.tx, meeting.id, register_id=register.id)
    if register.purpose == "closing":
        meeting = await meetings.update(ctx.tx, meeting.id, closing_register_id=register.id)
        for people in batches(sellers):
            await tell(ctx, people, event("holding-changed", meeting.id))
    else:
        await bodies.set_register(ctx.tx, meeting.body_id, register.id)
    if register.purpose != "early" and meeting.status != "draft":
        await record_register(ctx, meeting, register)
    await log_action(ctx, meeting, f"register.deed.{register.purpose}", register.file_name)
    return await registers.update(ctx.tx, register.id, adopted_at=ctx.now)


async def record_register(ctx: Context, meeting: StoredMeeting, register: StoredRegister) -> None:
    entry = RegisterEntry(
        purpose=register.purpose,
        accounts=register.accounts,
        total=register.total,
        digest=register.digest,
        **signature(ctx),
    )
    await record(ctx, meeting, entry)


async def restate_outstanding(ctx: Context, meeting_id: int, amount: int) -> StoredMeeting:
    """Bonds are converted between the notice and the record date, so the notice's figure goes out of date."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    require_unannounced(meeting)
    await _require_no_ballots(ctx, meeting)
    if not 0 < amount < 2**53:
        raise refusal("register.outstanding-invalid")
    if amount == meeting.details.outstanding:
        return meeting
    await log_action(ctx, meeting, "register.deed.outstanding", str(amount))
    latest = (await bodies.get(ctx.tx, meeting.body_id)).register_id
    if latest and meeting.register_id not in (None, latest):
        await follow(ctx, await moves_at(ctx.tx, meeting, Target(latest, per_head=False)))
    meeting = await meetings.update(ctx.tx, meeting.id, register_id=None)  # it matched the old amount
    return await change_details(
        ctx, meeting, meeting.details.model_copy(update={"outstanding": amount}), "outstanding"
    )


async def registers_of(ctx: Context, meeting_id: int) -> list[StoredRegister]:
    """Those in effect: the record-date register or an earlier one, and any closing-day register."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    main = meeting.register_id or (await bodies.get(ctx.tx, meeting.body_id)).register_id
    return [await registers.get(ctx.tx, each) for each in (main, meeting.closing_register_id) if each]


async def _require_no_ballots(ctx: Context, meeting: StoredMeeting) -> None:
    cast = await ledger.how_many(ctx.tx, meeting.id, "ballot")
    corrections = read_entries(await ledger.of_kinds(ctx.tx, meeting.id, "correction")).values()
    struck = [each.strikes for each in corrections if isinstance(each, CorrectionEntry)]
    gone = read_entries(await ledger.numbered(ctx.tx, meeting.id, struck)).values()
    if cast > sum(isinstance(each, BallotEntry) for each in gone):
        raise refusal("register.ballots-cast")


def _record_moment(meeting: StoredMeeting) -> datetime:
    """With no record date, as for a board, the list of members is final whenever it is loaded."""
    day = meeting.details.record_date
    return datetime.combine(day or date.min + timedelta(days=1), _MARKET_CLOSE)


def _day_of(meeting: StoredMeeting, purpose: Purpose, now: datetime) -> date:
    if purpose == "early":
        return beijing_day(now)
    if purpose == "record":
        return meeting.details.record_date or meeting.details.starts.date()
    return voting_end(meeting.sitting).date()


def _reconcile(meeting: StoredMeeting, purpose: Purpose, total: int, matched: int | None) -> list[Finding]:
    outstanding = meeting.details.outstanding
    if outstanding is None or total in (outstanding, matched):
        return []
    # Bonds are never issued anew, and nine tenths do not convert overnight: it is the wrong list or unit.
    if purpose == "closing" and not outstanding < total * _BONDS_IN_A_LOT < outstanding * _BONDS_IN_A_LOT:
        raise refusal("register.closing-total", total=total, outstanding=outstanding)
    return [finding("register.total-differs", total=total, outstanding=outstanding)]
