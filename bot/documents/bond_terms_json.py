"""What `bondvote terms … --json` prints. Money is text, so that no reader makes a float of it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from bot.wording.bond_terms.figures import AVERAGE_PLACES, percentage
from rules.articles import citable
from rules.terms.amounts import Conversion, Payment, at_maturity
from rules.terms.bond import Bond
from rules.terms.figures import FEN, half_up, in_full
from rules.terms.floor import Floor
from rules.terms.triggers import Standing, Trigger

Json = dict[str, object]


def conversion_json(bond: Bond, converted: Conversion) -> Json:
    return {
        "day": _day(converted.day),
        "bonds": converted.bonds,
        "period": {"first": _day(bond.conversion_starts), "last": _day(bond.matures)},
        "state": converted.opening,
        "price": _money(converted.price),
        "shares": converted.shares,
        "remainder": _money(converted.remainder),
        "remainder_interest": _money(converted.interest),
        "cash": _money(converted.cash),
    }


def payment_json(bond: Bond, paid: Payment) -> Json:
    year, terms = paid.accrual.year, bond.terms
    return {
        "day": _day(paid.day),
        "bonds": paid.bonds,
        "face": _money(paid.face),
        "interest_year": year.number,
        "coupon": percentage(year.coupon),
        "interest_from": _day(year.first),
        "days": paid.accrual.days,
        "interest": _money(paid.interest),
        "per_bond": _money(paid.per_bond),
        "call": _money(paid.total_of("call")) if terms.call or terms.small_balance else None,
        "put": _money(paid.total_of("put", "extra-put")) if terms.put or terms.extra_put else None,
        "announced": [
            {
                "name": each.name,
                "first": _day(each.first),
                "last": _day(each.last),
                "per_bond": _money(each.per_bond),
                "amount": _money(each.total),
            }
            for each in paid.announced
        ],
        "maturity": {
            "day": _day(bond.matures),
            "paid_by": _day(bond.repaid_by),
            "amount": _money(at_maturity(bond, paid.bonds)),
        },
    }


def standing_json(standing: Standing) -> Json:
    last = standing.last_price
    return {
        "day": _day(standing.day),
        "conversion_price": _money(standing.conversion_price),
        "last_price": last and {"day": _day(last[0]), "close": _money(last[1])},
        "missing": _days(standing.missing),
        "triggers": {each.name: _trigger(each) for each in standing.triggers},
    }


def floor_json(floor: Floor) -> Json:
    averages = {str(days): _money(half_up(each, AVERAGE_PLACES)) for days, each in floor.averages.items()}
    return {
        "meeting": _day(floor.meeting),
        "floor": _money(floor.price),
        "averages": averages,
        "par": _money(floor.par),
        "net_assets": _money(floor.net_assets.yuan) if floor.net_assets else None,
        "first": _day(floor.first),
        "last": _day(floor.last),
        "suspended": _days(floor.suspended),
        "adjusted": _days(floor.adjusted),
        "conversion_price": _money(floor.conversion_price),
        "clause": citable(floor.clause),
    }


def _trigger(trigger: Trigger) -> Json:
    fields: Json = {
        "state": trigger.state,
        "clause": citable(trigger.clause),
        "counts_from": _day(trigger.counts_from),
        "met_on": _day(trigger.spell.first) if trigger.spell else None,
    }
    if count := trigger.count:
        fields |= {
            "days": count.days,
            "needed": count.test.days,
            "of": count.test.of,
            "line": _money(count.line),
        }
        fields |= {"missing": _days(count.missing), "suspended": _days(count.suspended)}
    if (put := trigger.announced) and put.declare:
        fields["declare"] = {"first": _day(put.declare.first), "last": _day(put.declare.last)}
        fields["price"] = _money(put.price)
    if waiver := trigger.waiver:
        fields["waiver"] = {"day": _day(waiver.day), "until": _day(waiver.until or waiver.day)}
    if trigger.name == "small-balance":
        balance = trigger.balance
        fields["balance"] = balance and {"day": _day(balance.day), "yuan": _money(balance.yuan)}
    return fields


def _money(amount: Decimal | Fraction | None) -> str | None:
    return None if amount is None else f"{amount if isinstance(amount, Decimal) else in_full(amount, FEN):f}"


def _day(day: date) -> str:
    return day.isoformat()


def _days(days: Iterable[date]) -> list[str]:
    return list(map(_day, days))
