"""Checks the settings against what they name. It takes no update and sets nothing, so `serve` may run."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from urllib.parse import urlsplit

import aiohttp
from sqlalchemy.exc import DBAPIError
from telegram import WebhookInfo
from telegram.error import TelegramError

from bot.i18n import CHINESE, Translator
from bot.operations.checks import Check, check_database, faults
from bot.operations.messaging_checks import check_mailbox, check_way
from bot.operations.time_stamping import check_time_stamping
from bot.settings import TOKEN, Settings, load_settings
from bot.store import health
from bot.store.tables import interruptions
from bot.store.tables.channels import telegram_bot
from bot.store.tables.channels.telegram_bot import KnownBot
from bot.store.tables.messaging.ways import Way
from bot.telegram.api import api_for
from bot.telegram.errors import explained
from bot.telegram.identity import require_same_bot
from bot.telegram.webhook_health import posts_are_failing
from bot.web.open_files import too_few_files
from rules.findings import Finding, Refused, finding

_ANSWER_SECONDS = 10
_STOPPED_AFTER = timedelta(seconds=30)  # without a heartbeat


async def check_everything(
    now: datetime, language: str = CHINESE, test_to: Mapping[Way, str] = {}
) -> list[Check]:
    """Each way in or out adds its checks to this list. `test_to` has the addresses for test messages."""
    try:
        settings = load_settings()
    except Refused as refused:
        return faults("settings", refused)
    t = Translator(language)
    checks = [*await _telegram(settings, now), *await check_database(settings.database, now)]
    readable = any((each.subject, each.status) == ("database", "ok") for each in checks)
    if address := settings.time_stamp_url:
        checks += await check_time_stamping(address, settings.database if readable else None)
    if not (settings.operator and settings.operator_contact):
        checks.append(Check("settings", "warning", finding("doctor.no-operator")))
    if few := too_few_files():
        checks.append(Check("web", "warning", few))
    return [
        *checks,
        await _web(settings),
        *await check_way("sms", settings, t, test_to.get("sms")),
        *await check_way("email", settings, t, test_to.get("email")),
        *await check_mailbox(settings),
    ]


async def _telegram(settings: Settings, now: datetime) -> list[Check]:
    if settings.telegram_token is None:
        return [Check("token", "warning", finding("doctor.no-token"))]
    known, trouble = await _on_record(settings, now)
    checks = []
    try:
        async with api_for(settings) as api:
            await api.identify()
            if proxy := api.transport.proxy:
                checks.append(
                    Check("proxy", "ok", finding("doctor.proxy", name=proxy.name, proxy=proxy.shown))
                )
            require_same_bot(api, known, settings)
            checks.append(Check("token", "ok", finding("doctor.token", link=api.link)))
            checks.append(_webhook(await api.get_webhook_info(), settings, now))
    except Refused as refused:
        of_proxy = api.transport.fault or "proxy" in refused.findings[0].figures
        return checks + faults("proxy" if of_proxy else "token", refused)
    except TelegramError as error:
        return checks + faults("webhook", explained(error, settings.telegram_api))
    if trouble:  # the service may have another environment, and only it meets a rival poller
        checks.append(Check("token", "fault", finding("doctor.telegram-trouble", why=trouble)))
    return checks


async def _on_record(settings: Settings, now: datetime) -> tuple[KnownBot, Finding | None]:
    with suppress(Refused, DBAPIError, OSError):  # the database has its own check
        async with health.open_unmigrated(settings.database) as tx:
            beat = (await interruptions.last_pulses(tx)).get("service")
            runs = beat is not None and now - beat < _STOPPED_AFTER
            return await telegram_bot.known(tx), await telegram_bot.trouble(tx) if runs else None
    return KnownBot(), None


def _webhook(info: WebhookInfo, settings: Settings, now: datetime) -> Check:
    wanted, pending = settings.webhook_url or "", info.pending_update_count
    if info.url != wanted:
        if not info.url:
            return Check("webhook", "fault", finding("doctor.webhook-unset", address=wanted, pending=pending))
        # Only its host, as another program's address may have a secret in its path.
        other = finding("doctor.webhook-other", host=urlsplit(info.url).hostname, pending=pending)
        return Check("webhook", "fault", other)
    if not wanted:
        return Check("webhook", "ok", finding("doctor.polling", pending=pending))
    if info.last_error_date is None:
        return Check("webhook", "ok", finding("doctor.webhook", address=wanted, pending=pending))
    said = TOKEN.sub("[hidden]", info.last_error_message or "")
    failed = finding(
        "doctor.webhook-error", address=wanted, pending=pending, time=info.last_error_date, said=said
    )
    return Check("webhook", "fault" if posts_are_failing(info, now) else "warning", failed)


async def _web(settings: Settings) -> Check:
    if (address := settings.web_url) is None:
        return Check("web", "ok" if settings.telegram_token else "warning", finding("doctor.web-local"))
    try:
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_ANSWER_SECONDS)) as session,
            session.get(f"{address}readyz", allow_redirects=False) as response,
        ):
            ready = response.status == 200 and (await response.json())["ready"] is True
            answer = f"HTTP {response.status}"
    except (aiohttp.ClientError, OSError, ValueError, TypeError, KeyError) as error:
        ready, answer = False, type(error).__name__
    if not ready:
        return Check("web", "fault", finding("doctor.web-silent", address=address, answer=answer))
    if not address.startswith("https:"):
        return Check("web", "warning", finding("serve.web-unencrypted"))
    return Check("web", "ok", finding("doctor.web", address=address))
