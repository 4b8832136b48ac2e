"""The entry point: chooses the language, runs one command, and lets no traceback reach the user."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from traceback import extract_tb

import typer
from typer.core import TyperGroup

from bot.cli.console import BAD_INPUT, complain, language_from, speak_of, use_language
from bot.cli.usage import PROGRAM, command_named, show_help, subcommands, usage_fault
from bot.i18n import NEUTRAL, language_for
from rules.findings import Refused, finding, refusal

# Each gives message keys as `help`, and imports what is slow inside its commands. Each has a Typer named
# `app`, unless it only adds to `meeting`. A plain command loads no module that stands after its own.
COMMAND_MODULES = (
    "bot.cli.demo",
    "bot.cli.init",
    "bot.cli.serve",
    "bot.cli.counting.commands",
    "bot.cli.planning.schedules",
    "bot.cli.planning.meetings",
    "bot.cli.planning.rulebooks",
    "bot.cli.groups",
    "bot.cli.registers.commands",
    "bot.cli.inviting",  # it adds to the next one's `holder`
    "bot.cli.people",
    "bot.cli.demands",
    "bot.cli.amendments",
    "bot.cli.deferral",
    "bot.cli.broadcasts",
    "bot.cli.messaging",
    "bot.cli.onsite",
    "bot.cli.paper_ballots",
    "bot.cli.interruptions",
    "bot.cli.records",
    "bot.cli.proofs",
    "bot.cli.results",
    "bot.cli.safeguards",
    "bot.cli.public_page",
    "bot.cli.bond_terms.commands",
    "bot.cli.approvals",
    "bot.cli.operations",
    "bot.cli.retention",
)

_OUR_FAULT = 70  # EX_SOFTWARE; 1 would say that a schedule breaks a rule
_LANGUAGE_TAGS = ("zh", "en")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows writes to a file or a pipe in its code page, which may have no Chinese.
            western = stream.encoding.startswith("cp") and not "票".encode(stream.encoding, "ignore")
            # A rare character in a name must not stop the output.
            stream.reconfigure(encoding="utf-8" if western else None, errors="replace")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it reads every installed package's list
    status = run(sys.argv[1:])
    gc.freeze()  # nothing is left that is worth collecting on the way out
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Runs one command line, and gives its exit status."""
    use_language(language_from({**_dotenv(), **os.environ}))
    try:
        return _dispatch(_with_language_taken(arguments))
    except Refused as refused:
        complain(refused.findings)
        return BAD_INPUT
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:
        return 141
    except Exception as error:
        # The error's own text may quote a register, so only its kind and place are shown.
        frame = extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}:{frame.lineno}"
        complain([finding("cli.failed", kind=type(error).__name__, place=place)])
        return _OUR_FAULT


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] == ["--version"]:
        from importlib.metadata import version

        print(PROGRAM, version(PROGRAM))
        return 0
    root = _commands_of(_modules_for(arguments[0] if arguments else ""))
    command, path = command_named(root, arguments)
    rest = arguments[len(path) :]
    if {"--help", "-h"} & set(rest) or (subcommands(command) and not rest):
        speak_of(NEUTRAL)  # a command serves every kind of body
        show_help(command, path)
        return 0
    try:
        status = root.main(arguments, PROGRAM, standalone_mode=False)
    except Exception as error:
        if not hasattr(error, "format_message"):
            raise
        hint = finding("cli.usage.see-help", command=" ".join([PROGRAM, *path]))
        raise Refused(usage_fault(error, command, rest), hint) from None
    return status if isinstance(status, int) else 0


def _modules_for(command: str) -> tuple[str, ...]:
    """A plain command needs only its own module. Any module may add to a group, so a group needs them all."""
    for name in COMMAND_MODULES:
        if any(
            command == (each.name or getattr(each.callback, "__name__", None))
            for each in _app_of(name).registered_commands
        ):
            return (name,)
    return COMMAND_MODULES


def _app_of(module: str) -> typer.Typer:
    return getattr(import_module(module), "app", None) or typer.Typer()


@cache
def _commands_of(modules: tuple[str, ...]) -> TyperGroup:
    app = typer.Typer(help="cli.help.program", add_completion=False)
    for each in modules:
        app.add_typer(_app_of(each))
    return typer.main.get_group(app)


def _with_language_taken(arguments: Sequence[str]) -> list[str]:
    """`--lang` may stand anywhere, and is read first because help and errors need it."""
    kept = []
    remaining = iter(arguments)
    for argument in remaining:
        name, joined, tag = argument.partition("=")
        if name != "--lang":
            kept.append(argument)
        elif (tag := tag if joined else next(remaining, "")).lower()[:2] in _LANGUAGE_TAGS:
            use_language(language_for(tag))
        else:
            raise refusal("cli.usage.bad-value", name="--lang zh|en")
    return kept


def _dotenv() -> dict[str, str]:
    if not Path(".env").is_file():
        return {}
    from dotenv import dotenv_values

    from bot.readers.formats.text import encoding_of_settings

    with suppress(OSError, UnicodeError):  # a command that needs the settings says what is wrong
        values = dotenv_values(".env", encoding=encoding_of_settings(Path(".env")))
        return {name: value for name, value in values.items() if value}
    return {}
