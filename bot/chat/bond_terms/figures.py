"""`/bond`: a holder's own figures, and how near each trigger is."""

from bot.chat.bond_terms.extra_put import add_votes
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import Translator
from bot.readers.toml.terms_file import typed_bonds
from bot.usecases.bond_terms import alerts
from bot.usecases.bond_terms import bonds as bond_terms
from bot.usecases.bond_terms.bonds import BondData, Holdings
from bot.usecases.common.access import Permission, is_staff, may
from bot.usecases.common.actors import is_linked
from bot.wording.blocks import Bar
from bot.wording.bond_terms import figures as words
from bot.wording.bond_terms import triggers as progress
from rules.findings import refusal
from rules.terms.amounts import conversion, payment
from rules.terms.triggers import Standing

routes = Routes()
routes.offer(
    Offer("holder", "bond.button.open", "bond", when=bond_terms.is_of_a_bond),
    Offer("meeting", "bond.button.open", "bond-at", when=bond_terms.is_of_a_bond, of_body=True),
)


@routes.on("command", "bond")
async def command(turn: Turn, typed: str) -> Screen:
    """`/bond 500` is for someone whose holding has changed since the register."""
    return await choose(turn, typed_bonds(typed) if typed else 0)


@routes.on("tap", "bond")
async def choose(turn: Turn, bonds: int = 0) -> Screen:
    t, theirs = turn.t, await bond_terms.own_bonds(turn.ctx)
    if len(theirs) == 1:
        return await show(turn, theirs[0].id, bonds)
    if theirs:
        labels = {each.id: f"{each.code} · {t.figure(each.name)}" for each in theirs}
        offers = (worded_button(label, "bond-at", key, bonds) for key, label in labels.items())
        return Screen().text(t("bond.which")).grid(offers)
    if await is_linked(turn.ctx) or await is_staff(turn.ctx):
        raise refusal("bond.not-yours")
    return Screen().text(t("home.link-first")).row(turn.button("home.button.link", "link", tone="primary"))


@routes.on("tap", "bond-at")
async def show(turn: Turn, body_id: int, bonds: int = 0) -> Screen:
    t, ctx = turn.t, turn.ctx
    body = await bond_terms.own_bond(ctx, body_id)
    book = await bond_terms.bond_data_if_loaded(ctx, body)
    clerks = await may(ctx, body_id, Permission.CLERK)
    screen = Screen().heading(words.title(t, book.bond) if book else t.figure(body.name))
    if book is None:
        screen.text(t("bond.terms-first" if clerks else "bond.no-terms"))
    else:
        await _add_book(screen, turn, book, bonds)
    if clerks:
        prices = [turn.button("bond.button.load-prices", "bond-ask", body_id, "prices")] if book else []
        screen.row(turn.button("bond.button.load-terms", "bond-ask", body_id, "terms"), *prices)
    return screen.row(turn.button("home.button.home", "home"))


async def _add_book(screen: Screen, turn: Turn, book: BondData, bonds: int) -> None:
    t, ctx, bond = turn.t, turn.ctx, book.bond
    if not bond.is_alive(book.today):
        screen.text(t("terms.outside-life", day=book.today, first=bond.terms.issued, last=bond.matures))
        return
    screen.text(words.period_line(t, bond), *words.opening_lines(t, conversion(bond, 1, book.today)))
    await add_votes(screen, turn, book)
    _add_holdings(
        screen, t, book, Holdings([]) if bonds else await bond_terms.own_holdings(ctx, book.body), bonds
    )
    if bond.is_redeemed(book.today):
        return
    standing = book.standing
    add_triggers(screen, t, book, standing)
    if bond.terms.extra_put:
        screen.row(turn.button("bond.button.extra-put", "bond-put", book.body.id, bonds))
    if await may(ctx, book.body.id, Permission.CONVENE):
        for alert in await alerts.unsent_alerts(ctx, book.body.id, standing):
            label = t("bond.button.tell-of", name=t(f"terms.name.{alert.name}"))
            screen.row(worded_button(label, "bond-tell", alert.id))


def _add_holdings(screen: Screen, t: Translator, book: BondData, holdings: Holdings, bonds: int) -> None:
    held = [(t("bond.holder", name=each.name, bonds=each.holding), each.holding) for each in holdings.holders]
    for heading, number in held or [(t("bond.for", bonds=bonds or 1), bonds or 1)]:
        paid = payment(book.bond, number, book.today)
        screen.heading(heading)
        if not book.bond.is_redeemed(book.today):
            screen.text(words.shares_line(t, conversion(book.bond, number, book.today)))
        screen.text(*words.payment_lines(t, book.bond, paid))
    if holdings.absent:
        screen.warning(t("bond.absent", accounts=holdings.absent))
    if holdings.day:
        screen.note(t("bond.as-registered", day=holdings.day))
    screen.note(t("terms.before-tax"))


def add_triggers(screen: Screen, t: Translator, book: BondData, standing: Standing) -> None:
    screen.heading(t("terms.triggers")).text(progress.price_line(t, standing))
    screen.warning(*progress.price_warnings(t, book.bond, standing, book.today))
    for trigger in standing.triggers:
        screen.gap().add(
            "warning" if trigger.state in ("met", "undecided") else "heading", progress.headline(t, trigger)
        )
        if count := progress.running_count(trigger):
            bar = Bar(part=min(count.days, count.test.days), whole=count.test.days)
            screen.bar(progress.progress_line(t, count), bar)
        screen.text(*progress.detail_lines(t, book.bond, trigger))
        screen.note(progress.condition_line(t, book.bond, trigger))
