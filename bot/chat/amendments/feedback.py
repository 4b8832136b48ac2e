"""Holders say whether they will come, and staff see it against the quorum."""

from typing import Literal

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import PAGE, paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_list
from bot.usecases.amendments import feedback
from bot.usecases.common.access import Permission, own_meetings, published_meeting, role_in
from bot.usecases.common.phase import PUBLIC, UNDER_WAY
from bot.wording.amendments import answer_line, turnout_lines
from bot.wording.blocks import Bar
from bot.wording.common import feedback_lines

routes = Routes()
routes.offer(
    Offer(
        "holder",
        "feedback.button.answer",
        "feedback",
        phases=UNDER_WAY,
        when=lambda each: each.details.feedback_by,
    ),
    Offer(
        "changing",
        "feedback.title",
        "feedback-turnout",
        phases=PUBLIC,
        when=lambda each: each.details.feedback_by,
    ),
)

Answer = Literal["coming", "absent"]
_STATES = {True: "coming", False: "absent", None: "silent"}


@routes.on("tap", "feedback")
async def choose_meeting(turn: Turn) -> Reply:
    asking = [
        each
        for each in await own_meetings(turn.ctx)
        if each.status == "published" and each.details.feedback_by
    ]
    if not asking:
        return Screen().text(turn.t("feedback.none-asked")).row(turn.button("home.button.home", "home"))
    return await pick_meeting(turn, asking, "feedback-at", own_answers)


@routes.on("tap", "feedback-at")
async def own_answers(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    answers = await feedback.own_answers(turn.ctx, meeting.id)
    screen = Screen().heading(t("feedback.question", title=meeting.details.title))
    screen.text(t("notice.fact.starts", value=meeting.details.starts))
    screen.note(*feedback_lines(t, meeting.sitting)).gap()
    screen.row(
        turn.button("feedback.button.coming", "feedback-say", meeting.id, "coming", tone="primary"),
        turn.button("feedback.button.absent", "feedback-say", meeting.id, "absent"),
    )
    shown, turners = paged(turn, list(enumerate(answers)), page, "feedback-at", meeting.id)
    for index, (holder, coming) in shown:
        screen.text(t(f"feedback.own.{_STATES[coming]}", name=holder.name))
        if len(answers) > 1:
            other = "absent" if coming else "coming"
            label = t(f"feedback.only.{other}", name=holder.name)
            screen.row(worded_button(label, "feedback-say", meeting.id, other, index + 1))
    return screen.row(*turners).row(turn.button("home.button.home", "home"))


@routes.on("tap", "feedback-say")
async def say(turn: Turn, meeting_id: int, answer: Answer, number: int = 0) -> Screen:
    """`number` counts the person's holders from one. With none, the answer is for them all."""
    holders = [holder for holder, _ in await feedback.own_answers(turn.ctx, meeting_id)]
    account = item_at(holders, number - 1).account if number else None
    await feedback.answer(turn.ctx, meeting_id, answer == "coming", account)
    return (await own_answers(turn, meeting_id, max(0, number - 1) // PAGE)).in_place()


@routes.on("tap", "feedback-turnout")
async def turnout(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, found = turn.t, await feedback.turnout_of(turn.ctx, meeting_id)
    meeting, role = found.meeting, await role_in(turn.ctx, found.meeting.body_id)
    screen = Screen().heading(t.cite(t("feedback.title"), meeting.rulebook.articles.feedback))
    screen.text(*turnout_lines(t, found))
    screen.bar(t("feedback.bar"), Bar(part=found.coming, whole=found.total, needed=found.needed)).gap()
    shown, turners = paged(turn, found.answers, page, "feedback-turnout", meeting.id)
    screen.text(*(answer_line(t, rights, coming) for rights, coming in shown)).row(*turners)
    if meeting.status == "published" and Permission.CLERK.allows(role):
        screen.grid(
            turn.button(f"feedback.note.{each}", "feedback-note", meeting.id, each)
            for each in ("coming", "absent")
        )
    return screen.row(back_to_meeting(turn, meeting.id))


@routes.on("tap", "feedback-note")
async def ask_accounts(turn: Turn, meeting_id: int, answer: Answer) -> Screen:
    await feedback.meeting_to_note_for(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("amend.ask-accounts")), "text", "feedback-note", meeting_id, answer)


@routes.on("answer", "feedback-note")
async def accounts_given(turn: Turn, text: str, meeting_id: int, answer: Answer) -> Screen:
    for account in typed_list(text):
        await feedback.note_answer(turn.ctx, meeting_id, account, answer == "coming")
    return await turnout(turn, meeting_id)
