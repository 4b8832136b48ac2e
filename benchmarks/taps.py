"""Taps a second, all waiting at once. Each of ours is a Confirm that casts a ballot on ten proposals."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bots import started
from benchmarks.figures import require, show
from benchmarks.stage import build, opened

_WARM_UP, _TAPS = 200, 3000
_NO_LIMIT = 100_000  # messages a second


async def run(folder: Path) -> None:
    baselines = {at_once: await _per_second("idle", at_once) for at_once in (64, 256)}
    ours = await ours_per_second(folder)
    show("bondvote", f"{ours:.0f} taps/s")
    for at_once, baseline in baselines.items():
        show(f"do-nothing bot, {at_once} updates at once", f"{baseline:.0f} taps/s")
        show("  ratio", f"{ours / baseline:.2f}", "at least 0.6", ours >= 0.6 * baseline)


async def ours_per_second(folder: Path) -> float:
    with TemporaryDirectory(dir=folder) as own:
        path = await build(Path(own) / "taps.db", _WARM_UP + _TAPS, _WARM_UP + _TAPS)
        ours = await _per_second("ours", path, _NO_LIMIT)
        async with opened(path) as stage:
            require(await stage.ballots() == _WARM_UP + _TAPS, "the ledger lacks one ballot for each tap")
    return ours


async def _per_second(*bot: object) -> float:
    async with started(*bot) as api:
        for users in (range(1, _WARM_UP + 1), range(_WARM_UP + 1, _WARM_UP + _TAPS + 1)):
            for user in users:
                api.confirm(user)
            await api.all_receipts()
        require(
            len(api.receipt_seconds) == len(api.tapped_at),
            f"{bot[0]}: only {len(api.receipt_seconds)} taps got a receipt",
        )
        return _TAPS / (api.sent[-1].at - api.tapped_at[_WARM_UP + 1])
