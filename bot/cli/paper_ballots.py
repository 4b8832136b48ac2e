"""`bondvote paper …`. The command line is one person, so the other of the two acts in chat."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import say, show_blocks, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.file_options import (
    Columns,
    IgnoredColumns,
    IgnoredRows,
    KeptRows,
    ReadingOptions,
    Sheets,
    only_one,
)
from bot.readers.source import Source
from bot.wording.blocks import Blocks
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.paper_ballots.typed_papers import Facts, Kind

app = typer.Typer()
paper_app = typer.Typer(help="paper.help.group")
app.add_typer(paper_app, name="paper")

Account = Annotated[str, typer.Argument(metavar="ACCOUNT", help="command.account")]
Received = Annotated[str, typer.Option(metavar="TIME", help="paper.help.received")]
Proxy = Annotated[str, typer.Option(metavar="NAME", help="paper.help.proxy")]
IdNumber = Annotated[str, typer.Option(metavar="NUMBER", help="paper.help.id-number")]
Reference = Annotated[str, typer.Option(metavar="TEXT", help="paper.help.reference")]
Corrects = Annotated[
    int | None, typer.Option(metavar="ENTRY", min=1, max=2**31 - 1, help="paper.help.corrects")
]
Why = Annotated[str, typer.Option("--reason", metavar="TEXT", help="paper.help.reason")]
Channel = Annotated[str, typer.Option(metavar="onsite|paper|fax|email|exchange", help="paper.help.channel")]
Scans = Annotated[list[str] | None, typer.Option("--scan", metavar="FILE", help="paper.help.scan")]
Numbers = Annotated[list[str], typer.Argument(metavar="NUMBER...", help="paper.help.numbers")]

_RANGE = re.compile(r"(\d{1,9})(?:-(\d{1,9}))?", re.ASCII)
_LONGEST_RANGE = 100_000


def enter_typed(
    meeting_id: int,
    kind: "Kind | None",
    facts: "Facts",
    corrects: int | None,
    reason: str,
    scans: list[str] | None = None,
) -> None:
    from bot.usecases.common.paper_items import Transcript
    from bot.usecases.onsite.officers import meeting_to_minute
    from bot.usecases.paper_ballots import entering, typed_papers
    from bot.usecases.paper_ballots.scans import keep_scan
    from bot.wording.paper_ballots import add_entered, add_review

    if bool(corrects) != bool(reason.strip()):
        raise refusal("paper.help.corrects-with-reason")
    files = [Source.from_path(each) for each in scans or ()]

    async def enter(ctx: "Context") -> Blocks:
        t, sitting = translator(), (await meeting_to_minute(ctx, meeting_id)).sitting
        item = typed_papers.item_from(kind, facts, sitting, ctx.now) if kind else None
        reference = typed_papers.short(facts.get("reference", ""))
        transcript = Transcript(item=item, reference=reference, strikes=corrects, reason=reason.strip())
        for file in files:
            transcript = transcript.with_scan(await keep_scan(ctx, meeting_id, file))
        screen = add_review(Blocks(), t, sitting, await entering.preview(ctx, meeting_id, transcript))
        return add_entered(screen.gap(), t, await entering.enter(ctx, meeting_id, transcript))

    show_blocks(run_as_operator(enter))


@paper_app.command(help="paper.help.ballot")
def ballot(
    meeting_id: MeetingId,
    account: Account,
    answers: Annotated[str, typer.Argument(metavar="ANSWERS", help="paper.help.answers")],
    channel: Channel,
    received: Received,
    proxy: Proxy = "",
    reference: Reference = "",
    corrects: Corrects = None,
    reason: Why = "",
    scan: Scans = None,
) -> None:
    facts: Facts = {
        "account": account,
        "answers": answers,
        "channel": channel,
        "received": received,
        "proxy": proxy,
        "reference": reference,
    }
    enter_typed(meeting_id, "ballot", facts, corrects, reason, scan)


@paper_app.command(help="paper.help.mandate")
def mandate(
    meeting_id: MeetingId,
    account: Account,
    proxy: Proxy,
    received: Received,
    valid_until: Annotated[str, typer.Option(metavar="DAY", help="paper.help.valid-until")],
    instructions: Annotated[str, typer.Option(metavar="ANSWERS", help="paper.help.answers")] = "",
    discretion: Annotated[bool, typer.Option("--discretion", help="paper.help.discretion")] = False,
    id_number: IdNumber = "",
    reference: Reference = "",
    corrects: Corrects = None,
    reason: Why = "",
    scan: Scans = None,
) -> None:
    facts: Facts = {
        "account": account,
        "proxy": proxy,
        "id-number": id_number,
        "received": received,
        "valid-until": valid_until,
        "instructions": instructions,
        "discretion": "yes" if discretion else "no",
        "reference": reference,
    }
    enter_typed(meeting_id, "mandate", facts, corrects, reason, scan)


@paper_app.command(help="paper.help.load")
def load(
    meeting_id: MeetingId,
    ballots: Annotated[list[str] | None, typer.Option(metavar="FILE", help="paper.help.ballots")] = None,
    proxies: Annotated[list[str] | None, typer.Option(metavar="FILE", help="paper.help.proxies")] = None,
    channel: Channel = "",
    supersedes: Annotated[
        int | None, typer.Option(metavar="NUMBER", min=1, max=2**31 - 1, help="exchange.help.supersedes")
    ] = None,
    reason: Why = "",
    column: Columns = None,
    sheet: Sheets = None,
    ignore_column: IgnoredColumns = None,
    ignore_row: IgnoredRows = None,
    keep_row: KeptRows = None,
) -> None:
    from bot.usecases.common.access import Permission, staffed_meeting
    from bot.usecases.paper_ballots.entering import enter_sheet
    from bot.usecases.paper_ballots.exchange.loading import Superseding
    from bot.usecases.paper_ballots.typed_papers import channel_from
    from bot.wording.exchange import add_batch_review
    from bot.wording.paper_ballots import add_entered

    of_ballots, of_proxies = only_one(ballots, "--ballots"), only_one(proxies, "--proxies")
    if bool(of_ballots) == bool(of_proxies):
        raise refusal("paper.help.one-sheet")
    file, usual = Source.from_path(of_ballots or of_proxies or ""), channel_from(channel) if channel else None
    hints = ReadingOptions(column, sheet, ignore_column, ignore_row, keep_row).of(
        "ballots" if of_ballots else "proxies"
    )
    if bool(supersedes) != bool(reason.strip()):
        raise refusal("exchange.help.with-reason")
    superseding = Superseding(supersedes, reason) if supersedes else None
    usual = usual or ("exchange" if superseding else None)

    async def enter(ctx: "Context") -> Blocks:
        entered = await enter_sheet(
            ctx, meeting_id, "ballots" if of_ballots else "mandates", file, usual, hints, superseding
        )
        t, sitting = translator(), (await staffed_meeting(ctx, meeting_id, Permission.READ)).sitting
        if entered.exchange:
            return add_entered(add_batch_review(Blocks(), t, sitting, entered.exchange).gap(), t, entered)
        return add_entered(Blocks(), t, entered).warning(*map(t.explain, hints.warnings))

    show_blocks(run_as_operator(enter))


@paper_app.command("list", help="paper.help.list")
def list_papers(
    meeting_id: MeetingId,
    account: Annotated[str, typer.Option("--account", metavar="ACCOUNT", help="paper.help.account")] = "",
    exceptions: Annotated[bool, typer.Option("--exceptions", help="exchange.help.exceptions")] = False,
) -> None:
    from bot.usecases.common.access import Permission, staffed_meeting
    from bot.usecases.paper_ballots import confirming
    from bot.usecases.paper_ballots.entering import strikable
    from bot.usecases.paper_ballots.exchange.reviewing import exchange_files, review_file
    from bot.wording.exchange import add_batch, add_batch_review
    from bot.wording.paper_ballots import add_review, add_sheet_warnings, entry_lines, rejected_line

    async def describe(ctx: "Context") -> Blocks:
        t = translator()
        screen = Blocks()
        sitting = (await staffed_meeting(ctx, meeting_id, Permission.READ)).sitting
        if account:
            for seq, entry in (await strikable(ctx, meeting_id, account)).items():
                screen.heading(t("paper.entry", number=seq)).text(*entry_lines(t, sitting, entry))
            return screen
        ids = [each.id for each in await confirming.waiting_papers(ctx, meeting_id)]
        files = await exchange_files(ctx, meeting_id)
        waiting = len(ids) + sum(each.paper.state == "waiting" for each in files)
        screen.text(t("paper.waiting", count=waiting) if waiting else t("paper.none-waiting"))
        for each in files:
            if exceptions or each.paper.state == "waiting":
                read = await review_file(ctx, meeting_id, each.paper.id)
                add_batch_review(screen, t, sitting, read, every=exceptions)
            else:
                add_batch(screen, t, each)
        reviews = await confirming.review(ctx, meeting_id, ids)
        for review in reviews:
            add_review(screen, t, sitting, review)
        add_sheet_warnings(screen, t, reviews)
        rejected = [rejected_line(t, each) for each in await confirming.rejected_papers(ctx, meeting_id)]
        return screen.gap().note(*rejected) if rejected else screen

    show_blocks(run_as_operator(describe))


@paper_app.command(help="paper.help.confirm")
def confirm(meeting_id: MeetingId, numbers: Numbers) -> None:
    from bot.usecases.onsite.officers import meeting_to_minute
    from bot.usecases.paper_ballots import confirming
    from bot.usecases.paper_ballots.exchange.confirming import confirm_file
    from bot.wording.exchange import add_batch_review
    from bot.wording.paper_ballots import add_review

    async def admit(ctx: "Context") -> Blocks:
        t, screen, sitting = translator(), Blocks(), (await meeting_to_minute(ctx, meeting_id)).sitting
        single, files = await _papers_and_files(ctx, meeting_id, _ids(numbers))
        for review in await confirming.confirm(ctx, meeting_id, single) if single else ():
            add_review(screen, t, sitting, review)
        for each in files:
            add_batch_review(screen, t, sitting, await confirm_file(ctx, meeting_id, each))
        return screen.gap().success(t("paper.confirmed", count=len(single) + len(files)))

    show_blocks(run_as_operator(admit))


@paper_app.command(help="paper.help.reject")
def reject(meeting_id: MeetingId, numbers: Numbers, reason: Why) -> None:
    from bot.usecases.paper_ballots import confirming
    from bot.usecases.paper_ballots.exchange.confirming import reject_file

    ids = _ids(numbers)

    async def reject_all(ctx: "Context") -> None:
        single, files = await _papers_and_files(ctx, meeting_id, ids)
        if single:
            await confirming.reject(ctx, meeting_id, single, reason)
        for each in files:
            await reject_file(ctx, meeting_id, each, reason)

    run_as_operator(reject_all)
    say(translator()("paper.rejected", count=len(ids)))


@paper_app.command(help="paper.help.strike")
def strike(
    meeting_id: MeetingId,
    entry: Annotated[int, typer.Argument(metavar="ENTRY", min=1, max=2**31 - 1, help="paper.help.entry")],
    reason: Why,
) -> None:
    enter_typed(meeting_id, None, {}, entry, reason)


@paper_app.command("scan", help="paper.help.attach")
def attach(
    meeting_id: MeetingId,
    number: Annotated[int, typer.Argument(metavar="NUMBER", min=1, max=2**31 - 1, help="paper.help.number")],
    file: Annotated[str, typer.Argument(metavar="FILE", help="paper.help.scan-file")],
) -> None:
    from bot.usecases.paper_ballots.scans import attach_scan
    from bot.wording.paper_ballots import scan_line

    source = Source.from_path(file)
    scan = run_as_operator(lambda ctx: attach_scan(ctx, meeting_id, number, source))
    say(scan_line(translator(), scan))


async def _papers_and_files(ctx: "Context", meeting_id: int, ids: set[int]) -> tuple[set[int], list[int]]:
    """The numbers of single papers, and those of the exchange's files."""
    from bot.usecases.paper_ballots.exchange.reviewing import exchange_files

    papers = [each.paper for each in await exchange_files(ctx, meeting_id)]
    files = [each.id for each in papers if each.id in ids and each.state == "waiting"]
    return ids - set(files), files


def _ids(numbers: list[str]) -> set[int]:
    ids: set[int] = set()
    for each in numbers:
        match = _RANGE.fullmatch(each)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _LONGEST_RANGE:
            raise refusal("cli.usage.bad-value", name="NUMBER (7, 7-12)")
        ids.update(span)
    return ids
