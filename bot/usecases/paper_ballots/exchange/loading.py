"""The first of the two people: taking an exchange's file in."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from bot.readers.ballots.channels import says_exchange
from bot.readers.faults import Faults
from bot.readers.source import Source
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables import paper_ballots
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.paper_ballots import StoredPaper
from bot.usecases.common.access import log_action
from bot.usecases.common.context import Context
from bot.usecases.common.entries import Scan
from bot.usecases.common.minutes import staff_reason
from bot.usecases.common.paper_items import PaperBallot, Transcript
from bot.usecases.common.seats import register_part
from bot.usecases.counting.count import record_register_id
from bot.usecases.paper_ballots.exchange.files import (
    Batch,
    ExchangeFile,
    ExchangeVote,
    batch_numbered,
    batches_of,
    packed,
)
from bot.usecases.paper_ballots.exchange.merging import voters_of
from bot.usecases.paper_ballots.exchange.reviewing import BatchReview, dry_run
from bot.usecases.paper_ballots.scans import keep_scan
from rules.findings import refusal


@dataclass(frozen=True)
class Superseding:
    number: int  # of the earlier file
    reason: str


@dataclass(frozen=True)
class TriedFile:
    review: BatchReview
    source: Source
    votes: bytes
    withdraws: int | None  # a file that waits, whose place it takes


async def try_file(
    ctx: Context,
    meeting: StoredMeeting,
    source: Source,
    transcripts: Sequence[Transcript],
    warnings: dict[str, tuple[str, ...]],
    superseding: Superseding | None,
) -> TriedFile | None:
    """It commits, and stores nothing. None if the file would change nothing."""
    record_register_id(meeting)
    if meeting.rulebook.votes_per == "head":
        raise refusal("exchange.not-for-directors")
    supersedes, withdraws, reason = None, None, ""
    if superseding:
        old = await _supersedable(ctx.tx, meeting.id, superseding.number)
        reason = staff_reason(superseding.reason)
        supersedes, withdraws = (old.paper.id, None) if old.stands else (old.file.supersedes, old.paper.id)
    async with ctx.tx.aside() as reading:
        votes = await _votes(reading, meeting, source, transcripts)
        digest, content = await asyncio.to_thread(packed, votes)
        scan = Scan(name=source.name, digest=sha256(source.content).hexdigest(), size=len(source.content))
        file = ExchangeFile(scan=scan, votes=digest, supersedes=supersedes, reason=reason, warnings=warnings)
        # It has no number yet, and no entry has this one.
        paper = StoredPaper(
            -1, meeting.id, "", ctx.actor.id, ctx.actor.name, ctx.now, "waiting", None, None, None, True
        )
        batch = Batch(paper, file)
        review = await dry_run(ctx, reading, meeting, batch, await voters_of(reading, meeting, batch, votes))
    faults = Faults(source.name)
    faults.add(*review.faults)
    faults.refuse_if_any()
    return TriedFile(review, source, content, withdraws) if review.added or review.of_kind("struck") else None


async def submit_file(ctx: Context, meeting: StoredMeeting, tried: TriedFile) -> int | None:
    """Returns its number, or None if the same votes wait already."""
    file, actor = tried.review.batch.file, ctx.actor
    withdrawn = [tried.withdraws] if tried.withdraws else []
    for each in (await batches_of(ctx.tx, meeting.id)).values():
        if each.paper.state != "waiting" or each.paper.id == tried.withdraws:
            continue
        if each.file.votes == file.votes or each.file.scan.digest == file.scan.digest:
            if each.file.supersedes or not file.reason:
                return None
            withdrawn.append(each.paper.id)  # the correction, first loaded as if it were a further file
        if file.supersedes and each.file.supersedes == file.supersedes:
            raise refusal("exchange.correction-waits", number=each.paper.id, old=file.supersedes)
    for old in withdrawn:
        if (await _supersedable(ctx.tx, meeting.id, old)).stands:  # since the file was tried
            raise refusal("paper.changed")
        await paper_ballots.settle(ctx.tx, old, "rejected", actor.name, ctx.now, file.reason)
    file = file.model_copy(update={"scan": await keep_scan(ctx, meeting.id, tried.source)})
    await paper_ballots.add_scan(ctx.tx, meeting.id, file.votes, tried.votes)
    who = {"entered_by": actor.id, "entered_by_name": actor.name, "entered_at": ctx.now}
    content = file.model_dump_json()
    number = await paper_ballots.add(
        ctx.tx, meeting_id=meeting.id, content=content, exchange_file=True, **who
    )
    await log_action(ctx, meeting, "exchange.deed.loaded", f"{file.scan.name} {file.scan.digest}")
    return number


async def _supersedable(tx: Transaction, meeting_id: int, number: int) -> Batch:
    old = await batch_numbered(tx, meeting_id, number)
    if old.paper.state == "waiting" and old.file.begun:
        raise refusal("exchange.begun", number=number)
    if not (old.stands or old.paper.state == "waiting"):
        raise refusal("exchange.not-standing", number=number)
    return old


async def _votes(
    tx: Transaction, meeting: StoredMeeting, source: Source, transcripts: Sequence[Transcript]
) -> list[ExchangeVote]:
    """A 一码通 number in place of an account stands for its holder."""
    votes = []
    for some in batches(transcripts, 500):
        named = [each.item.account for each in some if each.item]
        register = await register_part(tx, meeting, named)
        unknown = [each for each in named if register.find(each) is None]
        by_number = (await register_part(tx, meeting, [], unknown)).by_number() if unknown else {}
        for each in some:
            item = each.item
            assert isinstance(item, PaperBallot)
            if says_exchange(item.account):  # a line of totals under the channel's name
                raise refusal("exchange.totals-only", file=f"{source.name}:{each.row}")
            account = by_number[item.account].account if item.account in by_number else item.account
            lines = tuple((line.proposal, line.choice, line.votes) for line in item.lines)
            votes.append(ExchangeVote(f"{each.reference}:{each.row}", account, item.time, item.agent, lines))
    return votes
