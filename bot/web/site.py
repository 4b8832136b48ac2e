"""What every request's handler is given."""

from dataclasses import dataclass, field

from aiohttp import web

from bot.settings import Settings
from bot.store.engine.database import Database
from bot.throttle import Throttle
from bot.usecases.common.context import Clock
from bot.usecases.counting.tally import REFRESH_EVERY
from bot.web.delivery import Deliverer
from bot.web.handling import Handler
from bot.web.waiting import WaitingPages


@dataclass(frozen=True)
class Site:
    settings: Settings
    database: Database
    clock: Clock
    handler: Handler
    deliverer: Deliverer
    waiting: WaitingPages
    path: str = "/"  # as the browser sees it
    secure: bool = False
    framed: bool = False  # whether a page of the same origin may show it in a frame
    hold_seconds: float = 25  # how long a request for news waits for some
    pause_seconds: float = 0  # and how long the page waits before the next
    dashboard_seconds: float = REFRESH_EVERY.total_seconds()
    uploading: set[int] = field(default_factory=set)  # people
    by_browser: Throttle = field(default_factory=lambda: Throttle(burst=120, per_second=5))
    # Enough for 5,000 holders at one address to ask for a code and type it, within two minutes.
    by_network: Throttle = field(default_factory=lambda: Throttle(burst=600, per_second=100))


SITE = web.AppKey("site", Site)
