import asyncio
import logging
import os
import signal
import sys
from asyncio.subprocess import PIPE
from pathlib import Path

import pytest

from bot.i18n import LANGUAGES, Translator
from bot.logs import DiscreetFormatter
from bot.scheduler import Scheduler
from bot.service import running
from bot.settings import Settings, load_settings
from rules.findings import Refused
from tests.support.running_bot import running_bot
from tests.support.telegram_standin import BotApi

TOKEN = "7000000001:AAstand-in-token-of-the-usual-length"


@pytest.fixture
async def api():
    async with BotApi(TOKEN) as started:
        yield started


async def serve(api, **settings):
    settings = {"TELEGRAM_API": api.url, "TELEGRAM_TOKEN": TOKEN, "LANGUAGE": "en"} | settings
    environment = os.environ | {f"BONDVOTE_{name}": value for name, value in settings.items()}
    command = (sys.executable, "-c", "from bot.cli.main import main; main()", "serve")
    return await asyncio.create_subprocess_exec(*command, env=environment, stdout=PIPE, stderr=PIPE)


async def refusal_to_start(**settings):
    with pytest.raises(Refused) as refused:
        async with running(Settings(**settings)):
            pass
    (fault,) = refused.value.findings
    assert not any("stand-in-token" in Translator(language).explain(fault) for language in LANGUAGES)
    return fault.code


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
async def test_the_real_process_prints_the_first_staff_link_serves_and_stops_cleanly(
    api, database_path, stop
):
    process = await serve(api, DATABASE=f"sqlite:///{database_path}", LOG_LEVEL="debug")
    try:
        async with asyncio.timeout(60):
            printed = (await process.stdout.readuntil(b"Ctrl+C")).decode()
            trustee = api.user("Wang", "en")
            trustee.open_link(next(word for word in printed.split() if "?start=" in word))
            await trustee.reply()
            process.send_signal(stop)
            rest, logged = (each.decode() for each in await process.communicate())
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    assert process.returncode == 0
    assert "Stopped" in rest
    assert "ERROR" not in logged
    assert "stand-in-token" not in printed + rest + logged
    assert api.faults == []
    async with running(
        Settings(telegram_token=TOKEN, telegram_api=api.url, database=database_path)
    ) as service:
        assert service.first_staff is None


async def test_the_real_process_says_in_the_chosen_language_that_its_token_was_refused(api, database_path):
    process = await serve(api, TELEGRAM_TOKEN="7000000001:wrong-token", LANGUAGE="zh")
    _, complaint = await process.communicate()
    assert process.returncode == 2
    assert complaint.decode().startswith(f"{api.url} 拒绝了机器人令牌")
    assert b"wrong-token" not in complaint


async def test_each_reason_not_to_start_is_named(api, database_path, tmp_path):
    good = {"telegram_token": TOKEN, "telegram_api": api.url, "database": database_path}
    (tmp_path / "notes.txt").write_text("not a database, though long enough to be taken for one" * 9)
    for unusable in (tmp_path, tmp_path / "notes.txt", tmp_path / "notes.txt" / "bondvote.db"):
        assert await refusal_to_start(**good | {"database": unusable}) == "serve.database-unusable"
    assert await refusal_to_start(**good | {"telegram_proxy": "ss://127.0.0.1:1"}) == "serve.proxy-kind"


async def test_the_timetable_carries_on_after_an_error(database_path, monkeypatch):
    times, again = [], asyncio.Event()

    async def tick(_scheduler, ctx):
        times.append(ctx.now)
        if len(times) == 1:
            raise ValueError
        again.set()
        return []

    monkeypatch.setattr(Scheduler, "_tick", tick)
    async with running_bot(database_path=database_path) as bot:
        await asyncio.wait_for(again.wait(), 10)
        assert times[:2] == [bot.clock.now] * 2
        assert bot.first_staff_link.startswith("https://t.me/bondvote_test_bot?start=")


def test_settings_come_from_the_environment_before_the_env_file(monkeypatch):
    lines = [f"BONDVOTE_TOKEN={TOKEN}", "BONDVOTE_DATABASE=a.db", "BONDVOTE_LANGUAGE=zh_CN", "OTHER=1"]
    Path(".env").write_text("\r\n".join(lines), encoding="utf-8-sig")
    monkeypatch.setenv("BONDVOTE_DATABASE", "sqlite:////data/b.db")
    monkeypatch.setenv("BONDVOTE_TELEGRAM_API", "http://127.0.0.1:8081/bot")
    settings = load_settings()
    assert settings.telegram_token.get_secret_value() == TOKEN
    assert (settings.database, settings.language) == (Path("/data/b.db"), "zh_Hans")
    assert settings.telegram_api == "http://127.0.0.1:8081"
    assert TOKEN not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TELEGRAM_TOKEN", "a secret with spaces"),
        ("TOKEN", "secret"),
        ("TELEGRAM_API", "secret.invalid"),
        ("TELEGRAM_API", "http://127.0.0.1:secret"),
        ("TELEGRAM_API", "http://127.0.0.1/bot1:secret"),
        ("DATABASE", "mysql://user:secret@localhost/db"),
        ("DATABASE", "postgresql://user:a@secret@localhost/db"),
        ("DATABASE", "postgresql://user:secret/db"),
        ("WEBHOOK_URL", "secret.invalid/telegram"),
        ("LANGUAGE", "fr"),
        ("LOG_LEVEL", "loud"),
        ("SEND_RATE", "0"),
        ("CHAT_SEND_RATE", "fast"),
    ],
)
def test_a_bad_setting_is_named_and_its_value_is_not_shown(monkeypatch, name, value):
    monkeypatch.setenv(f"BONDVOTE_{name}", value)
    with pytest.raises(Refused) as refused:
        load_settings()
    (fault,) = refused.value.findings
    for language in LANGUAGES:
        said = Translator(language).explain(fault)
        assert f"BONDVOTE_{name}" in said
        assert "secret" not in said


def test_a_librarys_log_line_loses_its_secrets_and_its_errors_text():
    error = ValueError("against")
    message = f"POST /bot{TOKEN}/getMe 99999919800101001X"
    record = logging.LogRecord("library", logging.ERROR, "", 0, message, None, (ValueError, error, None))
    line = DiscreetFormatter().format(record)
    assert line.startswith("POST /bot[hidden]/getMe [hidden] (ValueError")
    assert "against" not in line
