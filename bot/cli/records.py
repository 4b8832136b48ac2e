"""A meeting's documents, export and archive, and requests to inspect them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot import progress
from bot.cli.console import AsJson, say, show_findings, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from bot.cli.output import PRIVATE, SHARED, new_files, require_new, write_private
from bot.cli.progress import progress_line
from rules.findings import Finding, Refused, refusal

if TYPE_CHECKING:
    from bot.documents.archive.writing import Contents
    from bot.documents.count_files import Export
    from bot.store.tables.records import Answer
    from bot.usecases.common.context import Context
    from bot.usecases.records.exporting import MeetingRecords

app = typer.Typer()
inspection_app = typer.Typer(help="inspect.help.group")
app.add_typer(inspection_app, name="inspection")

RequestId = Annotated[
    int, typer.Argument(metavar="REQUEST", min=1, max=2**31 - 1, help="inspect.help.request")
]


def _write_folder(folder: str, files: Mapping[str, Iterable[bytes]], mode: int = PRIVATE) -> None:
    if taken := [name for name in files if os.path.lexists(Path(folder, name))]:
        raise refusal("command.would-overwrite", folder=folder, names=taken)
    with new_files(mode) as create:
        for name, content in files.items():
            progress.report("doc.progress.writing", name=name)
            create(Path(folder, name)).writelines(content)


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
    with progress_line():
        records = run_as_operator(
            lambda ctx: gather_meeting_records(ctx, meeting_id, notice_only=only in NOTICES)
        )
        files = [file_of(t, records, each) for each in kinds] or [
            *every_file(t, records, drafts=True).values()
        ]
        _write_folder(out, {name: [content] for name, content in files})
    for each in files:
        say(str(folder / each.name))
    say(t("doc.fill-blanks"))
    if records.meeting.status == "published" and only not in (*NOTICES, "sign-in"):
        say(t("tally.secret"), "yellow")


@app.command(help="archive.help.archive")
def archive(
    meeting_id: MeetingId, out: Annotated[str, typer.Option(metavar="FILE", help="archive.help.out")]
) -> None:
    from bot.documents.archive.writing import read_contents, write_archive
    from bot.documents.sections.frame import retention_line
    from bot.operations.time_stamping import stamp_checkpoint
    from bot.settings import load_settings
    from bot.usecases.records.exporting import meeting_to_archive

    t = translator()
    unstamped: list[Finding] = []

    async def read(ctx: "Context") -> "Contents":
        (_, checkpoint), address = await meeting_to_archive(ctx, meeting_id), load_settings().time_stamp_url
        require_new(Path(out))
        if address and not checkpoint.stamp:
            try:
                checkpoint = await stamp_checkpoint(ctx.tx, address, checkpoint)
            except Refused as refused:
                unstamped.extend(refused.findings)
        async with ctx.tx.aside() as reading:
            return await read_contents(reading, checkpoint, ctx.now)

    with progress_line():
        contents = run_as_operator(read)
        with new_files() as create:
            write_archive(contents, create(Path(out)))
    records = contents.export.records
    say(t("archive.written", file=out, digest=records.last.hash))
    say(retention_line(t, records.meeting.sitting))
    say(t("archive.confidential"), "yellow")
    show_findings(t("proof.stamp.left-out"), unstamped)


@meeting_app.command(help="command.export")
def export(
    meeting_id: MeetingId, out: Annotated[str, typer.Option(metavar="FOLDER", help="command.export-out")]
) -> None:
    from bot.documents.count_files import count_command, read_export
    from bot.usecases.records.exporting import meeting_to_export

    async def read(ctx: "Context") -> "Export":
        await meeting_to_export(ctx, meeting_id)
        async with ctx.tx.aside() as reading:
            return await read_export(reading, meeting_id, ctx.now)

    with progress_line():
        found = run_as_operator(read)
        _write_folder(out, found.files(), SHARED)
    say(translator()("command.exported", folder=out, command=count_command(found.records.meeting)))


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
    from bot.usecases.records.exporting import records_for_holder
    from bot.usecases.records.inspecting import released_request
    from bot.wording.common import mask_id

    async def read(ctx: "Context") -> "MeetingRecords":
        meeting, request = await released_request(ctx, request_id)
        require_new(Path(out))
        async with ctx.tx.aside() as reading:
            return await records_for_holder(reading, meeting.id, ctx.now, request.holder)

    t = translator()
    with progress_line():
        write_private(Path(out), inspection_copy(t, run_as_operator(read), mask_id).content)
    say(out)
    say(t("inspect.sent"))
