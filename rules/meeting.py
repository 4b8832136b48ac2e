"""A meeting as its file describes it, and the same meeting under its rulebook."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Annotated, Any, Literal, LiteralString

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator
from pydantic_core import PydanticCustomError

from rules.basics import Frozen, Moment, Text, Words
from rules.calendar import Calendar
from rules.closures import calendar_of
from rules.rulebook import Convener, ExclusionReason, Form, Kind, Matter, Objection, Procedure, Rulebook
from rules.threshold import Threshold

# 总议案: one answer for every proposal.
ALL_PROPOSALS = frozenset({"all", "100"})

# Raised when a correction to the count could turn a result. One announced earlier keeps its own edition.
EDITION = 2

# People leave the quotes off an id that is all digits.
Id = Annotated[Words, BeforeValidator(lambda given: str(given) if type(given) is int else given)]
Count = Annotated[StrictInt, Field(ge=0)]
Amount = Annotated[StrictInt, Field(gt=0)]
Condition = Literal["issuer-consent", "approval"]


def _shaped(pattern: str, fault: LiteralString) -> AfterValidator:
    def checked(given: str) -> str:
        if len(given) > 300 or not re.fullmatch(pattern, given):
            raise PydanticCustomError(fault, "not an address")
        return given

    return AfterValidator(checked)


# A ballot sent to a mistyped address is lost, so the notice prints none that cannot be one.
EmailAddress = Annotated[Words, _shaped(r"[A-Za-z0-9_.%+'-]+@([A-Za-z0-9-]+\.)+[A-Za-z]{2,}", "email")]
WebAddress = Annotated[Words, _shaped(r"(?i:https?)://[^\s/.]+\.\S+", "url")]


def parent_of(proposal_id: str) -> str | None:
    """2.00 for 2.01."""
    match = re.fullmatch(r"(\d+)\.(?!00$)\d\d", proposal_id)
    return f"{match[1]}.00" if match else None


class Exclusion(Frozen):
    account: Id
    reason: ExclusionReason
    votes: Amount | None = None  # only so many of the holding


class Suspension(Frozen):
    """A break in voting, during which no ballot counts. With no `until`, it has not ended."""

    since: Moment
    until: Moment | None = None
    remote_only: bool = False  # the room goes on voting
    room_only: bool = False  # remote voting goes on


class Adjournment(Frozen):
    """The room rises, and sits again. A move with no break ends as it begins. Remote voting goes on."""

    since: Moment
    until: Moment
    place: Text | None = None  # where it sits from then on, if somewhere else


class Reconvening(Frozen):
    """What the notice of a reconvened meeting must explain (4.3.8 a to d)."""

    views: Text  # that holders gave last time
    changes: Text  # to the proposals, and why
    effect: Text  # on holders, of passing them or not
    if_inquorate: Text  # what the convener will do if the quorum is missed again


class Candidate(Frozen):
    id: Id
    name: Text
    about: Text | None = None


class Heading(Frozen):
    """2.00, over the sub-proposals 2.01, 2.02 and so on. It is not voted on itself."""

    id: Id
    title: Text
    text: Text | None = None


class Proposal(Frozen):
    id: Id
    title: Text
    text: Text | None = None
    matter: str = "general"
    recused: tuple[Id, ...] = ()
    electorate: Annotated[tuple[Id, ...], Field(min_length=1)] | None = None
    conflict_group: Id | None = None
    inquorate_before: Count | None = None
    submitted: date | None = None
    announced: date | None = None
    thresholds: Annotated[tuple[Threshold, ...], Field(min_length=1)] | None = None
    seats: Amount | None = None
    candidates: tuple[Candidate, ...] = ()
    deferred_by: tuple[Id, ...] = ()  # who asked, or agreed, to put the vote off
    deferred: bool = False  # enough had asked, so later arrivals cannot undo it
    failed_on: date | None = None  # when the same proposal last failed
    changed_since: Text | None = None  # the material change that lets it be put again early
    proposer: Text | None = None
    litigation: bool = False  # a vote for it authorises someone to sue in that holder's name (5.3.4)
    needs: tuple[Condition, ...] = ()  # before it takes effect, once passed


class Meeting(Frozen):
    rulebook: Words
    title: Text
    form: Form
    procedure: str = "ordinary"
    kind: str | None = None
    notice_date: date
    record_date: date | None = None
    starts: Moment
    ends: Moment | None = None
    voting_opens: Moment | None = None
    voting_closes: Moment | None = None
    suspensions: tuple[Suspension, ...] = ()
    adjournments: tuple[Adjournment, ...] = ()  # in order
    terminated: Moment | None = None  # when holders ended an objection procedure
    closures: tuple[date, ...] = ()  # the exchange's, complete for each year that they touch
    # Weekend days that offices work, likewise. None keeps it out of what is stored and hashed.
    make_up_days: tuple[date, ...] | None = None
    inquorate_before: Count = 0
    excluded: tuple[Exclusion, ...] = ()
    insiders: tuple[Id, ...] = ()
    nominees: tuple[Id, ...] = ()
    independent: tuple[Id, ...] = ()
    proposals: tuple[Proposal, ...] = Field(min_length=1)
    headings: tuple[Heading, ...] = ()

    # What the notice needs, and a count does not.
    security_code: Id | None = None
    security_name: Text | None = None
    issuer: Text | None = None
    outstanding: Amount | None = None
    convener: Text | None = None
    convened_by: Convener | None = None  # in what capacity, if not as the rulebook has it
    place: Text | None = None
    contact: Text | None = None
    contact_phone: Id | None = None
    # Where ballots, mandates and registration forms are sent.
    contact_email: EmailAddress | None = None
    contact_fax: Id | None = None
    contact_address: Text | None = None
    voting_url: WebAddress | None = None  # where that is not the meeting's public page
    stock_code: Id | None = None  # of a bond's issuer, for the header of an announcement
    stock_name: Text | None = None
    law_firm: Text | None = None  # that witnesses the meeting
    matures: date | None = None  # when the bond ends
    grounds: Text | None = None  # for a procedure other than the ordinary one
    reconvening: Reconvening | None = None
    feedback_by: date | None = None  # holders are asked to say by then whether they will come
    may_cancel: bool = False  # the notice warns that too little feedback may cancel the meeting
    solicitation: Text | None = None  # the trustee's request for mandates

    @model_validator(mode="before")
    @classmethod
    def _headings_set_apart(cls, given: Any) -> Any:
        """A file lists 2.00 among its proposals, as a notice does. Its sub-proposals inherit its terms."""
        listed = given.get("proposals") if isinstance(given, dict) else None
        if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
            return given
        parents = {parent_of(str(each.get("id"))) for each in listed}
        above = {
            each["id"]: each for each in listed if str(each.get("id")) in parents and "seats" not in each
        }
        if not above:
            return given

        def split(fields: dict[str, Any], own: bool) -> dict[str, Any]:
            return {key: value for key, value in fields.items() if (key in Heading.model_fields) == own}

        proposals = [
            split(above.get(parent_of(str(each.get("id"))), {}), own=False) | each
            for each in listed
            if str(each.get("id")) not in above
        ]
        headings = [*given.get("headings", ()), *(split(each, own=True) for each in above.values())]
        return given | {"proposals": proposals, "headings": headings}

    def begins(self) -> datetime:
        """The first moment at which anyone can vote, remotely or in the room."""
        return min(self.starts, self.voting_opens or self.starts)

    def openings(self) -> list[datetime]:
        """Each time at which the room begins to sit. The first is the notice's, from which deadlines run."""
        return [self.starts, *(each.until for each in self.adjournments if each.since < each.until)]

    def named_accounts(self) -> list[str]:
        """Every account that the file treats differently from the rest."""
        named = [exclusion.account for exclusion in self.excluded]
        named += [*self.insiders, *self.nominees, *self.independent]
        for proposal in self.proposals:
            named += [*proposal.recused, *(proposal.electorate or ()), *proposal.deferred_by]
        return list(dict.fromkeys(named))


@dataclass(frozen=True)
class Sitting:
    """A meeting with the rulebook that governs it. `rules.coherence` vouches for the pairing."""

    meeting: Meeting
    rulebook: Rulebook
    edition: int = EDITION

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(self.meeting.closures, self.meeting.make_up_days or ())

    @cached_property
    def agenda(self) -> dict[str, Proposal]:
        return {proposal.id: proposal for proposal in self.meeting.proposals}

    @cached_property
    def addresses(self) -> dict[str, list[str]]:
        """The proposals that a ballot answers, by what it may name: a proposal, a candidate, 2.00 or all."""
        plain = [each.id for each in self.meeting.proposals if not each.candidates]
        found = dict.fromkeys(ALL_PROPOSALS, plain)
        for proposal in plain:
            if parent := parent_of(proposal):
                found.setdefault(parent, []).append(proposal)
        for each in self.meeting.proposals:
            found[each.id] = [each.id]
            found |= {candidate.id: [each.id] for candidate in each.candidates}
        return found

    @cached_property
    def elections(self) -> dict[str, Proposal]:
        """By the id of each candidate."""
        return {candidate.id: each for each in self.meeting.proposals for candidate in each.candidates}

    @property
    def kind(self) -> Kind | None:
        return self.rulebook.kinds.get(self.meeting.kind or "")

    @property
    def convened_by(self) -> Convener | None:
        usual = self.rulebook.convening
        return self.meeting.convened_by or (usual.by if usual else None)

    def is_unnoticed(self, proposal: Proposal) -> bool:
        added = proposal.announced or proposal.submitted
        return bool(self.rulebook.changes.unnoticed and added and added >= self.meeting.starts.date())

    @cached_property
    def conflict_groups(self) -> list[list[str]]:
        groups: dict[str, list[str]] = {}
        for proposal in self.meeting.proposals:
            if proposal.conflict_group is not None:
                groups.setdefault(proposal.conflict_group, []).append(proposal.id)
        return list(groups.values())

    @property
    def procedure(self) -> Procedure:
        return self.rulebook.procedures[self.meeting.procedure]

    @cached_property
    def objection(self) -> Objection | None:
        return self.procedure.objection

    def matter_of(self, proposal: Proposal) -> Matter:
        return self.rulebook.matters[proposal.matter]
