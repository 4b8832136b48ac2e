import asyncio
from contextlib import asynccontextmanager
from datetime import timedelta

from sqlalchemy import select

from bot.service import running
from bot.settings import Settings
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common import meetings
from bot.store.tables.messaging import messages
from bot.usecases.messaging import agreeing, sending
from bot.usecases.messaging.sending import Addressee
from tests.support.messaging import WEB_URL
from tests.support.world import World

LINK = f"{WEB_URL}#ABCD-EFGH-JKMN"


def phone(number):
    return f"+86138{number:08}"


class Serving(World):
    """A world on a running service, with one published meeting whose trustee has agreed to texts."""

    async def send(self, way, *addresses, kind="invitation", **more):
        async with self.operator() as ctx:
            meeting = await meetings.find(ctx.tx, self.meeting_id)
            to = [Addressee(each, LINK, name="张三") for each in addresses]
            return await sending.send(ctx, meeting, way, kind, to, **more)

    async def send_code(self, address, code="481516"):
        async with self.operator() as ctx:
            await sending.send_code(ctx, address, code, ctx.now + timedelta(minutes=5))

    async def codes_recorded(self):
        waiting = select(outbox.c.id).filter_by(kind="code", state="pending")
        async with asyncio.timeout(20):
            while True:
                async with self.database.transaction(writes=False) as tx:
                    if not await tx.scalars(waiting):
                        return
                await asyncio.sleep(0.02)

    async def outcomes(self):
        async with self.database.transaction(writes=False) as tx:
            query = select(outbox.c.state, outbox.c.reason).filter_by(meeting_id=self.meeting_id)
            return [
                tuple(row) for row in await tx.run(query.where(messages.IS_MESSAGE).order_by(outbox.c.id))
            ]

    async def settled(self, left=0):
        async with asyncio.timeout(20):
            while (found := await self.outcomes()).count(("pending", None)) > left:  # noqa: ASYNC110
                await asyncio.sleep(0.02)
        return found


def settings_for(location, **given):
    usual = {"web_port": 0, "web_url": WEB_URL, "sms_rate": 1000, "smtp_rate": 1000, "sms_quiet_hours": "off"}
    return Settings(_env_file=None, database=location, **usual | given)


@asynccontextmanager
async def serving(location, **given):
    world, settings = Serving(None), settings_for(location, **given)
    async with running(settings, world.clock, tick_seconds=0.1) as service:
        world.database = service.database
        world.meeting_id = await world.published()
        if settings.sms_gateway or settings.sms_alibaba_key_id:
            async with world.operator() as ctx:
                await agreeing.agree(ctx, world.meeting_id)
        yield world
