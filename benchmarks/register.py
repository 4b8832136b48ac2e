"""`bondvote register load` on a million rows: first alone, then while another meeting votes."""

import asyncio
import sys
from pathlib import Path
from time import perf_counter

from benchmarks.bots import own_environment, started
from benchmarks.figures import ms, percentile, require, show
from benchmarks.stage import HOLDING, account, build, opened, register_csv
from bot.store.tables.registers import registers

_ROWS, _VOTERS, _PER_SECOND = 1_000_000, 3000, 20
_BASELINE = """
import csv, sqlite3, sys
database = sqlite3.connect(sys.argv[2])
database.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL")
database.execute("CREATE TABLE rows (a, b, c, d, e, f)")
with open(sys.argv[1], encoding="utf-8", newline="") as file, database:
    database.executemany("INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?)", csv.reader(file))
database.close()
"""
# A child's own peak: the one that the system reports to a parent starts from the parent's size.
_COMMAND = """
import sys
from pathlib import Path
from bot.cli.main import run
status, facts = run(sys.argv[1:]), Path("/proc/self/status")
print(facts.read_text().partition("VmHWM:")[2].split()[0] if facts.exists() else 0)
sys.exit(status)
"""


async def timed(*arguments: object, folder: Path, **settings: str) -> tuple[float, str]:
    """Runs Python in a process of its own. Returns the seconds that it took, and what it printed."""
    began, pipe = perf_counter(), asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        sys.executable,
        *map(str, arguments),
        cwd=folder,
        env=own_environment(**settings),
        stdout=pipe,
        stderr=pipe,
    )
    try:
        printed, complaint = await process.communicate()
    finally:
        if process.returncode is None:
            process.kill()
    require(process.returncode == 0, complaint.decode())
    return perf_counter() - began, printed.decode()


def _as_an_office_saves_it() -> bytes:
    """GBK, with addresses, scattered mobiles and some landlines. One account in 20 is a holder's second."""
    rows = ["序号,一码通账户号码,持有人名称,证券账户号码,证件号码,持有数量（张）,通讯地址,邮政编码,联系电话"]
    for n in range(1, _ROWS + 1):
        who = n if n % 20 else n - 7
        phone = f"13{who * 516_273_849 % 10**9:09}" if who % 10 else "021-62345678"
        number, address = f"18{who * 4_172_839_913 % 10**10:010}", f"示例市示例区示例路{who % 999}号"
        rows.append(
            f"{n},{number},示例{who},{account(n)},999999{who:011}X,{HOLDING},{address},200001,{phone}"
        )
    return "\r\n".join(rows).encode("gbk")


async def _require_whole(path: Path, holders: int) -> None:
    async with opened(path) as stage, stage.world.database.transaction(writes=False) as tx:
        stored = (await registers.adopted(tx, 2))[0]
        figures = stored.accounts, stored.holders, stored.total
        require(figures == (_ROWS, holders, _ROWS * HOLDING), f"the register has {figures}")
        require(await registers.is_indexed(tx, stored.id), "the register's tables disagree")


async def run(folder: Path) -> None:
    (file := folder / "register.csv").write_bytes(register_csv(_ROWS))
    (office := folder / "office.csv").write_bytes(_as_an_office_saves_it())

    async def drafted(name: str, holders: int) -> Path:
        """It has a second bond's meeting, which is number 2."""
        async with opened(path := await build(folder / name, holders, holders)) as stage:
            await stage.world.draft(security_code="990002")
        return path

    async def load(path: Path, file: Path) -> tuple[float, int]:
        """The seconds and the megabytes."""
        arguments = ("register", "load", 2, file, "--as", "early", "--yes")
        seconds, printed = await timed("-c", _COMMAND, *arguments, folder=folder, DATABASE=str(path))
        return seconds, int(printed.split()[-1]) * 1024 // 10**6

    path = await drafted("alone.db", 10)
    baseline, _ = await timed("-c", _BASELINE, file, folder / "plain.db", folder=folder)
    seconds, megabytes = await load(path, file)
    await _require_whole(path, _ROWS)
    show("csv.reader into executemany, with no index", f"{baseline:.1f} s")
    show("bondvote register load", f"{seconds:.1f} s")
    show("  ratio", f"{seconds / baseline:.2f}", "at most 4", seconds <= 4 * baseline)
    if megabytes:
        show("peak memory", f"{megabytes} MB", "under 600 MB", megabytes < 600)
    seconds, megabytes = await load(path, office)
    await _require_whole(path, _ROWS - _ROWS // 20)
    show("a GBK file with addresses, in its place", f"{seconds:.1f} s, {megabytes} MB")

    path = await drafted("busy.db", _VOTERS)
    async with started("ours", path, 30) as api:
        voting = asyncio.create_task(api.confirm_steadily(range(1, _VOTERS + 1), _PER_SECOND))
        await load(path, file)
        voting.cancel()
        await api.all_receipts()
    waits = list(api.receipt_seconds.values())
    require(len(waits) == len(api.tapped_at), "a ballot got no receipt during the load")
    show(f"{len(waits)} ballots in another meeting, half within", ms(percentile(waits, 50)))
    show("  the slowest", ms(max(waits)), "votes keep flowing (2 s)", max(waits) <= 2)
