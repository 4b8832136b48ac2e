"""Choices, numbers, dates and times as people write them. None means unreadable, or open to two readings."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from fractions import Fraction
from functools import lru_cache

from bot.readers.formats.cells import folded, has_footnote_mark, plain
from bot.readers.formats.grid import Number
from bot.readers.patterns import lazy_pattern
from rules.ballots import Choice
from rules.basics import BEIJING, in_beijing

_CHOICE_WORDS: dict[Choice, str] = {
    "for": "for yes agree approve infavour infavor 同意 赞成 赞同 贊成 支持",
    "against": "against no disagree oppose object 反对 反對 不同意 不赞成 异议 有异议",
    "abstain": "abstain abstained abstention 弃权 棄權",
    "spoiled": "spoiled spoilt void invalid blank 废票 廢票 作废 无效 空白",
    "terminate": "terminate againstandendtheprocedure 终止 提议终止 终止简化程序 "
    "提议终止简化程序 反对并提议终止简化程序",
}
_CHOICES = {word: choice for choice, words in _CHOICE_WORDS.items() for word in words.split()}
_OPTION_LETTER = lazy_pattern(r"^\(?[A-E](?:[.、:)] ?| ?(?=[\u4e00-\u9fff]))", re.IGNORECASE)
_OPTION_NUMBER = lazy_pattern(r"^\(?[1-5][.、)] ?")
_CIRCLED = lazy_pattern("^[①-⑤]")
_EMPTY_BOXES, _TICKED_BOXES = "□☐", "☑■√✓✔✅"
_BOX = lazy_pattern(rf"([{_EMPTY_BOXES}{_TICKED_BOXES}]) ?(\w+)")
_BOXES = lazy_pattern(rf"(?:{_BOX.pattern}[\s,;、/]*)+")
_BOX_AFTER = rf"\b(\w+) ?([{_EMPTY_BOXES}{_TICKED_BOXES}])"
_BOXES_AFTER = lazy_pattern(rf"(?:{_BOX_AFTER}[\s,;、/]*)+")
_BRACKETED_BOX = lazy_pattern(rf"[(\[【] *(?:([{_TICKED_BOXES}]) *)?[)\]】]")
_DOUBT = lazy_pattern("[?×✗✘❌]")  # either may turn a word round
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "是", "可", "可以", "有", "允许"), True),
    **dict.fromkeys(("no", "n", "false", "0", "否", "不", "不可", "不可以", "无", "不允许"), False),
}

_NUMBER = lazy_pattern(
    r"([+-]?)(\d{1,18}|[1-9]\d{0,2}(?:[, '’]\d{3}){1,5})(\.\d{1,12})? ?([万亿]?)", re.ASCII
)
_POINT_OR_THOUSANDS = lazy_pattern(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_POWER = lazy_pattern(r"\d\.(\d{1,15})E\+?(\d\d?)", re.IGNORECASE | re.ASCII)
_MULTIPLES = {"": 1, "万": 10**4, "亿": 10**8}
_ONE_VOTE_EACH = lazy_pattern(r" ?(?:[张股票]|bonds?|shares?|votes?)?。?$", re.IGNORECASE)
_CURRENCY = lazy_pattern(r"^(?:¥|RMB|CNY) ?| ?(?:元(?:/[股张])?|yuan)$", re.IGNORECASE)
_HAN_DIGITS = str.maketrans("〇○零一二两三四五六七八九", "0001223456789")
_HAN_SMALL = lazy_pattern(r"([二三四五六七八九]?)十([一二三四五六七八九]?)")
_SERIAL = lazy_pattern(r"([3-7]\d{4})(?:\.(\d{1,15}))?", re.ASCII)
_SERIAL_ZERO = datetime(1899, 12, 30, tzinfo=BEIJING)
_DECIMALS_TO_THE_SECOND = 5

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<m>{'|'.join(_MONTHS)})[a-z]{{0,9}}\.?"
_DATES = [
    lazy_pattern(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4}) ?[-/.年 ] ?(?P<m>\d\d?) ?[-/.月 ] ?(?P<d>\d\d?) ?[日号]?",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th)?[- ]{_MONTH}(?:,?[- ](?P<y>\d{{4}}))?",
        rf"{_MONTH} (?P<d>\d\d?)(?:st|nd|rd|th)?(?:,? (?P<y>\d{{4}}))?",
        r"(?P<m>\d\d?) ?月 ?(?P<d>\d\d?) ?[日号]?",
    )
]
_YEAR_LAST = lazy_pattern(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.ASCII)
_WEEKDAY = lazy_pattern(r"\(?(?:星期|周)[一二三四五六日天]\)?|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?")
_TIME = lazy_pattern(
    r"(?P<day>.+?)(?:[ ,t]{1,20}|(?<=[日号)]))(?P<before>凌晨|上午|早上|中午|下午|晚上)? ?"
    r"(?P<h>\d\d?)(?:[:时点](?P<m>\d\d?)(?:[:分](?P<s>\d\d?)(?:[.,](?P<part>\d{1,9}))?秒?|分)?|[时点]整?)"
    r" ?(?P<after>am|pm|上午|下午)? ?(?P<zone>z|utc|gmt|\(?(?:北京时间|beijing time)\)?)?"
    r"(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>[0-5]\d)?)?",
    re.ASCII,
)
_COMPACT_TIME = lazy_pattern(r"^(\d{8})[ t]?(\d\d)(\d\d)(\d\d)(?!\d)", re.ASCII)
_AFTERNOON = ("pm", "下午", "晚上")
_YEARS = range(1990, 2200)
_LONGEST = 80


def read_choice(text: str) -> Choice | None:
    """An empty text is no choice: on a ballot, it is for the caller to call it spoiled."""
    if _DOUBT.search(plain(text)):
        return None
    word = folded(text)
    return _CHOICES.get(word) or _CHOICES.get(word.removesuffix("票"))


def read_answer(text: str) -> Choice | None:
    """A ballot's cell: a choice, a form's `A.同意`, or `☑同意 □反对`. Two choices are spoiled."""
    if choice := _CHOICES.get(text):
        return choice
    text = plain(_CIRCLED.sub("", text)).replace("\ufe0f", "")
    text = _BRACKETED_BOX.sub(lambda box: box[1] or "□", text)
    if _BOXES_AFTER.fullmatch(text):
        text = re.sub(_BOX_AFTER, r"\2\1 ", text)
    if _BOXES.fullmatch(text) and len(boxes := _BOX.findall(text)) > 1:
        choices = [read_choice(word) for box, word in boxes if box not in _EMPTY_BOXES]
        if not all(read_choice(word) for _, word in boxes):
            return None
    elif re.search(f"[{_EMPTY_BOXES}]", text) and not re.search(f"[{_TICKED_BOXES}]", text):
        return None  # the word beside a box that nobody ticked
    else:
        choices = [read_choice(_OPTION_NUMBER.sub("", without_letter(each))) for each in text.split("┋")]
    if not all(choices):
        return None
    return choices[0] if len(choices) == 1 else "spoiled"


def without_letter(option: str) -> str:
    """A form letters its options, as in `A.同意` and `(B) 反对`."""
    return _OPTION_LETTER.sub("", option)


def read_yes_no(text: str) -> bool | None:
    text = plain(text)
    return None if _DOUBT.search(text) else _YES_NO.get(folded(without_letter(text)))


def read_number(text: str) -> Fraction | None:
    """`1,200`, `１２００.00` or `1.2万`. Not `1.200`, which has two readings, nor the rounded `1.2E+06`."""
    if has_footnote_mark(text):
        return None
    certain = isinstance(text, Number)
    text = _ONE_VOTE_EACH.sub("", plain(text)[:_LONGEST].replace("−", "-"))
    if len(text) == 1 or _HAN_SMALL.fullmatch(text):
        text = _in_figures(text)
    match = _NUMBER.fullmatch(text)
    if match is None or (_POINT_OR_THOUSANDS.fullmatch(text) and not certain):
        return None
    sign, whole, decimals, multiple = match.groups("")
    return Fraction(sign + re.sub(r"\D", "", whole) + decimals) * _MULTIPLES[multiple]


def read_whole_power(text: str) -> Fraction | None:
    """1.60000E+05 still has every digit, where 1.6E+05 may have been anything near it."""
    power = _POWER.fullmatch(text)
    return Fraction(text) if power and len(power[1]) >= int(power[2]) else None


def read_yuan(text: str) -> Fraction | None:
    """`¥8.50` or `3,000万元`. In money a point is always a decimal point."""
    figure = _CURRENCY.sub("", plain(text))
    value = read_number(Number(re.sub(r"^\.(?=\d)", "0.", figure)))
    return value if value is not None and value >= 0 else None


def read_date(text: str, today: date | None = None) -> date | None:
    """With `today`, a date with no year, such as 1月5日, is the next such day."""
    if day := _day(_tidied(text), today):
        return day
    # A spreadsheet writes a day as its first or last moment.
    moment = read_time(text)
    whole_day = moment is not None and (moment.time() == time.min or moment.time() >= time(23, 59))
    return moment.date() if moment and whole_day else None


def read_time(text: str) -> datetime | None:
    """A day with a time of day, on Beijing's clock. With no offset, it is Beijing time already."""
    match = _TIME.fullmatch(_COMPACT_TIME.sub(r"\1 \2:\3:\4", _tidied(text)))
    day = _day(match["day"], None) if match else None
    if match is None or day is None or day.year not in _YEARS:
        return None
    hour, half = int(match["h"]), match["before"] or match["after"]
    if half in ("晚上", "凌晨") and hour == 12:  # the midnight of either day
        return None
    if hour < (3 if half == "中午" else 12 if half in _AFTERNOON else 0):
        hour += 12
    elif half == "am" and hour == 12:
        hour = 0
    microsecond = int((match["part"] or "").ljust(6, "0")[:6])
    try:
        clock = time(hour, int(match["m"] or 0), int(match["s"] or 0), microsecond)
        return in_beijing(datetime.combine(day, clock, _zone(match)))
    except ValueError:
        return None


@lru_cache(maxsize=2**8, typed=True)  # a holder's rows share their time
def read_cell_time(text: str) -> datetime | None:
    """As `read_time`, or the day's number and fraction that Excel shows once a cell has lost its format."""
    match = _SERIAL.fullmatch(plain(text))
    if match is None or not (match[2] or "").strip("0"):
        return read_time(text)
    seconds = Fraction(match[0]) * 86400
    # Too few decimals are a rounded time, unless they fall on the minute.
    if len(match[2]) < _DECIMALS_TO_THE_SECOND and seconds % 60 and not isinstance(text, Number):
        return None
    return _SERIAL_ZERO + timedelta(seconds=round(seconds))


def read_cell_date(text: str) -> date | None:
    if match := _SERIAL.fullmatch(plain(text)):
        return read_date(str(read_cell_time(text) or _SERIAL_ZERO + timedelta(days=int(match[1]))))
    return read_date(text)


def _tidied(text: str) -> str:
    text = " ".join(plain(text).casefold().split())[:_LONGEST].removesuffix("。")
    if text.isascii():
        return text
    return _in_figures(_WEEKDAY.sub(" ", text)).replace("点半", "点30分").strip()


def _in_figures(text: str) -> str:
    """二〇二六年十月二十一日 is 2026年10月21日."""
    return _HAN_SMALL.sub(lambda tens: f"{tens[1] or 1}{tens[2] or 0}", text).translate(_HAN_DIGITS)


def _zone(match: re.Match[str]) -> timezone:
    if match["sign"]:
        offset = timedelta(hours=int(match["zh"]), minutes=int(match["zm"] or 0))
        return timezone(offset if match["sign"] == "+" else -offset)
    return UTC if match["zone"] in ("z", "utc", "gmt") else BEIJING


def _day(text: str, today: date | None) -> date | None:
    text = _WEEKDAY.sub("", text).strip()
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        readings = {_date(year, first, second), _date(year, second, first)} - {None}
        return readings.pop() if len(readings) == 1 else None
    match = next((found for pattern in _DATES if (found := pattern.fullmatch(text))), None)
    if match is None:
        return None
    month = int(match["m"]) if match["m"].isdigit() else _MONTHS.index(match["m"]) + 1
    if written := match.groupdict().get("y"):
        return _date(int(written), month, int(match["d"]))
    if today is None:
        return None
    days = (_date(year, month, int(match["d"])) for year in (today.year, today.year + 1))
    return next((day for day in days if day and day >= today), None)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


# The marks that people put in a box, on a ballot, a mandate or a check-in sheet.

# A ring is a tick, though it is also how zero is written.
_TICKS = {*"√✓✔☑✅🗸🗹∨○●◯〇⭕■vy是1", "yes", "true", "选中", "已选", "勾选"}
_NOT_TICKED = {"", "0", "□", "☐", "否", "n", "no", "false", "未选", "未选中"}
_CROSSES = {*"×✗✘✕✖❌☒x"}


def is_tick(text: str) -> bool:
    return _mark(text) in _TICKS


def is_empty_box(text: str) -> bool:
    return _mark(text) in _NOT_TICKED


def is_cross(text: str) -> bool:
    """On a ballot, some write it for "this one" and others for "not this one"."""
    return _mark(text) in _CROSSES


def _mark(text: str) -> str:
    mark = plain(text).casefold().replace("\ufe0f", "")
    return mark[1:-1].strip() if mark[:1] + mark[-1:] in ("()", "[]", "【】") else mark
