"""Seeing and loading the exchange's closures."""

from datetime import date

from pydantic import Field

from bot.chat.routes import Offer, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import loading_lines
from bot.readers.closure_days import read_closures, read_make_up_days
from bot.readers.formats.text import decode
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may
from bot.usecases.common.phase import PUBLIC
from bot.usecases.planning import closures
from rules.closures import weekdays

routes = Routes()
routes.offer(
    Offer("preparing", "calendar.button.open", "closures", phases=("draft",), of_body=True),
    Offer("papers", "calendar.button.open", "closures", phases=PUBLIC, of_body=True),
)


class Closures(StoredForm, kind="Closures"):
    body_id: int
    days: list[date]
    make_up_days: list[date] = Field(default_factory=list)
    replace: bool = False


@routes.on("tap", "closures")
async def show(turn: Turn, body_id: int) -> Screen:
    t, calendar = turn.t, await closures.calendar_for(turn.ctx, body_id)
    screen, this_year = Screen().heading(t("calendar.button.open")), turn.ctx.today.year
    for year in (this_year, this_year + 1):
        days = sorted(weekdays(calendar.closures_in(year)))
        if not calendar.is_estimated(year):
            screen.text(t("calendar.year", year=year, count=len(days), days=days))
        if worked := sorted(calendar.make_up_days_in(year)):
            screen.text(t("calendar.make-up-days", year=year, days=worked))
        screen.warning(*map(t.explain, calendar.doubts([year], working_days=True)))
    if not await may(turn.ctx, body_id, Permission.CLERK):
        return screen.row(turn.button("desk.button.all", "manage"))
    screen.gap().text(t("calendar.ask")).row(turn.button("calendar.button.file", "closures-file", body_id))
    return turn.ask(screen, "text", "closures", body_id)


@routes.on("tap", "closures-file")
async def ask_for_file(turn: Turn, body_id: int) -> Screen:
    await closures.calendar_for(turn.ctx, body_id, Permission.CLERK)
    return turn.ask(Screen().text(turn.t("calendar.ask-file")), "file", "closures", body_id)


@routes.on("upload", "closures")
async def take_file(turn: Turn, file: Source, body_id: int) -> Screen:
    return await take_text(turn, decode(file), body_id)


@routes.on("answer", "closures")
async def take_text(turn: Turn, text: str, body_id: int) -> Screen:
    calendar = await closures.calendar_for(turn.ctx, body_id, Permission.CLERK)
    closed, worked = (read(text, calendar, turn.ctx.today) for read in (read_closures, read_make_up_days))
    return await _preview(turn, Closures(body_id=body_id, days=closed, make_up_days=worked))


@routes.on("tap", "closures-only")
async def preview_replacing(turn: Turn, form_id: int) -> Screen:
    return await _preview(turn, (await turn.form(Closures, form_id)).model_copy(update={"replace": True}))


async def _preview(turn: Turn, form: Closures) -> Screen:
    loading = await closures.preview(
        turn.ctx, form.body_id, form.days, form.make_up_days, replace=form.replace
    )
    (lines, warnings), form_id = loading_lines(turn.t, loading), await turn.keep(form)
    screen = Screen().text(*lines).warning(*warnings).gap().text(turn.t("calendar.confirm"))
    screen.row(turn.button("calendar.button.load", "closures-load", form_id, tone="primary"))
    if not form.replace and {*loading.days, *loading.make_up_days} - {*form.days, *form.make_up_days}:
        screen.row(turn.button("calendar.button.replace", "closures-only", form_id))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "closures-load")
async def load(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(Closures, form_id)
    loading = await closures.load(turn.ctx, form.body_id, form.days, form.make_up_days, replace=form.replace)
    await turn.use_up(form_id)
    lines, warnings = loading_lines(turn.t, loading)
    screen = Screen().success(turn.t("calendar.loaded")).text(*lines).warning(*warnings)
    return screen.row(turn.button("desk.button.all", "manage")).in_place()
