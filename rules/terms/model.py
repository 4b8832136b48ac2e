"""A bond's terms as their file describes them: the clauses' numbers, then this bond's own facts."""

from datetime import date
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt

from rules.articles import UNNUMBERED
from rules.basics import Frozen, Text, Words
from rules.meeting import Amount, Id
from rules.terms.figures import Day, Percentage, Price, Ratio, Signed, Yuan

Days = Annotated[StrictInt, Field(gt=0, le=366)]
Years = Annotated[StrictInt, Field(gt=0, le=30)]


class Clause(Frozen):
    clause: Id = UNNUMBERED


class ConversionClause(Clause):
    after_months: Annotated[StrictInt, Field(ge=0, le=120)]  # from the end of the issue


class InterestClause(Clause):
    year_days: Days


class MaturityClause(Clause):
    trading_days: Days  # within which the issuer pays


class PriceTest(Clause):
    """Met when `days` out of `of` trading days in a row close on one `side` of a share of the price."""

    share: Percentage
    side: Literal["above", "below"]
    inclusive: StrictBool
    days: Days
    of: Days
    afresh_after_reset: StrictBool = False

    def counts(self, close: Fraction, conversion_price: Fraction) -> bool:
        line = self.share * conversion_price  # never rounded
        return self.inclusive if close == line else (close > line) == (self.side == "above")


class PutTest(PriceTest):
    last_years: Years


class BalanceTest(Clause):
    yuan: Yuan
    inclusive: StrictBool


class ExtraPutClause(Clause):
    titles: tuple[Words, ...]

    def concerns(self, title: Text) -> bool:
        both = f"{title.zh or ''} {title.en or ''}".casefold()
        return any(each.casefold() in both for each in self.titles)


class NetAssets(Frozen):
    day: Day  # on which the audited figure was published
    yuan: Signed  # for one share


class FloorClause(Clause):
    averages: Annotated[tuple[Days, ...], Field(min_length=1)]
    par: Yuan | None = None  # of one share
    net_assets: tuple[NetAssets, ...] = ()

    def net_assets_on(self, day: date) -> NetAssets | None:
        published = (each for each in self.net_assets if each.day <= day)
        return max(published, key=lambda each: each.day, default=None)


class Action(Frozen):
    """What a company does at one time, for each share."""

    bonus: Ratio = Fraction(0)
    issue_ratio: Signed | None = None  # negative for shares that are bought back and cancelled
    issue_price: Yuan | None = None
    dividend: Yuan = Fraction(0)


class Adjustment(Action):
    day: Day  # the first at the new price
    price: Price | None = None  # as announced, where no formula applies: a buy-back, a merger


class Reset(Frozen):
    approved: Day  # by the shareholders
    price: Price


class Balance(Frozen):
    day: Day
    yuan: Yuan  # the face value not yet converted


class Span(Frozen):
    first: Day
    last: Day

    def covers(self, day: date) -> bool:
        return self.first <= day <= self.last


class Put(Frozen):
    """A put that has arisen, with what the issuer has announced of it so far."""

    day: Day  # on which its condition was met
    declare: Span | None = None  # the declaration period
    price: Yuan | None = None  # for one bond, with interest
    paid: Day | None = None


class ChangeOfUse(Put):
    """Its `day` is that on which it came to count as one."""


class Redemption(Frozen):
    """An announced call of every bond."""

    day: Day  # of redemption, from which none can be converted
    price: Yuan  # for one bond, with interest


class Waiver(Frozen):
    """The issuer's decision not to call or not to reset, with any promise that goes with it."""

    day: Day  # of the decision
    until: Day | None = None  # the promise's last day
    counts_from: Day | None = None  # as announced, in place of the next trading day


class Terms(Frozen):
    security_code: Id
    security_name: Text | None = None
    stock_code: Id | None = None
    issued: Day  # interest runs from it
    issue_ended: Day
    matures: Day | None = None
    conversion_starts: Day | None = None
    coupons: Annotated[tuple[Percentage, ...], Field(min_length=1)]  # by interest year
    conversion_price: Price  # at issue
    maturity_price: Yuan | None = None  # for one bond
    adjustments: tuple[Adjustment, ...] = ()
    resets: tuple[Reset, ...] = ()
    balances: tuple[Balance, ...] = ()
    change_of_use: ChangeOfUse | None = None
    puts: tuple[Put, ...] = ()
    redemption: Redemption | None = None
    no_call: tuple[Waiver, ...] = ()
    no_reset: tuple[Waiver, ...] = ()
    suspensions: tuple[Span, ...] = ()  # of trading in the shares
    conversion_pauses: tuple[Span, ...] = ()
    closures: tuple[Day, ...] = ()  # the exchange's, complete for each year that they touch

    face: Amount
    years: Years
    adjustment: Clause
    conversion: ConversionClause
    interest: InterestClause
    maturity: MaturityClause
    call: PriceTest | None = None
    small_balance: BalanceTest | None = None
    put: PutTest | None = None
    extra_put: ExtraPutClause | None = None
    reset: PriceTest | None = None
    floor: FloorClause | None = None
