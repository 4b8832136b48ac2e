"""`holder invite` and `holder report`: reaching the holders on a register, and who has been reached."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.broadcasts import require_new_sheet, save_private, show_report
from bot.cli.console import AsJson, say, show_json, translator
from bot.cli.database import find_body, run_as_operator
from bot.cli.people import Code, holder_app
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.store.tables.messaging.ways import Way
    from bot.usecases.broadcasts.inviting import InvitationPreview
    from bot.usecases.broadcasts.reach import Reach
    from bot.usecases.broadcasts.reports import Report
    from bot.usecases.common.context import Context

MeetingOption = Annotated[
    int | None, typer.Option("--meeting", metavar="ID", min=1, max=2**31 - 1, help="reach.help.meeting")
]


@holder_app.command("invite", help="invite.help.invite")
def invite_holders(
    code: Code,
    by: Annotated[
        Literal["sms", "email", "letter"] | None,
        typer.Option(metavar="sms|email|letter", help="reach.help.by"),
    ] = None,
    confirm: Annotated[str | None, typer.Option(metavar="CODE", help="broadcast.help.confirm")] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="invite.help.out")] = None,
    account: Annotated[str | None, typer.Option(metavar="ACCOUNT", help="invite.help.account")] = None,
    reissue: Annotated[bool, typer.Option("--reissue", help="invite.help.reissue")] = False,
    meeting: MeetingOption = None,
    most: Annotated[int | None, typer.Option(metavar="N", min=1, help="reach.help.most")] = None,
) -> None:
    given = {"--confirm": confirm, "--out": out, "--reissue": reissue, "--meeting": meeting, "--most": most}

    def refuse_others(usage: str, *options: str) -> None:
        if others := [option for option, value in given.items() if value and option not in options]:
            raise refusal("reach.option-misplaced", options=others, usage=usage)

    if by in ("sms", "email"):
        refuse_others(f"--by {by}", "--confirm", "--meeting")
        _send(code, meeting, by, account, confirm)
    elif out is None:
        raise refusal("reach.how")
    elif by == "letter" or Path(out).suffix.lower() == ".docx":
        refuse_others("--by letter", "--out", "--reissue", "--meeting", "--most")
        _write_letters(code, meeting, Path(out), account, reissue, most)
    else:
        refuse_others("--out FILE.xlsx", "--out", "--reissue")
        _write_codes(code, out, account, reissue)


def _send(code: str, meeting: int | None, way: "Way", account: str | None, confirm: str | None) -> None:
    from bot.usecases.broadcasts import inviting
    from bot.usecases.broadcasts.reports import report_on
    from bot.wording.reach import estimate_lines, estimate_warnings

    accounts = [] if account is None else [account]

    async def preview(ctx: "Context") -> "InvitationPreview":
        return await inviting.preview(ctx, await _meeting_id(ctx, code, meeting), way, *accounts)

    async def confirmed(ctx: "Context") -> "Report":
        meeting_id = await _meeting_id(ctx, code, meeting)
        return await report_on(ctx, await inviting.confirm(ctx, meeting_id, way, confirm or "", *accounts))

    t = translator()
    if confirm is not None:
        show_report(report := run_as_operator(confirmed))
        say(t("broadcast.needs-serve"))
        say(t("reach.follow", id=report.mailing.id))
        return
    found = run_as_operator(preview)
    say(t("broadcast.preview.title"))
    say(t.figure(found.meeting.details.title), "bold")
    say("\n".join(estimate_lines(t, found.estimate)))
    if found.estimate.messages:
        for line in estimate_warnings(t, found.estimate):
            say(line, "yellow")
        say(t("broadcast.preview.code", code=found.code))


def _write_letters(
    code: str, meeting: int | None, out: Path, account: str | None, reissue: bool, most: int | None
) -> None:
    from bot.documents.letters import letters_file, merge_sheet
    from bot.usecases.broadcasts import letters
    from bot.wording.reach import letter_lines, letter_warnings

    if out.suffix.lower() != ".docx":
        raise refusal("reach.not-docx", file=str(out))
    t, sheet = translator(), out.with_suffix(".xlsx")
    for each in (out, sheet):
        if os.path.lexists(each):
            raise refusal("invite.file-exists", file=str(each))

    async def act(ctx: "Context") -> None:
        meeting_id = await _meeting_id(ctx, code, meeting)
        due = await letters.letters_due(
            ctx, meeting_id, account, reissue=reissue, most=most or letters.MOST_LETTERS
        )
        for line in letter_warnings(t, due):
            say(line, "yellow")
        say("\n".join(letter_lines(t, due)))
        drawn = await letters.draw_up_letters(ctx, due)
        _write_new(out, letters_file(drawn, t, ctx.now))
        _write_new(sheet, merge_sheet(drawn, t))
        await letters.put_into_effect(ctx, drawn)
        await ctx.tx.commit()
        say(t("reach.letters.written", file=str(out), sheet=str(sheet)))
        say(t("reach.letters.advice"))
        if reissue:
            say(t("invite.older-withdrawn"))

    run_as_operator(act)


def _write_codes(code: str, out: str, account: str | None, reissue: bool) -> None:
    import asyncio

    from bot.documents.invitation_sheet import invitation_sheet
    from bot.usecases.common.public_address import loopback_address
    from bot.usecases.people import holder_list, inviting

    if Path(out).suffix.lower() != ".xlsx":
        raise refusal("invite.not-xlsx", file=out)
    t = translator()

    async def act(ctx: "Context") -> None:
        body = await find_body(ctx, code)
        if account is None:
            batch = await inviting.draw_up_batch(ctx, body.id, reissue=reissue)
        else:
            batch = await inviting.draw_up_one(ctx, body.id, account, reissue=reissue)
        if address := await loopback_address(ctx.tx):
            say(t("reach.loopback", address=address), "yellow")
        await ctx.tx.commit()  # the running service must not wait for the pictures
        _write_new(Path(out), await asyncio.to_thread(invitation_sheet, batch, t))
        await inviting.put_into_effect(ctx, batch)
        left = (await holder_list.progress_of(ctx, body.id)).uninvited
        await ctx.tx.commit()
        say(t("invite.written", count=len(batch.slips), file=out))
        say(t("invite.keep-safe"))
        if batch.reissue:
            say(t("invite.older-withdrawn"))
        if not batch.slips[0][1].links:
            say(t("invite.no-links"), "yellow")
        if left and account is None:
            say(t("invite.run-again", left=left), "yellow")

    run_as_operator(act)


@holder_app.command("report", help="reach.help.report")
def report_holders(
    code: Code,
    meeting: MeetingOption = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="broadcast.help.out")] = None,
    as_json: AsJson = False,
) -> None:
    from bot.documents.reach_sheet import reach_sheet
    from bot.usecases.broadcasts.reach import OUTCOMES, reach_of
    from bot.wording.reach import reach_lines

    t = translator()
    if out is not None:
        require_new_sheet(out)

    async def read(ctx: "Context") -> tuple["Reach", bytes]:
        meeting_id = await _meeting_id(ctx, code, meeting, or_latest=True)
        found = await reach_of(ctx, meeting_id, with_names=out is not None)
        return found, await reach_sheet(ctx, found, t) if out else b""

    found, sheet = run_as_operator(read)
    if out:
        save_private(out, sheet)
    if as_json:
        outcomes = {each: {"holders": found.holders[each], "votes": found.votes[each]} for each in OUTCOMES}
        show_json({"meeting": found.meeting.id, "outcomes": outcomes})
        return
    say(t("reach.title", title=found.meeting.details.title), "bold")
    say("\n".join([*reach_lines(t, found), t("reach.meaning")]))
    if out:
        say(t("broadcast.saved", file=out))


async def _meeting_id(ctx: "Context", code: str, chosen: int | None, *, or_latest: bool = False) -> int:
    from bot.usecases.broadcasts.inviting import meetings_inviting
    from bot.usecases.common.access import staffed_meetings

    body = await find_body(ctx, code)
    theirs = [each for each in await staffed_meetings(ctx) if each.body_id == body.id]
    if chosen is not None:
        if chosen not in [each.id for each in theirs]:
            raise refusal("reach.other-meeting", id=chosen, code=code)
        return chosen
    found = [each.id for each in await meetings_inviting(ctx, body.id)]
    if len(found) > 1:
        raise refusal("reach.several-meetings", ids=[*map(str, found)])
    if not found and or_latest:
        found = sorted(each.id for each in theirs if each.status != "draft")
    if not found:
        raise refusal("reach.no-meeting")
    return found[-1]


def _write_new(path: Path, content: bytes) -> None:
    """Never over another file, which may be the only copy of live codes. Only its owner can read it."""
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
    except FileExistsError:
        raise refusal("invite.file-exists", file=str(path)) from None
    except OSError:
        raise refusal("invite.file-unwritable", file=str(path)) from None
