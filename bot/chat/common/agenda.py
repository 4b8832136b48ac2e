"""Going through the agenda one proposal at a time, for a ballot or for a proxy's instructions."""

from collections.abc import Awaitable, Mapping, Sequence
from functools import partial
from hashlib import sha256

from bot.chat.common.picker import Item
from bot.chat.routes import Reply, action
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.wording.blocks import Tone
from bot.wording.common import candidate_lines, conflict_line, passing_rules, proposer_lines
from bot.wording.phrases import choice_label, heading_over, proposal_line, readable_text
from rules.amendments import wordings
from rules.ballots import Choice
from rules.findings import Refused, refusal
from rules.meeting import Sitting, parent_of

_TONES: dict[Choice, Tone] = {"for": "for", "against": "against", "abstain": "abstain", "terminate": "danger"}


def add_choices(
    screen: Screen, turn: Turn, choices: Sequence[Choice], name: str, *arguments: int, for_all: bool = False
) -> Screen:
    """A button for each choice: the action with the choice added."""
    t = turn.t
    buttons = [
        Button(
            label=t(f"vote.all.{choice}") if for_all else choice_label(t, choice),
            action=action(name, *arguments, choice),
            tone=_TONES[choice],
            choice=choice,
        )
        for choice in choices
    ]
    return screen.grid(buttons, across=3)


def add_full_proposals(
    screen: Screen, t: Translator, sitting: Sitting, *, draws_tables: bool = False
) -> None:
    details, words = sitting.meeting, t.figure if draws_tables else partial(readable_text, t)
    headings = {each.id: each for each in details.headings}
    for proposal in details.proposals:
        if heading := headings.pop(parent_of(proposal.id) or "", None):
            screen.heading(t("notice.proposal", id=heading.id, title=heading.title))
            screen.text(*([words(heading.text)] if heading.text else []))
            screen.note(t("company.heading-covers", id=heading.id))
        screen.heading(proposal_line(t, proposal))
        if proposal.text:
            screen.text(words(proposal.text))
        screen.text(*candidate_lines(t, proposal))
        screen.note(*proposer_lines(t, proposal), *passing_rules(t, sitting, proposal))


def toggled(wishes: Mapping[str, int | None], candidate: str) -> dict[str, int | None]:
    others = {key: wish for key, wish in wishes.items() if key != candidate}
    return others if candidate in wishes else others | {candidate: None}


async def explained_in_place(turn: Turn, ticking: Awaitable[Reply], shown_by: str) -> Reply:
    """A tick that cannot be taken is explained beside the candidates, where it can be put right."""
    try:
        return await ticking
    except Refused as refused:
        reply = await turn.routes.run("tap", shown_by, turn)
        screen = reply[-1] if isinstance(reply, list) else reply
        screen.warning(*map(turn.t.explain, refused.findings))
        return reply


def agenda_digest(meeting: StoredMeeting) -> str:
    """It is kept on the sitting, which never changes, as a cached property would be."""
    kept: dict[str, str] = vars(meeting.sitting)
    if "agenda_digest" not in kept:
        kept["agenda_digest"] = sha256(repr(wordings(meeting.details)).encode()).hexdigest()
    return kept["agenda_digest"]


def item_at(items: Sequence[Item], index: int) -> Item:
    """For a place that a button gave, which may be from an older screen."""
    if index >= len(items):
        raise refusal("home.stale")
    return items[index]


def item_screen(
    turn: Turn, sitting: Sitting, proposals: Sequence[str], index: int, chosen: Choice | None
) -> Screen:
    t, proposal = turn.t, sitting.agenda.get(item_at(proposals, index))
    if proposal is None:
        raise refusal("vote.agenda-changed")
    screen = Screen().note(t("vote.item-of", number=index + 1, total=len(proposals)))
    if heading := heading_over(t, sitting, proposal.id):
        screen.text(heading)
    screen.add("heading", proposal_line(t, proposal))
    if proposal.text:
        screen.text(readable_text(t, proposal.text))
    screen.warning(
        *(conflict_line(t, sitting, each) for each in sitting.conflict_groups if proposal.id in each)
    )
    if chosen:
        screen.note(t("vote.chosen", choice=choice_label(t, chosen)))
    return screen
