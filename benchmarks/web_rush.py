"""5,000 holders go from a text's link to a receipt within two minutes, and leave their pages open."""

import asyncio
import re
import secrets
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AsyncExitStack, ExitStack, contextmanager
from pathlib import Path
from time import monotonic

from benchmarks.browser import RECEIPT, Browser, Connection, connect
from benchmarks.figures import ms, percentile, require, show
from benchmarks.stage import build, opened
from benchmarks.web_servers import Server, started
from bot.store.engine.database import Location
from bot.store.tables.common import bodies
from bot.store.tables.messaging import permissions
from bot.store.tables.registers import contacts, registers
from bot.usecases.people import holder_invitations
from bot.usecases.people.id_endings import asked_of
from bot.web.open_files import raise_open_file_limit
from rules.register import Holder, Register
from tests.support import postgres_server
from tests.support.messaging import Gateway

_HOLDERS, _SECONDS = 5000, 120
_ARRIVING_SECONDS, _THINKING_SECONDS = 108, 3  # each thinks before three of the four steps
_MOST_MEGABYTES = 500


async def on_sqlite(folder: Path) -> None:
    await _rush(folder / "web-rush.db", 1, judged=True)


async def on_postgres(processes: int, _folder: Path) -> None:
    with ExitStack() as stack:
        server = await asyncio.to_thread(stack.enter_context, postgres_server.started())
        server.wait_for_the_disk()
        await _rush(stack.enter_context(server.new_database()), processes, judged=False)


class Rush:
    def __init__(self, servers: list[Server]) -> None:
        self.seconds: defaultdict[str, list[float]] = defaultdict(list)  # by step
        self.listening: list[asyncio.Task[None]] = []
        self.connections: list[Connection] = []  # a browser keeps them open
        self._ports = [each.port for each in servers]

    @contextmanager
    def _step(self, name: str, due: float) -> Iterator[None]:
        """From when it was due, so that a stall of this process counts too."""
        yield
        self.seconds[name].append(monotonic() - due)

    async def vote(self, number: int, code: str, ending: str, due: float) -> None:
        """With two processes, half of the pages wait at one and send to the other."""
        browser, ports = Browser(), self._ports
        with self._step("opening the link", due):
            self.connections.append(connection := await connect(ports[number % len(ports)]))
            await browser.load_page(connection)
            await browser.open_session(connection)
            await browser.call(connection, "sign-in/question", {"code": code})
        with self._step("signing in", await _think()):
            sent = {"key": secrets.token_hex(16), "name": "", "code": code, "ending": ending}
            await browser.call(connection, "sign-in", sent)
            await browser.open_session(connection)
            shown = await browser.show(connection, "news")
        self.listening.append(asyncio.create_task(browser.listen(ports[number // 2 % len(ports)])))
        for step, button in (("choosing", "ballot-all"), ("confirming", "ballot-cast")):
            origin = int(re.findall(r'data-id="(\d+)"', shown)[-1])
            with self._step(step, await _think()):
                shown = await browser.tap(connection, re.search(f'"({button}:[^"]+)"', shown)[1], origin)
        require(RECEIPT in shown, "a ballot got no receipt")


async def _think() -> float:
    due = monotonic() + _THINKING_SECONDS
    await asyncio.sleep(_THINKING_SECONDS)
    return due


async def _rush(location: Location, processes: int, *, judged: bool) -> None:
    raise_open_file_limit()
    invited = await _invite(await build(location, _HOLDERS, 0))
    address = location if isinstance(location, Path) else location.render_as_string(hide_password=False)
    async with AsyncExitStack() as stack:
        gateway = await stack.enter_async_context(Gateway())
        servers = [
            await stack.enter_async_context(started("ours", address, gateway.url)) for _ in range(processes)
        ]
        rush, holders, megabytes = Rush(servers), [], 0.0
        began, used = monotonic(), sum(each.processor_seconds for each in servers)
        for number, (code, ending) in enumerate(invited):
            due = began + number * _ARRIVING_SECONDS / _HOLDERS
            await asyncio.sleep(due - monotonic())
            holders.append(asyncio.create_task(rush.vote(number, code, ending, due)))
            megabytes = max(megabytes, *(each.megabytes for each in servers))
        await asyncio.wait(holders)
        megabytes = max(megabytes, *(each.megabytes for each in servers))
        took, used = monotonic() - began, sum(each.processor_seconds for each in servers) - used
        failed = [each.exception() for each in holders + rush.listening if each.done() and each.exception()]
        for each in rush.listening:
            each.cancel()
        for connection in rush.connections:
            connection.transport.abort()
    async with opened(location) as stage:
        ballots = await stage.ballots()
    slow = percentile([each for some in rush.seconds.values() for each in some], 99)
    for what, figure, target, met in (
        (
            f"{ballots:,} ballots and {len(failed)} failed requests, in",
            f"{took:.0f} s",
            "120 s",
            took <= _SECONDS and not failed,
        ),
        ("99% of steps within", ms(slow), "1 s", slow <= 1),
        ("peak memory of a process", f"{megabytes:.0f} MB", "under 500 MB", megabytes < _MOST_MEGABYTES),
    ):
        show(what, figure, target, met if judged else None)
    for step, seconds in rush.seconds.items():
        show(
            f"  {step}: half, and 99%, within",
            f"{ms(percentile(seconds, 50))}, {ms(percentile(seconds, 99))}",
        )
    show("meanwhile: receipts sent by text", f"{len(gateway.texts):,}")
    show("processor time for each holder", ms(used / _HOLDERS))
    require(not failed, f"{len(failed)} requests failed, the first with {failed[:1]}")
    require(ballots == _HOLDERS, f"the ledger holds {ballots} ballots")


async def _invite(location: Location) -> list[tuple[str, str]]:
    """Stores what texting everyone would have. Returns each holder's code and ID ending."""
    async with opened(location) as stage, stage.world.operator() as ctx:
        body = await bodies.get(ctx.tx, stage.meeting.body_id)
        holders = Register(await registers.every_entry(ctx.tx, body.register_id)).holders.values()
        await permissions.add_agreement(ctx.tx, stage.meeting.id, "Trustee", ctx.now)
        drawn_up = await holder_invitations.draw_up(ctx, body, holders)
        texts = [(contacts.mobiles_of(holder)[0], [(holder, invitation)]) for holder, invitation in drawn_up]
        await holder_invitations.store_messaged(ctx, body.id, "sms", texts)
    return [(invitation.code, _ending(holder)) for holder, invitation in drawn_up]


def _ending(holder: Holder) -> str:
    """A few of the made-up ID numbers look rounded by Excel, and then the account is asked for."""
    return (holder.entries[0].id_number if asked_of([holder]) == "id" else holder.account)[-6:]
