"""`bondvote room …`: check-in, officers, questions and the end of the vote on site."""

from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from bot.cli.console import say, show_blocks, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.file_options import Columns, IgnoredColumns, IgnoredRows, KeptRows, ReadingOptions, only_one
from bot.cli.paper_ballots import Corrects, IdNumber, Proxy, Why, enter_typed
from bot.readers.source import Source
from bot.wording.blocks import Blocks
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.paper_ballots.typed_papers import Facts

app = typer.Typer()
room_app = typer.Typer(help="room.help.group")
app.add_typer(room_app, name="room")


@room_app.command(help="room.help.show")
def show(meeting_id: MeetingId) -> None:
    from bot.usecases.common.access import Permission, staffed_meeting
    from bot.usecases.onsite import check_in, officers, questions
    from bot.usecases.results import recounting
    from bot.wording.onsite import add_exchange, add_officers, arrival_line, holder_line
    from bot.wording.results import add_recount
    from rules.room import has_room

    async def describe(ctx: "Context") -> Blocks:
        t, tx, screen = translator(), ctx.tx, Blocks()
        meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
        if has_room(meeting.sitting) and meeting.register_id:
            closed = await check_in.check_in_closed_at(tx, meeting_id)
            screen.heading(t("room.button.book")).text(t.explain(await check_in.figures_to_read(tx, meeting)))
            screen.note(t("room.book.closed", time=closed) if closed else t("room.book.open"))
            for entry, seat in (await check_in.check_in_book(tx, meeting)).values():
                screen.text(f"  - {holder_line(t, seat.rights)} · {arrival_line(t, entry)}")
        add_officers(screen.heading(t("room.button.officers")), t, await officers.officers_of(tx, meeting))
        for exchange in await questions.exchanges(ctx, meeting_id):
            add_exchange(screen, t, exchange)
        for done in (await recounting.recounts_of(ctx, meeting_id)).values():
            add_recount(screen, t, done)
        return screen

    show_blocks(run_as_operator(describe))


@room_app.command("check-in", help="room.help.check-in")
def check_in(
    meeting_id: MeetingId,
    account: Annotated[str | None, typer.Argument(metavar="ACCOUNT", help="command.account")] = None,
    sheets: Annotated[
        list[str] | None, typer.Option("--sheet", metavar="FILE", help="room.help.sheet")
    ] = None,
    proxy: Proxy = "",
    attendee: Annotated[str, typer.Option(metavar="NAME", help="room.help.attendee")] = "",
    id_number: IdNumber = "",
    address: Annotated[str, typer.Option(metavar="TEXT", help="room.help.address")] = "",
    corrects: Corrects = None,
    reason: Why = "",
    column: Columns = None,
    ignore_column: IgnoredColumns = None,
    ignore_row: IgnoredRows = None,
    keep_row: KeptRows = None,
) -> None:
    from bot.usecases.onsite import check_in as checking_in
    from bot.usecases.paper_ballots.typed_papers import arrival_from
    from bot.wording.onsite import arrival_line, holder_line

    # The option names the file here, so a sheet within it is always given as attendance=NAME.
    within = [each for each in sheets or () if each.startswith("attendance=")]
    sheet = only_one([each for each in sheets or () if each not in within], "--sheet")
    hints = ReadingOptions(column, within, ignore_column, ignore_row, keep_row).of("attendance")
    if bool(account) == bool(sheet) or (
        sheet and any((proxy, attendee, id_number, address, corrects, reason))
    ):
        raise refusal("room.help.account-or-sheet")
    facts: Facts = {
        "account": account or "",
        "proxy": proxy,
        "attendee": attendee,
        "id-number": id_number,
        "address": address,
    }
    if corrects or reason:
        enter_typed(meeting_id, "check-in", facts, corrects, reason)
        return
    t, source = translator(), Source.from_path(sheet) if sheet else None

    async def admit(ctx: "Context") -> list[str]:
        arrivals, repeats = (
            await checking_in.read_check_in_sheet(ctx, meeting_id, source, hints)
            if source
            else ([arrival_from(facts)], 0)
        )
        hints.require_met()
        done = await checking_in.check_in(ctx, meeting_id, arrivals)
        return [
            t("room.check-in.done", count=len(done)),
            *(f"  - {holder_line(t, seat.rights)} · {arrival_line(t, entry)}" for entry, seat in done),
            *([t("room.sheet.repeats", count=repeats)] if repeats else []),
            *map(t.explain, hints.warnings),
        ]

    say("\n".join(run_as_operator(admit)))


@room_app.command("close-check-in", help="room.help.close")
def close_check_in(meeting_id: MeetingId) -> None:
    from bot.usecases.onsite import check_in as checking_in

    t, figures = translator(), run_as_operator(lambda ctx: checking_in.close_check_in(ctx, meeting_id))
    say(f"{t('room.close.done')}\n{t.explain(figures)}")


@room_app.command(help="room.help.officer")
def officer(
    meeting_id: MeetingId,
    office: Annotated[str, typer.Argument(metavar="OFFICE", help="room.help.office")],
    who: Annotated[str, typer.Argument(metavar="WHO", help="room.help.who")],
) -> None:

    from bot.usecases.common.entries import Office
    from bot.usecases.onsite.officers import name_officer

    known = get_args(Office)
    if office not in known:
        raise refusal("cli.usage.bad-value", name=f"OFFICE ({'|'.join(known)})")
    name = run_as_operator(lambda ctx: name_officer(ctx, meeting_id, known[known.index(office)], who))
    say(translator()("room.officer.line", office=office, name=name))


@room_app.command(help="room.help.note")
def note(
    meeting_id: MeetingId,
    topic: Annotated[
        Literal["question", "remark"], typer.Argument(metavar="question|remark", help="room.help.topic")
    ],
    text: Annotated[str, typer.Argument(metavar="TEXT", help="room.help.text")],
    by: Annotated[str, typer.Option(metavar="WHO", help="room.help.who")],
) -> None:
    from bot.usecases.onsite import questions

    seq = run_as_operator(lambda ctx: questions.note(ctx, meeting_id, topic, by, text))
    say(translator()("room.note.done", number=seq))


@room_app.command(help="room.help.answer")
def answer(
    meeting_id: MeetingId,
    question: Annotated[int, typer.Argument(metavar="QUESTION", help="room.help.question")],
    text: Annotated[str, typer.Argument(metavar="TEXT", help="room.help.text")],
    by: Annotated[str, typer.Option(metavar="NAME", help="room.help.answerer")],
) -> None:
    from bot.usecases.onsite import questions

    seq = run_as_operator(lambda ctx: questions.answer(ctx, meeting_id, question, by, text))
    say(translator()("room.note.done", number=seq))


@room_app.command("end-vote", help="room.help.end")
def end_vote(
    meeting_id: MeetingId, at: Annotated[str, typer.Option(metavar="TIME", help="room.help.at")] = ""
) -> None:
    from bot.readers.typed_input import typed_time
    from bot.usecases.interruptions import voting_hours

    time = run_as_operator(
        lambda ctx: voting_hours.end_vote(ctx, meeting_id, typed_time(at, ctx.now) if at else None)
    )
    say(translator()("room.end.done", time=time))
