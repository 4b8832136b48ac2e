"""Who votes: checking and loading registers, and recording exclusions."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.console import AsJson, say, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.file_options import (
    Columns,
    PoolFiles,
    ReadingOptions,
    Sheets,
    UnitOption,
    unit_of,
)
from bot.cli.groups import meeting_app
from bot.cli.progress import progress_line
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.registers.loading import Preview

app = typer.Typer()
register_app = typer.Typer(help="cli.help.register")
app.add_typer(register_app, name="register")

Account = Annotated[str, typer.Argument(metavar="ACCOUNT", help="command.account")]


@register_app.command("check", help="cli.help.register-check")
def check_register(
    file: Annotated[str, typer.Argument(metavar="FILE", help="cli.help.register-file")],
    unit: UnitOption = None,
    outstanding: Annotated[str | None, typer.Option(metavar="N", help="cli.help.outstanding")] = None,
    pool: PoolFiles = None,
    column: Columns = None,
    sheet: Sheets = None,
    as_json: AsJson = False,
) -> None:
    from bot.cli.registers.report import show_register
    from bot.documents.result_json import register_json
    from bot.readers.registers.overview import largest_holders, reachable
    from bot.readers.registers.registers import Expected, read_register
    from bot.readers.source import Source
    from bot.readers.tables.values import read_number

    bonds = None if outstanding is None else read_number(outstanding)
    if outstanding is not None and (bonds is None or bonds <= 0 or bonds.denominator != 1):
        raise refusal("cli.usage.bad-outstanding", value=outstanding)
    source, told, expected = (
        Source.from_path(file),
        ReadingOptions(column, sheet),
        Expected(int(bonds) if bonds else None),
    )
    hints, details = told.of("register"), told.details(pool)
    with progress_line():
        read = read_register(source, unit_of(unit), expected, hints=hints, details=details)
    told.require_heeded()
    if as_json:
        show_json(register_json(read, translator()))
    else:
        show_register(
            read, largest_holders(read.entries), reachable(read.entries, read.addresses), read.warnings
        )


@register_app.command(help="command.load")
def load(
    meeting_id: MeetingId,
    file: Annotated[str, typer.Argument(metavar="FILE", help="cli.help.register-file")],
    purpose: Annotated[
        Literal["early", "record", "closing"],
        typer.Option("--as", metavar="early|record|closing", help="command.load-as"),
    ],
    unit: UnitOption = None,
    outstanding: Annotated[int | None, typer.Option(metavar="N", help="command.outstanding")] = None,
    pool: PoolFiles = None,
    column: Columns = None,
    sheet: Sheets = None,
    same_person: Annotated[
        list[str] | None, typer.Option(metavar="ACCOUNT[=NEW]", help="register.help.same-person")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="cli.help.yes")] = False,
) -> None:
    from bot.cli.registers.report import show_register
    from bot.readers.source import Source
    from bot.usecases.registers import loading

    t, told = translator(), ReadingOptions(column, sheet)
    if outstanding is not None and purpose != "record":
        raise refusal("command.outstanding-misplaced")
    hints, details = told.of("register"), told.details(pool)
    pairs = (each.partition("=") for each in same_person or ())
    same = {before.strip(): (after or before).strip() for before, _, after in pairs}

    async def read(ctx: "Context") -> "Preview":
        source = Source.from_path(file)  # here, so that its bytes are let go before the rows are stored
        return await loading.preview_register(
            ctx,
            meeting_id,
            purpose,
            source,
            unit_of(unit),
            outstanding,
            hints=hints,
            details=details,
            same=same,
        )

    with progress_line():
        preview = run_as_operator(read)
    told.require_heeded()
    say(t.figure(purpose, "purpose"))
    show_register(
        preview.read,
        preview.largest,
        preview.reachable,
        [*preview.warnings, *preview.holder_changes],
        preview.changes,
    )
    for each in preview.doubts:
        if each.maybe:
            pair = "=".join(dict.fromkeys([each.was.account, each.maybe.account]))
            say(t("register.same-person-hint", before=each.was.name, after=each.maybe.name, pair=pair))
    say()
    if not yes:
        _confirm()

    async def adopt(ctx: "Context") -> None:
        staged = await loading.set_aside(ctx, preview)
        if outstanding is not None:
            await loading.restate_outstanding(ctx, meeting_id, outstanding)
        await loading.adopt_register(ctx, meeting_id, staged.register.id, same)

    with progress_line():
        run_as_operator(adopt)
    say(t("register.adopted"))


def _confirm() -> None:
    from bot.readers.tables.values import read_yes_no

    if not (sys.stdin and sys.stdin.isatty()):
        raise refusal("cli.register.unconfirmed")
    print(translator()("cli.register.confirm"), end=" ", file=sys.stderr, flush=True)
    if not read_yes_no(sys.stdin.readline()):
        raise refusal("cli.register.declined")


@meeting_app.command(help="command.exclude")
def exclude(
    meeting_id: MeetingId,
    account: Account,
    reason: Annotated[str, typer.Option(metavar="REASON", help="command.reason")],
    votes: Annotated[int | None, typer.Option(metavar="N", help="command.votes")] = None,
) -> None:
    from typing import get_args

    from bot.usecases.registers import exclusions
    from rules.rulebook import ExclusionReason

    known = get_args(ExclusionReason)
    if reason not in known:
        raise refusal("cli.usage.bad-value", name=f"--reason {'|'.join(known)}")
    holder = run_as_operator(
        lambda ctx: exclusions.exclude(ctx, meeting_id, account, known[known.index(reason)], votes)
    )
    key = "exclusion.line.part" if votes else "exclusion.line.whole"
    say(translator()(key, who=f"{holder.account} {holder.name}", reason=reason, votes=votes))


@meeting_app.command(help="command.recuse")
def recuse(
    meeting_id: MeetingId,
    account: Account,
    proposal: Annotated[str, typer.Argument(metavar="PROPOSAL", help="command.proposal")],
) -> None:
    from bot.usecases.registers import exclusions

    holder = run_as_operator(lambda ctx: exclusions.recuse(ctx, meeting_id, account, proposal))
    say(translator()("exclusion.line.recused", who=f"{holder.account} {holder.name}", proposal=proposal))


@meeting_app.command(help="command.restore")
def restore(meeting_id: MeetingId, account: Account) -> None:
    from bot.usecases.registers import exclusions

    run_as_operator(lambda ctx: exclusions.restore(ctx, meeting_id, account))
    say(translator()("exclusion.restored"))


@meeting_app.command(help="declare.help.command")
def declarations(
    meeting_id: MeetingId,
    record: Annotated[int | None, typer.Option(metavar="N", help="declare.settle.record")] = None,
    decline: Annotated[int | None, typer.Option(metavar="N", help="declare.settle.decline")] = None,
) -> None:
    from bot.usecases.registers.declaring import declarations_at, settle
    from bot.wording.amendments import declaration_lines

    t = translator()

    async def describe(ctx: "Context") -> list[str]:
        for number, verdict in ((record, True), (decline, False)):
            if number is not None:
                await settle(ctx, meeting_id, number, record=verdict)
        return ["\n".join(declaration_lines(t, each)) for each in await declarations_at(ctx, meeting_id)]

    say("\n\n".join(run_as_operator(describe)) or t("declare.none"))
