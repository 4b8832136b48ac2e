"""The real service with no token, and a client that asks it what the page would."""

import secrets
from contextlib import AsyncExitStack, asynccontextmanager
from html import unescape
from re import findall, sub

import aiohttp
from sqlalchemy import func, select

from bot.service import running
from bot.settings import Settings
from bot.store.tables.common import meetings
from bot.usecases.people import inviting, staffing
from tests.support import sample
from tests.support.clock import FakeClock
from tests.support.world import World


def text_of(messages):
    return unescape(" ".join(sub(r"<[^>]+>", " ", " ".join(each["html"] for each in messages)).split()))


class Client:
    """One browser. Each act returns the text that came back."""

    def __init__(self, site, http):
        self.site, self.http = site, http
        self.messages, self.place, self.csrf, self.latest = {}, {}, "", None
        self.page = secrets.token_hex(16)

    async def get(self, path, **query):
        return await self._read(self.http.get(self.site.url + path, params=query))

    async def post(self, path, json=None, data=None, headers=None, **query):
        headers = {"X-CSRF-Token": self.csrf} | (headers or {})
        url = self.site.url + path
        return await self._read(self.http.post(url, json=json, data=data, headers=headers, params=query))

    async def _read(self, request):
        async with await request as response:
            response.body = await response.read()
            response.answer = await response.json() if response.content_type == "application/json" else None
        return response

    async def open_session(self):
        session = (await self.get("session")).answer
        self.csrf = session["csrf"]
        return session["signedIn"]

    async def sign_in(self, code, name="", **headers):
        """The refusal, if there is one."""
        await self.open_session()
        sent = {"key": secrets.token_hex(16), "code": code, "name": name}
        answer = (await self.post("sign-in", sent, headers=headers)).answer
        if await self.open_session():
            await self.news()
        return answer.get("code")

    async def news(self, wait=False):
        return self._show(await self.get("news", **(self.place if wait else {})))

    async def send(self, kind, value, key=None, origin=None):
        sent = {"key": key or secrets.token_hex(16), "kind": kind, "value": value, "origin": origin}
        return self._show(await self.post("input", sent, **self.place))

    async def say(self, text):
        return await self.send("text", text)

    async def tap(self, *labels, key=None):
        for label in labels:
            origin, action = self.button(label)
            shown = await self.send("tap", action, key, origin)
        return shown

    async def upload(self, name, content):
        return self._show(
            await self.post("upload", data=content, key=secrets.token_hex(16), name=name, **self.place)
        )

    def button(self, label):
        for origin, message in sorted(self.messages.items(), reverse=True):
            for action, words in findall(r'data-action="([^"]+)">([^<]+)', message["html"]):
                if label in unescape(words):
                    return origin, action
        raise AssertionError(f"no button {label!r} in {self.text[-600:]!r}")

    def newest(self, pattern):
        return findall(pattern, " ".join(each["html"] for _, each in sorted(self.messages.items())))[-1]

    @property
    def code(self):
        return self.newest(r"<code>(\w{4}-\w{4}-\w{4})<")

    @property
    def text(self):
        return text_of(each for _, each in sorted(self.messages.items()))

    def _show(self, response):
        assert response.status == 200, response.answer
        if response.answer is None:  # none came in time
            return ""
        news = self.latest = response.answer
        if news["person"] != self.place.get("person") or news["restored"]:
            self.messages = {}
        fresh = [each for each in news["messages"] if self.messages.get(each["id"]) != each]
        self.messages |= {each["id"]: each for each in fresh}
        self.place = {"page": self.page, "person": news["person"], "after": news["version"]}
        return text_of(fresh)


class RunningSite:
    def __init__(self, service, clock, stack):
        self.service, self.clock, self.database, self._stack = service, clock, service.database, stack
        self.url = service.web_address
        self.world = World(service.database)
        self.world.clock = clock

    async def client(self, language="en"):
        jar = aiohttp.CookieJar(unsafe=True)  # or it keeps no cookie of an IP address
        http = aiohttp.ClientSession(cookie_jar=jar, headers={"Accept-Language": language})
        return Client(self, await self._stack.enter_async_context(http))

    async def invitation(self, meeting_id, account):
        async with self.world.operator() as ctx:
            batch = await inviting.draw_up_one(
                ctx, (await meetings.find(ctx.tx, meeting_id)).body_id, account
            )
            await inviting.put_into_effect(ctx, batch)
        return batch.slips[0][1]

    async def staff_invitation(self, meeting_id, role="trustee"):
        async with self.world.operator() as ctx:
            return await staffing.invite_staff(ctx, (await meetings.find(ctx.tx, meeting_id)).body_id, role)

    async def holder(self, meeting_id, account):
        client = await self.client()
        assert await client.sign_in((await self.invitation(meeting_id, account)).code) is None
        return client

    async def staff(self, meeting_id, role="trustee"):
        client = await self.client()
        assert (
            await client.sign_in((await self.staff_invitation(meeting_id, role)).code, role.title()) is None
        )
        return client

    async def count(self, table, *conditions):
        async with self.database.transaction(writes=False) as tx:
            return await tx.scalar(select(func.count()).select_from(table).where(*conditions))


@asynccontextmanager
async def running_site(database_path, now=sample.NOTICE_DAY, **settings):
    """The scheduler runs only when a test calls `world.tick`."""
    clock = FakeClock(now)
    settings = Settings(_env_file=None, database=database_path, **{"web_port": 0} | settings)
    async with running(settings, clock, tick_seconds=3600) as service, AsyncExitStack() as stack:
        yield RunningSite(service, clock, stack)
