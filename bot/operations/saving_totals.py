"""Keeps each large meeting's saved totals close behind its ledger, whether or not anybody looks."""

from bot.jobs import Jobs
from bot.store.engine.database import Database
from bot.store.tables.common.ledger import GROWN
from bot.usecases.counting.running_totals import save_totals

_LOOK_EVERY_SECONDS = 60  # for what the command line wrote to an SQLite file


def start_saving_totals(database: Database, jobs: Jobs, _takes_over: bool) -> None:
    grown = database.listen(GROWN)

    async def step() -> None:
        async with database.transaction() as tx:
            await save_totals(tx)
        with jobs.idle():
            await grown.wait(_LOOK_EVERY_SECONDS)

    jobs.repeat("Saving the running totals", step)
