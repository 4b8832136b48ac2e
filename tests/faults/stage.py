"""A meeting whose voting is open now, its voters, and what must hold of them after any fault."""

import asyncio
import re
from collections import Counter
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from datetime import datetime, time
from itertools import cycle

import aiohttp
from sqlalchemy import func, select

from bot.demo.scenario import sitting_open_at
from bot.i18n import Translator
from bot.store import health
from bot.store.engine.database import open_database
from bot.store.tables.common import meetings, staff
from bot.store.tables.people import links
from bot.usecases.common.actors import recognise
from bot.usecases.common.context import system_clock
from bot.usecases.common.entries import BallotEntry
from bot.usecases.common.ledger import change_details
from bot.usecases.common.seats import register_part
from bot.usecases.people import inviting
from bot.usecases.planning import drafting
from bot.usecases.records.integrity import examine
from rules.basics import BEIJING
from tests.faults.browser import Browser
from tests.faults.process import Serve, until
from tests.support.running_bot import RAISED_RATE
from tests.support.telegram_standin import BotApi
from tests.support.world import World

t = Translator("en")
RECORDED = t("vote.recorded")
RECEIPT = re.compile(r"\b[0-9A-Z]{5}-[0-9A-Z]{5}\b")
CHOICES = ("for", "against", "abstain")


class Voter:
    def __init__(self, number):
        self.account, self.holding = f"A{number:09}", 10 * (number + 1)
        self.choice, self.ballots_sent = CHOICES[number % 3], 0
        self.second_thought = "against" if self.choice == "for" else "for"

    def told(self, words):
        return [text for text in self.texts if words in text]

    @property
    def receipts(self):
        return {RECEIPT.search(text)[0] for text in self.told(RECORDED)}


class TelegramVoter(Voter):
    def __init__(self, number, api):
        super().__init__(number)
        self.user = api.user(f"Holder {number}", "en", started=True)

    def type_vote(self, choice=None):
        self.ballots_sent += 1
        return self.user.say(f"/vote {choice or self.choice} confirm")

    async def vote(self, manner):
        if manner == "tap":
            self.user.say(f"/vote {self.choice}")
            shown, button = await until(self._confirm_button, every=0.05)
            self.ballots_sent += 1
            self.user.send_callback(button.data, shown)
        else:
            self.type_vote()
        if manner == "type twice":
            self.type_vote(self.second_thought)

    def _confirm_button(self):
        buttons = ((shown, button) for shown in self.user.messages for button in shown.buttons)
        return next((each for each in buttons if each[1].data.startswith("ballot-cast:")), None)

    @property
    def texts(self):
        return [each.text for each in self.user.messages]


class WebVoter(Voter):
    def __init__(self, number, browser):
        super().__init__(number)
        self.browser, self.invitation, self._signed_in = browser, None, asyncio.Event()

    async def sign_in(self):
        assert await self.browser.sign_in(self.invitation.code) is None
        self._signed_in.set()

    async def vote(self, manner):
        await self._signed_in.wait()
        async with asyncio.TaskGroup() as page:
            listening = page.create_task(self.browser.listen())
            self.ballots_sent += 1
            if manner == "tap":
                await self.browser.say(f"/vote {self.choice}")
                await self.browser.tap(t("vote.button.confirm"))
            else:
                await self.browser.say(f"/vote {self.choice} confirm")
            assert self.receipts, self.texts
            if manner == "type twice":
                self.ballots_sent += 1
                await self.browser.say(f"/vote {self.second_thought} confirm")
            listening.cancel()

    @property
    def texts(self):
        return self.browser.texts


def of_kind(kind, voters):
    return [each for each in voters if isinstance(each, kind)]


async def open_meeting(world, register, outstanding, **details):
    """Meeting 1, by the real clock."""
    sitting = sitting_open_at(system_clock())
    terms = sitting.meeting.model_copy(update={"outstanding": outstanding, "excluded": (), **details})
    world.clock.now = datetime.combine(terms.notice_date, time(10, tzinfo=BEIJING))
    async with world.operator() as ctx:
        await drafting.create_meeting(ctx, replace(sitting, meeting=terms))
    await world.load(1, "early", register)
    async with world.operator() as ctx:
        await drafting.publish(ctx, 1, disclosed=True)
    world.clock.now = system_clock()
    await world.load(1, "record", register)
    await world.tick()  # what is due goes out before there is anyone to send it to


class Stage:
    def __init__(self, api, database, location):
        self.api, self.location, self.world = api, location, World(database)
        self.voters, self.processes = [], []

    @property
    def url(self):
        return f"{self.processes[0].address}/"

    async def convene(self, voters):
        self.voters, self.trustee = voters, self.api.user("Trustee", "en", started=True)
        rows = [f"{each.account},示例{each.account},{each.holding}" for each in voters]
        register = "\n".join(["account,name,holding (bonds)", *rows]).encode()
        await open_meeting(self.world, register, sum(each.holding for each in voters))
        await self._link_or_invite()

    async def _link_or_invite(self):
        async with self.world.operator() as ctx:
            tx, meeting = ctx.tx, await meetings.find(ctx.tx, 1)
            register = await register_part(tx, meeting, [each.account for each in self.voters])

            async def person(user):
                name = user.identity["first_name"]
                return (await recognise(tx, "telegram", str(user.id), name, "en", ctx.now)).id

            await staff.appoint(tx, meeting.body_id, await person(self.trustee), "trustee")
            for each in of_kind(TelegramVoter, self.voters):
                holder = register.find(each.account)
                await links.add(tx, meeting.body_id, await person(each.user), holder, "invitation", ctx.now)
            uninvited = {each.account: each for each in of_kind(WebVoter, self.voters)}
            while uninvited:
                batch = await inviting.draw_up_batch(ctx, meeting.body_id)
                await inviting.put_into_effect(ctx, batch)
                for holder, invitation in batch.slips:
                    uninvited.pop(holder.account).invitation = invitation

    def process(self, **options):
        self.processes.append(Serve(self.api, self.location, **options))
        return self.processes[-1]

    async def close_at(self, closes):
        async with self.world.operator() as ctx:
            meeting = await meetings.find(ctx.tx, 1)
            terms = meeting.details.model_copy(update={"voting_closes": closes})
            await change_details(ctx, meeting, terms, "extension")

    async def ask(self, query):
        async with self.world.database.transaction(writes=False) as tx:
            return await query(tx)

    async def how_many(self, table, *conditions):
        return await self.ask(
            lambda tx: tx.scalar(select(func.count()).select_from(table).where(*conditions))
        )

    async def settled(self):
        """Telegram holds no update, every stored one is finished, and every message is sent."""

        async def quiet():
            if self.api.updates.pending:
                return False
            left = await self.ask(health.backlog)
            return not (left.inputs or left.messages)

        await until(quiet, every=0.1)

    async def rush(self, voters):
        """A third tap, a third type, and a third type twice, of which the first must stand."""
        manners = cycle(("tap", "type", "type twice"))
        await asyncio.gather(*(each.vote(next(manners)) for each in voters))

    async def ballots(self):
        return await self.world.entries(1, BallotEntry)

    async def check_receipts(self):
        """It holds at any moment."""
        shown = {(each.account, code) for each in self.voters for code in each.receipts}
        assert shown <= {(each.account, each.code) for each in await self.ballots() if not each.ignored}

    async def check_count(self, counted, recorded=None):
        """Just these voters count, each once and as they first chose, and each has their one receipt."""
        await self.settled()
        await self.check_receipts()
        assert {each.account: len(each.receipts) for each in self.voters if each.receipts} == {
            each.account: 1 for each in counted
        }
        sent = {each.account: each.ballots_sent for each in recorded or counted}
        assert Counter(each.account for each in await self.ballots()) == sent
        votes = Counter()
        for each in counted:
            votes[each.choice] += each.holding
        assert await self.world.votes(1) == {"1": votes, "2": votes}
        assert (await self.ask(examine)).faults == []
        assert self.api.faults == []


@asynccontextmanager
async def staged(location, holders, *, browsers=False):
    """With `browsers`, every other voter uses the web chat of the first process."""
    async with (
        BotApi(overall_rate=RAISED_RATE, chat_rate=RAISED_RATE) as api,
        open_database(location) as database,
        aiohttp.TCPConnector(limit=0) as connections,
        AsyncExitStack() as sessions,
    ):
        stage = Stage(api, database, location)

        async def voter(number):
            if not (browsers and number % 2):
                return TelegramVoter(number, api)
            http = aiohttp.ClientSession(
                connector=connections,
                connector_owner=False,
                cookie_jar=aiohttp.CookieJar(unsafe=True),
                headers={"Accept-Language": "en"},
            )
            return WebVoter(number, Browser(stage, await sessions.enter_async_context(http)))

        try:
            await stage.convene([await voter(number) for number in range(holders)])
            yield stage
        except Exception:
            print(*(process.log[-4000:] for process in stage.processes), sep="\n")
            raise
        finally:
            for process in stage.processes:
                await process.kill()
        assert not any(api.token in process.log for process in stage.processes)
