"""Uploading a rulebook, with a preview of what it changes, and deleting one."""

import re
from hashlib import sha256

from bot.chat.inputs import Input, Upload
from bot.chat.planning.rulebooks import list_rulebooks, summary
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.formats.text import decode
from bot.readers.source import Source
from bot.readers.toml.rulebook_file import read_rulebook_file
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.planning import StoredRulebook
from bot.usecases.common.access import is_staff
from bot.usecases.planning import own_rulebooks
from bot.usecases.planning.drafting import require_convener
from rules.findings import refusal

routes = Routes()

# Every rulebook has one of these keys, and no meeting file has.
_RULEBOOK_KEY = re.compile(r"^[^\S\n]*(extends|body)\s*[=＝]", re.MULTILINE)
_MEETING_KEY = re.compile(r"^[^\S\n]*rulebook\s*[=＝]", re.MULTILINE)


class SentRulebook(StoredForm, kind="SentRulebook"):
    name: str
    content: str


@routes.on("tap", "rulebook-upload")
async def ask_for_file(turn: Turn) -> Screen:
    await require_convener(turn.ctx)
    screen = Screen().text(turn.t("rulebook.ask-file"))
    screen.row(turn.button("rulebook.button.template", "rulebook-template"))
    return turn.ask(screen, "file", "rulebook-upload")


@routes.on("tap", "rulebook-template")
async def template(turn: Turn) -> Screen:
    await require_convener(turn.ctx)
    screen = Screen().text(turn.t("rulebook.template-sent"))
    screen.attach("our-rules.toml", f"{turn.t('rulebook.template')}\n".encode())
    return turn.ask(screen, "file", "rulebook-upload")


@routes.unprompted
async def rulebook_sent(turn: Turn, sent: Input) -> Screen | None:
    if isinstance(sent, Upload) and sent.file.name.lower().endswith(".toml") and await is_staff(turn.ctx):
        text = decode(sent.file)
        if _RULEBOOK_KEY.search(text) and not _MEETING_KEY.search(text):
            return await preview(turn, sent.file)
    return None


@routes.on("upload", "rulebook-upload")
async def preview(turn: Turn, sent: Source) -> Screen:
    file = await own_rulebooks.vet(turn.ctx, sent)
    screen = summary(turn, read_rulebook_file(file)).gap()
    if earlier := (await own_rulebooks.stored_files(turn.ctx)).get(file.name):
        own = earlier.person_id == turn.ctx.actor.id
        screen.text(
            turn.t("rulebook.replaces" if own else "rulebook.namesake", file=file.name, name=earlier.saved_by)
        )
    form_id = await turn.keep(SentRulebook(name=file.name, content=file.content.decode()))
    return screen.text(turn.t("rulebook.confirm")).row(
        turn.button("rulebook.button.save", "rulebook-save", form_id, tone="primary"),
        turn.button("home.button.cancel", "cancel"),
    )


@routes.on("tap", "rulebook-save")
async def save(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(SentRulebook, form_id)
    stored = await own_rulebooks.save(turn.ctx, Source(form.name, form.content.encode()))
    await turn.use_up(form_id)
    screen = Screen().success(turn.t("rulebook.saved")).text(turn.t("rulebook.how-to-name", name=stored.name))
    screen.row(turn.button("rulebook.button.read", "rulebook", stored.id))
    return screen.row(turn.button("desk.button.all", "manage"))


@routes.on("tap", "rulebook-delete-ask")
async def ask_to_delete(turn: Turn, rulebook_id: int) -> Screen:
    stored = await own_rulebooks.own_file(turn.ctx, rulebook_id)
    screen = Screen().text(turn.t("rulebook.ask-delete", file=stored.name))
    return screen.row(
        turn.button("rulebook.button.delete", "rulebook-delete", stored.id, _digest(stored), tone="danger"),
        turn.button("rulebook.button.back", "rulebooks"),
    )


@routes.on("tap", "rulebook-delete")
async def delete(turn: Turn, rulebook_id: int, digest: str) -> list[Screen]:
    if _digest(await own_rulebooks.own_file(turn.ctx, rulebook_id)) != digest:
        raise refusal("home.stale")
    stored = await own_rulebooks.remove(turn.ctx, rulebook_id)
    return [
        Screen().success(turn.t("rulebook.deleted", file=stored.name)).in_place(),
        await list_rulebooks(turn),
    ]


def _digest(stored: StoredRulebook) -> str:
    """Ties the button to the file that was asked about, as its number may come to be another's."""
    return sha256(f"{stored.name} {stored.content}".encode()).hexdigest()[:12]
