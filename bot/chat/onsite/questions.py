"""Questions from a holder's phone or from the floor, the answers, and remarks."""

from bot.chat.common.picker import current, paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.onsite.check_in import may_clerk
from bot.chat.questions import Dialogue
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, own_meetings, published_meeting, staffed_meeting
from bot.usecases.common.minutes import LONGEST_NAME, words
from bot.usecases.common.phase import PUBLIC, UNDER_WAY
from bot.usecases.onsite import questions
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.onsite.questions import Spoken
from bot.wording.onsite import add_exchange

routes = Routes()
routes.offer(
    Offer("room", "room.button.questions", "room-questions", phases=PUBLIC),
    Offer("holder", "room.button.ask", "question", phases=UNDER_WAY),
)


class RemarkForm(StoredForm, kind="Words"):
    meeting_id: int
    topic: Spoken = "question"
    answers: int = 0
    who: str = ""
    text: str = ""


dialogue = Dialogue(routes, RemarkForm)


@routes.on("tap", "question")
async def choose_meeting(turn: Turn) -> Reply:
    return await pick_meeting(turn, current(await own_meetings(turn.ctx)), "question-at", own_questions)


@routes.on("tap", "question-at")
async def own_questions(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    screen = Screen().heading(t.figure(meeting.details.title))
    for each in await questions.own_exchanges(turn.ctx, meeting):
        add_exchange(screen, t, each)
    if meeting.status != "published":
        return screen.gap().text(t("room.question.over")).row(turn.button("home.button.home", "home"))
    return turn.ask(screen.gap().text(t("room.question.ask")), "text", "question-at", meeting_id)


@routes.on("answer", "question-at")
async def preview_question(turn: Turn, text: str, meeting_id: int) -> Screen:
    form_id = await turn.keep(RemarkForm(meeting_id=meeting_id, text=words(text)))
    screen = Screen().text(text).gap().note(turn.t("room.question.check"))
    return screen.row(
        turn.button("room.button.send", "question-send", form_id, tone="primary"),
        turn.button("home.button.cancel", "cancel"),
    )


@dialogue.confirm("question-send")
async def send_question(turn: Turn, form: RemarkForm) -> Screen:
    await questions.ask(turn.ctx, form.meeting_id, form.text)
    return Screen().success(turn.t("room.question.sent")).row(turn.button("home.button.home", "home"))


@routes.on("event", "question-answered")
async def answer_came(turn: Turn, meeting_id: int, seq: int) -> list[Screen]:
    meeting = await published_meeting(turn.ctx, meeting_id)
    return [
        add_exchange(Screen().heading(turn.t("room.answer.came", title=meeting.details.title)), turn.t, each)
        for each in await questions.own_exchanges(turn.ctx, meeting)
        if each.seq == seq
    ]


@routes.on("event", "question-asked")
async def question_came(turn: Turn, meeting_id: int, seq: int) -> list[Screen]:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK)
    return [
        add_exchange(Screen().heading(t.figure(meeting.details.title)), t, each).row(
            _answer_button(turn, meeting_id, seq)
        )
        for each in await questions.exchanges(turn.ctx, meeting_id)
        if each.seq == seq and each.is_open
    ]


@routes.on("tap", "room-questions")
async def overview(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    every = sorted(await questions.exchanges(turn.ctx, meeting_id), key=lambda each: not each.is_open)
    shown, turners = paged(turn, every, page, "room-questions", meeting_id)
    screen = Screen().heading(t("room.button.questions" if every else "room.question.none"))
    for each in shown:
        add_exchange(screen, t, each)
    if await may_clerk(turn, meeting):
        asked = (each.seq for each in shown if each.said.topic == "question")
        screen.grid((_answer_button(turn, meeting_id, seq) for seq in asked), across=3)
        screen.row(
            turn.button("room.button.note-question", "room-note", meeting_id, "question"),
            turn.button("room.button.note-remark", "room-note", meeting_id, "remark"),
        )
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


def _answer_button(turn: Turn, meeting_id: int, seq: int) -> Button:
    return worded_button(turn.t("room.button.answer", number=seq), "room-note", meeting_id, "question", seq)


@routes.on("tap", "room-note")
async def begin_note(turn: Turn, meeting_id: int, topic: Spoken, answers: int = 0) -> Screen:
    await meeting_to_minute(turn.ctx, meeting_id)
    if answers:
        await questions.question_to_answer(turn.ctx, meeting_id, answers)
    return await ask(turn, RemarkForm(meeting_id=meeting_id, topic=topic, answers=answers))


async def _read(_turn: Turn, form: RemarkForm, text: str) -> None:
    if form.who:
        form.text = words(text)
    else:
        form.who = words(text, LONGEST_NAME)


@dialogue.question("room-note", _read, when=lambda form: not form.text)
async def ask(turn: Turn, form: RemarkForm, _form_id: int) -> Screen:
    who = "room.note.who-answers" if form.answers else "room.note.who-spoke"
    return Screen().text(turn.t("room.note.what" if form.who else who))


@dialogue.step()
async def preview(turn: Turn, form: RemarkForm) -> Screen:
    screen = Screen().heading(form.who).text(form.text).gap()
    screen.note(turn.t("room.note.check-answer" if form.answers else "room.note.check"))
    return screen.row(
        turn.button("room.button.minute", "room-minute", await turn.keep(form), tone="primary"),
        turn.button("home.button.cancel", "room-questions", form.meeting_id),
    )


@dialogue.confirm("room-minute")
async def put_in_minutes(turn: Turn, form: RemarkForm) -> list[Screen]:
    if form.answers:
        seq = await questions.answer(turn.ctx, form.meeting_id, form.answers, form.who, form.text)
    else:
        seq = await questions.note(turn.ctx, form.meeting_id, form.topic, form.who, form.text)
    return [Screen().success(turn.t("room.note.done", number=seq)), await overview(turn, form.meeting_id)]
