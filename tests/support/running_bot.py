"""The real service, talking HTTP to the Bot API stand-in on loopback."""

import asyncio
import socket
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import exists, select

from bot.service import running
from bot.settings import Settings
from bot.store.engine.database import CHANGED
from bot.store.engine.prepared import Prepared
from bot.store.tables.channels.inbox import inbox
from bot.store.tables.channels.outbox import outbox
from tests.support import sample
from tests.support.clock import FakeClock
from tests.support.telegram_standin import BotApi

RAISED_RATE = 1000
WEBHOOK_SECRET = "a-secret-for-the-stand-in"
_BUSY = Prepared(
    select(
        exists().where(inbox.c.finished_at.is_(None))
        | exists().where(outbox.c.state == "pending", outbox.c.channel == "telegram")
    )
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class RunningBot:
    def __init__(self, api, clock, settings, tick_seconds):
        self.api, self.clock, self.settings = api, clock, settings
        self.service = None
        self._tick_seconds = tick_seconds
        self._stack = AsyncExitStack()

    @property
    def database(self):
        """The running service's own, so a new one after a restart."""
        return self.service.database

    @property
    def first_staff_link(self):
        invitation = self.service.first_staff
        return invitation and invitation.links[0]

    async def start(self):
        service = running(self.settings, self.clock, tick_seconds=self._tick_seconds)
        self.service = await self._stack.enter_async_context(service)

    async def stop(self):
        await self._stack.aclose()

    async def restart(self):
        await self.stop()
        await self.start()

    @asynccontextmanager
    async def another(self):
        """A second service on the same database. Behind a webhook, the two get posts in turn."""
        other = RunningBot(
            self.api, self.clock, self.settings.model_copy(update={"web_port": 0}), self._tick_seconds
        )
        try:
            await other.start()
            self.api.webhook.targets = [f"{each.service.web_address}telegram" for each in (self, other)]
            yield other
        finally:
            self.api.webhook.targets = []
            await other.stop()

    async def settled(self, seconds=60):
        """Waits until all that was sent to the bot is handled, and all that it has queued is sent."""
        changed = self.database.listen(CHANGED)
        async with asyncio.timeout(seconds):
            while True:
                if self.api.updates.pending:
                    await asyncio.sleep(0.003)
                    continue
                changed.take()
                async with self.database.transaction(writes=False) as tx:
                    if not await tx.scalar(_BUSY):
                        return
                await changed.wait(0.05)


@asynccontextmanager
async def running_bot(
    now=sample.NOTICE_DAY,
    *,
    database_location=None,
    database_path=None,
    webhook=False,
    real_rates=False,
    tick_seconds=0.2,
):
    """`database_location` or `database_path` is the fixture of that name, which saves the migration."""
    clock = FakeClock(now)
    limits = {} if real_rates else {"overall_rate": RAISED_RATE, "chat_rate": RAISED_RATE}
    rates = {} if real_rates else {"send_rate": RAISED_RATE, "chat_send_rate": RAISED_RATE}
    port = free_port() if webhook else 0
    hook = {"webhook_url": f"http://127.0.0.1:{port}", "webhook_secret": WEBHOOK_SECRET} if webhook else {}
    with TemporaryDirectory() as folder:
        async with BotApi(now=clock, **limits) as api:
            location = database_location or database_path or Path(folder) / "bondvote.db"
            settings = Settings(
                _env_file=None,
                telegram_token=api.token,
                telegram_api=api.url,
                database=location,
                web_port=port,
                **rates,
                **hook,
            )
            bot = RunningBot(api, clock, settings, tick_seconds)
            try:
                await bot.start()
                yield bot
            finally:
                await bot.stop()
            assert api.faults == []
