"""One proposal of a draft, with the buttons that change it."""

from hashlib import sha256
from typing import Literal, get_args

from bot.chat.planning import questions
from bot.chat.routes import worded_button
from bot.chat.screen import Screen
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
    screen.note(
        *(
            t("notice.conflict-group", proposals=each)
            for each in sitting.conflict_groups
            if proposal.id in each
        )
    )
    if run := stated_run(draft.details, proposal):
        screen.note(t("reconvene.run", proposal=proposal.id, count=run), t("reconvene.same-proposal"))
    screen.warning(*map(t.explain, bars_to(sitting, proposal)))
    several, articles = len(sitting.agenda) > 1, draft.rulebook.articles
    buttons = [
        (True, turn.button("draft.button.title", "edit-part", *at, "proposal")),
        (True, turn.button("draft.button.text", "edit-part", *at, "text")),
        (
            len(passable_matters(draft.rulebook)) > 1 or not sitting.matter_of(proposal).thresholds,
            turn.button("draft.button.matter", "edit-matter-ask", *at),
        ),
        (
            bool(proposal.candidates),
            turn.button(
                "company.button.candidates",
                "edit-matter",
                *at,
                list(draft.rulebook.matters).index(proposal.matter),
            ),
        ),
        (may_subdivide(proposal), turn.button("company.button.sub-proposals", "edit-subs", *at)),
        (bool(heading), turn.button("company.button.heading", "edit-said", *at, "heading")),
        (
            bool(proposal.failed_on),
            turn.button("company.button.changed-since", "edit-said", *at, "changed-since"),
        ),
        (
            several and not proposal.candidates,
            turn.button("draft.button.conflicts", "edit-part", *at, "conflicts"),
        ),
        (
            bool(articles.class_vote or proposal.electorate),
            turn.button("draft.button.class", "edit-class", *at),
        ),
        (several, turn.button("draft.button.remove", "edit-remove-ask", *at)),
    ]
    screen.grid((button for shown, button in buttons if shown), across=2)
    for switch in get_args(Switch):
        on = proposal.litigation if switch == "litigation" else switch in proposal.needs
        if on or (articles.litigation if switch == "litigation" else articles.effect):
            label = questions.ticked(t(f"draft.switch.{switch}"), on)
            screen.row(worded_button(label, "edit-switch", *at, switch, int(not on)))
    return screen.row(
        turn.button("draft.button.add", "edit-add", draft.id),
        turn.button("draft.button.done", "edit-lacking", draft.id, tone="primary"),
    )
