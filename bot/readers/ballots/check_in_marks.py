"""What one cell of a check-in sheet says of whether someone came, and through whom."""

import re
from typing import Literal

from bot.readers.formats.cells import folded, is_placeholder, plain
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.values import (
    is_cross,
    is_empty_box,
    is_tick,
    read_cell_date,
    read_cell_time,
    read_yes_no,
)

Sign = Literal["yes", "no", "blank", "unclear"]

_COMING = "出席|参会|参加|到会|到场|签到"
_AWAY = (
    rf"缺席|[请病事休]假|出差|(未能?|不能?|没有?|无法)(亲自)?({_COMING})|[未没][到来]|absent|noshow|onleave"
)
_ABSENT = lazy_pattern(rf"(因\w{{1,4}}?)?(已?({_AWAY}))+|apologies|excused")
_REMOTELY = "通讯|视频|电话|网络|线上|远程"
_PRESENT = lazy_pattern(
    rf"已?以?(本人|亲自|现场|{_REMOTELY}|委托|代理人?|方式|会议)*({_COMING}|表决)|(本人|现场|{_REMOTELY})(方式|会议)?"
    r"|已?到|迟到|present|attended|checkedin|inperson|onsite|remote|online"
)
_REPRESENTED = lazy_pattern(
    rf"(?:(?:因\w{{1,4}}?)?(?:{_AWAY}))?(?:书面|已)?(?:委托|授权)(?!委托书|[书人资理管贷])(?:独立)?(?:董事长?|代理人|他人)?(?P<given>\w{{0,12}}?)"
    rf"(?:先生|女士)?(?:代为|代理|代表)?(?:{_COMING})?(?:会议)?(?:并?表决)?"
    rf"|由?(?P<by>\w{{0,8}}?)(?:代理人?|代为?)(?:{_COMING}|签[名字]?)|代理人|受托人|(?:by)?proxy"
)
_SIGNED_FOR = lazy_pattern(r"(\w{2,8}?) ?\(?代(?:理人?|签[名字]?)?\)?|代(?:理人?|签[名字]?)? ?: ?(\w{2,8})")
_SIGNED = lazy_pattern(r"已?(签[名字章署]?|盖章)|本人签[名字]|有|signed")
_UNSIGNED = lazy_pattern(r"(未|没有?|拒绝?|无|待|缺)(签[名字章署]?|盖章)|(un|not)signed")
# Characters that a remark has and a person's name hardly does.
_REMARK = lazy_pattern(r"[未没不无缺拒待假离退补因?]|\b(no|not)\b")
_CLOCK = lazy_pattern(r"\d\d? ?[:点时]")


def says_absent(text: str) -> bool:
    return _ABSENT.fullmatch(folded(text)) is not None


def mentions_absence(text: str) -> bool:
    """Someone who only sits in (列席) is in the room, but perhaps not as a holder."""
    return re.search(f"{_AWAY}|列席|旁听", folded(text)) is not None


def says_present(text: str) -> bool:
    return _PRESENT.fullmatch(folded(text)) is not None


def says_remote(text: str) -> bool:
    return says_present(text) and re.search(f"{_REMOTELY}|remote|online", folded(text)) is not None


def proxy_in(text: str) -> str | None:
    """Whom words such as 委托张三出席 name: empty if they name nobody, and None if they mean no proxy."""
    match = _REPRESENTED.fullmatch(folded(text))
    return None if match is None else match["given"] or match["by"] or ""


def signing_proxy(signature: str) -> str | None:
    """As `proxy_in`, or 张三（代）."""
    match = _SIGNED_FOR.fullmatch(plain(signature))
    return match[1] or match[2] if match else proxy_in(signature)


def answer(text: str) -> Sign:
    """Under 是否出席, 签到时间 or the like."""
    if not plain(text):
        return "blank"
    if is_tick(text) or read_yes_no(text) or says_present(text) or _SIGNED.fullmatch(folded(text)):
        return "yes"
    is_time = _CLOCK.search(plain(text)) or read_cell_time(text) or read_cell_date(text)
    if is_time or proxy_in(text) is not None:
        return "yes"
    if is_cross(text) or is_empty_box(text) or says_absent(text) or _UNSIGNED.fullmatch(folded(text)):
        return "no"
    if "?" in plain(text) or plain(text).startswith("待"):
        return "unclear"
    return "no" if read_yes_no(text) is False or is_placeholder(plain(text)) else "unclear"


def arrival(text: str) -> Sign:
    """However the time is written, that there is one is all that counts."""
    return signature(text, "")


def signature(text: str, name: str) -> Sign:
    """Whoever signs for a company does so in their own name, so any name will do."""
    if name and folded(text) == folded(name):
        return "yes"
    sign = answer(text)
    return (
        "yes" if sign == "unclear" and folded(text) and not _REMARK.search(plain(text).casefold()) else sign
    )


def is_name(text: str) -> bool:
    """A signature that is somebody's name, and no mere mark that they signed."""
    return answer(text) == "unclear" and re.fullmatch(r"[^\W\d_][\w·. ]{1,29}", plain(text)) is not None
