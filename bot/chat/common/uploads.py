"""Keeps an uploaded file, so that it is sent only once, and asks with buttons what is unclear in a sheet."""

import asyncio
import zlib
from base64 import b64decode, b64encode
from collections.abc import Awaitable, Callable, Sequence
from typing import ClassVar, TypeVar

from pydantic import Field

from bot.chat.common.agenda import item_at
from bot.chat.routes import worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import Translator
from bot.readers.hints import Hints, Question, Questioned, Remedy, Unsettled
from bot.readers.source import Source
from bot.store.tables.common.forms import KeptFile, StoredForm
from bot.wording.blocks import shorten
from rules.findings import refusal


async def keep_file(turn: Turn, file: Source) -> int:
    await turn.ctx.tx.commit()
    packed = await asyncio.to_thread(lambda: b64encode(zlib.compress(file.content, 1)).decode())
    return await turn.keep(KeptFile(name=file.name, packed=packed))


async def kept_file(turn: Turn, form_id: int) -> Source:
    kept = await turn.form(KeptFile, form_id)
    await turn.ctx.tx.commit()
    return await asyncio.to_thread(lambda: Source(kept.name, zlib.decompress(b64decode(kept.packed))))


Reader = Callable[[Source, Hints], Awaitable[Screen]]

MOST_ANSWERS = 40


class SheetUpload(StoredForm, kind="SheetUpload"):
    route: ClassVar[str]  # the upload's action, and with `-answer` that of the buttons
    meeting_id: int
    kept: int | None = None  # the id of its `KeptFile`
    answers: list[Remedy] = Field(default_factory=list)
    offered: list[Remedy] = Field(default_factory=list)

    @property
    def arguments(self) -> tuple[int | str, ...]:
        return (self.meeting_id,)


Upload = TypeVar("Upload", bound=SheetUpload)


async def answered(turn: Turn, kind: type[Upload], form_id: int, index: int) -> tuple[Upload, Source]:
    upload = await turn.form(kind, form_id)
    if upload.kept is None:
        raise refusal("home.stale")
    upload.answers.append(item_at(upload.offered, index))
    return upload, await kept_file(turn, upload.kept)


async def read_or_ask(turn: Turn, upload: SheetUpload, file: Source, read: Reader) -> Screen:
    """The reader's screen with the file's warnings, or else the first question that is still open."""
    hints = Hints()
    for each in upload.answers:
        hints = hints.with_remedy(each)
    try:
        screen = await read(file, hints)
    except Questioned as asked:
        others = [turn.t.explain(each) for each in asked.other_faults]
        return await _ask(turn, upload, file, asked.questions, others)
    except Unsettled as doubt:
        if not doubt.options:
            raise
        return await _ask(turn, upload, file, [doubt.question], [])
    if upload.kept:
        await turn.use_up(upload.kept)
    return screen.warning(*map(turn.t.explain, hints.warnings))


async def _ask(
    turn: Turn, upload: SheetUpload, file: Source, questions: Sequence[Question], faults: list[str]
) -> Screen:
    t, first = turn.t, questions[0]
    offers = [(each, remedy_label(t, each)) for each in first.remedies[:MOST_ANSWERS]]
    screen = Screen().heading(t("sheet.ask")).text(t.explain(first.doubt))
    rows = [each for each in questions if _options(each) == ["ignore-row", "keep-row"]]
    if len(rows) > 1 and rows[0] is first:
        screen.gap().note(t("sheet.ask.other-rows"), *(t.explain(each.doubt) for each in rows[1:]))
        for alike in zip(*(each.remedies for each in rows), strict=True):
            every = Remedy(alike[0].option, tuple(value for each in alike for value in each.values))
            offers.append((every, remedy_label(t, every)))
    if faults:
        screen.gap().note(t("sheet.ask.other-faults")).warning(*faults)
    upload.kept, upload.offered = upload.kept or await keep_file(turn, file), [each for each, _ in offers]
    form_id = await turn.keep(upload)
    screen.gap().note(t("sheet.ask.or-resend")).grid(
        worded_button(shorten(label, 40), f"{upload.route}-answer", form_id, index)
        for index, (_, label) in enumerate(offers)
    )
    return turn.ask(screen, "file", upload.route, *upload.arguments)


def _options(question: Question) -> list[str]:
    return [each.option for each in question.remedies]


def remedy_label(t: Translator, answer: Remedy) -> str:
    value, count = answer.values[0], len(answer.values)
    match answer.option:
        case "column" if answer.proposals:
            return t("wide.button.proposals", proposals=answer.proposals)
        case "column":
            return t("sheet.button.column", heading=value.partition("=")[2])
        case "sheet" if count > 1:
            return t("sheet.button.sheets", sheets=list(answer.values))
        case "sheet":
            return t("sheet.button.sheet", sheet=value)
        case "ignore-column":
            return t("sheet.button.ignore-column", heading=value)
        case _ if count > 1:
            return t(f"sheet.button.every.{answer.option}", rows=count)
        case _:
            return t(f"sheet.button.row.{answer.option}", row=value.rpartition(":")[2])
