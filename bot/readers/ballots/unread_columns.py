"""Judges a column that no reader takes, by its heading and its cells."""

from collections.abc import Callable
from typing import Literal

from bot.readers.ballots.answers import names_someone
from bot.readers.ballots.cancelled_rows import (
    Mark,
    is_about_validity,
    is_cancelling,
    mark_beside,
    mark_under,
    says_no,
    says_yes,
)
from bot.readers.ballots.channels import says_in_room
from bot.readers.formats.cells import folded, is_placeholder, plain
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.columns import split_heading
from bot.readers.tables.table import Record
from bot.readers.tables.values import read_cell_date, read_cell_time, read_choice

Bearing = Literal["choice", "time", "agent", "validity"]

_WHO = "(债券|证券)?(持有人|股东|投资者|委托人|董事|账户|客户|投票人|表决人|出席人|参会人|单位|机构|公司)"
TITLE = "[议提]案(名称|简称|标题|内容)?|议题|(表决|审议)事项|候选人(姓名|名称)?|(proposal)?title"
_HARMLESS = lazy_pattern(
    rf"{_WHO}?(姓名|名称|全称|简称|户名|类[别型]|性质|职务|性别|国籍)+|{_WHO}|序号?|行号|no|id|row|number"
    r"|(表决票|选票|票|答卷|问卷|记录|委托书|授权委托书|座位|档案)?(编号|序号|流水号?)|票号|座位号"
    rf"|{_WHO}?(联系(人|方式)|(联系)?(电话|手机|传真|地址)(号码?)?|(电子)?邮[箱件编]|邮政编码|住[所址]|通讯地址)"
    rf"|{_WHO}?((身份)?证件?|营业执照|统一社会信用)(号码?|代码|类[型别])|一码通.*"
    rf"|(证券|债券|转债|股票)(代码|简称|名称)|会议(名称|届次)|[议提]案类[型别]|{TITLE}"
    r"|(持[有仓股债]|(代表的?|所持)?有?表决权)(本期)?(的?(债券|股份))?(数量?|[张股手]数|量|面[值额]|金额|比例)"
    r"|(录入|经办|复核|核对|审核|制表|计票|监票|登记|收票|见证)(人员?|员|律师)|所用时间|答题时长|(来自)?ip(地址)?"
    r"|(holder|shareholder|full|account)?name|phone(number)?|mobile|tel|email|address|id(number|no)"
    r"|holdings?|serial(no|number)?"
)
REMARKS = lazy_pattern(r"备注.?|附注|说明|注|notes?|remarks?|comments?|memo")
_AGENT = lazy_pattern(
    r"代理|受委?托(?!管理)|是否委托|被(委托|授权)|授权代表|代投|代为|代签|委托(出席|投票|表决)|proxy|(?<!user)agent|attorney"
)
_BY_AGENT = lazy_pattern(
    r"[由系].{2,8}代(为|理)?(投|签|填|表决|出席)|代理人[:：]?\w|受托人[:：]?\w|代[投签]|by proxy"
    r"|(?<![年现时替取交])代$"
)
_AGENT_BESIDE = lazy_pattern(
    r"[(（](\w{0,8}代[为理]?(投票?|签|表决)?|(代理人|受托人)[:：]?\w+)[)）]"
)  # 甲（乙代）
_OPINION = lazy_pattern("理由|建议|留言|诉求|reason|suggestion")
_IN_PERSON = lazy_pattern(r"本人.{0,4}|亲自.{0,4}|self|inperson")
_CHOICE = lazy_pattern(r"意见|表决|投票|选[择项]|同意|赞成|反对|弃权|[议提]案|vote|choice|answer")
_CHOICE_WORD = lazy_pattern(r"同意|赞成|反对|弃权|\b(against|abstain)")
_TAKEN_BACK = lazy_pattern(
    r"撤销|撤回|撤消|作废|取消|失效|终止|解除|异常|离[场会席]|退[场席]|revo[kc]|cancel|withdr"
)
_DESCRIBING = lazy_pattern(
    r"(方式|方法|[码号]|类[型别]|code|method|type)$|^(股东|持有人|融资|信用|市场|中小).*标[志识记]"
)
_CHECKED = lazy_pattern(
    r"状态|处理|有效|效力|审[核查]|[核查校]验|核[对实查]|复核|验证|认证|认定|资格|合规|确认|签[名字章]|盖章|原件|标[记志识]"
    r"|status|valid|verif|check|signed|flag"
)
_APPROVAL = lazy_pattern("审[核查批]|复核")
_SIGNED = lazy_pattern(r"签[名字章]|盖章|sign")
# Days and times that are the office's own, or that no rule turns on.
_CLERICAL = lazy_pattern(
    r"录入|登记|导[出入]|打印|制表|统计|复核|核对|审核|会议|召开|开始|出生|签[署发到]|出具|委托日|授权日|创建|开户|归档"
    r"|通知|公告|截止|到期|起息|deadline|notice"
    r"|enter|export|print|start|meeting|record|birth|signed|creat"
)
_DAY = lazy_pattern(r"\d[-/年.]\d\d?[-/月.]\d|\d[:：]\d\d|\d月\d")
_TIME = lazy_pattern(r"时间|日期|时刻|time|date")


class UnreadColumn:
    """Is shown each filled cell of the rows that are read, and keeps the first that tells against it."""

    def __init__(self, place: int, heading: str) -> None:
        self.place, self.heading, self.name = place, heading, split_heading(heading)[0]
        self.is_harmless = _HARMLESS.fullmatch(self.name) is not None or plain(heading) == "#"
        self.is_for_remarks = REMARKS.fullmatch(self.name) is not None
        self._is_opinion = _OPINION.search(self.name) is not None
        self._is_check = bool(_CHECKED.search(self.name)) and not _DESCRIBING.search(self.name)
        self._box = read_choice(heading)
        self._is_about_validity = is_about_validity(self.name)
        self.understands: Callable[[str], bool] | None = None  # which of its cells a reader checks
        self.first: tuple[int, str] | None = None  # a row, and its cell
        self.bearing: Bearing | None = None

    def mark(self, text: str) -> Mark | None:
        """What a cell says of its row. A name or a holder's opinion does so only in so many words."""
        if self._is_opinion:
            return "cancelled" if is_cancelling(text) else None
        if self.is_harmless and text.isdigit():
            return None
        return mark_beside(text) if self.is_harmless else mark_under(self.name, text)

    def see(self, record: Record, text: str) -> None:
        if self.understands and self.understands(text):
            return
        # A row that bears a mark has been asked about, or warned of, already.
        if self.bearing or self._is_about_validity or self.mark(text):
            return
        if self.is_harmless:
            if _AGENT_BESIDE.search(text) and not names_someone(record.text("agent")):
                self.bearing, self.first = "agent", (record.row, text)
            return
        self.bearing = self._bearing(record, text)
        if self.bearing or not (self.first or is_placeholder(plain(text))):
            self.first = record.row, text

    def _bearing(self, record: Record, text: str) -> Bearing | None:
        name, word = self.name, plain(text)
        if self._is_check and not _AGENT.search(name) and says_no(word):
            return "validity"
        if is_placeholder(word):
            return None
        if self._is_check and _APPROVAL.search(name) and word == "同意":
            return None
        if _TAKEN_BACK.search(name):
            return None if says_no(word) or names_someone(record.cell("revoked")) else "validity"
        if self._names_agent(record, word):
            return "agent"
        if self._is_another_choice(record, word):
            return "choice"
        if _DAY.search(word) or (_TIME.search(name) and read_cell_time(text)):
            return "time" if self._is_another_time(record, text) else None
        if self._is_check and not (_SIGNED.search(name) or _AGENT.search(name) or says_yes(word)):
            return None if word.replace(",", "").isdigit() or says_in_room(word) else "validity"
        return "validity" if word in ("×", "✗", "✘", "✕", "❌") and "是否" not in name else None

    def _names_agent(self, record: Record, word: str) -> bool:
        """Beside a proxy who is named, a signature or an ID number says no more."""
        if names_someone(record.text("agent")):
            return False
        if self.name.startswith(("是否本人", "是否亲自")):
            return says_no(word)
        if _AGENT.search(self.name):
            return not (says_no(word) or _IN_PERSON.fullmatch(folded(word)))
        return _BY_AGENT.search(word) is not None

    def _is_another_choice(self, record: Record, word: str) -> bool:
        if "time" not in record.table.places and "lodged" not in record.table.places:
            return False  # a check-in sheet holds no votes
        if self._box:  # a tick or a figure under 反对
            return not says_no(word) and self._box != read_choice(record.cell("choice"))
        is_word = _CHOICE_WORD.search(word.casefold()) or word.casefold() == "for"
        if not (is_word or _CHOICE.search(self.name)):
            return False
        if choice := read_choice(word):
            return choice != read_choice(record.cell("choice"))
        return bool(is_word and _CHOICE.search(self.name) and "理由" not in self.name and len(word) < 20)

    def _is_another_time(self, record: Record, text: str) -> bool:
        own = record.cell("time") or record.cell("lodged")
        if not own or self.is_for_remarks or _CLERICAL.search(self.name):
            return False
        moment, counted = read_cell_time(text), read_cell_time(own)
        if moment or not counted:
            return moment != counted
        day = read_cell_date(text)
        return day != counted.date() if day else _TIME.search(self.name) is not None
