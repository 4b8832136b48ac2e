"""The clauses that set a time: notice, the record date, and the other deadlines.

Each function yields what one sentence says. `None` is a sentence on the topic that cannot be read.
"""

import re
from collections.abc import Iterator

from bot.readers.rules_text.figures import SPAN, span_of, spans_after, spans_before
from bot.readers.rules_text.sentences import Sentence
from rules.questionnaire import NONE, Answer, Span
from rules.rulebook import Anchor

Readings = Iterator[tuple[str, Answer | None]]

_DAYS = ("days", "trading-days", "working-days")
_ADDED = "临时[提议]案|[提议]案人|补充通知|增补|新增[提议]案|补充[提议]案"
_CHANGED = "变更|取消|延期|推迟|更改|改期|变动|调整"
_REGISTERING = (
    "(?:参会|出席|会议)登记|登记手续|(?:办理|进行|完成)登记|报名"
    "|出席会议的(?:书面)?回[复执]|参会回执|确认参会|参会确认"
)
_RECORD_DATE = "(?<!股权)登记日"
_NOTICE_ITSELF = re.compile("(?:公告|通知)[^,]{0,12}时间、")
_TO_OTHERS = "(?:通知|告知|回复)(?:会议)?(?:召集人|发行人|公司(?!债)|(?:债券)?受托管理人)|备案|报备|抄送"
_REMOTE = "非现场|通讯|网络|线上"


def _parts(sentence: Sentence) -> Iterator[tuple[str, str, str]]:
    """Each part between commas, after the words that lead up to it and before the next part."""
    for clause in sentence.plain.split(";"):
        parts = clause.split(",")
        for place, part in enumerate(parts):
            yield ",".join(parts[:place]), part, "".join(parts[place + 1 : place + 2])


def _days(spans: list[Span], anchor: Anchor | None = None) -> tuple[Span, ...]:
    return tuple(
        each.model_copy(update={"anchor": anchor or each.anchor}) for each in spans if each.unit in _DAYS
    )


def notices(sentence: Sentence) -> Readings:
    if not re.search("通知|公告", sentence.plain):
        return
    for lead, part, following in _parts(sentence):
        spans = _days(spans_before(part))
        said = f"{lead},{part}" + ("" if re.search("通知|公告", part) else f",{following}")
        if apart := re.search(f"通知.{{0,20}}召开.{{0,10}}(?:至少间隔|不得?少于){SPAN}(?![之以]?前)", part):
            spans = _days([span_of(apart[1], apart[2])])
        if not spans or not re.search("通知|公告", said):
            continue
        if re.search(f"{_ADDED}|{_REGISTERING}|委托书|反馈|提示性|催告|{_TO_OTHERS}", said):
            continue
        if re.search(_CHANGED, said):
            yield from (("change", Answer(spans=(each,))) for each in spans)
        elif _NOTICE_ITSELF.search(part) or not re.search(
            f"{_RECORD_DATE}(?![之以]?前)|[提议]案|材料|资料|名册", part
        ):
            yield _procedure_of(said, len(spans)), _notice(part, spans)


def _procedure_of(said: str, periods: int) -> str:
    if re.search("再次|重新|[第二]二?次[召会通]|另行召", said):
        return "reconvened"
    if re.search("(?<!除)(?<!非)紧急|突发", re.sub("除[^,]{0,40}外", "", said)):
        return "urgent"
    return "short-notice" if "简化" in said or (periods == 2 and "项情形" in said) else "notice"


def _notice(part: str, spans: tuple[Span, ...]) -> Answer | None:
    """A second period is that of a meeting with no room."""
    if len(spans) == 1:
        return Answer(spans=spans)
    if len(spans) == 2 and re.search(f"(?<!非)现场.{{0,40}}{SPAN}.{{0,12}}(?:{_REMOTE})", part):
        return Answer(spans=spans)
    return None


_EARLIEST = re.compile(rf"(?:不[得应能]?早于|最早)[^,;\d]{{0,30}}{SPAN}")
_LATEST = re.compile(rf"(?:不[得应能]?[晚迟]于|最[晚迟])[^,;\d]{{0,30}}{SPAN}")
_MOST = re.compile(rf"不[得应能]?(?:多于|超过|长于){SPAN}")
_FEWEST = re.compile(rf"(?:不[得应能]?(?:少于|短于)|至少){SPAN}")
_BETWEEN = re.compile(rf"前的?第?(\d{{1,3}})个?(交易日|工作日|日|天)?(?:[至到~—-]|与)[^\d,;]{{0,12}}{SPAN}")
_NAMED = re.compile(
    rf"{_RECORD_DATE}(?:应当?|原则上|一般)?(?:[为是指系:]|[确设]?定[为在于]|安排在)(?P<after>[^,;]{{0,50}})"
    rf"|(?P<before>[^,;]{{0,40}})[为是](?:债权|债券|权益)?登记日"
)


def record_date(sentence: Sentence) -> Readings:
    text = sentence.plain
    if not (subject := re.search(f"{_RECORD_DATE}(?![之以]?[前后]|收市|登记在册|交易结束)", text)):
        return
    if re.search("登记日(?:应当?|也)?(?:相应|随之)(?:调整|顺延|变更)", text):
        yield "record-moves", Answer(words=("moves",))
    elif re.search(
        "不得[^,;]{0,20}变更[^,;]{0,10}登记日|登记日[^;]{0,40}一经确[定认],?不得变更|登记日[^;]{0,10}不得变更",
        text,
    ):
        yield "record-moves", NONE
    rest = re.split("[,;][^,;]{0,20}(?:通知|公告|委托书)", text[subject.end() :])[0]
    earliest = _EARLIEST.search(rest) or _MOST.search(rest)
    latest = _LATEST.search(rest) or _FEWEST.search(rest)
    named = _NAMED.search(text)
    words = (named["after"] or named["before"] or "") if named else ""
    if between := _BETWEEN.search(words or rest):
        ends = [span_of(between[1], between[2] or between[4]), span_of(between[3], between[4])]
        yield "record-date", Answer(spans=tuple(sorted(ends, key=lambda each: -each.count)))
    elif earliest or latest:
        spans = [span_of(each[1], each[2]) for each in (earliest, latest) if each]
        is_whole = earliest and len(spans) == len(re.findall(SPAN, rest))
        yield "record-date", Answer(spans=_days(spans)) if is_whole else None
    elif spans_after(words) and not spans_before(words):
        yield "record-date", None
    elif exact := _days(spans_before(words)):
        is_limit = re.search(f"{SPAN}[之以]?内", words)
        is_plain = len(exact) == 1 and not re.search("至少|通知|公告|以上", words)
        yield "record-date", Answer(spans=exact if is_limit else exact * 2) if is_plain else None
    elif re.search("[该当]日即?[为是即](?:债权)?登记日", text) and spans_before(text):
        yield "record-date", None


def deadlines_before(sentence: Sentence) -> Readings:
    for lead, part, following in _parts(sentence):
        spans, said = spans_before(part), f"{lead},{part},{following}"
        near = f"{part},{following}" if spans else part
        handed_in = re.search("送交|提交|送达|交[至给予到存]|递交|备置|置备|寄", near)
        if re.search("委托书", f"{lead},{near}") and handed_in and not re.search(_REGISTERING, near):
            if spans or re.search("(?:召开|开始)[之以]?前", part):
                yield "proxy", in_hours(spans[0] if spans else Span(count=0, unit="hours"))
        elif spans and re.search(_REGISTERING, near):
            yield "registration", Answer(spans=_days(spans)) if len(_days(spans)) == 1 else None
        elif _days(spans) and re.search(f"{_ADDED}|[提议]案", said) and not re.search(_CHANGED, said):
            if re.search("公告|披露|补充通知", part) and re.search(f"{_ADDED}|全部议案", part):
                yield "adding-notice", Answer(spans=_days(spans)[:1])
            elif re.search(_ADDED, f"{lead},{part}") and re.search("提交|提出|送交|送达", near):
                yield "adding-by", Answer(spans=_days(spans)[:1])


def in_hours(span: Span) -> Answer | None:
    """A rulebook counts this deadline in hours, which trading days are not."""
    if span.unit not in ("hours", "days") or span.anchor != "meeting":
        return None
    return Answer(spans=(Span(count=span.count * (24 if span.unit == "days" else 1), unit="hours"),))


def deadlines_after(sentence: Sentence) -> Readings:
    for lead, part, following in _parts(sentence):
        said = f"{lead},{part}"
        if not (spans := _days(spans_after(part))) or spans_before(part):
            continue
        topic, anchor = _deadline_after(said, part, following)
        if topic and anchor:
            yield topic, Answer(spans=_days([spans[0]], anchor))


def _deadline_after(said: str, part: str, following: str) -> tuple[str, Anchor | None]:
    if "异议" in said:
        return ("objection", "notice") if re.search("公告之?日起.{0,20}回复", part) else ("", None)
    if re.search(_ADDED, said):
        return ("adding-notice", "submission") if "收到" in part and "补充通知" in part else ("", None)
    if re.search("提议|请求|书面回复", said):
        if re.search("收到.{0,40}内.{0,20}(?:回复|答复|反馈)", part):
            return "reply", "submission"
        if re.search("内(?:召集并)?召开", part):
            return "meet", "reply" if re.search("[回答]复之?日", part) else "submission"
    disclosed = re.search("公告|披露", part + ("" if re.search("将|把", part) else following))
    if disclosed and "决议" in said + following and not re.search("落实|执行|答复|回复|通知", part):
        if re.search("(?:表决|投票)(?:截止|结束)", part):
            return "announcement", "voting-end"
        if re.search("(?:决议|结束|闭会|召开|通过|作出|做出|形成)之?日?[之]?[后起]", part):
            return "announcement", "meeting-end"
    return "", None


def records(sentence: Sentence) -> Readings:
    text = sentence.plain
    found = re.search(r"保[管存][^\d;]{0,60}(\d{1,2})年", text)
    if found and re.search("记录|保[管存]期", text):
        anchor: Anchor = "maturity" if re.search("终止|到期|届满|截止|兑付|清偿", found[0]) else "meeting-end"
        yield "records", Answer(spans=(Span(count=int(found[1]), unit="years", anchor=anchor),))
