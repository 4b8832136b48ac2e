"""`bondvote terms …`. All but `load` need no database, and use today's date only to complete a typed one."""

import json
from collections.abc import Callable
from datetime import date, datetime
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, translator
from bot.cli.database import find_body, run_as_operator
from bot.cli.file_options import Columns, ReadingOptions, Sheets
from bot.readers.source import Source
from rules.basics import BEIJING
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.readers.tables.prices import Prices
    from bot.usecases.bond_terms.loading import BondPreview
    from bot.usecases.common.context import Context
    from rules.terms.bond import Bond

app = typer.Typer()
terms_app = typer.Typer(help="terms.help.group")
app.add_typer(terms_app, name="terms")

TermsPath = Annotated[str, typer.Argument(metavar="TERMS", help="terms.help.terms")]
PricesPath = Annotated[str, typer.Option("--prices", metavar="FILE", help="terms.help.prices")]
AsTraded = Annotated[bool, typer.Option("--as-traded", help="terms.help.as-traded")]
Bonds = Annotated[str, typer.Option("--bonds", metavar="N", help="terms.help.bonds")]
Day = Annotated[str, typer.Option("--day", metavar="DAY", help="terms.help.day")]


@terms_app.command(help="terms.help.adjust")
def adjust(
    price: Annotated[str, typer.Option(metavar="P", help="terms.help.price")],
    bonus: Annotated[str, typer.Option(metavar="n", help="terms.help.bonus")] = "0",
    issue_ratio: Annotated[str | None, typer.Option(metavar="k", help="terms.help.issue-ratio")] = None,
    issue_price: Annotated[str | None, typer.Option(metavar="A", help="terms.help.issue-price")] = None,
    dividend: Annotated[str, typer.Option(metavar="D", help="terms.help.dividend")] = "0",
    as_json: AsJson = False,
) -> None:
    from bot.readers.tables.values import read_yuan
    from bot.readers.toml.terms_file import read_ratio
    from rules.terms.adjusting import adjusted
    from rules.terms.model import Action

    before = _figure("--price", price, lambda typed: read_yuan(typed) or None)
    read_signed_ratio = partial(read_ratio, may_be_negative=True)
    action = Action(
        bonus=_figure("--bonus", bonus, read_ratio),
        issue_ratio=None if issue_ratio is None else _figure("--issue-ratio", issue_ratio, read_signed_ratio),
        issue_price=None if issue_price is None else _figure("--issue-price", issue_price, read_yuan),
        dividend=_figure("--dividend", dividend, read_yuan),
    )
    after = str(adjusted(before, action))
    if as_json:
        print(json.dumps({"price": after}))
    else:
        say(translator()("terms.adjusted", price=after))


@terms_app.command(help="terms.help.convert")
def convert(terms: TermsPath, bonds: Bonds, day: Day, as_json: AsJson = False) -> None:
    from bot.cli.bond_terms.report import show_conversion
    from bot.readers.toml.terms_file import typed_bonds
    from rules.terms.amounts import conversion

    bond = _bond_in(terms)
    show_conversion(bond, conversion(bond, typed_bonds(bonds), _day(day)), as_json)


@terms_app.command(help="terms.help.amounts")
def amounts(terms: TermsPath, bonds: Bonds, day: Day, as_json: AsJson = False) -> None:
    from bot.cli.bond_terms.report import show_payment
    from bot.readers.toml.terms_file import typed_bonds
    from rules.terms.amounts import payment

    bond = _bond_in(terms)
    show_payment(bond, payment(bond, typed_bonds(bonds), _day(day)), as_json)


@terms_app.command(help="terms.help.triggers")
def triggers(
    terms: TermsPath,
    prices: PricesPath,
    day: Annotated[str | None, typer.Option("--day", metavar="DAY", help="terms.help.up-to")] = None,
    columns: Columns = None,
    sheets: Sheets = None,
    as_traded: AsTraded = False,
    as_json: AsJson = False,
) -> None:
    from bot.cli.bond_terms.report import show_triggers
    from rules.terms.triggers import standing

    bond = _bond_in(terms)
    read = _prices_in(prices, bond, ReadingOptions(columns, sheets), as_traded)
    found = standing(bond, read.quotes, _day(day) if day else min(max(read.quotes), bond.matures))
    show_triggers(bond, found, as_json, read.warnings)


@terms_app.command(help="terms.help.floor")
def floor(
    terms: TermsPath,
    prices: PricesPath,
    day: Annotated[str, typer.Option("--day", metavar="DAY", help="terms.help.meeting-day")],
    columns: Columns = None,
    sheets: Sheets = None,
    as_traded: AsTraded = False,
    as_json: AsJson = False,
) -> None:
    from bot.cli.bond_terms.report import show_floor
    from rules.terms.floor import reset_floor

    bond = _bond_in(terms)
    read = _prices_in(prices, bond, ReadingOptions(columns, sheets), as_traded, for_floor=True)
    show_floor(bond, reset_floor(bond, read.quotes, _day(day)), as_json, read.warnings)


@terms_app.command(help="terms.help.load")
def load(
    code: Annotated[str, typer.Argument(metavar="CODE", help="terms.help.code")],
    terms: Annotated[str | None, typer.Option("--terms", metavar="FILE", help="terms.help.terms")] = None,
    prices: Annotated[str | None, typer.Option("--prices", metavar="FILE", help="terms.help.prices")] = None,
    preview: Annotated[bool, typer.Option("--preview", help="terms.help.preview")] = False,
    columns: Columns = None,
    sheets: Sheets = None,
    as_traded: AsTraded = False,
) -> None:
    from bot.cli.bond_terms.report import show_loading
    from bot.usecases.bond_terms import loading as bond_loading

    if not (terms or prices):
        raise refusal("cli.usage.missing", name="--terms FILE / --prices FILE")
    told = ReadingOptions(columns, sheets)
    terms_file, prices_file = (Source.from_path(each) if each else None for each in (terms, prices))

    async def task(ctx: "Context") -> tuple["BondPreview", "Prices"]:
        body = await find_body(ctx, code)
        delivery, read = await bond_loading.read(ctx, body.id, terms_file, prices_file, told.of("prices"))
        told.require_heeded()
        read.require_settled(as_traded)
        return await (bond_loading.preview if preview else bond_loading.load)(ctx, delivery), read

    loading, read = run_as_operator(task)
    show_loading(loading, preview, read.warnings)


def _bond_in(path: str) -> "Bond":
    from bot.readers.toml.terms_file import read_terms

    return read_terms(Source.from_path(path))


def _prices_in(
    path: str, bond: "Bond", told: ReadingOptions, as_traded: bool, for_floor: bool = False
) -> "Prices":
    from bot.readers.tables.prices import read_prices

    read = read_prices(Source.from_path(path), bond, told.of("prices"), for_floor)
    told.require_heeded()
    read.require_settled(as_traded)
    return read


def _figure(flag: str, typed: str, read: Callable[[str], Fraction | None]) -> Fraction:
    if (value := read(typed)) is None:
        raise refusal("terms.value.not-a-figure", where=flag, value=typed)
    return value


def _day(typed: str) -> date:
    from bot.readers.typed_input import typed_day

    return typed_day(typed, datetime.now(BEIJING).date(), "nearest")
