"""The words with which a clerk takes a row back, or casts doubt on it."""

import re
from functools import lru_cache
from typing import Literal

from bot.readers.formats.cells import folded, is_placeholder, plain
from bot.readers.patterns import lazy_pattern

# `cancelled` leaves a row out, `doubtful` is asked about, and `noted` is a warning.
Mark = Literal["cancelled", "doubtful", "noted"]

_TAKEN_BACK = "作废|作廢|撤销|撤銷|撤消|撤回|取消|删除|注销|废止|废弃|划掉|划去"
_TAKEN_BACK_EN = "cancell?ed|withdrawn|revoked|deleted|voided|rescinded|superseded"
_CANCELLED = lazy_pattern(
    rf"([此本该](行|票|条|张|份|笔)|误录|录入?错误?|填写?错误?|重复录入)?已?经?被?({_TAKEN_BACK})了?"
    rf"(重填|重录|重投|见下一?行|以下一?行为准)?|{_TAKEN_BACK_EN}"
)
_CANCELLED_AT_END = lazy_pattern("(作废|已撤[销回])$")
_ANY_MARK = lazy_pattern(f"{_TAKEN_BACK}|{_TAKEN_BACK_EN}|无效|废票|不计入", re.IGNORECASE)
_LONGEST_MARK = 6  # characters
_BRACKETED = lazy_pattern(r"[(\[【](.{1,200}?)[)\]】]")
_NEGATED = lazy_pattern(rf"(未|没有?|不可?|不得|无)被?({_TAKEN_BACK}|更正|修改|涂改)|not ?({_TAKEN_BACK_EN})")
# A proposal may well be to cancel something, and a holder may say what they think of that.
_TITLE = lazy_pattern(
    r"《.{0,200}?》|关于.{0,200}?议案"
    rf"|(?<!改[为成投])(同意|赞成|反对|建议|要求|希望)({_TAKEN_BACK})"
    r"(?!\w{0,200}(票|表决|委托|授权|意见))\w{2,}"
)
_UNDOING = lazy_pattern(
    rf"{_TAKEN_BACK}|{_TAKEN_BACK_EN}|误录|录错|填错|有误|改[为成投]|更正|变更为|应为|实为|测试|样例|示例行"
    r"|\b(cancel|ignore|disregard|corrected|changed to|test|mistake)\b"
)
_INVALID = lazy_pattern(
    r"无效|無效|失效|废票|廢票|不予?(计|统计|采|认可|算)|勿计|剔除|不合格|[不未]通过|不符|为准|存疑|待(核|确认|定|补)"
    r"|[未无缺没]有?(签[名字章]|盖章|公章|授权|委托书|原件)|伪造|冒[名用]"
    r"|\b(invalid|void|spoil(ed|t)|rejected|unsigned|not (valid|counted)|do not count)\b"
)
# What the count finds out for itself, so that a remark on it changes nothing.
_CHECKED = lazy_pattern(
    r"重复|逾期|超时|超过|截止|迟到|过期|名册|关联|回避|表决权|第[一二]次|首次|卖出|duplicate|\blate\b"
)
_VALIDITY = lazy_pattern(
    r".{0,4}(是否(有效|计入|计票|采纳|采信|合格)\w{0,3}|有效(性|票|与否|标[志识记]|状态|否)?)|(is)?valid(ity)?|counted"
)
_CANCELLING = lazy_pattern(
    rf".{{0,4}}?(是否)?已?({_TAKEN_BACK}|无效)(标[志识记]|与否|否|票)?|(is)?({_TAKEN_BACK_EN}|void|invalid)"
)
_YES = lazy_pattern(
    r"[√✓✔☑✅○1y是有对]\ufe0f?|yes|true|ok|valid|accepted|counted|(receiv|record|submitt|complet|confirm|verifi|approv)ed"
    r"|有效票?|正常|合格|无误|一致|相符|齐全|符合|成功|生效中?|(审核|核验|验证|核对|投票|提交)?(通过|成功|无误|完成)"
    r"|已?(计入|确认)|已(核对?|核验|核实|审核?|复核|验证?|认证|提交|完成|收到?|收回|送达|投票?|表决|录入|登记|生效"
    r"|签[名字章收署到]?|盖章|计票|统计|归档|通过)"
)
_NO = lazy_pattern(r"[×✗✘✕❌x0n否无]|no|false|不是|无效票?|invalid")


def says_yes(text: str) -> bool:
    return _YES.fullmatch(plain(text).casefold()) is not None


def says_no(text: str) -> bool:
    return _NO.fullmatch(plain(text).casefold()) is not None


def is_about_validity(name: str) -> bool:
    """Whether a heading, once folded, is one whose every cell `mark_under` accounts for."""
    return bool(_VALIDITY.fullmatch(name) or _CANCELLING.fullmatch(name))


@lru_cache(maxsize=2**12)
def mark_under(name: str, text: str) -> Mark | None:
    """In a column that is free for remarks. `name` is its heading, folded."""
    if _VALIDITY.fullmatch(name):
        if says_no(text) or is_cancelling(text):
            return "cancelled"
        return None if says_yes(text) else "doubtful"
    if _CANCELLING.fullmatch(name):
        if is_cancelling(text) or plain(text).casefold() in (*"√✓✔1y是", "yes", "true"):
            return "cancelled"
        word = folded(text)
        stands = word in ("否", "n", "no", "false", "有效", "正常") or _NEGATED.fullmatch(word)
        return None if stands or is_placeholder(plain(text)) else "doubtful"
    return "cancelled" if is_cancelling(text) else mark_in(text)


@lru_cache(maxsize=2**12)
def mark_beside(text: str) -> Mark | None:
    """After a name or a number, in brackets or set off by a space or a dash."""
    if text.isalnum() and not _ANY_MARK.search(text):  # most names
        return None
    if is_cancelling(text):
        return "cancelled"
    words = plain(text)
    if text.isascii() and "(" not in words:
        return None
    _, *after = re.split(r"[\s,;:/—-]+", words, maxsplit=1)
    added = [*_BRACKETED.findall(words), *(each for each in after if len(each) <= _LONGEST_MARK)]
    is_marked = (
        folded(words) in ("无效", "无效票", "废票", "不计入")
        or _CANCELLED_AT_END.search(words)
        or any(map(mark_in, added))
    )
    return "doubtful" if is_marked else None


def mark_in(remark: str) -> Mark | None:
    words = _NEGATED.sub("", _TITLE.sub("", plain(remark).casefold()))
    if _UNDOING.search(words):
        return "doubtful"
    if _INVALID.search(words):
        return "noted" if _CHECKED.search(words) else "doubtful"
    return None


@lru_cache(maxsize=2**12)
def is_cancelling(text: str) -> bool:
    """作废 alone, or in brackets after a name or number."""
    if text.isascii() and not text.strip("0123456789-:/. "):
        return False
    return any(_CANCELLED.fullmatch(folded(each)) for each in (text, *_BRACKETED.findall(plain(text))))
