"""Copies into the database the settings that use cases go by, so that every process sees the same."""

from datetime import datetime, timedelta

from bot.settings import Settings
from bot.store.engine.database import Transaction
from bot.store.tables.common import operator
from bot.store.tables.interruptions import last_pulses
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.ways import WAYS, Terms, Way
from bot.store.tables.people.browsers import close_entrance
from bot.store.tables.people.invitations import set_entrance
from bot.usecases.people.devices import WEB

_SILENT_WHEN_STOPPED = timedelta(minutes=1)


def terms_in(settings: Settings, web_address: str) -> dict[Way, Terms]:
    """Of the ways that are set up."""
    shared = {"sender": settings.sender_name, "web_url": web_address}
    found: dict[Way, Terms] = {}
    if settings.sms_gateway or settings.sms_alibaba_key_id:
        found["sms"] = Terms(**shared, daily_cap=settings.sms_daily_cap, quiet_hours=settings.quiet_hours)
    if settings.smtp_host:
        found["email"] = Terms.model_validate(shared)
    return found


async def record_settings(tx: Transaction, settings: Settings, web_address: str) -> None:
    await operator.save(tx, operator.Operator(settings.operator, settings.operator_contact))
    if settings.web_url or settings.telegram_token is None:
        # The code goes in the fragment, which no server is sent and so none logs.
        await set_entrance(tx, WEB, f"{web_address}#")
    else:  # invitations must not offer, beside Telegram, an address that only this machine can reach
        await close_entrance(tx, WEB)
    set_up = terms_in(settings, web_address)
    for way in WAYS:
        await (ways.save(tx, way, set_up[way]) if way in set_up else ways.remove(tx, way))


async def record_unless_serving(tx: Transaction, settings: Settings, web_address: str, now: datetime) -> None:
    """For a command. A running service goes by the settings that it started with, so those stand."""
    beat = (await last_pulses(tx)).get("service")
    if beat is None or now - beat > _SILENT_WHEN_STOPPED:
        await record_settings(tx, settings, web_address)
