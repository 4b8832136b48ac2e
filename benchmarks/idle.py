"""A minute in which nothing happens, with many published meetings and every channel set up."""

import asyncio
import json
import sqlite3
import sys
from collections import Counter
from contextlib import AsyncExitStack, suppress
from datetime import timedelta
from pathlib import Path
from time import monotonic, process_time
from typing import Any

import pytest

from benchmarks.bots import own_environment
from benchmarks.broadcast import TEXT, announce
from benchmarks.figures import ms, show
from benchmarks.light_api import TOKEN, light_api
from benchmarks.stage import build, opened
from bot.cli.serve import tune_interpreter
from bot.service import running
from bot.settings import Settings
from tests.support import dovecot, sample
from tests.support.messaging import Gateway, MailServer
from tests.support.time_stamping import authority

_MEETINGS, _SETTLING_SECONDS, _SECONDS = 200, 8, 60


async def run(folder: Path) -> None:
    path = await build(folder / "idle.db", 1, 1)
    async with AsyncExitStack() as stack:
        api, stage = [await stack.enter_async_context(each) for each in (light_api(), opened(path))]
        settings = {"database": str(path), "telegram_token": TOKEN, "telegram_api": api.url, "web_port": 0}
        settings["time_stamp_url"] = await stack.enter_async_context(authority())
        for server in (Gateway(), MailServer()):
            settings |= (await stack.enter_async_context(server)).settings
        with suppress(pytest.skip.Exception):
            settings |= stack.enter_context(dovecot.started())().settings
        stage.world.clock.now = sample.NOTICE_DAY
        for number in range(2, _MEETINGS + 1):
            await stage.world.published(
                security_code=f"99{number:04}", contact_email=settings.get("imap_address")
            )
        stage.world.clock.now = sample.OPENS
        await stage.world.tick()
        command, pipe = (sys.executable, "-m", __name__, json.dumps(settings)), asyncio.subprocess.PIPE
        service = await asyncio.create_subprocess_exec(*command, env=own_environment(), stdout=pipe)
        stack.push_async_callback(service.wait)
        stack.callback(service.terminate)
        seconds, statements = json.loads(await service.stdout.readline())
        await announce(stage)
        announced = monotonic()
        await api.until(lambda: any(TEXT in each.text for each in api.sent))
        noticed = monotonic() - announced
    share = seconds / _SECONDS
    show("processor time in an idle minute", f"{ms(seconds)}, {share:.2%}", "0.5% of a core", share <= 0.005)
    show("statements", str(sum(statements.values())))
    for word, times in statements.items():
        show(f"  {word}", str(times))
    show("another process's broadcast then arrives within", ms(noticed), "2 s", noticed <= 2)
    if "imap_host" not in settings:
        print("  Dovecot is not installed, so no mailbox was read.")


async def _serve(settings: Settings) -> None:
    """Prints what the minute cost, and serves on."""
    statements, connect, began = Counter[str](), sqlite3.connect, monotonic()

    def traced(*arguments: Any, **options: Any) -> sqlite3.Connection:
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda sql: statements.update(sql.split()[:1]))
        return connection

    sqlite3.connect = traced
    tune_interpreter()
    async with running(settings, lambda: sample.OPENS + timedelta(seconds=monotonic() - began)):
        await asyncio.sleep(_SETTLING_SECONDS)
        statements.clear()
        before = process_time()
        await asyncio.sleep(_SECONDS)
        print(json.dumps([process_time() - before, dict(statements.most_common())]), flush=True)
        await asyncio.Future()


if __name__ == "__main__":
    asyncio.run(_serve(Settings(_env_file=None, **json.loads(sys.argv[1]))))
