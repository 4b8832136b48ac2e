"""Who a request is from: its cookie, its network, its language and its kind of browser."""

import logging
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from hashlib import sha256
from http import HTTPStatus
from ipaddress import IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from aiohttp import web

from bot.i18n import language_for
from bot.store.engine.database import Transaction
from bot.store.tables.common import people
from bot.store.tables.common.people import Person
from bot.store.tables.people import browsers
from bot.store.tables.people.browsers import Browser
from bot.web.refusals import HttpRefusal
from bot.web.site import SITE, Site
from rules.findings import finding

log = logging.getLogger(__name__)

IDLE_LIMIT = timedelta(days=180)
SEEN_EVERY = timedelta(hours=6)

# The first that matches: most browsers also name the ones that they are built on.
_PROGRAMS = {
    "MicroMessenger": "WeChat",
    "Edg": "Edge",
    "HuaweiBrowser": "Huawei",
    "Firefox": "Firefox",
    "Chrome": "Chrome",
    "Safari": "Safari",
}
_SYSTEMS = ("iPhone", "iPad", "Harmony", "Android", "Windows", "Mac", "Linux")


@dataclass(frozen=True)
class Visitor:
    browser: Browser
    person: Person


def digest(purpose: str, *secret: str) -> str:
    return sha256("\n".join([purpose, *secret]).encode(errors="replace")).hexdigest()


def token_hash(token: str) -> str:
    return digest("stored", token)


def csrf_for(token: str) -> str:
    return digest("csrf", token)


def new_token() -> str:
    return secrets.token_hex(32)


def token_of(request: web.Request) -> str:
    if "Cookie" not in request.headers:  # the public page's crowd has none to parse
        return ""
    return request.cookies.get(_cookie_name(request.app[SITE]), "")


def mark_of(request: web.Request) -> str:
    """A second cookie, which signing out leaves, shows that two accounts have used one browser."""
    mark = request.cookies.get(f"{_cookie_name(request.app[SITE])}-browser", "")
    return mark if mark.isascii() and mark.isalnum() else digest("mark", token_of(request))


def set_mark(site: Site, response: web.StreamResponse, mark: str) -> None:
    _set_cookie(site, response, f"{_cookie_name(site)}-browser", mark)


def set_token(site: Site, response: web.StreamResponse, token: str) -> None:
    _set_cookie(site, response, _cookie_name(site), token)


def _set_cookie(site: Site, response: web.StreamResponse, name: str, value: str) -> None:
    response.set_cookie(
        name,
        value,
        max_age=int(IDLE_LIMIT.total_seconds()),
        path=site.path,
        secure=site.secure,
        httponly=True,
        samesite="Lax",
    )


def _cookie_name(site: Site) -> str:
    if site.path != "/":
        return f"bondvote-{digest('path', site.path)[:8]}"
    # The prefix stops a neighbouring subdomain from planting one.
    return "__Host-bondvote" if site.secure else "bondvote"


async def _browser_with(tx: Transaction, token: str, now: datetime) -> Browser | None:
    browser = await browsers.find(tx, token_hash(token)) if token else None
    return browser if browser and now - browser.seen_at <= IDLE_LIMIT else None


async def is_signed_in(request: web.Request) -> bool:
    async with request.app[SITE].database.transaction(writes=False) as tx:
        return await _browser_with(tx, token_of(request), request.app[SITE].clock()) is not None


async def visitor_with(site: Site, token: str) -> Visitor | None:
    async with site.database.transaction(writes=False) as tx:
        browser = await _browser_with(tx, token, site.clock())
        return Visitor(browser, await people.get(tx, browser.person_id)) if browser else None


async def signed_in(request: web.Request) -> Visitor:
    async with request.app[SITE].database.transaction(writes=False) as tx:
        browser = await browser_of(tx, request)
        return Visitor(browser, await people.get(tx, browser.person_id))


async def browser_of(tx: Transaction, request: web.Request) -> Browser:
    if browser := await _browser_with(tx, token_of(request), request.app[SITE].clock()):
        return browser
    raise HttpRefusal(HTTPStatus.UNAUTHORIZED, finding("web.signed-out"))


async def note_visit(site: Site, browser: Browser) -> None:
    if site.clock() - browser.seen_at > SEEN_EVERY:
        async with site.database.transaction() as tx:
            await browsers.update(tx, browser.id, seen_at=site.clock())


def language_of(request: web.Request) -> str:
    return language_for(request.query.get("lang") or request.headers.get("Accept-Language", "").strip("* "))


def label_of(request: web.Request) -> str:
    agent = request.headers.get("User-Agent", "")
    program = next((name for sign, name in _PROGRAMS.items() if sign in agent), "")
    return " · ".join(filter(None, [program, next((each for each in _SYSTEMS if each in agent), "")]))


def network_of(request: web.Request) -> str:
    forwarded = ",".join(request.headers.getall("X-Forwarded-For", [])).split(",")
    network = client_network([*forwarded, request.remote or ""], request.app[SITE].settings.trusted_proxies)
    if forwarded[0] and network.partition("/")[0] == request.remote != forwarded[-1].strip():
        _warn_of_proxy(request.remote)
    return network


@lru_cache(maxsize=256)  # so that it is said once
def _warn_of_proxy(address: str) -> None:
    if ip_address(address).is_private:
        log.warning(
            "The proxy at %s is missing from BONDVOTE_WEB_PROXIES, so its visitors share one limit", address
        )


def client_network(hops: Sequence[str], trusted: Sequence[IPv4Network | IPv6Network]) -> str:
    """The nearest hop that is not a proxy of ours. Whatever stands before it, the client wrote."""
    network = ""
    for hop in reversed(hops):
        try:
            address = ip_address(_without_port(hop.strip()))
        except ValueError:
            break
        if isinstance(address, IPv6Address):
            address = address.ipv4_mapped or address
        # One subscriber has a whole /64.
        network = str(ip_network((address, 64 if address.version == 6 else 32), strict=False))
        if not any(address in each for each in trusted):
            break
    return network


def _without_port(hop: str) -> str:
    if hop.startswith("["):
        return hop[1:].partition("]")[0]
    return hop.partition(":")[0] if hop.count(":") == 1 else hop
