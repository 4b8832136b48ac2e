"""A Bot API on loopback that checks nothing and costs little. Each call takes 50 ms, half of it each way."""

import asyncio
import json
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from itertools import count, islice
from time import monotonic
from typing import Any

from aiohttp import web

from bot.i18n import CHINESE, Translator

TOKEN = "7000000001:benchmark"
ONE_WAY_SECONDS = 0.025

_ME = {"id": 7000000001, "is_bot": True, "first_name": "Bot", "username": "bondvote_bench_bot"}
_REVIEW = "请核对您的表决\n" + "关于示例事项的议案：同意\n" * 10
_BUTTONS = {
    "inline_keyboard": [[{"text": label, "callback_data": "home"}] for label in ("确认", "修改", "取消")]
}
_RECEIPT = Translator(CHINESE)("vote.code", code="").strip()


@dataclass(frozen=True, slots=True)
class Sent:
    at: float
    chat_id: int
    text: str


class LightApi:
    url: str

    def __init__(self) -> None:
        self.sent: list[Sent] = []
        self.tapped_at: dict[int, float] = {}
        self.receipt_seconds: dict[int, float] = {}  # by user: from the tap until the receipt gets here
        self.files: list[int] = []  # the size of each
        self.polled = False
        self._updates: deque[dict[str, Any]] = deque()
        self._fresh = asyncio.Event()
        self._ids = count(1)

    def tap(self, user: int, action: str) -> None:
        shown = _message(user, _REVIEW) | {"reply_markup": _BUTTONS}
        self._push(
            "callback_query",
            {"id": str(user), "from": _user(user), "chat_instance": "1", "data": action, "message": shown},
        )

    def confirm(self, user: int) -> None:
        self.tapped_at[user] = monotonic()
        self.tap(user, f"ballot-cast:{user}")

    async def confirm_steadily(self, users: range, per_second: int) -> None:
        """On a fixed timetable, whether or not the bot keeps up."""
        began = monotonic()
        for place, user in enumerate(users):
            await asyncio.sleep(began + place / per_second - monotonic())
            self.confirm(user)

    async def until(self, done: Callable[[], object], seconds: float = 60) -> None:
        async with asyncio.timeout(seconds):
            while not done():  # noqa: ASYNC110
                await asyncio.sleep(0.02)

    async def all_receipts(self) -> None:
        """Or until none has come for twenty seconds."""
        with suppress(TimeoutError):
            while (so_far := len(self.receipt_seconds)) < len(self.tapped_at):
                await self.until(lambda: len(self.receipt_seconds) > so_far, 20)

    async def answer(self, request: web.Request) -> web.Response:
        body = await (request.json() if request.content_type == "application/json" else request.post())
        await asyncio.sleep(ONE_WAY_SECONDS)
        result: object = True
        match request.match_info["method"]:
            case "getMe":
                result = _ME
            case "getUpdates":
                result = await self._poll(int(body.get("offset", 0)), float(body.get("timeout", 0)))
            case "sendMessage" | "editMessageText":
                result = self._deliver(int(body["chat_id"]), body["text"])
            case "sendDocument":
                self.files.append(request.content_length)
                result = _message(int(body["chat_id"]), "")
        await asyncio.sleep(ONE_WAY_SECONDS)
        return web.Response(text=json.dumps({"ok": True, "result": result}), content_type="application/json")

    def _push(self, kind: str, content: dict[str, Any]) -> None:
        self._updates.append({"update_id": next(self._ids), kind: content})
        self._fresh.set()

    async def _poll(self, offset: int, seconds: float) -> list[dict[str, Any]]:
        self.polled = True
        while self._updates and self._updates[0]["update_id"] < offset:
            self._updates.popleft()
        if not self._updates:
            self._fresh.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._fresh.wait(), seconds)
        return list(islice(self._updates, 100))

    def _deliver(self, chat_id: int, text: str) -> dict[str, Any]:
        self.sent.append(Sent(monotonic(), chat_id, text))
        if _RECEIPT in text and chat_id in self.tapped_at:
            self.receipt_seconds.setdefault(chat_id, monotonic() - self.tapped_at[chat_id])
        return _message(chat_id, text)


def _user(number: int) -> dict[str, Any]:
    return {"id": number, "is_bot": False, "first_name": "Holder", "language_code": "zh-hans"}


def _message(chat_id: int, text: str) -> dict[str, Any]:
    chat = {"id": chat_id, "type": "private", "first_name": "Holder"}
    return {"message_id": 1, "date": 1_790_000_000, "chat": chat, "from": _ME, "text": text}


@asynccontextmanager
async def light_api() -> AsyncIterator[LightApi]:
    api, app = LightApi(), web.Application(client_max_size=2**26)
    app.router.add_post("/bot{token}/{method}", api.answer)
    runner = web.AppRunner(app, access_log=None, handler_cancellation=True, shutdown_timeout=0.1)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0, backlog=1024).start()
    api.url = f"http://127.0.0.1:{runner.addresses[0][1]}"
    try:
        yield api
    finally:
        await runner.cleanup()
