"""Reads the shares' daily prices, as quote software exports them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from itertools import pairwise, product

from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, is_placeholder, is_scientific, plain
from bot.readers.formats.tdx_export import with_tdx_repaired
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.readers.tables import price_series as series
from bot.readers.tables.columns import Column, split_heading
from bot.readers.tables.price_series import Session
from bot.readers.tables.table import Record, Table
from bot.readers.tables.values import read_cell_date, read_time, read_yuan
from rules.findings import Finding, Refused, finding, refusal
from rules.terms.bond import Bond
from rules.terms.figures import half_up, in_full
from rules.terms.quotes import Quote

_DAY = Column(
    "day", "日期 交易日期 交易日 date trade_date trading_day", vague="时间 time datetime", required=True
)
PRICES = (
    _DAY,
    Column("close", "收盘价 收盘 收盘价格 今收 今收盘 正股收盘价 close_price closing_price", required=True),
    Column("volume", "成交量 成交数量 成交股数 总手 vol", decisive=True),
    Column("turnover", "成交额 成交金额 amount amt", vague="金额 总金额", decisive=True),
    Column("high", "最高价 最高 high_price"),
    Column("low", "最低价 最低 low_price"),
    Column("adjusting", "复权方式 复权类型 复权状态 复权 adjustflag"),
    Column("name", "证券简称 股票简称 股票名称 证券名称", vague="名称 简称"),
    Column("status", "交易状态 trade_status", vague="状态 备注 note"),
    Column("code", "股票代码 证券代码 代码 万得代码 wind代码 wind_code ts_code symbol stock_code"),
    # A table tells data from notes by its accounts. Here the days play that part.
    replace(_DAY, key="account", required=False),
)

_SUSPENDED = re.compile(r"(全天|连续)?停牌(一天|1天|全天)?|suspended|suspension|halted")
_ADJUSTED = re.compile(
    r"[前后]复权|(?<!不)复权价|(?<!un)adjusted|\badj[ ._]*close|(?<![a-z])[qh]fq(?![a-z])", re.IGNORECASE
)
_UNADJUSTED = re.compile(r"[不未]复权|unadjusted", re.IGNORECASE)
_ADJUST_FLAGS = {"1": "后复权", "2": "前复权", "3": "不复权"}  # baostock's
_BOND_NAME = re.compile(r"(?:转债|转0?\d)$")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_WEEKDAY = re.compile(r"(?<![, ])[, ]+[一二三四五六日]$")
_LONG_DECIMALS = re.compile(r"(?<=\.\d{12})\d+")
_CODE = re.compile(r"^\d{6}(?!\d)|(?<=\()\d{6}(?=(?:\.[A-Z]{2})?\)$)")
_FLOAT_NOISE = Fraction(1, 10**4)
_MULTIPLES = {"": 1, "百": 100, "千": 10**3, "万": 10**4, "百万": 10**6, "亿": 10**8}
_VOLUME_UNITS = {"shares": 1, "lots": 100} | {
    word + unit: times * shares
    for word, times in _MULTIPLES.items()
    for unit, shares in (("股", 1), ("手", 100))
}
_TURNOVER_UNITS = {"yuan": 1, "thousands": 10**3, "millions": 10**6} | {
    word + unit: times for word, times in _MULTIPLES.items() for unit in ("元", "") if word or unit
}
_HALF_FEN = Fraction(1, 200)
_USUAL_VOLUME_UNITS, _USUAL_TURNOVER_UNITS = (1, 100), (1, 10**3, 10**4, 10**6)
_FURTHEST_AVERAGE = 2  # times the close, or a part of it: far beyond any daily price limit


@dataclass(frozen=True)
class _Row:
    record: Record
    quote: Quote


@dataclass(frozen=True)
class Prices:
    """A file's quotes in order of day, which are not to be used until the user has settled its doubts."""

    quotes: dict[date, Quote] = field(default_factory=dict)
    doubts: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def require_settled(self, as_traded: bool) -> None:
        if self.doubts and not as_traded:
            raise Refused(*self.doubts, finding("terms.prices.say-as-traded"))


def read_prices(source: Source, bond: Bond, hints: Hints | None = None, for_floor: bool = False) -> Prices:
    """A day with no close is left out, to be reported as missing. The floor rests on averages alone."""
    hints = hints or Hints()
    twins = [("account", heading) for key, heading in hints.columns if key == "day"]
    table = Table(with_tdx_repaired(source), [PRICES], replace(hints, columns=[*hints.columns, *twins]))
    # Wind's field names stand in a second row of headings.
    list(table.more_headings(lambda cells: {"date", "close"} <= set(map(folded, cells))))
    records = [each for each in table if not plain(each.cells[0]).startswith("#数据来源")]
    labels = _labels(table, records)
    _require_the_shares_own_prices(table, bond, labels)
    rows = _rows(records, bond)
    table.faults.refuse_if_any()
    if not rows:
        raise refusal("terms.prices.none", file=source.name)
    quotes = _in_shares_and_yuan(table, rows)
    file, sessions = table.file, list(_sessions(rows, quotes))
    may_be_adjusted = not any(map(_UNADJUSTED.search, labels))
    code = bond.terms.stock_code
    may_be_bond = not code or not any(code in each for each in (*labels, records[0].cell("code")))
    doubts = list(series.wrong_level(file, bond, sessions, may_be_bond, may_be_adjusted and not for_floor))
    if for_floor:
        rounded = any(each.error > _HALF_FEN for each in sessions)
        return Prices(quotes, doubts, [finding("terms.prices.rounded", file=file)] if rounded else [])
    outside, lasts = series.averages_outside(file, sessions)
    warnings = [outside] if outside and not lasts else []
    doubts += [outside] if outside and lasts else []
    if may_be_adjusted:
        if _ADJUSTED.search(source.name):
            doubts.append(finding("terms.prices.named-adjusted", file=file))
        doubts += [*series.averages_apart(file, sessions), *series.missing_falls(file, bond, sessions)]
        warnings += series.unverified(file, bond, sessions)
    return Prices(quotes, doubts, warnings)


def _rows(records: list[Record], bond: Bond) -> dict[date, _Row]:
    rows, code, earliest = dict[date, _Row](), bond.terms.stock_code, bond.anniversary(-1)
    order = _order_of_dates(records)
    for record in records:
        code = _checked_code(record, code, bond)
        day = _day(record, order)
        # An export often goes back to the listing, and no clause looks so far.
        if day is None or day < earliest or (quote := _quote(record)) is None:
            continue
        if not bond.calendar.is_trading_day(day):
            if quote.close:
                record.fault("day", "terms.prices.closed-day")
        elif (earlier := rows.setdefault(day, _Row(record, quote))).quote != quote:
            record.fault("day", "terms.prices.day-twice", row=earlier.record.row)
    rows = dict(sorted(rows.items()))
    # Wind repeats the last close through a suspension, with dashes for the trades.
    closes = [(day, row.quote.close) for day, row in rows.items()]
    if any(row.quote.volume for row in rows.values()):
        for (_, before), (day, close) in pairwise(closes):
            record = rows[day].record
            if close == before and all(plain(record.cell(key)) == "--" for key in ("volume", "turnover")):
                rows[day] = _Row(record, Quote(close=None))
    return rows


def _labels(table: Table, records: list[Record]) -> list[str]:
    """Whatever the file says of itself: above the table, below it, over the closes and beside them."""
    notes = [plain(cell) for _, (_, cells) in table.notes for cell in cells if cell]
    flags = sorted({plain(record.cell("adjusting")) for record in records})
    if "adjusting" in table.places and folded(table.heading("adjusting")) == "adjustflag":
        flags = [_ADJUST_FLAGS.get(each, each) for each in flags]
    return [*notes, table.heading("close"), *flags]


def _require_the_shares_own_prices(table: Table, bond: Bond, labels: list[str]) -> None:
    for words in labels:
        if _ADJUSTED.search(words):
            raise refusal("terms.prices.adjusted", file=table.file, value=excerpt(words))
    titles = [plain(cell) for _, cells in table.titles for cell in cells if cell]
    if titles and (named := _CODE.search(titles[0])) and _is_another(named[0], bond.terms.stock_code, bond):
        raise refusal("terms.prices.other-security", where=table.file, value=named[0])


def _sessions(rows: dict[date, _Row], quotes: dict[date, Quote]) -> Iterator[Session]:
    traded = [row.quote for row in rows.values() if row.quote.volume and row.quote.turnover]
    volume_step = _step([each.volume for each in traded])
    turnover_step = _step([each.turnover for each in traded])
    for day, row in rows.items():
        quote, written = quotes[day], row.quote
        if quote.close is None:
            continue
        low, high = (
            read_yuan(_LONG_DECIMALS.sub("", plain(row.record.cell(key)))) for key in ("low", "high")
        )
        session = Session(day, quote.close, low, high)
        if quote.volume and quote.turnover and written.volume and written.turnover:
            average = quote.turnover / quote.volume
            shares = max(volume_step, _step_in_cell(row.record.cell("volume"))) / written.volume
            yuan = max(turnover_step, _step_in_cell(row.record.cell("turnover"))) / written.turnover
            session = replace(session, average=average, error=average * (shares + yuan) / 2)
        yield session


def _step(figures: list[Fraction | None]) -> Fraction:
    """The last decimal place that a column shows."""
    places = (len(f"{in_full(each):f}".partition(".")[2]) for each in figures if each)
    return Fraction(1, 10 ** max(places, default=0))


def _step_in_cell(cell: str) -> Fraction:
    """1.71亿 is good to a million."""
    found = re.search(r"\d(?:\.(\d+))? ?([万亿])", plain(cell))
    return Fraction(_MULTIPLES[found[2]], 10 ** len(found[1] or "")) if found else Fraction(0)


def _is_another(code: str, expected: str | None, bond: Bond) -> bool:
    digits = re.sub(r"\D", "", expected or code).zfill(6)
    return code != digits or code == bond.terms.security_code


def _checked_code(record: Record, expected: str | None, bond: Bond) -> str | None:
    """Returns the code that later rows must have."""
    if (
        _BOND_NAME.search(plain(record.cell("name")))
        and not record.cell("code")
        and "正股" not in record.table.heading("close")
    ):
        record.fault("name", "terms.prices.other-security")
    if not (digits := re.sub(r"\D", "", plain(record.cell("code")).removesuffix(".0"))):
        return expected
    if _is_another(digits.zfill(6), expected, bond):  # a spreadsheet drops the zeros of 000001
        record.fault("code", "terms.prices.other-security")
    return expected or digits


def _order_of_dates(records: list[Record]) -> str | None:
    """07/01/2026 has two readings, but a 07/15/2026 in the same column leaves it one."""
    dates = [found for each in records if (found := _YEAR_LAST.fullmatch(plain(each.cell("day"))))]
    month_first, day_first = (all(int(each[place]) <= 12 for each in dates) for place in (1, 2))
    return None if month_first == day_first else r"\3-\1-\2" if month_first else r"\3-\2-\1"


def _day(record: Record, order: str | None) -> date | None:
    cell = record.cell("day")
    if order and (found := _YEAR_LAST.fullmatch(plain(cell))):
        cell = found.expand(order)
    if day := read_cell_date(cell) or read_cell_date(_WEEKDAY.sub("", plain(cell))):
        return day
    if moment := read_time(cell):
        return moment.date()
    if cell:
        record.fault("day", "intake.cell.not-a-date")
    else:
        record.fault_blank("day")
    return None


def _quote(record: Record) -> Quote | None:
    status = folded(record.cell("status"))
    if status == "0" or any(map(_SUSPENDED.fullmatch, (status, folded(record.cell("close"))))):
        return Quote(close=None)
    close, volume, turnover = (_figure(record, key) for key in ("close", "volume", "turnover"))
    if volume == 0:  # some programs repeat the last close through a suspension, and some write zero
        return Quote(close=None)
    if close is None:
        return None
    if not (in_fen := Fraction(half_up(close))) or abs(close - in_fen) > _FLOAT_NOISE:
        record.fault("close", "terms.prices.not-a-close")
        return None
    return (
        Quote(close=in_fen, volume=volume, turnover=turnover) if volume and turnover else Quote(close=in_fen)
    )


def _figure(record: Record, key: str) -> Fraction | None:
    text = plain(record.cell(key))
    value = read_yuan(_LONG_DECIMALS.sub("", text))
    if value is None and text and not is_placeholder(text):
        record.fault(key, "intake.cell.rounded" if is_scientific(text) else "terms.value.not-a-figure")
    return value


def _in_shares_and_yuan(table: Table, rows: dict[date, _Row]) -> dict[date, Quote]:
    """Programs differ in their units and seldom name them. The right ones put the average near the close."""
    traded = [row for row in rows.values() if row.quote.volume]
    if not traded:
        return {day: row.quote for day, row in rows.items()}
    units = product(
        _named_unit(table.heading("volume"), _VOLUME_UNITS) or _USUAL_VOLUME_UNITS,
        _named_unit(table.heading("turnover"), _TURNOVER_UNITS) or _USUAL_TURNOVER_UNITS,
    )
    shares, yuan = max(units, key=lambda pair: sum(_fits(_scaled(row.quote, *pair)) for row in traded))
    for row in traded:
        if not _fits(_scaled(row.quote, shares, yuan)):
            row.record.fault("turnover", "terms.prices.average-far")
    table.faults.refuse_if_any()
    return {day: _scaled(row.quote, shares, yuan) for day, row in rows.items()}


def _named_unit(heading: str, units: dict[str, int]) -> list[int]:
    return [units[remark] for remark in map(folded, split_heading(heading)[1]) if remark in units]


def _scaled(quote: Quote, shares: int, yuan: int) -> Quote:
    if not (quote.volume and quote.turnover):
        return quote
    return quote.model_copy(update={"volume": quote.volume * shares, "turnover": quote.turnover * yuan})


def _fits(quote: Quote) -> bool:
    if not (quote.close and quote.volume and quote.turnover):
        return True
    return Fraction(1, _FURTHEST_AVERAGE) < quote.turnover / quote.volume / quote.close < _FURTHEST_AVERAGE
