"""Runs a use case from the command line, on the database that `serve` uses."""

from collections.abc import Awaitable, Callable, Iterable
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from bot.cli.console import translator
from bot.i18n.vocabulary import BOND
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.store.tables.common.bodies import Body
    from bot.usecases.common.context import Context

Outcome = TypeVar("Outcome")

MeetingId = Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31 - 1, help="command.meeting-id")]


def run_as_operator(task: Callable[["Context"], Awaitable[Outcome]]) -> Outcome:
    """The work is committed by the time this returns, so print only afterwards that it is done."""
    import asyncio

    from bot.settings import load_settings
    from bot.store.engine.database import open_database
    from bot.store.health import problems_refused
    from bot.usecases.common.context import OPERATOR, Context, system_clock
    from bot.usecases.common.vocabulary import service_kind

    settings = load_settings()
    location = settings.database

    # Not the task's result: `asyncio.run` takes the repr of that, which for a large count takes seconds.
    outcome: list[Outcome] = []

    async def run() -> None:
        async with open_database(location) as database, database.transaction() as tx:
            if settings.web_url:  # without it, only `serve` knows the address that links need
                from bot.messaging.set_up import record_unless_serving

                await record_unless_serving(tx, settings, settings.web_url, system_clock())
            words = translator().vocabulary  # shared, so that what is printed follows the work
            if words.kind == BOND:
                words.follow(await service_kind(tx))
            outcome.append(await task(Context(tx, OPERATOR, system_clock(), "cli", words)))

    with problems_refused(location):
        asyncio.run(run())
    return outcome[0]


async def find_body(ctx: "Context", code: str) -> "Body":
    """A company's shareholders and its board share a code, so the kind may follow it: `990100:board`."""
    from bot.usecases.common.access import staffed_bodies
    from bot.usecases.common.vocabulary import speak_of_body

    known = await staffed_bodies(ctx)
    named = [body for body in known if code in (body.code, f"{body.code}:{body.kind}")]
    if not named:
        raise refusal(
            "meeting.unknown-code", code=code, known=[code_of(each, known) for each in known] or "—"
        )
    if len(named) > 1:
        raise refusal("meeting.ambiguous-code", code=code, known=[code_of(each, known) for each in named])
    await speak_of_body(ctx, named[0].id)
    return named[0]


def code_of(body: "Body", known: Iterable["Body"]) -> str:
    """As `find_body` takes it."""
    shared = any(each.code == body.code and each.id != body.id for each in known)
    return f"{body.code}:{body.kind}" if shared else body.code
