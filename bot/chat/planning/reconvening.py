"""Reconvening a meeting that missed its quorum, with the statements that the new notice needs."""

from pydantic import Field

from bot.chat.planning import questions
from bot.chat.planning.editing import overview
from bot.chat.routes import Offer, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import run_lines
from bot.readers.typed_input import typed_day, typed_text
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission
from bot.usecases.planning import reconvening
from bot.usecases.planning.defaults import proposed_title
from bot.usecases.planning.drafting import edit_draft, own_draft
from bot.wording.phrases import proposal_line
from rules.basics import Text
from rules.meeting import Reconvening
from rules.planning import revised

routes = Routes()
routes.offer(
    Offer(
        "meeting",
        "reconvene.button.start",
        "reconvene",
        Permission.CONVENE,
        ("announced", "cancelled"),
        lambda meeting: meeting.rulebook.quorum,
        possible=reconvening.awaits_reconvening,
    )
)


class ReconveningForm(StoredForm, kind="Statements"):
    meeting_id: int
    given: dict[str, Text] = Field(default_factory=dict)


@routes.on("tap", "reconvene")
async def start(turn: Turn, meeting_id: int) -> Screen:
    t, reconvened = turn.t, await reconvening.reconvening_of(turn.ctx, meeting_id)
    screen = Screen().text(t("reconvene.carried"))
    screen.text(*(proposal_line(t, each, 80) for each in reconvened.sitting.meeting.proposals))
    screen.note(*run_lines(t, reconvened.sitting))
    if reconvened.previous.status == "cancelled":
        screen.note(t("reconvene.after-cancelling"))
    return questions.ask_day(turn, reconvened.sitting, "reconvene-day", meeting_id, screen=screen)


@routes.on("tap", "reconvene-day")
async def tap_day(turn: Turn, meeting_id: int, day: str) -> list[Screen]:
    return await take_day(turn, day, meeting_id)


@routes.on("answer", "reconvene-day")
async def take_day(turn: Turn, text: str, meeting_id: int) -> list[Screen]:
    reconvened, day = await reconvening.reconvening_of(turn.ctx, meeting_id), typed_day(text, turn.ctx.today)
    title = await proposed_title(turn.ctx, reconvened.sitting, day)
    draft = await reconvening.reconvene(turn.ctx, meeting_id, day, title, None)
    saved = questions.timeline_screen(turn, draft.sitting).gap().success(turn.t("desk.saved"))
    following = ask_statements if draft.rulebook.articles.reconvening else overview
    return [saved, await following(turn, draft.id)]


@routes.on("tap", "reconvene-statements")
async def ask_statements(turn: Turn, meeting_id: int) -> Screen:
    return await _ask_next(
        turn, await own_draft(turn.ctx, meeting_id), ReconveningForm(meeting_id=meeting_id)
    )


@routes.on("answer", "reconvene-state")
async def take_statement(turn: Turn, text: str, form_id: int) -> Screen:
    form = await turn.form(ReconveningForm, form_id)
    return await _take(turn, await own_draft(turn.ctx, form.meeting_id), form, typed_text(text))


@routes.on("tap", "reconvene-keep")
async def keep_statement(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(ReconveningForm, form_id)
    draft = await own_draft(turn.ctx, form.meeting_id)
    present = getattr(draft.details.reconvening, _awaited(form), None)
    return await (_take(turn, draft, form, present) if present else _ask_next(turn, draft, form))


def _awaited(form: ReconveningForm) -> str:
    return next(name for name in Reconvening.model_fields if name not in form.given)


async def _take(turn: Turn, draft: StoredMeeting, form: ReconveningForm, text: Text) -> Screen:
    form.given[_awaited(form)] = text
    if len(form.given) < len(Reconvening.model_fields):
        return await _ask_next(turn, draft, form)
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, reconvening=Reconvening(**form.given)))
    return await overview(turn, draft.id)


async def _ask_next(turn: Turn, draft: StoredMeeting, form: ReconveningForm) -> Screen:
    t, name, form_id = turn.t, _awaited(form), await turn.keep(form)
    progress = t("reconvene.statement", number=len(form.given) + 1, total=len(Reconvening.model_fields))
    screen = Screen().note(t.cite(progress, draft.rulebook.articles.reconvening))
    if present := getattr(draft.details.reconvening, name, None):
        screen.text(t.figure(present)).row(turn.button("reconvene.button.keep", "reconvene-keep", form_id))
    return questions.ask_field(turn, name, "reconvene-state", form_id, screen=screen)


@routes.on("tap", "reconvene-vouch")
async def ask_to_vouch(turn: Turn, meeting_id: int) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    screen = Screen().note(*run_lines(turn.t, draft.sitting)).text(turn.t("reconvene.ask-vouch"))
    return turn.ask(screen, "text", "reconvene-vouch", draft.id)


@routes.on("answer", "reconvene-vouch")
async def vouch(turn: Turn, text: str, meeting_id: int) -> list[Screen]:
    await reconvening.vouch(turn.ctx, meeting_id, text)
    return [Screen().success(turn.t("reconvene.vouched")), await overview(turn, meeting_id)]


@routes.on("tap", "reconvene-records")
async def keep_to_records(turn: Turn, meeting_id: int) -> Screen:
    await reconvening.keep_to_records(turn.ctx, meeting_id)
    return await overview(turn, meeting_id)
