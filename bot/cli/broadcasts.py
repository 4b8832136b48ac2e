"""`bondvote broadcast …`: messages to holders, and their reports. `serve` does the sending."""

import os
from enum import StrEnum
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.console import AsJson, say, show_json, show_table, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.readers.source import Source
from rules.basics import Text
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.store.tables.broadcasts.mailings import Mailing
    from bot.usecases.broadcasts.reports import Report
    from bot.usecases.broadcasts.sending import BroadcastDraft
    from bot.usecases.common.context import Context

app = typer.Typer()
broadcast_app = typer.Typer(help="broadcast.help.group")
app.add_typer(broadcast_app, name="broadcast")

Number = Annotated[int, typer.Argument(metavar="NUMBER", min=1, max=2**31 - 1, help="broadcast.help.number")]


class By(StrEnum):
    SMS = "sms"
    EMAIL = "email"


@broadcast_app.command(help="broadcast.help.send")
def send(
    meeting_id: MeetingId,
    zh: Annotated[str, typer.Option("--zh", metavar="TEXT", help="broadcast.help.zh")] = "",
    en: Annotated[str, typer.Option("--en", metavar="TEXT", help="broadcast.help.en")] = "",
    attach: Annotated[list[str] | None, typer.Option(metavar="FILE", help="broadcast.help.attach")] = None,
    to: Annotated[
        Literal["all", "unvoted"], typer.Option(metavar="all|unvoted", help="broadcast.help.to")
    ] = "all",
    at: Annotated[str | None, typer.Option(metavar="TIME", help="broadcast.help.at")] = None,
    by: Annotated[list[By] | None, typer.Option(metavar="sms|email", help="reach.help.also-by")] = None,
    confirm: Annotated[str | None, typer.Option(metavar="CODE", help="broadcast.help.confirm")] = None,
) -> None:
    from bot.readers.typed_input import typed_time
    from bot.store.tables.messaging.ways import WAYS
    from bot.usecases.broadcasts import sending
    from bot.usecases.broadcasts.reports import report_on

    if not (zh.strip() or en.strip()):
        raise refusal("broadcast.no-text-given")
    text = Text(zh=zh.strip() or None, en=en.strip() or None)
    files = list(map(Source.from_path, attach or ()))

    async def drafted(ctx: "Context") -> "BroadcastDraft":
        moment = None if at is None else typed_time(at, ctx.now)
        draft = sending.BroadcastDraft(
            meeting_id=meeting_id,
            token=confirm or "",
            text=text,
            target=to,
            at=moment,
            ways=tuple(way for way in WAYS if way in (by or ())),
        )
        await sending.check(ctx, draft)
        sending.require_future(ctx, moment)
        for file in files:
            draft = await sending.with_file(ctx, draft, file)
        return draft

    async def preview(ctx: "Context") -> list[str]:
        return await _preview_lines(ctx, await drafted(ctx))

    async def confirmed(ctx: "Context") -> "Report":
        draft = await drafted(ctx)
        if confirm != await _code_for(ctx, draft):
            raise refusal("broadcast.wrong-code")
        return await report_on(ctx, await sending.confirm(ctx, draft))

    if confirm is None:
        say("\n".join(run_as_operator(preview)))
    else:
        show_report(run_as_operator(confirmed))
        say(translator()("broadcast.needs-serve"))


@broadcast_app.command("list", help="broadcast.help.list")
def list_broadcasts(meeting_id: MeetingId, as_json: AsJson = False) -> None:
    from bot.usecases.broadcasts.reports import mailings_of
    from bot.wording.broadcasts import subject_of

    t, found = translator(), run_as_operator(lambda ctx: mailings_of(ctx, meeting_id))
    if as_json:
        show_json([_facts(each) for each in found])
    elif found:
        show_table(
            (
                str(each.id),
                t.figure(each.due_at.replace(second=0)),
                t(f"broadcast.state.{each.state}"),
                subject_of(t, each),
            )
            for each in found
        )
    else:
        say(t("broadcast.none"))


@broadcast_app.command(help="broadcast.help.report")
def report(
    number: Number,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="broadcast.help.out")] = None,
    as_json: AsJson = False,
) -> None:
    from bot.documents.broadcast_sheet import broadcast_sheet
    from bot.usecases.broadcasts.holder_contacts import SENT_STATES
    from bot.usecases.broadcasts.reports import report_on

    if out is not None:
        require_new_sheet(out)

    async def read(ctx: "Context") -> tuple["Report", bytes]:
        found = await report_on(ctx, number, with_names=out is not None)
        return found, await broadcast_sheet(ctx, found, translator()) if out else b""

    found, sheet = run_as_operator(read)
    if out:
        save_private(out, sheet)
    if as_json:
        figures = {
            "people": found.fates,
            "unlinked": found.mailing.unlinked,
            "minutes_left": found.minutes_left,
            **{
                str(way): {each: states[each] for each in SENT_STATES}
                for way, states in found.messages.items()
            },
        }
        show_json(_facts(found.mailing) | figures)
        return
    show_report(found)
    if out:
        say(translator()("broadcast.saved", file=out))


@broadcast_app.command(help="broadcast.help.stop")
def stop(number: Number) -> None:
    from bot.usecases.broadcasts import sending
    from bot.usecases.broadcasts.reports import report_on

    async def act(ctx: "Context") -> "Report":
        await sending.stop(ctx, number)
        return await report_on(ctx, number)

    show_report(run_as_operator(act))


async def _code_for(ctx: "Context", draft: "BroadcastDraft") -> str:
    """Fits only this message, and differs for the same message once that has been confirmed."""
    from bot.usecases.broadcasts.reports import mailings_of

    written = sum(each.text is not None for each in await mailings_of(ctx, draft.meeting_id))
    return sha256(f"{written} {draft.model_dump_json(exclude={'token'})}".encode()).hexdigest()[:8]


async def _preview_lines(ctx: "Context", draft: "BroadcastDraft") -> list[str]:
    from bot.usecases.broadcasts.sending import preview
    from bot.wording.broadcasts import file_line, plan_lines
    from bot.wording.reach import estimate_lines, estimate_warnings

    t, (meeting, people, estimates) = translator(), await preview(ctx, draft)
    return [
        t("broadcast.preview.title"),
        t.figure(meeting.details.title),
        *(f"\n{words}" for words in (draft.text.zh, draft.text.en) if words),
        "",
        *(file_line(t, each) for each in draft.files),
        *plan_lines(t, draft, people),
        *(line for each in estimates for line in (*estimate_lines(t, each), *estimate_warnings(t, each))),
        t("broadcast.preview.code", code=await _code_for(ctx, draft)),
    ]


def _facts(mailing: "Mailing") -> dict[str, object]:
    return {
        "id": mailing.id,
        "kind": mailing.kind,
        "state": mailing.state,
        "to": mailing.target,
        "time": (mailing.sent_at or mailing.due_at).isoformat(timespec="seconds"),
    }


def show_report(found: "Report") -> None:
    from bot.wording.broadcasts import fact_lines, figure_lines, progress_line, report_title

    t = translator()
    say(report_title(t, found.mailing), "bold")
    progress = [] if found.minutes_left is None else [progress_line(t, found)]
    say("\n".join([*fact_lines(t, found), *progress, *figure_lines(t, found)]))


def require_new_sheet(out: str) -> None:
    if Path(out).suffix.lower() != ".xlsx":
        raise refusal("broadcast.not-xlsx", file=out)
    if os.path.lexists(out):
        raise refusal("broadcast.file-exists", file=out)


def save_private(path: str, content: bytes) -> None:
    """For its owner's eyes only, as it lists holders."""
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
    except OSError as error:
        raise refusal("command.unwritable", path=path, cause=error.strerror) from error
