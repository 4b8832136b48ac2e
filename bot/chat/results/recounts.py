"""Asking for a recount, and its outcome."""

from bot.chat.common.picker import PAGE, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, own_meetings, staffed_meeting
from bot.usecases.common.phase import Phase
from bot.usecases.results import recounting
from bot.wording.results import add_recount

_PHASES: tuple[Phase, ...] = ("open", "in-room", "closed", "announced")

routes = Routes()
routes.offer(
    Offer("room", "recount.button.title", "recounts", phases=_PHASES),
    Offer(
        "holder",
        "recount.button.ask",
        "recount",
        phases=_PHASES,
        when=lambda each: each.rulebook.articles.recount,
    ),
)


class RecountForm(StoredForm, kind="ChairsRequest"):
    meeting_id: int


@routes.on("tap", "recount")
async def choose_meeting(turn: Turn) -> Reply:
    return await pick_meeting(turn, await own_meetings(turn.ctx), "recount-ask", offer)


@routes.on("tap", "recount-ask")
async def offer(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, _) = turn.t, await recounting.seat_to_ask_from(turn.ctx, meeting_id)
    screen = Screen().heading(t.figure(meeting.details.title))
    screen.text(t.cite(t("recount.about"), meeting.rulebook.articles.recount))
    return screen.row(
        turn.button("recount.button.now", "recount-mine", meeting_id, tone="primary"),
        turn.button("home.button.cancel", "cancel"),
    )


@routes.on("tap", "recount-mine")
async def ask(turn: Turn, meeting_id: int) -> Screen:
    done = await recounting.ask_for_recount(turn.ctx, meeting_id)
    return add_recount(Screen(), turn.t, done).row(turn.button("home.button.home", "home"))


@routes.on("tap", "recounts")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    screen = Screen().text(t.cite(t("recount.about"), meeting.rulebook.articles.recount))
    for each in list((await recounting.recounts_of(turn.ctx, meeting_id)).values())[-PAGE:]:
        add_recount(screen, t, each)
    if await may(turn.ctx, meeting.body_id, Permission.CLERK):
        form_id = await turn.keep(RecountForm(meeting_id=meeting_id))
        screen.row(
            turn.button("recount.button.chair", "recount-chair", form_id),
            turn.button("recount.button.holder", "recount-holder", meeting_id),
        )
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "recount-chair")
async def for_the_chair(turn: Turn, form_id: int) -> Screen:
    meeting_id = (await turn.form(RecountForm, form_id)).meeting_id
    await recounting.recount_for(turn.ctx, meeting_id)
    await turn.use_up(form_id)
    return (await overview(turn, meeting_id)).in_place()


@routes.on("tap", "recount-holder")
async def ask_whose(turn: Turn, meeting_id: int) -> Screen:
    await recounting.meeting_to_recount(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("recount.ask-account")), "text", "recount-holder", meeting_id)


@routes.on("answer", "recount-holder")
async def for_a_holder(turn: Turn, text: str, meeting_id: int) -> Screen:
    await recounting.recount_for(turn.ctx, meeting_id, text)
    return await overview(turn, meeting_id)


@routes.on("event", "recounted")
async def recounted(turn: Turn, meeting_id: int, number: int) -> list[Screen]:
    meeting = await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    done = (await recounting.recounts_of(turn.ctx, meeting_id))[number]
    screen = add_recount(Screen().heading(turn.t.figure(meeting.details.title)), turn.t, done)
    return [] if done.person_id == turn.ctx.actor.id else [screen.row(back_to_meeting(turn, meeting_id))]
