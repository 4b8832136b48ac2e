"""The servers that are compared, each in a process of its own: ours, and two of bare aiohttp."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from time import monotonic

import psutil
from aiohttp import web

from benchmarks.bots import own_environment
from bot.cli.serve import tune_interpreter, until_stopped
from bot.logs import start_logging
from bot.service import running
from bot.settings import Settings
from bot.store.engine import sqlite
from tests.support import sample
from tests.support.messaging import Gateway


@dataclass(frozen=True)
class Server:
    port: int
    process: psutil.Process

    @property
    def processor_seconds(self) -> float:
        return sum(self.process.cpu_times()[:2])

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / 2**20


@asynccontextmanager
async def started(kind: str, *arguments: object) -> AsyncIterator[Server]:
    """`started("ours", database, sms_gateway)`, `started("rows", database)` or `started("bytes", file)`."""
    command = (sys.executable, "-m", __name__, kind, *map(str, arguments))
    process = await asyncio.create_subprocess_exec(
        *command, env=own_environment(), stdout=asyncio.subprocess.PIPE
    )
    try:
        yield Server(int(await process.stdout.readline()), psutil.Process(process.pid))
    finally:
        if process.returncode is None:
            process.terminate()
        await process.wait()


async def _ours(database: str, gateway: str | None = None) -> None:
    """What `bondvote serve` runs, with its clock at the opening of the vote."""
    began = monotonic()
    start_logging("WARNING")
    tune_interpreter()
    settings = Settings(
        _env_file=None,
        database=database,
        web_port=0,
        sms_gateway=gateway,
        sms_gateway_secret=gateway and Gateway.secret,
    )
    await until_stopped(
        running(settings, lambda: sample.OPENS + timedelta(seconds=monotonic() - began)),
        lambda service: print(service.web_address.rpartition(":")[2].strip("/"), flush=True),
    )


async def _rows(database: str) -> None:
    """Answers once the request's body is on the disk. Those that wait meanwhile share the next commit."""
    connection = sqlite._open(Path(database))
    connection.execute("CREATE TABLE rows (id INTEGER PRIMARY KEY, body BLOB)")
    waiting: asyncio.Queue[tuple[bytes, asyncio.Future[None]]] = asyncio.Queue()

    def commit(rows: list[tuple[bytes]]) -> None:
        connection.execute("BEGIN IMMEDIATE")
        connection.executemany("INSERT INTO rows (body) VALUES (?)", rows)
        connection.execute("COMMIT")

    async def take(request: web.Request) -> web.Response:
        waiting.put_nowait((await request.read(), done := asyncio.Future()))
        await done
        return web.json_response({})

    await _listen(web.post("/input", take))
    while True:
        group = [await waiting.get(), *(waiting.get_nowait() for _ in range(waiting.qsize()))]
        await asyncio.to_thread(commit, [(body,) for body, _ in group])
        for _, done in group:
            done.set_result(None)


async def _bytes(file: str) -> None:
    zipped = await asyncio.to_thread(Path(file).read_bytes)
    headers = {"Content-Type": "text/html; charset=utf-8", "Content-Encoding": "gzip"}

    async def page(_request: web.Request) -> web.Response:
        return web.Response(body=zipped, headers=headers)

    await _listen(web.get("/m/{id}", page))
    await asyncio.Future()


async def _listen(route: web.RouteDef) -> None:
    tune_interpreter()
    app = web.Application()
    app.add_routes([route])
    await (runner := web.AppRunner(app, access_log=None)).setup()
    await web.TCPSite(runner, "127.0.0.1", 0, backlog=1024).start()
    print(runner.addresses[0][1], flush=True)


if __name__ == "__main__":
    asyncio.run({"ours": _ours, "rows": _rows, "bytes": _bytes}[sys.argv[1]](*sys.argv[2:]))
