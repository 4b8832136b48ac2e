"""`bondvote meeting safeguards` and `bondvote dispute …`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_blocks, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from bot.cli.progress import progress_line

if TYPE_CHECKING:
    from bot.usecases.common.context import Context

app = typer.Typer()
dispute_app = typer.Typer(help="safeguard.help.group")
app.add_typer(dispute_app, name="dispute")

Number = Annotated[int, typer.Argument(metavar="DISPUTE", min=1, max=2**31 - 1, help="safeguard.help.number")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="safeguard.help.reason")]


@meeting_app.command(help="safeguard.help.report")
def safeguards(
    meeting_id: MeetingId,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="safeguard.help.out")] = None,
    as_json: AsJson = False,
) -> None:
    from bot.cli.output import write_private
    from bot.documents.safeguards import report_file, report_json
    from bot.usecases.safeguards.report import report_for
    from bot.wording import safeguards as wording
    from bot.wording.blocks import Blocks

    with progress_line():
        t, report = translator(), run_as_operator(lambda ctx: report_for(ctx, meeting_id))
        if out:
            write_private(out, report_file(t, report).content)
    if as_json:
        show_json(report_json(report))
        return
    shown = wording.add_summary(Blocks().heading(t("doc.kind.safeguards")), t, report)
    for each in report.listed:
        if each.flags:
            shown.gap().text(wording.ballot_line(t, each)).warning(wording.flag_words(t, each))
    show_blocks(shown)


@dispute_app.command("list", help="safeguard.help.list")
def list_disputes(meeting_id: MeetingId) -> None:
    from bot.usecases.safeguards.disputes import disputes_of
    from bot.wording.safeguards import dispute_line, settlement_line

    t, (_, found) = translator(), run_as_operator(lambda ctx: disputes_of(ctx, meeting_id))
    say(t("safeguard.disputes", total=len(found), open=sum(not each.settled for each in found)))
    for each in found:
        say(f"{dispute_line(t, each)}\n  {settlement_line(t, each)}")


@dispute_app.command(help="safeguard.help.add")
def add(
    meeting_id: MeetingId,
    account: Annotated[str, typer.Argument(metavar="ACCOUNT", help="safeguard.help.account")],
) -> None:
    from bot.usecases.safeguards.disputes import dispute_for

    run_as_operator(lambda ctx: dispute_for(ctx, meeting_id, account))
    list_disputes(meeting_id)


@dispute_app.command(help="safeguard.help.strike")
def strike(meeting_id: MeetingId, number: Number, reason: Reason) -> None:
    _settle(meeting_id, number, reason, strike=True)


@dispute_app.command(help="safeguard.help.dismiss")
def dismiss(meeting_id: MeetingId, number: Number, reason: Reason) -> None:
    _settle(meeting_id, number, reason, strike=False)


def _settle(meeting_id: int, number: int, reason: str, *, strike: bool) -> None:
    from bot.usecases.safeguards import disputes
    from bot.wording.safeguards import settlement_line

    async def act(ctx: "Context") -> disputes.Dispute:
        await disputes.settle(ctx, meeting_id, number, reason, strike=strike)
        return (await disputes.dispute_numbered(ctx, meeting_id, number))[1]

    settled = run_as_operator(act)
    say(settlement_line(translator(), settled))
