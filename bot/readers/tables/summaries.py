"""Tells a table's totals and notes from its data, by their words."""

import re
from collections.abc import Sequence
from typing import Literal

from bot.readers.formats.cells import plain
from bot.readers.patterns import lazy_pattern

_TOTAL = lazy_pattern(
    r"((持[有股仓债]?(数量|面值)?|数量|全部|以上)?([合总共累] *计|总 *[数额量]|汇 *总)(持有)?(数量?)?"
    r"|总持[有股仓债]数?量?|(grand )?totals?( holdings?)?|sum) *+(\(.*\))? *(:.*)?",
    re.IGNORECASE,
)
_STATING = ("总户数", "证券总数量")
_NOTE = lazy_pattern(
    r"(本?页?小 *计|本页合计|sub-?total) *:?$|第 ?\d+ ?(/ ?\d+ ?)?页|共 ?\d+ ?[页户条]|page \d+"
    r"|# |[-=_*]{3,}$"
    r"|\(?以下(空白|无正文)|(备?注\d?|说明|制表\w*|打印\w*|复核人?|审核人?|经办人?|数据来源|总户数|证券总数量"
    r"|(数量|金额)?单位|页码|[计监]票\w*|见证律师\w*|(查询|导出|生成)?日期|notes?|source) *:"
    r"|(总户数|证券总数量)$|(printed|generated|exported) (on|at|by)",
    re.IGNORECASE,
)
# What stands alone at the foot of a page: its number, a day, a seal, a sentence.
_SIGNING_OFF = lazy_pattern(
    r"\d{1,4} ?/ ?\d{1,4}|\d{4} ?[年/.-] ?\d\d? ?[月/.-] ?\d\d? ?日?|二[〇○零]..年.+日"
    r"|中国证券登记结算.*公司|.*\((盖章|公章|签章|签字)\):?|.{6,}。|\(?\d\d?[、.)] ?\D.{5,}"
)
_PART = lazy_pattern(r"\w{1,10}(小计|合计|总计):?|其中:.*")  # of the holders, as in 机构小计
_SECTION = lazy_pattern(r"\(?[一二三四五六七八九十][、)].+")
_TALLY = lazy_pattern(r"(同意|赞成|反对|弃权|废票)(票?数?|[张股]数|比例|占比|合计)?(\(.*\))?:?")
_FIGURE = lazy_pattern(r"[\d,.]+%?|[-—/]+")
# What a summary row has under the accounts: nothing, a dash, or how many there are. An account that has
# lost its zeros may be as short, but no list has ten million rows.
_NO_ACCOUNT = lazy_pattern(
    r"[-—/]*|共? ?(\d{1,7}|\d{1,3}(,\d{3}){1,2}) ?(户|人|名|个|条|accounts|holders)?",
)


def kind_of_summary(account: str, words: Sequence[str], set_apart: bool) -> Literal["note", "total"] | None:
    """A row with an account is a holder's, whatever the holder is called.

    `set_apart` if an empty row, a note or a total is just above it.
    """
    label, account = plain(words[0]), plain(account)
    if not (account == label or _NO_ACCOUNT.fullmatch(account) or _NOTE.match(account)):
        return None
    # With no account at all, the label may stand in any column.
    labels = [label] if account else [plain(word) for word in words]
    if _NOTE.match(label) or any(each.startswith(_STATING) for each in labels):
        return "note"
    if any(map(_TOTAL.fullmatch, labels)):
        return "total"
    if any(map(_PART.fullmatch, labels)) or (len(words) == 1 and _SECTION.fullmatch(label)):
        return "note"
    if set_apart and all(_SIGNING_OFF.fullmatch(plain(word)) for word in words):
        return "note"
    figures = [plain(word) for word in words[1:]]
    return "note" if _TALLY.fullmatch(label) and figures and all(map(_FIGURE.fullmatch, figures)) else None
