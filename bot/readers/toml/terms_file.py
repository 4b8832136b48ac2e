"""Reads a bond's terms file, and the figures that people type for it."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pydantic import ValidationError

from bot.readers.faults import Faults, excerpt
from bot.readers.formats.cells import plain
from bot.readers.formats.text import decode
from bot.readers.source import Source
from bot.readers.tables.values import read_date, read_number, read_yuan
from bot.readers.toml.toml_file import misfits, read_toml, where_key
from rules.findings import Finding, Refused, finding, refusal
from rules.terms.bond import Bond
from rules.terms.coherence import incoherences
from rules.terms.figures import exact, signed
from rules.terms.model import Terms
from rules.terms.shelf import bundled_clauses, with_clauses

_DAYS = (
    "issued",
    "issue_ended",
    "matures",
    "conversion_starts",
    "day",
    "approved",
    "first",
    "last",
    "closures",
    "until",
    "counts_from",
    "paid",
)
_MONEY = ("conversion_price", "maturity_price", "price", "issue_price", "dividend", "yuan", "par")
_RATIOS = ("coupons", "share", "bonus", "issue_ratio")
_COUNTS = (
    "face",
    "years",
    "days",
    "of",
    "last_years",
    "after_months",
    "year_days",
    "trading_days",
    "averages",
)
_OWN_ERRORS = ("not-a-figure", "not-a-price", "not-a-percentage")
_OWN_KEY = re.compile(r"^[^\S\n]*(conversion_price|coupons)\s*[=＝]", re.MULTILINE)
_MOST_BONDS = 2 * 10**9  # beyond any issue


def read_terms(source: Source, closures: Collection[date] = ()) -> Bond:
    fields = _with_values_read(read_toml(source))
    if "extends" not in fields and "face" not in fields:
        raise refusal("terms.file.no-clauses", file=source.name, known=bundled_clauses())
    if "extends" in fields and (base := fields["extends"]) not in bundled_clauses():
        raise refusal(
            "terms.file.unknown-clauses", file=source.name, value=excerpt(base), known=bundled_clauses()
        )
    try:
        bond = Bond.of(Terms.model_validate(with_clauses(fields)), closures)
    except ValidationError as error:
        raise Refused(*_misfits(source.name, error)) from None
    faults = Faults(source.name)
    faults.add(*(finding("intake.in-file", file=source.name, fault=each) for each in incoherences(bond)))
    faults.refuse_if_any()
    return bond


def is_terms_file(source: Source) -> bool:
    """As against a meeting file or a rulebook."""
    return source.name.lower().endswith(".toml") and bool(_OWN_KEY.search(decode(source)))


def read_ratio(text: str, may_be_negative: bool = False) -> Fraction | None:
    figure = re.sub(r"(?<!\d)\.(?=\d)", "0.", plain(text).replace(" ", ""))
    return signed(figure) if may_be_negative else exact(figure)


def typed_bonds(text: str) -> int:
    number = read_number(text)
    if number is None or number.denominator != 1 or not 0 < number <= _MOST_BONDS:
        raise refusal("terms.not-bonds", value=excerpt(text))
    return int(number)


def _with_values_read(given: Any, key: str = "") -> Any:
    """Reads values as a table's are read. What cannot be read is left for the model to refuse."""
    if isinstance(given, dict):
        return {name: _with_values_read(each, name) for name, each in given.items()}
    if isinstance(given, list):
        return [_with_values_read(each, key) for each in given]
    if isinstance(given, float):  # its shortest spelling is the one that was typed
        given = format(Decimal(repr(given)), "f")
    if key in _DAYS:
        return read_date(str(given)) or given
    return _text_read(given, key) if isinstance(given, str) else given


def _text_read(text: str, key: str) -> object:
    if key in _MONEY and (yuan := read_yuan(text)) is not None:
        return format(Decimal(yuan.numerator) / yuan.denominator, "f")
    if key in _COUNTS and (number := read_number(text)) is not None and number.denominator == 1:
        return int(number)
    if key in _RATIOS:
        return plain(text).replace(" ", "")
    return plain(text).lower() if key in ("extends", "side") else text


def _misfits(file: str, error: ValidationError) -> Iterator[Finding]:
    own = [
        (where_key(file, each["loc"]), each["type"]) for each in error.errors() if each["type"] in _OWN_ERRORS
    ]
    for misfit in misfits(file, Terms, error):
        kind = next((kind for where, kind in own if where == misfit.figures["where"]), None)
        yield Finding(f"terms.value.{kind}", None, misfit.figures) if kind else misfit
