"""A meeting's notice and result, and short answers to holders who ask until when, or whom to telephone."""

from collections.abc import Sequence

from bot.chat.bond_terms.extra_put import extra_put_buttons
from bot.chat.common.agenda import add_full_proposals
from bot.chat.common.picker import current, pick_meeting
from bot.chat.counting.result_screen import add_announced_result
from bot.chat.proofs import save_button
from bot.chat.routes import Reply, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import kind_name
from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.amendments.consent_status import latest_consent
from bot.usecases.common.access import own_meetings, published_meeting
from bot.usecases.common.amendment_history import Change, changes_to
from bot.usecases.common.phase import UNDER_WAY, phase_of
from bot.usecases.proofs.keeping import own_fates
from bot.usecases.results.announcing import announcement
from bot.wording.amendments import change_heading
from bot.wording.blocks import shorten
from bot.wording.common import (
    adding_lines,
    background_lines,
    ballot_address_lines,
    counting_rules,
    feedback_lines,
)
from bot.wording.notice import fact_lines
from bot.wording.proofs import add_own_fates
from rules.deadlines import mandates_by
from rules.meeting import Sitting

routes = Routes()

_CHANGES_SHOWN = 5


def notice_screen(t: Translator, sitting: Sitting, changes: Sequence[Change] = ()) -> Screen:
    details = sitting.meeting
    screen = Screen().heading(t("notice.title", title=details.title))
    if changes:
        screen.warning(t("notice.changed")).note(
            *(_change_line(t, each) for each in changes[-_CHANGES_SHOWN:])
        ).gap()
    if details.kind:
        screen.text(t("company.kind-line", kind=kind_name(t, details.kind)))
    screen.text(*fact_lines(t, sitting))
    screen.text(*background_lines(t, sitting))
    add_full_proposals(screen, t, sitting)
    screen.heading(t("notice.who-may-attend"))
    if details.form != "remote":
        screen.text(t("notice.bring"))
    if last := mandates_by(sitting):
        screen.text(t.cite(t("notice.mandates-by", last=last), sitting.rulebook.proxy.article))
    screen.text(*feedback_lines(t, sitting))
    if details.solicitation:
        screen.heading(t("amend.cause.solicitation")).text(t.figure(details.solicitation))
    screen.gap().note(*counting_rules(t, sitting), *adding_lines(t, sitting))
    if details.contact:
        screen.gap().text(t("notice.contact", name=details.contact, phone=details.contact_phone or ""))
    screen.text(*ballot_address_lines(t, details))
    if details.voting_url:
        screen.text(t("notice.fact.voting_url", value=details.voting_url))
    return screen


def _change_line(t: Translator, change: Change) -> str:
    entry = change.entry
    what = change_heading(t, entry.cause, change.before, entry.meeting)
    key = "notice.change.reasoned" if entry.reason else "notice.change.bare"
    return t(key, day=entry.at.date(), what=what, reason=shorten(entry.reason, 80))


def _cancelled_screen(t: Translator, change: Change) -> Screen:
    entry = change.entry
    screen = Screen().heading(t("notice.title", title=entry.meeting.title))
    screen.warning(t("amend.called-off", starts=entry.meeting.starts))
    return screen.text(t("notice.cancelled-on", day=entry.at.date()), t("amend.reason", reason=entry.reason))


@routes.on("tap", "meetings")
async def meetings(turn: Turn) -> Reply:
    return await pick_meeting(turn, await own_meetings(turn.ctx), "meeting", latest_word)


@routes.on("tap", "meeting")
async def latest_word(turn: Turn, meeting_id: int) -> Screen:
    announced = (await published_meeting(turn.ctx, meeting_id)).status == "announced"
    return await (result if announced else notice)(turn, meeting_id)


@routes.on("tap", "notice")
@routes.on("event", "notice")
async def notice(turn: Turn, meeting_id: int) -> Screen:
    meeting = await published_meeting(turn.ctx, meeting_id)
    changes, phase = await changes_to(turn.ctx, meeting.id), phase_of(meeting, turn.ctx.now)
    history = [turn.button("notice.button.changes", "amend-history", meeting.id)] if changes else []
    if changes and changes[-1].entry.cause == "cancellation":
        return _cancelled_screen(turn.t, changes[-1]).row(*history, turn.button("home.button.home", "home"))
    screen = notice_screen(turn.t, meeting.sitting, changes)
    if phase == "open":
        screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
    screen.row(*history)
    if phase == "announced":
        return screen.row(turn.button("notice.button.result", "result", meeting.id, tone="primary"))
    if phase in UNDER_WAY and phase != "noticed" and meeting.rulebook.deferral:
        screen.row(turn.button("defer.button.ask", "defer", meeting.id))
    asks = meeting.rulebook.changes.by_consent or meeting.rulebook.changes.unnoticed
    if asks and (consent := await latest_consent(turn.ctx, meeting.id)) and consent.plan:
        screen.row(turn.button("consent.button.open", "consent-at", meeting.id, tone="primary"))
    if phase in UNDER_WAY and phase != "closed":
        screen.row(*await extra_put_buttons(turn, meeting))
        if meeting.details.feedback_by:
            screen.row(turn.button("feedback.button.answer", "feedback-at", meeting.id))
        if meeting.details.solicitation:
            screen.row(turn.button("solicit.button.appoint", "appoint", meeting.id, "trustee"))
    return screen.row(
        turn.button("home.button.eligibility", "eligibility-at", meeting.id),
        turn.button("home.button.proxy", "proxies", meeting.id),
    )


@routes.on("tap", "result")
@routes.on("event", "result")
async def result(turn: Turn, meeting_id: int) -> Screen:
    t, announced = turn.t, await announcement(turn.ctx, meeting_id)
    screen = Screen().heading(t("announce.title", title=announced.meeting.details.title))
    outcomes = {each.proposal.id: each.outcome for each in announced.result.proposals}
    seats = await own_fates(turn.ctx, announced.meeting, outcomes)
    add_own_fates(screen, t, announced.meeting.sitting, seats)
    add_announced_result(screen.gap() if seats else screen, t, announced.meeting.sitting, announced.result)
    if any(fates for _, fates in seats):
        screen.row(save_button(turn, announced.meeting))
    screen.gap().note(t("announce.digest")).add("code", announced.digest)
    return screen.row(
        turn.button("home.button.myvotes", "receipts", meeting_id),
        turn.button("notice.button.notice", "notice", meeting_id),
    )


routes.also_commands("meetings")


def _phase_screen(turn: Turn, meeting: StoredMeeting) -> Screen:
    t, details, phase = turn.t, meeting.details, phase_of(meeting, turn.ctx.now)
    screen = Screen().text(t("home.meeting-line", title=details.title, phase=phase))
    if meeting.status != "cancelled":
        times = {"starts": details.starts, "opens": details.voting_opens, "closes": details.voting_closes}
        screen.text(*(t(f"notice.fact.{name}", value=value) for name, value in times.items() if value))
    if phase == "open":
        screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
    return screen.row(turn.button("notice.button.notice", "notice", meeting.id))


@routes.on("tap", "deadline")
async def deadline(turn: Turn, meeting_id: int = 0) -> Reply:
    if not meeting_id:
        return await pick_meeting(turn, current(await own_meetings(turn.ctx)), "deadline", deadline)
    return _phase_screen(turn, await published_meeting(turn.ctx, meeting_id))


@routes.on("tap", "results")
async def results(turn: Turn, meeting_id: int = 0) -> Reply:
    if not meeting_id:
        return await pick_meeting(turn, await own_meetings(turn.ctx), "results", results)
    meeting = await published_meeting(turn.ctx, meeting_id)
    if meeting.status == "announced":
        return await result(turn, meeting_id)
    screen = _phase_screen(turn, meeting)
    return screen.gap().text(turn.t("home.no-result")) if meeting.status == "published" else screen


@routes.on("tap", "contact")
async def contact(turn: Turn) -> Screen:
    t, screen = turn.t, Screen()
    for meeting in current(await own_meetings(turn.ctx)):
        details = meeting.details
        if details.contact or details.contact_phone:
            screen.heading(t.figure(details.title))
            screen.text(t("notice.contact", name=details.contact or "", phone=details.contact_phone or ""))
    if not screen.blocks:
        screen.text(t("home.no-contact"))
    return screen.row(turn.button("home.button.home", "home"))
