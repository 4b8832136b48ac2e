"""Reads one paper, or one arrival, as staff type it in chat and at the command line."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Literal, get_args

from bot.readers.ballots.answers import ALL, names_someone, proposal_named
from bot.readers.ballots.channels import Channel, channel_named
from bot.readers.faults import excerpt
from bot.readers.formats.cells import identifier, plain
from bot.readers.tables.values import read_choice, read_yes_no
from bot.readers.typed_input import typed_day, typed_id_number, typed_time
from bot.usecases.common.amounts import SPLIT_CHOICES
from bot.usecases.common.minutes import LONGEST_NAME, words
from bot.usecases.common.paper_items import BallotLine, CheckIn, Item, PaperBallot, PaperMandate
from bot.usecases.common.paper_numbers import require_no_candidates
from bot.usecases.proxies.appointing import require_agent_name
from rules.ballots import Choice
from rules.basics import beijing_day
from rules.findings import Refused, refusal
from rules.meeting import ALL_PROPOSALS, Sitting

Kind = Literal["ballot", "mandate", "check-in"]
Fact = Literal[
    "channel",
    "account",
    "received",
    "answers",
    "proxy",
    "id-number",
    "instructions",
    "discretion",
    "valid-until",
    "attendee",
    "address",
    "reference",
]
Facts = Mapping[Fact, str]

_BREAK = re.compile(r"[\s;,、|]+")
_LOOSE_JOIN = re.compile(r"(?:(?<!\s)\s++)?[=:]\s*|(?<=\d)\.? +(?=[^\d\s])")
_PAIR = re.compile(r"(?>(.+)[=:](?=.))(.+)|(.*\d)\.?(\D+)")
_NUMBER = r"\d{1,18}(?:,\d{3}){0,5}"
_NUMBERED = re.compile(
    rf"(?<![^\s;,、|=:])([^\s;,、|=:]+) *[=:] *({_NUMBER}(?:/{_NUMBER})*)[票股]?"
    r"(?=$|[\s;、|]|,(?!\d+(?:$|[\s;,])))"
)


def channel_from(text: str) -> Channel:
    if channel := channel_named(text):
        return channel
    raise refusal("paper.typed.channel", value=excerpt(text), known=get_args(Channel))


def yes_from(text: str) -> bool:
    if (yes := read_yes_no(text)) is None:
        raise refusal("paper.typed.yes-or-no", value=excerpt(text))
    return yes


def answers_from(text: str, sitting: Sitting) -> dict[str, Choice]:
    """`1=for 2=against`, `1同意 2反对`, or bare choices: one for all, or one for each in order.

    Neither those nor `all` cover an election.
    """
    agenda, plain_ones = list(sitting.agenda), sitting.addresses[ALL]
    parts = list(filter(None, _BREAK.split(_LOOSE_JOIN.sub("=", plain(text)))))
    bare = [choice for part in parts if (choice := read_choice(part))]
    if len(bare) == len(parts) and len(bare) in (1, len(plain_ones)):
        return dict(zip(plain_ones, bare * len(plain_ones), strict=False))
    given: dict[str, Choice] = {}
    for part in parts:
        pair = _PAIR.fullmatch(part)
        choice = read_choice(pair[2] or pair[4]) if pair else None
        if pair is None or choice is None:
            raise refusal("paper.typed.answers", value=excerpt(part), proposals=agenda)
        proposal = proposal_named(pair[1] or pair[3], sitting)
        if proposal not in sitting.addresses:
            raise refusal(
                "paper.fault.not-on-agenda", sitting.rulebook.articles.agenda, proposal=proposal, known=agenda
            )
        if proposal in sitting.elections:
            require_no_candidates(sitting, sitting.elections[proposal].id, "for")
        require_no_candidates(sitting, proposal, choice)
        if given.setdefault(proposal, choice) != choice:
            raise _two_marks(sitting, proposal)
    widest_first = sorted(given, key=lambda each: (each not in ALL_PROPOSALS, each in sitting.agenda))
    meant = {each: given[named] for named in widest_first for each in sitting.addresses[named]}
    return {each: meant[each] for each in agenda if each in meant}


def lines_from(text: str, sitting: Sitting) -> list[BallotLine]:
    """The same, with `3.01=600` for a candidate and `1=300/200/0` for a nominee's split."""
    numbered: dict[str, list[BallotLine]] = {}

    def take(found: re.Match[str]) -> str:
        named = proposal_named(found[1], sitting)
        numbers = [int(each.replace(",", "")) for each in found[2].split("/")]
        if named in sitting.elections and len(numbers) == 1:
            lines = [BallotLine(proposal=named, choice="for", votes=numbers[0])]
        elif named in sitting.agenda and len(numbers) == len(SPLIT_CHOICES):
            lines = [
                BallotLine.model_validate({"proposal": named, "choice": choice, "votes": votes})
                for choice, votes in zip(SPLIT_CHOICES, numbers, strict=True)
            ]
        else:
            return found[0]
        if numbered.setdefault(named, lines) != lines:
            raise _two_marks(sitting, named)
        return ";"

    answers = answers_from(_NUMBERED.sub(take, plain(text)), sitting)
    for named in numbered:
        if named in sitting.elections and sitting.elections[named].id in answers:
            raise _two_marks(sitting, sitting.elections[named].id)
    worded = [
        BallotLine(proposal=key, choice=choice) for key, choice in answers.items() if key not in numbered
    ]
    return [*worded, *(line for lines in numbered.values() for line in lines)]


def _two_marks(sitting: Sitting, proposal: str) -> Refused:
    return refusal("paper.typed.two-marks", sitting.rulebook.blanks.article, proposal=proposal)


def arrival_from(facts: Facts) -> CheckIn:
    proxy = short(facts.get("proxy", ""))
    return CheckIn(
        account=identifier(words(facts["account"], LONGEST_NAME)),
        attendee=proxy or short(facts.get("attendee", "")),
        as_proxy=bool(proxy),
        id_number=_id_number(facts),
        address=short(facts.get("address", "")),
    )


def item_from(kind: Kind, facts: Facts, sitting: Sitting, now: datetime) -> Item:
    if kind == "check-in":
        return arrival_from(facts)
    account, proxy = identifier(words(facts["account"], LONGEST_NAME)), short(facts.get("proxy", ""))
    received = typed_time(facts["received"], now)
    if kind == "ballot":
        if not (lines := lines_from(facts["answers"], sitting)):
            raise refusal(
                "paper.typed.answers", value=excerpt(facts["answers"]), proposals=list(sitting.agenda)
            )
        channel = channel_from(facts["channel"])
        return PaperBallot(
            account=account,
            lines=tuple(lines),
            time=received,
            channel=channel,
            agent=proxy if names_someone(proxy) else "",
        )
    require_agent_name(words(proxy))
    lines = lines_from(facts.get("instructions", ""), sitting)
    if any(each.votes is not None and each.proposal in sitting.agenda for each in lines):
        raise refusal("companydoc.paper.no-split-instruction")
    return PaperMandate(
        account=account,
        agent=words(proxy),
        agent_id_number=_id_number(facts),
        lodged=received,
        valid_until=typed_day(facts["valid-until"], beijing_day(now)),
        discretion=yes_from(facts["discretion"]),
        instructions={each.proposal: each.choice for each in lines if each.votes is None},
        allocations={each.proposal: each.votes for each in lines if each.votes is not None},
    )


def short(text: str) -> str:
    """A name, an address or a reference, which may be left out."""
    return words(" ".join(text.split()), 2 * LONGEST_NAME) if text.strip() else ""


def _id_number(facts: Facts) -> str:
    """A paper may give none."""
    return typed_id_number(text) if (text := facts.get("id-number", "")).strip() else ""
