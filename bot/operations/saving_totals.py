"""Keeps each large meeting's saved totals close behind its ledger, whether or not anybody looks."""

from bot.jobs import Jobs
from bot.store.engine.database import CHANGED, Database
from bot.store.tables.common.ledger import GROWN
from bot.usecases.counting.running_totals import save_totals

_LOOK_EVERY_SECONDS = 60  # while anything at all is being written


def start_saving_totals(database: Database, jobs: Jobs, _takes_over: bool) -> None:
    grown, changed = database.listen(GROWN), database.listen(CHANGED)

    async def step() -> None:
        async with database.transaction(routine=True) as tx:
            await save_totals(tx)
        with jobs.idle():
            await grown.wait(_LOOK_EVERY_SECONDS)
            await changed.wait(None)

    jobs.repeat("Saving the running totals", step)
