"""Has a meeting of a few holders treated as a large one is."""

from bot.usecases.common import long_ledgers
from bot.usecases.counting import count, running_totals


def count_as_large(monkeypatch):
    for module in (long_ledgers, running_totals):
        monkeypatch.setattr(module, "QUICK", 0)
    monkeypatch.setattr(count, "_ACCOUNTS_A_GROUP", 2)


async def save_and_restart(world):
    async with world.operator() as ctx:
        await running_totals.save_totals(ctx.tx)
    running_totals._kept.clear()
