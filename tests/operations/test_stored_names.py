"""What a release stored under a name is still found under that name, whatever the Python is called."""

import json
import tomllib
from importlib import import_module

import pytest

from bot.chat.conversation import word_event
from bot.chat.dialogues import ROUTES
from bot.i18n import LANGUAGES, Translator
from bot.store.engine.database import open_database
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common import audit, ledger
from bot.store.tables.common.forms import forms
from bot.usecases.common.access import log_action
from tests.operations.keeping import form_classes
from tests.operations.old_release import RELEASES, unpack
from tests.support.world import World, text_of

NAMES = [tomllib.loads(path.read_text(encoding="utf-8")) for path in RELEASES.glob("*-names.toml")]


def released(group):
    names = {name for release in NAMES for name in release[group].split()}
    assert names
    return names


def test_every_released_form_kind_has_one_class():
    kinds = [each.stored_kind for each in form_classes()]
    assert len(kinds) == len(set(kinds))
    assert released("forms") - set(kinds) == set()


@pytest.mark.parametrize("kind", ["command", "tap", "answer", "upload", "event"])
def test_every_released_route_has_a_handler(kind):
    assert {name for name in released(kind) if not ROUTES.has(kind, name)} == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_released_audit_key_has_a_message(language):
    t = Translator(language)
    assert {key for key in released("audit_keys") if key in t.stored(key, "1")} == set()


async def test_all_that_the_first_release_stored_can_be_shown(tmp_path):
    async with open_database(unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")) as database:
        async with database.transaction(writes=False) as tx:
            events = {row.event for row in await tx.run(outbox.select()) if row.event}
            kinds = {row.kind for row in await tx.run(forms.select())}
            keys = {row.deed for row in await tx.run(audit.audit.select())}
        assert events
        assert [event for event in events if not ROUTES.has("event", event)] == []
        assert kinds <= {each.stored_kind for each in form_classes()}
        assert keys <= released("audit_keys")
        lawyer = await World(database).staff(1, "lawyer", language="zh_Hans")
        assert ".deed" not in await lawyer.press("log:1")


@pytest.mark.parametrize("key", ["meeting.deed.from-a-later-version", "later.deed"])
async def test_an_unknown_audit_key_is_shown_as_it_was_stored(world, key):
    meeting_id = await world.published()
    trustee = await world.staff(meeting_id, language="zh_Hans")
    async with trustee.context() as ctx:
        await log_action(ctx, 1, key, "A000000001")
    assert f"{key} A000000001" in await trustee.press(f"log:{meeting_id}")


async def test_an_unknown_event_is_not_dropped(world):
    user = await world.user(language="zh_Hans")
    async with user.context() as ctx:
        shown = text_of(await word_event(ctx, "from-a-later-version:1"))
    assert "当前版本无法显示（from-a-later-version:1）" in shown


@pytest.mark.parametrize(
    "later", [{"kind": "later"}, {"kind": "minute", "later": 1}, {"kind": "minute", "office": "later"}]
)
async def test_a_ledger_entry_from_a_newer_release_is_refused_in_words(voted, bondvote, later):
    content = json.dumps({"at": "2026-10-09T10:00:00+08:00", "by": 0, "by_name": "", "topic": "x"} | later)
    async with open_database(voted) as database, database.transaction() as tx:
        line = await ledger.append(tx, 1, later["kind"], None, content)
    words = f"台账第 {line.seq} 条记录由更新的版本写入"
    assert words in await bondvote(voted, "meeting", "tally", 1, status=2, language="zh")
    assert words in await bondvote(voted, "doctor", status=1, language="zh")


def test_what_rules_offered_stays_importable():
    offered = [
        (module, name)
        for release in NAMES
        for module, names in release.get("importable", {}).items()
        for name in names.split()
    ]
    assert offered
    assert [(module, name) for module, name in offered if not hasattr(import_module(module), name)] == []
