"""`bondvote serve` as a process of its own, which talks only to the stand-in on loopback."""

import asyncio
import multiprocessing
import os
import sys
from contextlib import chdir
from functools import cache
from importlib import import_module
from pathlib import Path

from sqlalchemy import URL

from tests.support.running_bot import RAISED_RATE, WEBHOOK_SECRET, free_port

ROOT = Path(__file__).parents[2]
PATIENCE = 90  # seconds; only a test that fails waits so long

# FAULT_KILLS=200 pytest tests/faults/test_kills.py
KILLS = int(os.environ.get("FAULT_KILLS", "10"))


async def until(condition, every=0.02):
    async with asyncio.timeout(PATIENCE):
        while not (found := await met if asyncio.iscoroutine(met := condition()) else met):  # noqa: ASYNC110
            await asyncio.sleep(every)
    return found


@cache
def _forking():
    from multiprocessing import forkserver  # which Windows lacks

    forkserver.set_forkserver_preload(["tests.faults.preloaded"])
    with chdir(ROOT):  # where it looks for that module
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def _serve(entry, environment, output):
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(output.fileno(), 1)
    os.dup2(output.fileno(), 2)
    sys.stdout = sys.stderr = os.fdopen(1, "w", buffering=1, encoding="utf-8")
    sys.argv = ["bondvote", "serve"]
    import_module(entry).main()


class Serve:
    def __init__(self, api, database, *, webhook=False, launcher=False, **settings):
        port = free_port()
        self.address, self.log, self._process = f"http://127.0.0.1:{port}", "", None
        if isinstance(database, URL):
            database = database.render_as_string(hide_password=False)
        self.settings = {
            "TELEGRAM_API": api.url,
            "TELEGRAM_TOKEN": api.token,
            "DATABASE": database,
            "LANGUAGE": "en",
            "WEB_PORT": port,
            "SEND_RATE": RAISED_RATE,
            "CHAT_SEND_RATE": RAISED_RATE,
            **({"WEBHOOK_URL": self.address, "WEBHOOK_SECRET": WEBHOOK_SECRET} if webhook else {}),
            **settings,
        }
        self._entry = "tests.faults.launcher" if launcher else "bot.cli.main"

    @property
    def pid(self):
        return self._process.pid

    async def spawn(self):
        environment = os.environ | {f"BONDVOTE_{name}": str(value) for name, value in self.settings.items()}
        ours, theirs = multiprocessing.Pipe(duplex=False)
        self._process = _forking().Process(target=_serve, args=(self._entry, environment, theirs))
        with theirs:
            self._process.start()
        self._reading = asyncio.create_task(self._read(ours))

    async def start(self):
        before = len(self.log)
        await self.spawn()
        await until(lambda: "Ctrl+C" in self.log[before:] or self._reading.done(), every=0.005)
        assert not self._reading.done(), self.log
        return self

    async def kill(self):
        if self._process:
            self._process.kill()
            await until(lambda: not self._process.is_alive(), every=0.002)
            await self._reading

    async def restart(self):
        await self.kill()
        await self.start()

    async def _read(self, pipe):
        lines = asyncio.StreamReader()
        await asyncio.get_running_loop().connect_read_pipe(lambda: asyncio.StreamReaderProtocol(lines), pipe)
        async for line in lines:
            self.log += line.decode()
