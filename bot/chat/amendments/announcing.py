"""The last steps of every change: its reason, its preview, and its announcement as holders read it."""

from dataclasses import replace

from bot.chat.common.picker import paged
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.questions import Dialogue, into
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import Translator
from bot.readers.typed_input import typed_text
from bot.store.tables.common.forms import StoredForm
from bot.usecases.amendments import amending
from bot.usecases.common.amendment_history import Change, change_numbered, changes_to
from bot.wording.amendments import change_heading, change_lines
from rules.admissibility import ProposalBarred
from rules.amendments import Addition, Amendment, Rewording, Solicitation
from rules.findings import Refused, refusal
from rules.meeting import Sitting
from rules.rescheduling import NewTime

routes = Routes()


class AmendmentForm(StoredForm, kind="AmendmentForm"):
    meeting_id: int
    amendment: Amendment
    reason: str = ""
    edition: int | None = None  # of the terms that its preview was made from


dialogue = Dialogue(routes, AmendmentForm)


async def proceed(turn: Turn, meeting_id: int, amendment: Amendment, reason: str = "") -> Screen:
    """What cannot be done is refused before anyone writes a reason for it."""
    form = AmendmentForm(meeting_id=meeting_id, amendment=amendment, reason=reason)
    try:
        await amending.plan(turn.ctx, meeting_id, amendment)
    except Refused as refused:
        barred = all(isinstance(each, ProposalBarred) for each in refused.findings)
        if not (barred and isinstance(amendment, Addition | Rewording)):
            raise
        screen = Screen().warning(*map(turn.t.explain, refused.findings))
        screen.text(turn.t("company.ask.changed-since"))
        return turn.ask(screen, "text", "amend-changed-since", await turn.keep(form))
    if reason or not amending.needs_reason(amendment):
        return await preview(turn, form)
    return await ask_reason(turn, form)


@routes.on("answer", "amend-changed-since")
async def change_given(turn: Turn, text: str, form_id: int) -> Screen:
    form = await turn.form(AmendmentForm, form_id)
    amendment = form.amendment.model_copy(update={"changed_since": typed_text(text)})
    return await proceed(turn, form.meeting_id, amendment, form.reason)


ask_reason = dialogue.plain_question(
    "amend-reason", "amend.ask-reason", into("reason", str), tap="amend-reason"
)


@dialogue.step()
async def preview(turn: Turn, form: AmendmentForm) -> Screen:
    t, amendment = turn.t, form.amendment
    plan = await amending.plan(turn.ctx, form.meeting_id, amendment)
    meeting, reason = plan.meeting, amending.checked_reason(plan.meeting, amendment, form.reason)
    what = change_heading(t, plan.cause, meeting.details, plan.details)
    screen = Screen().note(t("amend.preview")).heading(t("amend.title", what=what, title=plan.details.title))
    screen.text(
        *change_lines(t, plan.cause, meeting.details, replace(meeting.sitting, meeting=plan.details), reason)
    )
    screen.gap().warning(*map(t.explain, plan.effects)).note(t("amend.disclose"))
    form_id = await turn.keep(form.model_copy(update={"edition": plan.edition}))
    if plan.consent:
        screen.text(t.cite(t("consent.needed"), plan.consent))
        screen.row(turn.button("consent.button.ask", "consent-ask", form_id, tone="primary"))
    elif plan.cause == "cancellation":
        screen.row(turn.button("amend.button.call-off", "amend-confirm", form_id, tone="danger"))
    else:
        screen.row(turn.button("amend.button.announce", "amend-confirm", form_id, tone="primary"))
    if isinstance(amendment, NewTime) and meeting.details.voting_opens:
        screen.row(turn.button("amend.button.hours", "amend-hours", form_id))
    if isinstance(amendment, Addition) and meeting.rulebook.articles.conflict_group:
        screen.row(turn.button("amend.button.conflicts", "amend-rival", form_id))
    if not isinstance(amendment, Solicitation):
        screen.row(turn.button("amend.button.reason", "amend-reason", form_id))
    return screen.row(back_to_meeting(turn, meeting.id))


@dialogue.confirm("amend-confirm")
async def confirm(turn: Turn, form: AmendmentForm) -> Screen:
    if form.edition is None:
        raise refusal("home.stale")
    _, people = await amending.amend(turn.ctx, form.meeting_id, form.amendment, form.reason, form.edition)
    screen = Screen().success(turn.t("amend.announced", people=people)).note(turn.t("amend.disclose"))
    return screen.row(
        turn.button("notice.button.notice", "notice", form.meeting_id), back_to_meeting(turn, form.meeting_id)
    )


def _add_change(screen: Screen, t: Translator, change: Change) -> Screen:
    entry = change.entry
    sitting = Sitting(entry.meeting, entry.rulebook)
    return screen.text(*change_lines(t, entry.cause, change.before, sitting, entry.reason))


@routes.on("event", "amended")
async def amended(turn: Turn, meeting_id: int, seq: int) -> Screen:
    t, change = turn.t, await change_numbered(turn.ctx, meeting_id, seq)
    cause, details = change.entry.cause, change.entry.meeting
    what = change_heading(t, cause, change.before, details)
    screen = _add_change(Screen().heading(t("amend.title", what=what, title=details.title)), t, change)
    if cause == "solicitation":
        screen.row(turn.button("solicit.button.appoint", "appoint", meeting_id, "trustee", tone="primary"))
    if details.feedback_by and details.starts.date() != change.before.starts.date():
        screen.text(t("feedback.asked-again"))
        screen.row(turn.button("feedback.button.answer", "feedback-at", meeting_id))
    return screen.row(turn.button("notice.button.notice", "notice", meeting_id))


@routes.on("tap", "amend-history")
async def history(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, changes = turn.t, await changes_to(turn.ctx, meeting_id)
    shown, turners = paged(turn, changes[::-1], page, "amend-history", meeting_id)
    screen = Screen().heading(t("notice.button.changes"))
    for change in shown:
        what = change_heading(t, change.entry.cause, change.before, change.entry.meeting)
        _add_change(screen.heading(t("notice.change.bare", day=change.entry.at.date(), what=what)), t, change)
    return screen.row(*turners).row(turn.button("notice.button.notice", "notice", meeting_id))
