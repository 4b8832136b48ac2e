"""A meeting's documents, export and archive, and requests to inspect them."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_findings, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from bot.cli.output import write_private
from rules.findings import Finding, Refused, refusal

if TYPE_CHECKING:
    from bot.store.tables.records import Answer
    from bot.usecases.common.context import Context
    from bot.usecases.records.exporting import MeetingRecords

app = typer.Typer()
inspection_app = typer.Typer(help="inspect.help.group")
app.add_typer(inspection_app, name="inspection")

RequestId = Annotated[
    int, typer.Argument(metavar="REQUEST", min=1, max=2**31 - 1, help="inspect.help.request")
]


@meeting_app.command(help="doc.help.documents")
def documents(
    meeting_id: MeetingId,
    out: Annotated[str, typer.Option(metavar="FOLDER", help="command.export-out")],
    only: Annotated[str | None, typer.Option(metavar="KIND", help="doc.help.only")] = None,
) -> None:
    from typing import get_args

    from bot.documents.registry import NOTICES, Kind, every_file, file_of
    from bot.usecases.records.exporting import gather_meeting_records

    t, folder = translator(), Path(out)
    kinds: list[Kind] = [each for each in get_args(Kind) if each == only]
    if only is not None and not kinds:
        raise refusal("cli.usage.bad-value", name=f"--only {'|'.join(get_args(Kind))}")
    records = run_as_operator(
        lambda ctx: gather_meeting_records(ctx, meeting_id, notice_only=only in NOTICES)
    )
    files = [file_of(t, records, each) for each in kinds] or list(
        every_file(t, records, drafts=True).values()
    )
    if taken := [each.name for each in files if os.path.lexists(folder / each.name)]:
        raise refusal("command.would-overwrite", folder=out, names=taken)
    for name, content in files:
        write_private(folder / name, content)
        say(str(folder / name))
    say(t("doc.fill-blanks"))
    if records.meeting.status == "published" and only not in (*NOTICES, "sign-in"):
        say(t("tally.secret"), "yellow")


@app.command(help="archive.help.archive")
def archive(
    meeting_id: MeetingId, out: Annotated[str, typer.Option(metavar="FILE", help="archive.help.out")]
) -> None:
    from bot.documents.archive import writing
    from bot.documents.sections.frame import retention_line
    from bot.operations.time_stamping import stamp_checkpoint
    from bot.settings import load_settings
    from bot.usecases.records.exporting import gather_for_archive

    t = translator()
    unstamped: list[Finding] = []

    async def gather(ctx: "Context") -> "MeetingRecords":
        records, address = await gather_for_archive(ctx, meeting_id), load_settings().time_stamp_url
        if address and records.checkpoint and not records.checkpoint.stamp:
            try:
                return replace(
                    records, checkpoint=await stamp_checkpoint(ctx.tx, address, records.checkpoint)
                )
            except Refused as refused:
                unstamped.extend(refused.findings)
        return records

    records = run_as_operator(gather)
    write_private(Path(out), writing.archive(t, records).content)
    say(t("archive.written", file=out, digest=records.ledger[-1].hash))
    say(retention_line(t, records.meeting.sitting))
    say(t("archive.confidential"), "yellow")
    show_findings(t("proof.stamp.left-out"), unstamped)


@meeting_app.command(help="command.export")
def export(
    meeting_id: MeetingId, out: Annotated[str, typer.Option(metavar="FOLDER", help="command.export-out")]
) -> None:
    from bot.documents.count_files import count_command, count_files
    from bot.usecases.records.exporting import gather_records

    files, folder = count_files(run_as_operator(lambda ctx: gather_records(ctx, meeting_id))), Path(out)
    if taken := [name for name in files if (folder / name).exists()]:
        raise refusal("command.would-overwrite", folder=out, names=taken)
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise refusal("command.unwritable", path=out, cause=error.strerror) from error
    say(translator()("command.exported", folder=out, command=count_command(files)))


@inspection_app.command("list", help="inspect.help.list")
def list_requests(meeting_id: MeetingId, as_json: AsJson = False) -> None:
    from bot.usecases.records.inspecting import requests_at
    from bot.wording.records import request_lines

    t, requests = translator(), run_as_operator(lambda ctx: requests_at(ctx, meeting_id))
    if as_json:
        names = ("id", "account", "name", "wanted", "answer", "words")
        show_json(
            [
                {**{name: getattr(each, name) for name in names}, "asked": each.asked_at.isoformat()}
                for each in requests
            ]
        )
    else:
        say("\n\n".join("\n".join(request_lines(t, each)) for each in requests) or t("inspect.none"))


@inspection_app.command(help="inspect.help.add")
def add(
    meeting_id: MeetingId,
    account: Annotated[str, typer.Argument(metavar="ACCOUNT", help="inspect.help.account")],
    wanted: Annotated[str | None, typer.Option(metavar="TEXT", help="inspect.help.wanted")] = None,
) -> None:
    from bot.usecases.records.inspecting import enter_request
    from bot.wording.records import request_lines

    t = translator()
    request = run_as_operator(
        lambda ctx: enter_request(ctx, meeting_id, account, wanted or t("inspect.everything"))
    )
    say("\n".join(request_lines(t, request)))


@inspection_app.command(help="inspect.help.answer")
def answer(
    request_id: RequestId,
    records: Annotated[bool, typer.Option("--records", help="inspect.help.records")] = False,
    appointment: Annotated[str | None, typer.Option(metavar="TEXT", help="inspect.help.appointment")] = None,
    decline: Annotated[str | None, typer.Option(metavar="REASON", help="inspect.help.decline")] = None,
) -> None:
    from bot.usecases.records.inspecting import answer_request

    ways: dict[Answer, str | None] = {
        "records": "" if records else None,
        "appointment": appointment,
        "declined": decline,
    }
    chosen = [(way, words) for way, words in ways.items() if words is not None]
    if len(chosen) != 1:
        raise refusal("inspect.one-answer")
    told = run_as_operator(lambda ctx: answer_request(ctx, request_id, *chosen[0]))
    say(translator()("inspect.told" if told else "inspect.needs-letter"))


@inspection_app.command(help="inspect.help.copy")
def copy(
    request_id: RequestId, out: Annotated[str, typer.Option(metavar="FILE", help="archive.help.out")]
) -> None:
    from bot.documents.holders_copies import inspection_copy
    from bot.usecases.records.inspecting import released_records
    from bot.wording.common import mask_id

    t, records = translator(), run_as_operator(lambda ctx: released_records(ctx, request_id))
    write_private(Path(out), inspection_copy(t, records, mask_id).content)
    say(out)
    say(t("inspect.sent"))
