"""Reads a register off the event loop, and tells a chat how far it has got."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, Literal, TypeVar

from bot.progress import reporting_to

Read = TypeVar("Read")

Step = Literal["reading", "storing"]
Reporter = Callable[[Step, int], Awaitable[None]]  # is told the rows read, or the accounts to store

_SECONDS_BETWEEN_REPORTS = 3.0


async def reported(read: Callable[[], Read], report: Reporter | None) -> Read:
    """A file that is read in a moment gets no report."""
    if report is None:
        return await asyncio.to_thread(read)
    counts: list[Any] = [0]
    with reporting_to(lambda step: counts.append(step.figures.get("rows", 0))):
        reading, told = asyncio.ensure_future(asyncio.to_thread(read)), None
    try:
        while not (await asyncio.wait([reading], timeout=_SECONDS_BETWEEN_REPORTS))[0]:
            if counts[-1] != told:
                await report("reading", told := counts[-1])
        return reading.result()
    finally:
        reading.cancel()
