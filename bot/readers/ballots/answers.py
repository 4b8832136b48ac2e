"""The cells that ballots and mandates have in common: a proposal, a time, a proxy."""

import re
from datetime import datetime, timedelta, timezone
from decimal import Decimal

from bot.readers.formats.cells import folded, plain
from bot.readers.formats.grid import Number
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.form_exports import LEFT_EMPTY, NOT_ASKED
from bot.readers.tables.table import Record
from bot.readers.tables.values import read_cell_date, read_cell_time, read_number, read_time, read_whole_power
from rules.ballots import Choice
from rules.basics import BEIJING, Text
from rules.meeting import ALL_PROPOSALS, Sitting
from rules.register import match_key

ALL = "all"
NOTHING = ("-", "--", "—", "——", "–", "/", "无", "N/A", LEFT_EMPTY, NOT_ASKED)
_ALL_WORDS = ALL_PROPOSALS | {"总议案", "全部", "全部议案", "所有议案"}
_NUMBERED = lazy_pattern(
    r"(?:子?议案|提案|proposal|item|第|#|no\.)? ?\(?(\d+(?:\.\d+)?|[一二三四五六七八九]"
    r"|[二三]?十[一二三四五六七八九]?)"
    r"\)? ?(?:项|号)?(?:议案)?[、.:]?",
    re.IGNORECASE,
)
_LEADING_ID = lazy_pattern(
    r"(总议案|(?:子?议案|提案|proposal|item|第) ?(?:\d+(?:\.\d+)?|[一二三四五六七八九十]+)项?"
    r"|\d{1,3}(?:\.\d+)?(?=$|[ :、(_-]|\.\D|关于)|\d{1,3}\.\d+)(?!\d)(.*)",
    re.IGNORECASE | re.DOTALL,
)
_MORE_IDS = lazy_pattern(
    r"\W*+([至到和及与]|and|to)?\W*+([议提]案)? ?(\d{1,2}(?!\d)|[一二三四五六七八九十]+\b)"
)
_NO_AGENT = lazy_pattern(r"(本人|亲自)+(投票|表决|出席|参会)?|无(代理人?)?|否|0|不适用|未委托")
_ZONE = lazy_pattern(
    r"(?<![a-z])(?:utc|gmt)"
    r"(?: ?(?P<sign>[+＋-]) ?(?P<hours>1[0-4]|0?\d)[:：]?(?P<minutes>[0-5]\d)?)?(?![a-z])"
    r"|(?P<other>(?<![a-z])(?:[ep][sd]t|cet|bst|jst)(?![a-z])|美[东西国]|纽约|伦敦|东京|当地)",
    re.IGNORECASE,
)
_OWN_ZONE = lazy_pattern(r":\d\d(\.\d+)? ?[+-]\d|\dz$|utc|gmt|北京|beijing", re.IGNORECASE)
_SUB_ITEM = lazy_pattern(r" ?(\(\d+\)|-\d+)")


def proposal_named(text: str, sitting: Sitting) -> str:
    """The id that `议案1` or Excel's `1.00` stands for, `all` for 总议案, or else the text as it is."""
    alike = proposals_like(text, sitting)
    return alike[0] if len(alike) == 1 else plain(text)


def proposals_like(text: str, sitting: Sitting) -> list[str]:
    """More than one where the agenda has both 2.1 and 2.10, which a number cell cannot tell apart."""
    known = [each for each in sitting.addresses if each not in ALL_PROPOSALS]
    exact = not isinstance(text, Number)
    if exact and text in known:
        return [text]
    text = plain(text)
    digits = _digits_in(text)
    spelt = [each for each in known if exact and plain(each).casefold() in (text.casefold(), digits)]
    alike = spelt or [
        each
        for each in known
        if digits and (own := _digits_in(plain(each))) and Decimal(own) == Decimal(digits)
    ]
    is_all = text.casefold() in _ALL_WORDS or digits in ("100.0", "100.00")
    return alike or ([ALL] if is_all else [])


def by_title(sitting: Sitting) -> dict[str, set[str]]:
    """The ids that have each title or candidate's name, once folded."""
    meeting = sitting.meeting
    titles: list[tuple[str, Text]] = [(each.id, each.title) for each in meeting.proposals]
    titles += [(each.id, each.title) for each in meeting.headings]
    titles += [(one.id, one.name) for each in meeting.proposals for one in each.candidates]
    titled: dict[str, set[str]] = {}
    for proposal, title in titles:
        for words in (title.zh, title.en):
            titled.setdefault(folded(words or ""), set()).add(proposal)
    titled.pop("", None)
    return titled


def leading_id(text: str) -> tuple[str, str] | None:
    """`议案1：关于…` as its id and the rest. Not `1(2)`, which is something within proposal 1."""
    match = _LEADING_ID.fullmatch(plain(text))
    return None if match is None or _SUB_ITEM.match(match[2]) else (match[1], match[2])


def proposals_meant(text: str, sitting: Sitting, titled: dict[str, set[str]]) -> list[str]:
    """By id, by title, or by both. More than one where those disagree."""
    if alike := proposals_like(text, sitting) or sorted(titled.get(folded(text), ())):
        return alike
    number, title = leading_id(text) or ("", "")
    if _MORE_IDS.match(title):
        return []
    numbered, named = proposals_like(number, sitting), titled.get(folded(title), set())
    return sorted(named.intersection(numbered) or named.union(numbered)) if numbered else []


def _digits_in(text: str) -> str | None:
    match = _NUMBERED.fullmatch(text)
    if match is None:
        return None
    return match[1] if match[1][0].isdecimal() else str(read_number(match[1]))


def choice_fault(choice: Choice | None, sitting: Sitting) -> str | None:
    if choice is None:
        return "intake.ballot.unknown-choice"
    return "intake.ballot.terminate" if choice == "terminate" and not sitting.objection else None


def is_nominee(account: str, sitting: Sitting) -> bool:
    return match_key(account) in map(match_key, sitting.meeting.nominees)


def whole(text: str) -> int | None:
    number = read_whole_power(text) or read_number(text)
    return int(number) if number is not None and number >= 0 and number.denominator == 1 else None


def moment_in(record: Record, key: str) -> datetime | None:
    cell = record.cell(key)
    moment = read_cell_time(cell)
    if moment is None and (day := read_cell_date(record.cell("day"))):  # the two in columns of their own
        moment = read_time(f"{day} {cell}")
    if filled(record, key) and moment is None:
        record.fault(key, "intake.cell.not-a-time")
    return moment and _in_zone_of_heading(record, key, moment)


def _in_zone_of_heading(record: Record, key: str, moment: datetime) -> datetime:
    """Under 投票时间(UTC), a time that gives no zone of its own is not Beijing's."""
    named = _ZONE.search(record.table.heading(key))
    if named is None or _OWN_ZONE.search(plain(record.cell(key))):
        return moment
    if named["other"]:
        record.fault(key, "sheet.time-zone", zone=named["other"])
        return moment
    offset = timedelta(hours=int(named["hours"] or 0), minutes=int(named["minutes"] or 0))
    return moment.replace(tzinfo=timezone(-offset if named["sign"] == "-" else offset)).astimezone(BEIJING)


def proxy_named_in(record: Record) -> str:
    agent = record.text("agent")
    return agent if names_someone(agent) else ""


def names_someone(agent: str) -> bool:
    """In the proxy's column, a dash or 本人 means that the holder voted."""
    return bool(agent) and plain(agent) not in NOTHING and not _NO_AGENT.fullmatch(folded(agent) or agent)


def given(record: Record, key: str) -> str:
    text = record.text(key)
    return "" if plain(text) in NOTHING else text


def filled(record: Record, key: str) -> str:
    if not (text := record.text(key)):
        record.fault_blank(key)
    return text
