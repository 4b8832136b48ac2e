from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.readers.ballots.vote_files import read_ballots
from bot.readers.ballots.wide import sheet_row
from bot.readers.hints import Hints
from bot.readers.toml.meeting_file import read_meeting
from tests.readers.files import MEETING, complaints, file
from tests.readers.forms import MERGING, SHEETS, as_xls, as_xlsx

SITTING = read_meeting(file(MEETING))
COMPANY = read_meeting(
    file(
        MEETING.replace("weiming-bond", "shareholders-2024")
        .replace("form =", 'kind = "annual"\nnominees = ["N"]\nform =')
        .replace('title = "乙"', 'title = "乙"\nrecused = ["R"]')
        + '[[proposals]]\nid = "2.11"\ntitle = "丙"\n'
        '[[proposals]]\nid = "3"\ntitle = "选举"\nmatter = "election"\n'
        'seats = 2\ncandidates = [{id = "3.01", name = "张三"}, {id = "3.02", name = "李四"}]'
    )
)
AT = "2026-10-09 10:00"
TEN = datetime.fromisoformat(AT)
WORDS = {"for": "同意", "against": "反对", "abstain": "弃权"}


def answers(text, sitting=SITTING, hints=None):
    ballots = read_ballots(file(text.replace("@", AT)), sitting, hints)
    return [(each.proposal, each.choice if each.votes is None else each.votes) for each in ballots]


@settings(deadline=None)
@given(
    choices=st.lists(st.tuples(*[st.sampled_from([*WORDS, "spoiled"])] * 2), min_size=1, max_size=3),
    save=st.sampled_from(SHEETS),
    names=st.sampled_from(
        [("1", "2.10"), (1, 2.1), ("议案一：甲", "议案2.10 乙"), ("甲", "乙"), ("1.关于甲", "2.10关于乙")]
    ),
    shape=st.sampled_from(["words", "below", "beside", "joined"]),
    tick=st.sampled_from(["√", "✓", 1]),
    time=st.sampled_from([TEN, AT, 46304 + 10 / 24, "二〇二六年十月九日上午十点"]),
)
def test_a_wide_sheet_reads_the_same_however_it_is_kept(choices, save, names, shape, tick, time):
    own, spread = ["证券账户", "投票时间"], [names[0], "", "", names[1], "", ""]
    head = {
        "words": [[*own, *names]],
        "below": [[*own, *spread], ["", "", *[*WORDS.values()] * 2]],
        "beside": [["", "", *spread], [*own, *[*WORDS.values()] * 2]],
        "joined": [[*own, *(f"{name}-{word}" for name in ("议案1", "议案2.10") for word in WORDS.values())]],
    }[shape]

    def cells(choice):
        if shape == "words":
            return [WORDS.get(choice, "")]
        return [tick if each == choice or (choice == "spoiled" and each != "for") else "" for each in WORDS]

    rows = [[f"A{n}", time, *cells(first), *cells(second)] for n, (first, second) in enumerate(choices)]
    merges = [(0, 2, 0, 4), (0, 5, 0, 7)] if save in MERGING and len(head) == 2 else None
    ballots = read_ballots(save([*head, *rows], *filter(None, [merges])), SITTING)
    assert {(sheet_row(each), each.account, each.proposal, each.choice) for each in ballots} == {
        (len(head) + n + 1, f"A{n}", proposal, choice)
        for n, pair in enumerate(choices)
        for proposal, choice in zip(("1", "2.10"), pair, strict=True)
    }
    assert {each.time.replace(tzinfo=None) for each in ballots} == {TEN}
    assert [each.row for each in ballots] == list(range(1, len(ballots) + 1))


def test_a_blank_is_spoiled_unless_a_wider_answer_covers_it_and_a_dash_is_no_answer():
    head = "account,time,总议案,1,2.10\n"
    assert answers(head + "A,@,,for,") == [("1", "for"), ("2.10", "spoiled")]
    assert answers(head + "A,@,for,against,") == [("1", "against"), ("all", "for")]
    assert answers(head + "A,@,,for,-\nB,,,,") == [("1", "for")]


def test_sub_proposals_candidates_nominees_and_the_recused_have_their_cells():
    head = "account,time,2.00,2.10,2.11,张三,3.02 李四\n"
    assert answers(head + 'A,@,for,,against,"1,200",', COMPANY) == [
        ("2.11", "against"),
        ("3.01", 1200),
        ("2.00", "for"),
    ]
    assert answers(head + "R,@,,回避,for,,", COMPANY) == [("2.11", "for"), ("3", "spoiled")]
    assert answers("account,time,1,,\n,,同意,反对,弃权\nN,@,70,30,0", COMPANY) == [("1", 70), ("1", 30)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("account,time,1\nA,@,agianst", "row 2, column “1”: “agianst” is not a choice"),
        ("account,time,1,更换事项\nA,@,for,for", "the heading names no proposal"),
        ("account,time,1,议案1\nA,@,for,for", "more than one column stands for 1"),
        ("account,time,1,\n,,同意,反对\nA,@,×,", "column “1 同意”: “×” is not a tick"),
        ("account,time,1,\n,,同意,反对\nA,@,300,200", "only a nominee"),
        ("account,time,1,2.10\nA,@,for,\nA,2026-10-09 11:00,-,for", "row 3 answers it"),
        ("account,time,1,2.10\n,,for,against", "row 2, column “account”"),
        ("account,time,张三,李肆\nA,@,1,2", "no column for 3.02"),
        ("account,time,张三,李四\nA,@,√,", "whole number of votes"),
        ("account,1\nA,for", "“time / 投票时间” is missing"),
        ("account,time,x\nA,@,1", "no heading names a proposal"),
    ],
)
def test_what_could_cost_a_vote_is_refused(text, words):
    assert words in complaints(answers, text, COMPANY)[0]


def test_a_proposals_column_can_be_named():
    assert answers("account,time,更换事项\nA,@,for", hints=Hints([("1", "更换事项")])) == [("1", "for")]


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_a_number_cell_cannot_choose_between_2_1_and_2_10(save):
    both = read_meeting(file(MEETING.replace('id = "1"', 'id = "2.1"')))
    head = ["account", "proposal", "choice", "time"]
    assert read_ballots(save([head, ["A", 2.1, "for", TEN]]), SITTING)[0].proposal == "2.10"
    assert read_ballots(save([head, ["A", "2.1", "for", TEN]]), both)[0].proposal == "2.1"
    assert "any of 2.1, 2.10" in complaints(read_ballots, save([head, ["A", 2.1, "for", TEN]]), both)[0]


def test_a_day_and_a_time_may_have_a_column_each_but_a_rounded_serial_is_no_time():
    (ballot,) = read_ballots(file("账号,议案,意见,日期,时间\nA,1,同意,46304,10:00"), SITTING)
    assert ballot.time.replace(tzinfo=None) == TEN
    assert "not a date with a time" in complaints(answers, "账号,议案,意见,时间\nA,1,同意,46304.42")[0]
