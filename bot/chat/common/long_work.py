"""Makes a meeting's files while other people go on voting, and says how far that has got."""

import asyncio
import io
from collections.abc import Awaitable, Callable
from functools import partial
from typing import BinaryIO

from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.registry import File
from bot.documents.worker import Made, Read, WorkerFailed, in_worker
from bot.store.engine.database import Transaction
from bot.store.tables.channels import outbox
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.counting.involved import is_large
from rules.findings import Finding, Refused, finding

LARGEST_FILE = 50_000_000  # Telegram's limit. A file is stored until it is fetched, while ballots wait
_SECONDS_BETWEEN_NOTES = 5

_one_at_a_time = asyncio.Lock()  # each can take most of a gigabyte


class ProgressNote:
    """One message, which each report after the first rewrites."""

    def __init__(self, turn: Turn, slot: str) -> None:
        self._turn, self._slot = turn, slot
        self.shown = False

    async def show(self, words: str) -> None:
        """Commits."""
        ctx, screen = self._turn.ctx, Screen(slot=self._slot, replaces=self.shown).note(words)
        await outbox.add_reply(ctx.tx, ctx.actor.id, ctx.channel, screen.model_dump_json(), None, ctx.now)
        await ctx.tx.commit()
        self.shown = True


async def make(
    turn: Turn,
    meeting: StoredMeeting,
    read: Callable[[Transaction], Awaitable[Read]],
    write: Callable[[Read], Made],
    instead: Finding,
    *,
    large: bool = False,
) -> Made:
    """Commits. `instead` says what to do if the file is too large to send, or cannot be made here."""
    tx = turn.ctx.tx
    try:
        if large or await is_large(tx, meeting):
            await tx.commit()
            return await _with_notes(turn, partial(in_worker, tx.location, read, write))
        async with tx.aside() as reading:
            found = await read(reading)
        return await asyncio.to_thread(write, found)
    except WorkerFailed:
        raise Refused(finding("doc.long.failed"), instead) from None
    except Refused as refused:
        if isinstance(refused.findings[0], TooLarge):
            raise Refused(*refused.findings, instead) from None
        raise


async def _with_notes(turn: Turn, work: Callable[[Callable[[Finding], None]], Awaitable[Made]]) -> Made:
    t, note = turn.t, ProgressNote(turn, "file-progress")
    step = finding("doc.long.queued" if _one_at_a_time.locked() else "doc.long.starting")

    def listen(reported: Finding) -> None:
        nonlocal step
        step = reported

    async def in_turn() -> Made:
        async with _one_at_a_time:
            return await work(listen)

    task, shown = asyncio.create_task(in_turn()), None
    try:
        while not task.done():
            if step != shown:
                shown = step
                await note.show(t("doc.long.under-way", step=step))
            await asyncio.wait([task], timeout=_SECONDS_BETWEEN_NOTES)
    finally:
        task.cancel()
        await asyncio.wait([task])
    await note.show(t("doc.long.stopped" if task.exception() else "doc.long.finished"))
    return task.result()


class TooLarge(Finding):
    """The file cannot be sent in chat."""


def sendable(write: Callable[[Read], File], found: Read) -> File:
    file = write(found)
    _require_size(len(file.content))
    return file


def sendable_bytes(write: Callable[[Read, BinaryIO], None], found: Read) -> bytes:
    """It stops as soon as it has written too much."""
    file = _Limited()
    write(found, file)
    return file.getvalue()


class _Limited(io.BytesIO):
    def write(self, content: bytes, /) -> int:  # type: ignore[override]
        _require_size(self.tell() + len(content))
        return super().write(content)


def _require_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise Refused(TooLarge.of(finding("doc.long.too-large", most=LARGEST_FILE // 10**6)))
