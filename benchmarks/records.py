"""The end of a meeting of a million holders and 100,000 voters, and of one a tenth of its size."""

import asyncio
import json
import shutil
import zipfile
from datetime import timedelta
from pathlib import Path

from benchmarks.bots import started
from benchmarks.figures import ms, percentile, require, show
from benchmarks.register import _COMMAND, timed
from benchmarks.stage import HOLDING, PROPOSALS, build, opened, register_csv
from bot.i18n import CHINESE, Translator
from bot.store.tables.people.identifications import identifications
from bot.usecases.results.announcing import announce
from tests.support import sample

_VOTERS, _HOLDERS_A_VOTER = 100_000, 10
_LATE, _PER_SECOND = 2000, 10  # who vote while the service makes a workbook
_COMMANDS = {
    "recount": ("meeting", "recount", 1),
    "announcement": ("meeting", "documents", 1, "--only", "announcement", "--out", "announcement"),
    "workbook": ("meeting", "documents", 1, "--only", "workbook", "--out", "workbook"),
    "archive": ("archive", 1, "--out", "archive.zip"),
    "verify": ("verify", "archive.zip", "--json"),
}
# It times only the writing, of files that are already in memory.
_WRITING = """
import os, time, zipfile
with zipfile.ZipFile("archive.zip") as archive:
    files = {name: archive.read(name) for name in archive.namelist()}
began = time.perf_counter()
with open("again.zip", "wb") as file:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as again:
        for name, content in files.items():
            again.writestr(name, content)
    file.flush()
    os.fsync(file.fileno())
print(time.perf_counter() - began)
"""


async def _voted(folder: Path, voters: int, use: str) -> Path:
    """A copy, in a folder of its own, of a meeting whose voting is still open."""
    if not (path := folder / f"voted-{voters}.db").exists():
        await build(path, voters * _HOLDERS_A_VOTER, voters + _LATE)
        async with opened(path) as stage:
            await stage.seed_ballots(range(1, voters + 1), timedelta(milliseconds=100))
            at = int(sample.OPENS.timestamp()) * 10**6
            async with stage.world.database.transaction() as tx:
                proofs = [(n, "sms-link", "id", at) for n in range(1, voters + 1)]
                await tx.load(identifications, ("link_id", "method", "checked", "at"), proofs)
    (own := folder / f"{use}-{voters}").mkdir()
    return shutil.copy(path, own / "bondvote.db")


async def announced(folder: Path, voters: int) -> Path:
    """With a closing-day register that is as long as the first."""
    path = await _voted(folder, voters, "announced")
    async with opened(path) as stage:
        stage.world.clock.now = sample.CLOSES + timedelta(hours=3)
        await stage.world.load(1, "closing", register_csv(voters * _HOLDERS_A_VOTER))
        async with stage.world.operator() as ctx:
            await announce(ctx, 1)
    return path


async def _measured(folder: Path, voters: int) -> tuple[Path, dict[str, tuple[float, int]]]:
    """The seconds and megabytes of each command."""
    path, figures = await announced(folder, voters), {}
    for name, arguments in _COMMANDS.items():
        seconds, printed = await timed("-c", _COMMAND, *arguments, folder=path.parent, DATABASE=str(path))
        printed, _, kilobytes = printed.rstrip().rpartition("\n")
        figures[name] = seconds, int(kilobytes) * 1024 // 10**6
        show(f"{voters:,} voters: {name}", f"{seconds:.1f} s")
    result = json.loads(printed)["result"]
    require(
        result["attending"] == {"holders": voters, "votes": voters * HOLDING}, "the archive's count is wrong"
    )
    with zipfile.ZipFile(next((path.parent / "workbook").iterdir())) as book:
        sheet = book.read("xl/worksheets/sheet2.xml")
    require(sheet.count(b"</row>") == 3 + voters * len(PROPOSALS), "the workbook lacks answers")
    return path.parent, figures


async def run(folder: Path) -> None:
    (_, tenth), (written, whole) = [await _measured(folder, each) for each in (_VOTERS // 10, _VOTERS)]
    recount, _ = whole.pop("recount")
    for name, (seconds, megabytes) in whole.items():
        ratio = seconds / tenth[name][0]
        show(f"{name}, against a tenth of the size", f"{ratio:.1f}", "at most 12", ratio <= 12)
        if megabytes:
            show("  peak memory", f"{megabytes} MB", "under 1,000 MB", megabytes < 1000)
    writing = float((await timed("-c", _WRITING, folder=written))[1])
    show(
        f"zipping the archive's files into {(written / 'archive.zip').stat().st_size // 10**6} MB",
        f"{writing:.1f} s",
    )
    ratio = (whole["archive"][0] - writing) / recount
    show("archive, less that, against the recount", f"{ratio:.2f}", "at most 3", ratio <= 3)


async def while_voting(folder: Path) -> None:
    path, trustee = await _voted(folder, _VOTERS, "busy"), _VOTERS + _LATE + 1
    async with started("ours", path, 30) as api:
        voting = asyncio.create_task(api.confirm_steadily(range(_VOTERS + 1, trustee), _PER_SECOND))
        await api.until(lambda: len(api.receipt_seconds) >= 100)
        before = dict(api.receipt_seconds)
        api.tap(trustee, f"doc-get:1:workbook:{CHINESE}")
        await api.until(lambda: api.files, _LATE / _PER_SECOND)
        voting.cancel()
        await api.all_receipts()
    waits = [seconds for user, seconds in api.receipt_seconds.items() if user not in before]
    require(len(api.receipt_seconds) == len(api.tapped_at), "a ballot got no receipt meanwhile")
    finished = Translator(CHINESE)("doc.long.finished")
    require(any(finished in each.text for each in api.sent), "the trustee was shown no progress")
    show("100 receipts with no other work, half within", ms(percentile([*before.values()], 50)))
    show(
        f"{len(waits)} while a workbook of {api.files[0] // 10**6} MB is made and sent",
        ms(percentile(waits, 50)),
    )
    show("  the slowest", ms(max(waits)), "at most 1 s", max(waits) <= 1)
