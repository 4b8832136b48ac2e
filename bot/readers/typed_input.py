"""What people type, on any screen or command. What cannot be read is refused with an example."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Literal

from pydantic import ValidationError

from bot.readers.faults import excerpt
from bot.readers.formats.cells import identifier, plain
from bot.readers.tables.values import read_date, read_number, read_time
from rules.agenda import Nomination
from rules.basics import Text, beijing_day
from rules.findings import Refused, refusal
from rules.threshold import Portion

# Which day a date with no year means.
Which = Literal["next", "last", "nearest"]

_LONGEST_TEXT = 20_000
ENGLISH_LABEL = r"(?i:en|english|英文)[ \t]*[:：]"
# In mid-line only the capitals count, since a command's argument has one line.
_BEFORE_ENGLISH = re.compile(
    rf"(?:\|\||｜｜)(?:\s*{ENGLISH_LABEL})?|^[^\S\n]*{ENGLISH_LABEL}|(?<![A-Za-z0-9])EN[:：]", re.MULTILINE
)
# In a row of a pasted table, || is an empty cell.
_TABLE_ROW = re.compile(r"^[ \t]*[|｜].*[^|｜\n][|｜]+[ \t\r]*$", re.MULTILINE)
_CODE = re.compile(r"([0-9A-Za-z]{4,12})(?:\.(?:SH|SZ|BJ))?", re.IGNORECASE)
_ID_NUMBER = re.compile(r"(?=.*\d)[0-9A-Z()-]{5,30}")
_NUMERALS = {numeral: value for value, numeral in enumerate("一二三四五六七八九十", 1)}
_DAYS_FROM_TODAY = {
    word: days
    for days, words in enumerate(
        ("前天", "昨天 昨日 yesterday", "今天 今日 today", "明天 明日 tomorrow", "后天 後天"), -2
    )
    for word in words.split()
}
_NAMED_DAY = re.compile(rf"^(?:{'|'.join(_DAYS_FROM_TODAY)})")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_NO_YEAR = re.compile(
    r"(?:[\d一二三四五六七八九十]+ ?月 ?[\d一二三四五六七八九十]+ ?[日号]?"
    rf"|\d\d?(?:st|nd|rd|th)? {_MONTH}|{_MONTH} \d\d?(?:st|nd|rd|th)?"
    r"|(?P<month>\d\d?)[-/](?P<day>\d\d?))(?![\d/:-])(?!,? ?\d{4})"
)


def typed_text(text: str) -> Text:
    """The English follows `||` or `EN:`. Where there are several, each holds to the end of its line."""
    if len(text) > _LONGEST_TEXT:
        raise refusal("amend.too-long", most=_LONGEST_TEXT)
    text = _TABLE_ROW.sub(lambda row: re.sub(r"([|｜])(?=[|｜])", r"\1 ", row[0]), text)
    pieces = text.splitlines() if len(_BEFORE_ENGLISH.findall(text)) > 1 else [text]
    split = [_BEFORE_ENGLISH.split(piece, maxsplit=1) for piece in pieces]
    chinese = "\n".join(first.strip() for first, *rest in split if first.strip() or not rest).strip()
    english = "\n".join(rest[0].strip() for _, *rest in split if rest).strip()
    if not (chinese or english):
        raise refusal("input.empty")
    return Text(zh=chinese or None, en=english or None)


def typed_code(text: str) -> str:
    if match := _CODE.fullmatch(identifier(text)):
        return match[1].upper()
    raise refusal("draft.not-a-code", value=excerpt(text))


def typed_id_number(text: str) -> str:
    """A resident ID, a passport or a company's credit code."""
    number = "".join(plain(text).split()).upper()
    if not _ID_NUMBER.fullmatch(number):
        raise refusal("proxy.id-invalid")
    return number


def typed_day(text: str, today: date, which: Which = "next") -> date:
    if day := read_date(_in_full(text, today, today, which)):
        return day
    raise refusal("input.not-a-day", value=excerpt(text), example=today.isoformat())


def typed_time(text: str, now: datetime, near: datetime | None = None) -> datetime:
    """An hour alone is on the day of `near`, or else today. A day with no year is the nearest to that."""
    today, day = beijing_day(now), beijing_day(near or now)
    if moment := read_time(_in_full(text, today, day, "nearest")) or read_time(f"{day} {text}"):
        return moment
    raise refusal("input.not-a-time", value=excerpt(text), example=f"{day} 14:30")


def typed_start(text: str, now: datetime, old: datetime) -> datetime:
    """As `typed_time`, and a day alone keeps the old hour."""
    written = _in_full(text, beijing_day(now), beijing_day(old), "nearest")
    day = None if read_time(written) else read_date(written)
    return typed_time(f"{day} {old:%H:%M:%S}" if day else text, now, old)


def _in_full(text: str, today: date, near: date, which: Which) -> str:
    """The text, with a leading 明天 or 12月25日 written as a whole date."""
    text = plain(text).casefold()
    if named := _NAMED_DAY.match(text):
        return f"{today + timedelta(days=_DAYS_FROM_TODAY[named[0]])} {text[named.end() :]}"
    if not (short := _NO_YEAR.match(text)):
        return text
    written = f"{short['month']}月{short['day']}日" if short["month"] else short[0]
    days = {read_date(written, date(near.year + step, 1, 1)) for step in (-1, 0, 1)}
    fitting = [day for day in days if day and {"next": day >= near, "last": day <= near}.get(which, True)]
    if not fitting:
        return text
    return f"{min(fitting, key=lambda day: (abs(day - near), day))} {text[short.end() :]}"


def typed_amount(text: str) -> int:
    number = read_number(text.strip().removesuffix("张"))
    if number is None or number.denominator != 1 or not 0 < number < 2**53:
        raise refusal("desk.not-whole-number", value=excerpt(text))
    return int(number)


def typed_list(text: str) -> tuple[str, ...]:
    items = tuple(dict.fromkeys(filter(None, map(identifier, re.split(r"[\s,;、]+", plain(text))))))
    if not items:
        raise refusal("input.empty")
    return items


def typed_share(text: str) -> Fraction:
    written = plain(text).replace(" ", "")
    below, _, above = written.partition("分之")
    if below in _NUMERALS and above in _NUMERALS:
        written = f"{_NUMERALS[above]}/{_NUMERALS[below]}"
    try:
        # A decimal is refused: 0.67 is not two thirds.
        if re.fullmatch(r"\d{1,4}/\d{1,4}|\d{1,3}(\.\d{1,4})?%", written):
            return Portion.model_validate({"share": written, "inclusive": True}).share
    except ValidationError:
        pass
    raise refusal("draft.not-a-share", value=excerpt(text))


# Candidates and sub-proposals as staff type them, one to a line.

_NEW_ITEM = re.compile(rf"\n(?!\s{{0,100}}+(?:{ENGLISH_LABEL}|\|\||｜｜))")
_NUMBER = re.compile(r"^\s*(?:\d+\.\d\d\s+|\d{1,2}(?:、|[.)）](?!\d))\s*)")  # as pasted from a notice
_COLON = re.compile(r"[:：]")


def typed_titles(text: str) -> list[Text]:
    """A line that starts with `EN:` or `||` is the English of the one above it."""
    titles = [typed_text(_NUMBER.sub("", each)) for each in _NEW_ITEM.split(text) if each.strip()]
    if not titles:
        raise refusal("input.empty")
    return titles


def typed_nominations(text: str) -> tuple[Nomination, ...]:
    """A name, then after a colon the candidate's particulars."""
    nominations = tuple(map(_nomination, typed_titles(text)))
    for nomination in nominations:
        if nominations.count(nomination) > 1:
            raise refusal("company.election.twice", name=nomination[0])
    return nominations


def _nomination(line: Text) -> Nomination:
    zh, en = ([*map(str.strip, _COLON.split(each or "", maxsplit=1)), ""] for each in (line.zh, line.en))
    if not (zh[0] or en[0]):
        raise refusal("input.empty")
    about = Text(zh=zh[1] or None, en=en[1] or None) if zh[1] or en[1] else None
    return Text(zh=zh[0] or None, en=en[0] or None), about


_LONGEST_WINDOW = 120
_BETWEEN = re.compile(r"起?\s{0,20}(?:至|到|[~〜—–-]+|\bto\b|\buntil\b)", re.IGNORECASE)
_AROUND = re.compile(r"^(?:自|从|from\b)|(?:为止|截止|止)?[。.]?$", re.IGNORECASE)
_DAY_OF_MONTH = re.compile(r"^(?=\d\d? ?[日号])")


def typed_window(text: str, now: datetime, opens: datetime, closes: datetime) -> tuple[datetime, datetime]:
    """A voting window as one answer, such as 10月9日 9:00 至 12日 17:00.

    A day alone keeps the proposed hour. A closing hour alone is on the day that voting opens.
    """
    written = _AROUND.sub("", plain(text))
    # A hyphen may also be part of a date, so each is tried in turn.
    for between in _BETWEEN.finditer(written if len(written) <= _LONGEST_WINDOW else ""):
        first, last = written[: between.start()].strip(), written[between.end() :].strip()
        with suppress(Refused):
            start = typed_start(first, now, opens)
            same_day = datetime.combine(start.date(), closes.timetz())
            return start, typed_start(_DAY_OF_MONTH.sub(f"{start.month}月", last), now, same_day)
    later = opens + timedelta(days=2)
    raise refusal(
        "plan.window.unreadable", value=excerpt(text), first=str(opens.date()), last=str(later.date())
    )
