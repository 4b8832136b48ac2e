"""What a program may rely on, one fact a line. Later releases must still meet each release's list."""

import asyncio
import io
import json
import os
import re
import shutil
import tarfile
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import aiohttp

from bot.chat.dialogues import ROUTES
from bot.cli.main import COMMAND_MODULES, _commands_of, run
from bot.service import running
from bot.settings import PREFIX, Settings
from tests.support.clock import FakeClock, beijing
from tests.support.running_bot import WEBHOOK_SECRET, free_port
from tests.support.telegram_standin import BotApi

TESTS = Path(__file__).parents[1]

_NOW = beijing("2026-10-12T10:00")
_TERMS = "terms/terms.toml --day 2026-09-16"
_PAPERS = "--register {0}register.csv --ballots {0}ballots.csv"
_DEMAND = "990001 --title 变更受托管理人"
# They run in order, on the examples and the database of 0.1.0. One with no `--json` prepares the next.
SCRIPT = f"""
approval approvals/purchase.toml --json
approval approvals/guarantee.toml --json
check meeting.toml --json
count meeting.toml {_PAPERS.format("")} --proxies proxies.csv --closing-register closing-register.csv --json
count shareholders/meeting.toml {_PAPERS.format("shareholders/")} --json
count board/meeting.toml {_PAPERS.format("board/")} --proxies board/proxies.csv --json
plan weiming-bond --day 2026-11-20 --json
register check register.csv --json
terms adjust --price 10 --bonus 0.3 --json
terms amounts {_TERMS} --bonds 10 --json
terms convert {_TERMS} --bonds 10 --json
terms floor {_TERMS} --prices terms/prices.csv --json
terms triggers {_TERMS} --prices terms/prices.csv --json
verify archive-format-1.zip --receipt A1111-00000 --json
doctor --json
meeting list --json
meeting tally 1 --json
meeting outages 1 --json
meeting key 1 --json
meeting safeguards 1 --json
holder report 990001 --json
broadcast list 1 --json
broadcast report 1 --json
resolution list 1 --json
inspection add 1 B
inspection list 1 --json
demand record {_DEMAND} --text 更换 --account B --json
demand event {_DEMAND} --json
demand list --json
demand show 1 --json
meeting create own-rulebook/meeting.toml --json
erase --json
"""
# The pages that have an address to keep. The others belong to the web chat's script.
_PAGES = ("healthz", "readyz", "m", "m/1", "m/1/receipt", "desk", "desk/1")


def offered(database):
    """It changes `database`, a copy of the one that 0.1.0 kept, and writes beside it."""
    root = _commands_of(COMMAND_MODULES)
    return {
        *(fact for name, command in root.commands.items() for fact in _command_facts(name, command)),
        *_setting_facts(),
        *(f"chat /{name}" for kind, name in ROUTES.handlers if kind == "command"),
        *_json_facts(database),
        *asyncio.run(_route_facts(database)),
    }


def _setting_facts():
    for name, field in Settings.model_fields.items():
        alias = field.validation_alias or PREFIX + name.upper()
        yield from (f"setting {each}" for each in getattr(alias, "choices", [alias]))


def _command_facts(path, command):
    yield f"command {path}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    yield from (f"argument {path} {place}" for place, _ in enumerate(arguments, 1))
    for option in (each for each in command.params if each not in arguments):
        for flag in (*option.opts, *option.secondary_opts):
            yield f"flag {path} {flag}"
            if not option.required:
                yield f"optional {path} {flag}"
            if "|" in (option.metavar or ""):
                yield from (f"value {path} {flag} {each}" for each in option.metavar.split("|"))
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _command_facts(f"{path} {name}", subcommand)


def _fields(path, value):
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _fields(f"{path}.{key}", each)
    elif isinstance(value, list):
        for each in value:
            yield from _fields(f"{path}[]", each)


def _json_facts(database):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("BONDVOTE_")}
    environment |= {"BONDVOTE_DATABASE": str(database), "BONDVOTE_TELEGRAM_API": "http://127.0.0.1:1"}
    facts, examples = [], database.parent / "examples"
    with tarfile.open(TESTS / "operations/releases/0.1.0-examples.tar.xz") as packed:
        packed.extractall(database.parent, filter="data")
    shutil.copy(TESTS / "records/archive-format-1.zip", examples)
    with (
        patch.dict(os.environ, environment, clear=True),
        patch("bot.usecases.common.context.system_clock", FakeClock(_NOW)),
        chdir(examples),
    ):
        for line in SCRIPT.strip().splitlines():
            with redirect_stdout(io.StringIO()) as printed:
                status = run(line.split())
            assert status in (0, 1), line
            if line.endswith("--json"):
                command = re.match(r"[a-z]+(?: [a-z]+(?= ))?", line)[0]
                facts += _fields(f"json {command} ", json.loads(printed.getvalue()))
    return facts


async def _route_facts(database):
    facts, metrics_port = [], free_port()
    async with BotApi() as api, aiohttp.ClientSession() as http:
        settings = Settings(
            _env_file=None,
            database=database,
            telegram_api=api.url,
            telegram_token=api.token,
            web_port=(port := free_port()),
            webhook_url=f"http://127.0.0.1:{port}",
            webhook_secret=WEBHOOK_SECRET,
            metrics_port=metrics_port,
        )
        async with running(settings, FakeClock(_NOW), tick_seconds=3600) as service:
            for page in _PAGES:
                async with http.get(service.web_address + page) as answer:
                    facts += [f"route GET /{page}"] if answer.status != 404 else []
                    if answer.ok and answer.content_type == "application/json":
                        facts += _fields(f"json /{page} ", await answer.json())
            secret = {"X-Telegram-Bot-Api-Secret-Token": WEBHOOK_SECRET}
            async with http.post(
                f"{service.web_address}telegram", json={"update_id": 1}, headers=secret
            ) as answer:
                facts += ["route POST /telegram"] if answer.ok else []
            async with http.get(f"http://127.0.0.1:{metrics_port}/metrics") as answer:
                facts += [f"metric {name}" for name in re.findall(r"# TYPE (\w+)", await answer.text())]
    return facts
