"""Runs the named benchmarks, or all of them. A miss is printed as one; only a wrong result fails the run."""

import asyncio
import os
import platform
import sqlite3
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from benchmarks import acts, broadcast, count, desk, idle, records, register, rush, scale, taps, web, web_rush

BENCHMARKS = {
    "taps": taps.run,
    "rush": rush.run,
    "web": web.ballots,
    "web-rush": web_rush.on_sqlite,
    "web-postgres": partial(web_rush.on_postgres, 1),
    "web-postgres-2": partial(web_rush.on_postgres, 2),
    "public-page": web.public_page,
    "ballot": scale.ballot,
    "tally": scale.tally,
    "acts": acts.run,
    "register": register.run,
    "broadcast": broadcast.run,
    "queue": scale.queue,
    "desk": desk.run,
    "records": records.run,
    "files": records.while_voting,
    "idle": idle.run,
    "count": count.run,
}
_MOST_SECONDS = 900  # for one of them


async def main(names: list[str]) -> None:
    began = monotonic()
    print(f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}, {os.cpu_count()} cores")
    # Not under /tmp, which may be in memory, where a commit costs nothing.
    with TemporaryDirectory(prefix=".bench-", dir=Path(__file__).parent) as folder:
        for name in names:
            print(f"\n{name} (load average {os.getloadavg()[0]:.1f})", flush=True)
            async with asyncio.timeout(_MOST_SECONDS):
                await BENCHMARKS[name](Path(folder))
    print(f"\n{monotonic() - began:.0f} s in all")


if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. There are: {', '.join(BENCHMARKS)}")
asyncio.run(main(sys.argv[1:] or list(BENCHMARKS)))
