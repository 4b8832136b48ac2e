"""The papers menu: sheets of ballots and mandates, and correcting a slip."""

from functools import partial

from bot.chat.common.uploads import SheetUpload, answered, read_or_ask
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.paper_ballots.exchange import entered_screen
from bot.chat.paper_ballots.form import PaperForm, channels_at
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.ballots.channels import Channel
from bot.readers.formats.cells import identifier
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission
from bot.usecases.common.minutes import words
from bot.usecases.common.paper_items import Transcript
from bot.usecases.common.phase import UNDER_WAY
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots import entering
from bot.usecases.paper_ballots.sheets import Sheet
from bot.wording.paper_ballots import add_review, entry_lines

routes = Routes()
routes.offer(Offer("room", "paper.button.enter", "paper-menu", Permission.CLERK, UNDER_WAY))


class PaperSheet(SheetUpload, kind="PaperSheet"):
    route = "paper-sheet"
    sheet: Sheet
    channel: Channel

    @property
    def arguments(self) -> tuple[int | str, ...]:
        return self.meeting_id, self.sheet, self.channel


class StrikePaperForm(StoredForm, kind="Striking"):
    meeting_id: int
    transcript: Transcript


@routes.on("tap", "paper-menu")
async def menu(turn: Turn, meeting_id: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    buttons = [
        turn.button("paper.button.ballot", "paper-new", meeting_id, "ballot"),
        turn.button("paper.button.mandate", "paper-new", meeting_id, "mandate"),
        turn.button("paper.button.ballots", "paper-sheet-channel", meeting_id),
        turn.button("paper.button.mandates", "paper-sheet", meeting_id, "mandates", "paper"),
        turn.button("exchange.button.load", "exchange-load", meeting_id),
        turn.button("paper.button.correct", "paper-correct", meeting_id),
        back_to_meeting(turn, meeting_id),
    ]
    return Screen().text(turn.t("paper.about")).grid(buttons, across=2)


@routes.on("tap", "paper-sheet-channel")
async def ask_channel(turn: Turn, meeting_id: int) -> Screen:
    buttons = (
        worded_button(turn.t(f"paper.came.{each}"), "paper-sheet", meeting_id, "ballots", each)
        for each in channels_at(await meeting_to_minute(turn.ctx, meeting_id))
    )
    return Screen().text(turn.t("paper.sheet.channel")).grid(buttons, across=2)


@routes.on("tap", "paper-sheet")
async def ask_for_sheet(turn: Turn, meeting_id: int, sheet: Sheet, channel: Channel) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    screen = Screen().text(turn.t(f"paper.sheet.{sheet}"))
    return turn.ask(screen, "file", "paper-sheet", meeting_id, sheet, channel)


@routes.on("upload", "paper-sheet")
async def sheet_given(turn: Turn, file: Source, meeting_id: int, sheet: Sheet, channel: Channel) -> Screen:
    upload = PaperSheet(meeting_id=meeting_id, sheet=sheet, channel=channel)
    return await read_or_ask(turn, upload, file, partial(_enter_sheet, turn, upload))


@routes.on("tap", "paper-sheet-answer")
async def sheet_answered(turn: Turn, form_id: int, index: int) -> Screen:
    upload, file = await answered(turn, PaperSheet, form_id, index)
    return await read_or_ask(turn, upload, file, partial(_enter_sheet, turn, upload))


async def _enter_sheet(turn: Turn, upload: PaperSheet, file: Source, hints: Hints) -> Screen:
    meeting_id = upload.meeting_id
    entered = await entering.enter_sheet(turn.ctx, meeting_id, upload.sheet, file, upload.channel, hints)
    return await entered_screen(turn, meeting_id, entered, hints)


@routes.on("tap", "paper-correct")
async def ask_whose(turn: Turn, meeting_id: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("paper.correct.ask-account")), "text", "paper-correct", meeting_id)


@routes.on("answer", "paper-correct")
async def offer_entries(turn: Turn, text: str, meeting_id: int) -> Screen:
    t, meeting, screen = turn.t, await meeting_to_minute(turn.ctx, meeting_id), Screen()
    for seq, entry in (await entering.strikable(turn.ctx, meeting_id, identifier(text))).items():
        screen.heading(t("paper.entry", number=seq)).text(*entry_lines(t, meeting.sitting, entry))
        screen.row(
            worded_button(t("paper.button.correct-entry", number=seq), "paper-reason", meeting_id, seq)
        )
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "paper-reason")
async def ask_reason(turn: Turn, meeting_id: int, seq: int) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    screen = Screen().text(turn.t("paper.correct.ask-reason"))
    return turn.ask(screen, "text", "paper-reason", meeting_id, seq)


@routes.on("answer", "paper-reason")
async def reason_given(turn: Turn, text: str, meeting_id: int, seq: int) -> Screen:
    t, meeting = turn.t, await meeting_to_minute(turn.ctx, meeting_id)
    transcript = Transcript(strikes=seq, reason=words(text))
    review = await entering.preview(turn.ctx, meeting_id, transcript)
    screen = add_review(Screen().heading(t("paper.check")), t, meeting.sitting, review)
    if review.struck:
        replacement = PaperForm(
            meeting_id=meeting_id, kind=review.struck.kind, strikes=seq, reason=transcript.reason
        )
        screen.row(
            turn.button("paper.button.replace", "paper-step", await turn.keep(replacement), tone="primary")
        )
    form_id = await turn.keep(StrikePaperForm(meeting_id=meeting_id, transcript=transcript))
    return screen.row(
        turn.button("paper.button.strike", "paper-strike", form_id), back_to_meeting(turn, meeting_id)
    )


@routes.on("tap", "paper-strike")
async def strike(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(StrikePaperForm, form_id)
    await turn.use_up(form_id)
    entered = await entering.enter(turn.ctx, form.meeting_id, form.transcript)
    return await entered_screen(turn, form.meeting_id, entered, Hints())
