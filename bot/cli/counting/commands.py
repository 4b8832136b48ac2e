"""`count`, which needs no database, token or network and ignores today's date, and `meeting tally`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from bot.cli.console import AsJson, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.file_options import (
    Columns,
    IgnoredColumns,
    IgnoredRows,
    KeptRows,
    MeetingPath,
    PoolFiles,
    ReadingOptions,
    Sheets,
    UnitOption,
    only_one,
    sitting_in,
    unit_of,
)
from bot.cli.groups import meeting_app
from bot.cli.progress import progress_line
from rules.findings import Finding, Refused, refusal

if TYPE_CHECKING:
    from bot.readers.source import Source

app = typer.Typer()

Read = TypeVar("Read")


@app.command(help="cli.help.count")
def count(
    meeting: MeetingPath,
    registers: Annotated[
        list[str], typer.Option("--register", metavar="FILE", help="cli.help.register-file")
    ],
    ballots: Annotated[list[str], typer.Option(metavar="FILE", help="cli.help.ballots")],
    attendance: Annotated[list[str] | None, typer.Option(metavar="FILE", help="cli.help.attendance")] = None,
    proxies: Annotated[list[str] | None, typer.Option(metavar="FILE", help="cli.help.proxies")] = None,
    closing_registers: Annotated[
        list[str] | None, typer.Option("--closing-register", metavar="FILE", help="cli.help.closing")
    ] = None,
    pool: PoolFiles = None,
    closing_pool: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="cli.help.closing-pool")
    ] = None,
    unit: UnitOption = None,
    column: Columns = None,
    sheet: Sheets = None,
    ignore_column: IgnoredColumns = None,
    ignore_row: IgnoredRows = None,
    keep_row: KeptRows = None,
    as_json: AsJson = False,
) -> None:
    from bot.cli.counting.report import show_count
    from bot.documents.result_json import count_json
    from bot.readers.ballots import cross_checks
    from bot.readers.ballots.ballot_files import joined, mostly_ignored
    from bot.readers.ballots.vote_files import read_attendance, read_ballots, read_proxies
    from bot.readers.registers.registers import Details, Expected, RegisterFile, read_register
    from bot.wording.channels import attendance_by_channel
    from rules import count as counting
    from rules.register import Register
    from rules.schedule import check_schedule, require_usable_room

    register = only_one(registers, "--register")
    closing_register = only_one(closing_registers, "--closing-register")
    if closing_pool and closing_register is None:
        raise refusal("cli.usage.missing", name="--closing-register FILE")
    sitting, faults = sitting_in(meeting), list[Finding]()
    told = ReadingOptions(column, sheet, ignore_column, ignore_row, keep_row)
    named = sitting.meeting
    expected = Expected(named.outstanding, named.security_code, named.record_date).under(sitting.rulebook)
    # Conversions may lessen the total by the closing day, so only the bond is expected to be the same.
    same_bond = Expected(security_code=named.security_code).under(sitting.rulebook)

    def listed(source: "Source", option: str, expected: Expected, pools: Details) -> RegisterFile:
        with progress_line():
            return read_register(
                source, unit_of(unit), expected, hints=told.of(option), details=pools, with_addresses=False
            )

    holders = _read(register, lambda file: listed(file, "register", expected, told.details(pool)), faults)
    closing = _read(
        closing_register,
        lambda file: listed(file, "closing-register", same_bond, told.details(closing_pool, "closing-pool")),
        faults,
    )
    on_record_date = Register(holders.entries if holders else ())
    widened = cross_checks.with_every_account(sitting, on_record_date)
    parts = _read_each(
        ballots, lambda file: read_ballots(file, widened, told.of("ballots"), on_record_date), faults
    )
    lodged = _read_each(
        proxies, lambda file: read_proxies(file, sitting, told.of("proxies"), on_record_date), faults
    )
    mandates = [mandate for _, part in lodged for mandate in part]
    has_mandate = cross_checks.mandate_check(sitting, mandates, on_record_date) if lodged else None
    lists = _read_each(
        attendance, lambda file: read_attendance(file, sitting, told.of("attendance"), has_mandate), faults
    )
    present = list(dict.fromkeys(account for _, accounts in lists for account in accounts))
    if faults or holders is None:
        raise Refused(*faults)
    told.require_heeded()
    # Owners who are back inside a pool on the closing day would seem to have sold.
    if closing and holders.unpooled and not closing_pool and closing.has_bare_pool:
        raise refusal("intake.pool.closing-needed", file=closing.readings[0].file)
    closing_doubts = (
        [*closing.warnings, *cross_checks.closing_doubts(sitting, holders, closing)] if closing else []
    )
    among_members = sitting.rulebook.proxy.colleagues is not None
    matched = cross_checks.with_proxies_as_mandated(joined(parts), mandates, on_record_date, among_members)
    papers = counting.Papers(matched, present, mandates)
    require_usable_room(sitting, papers.ballots)
    counted = counting.count(sitting, on_record_date, papers, Register(closing.entries) if closing else None)
    report = check_schedule(sitting)
    warnings = [*report.violations, *report.warnings, *holders.warnings, *closing_doubts, *told.warnings]
    warnings[:0] = mostly_ignored(papers.ballots, counted.ignored, parts[0][0])
    came = on_record_date.keys_of(present)
    attendance_by = attendance_by_channel((each, each.rights.holder.key in came) for each in counted.holders)
    if as_json:
        channels = {key: {"holders": heads, "votes": votes} for key, (heads, votes) in attendance_by.items()}
        show_json(count_json(counted, translator(), warnings, papers.ballots) | {"channels": channels})
    else:
        show_count(sitting, counted, papers.ballots, warnings, attendance_by)


def _read(path: str | None, reader: Callable[["Source"], Read], faults: list[Finding]) -> Read | None:
    """Puts a file's faults by, so that one run names those of every file."""
    from bot.readers.source import Source

    try:
        return None if path is None else reader(Source.from_path(path))
    except Refused as refused:
        faults += refused.findings
        return None


def _read_each(
    paths: list[str] | None, reader: Callable[["Source"], Read], faults: list[Finding]
) -> list[tuple[str, Read]]:
    """Each with its name. A file given twice is read once, lest a nominee's votes be added up twice."""
    seen: set[bytes] = set()

    def once(source: "Source") -> tuple[str, Read] | None:
        if source.content in seen:
            return None
        seen.add(source.content)
        return source.name, reader(source)

    return [read for path in paths or () if (read := _read(path, once, faults))]


@meeting_app.command(help="command.tally")
def tally(meeting_id: MeetingId, as_json: AsJson = False) -> None:
    from bot.cli.counting.report import show_count
    from bot.documents.result_json import count_json
    from bot.usecases.counting.tally import full_count

    meeting, papers, count = run_as_operator(lambda ctx: full_count(ctx, meeting_id))
    if as_json:
        show_json(count_json(count, translator()))
    else:
        show_count(meeting.sitting, count, papers.ballots, ())
