"""SMS and e-mail, as far as the settings provide for them, as one thing to start and stop."""

import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from bot.jobs import Jobs
from bot.leader_election import LeaderTask
from bot.messaging.alibaba import Alibaba
from bot.messaging.delivery import Deliverer
from bot.messaging.gateway import Gateway
from bot.messaging.provider import Provider
from bot.messaging.set_up import terms_in
from bot.messaging.smtp import Smtp
from bot.sending.loop import Sender
from bot.sending.rate_limit import RateLimit
from bot.settings import Settings
from bot.store.engine.database import Database
from bot.store.tables.messaging.ways import Way
from bot.usecases.common.context import Clock

log = logging.getLogger(__name__)

_TO_ONE_ADDRESS_A_SECOND = 10


def provider_for(way: Way, settings: Settings, clock: Clock) -> Provider:
    """Of a way that is set up. The caller closes it."""
    if way == "email":
        return Smtp(settings, clock)
    if not settings.sms_gateway:
        return Alibaba(settings)
    if (secret := settings.sms_gateway_secret) is None:
        log.warning("BONDVOTE_SMS_GATEWAY_SECRET is not set, so posts to the gateway are not signed")
    return Gateway(settings.sms_gateway, secret.get_secret_value() if secret else "")


@asynccontextmanager
async def messaging_channels(
    settings: Settings, database: Database, clock: Clock, web_address: str
) -> AsyncIterator[list[LeaderTask]]:
    """Each way has its own loop, so that one provider's trouble stops no other."""
    set_up = terms_in(settings, web_address)
    async with AsyncExitStack() as stack:
        providers: dict[Way, Provider] = {}
        for way in set_up:
            providers[way] = provider_for(way, settings, clock)
            stack.push_async_callback(providers[way].close)
        own_jobs = await stack.enter_async_context(Jobs())

        def lead(way: Way, jobs: Jobs, takes_over: bool) -> None:
            rate_limit = RateLimit(settings.sms_rate if way == "sms" else settings.smtp_rate)
            if takes_over:
                rate_limit.sit_out_window()
            deliverer = Deliverer(way, providers[way], set_up[way], database, clock, own_jobs)
            sender = Sender(database, deliverer, rate_limit, _TO_ONE_ADDRESS_A_SECOND, jobs)
            jobs.repeat(f"Sending by {way}", sender.step)

        yield [partial(lead, way) for way in set_up]
