"""The exchange's votes: loading a file, and the second person's one screen for it."""

from functools import partial

from bot.chat.common.uploads import SheetUpload, answered, read_or_ask
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.documents.exchange_exceptions import exceptions_file
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, staffed_meeting
from bot.usecases.common.minutes import words
from bot.usecases.common.public_address import desk_address
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots.entering import Entered, enter_sheet
from bot.usecases.paper_ballots.exchange.confirming import confirm_file, reject_file
from bot.usecases.paper_ballots.exchange.files import Batch, batch_numbered
from bot.usecases.paper_ballots.exchange.loading import Superseding
from bot.usecases.paper_ballots.exchange.reviewing import BatchReview, exchange_files, review_file
from bot.usecases.paper_ballots.scans import open_scan
from bot.wording.exchange import add_batch, add_batch_review
from bot.wording.paper_ballots import add_entered

routes = Routes()


class ExchangeUpload(SheetUpload, kind="ExchangeUpload"):
    route = "exchange-load"
    supersedes: int = 0
    reason: str = ""
    asked: int = 0  # the form that holds the reason, for a file that is sent again

    @property
    def arguments(self) -> tuple[int | str, ...]:
        return self.meeting_id, self.asked


class ExchangeRead(StoredForm, kind="ExchangeRead"):
    meeting_id: int
    number: int
    digest: str


def file_button(turn: Turn, batch: Batch) -> Button:
    label, paper = turn.t("exchange.button.file", number=batch.paper.id), batch.paper
    return worded_button(label, "exchange-file", paper.meeting_id, paper.id)


async def entered_screen(turn: Turn, meeting_id: int, entered: Entered, hints: Hints) -> Screen:
    screen = add_entered(Screen(), turn.t, entered)
    if entered.exchange:
        hints.warnings.clear()  # its review has them
        await _add_review(screen, turn, meeting_id, entered.exchange)
    return screen.row(
        turn.button("paper.button.waiting", "papers-waiting", meeting_id), back_to_meeting(turn, meeting_id)
    )


@routes.on("tap", "exchange-load")
async def ask_for_file(turn: Turn, meeting_id: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    screen, files = Screen(), await exchange_files(turn.ctx, meeting_id)
    for each in files:
        add_batch(screen, turn.t, each)
    screen.gap().text(turn.t("exchange.ask-file")).note(turn.t("exchange.about"))
    screen.grid((file_button(turn, each) for each in files), across=2)
    if address := await desk_address(turn.ctx.tx, meeting_id, "exchange"):
        screen.note(turn.t("exchange.on-the-desk")).add("link", address)
    return turn.ask(screen, "file", "exchange-load", meeting_id, 0)


@routes.on("upload", "exchange-load")
async def file_given(turn: Turn, file: Source, meeting_id: int, form_id: int) -> Screen:
    upload = await turn.form(ExchangeUpload, form_id) if form_id else ExchangeUpload(meeting_id=meeting_id)
    upload.asked = form_id
    return await read_or_ask(turn, upload, file, partial(_load, turn, upload))


@routes.on("tap", "exchange-load-answer")
async def file_answered(turn: Turn, form_id: int, index: int) -> Screen:
    upload, file = await answered(turn, ExchangeUpload, form_id, index)
    return await read_or_ask(turn, upload, file, partial(_load, turn, upload))


async def _load(turn: Turn, upload: ExchangeUpload, file: Source, hints: Hints) -> Screen:
    superseding = Superseding(upload.supersedes, upload.reason) if upload.supersedes else None
    entered = await enter_sheet(turn.ctx, upload.meeting_id, "ballots", file, "exchange", hints, superseding)
    return await entered_screen(turn, upload.meeting_id, entered, hints)


@routes.on("tap", "exchange-file")
async def show(turn: Turn, meeting_id: int, number: int) -> Screen:
    screen = await _add_review(Screen(), turn, meeting_id, await review_file(turn.ctx, meeting_id, number))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("event", "exchange-file")
async def news(turn: Turn, meeting_id: int, number: int) -> Screen:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    batch = await batch_numbered(turn.ctx.tx, meeting_id, number)
    screen = Screen().heading(turn.t.figure(meeting.details.title))
    return add_batch(screen, turn.t, batch).row(file_button(turn, batch))


async def _add_review(screen: Screen, turn: Turn, meeting_id: int, review: BatchReview) -> Screen:
    t, ctx, paper = turn.t, turn.ctx, review.batch.paper
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    add_batch_review(screen, t, meeting.sitting, review)
    is_clerk, waits = await may(ctx, meeting.body_id, Permission.CLERK), paper.state == "waiting"
    if is_clerk and waits and paper.entered_by != ctx.actor.id and not review.faults:
        read = await turn.keep(ExchangeRead(meeting_id=meeting_id, number=paper.id, digest=review.digest))
        screen.gap().text(t("exchange.compare"))
        screen.row(turn.button("exchange.button.confirm", "exchange-confirm", read, tone="primary"))
    offered = {
        "exchange.button.original": ("exchange-original", True),
        "exchange.button.exceptions": ("exchange-exceptions", bool(review.exceptions)),
        "exchange.button.reject": ("exchange-reject", is_clerk and waits),
        "exchange.button.supersede": ("exchange-supersede", is_clerk and (waits or review.batch.stands)),
    }
    buttons = (
        turn.button(key, name, meeting_id, paper.id) for key, (name, shown) in offered.items() if shown
    )
    return screen.grid(buttons, across=2)


@routes.on("tap", "exchange-confirm")
async def confirm(turn: Turn, form_id: int) -> Screen:
    read = await turn.form(ExchangeRead, form_id)
    done = await confirm_file(turn.ctx, read.meeting_id, read.number, read.digest)
    screen = Screen().success(turn.t("exchange.confirmed", number=read.number, ballots=done.added))
    return screen.row(back_to_meeting(turn, read.meeting_id))


@routes.on("tap", "exchange-original")
async def original(turn: Turn, meeting_id: int, number: int) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    batch = await batch_numbered(turn.ctx.tx, meeting_id, number)
    file = await open_scan(turn.ctx, meeting_id, batch.file.scan)
    return add_batch(Screen(), turn.t, batch).attach(file.name, file.content).row(file_button(turn, batch))


@routes.on("tap", "exchange-exceptions")
async def exceptions(turn: Turn, meeting_id: int, number: int) -> Screen:
    review = await review_file(turn.ctx, meeting_id, number)
    screen = add_batch(Screen(), turn.t, review.batch).attach(*exceptions_file(turn.t, review))
    return screen.row(file_button(turn, review.batch))


@routes.on("tap", "exchange-reject")
async def ask_why_rejected(turn: Turn, meeting_id: int, number: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    question = turn.t("paper.ask-rejection", numbers=[str(number)])
    return turn.ask(Screen().text(question), "text", "exchange-reject", meeting_id, number)


@routes.on("answer", "exchange-reject")
async def reject(turn: Turn, text: str, meeting_id: int, number: int) -> Screen:
    await reject_file(turn.ctx, meeting_id, number, text)
    return Screen().success(turn.t("paper.rejected", count=1)).row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "exchange-supersede")
async def ask_why_superseded(turn: Turn, meeting_id: int, number: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    question = turn.t("exchange.ask-reason", number=number)
    return turn.ask(Screen().text(question), "text", "exchange-supersede", meeting_id, number)


@routes.on("answer", "exchange-supersede")
async def ask_for_correction(turn: Turn, text: str, meeting_id: int, number: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    form_id = await turn.keep(ExchangeUpload(meeting_id=meeting_id, supersedes=number, reason=words(text)))
    screen = Screen().text(turn.t("exchange.ask-corrected"))
    return turn.ask(screen, "file", "exchange-load", meeting_id, form_id)
