"""`serve`: runs the bot until it is told to stop."""

import sys
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, suppress
from typing import TYPE_CHECKING, TypeVar

import typer

from bot.cli.console import say, translator

if TYPE_CHECKING:
    from bot.service import Service
    from bot.settings import Settings

app = typer.Typer()

# How long a thread that reads a register or counts may keep a ballot waiting at each step.
_THREAD_SECONDS = 0.0002

Started = TypeVar("Started")


@app.command(help="serve.help")
def serve() -> None:
    import asyncio

    from bot.logs import start_logging
    from bot.service import running
    from bot.settings import load_settings

    settings = load_settings()
    start_logging(settings.log_level)
    tune_interpreter()
    asyncio.run(until_stopped(running(settings), lambda service: _announce(service, settings)))
    say(translator()("serve.stopped"))


def tune_interpreter() -> None:
    import gc

    sys.setswitchinterval(_THREAD_SECONDS)
    gc.freeze()  # or each full collection stops every ballot to walk the modules just loaded
    gc.set_threshold(20_000)


async def until_stopped(
    service: AbstractAsyncContextManager[Started], announce: Callable[[Started], None]
) -> None:
    import asyncio
    import signal

    async def run() -> None:
        async with service as started:
            announce(started)
            await asyncio.Future()

    serving = asyncio.create_task(run())
    for number in (signal.SIGTERM, signal.SIGINT):
        with suppress(NotImplementedError):  # on Windows, asyncio itself cancels us on Ctrl+C
            asyncio.get_running_loop().add_signal_handler(
                number, lambda: serving.cancelling() or serving.cancel()
            )
    if sys.platform == "win32":  # Ctrl+Break would otherwise end the process at once
        loop = asyncio.get_running_loop()
        signal.signal(signal.SIGBREAK, lambda *_: loop.call_soon_threadsafe(serving.cancel))
    with suppress(asyncio.CancelledError):
        await serving


def _announce(service: "Service", settings: "Settings") -> None:
    from bot.store.engine.database import shown
    from bot.web.open_files import too_few_files

    t = translator()
    say(t("serve.running", addresses=service.addresses), "bold green")
    say(t("serve.database", path=shown(settings.database)))
    if not service.database.leads:
        say(t("serve.follows"))
    if settings.telegram_token is None:
        say(t("serve.web-only"))
    elif service.telegram_trouble or len(service.addresses) == 1:
        say(t("serve.telegram-waits", why=service.telegram_trouble or ""), "yellow")
    elif settings.webhook_url:
        say(t("serve.webhook", address=settings.webhook_url))
    if settings.web_url is None:
        say(t("serve.web-local"))
    elif not settings.web_url.startswith("https:"):
        say(t("serve.web-unencrypted"), "yellow")
    if few := too_few_files():
        say(t.explain(few), "yellow")
    if invitation := service.first_staff:
        say()
        say(t("serve.first-staff", expires=invitation.expires_at))
        # There is none before Telegram has named the bot, if the web chat has no public address.
        for link in invitation.links or [f"{service.web_address}#{invitation.code}"]:
            say(f"  {link}", "bold")
        say(t("serve.first-staff-code", code=invitation.code))
        say()
    say(t("serve.how-to-stop"))
