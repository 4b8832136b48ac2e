"""Creating a meeting from its file, checking it, and publishing its notice."""

from hashlib import sha256
from typing import Literal

from bot.chat.inputs import Input, Upload
from bot.chat.meeting_menu import back_to_meeting, manage, meeting_menu
from bot.chat.planning.notice import notice_screen
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.meeting_template import meeting_template
from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, is_staff, may, staffed_meeting
from bot.usecases.planning import drafting
from bot.usecases.planning.defaults import rulebooks_on_offer
from bot.usecases.planning.own_rulebooks import stored_rulebooks
from bot.wording.blocks import shorten
from bot.wording.common import ballot_address_lines
from bot.wording.phrases import fault_lines
from bot.wording.planning import rulebook_label
from rules.deadlines import deadlines
from rules.findings import refusal
from rules.meeting import Sitting
from rules.schedule import missing_facts

routes = Routes()

Disclosure = Literal["today", "disclosed"]


@routes.on("tap", "draft-new")
async def ask_for_file(turn: Turn) -> Screen:
    await drafting.require_convener(turn.ctx)
    screen = Screen().text(turn.t("desk.ask-file")).row(turn.button("desk.button.template", "draft-template"))
    return turn.ask(screen, "file", "draft-file")


@routes.on("tap", "draft-template")
async def ask_rulebook(turn: Turn) -> Screen:
    await drafting.require_convener(turn.ctx)
    screen = Screen().text(turn.t("plan.ask.rulebook"))
    screen.grid(
        worded_button(shorten(rulebook_label(turn.t, name, each), 90), "draft-template-for", _digest(name))
        for name, each in (await rulebooks_on_offer(turn.ctx)).items()
    )
    return turn.ask(screen, "file", "draft-file")


@routes.on("tap", "draft-template-for")
async def template(turn: Turn, key: str) -> Screen:
    await drafting.require_convener(turn.ctx)
    for name, rulebook in (await rulebooks_on_offer(turn.ctx)).items():
        if _digest(name) == key:
            content = meeting_template(turn.t, name, rulebook, turn.ctx.today).encode()
            screen = Screen().text(turn.t("desk.template")).attach("meeting.toml", content)
            return turn.ask(screen, "file", "draft-file")
    raise refusal("home.stale")


async def _read(turn: Turn, file: Source) -> Sitting:
    sitting = read_meeting(file, rulebooks=await stored_rulebooks(turn.ctx))
    turn.ctx.vocabulary.follow(sitting.rulebook)
    return sitting


@routes.on("upload", "draft-file")
async def create(turn: Turn, file: Source) -> list[Screen]:
    await drafting.require_convener(turn.ctx)
    return await _saved(turn, await drafting.create_meeting(turn.ctx, await _read(turn, file)))


@routes.unprompted
async def meeting_file_sent(turn: Turn, sent: Input) -> list[Screen] | None:
    if isinstance(sent, Upload) and sent.file.name.lower().endswith(".toml") and await is_staff(turn.ctx):
        return await create(turn, sent.file)
    return None


@routes.on("tap", "draft-replace")
async def ask_for_replacement(turn: Turn, meeting_id: int) -> Screen:
    await drafting.own_draft(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("desk.ask-replacement")), "file", "draft-replace", meeting_id)


@routes.on("upload", "draft-replace")
async def replace(turn: Turn, file: Source, meeting_id: int) -> list[Screen]:
    await drafting.own_draft(turn.ctx, meeting_id)
    return await _saved(turn, await drafting.replace_draft(turn.ctx, meeting_id, await _read(turn, file)))


async def _saved(turn: Turn, meeting: StoredMeeting) -> list[Screen]:
    ready = await drafting.review(turn.ctx, meeting)
    screen = Screen().success(turn.t("desk.saved"))
    screen.warning(*map(turn.t.explain, ready.faults)).note(*map(turn.t.explain, ready.warnings))
    return [screen, await meeting_menu(turn, meeting.id)]


@routes.on("tap", "schedule")
async def schedule(turn: Turn, meeting_id: int) -> list[Screen]:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    if meeting.status != "draft":
        raise refusal("meeting.already-published")
    ready = await drafting.review(turn.ctx, meeting)
    screen = Screen().heading(t("desk.deadlines"))
    for name, due in deadlines(ready.sitting).items():
        screen.text(t.cite(t("desk.deadline", name=name, day=due.day), due.article))
    screen.gap().note(*map(t.explain, ready.warnings))
    if ready.faults:
        screen.heading(t("desk.cannot-publish")).warning(*fault_lines(t, ready.sitting, ready.faults))
    else:
        screen.gap().success(t("desk.can-publish"))
    if await may(turn.ctx, meeting.body_id, Permission.CONVENE):
        digest = _wording_digest(meeting)
        if ready.if_disclosed:
            screen.gap().text(t("desk.if-disclosed", day=meeting.details.notice_date))
            screen.row(
                turn.button("desk.button.publish-disclosed", "publish", meeting.id, "disclosed", digest)
            )
        if ready.unbacked:
            screen.row(turn.button("reconvene.button.vouch", "reconvene-vouch", meeting.id))
            screen.row(turn.button("reconvene.button.records", "reconvene-records", meeting.id))
        if missing_facts(ready.sitting):
            screen.row(turn.button("draft.button.complete", "edit-lacking", meeting.id, tone="primary"))
        if not ballot_address_lines(t, meeting.details) and meeting.rulebook.votes_per != "head":
            screen.note(t("draft.no-addresses"))
            screen.row(turn.button("draft.button.optional", "optional-facts", meeting.id))
        if ready.faults:
            screen.row(
                turn.button("draft.button.edit", "edit", meeting.id),
                turn.button("desk.task.draft-replace", "draft-replace", meeting.id),
            )
        else:
            screen.row(
                turn.button("desk.button.publish", "publish", meeting.id, "today", digest, tone="primary")
            )
    return [notice_screen(t, ready.sitting), screen.row(back_to_meeting(turn, meeting.id))]


@routes.on("tap", "publish")
async def publish(turn: Turn, meeting_id: int, disclosure: Disclosure, digest: str) -> list[Screen]:
    if _wording_digest(await drafting.own_draft(turn.ctx, meeting_id)) != digest:
        raise refusal("desk.draft-changed")
    people = await drafting.publish(turn.ctx, meeting_id, disclosed=disclosure == "disclosed")
    done = turn.t("desk.published", people=people) if people else turn.t("desk.published-to-nobody")
    return [Screen().success(done), await meeting_menu(turn, meeting_id)]


def _wording_digest(meeting: StoredMeeting) -> str:
    """Ties the button to the text that was shown above it."""
    return _digest(meeting.details.model_dump_json(exclude={"excluded"}))


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:12]


@routes.on("tap", "draft-discard-ask")
async def ask_to_discard(turn: Turn, meeting_id: int) -> Screen:
    meeting = await drafting.own_draft(turn.ctx, meeting_id)
    screen = Screen().text(turn.t("desk.ask-discard", title=meeting.details.title))
    return screen.row(
        turn.button("desk.button.discard", "draft-discard", meeting.id, tone="danger"),
        back_to_meeting(turn, meeting.id),
    )


@routes.on("tap", "draft-discard")
async def discard(turn: Turn, meeting_id: int) -> list[Screen]:
    await drafting.discard_draft(turn.ctx, meeting_id)
    return [Screen().success(turn.t("desk.discarded")).in_place(), await manage(turn)]
