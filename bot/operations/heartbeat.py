"""The service's heartbeat, by whose gaps outages are known."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import timedelta

from bot.jobs import Jobs
from bot.store.engine.database import Database
from bot.store.tables.interruptions import Pulse
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.interruptions import outages

_BEAT_SECONDS = 5


def _uptime() -> float:
    """It is never set, and on Linux it runs on while the machine sleeps."""
    boot = getattr(time, "CLOCK_BOOTTIME", None)
    return time.monotonic() if boot is None else time.clock_gettime(boot)


@dataclass
class Heartbeat:
    database: Database
    clock: Clock
    jobs: Jobs
    is_reachable: Callable[[], Awaitable[bool]] | None  # with Telegram, where there is a token
    _noted: dict[Pulse, float] = field(default_factory=dict)

    async def step(self) -> None:
        reached = self.is_reachable is not None and await self.is_reachable()
        working: tuple[Pulse, ...] = ("service", "telegram") if reached else ("service",)
        async with self.database.transaction(routine=True) as tx:
            await tx.connection()  # the time is read once the turn to write has come
            ctx, at = Context(tx, OPERATOR, self.clock(), "service"), _uptime()
            silent = {name: timedelta(seconds=at - noted) for name, noted in self._noted.items()}
            await outages.beat(ctx, {name: silent.get(name) for name in working})
            if self.is_reachable is not None and not reached:
                await outages.expect_telegram(ctx)
        self._noted |= dict.fromkeys(working, at)
        await self.jobs.sleep(_BEAT_SECONDS)
