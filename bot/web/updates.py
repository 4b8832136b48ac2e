"""What a page is told: its new and changed messages, and what the chat is waiting for."""

import zlib
from datetime import datetime
from typing import Annotated, Any

from aiohttp import web
from pydantic import BaseModel, Field
from pydantic_core import to_json

from bot.chat.conversation import expects_file
from bot.chat.home import menu_for
from bot.chat.screen import Menu, Screen
from bot.i18n import Translator
from bot.store.tables.channels import inbox, transcripts
from bot.store.tables.channels.transcripts import Message
from bot.store.tables.common import people
from bot.usecases.common.access import is_staff
from bot.usecases.common.context import Context
from bot.usecases.common.vocabulary import translator_of
from bot.web import CHANNEL
from bot.web.pages import pages, takes_gzip
from bot.web.site import SITE, Site
from bot.web.transcript import FILES_LAST
from bot.web.visitors import browser_of

Number = Annotated[int, Field(ge=0, lt=2**31)]
Key = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]  # the page makes one for itself and for each input

_PAGE = 20
_MOST_CHANGES = 100
_GZIP_4_KB_WINDOW = 16 + 12
_OTHERS_MEGABYTES = 20  # only staff send registers


class Place(BaseModel):
    """How far the page has read, and whose transcript that was."""

    page: Key | None = None
    person: Number | None = None
    after: Number | None = None
    before: Number | None = None
    patient: bool = False  # it will wait twice as long for news, so that it asks half as often


def megabytes_allowed(site: Site, staff: bool) -> int:
    return site.settings.web_upload_mb if staff else min(_OTHERS_MEGABYTES, site.settings.web_upload_mb)


async def news_for(request: web.Request, place: Place, *, with_handling: bool = False) -> dict[str, Any]:
    """The changes `after` a version or, with none, a page of the latest messages `before` an id.

    `with_handling` adds the keys of the person's inputs that have arrived and are not yet answered.
    """
    site = request.app[SITE]
    async with site.database.transaction(writes=False) as tx:
        # Their input may have changed their language, or who they are.
        person, now = await people.get(tx, (await browser_of(tx, request)).person_id), site.clock()
        t = await translator_of(tx, person)
        head, staff = await transcripts.head(tx, person.id), await is_staff(Context(tx, person, now, CHANNEL))
        unfinished = await inbox.unfinished_from(tx, CHANNEL, str(person.id)) if with_handling else {}
        after = place.after if place.person == person.id else None
        restored = after is not None and after > head.version  # from a backup, which the page is ahead of
        if after is None or restored:
            found = await transcripts.latest(tx, person.id, place.before, _PAGE + 1)
            messages, version = found[:_PAGE], head.version
        else:
            found = messages = await transcripts.changed_after(tx, person.id, after, _MOST_CHANGES)
            version = messages[-1].version if len(messages) == _MOST_CHANGES else head.version
    menu = Menu.model_validate_json(head.menu) if head.menu else menu_for(t, staff)
    most = megabytes_allowed(site, staff)
    return {
        "person": person.id,
        "name": person.name,
        "language": person.language,
        "staff": staff,
        "menu": menu.commands,
        "wants": "file" if expects_file(person.awaiting) else "text" if person.awaiting else None,
        "upload": {"bytes": most * 2**20, "refusal": t("web.file-too-large", most=most)},
        "version": version,
        "restored": restored,
        "handling": [key.partition(":")[2] for key in unfinished],
        "pause": site.pause_seconds,
        "earlier": len(found) > len(messages),
        "messages": [_drawn(t, each, now) for each in sorted(messages, key=lambda each: each.id)],
    }


def as_response(request: web.Request, news: dict[str, Any]) -> web.Response:
    body, headers = to_json(news), {"Content-Type": "application/json; charset=utf-8"}
    if takes_gzip(request):
        # aiohttp's own would set up a quarter of a megabyte for these few thousand bytes, and use a thread.
        packer = zlib.compressobj(1, wbits=_GZIP_4_KB_WINDOW, memLevel=4)
        body, headers["Content-Encoding"] = packer.compress(body) + packer.flush(), "gzip"
    return web.Response(body=body, headers=headers)


def _drawn(t: Translator, message: Message, now: datetime) -> dict[str, Any]:
    fresh = message.unmasked_until is not None and now < message.unmasked_until
    html = pages().render(
        "message.html",
        t,
        message=message,
        screen=Screen.model_validate_json((fresh and message.unmasked) or message.screen),
        codes_shown=fresh,
        file_until=(message.written_at + FILES_LAST).replace(second=0, microsecond=0),
        now=now,
    )
    return {"id": message.id, "version": message.version, "html": html}
