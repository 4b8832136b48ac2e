"""The pages that wait for news, and the two watches that wake them.

Each watch reads only what was written since its last look, so its cost does not grow with the pages that
are open. Writers take turns across processes, so nothing is ever committed behind what it has read.
"""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bot.jobs import Jobs
from bot.store.engine.database import Database, Signal
from bot.store.tables.channels import outbox, transcripts
from bot.web import CHANNEL

_ROWS_AT_ONCE = 1000
_REST_SECONDS = 0.1  # between looks, so that a rush of ballots shares them
_LOOK_AGAIN_SECONDS = 0.25  # on PostgreSQL, where not every process hears of the others' commits


@dataclass(eq=False, slots=True)
class WaitingPage:
    key: str | None  # the page's own name for itself
    version: int  # of the transcript, as far as the page has been sent it
    written: int = 0  # and as far as it is known to go
    has_queued: bool = False
    _woken: asyncio.Future[None] = field(default_factory=asyncio.Future)

    def wake(self) -> None:
        if not self._woken.done():
            self._woken.set_result(None)

    async def wait(self, until: float) -> bool:
        """`until` is on the loop's clock. False if nothing has happened for it."""
        timer = asyncio.get_running_loop().call_at(until, self.wake)
        try:
            await self._woken
        finally:
            timer.cancel()
        self._woken = asyncio.Future()
        return self.has_queued or self.written > self.version


class WaitingPages:
    def __init__(self, database: Database, jobs: Jobs) -> None:
        self._database, self._jobs = database, jobs
        self._by_person: dict[int, list[WaitingPage]] = {}
        self._answering: Counter[str | None] = Counter()  # inputs under way, by their page's key
        self._any = asyncio.Event()
        self._written, self._queued = database.listen(transcripts.TOPIC), database.listen(outbox.TOPIC)
        self._last_version = self._last_message = 0
        self.closing = False

    async def start(self) -> None:
        """Before any page can ask."""
        async with self._database.transaction(writes=False) as tx:
            self._last_version = await transcripts.last_version(tx)
            self._last_message = await outbox.last_id(tx)
        self._jobs.repeat("Watching transcripts", self._watch_transcripts)
        self._jobs.repeat("Watching the outbox for pages", self._watch_outbox)

    def close(self) -> None:
        self.closing = True
        for pages in self._by_person.values():
            for page in pages:
                page.wake()

    @contextmanager
    def add(self, person_id: int, key: str | None, version: int) -> Iterator[WaitingPage]:
        """The caller looks for news only after this, so that none falls between the look and the wait."""
        page, theirs = WaitingPage(key, version), self._by_person.setdefault(person_id, [])
        theirs.append(page)
        self._any.set()
        try:
            yield page
        finally:
            theirs.remove(page)
            if not theirs:
                del self._by_person[person_id]

    @contextmanager
    def answering(self, person_id: int, key: str | None) -> Iterator[None]:
        """The answer to a page's input carries its news, so that page is not woken to be sent it again."""
        self._answering[key] += 1
        try:
            yield
        finally:
            self._answering[key] -= 1
            if not self._answering[key]:
                del self._answering[key]
            self._wake_behind(person_id, 0)

    def sent(self, person_id: int, key: str | None, version: int) -> None:
        for page in self._by_person.get(person_id, ()):
            if key and page.key == key:
                page.version = max(page.version, version)

    def _wake_behind(self, person_id: int, written: int) -> None:
        for page in self._by_person.get(person_id, ()):
            page.written = max(page.written, written)
            if page.written > page.version and not (page.key and page.key in self._answering):
                page.wake()

    async def _watch_transcripts(self) -> None:
        async with self._database.transaction(writes=False) as tx:
            changed = await transcripts.advanced_after(tx, self._last_version, _ROWS_AT_ONCE)
        for person_id, self._last_version in changed:
            self._wake_behind(person_id, self._last_version)
        await self._rest(self._written, len(changed))

    async def _watch_outbox(self) -> None:
        async with self._database.transaction(writes=False) as tx:
            added = await outbox.added_after(tx, CHANNEL, self._last_message, _ROWS_AT_ONCE)
        for self._last_message, person_id in added:
            for page in self._by_person.get(person_id, ()):
                page.has_queued = True
                page.wake()
        await self._rest(self._queued, len(added))

    async def _rest(self, signal: Signal, found: int) -> None:
        await self._jobs.sleep(0 if found == _ROWS_AT_ONCE else _REST_SECONDS)
        if found == _ROWS_AT_ONCE:
            return
        with self._jobs.idle():
            if self._by_person:
                await signal.wait(_LOOK_AGAIN_SECONDS if self._database.shared else None)
            else:
                self._any.clear()
                await self._any.wait()
