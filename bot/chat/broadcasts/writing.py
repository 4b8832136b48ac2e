"""The trustee writes a message, shapes it on its preview, and confirms it."""

import re
from secrets import token_hex
from typing import Literal

from bot.chat.broadcasts.reading import message_screen
from bot.chat.broadcasts.reports import report
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import CHINESE, ENGLISH, Translator
from bot.readers.source import Source
from bot.readers.typed_input import typed_text, typed_time
from bot.store.tables.broadcasts.mailings import Target
from bot.store.tables.messaging import ways
from bot.store.tables.messaging.ways import WAYS, Way
from bot.usecases.broadcasts import sending
from bot.usecases.broadcasts.sending import LARGEST_FILE_MB, MOST_FILES, BroadcastDraft
from bot.wording.broadcasts import file_line, plan_lines
from bot.wording.reach import estimate_lines, estimate_warnings
from rules.basics import Text
from rules.findings import refusal

routes = Routes()

Language = Literal["zh", "en"]

_CHINESE_CHARACTER, _LATIN_WORD = re.compile(r"[\u3400-\u9fff]"), re.compile(r"[A-Za-z]+")


@routes.on("tap", "broadcast-new")
async def ask_text(turn: Turn, meeting_id: int) -> Screen:
    await sending.meeting_to_write_to(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("broadcast.ask.text")), "text", "broadcast-new", meeting_id)


@routes.on("answer", "broadcast-new")
async def text_given(turn: Turn, text: str, meeting_id: int) -> Screen:
    words = typed_text(_filled(text))
    # A Chinese word is about two characters long.
    if not words.en and len(_CHINESE_CHARACTER.findall(text)) < 2 * len(_LATIN_WORD.findall(text)):
        words = Text(en=words.zh)
    return await _preview(turn, BroadcastDraft(meeting_id=meeting_id, token=token_hex(8), text=words))


@routes.on("tap", "broadcast-word")
async def ask_version(turn: Turn, form_id: int, language: Language) -> Screen:
    await _draft(turn, form_id)
    screen = Screen().text(turn.t(f"broadcast.ask.{language}"))
    return _ask(turn, screen, form_id, "broadcast-word", language)


@routes.on("answer", "broadcast-word")
async def version_given(turn: Turn, text: str, form_id: int, language: Language) -> Screen:
    words = (await _draft(turn, form_id)).text.model_dump() | {language: _filled(text)}
    return await _changed(turn, form_id, text=Text(**words))


@routes.on("tap", "broadcast-attach")
async def ask_file(turn: Turn, form_id: int) -> Screen:
    t, draft = turn.t, await _draft(turn, form_id)
    screen = Screen().text(*(file_line(t, each) for each in draft.files))
    screen.text(t("broadcast.ask.file", most=MOST_FILES, size=LARGEST_FILE_MB))
    screen.row(turn.button("broadcast.button.to-preview", "broadcast-preview", form_id, tone="primary"))
    return turn.ask(screen, "file", "broadcast-attach", form_id)


@routes.on("upload", "broadcast-attach")
async def file_given(turn: Turn, file: Source, form_id: int) -> Screen:
    draft = await sending.with_file(turn.ctx, await _draft(turn, form_id), file)
    if len(draft.files) == MOST_FILES:
        return await _preview(turn, draft)
    return await ask_file(turn, await turn.keep(draft))


@routes.on("tap", "broadcast-detach")
async def detach(turn: Turn, form_id: int) -> Screen:
    return (await _changed(turn, form_id, files=())).in_place()


@routes.on("tap", "broadcast-to")
async def choose_audience(turn: Turn, form_id: int, target: Target) -> Screen:
    return (await _changed(turn, form_id, target=target)).in_place()


@routes.on("tap", "broadcast-by")
async def switch_way(turn: Turn, form_id: int, way: Way) -> Screen:
    chosen = {*(await _draft(turn, form_id)).ways} ^ {way}
    return (await _changed(turn, form_id, ways=tuple(each for each in WAYS if each in chosen))).in_place()


@routes.on("tap", "broadcast-when")
async def ask_time(turn: Turn, form_id: int) -> Screen:
    draft = await _draft(turn, form_id)
    screen = Screen().text(turn.t("broadcast.ask.time", example=f"{turn.ctx.now:%Y-%m-%d} 18:30"))
    if draft.at:
        screen.row(turn.button("broadcast.button.at-once", "broadcast-at-once", form_id))
    return _ask(turn, screen, form_id, "broadcast-when")


@routes.on("answer", "broadcast-when")
async def time_given(turn: Turn, text: str, form_id: int) -> Screen:
    at = typed_time(text, turn.ctx.now)
    sending.require_future(turn.ctx, at)
    return await _changed(turn, form_id, at=at)


@routes.on("tap", "broadcast-at-once")
async def unschedule(turn: Turn, form_id: int) -> Screen:
    return (await _changed(turn, form_id, at=None)).in_place()


@routes.on("tap", "broadcast-preview")
async def show_preview(turn: Turn, form_id: int) -> Screen:
    return (await _changed(turn, form_id)).in_place()


@routes.on("tap", "broadcast-confirm")
async def confirm(turn: Turn, form_id: int) -> Screen:
    broadcast_id = await sending.confirm(turn.ctx, await turn.form(BroadcastDraft, form_id))
    return await report(turn, broadcast_id)


async def _preview(turn: Turn, draft: BroadcastDraft) -> Screen:
    t, (meeting, people, estimates) = turn.t, await sending.preview(turn.ctx, draft)
    screen = Screen().note(t("broadcast.preview.title"))
    for language, words in ((CHINESE, draft.text.zh), (ENGLISH, draft.text.en)):
        if words:
            screen.gap().blocks += message_screen(
                Translator(language).about(meeting.rulebook), meeting, draft.text, draft.files
            ).blocks
    screen.gap().text(*plan_lines(t, draft, people))
    for each in estimates:
        screen.gap().text(*estimate_lines(t, each)).warning(*estimate_warnings(t, each))
    form_id = await turn.keep(draft)
    labels = {way: f"reach.button.{'not' if way in draft.ways else 'also'}-{way}" for way in WAYS}
    set_up = await ways.set_up(turn.ctx.tx)
    screen.row(*(turn.button(labels[way], "broadcast-by", form_id, way) for way in set_up))
    _add_buttons(turn, screen, draft, form_id, sending.takes_votes(meeting, turn.ctx.now))
    return screen


def _add_buttons(turn: Turn, screen: Screen, draft: BroadcastDraft, form_id: int, voting: bool) -> None:
    changes = [
        turn.button(
            f"broadcast.button.{'edit' if words else 'add'}-{language}", "broadcast-word", form_id, language
        )
        for language, words in draft.text.model_dump().items()
    ]
    if len(draft.files) < MOST_FILES:
        changes.append(turn.button("broadcast.button.attach", "broadcast-attach", form_id))
    if draft.files:
        changes.append(turn.button("broadcast.button.detach", "broadcast-detach", form_id))
    if voting:
        other = "unvoted" if draft.target == "all" else "all"
        changes.append(turn.button(f"broadcast.button.to-{other}", "broadcast-to", form_id, other))
    screen.grid([*changes, turn.button("broadcast.button.when", "broadcast-when", form_id)], across=2)
    label = "broadcast.button.schedule" if draft.at else "broadcast.button.send"
    screen.row(turn.button(label, "broadcast-confirm", form_id, tone="primary"))
    screen.row(turn.button("home.button.cancel", "broadcasts", draft.meeting_id))


async def _draft(turn: Turn, form_id: int) -> BroadcastDraft:
    draft = await turn.form(BroadcastDraft, form_id)
    await sending.require_unsent(turn.ctx, draft.meeting_id, draft.token)
    return draft


async def _changed(turn: Turn, form_id: int, **changes: object) -> Screen:
    return await _preview(turn, (await turn.form(BroadcastDraft, form_id)).model_copy(update=changes))


def _ask(turn: Turn, screen: Screen, form_id: int, name: str, *arguments: str) -> Screen:
    screen.row(turn.button("broadcast.button.to-preview", "broadcast-preview", form_id))
    return turn.ask(screen, "text", name, form_id, *arguments)


def _filled(text: str) -> str:
    if not text.strip():
        raise refusal("broadcast.no-text")
    return text
