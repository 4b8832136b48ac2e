"""A holder asks to inspect a meeting's records, and the trustee answers."""

from functools import partial
from typing import Literal

from bot.chat.common.long_work import make, sendable
from bot.chat.common.picker import paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes, action
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.documents.holders_copies import inspection_copy
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.records import Answer, Inspection
from bot.usecases.common.access import Permission, own_meetings, role_in
from bot.usecases.records import inspecting
from bot.usecases.records.exporting import is_closed, records_for_holder
from bot.wording.common import mask_id
from bot.wording.records import request_lines
from rules.findings import finding

routes = Routes()

routes.offer(Offer("holder", "inspect.button.mine", "inspect-mine", phases=("announced",)))

_SHOWN = 5


@routes.on("tap", "inspect-mine")
async def choose_meeting(turn: Turn) -> Reply:
    meetings = await own_meetings(turn.ctx)
    return await pick_meeting(turn, list(filter(is_closed, meetings)) or meetings[:1], "inspect-at", overview)


@routes.on("tap", "inspect-at")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, _) = turn.t, await inspecting.holder_who_may_ask(turn.ctx, meeting_id)
    requests = sorted(await inspecting.own_requests(turn.ctx, meeting), key=lambda each: each.id)
    screen = Screen().heading(t("inspect.title", title=meeting.details.title))
    screen.text(t.cite(t("inspect.about"), meeting.rulebook.articles.inspection))
    for each in requests[-_SHOWN:]:
        screen.gap().text(*request_lines(t, each))
    if released := [each for each in requests if each.answer == "records"]:
        _offer_records(screen, turn, released[-1])
    if all(each.answer for each in requests):
        screen.row(turn.button("inspect.button.ask-all", "inspect-ask-all", meeting.id, tone="primary"))
        screen.row(turn.button("inspect.button.ask", "inspect-ask", meeting.id))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "inspect-ask-all")
async def ask_for_all(turn: Turn, meeting_id: int) -> Screen:
    return await wanted_given(turn, turn.t("inspect.everything"), meeting_id)


@routes.on("tap", "inspect-ask")
async def ask_what(turn: Turn, meeting_id: int) -> Screen:
    await inspecting.holder_who_may_ask(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("inspect.ask-what")), "text", "inspect-ask", meeting_id)


@routes.on("answer", "inspect-ask")
async def wanted_given(turn: Turn, text: str, meeting_id: int) -> Screen:
    request = await inspecting.ask_to_inspect(turn.ctx, meeting_id, text)
    screen = Screen().success(turn.t("inspect.filed")).text(*request_lines(turn.t, request))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("event", "inspect-answered")
async def answered(turn: Turn, request_id: int) -> Screen:
    t, (meeting, request) = turn.t, await inspecting.own_request(turn.ctx, request_id)
    screen = (
        Screen().heading(t("inspect.title", title=meeting.details.title)).text(*request_lines(t, request))
    )
    if request.answer == "records":
        _offer_records(screen, turn, request)
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "inspect-get")
async def send_records(turn: Turn, request_id: int) -> Screen:
    meeting, request = await inspecting.released_request(turn.ctx, request_id)
    file = await make(
        turn,
        meeting,
        partial(records_for_holder, meeting_id=meeting.id, now=turn.ctx.now, reader=request.holder),
        partial(sendable, partial(inspection_copy, turn.t, mask=mask_id)),
        finding("inspect.ask-for-copy", command=f"bondvote inspection copy {request_id} --out copy.zip"),
    )
    return Screen().text(turn.t("inspect.sent")).attach(*file).row(turn.button("home.button.home", "home"))


def _offer_records(screen: Screen, turn: Turn, request: Inspection) -> None:
    screen.row(turn.button("inspect.button.get", "inspect-get", request.id, tone="primary"))


routes.offer(Offer("papers", "inspect.button.requests", "inspect-desk", phases=("announced", "cancelled")))


class InspectionAnswer(StoredForm, kind="InspectionAnswer"):
    request_id: int
    answer: Answer
    words: str = ""


@routes.on("tap", "inspect-desk")
async def list_requests(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, requests = turn.t, await inspecting.requests_at(turn.ctx, meeting_id)
    shown, turners = paged(turn, requests, page, "inspect-desk", meeting_id)
    waiting = sum(each.answer is None for each in requests)
    screen = Screen().heading(t("inspect.button.requests"))
    screen.text(t("inspect.count", total=len(requests), waiting=waiting) if requests else t("inspect.none"))
    for each in shown:
        label = t(
            "inspect.item.answered" if each.answer else "inspect.item.waiting", id=each.id, name=each.name
        )
        screen.row(Button(label=label, action=action("inspect-show", each.id)))
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "inspect-show")
@routes.on("event", "inspect-asked")
async def show(turn: Turn, request_id: int) -> Screen:
    t, (meeting, request) = turn.t, await inspecting.staffed_request(turn.ctx, request_id, Permission.READ)
    screen = (
        Screen().heading(t("inspect.title", title=meeting.details.title)).text(*request_lines(t, request))
    )
    if not await inspecting.was_on_register(turn.ctx, meeting, request):
        screen.warning(t("inspect.not-on-register"))
    if request.answer == "records":
        screen.row(turn.button("inspect.button.get", "inspect-get", request.id))
    if request.answer is None and Permission.CONVENE.allows(await role_in(turn.ctx, meeting.body_id)):
        screen.row(turn.button("inspect.button.records", "inspect-release", request.id, tone="primary"))
        screen.row(turn.button("inspect.button.appointment", "inspect-words", request.id, "appointment"))
        if inspecting.may_decline(meeting):
            screen.row(turn.button("inspect.button.declined", "inspect-words", request.id, "declined"))
        else:
            screen.note(t.cite(t("inspect.cannot-decline"), meeting.rulebook.articles.inspection))
    return screen.row(turn.button("inspect.button.requests", "inspect-desk", meeting.id))


@routes.on("tap", "inspect-release")
async def preview_release(turn: Turn, request_id: int) -> Screen:
    return await _preview(turn, InspectionAnswer(request_id=request_id, answer="records"))


@routes.on("tap", "inspect-words")
async def ask_words(turn: Turn, request_id: int, answer: Literal["appointment", "declined"]) -> Screen:
    await inspecting.request_to_answer(turn.ctx, request_id, answer)
    return turn.ask(
        Screen().text(turn.t(f"inspect.ask.{answer}")), "text", "inspect-words", request_id, answer
    )


@routes.on("answer", "inspect-words")
async def words_given(turn: Turn, text: str, request_id: int, answer: Answer) -> Screen:
    words = inspecting.checked_words(text)
    return await _preview(turn, InspectionAnswer(request_id=request_id, answer=answer, words=words))


async def _preview(turn: Turn, form: InspectionAnswer) -> Screen:
    t, (_, request) = turn.t, await inspecting.request_to_answer(turn.ctx, form.request_id, form.answer)
    screen = Screen().text(
        t("inspect.preview", name=request.name), t(f"inspect.state.{form.answer}", words=form.words)
    )
    if form.answer == "records":
        screen.warning(t("inspect.release-warning"))
    confirm = turn.button("inspect.button.confirm", "inspect-confirm", await turn.keep(form), tone="primary")
    return screen.row(confirm, turn.button("home.button.cancel", "inspect-show", request.id))


@routes.on("tap", "inspect-confirm")
async def confirm(turn: Turn, form_id: int) -> list[Screen]:
    form = await turn.form(InspectionAnswer, form_id)
    told = await inspecting.answer_request(turn.ctx, form.request_id, form.answer, form.words)
    done = Screen().success(turn.t("inspect.told" if told else "inspect.needs-letter"))
    return [done.in_place(), await show(turn, form.request_id)]
