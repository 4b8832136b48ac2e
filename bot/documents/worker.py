"""Runs long work in a process of its own.

A thread would not do: it shares the interpreter's lock and its garbage collector with every ballot, and the
memory that it took would stay with the service.
"""

import asyncio
import gc
import logging
import os
import pickle
import signal
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

from bot.logs import describe
from bot.progress import Listener, reporting_to
from bot.store.engine.database import Location, Transaction, open_database
from rules.findings import Refused

Read = TypeVar("Read")
Made = TypeVar("Made")

log = logging.getLogger(__name__)

_LENGTH = 8  # bytes, before each message


class WorkerFailed(Exception):
    """The log has the cause."""


async def in_worker(
    location: Location,
    read: Callable[[Transaction], Awaitable[Read]],
    write: Callable[[Read], Made],
    listener: Listener,
) -> Made:
    """`read` is given a snapshot. Both functions, and what `write` returns, must be fit for `pickle`."""
    pipe, code = asyncio.subprocess.PIPE, f"from {__name__} import main; main()"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    worker = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-c", code, stdin=pipe, stdout=pipe, env=environment
    )
    assert worker.stdin
    assert worker.stdout
    try:
        worker.stdin.write(pickle.dumps((location, read, write)))
        worker.stdin.close()
        while True:
            length = int.from_bytes(await worker.stdout.readexactly(_LENGTH))
            kind, content = pickle.loads(await worker.stdout.readexactly(length))
            if kind != "step":
                break
            listener(content)
    except asyncio.IncompleteReadError:  # such as for want of memory
        kind, content = "failed", f"it ended with status {await worker.wait()}"
    finally:
        with suppress(ProcessLookupError):
            worker.kill()
        await worker.communicate()
    if kind == "refused":
        raise Refused(*content)
    if kind == "failed":
        log.error("A file was not made: %s", content)
        raise WorkerFailed
    made: Made = content
    return made


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the service gets Ctrl-C too, and ends this process
    gc.set_threshold(200_000)  # it makes millions of objects and little garbage
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        location, read, write = pickle.load(sys.stdin.buffer)
        found: list[Any] = []  # not the task's result, of which `asyncio.run` would take the repr

        async def reading() -> None:
            async with open_database(location) as database, database.transaction(writes=False) as tx:
                found.append(await read(tx))

        with reporting_to(lambda step: _send("step", step)):
            asyncio.run(reading())
            _send("made", write(found[0]))
    except Refused as refused:
        _send("refused", refused.findings)
    except Exception as error:
        _send("failed", describe(error))


def _send(kind: str, content: object) -> None:
    message = pickle.dumps((kind, content))
    try:
        sys.stdout.buffer.writelines([len(message).to_bytes(_LENGTH), message])
        sys.stdout.buffer.flush()
    except OSError:  # the service has died
        os._exit(1)
