"""A draft's stock code, ballot addresses, law firm and convener's capacity. A notice can do without each."""

import re
from typing import get_args

from pydantic import TypeAdapter, ValidationError

from bot.chat.planning import questions
from bot.chat.planning.editing import Then, field_line
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.sections.warranty import capacity_name, capacity_of, warranty
from bot.readers.faults import excerpt
from bot.readers.formats.cells import plain
from bot.readers.typed_input import typed_code, typed_text
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.planning.defaults import OptionalFact, optional_facts_under
from bot.usecases.planning.drafting import edit_draft, own_draft
from rules.findings import refusal
from rules.meeting import EmailAddress, WebAddress
from rules.planning import revised
from rules.rulebook import Convener

routes = Routes(figure_prompts={"optional-fact"})


_CAPACITIES: dict[str, tuple[Convener, ...]] = {
    "bond": ("board", "trustee", "holders", "issuer", "guarantor"),
    "shareholders": ("board", "supervisors", "audit-committee", "holders"),
}
_ADDRESSES = {"contact_email": EmailAddress, "voting_url": WebAddress}


@routes.on("tap", "optional-facts")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, draft = turn.t, await own_draft(turn.ctx, meeting_id)
    given = {each: getattr(draft.details, each) for each in optional_facts_under(draft.rulebook)}
    screen = Screen().heading(t("draft.button.optional")).note(t("draft.optional"))
    screen.text(*(field_line(turn.t, name, value) for name, value in given.items() if value))
    if not all(given.values()):
        screen.row(turn.button("draft.button.fill-in", "optional-next", draft.id, tone="primary"))
    buttons = [turn.button(f"draft.field.{each}", "optional-fact", draft.id, each) for each in given]
    if draft.rulebook.body in _CAPACITIES:
        if capacity := capacity_of(draft.sitting):
            screen.text(field_line(turn.t, "convened_by", capacity_name(t, capacity)))
        screen.note(t("draft.warranty", words=warranty(t, draft.sitting)))
        buttons.append(turn.button("draft.field.convened_by", "capacity-ask", draft.id))
    return screen.grid(buttons, across=2).row(turn.button("draft.button.back", "edit", draft.id))


@routes.on("tap", "optional-next")
async def ask_next(turn: Turn, meeting_id: int, first: int = 0) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    for field in get_args(OptionalFact)[first:]:
        if field in optional_facts_under(draft.rulebook) and not getattr(draft.details, field):
            screen = Screen().row(
                turn.button("draft.button.skip", "optional-next", draft.id, _after(field)),
                turn.button("draft.button.done", "optional-facts", draft.id),
            )
            return questions.ask_field(turn, field, "optional-fact", draft.id, field, "next", screen=screen)
    return await overview(turn, draft.id)


def _after(field: OptionalFact) -> int:
    return get_args(OptionalFact).index(field) + 1


async def _draft_with(turn: Turn, meeting_id: int, field: OptionalFact) -> StoredMeeting:
    draft = await own_draft(turn.ctx, meeting_id)
    if field not in optional_facts_under(draft.rulebook):
        raise refusal("home.stale")
    return draft


@routes.on("tap", "optional-fact")
async def ask(turn: Turn, meeting_id: int, field: OptionalFact) -> Screen:
    draft, screen = await _draft_with(turn, meeting_id, field), Screen()
    if value := getattr(draft.details, field):
        screen.note(field_line(turn.t, field, value))
        screen.row(turn.button("draft.button.clear", "optional-clear", draft.id, field))
    return questions.ask_field(turn, field, "optional-fact", draft.id, field, "stay", screen=screen)


@routes.on("answer", "optional-fact")
async def take(turn: Turn, text: str, meeting_id: int, field: OptionalFact, then: Then) -> Screen:
    draft = await _draft_with(turn, meeting_id, field)
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, **{field: _typed(field, text)}))
    return await (ask_next(turn, draft.id, _after(field)) if then == "next" else overview(turn, draft.id))


def _typed(field: OptionalFact, text: str) -> object:
    if field == "stock_code":
        return typed_code(text)
    if field == "contact_fax":
        if not re.search(r"\d{4}", plain(text)):
            raise refusal("draft.not-a.contact_fax", value=excerpt(text))
        return plain(text)
    if field not in _ADDRESSES:
        return typed_text(text)
    try:
        return TypeAdapter(_ADDRESSES[field]).validate_python(plain(text).replace("。", ".").rstrip("."))
    except ValidationError:
        raise refusal(f"draft.not-a.{field}", value=excerpt(text)) from None


@routes.on("tap", "optional-clear")
async def clear(turn: Turn, meeting_id: int, field: OptionalFact) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, **{field: None}))
    return await overview(turn, draft.id)


@routes.on("tap", "capacity-ask")
async def ask_capacity(turn: Turn, meeting_id: int) -> Screen:
    t, draft = turn.t, await own_draft(turn.ctx, meeting_id)
    buttons = (
        worded_button(capacity_name(t, each).capitalize(), "capacity", draft.id, each)
        for each in _CAPACITIES.get(draft.rulebook.body, ())
    )
    return Screen().text(t("draft.ask.convened_by")).grid(buttons, across=2)


@routes.on("tap", "capacity")
async def take_capacity(turn: Turn, meeting_id: int, capacity: Convener) -> Screen:
    draft = await own_draft(turn.ctx, meeting_id)
    if capacity not in _CAPACITIES.get(draft.rulebook.body, ()):
        raise refusal("home.stale")
    await edit_draft(turn.ctx, draft.id, revised(draft.sitting, convened_by=capacity))
    return await overview(turn, draft.id)
