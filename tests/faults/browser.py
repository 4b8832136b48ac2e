"""A web chat client that outlasts the service, by doing what `server.js` and `chat.js` do."""

import asyncio

import aiohttp

from tests.web.site import Client, text_of

_LONGEST_PAUSE = 0.2  # the page's is 5 s


class Browser(Client):
    answered = cut_off = 0  # requests that change something; the latter were sent and never answered

    async def get(self, path, **query):
        return await self._insist(lambda: Client.get(self, path, **query))

    async def post(self, path, *arguments, **query):
        return await self._insist(lambda: Client.post(self, path, *arguments, **query), changes=True)

    async def _insist(self, attempt, changes=False):
        """Each try carries the same key."""
        pause = 0.05
        while True:
            try:
                response = await attempt()
                if response.status < 500 and (response.answer or {}).get("code") != "web.too-fast":
                    self.answered += changes
                    return response
            except aiohttp.ClientError as error:
                self.cut_off += changes and not isinstance(error, aiohttp.ClientConnectorError)
            await asyncio.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)

    async def listen(self):
        while True:
            await self.news(wait=True)

    @property
    def texts(self):
        return [text_of([each]) for each in self.messages.values()]
