"""Makes the requests that the web chat's page makes, at little cost, since it shares the service's cores."""

import asyncio
import json
import re
import secrets
import zlib
from typing import Any, NamedTuple

from bot.i18n import CHINESE, Translator

RECEIPT = Translator(CHINESE)("vote.code", code="").strip()

_HEADERS = (
    "Host: vote.example.com\r\n"
    "User-Agent: Mozilla/5.0 (Linux; Android 13) Chrome/116.0 Mobile MicroMessenger/8.0\r\n"
    "Accept: */*\r\nAccept-Encoding: gzip, deflate\r\nAccept-Language: zh-CN,zh;q=0.9\r\n"
    "X-Forwarded-For: 203.0.113.7\r\n"  # all come from one carrier's address, through one proxy
)
_LENGTH = re.compile(rb"Content-Length: (\d+)")
_COOKIE = re.compile(rb"Set-Cookie: ([^=]+)=([^;]+)")
_LINKED = re.compile(rb'(?:href|src)="(static/[^"]+)"')


class Answer(NamedTuple):
    head: bytes
    raw: bytes

    @property
    def body(self) -> bytes:
        if b"Content-Encoding" not in self.head:
            return self.raw
        return zlib.decompress(self.raw, 32 + zlib.MAX_WBITS)


def request(path: str, headers: str = "", sent: object = None) -> bytes:
    if sent is None:
        return f"GET /{path} HTTP/1.1\r\n{_HEADERS}{headers}\r\n".encode()
    body = json.dumps(sent)
    return f"POST /{path} HTTP/1.1\r\n{_HEADERS}{headers}Content-Length: {len(body)}\r\n\r\n{body}".encode()


class Connection(asyncio.Protocol):
    """One request at a time. Any answer but 200 is an error: nothing is tried again."""

    transport: asyncio.Transport

    def __init__(self) -> None:
        self._read = b""
        self._answer: asyncio.Future[Answer] | None = None

    def connection_made(self, transport: Any) -> None:
        self.transport = transport

    def connection_lost(self, _error: Exception | None) -> None:
        if self._answer and not self._answer.done():
            self._answer.set_exception(ConnectionResetError())

    def ask(self, asked: bytes) -> asyncio.Future[Answer]:
        self._answer = asyncio.Future()
        self.transport.write(asked)
        return self._answer

    def data_received(self, data: bytes) -> None:
        self._read += data
        head, whole, raw = self._read.partition(b"\r\n\r\n")
        if whole and len(raw) == int(_LENGTH.search(head)[1]) and not self._answer.done():
            self._read = b""
            if head.startswith(b"HTTP/1.1 200"):
                self._answer.set_result(Answer(head, raw))
            else:
                self._answer.set_exception(ConnectionError(f"{head[9:12].decode()} {raw.decode()}"))


async def connect(port: int) -> Connection:
    return (await asyncio.get_running_loop().create_connection(Connection, "127.0.0.1", port))[1]


class Browser:
    def __init__(self, cookies: dict[str, str] | None = None, csrf: str = "") -> None:
        self.cookies, self.csrf = cookies or {}, csrf
        self.news: dict[str, Any] | None = None
        self._page = secrets.token_hex(16)

    def request(self, path: str, sent: object = None) -> bytes:
        query = "lang=zh_Hans"
        if self.news:
            query += f"&page={self._page}&person={self.news['person']}&after={self.news['version']}"
            query += "&patient=true" * (path == "news")
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        headers = (f"Cookie: {cookies}\r\n" if cookies else "") + (
            f"X-CSRF-Token: {self.csrf}\r\n" if sent else ""
        )
        return request(f"{path}?{query}", headers, sent)

    async def call(self, connection: Connection, path: str, sent: object = None) -> Any:
        answer = await connection.ask(self.request(path, sent))
        self.cookies |= {name.decode(): value.decode() for name, value in _COOKIE.findall(answer.head)}
        return json.loads(answer.body)

    async def load_page(self, connection: Connection) -> None:
        """With every style and script, as on a first visit."""
        for path in dict.fromkeys(_LINKED.findall((await connection.ask(request(""))).body)):
            await connection.ask(request(path.decode()))

    async def open_session(self, connection: Connection) -> None:
        self.csrf = (await self.call(connection, "session"))["csrf"]

    async def show(self, connection: Connection, path: str, sent: object = None) -> str:
        """The HTML of the messages that come."""
        news = await self.call(connection, path, sent)
        if news and (not self.news or news["version"] >= self.news["version"]):
            self.news = news
        return "".join(each["html"] for each in news["messages"]) if news else ""

    async def tap(self, connection: Connection, action: str, origin: int | None) -> str:
        sent = {"key": secrets.token_hex(16), "kind": "tap", "value": action, "origin": origin}
        return await self.show(connection, "input", sent)

    async def listen(self, port: int) -> None:
        """Until it is cancelled."""
        connection = await connect(port)
        try:
            while True:
                await self.show(connection, "news")
        finally:
            connection.transport.abort()
