"""The one place where the database, the clock, the scheduler and the channels are put together."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from functools import partial

from sqlalchemy.exc import DBAPIError

from bot.jobs import Jobs
from bot.leader_election import LeaderTask, run_as_leader
from bot.logs import quieten_libraries
from bot.mailbox.polling import mailbox_tasks
from bot.messaging.channel import messaging_channels
from bot.messaging.set_up import record_settings
from bot.operations.heartbeat import Heartbeat
from bot.operations.metrics import serving_metrics
from bot.operations.saving_totals import start_saving_totals
from bot.operations.time_stamping import start_stamping
from bot.scheduler import Scheduler
from bot.settings import Settings
from bot.store.engine.database import Database, open_database, shown
from bot.store.tables.channels import inbox, outbox
from bot.telegram.channel import telegram_channel
from bot.usecases.common.context import OPERATOR, Clock, Context, system_clock
from bot.usecases.common.invitations import Invitation
from bot.usecases.people.staffing import first_staff_invitation
from bot.web.channel import AppFactory, chat_app, web_channel
from bot.web.endpoints import Health
from rules.findings import Finding, refusal

_CHANNEL = "service"
_WATCH_SECONDS, _UNANNOUNCED_SECONDS = 0.5, 5


@dataclass(frozen=True)
class Service:
    database: Database
    addresses: list[str]  # where people find it, one for each channel
    web_address: str
    first_staff: Invitation | None  # until someone is on the staff
    telegram_trouble: Finding | None  # at the start


@asynccontextmanager
async def running(
    settings: Settings,
    clock: Clock = system_clock,
    *,
    tick_seconds: float = 1,
    make_app: AppFactory = chat_app,
) -> AsyncIterator[Service]:
    """Serves until the block ends. What is unfinished then is in the database, for the next start."""
    quieten_libraries()
    async with AsyncExitStack() as stack:
        try:
            database = await stack.enter_async_context(open_database(settings.database))
        except (OSError, DBAPIError):
            raise refusal("serve.database-unusable", path=shown(settings.database)) from None
        if port := settings.metrics_port:
            await stack.enter_async_context(serving_metrics(settings.metrics_host, port, database, clock))
        health, telegram = Health(database), None
        tasks: list[LeaderTask] = [partial(_start_scheduler, database, clock, tick_seconds)]
        tasks.append(partial(start_saving_totals, database))
        if settings.telegram_token is not None:
            telegram = await stack.enter_async_context(telegram_channel(settings, database, clock))
        endpoints = {**health.endpoints, **(telegram.endpoints if telegram else {})}
        web_address = await stack.enter_async_context(
            web_channel(settings, database, clock, make_app, endpoints)
        )
        if settings.time_stamp_url:
            tasks.append(partial(start_stamping, database, settings.time_stamp_url))
        tasks += await stack.enter_async_context(messaging_channels(settings, database, clock, web_address))
        async with database.transaction() as tx:
            await record_settings(tx, settings, web_address)
        tasks += await mailbox_tasks(settings, database, clock)
        addresses = [web_address]
        if telegram:
            tasks.append(telegram.lead)
        await stack.enter_async_context(run_as_leader(database, tasks))
        if telegram:
            await stack.enter_async_context(telegram.started())
            if telegram.connection.confirmed:
                addresses.insert(0, telegram.api.link)
        async with database.transaction() as tx:
            first_staff = await first_staff_invitation(Context(tx, OPERATOR, clock(), _CHANNEL))
        jobs = await stack.enter_async_context(Jobs())
        jobs.repeat("Watching other processes", partial(_watch_others, database, jobs))
        jobs.repeat(
            "The heartbeat",
            Heartbeat(database, clock, jobs, telegram.is_reachable if telegram else None).step,
        )
        health.serving = True
        try:
            yield Service(
                database,
                addresses,
                web_address,
                first_staff,
                telegram.connection.trouble if telegram else None,
            )
        finally:
            health.serving = False


def _start_scheduler(database: Database, clock: Clock, seconds: float, jobs: Jobs, _takes_over: bool) -> None:
    scheduler = Scheduler(database, clock)

    async def step() -> None:
        await scheduler.step()
        await jobs.sleep(seconds)

    jobs.repeat("The scheduler", step)


async def _watch_others(database: Database, jobs: Jobs) -> None:
    """No loop polls, so this wakes them all for what another process has written to an SQLite file."""
    if database.shared:  # a leader that has all the work announces nothing, and another may be joining it
        database.wake(inbox.TOPIC)
        database.wake(outbox.TOPIC)
    elif await database.writer.was_overtaken():
        database.wake_all()
    await jobs.sleep(_UNANNOUNCED_SECONDS if database.shared else _WATCH_SECONDS)
