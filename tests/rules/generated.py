"""Small random meetings as plain data, crowded onto the rules' boundaries, and the engine's count of one."""

from datetime import date, datetime, timedelta
from functools import cache

from hypothesis import strategies as st

from rules.ballots import Ballot, Mandate
from rules.basics import in_beijing
from rules.count import Papers, count
from rules.meeting import Meeting, Sitting
from rules.register import Entry, Register
from rules.shelf import bundled_rulebook

OPENS, STARTS, CLOSES, ENDS = (datetime.fromisoformat(f"2026-10-09T{at}") for at in ("09", "14", "15", "16"))
SECOND, DAY = timedelta(seconds=1), timedelta(days=1)
TIMES = [STARTS] * 4 + [
    OPENS,
    CLOSES,
    CLOSES,
    ENDS,
    OPENS - SECOND,
    STARTS - SECOND,
    CLOSES + SECOND,
    ENDS + SECOND,
]
LODGED = [STARTS - DAY] * 3 + [STARTS - DAY + SECOND, STARTS, CLOSES]
REASONS = ("issuer", "affiliate", "guarantor", "successor", "major-shareholder", "conflict", "treasury")
MATTERS = {"zhongke-bond": ["general"] * 4 + ["forbidden"], "weiming-bond": ["general", "general", "major"]}


# Building a strategy costs more than drawing from it. Hypothesis reuses only those whose arguments hash.
def one_of(values):
    return st.sampled_from(tuple(values))


@cache
def fields(**parts):
    return st.fixed_dictionaries(parts)


@cache
def exclusions(account):
    exclusion = st.fixed_dictionaries(
        {"account": account, "reason": one_of(REASONS)}, optional={"votes": st.integers(1, 4)}
    )
    return st.lists(exclusion, max_size=2, unique_by=lambda each: each["account"])


THRESHOLD = st.fixed_dictionaries(
    {
        "share": one_of(["1/3", "1/2", "2/3", "1"]),
        "of": one_of(["attending", "entitled"]),
        "inclusive": st.booleans(),
    }
)


def seldom(draw, **parts):
    return {key: draw(part) for key, part in parts.items() if draw(one_of([False, False, False, True]))}


def draw_meeting(draw, rulebook, procedure, account):
    proposals = [
        {"id": str(number), "title": "议案", "matter": draw(one_of(MATTERS[rulebook]))}
        | draw(one_of([{}, {"conflict_group": "a"}]))
        | seldom(
            draw,
            recused=st.lists(account, max_size=2),
            electorate=st.lists(account, min_size=1, max_size=4),
            inquorate_before=st.integers(0, 3),
            thresholds=st.lists(THRESHOLD, min_size=1, max_size=2),
        )
        for number in range(1, draw(st.integers(1, 3)) + 1)
    ]
    return seldom(draw, ends=st.just(ENDS)) | {
        "rulebook": rulebook,
        "title": "会议",
        "form": "hybrid",
        "procedure": procedure,
        "notice_date": date(2026, 9, 16),
        "record_date": date(2026, 10, 8),
        "starts": STARTS,
        "voting_opens": OPENS,
        "voting_closes": CLOSES,
        "inquorate_before": draw(one_of([0, 1, 2, 2])),
        "excluded": draw(exclusions(account)),
        "proposals": proposals,
    }


@st.composite
def meetings(draw, rulebook, procedure="ordinary"):
    register = [
        {"account": account, "holding": draw(st.integers(1, 9)), "holder": draw(one_of(["", "", "h1", "h2"]))}
        for account in "ABCDEF"[: draw(st.integers(2, 6))]
    ]
    accounts = [row["account"] for row in register]
    account = one_of([*accounts, *accounts, "X"])
    meeting = draw_meeting(draw, rulebook, procedure, account)
    ids = [each["id"] for each in meeting["proposals"]]
    choices = ["for", "for", "for", "against", "abstain"] + ["terminate"] * (procedure == "objection")
    mandate = {
        "account": account,
        "agent": one_of("PQ"),
        "lodged": one_of(LODGED),
        "valid_until": one_of([STARTS.date()] * 3 + [(STARTS - DAY).date()]),
        "discretion": one_of([True, False]),
        "instructions": st.dictionaries(one_of(ids), one_of(choices), max_size=2),
        "revoked": one_of([None, None, STARTS, CLOSES]),
    }
    mandates = draw(st.lists(fields(**mandate), max_size=4))
    voters = [(each, "") for each in (*accounts, *accounts, "X")] + [("A", "P")]
    voters += [(each["account"], each["agent"]) for each in mandates] * 3
    ballot = {
        "proposal": one_of([*ids, *ids, "all", "all", "100", "9"]),
        "choice": one_of([*choices, "spoiled"]),
        "time": one_of(TIMES),
        "channel": one_of(["remote", "onsite"]),
    }
    ballots = [
        draw(fields(**ballot)) | {"row": row, "account": account, "agent": agent}
        for row, (account, agent) in enumerate(
            (draw(one_of(voters)) for _ in range(draw(st.integers(0, 12)))), 2
        )
    ]
    closing = None
    if draw(st.booleans()):
        later = [*register, {"account": "X", "holder": "h1"}]
        closing = [row | {"holding": held} for row in later if (held := draw(one_of([9, 9, 3, 1, 0])))]
    return {
        "meeting": meeting,
        "register": register,
        "closing": closing,
        "ballots": ballots,
        "checked_in": draw(st.lists(account, max_size=2)),
        "mandates": mandates,
    }


def engine_count(meeting, register, closing=None, ballots=(), checked_in=(), mandates=(), left_out=None):
    def zoned(given):
        return {key: in_beijing(each) if isinstance(each, datetime) else each for key, each in given.items()}

    def register_of(rows):
        return Register(Entry(row["account"], "持有人", row["holding"], row["holder"]) for row in rows)

    rulebook = bundled_rulebook(meeting["rulebook"])
    blanks = rulebook.blanks.model_copy(update={"left_out": left_out})
    sitting = Sitting(Meeting.model_validate(meeting), rulebook.model_copy(update={"blanks": blanks}))
    papers = Papers(
        [Ballot(**zoned(each)) for each in ballots], checked_in, [Mandate(**zoned(each)) for each in mandates]
    )
    return count(sitting, register_of(register), papers, None if closing is None else register_of(closing))
