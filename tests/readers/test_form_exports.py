"""Online forms' exports, rows with tick columns, whole holdings, and mandates with a column per proposal."""

from datetime import datetime

import pytest

from bot.readers.ballots.vote_files import read_ballots, read_proxies
from bot.readers.ballots.wide import sheet_row
from bot.readers.hints import Hints, Questioned
from bot.readers.tables.values import read_answer
from bot.readers.toml.meeting_file import read_meeting
from rules.register import Entry, Register
from tests.readers.files import MEETING, complaints, file
from tests.readers.test_wide import COMPANY

FUNDS, COUPON = "关于变更募集资金用途的议案", "关于调整付息安排的议案"
SITTING = read_meeting(file(MEETING.replace("甲", FUNDS).replace("乙", COUPON).replace('"2.10"', '"2"')))
REGISTER = Register([Entry("A", "甲", 500), Entry("B", "乙", 300, "9"), Entry("C", "乙", 200, "9")])
AT = "2026-10-09 10:00"
BOTH = [("1", "for"), ("2", "against")]
MANDATE = "委托人账户,受托人,送达日期,有效期至,可否自行表决,{}\nA,丁,2026-10-06,2026-10-09,否,{}"


def answers(text, hints=None, sitting=SITTING, register=REGISTER):
    ballots = read_ballots(file(text.replace("@", AT)), sitting, hints, register)
    return [(each.proposal, each.choice, *filter(None, [each.votes])) for each in ballots]


def mandate(headings, cells, sitting=SITTING):
    (read,) = read_proxies(file(MANDATE.format(headings, cells)), sitting)
    return read


@pytest.mark.parametrize(
    "sheet",
    [
        f"序号,提交答卷时间,所用时间,来源,1、证券账户号码,2、{FUNDS},3、{COUPON}\n1,@,35秒,微信,A,同意,反对",
        f"提交答卷时间,1、您的姓名：,2、请输入您的证券账户号码：,3、议案1：{FUNDS},4、议案2\n@,甲,A,同意,反对",
        "编号,开始答题时间,结束答题时间,1.证券账户,2.议案一,3.议案二\n"
        "1,09-Oct-2026 09:58:00,09-Oct-2026 10:00:00,A,A.同意,B.反对",
        f"提交时间,Q1_证券账户,Q2_您是否同意《{FUNDS}》？,Q3_您是否同意《{COUPON}》？\n@,A,是,否",
        f"提交时间,1、证券账户,2、请表决—{FUNDS},{COUPON}\n@,A,同意,反对",
        "提交时间,1、证券账户,2、议案1(同意),2、议案1(反对),3.议案2:A.同意,3.议案2:B.反对\n@,A,1,0,,B.反对",
        f"提交时间,1、证券账户,2.1.{FUNDS},3、2、{COUPON}\n@,A,同意,反对",
        f"账户,时间,一、{FUNDS},（二）{COUPON}\nA,@,同意（√）反对（ ）,同意□ 反对☑",
        "账户,时间,议案1（关联方回避）,议案2（以议案1通过为前提）\nA,@,同意,反对",
        "提交答卷时间,1、请表决,2、请继续表决,3、证券账户\n@,同意,反对,A",
        f"账户,时间,对《{FUNDS}》的表决意见,议案2是否同意,议案2反对理由\nA,@,同意,否,利率太低",
    ],
)
def test_a_forms_question_numbers_shift_no_vote(sheet):
    assert answers(sheet) == BOTH


@pytest.mark.parametrize(
    "sheet",
    [
        "1,2,3,4\n账户,时间,议案1,议案2\nA,@,同意,反对",
        "账户,时间,3,4\n,,议案1,议案2\nA,@,同意,反对",
        "账户,时间,1,2\n,,议案2,议案1\nA,@,反对,同意",
        "账户,时间,1,2,3\n,,姓名,议案1,议案2\nA,@,甲,同意,反对",
        f"账户,2,3,时间\n,{FUNDS},{COUPON},\nA,同意,反对,@",
        "账户,时间,1,2,3,4\n,,议案1同意,议案1反对,议案2同意,议案2反对\nA,@,√,,,√",
        "账户,时间,1,2,3,4\n,,议案1,,议案2,\n,,同意,反对,同意,反对\nA,@,√,,,√",
        f"账户,时间,议案1：{FUNDS}说明,2、{COUPON}（详见说明）\nA,@,同意,反对",
        f"账户,时间,1.{FUNDS}的说明,议案2 意见及说明\nA,@,同意,反对",
        f"账户,时间,议案1,议案2\n,,{FUNDS}说明,说明\nA,@,同意,反对",
        f"账户,时间,议案1,{FUNDS}说明,议案2\nA,@,同意,利率太低,反对",
    ],
)
def test_column_numbers_and_a_word_after_the_title_raise_no_question(sheet):
    assert sorted(answers(sheet)) == BOTH


def test_an_empty_column_for_comments_spoils_no_vote():
    assert answers("账户,时间,议案1,议案2说明\nA,@,同意,") == [("1", "for")]


def test_a_shortened_title_is_read_with_a_warning():
    hints = Hints()
    assert answers("提交时间,1、证券账户,2、变更募资用途,3、调整付息\n@,A,同意,反对", hints) == BOTH
    assert [each.figures["proposal"] for each in hints.warnings] == ["1", "2"]


@pytest.mark.parametrize(
    "headings",
    [
        f"账户,时间,议案2：{FUNDS},议案1：{COUPON}",
        f"账户,时间,2、{FUNDS},3、{COUPON}",
        "账户,时间,2、变更募集资金用途,1、调整付息安排",
        f"账户,时间,议案2,议案1\n,,{FUNDS},{COUPON}",
        "1、账户,提交时间,2、第一件事,3、第二件事",
    ],
)
def test_where_number_and_title_disagree_the_user_says_which_holds(headings):
    sheet, hints = f"{headings}\nA,@,同意,反对", Hints()
    with pytest.raises(Questioned) as asked:
        answers(sheet)
    for proposal, question in zip("12", asked.value.questions, strict=True):
        hints = hints.with_remedy(next(each for each in question.remedies if each.values[0][0] == proposal))
    assert answers(sheet, hints) == BOTH


@pytest.mark.parametrize(
    "sheet",
    [
        "账户,时间,第2题,第3题\nA,@,同意,反对",
        "账户,时间,2,3\nA,@,同意,反对",
        f"账户,时间,议案编号,议案名称,意见\nA,@,2,{FUNDS},同意\nA,@,3,审议《{COUPON}》,反对",
    ],
)
def test_numbers_that_run_ahead_of_the_agenda_are_settled_with_one_answer(sheet):
    with pytest.raises(Questioned) as asked:
        answers(sheet)
    (question,) = asked.value.questions
    assert answers(sheet, Hints().with_remedy(question.remedies[0])) == BOTH


@pytest.mark.parametrize("cell", ["本人投票", "无代理", "否", "不适用", "（无）"])
def test_a_way_of_saying_that_there_is_no_proxy_names_nobody(cell):
    (ballot,) = read_ballots(file(f"账户,时间,议案1,代理人\nA,{AT},同意,{cell}"), SITTING)
    assert ballot.agent == ""


def test_a_limit_on_a_proxys_discretion_is_asked_about():
    sheet = MANDATE.replace(",否,", ",是,")
    limited = file(sheet.format("表决指示,授权范围", ",仅限议案2"))
    assert "limits the mandate" in complaints(read_proxies, limited, SITTING)[0]
    assert read_proxies(file(sheet.format("表决指示,授权范围", ",全权")), SITTING)[0].discretion


def test_a_proposal_with_no_column_is_warned_of():
    hints = Hints()
    assert answers("账户,时间,议案1\nA,@,同意", hints) == [("1", "for")]
    assert [(each.code, each.figures["known"]) for each in hints.warnings] == [("wide.no-column", ["2"])]


def test_one_instruction_may_list_its_proposals():
    assert mandate("表决指示", "议案1、2均反对").instructions == {"1": "against", "2": "against"}


def test_a_question_left_empty_is_spoiled_and_one_not_asked_is_no_answer():
    sheet = file(f"提交答卷时间,1、账户,2、代理人,3、议案1,4、议案2\n{AT},A,(空),(空),(跳过)")
    assert [(each.proposal, each.choice, each.agent) for each in read_ballots(sheet, SITTING)] == [
        ("1", "spoiled", "")
    ]


@pytest.mark.parametrize(
    ("cell", "choice"),
    [
        ("A.同意", "for"),
        ("（B）反对", "against"),
        ("3、弃权", "abstain"),
        ("①同意", "for"),
        ("□同意 ☑反对 □弃权", "against"),
        ("□同意□反对□弃权", "spoiled"),
        ("同意┋反对", "spoiled"),
        ("□同意", None),
        ("同意（ ）", None),
        ("A", None),
        ("A.同意?", None),
    ],
)
def test_a_choice_may_have_its_letter_or_its_box(cell, choice):
    assert read_answer(cell) == choice


@pytest.mark.parametrize(
    "sheet",
    [
        "账户,议案编号,同意,反对,弃权,时间\nA,1,√,,,@\nA,2,,√,,@\nB,1,,,,",
        "账户,议案编号,表决意见,,,时间\n,,同意,反对,弃权,\nA,1,√,,,@\nA,2,,√,,@",
        f"账户,议案名称,同意票数,反对票数,时间\nA,{FUNDS},500,0,@\nA,{COUPON},0,500,@",
        "账户,时间,议案1,,,议案2,,\n,,同意,反对,回避,同意,反对,备注\nA,@,√,,,,√,",
        "账户,议案编号,表决意见,票数,时间\nA,1,A.同意,500,@\nA,2,反对,,@",
        "账户,时间,议案1,,议案2,\n,,同意（张）,反对（张）,同意（张）,反对（张）\nB,@,300,,,500",
    ],
)
def test_a_choice_may_be_ticked_or_have_the_whole_holding_under_it(sheet):
    assert answers(sheet) == BOTH


def test_ticked_rows_have_blanks_headings_candidates_and_nominees():
    rows = "N,1,70,30,@\nA,1,√,√,@\nA,2.00,,,@\nA,2.10,,,@\nA,3,,,@\nA,3.01,900,,@"
    sheet = f"账户,议案编号,同意,反对,时间\n{rows}"
    assert answers(sheet, sitting=COMPANY) == [
        ("1", "for", 70),
        ("1", "against", 30),
        ("1", "spoiled"),
        ("2.10", "spoiled"),
        ("3.01", "for", 900),
    ]
    ballots = read_ballots(file(sheet.replace("@", AT)), COMPANY)
    assert [sheet_row(each) for each in ballots] == [2, 2, 3, 5, 7]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("账户,议案编号,同意,反对,时间\nA,1,400,,@", "“400” is not the 500 on the register"),
        ("账户,议案编号,同意,反对,时间\nA,1,300,200,@", "only a nominee"),
        ("账户,议案编号,同意,反对,时间\nA,1,×,,@", "is not a tick"),
        ("账户,时间,议案1同意\nA,@,否", "against or an abstention"),
        ("账户,时间,议案1,议案2\nA,@,1,2", "number of an option"),
        ("账户,议案,意见,时间\nA,2、变更募集资金用途,同意,@", "any of 1, 2"),
        ("提交时间,1、付息,2、募资,3、账户\n@,反对,同意,A", "different proposals"),
        ("账户,时间,议案1和议案2\nA,@,同意", "names no proposal"),
        ("账户,时间,议案1至议案2\nA,@,同意", "names no proposal"),
    ],
)
def test_what_has_no_certain_reading_is_refused(sheet, words):
    assert words in " ".join(complaints(answers, sheet))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("议案1,议案2", "同意,B.反对"),
        (f"表决指示,{COUPON}", "1=同意,反对"),
        ("总议案,议案2", "同意,反对"),
        ("表决指示", f"{FUNDS}：同意；{COUPON}：反对"),
        ("议案1同意,议案1反对,议案2同意,议案2反对", "√,,,√"),
        ("表决指示,\n,,,,,议案1,议案2", "同意,反对"),
    ],
)
def test_a_mandate_may_have_a_column_for_each_proposal(headings, cells):
    assert mandate(headings, cells).instructions == dict(BOTH)


def test_a_mandates_empty_cell_is_no_instruction_and_a_candidates_is_votes():
    read = mandate("议案1,2.10,张三,李四", ",弃权,600,400", COMPANY)
    assert (read.instructions, read.allocations) == ({"2.10": "abstain"}, {"3.01": 600, "3.02": 400})


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("议案1同意,议案1反对", "√,√", "not one clear instruction"),
        ("表决指示,议案1", "1=同意,反对", "two instructions"),
        ("议案1,议案7", "同意,反对", "names no proposal"),
        ("备注", "无", "instructions"),
        ("表决指示,撤销日期", ",2026-10-09", "hour of the revocation"),
    ],
)
def test_a_mandate_in_doubt_is_refused(headings, cells, words):
    assert words in complaints(mandate, headings, cells)[0]


@pytest.mark.parametrize("heading", ["撤销日期", "撤回日期", "委托撤销日", "撤销时间"])
def test_a_day_of_revocation_is_kept(heading):
    assert mandate(f"表决指示,{heading}", ",2026-10-08").revoked == datetime.fromisoformat(
        "2026-10-08T00:00+08:00"
    )
    assert mandate(f"表决指示,{heading}", ",未撤销").revoked is None
