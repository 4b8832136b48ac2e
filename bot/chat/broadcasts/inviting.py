"""Staff see who has been reached, and invite the rest by SMS, e-mail or letter."""

import asyncio

from bot.chat.broadcasts.reports import report
from bot.chat.common.picker import meeting_label
from bot.chat.people.holder_list import ChosenHolder
from bot.chat.people.screens import with_back
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.letters import letters_file, merge_sheet
from bot.documents.reach_sheet import reach_sheet
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.messaging.ways import Way
from bot.usecases.broadcasts import inviting, letters
from bot.usecases.broadcasts.reach import REACHED, reach_of
from bot.usecases.broadcasts.sending import takes_votes
from bot.wording.blocks import Bar
from bot.wording.reach import estimate_lines, estimate_warnings, letter_lines, letter_warnings, reach_lines
from rules.findings import refusal

routes = Routes()


class LettersForm(StoredForm, kind="LettersForm"):
    meeting_id: int
    reissue: bool


@routes.on("tap", "reach-of")
async def choose_meeting(turn: Turn, body_id: int) -> Screen:
    found = await inviting.meetings_inviting(turn.ctx, body_id)
    if not found:
        raise refusal("reach.no-meeting")
    if len(found) == 1:
        return await overview(turn, found[0].id)
    screen = Screen().text(turn.t("reach.which-meeting"))
    screen.grid(worded_button(meeting_label(turn, each), "reach", each.id) for each in found)
    return with_back(turn, screen, "holders", body_id)


@routes.on("tap", "reach")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, reach = turn.t, await reach_of(turn.ctx, meeting_id)
    first, *rest = reach_lines(t, reach)
    screen = Screen().heading(t("reach.title", title=reach.meeting.details.title))
    screen.bar(first, Bar(part=sum(reach.votes[each] for each in REACHED), whole=reach.votes.total() or 1))
    screen.text(*rest).note(t("reach.meaning"))
    if reach.may_invite and takes_votes(reach.meeting, turn.ctx.now):
        screen.row(
            *(turn.button(f"reach.button.{way}", "invite-by", meeting_id, way) for way in reach.set_up)
        )
        screen.row(turn.button("reach.button.letters", "letters", meeting_id))
        if reach.holders["letter"] or reach.holders["letter-unaddressed"]:
            screen.row(turn.button("reach.button.letters-again", "letters", meeting_id, 1))
        if not reach.set_up:
            screen.note(t("reach.none-set-up"))
    screen.row(turn.button("broadcast.button.sheet", "reach-sheet", meeting_id))
    return with_back(turn, screen, "holders", reach.meeting.body_id)


@routes.on("tap", "reach-sheet")
async def sheet(turn: Turn, meeting_id: int) -> Screen:
    reach = await reach_of(turn.ctx, meeting_id, with_names=True)
    screen = Screen().text(turn.t("reach.sheet.about"))
    screen.attach(f"holders-reached-{meeting_id}.xlsx", await reach_sheet(turn.ctx, reach, turn.t))
    return with_back(turn, screen, "reach", meeting_id)


@routes.on("tap", "invite-one-by")
async def preview_one(turn: Turn, body_id: int, way: Way, form_id: int) -> Screen:
    if not (found := await inviting.meetings_inviting(turn.ctx, body_id)):
        raise refusal("reach.no-meeting")
    return await preview(turn, found[0].id, way, form_id)


@routes.on("tap", "invite-by")
async def preview(turn: Turn, meeting_id: int, way: Way, form_id: int = 0) -> Screen:
    t, found = turn.t, await inviting.preview(turn.ctx, meeting_id, way, *await _accounts_in(turn, form_id))
    estimate = found.estimate
    screen = Screen().heading(t.figure(found.meeting.details.title)).note(t("broadcast.preview.title"))
    screen.text(*estimate_lines(t, estimate))
    if estimate.messages:
        screen.warning(*estimate_warnings(t, estimate))
    if estimate.messages and (estimate.may_agree or not estimate.needs_agreement):
        arguments = (meeting_id, way, found.code, form_id)
        screen.row(turn.button("broadcast.button.send", "invite-by-now", *arguments, tone="primary"))
    return with_back(turn, screen, "reach", meeting_id)


@routes.on("tap", "invite-by-now")
async def confirm(turn: Turn, meeting_id: int, way: Way, code: str, form_id: int) -> Screen:
    accounts = await _accounts_in(turn, form_id)
    return await report(turn, await inviting.confirm(turn.ctx, meeting_id, way, code, *accounts))


async def _accounts_in(turn: Turn, form_id: int) -> list[str]:
    return [(await turn.form(ChosenHolder, form_id)).account] if form_id else []


@routes.on("tap", "letters")
async def preview_letters(turn: Turn, meeting_id: int, reissue: int = 0) -> Screen:
    t, due = turn.t, await letters.letters_due(turn.ctx, meeting_id, reissue=bool(reissue))
    screen = Screen().heading(t.figure(due.meeting.details.title)).text(*letter_lines(t, due))
    screen.warning(*letter_warnings(t, due), *([t("reach.letters.reissuing")] if reissue else []))
    form_id = await turn.keep(LettersForm(meeting_id=meeting_id, reissue=bool(reissue)))
    screen.row(turn.button("reach.button.export", "letters-now", form_id, tone="primary"))
    return with_back(turn, screen, "reach", meeting_id)


@routes.on("tap", "letters-now")
async def export_letters(turn: Turn, form_id: int) -> list[Screen]:
    t, ctx, form = turn.t, turn.ctx, await turn.form(LettersForm, form_id)
    await turn.use_up(form_id)  # a second tap would withdraw the codes that the first one gave
    due = await letters.letters_due(ctx, form.meeting_id, reissue=form.reissue)
    drawn = await letters.draw_up_letters(ctx, due)
    name = f"letters-{form.meeting_id}-{ctx.now:%Y%m%d-%H%M%S}"
    word = Screen().success(t("reach.letters.exported", letters=len(drawn.letters)))
    word.text(t("reach.letters.advice"), *([t("invite.older-withdrawn")] if form.reissue else []))
    word.attach(f"{name}.docx", await asyncio.to_thread(letters_file, drawn, t, ctx.now))
    screen = Screen().text(t("reach.letters.merge"))
    screen.attach(f"{name}.xlsx", await asyncio.to_thread(merge_sheet, drawn, t))
    await letters.put_into_effect(ctx, drawn)
    if due.left:
        screen.text(t("reach.letters.left", holders=due.left))
        screen.row(turn.button("invite.button.next", "letters", form.meeting_id, tone="primary"))
    return [word, with_back(turn, screen, "reach", form.meeting_id)]
