"""How a ballot came, as its row says: in the room, or by any other way."""

import re
from datetime import datetime
from functools import lru_cache
from typing import Literal

from bot.readers.faults import excerpt
from bot.readers.formats.cells import folded, is_placeholder, plain
from bot.readers.hints import remedy
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.table import Record
from bot.readers.tables.values import is_empty_box, is_tick
from rules.authority import in_window
from rules.ballots import ONSITE
from rules.findings import Finding, finding
from rules.meeting import Sitting

Channel = Literal["onsite", "paper", "fax", "email", "exchange"]

_CHANNEL_WORDS: dict[Channel, str] = {
    "paper": "paper post mail letter courier 纸质 书面 邮寄 信函 快递 专人送达 通讯 通讯表决",
    "fax": "fax 传真",
    "email": "email 邮件 电邮 电子邮件 邮箱",
}
REMOTE = "remote"
_AWAY = (
    "[非不未]在?[现現会][场場]|场外|网[络上站页]|網[絡上]|互联网|线上|在线|通[讯信]|远程|交易系统|交易所|电子|"
    "邮[件寄箱递政]|电邮|传真|快递|信[函件]|寄送|专人送达|电话|视频|短信|微信|小程序|手机|问卷|"
    "remote|online|offsite|internet|web|e?mail|fax|post|letter|courier|phone|video|telegram|wechat|sms|chat"
)
_ROOM = "[现現][场場]|[会會][场場]|会议室|[线線]下|[当到]场|onsite|inperson|inroom|venue|offline"
_IN_ROOM = lazy_pattern(
    rf"(在|于|本人|亲[自临]|代理人?|委托|出席|参加|纸质|书面|\w{{0,5}}(会议|大会|股东会|董事会)|at|the)*"
    rf"({_ROOM})(?!.*({_AWAY})).*"
)
# Paper may have been handed in anywhere, but it is what the bot calls a ballot that came by post.
_KNOWN_REMOTE = lazy_pattern(rf"(?!.*(?<![非不未在])({_ROOM}))(?>.*({_AWAY})).*|paper|纸质|书面|app|bot")
_EXCHANGE = lazy_pattern(
    r"(通过)?.{0,8}(交易系统|交易所|交易终端|[上深北]交所|互联网|網[絡路]投票|网络投票|上证(信息|e投票)|一键通).*"
    r"|网络(表决|方式)?|網絡|网上投票|(stock)?exchange|tradingsystem|internetvoting"
)
_MOST_WORDS_NAMED = 5


class BlankChannel(Finding):
    """A row gives no channel, and is read as remote."""


@lru_cache(maxsize=2**10)
def says_in_room(text: str) -> bool:
    word = folded(text) if text else ""
    return _IN_ROOM.fullmatch(word) is not None and not re.search("[非不未]在?[现現会][场場]", word)


@lru_cache(maxsize=2**10)
def says_exchange(text: str) -> bool:
    word = folded(text) if text else ""
    return _EXCHANGE.fullmatch(word) is not None and not re.search(f"(?<![非不未在])({_ROOM})", word)


def channel_in(record: Record, sitting: Sitting, moment: datetime) -> str:
    """A ballot is remote unless its row says otherwise. Where that is a guess, the user is told."""
    table, written = record.table, record.text("channel")
    if "channel" in table.places and _is_room(table.heading("channel"), written):
        return ONSITE
    if _is_known_remote(written):
        return written
    if "channel" not in table.places:
        if _is_lost(sitting, moment):
            _ask_about_stray(record)
    elif not written or is_placeholder(plain(written)):
        if _is_lost(sitting, moment) and table.is_first("channel-blank"):
            where = table.where("channel", record.row)
            table.warn(BlankChannel.of(finding("sheet.channel-blank", where=where)))
    elif _asks_if_in_room(table.heading("channel")) and is_empty_box(written):
        return REMOTE
    elif table.is_first("channel", written, _MOST_WORDS_NAMED):
        where = table.where("channel", record.row)
        table.warn(finding("sheet.channel-unknown", where=where, value=excerpt(written)))
    return written or REMOTE


@lru_cache(maxsize=2**10)
def _is_known_remote(text: str) -> bool:
    return _KNOWN_REMOTE.fullmatch(folded(text)) is not None or says_exchange(text)


def _is_lost(sitting: Sitting, moment: datetime) -> bool:
    """Whether the ballot would count in the room, and does not as a remote one."""
    return not in_window(sitting, moment, REMOTE) and in_window(sitting, moment, ONSITE)


def _is_room(heading: str, cell: str) -> bool:
    return says_in_room(cell) or (_asks_if_in_room(heading) and is_tick(cell))


def _asks_if_in_room(heading: str) -> bool:
    return says_in_room(heading.removeprefix("是否"))


def _ask_about_stray(record: Record) -> None:
    table = record.table
    for place, (heading, cell) in enumerate(zip(table.headings.cells, record.cells, strict=False)):
        is_stray = _is_room(heading, cell) and not table.is_ignored(place)
        if is_stray and table.is_first("stray-channel", heading):
            name = table.column_name(place)
            where = table.where_under(name, record.row)
            as_channel = [remedy("column", f"channel={heading}")] if heading else []
            doubt = finding("sheet.bears.channel", where=where, value=excerpt(cell))
            table.faults.ask(doubt, *as_channel, remedy("ignore-column", name))


def channel_named(text: str) -> Channel | None:
    if says_in_room(text):
        return "onsite"
    if says_exchange(text):
        return "exchange"
    return next((each for each, names in _CHANNEL_WORDS.items() if folded(text) in names.split()), None)
