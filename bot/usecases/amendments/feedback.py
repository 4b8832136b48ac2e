"""Holders say whether they will come (4.3.3). No right depends on the answer, or on giving one."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables import amendments
from bot.store.tables.common import ledger
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, log_action, published_meeting, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import BallotEntry, CheckInEntry, CorrectionEntry, read_entries
from bot.usecases.common.long_ledgers import aside_if_long, read_through
from bot.usecases.common.phase import require_published
from bot.usecases.common.seats import own_seats, register_id_of, register_part
from rules.authority import in_window
from rules.change_limits import require_unfinished
from rules.findings import refusal
from rules.franchise import Franchise, Rights
from rules.register import Holder

_ATTENDANCE = ("ballot", "check-in", "correction")
_HOLDERS_AT_ONCE = 1000


@dataclass(frozen=True)
class Turnout:
    meeting: StoredMeeting
    answers: list[tuple[Rights, bool]]  # largest first, each with whether they are coming
    total: int  # all votes

    @property
    def coming(self) -> int:
        return sum(rights.votes for rights, coming in self.answers if coming)

    @property
    def absent(self) -> int:
        return sum(rights.votes for rights, coming in self.answers if not coming)

    @property
    def needed(self) -> int | None:
        quorum = self.meeting.rulebook.quorum
        return quorum.least_of(self.total) if quorum else None

    @property
    def falls_short(self) -> bool:
        return self.coming < (self.needed or 0)


def require_asked(ctx: Context, meeting: StoredMeeting) -> None:
    """A late answer is taken too: it can only make the picture truer."""
    require_published(meeting)
    require_unfinished(meeting.sitting, ctx.now)
    if meeting.details.feedback_by is None:
        raise refusal("feedback.not-asked", meeting.rulebook.articles.feedback)


async def own_answers(ctx: Context, meeting_id: int) -> list[tuple[Holder, bool | None]]:
    meeting = await published_meeting(ctx, meeting_id)
    require_asked(ctx, meeting)
    holders = [seat.holder for seat in (await own_seats(ctx, meeting))[0]]
    if not holders:
        raise refusal("feedback.holders-only")
    answers = []
    for holder in holders:
        replies = await amendments.feedback_of(ctx.tx, meeting.id, holder.accounts)
        answers.append((holder, replies[-1].coming if replies else None))
    return answers


async def answer(ctx: Context, meeting_id: int, coming: bool, account: str | None = None) -> None:
    """For one of the actor's holders or, with no `account`, for them all."""
    for holder, _ in await own_answers(ctx, meeting_id):
        if account is None or account in holder.accounts:
            await _save(ctx, meeting_id, holder, coming)


async def meeting_to_note_for(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CLERK)
    require_asked(ctx, meeting)
    return meeting


async def note_answer(ctx: Context, meeting_id: int, account: str, coming: bool) -> None:
    """For an answer that came by telephone or letter."""
    meeting = await meeting_to_note_for(ctx, meeting_id)
    holder = (await register_part(ctx.tx, meeting, [account])).find(account)
    if holder is None:
        raise refusal("exclusion.not-on-register", account=account)
    await _save(ctx, meeting.id, holder, coming)
    await log_action(
        ctx, meeting, "feedback.deed.coming" if coming else "feedback.deed.absent", holder.account
    )


async def turnout_of(ctx: Context, meeting_id: int) -> Turnout:
    """On the latest register. Whoever has voted or checked in is coming, whatever they said.

    It may commit.
    """
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if meeting.details.feedback_by is None:
        raise refusal("feedback.not-asked", meeting.rulebook.articles.feedback)
    register_id = await register_id_of(ctx.tx, meeting)
    if register_id is None:
        raise refusal("feedback.no-register")
    came: dict[int, str] = {}
    found: dict[str, Rights | None] = {}  # by account

    def take(lines: list[Line]) -> None:
        for seq, each in read_entries(lines).items():
            if isinstance(each, CorrectionEntry):
                came.pop(each.strikes, None)
            elif isinstance(each, CheckInEntry) or (
                isinstance(each, BallotEntry) and in_window(meeting.sitting, each.time, each.channel)
            ):
                came[seq] = each.account

    async def franchise_of(tx: Transaction, accounts: Iterable[str]) -> Franchise:
        register = await registers.part(tx, register_id, [*accounts, *meeting.details.named_accounts()])
        register.total = (await registers.get(tx, register_id)).total
        return Franchise(meeting.sitting, register)

    async def look_up(tx: Transaction, accounts: Iterable[str]) -> None:
        for some in batches({*accounts} - found.keys(), _HOLDERS_AT_ONCE):
            franchise = await franchise_of(tx, some)
            holders = zip(some, map(franchise.register.find, some), strict=True)
            found.update((account, franchise.rights(each) if each else None) for account, each in holders)

    seen = await read_through(ctx.tx, meeting.id, _ATTENDANCE, take)
    async with aside_if_long(ctx.tx, meeting.id) as reading:
        await look_up(reading, came.values())
    take(await ledger.of_kinds(ctx.tx, meeting.id, *_ATTENDANCE, after=seen))
    said = [(each.account, each.coming) for each in await amendments.feedback_of(ctx.tx, meeting.id)]
    said += [(account, True) for account in came.values()]
    await look_up(ctx.tx, dict(said))
    latest = {rights.holder.key: (rights, coming) for account, coming in said if (rights := found[account])}
    answers = sorted(latest.values(), key=lambda each: -each[0].votes)
    return Turnout(meeting, answers, (await franchise_of(ctx.tx, ())).voting_total())


async def _save(ctx: Context, meeting_id: int, holder: Holder, coming: bool) -> None:
    await amendments.save_feedback(
        ctx.tx, amendments.Reply(meeting_id, holder.account, coming, ctx.now), holder.accounts
    )
