"""Staff send a terms file or closing prices, see what they would change, and confirm."""

from collections.abc import Sequence
from typing import Literal

from bot.chat.bond_terms.figures import add_triggers
from bot.chat.inputs import Input, Upload
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.source import Source
from bot.readers.toml.terms_file import is_terms_file
from bot.usecases.bond_terms import loading as bond_loading
from bot.usecases.bond_terms.bonds import staffed_bond
from bot.usecases.bond_terms.loading import BondFiles
from bot.usecases.common.access import Permission, is_staff
from bot.wording.bond_terms.figures import loading_lines, title
from rules.findings import Finding

routes = Routes()

Kind = Literal["terms", "prices"]


@routes.on("tap", "bond-ask")
async def ask_for_file(turn: Turn, body_id: int, kind: Kind) -> Screen:
    await staffed_bond(turn.ctx, body_id, Permission.CLERK)
    return turn.ask(Screen().text(turn.t(f"bond.ask.{kind}")), "file", "bond-file", body_id, kind)


@routes.on("upload", "bond-file")
async def take_file(turn: Turn, file: Source, body_id: int, kind: Kind) -> Screen:
    files = (file, None) if kind == "terms" else (None, file)
    t, (delivery, prices) = turn.t, await bond_loading.read(turn.ctx, body_id, *files)
    if not prices.doubts:
        return await _preview(turn, delivery, prices.warnings)
    screen = Screen().warning(*map(t.explain, (*prices.doubts, *prices.warnings)))
    screen.text(t("bond.ask.as-traded"))
    screen.row(turn.button("bond.button.as-traded", "bond-as-traded", await turn.keep(delivery)))
    return turn.ask(screen, "file", "bond-file", body_id, kind)


@routes.on("tap", "bond-as-traded")
async def as_traded(turn: Turn, form_id: int) -> Screen:
    return await _preview(turn, await turn.form(BondFiles, form_id))


@routes.unprompted
async def terms_file_sent(turn: Turn, sent: Input) -> Screen | None:
    if isinstance(sent, Upload) and await is_staff(turn.ctx) and is_terms_file(sent.file):
        return await _preview(turn, await bond_loading.read_sent_terms(turn.ctx, sent.file))
    return None


async def _preview(turn: Turn, delivery: BondFiles, warnings: Sequence[Finding] = ()) -> Screen:
    t, loading = turn.t, await bond_loading.preview(turn.ctx, delivery)
    book = loading.book
    screen = Screen().heading(t("bond.load.preview", bond=title(t, book.bond)))
    screen.text(*loading_lines(t, loading))
    screen.warning(*map(t.explain, warnings))
    if book.quotes:
        add_triggers(screen, t, book, book.standing)
    screen.gap().text(t("bond.load.confirm"))
    screen.row(turn.button("bond.button.load", "bond-load", await turn.keep(delivery), tone="primary"))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "bond-load")
async def load(turn: Turn, form_id: int) -> Screen:
    t, delivery = turn.t, await turn.form(BondFiles, form_id)
    loading = await bond_loading.load(turn.ctx, delivery)
    await turn.use_up(form_id)
    screen = Screen().success(t("bond.load.done")).text(*loading_lines(t, loading))
    if not loading.book.quotes:
        screen.row(
            turn.button("bond.button.load-prices", "bond-ask", delivery.body_id, "prices", tone="primary")
        )
    return screen.row(turn.button("bond.button.open", "bond-at", delivery.body_id)).in_place()
