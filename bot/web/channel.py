"""The whole web channel, as one thing to start and stop."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import timedelta
from functools import partial
from urllib.parse import urlsplit

from aiohttp import web

from bot.jobs import Jobs
from bot.settings import Settings
from bot.store.engine.database import Database
from bot.store.tables.channels import transcripts
from bot.store.tables.common import rate_limits
from bot.store.tables.people import browsers, sign_in_codes
from bot.usecases.common.context import Clock
from bot.usecases.people.limits import TEXTS_A_DAY
from bot.web import chat, dashboard, downloads, sign_in
from bot.web.delivery import Deliverer
from bot.web.desk.frame import Desk
from bot.web.desk.sections import SECTIONS
from bot.web.endpoints import Endpoints, answering
from bot.web.guards import add_headers, guard
from bot.web.handling import Handler
from bot.web.open_files import raise_open_file_limit
from bot.web.pages import pages
from bot.web.public_page import PublicPages
from bot.web.site import SITE, Site
from bot.web.visitors import IDLE_LIMIT
from bot.web.waiting import WaitingPages
from rules.findings import refusal

AppFactory = Callable[[Site], web.Application]

USUAL_PORT = 8080

_LARGEST_BODY = 64 * 2**10  # but for uploads, which are read as a stream
_MESSAGES_LAST = timedelta(days=180)
_SWEEP_SECONDS = 60


def chat_app(site: Site) -> web.Application:
    app = web.Application(middlewares=[guard], client_max_size=_LARGEST_BODY)
    app[SITE] = site
    app.add_routes([*chat.routes, *downloads.routes, *sign_in.routes, *dashboard.routes])
    app.add_routes(PublicPages(site).routes)
    app.add_routes(Desk(SECTIONS).routes)
    app.router.add_get("/static/{edition}/{name}", pages().static)
    app.on_response_prepare.append(add_headers)
    return app


@asynccontextmanager
async def web_channel(
    settings: Settings, database: Database, clock: Clock, make_app: AppFactory, endpoints: Endpoints
) -> AsyncIterator[str]:
    """Yields the address at which people find the chat."""
    public = urlsplit(settings.web_url or "")
    raise_open_file_limit()
    async with Jobs() as jobs:
        handler, waiting = Handler(database, clock, jobs), WaitingPages(database, jobs)
        path, secure = public.path or "/", public.scheme == "https"
        site = Site(settings, database, clock, handler, Deliverer(database, clock), waiting, path, secure)
        app = make_app(site)
        app.middlewares.insert(0, answering(endpoints))
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=5)
        await runner.setup()
        try:
            await sign_in.save_limits(site)
            await waiting.start()
            local = await _listen(runner, settings)
            jobs.repeat("Resuming web inputs", handler.resume)
            asked = database.listen(sign_in_codes.TOPIC)
            jobs.repeat("Sending sign-in codes", partial(sign_in.send_codes, site, jobs, asked))
            jobs.repeat("Clearing what has expired", partial(_sweep, site, jobs))
            yield settings.web_url or local
        finally:
            waiting.close()
            await runner.cleanup()


async def _listen(runner: web.AppRunner, settings: Settings) -> str:
    host, port = settings.web_host, USUAL_PORT if settings.web_port is None else settings.web_port
    # Any free port will do only where nothing, such as a proxy, can be counting on the usual one.
    unbound = settings.web_port is None and settings.web_url is None
    for each in (port, 0) if unbound else (port,):
        try:
            await web.TCPSite(runner, host, each, backlog=1024).start()
        except OSError:
            continue
        shown = "127.0.0.1" if host == "0.0.0.0" else "::1" if host == "::" else host
        return f"http://{f'[{shown}]' if ':' in shown else shown}:{runner.addresses[0][1]}/"
    raise refusal("serve.cannot-listen", host=host, port=str(port))


async def _sweep(site: Site, jobs: Jobs) -> None:
    now = site.clock()
    async with site.database.transaction(routine=True) as tx:
        await transcripts.drop_expired(tx, now, now - _MESSAGES_LAST)
        await browsers.drop_unseen_since(tx, now - IDLE_LIMIT)
        await sign_in_codes.drop_older(tx, now - TEXTS_A_DAY.span)
        await rate_limits.drop_ended_allowances(tx, now)
    await jobs.sleep(_SWEEP_SECONDS)
