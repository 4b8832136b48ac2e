"""Mandates: appointing a proxy, and acting as one."""

from bot.chat.proxies import (
    allocating,
    choosing,
    director_proxies,
    instructing,
    offers,
    overview,
    signing,
)
from bot.chat.routes import Routes

routes = Routes.of(allocating, choosing, director_proxies, instructing, offers, overview, signing)
