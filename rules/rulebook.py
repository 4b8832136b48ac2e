"""What a rulebook file may say. Every difference between two rulebooks is data of this shape."""

from datetime import time
from typing import Literal

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError

from rules.articles import UNNUMBERED
from rules.basics import Frozen, Text
from rules.calendar import DayUnit
from rules.threshold import Portion, Threshold

Form = Literal["onsite", "remote", "hybrid"]
ExclusionReason = Literal[
    "issuer", "affiliate", "guarantor", "successor", "major-shareholder", "conflict", "treasury", "over-limit"
]
BodyKind = Literal["bond", "shareholders", "board"]
Party = Literal[
    "issuer",
    "affiliate",
    "guarantor",
    "trustee",
    "board",
    "independent-directors",
    "supervisors",
    "audit-committee",
    "shareholders",
    "general-manager",
    "chair",
]
Convener = Literal[Party, "holders"]
Anchor = Literal[
    "meeting",
    "meeting-end",
    "voting-end",
    "record-date",
    "notice",
    "submission",
    "reply",
    "event",
    "maturity",
]


class Period(Frozen):
    """A day reckoned from another: `count` is negative for days before the anchor."""

    count: int = Field(ge=-366, le=366)
    unit: DayUnit
    anchor: Anchor = "meeting"
    article: str = UNNUMBERED


class Objection(Frozen):
    """A procedure in which silence is consent."""

    runs: Period
    ended_by: Portion
    matters: tuple[str, ...]
    announce: Period
    article: str = UNNUMBERED


class Procedure(Frozen):
    notice: Period | None = None
    remote_notice: Period | None = None
    objection: Objection | None = None
    kinds: tuple[str, ...] | None = None  # of meeting that may use it; with none, all
    grounds: str | None = None  # the article by which the convener must say why it is used


class MonthLimit(Frozen):
    month: int = Field(ge=1, le=12)
    article: str = UNNUMBERED


class Kind(Frozen):
    """Such as an annual meeting. Its periods apply where the procedure has none of its own."""

    notice: Period
    change_by: Period | None = None
    held_by: MonthLimit | None = None
    in_room: str | None = None  # the article that expects it to meet on site


class Hour(Frozen):
    days: int = Field(default=0, ge=-30, le=30)  # from the meeting's first day, or for a close its last
    at: time


class VotingHours(Frozen):
    """The limits on the remote voting window."""

    opens_from: Hour
    opens_by: Hour
    closes_from: Hour
    room_closes_last: str | None = None  # the article by which the room may not finish first
    article: str = UNNUMBERED


class RecordDate(Frozen):
    earliest: Period
    latest: Period | None = None
    moves: bool = False  # with the meeting day
    fixed_by: str | None = None  # the article that keeps it still, if it is not that of `change_by`
    article: str = UNNUMBERED

    @field_validator("earliest", "latest")
    @classmethod
    def _not_from_itself(cls, period: Period | None) -> Period | None:
        if period and period.anchor == "record-date":
            raise PydanticCustomError("anchor_circular", "reckoned from itself")
        return period


class Convening(Frozen):
    """Who convenes a meeting, unless they fail to and the right passes to others."""

    by: Party
    article: str = UNNUMBERED


class Appeal(Frozen):
    """Holders whose demand comes to nothing must ask these next. These alone may convene without asking."""

    to: tuple[Party, ...] = Field(min_length=1)
    notice_days: int = Field(ge=1, le=366)  # from their receiving it, in which to give notice
    article: str = UNNUMBERED


class Backing(Frozen):
    """What a party's demand rests on, where that is not the holders' article."""

    needs: Portion | None = None  # of that party's members, or of their votes
    article: str = UNNUMBERED


class Demands(Frozen):
    """Who may ask for a meeting, and the clocks that then run from its submission or from the reply."""

    holders: Portion  # of the amount outstanding
    others: tuple[Party, ...] = ()
    reply_by: Period | None = None
    notice_by: Period | None = None
    meet_by: Period | None = None
    backing: dict[Party, Backing] = Field(default_factory=dict)
    appeal: Appeal | None = None
    proposer_may_delay: bool = False
    self_convening: str | None = None  # the article that lets them convene if it is refused or neglected
    holding_days: int | None = Field(default=None, ge=1)  # for which they must have held, to convene
    article: str = UNNUMBERED


class Triggers(Frozen):
    """The clocks that run from an event which calls for a meeting."""

    meet_by: Period | None = None
    delay_consent: Portion | None = None  # of the amount outstanding
    delay: Period | None = None  # counted on from `meet_by`
    holders_convene_after: Period | None = None
    article: str = UNNUMBERED


class Changes(Frozen):
    """The articles that make an exception to `change_by`, or a further limit."""

    cancel_if_lapsed: str | None = None  # at any time, once the matter has lapsed
    cancel_if_inquorate: str | None = None  # at any time, on too little feedback, if the notice warned
    by_consent: str | None = None  # at any time, if all who attend agree
    unnoticed: str | None = None  # so too a proposal raised on the day, on which no proxy votes
    no_rewording: str | None = None  # a proposal in the notice may be withdrawn, but never altered
    venue: str | None = None  # the article on moving the place, if it is not that of `change_by`
    earlier_if_urgent: str | None = None  # only an emergency brings a meeting forward
    put_off: str | None = None  # a proposal's vote, at the meeting, if all who attend agree


class Officers(Frozen):
    """Who may count and scrutinise."""

    holders_only: bool = False  # or their proxies, and present
    barred: tuple[ExclusionReason, ...] = ()
    article: str = UNNUMBERED


class Records(Frozen):
    keep: Period | None = None  # with none, for ever
    article: str = UNNUMBERED


class AddedProposals(Frozen):
    holders: Portion  # of the amount outstanding
    others: tuple[Party, ...] = ()
    submit_by: Period | None = None
    announce_by: Period


class LastResort(Frozen):
    """How a matter passes when so many meetings in a row, this one included, have missed the quorum."""

    meeting: int = Field(ge=2)
    thresholds: tuple[Threshold, ...] = Field(min_length=1)


class Matter(Frozen):
    """A kind of proposal. With no thresholds, the meeting has no power to pass it."""

    thresholds: tuple[Threshold, ...] = ()
    last_resort: LastResort | None = None
    cumulative: bool = False  # an election, whose thresholds each winner must reach
    article: str = UNNUMBERED


class NoVote(Frozen):
    reasons: tuple[ExclusionReason, ...]
    article: str = UNNUMBERED


class Blanks(Frozen):
    """Where a spoiled ballot goes, and the votes of someone present who cast none."""

    spoiled: Literal["void", "abstain"]
    missing: Literal["uncast", "abstain"]
    ask_again: bool = False  # a spoiled ballot stands only until a valid one comes
    # Of the votes attending, those that a majority is not measured against. They still make up a quorum.
    left_out: tuple[Literal["void", "uncast"], ...] | None = None
    article: str = UNNUMBERED


class Colleagues(Frozen):
    """A proxy who must be a member too, and be instructed on every proposal."""

    most_each: int = Field(ge=1)
    limits_article: str = UNNUMBERED
    related_article: str = UNNUMBERED


class Referral(Frozen):
    """With a recusal, so few others attending send the proposal to the shareholders."""

    fewer_than: int = Field(ge=1)
    article: str = UNNUMBERED


class Deferral(Frozen):
    attending: Portion
    independents: int = Field(ge=1)
    article: str = UNNUMBERED


class SmallInvestors(Frozen):
    large_from: Portion  # of all shares
    article: str = UNNUMBERED


class ProxyRule(Frozen):
    lodge_hours_before: int | None = Field(default=None, ge=0)
    colleagues: Colleagues | None = None
    article: str = UNNUMBERED


class Articles(Frozen):
    """Where the text says what the engine does for every rulebook. One left out is our own decision."""

    one_vote: str = UNNUMBERED
    agenda: str = UNNUMBERED
    notice_contents: str = UNNUMBERED
    first_vote: str | None = None
    conflict_group: str | None = None
    class_vote: str | None = None
    secrecy: str | None = None
    announcement_contents: str = UNNUMBERED
    minutes: str = UNNUMBERED
    suspension: str | None = None
    adjournment: str | None = None
    sign_in_book: str | None = None
    check_in_close: str | None = None
    feedback: str | None = None
    soliciting: str | None = None
    reconvening: str | None = None
    recount: str | None = None
    effect: str | None = None
    litigation: str | None = None
    later_authority: str | None = None
    inspection: str | None = None
    nominees: str | None = None
    flag_failed: str | None = None
    sign_off: str | None = None


class Rulebook(Frozen):
    title: Text
    body: BodyKind
    meeting_name: Text | None = None  # where the law has renamed it, as 股东大会 to 股东会
    replaced_by: str | None = None  # the bundled rulebook to offer for new meetings instead
    votes_per: Literal["holding", "head"] = "holding"
    procedures: dict[str, Procedure] = Field(min_length=1)
    kinds: dict[str, Kind] = Field(default_factory=dict)
    record_date: RecordDate | None = None
    registration_by: Period | None = None  # for those who mean to attend
    voting_hours: VotingHours | None = None
    added_proposals: AddedProposals | None = None
    convening: Convening | None = None
    demands: Demands
    triggers: Triggers
    change_by: Period | None = None
    changes: Changes = Changes.model_construct()  # calling it would build its validator at every start
    announce_by: Period | None = None
    retry_after: Period | None = None  # before a failed proposal may be put again
    referral: Referral | None = None
    deferral: Deferral | None = None
    small_investors: SmallInvestors | None = None
    no_vote: NoVote
    quorum: Portion | None = None
    closing_register: str | None = None  # the article that requires one
    blanks: Blanks
    proxy: ProxyRule
    matters: dict[str, Matter] = Field(min_length=1)
    officers: Officers
    records: Records
    articles: Articles
    own_articles: Literal[True] | None = None  # set on reading: see `rules.inherited_articles`

    @property
    def register_article(self) -> str | None:
        return self.record_date.article if self.record_date else None
