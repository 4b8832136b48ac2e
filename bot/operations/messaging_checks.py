"""`doctor`'s checks of SMS, e-mail and the ballot mailbox. Nothing is sent unless an address is given."""

import asyncio
from contextlib import suppress
from secrets import token_hex
from urllib.parse import urlsplit

from sqlalchemy.exc import DBAPIError

from bot.i18n import Translator
from bot.mailbox.imap import Unread, connected
from bot.messaging.channel import provider_for
from bot.messaging.provider import TIMEOUT_SECONDS, Provider, Unsent
from bot.messaging.set_up import terms_in
from bot.messaging.smtp import Smtp
from bot.operations.checks import Check, faults
from bot.settings import Settings
from bot.store import health
from bot.store.tables.common import meetings
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.messages import Content
from bot.store.tables.messaging.ways import Way
from bot.usecases.common.context import system_clock
from bot.usecases.messaging.composing import compose
from rules.findings import Refused, finding


async def check_way(way: Way, settings: Settings, t: Translator, test_to: str | None) -> list[Check]:
    """Nothing for a way that is neither set up nor to be tried."""
    if way not in terms_in(settings, ""):
        return [Check(way, "fault", finding(f"messaging.not-set-up.{way}"))] if test_to else []
    try:
        provider = provider_for(way, settings, system_clock)
    except Refused as refused:
        return faults(way, refused)
    try:
        if test_to:
            checks = [await _send_test(way, provider, settings, t, test_to)]
        elif isinstance(provider, Smtp):
            checks = [await _mail_server(provider, settings)]
        else:
            checks = [await _sms_provider(settings)]
    finally:
        await provider.close()
    if way == "sms" and settings.sms_gateway and not settings.sms_gateway_secret:
        checks.append(Check(way, "warning", finding("doctor.gateway-unsigned")))
    with suppress(Refused, DBAPIError, OSError):  # the database has its own check
        async with health.open_unmigrated(settings.database) as tx:
            if trouble := await ways.trouble_of(tx, way):
                checks.append(Check(way, "warning", finding("doctor.sending-trouble", why=trouble)))
    return checks


async def _sms_provider(settings: Settings) -> Check:
    """Only a connection: any request might send a text, and the address's query may hold a key."""
    url = urlsplit(settings.sms_gateway or settings.sms_alibaba_endpoint)
    secure = url.scheme == "https"
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            port = url.port or (443 if secure else 80)
            _, writer = await asyncio.open_connection(url.hostname, port, ssl=secure or None)
    except (OSError, UnicodeError) as error:
        return Check("sms", "fault", finding("doctor.sms-silent", host=url.netloc, why=type(error).__name__))
    writer.transport.abort()
    return Check("sms", "ok", finding("doctor.sms", host=url.netloc))


async def _mail_server(smtp: Smtp, settings: Settings) -> Check:
    host = f"{settings.smtp_host}:{settings.smtp_port}"
    try:
        await smtp.check()
    except Unsent as unsent:
        key = "doctor.email-password" if unsent.pause else "doctor.email-silent"
        return Check("email", "fault", finding(key, host=host, why=unsent.why))
    return Check("email", "ok", finding("doctor.email", host=host, sender=settings.smtp_from))


async def _send_test(way: Way, provider: Provider, settings: Settings, t: Translator, address: str) -> Check:
    sender, subject = settings.sender_name or t("messaging.sender"), t("doctor.test.subject")
    if way == "sms":  # as a notice, since a provider takes only the templates that it has reviewed
        content = compose(
            t, way, "notice", {"sender": sender, "meeting": subject, "link": settings.web_url or "-"}
        )
    else:
        content = Content(text=t("doctor.test.mail"), subject=subject, params={"sender": sender})
    try:
        await provider.send(token_hex(16), address, "notice", content)
    except Unsent as unsent:
        return Check(way, "fault", finding("doctor.test.unsent", address=address, why=unsent.why))
    return Check(way, "ok", finding("doctor.test.sent", address=address))


async def check_mailbox(settings: Settings) -> list[Check]:
    """It opens the folders read-only, and fetches nothing."""
    if not settings.imap_host:
        return []
    address = (settings.imap_address or "").lower()
    try:
        async with connected(settings) as server:
            for folder in (folders := await server.folders()):
                await server.open(folder, readonly=True)
        checks = [Check("mailbox", "ok", finding("mailbox.doctor.read", address=address, folders=folders))]
    except Unread as error:
        why = finding(f"mailbox.trouble.{error.why}")
        checks = [Check("mailbox", "fault", finding("mailbox.state.trouble", address=address, why=why))]
    if not settings.smtp_host:
        checks.append(Check("mailbox", "warning", finding("mailbox.state.no-answers")))
    with suppress(Refused, OSError, DBAPIError):  # the database has a check of its own
        async with health.open_unmigrated(settings.database) as tx:
            current = await meetings.with_status(tx, "published")
        if others := [each.id for each in current if (each.details.contact_email or "").lower() != address]:
            unnamed = finding("mailbox.doctor.unnamed", address=address, meetings=others)
            checks.append(Check("mailbox", "warning", unnamed))
    return checks
