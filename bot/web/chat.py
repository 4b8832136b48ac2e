"""The requests of a signed-in page: news, taps, text and uploads."""

import asyncio
from functools import lru_cache
from http import HTTPStatus
from io import BytesIO
from math import floor
from typing import Literal

from aiohttp import web
from pydantic import BaseModel, Field

from bot.chat.conversation import expects_file
from bot.i18n import Translator, Vocabulary
from bot.store.tables.common.operator import Operator
from bot.store.tables.people import browsers
from bot.usecases.common.access import is_staff
from bot.usecases.common.context import Context
from bot.usecases.common.vocabulary import service_kind, translator_of
from bot.usecases.people import claims, texted_codes
from bot.web import CHANNEL
from bot.web.handling import StoredInput
from bot.web.pages import HTML, Packed, pages
from bot.web.refusals import HttpRefusal
from bot.web.site import SITE
from bot.web.updates import Key, Number, Place, as_response, megabytes_allowed, news_for
from bot.web.visitors import (
    SEEN_EVERY,
    Visitor,
    browser_of,
    language_of,
    note_visit,
    signed_in,
    token_hash,
    token_of,
    visitor_with,
)
from bot.wording.privacy import privacy_notice
from rules.basics import Text
from rules.findings import finding

routes = web.RouteTableDef()

_LONGEST_TEXT = 4096
_STALL_SECONDS = 60


class Sent(BaseModel):
    key: Key
    kind: Literal["tap", "menu", "text"]
    value: str = Field(min_length=1, max_length=_LONGEST_TEXT, pattern=r"^[^\x00]*$")
    origin: Number | None = None


class SentFile(BaseModel):
    key: Key
    name: str = Field(min_length=1, max_length=255, pattern=r"^[^\x00-\x1f]*$")


@routes.get("/")
async def chat_page(request: web.Request) -> web.Response:
    async with request.app[SITE].database.transaction(writes=False) as tx:
        by_text, by_claim = await texted_codes.is_set_up(tx), await claims.any_claimable(tx)
    t = await translator_for(request)
    words = (t.language, t.vocabulary.kind, t.vocabulary.meeting_name)
    return _chat_page(*words, privacy_line(request, t), by_text, by_claim).response(request, HTML)


@lru_cache(maxsize=32)
def _chat_page(
    language: str, kind: str, meeting_name: Text | None, privacy: str, by_text: bool, by_claim: bool
) -> Packed:
    t = Translator(language, Vocabulary(kind, meeting_name))
    html = pages().render(
        "chat.html", t, longest=_LONGEST_TEXT, privacy=privacy, by_text=by_text, by_claim=by_claim
    )
    return Packed.of(html.encode(errors="replace"))


def privacy_line(request: web.Request, t: Translator) -> str:
    settings = request.app[SITE].settings
    return privacy_notice(t, Operator(settings.operator, settings.operator_contact))


async def translator_for(request: web.Request) -> Translator:
    visitor = await visitor_with(request.app[SITE], token_of(request))
    async with request.app[SITE].database.transaction(writes=False) as tx:
        if visitor:
            return await translator_of(tx, visitor.person)
        return Translator(language_of(request)).about(await service_kind(tx))


@routes.get("/news", allow_head=False)
async def news(request: web.Request) -> web.Response:
    """Waits until there is some, unless the page is only now loading. If none comes, it answers null."""
    site, place = request.app[SITE], _place(request)
    if site.hold_seconds and not await _wait_for_news(request, place):
        return web.Response(body=b"null", content_type="application/json")
    await _deliver(request)
    return as_response(request, await news_for(request, place, with_handling=True))


async def _wait_for_news(request: web.Request, place: Place) -> bool:
    if place.person is None or place.after is None:
        return True
    site, hashed = request.app[SITE], token_hash(token_of(request))
    # On a whole second, since many requests at once cost a fraction of as many one by one.
    until = floor(asyncio.get_running_loop().time() + site.hold_seconds * (2 if place.patient else 1))
    with site.waiting.add(place.person, place.page, place.after) as page:
        while _is_present(request) and not site.waiting.closing:
            async with site.database.transaction(writes=False) as tx:
                unread = await browsers.unread(tx, hashed, CHANNEL)
            if unread is None or (unread.person_id, unread.version) != (place.person, page.version):
                return True
            if site.clock() - unread.seen_at > SEEN_EVERY:
                return True
            if not (unread.has_queued or await page.wait(until)):
                break
            if unread.has_queued or page.has_queued:
                page.has_queued = False
                async with site.deliverer.room:
                    await _deliver(request)
    return False


async def _deliver(request: web.Request) -> None:
    site = request.app[SITE]
    async with site.database.transaction(writes=False) as tx:
        browser = await browser_of(tx, request)
    await note_visit(site, browser)
    await site.deliverer.deliver(browser.person_id, lambda: _is_present(request))


def _is_present(request: web.Request) -> bool:
    return request.transport is not None and not request.transport.is_closing()


@routes.post("/input")
async def take_input(request: web.Request) -> web.Response:
    site, body = request.app[SITE], await read_body(request)
    now = site.clock()  # once it is all here: a request begun early must not be finished after the close
    sent, place = Sent.model_validate_json(body), _place(request)
    async with site.database.transaction(writes=False) as tx:
        browser = await browser_of(tx, request)
    said = StoredInput(person_id=browser.person_id, kind=sent.kind, value=sent.value, origin=sent.origin)
    with site.waiting.answering(browser.person_id, place.page):
        await site.handler.take(f"{browser.id}:{sent.key}", said, now)
        answer = await news_for(request, place)
        site.waiting.sent(answer["person"], place.page, answer["version"])
    return as_response(request, answer)


@routes.post("/upload")
async def take_file(request: web.Request) -> web.Response:
    site, visitor, place = request.app[SITE], await signed_in(request), _place(request)
    if visitor.person.id in site.uploading:  # each is held in memory
        raise HttpRefusal(HTTPStatus.TOO_MANY_REQUESTS, finding("web.too-fast"))
    site.uploading.add(visitor.person.id)
    try:
        await _take_file(request, visitor)
    finally:
        site.uploading.discard(visitor.person.id)
    return as_response(request, await news_for(request, place))


async def _take_file(request: web.Request, visitor: Visitor) -> None:
    site = request.app[SITE]
    sent, content = SentFile.model_validate(dict(request.query)), b""
    # Otherwise the name is enough for the dialogue to say that it wants no file.
    if expects_file(visitor.person.awaiting):
        async with site.database.transaction(writes=False) as tx:
            staff = await is_staff(Context(tx, visitor.person, site.clock(), CHANNEL))
        content = await _read_file(request, megabytes_allowed(site, staff))
        visitor = await signed_in(request)
    said = StoredInput(
        person_id=visitor.person.id, kind="file", value=sent.name.replace("\\", "/").split("/")[-1]
    )
    await site.handler.take(f"{visitor.browser.id}:{sent.key}", said, site.clock(), content)


async def read_body(request: web.Request) -> bytes:
    async with asyncio.timeout(_STALL_SECONDS):
        return await request.read()


async def _read_file(request: web.Request, megabytes: int) -> bytes:
    content, most = BytesIO(), megabytes * 2**20
    while max(content.tell(), request.content_length or 0) <= most:
        async with asyncio.timeout(_STALL_SECONDS):
            chunk = await request.content.readany()
        if not chunk:
            return content.getvalue()
        content.write(chunk)
    raise HttpRefusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, finding("web.file-too-large", most=megabytes))


def _place(request: web.Request) -> Place:
    return Place.model_validate(dict(request.query))
