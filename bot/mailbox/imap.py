"""One connection to the mail server. IMAPClient blocks, so each command runs in a thread."""

import asyncio
import re
import ssl
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from importlib.metadata import version
from typing import Any, Literal

from imapclient import SEEN, IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, LoginError

from bot.settings import Settings
from bot.store.engine.schema import batches
from bot.usecases.common.public_address import is_loopback

_TIMEOUT_SECONDS = 30
_TLS_PORT = 993
_NOT_RECEIVED = {b"\\sent", b"\\drafts", b"\\noselect", b"\\nonexistent"}
# For the servers that do not mark them.
_NOT_RECEIVED_NAMES = re.compile(
    r"(inbox[./])?(sent( messages| items| mail)?|drafts?|outbox|calendar|contacts|tasks|notes|journal"
    r"|已发送(邮件)?|草稿[箱夹]?|发件箱|日历|联系人|任务|便笺|日记)",
    re.IGNORECASE,
)

Trouble = Literal["unreachable", "certificate", "login", "refused"]


class Unread(Exception):
    """It holds no word of the server's, which may repeat a password."""

    def __init__(self, why: Trouble) -> None:
        super().__init__(why)
        self.why = why


@dataclass(frozen=True, slots=True)
class Listed:
    uid: int
    received_at: datetime
    size: int


async def _call(command: Callable[..., Any], *arguments: object) -> Any:
    try:
        return await asyncio.to_thread(command, *arguments)
    except LoginError:
        raise Unread("login") from None
    except ssl.SSLCertVerificationError:
        raise Unread("certificate") from None
    except (OSError, IMAPClientAbortError):
        raise Unread("unreachable") from None
    except (IMAPClientError, ValueError):
        raise Unread("refused") from None


class Connection:
    def __init__(self, client: IMAPClient) -> None:
        self._client = client

    async def folders(self) -> list[str]:
        """Junk and the bin too, since a filter or a person may have moved a ballot there."""
        others = [
            name
            for flags, _, name in await _call(self._client.list_folders)
            if not _NOT_RECEIVED & {flag.lower() for flag in flags}
            and not _NOT_RECEIVED_NAMES.fullmatch(name)
        ]
        return ["INBOX", *(name for name in others if name.upper() != "INBOX")]

    async def open(self, folder: str, readonly: bool = False) -> int:
        """Returns its UIDVALIDITY."""
        return int((await _call(self._client.select_folder, folder, readonly)).get(b"UIDVALIDITY", 0))

    async def listed(self, since: datetime, known: set[int]) -> list[Listed]:
        """Whether read or not. A search goes by whole days, and some servers ignore it."""
        uids = await _call(self._client.search, ["SINCE", since.date() - timedelta(days=2)])
        found = []
        for some in batches(sorted(set(uids) - known), 500):
            fetched = await _call(self._client.fetch, some, ["INTERNALDATE", "RFC822.SIZE"])
            for uid, facts in fetched.items():
                if facts.get(b"INTERNALDATE") is None:
                    raise Unread("refused")
                found.append(Listed(uid, facts[b"INTERNALDATE"], facts.get(b"RFC822.SIZE", 0)))
        return sorted(
            (each for each in found if each.received_at >= since), key=lambda each: each.received_at
        )

    async def fetch(self, uid: int, *, whole: bool) -> bytes:
        """It stays unread on the server."""
        section = "[]" if whole else "[HEADER]"
        found = await _call(self._client.fetch, [uid], [f"BODY.PEEK{section}"])
        content = found.get(uid, {}).get(f"BODY{section}".encode())
        if not isinstance(content, bytes):
            raise Unread("refused")
        return content

    async def mark_read(self, uid: int) -> None:
        await _call(self._client.add_flags, [uid], [SEEN], True)


@asynccontextmanager
async def connected(settings: Settings) -> AsyncIterator[Connection]:
    host, password = settings.imap_host or "", settings.imap_password
    local = is_loopback(f"//[{host}]" if ":" in host else f"//{host}")
    security = settings.imap_security or (
        "tls" if settings.imap_port == _TLS_PORT else "none" if local else "starttls"
    )
    context = None if security == "none" else await asyncio.to_thread(ssl.create_default_context)
    client = await _call(
        lambda: IMAPClient(
            host, settings.imap_port, ssl=security == "tls", ssl_context=context, timeout=_TIMEOUT_SECONDS
        )
    )
    client.normalise_times = False
    try:
        if security == "starttls":
            await _call(client.starttls, context)
        user = settings.imap_user or settings.imap_address
        await _call(client.login, user, password.get_secret_value() if password else "")
        if await _call(client.has_capability, "ID"):  # 163 and 126 open no folder without it
            with suppress(Unread):
                await _call(client.id_, {"name": "bondvote", "version": version("bondvote")})
        yield Connection(client)
        with suppress(Unread):
            await _call(client.logout)
    finally:
        with suppress(OSError):
            client.socket().shutdown(2)  # first, which frees a thread that still waits for an answer
        with suppress(OSError):
            client.shutdown()
