"""`bondvote check`, `plan` and `closures`: a meeting's dates."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_findings, show_json, speak_of, translator
from bot.cli.database import find_body, run_as_operator
from bot.cli.file_options import (
    MeetingPath,
    sitting_in,
)
from bot.cli.planning.report import show_schedule, show_timeline, write_plan
from bot.readers.source import Source
from rules.findings import Refused, finding, refusal
from rules.rulebook import Form

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.planning.closures import ClosuresPreview
    from rules.rulebook import Rulebook

app = typer.Typer()


Day = Annotated[str | None, typer.Option("--day", metavar="DAY", help="plan.help.day")]
Out = Annotated[str | None, typer.Option("--out", metavar="FILE", help="plan.help.out")]


@app.command(help="plan.help.command")
def plan(
    rulebook: Annotated[str, typer.Argument(metavar="RULEBOOK", help="plan.help.rulebook")],
    day: Day = None,
    notice: Annotated[str | None, typer.Option(metavar="DAY", help="plan.help.notice")] = None,
    form: Annotated[Form, typer.Option(metavar="onsite|remote|hybrid", help="plan.help.form")] = "hybrid",
    procedure: Annotated[str | None, typer.Option(metavar="NAME", help="plan.help.procedure")] = None,
    kind: Annotated[str | None, typer.Option(metavar="NAME", help="company.help.kind")] = None,
    closures: Annotated[str | None, typer.Option(metavar="FILE", help="calendar.help.file")] = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    from bot.documents.result_json import findings_json
    from bot.readers.closure_days import read_closures, read_make_up_days
    from bot.readers.typed_input import typed_day
    from bot.usecases.common.context import system_clock
    from bot.usecases.planning.defaults import in_both_languages, outline
    from rules import planning
    from rules.closures import reopened, whole_make_up_years, whole_years
    from rules.form import procedure_faults
    from rules.schedule import check_schedule
    from rules.timeline import timeline

    today = current_day()
    sitting = outline(rulebook, _rulebook_named(rulebook), today)
    speak_of(sitting.rulebook)
    sitting = planning.revised(sitting, form=form, procedure=procedure or sitting.meeting.procedure)
    warnings = []
    if sitting.meeting.procedure not in sitting.rulebook.procedures:
        raise refusal("schedule.unknown-procedure", value=procedure, known=list(sitting.rulebook.procedures))
    if kind is not None and kind not in sitting.rulebook.kinds:
        known = list(sitting.rulebook.kinds)
        raise (
            refusal("company.unknown-kind", value=kind, known=known)
            if known
            else refusal("body.key-meaningless", key="--kind")
        )
    sitting = planning.revised(sitting, kind=kind or sitting.meeting.kind)
    if faults := list(procedure_faults(sitting)):
        raise Refused(*faults)
    if newer := sitting.rulebook.replaced_by:
        warnings.append(finding("company.replaced", name=newer))
    if closures:
        text, calendar = _text_in(closures), sitting.calendar
        days = whole_years(calendar, read_closures(text, calendar, today))
        if opened := reopened(calendar, days):
            warnings.append(finding("calendar.reopened", days=opened))
        worked = whole_make_up_years(calendar, read_make_up_days(text, calendar, today))
        sitting = planning.with_calendar(sitting, days, worked)
    first = typed_day(notice, today) if notice else None if day else today
    held = typed_day(day, today) if day else planning.earliest_trading_day(sitting, first or today)
    sitting = planning.still_to_come(planning.planned(sitting, held, first), system_clock())
    sitting = planning.revised(
        sitting, title=in_both_languages("plan.title-by-day", sitting.rulebook, day=held)
    )
    if notice is None and sitting.meeting.notice_date < today:
        warnings.append(finding("plan.notice-past", first=planning.earliest_day(sitting, today)))
    warnings += check_schedule(sitting).warnings
    written = write_plan(sitting, out or f"meeting-{held}.toml")
    if as_json:
        steps = [
            {"name": each.name, "when": each.when.isoformat(), "article": each.article}
            for each in timeline(sitting)
        ]
        show_json({"timeline": steps, "files": written, "warnings": findings_json(warnings, translator())})
        return
    show_timeline(sitting)
    show_findings(translator()("cli.warnings"), warnings)
    say()
    say(translator()("plan.written", files=written))
    say(translator()("plan.fill-in", file=written[0]))


@app.command("closures", help="calendar.help.command")
def load_closures(
    code: Annotated[str, typer.Argument(metavar="CODE", help="draft.field.security_code")],
    days: Annotated[list[str] | None, typer.Argument(metavar="[DAYS]", help="calendar.help.days")] = None,
    file: Annotated[str | None, typer.Option("--file", metavar="FILE", help="calendar.help.file")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="calendar.help.replace")] = False,
    preview: Annotated[bool, typer.Option("--preview", help="calendar.help.preview")] = False,
) -> None:
    from bot.documents.timeline import loading_lines
    from bot.readers.closure_days import read_closures, read_make_up_days
    from bot.usecases.planning import closures

    t, text = translator(), "\n".join([" ".join(days or ()), _text_in(file) if file else ""])

    async def load(ctx: "Context") -> "ClosuresPreview":
        body = await find_body(ctx, code)
        known, act = await closures.calendar_for(ctx, body.id), closures.preview if preview else closures.load
        closed, worked = (read(text, known, current_day()) for read in (read_closures, read_make_up_days))
        return await act(ctx, body.id, closed, worked, replace=replace)

    lines, warnings = loading_lines(t, run_as_operator(load))
    say("\n".join(lines))
    for warning in warnings:
        say(warning, "yellow")
    say(t("calendar.not-loaded" if preview else "calendar.loaded"), "bold")


def current_day() -> date:
    from bot.usecases.common.context import system_clock

    return system_clock().date()


def _text_in(path: str) -> str:
    from bot.readers.formats.text import decode

    return decode(Source.from_path(path))


def _rulebook_named(name: str) -> "Rulebook":
    from bot.readers.toml.meeting_file import read_rulebook
    from rules.shelf import bundled_names, bundled_rulebook

    if name in bundled_names():
        return bundled_rulebook(name)
    if not Path(name).is_file():
        raise refusal("plan.unknown-rulebook", value=name, known=bundled_names())
    return read_rulebook(Source.from_path(name))


@app.command(help="cli.help.check")
def check(meeting: MeetingPath, as_json: AsJson = False) -> None:
    from bot.documents.result_json import schedule_json
    from rules.schedule import check_schedule, notice_gaps

    sitting = sitting_in(meeting)
    report, gaps = check_schedule(sitting), notice_gaps(sitting)
    if as_json:
        show_json(schedule_json(report, gaps, translator()))
    else:
        show_schedule(sitting, report, gaps)
    raise typer.Exit(1 if report.violations else 0)
