"""`bondvote meeting …`: a stored meeting, from its draft to its notice."""

from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_findings, show_json, show_table, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.file_options import (
    MeetingPath,
    sitting_in,
)
from bot.cli.groups import meeting_app
from bot.cli.planning.report import show_timeline, write_plan
from bot.cli.planning.schedules import Day, Out, current_day
from rules.findings import Refused, finding

if TYPE_CHECKING:
    from bot.store.tables.common.meetings import StoredMeeting
    from bot.usecases.common.context import Context
    from bot.usecases.planning.drafting import Readiness


@meeting_app.command(help="command.create")
def create(
    file: MeetingPath,
    replaces: Annotated[int | None, typer.Option("--replace", metavar="ID", help="command.replace")] = None,
    as_json: AsJson = False,
) -> None:
    from bot.usecases.planning import drafting

    t, sitting = translator(), sitting_in(file)

    async def save(ctx: "Context") -> tuple[int, "Readiness"]:
        if replaces is None:
            meeting = await drafting.create_meeting(ctx, sitting)
        else:
            meeting = await drafting.replace_draft(ctx, replaces, sitting)
        return meeting.id, await drafting.review(ctx, meeting)

    meeting_id, ready = run_as_operator(save)
    if as_json:
        show_json({"id": meeting_id})
        return
    say(t("command.created", id=meeting_id))
    show_findings(t("desk.cannot-publish"), ready.faults, "red")
    show_findings(t("cli.warnings"), ready.warnings)


@meeting_app.command("list", help="command.list")
def list_meetings(as_json: AsJson = False) -> None:
    from bot.usecases.common.access import staffed_meetings
    from bot.usecases.common.context import system_clock
    from bot.usecases.common.phase import phase_of

    t, now = translator(), system_clock()
    rows = [
        {
            "id": each.id,
            "security_code": each.details.security_code,
            "title": t.figure(each.details.title),
            "phase": phase_of(each, now),
        }
        for each in run_as_operator(staffed_meetings)
    ]
    if as_json:
        show_json(rows)
    elif rows:
        show_table(
            (str(row["id"]), str(row["security_code"]), str(row["title"]), t.figure(row["phase"], "phase"))
            for row in rows
        )
    else:
        say(t("desk.no-meetings"))


@meeting_app.command(help="command.show")
def show(meeting_id: MeetingId) -> None:
    from bot.usecases.common.access import Permission, staffed_meeting
    from bot.usecases.common.phase import phase_of
    from bot.usecases.planning.next_steps import next_step
    from bot.usecases.registers.exclusions import named_holders
    from bot.usecases.registers.loading import registers_of
    from bot.wording.common import exclusion_lines, register_line

    t = translator()

    async def describe(ctx: "Context") -> list[str]:
        meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
        registers = await registers_of(ctx, meeting_id)
        step = next_step(meeting, bool(registers), ctx.now)
        excluded = exclusion_lines(t, meeting.details, await named_holders(ctx, meeting_id))
        return [
            t.figure(meeting.details.title),
            t("desk.phase", phase=phase_of(meeting, ctx.now)),
            *(register_line(t, each, meeting) for each in registers),
            *([t("exclusion.title"), *(f"  - {line}" for line in excluded)] if excluded else []),
            *([t("desk.next", step=step)] if step else []),
        ]

    say("\n".join(run_as_operator(describe)))


@meeting_app.command(help="command.publish")
def publish(
    meeting_id: MeetingId,
    disclosed: Annotated[bool, typer.Option("--disclosed", help="command.disclosed")] = False,
    held_elsewhere: Annotated[
        str | None, typer.Option(metavar="TEXT", help="reconvene.help.held-elsewhere")
    ] = None,
) -> None:
    from bot.usecases.planning import drafting, reconvening

    async def send(ctx: "Context") -> int:
        if held_elsewhere is not None:
            await reconvening.vouch(ctx, meeting_id, held_elsewhere)
        draft = await drafting.own_draft(ctx, meeting_id)
        ready = await drafting.review(ctx, draft, disclosed=disclosed)
        if ready.unbacked:
            raise Refused(*ready.faults, finding("reconvene.try-held-elsewhere"))
        if ready.if_disclosed:
            raise Refused(*ready.faults, finding("command.try-disclosed", day=draft.details.notice_date))
        return await drafting.publish(ctx, meeting_id, disclosed=disclosed)

    say(translator()("desk.published", people=run_as_operator(send)))


@meeting_app.command(help="command.discard")
def discard(meeting_id: MeetingId) -> None:
    from bot.usecases.planning.drafting import discard_draft

    run_as_operator(lambda ctx: discard_draft(ctx, meeting_id))
    say(translator()("desk.discarded"))


@meeting_app.command("file", help="draft.help.file")
def meeting_file(meeting_id: MeetingId, out: Out = None) -> None:
    from bot.usecases.common.access import Permission, staffed_meeting
    from rules.schedule import check_schedule

    sitting = run_as_operator(lambda ctx: staffed_meeting(ctx, meeting_id, Permission.READ)).sitting
    written = write_plan(sitting, out or f"meeting-{meeting_id}.toml")
    show_timeline(sitting)
    report = check_schedule(sitting)
    show_findings(translator()("cli.warnings"), report.violations + report.warnings)
    say()
    say(translator()("plan.written", files=written))


@meeting_app.command(help="reconvene.help.command")
def reconvene(
    meeting_id: MeetingId,
    views: Annotated[str, typer.Option(metavar="TEXT", help="draft.field.views")],
    changes: Annotated[str, typer.Option(metavar="TEXT", help="draft.field.changes")],
    effect: Annotated[str, typer.Option(metavar="TEXT", help="draft.field.effect")],
    if_inquorate: Annotated[str, typer.Option(metavar="TEXT", help="draft.field.if_inquorate")],
    day: Day = None,
    as_json: AsJson = False,
) -> None:
    from bot.documents.timeline import run_lines
    from bot.readers.typed_input import typed_day, typed_text
    from bot.usecases.planning import reconvening
    from bot.usecases.planning.defaults import proposed_title
    from rules.meeting import Reconvening
    from rules.planning import earliest_trading_day
    from rules.schedule import check_schedule

    t, today = translator(), current_day()
    texts = map(typed_text, (views, changes, effect, if_inquorate))
    statements = Reconvening(**dict(zip(Reconvening.model_fields, texts, strict=True)))

    async def draft(ctx: "Context") -> "StoredMeeting":
        sitting = (await reconvening.reconvening_of(ctx, meeting_id)).sitting
        held = typed_day(day, today) if day else earliest_trading_day(sitting, today)
        title = await proposed_title(ctx, sitting, held)
        return await reconvening.reconvene(ctx, meeting_id, held, title, statements)

    meeting = run_as_operator(draft)
    if as_json:
        show_json({"id": meeting.id})
        return
    show_timeline(meeting.sitting)
    say("\n".join(["", *run_lines(t, meeting.sitting), t("command.created", id=meeting.id)]))
    show_findings(t("cli.warnings"), check_schedule(meeting.sitting).warnings)
