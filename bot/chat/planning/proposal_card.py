"""One proposal of a draft, with the buttons that change it."""

from collections.abc import Iterator
from hashlib import sha256
from typing import Literal, get_args

from bot.chat.planning import questions
from bot.chat.routes import worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.documents.timeline import matter_name
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.planning.defaults import passable_matters
from bot.wording.blocks import shorten
from bot.wording.common import candidate_lines, passing_rules, proposer_lines
from bot.wording.phrases import heading_over, proposal_line
from rules.admissibility import bars_to
from rules.agenda import may_subdivide
from rules.meeting import Condition, Proposal
from rules.reconvening import stated_run

Switch = Literal["litigation", Condition]


def key_of(proposal: Proposal) -> str:
    """Short enough for a button, and never that of a later proposal with the same number."""
    return sha256(f"{proposal.id}\n{proposal.title.pick('zh')}".encode()).hexdigest()[:8]


def card(turn: Turn, draft: StoredMeeting, proposal: Proposal) -> Screen:
    t, sitting, at = turn.t, draft.sitting, (draft.id, key_of(proposal))
    heading = heading_over(t, sitting, proposal.id)
    screen = Screen().note(*filter(None, [heading])).add("heading", proposal_line(t, proposal))
    screen.text(*([shorten(t.figure(proposal.text), 600)] if proposal.text else []))
    screen.text(*(shorten(each, 100) for each in candidate_lines(t, proposal)))
    screen.note(matter_name(t, proposal.matter), *passing_rules(t, sitting, proposal))
    screen.note(*proposer_lines(t, proposal))
    if proposal.electorate:
        screen.note(t("draft.electorate", accounts=proposal.electorate))
    groups = [each for each in sitting.conflict_groups if proposal.id in each]
    screen.note(*(t("notice.conflict-group", proposals=each) for each in groups))
    if run := stated_run(draft.details, proposal):
        screen.note(t("reconvene.run", proposal=proposal.id, count=run), t("reconvene.same-proposal"))
    screen.warning(*map(t.explain, bars_to(sitting, proposal)))
    screen.grid(_buttons(turn, draft, proposal, bool(heading)), across=2)
    articles = draft.rulebook.articles
    for switch in get_args(Switch):
        on = proposal.litigation if switch == "litigation" else switch in proposal.needs
        if on or (articles.litigation if switch == "litigation" else articles.effect):
            label = questions.ticked(t(f"draft.switch.{switch}"), on)
            screen.row(worded_button(label, "edit-switch", *at, switch, int(not on)))
    return screen.row(
        turn.button("draft.button.add", "edit-add", draft.id),
        turn.button("draft.button.done", "edit-lacking", draft.id, tone="primary"),
    )


def _buttons(turn: Turn, draft: StoredMeeting, proposal: Proposal, has_heading: bool) -> Iterator[Button]:
    rulebook, at, several = draft.rulebook, (draft.id, key_of(proposal)), len(draft.sitting.agenda) > 1
    yield turn.button("draft.button.title", "edit-part", *at, "proposal")
    yield turn.button("draft.button.text", "edit-part", *at, "text")
    if len(passable_matters(rulebook)) > 1 or not draft.sitting.matter_of(proposal).thresholds:
        yield turn.button("draft.button.matter", "edit-matter-ask", *at)
    if proposal.candidates:
        place = list(rulebook.matters).index(proposal.matter)
        yield turn.button("company.button.candidates", "edit-matter", *at, place)
    if may_subdivide(proposal):
        yield turn.button("company.button.sub-proposals", "edit-subs", *at)
    if has_heading:
        yield turn.button("company.button.heading", "edit-said", *at, "heading")
    if proposal.failed_on:
        yield turn.button("company.button.changed-since", "edit-said", *at, "changed-since")
    if several and not proposal.candidates:
        yield turn.button("draft.button.conflicts", "edit-part", *at, "conflicts")
    if rulebook.articles.class_vote or proposal.electorate:
        yield turn.button("draft.button.class", "edit-class", *at)
    if several:
        yield turn.button("draft.button.remove", "edit-remove-ask", *at)
