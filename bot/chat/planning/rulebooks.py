"""The list of rulebooks, and each of them a topic at a time."""

from bot.chat.common.picker import paged
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.toml.rulebook_file import RulebookFile, bundled_file, read_rulebook_file
from bot.store.tables.planning import StoredRulebook
from bot.usecases.common.access import Permission, staffed_bodies
from bot.usecases.planning import own_rulebooks
from bot.wording.blocks import shorten
from bot.wording.planning import TOPICS, explained, rulebook_label, topic_name
from rules.findings import Refused, refusal
from rules.shelf import bundled_names, bundled_rulebook, listed_names

routes = Routes()
routes.offer(Offer("manage", "rulebook.button.open", "rulebooks"))

_MOST_CHANGES = 25


@routes.on("tap", "rulebooks")
async def list_rulebooks(turn: Turn, page: int = 0) -> Screen:
    t, ctx = turn.t, turn.ctx
    await own_rulebooks.require_reader(ctx)
    labels = {str(each.id): name for name, each in sorted((await own_rulebooks.stored_files(ctx)).items())}
    labels |= {name: rulebook_label(t, name, bundled_rulebook(name)) for name in listed_names()}
    shown, turners = paged(turn, list(labels), page, "rulebooks")
    screen = Screen().heading(t("rulebook.button.open")).text(t("rulebook.which"))
    screen.grid(worded_button(shorten(labels[key]), "rulebook", key) for key in shown).row(*turners)
    if ctx.actor.may_add_bodies or await staffed_bodies(ctx, Permission.CONVENE):
        screen.row(turn.button("rulebook.button.upload", "rulebook-upload"))
    return screen.row(turn.button("desk.button.all", "manage"))


@routes.on("tap", "rulebook")
async def overview(turn: Turn, key: str) -> Screen:
    """`key` is a bundled rulebook's name or a stored one's number."""
    t, stored = turn.t, await _stored(turn, key)
    try:
        screen = summary(turn, _file(key, stored))
        topics = (worded_button(topic_name(t, each), "rulebook-topic", key, each) for each in TOPICS)
        screen.gap().text(t("rulebook.how-to-name", name=stored.name if stored else key)).grid(
            topics, across=2
        )
    except Refused as refused:  # it was sound under an earlier release, and can still be fetched or deleted
        screen = Screen().warning(*map(t.explain, refused.findings))
    if stored:
        screen.note(t("rulebook.saved-by", name=stored.saved_by, time=stored.saved_at.replace(second=0)))
    screen.row(turn.button("rulebook.button.file", "rulebook-file", key))
    if stored and stored.person_id == turn.ctx.actor.id:
        screen.row(turn.button("rulebook.button.delete", "rulebook-delete-ask", stored.id))
    return screen.row(turn.button("rulebook.button.back", "rulebooks"))


def summary(turn: Turn, file: RulebookFile) -> Screen:
    t, explanation = turn.t, explained(turn.t, file)
    screen, changes = Screen().heading(explanation.title), explanation.changes
    if file.base:
        screen.text(t("rulebook.changes" if changes else "rulebook.no-changes", name=file.base))
        screen.text(*changes[:_MOST_CHANGES])
        if changes[_MOST_CHANGES:]:
            screen.note(t("rulebook.more-changes", count=len(changes[_MOST_CHANGES:])))
    else:
        screen.text(*(line.text for line in explanation.topics["body"]))
    return screen.warning(*map(t.explain, file.warnings))


@routes.on("tap", "rulebook-topic")
async def read_topic(turn: Turn, key: str, topic: str) -> Screen:
    t, explanation = turn.t, explained(turn.t, _file(key, await _stored(turn, key)))
    if topic not in TOPICS:
        raise refusal("home.stale")
    screen = Screen().heading(topic_name(t, topic)).note(explanation.title)
    screen.text(*("· " * line.depth + line.text for line in explanation.topics[topic]))
    screen.gap().note(*explanation.notes)
    for following in list(TOPICS)[list(TOPICS).index(topic) + 1 :][:1]:
        screen.row(turn.button("home.button.next", "rulebook-topic", key, following))
    return screen.row(turn.button("rulebook.button.contents", "rulebook", key)).in_place()


@routes.on("tap", "rulebook-file")
async def download(turn: Turn, key: str) -> Screen:
    stored = await _stored(turn, key)
    source = own_rulebooks.source_of(stored) if stored else bundled_file(key).source
    screen = Screen().text(turn.t("rulebook.file-sent")).attach(source.name, source.content)
    return screen.row(turn.button("rulebook.button.back", "rulebooks"))


async def _stored(turn: Turn, key: str) -> StoredRulebook | None:
    await own_rulebooks.require_reader(turn.ctx)
    if key in bundled_names():
        return None
    if not key.isdecimal():
        raise refusal("rulebook.gone")
    return await own_rulebooks.stored_file(turn.ctx, int(key))


def _file(key: str, stored: StoredRulebook | None) -> RulebookFile:
    return read_rulebook_file(own_rulebooks.source_of(stored)) if stored else bundled_file(key)
