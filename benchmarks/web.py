"""Ballots a second in the browser while other pages wait, and the rate of the public page."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path
from statistics import median
from time import monotonic

from benchmarks import taps
from benchmarks.browser import RECEIPT, Browser, Connection, connect, request
from benchmarks.figures import require, show
from benchmarks.stage import build, opened
from benchmarks.web_servers import Server, started
from bot.store.tables.common.people import endpoints
from bot.store.tables.people import browsers
from bot.web import CHANNEL, visitors
from bot.web.open_files import raise_open_file_limit
from bot.web.site import Site
from tests.support import sample

_WARM_UP, _BALLOTS, _OTHERS = 200, 3000, 5000
_AT_ONCE = 256
_BARE_REQUESTS = 20_000
_IDLE_SECONDS = 5
_PAGES, _PAGES_AT_ONCE, _ROUNDS = 20_000, 64, 5


async def ballots(folder: Path) -> None:
    raise_open_file_limit()
    async with started("rows", folder / "rows.db") as bare:
        await _per_second(bare, _AT_ONCE, range(_WARM_UP), _send_row)
        baseline = await _per_second(bare, _AT_ONCE, range(_BARE_REQUESTS), _send_row)
    ours, idle = await ours_per_second(folder)
    telegram = await taps.ours_per_second(folder)
    show(f"bondvote, with {_OTHERS:,} other pages waiting", f"{ours:.0f} ballots/s")
    show("bondvote's Telegram taps", f"{telegram:.0f} taps/s")
    show("  ratio", f"{ours / telegram:.2f}", "at least 1", ours >= telegram)
    show("bare aiohttp, committing a row for each request", f"{baseline:.0f} rows/s")
    show("  ratio", f"{ours / baseline:.3f}", "at least 0.1", ours >= 0.1 * baseline)
    show(f"bondvote's share of a core, with {_OTHERS:,} pages idle", f"{idle:.1%}")


async def _send_row(connection: Connection, number: int) -> None:
    sent = {"key": f"{number:032}", "kind": "tap", "value": f"ballot-cast:{number}", "origin": None}
    await _signed_in(number).call(connection, "input", sent)


async def ours_per_second(folder: Path) -> tuple[float, float]:
    """Also the share of a core that it uses while the other pages only wait."""
    voters = _WARM_UP + _BALLOTS
    path = await _with_browsers(folder / "web.db", voters + _OTHERS)
    pages = {number: _signed_in(number) for number in range(1, voters + _OTHERS + 1)}
    listening: list[asyncio.Task[None]] = []

    async def open_page(connection: Connection, number: int) -> None:
        await pages[number].show(connection, "news")
        listening.append(asyncio.create_task(pages[number].listen(server.port)))

    async def confirm(connection: Connection, number: int) -> None:
        shown = await pages[number].tap(connection, f"ballot-cast:{number}", None)
        require(RECEIPT in shown, "a ballot got no receipt")

    async with started("ours", path) as server:
        connection, began = await connect(server.port), monotonic()
        for place in range(_OTHERS):  # spread out, so that they ask again at a steady rate
            await asyncio.sleep(began + place * 2 * Site.hold_seconds / _OTHERS - monotonic())
            await open_page(connection, voters + place + 1)
        used = server.processor_seconds
        await asyncio.sleep(_IDLE_SECONDS)
        idle = (server.processor_seconds - used) / _IDLE_SECONDS
        await _per_second(server, 16, range(1, voters + 1), open_page)
        await _per_second(server, _AT_ONCE, range(1, _WARM_UP + 1), confirm)
        rate = await _per_second(server, _AT_ONCE, range(_WARM_UP + 1, voters + 1), confirm)
        require(not any(each.done() for each in listening), "a waiting page was refused or dropped")
        for each in listening:
            each.cancel()
    async with opened(path) as stage:
        require(await stage.ballots() == voters, "the ledger does not hold one ballot for each tap")
    return rate, idle


def _signed_in(number: int) -> Browser:
    token = f"{number:064}"
    return Browser({"bondvote": token, "bondvote-browser": token}, visitors.csrf_for(token))


async def _with_browsers(path: Path, holders: int) -> Path:
    async with opened(await build(path, holders, holders)) as stage, stage.world.database.transaction() as tx:
        await tx.run(endpoints.update().values(channel=CHANNEL))
        for number in range(1, holders + 1):
            await browsers.add(tx, number, visitors.token_hash(f"{number:064}"), "WeChat", sample.OPENS)
    return path


async def _per_second(
    server: Server, at_once: int, numbers: range, ask: Callable[[Connection, int], Awaitable[object]]
) -> float:
    async def work(connection: Connection, left: Iterable[int]) -> None:
        for number in left:
            await ask(connection, number)
        connection.transport.close()

    connections, left = [await connect(server.port) for _ in range(at_once)], iter(numbers)
    began = monotonic()
    await asyncio.gather(*(work(each, left) for each in connections))
    return len(numbers) / (monotonic() - began)


async def public_page(folder: Path) -> None:
    asked, file = request("m/1"), folder / "page.html.gz"

    async def visit(connection: Connection, _number: int) -> None:
        require((await connection.ask(asked)).raw == page.raw, "the page's bytes differ")

    async with started("ours", await build(folder / "page.db", 100, 1)) as ours:
        page = await (await connect(ours.port)).ask(asked)
        require("关于第10项示例事项的议案" in page.body.decode(), "the page lacks a proposal")
        file.write_bytes(page.raw)
        async with started("bytes", file) as bare:
            rounds = [
                [await _per_second(each, _PAGES_AT_ONCE, range(_PAGES), visit) for each in (ours, bare)]
                for _ in range(_ROUNDS)
            ]
    rate, baseline = map(median, zip(*rounds, strict=True))
    show("bondvote", f"{rate:.0f} pages/s")
    show("bare aiohttp, serving the same bytes", f"{baseline:.0f} pages/s")
    show("  ratio", f"{rate / baseline:.2f}", "at least 0.5", rate >= baseline / 2)
