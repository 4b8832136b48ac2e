"""A bond's figures in words, for chat and the command line alike."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from bot.i18n import Translator
from bot.usecases.bond_terms.loading import BondPreview
from rules.articles import citable
from rules.terms.amounts import Conversion, Payment, at_maturity
from rules.terms.bond import Bond
from rules.terms.figures import FEN, half_up, in_full
from rules.terms.floor import Floor
from rules.terms.model import NetAssets, Put, Waiver

AVERAGE_PLACES = 4
_USUAL_PAR = 1  # yuan a share


def yuan(amount: Decimal | Fraction) -> str:
    return f"{amount if isinstance(amount, Decimal) else in_full(amount, FEN):,f}"


def percentage(share: Fraction) -> str:
    return f"{in_full(share * 100)}%"


def cited(t: Translator, sentence: str, clause: str) -> str:
    return t("terms.cited", sentence=sentence, clause=clause) if citable(clause) else sentence


def title(t: Translator, bond: Bond) -> str:
    terms = bond.terms
    return (
        f"{t.figure(terms.security_name)} ({terms.security_code})"
        if terms.security_name
        else terms.security_code
    )


def period_line(t: Translator, bond: Bond) -> str:
    period = t("terms.conversion.period", first=bond.conversion_starts, last=bond.matures)
    return cited(t, period, bond.terms.conversion.clause)


def opening_lines(t: Translator, converted: Conversion) -> list[str]:
    return (
        [] if converted.opening == "open" else [t(f"terms.conversion.{converted.opening}", day=converted.day)]
    )


def shares_line(t: Translator, converted: Conversion) -> str:
    figures = {"price": yuan(converted.price), "count": converted.shares}
    if not converted.remainder:
        return t("terms.conversion.exact", **figures)
    cash = {"remainder": yuan(converted.remainder), "interest": yuan(converted.interest)}
    return t("terms.conversion.with-cash", cash=yuan(converted.cash), **cash, **figures)


def _accrual_line(t: Translator, bond: Bond, paid: Payment) -> str:
    year = paid.accrual.year
    figures = {"year": year.number, "coupon": percentage(year.coupon), "first": year.first}
    line = t("terms.interest", interest=yuan(paid.interest), count=paid.accrual.days, **figures)
    return cited(t, line, bond.terms.interest.clause)


def payment_lines(t: Translator, bond: Bond, paid: Payment) -> Iterator[str]:
    """An announced price takes the place of the one that the clauses give."""
    if not bond.is_redeemed(paid.day):
        yield _accrual_line(t, bond, paid)
    if not any(each.applies for each in paid.announced):
        yield t("terms.payment", day=paid.day, total=yuan(paid.total), per_bond=yuan(paid.per_bond))
    for each in paid.announced:
        figures = {"per_bond": yuan(each.per_bond), "total": yuan(each.total)}
        if each.name == "call":
            yield t("terms.announced.call", day=each.first, **figures)
        else:
            name = t(f"terms.name.{each.name}")
            yield t("terms.announced.put", name=name, first=each.first, last=each.last, **figures)
    if bond.terms.redemption is None:
        yield _maturity_line(t, bond, paid.bonds)


def _maturity_line(t: Translator, bond: Bond, bonds: int) -> str:
    days, amount = {"day": bond.matures, "by": bond.repaid_by}, at_maturity(bond, bonds)
    line = (
        t("terms.maturity.unpriced", **days)
        if amount is None
        else t("terms.maturity.priced", amount=yuan(amount), **days)
    )
    return cited(t, line, bond.terms.maturity.clause)


def waiver_line(t: Translator, bond: Bond, name: str, waiver: Waiver) -> str:
    figures = {"day": waiver.day, "act": t(f"terms.waived.{name}"), "again": bond.counts_again(waiver)}
    if waiver.until:
        return t("terms.waiver.promised", until=waiver.until, **figures)
    return t("terms.waiver.once", **figures)


def declaration_lines(t: Translator, put: Put) -> Iterator[str]:
    if put.declare:
        yield t("terms.declare", first=put.declare.first, last=put.declare.last)
    if put.price:
        yield t("terms.put-price", price=yuan(put.price))


def redemption_lines(t: Translator, bond: Bond) -> Iterator[str]:
    if call := bond.terms.redemption:
        yield t("terms.redemption", day=call.day, price=yuan(call.price))


def bound_lines(t: Translator, par: Fraction | None, net_assets: NetAssets | None) -> Iterator[str]:
    if par:
        yield t("terms.floor.par", price=yuan(par))
    if net_assets:
        yield t("terms.floor.net-assets", price=yuan(net_assets.yuan), day=net_assets.day)


def _announcement_lines(t: Translator, bond: Bond) -> Iterator[str]:
    terms = bond.terms
    yield from (waiver_line(t, bond, "call", each) for each in terms.no_call)
    yield from (waiver_line(t, bond, "reset", each) for each in terms.no_reset)
    for put in filter(None, (*terms.puts, terms.change_of_use)):
        name = t("terms.name.extra-put" if put is terms.change_of_use else "terms.name.put")
        yield t("terms.headline", name=name, state=t("terms.met-on", day=put.day))
        yield from declaration_lines(t, put)
    yield from redemption_lines(t, bond)
    if terms.floor:
        yield from bound_lines(t, terms.floor.par, terms.floor.net_assets_on(bond.matures))


def step_lines(t: Translator, bond: Bond) -> list[str]:
    return [t(f"terms.step.{step.cause}", day=step.day, price=yuan(step.price)) for step in bond.steps]


def floor_lines(t: Translator, floor: Floor) -> tuple[list[str], list[str]]:
    """The lines, and the warnings."""
    lines = [cited(t, t("terms.floor.price", day=floor.meeting, price=yuan(floor.price)), floor.clause)]
    for count, average in floor.averages.items():
        lines.append(t("terms.floor.average", count=count, price=yuan(half_up(average, AVERAGE_PLACES))))
    lines.append(t("terms.floor.days", first=floor.first, last=floor.last))
    lines += bound_lines(t, floor.par, floor.net_assets)
    warnings = [t("terms.suspended", days=floor.suspended)] if floor.suspended else []
    if floor.adjusted:
        warnings.append(t("terms.floor.adjusted", days=floor.adjusted))
    if floor.net_assets_outdated:
        warnings.append(t("terms.floor.outdated"))
    if floor.par is None and floor.price < _USUAL_PAR:
        warnings.append(t("terms.floor.under-par"))
    if floor.price >= floor.conversion_price:
        warnings.append(t("terms.floor.no-room", price=yuan(floor.conversion_price)))
    return lines, warnings


def loading_lines(t: Translator, loading: BondPreview) -> Iterator[str]:
    bond, quotes = loading.book.bond, loading.delivery.quotes
    if terms := loading.delivery.terms:
        if loading.changed_keys is not None:
            yield (
                t("bond.load.changes", keys=loading.changed_keys)
                if loading.changed_keys
                else t("bond.load.same")
            )
        coupons = [percentage(each) for each in terms.coupons]
        yield t("bond.load.life", first=terms.issued, last=bond.matures, coupons=coupons)
        yield period_line(t, bond)
        yield from step_lines(t, bond)
        yield from _announcement_lines(t, bond)
    if quotes:
        yield t(
            "bond.load.prices",
            first=min(quotes),
            last=max(quotes),
            count=len(quotes),
            added=len(loading.added),
        )
    if loading.corrected:
        yield t("bond.load.corrected", days=loading.corrected)
    if suspended := [day for day, quote in quotes.items() if quote.close is None]:
        yield t("terms.suspended", days=suspended)
