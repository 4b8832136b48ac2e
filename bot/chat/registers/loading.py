"""Loading a register from chat: choose which, send the file, check the preview, confirm."""

from typing import get_args

from bot.chat.common.uploads import keep_file
from bot.chat.meeting_menu import back_to_meeting, meeting_menu
from bot.chat.registers.upload import (
    LoadingNote,
    Part,
    RegisterUploadForm,
    UnitChoice,
    drop_files,
    kept_files,
)
from bot.chat.routes import Routes, action
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.readers.hints import Unsettled
from bot.readers.source import Source
from bot.readers.tables.columns import KEYS
from bot.readers.tables.values import read_number
from bot.store.tables.registers.registers import Purpose
from bot.usecases.common.access import Permission, role_in, staffed_meeting
from bot.usecases.registers import loading as registers
from bot.usecases.registers.account_changes import lapsed_mandate
from bot.wording.blocks import shorten
from bot.wording.registers import sections, summary_lines
from rules.findings import refusal

routes = Routes(figure_prompts={"outstanding"})

_RENAMABLE = ("account", "name", "holding", "holder", "id_number", "phone", "email", "address", "postcode")
_MOST_OPTIONS = 40
_MOST_CHANGES = 12
_SHEET = "sheet"


@routes.on("tap", "register")
async def ask_for_due(turn: Turn, meeting_id: int) -> Screen:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK)
    return await ask_for_file(turn, meeting_id, registers.purpose_due(meeting, turn.ctx.now), "auto")


@routes.on("tap", "register-as")
async def ask_for_file(turn: Turn, meeting_id: int, purpose: Purpose, unit: UnitChoice) -> Screen:
    t, meeting = turn.t, await registers.meeting_to_load(turn.ctx, meeting_id, purpose)
    screen, day = Screen(), meeting.details.record_date
    if meeting.rulebook.votes_per == "head":
        return turn.ask(
            screen.text(t("register.ask-members")), "file", "register-file", meeting_id, purpose, unit
        )
    screen.text(t(f"register.ask.{purpose}", day=day)).note(t("register.columns"))
    units = get_args(UnitChoice)[1:] if meeting.rulebook.body == "bond" else ()
    screen.note(t(f"register.unit.{unit}" if units else "register.unit.shares"))
    others = (each for each in units if each != unit)
    screen.row(
        *(
            turn.button(f"register.button.unit-{each}", "register-as", meeting_id, purpose, each)
            for each in others
        )
    )
    if purpose == "record":
        screen.row(turn.button("register.button.earlier", "register-as", meeting_id, "early", unit))
        if meeting.details.outstanding and Permission.CONVENE.allows(
            await role_in(turn.ctx, meeting.body_id)
        ):
            screen.note(t("register.must-total", outstanding=meeting.details.outstanding))
            screen.row(turn.button("register.button.outstanding", "outstanding", meeting_id))
    return turn.ask(screen, "file", "register-file", meeting_id, purpose, unit)


@routes.on("upload", "register-file")
async def take_register(
    turn: Turn, file: Source, meeting_id: int, purpose: Purpose, unit: UnitChoice
) -> Screen:
    return await _read(turn, RegisterUploadForm(meeting_id=meeting_id, purpose=purpose, unit=unit), file)


@routes.on("tap", "register-pool")
async def ask_for_details(turn: Turn, form_id: int) -> Screen:
    await _loading(turn, form_id)
    return turn.ask(Screen().text(turn.t("register.ask-pool")), "file", "register-pool", form_id)


@routes.on("upload", "register-pool")
async def take_details(turn: Turn, file: Source, form_id: int) -> Screen:
    return await _read(turn, await _loading(turn, form_id), file)


@routes.on("tap", "register-columns")
async def ask_which_column(turn: Turn, form_id: int) -> Screen:
    await _loading(turn, form_id)
    offers = (turn.button(f"preview.column.{key}", "register-column", form_id, key) for key in _RENAMABLE)
    return Screen().text(turn.t("register.ask-column")).grid(offers, across=2)


@routes.on("tap", "register-column")
async def ask_which_heading(turn: Turn, form_id: int, key: str) -> Screen:
    if key not in _RENAMABLE:
        raise refusal("home.stale")
    return _question(turn, Screen(), await _loading(turn, form_id), form_id, key).in_place()


@routes.on("tap", "register-pick")
async def pick(turn: Turn, form_id: int, key: str, index: int) -> Screen:
    loading = await _loading(turn, form_id)
    if index >= len(loading.options) or key not in (*KEYS, _SHEET):
        raise refusal("home.stale")
    chosen = loading.options[index]
    if key == _SHEET:
        return await _read(turn, loading.with_last(sheet=chosen))
    return await _read(turn, loading.with_last(columns=loading.parts[-1].columns | {key: chosen}))


@routes.on("tap", "register-same")
async def same_person(turn: Turn, form_id: int, index: int) -> Screen:
    loading = await _loading(turn, form_id)
    if not 0 <= index < len(loading.doubts):
        raise refusal("home.stale")
    before, after = loading.doubts[index]
    return await _read(turn, loading.model_copy(update={"same": loading.same | {before: after}}))


@routes.on("event", "mandate-lapsed")
async def tell_mandate_lapsed(turn: Turn, meeting_id: int, mandate_id: int) -> Screen:
    meeting, mandate = await lapsed_mandate(turn.ctx, meeting_id, mandate_id)
    return Screen().warning(
        turn.t("register.mandate-lapsed", name=mandate.holder_name, title=meeting.details.title)
    )


@routes.on("tap", "register-use")
async def adopt(turn: Turn, meeting_id: int, register_id: int, form_id: int = 0) -> list[Screen]:
    loading = await turn.form(RegisterUploadForm, form_id) if form_id else None
    await registers.adopt_register(turn.ctx, meeting_id, register_id, loading.same if loading else None)
    if loading:
        await drop_files(turn, loading)
    return [Screen().success(turn.t("register.adopted")), await meeting_menu(turn, meeting_id)]


@routes.on("tap", "register-again")
async def start_again(turn: Turn, form_id: int) -> Screen:
    loading = await _loading(turn, form_id)
    await drop_files(turn, loading)
    return await ask_for_file(turn, loading.meeting_id, loading.purpose, loading.unit)


async def _loading(turn: Turn, form_id: int) -> RegisterUploadForm:
    loading = await turn.form(RegisterUploadForm, form_id)
    await registers.meeting_to_load(turn.ctx, loading.meeting_id, loading.purpose)
    return loading


async def _read(turn: Turn, loading: RegisterUploadForm, sent: Source | None = None) -> Screen:
    """Reads the files so far, with the one just sent, and shows the preview or the next question."""
    files, note = await kept_files(turn, loading), LoadingNote(turn)
    if sent:
        files.append(sent)
        loading.parts.append(Part())
    (file, hints), *details = zip(files, (part.hints for part in loading.parts), strict=True)
    unit = None if loading.unit == "auto" else loading.unit
    try:
        preview = await registers.preview_register(
            turn.ctx,
            loading.meeting_id,
            loading.purpose,
            file,
            unit,
            hints=hints,
            details=details,
            report=note.report,
            same=loading.same,
        )
        staged = await registers.set_aside(turn.ctx, preview, note.report)
    except Unsettled as doubt:
        if not doubt.options:
            raise
        form_id = await _keep(turn, loading, sent, doubt.options)
        screen = _question(turn, Screen().heading(doubt.file), loading, form_id, doubt.key or _SHEET)
        return screen.row(turn.button("register.button.another", "register-again", form_id))
    finally:
        await note.finish()
    loading.doubts = [(each.was.account, each.maybe.account) for each in preview.doubts if each.maybe]
    form_id = await _keep(turn, loading, sent, preview.read.readings[-1].unused)
    return _preview(turn, preview, staged.register.id, form_id)


async def _keep(turn: Turn, loading: RegisterUploadForm, sent: Source | None, options: list[str]) -> int:
    if sent:
        loading.parts[-1].kept = await keep_file(turn, sent)
    loading.options = list(dict.fromkeys(options))[:_MOST_OPTIONS]
    return await turn.keep(loading)


def _question(turn: Turn, screen: Screen, loading: RegisterUploadForm, form_id: int, key: str) -> Screen:
    t = turn.t
    words = (
        t("register.ask-sheet")
        if key == _SHEET
        else t("register.ask-heading", meaning=t(f"preview.column.{key}"))
    )
    offers = (
        Button(label=option, action=action("register-pick", form_id, key, index))
        for index, option in enumerate(loading.options)
    )
    return screen.text(words).grid(offers, across=2)


def _preview(turn: Turn, preview: registers.Preview, register_id: int, form_id: int) -> Screen:
    t, read = turn.t, preview.read
    screen = Screen().heading(t("register.check")).text(t.figure(preview.purpose, "purpose"))
    screen.text(*summary_lines(t, read))
    for heading, lines in sections(t, read, preview.largest, preview.reachable, preview.changes):
        screen.heading(heading).text(*lines)
    screen.gap().warning(*map(t.explain, preview.warnings))
    _add_holder_changes(turn, screen, preview, form_id)
    screen.row(
        turn.button(
            "register.button.use", "register-use", preview.meeting_id, register_id, form_id, tone="primary"
        )
    )
    if not read.per_head:
        screen.row(turn.button("register.button.pool", "register-pool", form_id))
    if read.readings[-1].unused:
        screen.row(turn.button("register.button.column", "register-columns", form_id))
    return screen.row(
        turn.button("register.button.another", "register-again", form_id),
        back_to_meeting(turn, preview.meeting_id),
    )


def _add_holder_changes(turn: Turn, screen: Screen, preview: registers.Preview, form_id: int) -> None:
    t, lines = turn.t, list(map(turn.t.explain, preview.holder_changes))
    screen.warning(*lines[:_MOST_CHANGES])
    if len(lines) > _MOST_CHANGES:
        screen.note(t("register.more-changes", count=len(lines) - _MOST_CHANGES))
        screen.attach("holder-changes.txt", "\r\n".join(lines).encode("utf-8-sig"))
    if preview.doubts:
        screen.text(t("register.ask-same"))
    for index, each in enumerate(preview.doubts[:_MOST_CHANGES]):
        names = {
            "before": shorten(each.was.name, 14),
            "after": shorten(each.maybe.name if each.maybe else "", 14),
        }
        label = t("register.button.same", account=shorten(each.was.account, 12), **names)
        screen.row(Button(label=label, action=action("register-same", form_id, index)))


@routes.on("tap", "outstanding")
async def ask_outstanding(turn: Turn, meeting_id: int) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.CONVENE)
    return turn.ask(Screen().text(turn.t("register.ask-outstanding")), "text", "outstanding", meeting_id)


@routes.on("answer", "outstanding")
async def restate(turn: Turn, text: str, meeting_id: int) -> list[Screen]:
    amount = read_number(text)
    if amount is None or amount.denominator != 1:
        raise refusal("desk.not-whole-number", value=shorten(text))
    await registers.restate_outstanding(turn.ctx, meeting_id, int(amount))
    return [
        Screen().success(turn.t("register.restated", outstanding=int(amount))),
        await ask_for_due(turn, meeting_id),
    ]
